/* What a kind of study has to say about itself. From this alone it is run on all cores, stopped,
 * resumed, split, merged, kept in the project, printed, reported and shown. */
#pragma once

#include "chart/chart.h"
#include "io/table/table.h"
#include "model/project.h"
#include "model/study.h"
#include "solver/solve.h"

typedef struct StkStudyKind StkStudyKind;

/* How a study is cut up. It follows from the inputs alone, and is not changed while pieces run. */
typedef struct {
    const StkStudyKind *kind;
    StkStudy *study;     /* for its inputs; take pieces from the job or the answer */
    gpointer parameters; /* a record of the kind's type */

    /* The kind sets these. */
    int n_pieces;
    /* The first pieces may be openings, which all the others need, such as the schedule that draws
     * are put through. Each is a packed run. They are done first, and by every part. */
    int n_openings;
    gpointer data;
} StkStudyPlan;

typedef struct {
    const StkStudyPlan *plan;
    int index;
    /* Of these, read only the openings and the pieces that this one needs, directly or not. */
    GVariant *const *pieces;
    /* For stk_solve(): the study's options with this piece's share of the threads. A copy, which
     * may be changed. */
    StkOptions *options;
    GCancellable *cancellable; /* may be NULL */
    /* NULL at first, and then kept from piece to piece on one thread. Which pieces share it depends
     * on the split, so no result may depend on what it holds. */
    gpointer *scratch;
} StkPieceJob;

/* What the pieces that are done come to. */
typedef struct {
    StkStudyPlan *plan;
    StkStudy *study;
    char *name; /* the kind's label, unless it is a kept study's */
    int n_done; /* without the openings */

    /* The kind fills these. */
    gpointer figures;     /* its own */
    gboolean has_result;  /* FALSE makes the command's exit status 1 */
    GPtrArray *sentences; /* char *: the findings, for the terminal, the report and the window */
    GPtrArray *warnings;  /* char *; that the study is unfinished is said already */
    GPtrArray *notes;     /* char *: assumptions, which are shown last */
    /* StkTable, for those same readers: a translated name, a row of headings, and formatted text
     * whose first column names the row. */
    GPtrArray *tables;
    GPtrArray *runs; /* StkKeptRun that can be opened; see stk_answer_add_run() */
    /* Empty, or for each row of the first table the item of `runs` that it stands for, or NULL. */
    GPtrArray *row_runs;
    /* If the study comes to one schedule: its report and workbook then go on with that run's, and
     * --save keeps it. The answer owns the reference. */
    StkRun *schedule;
    const StkRun
        *tested; /* the schedule that the study is about, borrowed from `figures`; or NULL */
} StkAnswer;

struct StkStudyKind {
    const char *key;   /* the command's name */
    const char *label; /* "Sweep"; this and the next two are marked with N_() */
    const char *summary;
    const char *progress; /* "%d of %d points" */
    const StkRecordType *parameters;
    gboolean takes_run;      /* whether `given` means anything to it */
    gboolean is_sequence;    /* its pieces hang together, so there are no parts */
    gboolean compares_times; /* the last pieces get no more threads than the first */

    /* Refuses whatever would make a piece fail. It should be quick. */
    gboolean (*plan)(StkStudyPlan *plan, GError **error);
    GDestroyNotify free_data, free_scratch; /* either may be NULL */
    /* The earlier piece that this one starts from, or -1. Such a chain stays in one part. If this
     * is NULL, each piece of a sequence follows the one before, and any other follows none. */
    int (*follows)(const StkStudyPlan *plan, int index);
    /* In a sequence, a second earlier piece that this one needs, or -1. May be NULL. */
    int (*awaits)(const StkStudyPlan *plan, int index);

    /* The GVariant type of every piece but the openings. */
    const char *piece_type;
    /* Does a piece, on any thread, and returns a floating or an owned reference. The result must
     * depend only on the inputs, the index and the pieces that it may read. NULL without an error
     * means that it was cancelled. An error ends the study, which keeps what it has. */
    GVariant *(*solve)(const StkPieceJob *job, GError **error);

    /* Any of the pieces may be missing, or all. They may come from a file: their type is right,
     * but check the lengths of their arrays, here and in `solve`. Go through them in order, so
     * that sums do not depend on the split. */
    gboolean (*conclude)(StkAnswer *answer, GError **error);
    GDestroyNotify free_figures;
    char *(*to_json)(const StkAnswer *answer);
    /* Appends StkTable with exact numbers, for the workbook. The first is what --csv writes. */
    void (*add_sheets)(const StkAnswer *answer, GPtrArray *sheets);
    /* The first is the default of --chart. Reports and the window show them in this order, but not
     * those with their bit in `charts_on_request`, nor those that are NULL or empty. */
    const StkChoice *charts;
    guint charts_on_request;
    StkChart *(*chart)(const StkAnswer *answer, int index);
};

const StkStudyKind *const *stk_study_kinds(void); /* ends with NULL */
const StkStudyKind *stk_study_kind_find(const char *key, GError **error);

/* A study with nothing done yet. `parameters` is a record of the kind's type. `given` may be NULL;
 * its schedule must fit `input`. Fails if the kind refuses the inputs. */
StkStudy *stk_study_begin(const StkStudyKind *kind, const StkCase *input, const StkOptions *options,
                          gconstpointer parameters, const StkRun *given, GError **error);

StkStudyPlan *stk_study_plan_new(const StkStudy *study, GError **error);
void stk_study_plan_free(StkStudyPlan *plan);
/* Whether the study has a piece of that number and type. */
gboolean stk_study_plan_accepts(const StkStudyPlan *plan, int index, GVariant *piece);
int stk_study_plan_follows(const StkStudyPlan *plan, int index); /* -1 if none */
int stk_study_plan_awaits(const StkStudyPlan *plan, int index);
/* Whether the study has the pieces that this one needs. */
gboolean stk_study_plan_can_do(const StkStudyPlan *plan, const StkStudy *study, int index);
/* A hash of all that decides the pieces, and of nothing else. */
char *stk_study_fingerprint(const StkStudy *study);

/* `stem`, with a number if one of the project's studies is called that already. */
char *stk_project_name_study(const StkProject *project, const char *stem);

/* Every schedule in it passes the checker again. */
StkAnswer *stk_answer_new(const StkStudy *study, GError **error);
/* With its name, and a warning if the project's inputs have changed. */
StkAnswer *stk_answer_of_kept(const StkProject *project, const StkKeptStudy *kept, GError **error);
/* Notes which of the project's runs has the schedule that was tested, if one has. */
void stk_answer_name_tested(StkAnswer *answer, const StkProject *project);
/* For a kind whose figures are those of the whole horizon: says so if that has a look-ahead. */
void stk_answer_note_look_ahead(StkAnswer *answer);
/* Those of the project's studies that have the same inputs as the run, in an array that owns them.
 */
GPtrArray *stk_answers_beside_run(const StkProject *project, const StkRun *run);
void stk_answer_free(StkAnswer *answer);
void stk_answer_add_run(StkAnswer *answer, const StkRun *run, const char *name);
/* Those for a report or a page, as an array that owns its StkChart items. */
GPtrArray *stk_answer_list_charts(const StkAnswer *answer);
gboolean stk_answer_write_json(const StkAnswer *answer, const char *path, GError **error);
gboolean stk_answer_write_csv(const StkAnswer *answer, const char *path, GError **error);
gboolean stk_answer_write_workbook(const StkAnswer *answer, const char *path, GError **error);
/* As stk_run_export(), and a workbook gets the studies beside the run. `project` may be NULL. */
gboolean stk_run_export_with_studies(const StkRun *run, const StkProject *project, const char *path,
                                     GError **error);
/* By extension: .json, .csv or .xlsx. */
gboolean stk_answer_export(const StkAnswer *answer, const char *path, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkStudyPlan, stk_study_plan_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkAnswer, stk_answer_free)
