/* Which units run when, how hard, and what held them. */
#include "chart/frame/chart-private.h"

#include "chart/schedule/resource-rows.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

#define HOT_TINT ((StkTint){0xe0451fff, 0xff7a52ff})
#define COLD_TINT ((StkTint){0x10305eff, 0xb5dcffff})

/* In ems. Rows below the first height show only on and off, and below the second no symbols. */
#define THINNEST_LOADING 0.45
#define THINNEST_SYMBOLS 0.6
#define THINNEST_CAPACITY 0.15 /* of a row, so that a unit derated to nothing still shows as on */

typedef enum {
    HELD_NOT,
    HELD_OUTAGE,
    HELD_PINNED_ON,
    HELD_PINNED_OFF,
} Hold;

typedef struct {
    StkChart chart;
    StkPalette *palette;
    guint8 *hold;      /* a Hold, [asset * n_periods + t] */
    double **capacity; /* per unit and period: what it could give while on; NULL if never derated */
} Gantt;

static void draw_holds(StkChart *chart, const guint8 *holds, double top, double bottom)
{
    stk_paint_stretches(chart, holds, HELD_OUTAGE, top, bottom, STK_MARK_HATCH, STK_GREY);
    stk_paint_stretches(chart, holds, HELD_PINNED_ON, top, bottom, STK_MARK_FRAME, STK_INK);
    stk_paint_stretches(chart, holds, HELD_PINNED_OFF, top, bottom, STK_MARK_DASHED_FRAME, STK_INK);
}

static void draw_starts(StkChart *chart, const guint8 *events, double top, double bottom)
{
    const StkFrame *frame = &chart->frame;
    double radius = fmin(0.36 * chart->canvas.em, 0.36 * (bottom - top));

    for (int t = frame->first; t < frame->last; t++) {
        gboolean hot = events[t] == STK_EVENT_HOT_START;
        if (t >= frame->along.low && (hot || events[t] == STK_EVENT_COLD_START))
            stk_draw_symbol(&chart->canvas, hot ? STK_MARK_TRIANGLE : STK_MARK_DIAMOND,
                            hot ? HOT_TINT : COLD_TINT,
                            fmax(stk_frame_x(frame, t) - 0.9 * radius, frame->plot.x + radius),
                            (top + bottom) / 2, radius);
    }
}

static void draw_unit(StkChart *chart, int unit, double top, double bottom)
{
    const Gantt *self = (Gantt *)chart;
    StkCanvas *canvas = &chart->canvas;
    const StkSchedule *schedule = chart->run->result->schedule;
    const StkUnit *entered = chart->run->problem->input->fleet->units->pdata[unit];
    gsize row = (gsize)unit * (gsize)chart->n_periods;
    StkTint tint = self->palette->tints[unit], pale = stk_tint_fade(tint, 0.34);
    double height = (bottom - top) / canvas->em;

    if (height < THINNEST_LOADING) {
        stk_paint_stretches(chart, schedule->on + row, TRUE, top, bottom, STK_MARK_SOLID, tint);
        stk_paint_stretches(chart, self->hold + row, HELD_OUTAGE, top, bottom, STK_MARK_WASH,
                            STK_GREY);
        return;
    }

    double inset = stk_snap(canvas, 0.13 * (bottom - top));
    top = stk_snap(canvas, top) + fmax(inset, stk_hairline(canvas));
    bottom = stk_snap(canvas, bottom) - fmax(inset - stk_hairline(canvas), 0);
    if (self->capacity[unit]) {
        stk_add_levels(chart, self->capacity[unit], entered->pmax, top, bottom);
        stk_paint_path(canvas, STK_MARK_SOLID, pale);
    } else {
        stk_paint_stretches(chart, schedule->on + row, TRUE, top, bottom, STK_MARK_SOLID, pale);
    }
    stk_add_levels(chart, schedule->power + row, entered->pmax, top, bottom);
    stk_paint_path(canvas, STK_MARK_SOLID, tint);
    draw_holds(chart, self->hold + row, top, bottom);
    if (height >= THINNEST_SYMBOLS && chart->frame.stride * chart->calendar->step_minutes <= 60)
        draw_starts(chart, chart->run->verdict->event + row, top, bottom);
}

static void draw_row(StkChart *chart, int item, double top, double bottom)
{
    int asset = g_array_index(chart->items, StkRowItem, item).unit;
    double inset = 0.1 * (bottom - top);

    if (asset < chart->run->problem->n_units) {
        draw_unit(chart, asset, top, bottom);
        return;
    }
    stk_draw_resource_row(chart, asset, top + inset, bottom - inset);
    draw_holds(chart, ((Gantt *)chart)->hold + (gsize)asset * chart->n_periods, top + inset,
               bottom - inset);
}

static void describe_unit(const StkRun *run, int unit, GString *text)
{
    const StkTotals *totals = &run->verdict->by_asset[unit];
    g_autofree char *energy = stk_format_quantity(totals->energy, 0);

    stk_say_figure(text, _("Energy"), g_strdup_printf("%s MWh", energy));
    if (unit < run->problem->n_units)
        stk_say_figure(text, _("Starts"), stk_format_number(totals->starts, 0));
    stk_say_figure(
        text, _("Cost"),
        stk_format_amount(totals->cost, totals->cost, run->problem->input->settings->currency));
}

static void describe_output(const StkRun *run, int unit, int t, GString *text)
{
    gsize cell = (gsize)unit * run->problem->n_periods + t;
    g_autofree char *power = stk_format_power(run->result->schedule->power[cell]);
    g_autofree char *most = stk_format_power(run->problem->units[unit].pmax[t]);

    if (run->result->schedule->on[cell])
        stk_say(text, _("Output: %s of %s"), power, most);
    if (run->verdict->event[cell] == STK_EVENT_HOT_START)
        stk_say(text, "%s", _("Hot start"));
    if (run->verdict->event[cell] == STK_EVENT_COLD_START)
        stk_say(text, "%s", _("Cold start"));
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    const StkRun *run = chart->run;

    if (hit->unit < 0)
        return;
    if (hit->period < 0) {
        describe_unit(run, hit->unit, text);
        return;
    }

    Hold hold = ((const Gantt *)chart)->hold[(gsize)hit->unit * chart->n_periods + hit->period];
    g_autofree char *reason = stk_run_explain(run, hit->unit, hit->period);
    if (hit->unit < run->problem->n_units)
        describe_output(run, hit->unit, hit->period, text);
    else
        stk_describe_resource_row(run, hit->unit, hit->period, text);
    const char *pin = hold == HELD_PINNED_ON ? _("Pinned on") : _("Pinned off");
    /* The reason names a pin that the run was solved with. */
    if ((hold == HELD_PINNED_ON || hold == HELD_PINNED_OFF) && !g_str_has_prefix(reason, pin))
        stk_say(text, "%s", pin);
    stk_say(text, "%s", reason);
}

static void clear(StkChart *chart)
{
    Gantt *self = (Gantt *)chart;

    for (int i = 0; self->capacity && i < chart->run->problem->n_units; i++)
        g_free(self->capacity[i]);
    g_free(self->capacity);
    stk_palette_free(self->palette);
    g_free(self->hold);
}

static const StkChartClass gantt_class = {
    .size = sizeof(Gantt),
    .row_height = 1.7,
    .least_row_height = 1.2,
    .orders_rows = TRUE,
    .draw_row = draw_row,
    .describe_hit = describe_hit,
    .clear = clear,
};

/* Among those that can have an outage; -1 if there is none of that name. */
static int find_asset(const StkProblem *problem, const char *name)
{
    for (int i = 0; i < problem->n_assets; i++)
        if (problem->assets[i].kind != STK_ASSET_RENEWABLE &&
            g_str_equal(problem->assets[i].name, name))
            return i;
    return -1;
}

/* Later rows win, so a must-run ends an outage. */
static void apply_rows(Gantt *self, const GPtrArray *availability, gboolean pinned)
{
    int n_periods = self->chart.n_periods;

    for (guint i = 0; i < availability->len; i++) {
        const StkAvailability *row = availability->pdata[i];
        gboolean off = row->status == STK_STATUS_OUTAGE;
        if (!row->pinned != !pinned || row->status == STK_STATUS_DERATED ||
            !(row->from >= 1 && row->from <= n_periods && row->to >= row->from))
            continue;

        int unit = find_asset(self->chart.run->problem, row->unit);
        Hold hold = pinned ? (off ? HELD_PINNED_OFF : HELD_PINNED_ON)
                    : off  ? HELD_OUTAGE
                           : HELD_NOT;
        for (int t = (int)row->from - 1; unit >= 0 && t < (int)fmin(row->to, n_periods); t++)
            self->hold[(gsize)unit * n_periods + t] = (guint8)hold;
    }
}

static void add_key_if(StkChart *chart, const guint8 *cells, int n_rows, guint8 wanted,
                       const char *label, StkMark mark, StkTint tint)
{
    if (memchr(cells, wanted, (gsize)n_rows * (gsize)chart->n_periods))
        stk_chart_add_key(chart, label, mark, tint);
}

/* In a window the dispatch chart beside this one names the colours. */
static void add_family_keys(Gantt *self)
{
    for (int i = 0; self->palette->kind != STK_FAMILY_UNIT && i < self->palette->n_families; i++) {
        const StkFamily *family = &self->palette->families[i];
        StkKey key = {family->name, STK_MARK_SOLID, family->tint, .on_paper_only = TRUE};
        g_array_append_val(self->chart.keys, key);
    }
}

void stk_gantt_chart_set_pins(StkChart *chart, const GPtrArray *availability)
{
    Gantt *self = (Gantt *)chart;

    g_return_if_fail(chart->class == &gantt_class);
    if (chart->absence)
        return;

    const guint8 *events = chart->run->verdict->event;
    int n_units = chart->run->problem->n_units, n_assets = chart->run->problem->n_assets;
    g_free(self->hold);
    self->hold = g_new0(guint8, (gsize)n_assets * (gsize)chart->n_periods);
    apply_rows(self, chart->run->problem->input->profile->availability, FALSE);
    apply_rows(self, availability, TRUE);

    g_array_set_size(chart->keys, 0);
    stk_chart_add_key(chart, _("Output"), STK_MARK_SOLID, STK_GREY);
    stk_chart_add_key(chart, _("On, with room to spare"), STK_MARK_WASH, STK_GREY);
    add_key_if(chart, events, n_units, STK_EVENT_HOT_START, _("Hot start"), STK_MARK_TRIANGLE,
               HOT_TINT);
    add_key_if(chart, events, n_units, STK_EVENT_COLD_START, _("Cold start"), STK_MARK_DIAMOND,
               COLD_TINT);
    add_key_if(chart, self->hold, n_assets, HELD_OUTAGE, _("Outage"), STK_MARK_HATCH, STK_GREY);
    add_key_if(chart, self->hold, n_assets, HELD_PINNED_ON, _("Pinned on"), STK_MARK_FRAME,
               STK_INK);
    add_key_if(chart, self->hold, n_assets, HELD_PINNED_OFF, _("Pinned off"), STK_MARK_DASHED_FRAME,
               STK_INK);
    stk_add_resource_keys(chart);
    if (chart->troubled)
        stk_chart_add_key(chart, _("Rule broken"), STK_MARK_WASH, STK_RED);
    add_family_keys(self);
}

static double *derated_capacity(const StkRun *run, int unit)
{
    int n_periods = run->problem->n_periods;
    double full = ((const StkUnit *)run->problem->input->fleet->units->pdata[unit])->pmax;
    const double *pmax = run->problem->units[unit].pmax;
    const guint8 *on = run->result->schedule->on + (gsize)unit * n_periods;
    g_autofree double *capacity = g_new(double, n_periods);
    gboolean derated = FALSE;

    for (int t = 0; t < n_periods; t++) {
        capacity[t] = on[t] ? fmax(pmax[t], THINNEST_CAPACITY * full) : 0;
        derated |= on[t] && pmax[t] < full;
    }
    return derated ? g_steal_pointer(&capacity) : NULL;
}

static void add_units(StkChart *chart)
{
    const StkCase *input = chart->run->problem->input;
    g_autoptr(GHashTable) restricted = stk_records_by_name(input->profile->availability);

    for (int i = 0; i < (int)input->fleet->units->len; i++) {
        StkRowItem item = stk_row_item_of_unit(input->fleet->units->pdata[i], i);
        gsize row = (gsize)i * chart->n_periods;
        for (int t = 0; t < chart->n_periods; t++)
            item.switches |= chart->run->verdict->event[row + t] != STK_EVENT_NONE;
        item.is_restricted = g_hash_table_contains(restricted, item.label);
        /* A unit that stops as the horizon begins, or that is held off, is not merely idle. */
        item.is_idle =
            !item.switches && !item.is_restricted &&
            !memchr(chart->run->result->schedule->on + row, TRUE, (size_t)chart->n_periods);
        stk_chart_add_item(chart, &item);
    }
    stk_add_resource_items(chart, restricted);
    chart->idle_title = _("Idle throughout");
    stk_chart_order_rows(chart, NULL);
}

StkChart *stk_gantt_chart_new(const StkRun *run)
{
    Gantt *self = stk_chart_new(&gantt_class, _("Commitment"));
    StkChart *chart = &self->chart;
    const StkProblem *problem = run->problem;
    int n_running = 0;

    if (!stk_chart_follow_run(chart, run))
        return chart;
    self->palette = stk_palette_new(problem->input->fleet, problem->input->settings->currency);
    self->capacity = g_new(double *, problem->n_units + 1);
    for (int i = 0; i < problem->n_units; i++) {
        self->capacity[i] = derated_capacity(run, i);
        n_running += memchr(run->result->schedule->on + (gsize)i * chart->n_periods, TRUE,
                            (size_t)chart->n_periods) != NULL;
    }
    add_units(chart);
    if (chart->items->len == 0)
        chart->absence = _("There are no units.");
    stk_gantt_chart_set_pins(chart, problem->input->profile->availability);
    chart->description = stk_chart_print(
        chart, _("When each unit is on, a row for each. Units that run: %d of %d. Starts: %d."),
        n_running, problem->n_units, run->verdict->total.starts);
    return chart;
}
