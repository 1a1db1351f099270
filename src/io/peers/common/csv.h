/* One table in another tool's folder, with columns found by their headings. Rows count from 0 below
 * the headings. A table may be NULL in every function here, and then has no rows and no columns. */
#pragma once

#include "io/peers/common/peer.h"
#include "io/table/table.h"

typedef struct StkCsv StkCsv;

/* The path of `relative` within `folder`, whatever the letter case of its parts; NULL if there is
 * no such file or folder. */
char *stk_find_file(const char *folder, const char *relative);
gboolean stk_folder_has(const char *folder, const char *relative);

/* NULL if the peer's folder has no such file, or on an error. The table must have a column headed
 * `key` unless that is NULL. */
StkCsv *stk_csv_open(StkPeer *peer, const char *file, const char *key);
/* The same, but it is an error if the file is absent. */
StkCsv *stk_csv_need(StkPeer *peer, const char *file, const char *key);
void stk_csv_free(StkCsv *csv);

/* 0 once the peer has an error, so that loops end. */
int stk_csv_n_rows(const StkCsv *csv);
int stk_csv_n_columns(const StkCsv *csv);
const char *stk_csv_heading(const StkCsv *csv, int column);
/* In any letter case, and with spaces or underscores; -1 if there is none. */
int stk_csv_column(const StkCsv *csv, const char *heading);
/* The same where headings are the user's names, whose case counts. */
int stk_csv_named_column(const StkCsv *csv, const char *name);

const char *stk_csv_cell(const StkCsv *csv, int row, int column);
const char *stk_csv_text(const StkCsv *csv, int row, const char *heading);
/* An empty cell, "NA" or "nan" gives `fallback`. "inf" is a number. */
double stk_csv_cell_number(StkCsv *csv, int row, int column, double fallback);
double stk_csv_number(StkCsv *csv, int row, const char *heading, double fallback);
/* A finite number, which must be there. */
double stk_csv_need_number(StkCsv *csv, int row, const char *heading);
gboolean stk_csv_flag(StkCsv *csv, int row, const char *heading, gboolean fallback);
/* The name in that column, which must be one of the peer's buses. */
const char *stk_csv_bus(StkCsv *csv, int row, const char *heading);
/* Fails if the column has an empty cell, or the same text twice. */
void stk_csv_check_names(StkCsv *csv, int column);

/* Sets the peer's error, naming the place. `row` may be -1 and `heading` NULL. Returns FALSE. */
gboolean stk_csv_fail(const StkCsv *csv, int row, const char *heading, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkCsv, stk_csv_free)
