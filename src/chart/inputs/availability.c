/* The rows of the availability table on a timeline. */
#include "chart/frame/chart-private.h"

#include "model/outage-owners.h"
#include "model/tables.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define GRIP 0.45 /* ems at each end of a bar that resize it */

typedef struct {
    StkChart chart;
    GPtrArray *entries; /* StkAvailability */
    GArray **by_unit;   /* indices into `entries`, in their order; NULL for a unit with none */
} AvailabilityChart;

static const struct {
    StkMark mark;
    StkTint tint;
} looks[] = {
    [STK_STATUS_OUTAGE] = {STK_MARK_HATCH, {0xc4202cff, 0xff7b6bff}},
    [STK_STATUS_MUST_RUN] = {STK_MARK_SOLID, {0x17866fff, 0x2aa58aff}},
    [STK_STATUS_FIXED] = {STK_MARK_SOLID, {0x2468b0ff, 0x4a8fdcff}},
    [STK_STATUS_DERATED] = {STK_MARK_SOLID, {0xf3bd5eff, 0xe8b45aff}},
};

static const char *status_label(StkAvailabilityStatus status)
{
    return _(stk_record_field(&stk_availability_type, "status")->choices[status].label);
}

static char *entry_label(const StkAvailability *entry)
{
    if (entry->pinned && entry->status != STK_STATUS_DERATED)
        return g_strdup(entry->status == STK_STATUS_OUTAGE ? _("Pinned off") : _("Pinned on"));
    if (entry->status == STK_STATUS_OUTAGE || isnan(entry->pmax))
        return g_strdup(status_label(entry->status));

    g_autofree char *power = stk_format_power(entry->pmax);
    return g_strdup_printf("%s · %s", status_label(entry->status), power);
}

static void draw_label(StkCanvas *canvas, const StkAvailability *entry, double left, double right,
                       double y)
{
    g_autofree char *label = entry_label(entry);
    gboolean hatched = looks[entry->status].mark == STK_MARK_HATCH;
    StkTint tint = looks[entry->status].tint;
    StkTextStyle type = {0.88, TRUE, hatched ? tint : stk_tint_contrast(tint), .align = 0.5};
    double em = canvas->em, width = stk_text_width(canvas, label, type) + 0.7 * em;
    double x = (left + right) / 2;

    if (width + 0.4 * em > right - left)
        return;
    if (hatched) {
        stk_add_rounded_box(
            canvas, (cairo_rectangle_t){x - width / 2, y - 0.55 * em, width, 1.1 * em}, 0.3 * em);
        stk_paint_path(canvas, STK_MARK_SOLID, STK_PAPER);
    }
    stk_draw_text(canvas, label, x, y, type);
}

static void draw_entry(AvailabilityChart *self, int index, double top, double bottom)
{
    StkCanvas *canvas = &self->chart.canvas;
    const StkFrame *frame = &self->chart.frame;
    const StkAvailability *entry = self->entries->pdata[index];
    double from = fmax(entry->from - 1, frame->along.low), to = fmin(entry->to, frame->along.high);
    double left = stk_frame_x(frame, from), right = fmax(stk_frame_x(frame, to), left + 2);
    cairo_rectangle_t box = {left, top, right - left, bottom - top};
    double radius = 0.3 * canvas->em;
    gboolean selected = index == frame->view.entry;

    if (to <= from)
        return;
    stk_add_rounded_box(canvas, box, radius);
    stk_paint_path(canvas, STK_MARK_SOLID, STK_PAPER);
    stk_add_rounded_box(canvas, box, radius);
    stk_paint_path(canvas, looks[entry->status].mark, looks[entry->status].tint);
    if (selected || entry->pinned || entry->status == STK_STATUS_OUTAGE) {
        stk_add_rounded_box(canvas, box, radius);
        stk_paint_path(canvas, entry->pinned && !selected ? STK_MARK_DASHED_FRAME : STK_MARK_FRAME,
                       selected || entry->pinned ? STK_INK : looks[entry->status].tint);
    }
    if (box.height >= canvas->em)
        draw_label(canvas, entry, left, right, (top + bottom) / 2);
    for (int end = 0; selected && end < 2; end++)
        stk_draw_symbol(canvas, STK_MARK_DOT, STK_INK, end ? right : left, (top + bottom) / 2,
                        0.25 * canvas->em);
}

static void draw_row(StkChart *chart, int unit, double top, double bottom)
{
    AvailabilityChart *self = (AvailabilityChart *)chart;
    const GArray *indices = self->by_unit[unit];
    double inset = 0.14 * (bottom - top);

    for (guint i = 0; indices && i < indices->len; i++)
        draw_entry(self, g_array_index(indices, int, i), top + inset, bottom - inset);
}

static void refine_hit(const StkChart *chart, StkHit *hit)
{
    const AvailabilityChart *self = (const AvailabilityChart *)chart;
    const StkFrame *frame = &chart->frame;
    const GArray *indices = hit->item >= 0 && hit->period >= 0 ? self->by_unit[hit->item] : NULL;
    double grip = GRIP * chart->canvas.em / (stk_frame_x(frame, 1) - stk_frame_x(frame, 0));

    /* Later rows lie on top. */
    for (guint i = 0; indices && i < indices->len; i++) {
        int index = g_array_index(indices, int, i);
        const StkAvailability *entry = self->entries->pdata[index];
        if (hit->period < entry->from - 1 || hit->period >= entry->to)
            continue;
        double reach = fmin(grip, (entry->to - entry->from + 1) / 3);
        hit->entry = index;
        hit->edge = hit->along - (entry->from - 1) <= reach ? STK_EDGE_START
                    : entry->to - hit->along <= reach       ? STK_EDGE_END
                                                            : STK_EDGE_NONE;
    }
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    const AvailabilityChart *self = (const AvailabilityChart *)chart;

    if (hit->entry < 0 || hit->entry >= (int)self->entries->len) {
        if (hit->item >= 0 && hit->period >= 0)
            stk_say(text, "%s", _("Available"));
        return;
    }

    const StkAvailability *entry = self->entries->pdata[hit->entry];
    const StkProfile *profile = chart->calendar->profile;
    g_autofree char *label = entry_label(entry);
    g_autofree char *first = stk_profile_period_label(profile, (int)entry->from - 1);
    stk_say(text, "%s", label);
    stk_say_figure(text, _("First period"), g_steal_pointer(&first));
    stk_say_figure(text, _("Last period"),
                   entry->to > chart->n_periods
                       ? g_strdup(_("beyond this profile"))
                       : stk_profile_period_label(profile, (int)entry->to - 1));
    if (!isnan(entry->pmin))
        stk_say_figure(text, _("Minimum output"), stk_format_power(entry->pmin));
}

static void clear(StkChart *chart)
{
    AvailabilityChart *self = (AvailabilityChart *)chart;

    for (guint i = 0; i < chart->items->len; i++)
        g_clear_pointer(&self->by_unit[i], g_array_unref);
    g_free(self->by_unit);
    g_ptr_array_unref(self->entries);
}

static const StkChartClass timeline_class = {
    .size = sizeof(AvailabilityChart),
    .row_height = 2.1,
    .least_row_height = 1.8,
    .orders_rows = TRUE,
    .draw_row = draw_row,
    .refine_hit = refine_hit,
    .describe_hit = describe_hit,
    .clear = clear,
};

/* Other resources, lines and links follow the units, in their numbers and in the merit order. */
static StkRowItem item_of(const StkRecord *resource, int index)
{
    if (resource->type == &stk_unit_type)
        return stk_row_item_of_unit((const StkUnit *)resource, index);

    const char *kind = _(stk_table_type_of(resource->type)->label);
    return (StkRowItem){stk_record_name(resource), index, kind, kind, .merit = G_MAXDOUBLE};
}

StkChart *stk_availability_chart_new(const StkCase *input)
{
    AvailabilityChart *self = stk_chart_new(&timeline_class, _("Availability"));
    StkChart *chart = &self->chart;
    g_autoptr(GPtrArray) units = stk_case_list_timeline_rows(input);

    stk_chart_set_horizon(chart, input);
    self->entries = stk_records_copy(input->profile->availability);
    self->by_unit = g_new0(GArray *, units->len + 1);
    if (units->len == 0)
        chart->absence = _("There are no units.");

    for (int i = 0; i < (int)self->entries->len; i++) {
        const StkAvailability *entry = self->entries->pdata[i];
        int unit = stk_records_find(units, entry->unit);
        if (unit < 0 || !(entry->from >= 1 && entry->to >= entry->from))
            continue;
        if (!self->by_unit[unit])
            self->by_unit[unit] = g_array_new(FALSE, FALSE, sizeof(int));
        g_array_append_val(self->by_unit[unit], i);
    }
    for (guint i = 0; i < units->len; i++) {
        StkRowItem item = item_of(units->pdata[i], (int)i);
        item.switches = TRUE; /* not known without a schedule */
        item.is_restricted = self->by_unit[i] != NULL;
        item.is_idle = !item.is_restricted;
        stk_chart_add_item(chart, &item);
    }
    chart->idle_title = _("Always available");
    stk_chart_order_rows(chart, NULL);
    for (size_t status = 0; status < G_N_ELEMENTS(looks); status++)
        stk_chart_add_key(chart, status_label(status), looks[status].mark, looks[status].tint);
    chart->description = stk_chart_print(
        chart, _("Outages and other limits over time, a row for each unit. Entries: %u."),
        self->entries->len);
    return chart;
}
