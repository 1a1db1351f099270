#include "app/runs/export/export.h"

#include "app/runs/control/wording.h"
#include "app/state/view-state.h"
#include "app/widgets/save-dialog.h"
#include "io/results/results.h"
#include "studies/study-report.h"

#include <glib/gi18n-lib.h>

#define PRINT_SETTINGS_KEY "stk-print-settings"

struct StkReportRequest {
    StkRun *runs[2];
    char *names[2];
    char *note;
    GStrv warnings;
    StkChanges *changes;
    StkPaper paper;
    guint sections;
    char *project_name;
    StkViewState *view; /* holds the order of rows */
    gboolean orders_by_plant;
    int map_period;
    StkProject *project;       /* a copy, if it has studies */
    const StkKeptStudy *study; /* of that copy, if the request is for a study and not for runs */
};

StkReportRequest *stk_report_request_new(StkDocument *document, const StkKeptRun *run,
                                         const StkKeptRun *other, StkPaper paper, guint sections)
{
    const StkProject *project = stk_document_get_project(document);
    const StkKeptRun *kept[] = {run, other};
    StkReportRequest *request = g_new0(StkReportRequest, 1);
    g_autoptr(GStrvBuilder) warnings = g_strv_builder_new();
    GString *note = g_string_new(NULL);

    for (int i = 0; i < (other != NULL ? 2 : 1); i++) {
        request->runs[i] = stk_run_ref(kept[i]->run);
        request->names[i] = g_strdup(kept[i]->name);
        if (kept[i]->note[0] != '\0')
            g_string_append_printf(note, "%s%s%s%s", note->len > 0 ? "\n" : "",
                                   other != NULL ? kept[i]->name : "", other != NULL ? ": " : "",
                                   kept[i]->note);
        g_autofree char *warning = stk_project_describe_outdated(project, kept[i]);
        if (warning != NULL)
            g_strv_builder_add(warnings, warning);
    }
    request->note = g_string_free(note, note->len == 0);
    request->warnings = g_strv_builder_end(warnings);
    request->changes = other == NULL ? stk_run_changes(project, run->run) : NULL;
    request->project_name = g_strdup(stk_document_get_name(document));
    request->view = stk_view_state_new();
    request->paper = paper;
    request->sections = sections;
    request->project = project->studies->len > 0 ? stk_project_copy(project) : NULL;
    return request;
}

void stk_report_request_set_layout(StkReportRequest *request, const char *note,
                                   const StkRowOrder *rows, gboolean orders_by_plant)
{
    stk_set_text(&request->note, note);
    stk_view_state_set_row_order(request->view, rows);
    request->orders_by_plant = orders_by_plant;
}

void stk_report_request_set_map_period(StkReportRequest *request, int map_period)
{
    request->map_period = map_period;
}

const char *stk_report_request_get_note(const StkReportRequest *request)
{
    return request->note;
}

void stk_report_request_free(StkReportRequest *request)
{
    for (int i = 0; i < 2; i++) {
        stk_set_run(&request->runs[i], NULL);
        g_free(request->names[i]);
    }
    g_free(request->note);
    g_free(request->project_name);
    g_object_unref(request->view);
    g_strfreev(request->warnings);
    stk_changes_free(request->changes);
    stk_project_free(request->project);
    g_free(request);
}

StkReport *stk_report_request_make(const StkReportRequest *request)
{
    StkNamedRun run = {request->names[0], request->runs[0]},
                other = {request->names[1], request->runs[1]};
    StkReportOptions options = {request->paper,
                                request->sections,
                                request->note,
                                (const char *const *)request->warnings,
                                .changes = request->changes,
                                .project_name = request->project_name,
                                .rows = stk_view_state_get_row_order(request->view),
                                .map_period = request->map_period,
                                .orders_by_plant = request->orders_by_plant};

    return stk_report_new_with_studies(&run, other.run != NULL ? &other : NULL, request->project,
                                       &options);
}

typedef enum {
    EXPORT_REPORT,
    EXPORT_RESULTS,
    EXPORT_ORDERS,
    EXPORT_STUDY,
} ExportKind;

/* A file that is written on a thread. Tables are of the request's first run. */
typedef struct {
    StkController *controller;
    StkReportRequest *request;
    ExportKind kind;
    char *path;
} ExportJob;

static void job_free(gpointer data)
{
    ExportJob *job = data;

    g_clear_object(&job->controller);
    g_clear_pointer(&job->request, stk_report_request_free);
    g_free(job->path);
    g_free(job);
}

static gboolean write_study(const StkReportRequest *request, const char *path, GError **error)
{
    g_autoptr(StkAnswer) answer = stk_answer_of_kept(request->project, request->study, error);
    StkReportOptions options = {request->paper, .project_name = request->project_name};
    g_autofree char *lower = g_ascii_strdown(path, -1);

    if (answer == NULL || !g_str_has_suffix(lower, ".pdf"))
        return answer != NULL && stk_answer_export(answer, path, error);

    g_autoptr(StkReport) report = stk_answer_report_new(answer, &options);
    return stk_report_write_pdf(report, path, error);
}

static gboolean write_job(const ExportJob *job, GError **error)
{
    const StkReportRequest *request = job->request;

    if (job->kind == EXPORT_STUDY)
        return write_study(request, job->path, error);
    if (job->kind == EXPORT_RESULTS)
        return stk_run_export_with_studies(request->runs[0], request->project, job->path, error);
    if (job->kind == EXPORT_ORDERS)
        return stk_run_export_orders(request->runs[0], FALSE, job->path, error);

    g_autoptr(StkReport) report = stk_report_request_make(request);
    return stk_report_write_pdf(report, job->path, error);
}

static void write_file(GTask *task, gpointer source, gpointer job, GCancellable *cancellable)
{
    GError *error = NULL;

    if (write_job(job, &error))
        g_task_return_boolean(task, TRUE);
    else
        g_task_return_error(task, error);
}

static void on_written(GObject *application, GAsyncResult *result, gpointer data)
{
    ExportJob *job = data;
    StkShell *shell = stk_controller_get_shell(job->controller);
    g_autoptr(GError) error = NULL;

    g_task_propagate_boolean(G_TASK(result), &error);
    if (shell != NULL && error != NULL)
        stk_shell_show_error(shell, _("Could Not Export"), error->message);
    else if (shell != NULL)
        stk_announce_saved(GTK_WIDGET(stk_shell_get_host(shell)), job->path);
    job_free(job);
    g_application_release(G_APPLICATION(application));
}

/* The application stays alive until the file is whole, even if its window is closed. */
static void start_writing(GObject *host, const char *path, gpointer data)
{
    ExportJob *asked = data, *job = g_memdup2(asked, sizeof *asked);
    GtkApplication *application = gtk_window_get_application(GTK_WINDOW(host));

    *asked = (ExportJob){0};
    if (application == NULL) {
        job_free(job);
        return;
    }
    g_autoptr(GTask) task = g_task_new(application, NULL, on_written, job);
    job->path = g_strdup(path);
    g_application_hold(G_APPLICATION(application));
    g_task_set_task_data(task, job, NULL);
    g_task_run_in_thread(task, write_file);
}

static void ask_for_file(StkController *controller, StkReportRequest *request, ExportKind kind)
{
    static const StkFileKind report_kinds[] = {{"pdf", N_("PDF document")}, {NULL, NULL}};
    static const StkFileKind result_kinds[] = {
        {"xlsx", N_("Workbook (XLSX)")},
        {"csv", N_("Table (CSV)")},
        {"json", N_("Result file (JSON)")},
        {NULL, NULL},
    };
    static const StkFileKind order_kinds[] = {
        {"xlsx", N_("Workbook (XLSX)")}, {"csv", N_("Table (CSV)")}, {NULL, NULL}};
    static const StkFileKind study_kinds[] = {
        {"pdf", N_("PDF document")},
        {"xlsx", N_("Workbook (XLSX)")},
        {"csv", N_("Table (CSV)")},
        {"json", N_("Result file (JSON)")},
        {NULL, NULL},
    };
    const StkFileKind *const kinds[] = {report_kinds, result_kinds, order_kinds, study_kinds};
    const char *const titles[] = {_("Export Report"), _("Export Results"),
                                  _("Export Start and Stop Orders"), _("Export Study")};
    ExportJob *job = g_new0(ExportJob, 1);
    g_autofree char *name =
        g_strjoin(" – ", stk_document_get_name(stk_controller_get_document(controller)),
                  request->names[0], kind == EXPORT_ORDERS ? _("Orders") : request->names[1], NULL);
    StkSaveRequest save = {
        .title = titles[kind],
        .name = name,
        .kinds = kinds[kind],
        .chosen = start_writing,
        .user_data = job,
        .destroy = job_free,
    };

    *job = (ExportJob){g_object_ref(controller), request, kind, NULL};
    stk_ask_where_to_save(GTK_WIDGET(stk_shell_get_host(stk_controller_get_shell(controller))),
                          &save);
}

void stk_export_pdf(StkController *controller, StkReportRequest *request)
{
    ask_for_file(controller, request, EXPORT_REPORT);
}

static void export_table(StkController *controller, const StkKeptRun *kept, ExportKind kind)
{
    StkReportRequest *request = stk_report_request_new(stk_controller_get_document(controller),
                                                       kept, NULL, STK_PAPER_A4, 0);

    ask_for_file(controller, request, kind);
}

void stk_export_results(StkController *controller, const StkKeptRun *kept)
{
    export_table(controller, kept, EXPORT_RESULTS);
}

void stk_export_orders(StkController *controller, const StkKeptRun *kept)
{
    export_table(controller, kept, EXPORT_ORDERS);
}

void stk_export_study(StkController *controller, const StkKeptStudy *kept)
{
    const StkProject *project = stk_controller_get_project(controller);
    StkReportRequest *request = g_new0(StkReportRequest, 1);
    guint index = 0;

    g_ptr_array_find(project->studies, kept, &index);
    request->project = stk_project_copy(project);
    request->study = request->project->studies->pdata[index];
    request->names[0] = g_strdup(kept->name);
    request->project_name =
        g_strdup(stk_document_get_name(stk_controller_get_document(controller)));
    request->view = stk_view_state_new();
    request->paper = stk_paper_default();
    ask_for_file(controller, request, EXPORT_STUDY);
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

GtkPrintOperation *stk_print_operation_new(StkReportRequest *request)
{
    GtkPrintOperation *operation = gtk_print_operation_new();
    g_autoptr(GtkPageSetup) setup = gtk_page_setup_new();
    GtkPaperSize *paper = gtk_paper_size_new(
        request->paper == STK_PAPER_A4 ? GTK_PAPER_NAME_A4 : GTK_PAPER_NAME_LETTER);
    StkReport *report = stk_report_request_make(request);

    gtk_page_setup_set_paper_size(setup, paper);
    gtk_paper_size_free(paper);
    gtk_page_setup_set_orientation(setup, GTK_PAGE_ORIENTATION_LANDSCAPE);
    gtk_print_operation_set_default_page_setup(operation, setup);
    gtk_print_operation_set_use_full_page(operation, TRUE);
    gtk_print_operation_set_unit(operation, GTK_UNIT_POINTS);
    gtk_print_operation_set_job_name(operation, request->names[0]);
    gtk_print_operation_set_n_pages(operation, stk_report_get_n_pages(report));
    g_object_set_data_full(G_OBJECT(operation), "report", report, (GDestroyNotify)stk_report_free);
    g_signal_connect(operation, "draw-page", G_CALLBACK(draw_page), report);
    stk_report_request_free(request);
    return operation;
}

static void on_printed(GtkPrintOperation *operation, GtkPrintOperationResult result,
                       StkController *controller)
{
    StkShell *shell = stk_controller_get_shell(controller);
    g_autoptr(GError) error = NULL;

    if (result == GTK_PRINT_OPERATION_RESULT_APPLY) {
        g_object_set_data_full(G_OBJECT(controller), PRINT_SETTINGS_KEY,
                               g_object_ref(gtk_print_operation_get_print_settings(operation)),
                               g_object_unref);
    } else if (result == GTK_PRINT_OPERATION_RESULT_ERROR && shell != NULL) {
        gtk_print_operation_get_error(operation, &error);
        stk_shell_show_error(shell, _("Could Not Print"), error != NULL ? error->message : "");
    }
}

void stk_export_print(StkController *controller, StkReportRequest *request)
{
    g_autoptr(GtkPrintOperation) operation = stk_print_operation_new(request);

    gtk_print_operation_set_print_settings(
        operation, g_object_get_data(G_OBJECT(controller), PRINT_SETTINGS_KEY));
    gtk_print_operation_set_allow_async(operation, TRUE);
    g_signal_connect_object(operation, "done", G_CALLBACK(on_printed), controller, 0);
    gtk_print_operation_run(operation, GTK_PRINT_OPERATION_ACTION_PRINT_DIALOG,
                            stk_shell_get_host(stk_controller_get_shell(controller)), NULL);
}
