/* Times the checker on a lattice under N-1 security: bench-grid BUSES [CASE-TO-SAVE]. */
#include "io/files.h"
#include "model/check/offer.h"
#include "model/lanes.h"
#include "support/builder.h"

#include <sys/resource.h>
#include <time.h>

#define N_PERIODS 36
#define BUSES_PER_UNIT 5
#define N_CHECKS 4 /* of which the last is in full */

static void join(StkCase *input, GRand *random, int from, int to)
{
    g_autofree char *name = g_strdup_printf("l%u", input->fleet->lines->len + 1);
    StkLine *line = stk_record_new(&stk_line_type);

    stk_set_text(&line->name, name);
    stk_set_text(&line->from, stk_record_name(input->fleet->buses->pdata[from]));
    stk_set_text(&line->to, stk_record_name(input->fleet->buses->pdata[to]));
    line->reactance = g_rand_int_range(random, 1, 100) / 1000.0;
    line->limit = 1000;
    g_ptr_array_add(input->fleet->lines, line);
}

/* Rows of buses, in which every other bus is also joined to the row above. */
static StkCase *lattice(int n_buses, GRand *random)
{
    StkCase *input = stk_case_new(N_PERIODS);
    int width = (int)sqrt(n_buses) | 1;

    stk_test_set(input, "security=n-1 overload_price=1000");
    for (int bus = 0; bus < n_buses; bus++) {
        g_autofree char *name = g_strdup_printf("b%d", bus + 1);
        g_autofree char *unit = g_strdup_printf("g%d", bus + 1);
        double *demand = stk_profile_add_named(input->profile, "demand", name)->values;
        stk_test_add_bus(input, name, 0);
        for (int t = 0; t < N_PERIODS; t++)
            demand[t] = g_rand_int_range(random, 10, 30);
        if (bus % width > 0 || bus == n_buses - 1)
            join(input, random, bus - 1, bus);
        if (bus >= width && bus % 2 == 0)
            join(input, random, bus - width, bus);
        if (bus % BUSES_PER_UNIT == 0)
            stk_set_text(&stk_test_add_unit(input, unit, "pmax=500 linear_cost=20")->bus, name);
    }
    return input;
}

static StkSchedule *random_schedule(const StkProblem *problem, GRand *random)
{
    StkSchedule *schedule = stk_schedule_for(problem);
    int cells = problem->n_units * N_PERIODS;

    for (int t = 0; t < N_PERIODS; t++) {
        double sum = 0;
        for (int cell = t; cell < cells; cell += N_PERIODS)
            sum += schedule->power[cell] = g_rand_double(random);
        for (int cell = t; cell < cells; cell += N_PERIODS) {
            schedule->power[cell] *= problem->demand[t] / sum;
            schedule->on[cell] = TRUE;
        }
    }
    return schedule;
}

static double seconds_since(clock_t start)
{
    return (double)(clock() - start) / CLOCKS_PER_SEC;
}

int main(int argc, char **argv)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    int n_buses = argc > 1 ? (int)g_ascii_strtoll(argv[1], NULL, 10) : 2000;
    g_autoptr(StkCase) input = lattice(MAX(n_buses, 10), random);
    clock_t start = clock();
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    struct rusage usage;

    g_print("%d buses, %d lines: resolved in %.2f s\n", problem->n_buses, problem->n_lines,
            seconds_since(start));
    for (int i = 0; i < N_CHECKS; i++) {
        g_autoptr(StkSchedule) schedule = random_schedule(problem, random);
        start = clock();
        g_autoptr(StkVerdict) verdict =
            (i + 1 < N_CHECKS ? stk_check_offer : stk_check)(problem, schedule);
        g_print("check %d: %.3f s, %.0f MWh of overloads, %u faults\n", i + 1, seconds_since(start),
                verdict->total.overload, verdict->faults->len);
    }
    getrusage(RUSAGE_SELF, &usage);
    g_print("%ld MB\n", usage.ru_maxrss / 1024);
    return argc > 2 && !stk_save_case(input, argv[2], NULL);
}
