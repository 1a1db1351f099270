#include "chart/schedule/resource-rows.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define NO_POWER 1e-6 /* MW */
#define TAKING_FADE 0.5

/* The most that it can give or, with `takes`, take, per period; NULL if it never takes. */
static const double *limits_of(const StkProblem *problem, const StkAsset *asset, gboolean takes)
{
    if (asset->kind == STK_ASSET_STORE)
        return takes ? problem->stores[asset->index].max_charge
                     : problem->stores[asset->index].max_discharge;
    if (asset->kind == STK_ASSET_TRADE)
        return takes ? problem->trades[asset->index].max_export
                     : problem->trades[asset->index].max_import;
    return takes ? NULL : problem->stations[asset->index].pmax;
}

/* Where there is no limit, the most that the schedule asks of it. */
static double reach_of(const StkRun *run, const StkAsset *asset, gboolean takes)
{
    const double *limits = limits_of(run->problem, asset, takes);
    const double *power = stk_schedule_power(run->result->schedule, asset);
    double reach = 0;

    for (int t = 0; limits && t < run->problem->n_periods; t++)
        reach = fmax(reach, isfinite(limits[t]) ? limits[t] : takes ? -power[t] : power[t]);
    return reach;
}

void stk_add_resource_items(StkChart *chart, GHashTable *restricted)
{
    const StkProblem *problem = chart->run->problem;

    for (int i = problem->first_asset[STK_ASSET_STORE]; i < problem->n_assets; i++) {
        const StkAsset *asset = &problem->assets[i];
        const double *power = stk_schedule_power(chart->run->result->schedule, asset);
        const char *kind = _(stk_asset_kind_choices[asset->kind].label);
        /* They have no cost of their own to rank by, and follow the units. */
        StkRowItem item = {asset->name, i,           kind,
                           kind,        G_MAXDOUBLE, reach_of(chart->run, asset, FALSE)};
        item.is_restricted = g_hash_table_contains(restricted, asset->name);
        for (int t = 1; t < problem->n_periods; t++)
            item.switches |= (fabs(power[t]) > NO_POWER) != (fabs(power[t - 1]) > NO_POWER) ||
                             power[t] * power[t - 1] < -NO_POWER;
        stk_chart_add_item(chart, &item);
    }
}

void stk_add_resource_keys(StkChart *chart)
{
    const StkProblem *problem = chart->run->problem;
    int first = problem->first_asset[problem->n_stores > 0 ? STK_ASSET_STORE : STK_ASSET_TRADE];

    if (problem->n_stores + problem->n_trades > 0)
        stk_chart_add_key(chart,
                          problem->n_trades == 0   ? _("Charging, below the line")
                          : problem->n_stores == 0 ? _("Export, below the line")
                                                   : _("Charging or export, below the line"),
                          STK_MARK_SOLID,
                          stk_tint_fade(stk_resource_tint(&problem->assets[first]), TAKING_FADE));
}

void stk_draw_resource_row(StkChart *chart, int asset, double top, double bottom)
{
    const StkFrame *frame = &chart->frame;
    const StkAsset *resource = &chart->run->problem->assets[asset];
    const double *power = stk_schedule_power(chart->run->result->schedule, resource);
    double gives = reach_of(chart->run, resource, FALSE),
           takes = reach_of(chart->run, resource, TRUE);
    double scale = (bottom - top) / fmax(gives + takes, NO_POWER),
           zero = stk_snap(&chart->canvas, top + gives * scale);
    StkTint tint = stk_resource_tint(resource);

    for (int sign = 1; sign >= -1; sign -= 2) {
        for (int t = frame->first; t < frame->last; t += frame->stride) {
            double mean = stk_stride_mean(chart, power, t), end = zero - mean * scale;
            if (sign * mean > NO_POWER)
                stk_add_span(chart, t, t + frame->stride, fmin(zero, end), fmax(zero, end));
        }
        stk_paint_path(&chart->canvas, STK_MARK_SOLID,
                       sign > 0 ? tint : stk_tint_fade(tint, TAKING_FADE));
    }
    if (takes > 0)
        stk_fill_box(&chart->canvas, frame->plot.x, zero, stk_frame_right(frame), zero,
                     stk_tint_fade(tint, 0.6));
}

void stk_describe_resource_row(const StkRun *run, int asset, int t, GString *text)
{
    const StkAsset *resource = &run->problem->assets[asset];
    double power = stk_schedule_power(run->result->schedule, resource)[t];
    gboolean is_trade = resource->kind == STK_ASSET_TRADE;
    StkOutput level =
        resource->kind == STK_ASSET_STORE ? STK_OUTPUT_STORAGE_LEVEL : STK_OUTPUT_HYDRO_VOLUME;

    if (fabs(power) > NO_POWER)
        stk_say_figure(text,
                       power < 0 ? (is_trade ? _("Exporting") : _("Charging"))
                                 : (is_trade ? _("Importing") : _("Output")),
                       stk_format_power(fabs(power)));
    if (is_trade)
        return;

    g_autofree char *amount = stk_format_short(stk_run_output(run, level, resource->index)[t], 2);
    stk_say_figure(text, _(stk_outputs[level].label),
                   g_strjoin(" ", amount, stk_outputs[level].measure, NULL));
}
