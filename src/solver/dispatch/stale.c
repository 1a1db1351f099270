/* Solves the blocks that have changed. They share no period, so they are solved side by side. */
#include "solver/dispatch/convex.h"

#include "model/parallel.h"

#include <string.h>

/* Nanoseconds for one member in one period of the simplest block. */
#define CELL_EFFORT 60

typedef struct {
    int first, end;
    gboolean is_solved;
} StaleBlock;

typedef struct {
    StkConvex *convex;
    StaleBlock *blocks;
} StaleBlocks;

static void solve_blocks(int first, int end, int worker, gpointer data)
{
    const StaleBlocks *self = data;
    StkQp qp = {0};
    for (StaleBlock *block = self->blocks + first; block < self->blocks + end; block++)
        block->is_solved = !stk_convex_is_interrupted(self->convex) &&
                           stk_dispatch_block(self->convex, block->first, block->end, &qp);
    stk_qp_clear(&qp);
}

gboolean stk_convex_solve_stale(StkConvex *convex)
{
    int n_periods = convex->problem->n_periods;
    g_autofree StaleBlock *blocks = g_new0(StaleBlock, n_periods);
    StaleBlocks stale = {convex, blocks};
    int count = 0;
    double effort = 0;
    for (int first = 0, end = 1; first < n_periods; first = end++) {
        while (end < n_periods && convex->joined[end])
            end++;
        if (memchr(convex->stale + first, TRUE, end - first)) {
            blocks[count++] = (StaleBlock){first, end};
            effort += (double)CELL_EFFORT * (end - first) * convex->system->n_members;
        }
    }
    stk_share_stretches(count, effort, solve_blocks, &stale);
    gboolean is_solved = TRUE;
    for (int k = 0; k < count; k++) {
        const StaleBlock *block = &blocks[k];
        if (is_solved && !block->is_solved && !stk_convex_is_interrupted(convex) &&
            stk_convex_open_last_resorts(convex, block->first, block->end))
            solve_blocks(k, k + 1, 0, &stale);
        memset(convex->stale + block->first, !block->is_solved, block->end - block->first);
        if (is_solved && !block->is_solved) {
            convex->failed_first = block->first;
            convex->failed_end = block->end;
            is_solved = FALSE;
        }
    }
    convex->has_guess |= is_solved;
    return is_solved;
}
