#include "chart/frame/layers.h"
#include "chart/risk/risk-charts.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

typedef struct {
    StkLayerChart layers;
    StkInterval *chances;
    int n_chances;
} ChanceChart;

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    const ChanceChart *self = (const ChanceChart *)chart;

    if (hit->period < 0 || hit->period >= self->n_chances)
        return;

    StkInterval chance = self->chances[hit->period];
    g_autofree char *low = stk_format_percent(chance.low);
    g_autofree char *high = stk_format_percent(chance.high);
    stk_say_figure(text, chart->title,
                   chance.value > 0 ? stk_format_percent(chance.value) : g_strdup(_("none seen")));
    stk_say(text, _("Between %s and %s, with 95%% confidence"), low, high);
}

static void clear(StkChart *chart)
{
    g_free(((ChanceChart *)chart)->chances);
    stk_layers_clear(chart);
}

static const StkChartClass chance_class = {
    .size = sizeof(ChanceChart),
    .plot_height = 8,
    .draw = stk_layers_draw,
    .describe_hit = describe_hit,
    .clear = clear,
};

StkChart *stk_chance_chart_new(const StkCase *input, const StkInterval *chances, int n_periods)
{
    ChanceChart *self = stk_chart_new(&chance_class, _("Chance of lost load"));
    StkChart *chart = &self->layers.chart;
    int worst = 0;

    chart->measure = "%";
    stk_chart_set_horizon(chart, input);
    if (n_periods == 0) {
        chart->absence = _("No draw has load to lose.");
        return chart;
    }
    self->chances = g_memdup2(chances, n_periods * sizeof *chances);
    self->n_chances = n_periods;

    /* xgettext:no-c-format */
    StkLayer *band = stk_layers_add(&self->layers, _("95% interval"), STK_MARK_WASH, STK_RED);
    StkLayer *line = stk_layers_add(&self->layers, chart->title, STK_MARK_LINE, STK_RED);
    for (int t = 0; t < chart->n_periods; t++) {
        StkInterval chance = t < n_periods ? chances[t] : (StkInterval){NAN, NAN, NAN};
        band->low[t] = 100 * chance.low;
        band->high[t] = 100 * chance.high;
        line->high[t] = 100 * chance.value;
        worst = chance.value > chances[worst].value ? t : worst;
    }
    stk_layers_finish(&self->layers);
    chart->description =
        chances[worst].value > 0
            ? stk_chart_print(chart, _("The highest chance of lost load in any period is %s (%s)."),
                              stk_chart_keep(chart, stk_format_percent(chances[worst].value)),
                              stk_phrase_period(chart->words, input->profile, worst))
            : _("No draw loses load in any period.");
    return chart;
}
