/* A run as tables. Headings are keys and are not translated, so that programs can rely on them. */
#include "io/results/results.h"

#include "io/fail.h"
#include "io/results/figures.h"
#include "io/results/grid-tables.h"
#include "io/results/overview-tables.h"
#include "io/results/result-columns.h"
#include "io/table/table-private.h"
#include "io/text/words.h"
#include "io/workbook/xlsx.h"
#include "model/shortfalls.h"

#include <math.h>

static void add_system(StkColumns *sheet)
{
    const StkProblem *problem = sheet->run->problem;
    const StkVerdict *verdict = sheet->run->verdict;
    stk_columns_add(sheet, "", "demand", problem->demand);
    stk_columns_add(sheet, "", "generation", verdict->generation);
    stk_columns_add(sheet, "", "curtailed", verdict->curtailed);
    stk_columns_add(sheet, "", "reserve", verdict->reserve);
    stk_columns_add(sheet, "", "reserve_required", problem->reserve);
    stk_columns_add(sheet, "", "price", problem->has_prices ? problem->price : NULL);
    stk_columns_add(sheet, "", "marginal_price", sheet->run->result->marginal_price);
    stk_columns_add(sheet, "", "reserve_price", sheet->run->result->reserve_price);
    for (STK_EACH_FIGURE(figure, problem)) {
        double *values = stk_columns_add(sheet, "", figure->key, NULL);
        for (int t = 0; t < sheet->n_periods; t++)
            values[t] = stk_figure_total(figure, &verdict->by_period[t], problem);
    }
}

static void add_power(StkColumns *sheet, const char *unit_prefix, int n_assets)
{
    for (int i = 0; i < n_assets; i++) {
        const StkAsset *asset = &sheet->run->problem->assets[i];
        g_autofree char *prefix = g_strconcat(stk_asset_kind_choices[asset->kind].key, ":", NULL);
        stk_columns_add(sheet, asset->kind == STK_ASSET_UNIT ? unit_prefix : prefix, asset->name,
                        stk_schedule_power(sheet->run->result->schedule, asset));
    }
}

static void add_spinning_reserve(StkColumns *sheet)
{
    const StkProblem *problem = sheet->run->problem;
    for (int i = 0; i < problem->n_assets; i++)
        if (i < problem->n_units || problem->assets[i].holds_reserve)
            stk_columns_add(sheet, "", problem->assets[i].name,
                            sheet->run->verdict->unit_reserve + (gsize)i * sheet->n_periods);
}

static void add_commitment(StkColumns *sheet, const char *prefix)
{
    for (int u = 0; u < sheet->run->problem->n_units; u++) {
        double *values = stk_columns_add(sheet, prefix, sheet->run->problem->units[u].name, NULL);
        for (int t = 0; t < sheet->n_periods; t++)
            values[t] = sheet->run->result->schedule->on[u * sheet->n_periods + t] != 0;
    }
}

static void add_network(StkColumns *sheet)
{
    stk_columns_add_output(sheet, STK_OUTPUT_FLOW);
    stk_columns_add_output(sheet, STK_OUTPUT_BUS_PRICE);
}

/* The other outputs in that member of the result file; with NULL, in all the members. */
static void add_outputs(StkColumns *sheet, const char *member)
{
    for (int output = STK_OUTPUT_RENEWABLE + 1; output < STK_N_OUTPUTS; output++) {
        StkRowKind rows = stk_outputs[output].rows;
        if (rows != STK_ROWS_SYSTEM && rows != STK_ROWS_LINES && rows != STK_ROWS_BUSES &&
            (!member || g_str_equal(stk_outputs[output].member, member)))
            stk_columns_add_output(sheet, output);
    }
}

static void add_text_row(StkTable *table, const char *key, const char *text)
{
    stk_table_add_row(table, 0);
    stk_table_add_text(table, key);
    stk_table_add_text(table, text);
}

static void add_number_row(StkTable *table, const char *key, double value)
{
    stk_table_add_row(table, 0);
    stk_table_add_text(table, key);
    stk_table_add_number(table, value);
}

static StkTable *summary_table(const StkRun *run)
{
    const StkResult *result = run->result;
    const StkCase *input = run->problem->input;
    StkTable *table = stk_table_with_headings("summary", "key value");
    add_text_row(table, "title", input->settings->title);
    add_text_row(table, "profile", input->profile->settings->name);
    add_text_row(table, "status", stk_outcome_choices[result->outcome].key);
    if (run->verdict && !stk_run_is_valid(run))
        add_text_row(table, STK_CLOSEST_PLAN,
                     _("This is the closest plan. It breaks the rules on the sheet “problems”."));
    if (stk_run_is_valid(run)) {
        g_autoptr(GPtrArray) missed =
            stk_list_shortfalls(run->problem, result->schedule, run->verdict);
        for (guint i = 0; i < missed->len; i++)
            add_text_row(table, "shortfall", ((StkShortfall *)missed->pdata[i])->message);
    }
    add_text_row(table, "objective", stk_objective_choices[input->settings->objective].key);
    add_text_row(table, "method", *run->options->method ? run->options->method : "auto");
    add_number_row(table, "value", result->value);
    add_number_row(table, "bound", result->bound);
    add_number_row(table, "gap", stk_relative_gap(result->value, result->bound));
    add_text_row(table, "currency", input->settings->currency);
    for (STK_EACH_FIGURE(figure, run->problem))
        if (run->verdict)
            add_number_row(table, figure->key,
                           stk_figure_total(figure, &run->verdict->total, run->problem));
    if (run->verdict && stk_run_looks_ahead(run)) {
        g_autofree char *horizons = stk_run_describe_look_ahead(run);
        add_number_row(table, "week_periods", stk_run_week_periods(run));
        add_number_row(table, "week_value", stk_run_week_value(run));
        add_text_row(table, "look_ahead", horizons);
    }
    add_number_row(table, "step_minutes", input->profile->settings->step_minutes);
    add_text_row(table, "time_zone", input->profile->settings->time_zone);
    add_number_row(table, "seconds", result->seconds);
    add_number_row(table, "seed", run->options->seed);
    add_text_row(table, "version", run->version);
    return table;
}

static StkTable *units_table(const StkRun *run)
{
    const StkProblem *problem = run->problem;
    StkTable *table = stk_table_with_headings("units", "name kind");
    for (STK_EACH_FIGURE(figure, problem))
        stk_table_add_text(table, figure->key);
    if (!stk_run_is_valid(run))
        stk_table_add_text(table, "status");
    for (int i = 0; i < problem->n_assets; i++) {
        const StkTotals *totals = &run->verdict->by_asset[i];
        add_text_row(table, problem->assets[i].name,
                     stk_asset_kind_choices[problem->assets[i].kind].key);
        for (STK_EACH_FIGURE(figure, problem))
            stk_table_add_number(table, stk_figure_total(figure, totals, problem));
        stk_table_add_text(table, stk_run_is_valid(run) ? "" : STK_CLOSEST_PLAN);
    }
    return table;
}

static StkTable *problems_table(const StkRun *run)
{
    const GPtrArray *problems = run->result->problems;
    StkTable *table = stk_table_with_headings("problems", "period rule mw units message");
    for (guint i = 0; i < problems->len; i++) {
        const StkFault *fault = problems->pdata[i];
        g_autoptr(GString) units = g_string_new(NULL);
        for (guint k = 0; k < fault->units->len && units->len < 10000; k++)
            g_string_append_printf(units, "%s%s", k > 0 ? ", " : "",
                                   run->problem->units[g_array_index(fault->units, int, k)].name);
        for (guint k = 0; k < fault->others->len && units->len < 10000; k++)
            g_string_append_printf(units, "%s%s", units->len > 0 ? ", " : "",
                                   (char *)fault->others->pdata[k]);
        stk_table_add_row(table, 0);
        stk_table_add_number(table, fault->period >= 0 ? fault->period + 1.0 : NAN);
        stk_table_add_text(table, stk_rule_choices[fault->rule].key);
        stk_table_add_number(table, fault->mw);
        stk_table_add_text(table, units->str);
        stk_table_add_text(table, fault->message);
    }
    return table;
}

static double sum_of(const double *values, int first, int end)
{
    double sum = 0;
    for (int t = first; t < end; t++)
        sum += values[t];
    return sum;
}

/* The gas nomination. */
static StkTable *fuel_by_day_table(const StkRun *run)
{
    const StkProblem *problem = run->problem;
    g_autoptr(GArray) days = stk_profile_day_starts(problem->input->profile);
    const int *start = (const int *)days->data;
    StkTable *table = stk_table_with_headings("fuel_by_day", "day from to");
    for (int f = 0; f < problem->n_fuels; f++)
        stk_table_add_text(table, problem->fuels[f]);
    for (guint day = 0; day + 1 < days->len; day++) {
        g_autoptr(GDateTime) time = stk_profile_period_start(problem->input->profile, start[day]);
        g_autofree char *date =
            time ? g_date_time_format(time, "%F") : g_strdup_printf("%u", day + 1);
        add_number_row(table, date, start[day] + 1);
        stk_table_add_number(table, start[day + 1]);
        for (int f = 0; f < problem->n_fuels; f++)
            stk_table_add_number(
                table, sum_of(stk_run_output(run, STK_OUTPUT_FUEL, f), start[day], start[day + 1]));
    }
    return table;
}

static StkTable *limit_windows_table(const StkRun *run)
{
    StkTable *table = stk_table_with_headings("limit_windows",
                                              "name quantity from to use min max marginal_value");
    for (int i = 0; i < run->problem->n_limits; i++) {
        const StkGroupLimit *limit = &run->problem->limits[i];
        const double *price = stk_run_output(run, STK_OUTPUT_LIMIT_PRICE, i);
        for (int w = 0; !stk_limit_is_momentary(limit->quantity) && w < limit->n_windows; w++) {
            const StkLimitWindow *window = &limit->windows[w];
            add_text_row(table, limit->name, stk_limit_quantity_choices[limit->quantity].key);
            stk_table_add_number(table, window->first + 1);
            stk_table_add_number(table, window->end);
            stk_table_add_number(table, sum_of(stk_run_output(run, STK_OUTPUT_LIMIT_USE, i),
                                               window->first, window->end));
            stk_table_add_number(table, isinf(window->min) ? NAN : window->min);
            stk_table_add_number(table, isinf(window->max) ? NAN : window->max);
            stk_table_add_number(table, price ? price[window->first] : NAN);
        }
    }
    return table;
}

static StkTable *flat_table(const StkRun *run)
{
    g_auto(StkColumns) sheet = stk_columns_new(run);
    add_system(&sheet);
    add_power(&sheet, "power:", run->problem->first_asset[STK_ASSET_STORE]);
    add_commitment(&sheet, "on:");
    add_network(&sheet);
    add_outputs(&sheet, NULL);
    stk_columns_add_areas(&sheet);
    return stk_columns_take_table(&sheet, "periods");
}

/* One row for each period, with the system's figures and each unit's output. */
static gboolean write_csv(const StkRun *run, const char *path, GError **error)
{
    g_autoptr(StkTable) table = run->verdict ? flat_table(run) : problems_table(run);
    return stk_write_result_csv(table, path, error);
}

static void add_grid_tables(GPtrArray *tables, StkColumns *sheet)
{
    add_network(sheet);
    g_ptr_array_add(tables, stk_columns_take_table(sheet, "network"));
    g_ptr_array_add(tables, stk_binding_result_table(sheet->run));
    stk_columns_add_areas(sheet);
    if (sheet->columns->len == 0)
        return;
    g_ptr_array_add(tables, stk_area_result_table(sheet->run));
    g_ptr_array_add(tables, stk_columns_take_table(sheet, "area_periods"));
}

static void add_schedule_tables(GPtrArray *tables, const StkRun *run)
{
    g_auto(StkColumns) sheet = stk_columns_new(run);
    add_system(&sheet);
    g_ptr_array_add(tables, stk_columns_take_table(&sheet, "periods"));
    g_ptr_array_add(tables, units_table(run));
    add_power(&sheet, "", run->problem->n_assets);
    g_ptr_array_add(tables, stk_columns_take_table(&sheet, "power"));
    add_commitment(&sheet, "");
    g_ptr_array_add(tables, stk_columns_take_table(&sheet, "on"));
    add_spinning_reserve(&sheet);
    g_ptr_array_add(tables, stk_columns_take_table(&sheet, "reserve"));
    if (run->problem->has_grid)
        add_grid_tables(tables, &sheet);
    for (int output = 0; output < STK_N_OUTPUTS; output++) {
        if (stk_output_begins_member(output))
            add_outputs(&sheet, stk_outputs[output].member);
        if (sheet.columns->len > 0)
            g_ptr_array_add(tables, stk_columns_take_table(&sheet, stk_outputs[output].member));
    }
    if (run->problem->n_fuels > 0)
        g_ptr_array_add(tables, fuel_by_day_table(run));

    g_autoptr(StkTable) windows = limit_windows_table(run);
    if (stk_table_n_rows(windows) > 1)
        g_ptr_array_add(tables, g_steal_pointer(&windows));
}

GPtrArray *stk_run_list_sheets(const StkRun *run)
{
    GPtrArray *tables = stk_tables_new();
    g_ptr_array_add(tables, summary_table(run));
    if (run->result->problems->len > 0)
        g_ptr_array_add(tables, problems_table(run));
    stk_run_add_overview_tables(run, tables);
    if (run->verdict)
        add_schedule_tables(tables, run);
    return tables;
}

static gboolean write_xlsx(const StkRun *run, const char *path, GError **error)
{
    g_autoptr(GPtrArray) tables = stk_run_list_sheets(run);
    return stk_xlsx_write(tables, FALSE, path, error);
}

gboolean stk_run_export(const StkRun *run, const char *path, GError **error)
{
    const char *dot = strrchr(path, '.');
    if (dot && stk_word_in(dot, ".json"))
        return stk_run_write_json(run, path, error);
    if (dot && stk_word_in(dot, ".csv"))
        return write_csv(run, path, error);
    if (dot && stk_word_in(dot, ".xlsx"))
        return write_xlsx(run, path, error);
    g_autofree char *name = g_filename_display_name(path);
    return STK_BAD_INPUT(error, _("%s: Results can be written as .json, .csv or .xlsx."), name);
}
