/* Heat rates, fuel prices and amounts of fuel must count fuel alike. Heat is turned into the case's
 * measure of it, mass into tonnes and volume into m³. */
#include "io/case/grid.h"

#include "io/fail.h"

#include <math.h>

/* No heat rate is this large unless it is per kWh, in Btu, kJ or kcal. */
#define LEAST_RATE_PER_KWH 1000

/* The measures in which fuel is traded, and the heat rates per kWh that go with them. */
static const struct {
    const char *name, *per_kwh;
} traded[] = {
    {"GJ", "kJ/kWh"},
    {"MMBtu", "Btu/kWh"},
    {"Gcal", "kcal/kWh"},
    {"MWh_th"},
    {"therm"},
    {"toe"},
    {"tce"},
    {"t"},
    {"kg"},
    {"m³"},
    {"l"},
    {"Mcf"},
    {"bbl"},
    {"gal"},
};

gboolean stk_field_counts_fuel(const StkField *field)
{
    return field && field->measure && strstr(field->measure, "GJ") &&
           !g_str_equal(field->key, "heating_value");
}

/* 1 for an amount of fuel, and -1 for its price. */
static int fuel_power(const StkField *field)
{
    return strstr(field->measure, "/GJ") ? -1 : 1;
}

static gboolean is_same(double a, double b)
{
    return fabs(a - b) <= 1e-9 * fabs(b);
}

static const char *measure_of_case(const StkGrid *grid)
{
    return stk_settings_measure(grid->reading->input->settings, "GJ");
}

double stk_grid_fuel_size(const StkGrid *grid)
{
    StkQuantity quantity;
    return grid->reading->input->settings->fuel_measure != STK_FUEL_IN_GJ &&
                   stk_measure_parse(measure_of_case(grid), &quantity)
               ? quantity.scale
               : 1;
}

void stk_grid_scale_to_case_fuel(const StkGrid *grid, const StkField *field, StkScale *scale)
{
    double size = stk_grid_fuel_size(grid), in_case = scale->y.scale / pow(size, fuel_power(field));
    scale->y.scale = size != 1 && is_same(in_case, 1) ? 1 : in_case;
}

StkFuelMeasure stk_fuel_measure_of(const StkScale *scale, const char *heading)
{
    StkFuelMeasure fuel = {scale->y.fuel, NULL, scale->quantity.heating_value, heading};
    /* Nobody can tell whether the price that goes with g/kWh is per kg or per tonne. */
    if (fuel.base == STK_BASE_MONEY ||
        (fuel.base != STK_BASE_HEAT && !scale->quantity.powers[STK_BASE_MONEY] &&
         !is_same(scale->y.scale, scale->y.fuel_size)))
        return fuel;
    for (gsize i = 0; i < G_N_ELEMENTS(traded) && !fuel.name; i++) {
        StkQuantity quantity;
        stk_measure_parse(traded[i].name, &quantity);
        if (quantity.powers[fuel.base] && is_same(quantity.scale, scale->y.fuel_size))
            fuel.name = traded[i].name;
    }
    return fuel;
}

static char *measure_in(const StkField *field, const char *fuel)
{
    GString *measure = g_string_new(stk_field_value_measure(field));
    g_string_replace(measure, "GJ", fuel, 1);
    return g_string_free(measure, FALSE);
}

static gboolean is_unnamed(const StkGridColumn *column)
{
    return column->key && stk_field_counts_fuel(column->heading.meaning.field) &&
           column->scale.y.fuel == STK_BASE_MONEY && column->measure_column < 0 &&
           column->sample_row >= 0;
}

/* What the first column that names a measure of fuel says; an efficiency speaks of heat. */
static StkFuelMeasure find_lead(const StkGrid *grid)
{
    StkFuelMeasure lead = {0};
    for (guint c = 0; c < grid->columns->len && !lead.name; c++) {
        const StkGridColumn *column = grid->columns->pdata[c];
        if (column->key && stk_field_counts_fuel(column->heading.meaning.field) &&
            column->scale.y.fuel != STK_BASE_MONEY)
            lead = stk_fuel_measure_of(&column->scale,
                                       g_string_chunk_insert(grid->reading->texts, column->title));
    }
    const StkGridColumn *efficiency = stk_grid_column(grid, "efficiency");
    if (lead.base == STK_BASE_MONEY && efficiency && !stk_grid_column(grid, "heat_rate"))
        lead = (StkFuelMeasure){STK_BASE_HEAT, .heading = g_string_chunk_insert(
                                                   grid->reading->texts, efficiency->title)};
    return lead;
}

static gboolean settle_large_rates(StkGrid *grid, StkFuelMeasure lead, GError **error)
{
    for (guint c = 0; c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        const StkField *field = column->heading.meaning.field;
        double least, greatest;
        if (!is_unnamed(column) || !g_str_has_suffix(field->measure, "GJ/MWh") ||
            !stk_grid_range(grid, column, &least, &greatest) || least < LEAST_RATE_PER_KWH)
            continue;
        const char *fuel = lead.base == STK_BASE_MONEY ? measure_of_case(grid) : lead.name;
        const char *measure = NULL;
        for (gsize i = 0; i < G_N_ELEMENTS(traded); i++)
            if (g_strcmp0(fuel, traded[i].name) == 0)
                measure = traded[i].per_kwh;
        if (!measure)
            return stk_grid_refuse(grid, grid->header, column->index, error,
                                   _("These heat rates are too large to be per MWh. Give their "
                                     "measure, such as Btu/kWh or kJ/kWh."));
        stk_column_imply_measure(column, measure);
        stk_grid_warn(
            grid, grid->header, column->index,
            _("No measure is given. Going by the size of the numbers, it is taken to be %s."),
            measure);
        if (!stk_grid_settle_measure(grid, column, field, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean follow(StkGrid *grid, StkGridColumn *column, StkFuelMeasure lead, GError **error)
{
    const StkField *field = column->heading.meaning.field;
    if (!lead.name)
        return stk_grid_refuse(grid, grid->header, column->index, error,
                               _("To go with “%s”, this column needs its measure of fuel, such as "
                                 "GJ, MMBtu, MWh or t."),
                               lead.heading);
    g_autofree char *measure = measure_in(field, lead.name);
    double money = column->scale.y.scale; /* of a bare "k$" */
    stk_column_imply_measure(column, measure);
    if (!stk_grid_settle_measure(grid, column, field, error))
        return FALSE;
    column->scale.y.scale *= money;
    if (!g_str_equal(lead.name, measure_of_case(grid)))
        stk_grid_warn(grid, grid->header, column->index,
                      _("No measure of fuel is given. To go with “%s”, it is taken to be %s."),
                      lead.heading, lead.name);
    return TRUE;
}

/* A price by period that names its measure, beside heat rates that name none. */
static void keep_own_measure(StkGrid *grid, StkGridColumn *column)
{
    StkFuelMeasure own = stk_fuel_measure_of(
        &column->scale, g_string_chunk_insert(grid->reading->texts, column->title));
    StkFuelMeasure *taken = &grid->reading->fuel_of_prices;
    if (!taken->heading)
        *taken = own;
    else if (taken->name != own.name)
        taken->name = NULL;
    if (!own.name || column->scale.y.fuel_size == 1)
        return;
    column->scale.y.scale *=
        pow(column->scale.y.fuel_size, -fuel_power(column->heading.meaning.field));
    stk_grid_warn(grid, grid->header, column->index,
                  _("The units name no measure of fuel, so they are taken to count it in %s too."),
                  own.name);
}

gboolean stk_grid_settle_fuel(StkGrid *grid, GError **error)
{
    StkCaseReading *reading = grid->reading;
    gboolean is_units = grid->kind == STK_TABLE_UNITS;
    if (is_units && !settle_large_rates(grid, find_lead(grid), error))
        return FALSE;
    if (is_units)
        reading->fuel = find_lead(grid);
    for (guint c = 0; c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        if (!is_unnamed(column)) {
            if (!is_units && reading->fuel_is_unnamed && column->key &&
                stk_field_counts_fuel(column->heading.meaning.field))
                keep_own_measure(grid, column);
        } else if (reading->fuel.base != STK_BASE_MONEY) {
            if (!follow(grid, column, reading->fuel, error))
                return FALSE;
        } else if (reading->merges && !g_str_equal(column->title, column->key) &&
                   column->heading.meaning.rank != STK_RANK_CHOSEN) {
            stk_grid_warn(
                grid, grid->header, column->index,
                _("No measure of fuel is given, so it is taken to be %s, as in the project."),
                measure_of_case(grid));
        } else if (reading->input->settings->fuel_measure == STK_FUEL_IN_GJ) {
            reading->fuel_is_unnamed |= is_units;
        }
    }
    return TRUE;
}

gboolean stk_row_fit_fuel(StkRowBasis *basis, const StkField *field, const char *heading,
                          StkScale *scale, GError **error)
{
    StkFuelMeasure own = stk_fuel_measure_of(scale, heading), *lead = &basis->fuel;
    if (own.base == STK_BASE_MONEY && lead->base == STK_BASE_MONEY)
        return TRUE;
    if (own.base == STK_BASE_MONEY) {
        StkQuantity quantity;
        if (!lead->name || !stk_measure_parse(lead->name, &quantity))
            return STK_BAD_INPUT(error, _("To go with “%s”, this cell needs its measure of fuel."),
                                 lead->heading);
        scale->y.scale *= pow(quantity.scale, fuel_power(field));
        return TRUE;
    }
    if (own.base == basis->heating_base && basis->heating_value > 0) {
        scale->y.scale *= pow(basis->heating_value, fuel_power(field));
        own = (StkFuelMeasure){STK_BASE_HEAT, .heading = heading};
    }
    if (lead->base == STK_BASE_MONEY)
        *lead = own;
    if (own.base != lead->base)
        return STK_BAD_INPUT(
            error,
            _("This counts fuel otherwise than “%s”: heat, mass and volume cannot be converted "
              "into each other. Give both in one of them, or add a column “heating_value”."),
            lead->heading);
    if (own.heating_value && lead->heating_value && own.heating_value != lead->heating_value)
        return STK_BAD_INPUT(error,
                             _("One of this and “%s” is by the lower heating value, and the other "
                               "by the higher. Give both by the same."),
                             lead->heading);
    return TRUE;
}
