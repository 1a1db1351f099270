/* Storage, rivers, limits and fuel: their charts, and their figures in tables. */
#include "report/sections.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MOST_WINDOWS 8 /* of one limit; beyond that only its tightest gets a row */

static StkPageTable *table_new(StkReportContext *context, int side, const char *title,
                               const char *const *headings, int n_texts)
{
    StkPageTable *table =
        stk_page_table_new(context->pages, stk_report_heading(context, side, title));

    for (int i = 0; headings[i]; i++)
        stk_page_table_add_column(table, headings[i],
                                  i < n_texts ? STK_GRID_TEXT : STK_GRID_FIGURES);
    return table;
}

static void add_amount(StkPageTable *table, double value)
{
    stk_page_table_take_cell(
        table, stk_format_short(isfinite(value) ? value : NAN, fabs(value) >= 100 ? 0 : 2));
}

static void add_store(StkPageTable *table, const StkRun *run, const StkAsset *asset)
{
    const StkProblem *problem = run->problem;
    gboolean is_store = asset->kind == STK_ASSET_STORE;
    StkOutput output = is_store ? STK_OUTPUT_STORAGE_LEVEL : STK_OUTPUT_HYDRO_VOLUME;
    const double *level = stk_run_output(run, output, asset->index);
    const double *power = stk_schedule_power(run->result->schedule, asset);
    double initial = is_store ? problem->stores[asset->index].initial_level
                              : problem->stations[asset->index].initial_volume;
    double given = 0, taken = 0;
    StkAxisRange range = STK_NO_RANGE;

    for (int t = 0; t < stk_run_week_periods(run); t++) {
        stk_range_include(&range, level[t]);
        given += fmax(power[t], 0) * problem->step;
        taken += fmax(-power[t], 0) * problem->step;
    }
    stk_page_table_add_row(table, asset->name, stk_resource_tint(asset));
    stk_page_table_add_cell(table, stk_outputs[output].measure);
    /* A cyclic store begins as it ends. */
    add_amount(table, isnan(initial) ? level[problem->n_periods - 1] : initial);
    add_amount(table, range.low);
    add_amount(table, range.high);
    add_amount(table, level[stk_run_week_periods(run) - 1]);
    add_amount(table, given);
    add_amount(table, is_store ? taken : NAN);
}

static void add_stores(StkReportContext *context, int side)
{
    const StkRun *run = context->runs[side].run;
    const StkProblem *problem = run->problem;
    const char *const headings[] = {_("Name"),         _("Level in"),      _("Initial"),
                                    _("Lowest"),       _("Highest"),       _("Final"),
                                    _("Output (MWh)"), _("Charged (MWh)"), NULL};

    if (problem->n_stores + problem->n_stations == 0)
        return;

    StkPageTable *table = table_new(context, side, _("Stores and hydro stations"), headings, 2);
    for (int i = problem->first_asset[STK_ASSET_STORE]; i < problem->first_asset[STK_ASSET_TRADE];
         i++)
        add_store(table, run, &problem->assets[i]);
    stk_report_add_table(context, table, 1);
}

static double use_in(const StkRun *run, int limit, const StkLimitWindow *window)
{
    double sum = 0;

    for (int t = window->first; t < window->end; t++)
        sum += stk_run_output(run, STK_OUTPUT_LIMIT_USE, limit)[t];
    return sum;
}

static void add_window(StkPageTable *table, const StkRun *run, int limit,
                       const StkLimitWindow *window, gboolean is_tightest)
{
    const StkProblem *problem = run->problem;
    const double *price = stk_run_output(run, STK_OUTPUT_LIMIT_PRICE, limit);
    g_autofree char *from = stk_profile_period_label(problem->input->profile, window->first);
    g_autofree char *length = stk_format_hours((window->end - window->first) * problem->step);

    stk_page_table_add_row(table, problem->limits[limit].name, (StkTint){0});
    stk_page_table_take_cell(
        table,
        g_strdup_printf(is_tightest ? _("Tightest: %s from %s") : _("%s from %s"), length, from));
    stk_page_table_take_cell(table, stk_output_measure(problem, STK_OUTPUT_LIMIT_USE, limit));
    add_amount(table, use_in(run, limit, window));
    add_amount(table, window->min);
    add_amount(table, window->max);
    stk_page_table_take_cell(table, stk_format_money(price ? price[window->first] : NAN, 2,
                                                     problem->input->settings->currency));
}

static const StkLimitWindow *tightest_window(const StkRun *run, int limit)
{
    const StkGroupLimit *group = &run->problem->limits[limit];
    const StkLimitWindow *tightest = group->windows;
    double least = INFINITY;

    for (const StkLimitWindow *window = group->windows; window < group->windows + group->n_windows;
         window++) {
        double use = use_in(run, limit, window), room = fmin(window->max - use, use - window->min);
        if (room < least) {
            least = room;
            tightest = window;
        }
    }
    return tightest;
}

static void add_limits(StkReportContext *context, int side)
{
    const StkRun *run = context->runs[side].run;
    const char *const headings[] = {_("Limit"),
                                    _("Window"),
                                    _("Counted in"),
                                    _("Use"),
                                    _("Minimum"),
                                    _("Maximum"),
                                    _(stk_outputs[STK_OUTPUT_LIMIT_PRICE].label),
                                    NULL};

    if (run->problem->n_limits == 0)
        return;

    StkPageTable *table = table_new(context, side, _("Limits"), headings, 3);
    for (int i = 0; i < run->problem->n_limits; i++) {
        const StkGroupLimit *limit = &run->problem->limits[i];
        if (limit->n_windows > MOST_WINDOWS)
            add_window(table, run, i, tightest_window(run, i), TRUE);
        for (int w = 0; limit->n_windows <= MOST_WINDOWS && w < limit->n_windows; w++)
            add_window(table, run, i, &limit->windows[w], FALSE);
    }
    stk_report_add_table(context, table, 1);
}

static void add_fuels(StkReportContext *context, int side)
{
    const StkRun *run = context->runs[side].run;
    const StkProblem *problem = run->problem;
    StkDivision division = stk_run_division(run);
    g_autoptr(GArray) days = stk_profile_part_starts(problem->input->profile, division);
    g_autofree char *subject = stk_division_title(division, _("Fuel burnt"));
    g_autofree double *totals = g_new0(double, problem->n_fuels + 1);
    const char *title = stk_pages_print(
        context->pages, "%s (%s)", subject,
        stk_settings_measure(problem->input->settings, stk_outputs[STK_OUTPUT_FUEL].measure));
    StkPageTable *table = table_new(
        context, side, title, (const char *[]){_(stk_division_choices[division].label), NULL}, 1);

    for (int fuel = 0; fuel < problem->n_fuels; fuel++)
        stk_page_table_add_column(table, problem->fuels[fuel], STK_GRID_FIGURES);
    for (guint day = 0; day + 1 < days->len; day++) {
        g_autofree char *label = stk_profile_part_label(problem->input->profile, division, (int)day,
                                                        g_array_index(days, int, day));
        stk_page_table_add_row(table, label, (StkTint){0});
        for (int fuel = 0; fuel < problem->n_fuels; fuel++) {
            double amount = stk_output_of_part(run, STK_OUTPUT_FUEL, fuel, division, day);
            stk_page_table_take_cell(table, stk_format_quantity(amount, 0));
            totals[fuel] += amount;
        }
    }
    stk_page_table_add_total_row(table, _("Total"));
    for (int fuel = 0; fuel < problem->n_fuels; fuel++)
        stk_page_table_take_cell(table, stk_format_quantity(totals[fuel], 0));
    stk_report_add_table(context, table, 1);
}

void stk_report_resources(StkReportContext *context)
{
    static void (*const add_tables[])(StkReportContext *, int) = {
        [STK_TOPIC_STORAGE] = add_stores,
        [STK_TOPIC_LIMITS] = add_limits,
        [STK_TOPIC_FUEL] = add_fuels,
    };

    for (StkTopic topic = STK_TOPIC_STORAGE; topic <= STK_TOPIC_FUEL; topic++) {
        guint n_charts = context->pages->charts->len;
        stk_report_add_topic(context, topic);
        /* A topic without a chart is one that the system does not have. */
        for (int side = 0; side < context->n_runs && context->pages->charts->len > n_charts; side++)
            if (context->runs[side].run->verdict)
                add_tables[topic](context, side);
    }
}
