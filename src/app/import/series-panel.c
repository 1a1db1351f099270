#include "app/import/series-panel.h"

#include "app/edits/profile-edits.h"
#include "app/edits/series-edits.h"
#include "app/state/shell.h"
#include "app/widgets/choosers.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MOST_CHARS 20
#define MOST_GAPS_NAMED 5

struct _StkSeriesPanel {
    AdwBin parent;

    GtkDropDown *column, *area, *measure, *lane, *into, *step, *fill, *stamp, *time_column,
        *hour_column;
    StkDateButton *first_day;
    GtkSpinButton *days;
    StkZoneButton *zone;

    const StkTable *table;
    StkMarketLayout *layout;
    GError *refusal; /* why there is no layout */
    StkDateOrder guessed_order;
    StkDecimalMark guessed_mark;
    GStrv areas;
    int n_lanes;
    gboolean has_plan; /* dates were suggested, which takes a series that can be read */
    gboolean showing;
};

G_DEFINE_FINAL_TYPE(StkSeriesPanel, stk_series_panel, ADW_TYPE_BIN)

void stk_show_row_of(gpointer control, gboolean visible)
{
    gtk_widget_set_visible(gtk_widget_get_ancestor(control, GTK_TYPE_LIST_BOX_ROW), visible);
}

static int selected(GtkDropDown *drop_down)
{
    return (int)gtk_drop_down_get_selected(drop_down);
}

/* With `first` before the items, so that item -1 stands for none. */
static void show_optional(GtkDropDown *drop_down, const char *first, GStrv items, int item)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add(builder, first);
    g_strv_builder_addv(builder, (const char **)items);
    g_auto(GStrv) all = g_strv_builder_end(builder);
    stk_drop_down_show(drop_down, (const char *const *)all, item + 1);
}

static void show_column_guess(StkSeriesPanel *self)
{
    const StkMarketLayout *layout = self->layout;
    gtk_drop_down_set_selected(self->measure, layout->measure);
    if (layout->value_column >= 0 && layout->columns[layout->value_column].series < STK_N_SERIES)
        gtk_drop_down_set_selected(self->lane, layout->columns[layout->value_column].series);
}

static void show_targets(StkSeriesPanel *self, const StkProfile *profile)
{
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

static void show_layout(StkSeriesPanel *self)
{
    const StkMarketLayout *layout = self->layout;
    g_autofree char **headings = g_new0(char *, layout->n_columns + 1);
    for (int i = 0; i < layout->n_columns; i++)
        headings[i] = layout->columns[i].heading;
    show_optional(self->column, _("Choose…"), headings, layout->value_column);
    show_optional(self->hour_column, _("None"), headings, layout->hour_column);
    stk_drop_down_show(self->time_column, (const char *const *)headings, layout->time_column);
    self->areas = stk_market_areas(layout, self->table);
    show_optional(self->area, _("Choose…"), self->areas, -1);
    stk_show_row_of(self->area, self->areas[0] != NULL);
    stk_zone_button_set_zone(self->zone, layout->time_zone);
    gtk_drop_down_set_selected(self->stamp, layout->stamp);
    show_column_guess(self);
}

static void forget_table(StkSeriesPanel *self)
{
    g_clear_pointer(&self->layout, stk_market_layout_free);
    g_clear_pointer(&self->areas, g_strfreev);
    g_clear_error(&self->refusal);
    self->has_plan = FALSE;
}

gboolean stk_series_panel_set_table(StkSeriesPanel *self, const StkTable *table,
                                    const StkReadOptions *options, const StkProfile *profile)
{
    forget_table(self);
    self->table = table;
    self->layout = stk_market_guess(table, options, &self->refusal);
    if (!self->layout)
        return FALSE;
    self->guessed_order = self->layout->date_order;
    self->guessed_mark = self->layout->decimal_mark;
    self->showing = TRUE;
    show_targets(self, profile);
    show_layout(self);
    self->showing = FALSE;
    return TRUE;
}

const StkMarketLayout *stk_series_panel_get_layout(StkSeriesPanel *self)
{
    return self->layout;
}

void stk_series_panel_choose_column(StkSeriesPanel *self, int column)
{
    if (self->layout->columns[column].has_values)
        gtk_drop_down_set_selected(self->column, column + 1);
}

static void take_layout(StkSeriesPanel *self, const StkReadOptions *options)
{
    StkMarketLayout *layout = self->layout;
    layout->measure = selected(self->measure);
    layout->stamp = selected(self->stamp);
    layout->time_column = selected(self->time_column);
    layout->hour_column = selected(self->hour_column) - 1;
    layout->date_order = options->date_order ? options->date_order : self->guessed_order;
    layout->decimal_mark = options->decimal_mark ? options->decimal_mark : self->guessed_mark;
    g_free(layout->time_zone);
    layout->time_zone = g_strdup(stk_zone_button_get_zone(self->zone));
    g_free(layout->area);
    layout->area =
        selected(self->area) > 0 ? g_strdup(self->areas[selected(self->area) - 1]) : NULL;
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
        .renewable_name = self->layout->columns[self->layout->value_column].heading,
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
    if (!self->layout) {
        g_propagate_error(error, g_error_copy(self->refusal));
        return NULL;
    }
    take_layout(self, options);
    g_autoptr(StkTimeSeries) whole = stk_market_read(self->layout, self->table, log, error);
    gtk_widget_set_visible(
        gtk_widget_get_ancestor(GTK_WIDGET(self->into), ADW_TYPE_PREFERENCES_GROUP),
        whole || self->has_plan);
    if (!whole)
        return NULL;
    const StkProfile *profile = project->profiles->pdata[*profile_index];
    if (!self->has_plan)
        suggest_plan(self, whole, profile);
    StkSeriesPlan plan = take_plan(self);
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
    if (!cut || !stk_project_take_series(project, &plan, cut, profile_index, lane, error))
        return NULL;
    g_autofree char *title =
        stk_profile_lane_title(project->profiles->pdata[*profile_index], *lane);
    g_autofree char *done = g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%1$d period of “%2$s”",
                                                        "%1$d periods of “%2$s”", cut->n_values),
                                            cut->n_values, title);
    return g_strconcat(done, "\n", span, NULL);
}

GtkWidget *stk_series_panel_control_for(StkSeriesPanel *self, StkQuestion question)
{
    switch (question) {
    case STK_QUESTION_COLUMN:
        return GTK_WIDGET(self->column);
    case STK_QUESTION_AREA:
        return GTK_WIDGET(self->area);
    case STK_QUESTION_STAMP:
        return GTK_WIDGET(self->stamp);
    case STK_QUESTION_TIME_ZONE:
        return GTK_WIDGET(self->zone);
    default:
        return NULL;
    }
}

static void on_changed(StkSeriesPanel *self)
{
    if (!self->showing && self->layout)
        g_signal_emit_by_name(self, "changed");
}

static void on_column_chosen(StkSeriesPanel *self)
{
    if (self->showing || !self->layout)
        return;
    if (selected(self->column) > 0)
        stk_market_set_column(self->layout, selected(self->column) - 1);
    else
        self->layout->value_column = -1;
    self->showing = TRUE;
    show_column_guess(self);
    self->showing = FALSE;
    on_changed(self);
}

static void stk_series_panel_dispose(GObject *object)
{
    forget_table(STK_SERIES_PANEL(object));
    G_OBJECT_CLASS(stk_series_panel_parent_class)->dispose(object);
}

static void stk_series_panel_class_init(StkSeriesPanelClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = stk_series_panel_dispose;
    g_signal_new("changed", STK_TYPE_SERIES_PANEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    g_type_ensure(STK_TYPE_DATE_BUTTON);
    g_type_ensure(STK_TYPE_ZONE_BUTTON);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("series-panel"));
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, column);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, area);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, measure);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, lane);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, into);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, first_day);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, days);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, step);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, fill);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, zone);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, stamp);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, time_column);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesPanel, hour_column);
    gtk_widget_class_bind_template_callback(widget_class, on_changed);
    gtk_widget_class_bind_template_callback(widget_class, on_column_chosen);
}

static void stk_series_panel_init(StkSeriesPanel *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    GtkDropDown *const all[] = {self->column,      self->area,       self->measure, self->lane,
                                self->into,        self->step,       self->fill,    self->stamp,
                                self->time_column, self->hour_column};
    for (size_t i = 0; i < G_N_ELEMENTS(all); i++)
        stk_drop_down_prepare(all[i], MOST_CHARS);
    stk_drop_down_show_choices(self->measure, stk_measure_choices, STK_MEASURE_AS_IS);
    stk_drop_down_show_choices(self->fill, stk_fill_choices, STK_FILL_NONE);
    stk_drop_down_show_choices(self->stamp, stk_stamp_choices, STK_STAMP_START);
    stk_show_row_of(self->fill, FALSE);
}
