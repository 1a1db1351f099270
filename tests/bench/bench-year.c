/* How quick the window is with a year's project: the example planned on for 52 weeks, with 150
 * runs. Times are the process's CPU time up to the painted frame, with GTK's software renderer. An
 * argument names a file in which to keep the project. */
#include "harness.h"
#include "io/examples.h"
#include "io/files.h"
#include "model/weeks/next.h"
#include "solver/solve.h"
#include "support/builder.h"

#include <time.h>

#define N_WEEKS 52
#define N_RUNS 150

typedef void (*StepFunc)(StkWindow *window, int step);

static StkProject *plan_a_year(void)
{
    StkProject *project = stk_example_open("example-week", NULL);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);

    stk_test_set_fields(options, "gap=0.2 threads=1");
    g_ptr_array_set_size(project->profiles, 1);
    for (int week = 0; week < N_WEEKS; week++) {
        g_autoptr(StkCase) input = stk_project_make_case(project, week);
        g_autoptr(StkRun) run = stk_solve(input, options, NULL, NULL);
        StkNextRequest request = stk_next_request_default(run);
        while ((int)project->runs->len < N_RUNS * (week + 1) / N_WEEKS) {
            g_autofree char *name = g_strdup_printf("Run %u", project->runs->len + 1);
            stk_project_add_run(project, run, name);
        }
        if (week + 1 < N_WEEKS)
            g_ptr_array_add(project->profiles,
                            stk_project_plan_next(project, run, &request, NULL, NULL));
    }
    return project;
}

static void report(const char *what, clock_t start, int n_steps)
{
    g_print("%-24s %7.1f ms\n", what,
            1000.0 * (double)(clock() - start) / CLOCKS_PER_SEC / n_steps);
}

static void measure(const char *what, StkWindow *window, StepFunc take_step, int n_steps)
{
    clock_t start = clock();

    for (int step = 0; step < n_steps; step++) {
        take_step(window, step);
        stk_test_settle();
    }
    report(what, start, n_steps);
}

static void choose_week(StkWindow *window, int step)
{
    stk_document_set_profile_index(stk_window_get_document(window), N_WEEKS - 2 - step);
}

static void search_runs(StkWindow *window, int step)
{
    GtkWidget *list = stk_test_find(window, g_type_from_name("StkRunList"), NULL);

    gtk_editable_set_text(stk_test_find(list, GTK_TYPE_SEARCH_ENTRY, NULL), step % 2 ? "" : "june");
}

static void edit_cell(StkWindow *window, int step)
{
    g_autofree char *text = g_strdup_printf("%d", 3000 + step);

    stk_sheet_paste_text(stk_test_find(window, STK_TYPE_SHEET, NULL), text);
}

static void save(StkWindow *window, int step)
{
    stk_test_activate(window, "win.save");
}

int main(int argc, char **argv)
{
    stk_test_init_application(&argc, &argv);

    g_autoptr(GFile) file =
        argc > 1 ? g_file_new_for_path(argv[1]) : stk_test_file("year.stoker", NULL);
    g_autoptr(StkProject) project = plan_a_year();
    g_assert_true(stk_save_project(project, g_file_peek_path(file), NULL, NULL));

    StkWindow *window = stk_test_window_new();
    gtk_window_set_default_size(GTK_WINDOW(window), 1280, 800);
    stk_test_settle();
    clock_t start = clock();
    stk_window_open_file(window, file, FALSE);
    stk_test_wait_until(stk_document_get_file(stk_window_get_document(window)) != NULL);
    stk_test_settle();
    report("open", start, 1);

    measure("show another week's run", window, choose_week, 10);
    measure("search the runs", window, search_runs, 10);
    stk_test_show_sheet(window, STK_PAGE_PROFILES);
    measure("edit a cell", window, edit_cell, 10);
    measure("save", window, save, 1);
    stk_test_window_close(window);
    return 0;
}
