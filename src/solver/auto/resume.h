/* What one run of `auto` leaves for the next: the number of doubles that come before its forest,
 * its multipliers, those of the resources, and the forest, whose leaves are much alike and so are
 * compressed. */
#pragma once

#include "solver/auto/forest.h"
#include "solver/auto/warm-start.h"

/* If `forest` has no leaves and `was_mended`, it hands on those of the run that it began from. */
void stk_resume_save(const StkDecomposition *self, const StkForest *forest, gboolean was_mended);
/* Takes over what the run that the search starts from has left, and its bound if that still holds.
 * Returns whether there were multipliers for a problem of this shape. */
gboolean stk_resume_load(StkDecomposition *self);
/* Gives a new forest that run's stages and leaves, each with the multipliers that `self` now has
 * within `changed`, and proves their bounds as stk_forest_replant() does. A tree is
 * left out unless every schedule lies in one of its leaves. Returns the number of leaves. */
int stk_resume_forest(const StkDecomposition *self, StkForest *forest, StkFocus changed);
