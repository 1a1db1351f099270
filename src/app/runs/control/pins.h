/* What-if pins: availability rows, marked `pinned`, that hold a unit on or off.
 *
 * A pin is a choice, so it may only lie where the solver would have had one. Written as an outage
 * it could otherwise override a must-run or waive a minimum time that is carried in, and written
 * as a must-run it could bring back a unit that is out. */
#pragma once

#include "model/project.h"

typedef enum {
    STK_PIN_ALLOWED,
    STK_PIN_BARRED_BY_OUTAGE,
    STK_PIN_BARRED_BY_MUST_RUN,
    STK_PIN_BARRED_BY_INITIAL_STATE,
    STK_PIN_BARRED_BY_KIND, /* a store, a station or a trade can only be held off */
} StkPinBar;

typedef struct {
    const char *unit;
    int from, to;    /* periods from 0, inclusive */
    StkForced state; /* STK_FORCED_FREE takes pins away */
} StkPin;

/* Pins the unit wherever it may be, and sets `*bar` to what kept it from the rest of the span.
 * Fails if the unit is unknown or the inputs are not valid. */
gboolean stk_pins_set(StkProject *project, int profile, const StkPin *pin, StkPinBar *bar,
                      GError **error);
/* Takes away what later edits have barred. TRUE if there was any. */
gboolean stk_pins_trim(StkProject *project, int profile);
void stk_pins_clear(StkProfile *profile);

int stk_pins_count(const StkProfile *profile);
gboolean stk_pins_equal(const StkProfile *a, const StkProfile *b);
/* Whether `row` is a pin on a unit that the run's problem names: in the problem's period if the
 * unit is pinned then, and else at any time, as when a minimum time carries the pin's effect on. */
gboolean stk_pin_bears_on(const StkAvailability *row, const StkRun *run, const StkFault *problem);
StkForced stk_pins_get(const StkProfile *profile, const char *unit, int period);

typedef enum {
    STK_RUN_CURRENT,
    STK_RUN_OTHER_PINS, /* the pins are all that has changed */
    STK_RUN_REPLANNED,  /* whatever has changed since, which is why it was */
    STK_RUN_STALE,
} StkFreshness;

StkFreshness stk_run_freshness(const StkProject *project, const StkRun *run);

/* The best kept run of the same inputs and objective without pins; NULL if there is none. */
const StkKeptRun *stk_pins_find_baseline(const StkProject *project, const StkRun *run);
/* By how much `run` is the worse, in cost added or profit lost. */
double stk_pins_cost(const StkRun *run, const StkRun *baseline);
