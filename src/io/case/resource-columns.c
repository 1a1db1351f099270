/* Stores and hydro stations as their data sheets give them. */
#include "io/case/records.h"

#include "io/text/words.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* PyPSA's "state_of_charge_initial" is in MWh. */
static gboolean is_bare_state_of_charge(const StkGridColumn *column)
{
    g_autofree char *title = stk_squash(column->title);
    return column->key && stk_field_is_part_of_store(column->heading.meaning.field) &&
           !column->heading.measure && column->heading.meaning.rank < STK_RANK_KEY &&
           column->measure_column < 0 && (strstr(title, "soc") || strstr(title, "charge")) &&
           !g_str_has_prefix(column->title, "state_of_charge");
}

/* The columns are judged together, since a minimum of 1 beside an initial 50 is a percentage. */
static void settle_states_of_charge(StkGrid *grid)
{
    double most = 0, least, greatest;
    for (guint c = 0; c < grid->columns->len; c++)
        if (is_bare_state_of_charge(grid->columns->pdata[c]) &&
            stk_grid_range(grid, grid->columns->pdata[c], &least, &greatest))
            most = fmax(most, greatest);
    for (guint c = 0; most > 0 && most <= 100 && c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        if (!is_bare_state_of_charge(column))
            continue;
        stk_column_imply_measure(column, most > 1 ? "%" : "pu");
        stk_grid_warn(grid, grid->header, column->index,
                      most > 1 ? _("No measure is given, so these are taken as percentages of the "
                                   "capacity. If they are MWh, say so in the heading.")
                               : _("No measure is given, so these are taken as shares of the "
                                   "capacity. If they are MWh, say so in the heading."));
    }
}

static gboolean is_duration(const StkGridColumn *column)
{
    StkQuantity quantity;
    return column->heading.measure && stk_measure_parse(column->heading.measure, &quantity) &&
           quantity.powers[STK_BASE_TIME] == 1 && quantity.powers[STK_BASE_ENERGY] == 0;
}

void stk_grid_sort_out_stores(StkGrid *grid)
{
    settle_states_of_charge(grid);
    for (guint c = 0; c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        /* Hours at full power give way to any column of MWh. */
        if (g_strcmp0(column->key, "capacity") == 0 && is_duration(column) &&
            column->heading.meaning.rank < STK_RANK_KEY)
            column->heading.meaning.rank = STK_RANK_NONE;
    }

    StkGridColumn *ceiling = stk_grid_column(grid, "max_soc");
    if (ceiling && !stk_grid_column(grid, "capacity")) {
        stk_grid_warn(grid, grid->header, ceiling->index,
                      _("This column is ignored, because the capacity that it is a share of does "
                        "not stand beside it."));
        stk_grid_rekey(grid, ceiling, NULL);
    }
}

/* A battery's data sheet has one rating, which a heading such as "Power" gives for both ways. */
static const StkGridColumn *two_way_rating(const StkGrid *grid)
{
    const StkGridColumn *rating = stk_grid_column(grid, "max_discharge");
    return rating && rating->heading.meaning.rank < STK_RANK_LABEL &&
                   !stk_has_word(rating->title, "discharge|discharging|turbine|generating") &&
                   !stk_grid_column(grid, "max_charge")
               ? rating
               : NULL;
}

void stk_store_take_extras(const StkGrid *grid, StkRowDraft *draft, const StkStorage *known)
{
    StkStorage *store = draft->record;
    const StkStorageExtras *extras = draft->extras;
    const StkGridColumn *rating = two_way_rating(grid);
    if (!isnan(extras->round_trip))
        store->charge_efficiency = extras->round_trip / store->discharge_efficiency;
    /* Without a loss in charging, it may be a reservoir that only its inflow fills. */
    if (rating && (known ? known->max_charge == known->max_discharge
                         : store->charge_efficiency < 1 && store->inflow == 0)) {
        store->max_charge = store->max_discharge;
        stk_grid_warn(grid, draft->row, rating->index,
                      _("There is no maximum charge, so %s is taken to charge at this power too."),
                      store->name);
    }
    if (!isnan(extras->max_soc))
        store->capacity *= extras->max_soc;
    if (extras->fixed_speed)
        store->min_charge = store->max_charge;
    if (extras->cyclic)
        ((StkStorageState *)draft->state)->initial_level = STK_CYCLIC;
}

void stk_station_take_extras(const StkGrid *grid, StkRowDraft *draft)
{
    StkHydro *station = draft->record;
    const StkHydroExtras *extras = draft->extras;
    const StkGridColumn *flow = stk_grid_column(grid, "max_flow");
    if (!(extras->max_flow > 0))
        return;
    if (!stk_grid_column(grid, "mw_per_flow")) {
        station->mw_per_flow = station->pmax / extras->max_flow;
    } else if (extras->max_flow * station->mw_per_flow < station->pmax) {
        station->pmax = extras->max_flow * station->mw_per_flow;
        stk_grid_warn(grid, draft->row, flow->index,
                      _("This flow gives only %g MW, which becomes the maximum output of %s."),
                      station->pmax, station->name);
    }
}

double stk_share_basis(gconstpointer row, const StkField *field)
{
    const StkRecordType *type = row ? ((const StkRecord *)row)->type : NULL;
    gboolean is_store = type == &stk_storage_type;
    const char *key = stk_field_is_part_of_store(field) ? (is_store ? "capacity" : "max_volume")
                                                        : (is_store ? "max_discharge" : "pmax");
    if (stk_word_in(field->key, "emergency_limit|reverse_limit"))
        key = "limit";
    const StkField *size = type ? stk_record_field(type, key) : NULL;
    return size ? stk_field_get_number(size, row) : NAN;
}
