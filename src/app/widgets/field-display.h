/* Fields and numbers as the tables and forms show them, in the user's locale. */
#pragma once

#include "model/case.h"

/* Every digit and no thousands marks, for editing and copying; "" if it is not finite. */
char *stk_number_for_editing(double value);
/* The decimals that show the value exactly, or else to about four significant digits. */
int stk_decimals_for(double value);

char *stk_field_for_editing(const StkField *field, gconstpointer record);
char *stk_field_for_showing(const StkField *field, gconstpointer record, int decimals);
/* What an empty cell means, such as "No limit"; "" if it means nothing. */
char *stk_field_placeholder(const StkField *field);
/* With the currency in place of its sign; NULL if the field has no measure. */
char *stk_field_measure(const StkField *field, const StkSettings *settings);
/* The field with its measure as the case counts fuel, for showing that and for reading a cell. */
StkField stk_field_in_case(const StkField *field, const StkSettings *settings);
GStrv stk_choice_labels(const StkChoice *choices);
