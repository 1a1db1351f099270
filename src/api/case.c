#include "api/api-private.h"

#include "io/examples.h"
#include "io/files.h"
#include "model/error.h"
#include "model/text.h"
#include "model/validate.h"

#include <glib/gi18n-lib.h>

G_STATIC_ASSERT((int)STOKER_ERROR_REJECTED == (int)STK_ERROR_REJECTED);

const char *stoker_version(void)
{
    return STK_VERSION;
}

GQuark stoker_error_quark(void)
{
    return stk_error_quark();
}

/* Takes `inner`, which may be NULL. */
static StokerCase *wrap(StkCase *inner)
{
    return inner ? g_memdup2(&(StokerCase){inner}, sizeof(StokerCase)) : NULL;
}

StokerCase *stoker_case_new(int n_periods, GError **error)
{
    g_return_val_if_fail(n_periods > 0, NULL);

    /* Every use of the library begins with a case, so that is when its messages are found. */
    stk_find_translations();
    return stk_check_dimensions(0, (gsize)n_periods, error) ? wrap(stk_case_new(n_periods)) : NULL;
}

StokerCase *stoker_case_open(const char *path, const char *profile, GError **error)
{
    g_return_val_if_fail(path, NULL);

    stk_find_translations();
    return wrap(stk_open_case(path, profile, NULL, NULL, error));
}

StokerCase *stoker_case_open_example(const char *name, GError **error)
{
    g_return_val_if_fail(name, NULL);

    stk_find_translations();
    g_autoptr(StkProject) project = stk_example_open(name, error);
    return project ? wrap(stk_project_make_case(project, 0)) : NULL;
}

gboolean stoker_case_save(const StokerCase *input, const char *path, GError **error)
{
    g_return_val_if_fail(input && path, FALSE);

    return stk_save_case(input->inner, path, error);
}

void stoker_case_free(StokerCase *input)
{
    if (input)
        stk_case_free(input->inner);
    g_free(input);
}

gboolean stoker_case_set(StokerCase *input, const char *key, const char *value, GError **error)
{
    g_return_val_if_fail(input && key && value, FALSE);

    const gpointer records[] = {input->inner->settings, input->inner->profile->settings, NULL};
    return stk_records_set(records, key, value, error);
}

gboolean stoker_case_set_unit(StokerCase *input, const char *unit, const char *key,
                              const char *value, GError **error)
{
    g_return_val_if_fail(input && unit && key && value, FALSE);
    g_return_val_if_fail(!g_str_equal(key, "name") && !g_str_equal(key, "unit"), FALSE);

    GPtrArray *units = input->inner->fleet->units;
    int index = stk_records_find(units, unit);
    gpointer record = index >= 0 ? units->pdata[index] : stk_record_new(&stk_unit_type);
    const gpointer records[] = {
        record, stk_profile_ensure_initial_state(input->inner->profile, unit), NULL};
    gboolean done = stk_records_set(records, "name", unit, error) &&
                    stk_records_set(records, key, value, error);

    if (index < 0 && done)
        g_ptr_array_add(units, record);
    else if (index < 0)
        stk_record_free(record);
    return done;
}

gboolean stoker_case_set_series(StokerCase *input, const char *key, const double *values,
                                int n_values, GError **error)
{
    g_return_val_if_fail(input && key && values, FALSE);

    StkProfile *profile = input->inner->profile;
    int series = 0;
    while (series < STK_N_SERIES && !g_str_equal(stk_series_fields[series].key, key))
        series++;
    if (series == STK_N_SERIES) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("There is no series named “%s”."), key);
        return FALSE;
    }
    if (n_values != profile->n_periods) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("The number of values, %d, is not the number of periods, %d."), n_values,
                    profile->n_periods);
        return FALSE;
    }
    for (int t = 0; t < n_values; t++)
        profile->series[series][t] = values[t];
    return TRUE;
}

gboolean stoker_case_add_outage(StokerCase *input, const char *unit, int first, int last,
                                GError **error)
{
    g_return_val_if_fail(input && unit, FALSE);
    g_return_val_if_fail(first >= 0 && first <= last && last < G_MAXINT, FALSE);

    if (stk_records_find(input->inner->fleet->units, unit) < 0) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("There is no unit named “%s”."), unit);
        return FALSE;
    }
    stk_profile_add_availability(input->inner->profile, unit, first + 1, last + 1,
                                 STK_STATUS_OUTAGE);
    return TRUE;
}
