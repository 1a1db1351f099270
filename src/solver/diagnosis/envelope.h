/* The least and the most that each member can do in each period, whatever the others do. */
#pragma once

#include "solver/system/system.h"

/* MW by which a period misses, or 0. */
typedef struct {
    double unserved, missing_reserve, surplus;
} StkMiss;

typedef struct {
    StkSchedule *highest, *lowest; /* bounds on every schedule, and not schedules themselves */
    StkMiss *misses;               /* per period: no schedule misses by less in all */
    /* Per coupling row: 1 if even `lowest` is above it, -1 if even `highest` is below it, else 0.
     */
    gint8 *row_misses;
    gboolean has_broken_unit; /* one has no schedule of its own, and the rest here is void */
} StkEnvelope;

StkEnvelope *stk_envelope_new(const StkSystem *system);
void stk_envelope_free(StkEnvelope *envelope);

/* MWh by which the energy limits leave the horizon short, or 0. */
double stk_envelope_energy_shortage(const StkSystem *system, const StkEnvelope *envelope);

/* By how much the checked schedule misses in period `t`. */
StkMiss stk_miss_of_verdict(const StkProblem *problem, const StkVerdict *verdict, int t);

static inline double stk_miss_total(StkMiss miss)
{
    return miss.unserved + miss.missing_reserve + miss.surplus;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkEnvelope, stk_envelope_free)
