#include "scratch.h"

#include <glib/gstdio.h>
#include <zip.h>

/* G_TEST_OPTION_ISOLATE_DIRS would do this, but it leaks in GLib 2.74. */
static char *root;

static void remove_tree(const char *path)
{
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        g_autofree char *child = g_build_filename(path, name, NULL);
        remove_tree(child);
    }
    g_remove(path);
}

static void remove_root(gpointer unused)
{
    remove_tree(root);
    g_clear_pointer(&root, g_free);
}

static const char *keep(char *text)
{
    g_test_queue_free(text);
    return text;
}

const char *scratch_path(const char *name)
{
    if (!root) {
        root = g_dir_make_tmp("stoker-test-XXXXXX", NULL);
        g_test_queue_destroy(remove_root, root);
    }
    const char *path = keep(g_build_filename(root, name, NULL));
    g_autofree char *folder = g_path_get_dirname(path);
    g_assert_cmpint(g_mkdir_with_parents(folder, 0755), ==, 0);
    return path;
}

const char *scratch_write_bytes(const char *name, const void *data, gsize size)
{
    const char *path = scratch_path(name);
    g_unlink(path);
    g_assert_true(
        g_file_set_contents_full(path, data, (gssize)size, G_FILE_SET_CONTENTS_NONE, 0644, NULL));
    return path;
}

const char *scratch_write(const char *name, const char *content)
{
    return scratch_write_bytes(name, content, strlen(content));
}

const char *scratch_read(const char *path)
{
    char *content = NULL;
    g_assert_true(g_file_get_contents(path, &content, NULL, NULL));
    return keep(content);
}

const char *scratch_folder(const char *first_name, ...)
{
    static int count;
    g_autofree char *folder = g_strdup_printf("case-%d", ++count);
    va_list arguments;
    va_start(arguments, first_name);
    for (const char *name = first_name; name; name = va_arg(arguments, const char *)) {
        g_autofree char *file = g_build_filename(folder, name, NULL);
        scratch_write(file, va_arg(arguments, const char *));
    }
    va_end(arguments);
    return scratch_path(folder);
}

void scratch_unbundle(const char *folder, const char *text)
{
    g_auto(GStrv) files = g_strsplit(text, "== ", 40);

    g_assert_cmpint(g_mkdir_with_parents(folder, 0755), ==, 0);
    for (char **file = files; *file; file++) {
        gsize length = strspn(*file, G_CSET_a_2_z "_-.");
        if (!g_ascii_isalpha(**file) || length > 60 || (*file)[length] != '\n')
            continue;
        (*file)[length] = '\0';
        g_autofree char *path = g_build_filename(folder, *file, NULL);
        g_assert_true(g_file_set_contents_full(path, *file + length + 1, -1,
                                               G_FILE_SET_CONTENTS_NONE, 0644, NULL));
    }
}

const char *scratch_warnings(const StkReadLog *log)
{
    GString *text = g_string_new(NULL);
    for (guint i = 0; log->warnings && i < log->warnings->len; i++)
        g_string_append_printf(text, "%s\n", (char *)log->warnings->pdata[i]);
    return keep(g_string_free(text, FALSE));
}

const char *scratch_refusal(const char *path, StkErrorCode code)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(StkCase) input = stk_open_case(path, NULL, NULL, NULL, &error);
    g_assert_null(input);
    g_assert_error(error, STK_ERROR, (int)code);
    return keep(g_strdup(error->message));
}

GBytes *scratch_zip(const char *const parts[][2], gsize count)
{
    zip_source_t *buffer = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_source_keep(buffer);
    zip_t *zip = zip_open_from_source(buffer, ZIP_TRUNCATE, NULL);
    for (gsize i = 0; i < count; i++) {
        if (!parts[i][1])
            continue;
        zip_int64_t index = zip_file_add(
            zip, parts[i][0], zip_source_buffer(zip, parts[i][1], strlen(parts[i][1]), 0), 0);
        zip_set_file_compression(zip, index, ZIP_CM_STORE, 0);
    }
    g_assert_cmpint(zip_close(zip), ==, 0);

    zip_stat_t status;
    zip_source_stat(buffer, &status);
    char *data = g_malloc0(status.size + 1);
    zip_source_open(buffer);
    zip_source_read(buffer, data, status.size);
    zip_source_close(buffer);
    zip_source_free(buffer);
    return g_bytes_new_take(data, status.size);
}

GBytes *scratch_workbook(const char *sheet, const char *strings, const char *styles)
{
    const char *const parts[][2] = {
        {"xl/_rels/workbook.xml.rels",
         "<Relationships><Relationship Id='a' Target='s.xml'/></Relationships>"},
        {"xl/workbook.xml",
         "<workbook xmlns:r='urn:r'><sheets><sheet name='data' r:id='a'/></sheets></workbook>"},
        {"xl/s.xml", sheet},
        {"xl/sharedStrings.xml", strings},
        {"xl/styles.xml", styles},
    };
    return scratch_zip(parts, G_N_ELEMENTS(parts));
}
