/* Measures as files write them, and how they convert into those of the model. */
#pragma once

#include "model/record.h"

typedef enum {
    STK_SCALE_UNKNOWN, /* no measure that we know; it may be a mere remark */
    STK_SCALE_KNOWN,
    STK_SCALE_ENERGY, /* for a field in MW: the scale gives MWh in a period */
    STK_SCALE_WRONG,  /* a measure of something else, such as a share for a field in MW */
} StkScaleKind;

StkScaleKind stk_measure_scale(const StkField *field, const char *measure, double *scale);
/* Divides rather than multiplies by a fraction, so that 1100 kW is exactly 1.1 MW. */
double stk_apply_scale(double value, double scale);

/* Whether the text is nothing but a measure, such as "MW", "[h]" or "$/MWh". */
gboolean stk_is_measure(const char *text);
/* What a heading has in brackets, else its last word if that is a measure; NULL if neither. */
char *stk_heading_measure(const char *heading);
