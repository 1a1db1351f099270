#include "solver/methods/priority/sites.h"

#include "solver/methods/solution/commit.h"

#include <math.h>

/* Each hour has a coordinate for the unit that starts and one for the unit that stops. */
#define PER_HOUR 2
/* Longer runs are changed only at their ends and valleys, which keeps a site’s space small. */
#define MOST_HOURS 24
#define EDGE_HOURS 3
/* A day has up to two valleys, so one is sought in each half. */
#define VALLEY_HOURS 12
#define MOST_CHOICES 64
/* A coordinate has digits enough to choose this many units in one hour. */
#define MOST_STARTS_PER_HOUR 4
/* How far choices lean to the head of the list, where the cheap units are: from 0 to 1. */
#define MERIT_BIAS 0.7

/* Whether an earlier unit in the merit order has the same kind and row. */
static gboolean has_twin(const StkSolution *solution, int rank)
{
    const StkRules *rules = solution->rules;
    int unit = rules->merit[rank];
    while (--rank >= 0 && rules->units[rules->merit[rank]].kind == rules->units[unit].kind) {
        if (solution->units[rules->merit[rank]].hash == solution->units[unit].hash)
            return TRUE;
    }
    return FALSE;
}

static void add_site(GArray *sites, const StkSolution *solution, int unit, StkSpan span)
{
    StkSite site = {unit, span, !stk_solution_row(solution, unit)[span.from]};
    g_array_append_val(sites, site);
}

/* The period within the run that is least loaded if the unit is on, and most loaded if it is off.
 */
static int extreme_period(const StkSolution *solution, StkSpan run, guint8 is_on)
{
    const StkRules *rules = solution->rules;
    const double *load = rules->problem->must_serve ? rules->least : rules->problem->price;
    int extreme = run.from;
    for (int t = run.from; t < run.to; t++) {
        if (is_on ? load[t] < load[extreme] : load[t] > load[extreme])
            extreme = t;
    }
    return extreme;
}

/* The paper's sites are the valleys through which a unit stays on for its minimum down time. */
static void add_inner_sites(GArray *sites, const StkSolution *solution, StkWorkspace *work,
                            int unit, StkSpan run)
{
    const StkUnitRules *rules = &solution->rules->units[unit];
    guint8 is_on = stk_solution_row(solution, unit)[run.from];
    int length = is_on ? rules->min_down : rules->min_up;
    int stretch = VALLEY_HOURS * solution->rules->periods_per_hour;
    for (int from = run.from - stk_random_below(&work->random, stretch); from < run.to;
         from += stretch) {
        StkSpan part = {MAX(from, run.from), MIN(from + stretch, run.to)};
        int first = extreme_period(solution, part, is_on) - stk_random_below(&work->random, length);
        int extra = stk_workspace_chance(work, 0.5) ? 0 : stk_random_below(&work->random, stretch);
        if (first > run.from && first + length < run.to)
            add_site(sites, solution, unit,
                     (StkSpan){MAX(run.from, first - extra / 2),
                               MIN(run.to, first + length + (extra + 1) / 2)});
    }
}

static void add_sites_of_run(GArray *sites, const StkSolution *solution, StkWorkspace *work,
                             int unit, StkSpan run)
{
    int hour = solution->rules->periods_per_hour;
    if (run.to - run.from <= MOST_HOURS * hour)
        add_site(sites, solution, unit, run);
    for (int hours = 1; hours <= EDGE_HOURS; hours++) {
        int length = hours * hour - stk_random_below(&work->random, hour);
        if (length >= run.to - run.from)
            break;
        add_site(sites, solution, unit, (StkSpan){run.from, run.from + length});
        add_site(sites, solution, unit, (StkSpan){run.to - length, run.to});
    }
    add_inner_sites(sites, solution, work, unit, run);
}

GArray *stk_sites_list(const StkSolution *solution, StkWorkspace *work)
{
    const StkRules *rules = solution->rules;
    GArray *sites = g_array_new(FALSE, FALSE, sizeof(StkSite));
    for (int rank = 0; rank < rules->n_units; rank++) {
        int unit = rules->merit[rank];
        if (has_twin(solution, rank))
            continue;
        for (StkSpan run = {0, 0}; run.to < rules->n_periods;) {
            run = stk_row_run_at(stk_solution_row(solution, unit), rules->n_periods, run.to);
            add_sites_of_run(sites, solution, work, unit, run);
        }
    }
    for (int i = (int)sites->len - 1; i > 0; i--) {
        StkSite *other = &g_array_index(sites, StkSite, stk_random_below(&work->random, i + 1));
        StkSite site = *other;
        *other = g_array_index(sites, StkSite, i);
        g_array_index(sites, StkSite, i) = site;
    }
    return sites;
}

int stk_site_dimensions(const StkRules *rules, const StkSite *site)
{
    int hours = (site->span.to - site->span.from - 1) / rules->periods_per_hour + 1;
    return PER_HOUR * MIN(hours + 2, MOST_HOURS);
}

typedef struct {
    const StkSite *site;
    const double *position;
    StkSolution *solution;
    StkWorkspace *work;
    StkSpan changed;
} Rearrangement;

static double coordinate(const Rearrangement *change, int t, int which)
{
    const StkRules *rules = change->solution->rules;
    int hour = ABS(t - change->site->span.from) / rules->periods_per_hour;
    return change->position[(PER_HOUR * hour + which) % stk_site_dimensions(rules, change->site)];
}

/* Widens `changed` by the periods about `span` whose units differ from those last priced. */
static void note_change(Rearrangement *change, StkSpan span)
{
    const StkSolutionPeriod *periods = change->solution->periods;
    while (span.from > 0 && periods[span.from - 1].key != periods[span.from - 1].priced_key)
        span.from--;
    while (span.to < change->solution->rules->n_periods &&
           periods[span.to].key != periods[span.to].priced_key)
        span.to++;
    change->changed =
        (StkSpan){MIN(change->changed.from, span.from), MAX(change->changed.to, span.to)};
}

static gboolean is_at_edge(const StkSolution *solution, int unit, int t)
{
    const guint8 *row = stk_solution_row(solution, unit);
    int reach = solution->rules->periods_per_hour;
    return (t >= reach ? row[t - reach] : solution->rules->units[unit].begins_on) != row[t] ||
           (t + reach < solution->rules->n_periods ? row[t + reach] != row[t] : row[t]);
}

/* The units that could change state in period t: first those for which that only moves an edge of a
 * run, then the rest, each in merit order. */
static int list_choices(const Rearrangement *change, int t, guint8 state, gboolean edges_only,
                        int *choices)
{
    const StkSolution *solution = change->solution;
    const StkRules *rules = solution->rules;
    int count = 0;
    for (int edges = 1; edges >= edges_only; edges--) {
        for (int rank = 0; rank < rules->n_units && count < MOST_CHOICES; rank++) {
            int unit = rules->merit[rank];
            if (stk_solution_row(solution, unit)[t] != state && unit != change->site->unit &&
                is_at_edge(solution, unit, t) == edges && !has_twin(solution, rank))
                choices[count++] = unit;
        }
    }
    return count;
}

/* A coordinate has digits enough for several choices: each takes the leading one. Earlier choices
 * get the wider stretches. */
static int take_choice(double *digits, int count)
{
    double scaled = *digits * (1 - MERIT_BIAS + MERIT_BIAS * *digits) * count;
    int choice = MIN((int)scaled, count - 1);
    *digits = scaled - choice;
    return choice;
}

static void close_gap(Rearrangement *change, int t)
{
    double digits = coordinate(change, t, 0);
    int choices[MOST_CHOICES];
    for (int i = 0; i < MOST_STARTS_PER_HOUR && stk_solution_room_up(change->solution, change->work,
                                                                     t) < -STK_SOLUTION_TOLERANCE;
         i++) {
        int count = list_choices(change, t, 1, FALSE, choices);
        if (count == 0)
            return;
        if (stk_solution_switch(change->solution, change->work,
                                choices[take_choice(&digits, count)], (StkSpan){t, t + 1}, 1))
            note_change(change, (StkSpan){t, t + 1});
    }
}

static void stop_surplus(Rearrangement *change, int t)
{
    int choices[MOST_CHOICES];
    int count = list_choices(change, t, 0, TRUE, choices);
    int first = (int)(coordinate(change, t, 1) * count);
    for (int i = 0; i < count; i++)
        stk_try_shortening(change->solution, change->work, choices[(first + count - i) % count], t);
}

double stk_site_rearrange(const StkSite *site, const double *position, StkSolution *solution,
                          StkWorkspace *work)
{
    stk_solution_score(solution, work);
    double violation = solution->violation;
    if (!stk_solution_switch(solution, work, site->unit, site->span, site->state))
        return INFINITY;
    Rearrangement change = {site, position, solution, work, site->span};
    note_change(&change, site->span);
    for (int t = change.changed.from; t < change.changed.to; t++)
        close_gap(&change, t);
    stk_repair(solution, work, STK_GREED_STRICT, site->unit);
    note_change(&change, change.changed);
    stk_solution_score(solution, work);
    if (solution->violation > violation)
        return INFINITY;

    /* Forwards takes hours off the heads of runs, and backwards off their tails. */
    for (int t = change.changed.from; t < change.changed.to; t++)
        stop_surplus(&change, t);
    for (int t = change.changed.to - 2; t >= change.changed.from; t--)
        stop_surplus(&change, t);
    return solution->score;
}
