#include "app/import/series-panel.h"

#include "app/edits/profile-edits.h"
#include "app/edits/series-edits.h"
#include "app/state/shell.h"
#include "app/widgets/choosers.h"
#include "model/timeline.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MOST_CHARS 20
#define MOST_GAPS_NAMED 5

struct _StkSeriesPanel {
    AdwBin parent;

    StkLayoutForm *form;
    const char *file; /* the name of the table, which outlives its use here */
    GtkWidget *destination;
    GtkDropDown *lane, *into, *step, *fill;
    StkDateButton *first_day;
    GtkSpinButton *days;

    StkProfile *lanes_of; /* a copy of the profile whose lanes are offered */
    int n_lanes;
    gboolean has_plan; /* dates were suggested, which takes a series that can be read */
    gboolean showing;
};

G_DEFINE_FINAL_TYPE(StkSeriesPanel, stk_series_panel, ADW_TYPE_BIN)

static int selected(GtkDropDown *drop_down)
{
    return (int)gtk_drop_down_get_selected(drop_down);
}

static const StkMarketColumn *chosen_column(StkSeriesPanel *self)
{
    const StkMarketLayout *layout = stk_layout_form_get_layout(self->form);
    return layout->value_column >= 0 ? &layout->columns[layout->value_column] : NULL;
}

static void show_column_guess(StkSeriesPanel *self)
{
    self->showing = TRUE;
    gtk_drop_down_set_selected(self->lane,
                               stk_layout_form_suggest_lane(self->form, self->lanes_of));
    self->showing = FALSE;
}

static void show_targets(StkSeriesPanel *self, const StkProfile *profile)
{
    stk_profile_free(self->lanes_of);
    self->lanes_of = stk_profile_copy(profile);
    self->n_lanes = stk_profile_n_lanes(profile);
    g_auto(GStrv) lanes = g_new0(char *, self->n_lanes + 2);
    for (int lane = 0; lane < self->n_lanes; lane++)
        lanes[lane] = stk_profile_lane_title(profile, lane);
    lanes[self->n_lanes] = g_strdup(_("A new renewable"));
    stk_drop_down_show(self->lane, (const char *const *)lanes, STK_SERIES_DEMAND);

    g_autoptr(GDateTime) start = stk_profile_period_start(profile, 0);
    const char *const places[] = {_("A new profile"),
                                  start ? _("This profile, moved") : _("This profile"),
                                  start ? _("This profile’s dates") : NULL, NULL};
    stk_drop_down_show(self->into, places, STK_INTO_MOVED_PROFILE);
    stk_step_drop_down_show(self->step, (int)profile->settings->step_minutes);
}

gboolean stk_series_panel_set_table(StkSeriesPanel *self, const StkTable *table,
                                    const StkReadOptions *options, const StkProfile *profile)
{
    self->has_plan = FALSE;
    self->file = stk_table_name(table);
    if (!stk_layout_form_set_table(self->form, table, options))
        return FALSE;
    self->showing = TRUE;
    show_targets(self, profile);
    show_column_guess(self);
    /* Hours without dates are more often a case's own table of periods. */
    const StkMarketLayout *layout = stk_layout_form_get_layout(self->form);
    return layout->time_column >= 0 || layout->day_columns > 0;
}

const StkMarketLayout *stk_series_panel_get_layout(StkSeriesPanel *self)
{
    return stk_layout_form_get_layout(self->form);
}

void stk_series_panel_choose_column(StkSeriesPanel *self, int column)
{
    stk_layout_form_choose_column(self->form, column);
}

static void suggest_plan(StkSeriesPanel *self, const StkTimeSeries *whole,
                         const StkProfile *profile)
{
    StkSeriesPlan plan = {0};
    stk_series_plan_suggest(&plan, whole, profile);
    g_autoptr(GDateTime) first = g_date_time_new_utc(plan.year, plan.month, plan.day, 12, 0, 0);
    self->showing = TRUE;
    gtk_drop_down_set_selected(self->into, plan.into);
    stk_date_button_set_date(self->first_day, first, TRUE);
    gtk_spin_button_set_value(self->days, plan.n_days);
    self->showing = FALSE;
    self->has_plan = TRUE;
}

static StkSeriesPlan take_plan(StkSeriesPanel *self)
{
    StkSeriesPlan plan = {
        .into = selected(self->into),
        .n_days = gtk_spin_button_get_value_as_int(self->days),
        .step_minutes = stk_step_drop_down_get_minutes(self->step),
        .lane = selected(self->lane) < self->n_lanes ? selected(self->lane) : -1,
        .renewable_name = chosen_column(self)->heading,
    };
    g_autoptr(GDateTime) first = stk_date_button_dup_date(self->first_day);
    g_date_time_get_ymd(first, &plan.year, &plan.month, &plan.day);
    stk_date_button_set_date(self->first_day, first, TRUE);
    stk_show_row_of(self->first_day, plan.into != STK_INTO_OWN_DATES);
    stk_show_row_of(self->days, plan.into != STK_INTO_OWN_DATES);
    stk_show_row_of(self->step, plan.into != STK_INTO_OWN_DATES);
    return plan;
}

/* On the clock that the profile will show; NULL if no value is missing. */
static char *describe_gaps(const StkTimeSeries *series)
{
    g_autoptr(GString) times = g_string_new(NULL);
    int n = 0;
    for (int t = 0; t < series->n_values; t++) {
        if (!isnan(series->values[t]) || ++n > MOST_GAPS_NAMED)
            continue;
        g_autoptr(GDateTime) time = stk_time_series_time(series, t);
        /* Translators: a time, in the codes of g_date_time_format(). xgettext:no-c-format */
        g_autofree char *label = g_date_time_format(time, _("%a %-d %b %H:%M"));
        g_string_append_printf(times, "%s%s", n > 1 ? ", " : "", label);
    }
    if (n == 0)
        return NULL;
    if (n > MOST_GAPS_NAMED)
        g_string_append(times, ", …");
    return g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%1$d value is missing: %2$s.",
                                       "%1$d values are missing: %2$s.", n),
                           n, times->str);
}

static void report_gaps(StkSeriesPanel *self, const StkTimeSeries *unfilled, StkReadLog *log)
{
    g_autofree char *gaps = describe_gaps(unfilled);
    stk_show_row_of(self->fill, gaps != NULL);
    if (!gaps)
        return;
    stk_read_log_warn(log, "%s", gaps);
    stk_read_log_warn(log, "%s",
                      selected(self->fill) == STK_FILL_NONE
                          ? _("Their cells stay empty unless you choose how to fill them.")
                          : _("They are filled as you chose."));
}

static char *describe_span(const StkTimeSeries *whole)
{
    g_autoptr(GDateTime) start = stk_time_series_time(whole, 0);
    g_autoptr(GDateTime) end = stk_time_series_time(whole, whole->n_values - 1);
    /* Translators: a date, in the codes of g_date_time_format(). xgettext:no-c-format */
    const char *format = _("%a %-d %b %Y");
    g_autofree char *first = g_date_time_format(start, format);
    g_autofree char *last = g_date_time_format(end, format);
    return g_strdup_printf(_("The file runs from %1$s to %2$s, in steps of %3$d min."), first, last,
                           whole->step_minutes);
}

char *stk_series_panel_apply(StkSeriesPanel *self, StkProject *project, int *profile_index,
                             int *lane, const StkReadOptions *options, StkReadLog *log,
                             GError **error)
{
    g_autoptr(StkTimeSeries) whole = stk_layout_form_read(self->form, options, log, error);
    gtk_widget_set_visible(self->destination, whole || self->has_plan);
    if (!whole)
        return NULL;
    const StkProfile *profile = project->profiles->pdata[*profile_index];
    if (!self->has_plan)
        suggest_plan(self, whole, profile);
    StkSeriesPlan plan = take_plan(self);
    plan.file = self->file;
    g_autofree char *span = describe_span(whole);

    g_autoptr(StkTimeSeries) unfilled =
        stk_series_plan_cut(&plan, whole, STK_FILL_NONE, profile, error);
    if (!unfilled) {
        stk_read_log_warn(log, "%s", span);
        return NULL;
    }
    report_gaps(self, unfilled, log);
    g_autoptr(StkTimeSeries) cut =
        stk_series_plan_cut(&plan, whole, selected(self->fill), profile, error);
    if (!cut || !stk_project_take_series(project, &plan, whole, cut, profile_index, lane, error))
        return NULL;
    g_autofree char *title =
        stk_profile_lane_title(project->profiles->pdata[*profile_index], *lane);
    g_autofree char *done = g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%1$d period of “%2$s”",
                                                        "%1$d periods of “%2$s”", cut->n_values),
                                            cut->n_values, title);
    const StkProfile *into = project->profiles->pdata[*profile_index];
    g_autofree char *key = stk_profile_lane_key(into, *lane);
    stk_layout_form_remember(self->form, key, project->mapping);
    gboolean runs_on = whole->start + 60 * (gint64)whole->step_minutes * whole->n_values >
                       stk_timeline_end(stk_profile_timeline(into));
    return g_strconcat(done, "\n", span, runs_on ? " " : NULL,
                       _("The rest is kept for later weeks."), NULL);
}

GtkWidget *stk_series_panel_control_for(StkSeriesPanel *self, StkQuestion question)
{
    return stk_layout_form_control_for(self->form, question);
}

static void on_changed(StkSeriesPanel *self)
{
    if (!self->showing && stk_layout_form_get_layout(self->form))
        g_signal_emit_by_name(self, "changed");
}

static void stk_series_panel_finalize(GObject *object)
{
    stk_profile_free(STK_SERIES_PANEL(object)->lanes_of);
    G_OBJECT_CLASS(stk_series_panel_parent_class)->finalize(object);
}

static void stk_series_panel_class_init(StkSeriesPanelClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = stk_series_panel_finalize;
    g_signal_new("changed", STK_TYPE_SERIES_PANEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    g_type_ensure(STK_TYPE_DATE_BUTTON);
    g_type_ensure(STK_TYPE_LAYOUT_FORM);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("series-panel"));
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, form);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, destination);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, lane);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, into);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, first_day);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, days);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, step);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, fill);
    gtk_widget_class_bind_template_callback(widget_class, on_changed);
    gtk_widget_class_bind_template_callback(widget_class, show_column_guess);
}

static void stk_series_panel_init(StkSeriesPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_box_reorder_child_after(GTK_BOX(self->form), self->destination,
                                gtk_widget_get_first_child(GTK_WIDGET(self->form)));
    GtkDropDown *const all[] = {self->lane, self->into, self->step, self->fill};
    for (size_t i = 0; i < G_N_ELEMENTS(all); i++)
        stk_drop_down_prepare(all[i], MOST_CHARS);
    stk_drop_down_show_choices(self->fill, stk_fill_choices, STK_FILL_NONE);
    stk_show_row_of(self->fill, FALSE);
}
