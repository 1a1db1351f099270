/* Which buses the lines join. Private to the model. */
#pragma once

#include "model/problem.h"

/* Numbers each bus's island in the order of their first buses, marks the lines whose loss would
 * split one, and returns the number of islands. It reads only the problem's buses and lines. */
int stk_find_islands(const StkProblem *problem, const guint8 *in_service, int *island,
                     guint8 *is_bridge);
