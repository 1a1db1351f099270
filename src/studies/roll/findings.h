/* A roll in words, tables and files. Each takes an answer whose figures are a StkRoll. */
#pragma once

#include "studies/roll/roll.h"

void stk_roll_describe(StkAnswer *answer);
char *stk_roll_to_json(const StkAnswer *answer);
void stk_roll_add_sheets(const StkAnswer *answer, GPtrArray *sheets);
