/* A run as JSON, CSV or a workbook, and a schedule from anyone's JSON. */
#pragma once

#include "io/text/json-writer.h"
#include "model/run.h"

char *stk_run_to_json(const StkRun *run);
/* The members of the result file, into an object that is open. */
void stk_json_add_run(StkJsonWriter *writer, const StkRun *run);
gboolean stk_run_write_json(const StkRun *run, const char *path, GError **error);

/* One of the three, by extension: .json, .csv or .xlsx. */
gboolean stk_run_export(const StkRun *run, const char *path, GError **error);

/* The sheets of its workbook, in an array that owns its StkTable items. */
GPtrArray *stk_run_list_sheets(const StkRun *run);

/* The starts and stops of a valid schedule, as .csv or .xlsx. */
gboolean stk_run_export_orders(const StkRun *run, gboolean by_plant, const char *path,
                               GError **error);

/* The lines that bind and the areas of a schedule on a grid, likewise. */
gboolean stk_run_export_binding(const StkRun *run, const char *path, GError **error);
gboolean stk_run_export_areas(const StkRun *run, const char *path, GError **error);

typedef struct StkResultFile StkResultFile;

StkResultFile *stk_result_file_read(const char *path, GError **error);
/* `bytes` must be followed by a NUL. */
StkResultFile *stk_result_file_from_bytes(GBytes *bytes, const char *path, GError **error);
void stk_result_file_free(StkResultFile *file);
/* FALSE if the file names no objective. */
gboolean stk_result_file_get_objective(const StkResultFile *file, StkObjective *objective);
/* The number that the file claims under a key such as "value" or "bound"; NAN if none. */
double stk_result_file_get_number(const StkResultFile *file, const char *key);
/* The schedule in the problem's order, not yet checked. Fails if a unit is missing, a name is
 * unknown, or an array has another length. Any other series that is left out is zero. */
StkSchedule *stk_result_file_get_schedule(const StkResultFile *file, const StkProblem *problem,
                                          GError **error);
/* What the solver left for the next solve. NULL if the file has none, or if running its `schedule`
 * now costs or earns something else, which would have moved the multipliers in every period. */
GArray *stk_result_file_get_restart(const StkResultFile *file, const StkProblem *problem,
                                    const StkSchedule *schedule);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkResultFile, stk_result_file_free)
