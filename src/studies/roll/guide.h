/* What each window should leave for those after it: the levels of stores and reservoirs, and the
 * rest of each limit. It follows a sketch of the whole horizon. */
#pragma once

#include "studies/roll/cut.h"

typedef struct StkGuide StkGuide;

/* Borrows `course`. */
StkGuide *stk_guide_new(const StkCourse *course);
void stk_guide_free(StkGuide *guide);

/* The state before period 0, with a level chosen for each cyclic store. For a later period it is a
 * guess, in which every unit is on and free to stop. */
StkHandover *stk_guide_handover(const StkGuide *guide, int t);
/* With an `ease` of 0 the window keeps to the sketch. With 1 it leaves only what the later periods
 * plainly cannot do without. */
StkTerms *stk_guide_terms(const StkGuide *guide, const StkHandover *before, StkRollWindow window,
                          double ease);
/* Whether its terms can keep back more than a day's energy, or a start. */
gboolean stk_guide_rations(const StkGuide *guide);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkGuide, stk_guide_free)
