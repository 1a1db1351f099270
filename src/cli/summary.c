#include "cli/summary.h"

#include "cli/cli.h"
#include "cli/grid.h"
#include "model/run-text.h"
#include "model/shortfalls.h"
#include "model/text.h"

#include <math.h>

#define MOST_FAULTS 50

typedef enum {
    RUNNING_COST, /* from here to the stored value in the order of `stk_cost_parts` */
    START_COST,
    STOP_COST,
    CO2_COST,
    TRADE_COST,
    UNSERVED_COST,
    SHORTFALL_COST,
    PENALTY_COST,
    OVERLOAD_COST,
    STORED_VALUE,
    COST,
    ENERGY_INCOME,
    RESERVE_INCOME,
    INCOME,
    PROFIT,
    ENERGY,
    UNSERVED,
    CURTAILED,
    FUEL,
    CO2,
    STARTS,
    LOWEST_MARGIN,
    N_FIGURES,
} Figure;

G_STATIC_ASSERT(COST == STK_N_COST_PARTS);

static const struct {
    const char *label;
    int decimals;
    gboolean hidden_at_zero;
} figures[N_FIGURES] = {
    [RUNNING_COST] = {N_("Running cost"), 2},
    [START_COST] = {N_("Start cost"), 2},
    [STOP_COST] = {N_("Stop cost"), 2, TRUE},
    [CO2_COST] = {N_("CO₂ cost"), 2, TRUE},
    [TRADE_COST] = {N_("Imports less exports"), 2, TRUE},
    [UNSERVED_COST] = {N_("Cost of unserved energy"), 2, TRUE},
    [SHORTFALL_COST] = {N_("Cost of missed reserve"), 2, TRUE},
    [PENALTY_COST] = {N_("Penalties of limits"), 2, TRUE},
    [OVERLOAD_COST] = {N_("Cost of overloads"), 2, TRUE},
    [STORED_VALUE] = {N_("Stored energy used less gained"), 2, TRUE},
    [COST] = {N_("Total cost"), 2},
    [ENERGY_INCOME] = {N_("Energy income"), 2},
    [RESERVE_INCOME] = {N_("Reserve income"), 2},
    [INCOME] = {N_("Total income"), 2},
    [PROFIT] = {N_("Profit"), 2},
    [ENERGY] = {N_("Energy (MWh)"), 1},
    [UNSERVED] = {N_("Unserved (MWh)"), 1, TRUE},
    [CURTAILED] = {N_("Curtailed (MWh)"), 1, TRUE},
    [FUEL] = {N_("Fuel burnt (GJ)"), 1, TRUE},
    [CO2] = {N_("CO₂ (t)"), 1, TRUE},
    [STARTS] = {N_("Starts"), 0},
    [LOWEST_MARGIN] = {N_("Lowest reserve margin (MW)"), 1},
};

static double to_cents(double amount)
{
    return round(100 * amount) / 100;
}

/* So that the printed parts add up to the cent, the running cost and the energy income are what
 * the other rounded parts leave of their totals. NAN marks a figure that does not apply. */
static void compute_figures(const CliPriced *priced, double values[N_FIGURES])
{
    const StkProblem *problem = priced->problem;
    const StkTotals *total = &priced->verdict->total;

    values[COST] = to_cents(total->cost);
    values[RUNNING_COST] = values[COST];
    for (int part = START_COST; part < COST; part++) {
        values[part] = to_cents(stk_totals_part(total, &stk_cost_parts[part]));
        values[RUNNING_COST] -= values[part];
    }
    values[PROFIT] = problem->has_prices ? to_cents(total->income - total->cost) : NAN;
    values[INCOME] = values[PROFIT] + values[COST];
    values[RESERVE_INCOME] =
        problem->sells_reserve || (problem->for_profit && problem->n_products > 0)
            ? to_cents(total->reserve_income)
            : NAN;
    values[ENERGY_INCOME] = values[INCOME] - to_cents(total->reserve_income);
    values[ENERGY] = total->energy;
    values[CURTAILED] = 0;
    for (int t = 0; t < priced->verdict->n_counted; t++)
        values[CURTAILED] += priced->verdict->curtailed[t] * problem->step;
    values[UNSERVED] = total->unserved;
    values[FUEL] = total->fuel;
    values[CO2] = total->co2;
    values[STARTS] = total->starts;
    values[LOWEST_MARGIN] = problem->must_serve ? priced->verdict->lowest_margin : NAN;
}

static gboolean is_shown(Figure figure, double values[2][N_FIGURES], int count)
{
    /* Without reserve sales the energy income is the total, which need not stand twice. */
    Figure deciding = figure == ENERGY_INCOME ? RESERVE_INCOME : figure;

    for (int i = 0; i < count; i++)
        if (fabs(values[i][deciding]) >= (figures[figure].hidden_at_zero ? 0.005 : 0))
            return TRUE;
    return FALSE;
}

static void add_figure(CliGrid *grid, Figure figure, double values[2][N_FIGURES], int count,
                       const StkSettings *settings)
{
    const char *currency = settings->currency;
    const char *label = stk_settings_measure(settings, _(figures[figure].label));
    g_autofree char *with_currency = g_strdup_printf("%s (%s)", label, currency);

    if (figure == ENERGY)
        cli_grid_row(grid, "");
    cli_grid_row(grid, figure <= PROFIT && *currency ? with_currency : label);
    for (int i = 0; i < count; i++)
        cli_grid_add_number(grid, values[i][figure], figures[figure].decimals);
    if (count == 2)
        cli_grid_add_number(grid, values[1][figure] - values[0][figure], figures[figure].decimals);
}

void cli_print_figures(const CliPriced *schedules, int count)
{
    g_autoptr(CliGrid) grid = cli_grid_new("lr");
    double values[2][N_FIGURES] = {{0}};

    for (int i = 0; i < count; i++)
        compute_figures(&schedules[i], values[i]);
    if (count == 2) {
        cli_grid_row(grid, "");
        cli_grid_add(grid, schedules[0].heading);
        cli_grid_add(grid, schedules[1].heading);
        cli_grid_add(grid, _("Difference"));
    }
    for (Figure figure = 0; figure < N_FIGURES; figure++)
        if (is_shown(figure, values, count))
            add_figure(grid, figure, values, count, schedules->problem->input->settings);
    g_print("\n");
    cli_grid_print(grid);
}

void cli_print_case(const StkProblem *problem)
{
    const StkProfile *profile = problem->input->profile;
    const char *title = problem->input->settings->title, *name = profile->settings->name;
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, 0);

    if (*title || *name)
        g_print("%s%s%s\n", title, *title && *name ? ": " : "", name);
    g_print(ngettext("%d unit", "%d units", problem->n_units), problem->n_units);
    if (problem->n_stores > 0)
        g_print(ngettext(", %d store", ", %d stores", problem->n_stores), problem->n_stores);
    if (problem->n_stations > 0)
        g_print(ngettext(", %d hydro station", ", %d hydro stations", problem->n_stations),
                problem->n_stations);
    if (problem->n_trades > 0)
        g_print(ngettext(", %d trade", ", %d trades", problem->n_trades), problem->n_trades);
    g_print(", ");
    g_print(ngettext("%d period of %d min", "%d periods of %d min", problem->n_periods),
            problem->n_periods, (int)profile->settings->step_minutes);
    if (start) {
        g_autofree char *when = g_date_time_format(start, "%F %R %Z");
        g_print(", ");
        g_print(_("from %s"), when);
    }
    g_print("\n");
}

void cli_print_faults(const GPtrArray *faults)
{
    for (guint i = 0; i < MIN(faults->len, MOST_FAULTS); i++)
        g_print("  %s\n", ((const StkFault *)faults->pdata[i])->message);
    if (faults->len > MOST_FAULTS)
        g_print(ngettext("  and %u more\n", "  and %u more\n", faults->len - MOST_FAULTS),
                faults->len - MOST_FAULTS);
}

void cli_print_shortfalls(const StkProblem *problem, const StkSchedule *schedule,
                          const StkVerdict *verdict)
{
    g_autoptr(GPtrArray) list = stk_list_shortfalls(problem, schedule, verdict);

    for (guint i = 0; i < list->len; i++)
        g_print(_("SHORT: %s\n"), ((const StkShortfall *)list->pdata[i])->message);
}

static void print_proof(const StkRun *run)
{
    const StkResult *result = run->result;
    const char *currency = run->problem->input->settings->currency;
    g_autofree char *gap = stk_format_percent(stk_relative_gap(result->value, result->bound));
    g_autofree char *bound = stk_format_money(result->bound, 2, currency);

    if (isnan(result->bound))
        g_print("%s\n",
                _("The schedule keeps every rule. No bound is proved; --bound asks for one."));
    else if (run->problem->for_profit)
        g_print(_("The schedule keeps every rule. Proved gap %s: none earns more than %s.\n"), gap,
                bound);
    else
        g_print(_("The schedule keeps every rule. Proved gap %s: none costs less than %s.\n"), gap,
                bound);
}

void cli_print_outcome(const StkRun *run)
{
    const StkResult *result = run->result;
    const char *method = *run->options->method ? run->options->method : "auto";
    g_autofree char *time = stk_format_seconds(result->seconds);
    g_autofree char *status = stk_run_describe_status(run);

    if (stk_run_is_valid(run))
        cli_print_shortfalls(run->problem, result->schedule, run->verdict);
    /* Translators: such as "Least cost by auto in 0.21 s: Within 0.1%". */
    g_print(_("%s by %s in %s: %s"),
            _(stk_objective_choices[run->problem->input->settings->objective].label), method, time,
            status);
    if (result->stop_reason != STK_STOP_FINISHED)
        g_print(" (%s)", _(stk_stop_reason_choices[result->stop_reason].label));
    g_print("\n");

    if (result->work.best_iteration > 0)
        g_print(_("Iterations: %.0f, with the best schedule at %.0f. Evaluations: %.0f.\n"),
                result->work.iterations, result->work.best_iteration, result->work.evaluations);
    else if (result->work.iterations > 0 && stk_run_is_valid(run))
        g_print("%s\n", _("The method found no valid schedule, so this one comes from a repair."));

    if (stk_run_is_valid(run)) {
        g_autofree char *look_ahead = stk_run_describe_look_ahead(run);
        print_proof(run);
        if (look_ahead)
            g_print("%s\n", look_ahead);
    } else if (result->outcome == STK_OUTCOME_INFEASIBLE) {
        g_print("%s\n", _("No schedule can keep every rule:"));
        cli_print_faults(result->problems);
    } else {
        g_print("%s\n", _("No schedule was found, but none is proved impossible. More time or "
                          "another method may find one."));
    }
}

void cli_print_summary(const StkRun *run)
{
    cli_print_case(run->problem);
    cli_print_outcome(run);
    if (!run->verdict)
        return;
    if (!stk_run_is_valid(run))
        g_print("\n%s\n", _("What follows is the closest plan, which BREAKS those rules."));
    cli_print_figures(&(CliPriced){NULL, run->problem, run->verdict}, 1);
}

void cli_print_money(const char *label, double amount, const StkProblem *problem)
{
    g_autofree char *money = stk_format_money(amount, 2, problem->input->settings->currency);

    g_print("%s: %s\n", label, money);
}
