/* One of a case's tables, with its headings understood and its rows of data picked out. */
#pragma once

#include "io/case/mapping.h"
#include "io/case/places.h"
#include "io/table/headers.h"
#include "io/table/scales.h"

#include <math.h>

#define STK_RENEWABLE_PREFIX "renewable:"
#define STK_MUST_TAKE_PREFIX "renewable_min:"
#define STK_MEASURE_WORDS "unit|units|measure|uom|einheit" /* headings of a column of measures */

/* The measure in which fuel is counted. */
typedef struct {
    StkBase base;     /* STK_BASE_MONEY if none is named */
    const char *name; /* such as "MMBtu", for columns that name none; NULL if that is a guess */
    char heating_value;
    const char *heading; /* of the column that names it */
} StkFuelMeasure;

typedef enum {
    STK_REACTANCE_UNSTATED,
    STK_REACTANCE_PER_UNIT, /* also what is turned into that */
    STK_REACTANCE_PERCENT,
    STK_REACTANCE_OHMS, /* at no known voltage */
} StkReactanceMeasure;

/* What the tables of one case share while they are read. */
typedef struct {
    StkCase *input;
    StkReadOptions options;
    StkPlaces *places;   /* may be NULL */
    StkReadLog *log;     /* may be NULL */
    gboolean merges;     /* a row with a known name keeps what the table does not give */
    GPtrArray *calendar; /* takes the availability that is given by date; may be NULL */

    const char *currency, *currency_heading; /* the first that a column names */
    GHashTable *currencies;                  /* all of them */
    StkFuelMeasure fuel;                     /* of the units */
    gboolean fuel_is_unnamed;                /* the units count fuel, but do not say in what */
    StkFuelMeasure fuel_of_prices; /* then the one measure that their prices by period name */
    double step_used;              /* by a measure such as MW/period; else 0 */
    StkDateOrder date_order;       /* as the periods have shown it */
    const StkTable *transformers;  /* to be read after the lines, as more of them; may be NULL */
    gboolean adds_transformers;    /* while they are read */
    StkReactanceMeasure reactance; /* of the lines */
    GHashTable *used_rules;        /* of the mapping */
    GStringChunk *texts;
} StkCaseReading;

void stk_case_reading_init(StkCaseReading *reading, StkCase *input, const StkReadOptions *options,
                           StkPlaces *places, StkReadLog *log);
void stk_case_reading_clear(StkCaseReading *reading);
/* The user's rule for a heading, sheet or file, which is noted as used; NULL if there is none. */
const StkMappingRule *stk_case_reading_find_rule(StkCaseReading *reading, int kind,
                                                 const char *heading);
gboolean stk_case_reading_take(StkCaseReading *reading, StkTableKind kind, const StkTable *table,
                               GError **error);
/* `tables` has an item for each kind, which may be NULL. */
gboolean stk_case_reading_take_all(StkCaseReading *reading, const StkTable *const *tables,
                                   GError **error);

typedef struct {
    int index;
    char *title; /* as in the file; empty if it has none */
    /* As in a clean file, such as "pmax" or "inflow:Upper Dam"; NULL if the column is not used. */
    char *key;
    StkHeading heading;
    gboolean is_explained; /* the user left it out, or has been told why it is not used */
    int measure_column;    /* which gives a measure for each row; -1 if none does */
    StkScale scale;
    int sample_row; /* the first with a value; -1 if there is none */
    char *sample_value;
} StkGridColumn;

typedef struct {
    StkCaseReading *reading;
    StkTableKind kind;
    const StkTable *table;
    StkReadLog *log; /* may be NULL */

    StkTable *turned;   /* owns `table` if its rows and columns were swapped */
    int header;         /* -1 if there are no headings */
    int first_row;      /* below them, and below a row of measures */
    GPtrArray *columns; /* StkGridColumn */
    GArray *rows;       /* int */
    GArray *notes;      /* int: the rows of titles and notes */
    int clocks[2];      /* the columns with the time of day of `from` and `to`; -1 if none */
    StkDecimalMark mark;
    gboolean uses_row_above; /* as a part of the headings */
    gboolean warned_of_blank;
} StkGrid;

/* grid.c */
gboolean stk_grid_open(StkGrid *grid, StkCaseReading *reading, StkTableKind kind,
                       const StkTable *table, GError **error);
void stk_grid_clear(StkGrid *grid);
const StkTableType *stk_table_kind_table(StkTableKind kind); /* NULL unless it is of the fleet */
/* Whether some of a table's headings are those of the kind. */
gboolean stk_table_fits_kind(const StkTable *table, StkTableKind kind,
                             const StkReadOptions *options);
const StkVocabulary *stk_table_kind_vocabulary(StkTableKind kind);

StkGridColumn *stk_grid_column(const StkGrid *grid, const char *key); /* NULL if there is none */
int stk_grid_find(const StkGrid *grid, const char *key);              /* its index, or -1 */
int stk_grid_row(const StkGrid *grid, int index);
const char *stk_grid_heading(const StkGrid *grid, int column);
/* The least and greatest of a column's plain numbers other than 0; FALSE if it has none. */
gboolean stk_grid_range(const StkGrid *grid, const StkGridColumn *column, double *least,
                        double *greatest);
/* Both put the place before the message. `row` and `column` may be -1. The first returns FALSE. */
gboolean stk_grid_blame(const StkGrid *grid, int row, int column, GError **error);
void stk_grid_warn(const StkGrid *grid, int row, int column, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
/* Fails for a reason that the user can put right by mapping the column. */
gboolean stk_grid_refuse(const StkGrid *grid, int row, int column, GError **error,
                         const char *format, ...) G_GNUC_PRINTF(5, 6);

/* grid-columns.c */
/* What a heading would be taken for; NULL if nothing. */
char *stk_column_key(StkCaseReading *reading, StkTableKind kind, const char *title,
                     StkHeading *heading);
gboolean stk_grid_read_headings(StkGrid *grid, GError **error);
gboolean stk_grid_settle_twins(StkGrid *grid, GError **error);
/* `key` may be NULL to leave the column out. */
void stk_grid_rekey(const StkGrid *grid, StkGridColumn *column, const char *key);

/* grid-report.c */
void stk_grid_list_unused_columns(const StkGrid *grid);
/* Adds every column to the log's `columns`. */
void stk_grid_report(StkGrid *grid);

/* grid-rows.c */
gboolean stk_grid_pick_rows(StkGrid *grid, GError **error);
/* How many of a row's cells are filled, a merged one counting once. */
int stk_grid_count_filled(const StkGrid *grid, int row);

/* grid-totals.c: the sums of the rows so far, in the column that gives their size. */
typedef struct {
    int column; /* -1 if there is none */
    double all, since_total;
    int n_since_total;
} StkGridSums;

/* Called for each row in turn. Adds the row to the sums unless it is a total. */
gboolean stk_grid_is_total(const StkGrid *grid, int row, StkGridSums *sums);
/* Whether the other row has a cell that says what this row's first one does. */
gboolean stk_grid_row_names_group(const StkGrid *grid, int row, int other);

/* noted-measures.c: gives columns the measures that a title or a note states, as in "power in kW".
 */
void stk_grid_take_noted_measures(StkGrid *grid);

/* outage-rows.c: joins a column of times of day to its column of dates. */
void stk_grid_sort_out_times(StkGrid *grid);
gboolean stk_grid_row_is_cancelled(const StkGrid *grid, int row);

/* grid-values.c: what a row's numbers may be relative to. */
typedef struct {
    double capacity;      /* MW, which shares are of; NAN if there is none */
    double fuel_per_mwh;  /* GJ; NAN likewise */
    double heating_value; /* GJ for each t or m³, as `heating_base` says; NAN likewise */
    StkBase heating_base;
    StkFuelMeasure fuel; /* the first that the row names */
} StkRowBasis;

#define STK_NO_BASIS ((StkRowBasis){NAN, NAN, NAN})

/* Finds the column's scale for the field, and checks its currency. */
gboolean stk_grid_settle_measure(StkGrid *grid, StkGridColumn *column, const StkField *field,
                                 GError **error);
/* Gives a column a measure that the file does not state. */
void stk_column_imply_measure(StkGridColumn *column, const char *measure);
gboolean stk_grid_read_cell(StkGrid *grid, int row, StkGridColumn *column, const StkField *field,
                            StkRowBasis *basis, gpointer record, GError **error);
/* The same for a field that is in no record. An empty cell is NAN. */
gboolean stk_grid_read_number(StkGrid *grid, int row, StkGridColumn *column, StkRowBasis *basis,
                              double *value, GError **error);

/* fuel-measures.c */
gboolean stk_field_counts_fuel(const StkField *field);
StkFuelMeasure stk_fuel_measure_of(const StkScale *scale, const char *heading);
/* The GJ in the measure in which the case counts heat. */
double stk_grid_fuel_size(const StkGrid *grid);
/* Turns a scale that leads to GJ into one that leads to that measure. */
void stk_grid_scale_to_case_fuel(const StkGrid *grid, const StkField *field, StkScale *scale);
/* Gives the columns that count fuel and name no measure that of the others. */
gboolean stk_grid_settle_fuel(StkGrid *grid, GError **error);
/* Makes one cell's scale agree with the rest of its row. */
gboolean stk_row_fit_fuel(StkRowBasis *basis, const StkField *field, const char *heading,
                          StkScale *scale, GError **error);

/* unit-columns.c: the columns of a units table whose meaning depends on the others, or on their
 * cells. The first comes before twins are settled, and the second after. */
void stk_grid_sort_out_units(StkGrid *grid);
gboolean stk_grid_settle_units(StkGrid *grid, GError **error);
/* resource-columns.c and limit-rows.c: the same for stores and limits, before twins are settled. */
void stk_grid_sort_out_stores(StkGrid *grid);
void stk_grid_sort_out_limits(StkGrid *grid);
/* line-columns.c: the same for lines, before twins are settled and after. */
void stk_grid_sort_out_lines(StkGrid *grid);
gboolean stk_grid_settle_lines(StkGrid *grid, GError **error);
/* What a share in a field of `row` is of: a store's energy for a level, and else its power. NAN if
 * it has no size, or is NULL. */
double stk_share_basis(gconstpointer row, const StkField *field);
/* coefficients.c: renames the columns a, b and c to the cost coefficients that they are. */
gboolean stk_grid_settle_coefficients(StkGrid *grid, GError **error);

/* series-columns.c: the key of a heading such as "inflow:Upper Dam (l/s)"; else NULL. */
char *stk_series_column_key(const StkCaseReading *reading, const char *title, StkHeading *heading);
/* Whether reading would take the end of a renewable's name for a measure. */
gboolean stk_renewable_name_ends_in_measure(const char *name);
gboolean stk_grid_read_series(StkGrid *grid, GError **error);

gboolean stk_grid_read_periods(StkGrid *grid, GError **error);
gboolean stk_grid_read_records(StkGrid *grid, GError **error);
gboolean stk_grid_read_settings(StkGrid *grid, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StkCaseReading, stk_case_reading_clear)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StkGrid, stk_grid_clear)
