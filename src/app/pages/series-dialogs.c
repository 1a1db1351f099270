#include "app/pages/series-dialogs.h"

#include "app/edits/profile-edits.h"
#include "app/widgets/choosers.h"
#include "app/widgets/field-display.h"
#include "model/demand.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MOST_PERCENT 10000

static void add_row(GtkWidget *list, const char *title, GtkWidget *control)
{
    GtkWidget *row =
        g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "focusable", FALSE, NULL);
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(row), title);
    gtk_widget_set_valign(control, GTK_ALIGN_CENTER);
    gtk_accessible_update_property(GTK_ACCESSIBLE(control), GTK_ACCESSIBLE_PROPERTY_LABEL, title,
                                   -1);
    adw_action_row_add_suffix(ADW_ACTION_ROW(row), control);
    gtk_list_box_append(GTK_LIST_BOX(list), row);
}

static GtkSpinButton *spin_new(double value, double most, double step, guint digits)
{
    GtkAdjustment *range =
        gtk_adjustment_new(value, fmin(0, most), fmax(0, most), step, 10 * step, 0);
    return g_object_new(GTK_TYPE_SPIN_BUTTON, "adjustment", range, "digits", digits, "numeric",
                        TRUE, NULL);
}

/* Its extra child is a boxed list. */
static AdwMessageDialog *dialog_new(StkShell *shell, const char *heading, const char *body,
                                    const char *verb)
{
    AdwMessageDialog *dialog =
        ADW_MESSAGE_DIALOG(adw_message_dialog_new(stk_shell_get_host(shell), heading, body));
    GtkWidget *list = g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL);
    gtk_widget_add_css_class(list, "boxed-list");
    adw_message_dialog_set_extra_child(dialog, list);
    adw_message_dialog_add_responses(dialog, "cancel", _("_Cancel"), "apply", verb, NULL);
    adw_message_dialog_set_response_appearance(dialog, "apply", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "apply");
    adw_message_dialog_set_close_response(dialog, "cancel");
    return dialog;
}

typedef struct {
    StkShell *shell;
    int lane;
    double peak, factor;
    GtkSpinButton *percent, *new_peak;
    gboolean showing;
    GtkSwitch *all_demand; /* NULL unless this is one demand among several */
} Scaling;

static void on_scale_changed(GtkSpinButton *spin, Scaling *scaling)
{
    if (scaling->showing)
        return;
    gboolean by_percent = spin == scaling->percent;
    scaling->factor = gtk_spin_button_get_value(spin) / (by_percent ? 100 : scaling->peak);
    scaling->showing = TRUE;
    gtk_spin_button_set_value(by_percent ? scaling->new_peak : scaling->percent,
                              scaling->factor * (by_percent ? scaling->peak : 100));
    scaling->showing = FALSE;
}

/* Takes in what is being typed in a spin button, which otherwise waits to lose the focus. */
static void finish_typing(AdwMessageDialog *dialog)
{
    GtkWidget *focus = gtk_window_get_focus(GTK_WINDOW(dialog));
    GtkWidget *spin = focus ? gtk_widget_get_ancestor(focus, GTK_TYPE_SPIN_BUTTON) : NULL;
    if (spin)
        gtk_spin_button_update(GTK_SPIN_BUTTON(spin));
}

static void on_scale(AdwMessageDialog *dialog, const char *response, Scaling *scaling)
{
    StkDocument *document = stk_shell_get_document(scaling->shell);
    finish_typing(dialog);
    stk_document_begin(document, _("Scale Series"));
    if (scaling->all_demand && gtk_switch_get_active(scaling->all_demand))
        stk_profile_scale_demand(stk_document_draft_profile(document), scaling->factor);
    else
        stk_profile_scale(stk_document_draft_profile(document), scaling->lane, scaling->factor);
    stk_document_commit(document);
}

void stk_ask_to_scale(StkShell *shell, int lane)
{
    const StkCase *input = stk_document_get_case(stk_shell_get_document(shell));
    g_autofree char *title = stk_profile_lane_title(input->profile, lane);
    g_autofree char *body =
        g_strdup_printf(_("Multiplies every value of “%s” by one factor."), title);
    g_autofree char *measure = stk_field_measure(
        stk_profile_lane_field(input->profile, input->fleet, lane), input->settings);
    g_autofree char *peak_title = g_strdup_printf(_("New peak (%s)"), measure);
    AdwMessageDialog *dialog = dialog_new(shell, _("Scale Series"), body, _("_Scale"));

    Scaling *scaling = g_new(Scaling, 1);
    *scaling = (Scaling){shell, lane, stk_profile_lane_peak(input->profile, lane), .factor = 1};
    scaling->percent = spin_new(100, MOST_PERCENT, 1, 1);
    scaling->new_peak = spin_new(scaling->peak, scaling->peak * MOST_PERCENT / 100, 10, 1);
    gtk_widget_set_sensitive(GTK_WIDGET(scaling->new_peak), scaling->peak != 0);
    add_row(adw_message_dialog_get_extra_child(dialog), _("Percent"), GTK_WIDGET(scaling->percent));
    add_row(adw_message_dialog_get_extra_child(dialog), peak_title, GTK_WIDGET(scaling->new_peak));
    g_signal_connect(scaling->percent, "value-changed", G_CALLBACK(on_scale_changed), scaling);
    g_signal_connect(scaling->new_peak, "value-changed", G_CALLBACK(on_scale_changed), scaling);
    if (stk_profile_lane_is_demand(input->profile, lane) &&
        stk_profile_has_local_demand(input->profile)) {
        scaling->all_demand = g_object_new(GTK_TYPE_SWITCH, "valign", GTK_ALIGN_CENTER, NULL);
        add_row(adw_message_dialog_get_extra_child(dialog), _("Scale all other demand too"),
                GTK_WIDGET(scaling->all_demand));
    }
    g_object_set_data_full(G_OBJECT(dialog), "scaling", scaling, g_free);
    g_signal_connect(dialog, "response::apply", G_CALLBACK(on_scale), scaling);
    gtk_window_present(GTK_WINDOW(dialog));
    gtk_widget_grab_focus(GTK_WIDGET(scaling->percent));
}

typedef struct {
    StkShell *shell;
    GtkDropDown *day;
    GtkSpinButton *percents[STK_DAYS_PER_WEEK];
} Building;

static void on_build_week(AdwMessageDialog *dialog, const char *response, Building *building)
{
    StkDocument *document = stk_shell_get_document(building->shell);
    double factors[STK_DAYS_PER_WEEK];
    finish_typing(dialog);
    for (int day = 0; day < STK_DAYS_PER_WEEK; day++)
        factors[day] = gtk_spin_button_get_value(building->percents[day]) / 100;
    stk_document_begin(document, _("Build Week"));
    stk_profile_build_week(stk_document_draft_profile(document),
                           (int)gtk_drop_down_get_selected(building->day), factors);
    stk_document_commit(document);
}

static GtkDropDown *day_chooser_new(const StkProfile *profile, int period)
{
    g_autoptr(GArray) starts = stk_profile_day_starts(profile);
    g_auto(GStrv) labels = g_new0(char *, starts->len);
    int selected = 0;
    for (int day = 0; day + 1 < (int)starts->len; day++) {
        labels[day] = stk_profile_day_label(profile, g_array_index(starts, int, day));
        if (g_array_index(starts, int, day) <= period)
            selected = day;
    }
    GtkDropDown *chooser = g_object_new(GTK_TYPE_DROP_DOWN, NULL);
    stk_drop_down_show(chooser, (const char *const *)labels, selected);
    return chooser;
}

void stk_ask_to_build_week(StkShell *shell, int period)
{
    const StkProfile *profile = stk_document_get_profile(stk_shell_get_document(shell));
    AdwMessageDialog *dialog = dialog_new(
        shell, _("Build a Week"),
        _("Repeats one day seven times. Demand, losses and reserve get each day’s percentage."),
        _("_Build"));
    GtkWidget *list = adw_message_dialog_get_extra_child(dialog);
    gtk_widget_add_css_class(list, "dense");

    Building *building = g_new(Building, 1);
    building->shell = shell;
    building->day = day_chooser_new(profile, period);
    add_row(list, _("Day to repeat"), GTK_WIDGET(building->day));
    StkTimeline timeline = stk_profile_timeline(profile);
    for (int day = 0; day < STK_DAYS_PER_WEEK; day++) {
        gint64 start = stk_profile_add_days(profile, timeline.start, day);
        g_autoptr(GDateTime) date = timeline.dated ? stk_profile_clock(profile, start) : NULL;
        g_autofree char *title =
            date ? g_date_time_format(date, "%A") : g_strdup_printf(_("Day %d"), day + 1);
        building->percents[day] = spin_new(100, MOST_PERCENT / 10.0, 1, 1);
        g_autofree char *measured = g_strconcat(title, " (%)", NULL);
        add_row(list, measured, GTK_WIDGET(building->percents[day]));
    }
    g_object_set_data_full(G_OBJECT(dialog), "building", building, g_free);
    g_signal_connect(dialog, "response::apply", G_CALLBACK(on_build_week), building);
    gtk_window_present(GTK_WINDOW(dialog));
}
