/* The state in which each unit, store and station enters the profile. */
#include "app/pages/initial-estimate.h"
#include "app/pages/record-rows.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

struct _StkInitialTab {
    StkEditPage parent;
    StkSheet *sheet;
    GtkLabel *note;
    GtkWidget *estimate_button;
    GtkBox *switcher;

    StkRecordRows *rows;
    StkRowsKind kinds[STK_N_TABLES];
    GtkToggleButton *buttons[STK_N_TABLES];
    StkTableKind shown;
};

G_DEFINE_FINAL_TYPE(StkInitialTab, stk_initial_tab, STK_TYPE_EDIT_PAGE)

static char *describe_state(const StkSettings *settings, const StkProfile *profile,
                            gconstpointer record)
{
    double hours = ((const StkInitialState *)record)->initial_hours;
    if (!isfinite(hours))
        return g_strdup(_("Off and cold"));
    if (hours == 0)
        return NULL;
    g_autofree char *length = stk_format_hours(fabs(hours));
    return g_strdup_printf(hours > 0 ? _("On for %s") : _("Off for %s"), length);
}

static void refresh(StkEditPage *page)
{
    StkInitialTab *self = STK_INITIAL_TAB(page);
    const StkFleet *fleet = stk_document_get_project(stk_edit_page_get_document(page))->fleet;
    gboolean has_choice = FALSE;
    for (STK_EACH_TABLE(table)) {
        StkTableKind kind = stk_table_kind(table);
        gboolean is_offered = kind == STK_TABLE_UNITS || stk_fleet_rows(fleet, table)->len > 0;
        if (!table->state)
            continue;
        gtk_widget_set_visible(GTK_WIDGET(self->buttons[kind]), is_offered);
        has_choice |= is_offered && kind != STK_TABLE_UNITS;
        if (!is_offered && self->shown == kind)
            self->shown = STK_TABLE_UNITS;
    }
    gtk_widget_set_visible(GTK_WIDGET(self->switcher), has_choice);
    gtk_toggle_button_set_active(self->buttons[self->shown], TRUE);
    gtk_widget_set_visible(self->estimate_button, self->shown == STK_TABLE_UNITS);
    gtk_label_set_text(self->note,
                       self->shown == STK_TABLE_UNITS
                           ? _("How long each unit has been on (positive) or off (negative) when "
                               "the profile begins, "
                               "and its last output. “Plan Next Week” fills these in from a run.")
                           : _("How full each begins and must end this profile. “Plan Next Week” "
                               "fills this in from a run."));
    stk_record_rows_set_kind(self->rows, &self->kinds[self->shown]);
    stk_record_rows_refresh(self->rows);
}

static void on_table_chosen(StkInitialTab *self, GtkToggleButton *button)
{
    stk_sheet_finish_editing(self->sheet);
    for (int kind = 0; kind < STK_N_TABLES; kind++)
        if (self->buttons[kind] == button)
            self->shown = kind;
    refresh(STK_EDIT_PAGE(self));
}

static void attach(StkEditPage *page)
{
    StkInitialTab *self = STK_INITIAL_TAB(page);
    for (STK_EACH_TABLE(table)) {
        if (!table->state)
            continue;
        GtkToggleButton *button = g_object_new(GTK_TYPE_TOGGLE_BUTTON, "label", _(table->label),
                                               "group", self->buttons[STK_TABLE_UNITS], NULL);
        self->kinds[stk_table_kind(table)] = stk_rows_of_states(table);
        self->buttons[stk_table_kind(table)] = button;
        g_signal_connect_swapped(button, "clicked", G_CALLBACK(on_table_chosen), self);
        gtk_box_append(self->switcher, GTK_WIDGET(button));
    }

    StkRowsKind *units = &self->kinds[STK_TABLE_UNITS];
    units->summary_title = N_("State");
    units->summary = describe_state;
    units->has_unit_colours = TRUE;
    self->shown = STK_TABLE_UNITS;
    self->rows = stk_record_rows_new(page, self->sheet, units, NULL);
}

static void reset(StkEditPage *page)
{
    stk_sheet_rewind(STK_INITIAL_TAB(page)->sheet);
}

static void go_to(StkEditPage *page, const char *table, int row, const char *column)
{
    STK_INITIAL_TAB(page)->shown = STK_TABLE_UNITS;
    refresh(page);
    stk_record_rows_go_to(STK_INITIAL_TAB(page)->rows, row, column);
}

static StkSheet *main_sheet(StkEditPage *page)
{
    return STK_INITIAL_TAB(page)->sheet;
}

static void estimate(StkInitialTab *self)
{
    stk_estimate_initial_state(stk_edit_page_get_shell(self));
}

static void stk_initial_tab_class_init(StkInitialTabClass *class)
{
    gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(class), STK_UI("initial-tab"));
    gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(class), StkInitialTab, sheet);
    gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(class), StkInitialTab, note);
    gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(class), StkInitialTab, estimate_button);
    gtk_widget_class_bind_template_child(GTK_WIDGET_CLASS(class), StkInitialTab, switcher);
    gtk_widget_class_bind_template_callback(GTK_WIDGET_CLASS(class), estimate);
    class->parent_class.attach = attach;
    class->parent_class.refresh = refresh;
    class->parent_class.reset = reset;
    class->parent_class.go_to = go_to;
    class->parent_class.main_sheet = main_sheet;
}

static void stk_initial_tab_init(StkInitialTab *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
