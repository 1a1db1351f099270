#include "solver/methods/lessons.h"

#include "solver/methods/loading.h"

#include <math.h>
#include <string.h>

/* A margin goes this far beyond the room of the draft that failed, as a share of its capacity. */
#define MARGIN_STEP 0.001
#define FURTHEST_CAUSE_HOURS 4
/* The weight of the latest dispatch in a surcharge. */
#define LEARNING_RATE 0.3

StkLessons *stk_lessons_new(const StkRules *rules)
{
    StkLessons *lessons = g_new0(StkLessons, 1);
    lessons->margins = g_new0(StkMargin, rules->n_periods);
    lessons->failures = g_new0(int, rules->n_periods);
    return lessons;
}

void stk_lessons_free(StkLessons *lessons)
{
    g_free(lessons->margins);
    g_free(lessons->failures);
    g_free(lessons->surcharges);
    g_free(lessons);
}

void stk_lessons_forget_margins(StkLessons *lessons, const StkRules *rules)
{
    memset(lessons->margins, 0, rules->n_periods * sizeof *lessons->margins);
}

static gboolean first_periods_dispatch(const StkWorkspace *work, const StkDraft *draft,
                                       int n_periods)
{
    StkProblem part = *draft->rules->problem;
    part.n_periods = n_periods;
    g_autoptr(StkSchedule) schedule = stk_schedule_new(part.n_units, part.n_renewables, n_periods);
    for (int u = 0; u < part.n_units; u++)
        memcpy(schedule->on + (gsize)u * n_periods, stk_draft_row(draft, u), n_periods);
    return stk_dispatch(&part, schedule, NULL, work->search);
}

static int first_failing_period(const StkWorkspace *work, const StkDraft *draft)
{
    int served = 0;
    int failing = draft->rules->n_periods;
    while (failing - served > 1 && !stk_workspace_interrupted(work)) {
        int middle = (served + failing) / 2;
        *(first_periods_dispatch(work, draft, middle) ? &served : &failing) = middle;
    }
    return failing - 1;
}

/* Blames the tightest limit where the dispatch fails, and looks further back each time that it
 * fails there again. */
void stk_lessons_learn_failure(StkLessons *lessons, const StkDraft *draft, const StkWorkspace *work)
{
    const StkRules *rules = draft->rules;
    int failing = first_failing_period(work, draft);
    int reach = MIN(lessons->failures[failing] / 2, FURTHEST_CAUSE_HOURS * rules->periods_per_hour);
    lessons->failures[failing]++;

    double least_room = INFINITY;
    double *margin = NULL;
    for (int t = MAX(0, failing - reach); t <= failing; t++) {
        double up = rules->problem->must_serve ? stk_draft_room_up(draft, work, t) : INFINITY;
        double down = stk_draft_room_down(draft, work, t);
        if (MIN(up, down) < least_room) {
            least_room = MIN(up, down);
            margin = up < down ? &lessons->margins[t].up : &lessons->margins[t].down;
        }
    }
    if (margin != NULL)
        *margin += least_room + MARGIN_STEP * MAX(1, draft->periods[failing].total.high);
}

/* How much more per hour the unit would gain at `price` if only its range held it back. */
static double regret(const StkGenerator *data, StkLimits range, double power, double price,
                     StkCostPiece *pieces)
{
    double best = range.low;
    int n_pieces = stk_cost_pieces(data, range.low, range.high, pieces);
    for (int i = 0; i < n_pieces; i++)
        best += stk_piece_share_at(&pieces[i], price);
    return fmax(0, stk_hourly_cost(data, power) - stk_hourly_cost(data, best) -
                       price * (power - best));
}

void stk_lessons_learn_cost(StkLessons *lessons, const StkDraft *draft, const StkSchedule *schedule,
                            const StkPrices *prices, double loss)
{
    const StkRules *rules = draft->rules;
    int n_cells = rules->n_units * rules->n_periods;
    g_autofree StkCostPiece *pieces = g_new(StkCostPiece, stk_most_cost_pieces(rules->problem));
    g_autofree double *regrets = g_new0(double, n_cells);
    double sum = 0;
    for (int cell = 0; cell < n_cells; cell++) {
        int u = cell / rules->n_periods;
        int t = cell % rules->n_periods;
        if (!draft->on[cell] || isnan(prices->energy[t]))
            continue;
        StkLimits range = draft->ranges != NULL ? draft->ranges[cell] : stk_full_range(rules, u, t);
        sum += regrets[cell] =
            regret(rules->units[u].data, range, schedule->power[cell], prices->energy[t], pieces);
    }

    if (lessons->surcharges == NULL)
        lessons->surcharges = g_new0(double, n_cells);
    double scale = sum > 0 ? CLAMP((loss - draft->loss) / sum, 0, rules->problem->step) : 0;
    for (int cell = 0; cell < n_cells; cell++) {
        if (draft->on[cell])
            lessons->surcharges[cell] +=
                LEARNING_RATE * (scale * regrets[cell] - lessons->surcharges[cell]);
    }
    lessons->edition++;
}
