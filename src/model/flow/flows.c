#include "model/flow/flows.h"

#include <string.h>

void stk_flow_inject(const StkProblem *problem, const StkSchedule *schedule, int t,
                     double *injection, gsize stride)
{
    gsize n_periods = (gsize)problem->n_periods;
    double output = 0;

    for (gsize bus = 0; bus < (gsize)problem->n_buses; bus++)
        injection[bus * stride] =
            problem->most_unserved ? schedule->unserved[bus * n_periods + t] : 0;
    for (int i = 0; i < problem->n_assets; i++) {
        double power = stk_schedule_power(schedule, &problem->assets[i])[t];
        injection[problem->assets[i].bus * stride] += power;
        output += power;
    }
    for (gsize bus = 0; bus < (gsize)problem->n_buses; bus++)
        injection[bus * stride] -= problem->must_serve
                                       ? problem->bus_demand[bus * n_periods + t]
                                       : problem->bus_share[bus * n_periods + t] * output;
    for (int i = 0; i < problem->n_links; i++) {
        double flow = schedule->link_flow[i * n_periods + t];
        injection[problem->links[i].from * stride] -= flow;
        injection[problem->links[i].to * stride] += flow;
    }
}

void stk_flow_solve(const StkFlowModel *model, const double *injection, const StkFlows *flows)
{
    const StkProblem *problem = model->problem;
    g_autofree StkLanes *angles = g_new0(StkLanes, (gsize)2 * problem->n_buses);

    for (int first = 0; first < flows->n_columns; first += STK_LANES) {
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
                        ? stk_angle_across(angles, line, lane) / line->reactance + 0.0
                        : 0;
        }
    }
}

static void inject_transfers(const StkProblem *problem, const int *lines, int count,
                             StkLanes *by_bus)
{
    memset(by_bus, 0, problem->n_buses * sizeof *by_bus);
    for (int lane = 0; lane < count; lane++) {
        by_bus[problem->lines[lines[lane]].from].at[lane] = 1;
        by_bus[problem->lines[lines[lane]].to].at[lane] = -1;
    }
}

void stk_flow_transfer(const StkFlowModel *model, const int *lines, int count, StkLanes *angles)
{
    inject_transfers(model->problem, lines, count, angles);
    stk_flow_factor_solve(model->factor, angles, angles + model->problem->n_buses);
}

void stk_flow_transfer_at_ends(const StkFlowModel *model, const int *lines, int count,
                               StkLanes *angles)
{
    int ends[2 * STK_LANES] = {0};

    for (int lane = 0; lane < count; lane++) {
        ends[lane] = model->problem->lines[lines[lane]].from;
        ends[count + lane] = model->problem->lines[lines[lane]].to;
    }
    inject_transfers(model->problem, lines, count, angles);
    stk_flow_factor_solve_at(model->factor, angles, angles + model->problem->n_buses, ends,
                             2 * count);
}

/* The susceptance matrix is symmetric, so the angles of a transfer across a line are also what each
 * bus does to the angle across it. */
double *stk_flow_sensitivity(const StkFlowModel *model, int line, int lost)
{
    const StkProblem *problem = model->problem;
    const StkBranch *lines = problem->lines;
    g_autofree StkLanes *angles = g_new0(StkLanes, (gsize)2 * problem->n_buses);
    double *sensitivity = g_new(double, problem->n_buses), moved = 0;

    stk_flow_transfer(model, (int[]){line, lost}, lost >= 0 ? 2 : 1, angles);
    if (lost >= 0)
        moved = stk_angle_across(angles, &lines[lost], 0) /
                (lines[lost].reactance - stk_angle_across(angles, &lines[lost], 1));
    for (int bus = 0; bus < problem->n_buses; bus++)
        sensitivity[bus] = (angles[bus].at[0] + moved * angles[bus].at[1]) / lines[line].reactance;
    return sensitivity;
}
