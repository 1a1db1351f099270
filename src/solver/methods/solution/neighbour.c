#include "solver/methods/solution/neighbour.h"

#include <math.h>

/* After so many infeasible draws a solution counts as having no neighbour. */
#define MOST_DRAWS 100
/* Most moves shift an end of a run, since those are the likeliest to be feasible. */
#define WHOLE_RUN_CHANCE 0.15
#define INNER_CHANCE 0.15
/* A partner whose run ends at the span needs no new start, so others are mostly passed over. */
#define PARTNER_DRAWS 8
#define DISTANT_PARTNER_CHANCE 0.25

static int draw_unit(StkWorkspace *work, const StkNeighbourhood *neighbourhood)
{
    if (neighbourhood->units == NULL)
        return stk_random_below(&work->random, work->rules->n_units);
    return neighbourhood->units[stk_random_below(&work->random, neighbourhood->n_units)];
}

static StkMove draw_move(const StkSolution *solution, StkWorkspace *work,
                         const StkNeighbourhood *neighbourhood)
{
    int unit = draw_unit(work, neighbourhood);
    int t = stk_random_below(&work->random, solution->rules->n_periods);
    return (StkMove){unit, t, stk_solution_row(solution, unit)[t]};
}

/* From 1 to `most`, but no more than a day. Short lengths are likelier: near a good schedule
 * hardly any long change is feasible or accepted. */
static int draw_length(StkWorkspace *work, int most)
{
    double share = stk_random_unit(&work->random);
    return 1 + (int)(share * share * share * MIN(most, 24 * work->rules->periods_per_hour));
}

static StkSpan draw_span(const StkSolution *solution, StkWorkspace *work, StkMove move)
{
    const StkRules *rules = solution->rules;
    const StkUnitRules *unit = &rules->units[move.unit];
    StkSpan run = stk_row_run_at(stk_solution_row(solution, move.unit), rules->n_periods, move.t);
    int shortest = move.state ? unit->min_up : unit->min_down;
    if (run.to == rules->n_periods || (run.from == 0 && move.state == unit->begins_on))
        shortest = 1;
    int spare = run.to - run.from - shortest;

    double choice = stk_random_unit(&work->random);
    if (spare <= 0 || choice < WHOLE_RUN_CHANCE)
        return run;
    int length = draw_length(work, spare);
    if (choice < WHOLE_RUN_CHANCE + INNER_CHANCE) {
        length += (move.state ? unit->min_down : unit->min_up) - 1;
        return (StkSpan){move.t, MIN(run.to, move.t + length)};
    }
    return stk_workspace_chance(work, 0.5) ? (StkSpan){run.from, run.from + length}
                                           : (StkSpan){run.to - length, run.to};
}

/* A unit in the other state, where possible one whose run ends near the span. */
static int draw_partner(const StkSolution *solution, StkWorkspace *work, StkMove move, StkSpan span)
{
    int partner = -1;
    for (int draw = 0; draw < PARTNER_DRAWS; draw++) {
        int unit = stk_random_below(&work->random, solution->rules->n_units);
        const guint8 *row = stk_solution_row(solution, unit);
        if (row[span.from] == move.state && row[span.to - 1] == move.state)
            continue;
        partner = unit;
        if (row[MAX(span.from - 1, 0)] == move.state ||
            row[MIN(span.to, solution->rules->n_periods - 1)] == move.state ||
            stk_workspace_chance(work, DISTANT_PARTNER_CHANCE))
            break;
    }
    return partner;
}

/* An addition: a second unit makes the opposite change. */
static gboolean exchange_span(StkSolution *solution, StkWorkspace *work,
                              const StkNeighbourhood *neighbourhood, StkMove move, StkSpan span)
{
    int partner = draw_partner(solution, work, move, span);
    if (partner < 0)
        return FALSE;
    int starting = move.state ? partner : move.unit;
    int stopping = move.state ? move.unit : partner;
    return stk_solution_switch(solution, work, starting, span, 1) &&
           (neighbourhood->may_be_short ||
            stk_solution_can_spare(solution, work, stopping, span)) &&
           stk_solution_switch(solution, work, stopping, span, 0);
}

static gboolean keeps_reserve(const StkSolution *solution, const StkWorkspace *work,
                              const StkNeighbourhood *neighbourhood, StkMove move, StkSpan span)
{
    return !move.state || neighbourhood->may_be_short ||
           stk_solution_can_spare(solution, work, move.unit, span);
}

static gboolean reverse_span(StkSolution *solution, StkWorkspace *work,
                             const StkNeighbourhood *neighbourhood, StkMove move, StkSpan span)
{
    if (stk_workspace_chance(work, neighbourhood->exchange))
        return exchange_span(solution, work, neighbourhood, move, span);
    return keeps_reserve(solution, work, neighbourhood, move, span) &&
           stk_solution_switch(solution, work, move.unit, span, !move.state);
}

StkSpan stk_draw_head_of_run(StkWorkspace *work, StkSpan run, int shortest)
{
    int spare = run.to - run.from - shortest;
    if (spare > 0)
        run.to = run.from + 1 + stk_random_below(&work->random, spare);
    return run;
}

gboolean stk_propose_delay(StkSolution *solution, StkWorkspace *work,
                           const StkNeighbourhood *neighbourhood, StkMove *move)
{
    /* Steps 1 and 2: a random unit and hour. */
    *move = draw_move(solution, work, neighbourhood);
    /* Step 3 switches it off, and step 4 on. */
    const StkUnitRules *unit = &solution->rules->units[move->unit];
    StkSpan run =
        stk_row_run_at(stk_solution_row(solution, move->unit), solution->rules->n_periods, move->t);
    StkSpan span = stk_draw_head_of_run(work, run, move->state ? unit->min_up : unit->min_down);
    if (stk_workspace_chance(work, neighbourhood->exchange))
        return exchange_span(solution, work, neighbourhood, *move, span);
    /* Step 5. */
    return keeps_reserve(solution, work, neighbourhood, *move, span) &&
           stk_solution_switch_exactly(solution, work, move->unit, span, !move->state);
}

gboolean stk_propose_reversal(StkSolution *solution, StkWorkspace *work,
                              const StkNeighbourhood *neighbourhood, StkMove *move)
{
    *move = draw_move(solution, work, neighbourhood);
    return reverse_span(solution, work, neighbourhood, *move, draw_span(solution, work, *move));
}

gboolean stk_propose_boundary_shift(StkSolution *solution, StkWorkspace *work,
                                    const StkNeighbourhood *neighbourhood, StkMove *move)
{
    *move = draw_move(solution, work, neighbourhood);
    StkSpan run =
        stk_row_run_at(stk_solution_row(solution, move->unit), solution->rules->n_periods, move->t);
    int t = stk_workspace_chance(work, 0.5) ? run.from : run.to - 1;
    return reverse_span(solution, work, neighbourhood, *move, (StkSpan){t, t + 1});
}

gboolean stk_draw_neighbour(StkSolution *solution, StkWorkspace *work,
                            const StkNeighbourhood *neighbourhood, double allowed, StkMove *move)
{
    for (int draw = 0; draw < MOST_DRAWS; draw++) {
        gsize trial = stk_solution_begin(work);
        if (neighbourhood->propose(solution, work, neighbourhood, move) &&
            stk_solution_violation(solution, work) <= allowed) {
            stk_solution_keep(work);
            stk_solution_score(solution, work);
            return TRUE;
        }
        stk_solution_undo(solution, work, trial);
    }
    return FALSE;
}
