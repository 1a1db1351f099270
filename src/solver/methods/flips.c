#include "solver/methods/flips.h"

typedef struct {
    StkDraft *draft;
    StkWorkspace *work;
    double score, violation; /* before any flip */
    int n_tried;
} Flipping;

static gboolean flip(Flipping *flipping, int unit, int t)
{
    guint8 state = stk_draft_row(flipping->draft, unit)[t];
    flipping->n_tried++;
    return stk_draft_switch(flipping->draft, flipping->work, unit, (StkSpan){t, t + 1}, !state);
}

static gboolean is_better(const Flipping *flipping)
{
    return stk_draft_violation(flipping->draft, flipping->work) <= flipping->violation &&
           stk_draft_score(flipping->draft, flipping->work) < flipping->score - STK_DRAFT_TOLERANCE;
}

/* Keeps a second flip if the two together are better. */
static gboolean try_second(Flipping *flipping, int unit, int t)
{
    if (!stk_draft_can_spare(flipping->draft, flipping->work, unit, (StkSpan){t, t + 1}))
        return FALSE;
    gsize trial = stk_draft_begin(flipping->work);
    if (flip(flipping, unit, t) && is_better(flipping)) {
        stk_draft_keep(flipping->work);
        return TRUE;
    }
    stk_draft_undo(flipping->draft, flipping->work, trial);
    return FALSE;
}

static gboolean flip_from(Flipping *flipping, int unit, int t)
{
    const StkDraft *draft = flipping->draft;
    const StkRules *rules = draft->rules;
    if (!flip(flipping, unit, t))
        return FALSE;
    if (is_better(flipping))
        return TRUE;

    const guint8 *row = stk_draft_row(draft, unit);
    for (int other = 0; row[t] && other < rules->n_units; other++) {
        if (other != unit && stk_draft_row(draft, other)[t] && try_second(flipping, other, t))
            return TRUE;
    }
    if (stk_draft_room_up(draft, flipping->work, t) < -STK_DRAFT_TOLERANCE)
        return FALSE;
    /* Flips more than a day apart hardly act on each other, and 1-opt finds them singly. */
    int end = MIN(rules->n_periods, t + 24 * rules->periods_per_hour);
    for (int later = t + 1; later < end; later++) {
        if (try_second(flipping, unit, later))
            return TRUE;
    }
    return FALSE;
}

gboolean stk_flips_improve(StkFlipScan *scan, StkDraft *draft, StkWorkspace *work, int most)
{
    int n_periods = draft->rules->n_periods;
    gint64 n_cells = (gint64)draft->rules->n_units * n_periods;
    Flipping flipping = {draft, work, draft->score, draft->violation};
    if (draft->score != scan->score)
        *scan = (StkFlipScan){scan->cell, 0, draft->score};

    while (flipping.n_tried < most && scan->n_fruitless < n_cells &&
           !stk_workspace_interrupted(work)) {
        scan->cell = (scan->cell + 1) % n_cells;
        scan->n_fruitless++;
        gsize trial = stk_draft_begin(work);
        if (flip_from(&flipping, (int)(scan->cell / n_periods), (int)(scan->cell % n_periods))) {
            stk_draft_keep(work);
            return TRUE;
        }
        stk_draft_undo(draft, work, trial);
    }
    stk_draft_score(draft, work);
    return FALSE;
}
