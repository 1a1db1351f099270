/* Levels and the use of limits against their bounds, and what more of each would be worth. */
#include "chart/resources/strips.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define NO_VALUE 1e-6 /* a smaller marginal value is the noise of the dispatch */

static int asset_of(const StkProblem *problem, const StkStrip *strip)
{
    gboolean is_store = stk_outputs[strip->output].rows == STK_ROWS_STORES;

    return problem->first_asset[is_store ? STK_ASSET_STORE : STK_ASSET_STATION] + strip->index;
}

static void say_reason(const StkRun *run, const StkStrip *strip, int t, GString *text)
{
    g_autofree char *reason = stk_run_explain(run, asset_of(run->problem, strip), t);

    stk_say(text, "%s", reason);
}

static StkStrip *add_asset(StkChart *chart, StkOutput output, StkAssetKind kind, int index)
{
    const StkProblem *problem = chart->run->problem;
    int asset = problem->first_asset[kind] + index;

    return stk_strip_chart_add(chart, output, index, asset,
                               stk_resource_tint(&problem->assets[asset]));
}

static void bound_level(const StkChart *chart, StkStrip *strip, const double *least,
                        const double *most)
{
    for (int t = 0; strip && t < chart->n_periods; t++) {
        strip->is_area = TRUE;
        strip->low[t] = least[t] > 0 ? least[t] : NAN;
        strip->high[t] = most[t];
    }
}

static gboolean has_reservoir(const StkProblem *problem, int station)
{
    return !stk_all_zero(problem->stations[station].max_volume, problem->n_periods);
}

StkChart *stk_level_chart_new(const StkNamedRun *run, const StkNamedRun *other)
{
    const StkProblem *problem = run->run->problem;
    StkChart *chart =
        stk_strip_chart_new(_("Storage and reservoir levels"), run, other, say_reason);

    for (int i = 0; i < problem->n_stores; i++)
        bound_level(chart, add_asset(chart, STK_OUTPUT_STORAGE_LEVEL, STK_ASSET_STORE, i),
                    problem->stores[i].min_level, problem->stores[i].capacity);
    for (int i = 0; i < problem->n_stations; i++)
        if (has_reservoir(problem, i))
            bound_level(chart, add_asset(chart, STK_OUTPUT_HYDRO_VOLUME, STK_ASSET_STATION, i),
                        problem->stations[i].min_volume, problem->stations[i].max_volume);
    return stk_strip_chart_finish(
        chart,
        _("How full each store and reservoir is at the end of each period, against its limits."),
        _("This run has no storage and no reservoir."));
}

StkChart *stk_stored_value_chart_new(const StkNamedRun *run, const StkNamedRun *other)
{
    const StkProblem *problem = run->run->problem;
    StkChart *chart =
        stk_strip_chart_new(_("Value of stored energy and water"), run, other, say_reason);

    for (int i = 0; i < problem->n_stores; i++)
        add_asset(chart, STK_OUTPUT_STORAGE_VALUE, STK_ASSET_STORE, i);
    for (int i = 0; i < problem->n_stations; i++)
        if (has_reservoir(problem, i))
            add_asset(chart, STK_OUTPUT_WATER_VALUE, STK_ASSET_STATION, i);
    return stk_strip_chart_finish(
        chart, _("What a little more in each store and reservoir would be worth, in each period."),
        _("This run has no values of stored energy or water."));
}

/* From the use in each period to the use so far in its window. Outside all windows there is none.
 */
static void accumulate(double *use, const StkGroupLimit *limit, int n_periods)
{
    int t = 0;

    for (int w = 0; w <= limit->n_windows; w++) {
        for (; t < (w < limit->n_windows ? limit->windows[w].first : n_periods); t++)
            use[t] = NAN;
        for (; w < limit->n_windows && t < limit->windows[w].end; t++)
            use[t] += t > limit->windows[w].first ? use[t - 1] : 0;
    }
}

static void say_limit_value(const StkRun *run, const StkStrip *strip, int t, GString *text)
{
    const double *price = stk_run_output(run, STK_OUTPUT_LIMIT_PRICE, strip->index);

    if (!price || !(price[t] > NO_VALUE))
        return;

    g_autofree char *pattern =
        stk_output_measure(run->problem, STK_OUTPUT_LIMIT_PRICE, strip->index);
    g_autofree char *measure = stk_measure_in(pattern, run->problem->input->settings->currency);
    g_autofree char *number = stk_format_quantity(price[t], 2);
    stk_say_figure(text, _(stk_outputs[STK_OUTPUT_LIMIT_PRICE].label),
                   g_strjoin(" ", number, measure, NULL));
}

StkChart *stk_limit_chart_new(const StkNamedRun *run, const StkNamedRun *other)
{
    const StkProblem *problem = run->run->problem;
    StkChart *chart = stk_strip_chart_new(_("Use of limits"), run, other, say_limit_value);

    for (int i = 0; i < problem->n_limits; i++) {
        const StkGroupLimit *limit = &problem->limits[i];
        StkStrip *strip =
            stk_strip_chart_add(chart, STK_OUTPUT_LIMIT_USE, i, -1, stk_series_tint(0));
        if (!strip)
            continue;
        strip->is_area = TRUE;
        for (int side = 0; side < 2; side++)
            accumulate(strip->values[side], limit, problem->n_periods);
        for (const StkLimitWindow *window = limit->windows;
             window < limit->windows + limit->n_windows; window++) {
            for (int t = window->first; t < window->end; t++) {
                strip->low[t] = window->min;
                strip->high[t] = window->max;
            }
        }
    }
    return stk_strip_chart_finish(
        chart,
        _("How much of each limit is used, summed from the beginning of each of its windows."),
        _("This run has no limits."));
}

static gboolean has_value(const StkRun *run, StkOutput output, int row)
{
    const double *values = row >= 0 ? stk_run_output(run, output, row) : NULL;

    for (int t = 0; values && t < run->problem->n_periods; t++)
        if (fabs(values[t]) > NO_VALUE)
            return TRUE;
    return FALSE;
}

/* Rows that are worth nothing in either run are left out. */
static StkChart *value_chart_new(const char *title, StkOutput output, const StkNamedRun *run,
                                 const StkNamedRun *other)
{
    StkChart *chart = stk_strip_chart_new(title, run, other, NULL);

    for (int i = 0; i < stk_problem_n_rows(run->run->problem, stk_outputs[output].rows); i++)
        if (has_value(run->run, output, i) ||
            (other &&
             has_value(other->run, output, stk_matching_row(run->run, output, i, other->run))))
            stk_strip_chart_add(chart, output, i, -1, STK_GREEN);
    return chart;
}

StkChart *stk_limit_value_chart_new(const StkNamedRun *run, const StkNamedRun *other)
{
    return stk_strip_chart_finish(
        value_chart_new(_("What easing a limit would save"), STK_OUTPUT_LIMIT_PRICE, run, other),
        _("What one more unit of each limit that binds would save."),
        _("No limit has a marginal value."));
}

StkChart *stk_product_price_chart_new(const StkNamedRun *run, const StkNamedRun *other)
{
    return stk_strip_chart_finish(
        value_chart_new(_("Prices of reserve products"), STK_OUTPUT_PRODUCT_PRICE, run, other),
        _("What one more MW of each reserve product would cost for an hour."),
        _("No reserve product has a price."));
}
