#include "chart/frame/bars.h"
#include "chart/risk/risk-charts.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MOST_BARS 10

static char *format_amount(const StkProblem *problem, double value, double scale)
{
    if (!problem->must_serve)
        return stk_format_amount(value, scale, problem->input->settings->currency);

    g_autofree char *number =
        stk_format_number(value, scale >= 1000 ? 0 : stk_quantity_decimals(scale / 3, 1));
    return g_strconcat(number, " MWh", NULL);
}

static void add_cause(StkChart *chart, const StkProblem *problem, const StkRiskCause *cause,
                      StkTint tint, double all)
{
    StkBar bar = {
        .label = stk_chart_keep(chart, g_strdup(cause->name)),
        .unit = cause->unit,
        .parts = {{cause->mean, STK_MARK_SOLID, tint}},
        .n_parts = 1,
        .figures = {stk_chart_keep(chart, format_amount(problem, cause->mean, all))},
        .remark = stk_chart_keep(chart, stk_format_percent(cause->mean / all)),
    };
    GString *details = g_string_new(NULL);

    stk_say_figure(details, _("Mean"), g_strdup(bar.figures[0]));
    if (!isnan(cause->standard_error))
        stk_say_figure(details, _("Standard error"),
                       format_amount(problem, cause->standard_error, cause->standard_error));
    if (cause->unit >= 0)
        stk_say_figure(details, _("Forced outage rate"),
                       stk_format_percent(problem->units[cause->unit].forced_outage_rate));
    bar.details = stk_chart_keep(chart, g_string_free(details, FALSE));
    stk_bar_chart_add(chart, &bar);
}

StkChart *stk_cause_chart_new(const StkProblem *problem, const StkRiskCause *causes, int n_causes)
{
    StkChart *chart =
        stk_bar_chart_new(STK_BARS_ROWS, problem->must_serve ? _("Unserved energy by cause")
                                                             : _("Margin lost to outages"));
    g_autoptr(StkPalette) palette =
        stk_palette_new(problem->input->fleet, problem->input->settings->currency);
    int n_shown = n_causes > MOST_BARS ? MOST_BARS - 1 : n_causes;
    StkRiskCause rest = {_("All others"), -1, 0, NAN};
    double all = 0;

    if (n_causes == 0) {
        chart->absence = _("Nothing is lost in any draw.");
        return chart;
    }
    for (int k = 0; k < n_causes; k++) {
        all += causes[k].mean;
        rest.mean += k >= n_shown ? causes[k].mean : 0;
    }
    for (int k = 0; k < n_shown; k++)
        add_cause(chart, problem, &causes[k],
                  causes[k].unit >= 0 ? palette->tints[causes[k].unit] : STK_RED, all);
    if (rest.mean > 2 * causes[0].mean)
        stk_bar_chart_hold_scale(chart);
    if (n_shown < n_causes)
        add_cause(chart, problem, &rest, STK_GREY, all);
    chart->description =
        stk_chart_print(chart, _("%s. The greatest is “%s”."), chart->title, causes[0].name);
    return chart;
}
