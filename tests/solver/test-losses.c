/* The worst loss of each line, as the solver and the checker find it, against trying every loss. */
#include "model/check/offer.h"
#include "model/flow/flows.h"
#include "solver/grid/grid.h"
#include "support/builder.h"

#define N_PERIODS 10
#define BUSES_PER_UNIT 4

static void join(StkCase *input, GRand *random, int from, int to)
{
    g_autofree char *name = g_strdup_printf("l%u", input->fleet->lines->len);
    StkLine *line = stk_test_add(input, "lines", name, "");
    stk_set_text(&line->from, stk_record_name(input->fleet->buses->pdata[from]));
    stk_set_text(&line->to, stk_record_name(input->fleet->buses->pdata[to]));
    line->reactance = pow(10, g_rand_double_range(random, -2, 0));
    line->reactance *= g_rand_int_range(random, 0, 8) == 0 ? -1 : 1;
    line->contingency = g_rand_int_range(random, 0, 8) > 0;
    if (g_rand_int_range(random, 0, 5) > 0)
        line->limit = pow(10, g_rand_double_range(random, 1, 3));
}

/* A long grid, so that most losses are far from a line. It has bridges, parallel lines, so many
 * negative reactances that the factorisation pivots, and sometimes a second island. */
static StkCase *long_grid(GRand *random, int n_buses)
{
    StkCase *input = stk_case_new(N_PERIODS);
    int span = g_rand_int_range(random, 3, 12);
    int cut = g_rand_boolean(random) ? n_buses / 3 : n_buses;
    stk_test_set(input, "security=n-1 overload_price=1");
    for (int t = 0; t < N_PERIODS; t++)
        input->profile->series[STK_SERIES_DEMAND][t] = 10 * n_buses;
    for (int bus = 0; bus < n_buses; bus++) {
        g_autofree char *name = g_strdup_printf("b%d", bus);
        g_autofree char *unit = g_strdup_printf("g%d", bus);
        int lowest = MAX(bus - span, bus < cut ? 0 : cut);
        stk_test_add_bus(input, name, 1);
        if (bus % BUSES_PER_UNIT == 0)
            stk_set_text(&stk_test_add_unit(input, unit, "pmax=900 linear_cost=20")->bus, name);
        for (int k = g_rand_int_range(random, 2, 6) / 2; lowest < bus && k > 0; k--)
            join(input, random, g_rand_int_range(random, lowest, bus), bus);
    }
    g_autofree char *link = g_strdup_printf("from=b0 to=b%d limit=10", n_buses - 1);
    stk_test_add(input, "links", "Link", link);
    return input;
}

static StkSchedule *random_outputs(const StkProblem *problem, GRand *random)
{
    StkSchedule *schedule = stk_schedule_for(problem);
    for (int cell = 0; cell < problem->n_units * N_PERIODS; cell++)
        schedule->power[cell] = 200 * pow(g_rand_double(random), 4);
    return schedule;
}

/* The greatest size of each flow, with a whole solve for each loss. */
static double *try_every_loss(const StkProblem *problem, const double *flow)
{
    g_autoptr(StkFlowModel) model = stk_flow_model_get(problem, 0);
    double *worst = g_new0(double, (gsize)problem->n_lines *N_PERIODS);
    for (int cell = 0; cell < problem->n_lines * N_PERIODS; cell++)
        worst[cell] = fabs(flow[cell]);
    for (int lost = 0; lost < problem->n_lines; lost++) {
        if (!problem->topologies[0].is_studied[lost])
            continue;
        const StkBranch *gone = &problem->lines[lost];
        g_autofree double *angles = stk_flow_sensitivity(model, lost, -1);
        double detour = 1 - (angles[gone->from] - angles[gone->to]);
        for (int i = 0; i < problem->n_lines; i++) {
            const StkBranch *line = &problem->lines[i];
            double share = (angles[line->from] - angles[line->to]) * gone->reactance /
                           (line->reactance * detour);
            for (int t = 0; t < N_PERIODS && i != lost; t++)
                worst[i * N_PERIODS + t] =
                    fmax(worst[i * N_PERIODS + t],
                         fabs(flow[i * N_PERIODS + t] + share * flow[lost * N_PERIODS + t]));
        }
    }
    return worst;
}

/* The solver's excess for each line and period. */
static double *screen(StkPowerGrid *grid, const StkProblem *problem, const StkSchedule *schedule)
{
    g_autofree double *injections = g_new0(double, (gsize)problem->n_buses *N_PERIODS);
    double *excess = g_new0(double, (gsize)problem->n_lines *N_PERIODS);
    for (int cell = 0; cell < problem->n_units * N_PERIODS; cell++)
        injections[problem->units[cell / N_PERIODS].bus * N_PERIODS + cell % N_PERIODS] +=
            schedule->power[cell];
    g_autoptr(GArray) found =
        stk_grid_screen(grid, injections, N_PERIODS, 0, N_PERIODS, &(StkRowSearch){0});
    for (guint k = 0; k < found->len; k++) {
        const StkBreach *breach = &g_array_index(found, StkBreach, k);
        excess[breach->key.item * N_PERIODS + breach->key.period] += breach->excess;
    }
    return excess;
}

static int count_pivots(const StkCircuit *circuit)
{
    int count = 0;
    for (int bus = 0; bus < circuit->n_buses; bus++)
        count += circuit->power_at[bus] != circuit->angle_at[bus];
    return count;
}

/* Returns the number of overloads. */
static int compare(StkPowerGrid *grid, const StkProblem *problem, const StkSchedule *schedule)
{
    g_autoptr(StkVerdict) verdict = stk_check(problem, schedule);
    g_autoptr(StkVerdict) offered = stk_check_offer(problem, schedule);
    g_autofree double *worst = try_every_loss(problem, verdict->flow);
    g_autofree double *excess = screen(grid, problem, schedule);
    int n_overloads = 0;
    for (int cell = 0; cell < problem->n_lines * N_PERIODS; cell++) {
        double overload = fmax(worst[cell] - problem->lines[cell / N_PERIODS].limit[0], 0);
        double rounding = 1e-6 * worst[cell];
        g_assert_cmpfloat_with_epsilon(fabs(verdict->worst_flow[cell]), worst[cell],
                                       rounding + 1e-6);
        g_assert_cmpfloat(offered->overload[cell], ==, verdict->overload[cell]);
        g_assert_cmpfloat_with_epsilon(excess[cell], overload, rounding + 1e-5);
        n_overloads += overload > 0;
    }
    return n_overloads;
}

/* The later schedules differ from the one that the usual flows were taken from. */
static void test_no_loss_is_overlooked(void)
{
    int n_overloads = 0;
    int n_pivots = 0;
    for (guint32 seed = 1; seed <= (g_test_thorough() ? 400 : 12); seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autoptr(StkCase) input = long_grid(random, g_rand_int_range(random, 12, 250));
        g_autoptr(StkProblem) problem = stk_test_problem(input);
        StkPowerGrid *grid = stk_grid_new(problem);
        for (int k = 0; k < 3; k++) {
            g_autoptr(StkSchedule) schedule = random_outputs(problem, random);
            n_overloads += compare(grid, problem, schedule);
        }
        n_pivots += count_pivots(stk_grid_circuit(grid, 0));
        stk_grid_free(grid);
    }
    g_assert_cmpint(n_overloads, >, 1000);
    g_assert_cmpint(n_pivots, >, 20);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/losses/none-is-overlooked", test_no_loss_is_overlooked);
    return g_test_run();
}
