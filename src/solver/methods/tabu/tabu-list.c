#include "solver/methods/tabu/tabu-list.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* Reading the clock costs as much as a cheap neighbour. */
#define NEIGHBOURS_BETWEEN_CHECKS 32

struct StkTabuList {
    StkTabuKind kind;
    StkAspiration aspiration;
    int size;
    StkTabuEntry *entries; /* [unit * size + i], a ring for each unit */
    guint64 *n_recorded;   /* per unit */
    double best_score;
};

const StkChoice stk_tabu_kind_choices[] = {
    [STK_TABU_PERIOD] = {"period", N_("Period of the move")},
    [STK_TABU_PERIOD_AND_STATE] = {"period-state", N_("Period and state")},
    [STK_TABU_PERIODS_ON] = {"periods-on", N_("Number of periods on")},
    [STK_TABU_SWITCH_TIMES] = {"switch-times", N_("Times of starts and stops")},
    [STK_TABU_ROW] = {"schedule", N_("The unit’s whole schedule")},
    {NULL, NULL},
};

StkTabuList *stk_tabu_list_new(const StkRules *rules, StkTabuKind kind, int size,
                               StkAspiration aspiration)
{
    StkTabuList *list = g_new(StkTabuList, 1);
    *list = (StkTabuList){kind,
                          aspiration,
                          size,
                          g_new(StkTabuEntry, (gsize)size * rules->n_units),
                          g_new0(guint64, rules->n_units),
                          INFINITY};
    return list;
}

void stk_tabu_list_free(StkTabuList *list)
{
    g_free(list->entries);
    g_free(list->n_recorded);
    g_free(list);
}

guint64 stk_tabu_attribute(StkTabuKind kind, const StkSolution *solution, StkMove move)
{
    if (kind == STK_TABU_PERIOD)
        return move.t;
    if (kind == STK_TABU_PERIOD_AND_STATE)
        return 2 * move.t + move.state;
    if (kind == STK_TABU_SWITCH_TIMES)
        return solution->units[move.unit].hash;

    /* A row read as a binary number is exact up to 64 periods, and a hash beyond. */
    int n_periods = solution->rules->n_periods;
    guint64 base = kind == STK_TABU_PERIODS_ON ? 1 : n_periods <= 64 ? 2 : 0x9e3779b97f4a7c15U;
    const guint8 *row = stk_solution_row(solution, move.unit);
    guint64 number = 0;
    for (int t = 0; t < n_periods; t++)
        number = number * base + row[t];
    return number;
}

gboolean stk_tabu_list_admits(const StkTabuList *list, StkTabuEntry move)
{
    const StkTabuEntry *entries = list->entries + (gsize)move.unit * list->size;
    int n_entries = (int)MIN(list->n_recorded[move.unit], (guint64)list->size);
    for (int i = 0; i < n_entries; i++) {
        double level = list->aspiration == STK_ASPIRE_TO_BEST ? list->best_score : entries[i].score;
        if (entries[i].attribute == move.attribute &&
            (move.score >= level || stk_same_score(move.score, level)))
            return FALSE;
    }
    return TRUE;
}

void stk_tabu_list_record(StkTabuList *list, StkTabuEntry entry)
{
    if (entry.unit < 0)
        return;
    guint64 place = list->n_recorded[entry.unit]++ % list->size;
    list->entries[(gsize)entry.unit * list->size + place] = entry;
    list->best_score = MIN(list->best_score, entry.score);
}

StkTabuEntry stk_tabu_move(const StkTabuList *list, StkSolution *solution, StkWorkspace *work,
                           const StkTabuStep *step)
{
    gboolean may_be_short = step->neighbourhood.may_be_short;
    double allowed = may_be_short ? INFINITY : stk_solution_violation(solution, work);
    StkTabuEntry best = {-1, 0, INFINITY};
    /* A neighbour is kept as the random numbers that drew it, and drawn again if it is chosen. */
    StkRandom best_draw = work->random;
    StkMove move;
    for (int i = 1; i <= step->n_neighbours; i++) {
        StkRandom draw = work->random;
        gsize trial = stk_solution_begin(work);
        gboolean found = stk_draw_neighbour(solution, work, &step->neighbourhood, allowed, &move);
        double score = may_be_short ? solution->loss + step->shortage_price * solution->violation
                                    : solution->score;
        if (found && score < best.score) {
            StkTabuEntry entry = {move.unit, stk_tabu_attribute(list->kind, solution, move), score};
            if (stk_tabu_list_admits(list, entry)) {
                best = entry;
                best_draw = draw;
            }
        }
        stk_solution_undo(solution, work, trial);
        if (!found || (i % NEIGHBOURS_BETWEEN_CHECKS == 0 && stk_workspace_interrupted(work)))
            break;
    }

    if (best.unit >= 0) {
        StkRandom onwards = work->random;
        work->n_evaluations--; /* it has been counted once */
        work->random = best_draw;
        stk_draw_neighbour(solution, work, &step->neighbourhood, allowed, &move);
        work->random = onwards;
    }
    stk_solution_score(solution, work);
    return best;
}

void stk_tabu_iterate(StkTabuList *list, StkSolution *solution, StkWorkspace *work,
                      const StkTabuStep *step, gboolean as_published)
{
    StkTabuEntry entry = stk_tabu_move(list, solution, work, step);
    stk_tabu_list_record(list, entry);
    /* Every move aspires to an entry with an infinite score, so that forbids nothing. */
    for (int u = 0; as_published && entry.unit < 0 && u < solution->rules->n_units; u++)
        stk_tabu_list_record(list, (StkTabuEntry){.unit = u, .score = INFINITY});
}
