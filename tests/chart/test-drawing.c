/* Pixels and exported files. */
#include "model/error.h"
#include "sample.h"

#include <glib/gstdio.h>
#include <math.h>

static cairo_surface_t *render(StkChart *chart, int width, int height, const StkView *view,
                               StkStyle style)
{
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    cairo_t *cr = cairo_create(image);

    stk_chart_draw(chart, cr, width, height, view, &(StkTheme){style});
    g_assert_cmpint(cairo_status(cr), ==, CAIRO_STATUS_SUCCESS);
    cairo_destroy(cr);
    cairo_surface_flush(image);
    return image;
}

static guint32 pixel(cairo_surface_t *image, double x, double y)
{
    const guint8 *row = cairo_image_surface_get_data(image) +
                        (gsize)y * (gsize)cairo_image_surface_get_stride(image);

    return ((const guint32 *)row)[(int)x];
}

static guint32 opaque(StkColour colour)
{
    return 0xff000000 | (guint32)lround(255 * colour.red) << 16 |
           (guint32)lround(255 * colour.green) << 8 | (guint32)lround(255 * colour.blue);
}

static void test_one_colour_for_each_unit(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 180 150");

    stk_test_add_unit(input, "A", "pmax=100 linear_cost=10 fuel=Coal");
    stk_test_add_unit(input, "B", "pmax=100 linear_cost=30 fuel=Gas");

    g_autoptr(StkRun) run = stk_test_run(input, "100 100 100 | - 80 50", NULL);
    g_autoptr(StkChart) gantt = stk_gantt_chart_new(run);
    g_autoptr(StkChart) dispatch = stk_dispatch_chart_new(run);
    for (StkStyle style = STK_STYLE_LIGHT; style <= STK_STYLE_PRINT; style++) {
        g_autofree StkColour *colours = stk_fleet_colours(input->fleet, style);
        cairo_surface_t *rows = render(gantt, 600, 200, NULL, style);
        cairo_surface_t *stack = render(dispatch, 600, 300, NULL, style);
        double x = stk_chart_x_of_time(gantt, 2.7), low = stk_chart_y_of_row(gantt, 1.75);

        g_assert_cmphex(pixel(rows, x, low), ==, opaque(colours[1]));
        g_assert_cmphex(pixel(stack, x, stk_chart_y_of_value(dispatch, 110)), ==,
                        opaque(colours[1]));
        /* At half load the top of the bar is pale, and where the unit is off there is none. */
        g_assert_cmpuint(pixel(rows, x, stk_chart_y_of_row(gantt, 1.3)) >> 24, <, 128);
        g_assert_cmpuint(pixel(rows, x, stk_chart_y_of_row(gantt, 1.3)) >> 24, >, 0);
        g_assert_cmphex(pixel(rows, stk_chart_x_of_time(gantt, 0.5), low), ==, 0);
        cairo_surface_destroy(rows);
        cairo_surface_destroy(stack);
    }
}

static gboolean is_blank(cairo_surface_t *image)
{
    for (int y = 0; y < cairo_image_surface_get_height(image); y++)
        for (int x = 0; x < cairo_image_surface_get_width(image); x++)
            if (pixel(image, x, y) != 0)
                return FALSE;
    return TRUE;
}

/* Also when there is hardly any room, and with a view that points beyond the chart. */
static void assert_draws(StkChart *chart)
{
    StkView wild = {3.5,           9.25, 5, 1, 0, 1e6, .drag = STK_DRAG_OFF, .drag_unit = 9999,
                    .drag_to = 1e6};
    cairo_surface_t *image = render(chart, 640, 260, NULL, STK_STYLE_LIGHT);

    g_assert_false(is_blank(image));
    g_assert_cmpstr(stk_chart_get_description(chart), !=, stk_chart_get_title(chart));
    cairo_surface_destroy(image);
    cairo_surface_destroy(render(chart, 8, 8, NULL, STK_STYLE_LIGHT));
    cairo_surface_destroy(render(chart, 320, 200, &wild, STK_STYLE_LIGHT));
    for (int step = 0; step < 20; step++) {
        StkHit hit;
        if (!stk_chart_hit(chart, 16 * step, 10 * step, &hit))
            continue;
        g_autofree char *text = stk_chart_tooltip(chart, &hit);
        g_assert_true(!text || (g_utf8_validate(text, -1, NULL) && !strstr(text, ": nan")));
    }
}

static void test_every_kind(gconstpointer data)
{
    const int *size = data;
    g_autoptr(StkCase) input = stk_sample_case(size[0], size[1], size[2]);
    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_autoptr(StkRun) other = stk_sample_run(input, 0.5);
    g_autoptr(GPtrArray) charts = stk_sample_charts(run, other);

    for (guint i = 0; i < charts->len; i++)
        assert_draws(charts->pdata[i]);
}

static void test_without_schedule(void)
{
    g_autoptr(StkCase) input = stk_sample_case(3, 24, 60);
    g_autoptr(StkRun) run = stk_sample_run_without_schedule(input);
    g_autoptr(GPtrArray) charts = stk_sample_charts(run, run);
    guint n_empty = 0;

    for (guint i = 0; i < charts->len; i++) {
        assert_draws(charts->pdata[i]);
        n_empty += stk_chart_is_empty(charts->pdata[i]);
    }
    g_assert_cmpuint(n_empty, ==, charts->len - 5); /* all but those of the inputs */
}

static void test_half_entered_case(void)
{
    g_autoptr(StkCase) input = stk_case_new(24);

    stk_test_add_unit(input, "", "");
    stk_test_add_unit(input, "Upside down", "pmin=90 pmax=10 prohibited_zones='2:4 50:1e6'");
    stk_profile_add_availability(input->profile, "", 5, 6, STK_STATUS_FIXED)->to = INFINITY;
    stk_set_text(&input->profile->settings->start, "soon");
    input->profile->settings->step_minutes = 7;

    StkChart *charts[] = {
        stk_cost_curve_chart_new(input->fleet, 0, ""),
        stk_cost_curve_chart_new(input->fleet, 1, ""),
        stk_series_chart_new(input, STK_SERIES_PRICE),
        stk_outlook_chart_new(input),
        stk_availability_chart_new(input),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(charts); i++) {
        assert_draws(charts[i]);
        stk_chart_free(charts[i]);
    }
}

static void assert_renders(StkChart *chart, const char *name, const char *magic)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) bytes = stk_chart_render(chart, name, 800, 0, NULL, NULL, &error);

    g_assert_no_error(error);
    g_autofree char *contents = g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    stk_assert_contains(contents, magic);
    g_assert_null(strstr(contents, "<image"));
}

static void test_export(void)
{
    g_autoptr(StkCase) input = stk_sample_case(5, 24, 60);
    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_autoptr(StkChart) chart = stk_gantt_chart_new(run);
    g_autoptr(GError) error = NULL;

    stk_chart_arrange(chart, 500, 200, NULL, NULL);

    double width = stk_chart_get_plot(chart).width;
    assert_renders(chart, "a.svg", "<svg");
    assert_renders(chart, "a.PNG", "PNG");
    assert_renders(chart, "a.pdf", "%PDF");
    g_assert_cmpfloat(stk_chart_get_plot(chart).width, ==, width);
    g_assert_null(stk_chart_render(chart, "a.gif", 800, 0, NULL, NULL, &error));
    g_assert_error(error, STK_ERROR, STK_ERROR_INPUT);
}

int main(int argc, char **argv)
{
    static const int moment[] = {2, 1, 60}, week[] = {45, 672, 15}, year[] = {5, 8760, 60};

    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/drawing/one-colour-for-each-unit", test_one_colour_for_each_unit);
    g_test_add_data_func("/drawing/every-kind/one-period", moment, test_every_kind);
    g_test_add_data_func("/drawing/every-kind/quarter-hours", week, test_every_kind);
    g_test_add_data_func("/drawing/every-kind/year", year, test_every_kind);
    g_test_add_func("/drawing/without-schedule", test_without_schedule);
    g_test_add_func("/drawing/half-entered-case", test_half_entered_case);
    g_test_add_func("/drawing/export", test_export);
    return g_test_run();
}
