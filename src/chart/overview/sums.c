/* Energy by fuel over the months, and how much each unit runs. */
#include "chart/frame/bars.h"
#include "chart/overview/overview.h"
#include "model/overview.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>

#define MOST_UNIT_ROWS 100
#define LEAST_SHOWN 1e-3 /* MWh; less is the noise of the dispatch */
#define LEAST_DEPTH 0.015
#define GWH_FROM 2e4 /* MWh in one bar */

G_STATIC_ASSERT(STK_MOST_SOURCES <= STK_MOST_PARTS);

typedef struct {
    StkChart *chart;
    const GArray *sources;
    StkBarPart looks[STK_MOST_SOURCES];
    double scale; /* MWh in the chart's measure */
} Mix;

static StkBarPart look_of(const StkProblem *problem, const StkPalette *palette,
                          const StkEnergySource *source)
{
    const StkAsset *asset = source->asset >= 0 ? &problem->assets[source->asset] : NULL;
    StkBarPart look = {.mark = source->takes ? STK_MARK_HATCH : STK_MARK_SOLID};

    if (!asset)
        look.tint = g_str_equal(source->name, _("Unserved")) ? STK_RED : STK_GREY;
    else if (asset->kind == STK_ASSET_UNIT && g_str_equal(source->name, asset->name))
        look.tint = palette->tints[asset->index];
    else if (asset->kind == STK_ASSET_UNIT)
        look.tint = palette->families[palette->family[asset->index]].tint;
    else if (g_str_equal(source->name, _("Hydro")))
        look.tint = stk_resource_tint(&(StkAsset){STK_ASSET_STATION});
    else if (asset->kind == STK_ASSET_RENEWABLE && !g_str_equal(source->name, asset->name))
        look.tint = stk_renewable_tint(asset->name, 0);
    else
        look.tint = stk_resource_tint(asset);
    return look;
}

static char *format_energy(const Mix *mix, double mwh)
{
    g_autofree char *number = stk_format_quantity(mwh / mix->scale, 0);

    return g_strdup_printf("%s %s", number, mix->chart->measure);
}

static void add_part(const Mix *mix, int part, char *label)
{
    StkBar bar = {.label = stk_chart_keep(mix->chart, label), .unit = -1, .series = part};
    GString *details = g_string_new(NULL);
    double given = 0;

    for (guint k = 0; k < mix->sources->len; k++) {
        double energy = g_array_index(mix->sources, StkEnergySource, k).energy[part];
        bar.parts[bar.n_parts] = mix->looks[k];
        bar.parts[bar.n_parts++].value = fabs(energy) > LEAST_SHOWN ? energy / mix->scale : 0;
        given += fmax(energy, 0);
    }
    /* From the top of the stack down, as it is drawn. */
    for (guint k = mix->sources->len; k-- > 0;) {
        const StkEnergySource *source = &g_array_index(mix->sources, StkEnergySource, k);
        if (fabs(source->energy[part]) > LEAST_SHOWN)
            stk_say_figure(details, source->name, format_energy(mix, source->energy[part]));
    }
    bar.figures[0] = stk_chart_keep(mix->chart, stk_format_quantity(given / mix->scale, 0));
    bar.details = stk_chart_keep(mix->chart, g_string_free(details, FALSE));
    stk_bar_chart_add(mix->chart, &bar);
}

static StkChart *energy_chart_new(const StkRun *run)
{
    const StkCase *input = run->problem->input;
    StkDivision division = stk_profile_division(input->profile);
    const char *title = division == STK_BY_DAY    ? _("Energy by day and fuel")
                        : division == STK_BY_WEEK ? _("Energy by week and fuel")
                                                  : _("Energy by month and fuel");
    Mix mix = {stk_bar_chart_new(STK_BARS_COLUMNS, title)};

    if (!stk_chart_set_run(mix.chart, run))
        return mix.chart;

    g_autoptr(GArray) starts = stk_profile_part_starts(input->profile, division);
    g_autoptr(GArray) sources = stk_run_energy_sources(run, starts);
    g_autoptr(StkPalette) palette = stk_palette_new(input->fleet, "");
    GString *description = g_string_new(NULL);
    double given = 0;
    for (guint k = 0; k < sources->len; k++)
        given += fmax(g_array_index(sources, StkEnergySource, k).total, 0);
    mix.sources = sources;
    mix.scale = given / (starts->len - 1) >= GWH_FROM ? 1000 : 1;
    mix.chart->measure = mix.scale > 1 ? "GWh" : "MWh";
    g_string_append_printf(description, "%s.", title);
    for (guint k = 0; k < sources->len; k++) {
        const StkEnergySource *source = &g_array_index(sources, StkEnergySource, k);
        g_autofree char *total = format_energy(&mix, source->total);
        mix.looks[k] = look_of(run->problem, palette, source);
        stk_chart_add_key(mix.chart, stk_chart_keep(mix.chart, g_strdup(source->name)),
                          mix.looks[k].mark, mix.looks[k].tint);
        g_string_append_printf(description, " %s: %s.", source->name, total);
    }
    for (int part = 0; part + 1 < (int)starts->len; part++)
        add_part(&mix, part,
                 stk_profile_part_label(input->profile, division, part,
                                        g_array_index(starts, int, part)));
    mix.chart->description = stk_chart_keep(mix.chart, g_string_free(description, FALSE));
    /* A little charging hangs below the plot, and does not take a whole step of the axis. */
    if (-mix.chart->values.low < LEAST_DEPTH * mix.chart->values.high)
        mix.chart->values.low = 0;
    if (sources->len == 0)
        mix.chart->absence = _("Nothing runs.");
    return mix.chart;
}

static const char *say_starts(StkChart *chart, int starts)
{
    g_autofree char *number = stk_format_number(starts, 0);

    return stk_chart_print(chart, g_dngettext(GETTEXT_PACKAGE, "%s start", "%s starts", starts),
                           number);
}

static void add_unit(StkChart *chart, const StkRun *run, int unit, double hours, StkTint tint)
{
    const StkTotals *totals = &run->verdict->by_unit[unit];
    GString *details = g_string_new(NULL);
    g_autofree char *energy = stk_format_quantity(totals->energy, 0);

    stk_say_figure(details, _("Running hours"), stk_format_hours(hours));
    stk_say_figure(details, _("Share of the time"),
                   stk_format_percent(hours / (stk_run_week_periods(run) * run->problem->step)));
    stk_say_figure(details, _("Starts"), stk_format_number(totals->starts, 0));
    stk_say_figure(details, _("Energy"), g_strconcat(energy, " MWh", NULL));
    stk_bar_chart_add(chart, &(StkBar){
                                 .label = run->problem->units[unit].name,
                                 .unit = unit,
                                 .series = -1,
                                 .parts = {{hours, STK_MARK_SOLID, tint}},
                                 .n_parts = 1,
                                 .figures = {stk_chart_keep(chart, stk_format_hours(hours))},
                                 .remark = say_starts(chart, totals->starts),
                                 .remark_tint = STK_INK,
                                 .details = stk_chart_keep(chart, g_string_free(details, FALSE)),
                             });
}

/* The units from `first` on, in `order`, share the last row, which has their mean. */
static void add_rest(StkChart *chart, const StkRun *run, const int *order, const double *keys,
                     int first)
{
    int count = run->problem->n_units - first, starts = 0;
    double hours = 0;

    for (int k = first; k < run->problem->n_units; k++) {
        hours -= keys[order[k]] / count;
        starts += run->verdict->by_unit[order[k]].starts;
    }
    stk_bar_chart_add(
        chart,
        &(StkBar){
            .label = stk_chart_print(
                chart, hours > 0 ? _("%d others, on average") : _("%d that never run"), count),
            .unit = -1,
            .series = -1,
            .parts = {{hours, STK_MARK_SOLID, STK_GREY}},
            .n_parts = 1,
            .figures = {stk_chart_keep(chart, stk_format_hours(round(hours)))},
            .remark = say_starts(chart, (starts + count / 2) / count),
        });
}

static StkChart *running_chart_new(const StkRun *run)
{
    const StkProblem *problem = run->problem;
    StkChart *chart = stk_bar_chart_new(STK_BARS_ROWS, _("Running hours and starts by unit"));

    if (!stk_chart_set_run(chart, run))
        return chart;

    g_autoptr(StkPalette) palette = stk_palette_new(problem->input->fleet, "");
    g_autofree double *keys = g_new(double, problem->n_units + 1);
    int n_rows = 0;
    for (int i = 0; i < problem->n_units; i++) {
        keys[i] = -stk_run_running_hours(run, i);
        n_rows += keys[i] < 0;
    }
    n_rows = MIN(n_rows, MOST_UNIT_ROWS);
    n_rows += n_rows + 1 == problem->n_units;

    g_autofree int *order = stk_rising_order(keys, problem->n_units);
    for (int k = 0; k < n_rows; k++)
        add_unit(chart, run, order[k], fabs(keys[order[k]]),
                 palette->families[palette->family[order[k]]].tint);
    if (n_rows < problem->n_units)
        add_rest(chart, run, order, keys, n_rows);
    for (int f = 0; palette->kind == STK_FAMILY_FUEL && f < palette->n_families; f++)
        stk_chart_add_key(chart, stk_chart_keep(chart, g_strdup(palette->families[f].name)),
                          STK_MARK_SOLID, palette->families[f].tint);
    chart->description =
        _("For how long each unit runs and how often it starts, from the unit that "
          "runs longest down.");
    if (problem->n_units == 0)
        chart->absence = _("There are no units.");
    return chart;
}

StkChart *stk_overview_chart_new(const StkRun *run, StkOverview which)
{
    switch (which) {
    case STK_OVERVIEW_ENERGY:
        return energy_chart_new(run);
    case STK_OVERVIEW_LEVELS:
        return stk_level_chart_new(&(StkNamedRun){NULL, run}, NULL);
    case STK_OVERVIEW_RUNNING:
        return running_chart_new(run);
    default:
        return stk_duration_chart_new(run, which == STK_OVERVIEW_PRICE_DURATION);
    }
}
