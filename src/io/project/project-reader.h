/* What the parts of the project reader share: inputs in project-read.c, runs in run-read.c,
 * studies in study-read.c, and what goes from week to week in weeks-read.c. */
#pragma once

#include "io/project/project-xml.h"
#include "io/text/xml.h"
#include "model/sizes.h"

typedef struct StkProjectReader StkProjectReader;

/* What to do with the element `name` within `parent`. Either function may be NULL. An element is
 * known to its children as `scope`, or by its name if that is NULL. */
typedef struct {
    const char *parent, *name;
    gboolean (*start)(StkProjectReader *reader, GError **error);
    gboolean (*end)(StkProjectReader *reader, const char *text, GError **error);
    const char *scope;
} StkElement;

typedef struct {
    StkStoredRun *stored; /* NULL outside a run or a study */
    StkOptions *options;
    StkCase *input;
    StkProblem *problem; /* once the case has been read */
    StkResult *result;
    int unit, renewable; /* how many the schedule has had */
    gsize memory_before;
    char *failure; /* why the run is to be left out */

    StkStudy *study; /* NULL outside a study */
    StkStoredStudy *stored_study;
    GVariant **piece; /* borrowed: where the next one goes */
} StkRunReader;

struct StkProjectReader {
    const char *source;
    StkReadLog *log;
    StkXml *xml;
    const char *name;                            /* of the current element */
    const StkElement *open[STK_MAX_NESTING + 1]; /* by depth; NULL for one that is passed over */
    double format;
    int n_runs, n_elements;
    gsize memory; /* an estimate of what has been allocated */

    StkProject *project;
    StkCase inputs;      /* borrowed: where settings, fleet and profile go at present */
    double *values;      /* borrowed: where the next element `values` goes */
    GHashTable *columns; /* of the named series that the present profile has had */
    StkPlaces *places, *profile_places;
    StkRunReader run;
    GArray *failed_runs; /* int: their positions among the runs and studies, from 1 */
};

extern const StkElement stk_run_elements[]; /* ends with a NULL name */
extern const StkElement stk_week_elements[], stk_study_elements[];
const StkElement *stk_find_price_element(const char *name); /* NULL if it names no price */

/* Fails if a small file would take an unreasonable amount of memory. */
gboolean stk_reader_spend(StkProjectReader *reader, gsize bytes, GError **error);
/* The text of an attribute of the current element; empty if there is none. */
char *stk_reader_attribute(const StkProjectReader *reader, const char *name);
/* From the current element's attributes. */
gboolean stk_reader_fill_record(StkProjectReader *reader, gpointer record, GError **error);
/* Exactly `count` numbers, with "-" for NAN. */
gboolean stk_reader_parse_values(const char *text, double *values, gsize count, GError **error);
/* For each profile, also of a run, as soon as its settings are read. */
void stk_reader_migrate_zone(StkProjectReader *reader, StkProfileSettings *settings);
/* Brings a project of an older format, once it is read, up to date. */
void stk_reader_migrate(StkProjectReader *reader);
/* Whether an element of the root is a run or a study, of which a fault costs only that one. */
gboolean stk_is_kept_element(const char *name);
void stk_reader_begin_run(StkProjectReader *reader);
gboolean stk_reader_keep_study(StkProjectReader *reader);
/* Adds the run or study to the project, or leaves it out with a warning. */
void stk_reader_finish_run(StkProjectReader *reader);
void stk_run_reader_clear(StkRunReader *run);
/* The XML of the runs at those rising positions of a project file. */
GBytes *stk_copy_failed_runs(GBytes *bytes, const char *source, const GArray *positions,
                             GError **error);
