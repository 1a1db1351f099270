/* How near each line runs to its limit. */
#include "chart/frame/chart-private.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define AT_LIMIT 0.999
#define NEAR_LIMIT 0.9

typedef enum {
    LOAD_EASY,
    LOAD_NEAR,
    LOAD_FULL,
} Load;

typedef struct {
    StkChart chart;
    double *flow; /* MW either way, [line * n_periods + t] */
    guint8 *load; /* a Load, likewise */
    double *full; /* per line: its limit or, without one, its greatest flow */
} Lines;

static void draw_row(StkChart *chart, int line, double top, double bottom)
{
    const Lines *self = (Lines *)chart;
    gsize row = (gsize)line * (gsize)chart->n_periods;
    gboolean limited = isfinite(chart->run->problem->lines[line].limit[0]);

    top = stk_snap(&chart->canvas, top + 0.2 * (bottom - top));
    bottom = stk_snap(&chart->canvas, bottom);
    if (limited) {
        stk_add_span(chart, 0, chart->n_periods, top, bottom);
        stk_paint_path(&chart->canvas, STK_MARK_SOLID, stk_tint_fade(STK_BLUE, 0.08));
    }
    stk_add_levels(chart, self->flow + row, self->full[line], top, bottom);
    stk_paint_path(&chart->canvas, STK_MARK_SOLID,
                   stk_tint_fade(limited ? STK_BLUE : STK_GREY, 0.5));
    stk_paint_stretches(chart, self->load + row, LOAD_NEAR,
                        top + (1 - NEAR_LIMIT) * (bottom - top) / 2, bottom, STK_MARK_SOLID,
                        STK_ORANGE);
    stk_paint_stretches(chart, self->load + row, LOAD_FULL, top, bottom, STK_MARK_SOLID, STK_RED);
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    if (hit->row < 0)
        return;

    const StkLine *line = chart->run->problem->input->fleet->lines->pdata[hit->row];
    if (hit->period >= 0) {
        double flow = chart->run->verdict->flow[(gsize)hit->row * chart->n_periods + hit->period];
        g_autofree char *power = stk_format_power(fabs(flow));
        stk_say(text, _("%s from %s to %s"), power, flow >= 0 ? line->from : line->to,
                flow >= 0 ? line->to : line->from);
        if (isfinite(line->limit) && line->limit > 0)
            stk_say_figure(text, _("Loading"), stk_format_percent(fabs(flow) / line->limit));
    }
    stk_say_figure(text, _("Limit"),
                   isfinite(line->limit) ? stk_format_power(line->limit) : g_strdup(_("none")));
}

static void clear(StkChart *chart)
{
    Lines *self = (Lines *)chart;

    g_free(self->flow);
    g_free(self->load);
    g_free(self->full);
}

static const StkChartClass lines_class = {
    .size = sizeof(Lines),
    .row_height = 2.2,
    .least_row_height = 1.4,
    .draw_row = draw_row,
    .describe_hit = describe_hit,
    .clear = clear,
};

/* Returns whether the line ever reaches its limit. */
static gboolean add_line(Lines *self, int line)
{
    StkChart *chart = &self->chart;
    const StkBranch *branch = &chart->run->problem->lines[line];
    gboolean binds = FALSE;

    stk_chart_add_row(chart, branch->name, -1);
    self->full[line] = isfinite(branch->limit[0]) ? branch->limit[0] : 0;
    for (int t = 0; t < chart->n_periods; t++) {
        gsize cell = (gsize)line * (gsize)chart->n_periods + (gsize)t;
        double flow = self->flow[cell] = fabs(chart->run->verdict->flow[cell]);
        self->load[cell] = flow >= AT_LIMIT * branch->limit[t]     ? LOAD_FULL
                           : flow >= NEAR_LIMIT * branch->limit[t] ? LOAD_NEAR
                                                                   : LOAD_EASY;
        self->full[line] = fmax(self->full[line], flow);
        binds |= self->load[cell] == LOAD_FULL;
    }
    return binds;
}

StkChart *stk_line_chart_new(const StkRun *run)
{
    Lines *self = stk_chart_new(&lines_class, _("Line loading"));
    StkChart *chart = &self->chart;
    int n_lines = run->problem->n_lines, n_binding = 0;
    gboolean any_unlimited = FALSE;

    if (!stk_chart_follow_run(chart, run))
        return chart;
    if (n_lines == 0) {
        chart->absence = _("This case has no lines.");
        return chart;
    }
    self->flow = g_new(double, (gsize)n_lines * chart->n_periods);
    self->load = g_new(guint8, (gsize)n_lines * chart->n_periods);
    self->full = g_new(double, n_lines);
    for (int i = 0; i < n_lines; i++) {
        n_binding += add_line(self, i);
        any_unlimited |= !isfinite(run->problem->lines[i].limit[0]);
    }
    stk_chart_add_key(chart, _("Flow as a share of the limit"), STK_MARK_SOLID,
                      stk_tint_fade(STK_BLUE, 0.5));
    stk_chart_add_key(chart, _("Near the limit"), STK_MARK_SOLID, STK_ORANGE);
    stk_chart_add_key(chart, _("At the limit"), STK_MARK_SOLID, STK_RED);
    if (any_unlimited)
        stk_chart_add_key(chart, _("No limit"), STK_MARK_SOLID, stk_tint_fade(STK_GREY, 0.5));
    chart->description = stk_chart_print(
        chart, _("The flow on each line, a row for each. Lines that reach their limit: %d of %d."),
        n_binding, n_lines);
    return chart;
}
