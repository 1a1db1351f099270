/* A re-plan is a profile for the rest of a run's week. These functions hold its runs against the
 * run that it replaces. */
#pragma once

#include "model/project.h"

/* A text that tells a run from the others, whatever it or its profile is called, and survives
 * saving. */
char *stk_run_fingerprint(const StkRun *run);
const StkKeptRun *stk_project_find_run(const StkProject *project, const char *fingerprint);

/* The run that the profile re-plans; NULL if it is no re-plan, or that run was deleted. */
const StkKeptRun *stk_project_find_replanned(const StkProject *project, const StkProfile *profile);
/* The last profile that re-plans the run; -1 if there is none. */
int stk_project_find_replan(const StkProject *project, const StkRun *run);
/* A warning that the run's orders no longer stand, because it was re-planned or its inputs have
 * changed; NULL if they do. */
char *stk_project_describe_outdated(const StkProject *project, const StkKeptRun *kept);
/* By how many seconds `later` begins after `earlier`, which it re-plans. */
gint64 stk_replan_offset(const StkProfile *earlier, const StkProfile *later);

/* The columns of the table of changed orders. */
typedef enum {
    STK_CHANGE_UNIT,
    STK_CHANGE_ORDER,
    STK_CHANGE_WAS, /* a time; empty if there was no such order */
    STK_CHANGE_NOW,
    STK_CHANGE_REMARK, /* such as "New", "Cancelled" or "2 h earlier" */
    STK_N_CHANGE_COLUMNS,
} StkChangeColumn;

const char *stk_change_heading(StkChangeColumn column);

typedef struct {
    int unit;                          /* in the later run */
    int period;                        /* of the later run: the first of the two times */
    char *cells[STK_N_CHANGE_COLUMNS]; /* in the user's language */
} StkOrderChange;

typedef struct {
    char *earlier_name;
    GArray *orders; /* StkOrderChange, in order of time, within the week */
    /* Cost, or profit in a profit run. */
    double value_so_far; /* up to the re-plan; NAN if a run that covers part of it was deleted */
    double rest_before, rest_now;
} StkChanges;

/* NULL unless the run has a valid schedule, and the project has the run that it re-plans. */
StkChanges *stk_run_changes(const StkProject *project, const StkRun *run);
void stk_changes_free(StkChanges *changes);
/* Sentences on how many orders changed, and on what the week now comes to. */
char *stk_changes_describe(const StkChanges *changes, const StkRun *run);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkChanges, stk_changes_free)
