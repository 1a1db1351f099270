/* Processor time to redraw each chart, and to write a report. */
#include "chart/grids.h"
#include "chart/sample.h"
#include "report/report.h"

#include <glib/gstdio.h>
#include <stdio.h>
#include <time.h>

#define WIDTH 1280
#define HEIGHT 720
#define FRAMES 20

static double now(void)
{
    return 1000.0 * (double)clock() / CLOCKS_PER_SEC;
}

/* Each frame pans a little and moves the cursor, so that none is like the one before. */
static double redraw_time(StkChart *chart, gboolean fit_rows)
{
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, WIDTH, HEIGHT);
    cairo_t *cr = cairo_create(image);
    StkView view = STK_VIEW_INIT;
    int n_periods = stk_chart_get_n_periods(chart);

    view.fit_rows = fit_rows;
    view.end = n_periods - 2;
    stk_chart_draw(chart, cr, WIDTH, HEIGHT, &view, NULL);

    double start = now();
    for (view.cursor = 0; view.cursor < FRAMES; view.cursor++) {
        stk_view_pan(&view, n_periods, 2.0 / FRAMES);
        view.first_row++;
        stk_chart_draw(chart, cr, WIDTH, HEIGHT, &view, NULL);
    }
    double time = (now() - start) / FRAMES;
    cairo_destroy(cr);
    cairo_surface_destroy(image);
    return time;
}

static void measure_report(const StkRun *run)
{
    g_autofree char *folder = g_dir_make_tmp("stoker-XXXXXX", NULL);
    g_autofree char *path = g_build_filename(folder, "report.pdf", NULL);
    g_autoptr(GError) error = NULL;
    double start = now();
    g_autoptr(StkReport) report = stk_report_new(&(StkNamedRun){NULL, run}, NULL, NULL);

    stk_report_write_pdf(report, path, &error);
    g_assert_no_error(error);
    printf("  PDF report, %d pages: %.0f ms\n", stk_report_get_n_pages(report), now() - start);
    g_remove(path);
    g_rmdir(folder);
}

static void measure(int n_units, int n_periods, int step_minutes)
{
    g_autoptr(StkCase) input = stk_sample_case(n_units, n_periods, step_minutes);
    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_autoptr(StkRun) other = stk_sample_run(input, 0.3);
    g_autoptr(GPtrArray) charts = stk_sample_charts(run, other);

    printf("%d units, %d periods of %d minutes, %d x %d pixels\n", n_units, n_periods, step_minutes,
           WIDTH, HEIGHT);
    for (guint i = 0; i < charts->len; i++) {
        StkChart *chart = charts->pdata[i];
        if (stk_chart_is_empty(chart))
            continue;
        printf("  %-32s %6.1f ms", stk_chart_get_title(chart), redraw_time(chart, FALSE));
        if (stk_chart_get_visible_rows(chart) < stk_chart_get_n_rows(chart))
            printf(", with every row in view %6.1f ms", redraw_time(chart, TRUE));
        printf("\n");
    }
    if (n_periods * step_minutes <= 7 * 24 * 60)
        measure_report(run);
}

static void measure_grid(int side, int n_periods)
{
    g_autoptr(StkRun) run = stk_lattice_run(side, n_periods);
    double start = now();
    g_autoptr(StkChart) map = stk_map_chart_new(run);

    printf("%d buses without coordinates, %d periods\n", side * side, n_periods);
    printf("  %-32s %6.1f ms\n", "Making the map", now() - start);
    printf("  %-32s %6.1f ms\n", stk_chart_get_title(map), redraw_time(map, FALSE));
    measure_report(run);
}

int main(void)
{
    measure(25, 168, 60);
    measure(100, 168, 60);
    measure(1000, 168, 60);
    measure(100, 35040, 15);
    measure_grid(45, 24);
    measure_grid(122, 24);
    return 0;
}
