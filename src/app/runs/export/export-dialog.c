#include "app/runs/export/export-dialog.h"

#include "app/runs/export/export.h"
#include "app/runs/widgets/common.h"
#include "app/widgets/row-tools.h"

#include <glib/gi18n-lib.h>

#define N_SECTIONS 13
#define PREVIEW_PIXELS 900 /* across, before the screen's scale */

G_STATIC_ASSERT(STK_SECTIONS_ALL == (1 << N_SECTIONS) - 1);

struct _StkExportDialog {
    AdwWindow parent_instance;
    AdwComboRow *run, *other, *paper;
    GtkBox *sections;
    GtkButton *accept;
    GtkPicture *preview;
    GtkLabel *position;
    GtkWidget *previous, *next;
    GtkCheckButton *ticks[N_SECTIONS];
    GtkTextBuffer *note;
    GtkSwitch *by_plant;
    StkRowTools *row_tools;

    StkController *controller;
    StkViewState *view; /* holds the order of rows */
    gboolean for_printing;
    int page, map_period;
    gboolean drawing;  /* a preview is being drawn */
    gboolean outdated; /* and the choices have changed since */
};

G_DEFINE_FINAL_TYPE(StkExportDialog, stk_export_dialog, ADW_TYPE_WINDOW)

static guint chosen_sections(StkExportDialog *self)
{
    guint sections = 0;

    for (int i = 0; i < N_SECTIONS; i++)
        sections |= gtk_check_button_get_active(self->ticks[i]) ? 1U << i : 0;
    return sections;
}

/* The dialog is modal, so runs are only added at the end while it is open. */
static StkReportRequest *request_for_runs(StkExportDialog *self)
{
    const StkKeptRun *run =
        stk_controller_get_kept(self->controller, (int)adw_combo_row_get_selected(self->run));
    const StkKeptRun *other =
        stk_controller_get_kept(self->controller, (int)adw_combo_row_get_selected(self->other) - 1);

    return stk_report_request_new(stk_controller_get_document(self->controller), run,
                                  other != run ? other : NULL,
                                  adw_combo_row_get_selected(self->paper), chosen_sections(self));
}

static StkReportRequest *new_request(StkExportDialog *self)
{
    StkReportRequest *request = request_for_runs(self);
    StkRowOrder rows = stk_view_state_get_row_order(self->view);
    g_autofree char *note = NULL;

    g_object_get(self->note, "text", &note, NULL);
    stk_report_request_set_layout(request, g_strstrip(note), &rows,
                                  gtk_switch_get_active(self->by_plant));
    stk_report_request_set_map_period(request, self->map_period);
    return request;
}

typedef struct {
    StkReportRequest *request;
    int page, n_pages, pixels;
    cairo_surface_t *image;
} PagePreview;

static void preview_free(gpointer data)
{
    PagePreview *preview = data;

    stk_report_request_free(preview->request);
    g_clear_pointer(&preview->image, cairo_surface_destroy);
    g_free(preview);
}

static void draw_preview(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
    PagePreview *preview = data;
    g_autoptr(StkReport) report = stk_report_request_make(preview->request);
    double width, height;

    stk_report_get_page_size(report, &width, &height);
    double scale = preview->pixels / width;
    preview->n_pages = stk_report_get_n_pages(report);
    preview->page = MIN(preview->page, preview->n_pages - 1);
    preview->image =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, preview->pixels, (int)(height * scale));

    cairo_t *cr = cairo_create(preview->image);
    cairo_set_source_rgb(cr, 1, 1, 1);
    cairo_paint(cr);
    cairo_scale(cr, scale, scale);
    stk_report_draw_page(report, cr, preview->page);
    cairo_destroy(cr);
    cairo_surface_flush(preview->image);
    g_task_return_boolean(task, TRUE);
}

static void show_preview(StkExportDialog *self, const PagePreview *preview)
{
    int height = cairo_image_surface_get_height(preview->image);
    int stride = cairo_image_surface_get_stride(preview->image);
    g_autoptr(GBytes) bytes =
        g_bytes_new(cairo_image_surface_get_data(preview->image), (gsize)stride * height);
    g_autoptr(GdkTexture) texture =
        gdk_memory_texture_new(preview->pixels, height, GDK_MEMORY_DEFAULT, bytes, stride);
    g_autofree char *position =
        g_strdup_printf(_("Page %d of %d"), preview->page + 1, preview->n_pages);

    gtk_picture_set_paintable(self->preview, GDK_PAINTABLE(texture));
    gtk_label_set_text(self->position, position);
    gtk_widget_set_sensitive(self->previous, preview->page > 0);
    gtk_widget_set_sensitive(self->next, preview->page + 1 < preview->n_pages);
}

static void update_preview(StkExportDialog *self);

static void on_preview_drawn(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(StkExportDialog) self = data;
    const PagePreview *preview = g_task_get_task_data(G_TASK(result));

    self->drawing = FALSE;
    g_application_release(G_APPLICATION(source));
    if (!gtk_widget_get_visible(GTK_WIDGET(self)) ||
        stk_controller_get_shell(self->controller) == NULL)
        return;
    show_preview(self, preview);
    if (self->outdated)
        update_preview(self);
    else
        self->page = preview->page;
}

static void update_preview(StkExportDialog *self)
{
    gtk_widget_set_sensitive(GTK_WIDGET(self->accept), chosen_sections(self) != 0);
    self->outdated = self->drawing;
    if (self->drawing || chosen_sections(self) == 0)
        return;

    GtkApplication *application =
        gtk_window_get_application(stk_shell_get_host(stk_controller_get_shell(self->controller)));
    g_autoptr(GTask) task = g_task_new(application, NULL, on_preview_drawn, g_object_ref(self));
    PagePreview *preview = g_new0(PagePreview, 1);
    preview->request = new_request(self);
    preview->page = self->page;
    preview->pixels = PREVIEW_PIXELS * gtk_widget_get_scale_factor(GTK_WIDGET(self));
    self->drawing = TRUE;
    g_application_hold(G_APPLICATION(application));
    g_task_set_task_data(task, preview, preview_free);
    g_task_run_in_thread(task, draw_preview);
}

/* The runs' own notes are offered until the user types. */
static void on_runs_chosen(StkExportDialog *self)
{
    StkReportRequest *request = request_for_runs(self);
    const char *note = stk_report_request_get_note(request);

    if (!gtk_text_buffer_get_modified(self->note)) {
        gtk_text_buffer_set_text(self->note, note != NULL ? note : "", -1);
        gtk_text_buffer_set_modified(self->note, FALSE);
    }
    stk_report_request_free(request);
    update_preview(self);
}

/* The note on a single run is kept with it, so that it is there for the next print. */
static void keep_note(StkExportDialog *self, const StkReportRequest *request)
{
    guint run = adw_combo_row_get_selected(self->run),
          other = adw_combo_row_get_selected(self->other);

    if (other == 0 || other == run + 1)
        stk_controller_describe_run(self->controller,
                                    stk_controller_get_kept(self->controller, (int)run)->run, "",
                                    stk_report_request_get_note(request));
}

static void on_turn_page(StkExportDialog *self, GtkWidget *button)
{
    self->page = MAX(self->page + (button == self->next ? 1 : -1), 0);
    update_preview(self);
}

static void remember_choices(StkExportDialog *self)
{
    GSettings *settings = stk_shell_get_settings(stk_controller_get_shell(self->controller));
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

    for (int i = 0; i < N_SECTIONS; i++) {
        if (!gtk_check_button_get_active(self->ticks[i]))
            g_strv_builder_add(builder, stk_section_choices[i].key);
    }
    g_auto(GStrv) left_out = g_strv_builder_end(builder);
    g_settings_set_strv(settings, "report-sections-left-out", (const char *const *)left_out);
    g_settings_set_string(settings, "report-paper",
                          stk_paper_choices[adw_combo_row_get_selected(self->paper)].key);
}

static gboolean any_run_has_grid(StkExportDialog *self)
{
    const GPtrArray *runs = stk_controller_get_project(self->controller)->runs;

    for (guint i = 0; i < runs->len; i++)
        if (((const StkKeptRun *)runs->pdata[i])->run->problem->has_grid)
            return TRUE;
    return FALSE;
}

static void on_accept(StkExportDialog *self)
{
    g_autoptr(StkController) controller = g_object_ref(self->controller);
    StkReportRequest *request = new_request(self);
    gboolean for_printing = self->for_printing;

    remember_choices(self);
    keep_note(self, request);
    gtk_window_destroy(GTK_WINDOW(self));
    if (for_printing)
        stk_export_print(controller, request);
    else
        stk_export_pdf(controller, request);
}

static void offer_runs(StkExportDialog *self)
{
    GtkStringList *runs = stk_combo_row_offer_list(self->run);
    GtkStringList *others = stk_combo_row_offer_list(self->other);
    const StkKeptRun *first = stk_controller_get_shown(self->controller);
    const StkKeptRun *second = stk_controller_get_compared(self->controller, 1);

    gtk_string_list_append(others, _("Nothing"));
    stk_controller_list_names(self->controller, runs, 0);
    stk_controller_list_names(self->controller, others, 1);
    gtk_widget_set_visible(GTK_WIDGET(self->other), second != NULL);
    if (second != NULL &&
        stk_shell_get_page(stk_controller_get_shell(self->controller)) == STK_PAGE_COMPARE) {
        first = stk_controller_get_compared(self->controller, 0);
        adw_combo_row_set_selected(self->other,
                                   stk_controller_index_of(self->controller, second->run) + 1);
    }
    adw_combo_row_set_selected(self->run, stk_controller_index_of(self->controller, first->run));
}

static void offer_layout(StkExportDialog *self)
{
    GSettings *settings = stk_shell_get_settings(stk_controller_get_shell(self->controller));
    g_autofree char *last_paper = g_settings_get_string(settings, "report-paper");
    g_auto(GStrv) left_out = g_settings_get_strv(settings, "report-sections-left-out");
    GtkStringList *papers = stk_combo_row_offer_list(self->paper);
    guint paper = stk_paper_default();

    for (guint i = 0; stk_paper_choices[i].key != NULL; i++) {
        gtk_string_list_append(papers, _(stk_paper_choices[i].label));
        if (g_str_equal(stk_paper_choices[i].key, last_paper))
            paper = i;
    }
    adw_combo_row_set_selected(self->paper, paper);

    for (int i = 0; i < N_SECTIONS; i++) {
        GtkWidget *tick = gtk_check_button_new_with_label(_(stk_section_choices[i].label));
        self->ticks[i] = GTK_CHECK_BUTTON(tick);
        gtk_check_button_set_active(self->ticks[i], !g_strv_contains((const char *const *)left_out,
                                                                     stk_section_choices[i].key));
        g_signal_connect_swapped(tick, "toggled", G_CALLBACK(update_preview), self);
        gtk_widget_set_visible(tick, 1 << i != STK_SECTION_GRID || any_run_has_grid(self));
        gtk_box_append(self->sections, tick);
    }
}

static void offer_rows(StkExportDialog *self, const StkRowOrder *rows)
{
    g_autoptr(StkChart) chart = stk_gantt_chart_new(
        stk_controller_get_kept(self->controller, (int)adw_combo_row_get_selected(self->run))->run);
    StkRowOrder order = *rows;

    /* The menu here has no chart to ask whether idle units are folded. */
    order.idle = stk_chart_folds_idle(chart, rows->idle) ? STK_IDLE_FOLD : STK_IDLE_SHOW;
    order.toggled = NULL;
    self->view = stk_view_state_new();
    stk_view_state_set_row_order(self->view, &order);
    stk_row_tools_attach(self->row_tools, self->view, NULL, TRUE);
    g_settings_bind(stk_shell_get_settings(stk_controller_get_shell(self->controller)),
                    "report-orders-by-plant", self->by_plant, "active", G_SETTINGS_BIND_DEFAULT);
}

static void finalize(GObject *object)
{
    g_clear_object(&STK_EXPORT_DIALOG(object)->controller);
    g_clear_object(&STK_EXPORT_DIALOG(object)->view);
    G_OBJECT_CLASS(stk_export_dialog_parent_class)->finalize(object);
}

#define BIND(child) gtk_widget_class_bind_template_child(widget_class, StkExportDialog, child)

static void stk_export_dialog_class_init(StkExportDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    g_type_ensure(STK_TYPE_ROW_TOOLS);
    gtk_widget_class_set_template_from_resource(widget_class,
                                                STK_RUNS_RESOURCE("export-dialog.ui"));
    BIND(run);
    BIND(other);
    BIND(paper);
    BIND(sections);
    BIND(note);
    BIND(by_plant);
    BIND(row_tools);
    BIND(accept);
    BIND(preview);
    BIND(position);
    BIND(previous);
    BIND(next);
    gtk_widget_class_bind_template_callback(widget_class, on_accept);
    gtk_widget_class_bind_template_callback(widget_class, on_turn_page);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void stk_export_dialog_init(StkExportDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

void stk_export_dialog_present(StkController *controller, StkViewState *state,
                               gboolean for_printing)
{
    StkExportDialog *self =
        g_object_new(STK_TYPE_EXPORT_DIALOG, "title",
                     for_printing ? _("Print Report") : _("Export Report"), NULL);
    StkRowOrder rows = stk_view_state_get_row_order(state);

    self->controller = g_object_ref(controller);
    self->map_period = stk_view_state_get_cursor(state) + 1;
    self->for_printing = for_printing;
    gtk_button_set_label(self->accept, for_printing ? _("_Print…") : _("_Export…"));
    offer_runs(self);
    offer_layout(self);
    offer_rows(self, &rows);
    stk_combo_row_on_chosen(self->run, G_CALLBACK(on_runs_chosen), self);
    stk_combo_row_on_chosen(self->other, G_CALLBACK(on_runs_chosen), self);
    stk_combo_row_on_chosen(self->paper, G_CALLBACK(update_preview), self);
    stk_controller_present_dialog(controller, GTK_WINDOW(self));
    on_runs_chosen(self);
    g_signal_connect_object(self->note, "changed", G_CALLBACK(update_preview), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->view, "reordered", G_CALLBACK(update_preview), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_swapped(self->by_plant, "notify::active", G_CALLBACK(update_preview), self);
}
