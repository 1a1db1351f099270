#include "solver/milp/dive.h"

#include <math.h>

#define WHOLE 1e-6
/* Each step rounds one in this many of the fractional columns. */
#define BATCH_DIVISOR 12
/* Each step taken back makes it this much readier to accept the next, so that it ends soon. */
#define IMPATIENCE 1.3

typedef struct {
    int column;
    double value, lower, upper;
} Candidate;

static gboolean is_fractional(double value)
{
    return fabs(value - round(value)) > WHOLE;
}

gboolean stk_solution_is_whole(const StkProgram *program, const double *solution)
{
    for (guint c = 0; c < program->columns->len; c++) {
        if (stk_program_column(program, (int)c)->kind != STK_COLUMN_REAL &&
            is_fractional(solution[c]))
            return FALSE;
    }
    return TRUE;
}

static int nearest_above_first(gconstpointer left, gconstpointer right)
{
    const Candidate *a = left;
    const Candidate *b = right;
    double difference = (ceil(a->value) - a->value) - (ceil(b->value) - b->value);
    return (difference > 0) - (difference < 0);
}

static void list_candidates(const StkEngine *engine, const StkProgram *program, StkColumnKind kind,
                            GArray *candidates)
{
    const double *solution = stk_engine_solution(engine);
    const double *lower = stk_engine_lower(engine);
    const double *upper = stk_engine_upper(engine);
    g_array_set_size(candidates, 0);
    for (int c = 0; c < (int)program->columns->len; c++) {
        Candidate candidate = {c, solution[c], lower[c], upper[c]};
        /* One that rounding error has put beyond a bound would be rounded for ever. */
        if (stk_program_column(program, c)->kind == kind && is_fractional(solution[c]) &&
            lower[c] < solution[c] && solution[c] < upper[c])
            g_array_append_val(candidates, candidate);
    }
    g_array_sort(candidates, nearest_above_first);
}

/* INFINITY if there is no solution, or no time to find it. */
static double solve_again(StkEngine *engine)
{
    return stk_engine_relax(engine) == STK_LP_OPTIMAL ? stk_engine_value(engine) : INFINITY;
}

static double try_rounding_up(StkEngine *engine, const Candidate *candidates, guint count)
{
    for (guint k = 0; k < count; k++)
        stk_engine_set_bounds(engine, candidates[k].column, ceil(candidates[k].value),
                              candidates[k].upper);
    return solve_again(engine);
}

/* Committing more seldom leaves a period short, so it rounds up where it can. */
static gboolean round_some(StkEngine *engine, const GArray *list, double *dear)
{
    const Candidate *candidates = (Candidate *)list->data;
    double before = stk_engine_value(engine);
    for (guint count = 1 + list->len / BATCH_DIVISOR; count > 1; count /= 4) {
        if (try_rounding_up(engine, candidates, count) - before < *dear)
            return TRUE;
        *dear *= IMPATIENCE;
        for (guint k = 0; k < count; k++)
            stk_engine_set_bounds(engine, candidates[k].column, candidates[k].lower,
                                  candidates[k].upper);
    }
    double up = try_rounding_up(engine, candidates, 1);
    if (up - before < *dear)
        return TRUE;
    *dear *= IMPATIENCE;
    stk_engine_set_bounds(engine, candidates->column, candidates->lower, floor(candidates->value));
    double down = solve_again(engine);
    return isfinite(up < down ? try_rounding_up(engine, candidates, 1) : down);
}

double *stk_dive(StkEngine *engine, const StkProgram *program, double cutoff, double dear)
{
    g_autoptr(GArray) candidates = g_array_new(FALSE, FALSE, sizeof(Candidate));
    double *solution = NULL;
    stk_engine_save(engine);
    while (stk_engine_value(engine) < cutoff) {
        list_candidates(engine, program, STK_COLUMN_DECISION, candidates);
        if (candidates->len == 0)
            list_candidates(engine, program, STK_COLUMN_WHOLE, candidates);
        if (candidates->len == 0) {
            solution =
                g_memdup2(stk_engine_solution(engine), sizeof(double) * program->columns->len);
            break;
        }
        if (!round_some(engine, candidates, &dear))
            break;
    }
    stk_engine_restore(engine);
    return solution;
}
