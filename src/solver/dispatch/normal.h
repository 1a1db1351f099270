/* The normal equations A·diag(weight)·Aᵀ y = b of a programme's rows, by sparse LDLᵀ. */
#pragma once

#include "solver/dispatch/qp.h"

typedef struct StkNormal StkNormal;

StkNormal *stk_normal_new(const StkQp *qp);
void stk_normal_free(StkNormal *normal);
/* After the factors of curved terms have changed. */
void stk_normal_follow_factors(StkNormal *normal);
/* Aᵀ·y, for the columns from `first` to before `end`. */
void stk_normal_sum_columns(const StkNormal *normal, const double *y, int first, int end,
                            double *sums);
/* FALSE if `search`, which may be NULL, is interrupted. */
gboolean stk_normal_factor(StkNormal *normal, const double *weight, StkSearch *search);
void stk_normal_solve(StkNormal *normal, double *b); /* in place */

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkNormal, stk_normal_free)
