/* The profile's name, start, time zone, step, length and look-ahead, and the files that are kept
 * for later weeks. */
#include "app/edits/profile-edits.h"
#include "app/pages/page.h"
#include "app/widgets/choosers.h"
#include "io/text/typed-times.h"
#include "model/sizes.h"
#include "model/weeks/reshape.h"

#include <glib/gi18n-lib.h>

struct _StkDatesTab {
    StkEditPage parent;

    AdwActionRow *name_row, *start_row, *length_row;
    GtkEditable *name, *start;
    StkDateButton *date;
    StkZoneButton *zone;
    GtkDropDown *step;
    GtkSpinButton *length, *look_ahead;
    GtkWidget *imports_group;
    GtkListBox *imports;

    char *shown_name, *shown_start;
    gboolean showing;
};

G_DEFINE_FINAL_TYPE(StkDatesTab, stk_dates_tab, STK_TYPE_EDIT_PAGE)

static const StkProfile *profile_of(StkDatesTab *self)
{
    return stk_document_get_profile(stk_edit_page_get_document(self));
}

static StkProfile *begin(StkDatesTab *self, const char *label)
{
    stk_document_begin(stk_edit_page_get_document(self), label);
    return stk_document_draft_profile(stk_edit_page_get_document(self));
}

static void commit(StkDatesTab *self)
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

static GtkListBoxRow *add_import_row(StkDatesTab *self)
{
    GtkWidget *row = g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, NULL);
    GtkWidget *remove = g_object_new(GTK_TYPE_BUTTON, "icon-name", "user-trash-symbolic", "valign",
                                     GTK_ALIGN_CENTER, "has-frame", FALSE, "tooltip-text",
                                     _("Forget These Values"), NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(remove), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("Forget These Values"), -1);
    adw_action_row_add_suffix(ADW_ACTION_ROW(row), remove);
    g_object_set_data(G_OBJECT(row), "remove", remove);
    gtk_list_box_append(self->imports, row);
    return GTK_LIST_BOX_ROW(row);
}

static void show_import(GtkListBoxRow *row, const StkProfile *profile, const StkImport *import,
                        int index)
{
    int lane = stk_profile_find_lane(profile, import->series);
    g_autofree char *series =
        lane >= 0 ? stk_profile_lane_title(profile, lane) : g_strdup(import->series);
    g_autofree char *from = stk_profile_instant_cell(profile, import->timeline.start);
    g_autofree char *to = stk_profile_instant_cell(profile, stk_timeline_end(import->timeline));
    g_autofree char *span = g_strdup_printf(_("%1$s to %2$s"), from, to);
    g_autofree char *detail = g_strjoin(" · ", span, *import->file ? import->file : NULL, NULL);
    GtkActionable *remove = g_object_get_data(G_OBJECT(row), "remove");
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(row), series);
    explain(ADW_ACTION_ROW(row), detail, FALSE);
    gtk_actionable_set_action_target(remove, "i", index);
    gtk_actionable_set_action_name(remove, "dates.forget-import");
    gtk_widget_set_visible(GTK_WIDGET(row), TRUE);
}

/* Those that still have something for the weeks after this profile's, the newest first. Rows are
 * used again and never removed: an entry commits as the focus leaves it, perhaps for one of them,
 * and GTK hangs if that one is then gone. */
static void show_imports(StkDatesTab *self)
{
    const GPtrArray *imports = stk_document_get_project(stk_edit_page_get_document(self))->imports;
    StkTimeline timeline = stk_profile_timeline(profile_of(self));
    gint64 end = stk_timeline_instant(timeline, stk_profile_week_periods(profile_of(self)));
    GtkListBoxRow *row;
    int count = 0;
    for (guint i = imports->len; timeline.dated && i-- > 0;) {
        const StkImport *import = imports->pdata[i];
        if (stk_timeline_end(import->timeline) <= end || import->timeline.start > end)
            continue;
        row = gtk_list_box_get_row_at_index(self->imports, count++);
        show_import(row ? row : add_import_row(self), profile_of(self), import, (int)i);
    }
    gtk_widget_set_visible(self->imports_group, count > 0);
    while ((row = gtk_list_box_get_row_at_index(self->imports, count++)))
        gtk_widget_set_visible(GTK_WIDGET(row), FALSE);
}

static void forget_import_action(GtkWidget *widget, const char *name, GVariant *index)
{
    StkDocument *document = stk_edit_page_get_document(widget);
    g_ptr_array_remove_index(stk_document_begin(document, _("Forget Import"))->imports,
                             g_variant_get_int32(index));
    stk_document_commit(document);
}

static void refresh(StkEditPage *page)
{
    StkDatesTab *self = STK_DATES_TAB(page);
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
    gtk_spin_button_set_value(self->length, stk_profile_week_periods(profile));
    gtk_spin_button_set_value(self->look_ahead, settings->look_ahead_hours);
    self->showing = FALSE;
    show_imports(self);

    explain(self->name_row, "", FALSE);
    explain(self->start_row, start ? span : _("Without a start, periods are only numbered."),
            !start && *settings->start);
    explain(self->length_row, length, FALSE);
}

static void take_name(StkDatesTab *self)
{
    StkDocument *document = stk_edit_page_get_document(self);
    g_autofree char *name = g_strstrip(g_strdup(gtk_editable_get_text(self->name)));
    if (!gtk_widget_get_mapped(GTK_WIDGET(self)) || g_str_equal(name, self->shown_name))
        return;
    if (!*name || stk_project_find_profile(stk_document_get_project(document), name) >= 0) {
        explain(self->name_row, _("A profile needs a name of its own."), TRUE);
        return;
    }
    stk_project_rename_profile(stk_document_begin(document, _("Rename Profile")),
                               stk_document_get_profile_index(document), name);
    commit(self);
}

static void set_start(StkDatesTab *self, const char *text)
{
    g_autoptr(GError) error = NULL;
    gint64 start = 0;
    if (*text && !stk_read_typed_time(profile_of(self), text, FALSE, &start, &error)) {
        explain(self->start_row, error->message, TRUE);
        return;
    }
    StkProfile *profile = begin(self, _("Change Start"));
    if (*text)
        stk_profile_move(profile, start);
    else
        stk_set_text(&profile->settings->start, "");
    commit(self);
    refresh(STK_EDIT_PAGE(self));
}

static void take_start(StkDatesTab *self)
{
    g_autofree char *text = g_strstrip(g_strdup(gtk_editable_get_text(self->start)));
    if (gtk_widget_get_mapped(GTK_WIDGET(self)) && !g_str_equal(text, self->shown_start))
        set_start(self, text);
}

static void on_date_chosen(StkDatesTab *self)
{
    g_autoptr(GDateTime) day = stk_date_button_dup_date(self->date);
    g_autoptr(GDateTime) before = stk_profile_period_start(profile_of(self), 0);
    g_autofree char *date = g_date_time_format(day, "%Y-%m-%d");
    g_autofree char *time = before ? g_date_time_format(before, " %H:%M") : NULL;
    g_autofree char *text = g_strconcat(date, time, NULL);
    set_start(self, text);
}

static void on_zone_chosen(StkDatesTab *self)
{
    stk_profile_change_zone(begin(self, _("Change Time Zone")),
                            stk_zone_button_get_zone(self->zone));
    commit(self);
}

static gboolean check_length(StkDatesTab *self, gsize n_periods)
{
    const StkFleet *fleet = stk_document_get_project(stk_edit_page_get_document(self))->fleet;
    g_autoptr(GError) error = NULL;
    if (stk_check_dimensions(fleet->units->len, n_periods, &error))
        return TRUE;
    refresh(STK_EDIT_PAGE(self));
    explain(self->length_row, error->message, TRUE);
    return FALSE;
}

static void on_step_chosen(StkDatesTab *self)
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

static void on_length_changed(StkDatesTab *self)
{
    if (self->showing)
        return;
    int n_periods = gtk_spin_button_get_value_as_int(self->length) +
                    stk_profile_look_ahead_periods(profile_of(self));
    if (!check_length(self, n_periods))
        return;
    stk_profile_resize(begin(self, _("Change Length")), n_periods);
    commit(self);
}

static void on_look_ahead_changed(StkDatesTab *self)
{
    if (self->showing)
        return;
    StkDocument *document = stk_edit_page_get_document(self);
    g_autoptr(GError) error = NULL;
    stk_project_set_look_ahead(stk_document_begin(document, _("Change Look-ahead")),
                               stk_document_get_profile_index(document),
                               gtk_spin_button_get_value(self->look_ahead), &error);
    commit(self);
    if (error) {
        refresh(STK_EDIT_PAGE(self));
        explain(self->length_row, error->message, TRUE);
    }
}

static void attach(StkEditPage *page)
{
    StkDatesTab *self = STK_DATES_TAB(page);
    self->showing = TRUE;
    gtk_spin_button_set_range(self->length, 1, STK_MAX_PERIODS);
    gtk_spin_button_set_range(self->look_ahead, 0, STK_MAX_PERIODS);
    gtk_spin_button_set_increments(self->look_ahead, 12, 24);
    self->showing = FALSE;
}

static void go_to(StkEditPage *page, const char *table, int row, const char *column)
{
    StkDatesTab *self = STK_DATES_TAB(page);
    if (g_strcmp0(column, "time_zone") == 0)
        gtk_widget_child_focus(GTK_WIDGET(self->zone), GTK_DIR_TAB_FORWARD);
    else if (g_strcmp0(column, "look_ahead_hours") == 0)
        gtk_widget_grab_focus(GTK_WIDGET(self->look_ahead));
    else if (g_strcmp0(column, "step_minutes") == 0)
        gtk_widget_grab_focus(GTK_WIDGET(self->step));
    else
        gtk_widget_grab_focus(
            GTK_WIDGET(g_strcmp0(column, "start") == 0 ? self->start : self->name));
}

static void stk_dates_tab_finalize(GObject *object)
{
    g_free(STK_DATES_TAB(object)->shown_name);
    g_free(STK_DATES_TAB(object)->shown_start);
    G_OBJECT_CLASS(stk_dates_tab_parent_class)->finalize(object);
}

static void stk_dates_tab_class_init(StkDatesTabClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = stk_dates_tab_finalize;
    class->parent_class.attach = attach;
    class->parent_class.refresh = refresh;
    class->parent_class.go_to = go_to;

    g_type_ensure(STK_TYPE_DATE_BUTTON);
    g_type_ensure(STK_TYPE_ZONE_BUTTON);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("dates-tab"));
    gtk_widget_class_bind_template_child(widget_class, StkDatesTab, name_row);
    gtk_widget_class_bind_template_child(widget_class, StkDatesTab, start_row);
    gtk_widget_class_bind_template_child(widget_class, StkDatesTab, length_row);
    gtk_widget_class_bind_template_child(widget_class, StkDatesTab, name);
    gtk_widget_class_bind_template_child(widget_class, StkDatesTab, start);
    gtk_widget_class_bind_template_child(widget_class, StkDatesTab, date);
    gtk_widget_class_bind_template_child(widget_class, StkDatesTab, zone);
    gtk_widget_class_bind_template_child(widget_class, StkDatesTab, step);
    gtk_widget_class_bind_template_child(widget_class, StkDatesTab, length);
    gtk_widget_class_bind_template_child(widget_class, StkDatesTab, look_ahead);
    gtk_widget_class_bind_template_child(widget_class, StkDatesTab, imports_group);
    gtk_widget_class_bind_template_child(widget_class, StkDatesTab, imports);
    gtk_widget_class_install_action(widget_class, "dates.forget-import", "i", forget_import_action);
    gtk_widget_class_bind_template_callback(widget_class, on_look_ahead_changed);
    gtk_widget_class_bind_template_callback(widget_class, take_name);
    gtk_widget_class_bind_template_callback(widget_class, take_start);
    gtk_widget_class_bind_template_callback(widget_class, on_date_chosen);
    gtk_widget_class_bind_template_callback(widget_class, on_zone_chosen);
    gtk_widget_class_bind_template_callback(widget_class, on_step_chosen);
    gtk_widget_class_bind_template_callback(widget_class, on_length_changed);
}

static void stk_dates_tab_init(StkDatesTab *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
