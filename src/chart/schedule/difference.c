/* Where two runs commit their units differently. */
#include "chart/frame/chart-private.h"

#include "chart/money/ledger.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>

typedef enum {
    ON_IN_NEITHER,
    ON_IN_FIRST,
    ON_IN_SECOND,
    ON_IN_BOTH,
} Agreement;

typedef struct {
    StkChart chart;
    StkRun *runs[2];
    const char *names[2];
    GArray *units[2];  /* per row: the unit of that run, or -1 */
    GByteArray *cells; /* an Agreement, [row * n_periods + t] */
} Difference;

static void draw_row(StkChart *chart, int row, double top, double bottom)
{
    const guint8 *cells = ((Difference *)chart)->cells->data + (gsize)row * chart->n_periods;
    double inset = 0.15 * (bottom - top);

    top += inset;
    bottom -= inset;
    stk_paint_stretches(chart, cells, ON_IN_BOTH, top, bottom, STK_MARK_WASH, STK_GREY);
    stk_paint_stretches(chart, cells, ON_IN_FIRST, top, bottom, STK_MARK_SOLID, stk_series_tint(0));
    stk_paint_stretches(chart, cells, ON_IN_SECOND, top, bottom, STK_MARK_SOLID,
                        stk_series_tint(1));
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    const Difference *self = (const Difference *)chart;

    for (int side = 0; side < 2 && hit->item >= 0 && hit->period >= 0; side++) {
        int unit = g_array_index(self->units[side], int, hit->item);
        stk_say_figure(text, self->names[side],
                       unit < 0 ? g_strdup(_("This run has no such unit."))
                                : stk_run_explain(self->runs[side], unit, hit->period));
    }
}

static void clear(StkChart *chart)
{
    Difference *self = (Difference *)chart;

    for (int side = 0; side < 2; side++) {
        stk_run_unref(self->runs[side]);
        g_array_unref(self->units[side]);
    }
    g_byte_array_unref(self->cells);
}

static const StkChartClass difference_class = {
    .size = sizeof(Difference),
    .row_height = 1.5,
    .least_row_height = 1.2,
    .orders_rows = TRUE,
    .draw_row = draw_row,
    .describe_hit = describe_hit,
    .clear = clear,
};

static gboolean is_on(const StkRun *run, int unit, int t)
{
    return unit >= 0 && run->result->schedule->on[(gsize)unit * run->problem->n_periods + t];
}

/* Adds a row if the unit differs at all. Returns the number of periods in which it does. */
static int compare_unit(Difference *self, const StkUnit *unit, int first, int second)
{
    int n_periods = self->chart.n_periods, n_different = 0;
    g_autofree guint8 *cells = g_new(guint8, n_periods);

    for (int t = 0; t < n_periods; t++) {
        cells[t] = (is_on(self->runs[0], first, t) ? ON_IN_FIRST : 0) |
                   (is_on(self->runs[1], second, t) ? ON_IN_SECOND : 0);
        n_different += cells[t] == ON_IN_FIRST || cells[t] == ON_IN_SECOND;
    }
    if (n_different > 0) {
        StkRowItem item = stk_row_item_of_unit(unit, first);
        /* These rows are the few that matter already, so only a search thins them out. */
        item.switches = item.is_restricted = TRUE;
        stk_chart_add_item(&self->chart, &item);
        g_array_append_val(self->units[0], first);
        g_array_append_val(self->units[1], second);
        g_byte_array_append(self->cells, cells, (guint)n_periods);
    }
    return n_different;
}

static int compare_fleets(Difference *self)
{
    const StkProblem *a = self->runs[0]->problem, *b = self->runs[1]->problem;
    int n_different = 0;

    for (int i = 0; i < a->n_units; i++)
        n_different += compare_unit(self, a->input->fleet->units->pdata[i], i,
                                    stk_records_find(b->input->fleet->units, a->units[i].name));
    for (int i = 0; i < b->n_units; i++)
        if (stk_records_find(a->input->fleet->units, b->units[i].name) < 0)
            n_different += compare_unit(self, b->input->fleet->units->pdata[i], -1, i);
    return n_different;
}

StkChart *stk_difference_chart_new(const StkNamedRun *a, const StkNamedRun *b)
{
    Difference *self = stk_chart_new(&difference_class, _("Where the commitment differs"));
    StkChart *chart = &self->chart;
    const StkProblem *problem = a->run->problem;

    self->cells = g_byte_array_new();
    for (int side = 0; side < 2; side++) {
        const StkNamedRun *named = side ? b : a;
        self->runs[side] = stk_run_ref(named->run);
        self->names[side] = stk_chart_keep(chart, stk_named_run_label(named));
        self->units[side] = g_array_new(FALSE, FALSE, sizeof(int));
    }
    stk_chart_set_horizon(chart, problem->input);
    if (!stk_chart_set_run(chart, a->run) || !stk_chart_set_run(chart, b->run))
        return chart;
    if (problem->n_periods != b->run->problem->n_periods ||
        problem->step != b->run->problem->step) {
        chart->absence = _("The runs differ in length or step, so their periods do not match.");
        return chart;
    }

    int n_different = compare_fleets(self);
    stk_chart_order_rows(chart, NULL);
    if (n_different == 0)
        chart->absence = _("Both runs have the same units on in every period.");
    for (int side = 0; side < 2; side++)
        stk_chart_add_key(chart, stk_chart_print(chart, _("On only in “%s”"), self->names[side]),
                          STK_MARK_SOLID, stk_series_tint(side));
    stk_chart_add_key(chart, _("On in both"), STK_MARK_WASH, STK_GREY);
    chart->description = stk_chart_print(
        chart, _("Units that differ: %u. Unit-hours that differ: %s."), chart->items->len,
        stk_chart_keep(chart, stk_format_short(n_different * problem->step, 2)));
    return chart;
}
