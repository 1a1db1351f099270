/* One fuel burnt by day, which is what a planner nominates to its supplier. A long run shows weeks
 * or months. */
#include "chart/frame/bars.h"
#include "chart/money/ledger.h"
#include "chart/resources/strips.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* The colour of the units that burn it. */
static StkTint tint_of(const StkProblem *problem, int fuel)
{
    g_autoptr(StkPalette) palette = stk_palette_new(problem->input->fleet, "");

    for (int i = 0; i < problem->n_units; i++)
        if (problem->units[i].fuel == fuel)
            return palette->families[palette->family[i]].tint;
    return STK_GREY;
}

static const char *measure_of(const StkNamedRun *run)
{
    return stk_settings_measure(run->run->problem->input->settings,
                                stk_outputs[STK_OUTPUT_FUEL].measure);
}

static char *format_fuel(const StkNamedRun *run, double amount)
{
    g_autofree char *number = stk_format_quantity(amount, 0);

    return g_strdup_printf("%s %s", number, measure_of(run));
}

static void add_day(StkChart *chart, const StkNamedRun *const runs[2], int fuel, guint day,
                    const char *label, StkTint tint)
{
    StkBar bar = {.label = label, .unit = -1, .series = (int)day, .n_parts = runs[1] ? 2 : 1};
    GString *details = g_string_new(NULL);

    for (int side = 0; side < bar.n_parts; side++) {
        int row = stk_matching_row(runs[0]->run, STK_OUTPUT_FUEL, fuel, runs[side]->run);
        double amount = stk_output_of_part(runs[side]->run, STK_OUTPUT_FUEL, row,
                                           stk_run_division(runs[0]->run), day);
        g_autofree char *name = stk_named_run_label(runs[side]);
        bar.parts[side] =
            (StkBarPart){amount, STK_MARK_SOLID, runs[1] ? stk_series_tint(side) : tint};
        bar.figures[side] = stk_chart_keep(chart, runs[1] ? stk_format_compact(amount)
                                                          : stk_format_quantity(amount, 0));
        stk_say_figure(details, runs[1] ? name : _(stk_outputs[STK_OUTPUT_FUEL].label),
                       format_fuel(runs[side], amount));
        if (runs[1] && day == 0)
            stk_chart_add_key(chart, name, STK_MARK_SOLID, stk_series_tint(side));
    }
    bar.details = stk_chart_keep(chart, g_string_free(details, FALSE));
    stk_bar_chart_add(chart, &bar);
}

StkChart *stk_fuel_chart_new(const StkNamedRun *run, const StkNamedRun *other, int fuel)
{
    const StkProblem *problem = run->run->problem;
    const StkNamedRun *const runs[] = {run, other && other->run->verdict ? other : NULL};
    StkDivision division = stk_run_division(run->run);
    /* Translators: a fuel, in a title such as “Gas burnt by day”. */
    g_autofree char *burnt = g_strdup_printf(_("%s burnt"), problem->fuels[fuel]);
    g_autofree char *title = stk_division_title(division, burnt);
    StkChart *chart =
        stk_bar_chart_new(runs[1] ? STK_BARS_PAIRED_COLUMNS : STK_BARS_COLUMNS, title);
    g_autoptr(GArray) days = stk_profile_part_starts(problem->input->profile, division);
    StkTint tint = tint_of(problem, fuel);
    double total = 0;

    if (!stk_chart_set_run(chart, run->run))
        return chart;
    for (guint day = 0; day + 1 < days->len; day++) {
        add_day(
            chart, runs, fuel, day,
            stk_chart_keep(chart, stk_profile_part_label(problem->input->profile, division,
                                                         (int)day, g_array_index(days, int, day))),
            tint);
        total += stk_output_of_part(run->run, STK_OUTPUT_FUEL, fuel, division, day);
    }
    chart->measure = measure_of(run);
    chart->description = stk_chart_print(chart, _("%s. The total is %s."), title,
                                         stk_chart_keep(chart, format_fuel(run, total)));
    if (!(chart->values.high > 0))
        chart->absence = _("None of it is burnt.");
    return chart;
}
