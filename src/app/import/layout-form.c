#include "app/import/layout-form.h"

#include "app/state/shell.h"
#include "app/widgets/choosers.h"
#include "io/market/timeline.h"
#include "model/lanes.h"

#include <glib/gi18n-lib.h>

#define MOST_CHARS 20
#define MOST_WITHOUT_SEARCH 15

static const StkChoice slot_choices[] = {
    {"0", N_("Automatic")}, {"5", N_("5 min")},
    {"10", N_("10 min")},   {"15", N_("15 min")},
    {"30", N_("30 min")},   {"60", N_("60 min")},
    {"120", N_("2 h")},     {"180", N_("3 h")},
    {"240", N_("4 h")},     {NULL},
};

struct _StkLayoutForm {
    GtkBox parent;

    AdwPreferencesGroup *values;
    GtkDropDown *column, *measure, *stamp, *time_column, *hour_column, *slot, *skipped_hour;
    GtkDropDown *keys[STK_MAX_MARKET_KEYS];
    GtkEditable *other_measure;
    StkDateButton *date;
    StkZoneButton *zone;

    const StkTable *table;
    StkMarketLayout *layout;
    GError *refusal;       /* why there is no layout */
    GPtrArray *remembered; /* the project's mapping rules */
    const char *lane_key;  /* among those */
    StkDateOrder guessed_order;
    StkDecimalMark guessed_mark;
    gboolean showing;
};

G_DEFINE_FINAL_TYPE(StkLayoutForm, stk_layout_form, GTK_TYPE_BOX)

void stk_show_row_of(gpointer control, gboolean visible)
{
    gtk_widget_set_visible(gtk_widget_get_ancestor(control, GTK_TYPE_LIST_BOX_ROW), visible);
}

static int selected(GtkDropDown *drop_down)
{
    return (int)gtk_drop_down_get_selected(drop_down);
}

static const char *selected_text(GtkDropDown *drop_down)
{
    return gtk_string_object_get_string(gtk_drop_down_get_selected_item(drop_down));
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

/* The place of a key among the choices; their number if it is none of them. */
static int index_among(const StkChoice *choices, const char *key)
{
    int index = 0;
    while (choices[index].key && g_strcmp0(choices[index].key, key) != 0)
        index++;
    return index;
}

static void show_keys(StkLayoutForm *self)
{
    const StkMarketLayout *layout = self->layout;
    for (int k = 0; k < STK_MAX_MARKET_KEYS; k++) {
        stk_show_row_of(self->keys[k], k < layout->n_keys);
        if (k >= layout->n_keys)
            continue;
        g_auto(GStrv) values = stk_market_key_values(layout, self->table, k);
        int item = (int)g_strv_length(values) - 1;
        while (item >= 0 && g_strcmp0(values[item], layout->keys[k].value) != 0)
            item--;
        show_optional(self->keys[k], _("Choose…"), values,
                      values[0] && !values[1] && !layout->keys[k].value ? 0 : item);
        gtk_drop_down_set_enable_search(self->keys[k], g_strv_length(values) > MOST_WITHOUT_SEARCH);
        const char *heading = layout->columns[layout->keys[k].column].heading;
        adw_preferences_row_set_title(ADW_PREFERENCES_ROW(gtk_widget_get_ancestor(
                                          GTK_WIDGET(self->keys[k]), ADW_TYPE_PREFERENCES_ROW)),
                                      heading);
        gtk_accessible_update_property(GTK_ACCESSIBLE(self->keys[k]), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                       heading, -1);
    }
}

static void show_measure(StkLayoutForm *self)
{
    g_autofree char *measure = stk_market_measure(self->layout, self->table);
    int index = index_among(stk_measure_choices, measure);
    gboolean is_other = stk_measure_choices[index].key == NULL;
    gtk_drop_down_set_selected(self->measure, index);
    gtk_editable_set_text(self->other_measure, is_other ? measure : "");
    stk_show_row_of(self->other_measure, is_other);
}

static void show_date(StkLayoutForm *self)
{
    const StkMarketLayout *layout = self->layout;
    StkWhen when = {0};
    gboolean known = layout->date && stk_parse_when(layout->date, &when);
    gboolean year_first = layout->date_order == STK_DATES_YEAR_FIRST && when.year_first.year;
    StkDateOrder order = when.month > 12 && !year_first ? STK_DATES_DAY_FIRST : layout->date_order;
    int number = 0;
    known = known && stk_when_day(&when, order, &number);
    g_autoptr(GDateTime) day =
        known ? g_date_time_new_from_unix_utc((gint64)number * STK_DAY_SECONDS + 12 * 3600L) : NULL;
    g_autoptr(GDateTime) today = g_date_time_new_now_local();
    stk_date_button_set_date(self->date, day ? day : today, day != NULL);
    stk_show_row_of(self->date, layout->time_column < 0 && !layout->dates_across);
}

static void show_layout(StkLayoutForm *self)
{
    const StkMarketLayout *layout = self->layout;
    g_autofree char **headings = g_new0(char *, layout->n_columns + 1);
    for (int i = 0; i < layout->n_columns; i++)
        headings[i] = layout->columns[i].heading;
    g_autofree char *slot = g_strdup_printf("%d", layout->slot_minutes);
    StkWhen hour;
    gboolean numbered =
        stk_parse_hour(stk_table_cell(self->table, layout->first_row, layout->hour_column),
                       &hour) &&
        hour.number >= 0;

    self->showing = TRUE;
    show_optional(self->column, _("Choose…"), headings, layout->value_column);
    stk_show_row_of(self->column, layout->day_columns == 0);
    show_keys(self);
    show_measure(self);
    stk_zone_button_set_zone(self->zone, layout->time_zone);
    gtk_drop_down_set_selected(self->stamp, layout->stamp);
    show_date(self);
    stk_drop_down_show(self->time_column, (const char *const *)headings,
                       MAX(layout->time_column, 0));
    stk_show_row_of(self->time_column, layout->time_column >= 0);
    show_optional(self->hour_column, _("None"), headings, layout->hour_column);
    stk_show_row_of(self->hour_column, layout->day_columns == 0 || layout->dates_across);
    gtk_drop_down_set_selected(self->slot, index_among(slot_choices, slot));
    stk_show_row_of(self->slot, numbered || layout->slot_minutes > 0);
    gtk_drop_down_set_selected(self->skipped_hour, layout->skipped_hour);
    stk_show_row_of(self->skipped_hour, layout->skipped_hour != STK_SKIPPED_HOUR_DETECT);
    self->showing = FALSE;
}

gboolean stk_layout_form_set_table(StkLayoutForm *self, const StkTable *table,
                                   const StkReadOptions *options)
{
    g_clear_pointer(&self->layout, stk_market_layout_free);
    g_clear_error(&self->refusal);
    self->table = table;
    self->layout = stk_market_guess(table, options, &self->refusal);
    if (!self->layout)
        return FALSE;
    g_clear_pointer(&self->remembered, g_ptr_array_unref);
    self->remembered = options->remembered ? stk_records_copy(options->remembered) : NULL;
    self->lane_key = stk_market_recall_series(self->layout, self->remembered);
    adw_preferences_group_set_description(
        self->values,
        self->layout->is_recalled ? _("As chosen for the last file with these headings") : NULL);
    self->guessed_order = self->layout->date_order;
    self->guessed_mark = self->layout->decimal_mark;
    show_layout(self);
    return TRUE;
}

const StkMarketLayout *stk_layout_form_get_layout(StkLayoutForm *self)
{
    return self->layout;
}

int stk_layout_form_suggest_lane(StkLayoutForm *self, const StkProfile *profile)
{
    const StkMarketLayout *layout = self->layout;
    int lane = stk_profile_find_lane(profile, self->lane_key);
    if (lane >= 0)
        return lane;
    if (self->lane_key && g_str_has_prefix(self->lane_key, "renewable:"))
        return stk_profile_n_lanes(profile);
    return layout->value_column >= 0 ? (int)layout->columns[layout->value_column].series
                                     : STK_SERIES_DEMAND;
}

void stk_layout_form_remember(StkLayoutForm *self, const char *lane_key, GPtrArray *mapping)
{
    stk_market_remember(self->layout, self->table, lane_key, mapping);
}

void stk_layout_form_choose_column(StkLayoutForm *self, int column)
{
    if (self->layout->columns[column].has_values)
        gtk_drop_down_set_selected(self->column, column + 1);
}

StkTimeSeries *stk_layout_form_read(StkLayoutForm *self, const StkReadOptions *options,
                                    StkReadLog *log, GError **error)
{
    if (!self->layout) {
        g_propagate_error(error, g_error_copy(self->refusal));
        return NULL;
    }
    self->layout->date_order = options->date_order ? options->date_order : self->guessed_order;
    self->layout->decimal_mark = options->decimal_mark ? options->decimal_mark : self->guessed_mark;
    show_date(self);
    StkTimeSeries *series = stk_market_read(self->layout, self->table, log, error);
    if (series && series->n_values == 1)
        stk_show_row_of(self->slot, TRUE);
    return series;
}

GtkWidget *stk_layout_form_control_for(StkLayoutForm *self, StkQuestion question)
{
    int open_key = 0;
    while (self->layout && open_key + 1 < self->layout->n_keys &&
           selected(self->keys[open_key]) > 0)
        open_key++;
    const gpointer controls[] = {
        [STK_QUESTION_COLUMN] = self->column,
        [STK_QUESTION_AREA] = self->keys[open_key],
        [STK_QUESTION_STAMP] = self->stamp,
        [STK_QUESTION_TIME_ZONE] = self->zone,
        [STK_QUESTION_MEASURE] = self->other_measure,
        [STK_QUESTION_DATE] = self->date,
        [STK_QUESTION_SKIPPED_HOUR] = self->skipped_hour,
    };
    return question < G_N_ELEMENTS(controls) ? controls[question] : NULL;
}

/* The keys after this one may have other values in its rows. */
static void take_key(StkLayoutForm *self, int key)
{
    StkMarketLayout *layout = self->layout;
    g_free(layout->keys[key].value);
    layout->keys[key].value =
        selected(self->keys[key]) > 0 ? g_strdup(selected_text(self->keys[key])) : NULL;
    while (++key < layout->n_keys) {
        g_auto(GStrv) values = stk_market_key_values(layout, self->table, key);
        if (layout->keys[key].value &&
            !g_strv_contains((const char *const *)values, layout->keys[key].value))
            g_clear_pointer(&layout->keys[key].value, g_free);
    }
}

static void take_choice(StkLayoutForm *self, gconstpointer control)
{
    StkMarketLayout *layout = self->layout;
    for (int k = 0; k < layout->n_keys; k++)
        if (control == self->keys[k])
            take_key(self, k);
    if (control == self->column) {
        layout->value_column = selected(self->column) - 1;
    } else if (control == self->time_column || control == self->hour_column) {
        stk_market_set_time_columns(layout, self->table,
                                    layout->time_column < 0 ? -1 : selected(self->time_column),
                                    selected(self->hour_column) - 1);
    } else if (control == self->date) {
        g_autoptr(GDateTime) day = stk_date_button_dup_date(self->date);
        g_free(layout->date);
        layout->date = g_date_time_format(day, "%Y-%m-%d");
    } else if (control == self->zone) {
        stk_set_text(&layout->time_zone, stk_zone_button_get_zone(self->zone));
    } else if (control == self->slot) {
        stk_market_choose(layout, self->table, STK_CHOOSE_SLOT,
                          slot_choices[selected(self->slot)].key, NULL);
    } else {
        layout->stamp = selected(self->stamp);
        layout->skipped_hour = selected(self->skipped_hour);
    }
}

static void on_chosen(GtkWidget *control)
{
    StkLayoutForm *self = STK_LAYOUT_FORM(gtk_widget_get_ancestor(control, STK_TYPE_LAYOUT_FORM));
    if (!self || self->showing || !self->layout)
        return;
    int column = self->layout->value_column;
    take_choice(self, control);
    gboolean is_other_series = column != self->layout->value_column;
    for (int k = 0; k < STK_MAX_MARKET_KEYS; k++)
        is_other_series |= control == GTK_WIDGET(self->keys[k]);
    if (is_other_series)
        self->lane_key = stk_market_recall_series(self->layout, self->remembered);
    show_layout(self);
    if (is_other_series)
        g_signal_emit_by_name(self, "column-changed");
    g_signal_emit_by_name(self, "changed");
}

/* A measure that cannot be converted is kept as typed, so that reading says what is wrong. */
static void on_measure_chosen(StkLayoutForm *self)
{
    if (self->showing || !self->layout)
        return;
    const char *key = stk_measure_choices[selected(self->measure)].key;
    stk_show_row_of(self->other_measure, key == NULL);
    stk_set_text(&self->layout->measure, key ? key : gtk_editable_get_text(self->other_measure));
    g_signal_emit_by_name(self, "changed");
}

static void stk_layout_form_dispose(GObject *object)
{
    StkLayoutForm *self = STK_LAYOUT_FORM(object);
    g_clear_pointer(&self->layout, stk_market_layout_free);
    g_clear_error(&self->refusal);
    g_clear_pointer(&self->remembered, g_ptr_array_unref);
    G_OBJECT_CLASS(stk_layout_form_parent_class)->dispose(object);
}

static void stk_layout_form_class_init(StkLayoutFormClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = stk_layout_form_dispose;
    g_signal_new("changed", STK_TYPE_LAYOUT_FORM, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    g_signal_new("column-changed", STK_TYPE_LAYOUT_FORM, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    g_type_ensure(STK_TYPE_DATE_BUTTON);
    g_type_ensure(STK_TYPE_ZONE_BUTTON);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("layout-form"));
    gtk_widget_class_bind_template_child(widget_class, StkLayoutForm, values);
    gtk_widget_class_bind_template_child(widget_class, StkLayoutForm, column);
    for (int k = 0; k < STK_MAX_MARKET_KEYS; k++) {
        g_autofree char *id = g_strdup_printf("key%d", k + 1);
        gtk_widget_class_bind_template_child_full(widget_class, id, FALSE,
                                                  G_STRUCT_OFFSET(StkLayoutForm, keys) +
                                                      k * (gssize)sizeof(gpointer));
    }
    gtk_widget_class_bind_template_child(widget_class, StkLayoutForm, measure);
    gtk_widget_class_bind_template_child(widget_class, StkLayoutForm, other_measure);
    gtk_widget_class_bind_template_child(widget_class, StkLayoutForm, zone);
    gtk_widget_class_bind_template_child(widget_class, StkLayoutForm, stamp);
    gtk_widget_class_bind_template_child(widget_class, StkLayoutForm, date);
    gtk_widget_class_bind_template_child(widget_class, StkLayoutForm, time_column);
    gtk_widget_class_bind_template_child(widget_class, StkLayoutForm, hour_column);
    gtk_widget_class_bind_template_child(widget_class, StkLayoutForm, slot);
    gtk_widget_class_bind_template_child(widget_class, StkLayoutForm, skipped_hour);
    gtk_widget_class_bind_template_callback(widget_class, on_chosen);
    gtk_widget_class_bind_template_callback(widget_class, on_measure_chosen);
}

static void stk_layout_form_init(StkLayoutForm *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    GtkDropDown *const all[] = {self->column,      self->measure,     self->stamp,
                                self->time_column, self->hour_column, self->slot,
                                self->skipped_hour};
    for (size_t i = 0; i < G_N_ELEMENTS(all); i++)
        stk_drop_down_prepare(all[i], MOST_CHARS);
    g_autoptr(GtkExpression) text =
        gtk_property_expression_new(GTK_TYPE_STRING_OBJECT, NULL, "string");
    for (int k = 0; k < STK_MAX_MARKET_KEYS; k++) {
        gtk_drop_down_set_expression(self->keys[k], text);
        stk_drop_down_prepare(self->keys[k], MOST_CHARS);
    }
    stk_drop_down_show_choices(self->measure, stk_measure_choices, 0);
    gtk_string_list_append(GTK_STRING_LIST(gtk_drop_down_get_model(self->measure)), _("Other…"));
    stk_drop_down_show_choices(self->stamp, stk_stamp_choices, 0);
    stk_drop_down_show_choices(self->slot, slot_choices, 0);
    stk_drop_down_show_choices(self->skipped_hour, stk_skipped_hour_choices, 0);
}
