/* The normal equations A·diag(weight)·Aᵀ y = b of a programme's rows, by sparse LDLᵀ. */
#pragma once

#include "solver/dispatch/qp.h"

typedef struct StkNormal StkNormal;

StkNormal *stk_normal_new(const StkQp *qp);
void stk_normal_free(StkNormal *normal);
/* FALSE if `search`, which may be NULL, is interrupted. */
gboolean stk_normal_factor(StkNormal *normal, const double *weight, StkSearch *search);
void stk_normal_solve(StkNormal *normal, double *b); /* in place */

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkNormal, stk_normal_free)
