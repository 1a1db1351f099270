/* A case as the tables of a folder or workbook, and single tables read into a case. */
#pragma once

#include "io/table/table.h"
#include "model/case.h"
#include "model/tables.h"

/* The kind whose headings the table has; -1 if none, as with a block of bare values or most market
 * files. */
int stk_table_guess_kind(const StkTable *table);

/* Reads a table that has a row of headings, and replaces that part of the case: units with their
 * initial states; the periods with all series and renewables, and start and step if it has times;
 * or the settings that it lists. The values need not make a valid case. On failure the case may
 * be partly changed, so work on a copy. */
gboolean stk_case_read_table(StkCase *input, StkTableKind kind, const StkTable *table,
                             const StkReadOptions *options, StkReadLog *log, GError **error);

/* That part of the case with its headings, leaving out the columns that are all default. */
StkTable *stk_case_to_table(const StkCase *input, StkTableKind kind);
