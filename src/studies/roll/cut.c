#include "studies/roll/cut.h"

#include "model/lanes.h"
#include "model/sizes.h"
#include "model/tables.h"
#include "model/timeline.h"

#include <string.h>

/* What is left of a limit may be short by rounding of what the last window needs. */
#define ROUNDING 1e-6

typedef struct {
    const StkCourse *course;
    StkRollWindow window;
    const StkHandover *before;
    const StkTerms *terms;
    StkCutCase cut;
} Cutter;

/* The bound on the rest of a sum, of which `used` may be unknown. */
static double most_left(const StkAllowance *allowance, double most, double used)
{
    if (isnan(used))
        return allowance->can_fall ? INFINITY : most + (allowance->kind == STK_ALLOWANCE_SWITCHES);
    return allowance->can_fall ? most - used : fmax(0, most - used);
}

StkTerms *stk_terms_open(const StkCourse *course, const StkHandover *before, StkRollWindow window)
{
    StkTerms *terms = g_new(StkTerms, 1);
    gboolean is_last = window.end == course->problem->n_periods;

    terms->count = 3 * (gsize)course->n_levels + 2 * (gsize)course->n_allowances + 1;
    terms->least_level = g_new0(double, terms->count);
    terms->most_level = terms->least_level + course->n_levels;
    terms->value = terms->most_level + course->n_levels;
    terms->least_use = terms->value + course->n_levels;
    terms->most_use = terms->least_use + course->n_allowances;
    for (int i = 0; i < course->n_levels; i++) {
        StkLevel level = stk_course_level(course, i);
        terms->least_level[i] = is_last ? fmax(0, level.final) : 0;
        terms->most_level[i] = INFINITY;
        terms->value[i] = level.value;
    }
    for (int i = 0; i < course->n_allowances; i++) {
        const StkAllowance *allowance = &course->allowances[i];
        const StkLimitWindow *open = stk_allowance_open_at(allowance, window.end);
        terms->least_use[i] = -INFINITY;
        terms->most_use[i] =
            open && !allowance->can_fall
                ? most_left(allowance, open->max, open->first < window.first ? before->used[i] : 0)
                : INFINITY;
    }
    return terms;
}

void stk_terms_free(StkTerms *terms)
{
    if (terms)
        g_free(terms->least_level);
    g_free(terms);
}

static void cut_availability(StkProfile *part, const StkProfile *whole, StkRollWindow window)
{
    for (guint i = 0; i < whole->availability->len; i++) {
        const StkAvailability *row = whole->availability->pdata[i];
        if (row->to <= window.first || row->from > window.end)
            continue;
        StkAvailability *copy = stk_record_copy(row);
        copy->from = fmax(1, row->from - window.first);
        copy->to = row->to - window.first;
        g_ptr_array_add(part->availability, copy);
    }
}

static StkProfile *cut_profile(const StkProblem *problem, StkRollWindow window)
{
    const StkProfile *whole = problem->input->profile;
    StkTimeline timeline = stk_profile_timeline(whole);
    StkProfile *part = stk_profile_new(NULL, window.end - window.first);

    stk_record_free(part->settings);
    part->settings = stk_record_copy(whole->settings);
    part->settings->look_ahead_hours = 0;
    part->periods_before = window.first;
    if (timeline.dated && window.first > 0) {
        g_free(part->settings->start);
        part->settings->start =
            stk_profile_instant_text(whole, stk_timeline_instant(timeline, window.first));
    }
    for (int lane = 0; lane < stk_profile_n_lanes(whole); lane++)
        memcpy(stk_profile_lane(part, stk_profile_ensure_lane_like(part, whole, lane)),
               stk_profile_lane(whole, lane) + window.first, sizeof(double) * part->n_periods);
    /* Prices that are missing are zero, also where that is all of a window's. */
    if (problem->has_prices)
        memcpy(part->series[STK_SERIES_PRICE], problem->price + window.first,
               sizeof(double) * part->n_periods);
    cut_availability(part, whole, window);
    return part;
}

static void begin_units(const Cutter *cutter)
{
    StkCase *input = cutter->cut.input;
    gboolean is_unknown = isnan(*cutter->before->grace);

    for (guint i = 0; i < input->fleet->units->len; i++) {
        StkUnit *unit = input->fleet->units->pdata[i];
        StkInitialState *state = stk_record_new(&stk_initial_state_type);
        stk_record_set_name(state, unit->name);
        state->initial_hours = cutter->before->hours[i];
        state->initial_power = cutter->before->power[i];
        g_ptr_array_add(input->profile->initial_states, state);
        if (cutter->before->stays_on[i] != 0)
            stk_profile_add_availability(input->profile, unit->name, 1, 1, STK_STATUS_MUST_RUN);
        /* It stops in the first period in place of having been off, perhaps for long. */
        if (is_unknown)
            unit->min_down = 0;
    }
}

/* Returns the level with which the window begins, and gives it its greatest levels by period. */
static double bound_level(const Cutter *cutter, int index, const char *key, const char *name)
{
    StkLevel level = stk_course_level(cutter->course, index);
    StkProfile *profile = cutter->cut.input->profile;
    int first = cutter->window.first, last = profile->n_periods - 1;
    int before = (first > 0 ? first : cutter->course->problem->n_periods) - 1;
    double *most = stk_profile_ensure_named(profile, key, name)->values;
    double initial = cutter->before->level[index];

    /* A level that is not known is the greatest, in a store that has as much room again. */
    for (int t = 0; t <= last; t++)
        most[t] = level.most[first + t] + (isnan(initial) ? level.most[before] : 0);
    most[last] = fmin(most[last], cutter->terms->most_level[index]);
    if (isnan(initial))
        return level.most[before];
    return first > 0 ? CLAMP(initial, level.least[before], level.most[before]) : initial;
}

static void begin_stores(const Cutter *cutter)
{
    StkCase *input = cutter->cut.input;

    for (int i = 0; i < (int)input->fleet->storage->len; i++) {
        StkStorage *store = input->fleet->storage->pdata[i];
        StkStorageState *state =
            stk_profile_ensure_state(input->profile, &stk_tables[STK_TABLE_STORAGE], store->name);
        state->initial_level = bound_level(cutter, i, "capacity", store->name);
        state->final_level = cutter->terms->least_level[i];
        store->capacity = fmax(store->capacity, state->initial_level);
        store->end_value = cutter->terms->value[i];
    }
}

/* Water on its way becomes inflow of the station that it is to reach. */
static void begin_stations(const Cutter *cutter)
{
    const StkCourse *course = cutter->course;
    StkCase *input = cutter->cut.input;

    for (int i = 0; i < (int)input->fleet->hydro->len; i++) {
        StkHydro *station = input->fleet->hydro->pdata[i];
        int index = course->problem->n_stores + i;
        StkHydroState *state =
            stk_profile_ensure_state(input->profile, &stk_tables[STK_TABLE_HYDRO], station->name);
        double *inflow = stk_profile_ensure_named(input->profile, "inflow", station->name)->values;
        state->initial_volume = bound_level(cutter, index, "max_volume", station->name);
        state->final_volume = cutter->terms->least_level[index];
        station->max_volume = fmax(station->max_volume, state->initial_volume);
        station->water_value = cutter->terms->value[index];
        /* The window does not see its last water arrive, and so must be told to send it. */
        double *least =
            stk_profile_ensure_named(input->profile, "min_outflow", station->name)->values;
        for (int t = MAX(0, input->profile->n_periods - course->longest_delay);
             t < input->profile->n_periods; t++)
            least[t] = course->least_outflow[i][cutter->window.first + t];
        for (int t = 0; t < MIN(course->longest_delay, input->profile->n_periods); t++)
            inflow[t] = course->problem->stations[i].inflow[cutter->window.first + t] +
                        fmax(0, cutter->before->arrivals[i * course->longest_delay + t]);
    }
}

/* Adds the periods of `span` of the whole's limit `index`, under a name of their own. */
static StkLimit *add_part(const Cutter *cutter, int index, StkLimitWindow span)
{
    const GPtrArray *given = cutter->course->problem->input->fleet->limits;
    GPtrArray *limits = cutter->cut.input->fleet->limits;
    const GArray *limit_of = cutter->cut.limit_of;
    StkLimit *part = stk_record_copy(given->pdata[index]);

    if (limit_of->len > 0 && g_array_index(limit_of, int, limit_of->len - 1) == index)
        for (int n = 2;
             stk_records_find(given, part->name) >= 0 || stk_records_find(limits, part->name) >= 0;
             n++) {
            g_free(part->name);
            part->name = g_strdup_printf("%s (%d)", stk_record_name(given->pdata[index]), n);
        }
    part->from = MAX(span.first, cutter->window.first) - cutter->window.first + 1;
    part->to = MIN(span.end, cutter->window.end) - cutter->window.first;
    g_ptr_array_add(limits, part);
    g_array_append_val(cutter->cut.limit_of, index);
    return part;
}

/* A limit without bounds is not valid, but its use must still be counted. */
static void add_single_window(const Cutter *cutter, int index, StkLimitWindow span)
{
    StkLimit *part = add_part(cutter, index, span);

    part->every = 0;
    part->max = span.max;
    part->min = fmin(span.min, span.max);
    if (isinf(part->min) && isinf(part->max))
        part->max = STK_MAX_AMOUNT;
}

/* The bounds of the part of one of an allowance's windows that lies in the roll's window. */
static StkLimitWindow bound_part(const Cutter *cutter, int index, StkLimitWindow span)
{
    const StkAllowance *allowance = &cutter->course->allowances[index];
    double used = cutter->before->used[index];
    double rounding = allowance->limit.quantity == STK_LIMIT_STARTS ? 0 : ROUNDING;

    if (span.end > cutter->window.end) {
        span.min = cutter->terms->least_use[index];
        span.max = cutter->terms->most_use[index];
    } else if (span.first < cutter->window.first) {
        span.min = isnan(used) ? -INFINITY : span.min - used - rounding;
        span.max = most_left(allowance, span.max, used) + rounding;
    }
    return span;
}

/* Its windows within the roll's stay one limit, and each that reaches outside becomes another. */
static void cut_summed_limit(const Cutter *cutter, int index)
{
    const StkAllowance *allowance = &cutter->course->allowances[index];
    const StkLimitWindow *head = stk_allowance_open_at(allowance, cutter->window.first);
    const StkLimitWindow *tail = stk_allowance_open_at(allowance, cutter->window.end);
    const StkGroupLimit *limit = &allowance->limit;

    if (limit->n_windows == 0)
        return;

    StkLimitWindow within = limit->windows[0];
    within.first = head ? head->end : MAX(within.first, cutter->window.first);
    within.end =
        tail ? tail->first : MIN(limit->windows[limit->n_windows - 1].end, cutter->window.end);
    if (within.first < within.end && limit->n_windows == 1)
        add_single_window(cutter, allowance->index, within);
    else if (within.first < within.end)
        add_part(cutter, allowance->index, within);
    if (head)
        add_single_window(cutter, allowance->index, bound_part(cutter, index, *head));
    if (tail && tail != head)
        add_single_window(cutter, allowance->index, bound_part(cutter, index, *tail));
}

static void cut_limits(const Cutter *cutter)
{
    const StkCourse *course = cutter->course;
    StkFleet *fleet = cutter->cut.input->fleet;

    g_ptr_array_set_size(fleet->limits, 0);
    for (int i = 0; i < course->problem->n_limits; i++) {
        const StkGroupLimit *limit = &course->problem->limits[i];
        if (!stk_limit_is_momentary(limit->quantity) || limit->n_windows == 0)
            continue;
        StkLimitWindow span = {limit->windows[0].first, limit->windows[limit->n_windows - 1].end};
        if (span.first < cutter->window.end && span.end > cutter->window.first)
            add_part(cutter, i, span);
    }
    for (int i = 0; i < course->n_allowances; i++) {
        const StkAllowance *allowance = &course->allowances[i];
        if (allowance->kind == STK_ALLOWANCE_LIMIT) {
            cut_summed_limit(cutter, i);
            continue;
        }
        StkUnit *unit = fleet->units->pdata[allowance->index];
        *(allowance->kind == STK_ALLOWANCE_ENERGY ? &unit->max_energy : &unit->max_switches) =
            bound_part(cutter, i, allowance->limit.windows[0]).max;
    }
    /* Units that are only taken to be on cannot make the starts that a minimum asks for. */
    for (guint i = 0; i < fleet->limits->len && isnan(*cutter->before->grace); i++) {
        StkLimit *limit = fleet->limits->pdata[i];
        if (limit->quantity == STK_LIMIT_STARTS)
            limit->min = fmin(limit->min, 0);
    }
}

StkCutCase stk_course_cut(const StkCourse *course, StkRollWindow window, const StkHandover *before,
                          const StkTerms *terms)
{
    const StkProblem *problem = course->problem;
    Cutter cutter = {course, window, before, terms, {NULL, g_array_new(FALSE, FALSE, sizeof(int))}};

    if (window.first == 0 && window.end == problem->n_periods) {
        cutter.cut.input = stk_case_copy(problem->input);
        for (int i = 0; i < problem->n_limits; i++)
            g_array_append_val(cutter.cut.limit_of, i);
        return cutter.cut;
    }
    cutter.cut.input = g_new(StkCase, 1);
    *cutter.cut.input = (StkCase){.settings = stk_record_copy(problem->input->settings),
                                  .fleet = stk_fleet_copy(problem->input->fleet),
                                  .profile = cut_profile(problem, window)};
    begin_units(&cutter);
    begin_stores(&cutter);
    begin_stations(&cutter);
    cut_limits(&cutter);
    return cutter.cut;
}

void stk_cut_case_clear(StkCutCase *cut)
{
    g_clear_pointer(&cut->input, stk_case_free);
    g_clear_pointer(&cut->limit_of, g_array_unref);
}
