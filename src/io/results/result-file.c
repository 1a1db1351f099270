#include "io/results/results.h"

#include "io/disk.h"
#include "io/fail.h"
#include "io/text/json.h"
#include "io/text/words.h"

#include <math.h>

struct StkResultFile {
    StkJson *json;
    int objective; /* -1 if it names none */
};

static gboolean read_objective(StkResultFile *file, GError **error)
{
    const char *value = stk_json_member(file->json->root, "objective");
    g_autofree char *key = stk_json_string(value);
    file->objective = -1;
    for (int i = 0; key && stk_objective_choices[i].key; i++)
        if (g_ascii_strcasecmp(key, stk_objective_choices[i].key) == 0)
            file->objective = i;
    if (!key || file->objective >= 0)
        return TRUE;
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("The objective must be “cost” or “profit”."));
    return stk_json_blame(file->json, value, "objective", error);
}

StkResultFile *stk_result_file_read(const char *path, GError **error)
{
    g_autoptr(GBytes) bytes = stk_read_file(path, error);
    return bytes ? stk_result_file_from_bytes(bytes, path, error) : NULL;
}

StkResultFile *stk_result_file_from_bytes(GBytes *bytes, const char *path, GError **error)
{
    g_autoptr(StkResultFile) file = g_new0(StkResultFile, 1);
    file->json = stk_json_new(bytes, path, NULL, NULL, error);
    return file->json && read_objective(file, error) ? g_steal_pointer(&file) : NULL;
}

void stk_result_file_free(StkResultFile *file)
{
    if (file)
        stk_json_free(file->json);
    g_free(file);
}

gboolean stk_result_file_get_objective(const StkResultFile *file, StkObjective *objective)
{
    if (file->objective >= 0)
        *objective = file->objective;
    return file->objective >= 0;
}

double stk_result_file_get_number(const StkResultFile *file, const char *key)
{
    double number = NAN;
    return stk_json_number(stk_json_member(file->json->root, key), &number) ? number : NAN;
}

/* The value of each of `names` in the object, which must have those members and no others. */
static const char **match_members(const StkJson *json, const char *object, const char *section,
                                  const GPtrArray *names, GError **error)
{
    g_autoptr(GHashTable) unmatched = g_hash_table_new(g_str_hash, g_str_equal);
    g_autofree const char **values = g_new0(const char *, names->len + 1);
    for (guint i = 0; i < names->len; i++)
        g_hash_table_insert(unmatched, names->pdata[i], &values[i]);

    for (const char *key = object ? stk_json_first(object) : NULL; key; key = stk_json_next(key)) {
        g_autofree char *name = stk_json_string(key);
        const char **slot = g_hash_table_lookup(unmatched, name);
        if (!slot || *slot) {
            g_autofree char *excerpt = stk_excerpt(name);
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                        slot ? _("“%s” appears twice.") : _("“%s” is not in the case."), excerpt);
            stk_json_blame(json, key, section, error);
            return NULL;
        }
        *slot = stk_json_value_of(key);
    }
    for (guint i = 0; i < names->len; i++) {
        if (!values[i]) {
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("“%s” is missing."),
                        (char *)names->pdata[i]);
            stk_json_blame(json, object ? object : json->root, section, error);
            return NULL;
        }
    }
    return g_steal_pointer(&values);
}

static gboolean read_array(const StkJson *json, const char *unit, const char *name, const char *key,
                           double *values, int count, GError **error)
{
    g_autofree char *path = g_strconcat(name, ".", key, NULL);
    return stk_json_need_numbers(json, unit, stk_json_member(unit, key), path, values, count,
                                 error);
}

static gboolean read_unit(const StkJson *json, const char *unit, const char *name, gsize row,
                          StkSchedule *schedule, GError **error)
{
    int n = schedule->n_periods;
    g_autofree double *on = g_new(double, n);
    const char *reserve = stk_json_member(unit, "reserve");
    if (!read_array(json, unit, name, "on", on, n, error) ||
        !read_array(json, unit, name, "power", schedule->power + row, n, error) ||
        (reserve && !g_str_has_prefix(reserve, "null") &&
         !read_array(json, unit, name, "reserve", schedule->reserve + row, n, error)))
        return FALSE;
    for (int t = 0; t < n; t++) {
        /* A general solver's binaries are whole only to its tolerance. */
        if (fabs(on[t]) > 1e-5 && fabs(on[t] - 1) > 1e-5) {
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("“on” must be 0 or 1 in period %d."),
                        t + 1);
            return stk_json_blame(json, unit, name, error);
        }
        schedule->on[row + t] = on[t] > 0.5;
    }
    return TRUE;
}

static gboolean read_units(const StkJson *json, const char *plan, const StkProblem *problem,
                           StkSchedule *schedule, GError **error)
{
    const char *object = stk_json_member(plan, "units");
    if (!object)
        return STK_BAD_INPUT(error, _("%s: The file holds no schedule: “units” is missing."),
                             json->source);
    if (!stk_json_need(json, plan, object, "units", '{', error))
        return FALSE;
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (int u = 0; u < problem->n_units; u++)
        g_ptr_array_add(names, (gpointer)problem->units[u].name);
    g_autofree const char **values = match_members(json, object, "units", names, error);
    for (int u = 0; values && u < problem->n_units; u++)
        if (!read_unit(json, values[u], names->pdata[u], (gsize)u * problem->n_periods, schedule,
                       error))
            return FALSE;
    return values != NULL;
}

static gboolean read_renewables(const StkJson *json, const char *plan, const StkProblem *problem,
                                StkSchedule *schedule, GError **error)
{
    const char *object = stk_json_member(plan, "renewables");
    int n = problem->n_periods;
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (int r = 0; r < problem->n_renewables; r++)
        g_ptr_array_add(names, (gpointer)problem->renewables[r].name);
    g_autofree const char **values =
        match_members(json, object && *object == '{' ? object : NULL, "renewables", names, error);
    for (int r = 0; values && r < problem->n_renewables; r++)
        if (!stk_json_need_numbers(json, object, values[r], names->pdata[r],
                                   schedule->renewable + (gsize)r * n, n, error))
            return FALSE;
    return values != NULL;
}

StkSchedule *stk_result_file_get_schedule(const StkResultFile *file, const StkProblem *problem,
                                          GError **error)
{
    const StkJson *json = file->json;
    const char *closest = stk_json_member(json->root, "closest_plan");
    const char *plan = closest && !stk_json_member(json->root, "units") ? closest : json->root;
    g_autoptr(StkSchedule) schedule =
        stk_schedule_new(problem->n_units, problem->n_renewables, problem->n_periods);
    if (!read_units(json, plan, problem, schedule, error) ||
        !read_renewables(json, plan, problem, schedule, error))
        return NULL;
    return g_steal_pointer(&schedule);
}
