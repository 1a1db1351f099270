/* A stretch of time and all that is tied to it: series, reserve policy, availability and the state
 * in which the units enter it. */
#pragma once

#include "model/record.h"
#include "model/time-zone.h"
#include "model/week-records.h"

typedef enum {
    STK_SERIES_DEMAND,
    STK_SERIES_LOSSES,
    STK_SERIES_RESERVE,
    STK_SERIES_PRICE,
    STK_SERIES_RESERVE_PRICE,
    STK_SERIES_TEMPERATURE,
    STK_N_SERIES,
} StkSeries;

/* Key, label, measure and range of each series; `offset` is not used. */
extern const StkField stk_series_fields[STK_N_SERIES];

typedef struct {
    char *name, *bus;  /* never NULL */
    double *available; /* per period; NAN is an empty cell, read as 0 */
    double *must_take; /* likewise */
} StkRenewable;

/* The `periods` column KEY:NAME, such as inflow:Upper Dam, which gives by period what a table or a
 * setting gives once. model/tables.h says which there can be. */
typedef struct {
    char *key, *name; /* the name is empty for the CO2 price */
    double *values;   /* per period; NAN is an empty cell, which means the table's value */
} StkNamedSeries;

typedef enum {
    STK_STATUS_OUTAGE,
    STK_STATUS_MUST_RUN,
    STK_STATUS_FIXED,
    STK_STATUS_DERATED,
} StkAvailabilityStatus;

extern const StkChoice stk_status_choices[];

typedef struct {
    StkRecord record;
    char *unit;
    double from, to; /* periods from 1, inclusive; `to` may lie beyond the horizon */
    StkAvailabilityStatus status;
    double pmin, pmax;  /* NAN: unchanged */
    gboolean pinned;    /* a what-if pin and not a fact about the plant */
    int calendar_entry; /* in a case: the entry of the project's calendar, from 1; else 0 */
} StkAvailability;

/* In a case folder `initial_hours` and `initial_power` are columns of the units table. */
typedef struct {
    StkRecord record;
    char *unit;
    double initial_hours; /* on if positive; -INFINITY is off for ever */
    double initial_power; /* NAN: unknown */
} StkInitialState;

/* The reserve of a period is the greatest of the reserve series and the three policies here. In a
 * case folder these fields are rows of the settings table. */
typedef struct {
    StkRecord record;
    char *name;      /* key "profile" */
    char *start;     /* ISO 8601 instant at which period 1 begins; empty if there are no dates */
    char *time_zone; /* such as Europe/Berlin; empty is UTC */
    double step_minutes;
    double look_ahead_hours; /* the last of the periods: planned, but not part of the week */
    double reserve_percent;  /* of demand */
    double reserve_mw;
    gboolean reserve_largest_unit; /* the greatest pmax not on outage in that period */
} StkProfileSettings;

extern const StkRecordType stk_availability_type, stk_initial_state_type, stk_profile_settings_type;

typedef struct {
    StkProfileSettings *settings;
    int n_periods;
    double *series[STK_N_SERIES]; /* never NULL; NAN is an empty cell */
    GPtrArray *renewables;        /* StkRenewable */
    GPtrArray *availability;      /* StkAvailability; later rows win */
    GPtrArray *initial_states;    /* StkInitialState; a unit without one is off for ever */
    GPtrArray *storage_states;    /* StkStorageState */
    GPtrArray *hydro_states;      /* StkHydroState */
    GPtrArray *named_series;      /* StkNamedSeries */
    GPtrArray *copied;            /* StkCopiedSpan */
    GPtrArray *usage;             /* StkUsage */
    StkReplan *replan;
    int periods_before; /* in a part of a longer profile, for labels alone; never stored */
} StkProfile;

StkProfile *stk_profile_new(const char *name, int n_periods);
StkProfile *stk_profile_copy(const StkProfile *profile);
void stk_profile_free(StkProfile *profile);
gboolean stk_profile_equal(const StkProfile *a, const StkProfile *b);
gboolean stk_series_equal(const double *a, const double *b, int length);
/* The length, the series, named ones too, and the renewables alone. */
gboolean stk_profile_series_equal(const StkProfile *a, const StkProfile *b);
/* Those of every table, in any order; a state at its defaults is the same as none. */
gboolean stk_profile_initial_states_equal(const StkProfile *a, const StkProfile *b);

/* New periods are empty. */
void stk_profile_resize(StkProfile *profile, int n_periods);
/* Whether any cell of the series is filled. */
gboolean stk_profile_has_series(const StkProfile *profile, StkSeries series);
StkRenewable *stk_profile_add_renewable(StkProfile *profile, const char *name, const char *bus);
/* NULL if there is none. */
StkNamedSeries *stk_profile_find_named(const StkProfile *profile, const char *key,
                                       const char *name);
/* Added with empty cells if there is none. */
StkNamedSeries *stk_profile_ensure_named(StkProfile *profile, const char *key, const char *name);
/* "KEY:NAME", or the key alone if the name is empty. */
char *stk_named_series_column(const char *key, const char *name);
/* From each column to its series, which it borrows. */
GHashTable *stk_profile_named_by_column(const StkProfile *profile);
/* Whether any of the first `n_periods` cells is filled. */
gboolean stk_cells_are_filled(const double *cells, int n_periods);
/* The unit's state, added with defaults if it has none. */
StkInitialState *stk_profile_ensure_initial_state(StkProfile *profile, const char *unit);
/* Periods count from 1 here, as in the row. */
StkAvailability *stk_profile_add_availability(StkProfile *profile, const char *unit, int from,
                                              int to, StkAvailabilityStatus status);

/* The start of period `t` (from 0) in the profile's zone; NULL if it has no dates. */
GDateTime *stk_profile_period_start(const StkProfile *profile, int t);
/* "Tue 18:00" in the user's language, or "period 19" if the profile has no dates. */
char *stk_profile_period_label(const StkProfile *profile, int t);
/* The first period of each calendar day (24 hours without dates), then `n_periods`, as ints. */
GArray *stk_profile_day_starts(const StkProfile *profile);
/* "Tue 5 Jan", or "Day 2", for the day that holds period `t`. */
char *stk_profile_day_label(const StkProfile *profile, int t);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkProfile, stk_profile_free)
