/* A stretch is a solved window, or several solved as one, in the form in which a study keeps it. It
 * holds all that is needed to state its case again, and to check its schedule against that. */
#pragma once

#include "studies/packed.h"
#include "studies/roll/cut.h"

#define STK_PACKED_STRETCH "(iiidadadad" STK_PACKED_RUN ")"

/* These return floating references. `ease` is as in guide.h. */
GVariant *stk_stretch_pack(StkRollWindow window, double ease, const StkHandover *before,
                           const StkTerms *terms, const StkHandover *after, const StkRun *run);
/* The end of a roll at a window that has no schedule. `run` is of the whole horizon and says why.
 */
GVariant *stk_stretch_pack_failure(StkRollWindow window, const StkRun *run);

StkRollWindow stk_stretch_window(GVariant *stretch);
double stk_stretch_ease(GVariant *stretch);
gboolean stk_stretch_failed(GVariant *stretch);

/* These fail if a stretch that came from a file does not fit the course. */
StkHandover *stk_stretch_before(const StkCourse *course, GVariant *stretch, GError **error);
StkHandover *stk_stretch_after(const StkCourse *course, GVariant *stretch, GError **error);
/* Checks it again. `limit_of`, which may be NULL, gets that of cut.h. */
StkRun *stk_stretch_run(const StkCourse *course, GVariant *stretch, const StkOptions *options,
                        GArray **limit_of, GError **error);

/* A line is an array that owns stretches, of which each begins where the one before is kept to. */
GPtrArray *stk_line_new(void);
/* Appends the stretch, in place of those whose periods it has solved again. */
void stk_line_add(GPtrArray *line, GVariant *stretch);
GVariant *stk_line_last(const GPtrArray *line); /* NULL if it is empty */
/* The period up to which it has a schedule; 0 if it is empty. */
int stk_line_end(const GPtrArray *line);
gboolean stk_line_failed(const GPtrArray *line);
