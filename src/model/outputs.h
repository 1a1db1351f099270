/* Every series that a run gives, described as data, so that result files, tables, stored runs,
 * charts and reports need not list the kinds. Each is an array [row * n_periods + t]. */
#pragma once

#include "model/problem.h"

typedef enum {
    /* Decisions: the members of StkSchedule. */
    STK_OUTPUT_POWER,
    STK_OUTPUT_RESERVE,
    STK_OUTPUT_RENEWABLE,
    STK_OUTPUT_STORAGE_POWER,
    STK_OUTPUT_STORAGE_SPILL,
    STK_OUTPUT_STORAGE_LEVEL,
    STK_OUTPUT_HYDRO_POWER,
    STK_OUTPUT_HYDRO_SPILL,
    STK_OUTPUT_HYDRO_VOLUME,
    STK_OUTPUT_TRADE,
    STK_OUTPUT_AWARD,
    STK_OUTPUT_UNSERVED,
    STK_OUTPUT_LINK_FLOW,
    STK_N_DECISIONS,
    /* Prices: the members of StkResult that the dispatch gives. */
    STK_OUTPUT_MARGINAL_PRICE = STK_N_DECISIONS,
    STK_OUTPUT_RESERVE_PRICE,
    STK_OUTPUT_BUS_PRICE,
    STK_OUTPUT_STORAGE_VALUE,
    STK_OUTPUT_WATER_VALUE,
    STK_OUTPUT_PRODUCT_PRICE,
    STK_OUTPUT_LIMIT_PRICE,
    STK_END_OF_PRICES,
    /* Consequences: the members of StkVerdict that the checker works out. */
    STK_OUTPUT_FLOW = STK_END_OF_PRICES,
    STK_OUTPUT_WORST_FLOW,
    STK_OUTPUT_OVERLOAD,
    STK_OUTPUT_OUTFLOW,
    STK_OUTPUT_FUEL,
    STK_OUTPUT_LIMIT_USE,
    STK_OUTPUT_PRODUCT_HELD,
    STK_OUTPUT_PRODUCT_SHORTFALL,
    STK_OUTPUT_RESERVE_SHORTFALL,
    STK_N_OUTPUTS,
} StkOutput;

/* What the rows of a series stand for. */
typedef enum {
    STK_ROWS_SYSTEM, /* one row */
    STK_ROWS_UNITS,
    STK_ROWS_RENEWABLES,
    STK_ROWS_STORES,
    STK_ROWS_STATIONS,
    STK_ROWS_TRADES,
    STK_ROWS_AWARDS, /* product * n_assets + asset */
    STK_ROWS_PRODUCTS,
    STK_ROWS_LIMITS,
    STK_ROWS_FUELS,
    STK_ROWS_BUSES, /* none without a grid */
    STK_ROWS_LINES,
    STK_ROWS_SECURED_LINES, /* the lines, under N-1 security */
    STK_ROWS_PRICED_LINES,  /* the lines, if overloads have a price */
    STK_ROWS_LINKS,
    STK_ROWS_LOADS,     /* where demand may go unserved: each bus, or the one "system" */
    STK_ROWS_SHORTFALL, /* one row if the spinning reserve may fall short */
} StkRowKind;

typedef struct {
    const char *key;     /* its own name, as in a project file */
    const char *member;  /* of the result file */
    const char *part;    /* within a row's object there; NULL if the row is the array itself */
    const char *label;   /* marked with N_() */
    const char *measure; /* as a field's; NULL if it differs by row */
    StkRowKind rows;
    size_t offset; /* in StkSchedule, StkResult or StkVerdict */
} StkOutputType;

extern const StkOutputType stk_outputs[STK_N_OUTPUTS];

extern const StkChoice stk_asset_kind_choices[];

int stk_problem_n_rows(const StkProblem *problem, StkRowKind rows);
/* NULL for a row of the whole system. An award has the name of its product. */
const char *stk_problem_row_name(const StkProblem *problem, StkRowKind rows, int row);

/* Whether it is the first of the outputs that share its member of the result file. */
gboolean stk_output_begins_member(StkOutput output);
/* "storage_level:Battery", or "award:Fast up:G1"; the key alone for a row of the whole system. */
char *stk_output_column(const StkProblem *problem, StkOutput output, int row);
/* The measure of one row, such as "¤/t" for the price of a limit on CO2. May be empty. */
char *stk_output_measure(const StkProblem *problem, StkOutput output, int row);
/* A row of which this is true may be left out of a file. */
gboolean stk_all_zero(const double *values, int n_periods);
