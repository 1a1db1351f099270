#include "app/runs/dialogs/replan-dialog.h"

#include "app/runs/widgets/common.h"
#include "app/widgets/choosers.h"
#include "io/text/typed-times.h"
#include "model/calendar-entry.h"
#include "model/error.h"
#include "model/tables.h"
#include "model/text.h"
#include "model/weeks/next.h"

#include <glib/gi18n-lib.h>

#define MOST_CHARS 22

struct _StkReplanDialog {
    AdwWindow parent_instance;
    AdwActionRow *from_row, *unit_row, *back_row;
    GtkDropDown *day, *time, *unit;
    GtkEditable *back;
    GtkSwitch *correct;
    GtkButton *accept;

    StkController *controller;
    StkRun *run;
    GArray *day_starts; /* within the week, and then its end */
    gboolean showing;
};

G_DEFINE_FINAL_TYPE(StkReplanDialog, stk_replan_dialog, ADW_TYPE_WINDOW)

static const StkProfile *profile_of(StkReplanDialog *self)
{
    return self->run->problem->input->profile;
}

static int day_start(StkReplanDialog *self, guint day)
{
    return g_array_index(self->day_starts, int, day);
}

static int chosen_period(StkReplanDialog *self)
{
    return day_start(self, gtk_drop_down_get_selected(self->day)) +
           (int)gtk_drop_down_get_selected(self->time);
}

static const char *chosen_unit(StkReplanDialog *self)
{
    guint position = gtk_drop_down_get_selected(self->unit);

    return position > 0 && position != GTK_INVALID_LIST_POSITION
               ? gtk_string_object_get_string(gtk_drop_down_get_selected_item(self->unit))
               : NULL;
}

static gint64 shortest_trip(StkReplanDialog *self)
{
    return stk_fleet_shortest_trip(stk_controller_get_project(self->controller)->fleet,
                                   chosen_unit(self));
}

/* For how many seconds the unit is out, or STK_OPEN_END. The user gives a time, or hours. */
static gboolean read_outage(StkReplanDialog *self, gint64 *seconds, GError **error)
{
    StkTimeline timeline = stk_profile_timeline(profile_of(self));
    gint64 start = stk_timeline_instant(timeline, chosen_period(self)), back = 0;
    g_autofree char *text = g_strstrip(g_strdup(gtk_editable_get_text(self->back)));
    char *after = NULL;
    gint64 number = g_ascii_strtoll(text, &after, 10);

    *seconds = STK_OPEN_END;
    if (!*text || !chosen_unit(self))
        return TRUE;
    after += strspn(after, " ");
    if (after != text && ABS(number) <= STK_LAST_PERIOD && g_str_equal(after, "h"))
        back = start + number * 3600;
    else if (after != text && ABS(number) <= STK_LAST_PERIOD && !*after && !timeline.dated)
        back = stk_timeline_instant(timeline, number - 1);
    else if (!stk_read_typed_end(profile_of(self), text, start, &back, error))
        return FALSE;
    *seconds = back - start;
    if (*seconds <= 0)
        g_set_error_literal(error, STK_ERROR, STK_ERROR_INPUT,
                            _("It must be back after the re-plan begins."));
    *seconds = MAX(*seconds, shortest_trip(self));
    return back > start;
}

static void explain(AdwActionRow *row, const char *text)
{
    g_autofree char *markup = g_markup_escape_text(text ? text : "", -1);

    adw_action_row_set_subtitle(row, markup);
}

static char *describe_plan(StkReplanDialog *self)
{
    const StkRun *run = self->run;
    const char *name = chosen_unit(self);
    int unit = name ? stk_records_find(run->problem->input->fleet->units, name) : -1;
    gsize cell = (gsize)unit * run->problem->n_periods + chosen_period(self);

    if (unit < 0)
        return NULL;
    if (!run->result->schedule->on[cell])
        return g_strdup(_("The plan had it off then."));

    g_autofree char *power = stk_format_power(run->result->schedule->power[cell]);
    return g_strdup_printf(_("The plan had it at %s then."), power);
}

static char *describe_outage(StkReplanDialog *self, gint64 seconds)
{
    if (seconds != STK_OPEN_END) {
        g_autofree char *hours = stk_format_hours((double)seconds / 3600);
        return g_strdup_printf(chosen_unit(self) && seconds == shortest_trip(self)
                                   ? _("Out for %s, its minimum down time.")
                                   : _("Out for %s."),
                               hours);
    }
    return g_strdup(stk_profile_timeline(profile_of(self)).dated
                        ? _("Such as Fri 06:00, 2027-01-29 06:00 or 36 h. If empty, it stays out "
                            "until you end the outage in the calendar.")
                        : _("A period, or a length such as 36 h."));
}

static void show_choice(StkReplanDialog *self)
{
    if (self->showing)
        return;

    g_autoptr(GError) error = NULL;
    gint64 seconds = 0;
    gboolean is_sound = read_outage(self, &seconds, &error);
    g_autofree char *plan = describe_plan(self);
    g_autofree char *outage = is_sound ? describe_outage(self, seconds) : g_strdup(error->message);
    g_autofree char *hours =
        stk_format_hours((day_start(self, self->day_starts->len - 1) - chosen_period(self)) *
                         self->run->problem->step);
    g_autofree char *left = g_strdup_printf(_("%s of the week are left."), hours);

    explain(self->from_row, left);
    explain(self->unit_row, plan);
    explain(self->back_row, outage);
    (is_sound ? gtk_widget_remove_css_class : gtk_widget_add_css_class)(GTK_WIDGET(self->back_row),
                                                                        "error");
    gtk_widget_set_sensitive(GTK_WIDGET(self->back_row), chosen_unit(self) != NULL);
    gtk_widget_set_sensitive(GTK_WIDGET(self->accept), is_sound);
    gtk_button_set_label(self->accept,
                         gtk_switch_get_active(self->correct) ? _("C_ontinue") : _("_Re-plan"));
}

static char *time_label(const StkProfile *profile, int t)
{
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, t);
    char *label = stk_profile_period_label(profile, t);
    g_autofree char *clock = start ? g_date_time_format(start, "%H:%M") : NULL;
    /* The label's end has the zone too, in the hour that comes twice. */
    const char *time = clock ? strstr(label, clock) : NULL;

    return time ? memmove(label, time, strlen(time) + 1) : label;
}

static void show_times(StkReplanDialog *self, guint day, int position)
{
    int first = day_start(self, day), count = day_start(self, day + 1) - first;
    g_auto(GStrv) labels = g_new0(char *, count + 1);

    for (int i = 0; i < count; i++)
        labels[i] = time_label(profile_of(self), first + i);
    self->showing = TRUE;
    gtk_drop_down_set_selected(self->day, day);
    stk_drop_down_show(self->time, (const char *const *)labels, MIN(position, count - 1));
    self->showing = FALSE;
    show_choice(self);
}

static void on_day_chosen(StkReplanDialog *self)
{
    if (!self->showing)
        show_times(self, gtk_drop_down_get_selected(self->day),
                   (int)gtk_drop_down_get_selected(self->time));
}

static void on_accept(StkReplanDialog *self)
{
    g_autoptr(StkController) controller = g_object_ref(self->controller);
    g_autoptr(StkRun) run = stk_run_ref(self->run);
    g_autofree char *unit = g_strdup(chosen_unit(self));
    StkReplanRequest request = {.from = chosen_period(self),
                                .unit = unit,
                                .then_solve = !gtk_switch_get_active(self->correct)};

    if (!read_outage(self, &request.seconds_out, NULL))
        return;
    gtk_window_destroy(GTK_WINDOW(self));
    stk_controller_replan(controller, run, &request);
}

static void dispose(GObject *object)
{
    STK_REPLAN_DIALOG(object)->showing = TRUE;
    G_OBJECT_CLASS(stk_replan_dialog_parent_class)->dispose(object);
}

static void finalize(GObject *object)
{
    StkReplanDialog *self = STK_REPLAN_DIALOG(object);

    g_clear_object(&self->controller);
    stk_run_unref(self->run);
    g_array_unref(self->day_starts);
    G_OBJECT_CLASS(stk_replan_dialog_parent_class)->finalize(object);
}

#define BIND(child) gtk_widget_class_bind_template_child(widget_class, StkReplanDialog, child)

static void stk_replan_dialog_class_init(StkReplanDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = dispose;
    G_OBJECT_CLASS(klass)->finalize = finalize;
    gtk_widget_class_set_template_from_resource(widget_class,
                                                STK_RUNS_RESOURCE("replan-dialog.ui"));
    BIND(from_row);
    BIND(unit_row);
    BIND(back_row);
    BIND(day);
    BIND(time);
    BIND(unit);
    BIND(back);
    BIND(correct);
    BIND(accept);
    gtk_widget_class_bind_template_callback(widget_class, on_accept);
    gtk_widget_class_bind_template_callback(widget_class, on_day_chosen);
    gtk_widget_class_bind_template_callback(widget_class, show_choice);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void stk_replan_dialog_init(StkReplanDialog *self)
{
    self->showing = TRUE;
    gtk_widget_init_template(GTK_WIDGET(self));

    g_autoptr(GtkExpression) name =
        gtk_property_expression_new(GTK_TYPE_STRING_OBJECT, NULL, "string");
    gtk_drop_down_set_expression(self->unit, name);
    stk_drop_down_prepare(self->unit, MOST_CHARS);
}

static void offer_days(StkReplanDialog *self)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

    self->day_starts = stk_profile_week_day_starts(profile_of(self));
    for (guint day = 0; day + 1 < self->day_starts->len; day++) {
        g_autofree char *label = stk_profile_day_label(profile_of(self), day_start(self, day));
        g_strv_builder_add(builder, label);
    }

    g_auto(GStrv) labels = g_strv_builder_end(builder);
    stk_drop_down_show(self->day, (const char *const *)labels, 0);
}

static void offer_units(StkReplanDialog *self, const char *chosen)
{
    const StkFleet *fleet = stk_controller_get_project(self->controller)->fleet;
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    guint position = 0;

    g_ptr_array_add(names, (gpointer)C_("unit", "None"));
    for (STK_EACH_TABLE(table))
        for (guint i = 0; table->has_outages && i < stk_fleet_rows(fleet, table)->len; i++)
            g_ptr_array_add(names,
                            (gpointer)stk_record_name(stk_fleet_rows(fleet, table)->pdata[i]));
    if (chosen)
        g_ptr_array_find_with_equal_func(names, chosen, g_str_equal, &position);
    stk_drop_down_show(self->unit, (const char *const *)names->pdata, (int)position);
}

/* The period under the cursor; else the one that begins next, if the week is under way. */
static int likely_period(const StkProfile *profile, int cursor)
{
    StkTimeline timeline = stk_profile_timeline(profile);
    gint64 now = stk_timeline_ceil(timeline, g_get_real_time() / G_USEC_PER_SEC);
    int end = stk_profile_week_periods(profile);

    if (cursor >= 0)
        return MIN(cursor, end - 1);
    return timeline.dated && now >= 0 && now < end ? (int)now : 0;
}

void stk_replan_dialog_present(StkController *controller, const StkRun *run, int period, int unit)
{
    StkReplanDialog *self = g_object_new(STK_TYPE_REPLAN_DIALOG, NULL);
    int from = likely_period(run->problem->input->profile, period);
    guint day = 0;

    self->controller = g_object_ref(controller);
    self->run = stk_run_ref(run);
    offer_days(self);
    offer_units(self, unit >= 0 && unit < run->problem->n_assets ? run->problem->assets[unit].name
                                                                 : NULL);
    while (day_start(self, day + 1) <= from)
        day++;
    show_times(self, day, from - day_start(self, day));
    stk_controller_present_dialog(controller, GTK_WINDOW(self));
}
