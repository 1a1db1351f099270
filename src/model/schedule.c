#include "model/schedule.h"

#include <string.h>

#define VALUES(schedule, decision) G_STRUCT_MEMBER(double *, schedule, stk_outputs[decision].offset)

/* One spare item keeps an empty array from being NULL, which memcpy() forbids. */
static gsize count_values(const StkSchedule *schedule, int decision)
{
    gboolean is_compact = decision == STK_OUTPUT_AWARD && schedule->award_place;

    return (gsize)(is_compact ? schedule->n_award_places : schedule->n_rows[decision]) *
               schedule->n_periods +
           1;
}

/* `shape` has the rows and the periods. */
static StkSchedule *schedule_with(StkSchedule shape)
{
    StkSchedule *schedule = g_memdup2(&shape, sizeof shape);

    schedule->n_units = shape.n_rows[STK_OUTPUT_POWER];
    schedule->n_renewables = shape.n_rows[STK_OUTPUT_RENEWABLE];
    schedule->on = g_new0(guint8, (gsize)schedule->n_units * shape.n_periods + 1);
    for (int d = 0; d < STK_N_DECISIONS; d++)
        VALUES(schedule, d) = g_new0(double, count_values(schedule, d));
    return schedule;
}

static StkSchedule shape_of(const StkProblem *problem)
{
    StkSchedule shape = {.n_periods = problem->n_periods};

    for (int d = 0; d < STK_N_DECISIONS; d++)
        shape.n_rows[d] = stk_problem_n_rows(problem, stk_outputs[d].rows);
    return shape;
}

StkSchedule *stk_schedule_for(const StkProblem *problem)
{
    return schedule_with(shape_of(problem));
}

StkSchedule *stk_schedule_compact_for(const StkProblem *problem)
{
    StkSchedule shape = shape_of(problem);

    shape.award_place = g_new(int, shape.n_rows[STK_OUTPUT_AWARD]);
    shape.n_award_places = 1;
    for (int p = 0, row = 0; p < problem->n_products; p++)
        for (int asset = 0; asset < problem->n_assets; asset++)
            shape.award_place[row++] =
                problem->products[p].may_hold[asset] ? shape.n_award_places++ : 0;
    return schedule_with(shape);
}

void stk_schedule_expand(StkSchedule *schedule)
{
    if (!schedule->award_place)
        return;

    g_autofree int *place = g_steal_pointer(&schedule->award_place);
    g_autofree double *compact = schedule->award;
    gsize n_periods = (gsize)schedule->n_periods;

    schedule->award = g_new0(double, count_values(schedule, STK_OUTPUT_AWARD));
    for (int row = 0; row < schedule->n_rows[STK_OUTPUT_AWARD]; row++)
        if (place[row] > 0)
            memcpy(schedule->award + row * n_periods, compact + place[row] * n_periods,
                   n_periods * sizeof(double));
}

StkSchedule *stk_schedule_new(int n_units, int n_renewables, int n_periods)
{
    return schedule_with((StkSchedule){.n_periods = n_periods,
                                       .n_rows = {[STK_OUTPUT_POWER] = n_units,
                                                  [STK_OUTPUT_RESERVE] = n_units,
                                                  [STK_OUTPUT_RENEWABLE] = n_renewables}});
}

StkSchedule *stk_schedule_copy(const StkSchedule *schedule)
{
    StkSchedule *copy = g_memdup2(schedule, sizeof *schedule);
    gsize n_periods = (gsize)schedule->n_periods;

    copy->on = g_memdup2(schedule->on, schedule->n_units * n_periods + 1);
    for (int d = 0; d < STK_N_DECISIONS; d++)
        VALUES(copy, d) =
            g_memdup2(VALUES(schedule, d), count_values(schedule, d) * sizeof(double));
    copy->award_place =
        g_memdup2(schedule->award_place, schedule->n_rows[STK_OUTPUT_AWARD] * sizeof(int));
    return copy;
}

void stk_schedule_free(StkSchedule *schedule)
{
    if (!schedule)
        return;
    g_free(schedule->on);
    for (int d = 0; d < STK_N_DECISIONS; d++)
        g_free(VALUES(schedule, d));
    g_free(schedule->award_place);
    g_free(schedule);
}

gboolean stk_schedule_fits(const StkSchedule *schedule, const StkProblem *problem)
{
    for (int d = 0; d < STK_N_DECISIONS; d++)
        if (schedule->n_rows[d] != stk_problem_n_rows(problem, stk_outputs[d].rows))
            return FALSE;
    return schedule->n_periods == problem->n_periods;
}

double *stk_schedule_row(const StkSchedule *schedule, StkOutput decision, int row)
{
    if (decision == STK_OUTPUT_AWARD && schedule->award_place)
        row = schedule->award_place[row];
    return VALUES(schedule, decision) + (gsize)row * schedule->n_periods;
}

gboolean stk_schedule_keeps_row(const StkSchedule *schedule, StkOutput decision, int row)
{
    return decision != STK_OUTPUT_AWARD || !schedule->award_place || schedule->award_place[row] > 0;
}

double *stk_schedule_power(const StkSchedule *schedule, const StkAsset *asset)
{
    static const StkOutput power_of[STK_N_ASSET_KINDS] = {STK_OUTPUT_POWER, STK_OUTPUT_RENEWABLE,
                                                          STK_OUTPUT_STORAGE_POWER,
                                                          STK_OUTPUT_HYDRO_POWER, STK_OUTPUT_TRADE};

    return stk_schedule_row(schedule, power_of[asset->kind], asset->index);
}

void stk_schedule_copy_periods(StkSchedule *to, int to_first, const StkSchedule *from,
                               int from_first, int count)
{
    for (gsize i = 0; i < (gsize)to->n_units; i++)
        memcpy(to->on + i * to->n_periods + to_first, from->on + i * from->n_periods + from_first,
               (gsize)count);
    for (int d = 0; d < STK_N_DECISIONS; d++)
        for (int row = 0; row < to->n_rows[d]; row++)
            if (stk_schedule_keeps_row(to, d, row))
                memcpy(stk_schedule_row(to, d, row) + to_first,
                       stk_schedule_row(from, d, row) + from_first, count * sizeof(double));
}
