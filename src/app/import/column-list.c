#include "app/import/column-list.h"

#include "app/widgets/choosers.h"
#include "app/widgets/field-display.h"
#include "io/table/scales.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>

#define TARGET_CHARS 20
#define MEASURE_CHARS 10
#define N_CELLS 5

typedef struct {
    StkColumnList *list;
    guint index; /* in the list's `columns` */
    GtkWidget *heading, *sample, *value;
    GtkDropDown *target, *measure;
    GtkEntry *other; /* for a measure that is not offered */
    GStrv measures;  /* as rules have them */
} Line;

struct _StkColumnList {
    AdwBin parent;

    GtkListBox *box;
    GtkSizeGroup *widths[N_CELLS];
    GPtrArray *lines;   /* Line */
    GPtrArray *columns; /* StkColumnReport */
    GPtrArray *rules;
    StkCase *input;
    StkTableKind kind;
    gboolean showing;
};

G_DEFINE_FINAL_TYPE(StkColumnList, stk_column_list, ADW_TYPE_BIN)

static guint changed_signal;

static void line_free(gpointer data)
{
    g_strfreev(((Line *)data)->measures);
    g_free(data);
}

static const StkColumnReport *report_of(const Line *line)
{
    return line->list->columns->pdata[line->index];
}

/* A column is known by its heading, or by its place if that does not tell it from the others. */
static char *rule_heading(StkColumnList *self, const StkColumnReport *report)
{
    int alike = 0;
    for (guint i = 0; i < self->columns->len; i++)
        alike += g_ascii_strcasecmp(((StkColumnReport *)self->columns->pdata[i])->heading,
                                    report->heading) == 0;
    return *report->heading && alike == 1 ? g_strdup(report->heading)
                                          : g_strdup_printf("#%d", report->index + 1);
}

static void set_rule(StkColumnList *self, const StkColumnReport *report, const char *key,
                     const char *measure)
{
    g_autofree char *heading = rule_heading(self, report);
    stk_mapping_set(self->rules, stk_tables[self->kind].key, heading, key, measure);
}

static void on_target_chosen(Line *line)
{
    StkColumnList *self = line->list;
    if (self->showing)
        return;
    const StkColumnReport *report = report_of(line);
    g_autoptr(GArray) targets = stk_list_column_targets(self->input, self->kind, report->heading);
    guint chosen = gtk_drop_down_get_selected(line->target);
    if (chosen > targets->len)
        return;
    const char *key =
        chosen > 0 ? g_array_index(targets, StkColumnTarget, chosen - 1).key : STK_MAPPING_IGNORE;
    /* The column that gave this before no longer does. */
    for (guint i = 0; i < self->columns->len; i++)
        if (g_str_equal(((StkColumnReport *)self->columns->pdata[i])->key, key))
            set_rule(self, self->columns->pdata[i], STK_MAPPING_IGNORE, "");
    set_rule(self, report, key, "");
    g_signal_emit(self, changed_signal, 0);
}

static void choose_measure(Line *line, const char *measure)
{
    set_rule(line->list, report_of(line), report_of(line)->key, measure);
    g_signal_emit(line->list, changed_signal, 0);
}

static void on_measure_chosen(Line *line)
{
    if (line->list->showing)
        return;
    guint chosen = gtk_drop_down_get_selected(line->measure);
    if (chosen < g_strv_length(line->measures)) {
        choose_measure(line, line->measures[chosen]);
        return;
    }
    gtk_widget_show(GTK_WIDGET(line->other));
    gtk_widget_grab_focus(GTK_WIDGET(line->other));
    gtk_widget_hide(GTK_WIDGET(line->measure));
}

static void on_measure_typed(Line *line)
{
    choose_measure(line, gtk_editable_get_text(GTK_EDITABLE(line->other)));
}

static GtkWidget *label_new(int most_chars, const char *class)
{
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END,
                     "max-width-chars", most_chars, "width-chars", most_chars / 2, NULL);
    gtk_widget_add_css_class(label, class);
    return label;
}

static GtkWidget *strip_new(StkColumnList *self, GtkWidget *const cells[N_CELLS])
{
    GtkWidget *strip = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 10);
    gtk_widget_add_css_class(strip, "column-line");
    for (int i = 0; i < N_CELLS; i++) {
        gtk_widget_set_hexpand(cells[i], i == 0 || i == N_CELLS - 1);
        gtk_box_append(GTK_BOX(strip), cells[i]);
        gtk_size_group_add_widget(self->widths[i], cells[i]);
    }
    return strip;
}

static void add_line(StkColumnList *self)
{
    Line *line = g_new(Line, 1);
    *line = (Line){self,
                   self->lines->len,
                   label_new(26, "body"),
                   label_new(10, "dim-label"),
                   label_new(16, "numeric"),
                   GTK_DROP_DOWN(gtk_drop_down_new(NULL, NULL)),
                   GTK_DROP_DOWN(gtk_drop_down_new(NULL, NULL)),
                   g_object_new(GTK_TYPE_ENTRY, "visible", FALSE, "width-chars", MEASURE_CHARS,
                                "max-width-chars", MEASURE_CHARS, "placeholder-text", "MW/10 min",
                                NULL)};
    g_ptr_array_add(self->lines, line);
    g_autoptr(GtkExpression) text =
        gtk_property_expression_new(GTK_TYPE_STRING_OBJECT, NULL, "string");
    g_object_set(line->target, "expression", text, "enable-search", TRUE, NULL);
    stk_drop_down_prepare(line->target, TARGET_CHARS);
    stk_drop_down_prepare(line->measure, MEASURE_CHARS);
    g_signal_connect_swapped(line->target, "notify::selected", G_CALLBACK(on_target_chosen), line);
    g_signal_connect_swapped(line->measure, "notify::selected", G_CALLBACK(on_measure_chosen),
                             line);
    g_signal_connect_swapped(line->other, "activate", G_CALLBACK(on_measure_typed), line);

    GtkWidget *measure = g_object_new(GTK_TYPE_BOX, "homogeneous", TRUE, NULL);
    gtk_box_append(GTK_BOX(measure), GTK_WIDGET(line->measure));
    gtk_box_append(GTK_BOX(measure), GTK_WIDGET(line->other));
    GtkWidget *strip =
        strip_new(self, (GtkWidget *[]){line->heading, line->sample, GTK_WIDGET(line->target),
                                        measure, line->value});
    GtkWidget *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", strip, "activatable", FALSE,
                                  "focusable", FALSE, NULL);
    gtk_widget_add_css_class(row, "column-row");
    gtk_list_box_append(self->box, row);
}

static void name_control(gpointer control, const char *format, const char *heading)
{
    g_autoptr(GString) name = g_string_new(format);
    g_string_replace(name, "%s", heading, 1);
    gtk_accessible_update_property(GTK_ACCESSIBLE(control), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   name->str, -1);
}

static void show_target(Line *line, const StkColumnReport *report)
{
    g_autoptr(GArray) targets =
        stk_list_column_targets(line->list->input, line->list->kind, report->heading);
    g_autofree const char **labels = g_new0(const char *, targets->len + 3);
    guint selected = *report->key ? targets->len + 1 : 0;
    labels[0] = _("Not used");
    for (guint i = 0; i < targets->len; i++) {
        labels[i + 1] = g_array_index(targets, StkColumnTarget, i).label;
        if (g_str_equal(g_array_index(targets, StkColumnTarget, i).key, report->key))
            selected = i + 1;
    }
    labels[targets->len + 1] = selected > targets->len ? report->key : NULL;
    stk_drop_down_show(line->target, labels, (int)selected);
}

static char *measure_label(const Line *line, const char *measure)
{
    const char *currency = line->list->input->settings->currency;
    StkQuantity written;
    if (!*currency && stk_measure_parse(report_of(line)->measure, &written))
        currency = written.currency;
    return g_str_equal(measure, "pu")
               ? g_strdup(_("share of 1"))
               : stk_field_measure(&(StkField){.measure = measure},
                                   &(StkSettings){.currency = (char *)currency});
}

static void show_measure(Line *line, const StkColumnReport *report)
{
    const StkField *field = report->field;
    gboolean has_one = *report->key && field && stk_field_takes_measure(field) &&
                       (field->measure || field->is_share);
    gtk_widget_set_visible(GTK_WIDGET(line->measure), has_one);
    gtk_widget_hide(GTK_WIDGET(line->other));
    if (!has_one)
        return;
    g_auto(GStrv) common = stk_field_common_measures(field);
    g_autoptr(GStrvBuilder) measures = g_strv_builder_new(), labels = g_strv_builder_new();
    g_strv_builder_addv(measures, (const char **)common);
    if (*report->measure && !g_strv_contains((const char *const *)common, report->measure))
        g_strv_builder_add(measures, report->measure);
    g_strfreev(line->measures);
    line->measures = g_strv_builder_end(measures);
    int selected = 0;
    for (int i = 0; line->measures[i]; i++) {
        g_autofree char *label = measure_label(line, line->measures[i]);
        g_strv_builder_add(labels, label);
        selected = g_str_equal(line->measures[i], report->measure) ? i : selected;
    }
    g_strv_builder_add(labels, _("Other…"));
    g_auto(GStrv) texts = g_strv_builder_end(labels);
    stk_drop_down_show(line->measure, (const char *const *)texts, selected);
}

static char *describe_value(const Line *line, const StkColumnReport *report)
{
    /* A single heat rate is kept as one point. */
    const char *colon = strchr(report->value, ':');
    const char *text = colon && report->field && report->field->type == STK_FIELD_POINTS &&
                               !strchr(report->sample, ':')
                           ? colon + 1
                           : report->value;
    double number = 0;
    if (!report->field || !stk_field_takes_measure(report->field) ||
        !stk_number_from_text(text, &number))
        return g_strdup(text);
    const char *own = stk_field_value_measure(report->field);
    g_autofree char *digits = stk_format_short(number, stk_decimals_for(number));
    g_autoptr(GString) measure = g_string_new(own);
    StkScale scale;
    if (own && stk_scale_find(&scale, report->field, report->measure, 60) &&
        scale.y.fuel > STK_BASE_HEAT)
        g_string_replace(measure, "GJ", scale.y.fuel == STK_BASE_MASS ? "t" : "m³", 1);
    g_autofree char *label =
        own ? measure_label(line, stk_settings_measure(line->list->input->settings, measure->str))
            : NULL;
    return g_strjoin(" ", digits, label, NULL);
}

static void show_text(GtkWidget *label, const char *text)
{
    g_autofree char *one_line = g_strdelimit(g_strndup(text, 1000), "\r\n", ' '),
                    *valid = g_utf8_make_valid(one_line, -1);
    gtk_label_set_text(GTK_LABEL(label), valid);
    gboolean may_be_cut =
        g_utf8_strlen(valid, -1) > gtk_label_get_width_chars(GTK_LABEL(label)) * 3 / 2;
    gtk_widget_set_tooltip_text(label, may_be_cut ? valid : NULL);
}

static void show_line(Line *line)
{
    const StkColumnReport *report = report_of(line);
    g_autofree char *heading = *report->heading
                                   ? g_strdup(report->heading)
                                   : g_strdup_printf(_("Column %d"), report->index + 1);
    g_autofree char *value = *report->key ? describe_value(line, report) : g_strdup("");
    show_text(line->heading, heading);
    show_text(line->sample, report->sample);
    show_text(line->value, value);
    gtk_widget_set_css_classes(
        gtk_widget_get_parent(line->heading),
        (const char *[]){"column-line", *report->key ? NULL : "unused", NULL});
    name_control(line->target, _("What “%s” is taken for"), heading);
    name_control(line->measure, _("Measure of “%s”"), heading);
    name_control(line->other, _("Measure of “%s”"), heading);
    show_target(line, report);
    show_measure(line, report);
}

void stk_column_list_show(StkColumnList *self, const StkCase *input, StkTableKind kind,
                          GPtrArray *columns)
{
    self->showing = TRUE;
    g_clear_pointer(&self->columns, g_ptr_array_unref);
    stk_case_free(self->input);
    self->columns = g_ptr_array_ref(columns);
    self->input = stk_case_copy(input);
    self->kind = kind;
    /* Lines are kept and hidden, since one of them may be in the middle of its signal. */
    while (self->lines->len < columns->len)
        add_line(self);
    for (guint i = 0; i < self->lines->len; i++) {
        gtk_widget_set_visible(GTK_WIDGET(gtk_list_box_get_row_at_index(self->box, (int)i)),
                               i < columns->len);
        if (i < columns->len)
            show_line(self->lines->pdata[i]);
    }
    self->showing = FALSE;
}

GPtrArray *stk_column_list_get_rules(StkColumnList *self)
{
    return self->rules;
}

static void stk_column_list_dispose(GObject *object)
{
    STK_COLUMN_LIST(object)->showing = TRUE;
    G_OBJECT_CLASS(stk_column_list_parent_class)->dispose(object);
}

static void stk_column_list_finalize(GObject *object)
{
    StkColumnList *self = STK_COLUMN_LIST(object);
    for (int i = 0; i < N_CELLS; i++)
        g_object_unref(self->widths[i]);
    g_ptr_array_unref(self->lines);
    g_ptr_array_unref(self->rules);
    g_clear_pointer(&self->columns, g_ptr_array_unref);
    stk_case_free(self->input);
    G_OBJECT_CLASS(stk_column_list_parent_class)->finalize(object);
}

static void stk_column_list_class_init(StkColumnListClass *class)
{
    G_OBJECT_CLASS(class)->dispose = stk_column_list_dispose;
    G_OBJECT_CLASS(class)->finalize = stk_column_list_finalize;
    changed_signal = g_signal_new("changed", STK_TYPE_COLUMN_LIST, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 0);
}

static void stk_column_list_init(StkColumnList *self)
{
    const char *const titles[N_CELLS] = {_("Column"), _("Sample"), _("Taken for"), _("Measure"),
                                         _("Becomes")};
    GtkWidget *cells[N_CELLS];
    for (int i = 0; i < N_CELLS; i++) {
        self->widths[i] = gtk_size_group_new(GTK_SIZE_GROUP_HORIZONTAL);
        cells[i] = g_object_new(GTK_TYPE_LABEL, "label", titles[i], "xalign", 0.0, NULL);
        gtk_widget_add_css_class(cells[i], "caption-heading");
    }
    self->lines = g_ptr_array_new_with_free_func(line_free);
    self->rules = stk_records_new();
    self->box = g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE,
                             "show-separators", TRUE, NULL);

    GtkWidget *content = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    gtk_box_append(GTK_BOX(content), strip_new(self, cells));
    gtk_box_append(GTK_BOX(content), gtk_separator_new(GTK_ORIENTATION_HORIZONTAL));
    gtk_box_append(GTK_BOX(content),
                   g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", self->box, "hscrollbar-policy",
                                GTK_POLICY_NEVER, "vexpand", TRUE, NULL));
    gtk_widget_add_css_class(GTK_WIDGET(self), "view");
    adw_bin_set_child(ADW_BIN(self), content);
}
