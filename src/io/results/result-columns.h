/* Figures for each period, on their way into a table. */
#pragma once

#include "io/table/table.h"
#include "model/run.h"

#define STK_CLOSEST_PLAN "closest_plan_breaks_rules"

typedef struct {
    const StkRun *run;
    int n_periods;
    GArray *columns;
} StkColumns;

StkColumns stk_columns_new(const StkRun *run);
void stk_columns_clear(StkColumns *sheet);

/* Returns the column's own copy of `values`, which may be NULL for empty cells. */
double *stk_columns_add(StkColumns *sheet, const char *prefix, const char *name,
                        const double *values);
/* A column "KEY:NAME" for each row of an output. Awards of nothing are left out. */
void stk_columns_add_output(StkColumns *sheet, StkOutput output);
/* Turns the columns into a table, with the periods and their times first, and empties them. */
StkTable *stk_columns_take_table(StkColumns *sheet, const char *name);

/* `headings` are apart by spaces. */
StkTable *stk_table_with_headings(const char *name, const char *headings);
void stk_table_add_time(StkTable *table, GDateTime *time); /* two cells: the time and its offset */
gboolean stk_write_result_csv(const StkTable *table, const char *path, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StkColumns, stk_columns_clear)
