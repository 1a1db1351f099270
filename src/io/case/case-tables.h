/* A case as the tables of a folder or workbook, and single tables read into a case. */
#pragma once

#include "io/table/table.h"
#include "model/case.h"
#include "model/tables.h"

int stk_table_kind_find(const char *key); /* -1 if there is none */

/* The kind whose headings the table has; -1 if none, as with a block of bare values or most market
 * files. Beside a case, its names count too: a table may give new prices for its units, or a
 * forecast under the name of its wind farm. `input` and `options` may be NULL. */
int stk_table_guess_kind(const StkTable *table, const StkCase *input,
                         const StkReadOptions *options);

/* Reads a table that has a row of headings, and replaces that part of the case: rows with their
 * initial states; the periods with all series, and start and step if it has times; or the settings
 * that it lists. The values need not make a valid case. On failure the case may be partly changed,
 * so work on a copy. */
gboolean stk_case_read_table(StkCase *input, StkTableKind kind, const StkTable *table,
                             const StkReadOptions *options, StkReadLog *log, GError **error);
/* The same, but a row with a known name takes only the table's columns, and other rows are added.
 * Availability that is given by date goes to `calendar`, unless that is NULL. */
gboolean stk_case_merge_table(StkCase *input, GPtrArray *calendar, StkTableKind kind,
                              const StkTable *table, const StkReadOptions *options, StkReadLog *log,
                              GError **error);

/* That part of the case with its headings, leaving out the columns that are all default. */
StkTable *stk_case_to_table(const StkCase *input, StkTableKind kind);
