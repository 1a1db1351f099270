/* libstoker: checked unit-commitment schedules with a proved gap.
 *
 * This is the whole public interface. Every type is opaque and data is set by the keys of the case
 * tables, so programs built against it keep working with later releases. Power is in MW and time
 * in hours. Units and periods are indexed from 0. The library prints nothing and keeps no global
 * state; different objects may be used on different threads at once.
 *
 * A call that fails changes nothing. Free a returned `char *` with g_free() and a GStrv with
 * g_strfreev(); a `const char *` belongs to its object. */
#pragma once

#include <gio/gio.h>

G_BEGIN_DECLS

/* Such as "1.0.0". */
const char *stoker_version(void);

/* Messages are whole, translated sentences. Files that cannot be read or written may also fail in
 * the domains of GLib. Later releases may add codes. */
#define STOKER_ERROR (stoker_error_quark())

typedef enum {
    STOKER_ERROR_INPUT = 0,       /* bad data or a bad option */
    STOKER_ERROR_AMBIGUOUS = 1,   /* a file that can be read in two ways */
    STOKER_ERROR_LIMIT = 2,       /* too large */
    STOKER_ERROR_VERSION = 3,     /* written by a newer Stoker */
    STOKER_ERROR_UNSUPPORTED = 4, /* the method cannot honour a rule of the case */
    STOKER_ERROR_REJECTED = 5,    /* a schedule failed the checker */
} StokerError;

GQuark stoker_error_quark(void);

/* Everything that one solve needs. */
typedef struct StokerCase StokerCase;

/* No units, and empty series. */
StokerCase *stoker_case_new(int n_periods, GError **error);
/* A case folder, workbook or project, or another tool's files. `profile` names one of a project's
 * profiles; NULL is the first. What was not used is in stoker_case_list_warnings(). A StokerReader
 * opens files that are ambiguous or have unfamiliar headings. */
StokerCase *stoker_case_open(const char *path, const char *profile, GError **error);
/* A built-in example, such as "example-week". */
StokerCase *stoker_case_open_example(const char *name, GError **error);
/* As a .stoker project, an .xlsx workbook or else a folder. */
gboolean stoker_case_save(const StokerCase *input, const char *path, GError **error);
/* As a mixed-integer programme for another solver, by extension: .lp or .mps. */
gboolean stoker_case_export_model(const StokerCase *input, const char *path, GError **error);
/* As a PyPSA folder. `left_out`, unless NULL, gets lines of text that say what the folder lacks. */
gboolean stoker_case_export_pypsa(const StokerCase *input, const char *folder, char **left_out,
                                  GError **error);
StokerCase *stoker_case_copy(const StokerCase *input);
void stoker_case_free(StokerCase *input);

/* Fails with the first reason why the case cannot be solved as it stands. */
gboolean stoker_case_validate(const StokerCase *input, GError **error);
/* What reading its file warned of, and then what is probably not meant in the case as it stands. */
GStrv stoker_case_list_warnings(const StokerCase *input);

/* The tables that have cells: "settings", "units", "storage", ... and "availability". */
GStrv stoker_list_tables(void);
GStrv stoker_list_columns(const char *table, GError **error);
/* A row goes by its name. Those of "availability" go by their number, "0", "1" and so on, and the
 * one row of "settings" by "" or NULL. */
GStrv stoker_case_list_rows(const StokerCase *input, const char *table, GError **error);
/* As a case folder would have it. An empty cell gives its default, or "" if that is no number. */
char *stoker_case_get_cell(const StokerCase *input, const char *table, const char *row,
                           const char *key, GError **error);

int stoker_case_get_n_periods(const StokerCase *input);
/* The columns of the periods table that have any value. */
GStrv stoker_case_list_series(const StokerCase *input);
/* Fills `values`, which has room for one value for each period; NAN is an empty cell. */
gboolean stoker_case_get_series(const StokerCase *input, const char *key, double *values,
                                int n_values, GError **error);

/* The edits below take keys and values as the tables of a case folder have them. Whether the values
 * make a valid case together is found when it is solved or validated. */

/* A row of the settings table, such as "objective", "profit". */
gboolean stoker_case_set(StokerCase *input, const char *key, const char *value, GError **error);
/* A cell of the units table, such as "G1", "pmax", "455". A new name adds a unit. */
gboolean stoker_case_set_unit(StokerCase *input, const char *unit, const char *key,
                              const char *value, GError **error);
/* A cell of any table, such as "storage", "Battery", "capacity", "400". A new name, or the next
 * number, adds a row. */
gboolean stoker_case_set_cell(StokerCase *input, const char *table, const char *row,
                              const char *key, const char *value, GError **error);
/* With its initial state, its series, its rows of availability and its place among members. */
gboolean stoker_case_remove_row(StokerCase *input, const char *table, const char *row,
                                GError **error);
/* A column of the periods table, such as "demand", "price", "demand:North" or "fuel_price:Gas".
 * There must be one value for each period; NAN is an empty cell. A new renewable is added, and
 * "renewable:Wind@North" puts it at a bus. */
gboolean stoker_case_set_series(StokerCase *input, const char *key, const double *values,
                                int n_values, GError **error);
/* Takes a unit, another resource, a line or a link out from period `first` to period `last`,
 * inclusive. */
gboolean stoker_case_add_outage(StokerCase *input, const char *unit, int first, int last,
                                GError **error);
/* Why the last edit that succeeded has no effect, or what else is doubtful in the row that it
 * changed; NULL if nothing is. */
char *stoker_case_get_edit_warning(const StokerCase *input);

/* What came of a solve. It is immutable, and independent of its case. */
typedef struct StokerRun StokerRun;

/* Called a few times a second from any thread, one call at a time. `value` and `bound` are NAN
 * while there is none. */
typedef void (*StokerProgressFunc)(double seconds, double value, double bound, gpointer user_data);

/* `options` is a list of "key=value" that ends with NULL. The keys are method, gap, time_limit,
 * seed, threads, with_bound and parameters. It may be NULL, as may `cancellable` and `progress`.
 * Only bad input is an error: a cancelled solve returns its best schedule, and an infeasible one
 * its problems. */
StokerRun *stoker_solve(const StokerCase *input, const char *const *options,
                        GCancellable *cancellable, StokerProgressFunc progress, gpointer user_data,
                        GError **error);
/* The same, beginning from the schedule of an earlier run, whose case may differ. */
StokerRun *stoker_solve_from(const StokerCase *input, const StokerRun *start,
                             const char *const *options, GCancellable *cancellable,
                             StokerProgressFunc progress, gpointer user_data, GError **error);
/* A copy of the case that was solved. */
StokerCase *stoker_run_dup_case(const StokerRun *run);
void stoker_run_free(StokerRun *run);

typedef enum {
    STOKER_STATUS_OPTIMAL = 0,     /* a checked schedule, proved to be within the gap */
    STOKER_STATUS_FEASIBLE = 1,    /* a checked schedule */
    STOKER_STATUS_INFEASIBLE = 2,  /* proved to have none */
    STOKER_STATUS_NO_SOLUTION = 3, /* none was found */
} StokerStatus;

StokerStatus stoker_run_get_status(const StokerRun *run);
/* The cost, or the profit of a profit run; NAN without a schedule. */
double stoker_run_get_value(const StokerRun *run);
/* No schedule costs less, or earns more; NAN if nothing is proved. */
double stoker_run_get_bound(const StokerRun *run);
double stoker_run_get_gap(const StokerRun *run);

int stoker_run_get_n_units(const StokerRun *run);
int stoker_run_get_n_periods(const StokerRun *run);
const char *stoker_run_get_unit_name(const StokerRun *run, int unit);
/* FALSE and NAN without a schedule. */
gboolean stoker_run_is_on(const StokerRun *run, int unit, int period);
double stoker_run_get_power(const StokerRun *run, int unit, int period);
/* Per MWh; NAN if there is none. */
double stoker_run_get_marginal_price(const StokerRun *run, int period);
/* Why the unit is on or off. Free it with g_free(). */
char *stoker_run_explain(const StokerRun *run, int unit, int period);
/* One of the reasons why no schedule exists, or of the rules that a checked one breaks; NULL after
 * the last. */
const char *stoker_run_get_problem(const StokerRun *run, int index);

/* The series that the run has: "on", "power", "marginal_price", "storage_level", "flow" and so on.
 * Without a schedule there are none. */
GStrv stoker_run_list_series(const StokerRun *run);
/* The names of a series' rows. A series of the whole system has the one row "", for which NULL will
 * do, and a row of "award" is "PRODUCT:RESOURCE". */
GStrv stoker_run_list_rows(const StokerRun *run, const char *key, GError **error);
/* Fills `values`, which has room for one value for each period. */
gboolean stoker_run_get_series(const StokerRun *run, const char *key, const char *row,
                               double *values, int n_values, GError **error);
/* One of the limits of lines that bind; FALSE after the last. `lost` is the line after whose loss
 * it binds, or NULL. `price` is what one more MW would save in an hour, and is negative if the flow
 * goes from the line's "to" to its "from". The names belong to the run. */
gboolean stoker_run_get_line_price(const StokerRun *run, int index, const char **line,
                                   const char **lost, int *period, double *price);
/* The line whose loss gives `line` its "worst_flow"; NULL if no studied loss adds to its flow. */
const char *stoker_run_get_worst_loss(const StokerRun *run, const char *line, int period);
/* A sum such as "cost", "running_cost", "income", "energy", "co2" or "starts", of the resource with
 * that name or, with NULL, of everything. */
gboolean stoker_run_get_total(const StokerRun *run, const char *key, const char *resource,
                              double *total, GError **error);

/* The result file. Free it with g_free(). */
char *stoker_run_to_json(const StokerRun *run);
/* By extension: the report (.pdf), or the figures (.json, .csv, .xlsx). */
gboolean stoker_run_write(const StokerRun *run, const char *path, GError **error);

/* A schedule from anywhere else, for the checker. It is independent of its case. */
typedef struct StokerSchedule StokerSchedule;

/* Everything off and at zero. The case must be valid. */
StokerSchedule *stoker_schedule_new(const StokerCase *input, GError **error);
/* The schedule in a result file. The value and the bound that the file claims are not read. */
StokerSchedule *stoker_schedule_open(const StokerCase *input, const char *path, GError **error);
/* A row of a series that is decided, such as "on" (0 or 1), "power" or "storage_level". */
gboolean stoker_schedule_set(StokerSchedule *schedule, const char *key, const char *row,
                             const double *values, int n_values, GError **error);
/* A run that is FEASIBLE and has the schedule's true value if it keeps every rule. Otherwise the
 * status is NO_SOLUTION, and the run's problems are the broken rules. */
StokerRun *stoker_schedule_check(const StokerSchedule *schedule, GError **error);
void stoker_schedule_free(StokerSchedule *schedule);

/* Reads files with answers to their ambiguities, and keeps the account of the last reading, whether
 * or not that succeeded. */
typedef struct StokerReader StokerReader;

StokerReader *stoker_reader_new(void);
void stoker_reader_free(StokerReader *reader);
/* An option of the command line without its dashes: decimal, dates, coefficients, encoding or zone,
 * and for a market file sheet, column, area, measure, stamp, time-column, hour-column, slot, date
 * or skipped-hour. NULL takes an answer back. Each "area" is added to the earlier ones.
 * The keys from and days are for PyPSA and RTS-GMLC, conventions for RTS-GMLC, and periods for
 * MATPOWER. */
gboolean stoker_reader_set(StokerReader *reader, const char *key, const char *value,
                           GError **error);
/* Says what a column is, as --map does: "Leistung=pmax (kW)". */
gboolean stoker_reader_map(StokerReader *reader, const char *rule, GError **error);

StokerCase *stoker_reader_open_case(StokerReader *reader, const char *path, const char *profile,
                                    GError **error);
/* The names of a project's profiles and of its kept runs, in order. Any other case has one profile.
 */
GStrv stoker_reader_list_profiles(StokerReader *reader, const char *path, GError **error);
GStrv stoker_reader_list_runs(StokerReader *reader, const char *path, GError **error);
/* A project's kept run by its place in that list; -1 is the last. */
StokerRun *stoker_reader_open_run(StokerReader *reader, const char *path, int index,
                                  GError **error);
/* A market file as an array of doubles: MW or prices per MWh, with NAN where one is missing.
 * `*start` is the Unix time at which the first begins. */
GArray *stoker_reader_read_series(StokerReader *reader, const char *path, gint64 *start,
                                  int *step_minutes, GError **error);

/* Each names its place; NULL after the last. */
const char *stoker_reader_get_warning(const StokerReader *reader, int index);
/* After a failure, the key for stoker_reader_set() that would settle it, or "map"; else NULL. */
const char *stoker_reader_get_question(const StokerReader *reader);
/* What a column of a case's tables was taken for; NULL after the last. `what` is "source", "table",
 * "heading", "key" (empty if it is not used), "measure", "sample" or "value" (the sample as read).
 */
const char *stoker_reader_get_column(const StokerReader *reader, int index, const char *what);

/* One case solved many times, in pieces that run on all cores. It is independent of its case. Its
 * answer is the same however the work is split, and is made of the pieces that are done. */
typedef struct StokerStudy StokerStudy;

/* Called at the start and after each piece, from any thread, one call at a time. `seconds_left` is
 * NAN until it can be told. */
typedef void (*StokerStudyFunc)(int done, int total, double seconds_left, gpointer user_data);

/* `kind` is "risk", "roll", "sweep" or "trials". `options` has those of stoker_solve() and the
 * kind's own, such as "draws=500" or, once for each input, "vary=co2_price=0:120:30". `run` is
 * NULL, or for "risk" the schedule of this case that is to be tested. Nothing is solved yet. */
StokerStudy *stoker_study_new(const StokerCase *input, const char *kind, const char *const *options,
                              const StokerRun *run, GError **error);
/* A project's study by its place, from 0; -1 is the last. */
StokerStudy *stoker_study_open(const char *path, int index, GError **error);
void stoker_study_free(StokerStudy *study);

/* From now on each piece is also written to a file in this folder, and a study of the same inputs
 * takes up what it finds there, as after a kill. The files stay until the caller removes them. */
void stoker_study_set_journal(StokerStudy *study, const char *folder);
/* Does the pieces that are missing. If it is cancelled, which is no error, or if it fails, it keeps
 * those that were finished. `cancellable` and `progress` may be NULL. */
gboolean stoker_study_run(StokerStudy *study, GCancellable *cancellable, StokerStudyFunc progress,
                          gpointer user_data, GError **error);
/* Likewise for one share, counted from 1, which it writes to `path` as the option --part does. */
gboolean stoker_study_run_part(StokerStudy *study, int part, int n_parts, const char *path,
                               GCancellable *cancellable, StokerStudyFunc progress,
                               gpointer user_data, GError **error);
/* The study of those files, which end with NULL. Fails if a part is missing, unfinished or given
 * twice, or if they come from different inputs. */
StokerStudy *stoker_study_merge(const char *const *paths, GError **error);
gboolean stoker_study_is_finished(const StokerStudy *study);

char *stoker_study_to_json(StokerStudy *study, GError **error);
/* A number of that JSON, such as "lost_load_hours/mean" or "points/0/value"; NAN for null. */
gboolean stoker_study_get_number(StokerStudy *study, const char *member, double *number,
                                 GError **error);
/* A roll's whole schedule (0), or one of the points of a sweep, of the methods' best runs in
 * trials, or of the schedules that a risk study tests. Those that are not solved are not counted.
 */
StokerRun *stoker_study_dup_run(StokerStudy *study, int index, GError **error);
/* By extension: the report (.pdf), the figures (.json, .csv, .xlsx), or a project (.stoker). */
gboolean stoker_study_write(StokerStudy *study, const char *path, GError **error);
/* A chart by the name that --chart takes, as .svg, .png or .pdf. */
gboolean stoker_study_write_chart(StokerStudy *study, const char *key, const char *path,
                                  GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StokerStudy, stoker_study_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StokerSchedule, stoker_schedule_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StokerReader, stoker_reader_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StokerCase, stoker_case_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StokerRun, stoker_run_free)

G_END_DECLS
