#include "solver/methods/shortlist.h"

#include <math.h>
#include <string.h>

#define LENGTH_IF_ESTIMATED 32
#define MOST_BYTES (64 << 20)

struct StkShortlist {
    StkSearch *search;
    StkWorkspace *work;
    StkLessons *lessons;
    StkDraft **drafts; /* by rising score; those beyond `length` are spare */
    int length, capacity;
    double best_loss;
    GHashTable *settled; /* the keys of the drafts that have been dispatched */
};

static gboolean estimate_is_exact(const StkRules *rules)
{
    for (int u = 0; u < rules->n_units; u++) {
        if (rules->units[u].data->n_zones > 0)
            return FALSE;
    }
    return !rules->ramps;
}

StkShortlist *stk_shortlist_new(StkSearch *search, StkWorkspace *work, StkLessons *lessons)
{
    const StkRules *rules = work->rules;
    int affordable = (int)CLAMP(MOST_BYTES / stk_draft_bytes(rules), 1, LENGTH_IF_ESTIMATED);
    int capacity = estimate_is_exact(rules) ? 1 : affordable;
    StkShortlist *shortlist = g_new(StkShortlist, 1);
    *shortlist = (StkShortlist){
        .search = search,
        .work = work,
        .lessons = lessons,
        .drafts = g_new0(StkDraft *, capacity),
        .capacity = capacity,
        .best_loss = INFINITY,
        .settled = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
    };
    return shortlist;
}

void stk_shortlist_free(StkShortlist *shortlist)
{
    for (int i = 0; i < shortlist->capacity; i++)
        stk_draft_free(shortlist->drafts[i]);
    g_hash_table_unref(shortlist->settled);
    g_free(shortlist->drafts);
    g_free(shortlist);
}

/* The same for drafts that differ only in which of two identical units runs. */
static guint64 draft_key(const StkDraft *draft)
{
    guint64 key = 0;
    for (int u = 0; u < draft->rules->n_units; u++)
        key += stk_hash_mix(draft->rules->units[u].key, draft->units[u].hash);
    return key;
}

void stk_shortlist_add(StkShortlist *shortlist, const StkDraft *draft)
{
    StkDraft **drafts = shortlist->drafts;
    if (draft->violation > 0 || draft->loss >= shortlist->best_loss ||
        stk_same_score(draft->loss, shortlist->best_loss))
        return;
    int place = shortlist->length;
    while (place > 0 && draft->score < drafts[place - 1]->score)
        place--;
    if (place == shortlist->capacity ||
        (place > 0 && stk_same_score(draft->score, drafts[place - 1]->score)) ||
        (place < shortlist->length && stk_same_score(draft->score, drafts[place]->score)))
        return;
    guint64 key = draft_key(draft);
    if (g_hash_table_contains(shortlist->settled, &key))
        return;

    shortlist->length = MIN(shortlist->length + 1, shortlist->capacity);
    StkDraft *copy = drafts[shortlist->length - 1];
    if (copy != NULL)
        stk_draft_assign(copy, draft);
    memmove(&drafts[place + 1], &drafts[place],
            (shortlist->length - 1 - place) * sizeof(StkDraft *));
    drafts[place] = copy != NULL ? copy : stk_draft_copy(draft);
}

static StkDraft *take_best(StkShortlist *shortlist)
{
    StkDraft **drafts = shortlist->drafts;
    StkDraft *best = drafts[0];
    shortlist->length--;
    memmove(&drafts[0], &drafts[1], shortlist->length * sizeof(StkDraft *));
    return drafts[shortlist->length] = best;
}

static void dispatch_and_learn(StkShortlist *shortlist, const StkDraft *draft)
{
    const StkProblem *problem = draft->rules->problem;
    g_autoptr(StkSchedule) schedule =
        stk_schedule_new(problem->n_units, problem->n_renewables, problem->n_periods);
    g_autoptr(StkPrices) prices = stk_prices_new(problem);
    memcpy(schedule->on, draft->on, (gsize)problem->n_units * problem->n_periods);
    double loss = INFINITY;
    if (stk_dispatch(problem, schedule, prices, shortlist->search))
        loss = stk_search_offer(shortlist->search, schedule);
    shortlist->best_loss = MIN(shortlist->best_loss, loss);

    if (stk_search_interrupted(shortlist->search))
        return;
    if (isinf(loss))
        stk_lessons_learn_failure(shortlist->lessons, draft, shortlist->work);
    else if (!estimate_is_exact(draft->rules))
        stk_lessons_learn_cost(shortlist->lessons, draft, schedule, prices, loss);
    for (int i = 0; i < shortlist->length; i++)
        stk_draft_score(shortlist->drafts[i], shortlist->work);
    stk_drafts_sort(shortlist->drafts, shortlist->length);
}

void stk_shortlist_settle(StkShortlist *shortlist, int most)
{
    while (most > 0 && shortlist->length > 0) {
        const StkDraft *draft = take_best(shortlist);
        if (draft->loss >= shortlist->best_loss || draft->violation > 0)
            continue;
        guint64 key = draft_key(draft);
        g_hash_table_add(shortlist->settled, g_memdup2(&key, sizeof key));
        dispatch_and_learn(shortlist, draft);
        most = stk_search_interrupted(shortlist->search) ? 0 : most - 1;
    }
}
