/* What ties a profile to the weeks before it, and a project to where the planner left off. */
#pragma once

#include "model/record.h"

/* Values of one series that are copies of earlier days: see copied.h. */
typedef struct {
    StkRecord record;
    char *series;    /* the key of a lane */
    double from, to; /* periods from 1, inclusive */
} StkCopiedSpan;

/* At its defaults unless the profile re-plans the rest of a run's week: see weeks/replan.h. */
typedef struct {
    StkRecord record;
    char *run;               /* the fingerprint of that run */
    double elapsed_hours;    /* from the beginning of the week to that of the profile */
    gboolean limits_reduced; /* in a case: its fleet already has only what is left of the limits */
} StkReplan;

typedef enum {
    STK_USAGE_ENERGY,   /* of a unit's `max_energy` */
    STK_USAGE_SWITCHES, /* of a unit's `max_switches` */
    STK_USAGE_LIMIT,    /* of the window of a limit in which the profile begins */
} StkUsageKind;

/* What the hours before a re-plan have used up: see usage.h. */
typedef struct {
    StkRecord record;
    char *name;
    StkUsageKind kind;
    double amount;
} StkUsage;

/* Where the planner left off. Each member may be empty. */
typedef struct {
    StkRecord record;
    char *profile; /* its name */
    char *run;     /* its fingerprint */
    char *page;
} StkLeftOff;

extern const StkRecordType stk_copied_span_type, stk_replan_type, stk_usage_type, stk_left_off_type;
