#include "studies/roll/guide.h"

#include "solver/unit-rules.h"
#include "studies/roll/needs.h"
#include "studies/roll/sketch.h"

/* A store that is emptied within this long carries nothing from one window to another. */
#define SHORT_STORE_HOURS 24
/* What is left in a store is worth this share of a high price, so that it is not spilled idly. */
#define KEEPING_VALUE 1e-4

/* Rows have n_periods + 1 items, each for the moment before that period. */
struct StkGuide {
    const StkCourse *course;
    gsize row_length;
    double price;
    double *levels, *floors;               /* a row for each level */
    double *uses, *least_uses, *most_uses; /* running sums, a row for each allowance */
    int *last_full; /* per level: the last moment at which the sketch has it full */
    gboolean rations;
};

/* The dearest energy that the system can make or buy, or else sell. */
static double high_price(const StkProblem *problem)
{
    double price = 0;

    for (int i = 0; i < problem->n_units; i++) {
        const StkGenerator *unit = &problem->units[i];
        if (unit->pmax[0] > 0)
            price = fmax(price, stk_curve_cost(unit->cost[0], unit->pmax[0]) / unit->pmax[0]);
    }
    for (int t = 0; t < problem->n_periods; t++) {
        price = fmax(price, problem->for_profit ? fabs(problem->price[t]) : 0);
        for (int i = 0; i < problem->n_trades; i++)
            price = fmax(price, fabs(problem->trades[i].import_price[t]));
    }
    return price > 0 ? price : 1;
}

/* The MWh that one unit of a level gives. */
static double energy_of(const StkProblem *problem, int level)
{
    return level < problem->n_stores
               ? 1
               : problem->stations[level - problem->n_stores].mw_per_flow / STK_HM3_PER_FLOW_HOUR;
}

/* Whether it can be both emptied and filled within a day. */
static gboolean is_short(const StkCourse *course, int index)
{
    const StkProblem *problem = course->problem;
    StkLevel level = stk_course_level(course, index);
    double room = 0, out = 0, in = 0;

    for (int t = 0; t < problem->n_periods; t++) {
        room = fmax(room, level.most[t] - level.least[t]);
        if (index < problem->n_stores) {
            out += problem->stores[index].max_discharge[t];
            in += problem->stores[index].max_charge[t];
        }
    }
    return room <= SHORT_STORE_HOURS * fmin(out, in) / problem->n_periods;
}

/* A straight line from the initial level to the final one, within the bounds. */
static void draw_usual_level(const StkGuide *guide, int index)
{
    StkLevel level = stk_course_level(guide->course, index);
    int n_periods = guide->course->problem->n_periods;
    double *row = guide->levels + index * guide->row_length;
    double middle = (level.least[n_periods - 1] + level.most[n_periods - 1]) / 2;
    double from = isnan(level.initial) ? fmax(middle, level.final) : level.initial;
    double to = isnan(level.initial) || isinf(level.final) ? from : level.final;

    row[0] = from;
    for (int t = 0; t < n_periods; t++)
        row[t + 1] = CLAMP(from + (to - from) * (t + 1) / n_periods, level.least[t], level.most[t]);
}

static void follow_sketch(StkGuide *guide)
{
    const StkCourse *course = guide->course;

    guide->rations = course->n_allowances > 0;
    for (int i = 0; i < course->n_levels; i++) {
        draw_usual_level(guide, i);
        guide->rations |= !is_short(course, i);
    }
    if (!guide->rations || !stk_sketch_horizon(course, guide->price, guide->levels, guide->uses))
        return;
    /* The sketch has no order of hours, so it cannot tell where a battery should stand. */
    for (int i = 0; i < course->n_levels; i++)
        if (is_short(course, i))
            draw_usual_level(guide, i);
}

static void bound_level(StkGuide *guide, int index, const double *spare)
{
    StkLevel level = stk_course_level(guide->course, index);
    int n_periods = guide->course->problem->n_periods;
    double *row = guide->levels + index * guide->row_length;
    double *floors = guide->floors + index * guide->row_length;

    if (isnan(level.initial)) {
        stk_course_level_floors(guide->course, index, row[0], spare, floors);
        row[0] = row[n_periods] = CLAMP(fmax(fmax(row[0], floors[0]), level.final),
                                        level.least[n_periods - 1], level.most[n_periods - 1]);
    }
    stk_course_level_floors(guide->course, index, isnan(level.initial) ? row[0] : level.final,
                            spare, floors);
    for (int t = 1; t <= n_periods; t++) {
        row[t] = CLAMP(row[t], floors[t], level.most[t - 1]);
        if (row[t] >= level.most[t - 1] * (1 - 1e-9) && t < n_periods)
            guide->last_full[index] = t;
    }
}

StkGuide *stk_guide_new(const StkCourse *course)
{
    StkGuide *guide = g_new0(StkGuide, 1);
    gsize length = (gsize)course->problem->n_periods + 1;
    g_autofree double *spare = stk_course_spare_power(course);

    guide->course = course;
    guide->row_length = length;
    guide->price = high_price(course->problem);
    guide->levels = g_new0(double, length *(2 * course->n_levels + 3 * course->n_allowances) + 1);
    guide->floors = guide->levels + length * course->n_levels;
    guide->uses = guide->floors + length * course->n_levels;
    guide->least_uses = guide->uses + length * course->n_allowances;
    guide->most_uses = guide->least_uses + length * course->n_allowances;
    guide->last_full = g_new0(int, course->n_levels + 1);
    if (course->n_windows > 1)
        follow_sketch(guide);
    for (int i = 0; i < course->n_levels; i++)
        bound_level(guide, i, spare);
    for (int i = 0; i < course->n_allowances; i++) {
        stk_course_use_range(course, &course->allowances[i], spare, guide->least_uses + i * length,
                             guide->most_uses + i * length);
        /* The sketch has no starts, so it plans those that are forced. */
        for (gsize t = 0; t < length && course->allowances[i].limit.quantity == STK_LIMIT_STARTS;
             t++)
            guide->uses[i * length + t] = guide->least_uses[i * length + t];
    }
    return guide;
}

void stk_guide_free(StkGuide *guide)
{
    if (!guide)
        return;
    g_free(guide->levels);
    g_free(guide->last_full);
    g_free(guide);
}

gboolean stk_guide_rations(const StkGuide *guide)
{
    return guide->rations;
}

/* How much of a limit's window should be used before period `t` if all of it is to come to `total`:
 * what the sketch uses, and an even share of what it leaves. */
static double share_by(const StkGuide *guide, int allowance, const StkLimitWindow *window, int t,
                       double total)
{
    const double *uses = guide->uses + allowance * guide->row_length;
    double so_far = uses[t] - uses[window->first], all = uses[window->end] - uses[window->first];

    if (total < all && total >= 0)
        return so_far * total / all;
    return so_far + (total - all) * (t - window->first) / (window->end - window->first);
}

StkHandover *stk_guide_handover(const StkGuide *guide, int t)
{
    const StkCourse *course = guide->course;
    const StkProblem *problem = course->problem;
    StkHandover *handover = t == 0 ? stk_handover_initial(course) : stk_handover_unknown(course);

    for (int i = 0; i < course->n_levels; i++)
        if (isnan(handover->level[i]))
            handover->level[i] = guide->levels[i * guide->row_length + t];
    if (t == 0)
        return handover;
    for (double *flow = handover->arrivals; flow < handover->used; flow++)
        *flow = 0;
    for (const StkStation *above = problem->stations;
         above < problem->stations + problem->n_stations; above++)
        for (int k = 0; k < MIN(above->delay, course->longest_delay); k++)
            handover->arrivals[above->downstream * course->longest_delay + k] +=
                fmax(above->inflow[t], above->min_outflow[t]);
    *handover->grace = 0;
    for (int i = 0; i < course->n_allowances; i++) {
        const StkLimitWindow *open = stk_allowance_open_at(&course->allowances[i], t);
        const double *uses = guide->uses + i * guide->row_length;
        handover->used[i] = open ? fmin(uses[t] - uses[open->first], open->max) : 0;
    }
    return handover;
}

static void set_level_terms(const StkGuide *guide, const StkHandover *before, StkRollWindow window,
                            double ease, StkTerms *terms)
{
    const StkCourse *course = guide->course;

    for (int i = 0; i < course->n_levels; i++) {
        StkLevel level = stk_course_level(course, i);
        const double *row = guide->levels + i * guide->row_length;
        double least = guide->floors[i * guide->row_length + window.end];
        if (window.end == course->problem->n_periods) {
            if (isnan(level.initial))
                terms->least_level[i] = terms->most_level[i] = row[0];
            continue;
        }
        double behind = fmax(0, row[window.first] - before->level[i]);
        double aim = fmax(least, row[window.end] - *before->grace * behind);
        if (level.value != 0 && isinf(level.final) && is_short(course, i))
            aim = least;
        else if (level.value == 0 || guide->last_full[i] >= window.end)
            terms->value[i] = KEEPING_VALUE * guide->price * energy_of(course->problem, i);
        terms->least_level[i] = aim + ease * (least - aim);
    }
}

/* The switches that a unit may spend of those it has `left`. It keeps one to come back with: for a
 * period in which it must run, or else so as not to be left off for good. */
static double spare_switches(const StkGuide *guide, int allowance, const StkHandover *before,
                             int end, double left)
{
    int unit = guide->course->allowances[allowance].index;
    const StkProblem *problem = guide->course->problem;

    for (int t = end; t < problem->n_periods; t++)
        if (problem->units[unit].forced[t] != STK_FORCED_FREE)
            return left - 1;
    return (fmod(left, 2) != 0) == (before->hours[unit] > 0) ? left - 1 : left;
}

static void set_use_terms(const StkGuide *guide, int i, const StkHandover *before,
                          StkRollWindow window, double ease, StkTerms *terms)
{
    const StkAllowance *allowance = &guide->course->allowances[i];
    const StkLimitWindow *open = stk_allowance_open_at(allowance, window.end);
    const double *least = guide->least_uses + i * guide->row_length;
    const double *most = guide->most_uses + i * guide->row_length;
    gboolean counts = allowance->limit.quantity == STK_LIMIT_STARTS;
    gboolean is_hard = isinf(allowance->limit.penalty);

    if (!open)
        return;

    int first = MAX(open->first, window.first), end = window.end;
    double used = open->first < window.first ? before->used[i] : 0;
    double lowest = least[end] - least[first], highest = most[end] - most[first];
    if (isfinite(open->max)) {
        double ahead = fmax(0, used - share_by(guide, i, open, first, open->max));
        double aim = share_by(guide, i, open, end, open->max) - used;
        double left = open->max - used - (least[open->end] - least[end]), spare = left;
        if (allowance->kind == STK_ALLOWANCE_SWITCHES)
            spare = spare_switches(guide, i, before, end, left);
        if (is_hard) {
            aim = fmin(fmax(aim + *before->grace * ahead, lowest), spare);
            aim += ease * (left - aim);
        }
        aim = counts ? ceil(aim - 1e-9) : aim;
        terms->most_use[i] = allowance->can_fall ? aim : fmax(aim, 0);
    }
    if (isfinite(open->min)) {
        double aim = share_by(guide, i, open, end, open->min) - used;
        double needed = fmax(open->min - used - (most[open->end] - most[end]), counts ? 0 : lowest);
        if (is_hard) {
            aim = fmax(fmin(aim, highest), needed);
            aim += ease * (needed - aim);
        }
        terms->least_use[i] = counts ? floor(aim + 1e-9) : aim;
    }
}

StkTerms *stk_guide_terms(const StkGuide *guide, const StkHandover *before, StkRollWindow window,
                          double ease)
{
    StkTerms *terms = stk_terms_open(guide->course, before, window);

    set_level_terms(guide, before, window, ease, terms);
    for (int i = 0; i < guide->course->n_allowances; i++)
        set_use_terms(guide, i, before, window, ease, terms);
    return terms;
}
