#include "app/pages/availability-table.h"

#include "app/pages/availability-rows.h"
#include "model/weeks/calendar.h"

#include <glib/gi18n-lib.h>

struct _StkAvailabilityTable {
    GtkBox parent;

    GtkWidget *places, *move;
    GtkToggleButton *calendar, *own;
    GtkLabel *hint, *no_entries;
    StkSheet *sheet;

    StkEditPage *page; /* borrowed */
    StkRecordRows *rows;
    gboolean prefers_own; /* for a profile with dates; one without has only its own */
    gboolean has_opened;  /* on one of the two, since the project was opened */
    gboolean shows_calendar, showing;
    gint64 shown_start; /* of the profile for which the calendar was last scrolled */
};

G_DEFINE_FINAL_TYPE(StkAvailabilityTable, stk_availability_table, GTK_TYPE_BOX)

static StkDocument *document_of(StkAvailabilityTable *self)
{
    return stk_edit_page_get_document(self->page);
}

static void show_count(GtkToggleButton *button, const char *title, guint count)
{
    g_autofree char *label = count > 0 ? g_strdup_printf("%s (%u)", title, count) : g_strdup(title);

    gtk_button_set_label(GTK_BUTTON(button), label);
}

static const char *hint_text(StkAvailabilityTable *self, gboolean dated)
{
    if (!dated)
        return _("This profile has no dates, so the project’s calendar does not apply to it.");
    return self->shows_calendar ? _("These hold in every profile that their dates touch.")
                                : _("For a what-if. These win over the calendar.");
}

/* In another week, the calendar opens at that week's entries and not at January's. */
static void follow_profile(StkAvailabilityTable *self)
{
    const StkProfile *resolved = stk_document_get_case(document_of(self))->profile;
    StkEntryPlace first = stk_entry_place_of(resolved, 0);
    gint64 start = stk_profile_timeline(resolved).start;

    if (!self->shows_calendar || start == self->shown_start)
        return;
    self->shown_start = start;
    if (first.in_calendar)
        stk_sheet_set_cursor(self->sheet, first.row, -1);
}

static gboolean has_more_than_pins(const StkProfile *profile)
{
    for (guint i = 0; i < profile->availability->len; i++)
        if (!((const StkAvailability *)profile->availability->pdata[i])->pinned)
            return TRUE;
    return FALSE;
}

void stk_availability_table_refresh(StkAvailabilityTable *self)
{
    const GPtrArray *calendar = stk_document_get_project(document_of(self))->calendar;
    const StkProfile *profile = stk_document_get_profile(document_of(self));
    gboolean dated = stk_profile_timeline(profile).dated;
    guint n_own = profile->availability->len;

    if (!self->has_opened)
        self->prefers_own = dated && calendar->len == 0 && has_more_than_pins(profile);
    self->has_opened = TRUE;
    self->showing = TRUE;
    self->shows_calendar = dated && !self->prefers_own;
    stk_record_rows_set_kind(self->rows,
                             self->shows_calendar ? &stk_calendar_rows : &stk_availability_rows);
    stk_record_rows_refresh(self->rows);
    follow_profile(self);
    gtk_toggle_button_set_active(self->shows_calendar ? self->calendar : self->own, TRUE);
    self->showing = FALSE;

    show_count(self->calendar, _("_Calendar"), calendar->len);
    show_count(self->own, _("This _Profile Only"), n_own);
    gboolean has_calendar = dated || calendar->len > 0;
    gtk_widget_set_visible(self->places, has_calendar);
    gtk_widget_set_sensitive(GTK_WIDGET(self->calendar), dated);
    gtk_widget_set_visible(self->move, dated && !self->shows_calendar && n_own > 0);
    gtk_label_set_text(self->hint, has_calendar ? hint_text(self, dated) : "");
    gtk_widget_set_visible(GTK_WIDGET(self->no_entries),
                           (self->shows_calendar ? calendar->len : n_own) == 0);
    gtk_label_set_text(self->no_entries,
                       n_own + (dated ? calendar->len : 0) == 0
                           ? _("Every unit is available all the time. Drag along a unit’s row "
                               "above to change that.")
                           : _("Drag along a unit’s row above to add an entry here."));
    g_signal_emit_by_name(self, "cursor-moved");
}

static void choose(StkAvailabilityTable *self, gboolean calendar)
{
    if (calendar == self->shows_calendar || !stk_sheet_finish_editing(self->sheet))
        return;
    self->prefers_own = !calendar;
    stk_availability_table_refresh(self);
}

static void on_toggled(StkAvailabilityTable *self, GtkToggleButton *button)
{
    if (!self->showing && gtk_toggle_button_get_active(button))
        choose(self, button == self->calendar);
}

static void on_cursor_moved(StkAvailabilityTable *self)
{
    if (self->page && !self->showing)
        g_signal_emit_by_name(self, "cursor-moved");
}

static void move_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkAvailabilityTable *self = STK_AVAILABILITY_TABLE(widget);
    StkDocument *document = document_of(self);
    int n_moved = 0;

    if (!stk_sheet_finish_editing(self->sheet))
        return;

    g_autoptr(GArray) rows = stk_sheet_get_selected_rows(self->sheet);
    StkProject *project = stk_document_begin(document, _("Move to Calendar"));
    for (guint i = 0; i < rows->len; i++)
        n_moved += stk_project_move_to_calendar(project, stk_document_get_profile_index(document),
                                                g_array_index(rows, int, i) - n_moved);
    stk_document_commit(document);
    if (n_moved == 0) {
        stk_shell_toast(stk_edit_page_get_shell(self->page),
                        _("A pin, or an entry without sound times, stays with its profile"));
        return;
    }

    g_autofree char *news =
        g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%d entry moved to the calendar",
                                    "%d entries moved to the calendar", n_moved),
                        n_moved);
    stk_shell_toast_with_undo(stk_edit_page_get_shell(self->page), news);
}

void stk_availability_table_attach(StkAvailabilityTable *self, StkEditPage *page)
{
    self->rows = stk_record_rows_new(page, self->sheet, &stk_availability_rows, GTK_WIDGET(page));
    self->page = page;
}

void stk_availability_table_reset(StkAvailabilityTable *self)
{
    self->has_opened = FALSE;
    self->shown_start = 0;
    self->showing = TRUE;
    stk_sheet_rewind(self->sheet);
    self->showing = FALSE;
}

StkSheet *stk_availability_table_get_sheet(StkAvailabilityTable *self)
{
    return self->sheet;
}

StkEntryPlace stk_availability_table_get_cursor(StkAvailabilityTable *self)
{
    return (StkEntryPlace){self->shows_calendar, stk_sheet_get_row(self->sheet)};
}

void stk_availability_table_set_cursor(StkAvailabilityTable *self, StkEntryPlace place)
{
    if (place.row < 0)
        return;
    choose(self, place.in_calendar);
    stk_sheet_set_cursor(self->sheet, place.row, -1);
}

void stk_availability_table_go_to(StkAvailabilityTable *self, StkEntryPlace place, const char *key)
{
    stk_availability_table_set_cursor(self, place);
    stk_record_rows_go_to(self->rows, place.row, key);
}

static void stk_availability_table_class_init(StkAvailabilityTableClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

    g_signal_new("cursor-moved", STK_TYPE_AVAILABILITY_TABLE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                 NULL, G_TYPE_NONE, 0);
    gtk_widget_class_install_action(widget_class, "availability.move-to-calendar", NULL,
                                    move_action);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("availability-table"));
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityTable, places);
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityTable, move);
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityTable, calendar);
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityTable, own);
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityTable, hint);
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityTable, no_entries);
    gtk_widget_class_bind_template_child(widget_class, StkAvailabilityTable, sheet);
    gtk_widget_class_bind_template_callback(widget_class, on_toggled);
    gtk_widget_class_bind_template_callback(widget_class, on_cursor_moved);
}

static void stk_availability_table_init(StkAvailabilityTable *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
