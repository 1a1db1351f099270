/* The table of limits, whose amounts are each in the measure of their own row's quantity. */
#include "io/case/records.h"

#include "io/table/cells.h"
#include "io/text/words.h"

#include <glib/gi18n-lib.h>
#include <math.h>

static gboolean holds_quantities(const StkGrid *grid, const StkGridColumn *column)
{
    for (guint i = 0; i < grid->rows->len; i++)
        if (stk_match_choice(
                stk_limit_quantity_choices,
                stk_table_cell(grid->table, stk_grid_row(grid, (int)i), column->index)) < 0)
            return FALSE;
    return grid->rows->len > 0;
}

void stk_grid_sort_out_limits(StkGrid *grid)
{
    for (guint c = 0; c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        if (column->key && c == 0 && stk_word_in(column->title, "limit|cap") &&
            column->heading.meaning.rank < STK_RANK_KEY && !stk_grid_column(grid, "name"))
            stk_grid_rekey(grid, column, "name");
        if (column->key || column->is_explained)
            continue;
        /* A heading such as "Type" is too common to tell by itself. */
        if (!stk_grid_column(grid, "quantity") && holds_quantities(grid, column)) {
            stk_grid_rekey(grid, column, "quantity");
        } else if (stk_word_in(column->title, STK_MEASURE_WORDS) &&
                   stk_is_measure(stk_table_cell(grid->table, column->sample_row, column->index))) {
            for (guint k = 0; k < grid->columns->len; k++) {
                StkGridColumn *amount = grid->columns->pdata[k];
                if (amount->key && stk_word_in(amount->key, "min|max"))
                    amount->measure_column = column->index;
            }
            stk_grid_rekey(grid, column, NULL);
        }
    }
}

/* The hours in "day" or "weekly"; else 0. */
static double hours_named(const char *text)
{
    return stk_word_in(text, "h|hr|hour|hourly") ? 1
           : stk_word_in(text, "d|day|daily")    ? 24
           : stk_word_in(text, "wk|week|weekly") ? 168
                                                 : 0;
}

/* The hours that an amount such as "MMBtu/day" is for; else 0. */
static double hours_of_rate(const StkGrid *grid, int row, const StkGridColumn *column)
{
    g_autofree char *number = NULL;
    g_autofree char *own =
        stk_cell_measure(stk_table_cell(grid->table, row, column->index), &number);
    const char *beside = stk_table_cell(grid->table, row, column->measure_column);
    const char *measure = own ? own : *beside ? beside : column->heading.measure;
    const char *stroke = measure ? strrchr(measure, '/') : NULL;
    const char *per = measure ? g_strrstr(measure, " per ") : NULL;
    return stroke ? hours_named(stroke + 1) : per ? hours_named(per + strlen(" per ")) : 0;
}

/* Units that name no measure of fuel count it as their prices by period do, or else as is usual. */
static double fit_to_unnamed_fuel(const StkGrid *grid, const StkRowDraft *draft,
                                  const StkGridColumn *column, gboolean was_named)
{
    const StkFuelMeasure *taken = &grid->reading->fuel_of_prices;
    StkBase base = draft->basis.fuel.base;
    StkQuantity quantity;
    if (taken->name && stk_measure_parse(taken->name, &quantity))
        return quantity.scale;
    if (was_named)
        stk_grid_warn(grid, draft->row, column->index,
                      _("The units name no measure of fuel, so they are taken to count it in %s."),
                      base == STK_BASE_HEAT   ? "GJ"
                      : base == STK_BASE_MASS ? "t"
                                              : "m³");
    return 1;
}

static gboolean read_amount(StkGrid *grid, StkRowDraft *draft, StkGridColumn *column,
                            GError **error)
{
    const StkCaseReading *reading = grid->reading;
    StkLimit *limit = draft->record;
    StkField field = *column->heading.meaning.field;
    const char *counted = stk_limit_measure(limit->quantity);
    gboolean is_price = field.measure != NULL;
    double hours = is_price || stk_limit_is_momentary(limit->quantity)
                       ? 0
                       : hours_of_rate(grid, draft->row, column);
    g_autofree char *measure = is_price
                                   ? g_strconcat(field.measure, counted ? "/" : NULL, counted, NULL)
                               : hours > 0 ? g_strdup_printf("%s/%s", counted ? counted : "1",
                                                             hours == 1    ? "h"
                                                             : hours == 24 ? "d"
                                                                           : "wk")
                                           : g_strdup(counted);
    field.measure = measure;
    if (!*stk_table_cell(grid->table, draft->row, column->index))
        return stk_field_from_text(&field, limit, "", error);

    gboolean follows_prices = reading->fuel_is_unnamed && reading->fuel_of_prices.name;
    draft->basis.fuel = follows_prices ? reading->fuel_of_prices : reading->fuel;
    if (!stk_grid_settle_measure(grid, column, &field, error) ||
        !stk_grid_read_cell(grid, draft->row, column, &field, &draft->basis, limit, error))
        return FALSE;

    double value = stk_field_get_number(&field, limit);
    if (limit->quantity == STK_LIMIT_FUEL && reading->fuel_is_unnamed) {
        double size =
            fit_to_unnamed_fuel(grid, draft, column, draft->basis.fuel.base != STK_BASE_MONEY);
        value = is_price ? value * size : value / size;
    }
    if (hours > 0 && limit->every == 0)
        limit->every = hours;
    stk_field_set_number(&field, limit, hours > 0 ? value * limit->every / hours : value);
    return TRUE;
}

gboolean stk_limit_read_cell(StkGrid *grid, StkRowDraft *draft, StkGridColumn *column,
                             GError **error)
{
    if (!g_str_equal(column->key, "every"))
        return read_amount(grid, draft, column, error);

    double hours = hours_named(stk_table_cell(grid->table, draft->row, column->index));
    if (hours == 0)
        return stk_grid_read_cell(grid, draft->row, column, column->heading.meaning.field,
                                  &draft->basis, draft->record, error);
    ((StkLimit *)draft->record)->every = hours;
    return TRUE;
}
