#include "fuzz.h"

#include "io/peers/peers.h"
#include "io/project/project-xml.h"
#include "scratch.h"

#include <glib/gstdio.h>

GBytes *fuzz_bytes(const uint8_t *data, size_t size)
{
    return g_string_free_to_bytes(
        g_string_append_len(g_string_new(NULL), (const char *)data, (gssize)size));
}

void fuzz_check_outcome(gboolean succeeded, GError **error)
{
    g_assert_true(succeeded ? !*error : *error && g_utf8_validate((*error)->message, -1, NULL));
    g_clear_error(error);
}

void fuzz_use_case(const StkCase *input)
{
    g_ptr_array_unref(stk_case_validate(input));
    g_autoptr(StkProject) project = stk_project_from_case(input);
    g_autoptr(GBytes) saved = stk_project_to_xml(project);
    g_autoptr(StkProject) reopened = stk_project_from_xml(saved, "saved", NULL, NULL, NULL);
    g_assert_nonnull(reopened);
    g_autoptr(StkCase) again = stk_project_make_case(reopened, 0);
    g_assert_true(stk_case_equal(input, again));
}

void fuzz_folder(const uint8_t *data, size_t size, StkFormat format)
{
    g_autofree char *folder = g_dir_make_tmp("stoker-fuzz-XXXXXX", NULL);
    g_autofree char *text = g_strndup(size ? (const char *)data : "", size);
    char *pointers = strstr(text, "== timeseries_pointers");
    GError *error = NULL;

    /* No path may lead out of the folder. */
    if (pointers)
        g_strdelimit(pointers, "/\\", '_');
    scratch_unbundle(folder, text);
    g_autoptr(StkCase) input = stk_peers_read_folder(folder, format, NULL, NULL, &error);
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    for (const char *name; (name = g_dir_read_name(dir));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        g_unlink(path);
    }
    g_rmdir(folder);
    fuzz_check_outcome(input != NULL, &error);
    if (input)
        fuzz_use_case(input);
}
