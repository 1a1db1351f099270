#include "model/flow/flows.h"

#include "model/parallel.h"

/* Nanoseconds for one bus and column. */
#define CELL_EFFORT 8

static void add_series(double *sums, const double *series, double factor, gsize count)
{
    for (gsize k = 0; k < count; k++)
        sums[k] += factor * series[k];
}

void stk_flow_inject(const StkProblem *problem, const StkSchedule *schedule, int first, int count,
                     double *injection)
{
    gsize n_periods = (gsize)problem->n_periods, width = (gsize)count;
    const double *draws = problem->must_serve ? problem->bus_demand : problem->bus_share;
    g_autofree double *output = g_new0(double, width);

    for (gsize bus = 0; bus < (gsize)problem->n_buses; bus++)
        for (gsize k = 0; k < width; k++)
            injection[bus * width + k] =
                problem->most_unserved ? schedule->unserved[bus * n_periods + first + k] : 0;
    for (int i = 0; i < problem->n_assets; i++) {
        const double *power = stk_schedule_power(schedule, &problem->assets[i]) + first;
        add_series(injection + problem->assets[i].bus * width, power, 1, width);
        add_series(output, power, 1, width);
    }
    for (gsize bus = 0; bus < (gsize)problem->n_buses; bus++)
        for (gsize k = 0; k < width; k++)
            injection[bus * width + k] -=
                draws[bus * n_periods + first + k] * (problem->must_serve ? 1 : output[k]);
    for (int i = 0; i < problem->n_links; i++) {
        const double *flow = schedule->link_flow + i * n_periods + first;
        add_series(injection + problem->links[i].from * width, flow, -1, width);
        add_series(injection + problem->links[i].to * width, flow, 1, width);
    }
}

static double angle_across(const StkLanes *angles, const StkBranch *line, int lane)
{
    return angles[line->from].at[lane] - angles[line->to].at[lane];
}

typedef struct {
    const StkFlowModel *model;
    const double *injection;
    const StkFlows *flows;
} FlowSolve;

static void solve_blocks(int first_block, int end_block, int worker, gpointer data)
{
    const StkFlowModel *model = ((const FlowSolve *)data)->model;
    const double *injection = ((const FlowSolve *)data)->injection;
    const StkFlows *flows = ((const FlowSolve *)data)->flows;
    const StkProblem *problem = model->problem;
    g_autofree StkLanes *angles = g_new0(StkLanes, (gsize)2 * problem->n_buses);

    for (int first = first_block * STK_LANES; first < end_block * STK_LANES; first += STK_LANES) {
        const int *columns = flows->columns + first;
        int count = MIN(STK_LANES, flows->n_columns - first);
        for (int bus = 0; bus < problem->n_buses; bus++)
            for (int lane = 0; lane < count; lane++)
                angles[bus].at[lane] = injection[bus * flows->stride + columns[lane]];
        stk_flow_factor_solve(model->factor, angles, angles + problem->n_buses);
        for (int i = 0; i < problem->n_lines; i++) {
            const StkBranch *line = &problem->lines[i];
            for (int lane = 0; lane < count; lane++)
                flows->flow[i * flows->stride + columns[lane]] =
                    model->topology->in_service[i]
                        ? angle_across(angles, line, lane) / line->reactance + 0.0
                        : 0;
        }
    }
}

void stk_flow_solve(const StkFlowModel *model, const double *injection, const StkFlows *flows)
{
    stk_share_parts((flows->n_columns + STK_LANES - 1) / STK_LANES,
                    (double)CELL_EFFORT * model->problem->n_buses * flows->n_columns, solve_blocks,
                    &(FlowSolve){model, injection, flows});
}

/* The susceptance matrix is symmetric, so the angles of a transfer across a line are also what each
 * bus does to the angle across it. */
double *stk_flow_sensitivity(const StkFlowModel *model, int line, int lost)
{
    const StkProblem *problem = model->problem;
    const StkBranch *lines = problem->lines;
    g_autofree StkLanes *angles = g_new0(StkLanes, (gsize)2 * problem->n_buses);
    double *sensitivity = g_new(double, problem->n_buses), moved = 0;

    for (int lane = 0; lane < (lost >= 0 ? 2 : 1); lane++) {
        angles[lines[lane ? lost : line].from].at[lane] = 1;
        angles[lines[lane ? lost : line].to].at[lane] = -1;
    }
    stk_flow_factor_solve(model->factor, angles, angles + problem->n_buses);
    if (lost >= 0)
        moved = angle_across(angles, &lines[lost], 0) /
                (lines[lost].reactance - angle_across(angles, &lines[lost], 1));
    for (int bus = 0; bus < problem->n_buses; bus++)
        sensitivity[bus] = (angles[bus].at[0] + moved * angles[bus].at[1]) / lines[line].reactance;
    return sensitivity;
}
