/* Correcting the estimate by what exact dispatches show. No other thread may be working on
 * solutions meanwhile. */
#pragma once

#include "solver/dispatch.h"
#include "solver/methods/solution/solution.h"

StkCorrections *stk_corrections_new(const StkRules *rules);
void stk_corrections_free(StkCorrections *corrections);
void stk_corrections_forget_margins(StkCorrections *corrections, const StkRules *rules);

/* For a solution without violation that has no dispatch: widens a margin so that it has one. */
void stk_corrections_add_margin(StkCorrections *corrections, const StkSolution *solution,
                                const StkWorkspace *work);
/* For a scored solution whose exact dispatch is `schedule`: charges what the estimate missed of
 * `loss` to the units that ramps or zones kept from following the price. */
void stk_corrections_add_surcharges(StkCorrections *corrections, const StkSolution *solution,
                                    const StkSchedule *schedule, const StkPrices *prices,
                                    double loss);
/* Moves the value of each unit's limited energy towards what the dispatch shows it to be worth. It
 * is the limit's Lagrange multiplier, so the estimate stays below the true cost. */
void stk_corrections_value_energy(StkCorrections *corrections, const StkSolution *solution,
                                  const StkSchedule *schedule, const StkPrices *prices);
