#include "app/state/preferences.h"

#include <glib/gstdio.h>

#define MOST_RECENT 8

/* GLib reads schemas only from a folder. It maps the file, which can then go at once. */
static GSettingsSchema *load_built_in_schema(GError **error)
{
    g_autoptr(GBytes) bytes =
        g_resources_lookup_data("/app/stoker/Stoker/gschemas.compiled", 0, error);
    g_autofree char *folder = bytes ? g_dir_make_tmp("stoker-XXXXXX", error) : NULL;
    if (!folder)
        return NULL;
    g_autofree char *path = g_build_filename(folder, "gschemas.compiled", NULL);
    g_autoptr(GSettingsSchemaSource) source = NULL;
    if (g_file_set_contents(path, g_bytes_get_data(bytes, NULL), (gssize)g_bytes_get_size(bytes),
                            error))
        source = g_settings_schema_source_new_from_directory(folder, NULL, TRUE, error);
    g_unlink(path);
    g_rmdir(folder);
    return source ? g_settings_schema_source_lookup(source, STK_APP_ID, FALSE) : NULL;
}

GSettings *stk_preferences_new(void)
{
    GSettingsSchemaSource *installed = g_settings_schema_source_get_default();
    g_autoptr(GSettingsSchema) schema =
        installed ? g_settings_schema_source_lookup(installed, STK_APP_ID, TRUE) : NULL;
    g_autoptr(GError) error = NULL;
    if (!schema)
        schema = load_built_in_schema(&error);
    if (!schema)
        g_error("The settings schema is not installed and cannot be unpacked: %s", error->message);
    return g_settings_new_full(schema, NULL, NULL);
}

GStrv stk_preferences_get_recent(GSettings *settings)
{
    g_autoptr(GVariant) paths = g_settings_get_value(settings, "recent-files");
    return g_variant_dup_bytestring_array(paths, NULL);
}

static void update_recent(GSettings *settings, const char *path, gboolean put_first)
{
    g_auto(GStrv) before = stk_preferences_get_recent(settings);
    const char *after[MOST_RECENT] = {path};
    int n = put_first;
    for (int i = 0; before[i] && n < MOST_RECENT; i++)
        if (!g_str_equal(before[i], path))
            after[n++] = before[i];
    g_settings_set_value(settings, "recent-files", g_variant_new_bytestring_array(after, n));
}

void stk_preferences_add_recent(GSettings *settings, const char *path)
{
    update_recent(settings, path, TRUE);
}

void stk_preferences_remove_recent(GSettings *settings, const char *path)
{
    update_recent(settings, path, FALSE);
}
