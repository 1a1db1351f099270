#include "sample.h"

#include <math.h>

static void add_units(StkCase *input, int n_units)
{
    static const char *const fuels[] = {"Nuclear", "Lignite", "Coal", "Gas", "Oil"};

    for (int i = 0; i < n_units; i++) {
        g_autofree char *name = g_strdup_printf("Unit %d", i + 1);
        StkUnit *unit = stk_test_add_unit(input, name,
                                          "pmin=20 pmax=200 no_load_cost=300 hot_start_cost=900 "
                                          "cold_start_cost=2000 cold_start_hours=9 co2_rate=0.5");
        unit->linear_cost = 10 + 70.0 * i / n_units;
        stk_set_text(&unit->fuel, fuels[5 * i / n_units]);
    }
}

StkCase *stk_sample_case(int n_units, int n_periods, int step_minutes)
{
    StkCase *input = stk_case_new(n_periods);
    StkProfile *profile = input->profile;
    StkRenewable *wind = stk_profile_add_renewable(profile, "Wind", "");
    double capacity = 200.0 * n_units;

    stk_test_set(input, "title='Sample week' currency=€ start=2027-01-04T00:00:00+01:00 "
                        "time_zone=Europe/Berlin reserve_percent=5");
    profile->settings->step_minutes = step_minutes;
    add_units(input, n_units);
    for (int t = 0; t < n_periods; t++) {
        double hour = t * step_minutes / 60.0;
        double load = 0.42 - 0.14 * cos(hour * G_PI / 12 - 0.6) + 0.04 * sin(hour * G_PI / 6);
        profile->series[STK_SERIES_DEMAND][t] = round(load * capacity);
        profile->series[STK_SERIES_PRICE][t] = round(110 * load);
        wind->available[t] = round(0.04 * capacity * (1 + sin(hour / 17)));
    }
    stk_profile_add_availability(profile, "Unit 2", 1 + n_periods / 3, 1 + n_periods / 2,
                                 STK_STATUS_OUTAGE);
    return input;
}

static void schedule_period(const StkProblem *problem, StkSchedule *schedule, int t, double spare)
{
    int n_periods = problem->n_periods;
    double left = problem->demand[t], wanted = problem->demand[t] * (1 + spare);

    for (int i = 0; i < problem->n_renewables; i++)
        left -= schedule->renewable[i * n_periods + t] = problem->renewables[i].high[t];
    wanted -= problem->demand[t] - left;
    for (int i = 0; i < problem->n_units && wanted > 0; i++) {
        const StkGenerator *unit = &problem->units[i];
        if (unit->forced[t] == STK_FORCED_OFF)
            continue;
        schedule->on[i * n_periods + t] = TRUE;
        left -= schedule->power[i * n_periods + t] = unit->pmin[t];
        wanted -= unit->pmax[t];
    }
    for (int i = 0; i < problem->n_units; i++) {
        double more = fmin(left, problem->units[i].pmax[t] - problem->units[i].pmin[t]);
        if (schedule->on[i * n_periods + t]) {
            schedule->power[i * n_periods + t] += more;
            left -= more;
        }
    }
}

static StkRun *finish(const StkProblem *problem, StkResult *result)
{
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(GError) error = NULL;
    StkRun *run = stk_run_new(problem, options, result, 1798800000, "1.0.0", &error);

    g_assert_no_error(error);
    return run;
}

StkRun *stk_sample_run(const StkCase *input, double spare)
{
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    StkResult *result = stk_result_new();

    result->schedule =
        stk_schedule_new(problem->n_units, problem->n_renewables, problem->n_periods);
    for (int t = 0; t < problem->n_periods; t++)
        schedule_period(problem, result->schedule, t, spare);

    g_autoptr(StkVerdict) verdict = stk_check(problem, result->schedule);
    result->outcome = verdict->faults->len > 0 ? STK_OUTCOME_INFEASIBLE : STK_OUTCOME_FEASIBLE;
    for (guint i = 0; i < verdict->faults->len; i++) {
        const StkFault *fault = verdict->faults->pdata[i];
        stk_faults_add(result->problems, fault->rule, fault->period, -1, fault->mw,
                       g_strdup(fault->message));
    }
    if (result->outcome == STK_OUTCOME_FEASIBLE) {
        result->value = verdict->value;
        result->bound =
            verdict->value + (problem->for_profit ? 0.01 : -0.01) * fabs(verdict->value);
        StkProgress steps[] = {
            {0.1, NAN, NAN}, {0.4, result->value, NAN}, {1, result->value, result->bound}};
        g_array_append_vals(result->history, steps, G_N_ELEMENTS(steps));
    }
    return finish(problem, result);
}

StkRun *stk_sample_run_without_schedule(const StkCase *input)
{
    g_autoptr(StkProblem) problem = stk_test_problem(input);

    return finish(problem, stk_result_new());
}

GPtrArray *stk_sample_charts(const StkRun *run, const StkRun *other)
{
    const StkCase *input = run->problem->input;
    const GArray *history = run->result->history;
    StkNamedRun named[] = {{NULL, run}, {"Second", other}};
    StkTrace trace = {"auto", (const StkProgress *)history->data, (int)history->len};
    StkChart *charts[] = {
        stk_gantt_chart_new(run),
        stk_dispatch_chart_new(run),
        stk_reserve_chart_new(run),
        stk_price_chart_new(run),
        stk_line_chart_new(run),
        stk_cost_breakdown_chart_new(run),
        stk_unit_money_chart_new(run, STK_MONEY_COST),
        stk_day_money_chart_new(run, STK_MONEY_COST),
        stk_unit_money_chart_new(run, STK_MONEY_PROFIT),
        stk_difference_chart_new(&named[0], &named[1]),
        stk_totals_comparison_chart_new(&named[0], &named[1]),
        stk_unit_comparison_chart_new(&named[0], &named[1], STK_MONEY_COST),
        stk_day_comparison_chart_new(&named[0], &named[1], STK_MONEY_PROFIT),
        stk_ranking_chart_new(named, 2, STK_MONEY_COST),
        stk_convergence_chart_new(&trace, 1, input->settings->objective, input->settings->currency),
        stk_cost_curve_chart_new(input->fleet, 0, input->settings->currency),
        stk_series_chart_new(input, STK_SERIES_DEMAND),
        stk_outlook_chart_new(input),
        stk_availability_chart_new(input),
    };
    GPtrArray *all = g_ptr_array_new_with_free_func((GDestroyNotify)stk_chart_free);

    for (size_t i = 0; i < G_N_ELEMENTS(charts); i++)
        g_ptr_array_add(all, charts[i]);
    if (input->profile->renewables->len > 0)
        g_ptr_array_add(all, stk_renewable_chart_new(input, 0));
    return all;
}
