/* Solving a long horizon as windows that each look further than they keep. */
#pragma once

#include "studies/kind.h"

typedef struct {
    StkRecord record;
    double window, look_ahead; /* hours */
    double chains;             /* 0: as the number of windows suggests */
} StkRollParameters;

extern const StkRecordType stk_roll_parameters_type;
extern const StkStudyKind stk_roll_kind;

/* A window as it was solved. Periods count from 0. */
typedef struct {
    int first, keep, end; /* it plans the periods before `end`, and keeps those before `keep` */
    double value;         /* of those that it keeps */
    double gap;           /* proved for all that it plans, given the windows before; may be NAN */
    double seconds;
    gboolean is_eased;     /* it could not leave as much for later as was planned */
    gboolean stepped_back; /* it takes in earlier windows, after which it had no schedule */
} StkRolledWindow;

/* The `figures` of a roll's answer. */
typedef struct {
    GArray *windows; /* StkRolledWindow */
    int n_periods;   /* that they keep; fewer than the case has if it failed or was stopped */
    StkRun *run;     /* of those periods; NULL if there are none */
    StkRun *failure; /* of the whole horizon, with the reasons; NULL unless a window failed */
} StkRoll;
