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
/* The names of those that are neither empty, taken nor `index`; NULL if there are none. */
char *stk_import_source_list_others(const StkImportSource *source, guint index);
