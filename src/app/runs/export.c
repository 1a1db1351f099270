#include "app/runs/export.h"

#include "app/runs/wording.h"
#include "app/widgets/save-dialog.h"
#include "io/results/results.h"

#include <glib/gi18n-lib.h>

#define PRINT_SETTINGS_KEY "stk-print-settings"

struct StkReportOrder {
    StkRun *runs[2];
    char *names[2];
    char *note;
    GStrv warnings;
    StkPaper paper;
    guint sections;
};

StkReportOrder *stk_report_order_new(const StkProject *project, const StkKeptRun *run,
                                     const StkKeptRun *other, StkPaper paper, guint sections)
{
    const StkKeptRun *kept[] = {run, other};
    StkReportOrder *order = g_new0(StkReportOrder, 1);
    g_autoptr(GStrvBuilder) warnings = g_strv_builder_new();
    GString *note = g_string_new(NULL);

    for (int i = 0; i < 2 && kept[i] != NULL; i++) {
        order->runs[i] = stk_run_ref(kept[i]->run);
        order->names[i] = g_strdup(kept[i]->name);
        if (kept[i]->note[0] != '\0')
            g_string_append_printf(note, "%s%s%s%s", note->len > 0 ? "\n" : "",
                                   other != NULL ? kept[i]->name : "", other != NULL ? ": " : "",
                                   kept[i]->note);
        if (stk_project_run_is_stale(project, kept[i]->run)) {
            g_autofree char *warning = g_strdup_printf(
                _("The project’s inputs have changed since “%s” was solved."), kept[i]->name);
            g_strv_builder_add(warnings, warning);
        }
    }
    order->note = g_string_free(note, note->len == 0);
    order->warnings = g_strv_builder_end(warnings);
    order->paper = paper;
    order->sections = sections;
    return order;
}

void stk_report_order_free(StkReportOrder *order)
{
    for (int i = 0; i < 2; i++) {
        stk_set_run(&order->runs[i], NULL);
        g_free(order->names[i]);
    }
    g_free(order->note);
    g_strfreev(order->warnings);
    g_free(order);
}

StkReport *stk_report_order_make(const StkReportOrder *order)
{
    StkNamedRun run = {order->names[0], order->runs[0]}, other = {order->names[1], order->runs[1]};
    StkReportOptions options = {order->paper, order->sections, order->note,
                                (const char *const *)order->warnings};

    return stk_report_new(&run, other.run != NULL ? &other : NULL, &options);
}

/* A file that is written on a thread: a report, or else the results of the order's first run. */
typedef struct {
    StkDesk *desk;
    StkReportOrder *order;
    gboolean is_report;
    char *path;
} Delivery;

static void delivery_free(gpointer data)
{
    Delivery *delivery = data;

    g_clear_object(&delivery->desk);
    g_clear_pointer(&delivery->order, stk_report_order_free);
    g_free(delivery->path);
    g_free(delivery);
}

static void write_file(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
    const Delivery *delivery = data;
    g_autoptr(StkReport) report =
        delivery->is_report ? stk_report_order_make(delivery->order) : NULL;
    GError *error = NULL;

    if (report != NULL ? stk_report_write_pdf(report, delivery->path, &error)
                       : stk_run_export(delivery->order->runs[0], delivery->path, &error))
        g_task_return_boolean(task, TRUE);
    else
        g_task_return_error(task, error);
}

static void on_written(GObject *application, GAsyncResult *result, gpointer data)
{
    Delivery *delivery = data;
    StkWindow *window = stk_desk_get_window(delivery->desk);
    g_autoptr(GError) error = NULL;

    g_task_propagate_boolean(G_TASK(result), &error);
    if (window != NULL && error != NULL)
        stk_window_show_error(window, _("Could Not Export"), error->message);
    else if (window != NULL)
        stk_announce_saved(GTK_WIDGET(window), delivery->path);
    delivery_free(delivery);
    g_application_release(G_APPLICATION(application));
}

/* The application stays alive until the file is whole, even if its window is closed. */
static void start_writing(GObject *window, const char *path, gpointer data)
{
    Delivery *asked = data, *delivery = g_memdup2(asked, sizeof *asked);
    GtkApplication *application = gtk_window_get_application(GTK_WINDOW(window));

    *asked = (Delivery){0};
    if (application == NULL) {
        delivery_free(delivery);
        return;
    }
    g_autoptr(GTask) task = g_task_new(application, NULL, on_written, delivery);
    delivery->path = g_strdup(path);
    g_application_hold(G_APPLICATION(application));
    g_task_set_task_data(task, delivery, NULL);
    g_task_run_in_thread(task, write_file);
}

static void deliver(StkDesk *desk, StkReportOrder *order, gboolean is_report)
{
    static const StkFileKind report_kinds[] = {{"pdf", N_("PDF document")}, {NULL, NULL}};
    static const StkFileKind result_kinds[] = {
        {"xlsx", N_("Workbook (XLSX)")},
        {"csv", N_("Table (CSV)")},
        {"json", N_("Result file (JSON)")},
        {NULL, NULL},
    };
    Delivery *delivery = g_new0(Delivery, 1);
    g_autofree char *name = g_strjoin(" – ", stk_document_get_name(stk_desk_get_document(desk)),
                                      order->names[0], order->names[1], NULL);
    StkSaveRequest request = {
        .title = is_report ? _("Export Report") : _("Export Results"),
        .name = name,
        .kinds = is_report ? report_kinds : result_kinds,
        .chosen = start_writing,
        .user_data = delivery,
        .destroy = delivery_free,
    };

    *delivery = (Delivery){g_object_ref(desk), order, is_report, NULL};
    stk_ask_where_to_save(GTK_WIDGET(stk_desk_get_window(desk)), &request);
}

void stk_export_pdf(StkDesk *desk, StkReportOrder *order)
{
    deliver(desk, order, TRUE);
}

void stk_export_results(StkDesk *desk, const StkKeptRun *kept)
{
    deliver(desk, stk_report_order_new(stk_desk_get_project(desk), kept, NULL, STK_PAPER_A4, 0),
            FALSE);
}

/* The pages keep their layout, and shrink to whatever paper and orientation the printer has. */
static void draw_page(GtkPrintOperation *operation, GtkPrintContext *context, int page,
                      StkReport *report)
{
    cairo_t *cr = gtk_print_context_get_cairo_context(context);
    double paper_width = gtk_print_context_get_width(context);
    double paper_height = gtk_print_context_get_height(context);
    double width, height;

    stk_report_get_page_size(report, &width, &height);
    double scale = MIN(paper_width / width, paper_height / height);
    cairo_translate(cr, (paper_width - scale * width) / 2, (paper_height - scale * height) / 2);
    cairo_scale(cr, scale, scale);
    stk_report_draw_page(report, cr, page);
}

GtkPrintOperation *stk_print_operation_new(StkReportOrder *order)
{
    GtkPrintOperation *operation = gtk_print_operation_new();
    g_autoptr(GtkPageSetup) setup = gtk_page_setup_new();
    GtkPaperSize *paper = gtk_paper_size_new(order->paper == STK_PAPER_A4 ? GTK_PAPER_NAME_A4
                                                                          : GTK_PAPER_NAME_LETTER);
    StkReport *report = stk_report_order_make(order);

    gtk_page_setup_set_paper_size(setup, paper);
    gtk_paper_size_free(paper);
    gtk_page_setup_set_orientation(setup, GTK_PAGE_ORIENTATION_LANDSCAPE);
    gtk_print_operation_set_default_page_setup(operation, setup);
    gtk_print_operation_set_use_full_page(operation, TRUE);
    gtk_print_operation_set_unit(operation, GTK_UNIT_POINTS);
    gtk_print_operation_set_job_name(operation, order->names[0]);
    gtk_print_operation_set_n_pages(operation, stk_report_get_n_pages(report));
    g_object_set_data_full(G_OBJECT(operation), "report", report, (GDestroyNotify)stk_report_free);
    g_signal_connect(operation, "draw-page", G_CALLBACK(draw_page), report);
    stk_report_order_free(order);
    return operation;
}

static void on_printed(GtkPrintOperation *operation, GtkPrintOperationResult result, StkDesk *desk)
{
    StkWindow *window = stk_desk_get_window(desk);
    g_autoptr(GError) error = NULL;

    if (result == GTK_PRINT_OPERATION_RESULT_APPLY) {
        g_object_set_data_full(G_OBJECT(desk), PRINT_SETTINGS_KEY,
                               g_object_ref(gtk_print_operation_get_print_settings(operation)),
                               g_object_unref);
    } else if (result == GTK_PRINT_OPERATION_RESULT_ERROR && window != NULL) {
        gtk_print_operation_get_error(operation, &error);
        stk_window_show_error(window, _("Could Not Print"), error != NULL ? error->message : "");
    }
}

void stk_export_print(StkDesk *desk, StkReportOrder *order)
{
    g_autoptr(GtkPrintOperation) operation = stk_print_operation_new(order);

    gtk_print_operation_set_print_settings(operation,
                                           g_object_get_data(G_OBJECT(desk), PRINT_SETTINGS_KEY));
    gtk_print_operation_set_allow_async(operation, TRUE);
    g_signal_connect_object(operation, "done", G_CALLBACK(on_printed), desk, 0);
    gtk_print_operation_run(operation, GTK_PRINT_OPERATION_ACTION_PRINT_DIALOG,
                            GTK_WINDOW(stk_desk_get_window(desk)), NULL);
}
