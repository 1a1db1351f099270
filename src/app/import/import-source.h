/* The tables that one import offers: a file's sheets, a folder's files or pasted cells. */
#pragma once

#include "io/case/case-tables.h"

typedef struct {
    char *path;        /* NULL for pasted cells */
    GPtrArray *tables; /* NULL if they cannot be read, and `error` then says why */
    GError *error;
    StkReadLog log;
    GHashTable *taken; /* the indices of those that have been imported */
} StkImportSource;

void stk_import_source_read(StkImportSource *source, const StkReadOptions *options);
void stk_import_source_clear(StkImportSource *source);

/* The table of a case that one of them is by its name or its headings; -1 if none. */
int stk_import_source_kind(const StkImportSource *source, guint index, const StkCase *input,
                           const StkReadOptions *options);
/* Of those that are such tables and are not taken, the one to read first; -1 if there is none. */
int stk_import_source_next(const StkImportSource *source, const StkCase *input,
                           const StkReadOptions *options);
void stk_import_source_mark_taken(StkImportSource *source, guint index);
/* The outcome of reading one of them, then a line for each warning, and one for the others. */
char *stk_import_source_describe(const StkImportSource *source, guint index, const char *outcome,
                                 const StkReadLog *log);

/* Whether every column is known as one of the periods, and more than one is a series. */
gboolean stk_table_has_several_series(const StkTable *table, const StkCase *input,
                                      const StkReadOptions *options);
