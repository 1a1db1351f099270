#include "fuzz.h"

#include "io/project/project-xml.h"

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
