#include "app/state/left-off.h"

#include <glib/gstdio.h>

#define MOST_PROJECTS 50

static char *store_path(void)
{
    return g_build_filename(g_get_user_state_dir(), "stoker", "left-off.ini", NULL);
}

/* What is forgotten or unreadable only means that the project opens where it was saved. */
static GKeyFile *load_store(void)
{
    g_autofree char *path = store_path();
    GKeyFile *store = g_key_file_new();

    g_key_file_load_from_file(store, path, G_KEY_FILE_NONE, NULL);
    return store;
}

static char *group_of(const char *path, const char *etag)
{
    g_autofree char *both = g_strconcat(path, "\n", etag, NULL);

    return g_compute_checksum_for_string(G_CHECKSUM_SHA1, both, -1);
}

void stk_left_off_remember(const char *path, const char *etag, const StkLeftOff *left_off)
{
    const StkRecordType *type = left_off->record.type;
    g_autoptr(GKeyFile) store = load_store();
    g_autofree char *group = group_of(path, etag), *file = store_path();
    g_autofree char *folder = g_path_get_dirname(file);
    gsize n_groups = 0;

    g_key_file_remove_group(store, group, NULL);
    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++)
        g_key_file_set_string(store, group, field->key, stk_field_get_text(field, left_off));

    g_auto(GStrv) groups = g_key_file_get_groups(store, &n_groups);
    for (gsize i = 0; i + MOST_PROJECTS < n_groups; i++)
        g_key_file_remove_group(store, groups[i], NULL);
    g_mkdir_with_parents(folder, 0700);
    g_key_file_save_to_file(store, file, NULL);
}

void stk_left_off_recall(const char *path, const char *etag, StkLeftOff *left_off)
{
    const StkRecordType *type = left_off->record.type;
    g_autoptr(GKeyFile) store = load_store();
    g_autofree char *group = group_of(path, etag);

    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++) {
        g_autofree char *text = g_key_file_get_string(store, group, field->key, NULL);
        if (text)
            stk_set_text(G_STRUCT_MEMBER_P(left_off, field->offset), text);
    }
}
