/* Validation's findings, filed under the cells that they concern. */
#pragma once

#include "app/widgets/sheet.h"
#include "model/validate.h"

GHashTable *stk_marks_new(void);
/* Copies what it needs. An error takes the place of a warning. */
void stk_marks_add(GHashTable *marks, int row, int column, const StkFinding *finding);
/* As a sheet's `style`: STK_CELL_PLAIN for a cell without a mark. */
StkCellStyle stk_marks_style(GHashTable *marks, int row, int column, char **reason);
