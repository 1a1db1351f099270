/* Outages and the like, drawn on a timeline above their table. */
#include "app/pages/availability-rows.h"
#include "app/pages/profile-chooser.h"
#include "app/state/margin.h"
#include "app/widgets/chart-view.h"
#include "app/widgets/row-tools.h"
#include "chart/kinds.h"

#include <glib/gi18n-lib.h>
#include <math.h>

struct _StkAvailabilityPage {
    StkEditPage parent;

    GtkStack *stack;
    GtkBox *toolbar;
    GtkWidget *no_entries;
    StkChartView *chart;
    StkRowTools *row_tools;
    StkSheet *sheet;

    StkRecordRows *rows;
    int brush; /* the StkAvailabilityStatus that a drag draws */
};

G_DEFINE_FINAL_TYPE(StkAvailabilityPage, stk_availability_page, STK_TYPE_EDIT_PAGE)

enum {
    PROP_BRUSH = 1
};

/* Periods from 0, inclusive. */
typedef struct {
    int from, to;
} DraggedSpan;

static const StkAvailability *entry_at(StkAvailabilityPage *self, int index)
{
    const GPtrArray *entries =
        stk_document_get_profile(stk_edit_page_get_document(self))->availability;
    return index >= 0 && index < (int)entries->len ? entries->pdata[index] : NULL;
}

static StkAvailability *add_entry(StkProfile *profile, const StkUnit *unit, DraggedSpan span,
                                  int brush)
{
    StkAvailability *entry =
        stk_profile_add_availability(profile, unit->name, span.from + 1, span.to + 1, brush);
    if (brush == STK_STATUS_FIXED)
        entry->pmax = unit->pmax;
    if (brush == STK_STATUS_DERATED)
        entry->pmax = fmax(unit->pmin, round((unit->pmin + unit->pmax) / 2));
    return entry;
}

static void draw_entry(StkAvailabilityPage *self, int unit_index, DraggedSpan span)
{
    StkDocument *document = stk_edit_page_get_document(self);
    const GPtrArray *units = stk_document_get_project(document)->fleet->units;
    if (unit_index < 0 || unit_index >= (int)units->len)
        return;
    const StkUnit *unit = units->pdata[unit_index];
    stk_document_begin(document, _("Add Availability"));
    StkProfile *profile = stk_document_draft_profile(document);
    StkAvailability *entry = add_entry(profile, unit, span, self->brush);
    int row = (int)profile->availability->len - 1;
    gboolean needs_power = !isnan(entry->pmax);
    stk_document_commit(document);

    stk_sheet_set_cursor(self->sheet, row, 0);
    if (needs_power) {
        stk_record_rows_go_to(self->rows, row, "pmax");
        stk_sheet_start_editing(self->sheet);
    }
}

/* Where a drag would leave the entry that it began on, or else the new one. */
static DraggedSpan dragged_span(StkAvailabilityPage *self, const StkHit *start, const StkHit *now)
{
    const StkAvailability *entry = entry_at(self, start->entry);
    if (!entry)
        return (DraggedSpan){MIN(start->period, now->period), MAX(start->period, now->period)};
    DraggedSpan span = {(int)entry->from - 1, (int)entry->to - 1};
    if (start->edge == STK_EDGE_START)
        return (DraggedSpan){MIN(now->period, span.to), span.to};
    if (start->edge == STK_EDGE_END)
        return (DraggedSpan){span.from, MAX(now->period, span.from)};
    int shift = MAX(now->period - start->period, -span.from);
    return (DraggedSpan){span.from + shift, span.to + shift};
}

static gboolean on_drag_begin(StkAvailabilityPage *self, const StkHit *start)
{
    return start->unit >= 0 && start->period >= 0;
}

/* The tightest margin within the span, as it would be if the drag ended here. */
static void show_margin(StkAvailabilityPage *self, const StkHit *start, DraggedSpan span)
{
    g_autoptr(StkCase) input =
        stk_case_copy(stk_document_get_case(stk_edit_page_get_document(self)));
    if (entry_at(self, start->entry)) {
        StkAvailability *entry = input->profile->availability->pdata[start->entry];
        entry->from = span.from + 1;
        entry->to = span.to + 1;
    } else if (start->unit < (int)input->fleet->units->len) {
        add_entry(input->profile, input->fleet->units->pdata[start->unit], span, self->brush);
    }
    StkMargin margin = stk_case_margin(input, span.from, span.to);
    g_autofree char *note = stk_margin_describe(margin, input->profile);
    stk_chart_view_set_mark_note(self->chart, note, margin.n_short > 0);
}

static void on_drag_update(StkAvailabilityPage *self, const StkHit *start, const StkHit *now)
{
    const StkAvailability *entry = entry_at(self, start->entry);
    gboolean is_outage = (entry ? (int)entry->status : self->brush) == STK_STATUS_OUTAGE;
    DraggedSpan span = dragged_span(self, start, now);
    stk_chart_view_set_mark(self->chart, is_outage ? STK_DRAG_OFF : STK_DRAG_ON, start->unit,
                            span.from, span.to);
    show_margin(self, start, span);
}

static void on_drag_end(StkAvailabilityPage *self, const StkHit *start, const StkHit *now)
{
    stk_chart_view_set_mark(self->chart, STK_DRAG_NONE, -1, 0, 0);
    if (!now)
        return;
    DraggedSpan span = dragged_span(self, start, now);
    if (!entry_at(self, start->entry)) {
        draw_entry(self, start->unit, span);
        return;
    }
    StkDocument *document = stk_edit_page_get_document(self);
    stk_document_begin(document, _("Move Availability"));
    StkAvailability *entry =
        stk_document_draft_profile(document)->availability->pdata[start->entry];
    entry->from = span.from + 1;
    entry->to = span.to + 1;
    stk_document_commit(document);
    stk_sheet_set_cursor(self->sheet, start->entry, -1);
}

static void on_clicked(StkAvailabilityPage *self, const StkHit *hit)
{
    if (hit->entry >= 0)
        stk_sheet_set_cursor(self->sheet, hit->entry, -1);
}

static void on_activated(StkAvailabilityPage *self, const StkHit *hit)
{
    DraggedSpan span;
    if (hit->entry >= 0)
        stk_record_rows_go_to(self->rows, hit->entry, "status");
    else if (stk_chart_view_get_marked_span(self->chart, &span.from, &span.to))
        draw_entry(self, hit->unit, span);
}

static void on_cursor_moved(StkAvailabilityPage *self)
{
    stk_chart_view_set_entry(self->chart, stk_sheet_get_row(self->sheet));
}

static void attach(StkEditPage *page)
{
    StkAvailabilityPage *self = STK_AVAILABILITY_PAGE(page);
    self->rows = stk_record_rows_new(page, self->sheet, &stk_availability_rows, GTK_WIDGET(self));
    gtk_box_prepend(self->toolbar, stk_profile_chooser_new(stk_edit_page_get_shell(page)));
    stk_row_tools_attach(self->row_tools, stk_chart_view_get_state(self->chart), self->chart,
                         FALSE);
    stk_chart_view_set_pointer(self->chart, "crosshair");

    GtkEventController *keys = gtk_shortcut_controller_new();
    gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(keys),
                                         gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_Delete, 0),
                                                          gtk_named_action_new("rows.delete")));
    gtk_widget_add_controller(GTK_WIDGET(self->chart), keys);
}

static void refresh(StkEditPage *page)
{
    StkAvailabilityPage *self = STK_AVAILABILITY_PAGE(page);
    const StkCase *input = stk_document_get_case(stk_edit_page_get_document(page));
    guint n_entries = input->profile->availability->len;
    gtk_stack_set_visible_child_name(
        self->stack, input->fleet->units->len + n_entries > 0 ? "timeline" : "empty");
    gtk_widget_set_visible(self->no_entries, n_entries == 0);
    stk_chart_view_set_chart(self->chart, stk_availability_chart_new(input));
    stk_record_rows_refresh(self->rows);
}

static void reset(StkEditPage *page)
{
    StkAvailabilityPage *self = STK_AVAILABILITY_PAGE(page);
    stk_sheet_rewind(self->sheet);
    stk_view_state_show_all_rows(stk_chart_view_get_state(self->chart));
    stk_view_state_go_to(stk_chart_view_get_state(self->chart), -1, -1);
}

static void go_to(StkEditPage *page, const char *table, int row, const char *column)
{
    stk_record_rows_go_to(STK_AVAILABILITY_PAGE(page)->rows, row, column);
}

static StkSheet *main_sheet(StkEditPage *page)
{
    return STK_AVAILABILITY_PAGE(page)->sheet;
}

void stk_availability_page_show(StkAvailabilityPage *self, const char *unit, int period)
{
    const StkCase *input = stk_document_get_case(stk_edit_page_get_document(self));
    int row = -1;
    for (guint i = 0; i < input->profile->availability->len; i++) {
        const StkAvailability *entry = input->profile->availability->pdata[i];
        if (g_strcmp0(entry->unit, unit) == 0 && entry->from <= period + 1 &&
            period + 1 <= entry->to)
            row = (int)i;
    }
    stk_edit_page_go_to(STK_EDIT_PAGE(self), "availability", row, NULL);
    stk_view_state_go_to(stk_chart_view_get_state(self->chart), period,
                         unit ? stk_records_find(input->fleet->units, unit) : -1);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    g_value_set_int(value, STK_AVAILABILITY_PAGE(object)->brush);
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
    STK_AVAILABILITY_PAGE(object)->brush = g_value_get_int(value);
}

static void stk_availability_page_class_init(StkAvailabilityPageClass *class)
{
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    object_class->get_property = get_property;
    object_class->set_property = set_property;
    g_object_class_install_property(object_class, PROP_BRUSH,
                                    g_param_spec_int("brush", NULL, NULL, STK_STATUS_OUTAGE,
                                                     STK_STATUS_DERATED, STK_STATUS_OUTAGE,
                                                     G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS));

    class->parent_class.attach = attach;
    class->parent_class.refresh = refresh;
    class->parent_class.reset = reset;
    class->parent_class.go_to = go_to;
    class->parent_class.main_sheet = main_sheet;

    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_install_property_action(widget_class, "availability.brush", "brush");
    g_type_ensure(STK_TYPE_ROW_TOOLS);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("availability-page"));
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityPage, stack);
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityPage, toolbar);
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityPage, no_entries);
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityPage, chart);
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityPage, row_tools);
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityPage, sheet);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_begin);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_update);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_end);
    gtk_widget_class_bind_template_callback(widget_class, on_clicked);
    gtk_widget_class_bind_template_callback(widget_class, on_activated);
    gtk_widget_class_bind_template_callback(widget_class, on_cursor_moved);
}

static void stk_availability_page_init(StkAvailabilityPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
