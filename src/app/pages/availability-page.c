/* Outages and the like, drawn on a timeline above their table. */
#include "app/pages/availability-table.h"
#include "app/pages/profile-chooser.h"
#include "app/state/margin.h"
#include "app/widgets/chart-view.h"
#include "app/widgets/row-tools.h"
#include "chart/kinds.h"
#include "model/outage-owners.h"

#include <glib/gi18n-lib.h>
#include <math.h>

struct _StkAvailabilityPage {
    StkEditPage parent;

    GtkStack *stack;
    GtkBox *toolbar;
    StkChartView *chart;
    StkRowTools *row_tools;
    StkAvailabilityTable *table;

    int brush; /* the StkAvailabilityStatus that a drag draws */
};

G_DEFINE_FINAL_TYPE(StkAvailabilityPage, stk_availability_page, STK_TYPE_EDIT_PAGE)

enum {
    PROP_BRUSH = 1
};

/* With the calendar's rows, as the chart has it. */
static const StkProfile *profile_of(StkAvailabilityPage *self)
{
    return stk_document_get_case(stk_edit_page_get_document(self))->profile;
}

static const StkAvailability *entry_at(StkAvailabilityPage *self, int index)
{
    const GPtrArray *entries = profile_of(self)->availability;
    return index >= 0 && index < (int)entries->len ? entries->pdata[index] : NULL;
}

/* What a drag draws on one row of the timeline. */
typedef struct {
    const char *name; /* NULL if there is no such row */
    StkAvailabilityStatus status;
    double pmax; /* with which the entry begins; NAN if it has none */
} Stroke;

/* Only units can have anything but an outage. */
static Stroke stroke_on(StkAvailabilityPage *self, int row)
{
    const StkCase *input = stk_document_get_case(stk_edit_page_get_document(self));
    g_autoptr(GPtrArray) resources = stk_case_list_timeline_rows(input);
    if (row < 0 || row >= (int)resources->len)
        return (Stroke){0};
    if (row >= (int)input->fleet->units->len)
        return (Stroke){stk_record_name(resources->pdata[row]), STK_STATUS_OUTAGE, NAN};

    const StkUnit *unit = resources->pdata[row];
    Stroke stroke = {unit->name, self->brush, self->brush == STK_STATUS_FIXED ? unit->pmax : NAN};
    if (self->brush == STK_STATUS_DERATED)
        stroke.pmax = fmax(unit->pmin, unit->pmax < 10 ? (unit->pmin + unit->pmax) / 2
                                                       : round((unit->pmin + unit->pmax) / 2));
    return stroke;
}

static void draw_entry(StkAvailabilityPage *self, int row, StkPeriodSpan span)
{
    StkDocument *document = stk_edit_page_get_document(self);
    Stroke stroke = stroke_on(self, row);
    if (!stroke.name)
        return;
    StkEntryPlace place =
        stk_project_add_entry(stk_document_begin(document, _("Add Availability")),
                              stk_document_get_profile_index(document),
                              stk_availability_table_get_cursor(self->table).in_calendar,
                              stroke.name, span, stroke.status, stroke.pmax);
    stk_document_commit(document);

    stk_availability_table_set_cursor(self->table, place);
    if (!isnan(stroke.pmax)) {
        stk_availability_table_go_to(self->table, place, "pmax");
        stk_sheet_start_editing(stk_availability_table_get_sheet(self->table));
    }
}

/* Where a drag would leave the entry that it began on, or else the new one. */
static StkPeriodSpan dragged_span(StkAvailabilityPage *self, const StkHit *start, const StkHit *now)
{
    const StkAvailability *entry = entry_at(self, start->entry);
    if (!entry)
        return (StkPeriodSpan){MIN(start->period, now->period), MAX(start->period, now->period)};
    StkPeriodSpan span = {(int)entry->from - 1, (int)entry->to - 1};
    if (start->edge == STK_EDGE_START)
        return (StkPeriodSpan){MIN(now->period, span.to), span.to};
    if (start->edge == STK_EDGE_END)
        return (StkPeriodSpan){span.from, MAX(now->period, span.from)};
    int shift = MAX(now->period - start->period, -span.from);
    return (StkPeriodSpan){span.from + shift, span.to + shift};
}

static gboolean on_drag_begin(StkAvailabilityPage *self, const StkHit *start)
{
    return start->unit >= 0 && start->period >= 0;
}

/* The tightest margin within the span, as it would be if the drag ended here. */
static void show_margin(StkAvailabilityPage *self, const StkHit *start, StkPeriodSpan span)
{
    Stroke stroke = stroke_on(self, start->unit);
    g_autoptr(StkCase) input =
        stk_case_copy(stk_document_get_case(stk_edit_page_get_document(self)));
    if (entry_at(self, start->entry)) {
        StkAvailability *entry = input->profile->availability->pdata[start->entry];
        entry->from = span.from + 1;
        entry->to = span.to + 1;
    } else if (stroke.name) {
        stk_profile_add_availability(input->profile, stroke.name, span.from + 1, span.to + 1,
                                     stroke.status)
            ->pmax = stroke.pmax;
    }
    StkMargin margin = stk_case_margin(input, span.from, span.to);
    g_autofree char *note = stk_margin_describe(margin, input->profile);
    stk_chart_view_set_mark_note(self->chart, note, margin.n_short > 0);
}

static void on_drag_update(StkAvailabilityPage *self, const StkHit *start, const StkHit *now)
{
    const StkAvailability *entry = entry_at(self, start->entry);
    gboolean is_outage =
        (entry ? entry->status : stroke_on(self, start->unit).status) == STK_STATUS_OUTAGE;
    StkPeriodSpan span = dragged_span(self, start, now);
    stk_chart_view_set_mark(self->chart, is_outage ? STK_DRAG_OFF : STK_DRAG_ON, start->unit,
                            span.from, span.to);
    show_margin(self, start, span);
}

static void on_drag_end(StkAvailabilityPage *self, const StkHit *start, const StkHit *now)
{
    stk_chart_view_set_mark(self->chart, STK_DRAG_NONE, -1, 0, 0);
    if (!now)
        return;
    StkPeriodSpan span = dragged_span(self, start, now);
    if (!entry_at(self, start->entry)) {
        draw_entry(self, start->unit, span);
        return;
    }
    StkDocument *document = stk_edit_page_get_document(self);
    const StkAvailability *entry = entry_at(self, start->entry);
    StkEntryPlace place = stk_entry_place_of(profile_of(self), start->entry);
    stk_project_move_entry(stk_document_begin(document, _("Move Availability")),
                           stk_document_get_profile_index(document), place,
                           (StkPeriodSpan){(int)entry->from - 1, (int)entry->to - 1}, span);
    stk_document_commit(document);
    stk_availability_table_set_cursor(self->table, place);
}

static void on_clicked(StkAvailabilityPage *self, const StkHit *hit)
{
    stk_availability_table_set_cursor(self->table,
                                      stk_entry_place_of(profile_of(self), hit->entry));
}

static void on_activated(StkAvailabilityPage *self, const StkHit *hit)
{
    StkPeriodSpan span;
    if (hit->entry >= 0)
        stk_availability_table_go_to(self->table, stk_entry_place_of(profile_of(self), hit->entry),
                                     "status");
    else if (stk_chart_view_get_marked_span(self->chart, &span.from, &span.to))
        draw_entry(self, hit->unit, span);
}

static void on_cursor_moved(StkAvailabilityPage *self)
{
    stk_chart_view_set_entry(
        self->chart,
        stk_entry_place_index(profile_of(self), stk_availability_table_get_cursor(self->table)));
}

static void attach(StkEditPage *page)
{
    StkAvailabilityPage *self = STK_AVAILABILITY_PAGE(page);
    stk_availability_table_attach(self->table, page);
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
    g_autoptr(GPtrArray) resources = stk_case_list_timeline_rows(input);
    guint n_entries = input->profile->availability->len;
    gtk_stack_set_visible_child_name(self->stack,
                                     resources->len + n_entries > 0 ? "timeline" : "empty");
    stk_chart_view_set_chart(self->chart, stk_availability_chart_new(input));
    stk_availability_table_refresh(self->table);
}

static void reset(StkEditPage *page)
{
    StkAvailabilityPage *self = STK_AVAILABILITY_PAGE(page);
    stk_availability_table_reset(self->table);
    stk_view_state_show_all_rows(stk_chart_view_get_state(self->chart));
    stk_view_state_go_to(stk_chart_view_get_state(self->chart), -1, -1);
}

static void go_to(StkEditPage *page, const char *table, int row, const char *column)
{
    stk_availability_table_go_to(STK_AVAILABILITY_PAGE(page)->table,
                                 (StkEntryPlace){g_str_equal(table, "calendar"), row}, column);
}

static StkSheet *main_sheet(StkEditPage *page)
{
    return stk_availability_table_get_sheet(STK_AVAILABILITY_PAGE(page)->table);
}

void stk_availability_page_show(StkAvailabilityPage *self, const char *unit, int period)
{
    const StkCase *input = stk_document_get_case(stk_edit_page_get_document(self));
    g_autoptr(GPtrArray) resources = stk_case_list_timeline_rows(input);
    int row = -1;
    for (guint i = 0; i < input->profile->availability->len; i++) {
        const StkAvailability *entry = input->profile->availability->pdata[i];
        if (g_strcmp0(entry->unit, unit) == 0 && entry->from <= period + 1 &&
            period + 1 <= entry->to)
            row = (int)i;
    }
    StkEntryPlace place = stk_entry_place_of(input->profile, row);
    stk_edit_page_go_to(STK_EDIT_PAGE(self), place.in_calendar ? "calendar" : "availability",
                        place.row, NULL);
    stk_view_state_go_to(stk_chart_view_get_state(self->chart), period,
                         unit ? stk_records_find(resources, unit) : -1);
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
    g_type_ensure(STK_TYPE_AVAILABILITY_TABLE);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("availability-page"));
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityPage, stack);
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityPage, toolbar);
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityPage, chart);
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityPage, row_tools);
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityPage, table);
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
