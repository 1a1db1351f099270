/* What a .stoker file holds: one fleet, its profiles, and the runs that were kept. */
#pragma once

#include "model/import.h"
#include "model/study.h"

typedef struct {
    char *name, *note; /* never NULL */
    StkRun *run;
} StkKeptRun;

typedef struct {
    char *name, *note; /* never NULL */
    StkStudy *study;
} StkKeptStudy;

typedef struct {
    StkSettings *settings;
    StkFleet *fleet;
    GPtrArray *calendar; /* StkCalendarEntry; later entries win */
    GPtrArray *imports;  /* StkImport, the newest last */
    GPtrArray *mapping;  /* StkMappingRule: what the columns of its imports mean */
    GPtrArray *profiles; /* StkProfile, with distinct names; at least one */
    GPtrArray *runs;     /* StkKeptRun */
    GPtrArray *studies;  /* StkKeptStudy */
    GBytes *failed_runs; /* the XML of runs that failed their check, to be saved again; or NULL */
    StkLeftOff *left_off;
} StkProject;

StkProject *stk_project_new(void); /* no units, and one empty week */
StkProject *stk_project_from_case(const StkCase *input);
/* Runs and studies are shared, so a copy is cheap enough for an undo step. */
StkProject *stk_project_copy(const StkProject *project);
void stk_project_free(StkProject *project);

/* A copy of the inputs with one of the profiles. The calendar's entries become rows of that
 * profile, and a re-plan gets what is left of the fleet's limits. */
StkCase *stk_project_make_case(const StkProject *project, int profile);
int stk_project_find_profile(const StkProject *project, const char *name); /* -1 if unknown */
/* The one in which the planner left off; else that of the last run, or the first. */
int stk_project_current_profile(const StkProject *project);
StkKeptRun *stk_project_add_run(StkProject *project, const StkRun *run, const char *name);
/* Whether the run's profile is gone, or an input that bears on the schedule has changed since. */
gboolean stk_project_run_is_stale(const StkProject *project, const StkRun *run);
StkKeptStudy *stk_project_add_study(StkProject *project, const StkStudy *study, const char *name);
gboolean stk_project_study_is_stale(const StkProject *project, const StkStudy *study);
/* Gives the case of a run the outage rates and forecast errors that the project has now, since they
 * date no run. Units match by name. Returns whether any differed. */
gboolean stk_project_update_risks(const StkProject *project, StkCase *input);
void stk_kept_run_free(StkKeptRun *kept);

/* Has the kept imports follow a lane whose key has changed. */
void stk_project_rename_imports(StkProject *project, const char *old_key, const char *key);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkProject, stk_project_free)
