/* What the readers of a table's rows share. */
#pragma once

#include "io/case/extras.h"
#include "io/case/grid.h"

/* One row of a table, as far as it has been read. */
typedef struct {
    int row;
    gpointer record;
    gpointer state, extras; /* NULL if the table has none */
    StkRowBasis basis;
} StkRowDraft;

/* unit-extras.c: works a unit's extras into its fields. The first is called once its fuel use has
 * been read, and the second at the end. */
void stk_unit_take_fuel_use(const StkGrid *grid, StkRowDraft *draft);
void stk_unit_take_extras(const StkGrid *grid, StkRowDraft *draft);
/* unit-columns.c: gives the units names if they have none, or have only numbers within plants. */
void stk_grid_name_units(const StkGrid *grid, GArray *drafts);
/* Whether a row that stands for several units gives the maximum output of them all together. */
gboolean stk_grid_sizes_are_totals(const StkGrid *grid);
/* unit-doubts.c: warns of costs that were left empty beside others, and of heat rates that no plant
 * has. */
void stk_grid_warn_of_costs(const StkGrid *grid, const GArray *drafts);

/* dated-rows.c: `from` and `to` as dates. */
typedef struct {
    gint64 from, to; /* instants; `to` is the end, and G_MAXINT64 if there is none */
} StkDatedSpan;

gboolean stk_grid_cell_is_date(const StkGrid *grid, int row, int column);
gboolean stk_grid_row_is_dated(const StkGrid *grid, int row);
gboolean stk_grid_settle_dates(StkGrid *grid, StkDateOrder *order, GError **error);
/* `hours` is the row's duration, or NAN. */
gboolean stk_grid_read_span(StkGrid *grid, int row, StkDateOrder order, double hours,
                            StkDatedSpan *span, GError **error);
/* The periods, from 1 and inclusive, of which any part lies in the span. `*to` is below 1 if it
 * has ended before the first. Fails if the case has no dates. */
gboolean stk_grid_span_periods(const StkGrid *grid, int row, StkDatedSpan span, double *from,
                               double *to, GError **error);
