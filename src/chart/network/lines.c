/* How near each line and link runs to its limit, over time. */
#include "chart/network/map-private.h"
#include "chart/network/wording.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MOST_ROWS 30

typedef struct {
    StkChart chart;
    int *ties;     /* of the rows */
    double *share; /* of the limit or, without one, of the greatest flow; [row * n_periods + t] */
    guint8 *load;  /* a StkLoad, likewise */
} Lines;

static void draw_row(StkChart *chart, int row, double top, double bottom)
{
    const Lines *self = (Lines *)chart;
    gsize first = (gsize)row * (gsize)chart->n_periods;
    const guint8 *load = self->load + first;
    gboolean limited = !memchr(load, STK_LOAD_UNLIMITED, chart->n_periods);

    top = stk_snap(&chart->canvas, top + 0.2 * (bottom - top));
    bottom = stk_snap(&chart->canvas, bottom);
    if (limited) {
        stk_add_span(chart, 0, chart->n_periods, top, bottom);
        stk_paint_path(&chart->canvas, STK_MARK_SOLID, stk_tint_fade(STK_BLUE, 0.08));
    }
    stk_add_levels(chart, self->share + first, 1, top, bottom);
    stk_paint_path(&chart->canvas, STK_MARK_SOLID,
                   stk_tint_fade(limited ? STK_BLUE : STK_GREY, 0.5));
    for (StkLoad level = STK_LOAD_NEAR; level <= STK_LOAD_OVER; level++)
        stk_paint_stretches(chart, load, level,
                            top + (level == STK_LOAD_NEAR ? 0.05 : 0) * (bottom - top), bottom,
                            STK_MARK_SOLID, stk_load_tint(level));
    stk_paint_stretches(chart, load, STK_LOAD_OUT, top, bottom, STK_MARK_HATCH, STK_GREY);
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    if (hit->row >= 0 && hit->period >= 0)
        stk_say_loading(text, chart->run, ((const Lines *)chart)->ties[hit->row], hit->period);
}

static void clear(StkChart *chart)
{
    Lines *self = (Lines *)chart;

    g_free(self->ties);
    g_free(self->share);
    g_free(self->load);
}

static const StkChartClass lines_class = {
    .size = sizeof(Lines),
    .row_height = 2.2,
    .least_row_height = 1.4,
    .draw_row = draw_row,
    .describe_hit = describe_hit,
    .clear = clear,
};

/* Returns the loads that it has, as bits. */
static guint add_row(Lines *self, int row)
{
    StkChart *chart = &self->chart;
    gsize first = (gsize)row * (gsize)chart->n_periods;
    double greatest = 1e-9;
    guint loads = 0;

    stk_chart_add_row(chart, stk_problem_tie(chart->run->problem, self->ties[row]).name, -1);
    for (int t = 0; t < chart->n_periods; t++)
        greatest =
            fmax(greatest, fabs(stk_run_loading(chart->run, self->ties[row], t, FALSE).flow));
    for (int t = 0; t < chart->n_periods; t++) {
        StkLoading loading = stk_run_worst_loading(chart->run, self->ties[row], t);
        self->share[first + t] =
            isinf(loading.limit) ? fabs(loading.flow) / greatest : loading.share;
        self->load[first + t] = loading.load;
        loads |= 1U << loading.load;
    }
    return loads;
}

static void add_keys(StkChart *chart, guint loads)
{
    stk_chart_add_key(chart,
                      stk_run_studies_losses(chart->run)
                          ? _("Share of the limit, intact or after the worst loss")
                          : _("Flow as a share of the limit"),
                      STK_MARK_SOLID, stk_tint_fade(STK_BLUE, 0.5));
    stk_chart_add_key(chart, _("Near the limit"), STK_MARK_SOLID, stk_load_tint(STK_LOAD_NEAR));
    stk_chart_add_key(chart, _("At the limit"), STK_MARK_SOLID, stk_load_tint(STK_LOAD_FULL));
    if (loads & 1U << STK_LOAD_OVER)
        stk_chart_add_key(chart, _("Overloaded"), STK_MARK_SOLID, stk_load_tint(STK_LOAD_OVER));
    if (loads & 1U << STK_LOAD_OUT)
        stk_chart_add_key(chart, _("Out of service"), STK_MARK_HATCH, STK_GREY);
    if (loads & 1U << STK_LOAD_UNLIMITED)
        stk_chart_add_key(chart, _("No limit"), STK_MARK_SOLID, stk_tint_fade(STK_GREY, 0.5));
}

StkChart *stk_line_chart_new(const StkRun *run)
{
    Lines *self = stk_chart_new(&lines_class, _("Line loading"));
    StkChart *chart = &self->chart;
    int n_ties = stk_problem_n_ties(run->problem), n_rows = MIN(n_ties, MOST_ROWS), n_binding = 0;
    guint loads = 0;

    if (stk_chart_follow_run(chart, run) && n_ties == 0)
        chart->absence = _("This case has no lines.");
    if (chart->absence)
        return chart;
    self->ties = stk_run_rank_ties(run, &n_binding);
    for (int tie = 0; n_rows == n_ties && tie < n_ties; tie++)
        self->ties[tie] = tie;
    if (n_rows < n_ties)
        chart->title = stk_chart_print(chart, _("Line loading: the %d most heavily loaded of %s"),
                                       n_rows, stk_chart_keep(chart, stk_format_number(n_ties, 0)));
    self->share = g_new(double, (gsize)n_rows * chart->n_periods);
    self->load = g_new(guint8, (gsize)n_rows * chart->n_periods);
    for (int row = 0; row < n_rows; row++)
        loads |= add_row(self, row);
    add_keys(chart, loads);
    chart->description = stk_chart_print(
        chart, _("The flow on each line, a row for each. Lines that reach their limit: %d of %d."),
        n_binding, n_ties);
    return chart;
}
