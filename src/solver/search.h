/* What a method sees of a solve: the problem, the clock, the best schedule and the bound. Every
 * function may be called from any thread.
 *
 * Methods always minimise the loss: the cost, less the income in a profit run. */
#pragma once

#include "solver/solve.h"
#include "solver/system/system.h"

typedef struct StkPrices StkPrices;

static inline double stk_verdict_loss(const StkProblem *problem, const StkVerdict *verdict)
{
    return problem->for_profit ? -verdict->value : verdict->value;
}

/* Borrows its arguments. `parameters` and `hooks` may be NULL. */
StkSearch *stk_search_new(const StkProblem *problem, const StkOptions *options,
                          gconstpointer parameters, const StkSolveHooks *hooks);
/* The same on a system that is at hand, unless that is NULL. */
StkSearch *stk_search_new_on(const StkProblem *problem, const StkSystem *system,
                             const StkOptions *options, gconstpointer parameters,
                             const StkSolveHooks *hooks);
/* A search of `problem`, which may differ from the parent's, that is interrupted with the parent
 * but keeps its own schedule and bound. Tasks that run side by side each take one, so that the
 * outcome does not depend on which is quicker. */
StkSearch *stk_search_new_branch(StkSearch *parent, const StkProblem *problem, double gap);
/* The loss of a schedule, or INFINITY if it breaks a rule. It may be called from any thread. */
typedef double (*StkJudge)(const StkSchedule *schedule, gconstpointer data);
/* A branch on a part of the parent's system, whose schedules go to `judge` and not to the checker.
 * Borrows its arguments. */
StkSearch *stk_search_new_part(StkSearch *parent, const StkSystem *system, StkJudge judge,
                               gconstpointer data, double gap);
/* Gives a branch at most `seconds` from now. */
void stk_search_limit_time(StkSearch *branch, double seconds);
/* For a part that has no schedules: no bound above `loss` is of use. It counts as the best loss. */
void stk_search_set_ceiling(StkSearch *part, double loss);
/* From now on it keeps a schedule only with the check that a run needs, and its result has that
 * check. So Stop need not wait for one, but drops a schedule that is being checked. */
void stk_search_check_in_full(StkSearch *search);
void stk_search_free(StkSearch *search);

const StkProblem *stk_search_problem(const StkSearch *search);
const StkSystem *stk_search_system(const StkSearch *search);
gboolean stk_search_is_part(const StkSearch *search);
const StkOptions *stk_search_options(const StkSearch *search);
gconstpointer stk_search_parameters(const StkSearch *search); /* the method's record */
/* A schedule to begin from, in this problem's dimensions. It may break rules. May be NULL. */
const StkSchedule *stk_search_start(const StkSearch *search);
const StkRun *stk_search_start_run(const StkSearch *search); /* the one that it comes from */

/* Whether the solve is cancelled, out of time, or within its gap. Also reports progress, so ask at
 * least every 0.1 s; it costs about as much as reading the clock. */
gboolean stk_search_should_stop(StkSearch *search);
/* Cancelled or out of time, whatever the gap. */
gboolean stk_search_interrupted(StkSearch *search);
/* The same, for a callback whose data is the search. */
gboolean stk_search_poll_interrupted(gpointer search);
double stk_search_seconds_left(const StkSearch *search); /* may be INFINITY */

/* The checker's verdict. An interruption may cut a long check short, which is a fault. */
StkVerdict *stk_search_check(StkSearch *search, const StkSchedule *schedule);
/* Has the checker price a dispatched schedule, and keeps a copy if it is the best so far. Returns
 * its loss, or INFINITY if it breaks a rule. */
double stk_search_offer(StkSearch *search, const StkSchedule *schedule);
/* Dispatches a commitment, [unit * n_periods + t], exactly and offers the result. */
double stk_search_offer_commitment(StkSearch *search, const guint8 *on);
/* The same in place, with `schedule->power` as the hint that stk_dispatch() takes. */
double stk_search_dispatch_and_offer(StkSearch *search, StkSchedule *schedule);
/* The same with stk_dispatch_near(). */
double stk_search_dispatch_near_and_offer(StkSearch *search, StkSchedule *schedule);
/* Takes over the best schedule of a branch on the same problem, if it is better. */
void stk_search_adopt(StkSearch *search, StkSearch *branch);
double stk_search_best_loss(StkSearch *search); /* INFINITY if there is no schedule */
gboolean stk_search_has_schedule(StkSearch *search);
/* Those of the best schedule's dispatch; NULL if it came without any. */
StkPrices *stk_search_copy_prices(StkSearch *search);
StkSchedule *stk_search_copy_best(StkSearch *search); /* NULL if there is no schedule */

/* An amount of money too small to matter in this problem, whatever its currency. */
double stk_search_resolution(const StkSearch *search);
/* By how much a bound may lie below `loss` and prove the relative `gap`. */
double stk_search_allowed_gap(const StkSearch *search, double gap, double loss);
/* The bound that would prove the gap for the best schedule; INFINITY if there is none. */
double stk_search_enough(StkSearch *search);
/* By how much the search's own bound is short of that. */
double stk_search_left_to_prove(StkSearch *search);
/* And of the best loss. */
double stk_search_absolute_gap(StkSearch *search);
/* States that no valid schedule has a smaller loss. INFINITY proves that none exists. A bound
 * that a checked schedule contradicts is a defect: it is logged as critical, and never reported. */
void stk_search_prove_bound(StkSearch *search, double loss);
double stk_search_bound(StkSearch *search); /* -INFINITY if there is none */
/* States the same on the strength of an earlier solve. That bound counts for the gap and the
 * result, but not in stk_search_bound(), by which a method sees how it is getting on. */
void stk_search_inherit_bound(StkSearch *search, double loss);
double stk_search_best_bound(StkSearch *search); /* the better of the two */
/* Counts one round of a method's main loop, and adds it to the history. `current` is the loss at
 * which the search stands, and `best` the least that it has seen; either may be INFINITY. */
void stk_search_count_iteration(StkSearch *search, double current, double best);
/* Ends the count, with the number of schedules that the method priced in all. */
void stk_search_count_evaluations(StkSearch *search, gint64 count);
/* Records that the method gave up on the gap of its own accord. */
void stk_search_note_stall(StkSearch *search);

/* Doubles that one run of `auto` leaves for the next. */
void stk_search_set_restart(StkSearch *search, GArray *restart); /* takes it */

/* The outcome so far, with the prices of its dispatch. */
StkResult *stk_search_make_result(StkSearch *search);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkSearch, stk_search_free)
