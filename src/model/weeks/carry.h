/* What a run hands on to a profile that begins with its period `t` (from 0, up to its length). The
 * run must have a schedule, and `fleet` is the one that the profile will be solved with. */
#pragma once

#include "model/run.h"

/* Replaces the profile's initial states: each unit's hours on or off and its output, which carry
 * minimum times, ramps and start costs across the join; levels and volumes, with the least at which
 * the run had to end them; and the water on its way. `notes`, which may be NULL, gets a sentence on
 * any of the fleet that the run does not have. */
void stk_carry_state(const StkRun *run, int t, const StkFleet *fleet, StkProfile *next,
                     GPtrArray *notes);

/* Records how much of each limit over the horizon, or over a window, was used before `t`. */
void stk_carry_usage(const StkRun *run, int t, const StkFleet *fleet, StkProfile *next);

/* Says the same of the water on its way with a steady `initial_outflow`, by putting the differences
 * into the first inflows of the station below. Programs that do not know `recent_outflow` can then
 * read the case. */
void stk_case_steady_outflows(StkCase *input);
