/* Any number of runs, the best first. */
#include "chart/frame/bars.h"
#include "chart/money/ledger.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* Runs within this share of the best would have bars of one length, so theirs show how far behind
 * they are. */
#define CLOSE_FIELD 0.05

typedef struct {
    StkChart *chart;
    StkMoney money;
    double best;
    gboolean is_close;
} Ranking;

static double ranked_value(const StkRun *run, StkMoney money)
{
    return stk_run_is_valid(run) ? stk_run_money(run, money) : NAN;
}

static void add_run(const Ranking *ranking, const StkNamedRun *named, int index)
{
    StkChart *chart = ranking->chart;
    const StkRun *run = named->run;
    const char *currency = run->problem->input->settings->currency;
    double value = ranked_value(run, ranking->money), behind = fabs(value - ranking->best);
    gboolean is_best = behind < 0.005;
    StkBar bar = {
        .label = stk_chart_keep(chart, stk_named_run_label(named)),
        .unit = -1,
        .series = index,
        .parts = {{ranking->is_close ? behind : value, STK_MARK_SOLID,
                   is_best ? STK_GREEN : stk_series_tint(0)}},
        .n_parts = 1,
        .figures = {stk_chart_keep(chart, stk_format_amount(value, ranking->best, currency))},
    };

    if (isnan(value)) {
        bar.remark = stk_run_is_valid(run) ? _("No prices")
                                           : _(stk_outcome_choices[run->result->outcome].label);
        bar.remark_tint = stk_run_is_valid(run) ? STK_DIM_INK : STK_RED;
    } else if (is_best) {
        bar.remark = _("Best");
        bar.remark_tint = STK_GREEN;
    } else {
        bar.remark = stk_chart_keep(
            chart, stk_format_change(value - ranking->best, ranking->best, currency));
    }

    GString *details = g_string_new(NULL);
    stk_say_figure(details, stk_money_label(ranking->money),
                   g_strdup(isnan(value) ? bar.remark : bar.figures[0]));
    if (behind >= 0.005 && ranking->best != 0)
        stk_say_figure(details, _("Behind the best"),
                       stk_format_percent(behind / fabs(ranking->best)));
    bar.details = stk_chart_keep(chart, g_string_free(details, FALSE));
    stk_bar_chart_add(chart, &bar);
}

StkChart *stk_ranking_chart_new(const StkNamedRun *runs, int n_runs, StkMoney money)
{
    static const char *const titles[] = {N_("Runs by cost"), N_("Runs by income"),
                                         N_("Runs by profit")};
    Ranking ranking = {stk_bar_chart_new(STK_BARS_ROWS, _(titles[money])), money};
    StkChart *chart = ranking.chart;
    g_autofree double *keys = g_new(double, n_runs + 1);
    StkAxisRange range = STK_NO_RANGE;

    for (int i = 0; i < n_runs; i++) {
        double value = ranked_value(runs[i].run, money);
        keys[i] = isnan(value) ? INFINITY : money == STK_MONEY_COST ? value : -value;
        stk_range_include(&range, value);
    }
    if (range.low > range.high) {
        chart->absence = money == STK_MONEY_COST
                             ? _("There is no schedule to show.")
                             : _("No run has both a schedule and market prices.");
        return chart;
    }

    ranking.best = money == STK_MONEY_COST ? range.low : range.high;
    ranking.is_close = range.high - range.low >= 0.005 &&
                       range.high - range.low < CLOSE_FIELD * fabs(ranking.best);
    stk_chart_add_key(chart, ranking.is_close ? _("Behind the best") : stk_money_label(money),
                      STK_MARK_SOLID, stk_series_tint(0));

    g_autofree int *order = stk_rising_order(keys, n_runs);
    for (int i = 0; i < n_runs; i++)
        add_run(&ranking, &runs[order[i]], order[i]);
    chart->description = stk_chart_print(chart, _("%s. The best is “%s”."), chart->title,
                                         g_array_index(chart->rows, StkChartRow, 0).label);
    return chart;
}
