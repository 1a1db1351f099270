#include "app/widgets/choosers.h"

#include <glib/gi18n-lib.h>

struct _StkDateButton {
    AdwBin parent;
    GtkMenuButton *button;
    GtkCalendar *calendar;
};

G_DEFINE_FINAL_TYPE(StkDateButton, stk_date_button, ADW_TYPE_BIN)

static void on_choose(StkDateButton *self)
{
    gtk_menu_button_popdown(self->button);
    g_signal_emit_by_name(self, "chosen");
}

void stk_date_button_set_date(StkDateButton *self, GDateTime *date, gboolean as_label)
{
    gtk_calendar_select_day(self->calendar, date);
    if (!as_label)
        return;
    /* Translators: a date, in the codes of g_date_time_format(). xgettext:no-c-format */
    g_autofree char *label = g_date_time_format(date, _("%a %-d %b %Y"));
    gtk_menu_button_set_label(self->button, label);
}

GDateTime *stk_date_button_dup_date(StkDateButton *self)
{
    return gtk_calendar_get_date(self->calendar);
}

static void stk_date_button_class_init(StkDateButtonClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    g_signal_new("chosen", STK_TYPE_DATE_BUTTON, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    gtk_widget_class_set_template_from_resource(widget_class, "/app/stoker/Stoker/date-button.ui");
    gtk_widget_class_bind_template_child(widget_class, StkDateButton, button);
    gtk_widget_class_bind_template_child(widget_class, StkDateButton, calendar);
    gtk_widget_class_bind_template_callback(widget_class, on_choose);
}

static void stk_date_button_init(StkDateButton *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
