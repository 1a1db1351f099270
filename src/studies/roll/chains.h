/* A roll as pieces of work that can run side by side.
 *
 * The windows are cut into chains. The first chain begins from the true state. Each of the others
 * begins from a guess, so its windows are only drafts. After each such chain comes a join, which
 * solves its windows again from the true state, each beginning from its draft, until it hands over
 * the state that a draft began with. From there on the drafts stand.
 *
 * A piece is a period from which drafts stand, or -1, and the stretches that it solved. */
#pragma once

#include "studies/kind.h"
#include "studies/roll/stretch.h"

#define STK_ROLL_PIECE "(ia" STK_PACKED_STRETCH ")"

typedef struct StkChains StkChains;

/* Takes `course`. With a `count` of 0 the number of chains follows from that of the windows. */
StkChains *stk_chains_new(StkCourse *course, int count);
void stk_chains_free(StkChains *chains);
const StkCourse *stk_chains_course(const StkChains *chains);
int stk_chains_n_pieces(const StkChains *chains);

/* As in StkStudyKind. */
int stk_chains_follows(const StkChains *chains, int piece);
int stk_chains_awaits(const StkChains *chains, int piece);
GVariant *stk_chains_solve(StkChains *chains, const StkPieceJob *job, GError **error);

/* The stretches from period 0 on that stand, by the pieces before `end` that are done. */
GPtrArray *stk_chains_line(const StkChains *chains, GVariant *const *pieces, int end);
