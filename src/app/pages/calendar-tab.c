/* The profile's name, start, time zone, step and length. */
#include "app/edits/profile-edits.h"
#include "app/pages/page.h"
#include "app/widgets/choosers.h"
#include "model/sizes.h"

#include <glib/gi18n-lib.h>

struct _StkCalendarTab {
    StkEditPage parent;

    AdwActionRow *name_row, *start_row, *length_row;
    GtkEditable *name, *start;
    StkDateButton *date;
    StkZoneButton *zone;
    GtkDropDown *step;
    GtkSpinButton *length;

    char *shown_name, *shown_start;
    gboolean showing;
};

G_DEFINE_FINAL_TYPE(StkCalendarTab, stk_calendar_tab, STK_TYPE_EDIT_PAGE)

static const StkProfile *profile_of(StkCalendarTab *self)
{
    return stk_document_get_profile(stk_edit_page_get_document(self));
}

static StkProfile *begin(StkCalendarTab *self, const char *label)
{
    stk_document_begin(stk_edit_page_get_document(self), label);
    return stk_document_draft_profile(stk_edit_page_get_document(self));
}

static void commit(StkCalendarTab *self)
{
    stk_document_commit(stk_edit_page_get_document(self));
}

static void explain(AdwActionRow *row, const char *text, gboolean is_error)
{
    g_autofree char *markup = g_markup_escape_text(text, -1);
    adw_action_row_set_subtitle(row, markup);
    if (is_error)
        gtk_widget_add_css_class(GTK_WIDGET(row), "error");
    else
        gtk_widget_remove_css_class(GTK_WIDGET(row), "error");
}

/* Only a change of the value replaces the entry's text, which may be half typed. */
static void show_text(GtkEditable *entry, char **shown, const char *text)
{
    gboolean is_typing =
        (gtk_widget_get_state_flags(GTK_WIDGET(entry)) & GTK_STATE_FLAG_FOCUS_WITHIN) != 0;
    if (!is_typing || g_strcmp0(*shown, text) != 0)
        gtk_editable_set_text(entry, text);
    stk_set_text(shown, text);
}

static void refresh(StkEditPage *page)
{
    StkCalendarTab *self = STK_CALENDAR_TAB(page);
    const StkProfile *profile = profile_of(self);
    const StkProfileSettings *settings = profile->settings;
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, 0);
    g_autofree char *start_text =
        start ? g_date_time_format(start, "%Y-%m-%d %H:%M") : g_strdup(settings->start);
    g_autofree char *span = stk_profile_describe_span(profile);
    g_autofree char *length = stk_profile_describe_length(profile);

    self->showing = TRUE;
    show_text(self->name, &self->shown_name, settings->name);
    show_text(self->start, &self->shown_start, start_text);
    if (start)
        stk_date_button_set_date(self->date, start, FALSE);
    stk_zone_button_set_zone(self->zone, *settings->time_zone ? settings->time_zone : "UTC");
    stk_step_drop_down_show(self->step, (int)settings->step_minutes);
    gtk_spin_button_set_increments(self->length, stk_profile_periods_per_day(profile),
                                   STK_DAYS_PER_WEEK * stk_profile_periods_per_day(profile));
    gtk_spin_button_set_value(self->length, profile->n_periods);
    self->showing = FALSE;

    explain(self->name_row, "", FALSE);
    explain(self->start_row, start ? span : _("Without a start, periods are only numbered."),
            !start && *settings->start);
    explain(self->length_row, length, FALSE);
}

static void take_name(StkCalendarTab *self)
{
    StkDocument *document = stk_edit_page_get_document(self);
    g_autofree char *name = g_strstrip(g_strdup(gtk_editable_get_text(self->name)));
    if (!gtk_widget_get_mapped(GTK_WIDGET(self)) || g_str_equal(name, self->shown_name))
        return;
    if (!*name || stk_project_find_profile(stk_document_get_project(document), name) >= 0) {
        explain(self->name_row, _("A profile needs a name of its own."), TRUE);
        return;
    }
    stk_set_text(&begin(self, _("Rename Profile"))->settings->name, name);
    commit(self);
}

static void set_start(StkCalendarTab *self, const char *text)
{
    g_autoptr(GDateTime) start = stk_profile_parse_time(profile_of(self), text);
    if (!start && *text) {
        explain(self->start_row, _("Write the start as 2027-01-04 or 2027-01-04 06:00."), TRUE);
        return;
    }
    stk_profile_set_start(begin(self, _("Change Start")), start);
    commit(self);
    refresh(STK_EDIT_PAGE(self));
}

static void take_start(StkCalendarTab *self)
{
    g_autofree char *text = g_strstrip(g_strdup(gtk_editable_get_text(self->start)));
    if (gtk_widget_get_mapped(GTK_WIDGET(self)) && !g_str_equal(text, self->shown_start))
        set_start(self, text);
}

static void on_date_chosen(StkCalendarTab *self)
{
    g_autoptr(GDateTime) day = stk_date_button_dup_date(self->date);
    g_autoptr(GDateTime) before = stk_profile_period_start(profile_of(self), 0);
    g_autofree char *date = g_date_time_format(day, "%Y-%m-%d");
    g_autofree char *time = before ? g_date_time_format(before, " %H:%M") : NULL;
    g_autofree char *text = g_strconcat(date, time, NULL);
    set_start(self, text);
}

static void on_zone_chosen(StkCalendarTab *self)
{
    stk_profile_change_zone(begin(self, _("Change Time Zone")),
                            stk_zone_button_get_zone(self->zone));
    commit(self);
}

static gboolean check_length(StkCalendarTab *self, gsize n_periods)
{
    const StkFleet *fleet = stk_document_get_project(stk_edit_page_get_document(self))->fleet;
    g_autoptr(GError) error = NULL;
    if (stk_check_dimensions(fleet->units->len, n_periods, &error))
        return TRUE;
    refresh(STK_EDIT_PAGE(self));
    explain(self->length_row, error->message, TRUE);
    return FALSE;
}

static void on_step_chosen(StkCalendarTab *self)
{
    if (self->showing)
        return;
    int step = stk_step_drop_down_get_minutes(self->step);
    const StkProfile *profile = profile_of(self);
    if (!check_length(self, (gsize)(profile->n_periods * profile->settings->step_minutes / step)))
        return;
    stk_profile_change_step(begin(self, _("Change Step")), step);
    commit(self);
}

static void on_length_changed(StkCalendarTab *self)
{
    int n_periods = gtk_spin_button_get_value_as_int(self->length);
    if (self->showing || !check_length(self, n_periods))
        return;
    stk_profile_resize(begin(self, _("Change Length")), n_periods);
    commit(self);
}

static void attach(StkEditPage *page)
{
    StkCalendarTab *self = STK_CALENDAR_TAB(page);
    self->showing = TRUE;
    gtk_spin_button_set_range(self->length, 1, STK_MAX_PERIODS);
    self->showing = FALSE;
}

static void go_to(StkEditPage *page, const char *table, int row, const char *column)
{
    StkCalendarTab *self = STK_CALENDAR_TAB(page);
    if (g_strcmp0(column, "time_zone") == 0)
        gtk_widget_child_focus(GTK_WIDGET(self->zone), GTK_DIR_TAB_FORWARD);
    else if (g_strcmp0(column, "step_minutes") == 0)
        gtk_widget_grab_focus(GTK_WIDGET(self->step));
    else
        gtk_widget_grab_focus(
            GTK_WIDGET(g_strcmp0(column, "start") == 0 ? self->start : self->name));
}

static void stk_calendar_tab_finalize(GObject *object)
{
    g_free(STK_CALENDAR_TAB(object)->shown_name);
    g_free(STK_CALENDAR_TAB(object)->shown_start);
    G_OBJECT_CLASS(stk_calendar_tab_parent_class)->finalize(object);
}

static void stk_calendar_tab_class_init(StkCalendarTabClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = stk_calendar_tab_finalize;
    class->parent_class.attach = attach;
    class->parent_class.refresh = refresh;
    class->parent_class.go_to = go_to;

    g_type_ensure(STK_TYPE_DATE_BUTTON);
    g_type_ensure(STK_TYPE_ZONE_BUTTON);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("calendar-tab"));
    gtk_widget_class_bind_template_child(widget_class, StkCalendarTab, name_row);
    gtk_widget_class_bind_template_child(widget_class, StkCalendarTab, start_row);
    gtk_widget_class_bind_template_child(widget_class, StkCalendarTab, length_row);
    gtk_widget_class_bind_template_child(widget_class, StkCalendarTab, name);
    gtk_widget_class_bind_template_child(widget_class, StkCalendarTab, start);
    gtk_widget_class_bind_template_child(widget_class, StkCalendarTab, date);
    gtk_widget_class_bind_template_child(widget_class, StkCalendarTab, zone);
    gtk_widget_class_bind_template_child(widget_class, StkCalendarTab, step);
    gtk_widget_class_bind_template_child(widget_class, StkCalendarTab, length);
    gtk_widget_class_bind_template_callback(widget_class, take_name);
    gtk_widget_class_bind_template_callback(widget_class, take_start);
    gtk_widget_class_bind_template_callback(widget_class, on_date_chosen);
    gtk_widget_class_bind_template_callback(widget_class, on_zone_chosen);
    gtk_widget_class_bind_template_callback(widget_class, on_step_chosen);
    gtk_widget_class_bind_template_callback(widget_class, on_length_changed);
}

static void stk_calendar_tab_init(StkCalendarTab *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
