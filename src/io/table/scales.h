/* How the numbers under a heading become those of a field. */
#pragma once

#include "io/table/measures.h"

typedef struct {
    StkConversion x;      /* of the first number of each point */
    StkConversion y;      /* of the second, and of a plain number */
    StkQuantity quantity; /* the measure of `y` as written */
} StkScale;

#define STK_NO_SCALE ((StkScale){STK_NO_CONVERSION, STK_NO_CONVERSION})

gboolean stk_field_takes_measure(const StkField *field); /* it holds numbers or points */
/* A level or volume, a percentage of which is of all that its store holds. */
gboolean stk_field_is_part_of_store(const StkField *field);
/* For a measure as written, or for points a pair such as "kW:Btu/kWh". FALSE if it is unknown or
 * measures something else. */
gboolean stk_scale_find(StkScale *scale, const StkField *field, const char *measure,
                        double step_minutes);
/* The field's own measure, or for points that of their second number; NULL if it has none. */
const char *stk_field_value_measure(const StkField *field);
/* Measures to offer for the field, its own first. The array ends with NULL. */
GStrv stk_field_common_measures(const StkField *field);
