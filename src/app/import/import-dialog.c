#include "app/import/import-dialog.h"

#include "app/edits/profile-edits.h"
#include "app/edits/table-edits.h"
#include "app/import/column-list.h"
#include "app/import/file-preview.h"
#include "app/import/import-source.h"
#include "app/import/series-panel.h"
#include "app/state/shell.h"
#include "app/widgets/chart-view.h"
#include "app/widgets/choosers.h"
#include "app/widgets/record-form.h"
#include "app/widgets/sheet.h"
#include "chart/kinds.h"

#include <glib/gi18n-lib.h>

#define SERIES (-1) /* in place of a StkTableKind */
#define MOST_CHARS 20

struct _StkImportDialog {
    AdwWindow parent;

    AdwWindowTitle *title;
    GtkDropDown *sheet, *contents, *coefficients, *decimal_mark, *date_order, *encoding;
    GtkButton *cancel;
    GtkSwitch *replace;
    StkZoneButton *zone;
    StkSeriesPanel *series;
    GtkWidget *status_icon, *chart_pane, *details_pane, *switcher;
    GtkStack *views;
    StkColumnList *columns;
    GtkLabel *status, *details;
    StkChartView *chart;
    StkSheet *cells;

    /* Borrowed. */
    StkShell *shell;
    StkDocument *document;
    GtkWidget *questioned_row;

    StkImportSource source;
    gboolean showing;
};

G_DEFINE_FINAL_TYPE(StkImportDialog, stk_import_dialog, ADW_TYPE_WINDOW)

/* Where an import went. */
typedef struct {
    int profile, lane;
} Place;

static const StkTable *chosen_table(StkImportDialog *self)
{
    return self->source.tables ? self->source.tables->pdata[gtk_drop_down_get_selected(self->sheet)]
                               : NULL;
}

static int chosen_kind(StkImportDialog *self)
{
    return (int)gtk_drop_down_get_selected(self->contents) - 1;
}

static StkReadOptions chosen_options(StkImportDialog *self)
{
    return (StkReadOptions){
        .decimal_mark = gtk_drop_down_get_selected(self->decimal_mark),
        .date_order = gtk_drop_down_get_selected(self->date_order),
        .coefficient_order = gtk_drop_down_get_selected(self->coefficients),
        .encoding = stk_encoding_choices[gtk_drop_down_get_selected(self->encoding)].key,
        .time_zone = stk_zone_button_get_zone(self->zone),
        .mapping = stk_column_list_get_rules(self->columns),
        .remembered = stk_document_get_project(self->document)->mapping,
    };
}

/* Says what it did, with a short first line; NULL on failure. The preview and the import both come
 * through here, so what is shown is what is done. */
static char *apply(StkImportDialog *self, StkProject *project, Place *place, StkReadLog *log,
                   GError **error)
{
    *place = (Place){stk_document_get_profile_index(self->document), STK_SERIES_DEMAND};
    for (guint i = 0; self->source.log.warnings && i < self->source.log.warnings->len; i++)
        stk_read_log_warn(log, "%s", (const char *)self->source.log.warnings->pdata[i]);
    if (!self->source.tables) {
        log->question = self->source.log.question;
        g_propagate_error(error, g_error_copy(self->source.error));
        return NULL;
    }
    StkReadOptions options = chosen_options(self);
    int kind = chosen_kind(self);
    if (kind == SERIES)
        return stk_series_panel_apply(self->series, project, &place->profile, &place->lane,
                                      &options, log, error);
    if (!stk_project_take_table(project, place->profile, kind, chosen_table(self),
                                gtk_switch_get_active(self->replace), &options, log, error))
        return NULL;
    return stk_project_describe_table(stk_document_get_project(self->document), project,
                                      place->profile, kind);
}

static GtkWidget *control_for(StkImportDialog *self, StkQuestion question)
{
    switch (question) {
    case STK_QUESTION_DECIMAL_MARK:
        return GTK_WIDGET(self->decimal_mark);
    case STK_QUESTION_DATE_ORDER:
        return GTK_WIDGET(self->date_order);
    case STK_QUESTION_COEFFICIENT_ORDER:
        return GTK_WIDGET(self->coefficients);
    case STK_QUESTION_ENCODING:
        return GTK_WIDGET(self->encoding);
    default:
        if (chosen_kind(self) == SERIES)
            return stk_series_panel_control_for(self->series, question);
        return question == STK_QUESTION_TIME_ZONE ? GTK_WIDGET(self->zone) : NULL;
    }
}

/* The focus scrolls the row into sight. */
static void point_at_answer(StkImportDialog *self)
{
    if (self->questioned_row && gtk_widget_get_mapped(GTK_WIDGET(self)) &&
        !gtk_widget_get_focus_child(self->questioned_row))
        gtk_widget_child_focus(self->questioned_row, GTK_DIR_TAB_FORWARD);
}

static void mark_question(StkImportDialog *self, StkQuestion question)
{
    GtkWidget *control = control_for(self, question);
    if (self->questioned_row)
        gtk_widget_remove_css_class(self->questioned_row, "open-question");
    self->questioned_row = control ? gtk_widget_get_ancestor(control, GTK_TYPE_LIST_BOX_ROW) : NULL;
    if (!self->questioned_row)
        return;
    gtk_widget_show(self->questioned_row);
    gtk_widget_add_css_class(self->questioned_row, "open-question");
    point_at_answer(self);
}

static void show_status(StkImportDialog *self, const char *text, gboolean ready,
                        const StkReadLog *log)
{
    g_autofree char *whole = stk_import_source_describe(
        &self->source, gtk_drop_down_get_selected(self->sheet), text, log);
    g_auto(GStrv) parts = g_strsplit(whole, "\n", 2);
    gtk_label_set_text(self->status, parts[0]);
    gtk_widget_set_css_classes(GTK_WIDGET(self->status),
                               (const char *[]){ready ? "heading" : NULL, NULL});
    gtk_label_set_text(self->details, parts[1] ? parts[1] : "");
    gtk_widget_set_visible(self->details_pane, parts[1] != NULL);

    const char *icon = log->warnings ? "dialog-warning-symbolic" : "emblem-ok-symbolic";
    const char *class = log->warnings ? "warning" : "success";
    if (!ready) {
        gboolean asks = self->questioned_row || log->question == STK_QUESTION_MAPPING;
        icon = asks ? "dialog-question-symbolic" : "dialog-error-symbolic";
        class = asks ? "warning" : "error";
    }
    gtk_image_set_from_icon_name(GTK_IMAGE(self->status_icon), icon);
    gtk_widget_set_css_classes(self->status_icon, (const char *[]){class, NULL});
}

static void show_chart(StkImportDialog *self, const StkProject *project, Place place)
{
    g_autoptr(StkCase) input = stk_project_make_case(project, place.profile);
    while (chosen_kind(self) != SERIES && place.lane < STK_N_SERIES - 1 &&
           !stk_profile_has_series(input->profile, place.lane))
        place.lane++;
    stk_chart_view_set_chart(self->chart, stk_series_chart_new(input, place.lane));
}

/* A table of a case opens on its columns, and a series on its cells. */
static void show_columns(StkImportDialog *self, GPtrArray *columns)
{
    gboolean has_columns = columns && chosen_kind(self) != SERIES;
    if (has_columns)
        stk_column_list_show(self->columns, stk_document_get_case(self->document),
                             chosen_kind(self), columns);
    if (has_columns != gtk_widget_get_visible(self->switcher) || !has_columns)
        gtk_stack_set_visible_child_name(self->views, has_columns ? "columns" : "cells");
    gtk_widget_set_visible(self->switcher, has_columns);
}

static void on_changed(StkImportDialog *self)
{
    if (self->showing)
        return;
    int kind = chosen_kind(self);
    StkReadOptions options = chosen_options(self);
    const StkMarketLayout *layout =
        self->source.tables && kind == SERIES ? stk_series_panel_get_layout(self->series) : NULL;
    gtk_widget_set_visible(GTK_WIDGET(self->series), layout != NULL);
    stk_show_row_of(self->replace, kind != SERIES && kind != STK_TABLE_SETTINGS);
    stk_show_row_of(self->coefficients, kind == STK_TABLE_UNITS &&
                                            options.coefficient_order != STK_COEFFICIENTS_DETECT);
    stk_show_row_of(self->zone, kind == STK_TABLE_PERIODS || kind == STK_TABLE_AVAILABILITY);

    g_autoptr(StkProject) project = stk_project_copy(stk_document_get_project(self->document));
    g_auto(StkReadLog) log = {0};
    g_autoptr(GError) error = NULL;
    Place place;
    g_autofree char *done = apply(self, project, &place, &log, &error);
    gboolean has_chart = done && (kind == SERIES || kind == STK_TABLE_PERIODS);
    mark_question(self, done ? STK_QUESTION_NONE : log.question);
    show_status(self, done ? done : error->message, done != NULL, &log);
    gtk_widget_set_visible(self->chart_pane, has_chart);
    if (has_chart)
        show_chart(self, project, place);
    show_columns(self, log.columns);
    stk_preview_table(self->cells, chosen_table(self), layout);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "import.accept", done != NULL);
}

/* A table of several known series is taken whole; any other file with times is one to pick a week
 * from. What is neither is shown as a fleet, so that its columns can be mapped. */
static int likely_kind(StkImportDialog *self, gboolean has_series)
{
    StkReadOptions options = chosen_options(self);
    int kind = stk_import_source_kind(&self->source, gtk_drop_down_get_selected(self->sheet),
                                      stk_document_get_case(self->document), &options);
    if (kind == STK_TABLE_PERIODS && has_series && self->source.path && !self->source.taken &&
        g_ascii_strcasecmp(stk_table_name(chosen_table(self)), "periods") != 0 &&
        !stk_table_has_several_series(chosen_table(self), stk_document_get_case(self->document),
                                      &options))
        return SERIES;
    /* Series by node are often called "nodes" too, but buses have no times. */
    if (kind == STK_TABLE_BUSES && has_series &&
        !stk_mapping_find(&options, -1, stk_table_name(chosen_table(self))))
        return SERIES;
    return kind < 0 && !has_series ? STK_TABLE_UNITS : kind;
}

static void on_sheet_chosen(StkImportDialog *self)
{
    if (self->showing)
        return;
    const StkTable *table = chosen_table(self);
    if (table) {
        StkReadOptions options = chosen_options(self);
        gboolean has_series = stk_series_panel_set_table(self->series, table, &options,
                                                         stk_document_get_profile(self->document));
        self->showing = TRUE;
        gtk_drop_down_set_selected(self->contents, likely_kind(self, has_series) + 1);
        self->showing = FALSE;
    }
    on_changed(self);
}

static int next_sheet(StkImportDialog *self)
{
    StkReadOptions options = chosen_options(self);
    return stk_import_source_next(&self->source, stk_document_get_case(self->document), &options);
}

static void show_sheets(StkImportDialog *self)
{
    guint n = self->source.tables ? self->source.tables->len : 0;
    g_autofree const char **names = g_new0(const char *, n + 1);
    for (guint i = 0; i < n; i++)
        names[i] = stk_table_name(self->source.tables->pdata[i]);
    self->showing = TRUE;
    stk_drop_down_show(self->sheet, names, MAX(next_sheet(self), 0));
    self->showing = FALSE;
    stk_show_row_of(self->sheet, n > 1);
    stk_show_row_of(self->encoding, self->source.path != NULL);
    on_sheet_chosen(self);
}

static void read_file(StkImportDialog *self)
{
    StkReadOptions options = chosen_options(self);
    stk_preview_table(self->cells, NULL, NULL);
    stk_import_source_read(&self->source, &options);
    show_sheets(self);
}

static void on_cell_activated(StkImportDialog *self, int row, int column)
{
    if (gtk_widget_get_visible(GTK_WIDGET(self->series)))
        stk_series_panel_choose_column(self->series, column);
}

static void on_encoding_chosen(StkImportDialog *self)
{
    if (!self->showing)
        read_file(self);
}

void stk_import_commit(StkShell *shell, int profile, const char *table, const char *column,
                       const char *news)
{
    StkDocument *document = stk_shell_get_document(shell);
    const StkProject *before = stk_document_get_project(document);
    g_autofree char *place = g_strdup(column);
    g_autofree char *first_line = g_strndup(news, strcspn(news, "\n"));
    StkFinding target = {.table = table, .column = place};
    stk_document_set_place(document, (int)stk_page_of_finding(&target));
    stk_document_commit_to_profile(document, profile);
    stk_shell_go_to_finding(shell, &target);
    if (stk_document_get_project(document) == before)
        stk_shell_toast(shell, _("The project has these values already"));
    else
        stk_shell_toast_with_undo(shell, first_line);
}

static void accept_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkImportDialog *self = STK_IMPORT_DIALOG(widget);
    StkProject *project = stk_document_begin(self->document, _("Import"));
    g_auto(StkReadLog) log = {0};
    Place place;
    g_autofree char *done = apply(self, project, &place, &log, NULL);
    if (!done) {
        stk_document_cancel(self->document);
        on_changed(self);
        return;
    }
    int kind = chosen_kind(self);
    guint sheet = gtk_drop_down_get_selected(self->sheet);
    StkReadOptions options = chosen_options(self);
    if (kind != SERIES && self->source.path &&
        kind != stk_import_source_kind(&self->source, sheet, stk_document_get_case(self->document),
                                       &options))
        stk_mapping_set(project->mapping, "", stk_table_name(chosen_table(self)),
                        stk_tables[kind].key, "");
    g_autofree char *column =
        kind == SERIES ? stk_profile_lane_key(project->profiles->pdata[place.profile], place.lane)
                       : NULL;
    stk_import_commit(self->shell, place.profile, kind == SERIES ? "periods" : stk_tables[kind].key,
                      column, done);
    /* The other tables of a workbook or a folder follow, one by one. */
    stk_import_source_mark_taken(&self->source, sheet);
    g_ptr_array_set_size(stk_column_list_get_rules(self->columns), 0);
    if (kind == SERIES || next_sheet(self) < 0) {
        gtk_window_close(GTK_WINDOW(self));
        return;
    }
    gtk_button_set_label(self->cancel, _("_Close"));
    show_sheets(self);
}

static void stk_import_dialog_dispose(GObject *object)
{
    STK_IMPORT_DIALOG(object)->showing = TRUE;
    G_OBJECT_CLASS(stk_import_dialog_parent_class)->dispose(object);
}

static void stk_import_dialog_finalize(GObject *object)
{
    StkImportDialog *self = STK_IMPORT_DIALOG(object);
    stk_import_source_clear(&self->source);
    G_OBJECT_CLASS(stk_import_dialog_parent_class)->finalize(object);
}

static void stk_import_dialog_class_init(StkImportDialogClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = stk_import_dialog_dispose;
    G_OBJECT_CLASS(class)->finalize = stk_import_dialog_finalize;
    gtk_widget_class_install_action(widget_class, "import.accept", NULL, accept_action);

    g_type_ensure(STK_TYPE_CHART_VIEW);
    g_type_ensure(STK_TYPE_COLUMN_LIST);
    g_type_ensure(STK_TYPE_SERIES_PANEL);
    g_type_ensure(STK_TYPE_SHEET);
    g_type_ensure(STK_TYPE_ZONE_BUTTON);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("import-dialog"));
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, title);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, sheet);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, contents);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, coefficients);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, decimal_mark);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, date_order);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, encoding);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, replace);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, zone);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, series);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, status_icon);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, status);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, details);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, chart_pane);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, chart);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, cells);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, cancel);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, details_pane);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, switcher);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, views);
    gtk_widget_class_bind_template_child(widget_class, StkImportDialog, columns);
    gtk_widget_class_bind_template_callback(widget_class, on_changed);
    gtk_widget_class_bind_template_callback(widget_class, on_cell_activated);
    gtk_widget_class_bind_template_callback(widget_class, on_sheet_chosen);
    gtk_widget_class_bind_template_callback(widget_class, on_encoding_chosen);
}

static void stk_import_dialog_init(StkImportDialog *self)
{
    self->showing = TRUE;
    gtk_widget_init_template(GTK_WIDGET(self));
    GtkDropDown *const all[] = {self->sheet,        self->contents,   self->coefficients,
                                self->decimal_mark, self->date_order, self->encoding};
    for (size_t i = 0; i < G_N_ELEMENTS(all); i++)
        stk_drop_down_prepare(all[i], MOST_CHARS);
    const char *contents[STK_N_TABLES + 2] = {_("Demand or price series")};
    for (int kind = 0; kind < STK_N_TABLES; kind++)
        contents[kind + 1] = _(stk_tables[kind].label);
    stk_drop_down_show(self->contents, contents, 0);
    stk_drop_down_show_choices(self->coefficients, stk_coefficient_order_choices, 0);
    stk_drop_down_show_choices(self->decimal_mark, stk_decimal_mark_choices, 0);
    stk_drop_down_show_choices(self->date_order, stk_date_order_choices, 0);
    stk_drop_down_show_choices(self->encoding, stk_encoding_choices, 0);
    stk_sheet_set_label(self->cells, _("Contents of the file"));
    self->showing = FALSE;
    g_signal_connect(self, "notify::is-active", G_CALLBACK(point_at_answer), NULL);
}

static StkImportDialog *dialog_new(StkShell *shell, const char *subtitle)
{
    StkImportDialog *self =
        g_object_new(STK_TYPE_IMPORT_DIALOG, "transient-for", stk_shell_get_host(shell), NULL);
    self->shell = shell;
    self->document = stk_shell_get_document(shell);
    adw_window_title_set_subtitle(self->title, subtitle);
    return self;
}

void stk_import_dialog_present_file(StkShell *shell, const char *path)
{
    g_autofree char *name = g_filename_display_basename(path);
    StkImportDialog *self = dialog_new(shell, name);
    self->source.path = g_strdup(path);
    read_file(self);
    gtk_window_present(GTK_WINDOW(self));
}

void stk_import_dialog_present_table(StkShell *shell, StkTable *table)
{
    StkImportDialog *self = dialog_new(shell, _("Pasted cells"));
    self->source.tables = g_ptr_array_new_with_free_func((GDestroyNotify)stk_table_free);
    g_ptr_array_add(self->source.tables, table);
    show_sheets(self);
    gtk_window_present(GTK_WINDOW(self));
}
