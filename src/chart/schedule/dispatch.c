/* Who generates how much: a stack of units or, in a large fleet, of their families, and of the
 * other resources. Charging and exports hang below the axis. */
#include "chart/frame/layers.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

#define MOST_UNIT_BANDS 40
#define MOST_BANDS_OF_A_KIND 4
/* Puts units that save their energy for the peaks on top, however cheap they are. */
#define ENERGY_LIMIT_PENALTY 1e9

typedef struct {
    StkLayerChart base;
    StkLayer **band_of; /* per unit; NULL if it never generates */
    double *sunk;       /* per period: the foot of the stack below the axis so far */
    double *stacked;    /* per period: the top of the stack so far */
} Dispatch;

static const double *power_of(const StkRun *run, int asset)
{
    return stk_schedule_power(run->result->schedule, &run->problem->assets[asset]);
}

static StkLayer *add_band(Dispatch *self, const char *label, StkTint tint)
{
    StkLayer *band = stk_layers_add(&self->base, label, STK_MARK_SOLID, tint);
    gsize size = sizeof(double) * (gsize)self->base.chart.n_periods;

    band->is_band = TRUE;
    memcpy(band->low, self->stacked, size);
    memcpy(band->high, self->stacked, size);
    return band;
}

static void thicken(Dispatch *self, StkLayer *band, const double *power)
{
    for (int t = 0; t < self->base.chart.n_periods; t++)
        self->stacked[t] = band->high[t] += fmax(power[t], 0);
}

/* By family, the cheapest first, and the same within each: an order that every run shares. */
static int *stacking_order(const StkFleet *fleet, const StkPalette *palette)
{
    int n_units = (int)fleet->units->len;
    g_autofree double *keys = g_new(double, n_units + 1);
    double family_merit[STK_MOST_FAMILIES] = {0};

    for (int i = 0; i < n_units; i++) {
        const StkUnit *unit = fleet->units->pdata[i];
        int family = palette->family[i];
        keys[i] = stk_unit_merit(unit);
        if (isfinite(unit->max_energy) && keys[i] < 1 + unit->fuel_price)
            keys[i] += ENERGY_LIMIT_PENALTY;
        family_merit[family] += keys[i] / palette->families[family].n_units;
    }

    g_autofree int *units = stk_rising_order(keys, n_units);
    g_autofree int *families = stk_rising_order(family_merit, palette->n_families);
    int *order = g_new0(int, n_units + 1), placed = 0;
    for (int f = 0; f < palette->n_families; f++)
        for (int i = 0; i < n_units; i++)
            if (palette->family[units[i]] == families[f])
                order[placed++] = units[i];
    return order;
}

static gboolean generates(const StkRun *run, int unit)
{
    const double *power = power_of(run, unit);

    for (int t = 0; t < run->problem->n_periods; t++)
        if (power[t] > 2 * STK_LAYER_THINNEST)
            return TRUE;
    return FALSE;
}

static void stack_units(Dispatch *self, const StkRun *run)
{
    const StkProblem *problem = run->problem;
    const StkCase *input = problem->input;
    g_autoptr(StkPalette) palette = stk_palette_new(input->fleet, input->settings->currency);
    g_autofree int *order = stacking_order(input->fleet, palette);
    gboolean folded = problem->n_units > MOST_UNIT_BANDS;
    const StkFamily *previous = NULL;
    StkLayer *band = NULL;

    for (int i = 0; i < problem->n_units; i++) {
        int unit = order[i];
        const StkFamily *family = &palette->families[palette->family[unit]];
        if (!generates(run, unit))
            continue;
        if (band && family != previous)
            band->ends_group = TRUE;
        if (family != previous)
            stk_chart_add_key(&self->base.chart, family->name, STK_MARK_SOLID, family->tint);
        if (!folded) {
            band = add_band(self, problem->units[unit].name, palette->tints[unit]);
            band->unit = unit;
        } else if (!band || family != previous) {
            band = add_band(self, family->name, family->tint);
        }
        thicken(self, band, power_of(run, unit));
        self->band_of[unit] = band;
        previous = family;
    }
    if (band)
        band->ends_group = TRUE;
}

static const char *const kind_labels[STK_N_ASSET_KINDS] = {
    [STK_ASSET_RENEWABLE] = N_("Renewables"),
    [STK_ASSET_STORE] = N_("Storage"),
    [STK_ASSET_STATION] = N_("Hydro"),
    [STK_ASSET_TRADE] = N_("Trades"),
};

/* What the assets from `first` up to `end` give, as one band, and what they take, as another. */
static void stack_assets(Dispatch *self, const StkRun *run, int first, int end)
{
    const StkAsset *asset = &run->problem->assets[first];
    const char *name = end - first > 1 ? _(kind_labels[asset->kind]) : asset->name;
    StkTint tint = end - first > 1 && asset->kind == STK_ASSET_RENEWABLE
                       ? stk_renewable_tint(name, 0)
                       : stk_resource_tint(asset);
    g_autofree char *taking =
        g_strdup_printf(asset->kind == STK_ASSET_TRADE ? _("%s, export") : _("%s, charging"), name);
    StkLayer *gives = add_band(self, name, tint), *takes = add_band(self, taking, tint);

    gives->unit = takes->unit = end - first > 1 ? -1 : first;
    for (int i = first; i < end; i++)
        thicken(self, gives, power_of(run, i));
    for (int t = 0; t < run->problem->n_periods; t++) {
        takes->high[t] = self->sunk[t];
        for (int i = first; i < end; i++)
            self->sunk[t] += fmin(power_of(run, i)[t], 0);
        takes->low[t] = self->sunk[t];
    }
    stk_chart_add_key(&self->base.chart, name, STK_MARK_SOLID, tint);
}

static void stack_kind(Dispatch *self, const StkRun *run, StkAssetKind kind)
{
    const StkProblem *problem = run->problem;
    int first = problem->first_asset[kind],
        end = kind + 1 < STK_N_ASSET_KINDS ? problem->first_asset[kind + 1] : problem->n_assets;

    if (end - first > MOST_BANDS_OF_A_KIND)
        stack_assets(self, run, first, end);
    else
        for (int i = first; i < end; i++)
            stack_assets(self, run, i, i + 1);
}

static void add_demand(Dispatch *self, const StkRun *run)
{
    const StkProblem *problem = run->problem;
    StkLayerChart *base = &self->base;
    gboolean has_reserve = FALSE;
    StkLayer *curtailed = stk_layers_add(base, _("Curtailed"), STK_MARK_HATCH, STK_GREEN);
    StkLayer *unserved = stk_layers_add(base, _("Unserved"), STK_MARK_HATCH, STK_RED);
    StkLayer *demand = stk_layers_add(base, _("Demand"), STK_MARK_LINE, STK_INK);
    StkLayer *reserve =
        stk_layers_add(base, _("Demand plus reserve"), STK_MARK_DASHES, STK_DIM_INK);

    for (int t = 0; t < problem->n_periods; t++)
        has_reserve |= problem->reserve[t] > 0 && (problem->must_serve || problem->sells_reserve);
    for (int t = 0; t < problem->n_periods; t++) {
        double top = self->stacked[t];
        unserved->low[t] = top;
        if (problem->must_serve)
            top += fmax(problem->demand[t] - run->verdict->generation[t], 0);
        curtailed->low[t] = unserved->high[t] = top;
        curtailed->high[t] = top + run->verdict->curtailed[t];
        demand->high[t] = problem->demand[t];
        reserve->high[t] = has_reserve ? problem->demand[t] + problem->reserve[t] : NAN;
    }
}

/* The selected unit is outlined: in a folded stack, at the foot of its family's band. */
static void draw(StkChart *chart)
{
    const Dispatch *self = (Dispatch *)chart;
    int unit = chart->frame.view.unit;

    stk_layers_draw(chart);
    if (unit < 0 || unit >= chart->run->problem->n_units || !self->band_of[unit])
        return;

    g_autofree double *high = g_new(double, chart->n_periods);
    StkLayer share = {
        .mark = STK_MARK_FRAME, .tint = STK_INK, .low = self->band_of[unit]->low, .high = high};
    for (int t = 0; t < chart->n_periods; t++)
        high[t] = share.low[t] + power_of(chart->run, unit)[t];

    stk_layer_paint(chart, &share);
}

static void refine_hit(const StkChart *chart, StkHit *hit)
{
    const GPtrArray *layers = ((const StkLayerChart *)chart)->layers;

    for (guint i = 0; hit->period >= 0 && i < layers->len; i++) {
        const StkLayer *layer = layers->pdata[i];
        if (layer->is_band && hit->value >= layer->low[hit->period] &&
            hit->value < layer->high[hit->period]) {
            hit->series = (int)i;
            hit->unit = layer->unit;
        }
    }
}

static void describe_family(const Dispatch *self, const StkLayer *band, int t, GString *text)
{
    const StkRun *run = self->base.chart.run;
    int n_members = 0, n_on = 0;

    stk_say_figure(text, band->label, stk_format_power(band->high[t] - band->low[t]));
    for (int i = 0; i < run->problem->n_units; i++) {
        n_members += self->band_of[i] == band;
        n_on += self->band_of[i] == band &&
                run->result->schedule->on[(gsize)i * run->problem->n_periods + t];
    }
    if (n_members > 0)
        stk_say(text, g_dngettext(GETTEXT_PACKAGE, "%d unit is on.", "%d units are on.", n_on),
                n_on);
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    const Dispatch *self = (const Dispatch *)chart;
    const StkRun *run = chart->run;
    int t = hit->period;

    if (t < 0)
        return;
    if (hit->unit >= 0 && hit->unit < run->problem->n_assets) {
        g_autofree char *reason = stk_run_explain(run, hit->unit, t);
        stk_say_figure(text, run->problem->assets[hit->unit].name,
                       stk_format_power(power_of(run, hit->unit)[t]));
        stk_say(text, "%s", reason);
    } else if (hit->series >= 0 && hit->series < (int)self->base.layers->len) {
        describe_family(self, self->base.layers->pdata[hit->series], t, text);
    }
    stk_say_figure(text, _("Total output"), stk_format_power(run->verdict->generation[t]));
    stk_layers_describe(chart, hit, text);
}

static void clear(StkChart *chart)
{
    stk_layers_clear(chart);
    g_free(((Dispatch *)chart)->band_of);
    g_free(((Dispatch *)chart)->stacked);
    g_free(((Dispatch *)chart)->sunk);
}

static const StkChartClass dispatch_class = {
    .size = sizeof(Dispatch),
    .plot_height = 22,
    .draw = draw,
    .refine_hit = refine_hit,
    .describe_hit = describe_hit,
    .clear = clear,
};

StkChart *stk_dispatch_chart_new(const StkRun *run)
{
    Dispatch *self = stk_chart_new(&dispatch_class, _("Dispatch"));
    StkChart *chart = &self->base.chart;
    int peak = 0;

    chart->measure = "MW";
    if (!stk_chart_follow_run(chart, run))
        return chart;
    self->band_of = g_new0(StkLayer *, run->problem->n_units + 1);
    self->stacked = g_new0(double, chart->n_periods);
    self->sunk = g_new0(double, chart->n_periods);
    stack_units(self, run);
    stack_kind(self, run, STK_ASSET_STATION);
    stack_kind(self, run, STK_ASSET_RENEWABLE);
    stack_kind(self, run, STK_ASSET_TRADE);
    stack_kind(self, run, STK_ASSET_STORE);
    add_demand(self, run);
    stk_layers_finish(&self->base);

    for (int t = 0; t < chart->n_periods; t++)
        if (self->stacked[t] > self->stacked[peak])
            peak = t;
    chart->description =
        stk_chart_print(chart, _("The output of all units, stacked. It peaks at %s (%s)."),
                        stk_phrase_mw(chart->words, self->stacked[peak]),
                        stk_phrase_period(chart->words, chart->calendar->profile, peak));
    return chart;
}
