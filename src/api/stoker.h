/* libstoker: checked unit-commitment schedules with a proved gap.
 *
 * This is the whole public interface. Every type is opaque and data is set by the keys of the case
 * tables, so programs built against it keep working with later releases. Power is in MW and time
 * in hours. Units and periods are indexed from 0. The library prints nothing and keeps no global
 * state; different objects may be used on different threads at once. */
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
/* A case folder, workbook, pglib-uc file or project. `profile` names one of a project's load
 * profiles; NULL is the first. */
StokerCase *stoker_case_open(const char *path, const char *profile, GError **error);
/* A built-in example, such as "example-week". */
StokerCase *stoker_case_open_example(const char *name, GError **error);
/* As a .stoker project, an .xlsx workbook or else a folder. */
gboolean stoker_case_save(const StokerCase *input, const char *path, GError **error);
void stoker_case_free(StokerCase *input);

/* These take keys and values as the tables of a case folder have them. A failure changes nothing.
 * Whether the values make a valid case together is found when it is solved. */

/* A row of the settings table, such as "objective", "profit". */
gboolean stoker_case_set(StokerCase *input, const char *key, const char *value, GError **error);
/* A cell of the units table, such as "G1", "pmax", "455". A new name adds a unit. */
gboolean stoker_case_set_unit(StokerCase *input, const char *unit, const char *key,
                              const char *value, GError **error);
/* A column of the periods table: "demand", "losses", "reserve", "price", "reserve_price" or
 * "temperature". There must be one value for each period; NAN is an empty cell. */
gboolean stoker_case_set_series(StokerCase *input, const char *key, const double *values,
                                int n_values, GError **error);
/* Takes a unit out from period `first` to period `last`, inclusive. */
gboolean stoker_case_add_outage(StokerCase *input, const char *unit, int first, int last,
                                GError **error);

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
/* One of the reasons why no schedule exists; NULL after the last. */
const char *stoker_run_get_problem(const StokerRun *run, int index);

/* The result file. Free it with g_free(). */
char *stoker_run_to_json(const StokerRun *run);
/* By extension: the report (.pdf), or the figures (.json, .csv, .xlsx). */
gboolean stoker_run_write(const StokerRun *run, const char *path, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StokerCase, stoker_case_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StokerRun, stoker_run_free)

G_END_DECLS
