/* Every series and total of a run, by the descriptions in model/outputs.h. */
#include "api/api-private.h"

#include "io/fail.h"

static const char *key_of(int output)
{
    return output == STK_OUTPUT_ON ? "on" : stk_outputs[output].key;
}

static StkRowKind rows_of(int output)
{
    return output == STK_OUTPUT_ON ? STK_ROWS_UNITS : stk_outputs[output].rows;
}

static gboolean find_output(const char *key, int *output, GError **error)
{
    for (*output = 0; *output <= STK_OUTPUT_ON; ++*output)
        if (g_str_equal(key_of(*output), key))
            return TRUE;
    return STK_BAD_INPUT(error, _("There is no series named “%s”."), key);
}

static char *name_of(const StkProblem *problem, StkRowKind rows, int row)
{
    const char *name = stk_problem_row_name(problem, rows, row);
    if (rows == STK_ROWS_AWARDS)
        return g_strjoin(":", name, problem->assets[row % problem->n_assets].name, NULL);
    return g_strdup(name ? name : "");
}

gboolean stk_find_output_row(const StkProblem *problem, const char *key, const char *name,
                             int *output, int *row, GError **error)
{
    if (!find_output(key, output, error))
        return FALSE;
    for (*row = 0; *row < stk_problem_n_rows(problem, rows_of(*output)); ++*row) {
        const char *own = stk_problem_row_name(problem, rows_of(*output), *row);
        g_autofree char *award =
            *output == STK_OUTPUT_AWARD ? name_of(problem, STK_ROWS_AWARDS, *row) : NULL;
        if (g_str_equal(award ? award : own ? own : "", name ? name : ""))
            return TRUE;
    }
    return STK_BAD_INPUT(error, _("The series “%s” has no row “%s”."), key, name ? name : "");
}

static gboolean has_series(const StkRun *run, int output)
{
    return stk_run_is_valid(run) && stk_problem_n_rows(run->problem, rows_of(output)) > 0 &&
           (output == STK_OUTPUT_ON || stk_run_output(run, output, 0));
}

GStrv stoker_run_list_series(const StokerRun *run)
{
    g_return_val_if_fail(run, NULL);

    g_autoptr(GStrvBuilder) keys = g_strv_builder_new();
    for (int i = -1; i < STK_N_OUTPUTS; i++)
        if (has_series(run->inner, i < 0 ? STK_OUTPUT_ON : i))
            g_strv_builder_add(keys, key_of(i < 0 ? STK_OUTPUT_ON : i));
    return g_strv_builder_end(keys);
}

GStrv stoker_run_list_rows(const StokerRun *run, const char *key, GError **error)
{
    g_return_val_if_fail(run && key, NULL);

    int output = 0;
    if (!find_output(key, &output, error))
        return NULL;
    int count = stk_problem_n_rows(run->inner->problem, rows_of(output));
    GStrv names = g_new0(char *, count + 1);
    for (int row = 0; row < count; row++)
        names[row] = name_of(run->inner->problem, rows_of(output), row);
    return names;
}

static gboolean check_has_schedule(const StkRun *run, GError **error)
{
    return stk_run_is_valid(run) || STK_BAD_INPUT(error, _("The run has no valid schedule."));
}

gboolean stoker_run_get_series(const StokerRun *run, const char *key, const char *row,
                               double *values, int n_values, GError **error)
{
    g_return_val_if_fail(run && key && values, FALSE);

    const StkProblem *problem = run->inner->problem;
    int output = 0, index = 0;
    if (!stk_find_output_row(problem, key, row, &output, &index, error) ||
        !stk_check_length(n_values, problem->n_periods, error) ||
        !check_has_schedule(run->inner, error))
        return FALSE;
    if (!has_series(run->inner, output))
        return STK_BAD_INPUT(error, _("The run has no series “%s”."), key);
    for (int t = 0; t < n_values; t++)
        values[t] = output == STK_OUTPUT_ON ? stoker_run_is_on(run, index, t)
                                            : stk_run_output(run->inner, output, index)[t];
    return TRUE;
}

gboolean stoker_run_get_line_price(const StokerRun *run, int index, const char **line,
                                   const char **lost, int *period, double *price)
{
    g_return_val_if_fail(run && line && lost && period && price, FALSE);

    const StkBranch *lines = run->inner->problem->lines;
    const GArray *rows = run->inner->result->line_prices;
    if ((guint)index >= rows->len)
        return FALSE;
    const StkLinePrice *row = &g_array_index(rows, StkLinePrice, index);
    *line = lines[row->line].name;
    *lost = row->lost >= 0 ? lines[row->lost].name : NULL;
    *period = row->period;
    *price = row->direction * row->price;
    return TRUE;
}

const char *stoker_run_get_worst_loss(const StokerRun *run, const char *line, int period)
{
    g_return_val_if_fail(run && line, NULL);

    const StkProblem *problem = run->inner->problem;
    int index = stk_records_find(problem->input->fleet->lines, line);
    g_return_val_if_fail(period >= 0 && period < problem->n_periods, NULL);
    if (index < 0 || !has_series(run->inner, STK_OUTPUT_WORST_FLOW))
        return NULL;
    int lost = run->inner->whole->worst_loss[(gsize)index * problem->n_periods + period];
    return lost >= 0 ? problem->lines[lost].name : NULL;
}

static gboolean find_total(const StkTotals *totals, const char *key, double *total, GError **error)
{
    const struct {
        const char *key;
        double value;
    } sums[] = {
        {"cost", totals->cost},
        {"income", totals->income},
        {"energy_income", totals->energy_income},
        {"reserve_income", totals->reserve_income},
        {"energy", totals->energy},
        {"co2", totals->co2},
        {"fuel", totals->fuel},
        {"unserved", totals->unserved},
        {"overload", totals->overload},
        {"starts", totals->starts},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(sums); i++) {
        if (g_str_equal(sums[i].key, key)) {
            *total = sums[i].value;
            return TRUE;
        }
    }
    for (const StkCostPart *part = stk_cost_parts; part < stk_cost_parts + STK_N_COST_PARTS;
         part++) {
        if (g_str_equal(part->key, key)) {
            *total = part->sign * stk_totals_part(totals, part);
            return TRUE;
        }
    }
    return STK_BAD_INPUT(error, _("There is no total named “%s”."), key);
}

gboolean stoker_run_get_total(const StokerRun *run, const char *key, const char *resource,
                              double *total, GError **error)
{
    g_return_val_if_fail(run && key && total, FALSE);

    const StkProblem *problem = run->inner->problem;
    const StkVerdict *verdict = run->inner->whole;
    if (!check_has_schedule(run->inner, error))
        return FALSE;
    if (!resource)
        return find_total(&verdict->total, key, total, error);
    for (int i = 0; i < problem->n_assets; i++)
        if (g_str_equal(problem->assets[i].name, resource))
            return find_total(&verdict->by_asset[i], key, total, error);
    return STK_BAD_INPUT(error, _("There is no resource named “%s”."), resource);
}
