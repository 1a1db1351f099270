/* Who holds a reserve product, against how much of it is required. */
#include "chart/frame/layers.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

#define MOST_HOLDERS 10 /* the rest make one band */

static const double *award_of(const StkRun *run, int product, int asset)
{
    return stk_run_output(run, STK_OUTPUT_AWARD, product * run->problem->n_assets + asset);
}

/* The greatest holders first. Returns the bands' top in `stacked`. */
static void stack_holders(StkLayerChart *self, const StkRun *run, int product, double *stacked)
{
    const StkProblem *problem = run->problem;
    g_autoptr(StkPalette) palette = stk_palette_new(problem->input->fleet, "");
    g_autofree double *keys = g_new0(double, problem->n_assets + 1);
    StkLayer *band = NULL;

    for (int asset = 0; asset < problem->n_assets; asset++)
        for (int t = 0; t < problem->n_periods; t++)
            keys[asset] -= award_of(run, product, asset)[t];

    g_autofree int *order = stk_rising_order(keys, problem->n_assets);
    for (int i = 0; i < problem->n_assets && -keys[order[i]] > STK_LAYER_THINNEST; i++) {
        const StkAsset *holder = &problem->assets[order[i]];
        if (i <= MOST_HOLDERS) {
            band =
                stk_layers_add(self, i < MOST_HOLDERS ? holder->name : _("Others"), STK_MARK_SOLID,
                               i < MOST_HOLDERS ? stk_asset_tint(palette, holder) : STK_GREY);
            band->is_band = TRUE;
            stk_chart_add_key(&self->chart, band->label, band->mark, band->tint);
            memcpy(band->low, stacked, sizeof *stacked * problem->n_periods);
        }
        for (int t = 0; t < problem->n_periods; t++)
            band->high[t] = stacked[t] += award_of(run, product, order[i])[t];
    }
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    const GPtrArray *layers = ((const StkLayerChart *)chart)->layers;

    for (guint i = 0; hit->period >= 0 && i < layers->len; i++) {
        const StkLayer *layer = layers->pdata[i];
        double held = layer->high[hit->period] - layer->low[hit->period];
        if (layer->is_band && held > STK_LAYER_THINNEST)
            stk_say_figure(text, layer->label, stk_format_power(held));
    }
    stk_layers_describe(chart, hit, text);
}

static const StkChartClass product_class = {
    .size = sizeof(StkLayerChart),
    .plot_height = 10,
    .draw = stk_layers_draw,
    .describe_hit = describe_hit,
    .clear = stk_layers_clear,
};

StkChart *stk_product_chart_new(const StkRun *run, int product)
{
    const StkProblem *problem = run->problem;
    const StkProduct *what = &problem->products[product];
    g_autofree char *title =
        g_strdup_printf(what->direction == STK_DIRECTION_UP ? _("Upward reserve “%s” by holder")
                                                            : _("Downward reserve “%s” by holder"),
                        what->name);
    StkLayerChart *self = stk_chart_new(&product_class, title);
    g_autofree double *stacked = g_new0(double, problem->n_periods + 1);

    self->chart.measure = "MW";
    if (!stk_chart_follow_run(&self->chart, run))
        return &self->chart;
    stack_holders(self, run, product, stacked);

    StkLayer *missing = stk_layers_add(self, _("Missed"), STK_MARK_HATCH, STK_RED);
    StkLayer *required =
        stk_layers_add(self, problem->must_serve ? _("Required") : _("Most that is bought"),
                       STK_MARK_DASHES, STK_INK);
    for (int t = 0; t < problem->n_periods; t++) {
        missing->low[t] = stacked[t];
        missing->high[t] =
            problem->must_serve ? fmax(stacked[t], what->requirement[t]) : stacked[t];
        required->high[t] = what->requirement[t];
    }
    stk_layers_finish(self);
    self->chart.description =
        _("Who holds this reserve product in each period, against what is asked for.");
    return &self->chart;
}
