#include "cli/details.h"

#include "cli/grid.h"
#include "cli/source.h"
#include "cli/summary.h"
#include "model/sizes.h"
#include "model/text.h"
#include "solver/saving.h"

#include <math.h>

void cli_details_add_options(CliDetails *details, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"by-unit", 0, 0, G_OPTION_ARG_NONE, &details->by_unit,
         N_("Print energy, cost, income and profit by unit"), NULL},
        {"by-period", 0, 0, G_OPTION_ARG_NONE, &details->by_period,
         N_("Print reserve, prices, cost, income and profit by period"), NULL},
        {"values", 0, 0, G_OPTION_ARG_NONE, &details->values,
         N_("Print what stored energy, water, reserve products and limits are worth"), NULL},
        {"commitment", 0, 0, G_OPTION_ARG_NONE, &details->commitment,
         N_("Print which units run when"), NULL},
        {"explain", 0, 0, G_OPTION_ARG_STRING_ARRAY, &details->explain,
         N_("Say why a unit, store, station or trade does what it does"), "UNIT[:FROM[-TO]]"},
        {"saving", 0, 0, G_OPTION_ARG_NONE, &details->saving,
         N_("Print the saving over the priority list"), NULL},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
}

gboolean cli_details_check(const CliDetails *details, const StkCase *input, GError **error)
{
    CliSpan span;

    for (char **text = details->explain; text && *text; text++)
        if (!cli_read_span("--explain", *text, input->fleet, input->profile->n_periods, &span,
                           error))
            return FALSE;
    return TRUE;
}

static void add_money_headings(CliGrid *grid, const StkProblem *problem)
{
    cli_grid_add(grid, _("Starts"));
    cli_grid_add(grid, _("Cost"));
    if (problem->has_prices) {
        cli_grid_add(grid, _("Income"));
        cli_grid_add(grid, _("Profit"));
    }
}

static void add_money(CliGrid *grid, const StkProblem *problem, const StkTotals *totals)
{
    cli_grid_add_number(grid, totals->starts, 0);
    cli_grid_add_number(grid, totals->cost, 2);
    if (problem->has_prices) {
        cli_grid_add_number(grid, totals->income, 2);
        cli_grid_add_number(grid, totals->income - totals->cost, 2);
    }
}

static void add_unit_row(CliGrid *grid, const StkRun *run, const char *name,
                         const StkTotals *totals)
{
    cli_grid_row(grid, name);
    cli_grid_add_number(grid, totals->energy, 1);
    if (run->verdict->total.co2 > 0)
        cli_grid_add_number(grid, totals->co2, 1);
    add_money(grid, run->problem, totals);
}

static void print_by_unit(const StkRun *run)
{
    const StkProblem *problem = run->problem;
    g_autoptr(CliGrid) grid = cli_grid_new("lr");

    cli_grid_row(grid, _("Unit"));
    cli_grid_add(grid, _("Energy (MWh)"));
    if (run->verdict->total.co2 > 0)
        cli_grid_add(grid, _("CO₂ (t)"));
    add_money_headings(grid, problem);
    for (int i = 0; i < problem->n_assets; i++)
        add_unit_row(grid, run, problem->assets[i].name, &run->verdict->by_asset[i]);

    StkTotals missed = {.unserved_cost = run->verdict->total.unserved_cost,
                        .shortfall_cost = run->verdict->total.shortfall_cost,
                        .penalty_cost = run->verdict->total.penalty_cost,
                        .overload_cost = run->verdict->total.overload_cost};
    stk_totals_add(&missed, &(StkTotals){0});
    if (missed.cost >= 0.005)
        add_unit_row(grid, run, _("Shortfalls and penalties"), &missed);
    add_unit_row(grid, run, _("Total"), &run->verdict->total);
    g_print("\n");
    cli_grid_print(grid);
}

static void print_by_period(const StkRun *run)
{
    const StkProblem *problem = run->problem;
    const StkResult *result = run->result;
    const char *const headings[] = {_("Demand"), _("Output"), _("Reserve"), _("Marginal price"),
                                    _("Reserve price")};
    g_autoptr(CliGrid) grid = cli_grid_new("lr");

    cli_grid_row(grid, _("Period"));
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
        cli_grid_add(grid, headings[i]);
    add_money_headings(grid, problem);
    for (int t = 0; t < problem->n_periods; t++) {
        g_autofree char *label = stk_profile_period_label(problem->input->profile, t);
        cli_grid_row(grid, label);
        cli_grid_add_number(grid, isinf(problem->demand[t]) ? NAN : problem->demand[t], 1);
        cli_grid_add_number(grid, run->verdict->generation[t], 1);
        cli_grid_add_number(grid, run->verdict->reserve[t], 1);
        cli_grid_add_number(grid, result->marginal_price ? result->marginal_price[t] : NAN, 2);
        cli_grid_add_number(grid, result->reserve_price ? result->reserve_price[t] : NAN, 2);
        add_money(grid, problem, &run->verdict->by_period[t]);
    }
    g_print("\n");
    cli_grid_print(grid);
}

/* A column of the table of marginal values. */
typedef struct {
    const char *name;
    char *measure;
    const double *values;
} ValueColumn;

static GArray *list_value_columns(const StkRun *run)
{
    const StkProblem *problem = run->problem;
    GArray *columns = g_array_new(FALSE, FALSE, sizeof(ValueColumn));

    for (StkOutput output = STK_OUTPUT_STORAGE_VALUE; output <= STK_OUTPUT_LIMIT_PRICE; output++) {
        StkRowKind rows = stk_outputs[output].rows;
        for (int row = 0; row < stk_problem_n_rows(problem, rows); row++) {
            ValueColumn column = {stk_problem_row_name(problem, rows, row),
                                  .values = stk_run_output(run, output, row)};
            if (!column.values)
                continue;
            g_autofree char *own = stk_output_measure(problem, output, row);
            GString *measure = g_string_new(own);
            g_string_replace(measure, "¤", problem->input->settings->currency, 0);
            column.measure = g_string_free(measure, FALSE);
            g_array_append_val(columns, column);
        }
    }
    return columns;
}

static void print_values(const StkRun *run)
{
    g_autoptr(GArray) list = list_value_columns(run);
    const ValueColumn *columns = (const ValueColumn *)list->data;
    g_autoptr(CliGrid) grid = cli_grid_new("lr");

    if (list->len == 0) {
        g_print("\n%s\n",
                _("This run has no values of stores, water, reserve products or limits."));
        return;
    }
    cli_grid_row(grid, _("Value of one more"));
    for (guint c = 0; c < list->len; c++)
        cli_grid_add(grid, columns[c].name);
    cli_grid_row(grid, "");
    for (guint c = 0; c < list->len; c++)
        cli_grid_take(grid, columns[c].measure);
    for (int t = 0; t < run->problem->n_periods; t++) {
        g_autofree char *label = stk_profile_period_label(run->problem->input->profile, t);
        cli_grid_row(grid, label);
        for (guint c = 0; c < list->len; c++)
            cli_grid_add_number(grid, columns[c].values[t], 2);
    }
    g_print("\n");
    cli_grid_print(grid);
}

static char commitment_mark(const StkRun *run, const StkAsset *asset, int t)
{
    double power = stk_schedule_power(run->result->schedule, asset)[t];

    if (asset->kind != STK_ASSET_UNIT)
        return fabs(power) <= STK_MW_TOLERANCE ? '.' : "-#"[power > 0];
    if (run->result->schedule->on[asset->index * run->problem->n_periods + t])
        return '#';
    return run->problem->units[asset->index].forced[t] == STK_FORCED_OFF ? 'x' : '.';
}

static char *commitment_marks(const StkRun *run, const StkAsset *asset, int first, int end)
{
    char *marks = g_strnfill((gsize)(end - first), '.');

    for (int t = first; t < end; t++)
        marks[t - first] = commitment_mark(run, asset, t);
    return marks;
}

static void print_commitment(const StkRun *run)
{
    const StkProfile *profile = run->problem->input->profile;
    g_autoptr(GArray) days = stk_profile_day_starts(profile);
    const int *start = (const int *)days->data;
    g_autoptr(CliGrid) grid = cli_grid_new("l");

    cli_grid_row(grid, "");
    for (guint day = 0; day + 1 < days->len; day++)
        cli_grid_take(grid, stk_profile_day_label(profile, start[day]));
    for (int i = 0; i < run->problem->n_assets; i++) {
        const StkAsset *asset = &run->problem->assets[i];
        if (asset->kind == STK_ASSET_RENEWABLE)
            continue;
        cli_grid_row(grid, asset->name);
        for (guint day = 0; day + 1 < days->len; day++)
            cli_grid_take(grid, commitment_marks(run, asset, start[day], start[day + 1]));
    }
    g_print("\n");
    cli_grid_print(grid);
    g_print("%s", _("# on   . off   x outage or pinned off"));
    if (run->problem->n_stores + run->problem->n_trades > 0)
        g_print("   %s", _("- charging or exporting"));
    g_print("\n");
}

static void print_explanation(const StkRun *run, const char *text)
{
    const StkCase *input = run->problem->input;
    CliSpan span;

    if (!cli_read_span("--explain", text, input->fleet, input->profile->n_periods, &span, NULL))
        return;

    int asset = 0;
    while (!g_str_equal(run->problem->assets[asset].name, span.name))
        asset++;
    g_print("\n");
    for (int t = span.first; t <= span.last; t++) {
        g_autofree char *label = stk_profile_period_label(input->profile, t);
        g_autofree char *reason = stk_run_explain(run, asset, t);
        g_print("%s, %s: %s\n", span.name, label, reason);
    }
}

static void print_saving(const StkRun *run)
{
    double saving = stk_run_saving_over_priority_list(run, NULL);

    g_print("\n");
    if (isnan(saving))
        g_print("%s\n", _("The priority list finds no schedule to compare with."));
    else
        cli_print_money(_("Saving over the priority list"), saving, run->problem);
}

void cli_details_print(const CliDetails *details, const StkRun *run)
{
    if (!run->verdict)
        return;
    if (details->saving && stk_run_is_valid(run))
        print_saving(run);
    if (details->by_unit)
        print_by_unit(run);
    if (details->by_period)
        print_by_period(run);
    if (details->values)
        print_values(run);
    if (details->commitment)
        print_commitment(run);
    for (char **text = details->explain; text && *text; text++)
        print_explanation(run, *text);
}

void cli_details_clear(CliDetails *details)
{
    g_strfreev(details->explain);
}
