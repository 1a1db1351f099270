/* Eight numbers that go through the same arithmetic side by side. No sum runs across them, so the
 * results are the same on every instruction set. */
#pragma once

#include "solver/vectors.h"

#define STK_N_LANES 8

typedef struct {
    double at[STK_N_LANES];
} StkEight;

/* Room for `count` of them, not set, each within one line of the cache. The caller frees `*memory`.
 * The C library seldom uses a block again that it has aligned itself. */
static inline StkEight *stk_eights_new(gsize count, char **memory)
{
    *memory = g_malloc_n(count + 1, sizeof(StkEight));
    return (StkEight *)(gpointer)(*memory + -(guintptr)*memory % sizeof(StkEight));
}

static inline double stk_eight_most(const StkEight *values)
{
    double most = values->at[0];
    for (int k = 1; k < STK_N_LANES; k++)
        most = MAX(most, values->at[k]);
    return most;
}
