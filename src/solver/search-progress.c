/* What a search tells of itself while it runs, and the history that it keeps of that. */
#include "solver/search-private.h"

#include <math.h>

#define HISTORY_LIMIT 1000

double stk_search_value_of(const StkSearch *search, double loss)
{
    if (!isfinite(loss))
        return NAN;
    return search->problem->for_profit ? 0 - loss : loss;
}

static StkProgress progress_at(const StkSearch *search, double loss)
{
    return (StkProgress){
        .seconds = stk_search_elapsed(search),
        .value = stk_search_value_of(search, loss),
        .bound = stk_search_value_of(search, stk_search_trusted_bound(search)),
        .iteration = (double)search->iteration,
        .current = search->iteration > 0 ? stk_search_value_of(search, search->current) : NAN,
    };
}

static void add_to_history(StkSearch *search, StkProgress now)
{
    GArray *history = search->history;
    if (history->len >= HISTORY_LIMIT) {
        search->stride *= 2;
        for (guint k = 0; k < HISTORY_LIMIT / 2; k++)
            g_array_index(history, StkProgress, k) =
                g_array_index(history, StkProgress, (gsize)2 * k);
        g_array_set_size(history, HISTORY_LIMIT / 2);
    }
    g_array_append_val(history, now);
}

void stk_search_report(StkSearch *search, gboolean changed)
{
    StkProgress now =
        progress_at(search, search->priced.schedule ? search->priced.loss : search->loss);
    if (changed)
        add_to_history(search, now);
    search->reported_at = now.seconds;
    if (search->hooks.progress)
        search->hooks.progress(&now, search->hooks.user_data);
}

/* Called with the lock held. Returns whether `loss` is a gain. */
static gboolean credit_iteration(StkSearch *search, double loss)
{
    if (!(loss + stk_search_allowed_gap(search, 0, loss) < search->least_seen))
        return FALSE;
    search->least_seen = loss;
    search->work.best_iteration = (double)search->iteration;
    return TRUE;
}

void stk_search_count_iteration(StkSearch *search, double current, double best)
{
    g_mutex_lock(&search->lock);
    search->work.iterations = (double)++search->iteration;
    search->current = current;
    best = MIN(best, search->loss);
    if (credit_iteration(search, best) || search->iteration % search->stride == 0)
        add_to_history(search, progress_at(search, best));
    g_mutex_unlock(&search->lock);
}

void stk_search_count_evaluations(StkSearch *search, gint64 count)
{
    g_mutex_lock(&search->lock);
    search->work.iterations = (double)search->iteration;
    search->work.evaluations = (double)count;
    credit_iteration(search, search->loss);
    g_mutex_unlock(&search->lock);
}
