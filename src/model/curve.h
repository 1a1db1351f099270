/* Cost curves given as points. Private to the model. */
#pragma once

#include "model/problem.h"

/* The greatest of the lines through neighbouring points; one point is a constant. */
double stk_curve_value(const StkPoint *points, int n_points, double x);
/* The same function as points whose slopes never fall, which those of a rounded curve may. */
GArray *stk_curve_envelope(const GArray *points);
double stk_curve_at(const StkCurve *curve, double x);
