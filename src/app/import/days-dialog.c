#include "app/import/days-dialog.h"

#include "app/widgets/choosers.h"
#include "io/peers/peers.h"
#include "io/text/stamps.h"
#include "model/timeline.h"

#include <glib/gi18n-lib.h>

typedef struct {
    GtkWindow *window;
    int first, last, day;
    StkDateButton *date;
    GtkSpinButton *days;
    GtkDropDown *conventions;
    StkAnswers answers;
    StkAnsweredFunc answered;
    char *path;
} DaysDialog;

static void days_dialog_free(gpointer data)
{
    DaysDialog *self = data;
    stk_answers_clear(&self->answers);
    g_free(self->path);
    g_free(self);
}

static GDateTime *date_of(int day)
{
    return g_date_time_new_from_unix_utc((gint64)day * STK_DAY_SECONDS);
}

static char *date_text(int day)
{
    g_autoptr(GDateTime) date = date_of(day);
    return g_date_time_format(date, "%F");
}

static void show_day(DaysDialog *self, int day)
{
    self->day = CLAMP(day, self->first, self->last);
    g_autoptr(GDateTime) date = date_of(self->day);
    stk_date_button_set_date(self->date, date, TRUE);
    gtk_spin_button_set_range(self->days, 1, self->last - self->day + 1);
}

static void on_date_chosen(StkDateButton *button, DaysDialog *self)
{
    g_autoptr(GDateTime) date = stk_date_button_dup_date(button);
    int day = self->first;

    stk_day_number(g_date_time_get_year(date), g_date_time_get_month(date),
                   g_date_time_get_day_of_month(date), &day);
    show_day(self, day);
}

static void on_open(AdwMessageDialog *dialog, const char *response, DaysDialog *self)
{
    gtk_spin_button_update(self->days);
    g_free(self->answers.from);
    self->answers.options.from = self->answers.from = date_text(self->day);
    self->answers.options.days = gtk_spin_button_get_value(self->days);
    self->answers.options.conventions = gtk_drop_down_get_selected(self->conventions);
    self->answered(self->window, &self->answers, self->path);
}

static gpointer add_row(GtkWidget *list, const char *title, const char *subtitle,
                        GtkWidget *control)
{
    AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", title, "subtitle", subtitle,
                                     "activatable-widget", control, NULL);

    gtk_widget_set_valign(control, GTK_ALIGN_CENTER);
    adw_action_row_add_suffix(row, control);
    gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(row));
    return control;
}

void stk_ask_for_days(GtkWindow *window, int first, int last, const StkAnswers *so_far,
                      StkAnsweredFunc answered, const char *path)
{
    DaysDialog *self = g_new(DaysDialog, 1);
    GtkWidget *list = g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE,
                                   "width-request", 380, NULL);

    *self = (DaysDialog){window, first, last, .answered = answered, .path = g_strdup(path)};
    stk_answers_copy(&self->answers, so_far);
    gtk_widget_add_css_class(list, "boxed-list");
    self->date = add_row(list, _("First day"), "", g_object_new(STK_TYPE_DATE_BUTTON, NULL));
    self->days = add_row(list, _("Days"), "", gtk_spin_button_new_with_range(1, 2, 1));
    self->conventions = add_row(list, _("Conventions"), "", g_object_new(GTK_TYPE_DROP_DOWN, NULL));
    stk_drop_down_show_choices(self->conventions, stk_conventions_choices, 0);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->conventions),
                                _("The published PLEXOS run has no storage or reserve, and prices "
                                  "every start and stop as a cold start."));
    gtk_widget_set_visible(
        gtk_widget_get_ancestor(GTK_WIDGET(self->conventions), ADW_TYPE_ACTION_ROW),
        stk_peers_is_rts(path));
    show_day(self, first);
    gtk_spin_button_set_value(self->days, STK_DAYS_PER_WEEK);
    g_signal_connect(self->date, "chosen", G_CALLBACK(on_date_chosen), self);

    g_autofree char *from = date_text(first), *to = date_text(last);
    AdwMessageDialog *dialog =
        ADW_MESSAGE_DIALOG(adw_message_dialog_new(window, _("Which Days?"), NULL));
    adw_message_dialog_format_body(dialog,
                                   _("The series run from %1$s to %2$s, which is %3$d days."), from,
                                   to, last - first + 1);
    adw_message_dialog_set_extra_child(dialog, list);
    adw_message_dialog_add_responses(dialog, "close", _("_Cancel"), "open", _("_Open"), NULL);
    adw_message_dialog_set_response_appearance(dialog, "open", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "open");
    g_object_set_data_full(G_OBJECT(dialog), "days", self, days_dialog_free);
    g_signal_connect(dialog, "response::open", G_CALLBACK(on_open), self);
    gtk_window_present(GTK_WINDOW(dialog));
}
