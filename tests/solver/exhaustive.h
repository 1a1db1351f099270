/* The reference that the solvers are held against on tiny cases. */
#pragma once

#include "solver/solve.h"

/* The least loss over every commitment, each dispatched and checked; INFINITY if none is valid. */
double exhaustive_loss(const StkProblem *problem);

/* A seeded mix of every rule, often with what real data seldom has: start costs that fall with time
 * off, limits below pmin, zones over the ends of the range, several identical units. */
StkCase *awkward_case(guint32 seed, int n_units, int n_periods);
/* The same with a seeded mix of storage, rivers, trades, limits, products and prices. */
StkCase *awkward_system(guint32 seed, int n_units, int n_periods);
/* Either of those on a small grid with a seeded mix of its rules. */
StkCase *awkward_grid(guint32 seed, int n_units, int n_periods);

StkRun *solve_with(const StkCase *input, const char *method, double gap);
/* A run's value or bound as a loss. */
double as_loss(const StkRun *run, double value);

typedef void (*SeedFunc)(guint32 seed, const char *method);
/* Checks the seeds from 1 to `count`. STOKER_SEEDS=FIRST:COUNT runs others, or many more. */
void for_each_seed(guint count, SeedFunc check, const char *method);
