/* Everything that one solve needs, as the planner entered it. */
#pragma once

#include "model/fleet.h"
#include "model/profile.h"

typedef enum {
    STK_OBJECTIVE_COST,
    STK_OBJECTIVE_PROFIT,
} StkObjective;

typedef enum {
    STK_RESERVE_HEADROOM,
    STK_RESERVE_RAMP,
} StkReserveRule;

typedef enum {
    STK_PAYMENT_NONE,
    STK_PAYMENT_DELIVERED,
    STK_PAYMENT_ALLOCATED,
} StkReservePayment;

typedef enum {
    STK_SECURITY_NONE,
    STK_SECURITY_N_1,
} StkSecurity;

typedef enum {
    STK_FUEL_IN_GJ,
    STK_FUEL_IN_MMBTU,
} StkFuelIn;

extern const StkChoice stk_objective_choices[];

typedef struct {
    StkRecord record;
    char *title, *currency;
    StkFuelIn fuel_measure; /* what "GJ" stands for in the measure of a field or an output */
    StkObjective objective;
    StkReserveRule reserve_rule;
    double max_starts_per_plant;
    gboolean must_serve;
    StkReservePayment reserve_payment;
    double reserve_call_probability;
    double co2_price;               /* per tonne */
    double unserved_price;          /* per MWh; NAN: all demand must be served */
    double reserve_shortfall_price; /* per MW and hour; NAN: the reserve must be held */
    double reserve_hours;           /* how long storage and hydro must keep up their reserve */
    StkSecurity security;
    double overload_price; /* per MW and hour; NAN: no line may be overloaded */
    double demand_error, renewable_error, error_hours; /* for studies of risk alone */
    char *left_out; /* what another tool's file held beyond this case, as lines of text */
} StkSettings;

extern const StkRecordType stk_settings_type;

/* A measure such as "¤/GJ" as this case counts fuel. The text is never freed; NULL gives NULL. */
const char *stk_settings_measure(const StkSettings *settings, const char *measure);

typedef struct {
    StkSettings *settings;
    StkFleet *fleet;
    StkProfile *profile;
} StkCase;

StkCase *stk_case_new(int n_periods);
StkCase *stk_case_copy(const StkCase *input);
void stk_case_free(StkCase *input);
gboolean stk_case_equal(const StkCase *a, const StkCase *b);
/* States the same case without any station's `recent_outflow`, which other programs do not know:
 * what is uneven in the water on its way becomes inflow of the station below. */
void stk_case_fold_recent_outflow(StkCase *input);
/* How many rows a schedule of the case has, roughly: one for each resource and limit, and one for
 * each resource in each reserve product. */
gsize stk_case_count_rows(const StkCase *input);

typedef struct {
    char *subject;        /* such as "G3, Maximum output" or "Demand, 12 periods" */
    char *before, *after; /* for display */
} StkDifference;

/* What differs between two cases, as an array that owns its StkDifference items. */
GPtrArray *stk_case_differences(const StkCase *before, const StkCase *after);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkCase, stk_case_free)
