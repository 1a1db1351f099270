/* A diagram of each river: a row for each station, with the water running down the page. */
#include "chart/frame/chart-private.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define LANE_WIDTH 2.2 /* ems between the branches of a river */
#define MOST_LANES 8
#define WATER ((StkTint){0x3f8fd2ff, 0x62a8e8ff})

typedef struct {
    StkChart chart;
    int *station;    /* per row */
    int *row, *lane; /* per station */
    int n_lanes;
} RiverChart;

static double x_of_lane(const RiverChart *self, int lane)
{
    return self->chart.frame.plot.x +
           (MIN(lane, MOST_LANES - 1) + 0.5) * LANE_WIDTH * self->chart.canvas.em;
}

/* Down its own lane, and then across to the next station. The last reach ends in an arrow. */
static void draw_reach(RiverChart *self, int station)
{
    StkChart *chart = &self->chart;
    cairo_t *cr = chart->canvas.cr;
    int next = chart->run->problem->stations[station].downstream;
    double em = chart->canvas.em, x = x_of_lane(self, self->lane[station]);
    double y = stk_chart_y_of_row(chart, self->row[station] + 0.5);

    cairo_move_to(cr, x, y);
    if (next >= 0) {
        double bend = stk_chart_y_of_row(chart, self->row[next] - 0.2),
               end = stk_chart_y_of_row(chart, self->row[next] + 0.5);
        cairo_line_to(cr, x, bend);
        cairo_curve_to(cr, x, end - 0.6 * em, x_of_lane(self, self->lane[next]), bend + 0.4 * em,
                       x_of_lane(self, self->lane[next]), end);
    } else {
        cairo_line_to(cr, x, stk_chart_y_of_row(chart, self->row[station] + 0.97));
        cairo_rel_move_to(cr, -0.3 * em, -0.35 * em);
        cairo_rel_line_to(cr, 0.3 * em, 0.35 * em);
        cairo_rel_line_to(cr, 0.3 * em, -0.35 * em);
    }
    stk_paint_path(&chart->canvas, STK_MARK_LINE, WATER);
}

static void draw(StkChart *chart)
{
    for (int station = 0; station < chart->run->problem->n_stations; station++)
        draw_reach((RiverChart *)chart, station);
}

static const StkHydro *entered(const StkChart *chart, int station)
{
    return chart->run->problem->input->fleet->hydro->pdata[station];
}

static char *describe_plant(const StkChart *chart, int station)
{
    const StkProblem *problem = chart->run->problem;
    const StkStation *resolved = &problem->stations[station];
    g_autofree char *power = stk_format_power(entered(chart, station)->pmax);
    g_autofree char *volume = stk_format_short(entered(chart, station)->max_volume, 2);
    g_autofree char *delay = stk_format_hours(resolved->delay * problem->step);
    GString *text = g_string_new(NULL);

    if (entered(chart, station)->max_volume > 0)
        g_string_printf(text, _("%s, with a reservoir of %s hm³."), power, volume);
    else
        g_string_printf(text, _("%s, run of river."), power);
    if (resolved->downstream < 0)
        return g_string_free(text, FALSE);

    const char *next = problem->stations[resolved->downstream].name;
    g_string_append_c(text, ' ');
    if (resolved->delay > 0)
        g_string_append_printf(text, _("Its water reaches %s after %s."), next, delay);
    else
        g_string_append_printf(text, _("Its water reaches %s at once."), next);
    return g_string_free(text, FALSE);
}

static char *format_mean(const StkRun *run, const double *flows)
{
    double sum = 0;

    for (int t = 0; flows && t < stk_run_week_periods(run); t++)
        sum += flows[t];
    return stk_format_short(round(1000 * sum / stk_run_week_periods(run)) / 1000, 1);
}

static char *describe_flows(const StkRun *run, int station)
{
    g_autofree char *inflow = format_mean(run, run->problem->stations[station].inflow);
    g_autofree char *outflow = format_mean(run, stk_run_output(run, STK_OUTPUT_OUTFLOW, station));
    g_autofree char *spill = format_mean(run, stk_run_output(run, STK_OUTPUT_HYDRO_SPILL, station));

    return g_strdup_printf(_("Mean flows in m³/s: own inflow %s, outflow %s, of which spilt %s"),
                           inflow, outflow, spill);
}

static void draw_row(StkChart *chart, int row, double top, double bottom)
{
    const RiverChart *self = (RiverChart *)chart;
    StkCanvas *canvas = &chart->canvas;
    int station = self->station[row];
    double em = canvas->em, x = x_of_lane(self, self->lane[station]), y = (top + bottom) / 2;
    double left = x_of_lane(self, self->n_lanes - 1) + 1.6 * em,
           room = stk_frame_right(&chart->frame) - left;
    double spread = fmin(0.62 * em, 0.24 * (bottom - top)), size = fmin(1, spread / (0.55 * em));
    g_autofree char *plant = describe_plant(chart, station);
    g_autofree char *flows = describe_flows(chart->run, station);

    if (entered(chart, station)->max_volume > 0) {
        cairo_move_to(canvas->cr, x - 0.9 * em, y - 0.55 * em);
        cairo_rel_line_to(canvas->cr, 1.8 * em, 0);
        cairo_rel_line_to(canvas->cr, -0.45 * em, 1.1 * em);
        cairo_rel_line_to(canvas->cr, -0.9 * em, 0);
        stk_paint_path(canvas, STK_MARK_SOLID, WATER);
    } else {
        stk_draw_symbol(canvas, STK_MARK_DOT, WATER, x, y, 0.42 * em);
    }
    stk_draw_text(canvas, plant, left, y - spread, (StkTextStyle){size, .width = room});
    stk_draw_text(canvas, flows, left, y + spread,
                  (StkTextStyle){0.92 * size, .tint = STK_DIM_INK, .width = room});
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    if (hit->item < 0)
        return;

    int station = ((const RiverChart *)chart)->station[hit->item];
    g_autofree char *plant = describe_plant(chart, station);
    g_autofree char *flows = describe_flows(chart->run, station);
    stk_say(text, "%s\n%s", plant, flows);
}

static void clear(StkChart *chart)
{
    g_free(((RiverChart *)chart)->station);
    g_free(((RiverChart *)chart)->row);
    g_free(((RiverChart *)chart)->lane);
}

static const StkChartClass river_class = {
    .size = sizeof(RiverChart),
    .row_height = 3.3,
    .least_row_height = 3,
    .draw = draw,
    .draw_row = draw_row,
    .describe_hit = describe_hit,
    .clear = clear,
};

/* Rows are filled from the last mouth upstream, depth first, so that each branch stays together.
 * The branch that is placed first lies nearest, and each one beyond it passes one lane further
 * left. */
static void place_stations(RiverChart *self, const StkProblem *problem)
{
    g_autofree int *stack = g_new(int, problem->n_stations + 1);
    int n_stacked = 0, row = problem->n_stations;

    for (int i = 0; i < problem->n_stations; i++)
        if (problem->stations[i].downstream < 0)
            stack[n_stacked++] = i;
    while (n_stacked > 0) {
        int station = stack[--n_stacked], lane = self->lane[station];
        self->station[self->row[station] = --row] = station;
        self->n_lanes = MAX(self->n_lanes, lane + 1);
        for (int above = 0; above < problem->n_stations; above++) {
            if (problem->stations[above].downstream != station)
                continue;
            self->lane[above] = lane++;
            stack[n_stacked++] = above;
        }
    }
}

StkChart *stk_river_chart_new(const StkRun *run)
{
    const StkProblem *problem = run->problem;
    RiverChart *self = stk_chart_new(
        &river_class, g_dngettext(GETTEXT_PACKAGE, "River", "Rivers", problem->n_rivers));
    StkChart *chart = &self->chart;

    if (!stk_chart_set_run(chart, run))
        return chart;
    self->station = g_new0(int, problem->n_stations + 1);
    self->row = g_new0(int, problem->n_stations + 1);
    self->lane = g_new0(int, problem->n_stations + 1);
    place_stations(self, problem);
    for (int row = 0; row < problem->n_stations; row++)
        stk_chart_add_row(chart, problem->stations[self->station[row]].name,
                          problem->first_asset[STK_ASSET_STATION] + self->station[row]);
    chart->description =
        _("The hydro stations from upstream to downstream, with their mean flows.");
    if (problem->n_stations == 0)
        chart->absence = _("This run has no hydro stations.");
    return chart;
}
