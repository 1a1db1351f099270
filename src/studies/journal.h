/* A file that gets each piece as it is done, so that a study can go on after a kill. It is named
 * after the study's fingerprint, so changed inputs never find it. */
#pragma once

#include "studies/runner.h"

/* The journal of that part, in the user's folder for state. Fails if that cannot be written, or if
 * another process is doing the same work. */
StkJournal *stk_journal_open(const StkStudy *study, StkPart part, GError **error);
StkJournal *stk_journal_open_in(const char *folder, const StkStudy *study, StkPart part,
                                GError **error);
void stk_journal_close(StkJournal *journal);
/* Forgets the pieces. Closing an empty journal removes its file. */
void stk_journal_clear(StkJournal *journal);

/* Gives the study the pieces that it lacks. Lines that are torn or damaged are passed over. */
void stk_journal_replay(StkJournal *journal, const StkStudyPlan *plan, StkStudy *study);
/* From any thread. The study goes on if the disk is full, and stk_journal_check() then tells. */
void stk_journal_add(StkJournal *journal, int index, GVariant *piece, double seconds);
gboolean stk_journal_check(const StkJournal *journal, GError **error);

/* A copy of the study with what its journal has beyond it, as after a kill; else a reference. */
StkStudy *stk_study_recover(const StkStudy *study);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkJournal, stk_journal_close)
