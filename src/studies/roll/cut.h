/* A window of the horizon as a case of its own. */
#pragma once

#include "studies/roll/handover.h"

/* How a window must leave things for the periods after it. The arrays lie one after another, and
 * may be packed as `count` numbers from `least_level`. */
typedef struct {
    double *least_level, *most_level; /* per level, at the window's end; may be 0 and INFINITY */
    double *value;                    /* per level, of what is left then */
    /* Per allowance: what the window may add to a sum that goes on after it. May be infinite. */
    double *least_use, *most_use;
    gsize count;
} StkTerms;

/* Those that every schedule of the whole horizon meets, and no more. */
StkTerms *stk_terms_open(const StkCourse *course, const StkHandover *before, StkRollWindow window);
void stk_terms_free(StkTerms *terms);

typedef struct {
    StkCase *input;
    GArray *limit_of; /* for each of its limits, the whole's of which it is a part (int) */
} StkCutCase;

/* The window that is the whole horizon is the case itself. */
StkCutCase stk_course_cut(const StkCourse *course, StkRollWindow window, const StkHandover *before,
                          const StkTerms *terms);
void stk_cut_case_clear(StkCutCase *cut);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkTerms, stk_terms_free)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StkCutCase, stk_cut_case_clear)
