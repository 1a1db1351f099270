/* A small seeded generator (SplitMix64) that a search can keep one of per task. */
#pragma once

#include <glib.h>

typedef struct {
    guint64 state;
} StkRandom;

static inline guint64 stk_random_bits(StkRandom *random)
{
    guint64 z = (random->state += 0x9e3779b97f4a7c15U);
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

/* Different streams of one seed are independent. */
static inline StkRandom stk_random_seeded(guint64 seed, guint64 stream)
{
    StkRandom random = {seed};
    random.state = stk_random_bits(&random) ^ (stream * 0xd1342543de82ef95U);
    random.state = stk_random_bits(&random);
    return random;
}

/* From 0 to `count` - 1. */
static inline int stk_random_below(StkRandom *random, int count)
{
    return (int)(((stk_random_bits(random) >> 32) * (guint64)count) >> 32);
}

/* At least 0 and below 1. */
static inline double stk_random_unit(StkRandom *random)
{
    return (double)(stk_random_bits(random) >> 11) * 0x1p-53;
}

static inline void stk_random_shuffle(StkRandom *random, int *items, int count)
{
    for (int i = count - 1; i > 0; i--) {
        int j = stk_random_below(random, i + 1);
        int item = items[i];
        items[i] = items[j];
        items[j] = item;
    }
}
