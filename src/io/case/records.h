/* What the readers of a table's rows share. */
#pragma once

#include "io/case/extras.h"
#include "io/case/grid.h"

typedef struct {
    gint64 from, to; /* instants; `to` is the end, and G_MAXINT64 if there is none */
} StkDatedSpan;

/* An outage or a derating that is given by dates. */
typedef struct {
    const char *unit; /* NULL for any other row */
    StkDatedSpan span;
    double left; /* MW */
} StkDatedLoss;

/* One row of a table, as far as it has been read. */
typedef struct {
    int row;
    gpointer record;
    gpointer state, extras; /* NULL if the table has none */
    StkRowBasis basis;
    StkDatedLoss loss;
} StkRowDraft;

/* row-names.c: the case's records that the table's rows may name, by name. */
GHashTable *stk_grid_known_rows(const StkGrid *grid);
gconstpointer stk_find_by_name(GHashTable *names, const char *name); /* in any letter case */
/* A name that the case lacks makes a new row, if the table has all that one needs. */
gboolean stk_grid_check_new_name(const StkGrid *grid, GHashTable *names, int row, const char *name,
                                 GError **error);

/* unit-extras.c: works a unit's extras into its fields. The first is called once its fuel use has
 * been read, and the second at the end. */
void stk_unit_take_fuel_use(const StkGrid *grid, StkRowDraft *draft);
void stk_unit_take_extras(const StkGrid *grid, StkRowDraft *draft);
/* unit-columns.c: gives the units names if they have none, or have only numbers within plants. */
void stk_grid_name_units(const StkGrid *grid, GArray *drafts);
/* Whether a row that stands for several units gives the maximum output of them all together. */
gboolean stk_grid_sizes_are_totals(const StkGrid *grid);
/* unit-doubts.c: warns of empty and implausible costs, and of units that are marked as closed. */
void stk_grid_warn_of_units(const StkGrid *grid, const GArray *drafts);

/* resource-columns.c: likewise. `known` is the case's store that the row updates, or NULL. */
void stk_store_take_extras(const StkGrid *grid, StkRowDraft *draft, const StkStorage *known);
void stk_station_take_extras(const StkGrid *grid, StkRowDraft *draft);
/* line-columns.c: likewise, and names for lines that have none. */
gboolean stk_line_take_extras(const StkGrid *grid, StkRowDraft *draft, GError **error);
void stk_grid_name_lines(const StkGrid *grid, GArray *drafts);
StkReactanceMeasure stk_grid_reactance_measure(const StkGrid *grid);
/* line-rows.c: once the rows have names. Refuses circuits and transformers that are in doubt. */
gboolean stk_grid_settle_line_rows(const StkGrid *grid, GArray *drafts, GError **error);
/* limit-rows.c: a limit's window, and after that its bounds or penalty. */
gboolean stk_limit_read_cell(StkGrid *grid, StkRowDraft *draft, StkGridColumn *column,
                             GError **error);

/* outage-rows.c: warns where a dated derating lifts an outage that is listed before it. */
void stk_grid_warn_of_overlaps(const StkGrid *grid, const GArray *drafts);

/* dated-rows.c: `from` and `to` as dates. */
gboolean stk_grid_row_is_dated(const StkGrid *grid, int row);
gboolean stk_grid_settle_dates(StkGrid *grid, StkDateOrder *order, GError **error);
/* `hours` is the row's duration, or NAN. */
gboolean stk_grid_read_span(StkGrid *grid, int row, StkDateOrder order, double hours,
                            StkDatedSpan *span, GError **error);
/* The periods, from 1 and inclusive, of which any part lies in the span. `*to` is below 1 if it
 * has ended before the first. Fails if the case has no dates. */
gboolean stk_grid_span_periods(const StkGrid *grid, int row, StkDatedSpan span, double *from,
                               double *to, GError **error);
