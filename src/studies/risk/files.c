/* A risk study as JSON and as sheets. */
#include "io/results/result-columns.h"
#include "io/text/json-writer.h"
#include "studies/risk/figures.h"

/* Those before STK_RISK_LOSS. */
static const char *const figure_keys[] = {
    [STK_RISK_LOST_HOURS] = "lost_load_hours",
    [STK_RISK_UNSERVED] = "unserved_energy",
    [STK_RISK_COST] = "cost",
    [STK_RISK_OPERATING_COST] = "operating_cost",
    [STK_RISK_PROFIT] = "profit",
    [STK_RISK_SURPLUS] = "surplus_energy",
    [STK_RISK_STARTS] = "quick_starts",
};
static const char *const cause_keys[STK_N_OTHER_CAUSES] = {"demand", "renewables", "schedule"};

#define N_FIGURES ((int)G_N_ELEMENTS(figure_keys))

static gboolean has_figure(const StkRisk *risk, int figure)
{
    return figure != STK_RISK_PROFIT || risk->problem->for_profit;
}

static const char *cause_kind(const StkRisk *risk, int cause)
{
    return cause < risk->problem->n_units ? "outage" : cause_keys[cause - risk->problem->n_units];
}

static const char *cause_unit(const StkRisk *risk, int cause)
{
    return cause < risk->problem->n_units ? risk->problem->units[cause].name : "";
}

static const char *cause_measure(const StkRisk *risk)
{
    return risk->problem->must_serve ? "unserved_energy" : "margin_lost";
}

static const char *status_of(const StkRiskSchedule *schedule)
{
    return stk_outcome_choices[schedule->run ? schedule->run->result->outcome
                                             : STK_OUTCOME_NO_SOLUTION]
        .key;
}

static double planned_value(const StkRiskSchedule *schedule)
{
    return schedule->run ? stk_run_week_value(schedule->run) : NAN;
}

static double gap_of(const StkRiskSchedule *schedule)
{
    const StkResult *result = schedule->run ? schedule->run->result : NULL;

    return result ? stk_relative_gap(result->value, result->bound) : NAN;
}

/* Leaves the object open. */
static void begin_estimate(StkJsonWriter *json, const char *key, StkEstimate estimate)
{
    stk_json_begin(json, key, '{');
    stk_json_add_number(json, "mean", estimate.mean);
    stk_json_add_number(json, "standard_error", estimate.standard_error);
    stk_json_add_number(json, "low", estimate.low);
    stk_json_add_number(json, "high", estimate.high);
}

static void write_estimate(StkJsonWriter *json, const char *key, StkEstimate estimate)
{
    begin_estimate(json, key, estimate);
    stk_json_end(json, '}');
}

static void write_statistic(StkJsonWriter *json, const char *key, StkStatistic statistic)
{
    g_autofree char *error_key = g_strconcat(key, "_error", NULL);

    stk_json_add_number(json, key, statistic.value);
    stk_json_add_number(json, error_key, statistic.standard_error);
}

static void write_numbers(StkJsonWriter *json, const char *key, const GArray *numbers)
{
    g_autofree double *values = g_new(double, numbers->len + 1);

    for (guint k = 0; k < numbers->len; k++)
        values[k] = g_array_index(numbers, int, k);
    stk_json_add_numbers(json, key, values, (int)numbers->len);
}

static void write_schedule(StkJsonWriter *json, const StkRisk *risk, int index)
{
    const StkRiskSchedule *schedule = &risk->schedules[index];

    stk_json_add_number(json, "draws", schedule->n_counted);
    for (int figure = 0; figure < N_FIGURES; figure++) {
        const StkSpread *spread = &schedule->spreads[figure];
        if (!has_figure(risk, figure))
            continue;
        begin_estimate(json, figure_keys[figure], spread->estimate);
        for (int k = 0; k < STK_N_PERCENTILES; k++) {
            g_autofree char *key = g_strdup_printf("p%d", stk_percentiles[k]);
            write_statistic(json, key, spread->percentiles[k]);
        }
        write_statistic(json, "standard_deviation", spread->deviation);
        stk_json_add_number(json, "min", spread->least);
        stk_json_add_number(json, "max", spread->most);
        stk_json_end(json, '}');
    }
    write_estimate(json, "chance_of_lost_load", schedule->chance);
    stk_json_add_number(json, "draws_with_lost_load", schedule->n_losing);
    write_numbers(json, "failed_draws", schedule->failed);
    write_numbers(json, "eased_draws", schedule->eased);
    write_numbers(json, "kept_draws", schedule->kept);
    stk_json_begin(json, "planned", '{');
    stk_json_add_string(json, "status", status_of(schedule));
    stk_json_add_number(json, "value", planned_value(schedule));
    stk_json_add_number(json, "gap", gap_of(schedule));
    stk_json_add_number(json, "mean_reserve", stk_risk_mean_reserve(risk, index));
    stk_json_end(json, '}');
}

static const struct {
    const char *key;
    gboolean is_chance;
    size_t offset;
} period_columns[] = {
    {"loss_of_load_probability", TRUE, offsetof(StkEstimate, mean)},
    {"standard_error", TRUE, offsetof(StkEstimate, standard_error)},
    {"low", TRUE, offsetof(StkEstimate, low)},
    {"high", TRUE, offsetof(StkEstimate, high)},
    {"unserved_power", FALSE, offsetof(StkEstimate, mean)},
    {"unserved_power_error", FALSE, offsetof(StkEstimate, standard_error)},
};

static double period_value(const StkRisk *risk, gsize column, int t)
{
    const StkRiskSchedule *tested = &risk->schedules[0];
    const StkEstimate *estimates =
        period_columns[column].is_chance ? tested->period_chance : tested->period_unserved;

    return G_STRUCT_MEMBER(double, &estimates[t], period_columns[column].offset);
}

static void write_details(StkJsonWriter *json, const StkRisk *risk)
{
    const StkRiskSchedule *tested = &risk->schedules[0];
    g_autofree double *values = g_new(double, risk->n_periods);
    g_autoptr(GArray) order = stk_risk_rank(tested->by_cause, risk->n_causes);

    stk_json_begin(json, "by_period", '{');
    for (gsize column = 0; column < G_N_ELEMENTS(period_columns); column++) {
        for (int t = 0; t < risk->n_periods; t++)
            values[t] = period_value(risk, column, t);
        stk_json_add_numbers(json, period_columns[column].key, values, risk->n_periods);
    }
    stk_json_end(json, '}');
    stk_json_begin(json, "causes", '[');
    for (guint k = 0; k < order->len; k++) {
        int cause = g_array_index(order, int, k);
        stk_json_begin(json, NULL, '{');
        stk_json_add_string(json, "cause", cause_kind(risk, cause));
        if (*cause_unit(risk, cause))
            stk_json_add_string(json, "unit", cause_unit(risk, cause));
        write_estimate(json, cause_measure(risk), tested->by_cause[cause]);
        stk_json_end(json, '}');
    }
    stk_json_end(json, ']');
    if (!risk->problem->has_grid)
        return;
    stk_json_begin(json, "by_bus", '{');
    for (int bus = 0; bus < risk->problem->n_buses; bus++)
        if (tested->by_bus[bus].mean > 0)
            write_estimate(json, risk->problem->buses[bus].name, tested->by_bus[bus]);
    stk_json_end(json, '}');
}

static const struct {
    const char *key;
    StkRiskFigure figure;
} change_columns[] = {
    {"extra_unserved_energy", STK_RISK_UNSERVED},
    {"extra_operating_cost", STK_RISK_OPERATING_LOSS},
    {"extra_cost", STK_RISK_LOSS},
};

static void write_levels(StkJsonWriter *json, const StkRisk *risk)
{
    stk_json_begin(json, "reserve_levels", '[');
    for (int k = 1; k < risk->n_schedules; k++) {
        const StkRiskSchedule *schedule = &risk->schedules[k];
        stk_json_begin(json, NULL, '{');
        stk_json_add_number(json, "reserve_percent", schedule->level->percent);
        stk_json_add_number(json, "reserve_mw", schedule->level->mw);
        write_schedule(json, risk, k);
        for (gsize column = 0; column < G_N_ELEMENTS(change_columns); column++)
            write_estimate(json, change_columns[column].key,
                           schedule->changes[change_columns[column].figure]);
        stk_json_end(json, '}');
    }
    stk_json_end(json, ']');
}

char *stk_risk_to_json(const StkAnswer *answer)
{
    const StkRisk *risk = answer->figures;
    const StkRiskParameters *parameters = answer->plan->parameters;
    StkJsonWriter json = stk_json_writer();

    write_schedule(&json, risk, 0);
    stk_json_add_number(&json, "draws_asked", parameters->draws);
    stk_json_add_number(&json, "seed", answer->study->options->seed);
    stk_json_add_string(&json, "commitment", parameters->recommit ? "afresh" : "kept");
    stk_json_add_number(&json, "unserved_price",
                        risk->problem->must_serve ? risk->plan->unserved_price : NAN);
    write_details(&json, risk);
    if (risk->n_schedules > 1)
        write_levels(&json, risk);
    return stk_json_finish(&json);
}

static StkTable *begin_sheet(GPtrArray *sheets, const char *name, const char *headings)
{
    StkTable *sheet = stk_table_with_headings(name, headings);

    g_ptr_array_add(sheets, sheet);
    return sheet;
}

static void add_estimate(StkTable *sheet, StkEstimate estimate)
{
    stk_table_add_number(sheet, estimate.mean);
    stk_table_add_number(sheet, estimate.standard_error);
}

static void add_figures(GPtrArray *sheets, const StkRisk *risk)
{
    StkTable *sheet = begin_sheet(sheets, "risk",
                                  "figure mean standard_error low high standard_deviation "
                                  "standard_deviation_error p5 p5_error p50 p50_error p95 "
                                  "p95_error min max");
    StkEstimate chance = risk->schedules[0].chance;

    for (int figure = 0; figure < N_FIGURES; figure++) {
        const StkSpread *spread = &risk->schedules[0].spreads[figure];
        if (!has_figure(risk, figure))
            continue;
        stk_table_add_row(sheet, 0);
        stk_table_add_text(sheet, figure_keys[figure]);
        add_estimate(sheet, spread->estimate);
        stk_table_add_number(sheet, spread->estimate.low);
        stk_table_add_number(sheet, spread->estimate.high);
        for (int k = -1; k < STK_N_PERCENTILES; k++) {
            StkStatistic statistic = k < 0 ? spread->deviation : spread->percentiles[k];
            stk_table_add_number(sheet, statistic.value);
            stk_table_add_number(sheet, statistic.standard_error);
        }
        stk_table_add_number(sheet, spread->least);
        stk_table_add_number(sheet, spread->most);
    }
    stk_table_add_row(sheet, 0);
    stk_table_add_text(sheet, "chance_of_lost_load");
    add_estimate(sheet, chance);
    stk_table_add_number(sheet, chance.low);
    stk_table_add_number(sheet, chance.high);
}

static void add_periods(GPtrArray *sheets, const StkRisk *risk)
{
    const StkProfile *profile = risk->problem->input->profile;
    gboolean is_dated = *profile->settings->start != '\0';
    StkTable *sheet =
        begin_sheet(sheets, "risk_by_period", is_dated ? "period time utc_offset" : "period");

    for (gsize column = 0; column < G_N_ELEMENTS(period_columns); column++)
        stk_table_add_text(sheet, period_columns[column].key);
    for (int t = 0; t < risk->n_periods; t++) {
        g_autoptr(GDateTime) time = stk_profile_period_start(profile, t);
        stk_table_add_row(sheet, 0);
        stk_table_add_number(sheet, t + 1);
        if (time)
            stk_table_add_time(sheet, time);
        for (gsize column = 0; column < G_N_ELEMENTS(period_columns); column++)
            stk_table_add_number(sheet, period_value(risk, column, t));
    }
}

static void add_shares(GPtrArray *sheets, const StkRisk *risk)
{
    const StkRiskSchedule *tested = &risk->schedules[0];
    g_autoptr(GArray) order = stk_risk_rank(tested->by_cause, risk->n_causes);
    g_autofree char *keys = g_strdup_printf("cause unit %s standard_error", cause_measure(risk));
    StkTable *sheet = begin_sheet(sheets, "risk_causes", keys);

    for (guint k = 0; k < order->len; k++) {
        int cause = g_array_index(order, int, k);
        stk_table_add_row(sheet, 0);
        stk_table_add_text(sheet, cause_kind(risk, cause));
        stk_table_add_text(sheet, cause_unit(risk, cause));
        add_estimate(sheet, tested->by_cause[cause]);
    }
    if (!risk->problem->has_grid)
        return;
    sheet = begin_sheet(sheets, "risk_by_bus", "bus unserved_energy standard_error");
    for (int bus = 0; bus < risk->problem->n_buses; bus++) {
        stk_table_add_row(sheet, 0);
        stk_table_add_text(sheet, risk->problem->buses[bus].name);
        add_estimate(sheet, tested->by_bus[bus]);
    }
}

static void add_levels(GPtrArray *sheets, const StkRisk *risk)
{
    StkTable *sheet =
        begin_sheet(sheets, "risk_reserve",
                    "level mean_reserve status planned_value gap draws chance_of_lost_load error "
                    "lost_load_hours error unserved_energy error cost error operating_cost error");

    for (gsize column = 0; column < G_N_ELEMENTS(change_columns); column++) {
        stk_table_add_text(sheet, change_columns[column].key);
        stk_table_add_text(sheet, "error");
    }
    for (int k = 0; k < risk->n_schedules; k++) {
        const StkRiskSchedule *schedule = &risk->schedules[k];
        stk_table_add_row(sheet, 0);
        stk_table_add_text(sheet, schedule->label);
        stk_table_add_number(sheet, stk_risk_mean_reserve(risk, k));
        stk_table_add_text(sheet, status_of(schedule));
        stk_table_add_number(sheet, planned_value(schedule));
        stk_table_add_number(sheet, gap_of(schedule));
        stk_table_add_number(sheet, schedule->n_counted);
        add_estimate(sheet, schedule->chance);
        for (int figure = 0; figure <= STK_RISK_OPERATING_COST; figure++)
            add_estimate(sheet, schedule->spreads[figure].estimate);
        for (gsize column = 0; column < G_N_ELEMENTS(change_columns); column++)
            add_estimate(sheet, schedule->changes[change_columns[column].figure]);
    }
}

static void add_draws(GPtrArray *sheets, const StkRisk *risk)
{
    StkTable *sheet = begin_sheet(sheets, "risk_draws", "draw");

    for (int figure = 0; figure < N_FIGURES; figure++)
        if (has_figure(risk, figure))
            stk_table_add_text(sheet, figure_keys[figure]);
    for (int row = 0; row < risk->n_done; row++) {
        stk_table_add_row(sheet, 0);
        stk_table_add_number(sheet, risk->numbers[row]);
        for (int figure = 0; figure < N_FIGURES; figure++)
            if (has_figure(risk, figure))
                stk_table_add_number(sheet, risk->schedules[0].values[figure][row]);
    }
}

void stk_risk_add_sheets(const StkAnswer *answer, GPtrArray *sheets)
{
    const StkRisk *risk = answer->figures;

    add_figures(sheets, risk);
    add_periods(sheets, risk);
    add_shares(sheets, risk);
    if (risk->n_schedules > 1)
        add_levels(sheets, risk);
    add_draws(sheets, risk);
}
