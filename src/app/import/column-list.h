/* A table's columns, each with what it is taken for, its measure and a converted sample. Signal
 * "changed" (void), when the user changes one of them. */
#pragma once

#include "io/case/mapping.h"

#include <adwaita.h>

#define STK_TYPE_COLUMN_LIST (stk_column_list_get_type())
G_DECLARE_FINAL_TYPE(StkColumnList, stk_column_list, STK, COLUMN_LIST, AdwBin)

/* `columns` holds the StkColumnReport items of one table that was read as `kind` beside `input`. */
void stk_column_list_show(StkColumnList *self, const StkCase *input, StkTableKind kind,
                          GPtrArray *columns);
/* The StkMappingRule records of all that the user has chosen. */
GPtrArray *stk_column_list_get_rules(StkColumnList *self);
