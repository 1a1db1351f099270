#include "solver/methods/shortlist.h"

#include "solver/dispatch.h"

#include <math.h>
#include <string.h>

#define LENGTH_IF_ESTIMATED 32
#define MOST_BYTES (64 << 20)
#define SAME_LOSS 1e-11
/* A margin goes this far beyond the room of the draft that failed, as a share of the demand. */
#define MARGIN_STEP 0.001
#define FURTHEST_CAUSE_HOURS 4

typedef struct {
    double estimate;
    StkDraft *draft;
} Entry;

struct StkShortlist {
    StkSearch *search;
    StkWorkspace *work;
    StkMargin *margins;
    int *failures;  /* per period */
    Entry *entries; /* by rising estimate; those beyond `length` only keep their draft's memory */
    int length, capacity;
    double best_loss;
    GHashTable *settled; /* the estimates of drafts that have been dispatched, as keys */
};

static gboolean estimate_is_exact(const StkRules *rules)
{
    for (int u = 0; u < rules->n_units; u++) {
        if (rules->units[u].data->n_zones > 0)
            return FALSE;
    }
    return !rules->ramps;
}

StkShortlist *stk_shortlist_new(StkSearch *search, StkWorkspace *work, StkMargin *margins)
{
    const StkRules *rules = work->rules;
    int affordable = (int)CLAMP(MOST_BYTES / stk_draft_bytes(rules), 1, LENGTH_IF_ESTIMATED);
    int capacity = estimate_is_exact(rules) ? 1 : affordable;
    StkShortlist *shortlist = g_new(StkShortlist, 1);
    *shortlist = (StkShortlist){
        .search = search,
        .work = work,
        .margins = margins,
        .failures = g_new0(int, rules->n_periods),
        .entries = g_new0(Entry, capacity),
        .capacity = capacity,
        .best_loss = INFINITY,
        .settled = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
    };
    return shortlist;
}

void stk_shortlist_free(StkShortlist *shortlist)
{
    for (int i = 0; i < shortlist->capacity; i++)
        stk_draft_free(shortlist->entries[i].draft);
    g_hash_table_unref(shortlist->settled);
    g_free(shortlist->entries);
    g_free(shortlist->failures);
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

static gboolean same_loss(double a, double b)
{
    return fabs(a - b) <= SAME_LOSS * fabs(a);
}

void stk_shortlist_add(StkShortlist *shortlist, const StkDraft *draft)
{
    Entry *entries = shortlist->entries;
    if (draft->violation > 0 || draft->loss >= shortlist->best_loss ||
        same_loss(draft->loss, shortlist->best_loss))
        return;
    int place = shortlist->length;
    while (place > 0 && draft->loss < entries[place - 1].estimate)
        place--;
    if (place == shortlist->capacity ||
        (place > 0 && same_loss(draft->loss, entries[place - 1].estimate)) ||
        (place < shortlist->length && same_loss(draft->loss, entries[place].estimate)))
        return;
    guint64 key = draft_key(draft);
    if (g_hash_table_contains(shortlist->settled, &key))
        return;

    shortlist->length = MIN(shortlist->length + 1, shortlist->capacity);
    StkDraft *copy = entries[shortlist->length - 1].draft;
    if (copy != NULL)
        stk_draft_assign(copy, draft);
    memmove(&entries[place + 1], &entries[place], (shortlist->length - 1 - place) * sizeof(Entry));
    entries[place] = (Entry){draft->loss, copy != NULL ? copy : stk_draft_copy(draft)};
}

static gboolean first_periods_dispatch(const StkShortlist *shortlist, const StkDraft *draft,
                                       int n_periods)
{
    StkProblem part = *draft->rules->problem;
    part.n_periods = n_periods;
    g_autoptr(StkSchedule) schedule = stk_schedule_new(part.n_units, part.n_renewables, n_periods);
    for (int u = 0; u < part.n_units; u++)
        memcpy(schedule->on + (gsize)u * n_periods, stk_draft_row(draft, u), n_periods);
    return stk_dispatch(&part, schedule, NULL, shortlist->search);
}

static int first_failing_period(const StkShortlist *shortlist, const StkDraft *draft)
{
    int served = 0;
    int failing = draft->rules->n_periods;
    while (failing - served > 1 && !stk_search_interrupted(shortlist->search)) {
        int middle = (served + failing) / 2;
        *(first_periods_dispatch(shortlist, draft, middle) ? &served : &failing) = middle;
    }
    return failing - 1;
}

/* Blames the tightest limit where the dispatch fails, and looks further back each time that it
 * fails there again. */
static void learn_from_failure(StkShortlist *shortlist, const StkDraft *draft)
{
    const StkRules *rules = draft->rules;
    int failing = first_failing_period(shortlist, draft);
    int reach =
        MIN(shortlist->failures[failing] / 2, FURTHEST_CAUSE_HOURS * rules->periods_per_hour);
    shortlist->failures[failing]++;

    double least_room = INFINITY;
    double *margin = NULL;
    for (int t = MAX(0, failing - reach); t <= failing; t++) {
        double up =
            rules->problem->must_serve ? stk_draft_room_up(draft, shortlist->work, t) : INFINITY;
        double down = stk_draft_room_down(draft, shortlist->work, t);
        if (MIN(up, down) < least_room) {
            least_room = MIN(up, down);
            margin = up < down ? &shortlist->margins[t].up : &shortlist->margins[t].down;
        }
    }
    if (margin != NULL)
        *margin += least_room + MARGIN_STEP * MAX(1, draft->periods[failing].total.high);
}

static const StkDraft *take_best(StkShortlist *shortlist)
{
    Entry best = shortlist->entries[0];
    shortlist->length--;
    memmove(&shortlist->entries[0], &shortlist->entries[1], shortlist->length * sizeof(Entry));
    shortlist->entries[shortlist->length] = best;
    return best.draft;
}

void stk_shortlist_settle(StkShortlist *shortlist, int most)
{
    while (most > 0 && shortlist->length > 0) {
        const StkDraft *draft = take_best(shortlist);
        if (draft->loss >= shortlist->best_loss || stk_draft_violation(draft, shortlist->work) > 0)
            continue;
        most--;
        guint64 key = draft_key(draft);
        g_hash_table_add(shortlist->settled, g_memdup2(&key, sizeof key));
        double loss = stk_search_offer_commitment(shortlist->search, draft->on);
        shortlist->best_loss = MIN(shortlist->best_loss, loss);
        if (stk_search_interrupted(shortlist->search))
            return;
        if (isinf(loss))
            learn_from_failure(shortlist, draft);
    }
}
