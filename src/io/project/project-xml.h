/* The .stoker format. data/stoker.rng describes it. */
#pragma once

#include "io/case/places.h"

#define STK_PROJECT_FORMAT 2

GBytes *stk_project_to_xml(const StkProject *project);
/* `places` may be NULL. */
StkProject *stk_project_from_xml(GBytes *bytes, const char *source, StkPlaces *places,
                                 StkReadLog *log, GError **error);
/* Fails with STK_ERROR_VERSION if the bytes are a project of a newer format, and only then. */
gboolean stk_project_check_not_newer(GBytes *bytes, const char *source, GError **error);

/* The attributes of the elements of runs and studies, as records. */
typedef struct {
    StkRecord record;
    char *name, *note, *created, *version;
    StkOutcome outcome;
    StkStopReason stop_reason;
    double value, bound, seconds;
    double iterations, evaluations, best_iteration;
} StkStoredRun;

typedef struct {
    StkRecord record;
    StkRule rule;
    double period; /* from 1; NAN for the whole horizon */
    double mw;
    char *units; /* their positions, from 1 */
    char *message;
} StkStoredProblem;

typedef struct {
    StkRecord record;
    StkProgress progress;
} StkStoredProgress;

typedef struct {
    StkRecord record;
    char *kind, *name, *note, *created, *version;
    double pieces, seconds;
} StkStoredStudy;

extern const StkRecordType stk_stored_study_type;
/* A StkLinePrice. Lines and periods count from 1. */
typedef struct {
    StkRecord record;
    double line, lost, period; /* `lost` is 0 in the intact network */
    gboolean reverse;
    double price;
} StkStoredLinePrice;

extern const StkRecordType stk_stored_line_price_type;
extern const StkRecordType stk_stored_run_type, stk_stored_problem_type, stk_stored_progress_type;
