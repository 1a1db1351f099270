#include "api/api-private.h"

#include "io/examples.h"
#include "io/fail.h"
#include "io/files.h"
#include "io/peers/pypsa/pypsa.h"
#include "model/effects.h"
#include "model/lanes.h"
#include "model/text.h"
#include "model/validate.h"

#include <math.h>

G_STATIC_ASSERT((int)STOKER_ERROR_REJECTED == (int)STK_ERROR_REJECTED);

const char *stoker_version(void)
{
    return STK_VERSION;
}

GQuark stoker_error_quark(void)
{
    return stk_error_quark();
}

StokerCase *stk_wrap_case(StkCase *inner)
{
    return inner ? g_memdup2(&(StokerCase){inner}, sizeof(StokerCase)) : NULL;
}

StokerCase *stoker_case_new(int n_periods, GError **error)
{
    g_return_val_if_fail(n_periods > 0, NULL);

    /* Every use of the library begins with a case, so that is when its messages are found. */
    stk_find_translations();
    return stk_check_dimensions(0, (gsize)n_periods, error) ? stk_wrap_case(stk_case_new(n_periods))
                                                            : NULL;
}

StokerCase *stoker_case_open(const char *path, const char *profile, GError **error)
{
    g_return_val_if_fail(path, NULL);

    g_autoptr(StokerReader) reader = stoker_reader_new();
    return stoker_reader_open_case(reader, path, profile, error);
}

StokerCase *stoker_case_open_example(const char *name, GError **error)
{
    g_return_val_if_fail(name, NULL);

    stk_find_translations();
    g_autoptr(StkProject) project = stk_example_open(name, error);
    return project ? stk_wrap_case(stk_project_make_case(project, 0)) : NULL;
}

gboolean stoker_case_save(const StokerCase *input, const char *path, GError **error)
{
    g_return_val_if_fail(input && path, FALSE);

    return stk_save_case(input->inner, path, error);
}

gboolean stoker_case_export_pypsa(const StokerCase *input, const char *folder, char **left_out,
                                  GError **error)
{
    g_return_val_if_fail(input && folder, FALSE);

    g_autoptr(GPtrArray) omissions = stk_omissions_new();
    if (!stk_pypsa_write(input->inner, folder, omissions, error))
        return FALSE;
    if (left_out)
        *left_out = stk_omissions_describe(omissions);
    return TRUE;
}

StokerCase *stoker_case_copy(const StokerCase *input)
{
    g_return_val_if_fail(input, NULL);

    StokerCase *copy = stk_wrap_case(stk_case_copy(input->inner));
    copy->read_warnings = g_strdupv(input->read_warnings);
    return copy;
}

void stoker_case_free(StokerCase *input)
{
    if (!input)
        return;
    stk_case_free(input->inner);
    g_strfreev(input->read_warnings);
    g_free(input->last_edit.column);
    g_free(input);
}

gboolean stoker_case_validate(const StokerCase *input, GError **error)
{
    g_return_val_if_fail(input, FALSE);

    return stk_case_check_valid(input->inner, error);
}

GStrv stoker_case_list_warnings(const StokerCase *input)
{
    g_return_val_if_fail(input, NULL);

    g_autoptr(GStrvBuilder) warnings = g_strv_builder_new();
    g_autoptr(GPtrArray) findings = stk_case_validate(input->inner);
    if (input->read_warnings)
        g_strv_builder_addv(warnings, (const char **)input->read_warnings);
    for (guint i = 0; i < findings->len; i++) {
        const StkFinding *finding = findings->pdata[i];
        if (finding->severity == STK_SEVERITY_WARNING)
            g_strv_builder_add(warnings, finding->message);
    }
    return g_strv_builder_end(warnings);
}

void stk_note_edit(StokerCase *input, const char *table, int row, const char *column,
                   gboolean changed)
{
    g_free(input->last_edit.column);
    input->last_edit = (StkEdit){table, row, g_strdup(column), changed};
}

/* Why the value that was set bears on no schedule; NULL if it does. */
static char *why_idle(const StkCase *input, const StkEdit *edit)
{
    if (edit->record) {
        const StkField *field =
            stk_record_field(((const StkRecord *)edit->record)->type, edit->column);
        const char *reason = stk_field_is_default(field, edit->record)
                                 ? NULL
                                 : stk_field_why_idle(input, edit->record, field);
        return reason ? g_strdup_printf(_("“%s” has no effect, because %s."), edit->column, reason)
                      : NULL;
    }
    int lane = g_str_equal(edit->table, "periods")
                   ? stk_profile_find_lane(input->profile, edit->column)
                   : -1;
    if (lane < 0)
        return NULL;
    g_autoptr(StkCase) without = stk_case_copy(input);
    for (int t = 0; t < input->profile->n_periods; t++)
        stk_profile_lane(without->profile, lane)[t] = NAN;
    g_autoptr(GPtrArray) sentences = stk_case_idle_edits(without, input);
    return sentences->len > 0 ? g_strdup(sentences->pdata[0]) : NULL;
}

static gboolean concerns(const StkFinding *finding, const StkEdit *edit)
{
    return finding->severity == STK_SEVERITY_WARNING && g_str_equal(finding->table, edit->table) &&
           (edit->row >= 0 ? finding->row == edit->row
                           : g_strcmp0(finding->column, edit->column) == 0);
}

/* Worked out when it is asked for, so that building a large case cell by cell stays quick. */
char *stoker_case_get_edit_warning(const StokerCase *input)
{
    g_return_val_if_fail(input, NULL);

    const StkEdit *edit = &input->last_edit;
    if (!edit->table)
        return NULL;
    if (!edit->changed)
        return g_strdup(_("The edit changes nothing: the case had these values already."));
    char *idle = why_idle(input->inner, edit);
    if (idle)
        return idle;
    g_autoptr(GPtrArray) findings = stk_case_validate(input->inner);
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < findings->len; i++)
        if (concerns(findings->pdata[i], edit))
            g_string_append_printf(text, "%s%s", text->len ? "\n" : "",
                                   ((const StkFinding *)findings->pdata[i])->message);
    return g_string_free(text, text->len == 0);
}
