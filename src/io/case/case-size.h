/* Refusing a case that is too large, before memory is spent on it. */
#pragma once

#include "io/case/case-tables.h"

/* Fails with STK_ERROR_LIMIT if that many rows of that kind are too many. */
gboolean stk_check_row_count(StkTableKind kind, gint64 count, GError **error);
