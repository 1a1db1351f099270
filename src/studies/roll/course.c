#include "studies/roll/course.h"

#include "solver/unit-rules.h"

/* For how many periods what a unit does now can bear on what it may do. */
static int unit_memory(const StkProblem *problem, const StkGenerator *unit, int t)
{
    double ramping = fmin(unit->pmax[t] / fmin(unit->ramp_up, unit->ramp_down), problem->n_periods);

    return MAX(stk_min_up_periods(problem, unit), stk_min_down_periods(problem, unit)) +
           (int)ceil(ramping);
}

/* Whether period `t` asks something of the unit for which it has to get ready. */
static gboolean needs_notice(const StkGenerator *unit, int t)
{
    return (unit->forced[t] != STK_FORCED_FREE && unit->forced[t] != unit->forced[t - 1]) ||
           unit->pmax[t - 1] - unit->pmax[t] > unit->ramp_down ||
           unit->pmin[t] - unit->pmin[t - 1] > unit->ramp_up;
}

static int see_past_traps(const StkProblem *problem, int keep, int end)
{
    for (const StkGenerator *unit = problem->units; unit < problem->units + problem->n_units;
         unit++) {
        int reach = MIN(keep + unit_memory(problem, unit, keep - 1), problem->n_periods);
        for (int t = end; t < reach; t++)
            if (needs_notice(unit, t))
                end = t + 1;
    }
    return end;
}

/* A window sees its last water reach the river's mouth. Under the ramp rule it also sees whether a
 * unit stops next, since that lessens its reserve. */
static int least_look_ahead(const StkProblem *problem)
{
    int least = problem->ramp_limits_reserve ? 1 : 0;

    for (int i = 0; i < problem->n_stations; i++) {
        gint64 way = 0;
        for (int k = i; k >= 0; k = problem->stations[k].downstream)
            way += problem->stations[k].delay;
        least = MAX(least, (int)MIN(way, problem->n_periods));
    }
    return least;
}

static void lay_windows(StkCourse *course, int window, int look_ahead)
{
    const StkProblem *problem = course->problem;
    int n_periods = problem->n_periods;

    look_ahead = MAX(look_ahead, least_look_ahead(problem));
    course->windows = g_new(StkRollWindow, n_periods / window + 1);
    for (int first = 0; first < n_periods;) {
        int keep = MIN(first + window, n_periods);
        int end = see_past_traps(problem, keep, MIN(keep + look_ahead, n_periods));
        /* A window that sees the end has nothing to learn from another. */
        keep = end == n_periods ? end : keep;
        course->windows[course->n_windows++] = (StkRollWindow){first, keep, end};
        first = keep;
    }
}

static gpointer keep_copy(StkCourse *course, gconstpointer item, gsize size)
{
    g_ptr_array_add(course->memory, g_memdup2(item, size));
    return course->memory->pdata[course->memory->len - 1];
}

static void add_unit_allowance(StkCourse *course, StkAllowanceKind kind, int unit, double most)
{
    StkLimitWindow window = {0, course->problem->n_periods, -INFINITY, most};

    if (isinf(most))
        return;
    course->allowances[course->n_allowances++] = (StkAllowance){
        .kind = kind,
        .index = unit,
        .limit = {.name = course->problem->units[unit].name,
                  .quantity = kind == STK_ALLOWANCE_ENERGY ? STK_LIMIT_ENERGY : STK_LIMIT_STARTS,
                  .members = keep_copy(course, &unit, sizeof unit),
                  .n_members = 1,
                  .windows = keep_copy(course, &window, sizeof window),
                  .n_windows = 1,
                  .penalty = INFINITY},
    };
}

static gboolean can_take_power(const StkProblem *problem, const StkGroupLimit *limit)
{
    for (int m = 0; m < limit->n_members; m++) {
        StkAssetKind kind = problem->assets[limit->members[m]].kind;
        if (kind == STK_ASSET_STORE || kind == STK_ASSET_TRADE)
            return TRUE;
    }
    return FALSE;
}

static void list_allowances(StkCourse *course)
{
    const StkProblem *problem = course->problem;

    course->allowances = g_new(StkAllowance, problem->n_limits + 2 * problem->n_units + 1);
    for (int i = 0; i < problem->n_limits; i++)
        if (!stk_limit_is_momentary(problem->limits[i].quantity))
            course->allowances[course->n_allowances++] =
                (StkAllowance){STK_ALLOWANCE_LIMIT, i, problem->limits[i],
                               can_take_power(problem, &problem->limits[i])};
    for (int i = 0; i < problem->n_units; i++) {
        add_unit_allowance(course, STK_ALLOWANCE_ENERGY, i, problem->units[i].max_energy);
        add_unit_allowance(course, STK_ALLOWANCE_SWITCHES, i, problem->units[i].max_switches);
    }
}

int stk_course_count_stations_above(const StkCourse *course, int station)
{
    int count = 0;

    for (int k = 0; k < course->problem->n_stations; k++)
        count += course->problem->stations[k].downstream == station;
    return count;
}

/* A station without a reservoir can let go only what the one station above it has sent. */
static void find_least_outflows(StkCourse *course)
{
    const StkProblem *problem = course->problem;

    course->least_outflow = g_new(double *, problem->n_stations + 1);
    for (int k = problem->n_stations - 1; k >= 0; k--) {
        int i = problem->upstream_first[k], below = problem->stations[i].downstream;
        double *least = course->least_outflow[i] = keep_copy(
            course, problem->stations[i].min_outflow, sizeof(double) * problem->n_periods);
        if (below < 0 || stk_course_count_stations_above(course, below) > 1)
            continue;
        const StkStation *fed = &problem->stations[below];
        for (int t = 0, late = problem->stations[i].delay; late < problem->n_periods; t++, late++)
            if (late > 0 && fed->max_volume[late - 1] <= fed->min_volume[late])
                least[t] = fmax(least[t], course->least_outflow[below][late] - fed->inflow[late]);
    }
}

StkCourse *stk_course_new(const StkProblem *problem, int window, int look_ahead)
{
    StkCourse *course = g_new0(StkCourse, 1);

    course->problem = stk_problem_ref(problem);
    course->memory = g_ptr_array_new_with_free_func(g_free);
    course->n_levels = problem->n_stores + problem->n_stations;
    for (int i = 0; i < problem->n_stations; i++)
        course->longest_delay =
            MAX(course->longest_delay, MIN(problem->stations[i].delay, problem->n_periods));
    lay_windows(course, window, look_ahead);
    list_allowances(course);
    find_least_outflows(course);
    return course;
}

void stk_course_free(StkCourse *course)
{
    if (!course)
        return;
    stk_problem_unref(course->problem);
    g_ptr_array_unref(course->memory);
    g_free(course->windows);
    g_free(course->allowances);
    g_free(course->least_outflow);
    g_free(course);
}

const StkLimitWindow *stk_allowance_open_at(const StkAllowance *allowance, int t)
{
    const StkLimitWindow *windows = allowance->limit.windows;

    if (allowance->limit.n_windows == 0 || t <= windows[0].first)
        return NULL;

    /* All but the last are of one length. */
    int index = (t - windows[0].first) / (windows[0].end - windows[0].first);
    return index < allowance->limit.n_windows && windows[index].first < t && t < windows[index].end
               ? &windows[index]
               : NULL;
}

StkLevel stk_course_level(const StkCourse *course, int level)
{
    const StkProblem *problem = course->problem;

    if (level < problem->n_stores) {
        const StkStore *store = &problem->stores[level];
        return (StkLevel){store->min_level, store->capacity, store->initial_level,
                          store->final_level, store->cyclic ? 0 : store->end_value};
    }

    const StkStation *station = &problem->stations[level - problem->n_stores];
    return (StkLevel){station->min_volume, station->max_volume, station->initial_volume,
                      station->final_volume, station->water_value};
}
