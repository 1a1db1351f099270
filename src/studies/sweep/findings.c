/* A sweep in words, and as a table to read. */
#include "model/effects.h"
#include "model/text.h"
#include "studies/sweep/sweep.h"

#include <glib/gi18n-lib.h>
#include <math.h>

static void take_cell(StkTable *table, char *text)
{
    stk_table_add_text(table, text);
    g_free(text);
}

typedef struct {
    int n_for_profit;
    gboolean counts_iterations, emits;
} SweepColumns;

static SweepColumns choose_columns(const StkAnswer *answer)
{
    SweepColumns columns = {0};

    for (guint i = 0; i < answer->runs->len; i++) {
        const StkRun *run = ((const StkKeptRun *)answer->runs->pdata[i])->run;
        columns.n_for_profit += run->problem->for_profit;
        columns.counts_iterations |= !isnan(run->result->work.iterations);
        columns.emits |= stk_run_is_valid(run) && run->whole->total.co2 != 0;
    }
    return columns;
}

static void add_point(StkTable *table, const StkSweep *sweep, int point, SweepColumns columns)
{
    const StkRun *run = sweep->runs[point];
    const StkResult *result = run->result;
    const StkTotals *total = stk_run_is_valid(run) ? &run->whole->total : NULL;

    stk_table_add_row(table, 0);
    for (guint i = 0; i < sweep->grid->variations->len; i++)
        stk_table_add_text(table, stk_sweep_value(sweep->grid, point, (int)i));
    take_cell(table, total ? stk_format_number(result->value, 2)
                           : g_strdup(_(stk_outcome_choices[result->outcome].label)));
    take_cell(table, stk_format_percent(stk_relative_gap(result->value, result->bound)));
    if (columns.emits)
        take_cell(table, stk_format_quantity(total ? total->co2 : NAN, 0));
    take_cell(table, stk_format_number(total ? (double)total->starts : NAN, 0));
    if (columns.counts_iterations) {
        take_cell(table, stk_format_number(result->work.iterations, 0));
        take_cell(table, stk_format_number(result->work.best_iteration, 0));
    }
    take_cell(table, stk_format_seconds(result->seconds));
}

static StkTable *list_points(const StkAnswer *answer)
{
    const StkSweep *sweep = answer->figures;
    const GPtrArray *variations = sweep->grid->variations;
    SweepColumns columns = choose_columns(answer);
    StkTable *table = stk_table_new(_("Points"), "");

    stk_table_add_row(table, 0);
    for (guint i = 0; i < variations->len; i++)
        take_cell(table, stk_case_describe_key(sweep->grid->input,
                                               ((StkVariation *)variations->pdata[i])->key));
    stk_table_add_text(table, columns.n_for_profit == 0                        ? _("Cost")
                              : columns.n_for_profit == (int)answer->runs->len ? _("Profit")
                                                                               : _("Value"));
    stk_table_add_text(table, _("Gap"));
    if (columns.emits)
        stk_table_add_text(table, _("CO₂ (t)"));
    stk_table_add_text(table, _("Starts"));
    if (columns.counts_iterations) {
        stk_table_add_text(table, _("Iterations"));
        stk_table_add_text(table, _("Best at"));
    }
    stk_table_add_text(table, _("Time"));
    for (int point = 0; point < sweep->grid->n_points; point++)
        if (sweep->runs[point])
            add_point(table, sweep, point, columns);
    return table;
}

static gboolean is_solved(const StkSweep *sweep, int point)
{
    return sweep->runs[point] && stk_run_is_valid(sweep->runs[point]);
}

static char *name_point(const StkSweepGrid *grid, int point)
{
    return grid->variations->len == 1 ? g_strdup(stk_sweep_value(grid, point, 0))
                                      : stk_sweep_label(grid, point, -1);
}

static void describe_range(StkAnswer *answer)
{
    const StkSweep *sweep = answer->figures;
    int ends[2] = {-1, -1};
    gboolean has_objective[2] = {FALSE, FALSE};
    double widest = NAN;

    for (int point = 0; point < sweep->grid->n_points; point++) {
        if (!is_solved(sweep, point))
            continue;
        const StkResult *result = sweep->runs[point]->result;
        has_objective[sweep->runs[point]->problem->for_profit != 0] = TRUE;
        widest = fmax(widest, stk_relative_gap(result->value, result->bound));
        if (ends[0] < 0 || result->value < sweep->runs[ends[0]]->result->value)
            ends[0] = point;
        if (ends[1] < 0 || result->value > sweep->runs[ends[1]]->result->value)
            ends[1] = point;
    }
    if (ends[0] != ends[1] && has_objective[0] != has_objective[1]) {
        const char *currency = sweep->grid->input->settings->currency;
        g_autofree char *low = stk_format_money(sweep->runs[ends[0]]->result->value, 0, currency);
        g_autofree char *high = stk_format_money(sweep->runs[ends[1]]->result->value, 0, currency);
        g_autofree char *at_low = name_point(sweep->grid, ends[0]);
        g_autofree char *at_high = name_point(sweep->grid, ends[1]);
        g_ptr_array_add(answer->sentences,
                        g_strdup_printf(has_objective[1]
                                            ? _("The profit ranges from %s (at %s) to %s (at %s).")
                                            : _("The cost ranges from %s (at %s) to %s (at %s)."),
                                        low, at_low, high, at_high));
    }
    if (isfinite(widest)) {
        g_autofree char *gap = stk_format_percent(widest);
        g_ptr_array_add(answer->sentences,
                        g_strdup_printf(_("The widest proved gap of any point is %s."), gap));
    }
}

/* The best possible value of each point lies between its value and its bound. Where those ranges
 * overlap, the order of the two is not proved. */
static gboolean may_be_noise(const StkResult *a, const StkResult *b)
{
    return !stk_values_agree(a->value, b->value) &&
           fmin(a->value, a->bound) <= fmax(b->value, b->bound) &&
           fmin(b->value, b->bound) <= fmax(a->value, a->bound);
}

static gboolean ask_same_reserve(const StkProblem *a, const StkProblem *b)
{
    for (int t = 0; t < a->n_periods; t++)
        if (a->reserve[t] != b->reserve[t])
            return FALSE;
    return TRUE;
}

static void warn_of_steps(StkAnswer *answer)
{
    const StkSweep *sweep = answer->figures;
    const GPtrArray *variations = sweep->grid->variations;
    int n_steps = 0, n_doubtful = 0, stride = 1, masked = -1;

    for (guint i = variations->len; i-- > 0;) {
        const StkVariation *along = variations->pdata[i];
        /* Between methods or seeds, the differences are the very thing that is asked for. */
        int end = stk_variation_changes_case(along) ? sweep->grid->n_points : 0;
        gboolean is_reserve = g_str_has_prefix(along->key, "reserve_percent") ||
                              g_str_has_prefix(along->key, "reserve_mw") ||
                              g_str_equal(along->key, "reserve*");
        for (int point = stride; point < end; point++) {
            if (point / stride % along->n_values == 0 || !is_solved(sweep, point) ||
                !is_solved(sweep, point - stride))
                continue;
            if (is_reserve && masked < 0 &&
                ask_same_reserve(sweep->runs[point - stride]->problem, sweep->runs[point]->problem))
                masked = point;
            n_steps++;
            n_doubtful +=
                may_be_noise(sweep->runs[point - stride]->result, sweep->runs[point]->result);
        }
        stride *= along->n_values;
    }
    if (masked >= 0) {
        g_autofree char *label = stk_sweep_label(sweep->grid, masked, -1);
        g_ptr_array_add(answer->warnings,
                        g_strdup_printf(_("At %s the reserve is the same as at the value before, "
                                          "since another rule for the reserve asks for more."),
                                        label));
    }
    if (n_doubtful > 0)
        g_ptr_array_add(
            answer->warnings,
            n_doubtful == n_steps
                ? g_strdup(_("Every change between neighbours is within the proved gaps, so it may "
                             "be noise. A smaller gap would tell."))
                : g_strdup_printf(
                      _("In %d of the %d steps between neighbours the change is within "
                        "the proved gaps, so it may be noise. A smaller gap would tell."),
                      n_doubtful, n_steps));
}

/* Another variation may wake an input, so it must be idle at the first point and at the last. */
static void warn_of_idle_inputs(StkAnswer *answer)
{
    const StkSweepGrid *grid = answer->plan->data;
    const GPtrArray *runs = answer->runs;

    for (guint i = 0; runs->len > 0 && i < grid->variations->len; i++) {
        const char *key = ((const StkVariation *)grid->variations->pdata[i])->key;
        const StkKeptRun *first = runs->pdata[0], *last = runs->pdata[runs->len - 1];
        const char *reason = stk_case_why_key_is_idle(first->run->problem->input, key);
        if (reason && stk_case_why_key_is_idle(last->run->problem->input, key))
            g_ptr_array_add(answer->warnings,
                            g_strdup_printf(_("“%s” has no effect, because %s."), key, reason));
    }
}

static gboolean varies_price_of(const StkSweepGrid *grid, const char *fuel)
{
    g_autofree char *series = g_strconcat("fuel_price:", fuel, NULL);
    g_autofree char *factor = g_strconcat(series, "*", NULL);
    const char *const keys[] = {series, factor, "fuel_price*", NULL};

    for (guint i = 0; *fuel != '\0' && i < grid->variations->len; i++)
        if (g_strv_contains(keys, ((const StkVariation *)grid->variations->pdata[i])->key))
            return TRUE;
    return FALSE;
}

/* A unit whose cost is given in money has its fuel in that cost, where no price reaches it. */
static void warn_of_fixed_costs(StkAnswer *answer)
{
    const StkSweepGrid *grid = answer->plan->data;
    const GPtrArray *units = grid->input->fleet->units;
    const StkUnit *first = NULL;
    int count = 0;

    for (guint u = 0; u < units->len; u++) {
        const StkUnit *unit = units->pdata[u];
        gboolean follows =
            unit->fuel_curve->len > 0 || (unit->heat_rate->len > 0 && unit->cost_curve->len == 0);
        if (!follows && stk_unit_has_running_cost(unit) && varies_price_of(grid, unit->fuel) &&
            count++ == 0)
            first = unit;
    }
    if (first)
        g_ptr_array_add(
            answer->warnings,
            g_strdup_printf(g_dngettext(GETTEXT_PACKAGE,
                                        "The running cost of %1$d unit, %2$s, does not follow the "
                                        "fuel price, since it is given in money and not as fuel.",
                                        "The running costs of %1$d units, such as %2$s, do not "
                                        "follow the fuel price, since they are given in money and "
                                        "not as fuel.",
                                        count),
                            count, first->name));
}

static void warn_of_failures(StkAnswer *answer)
{
    const StkKeptRun *first = NULL;
    int n_failed = 0;

    for (guint i = 0; i < answer->runs->len; i++) {
        const StkKeptRun *kept = answer->runs->pdata[i];
        if (!stk_run_is_valid(kept->run) && n_failed++ == 0)
            first = kept;
    }
    answer->has_result = n_failed < (int)answer->runs->len;
    if (!first)
        return;

    const GPtrArray *problems = first->run->result->problems;
    g_ptr_array_add(
        answer->warnings,
        g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%d point has no valid schedule. At %s: %s",
                                    "%d points have no valid schedule. At %s: %s", n_failed),
                        n_failed, first->name,
                        problems->len > 0
                            ? ((const StkFault *)problems->pdata[0])->message
                            : _(stk_outcome_choices[first->run->result->outcome].label)));
}

void stk_sweep_describe(StkAnswer *answer)
{
    g_ptr_array_extend(answer->row_runs, answer->runs, NULL, NULL);
    describe_range(answer);
    warn_of_failures(answer);
    warn_of_idle_inputs(answer);
    warn_of_fixed_costs(answer);
    warn_of_steps(answer);
    stk_answer_note_look_ahead(answer);
    if (answer->runs->len > 0)
        g_ptr_array_add(answer->tables, list_points(answer));
}
