/* One cell of a table in the measure of its heading, or in its own. */
#include "io/case/grid.h"

#include "io/fail.h"
#include "io/table/cells.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"
#include "io/text/words.h"

#include <math.h>

static gboolean is_plain_money(const StkQuantity *quantity)
{
    static const StkQuantity money = {1, {[STK_BASE_MONEY] = 1}};
    return memcmp(quantity->powers, money.powers, sizeof money.powers) == 0;
}

/* Each currency is mentioned once. */
static void note_currency(StkGrid *grid, int row, const StkGridColumn *column, const char *currency)
{
    StkCaseReading *reading = grid->reading;
    const char *setting = reading->input->settings->currency;
    StkQuantity own;
    if (!currency || !g_hash_table_add(reading->currencies, (gpointer)currency))
        return;
    if (!stk_currencies_agree(currency, reading->currency))
        stk_grid_warn(grid, row, column->index,
                      _("This is in %s, but “%s” is in %s. Currencies are not converted, so the "
                        "amounts are added as if they were the same."),
                      currency, reading->currency_heading, reading->currency);
    else if (stk_measure_parse(setting, &own) && !stk_currencies_agree(currency, own.currency))
        stk_grid_warn(
            grid, row, column->index,
            _("This is in %s, but the case’s currency is %s. Currencies are not converted."),
            currency, setting);
    if (!reading->currency) {
        reading->currency = currency;
        reading->currency_heading = g_string_chunk_insert(reading->texts, column->title);
    }
}

/* What one unit of money is in a case that is kept in k€ or the like. */
static double size_of_case_money(const StkGrid *grid)
{
    StkQuantity kept;
    return stk_measure_parse(grid->reading->input->settings->currency, &kept) &&
                   is_plain_money(&kept)
               ? kept.scale
               : 1;
}

static gboolean find_scale(StkGrid *grid, int row, const StkGridColumn *column,
                           const StkField *field, const char *measure, StkScale *scale,
                           GError **error)
{
    StkCaseReading *reading = grid->reading;
    double step = reading->input->profile->settings->step_minutes;
    if (!stk_scale_find(scale, field, measure, step) ||
        (scale->y.is_amount && grid->kind != STK_TABLE_PERIODS)) {
        g_autofree char *excerpt = stk_excerpt(measure);
        if (!field->measure)
            return stk_grid_refuse(grid, row, column->index, error,
                                   _("“%s” is a plain number, and cannot be in “%s”."), field->key,
                                   excerpt);
        g_autoptr(GString) own = g_string_new(
            stk_settings_measure(reading->input->settings, stk_field_value_measure(field)));
        g_string_replace(own, "¤", _("money"), 0);
        return stk_grid_refuse(grid, row, column->index, error,
                               _("“%s” is in %s, and “%s” cannot be converted to that."),
                               field->key, own->str, excerpt);
    }
    if (scale->y.uses_step && grid->kind != STK_TABLE_PERIODS)
        reading->step_used = step;
    if (scale->quantity.is_apparent && grid->kind == STK_TABLE_UNITS && row == grid->header)
        stk_grid_warn(grid, row, column->index,
                      _("Apparent power is read as real power, as if the power factor were 1."));
    if (scale->quantity.currency)
        scale->y.scale /= size_of_case_money(grid);
    note_currency(grid, row, column, scale->quantity.currency);
    return TRUE;
}

void stk_column_imply_measure(StkGridColumn *column, const char *measure)
{
    stk_set_text(&column->heading.measure, measure);
    column->heading.is_implied = TRUE;
}

gboolean stk_grid_settle_measure(StkGrid *grid, StkGridColumn *column, const StkField *field,
                                 GError **error)
{
    column->scale = STK_NO_SCALE;
    return !column->heading.measure || !stk_field_takes_measure(field) ||
           find_scale(grid, grid->header, column, field, column->heading.measure, &column->scale,
                      error);
}

/* The multiple of money in a measure: 1,000 in "k€/h", and 0.01 in "ct/kWh". */
static double multiple_in(const char *measure)
{
    const char *per = strstr(measure, " per ");
    g_autofree char *money =
        g_strndup(measure, per ? (gsize)(per - measure) : strcspn(measure, "/"));
    StkQuantity quantity;
    return stk_measure_parse(money, &quantity) && !quantity.is_share ? quantity.scale : 1;
}

/* A cell's own measure replaces the heading's, unless it only repeats a part: "$12" or "5%". */
static gboolean apply_own_measure(StkGrid *grid, int row, const StkGridColumn *column,
                                  const StkField *field, const char *measure, StkScale *scale,
                                  GError **error)
{
    const char *above = column->heading.measure;
    StkQuantity own;
    if (above && g_str_equal(measure, "%") && scale->quantity.is_share) {
        scale->y.scale /= strchr(above, '%') ? 1 : 100;
        return TRUE;
    }
    if (stk_measure_parse(measure, &own) && is_plain_money(&own) && field->measure &&
        strstr(field->measure, "¤")) {
        /* "₹2 lakh" under "(₹ lakh)" is multiplied once. */
        if (own.scale != 1)
            scale->y.scale *=
                own.scale / (above ? multiple_in(above) : 1) /
                (own.currency && !scale->quantity.currency ? size_of_case_money(grid) : 1);
        note_currency(grid, row, column, own.currency);
        return TRUE;
    }
    return find_scale(grid, row, column, field, measure, scale, error);
}

static gboolean apply_basis(StkGrid *grid, int row, const StkGridColumn *column, StkScale *scale,
                            const StkRowBasis *basis, GError **error)
{
    StkConversion *conversions[] = {&scale->x, &scale->y};
    for (gsize i = 0; i < G_N_ELEMENTS(conversions); i++) {
        StkPer per = conversions[i]->per;
        double factor = per == STK_PER_FUEL ? basis->fuel_per_mwh : basis->capacity;
        if (per != STK_PER_NOTHING && isnan(factor))
            return stk_grid_refuse(grid, row, column->index, error,
                                   per == STK_PER_FUEL
                                       ? _("This is given per fuel burnt, but there is no heat "
                                           "rate in a measure of heat to turn it into t/MWh.")
                                       : _("This is given relative to a capacity, but there is "
                                           "none here that it could be a share of."));
        conversions[i]->scale *= per == STK_PER_NOTHING ? 1 : factor;
    }
    return TRUE;
}

static void keep_sample(StkGridColumn *column, int row, const StkField *field, gconstpointer record)
{
    if (row != column->sample_row || column->sample_value)
        return;
    column->sample_value = stk_field_to_text(field, record);
    if (*column->sample_value || field->type == STK_FIELD_TEXT || field->type == STK_FIELD_POINTS)
        return;
    /* A default has no text of its own. */
    StkField spelt = *field;
    spelt.fallback = field->type == STK_FIELD_FLAG ? !field->fallback : field->fallback + 1;
    g_free(column->sample_value);
    column->sample_value = isfinite(field->fallback) ? stk_field_to_text(&spelt, record) : NULL;
}

gboolean stk_grid_read_cell(StkGrid *grid, int row, StkGridColumn *column, const StkField *field,
                            StkRowBasis *basis, gpointer record, GError **error)
{
    const char *text = stk_table_cell(grid->table, row, column->index);
    StkDecimalMark mark = grid->mark;
    StkScale scale = column->scale;
    gboolean is_text = field->type == STK_FIELD_TEXT;
    gboolean is_empty = is_text ? !*text : stk_text_is_missing(text);
    g_autofree char *number = NULL;
    if (!(is_text ? stk_table_check_cell(grid->table, row, column->index, error)
                  : stk_table_cell_mark(grid->table, row, column->index, &mark, error)))
        return stk_grid_blame(grid, row, column->index, error);
    if (is_empty && field->required && !is_text) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("This cell may not be empty."));
        return stk_grid_blame(grid, row, column->index, error);
    }
    if (is_empty && g_ascii_isalpha(*text) && !grid->warned_of_blank) {
        stk_grid_warn(grid, row, column->index, _("“%s” is read as an empty cell, here and below."),
                      text);
        grid->warned_of_blank = TRUE;
    }
    if (!is_empty && stk_field_takes_measure(field)) {
        g_autofree char *own = stk_cell_measure(text, &number);
        const char *beside = stk_table_cell(grid->table, row, column->measure_column);
        if ((!stk_text_is_missing(beside) &&
             !find_scale(grid, row, column, field, beside, &scale, error)) ||
            (own && !apply_own_measure(grid, row, column, field, own, &scale, error)))
            return FALSE;
        if (stk_field_counts_fuel(field) &&
            !stk_row_fit_fuel(basis, field, column->title, &scale, error))
            return stk_grid_blame(grid, row, column->index, error);
        if (stk_field_counts_fuel(field) && basis->fuel.base == STK_BASE_HEAT)
            stk_grid_scale_to_case_fuel(grid, field, &scale);
        /* Nothing is nothing, whatever it is a share of. */
        if (!g_str_equal(text, "0") && !apply_basis(grid, row, column, &scale, basis, error))
            return FALSE;
    }
    if (!stk_field_from_scaled_cell(field, record, number ? number : text, mark, &scale, error))
        return stk_grid_blame(grid, row, column->index, error);
    keep_sample(column, row, field, record);
    return TRUE;
}

gboolean stk_grid_read_number(StkGrid *grid, int row, StkGridColumn *column, StkRowBasis *basis,
                              double *value, GError **error)
{
    struct {
        StkRecord record;
        double value;
    } cell = {.value = NAN};
    StkField field = *column->heading.meaning.field;
    field.offset = (size_t)((char *)&cell.value - (char *)&cell);
    field.fallback = NAN;
    field.required = FALSE;
    if (!stk_grid_read_cell(grid, row, column, &field, basis, &cell, error))
        return FALSE;
    *value = cell.value;
    return TRUE;
}
