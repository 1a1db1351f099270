/* Small cases and schedules written as text. A mistake in the text aborts the test.
 *
 * Fields are "key=value" with shell quoting: "pmax=100 cost_curve='10:200 100:2100'".
 * Series are numbers apart by spaces, with "-" for an empty cell; a single one fills every period.
 */
#pragma once

#include "model/run.h"
#include "model/tables.h"

#include <string.h>

/* As many periods as `demand` has cells. */
StkCase *stk_test_case_new(const char *demand);
/* Fields of the case's settings and of its profile's. */
void stk_test_set(StkCase *input, const char *fields);
void stk_test_set_series(StkCase *input, StkSeries series, const char *values);
void stk_test_set_fields(gpointer record, const char *fields);

/* The series KEY:NAME. */
void stk_test_set_named(StkCase *input, const char *key, const char *name, const char *values);

/* A row of any table of the fleet, such as "storage". `fields` may include those of its state. */
gpointer stk_test_add(StkCase *input, const char *table, const char *name, const char *fields);
/* `fields` may include initial_hours and initial_power. */
StkUnit *stk_test_add_unit(StkCase *input, const char *name, const char *fields);
StkAvailability *stk_test_add_availability(StkCase *input, const char *unit, const char *fields);
/* `bus` and `must_take` may be NULL. */
StkRenewable *stk_test_add_renewable(StkCase *input, const char *name, const char *bus,
                                     const char *available, const char *must_take);
StkBus *stk_test_add_bus(StkCase *input, const char *name, double load_share);
StkLine *stk_test_add_line(StkCase *input, const char *from, const char *to, double reactance,
                           double limit);

StkProblem *stk_test_problem(const StkCase *input);
/* One series of outputs for each asset, units first, apart by "|"; "-" is off:
 * "100 120 90 | - 30 -". Any other decision may follow as its key, its row and its series:
 * "| storage_level 0: 50 80 20". */
StkSchedule *stk_test_schedule(const StkProblem *problem, const char *outputs);
/* A feasible run of a valid schedule. `marginal_prices` is a series, and may be NULL. */
StkRun *stk_test_run(const StkCase *input, const char *outputs, const char *marginal_prices);

#define stk_assert_contains(text, part)                                                            \
    G_STMT_START                                                                                   \
    {                                                                                              \
        const char *stk_text = (text), *stk_part = (part);                                         \
        if (!stk_text || !strstr(stk_text, stk_part))                                              \
            g_assertion_message_cmpstr(G_LOG_DOMAIN, __FILE__, __LINE__, G_STRFUNC,                \
                                       #text " contains " #part, stk_text, "contains", stk_part);  \
    }                                                                                              \
    G_STMT_END
