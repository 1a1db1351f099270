#include "model/outputs.h"

#include "model/run.h"

#include <glib/gi18n-lib.h>

#define DECISION(name, of) .rows = STK_ROWS_##of, .offset = offsetof(StkSchedule, name)
#define PRICE(name, of) .rows = STK_ROWS_##of, .offset = offsetof(StkResult, name)
#define CONSEQUENCE(name, of) .rows = STK_ROWS_##of, .offset = offsetof(StkVerdict, name)

const StkOutputType stk_outputs[STK_N_OUTPUTS] = {
    {"power", "units", "power", N_("Output"), "MW", DECISION(power, UNITS)},
    {"reserve", "units", "reserve", N_("Reserve"), "MW", DECISION(reserve, UNITS)},
    {"renewable", "renewables", NULL, N_("Output"), "MW", DECISION(renewable, RENEWABLES)},
    {"storage_power", "storage", "power", N_("Power"), "MW", DECISION(storage_power, STORES)},
    {"storage_spill", "storage", "spill", N_("Spill"), "MW", DECISION(storage_spill, STORES)},
    {"storage_level", "storage", "level", N_("Level"), "MWh", DECISION(storage_level, STORES)},
    {"hydro_power", "hydro", "power", N_("Output"), "MW", DECISION(hydro_power, STATIONS)},
    {"hydro_spill", "hydro", "spill", N_("Spill"), "m³/s", DECISION(hydro_spill, STATIONS)},
    {"hydro_volume", "hydro", "volume", N_("Volume"), "hm³", DECISION(hydro_volume, STATIONS)},
    {"trade", "trades", NULL, N_("Net import"), "MW", DECISION(trade, TRADES)},
    {"award", "reserves", NULL, N_("Award"), "MW", DECISION(award, AWARDS)},
    {"unserved", "unserved", NULL, N_("Unserved demand"), "MW", DECISION(unserved, LOADS)},
    {"link_flow", "links", NULL, N_("Link flow"), "MW", DECISION(link_flow, LINKS)},

    {"marginal_price", "marginal_price", NULL, N_("Marginal price"), "¤/MWh",
     PRICE(marginal_price, SYSTEM)},
    {"reserve_price", "reserve_price", NULL, N_("Reserve price"), "¤/MWh",
     PRICE(reserve_price, SYSTEM)},
    {"bus_price", "bus_prices", NULL, N_("Bus price"), "¤/MWh", PRICE(bus_price, BUSES)},
    {"storage_value", "storage", "marginal_value", N_("Value of stored energy"), "¤/MWh",
     PRICE(storage_value, STORES)},
    {"water_value", "hydro", "marginal_value", N_("Value of water"), "¤/hm³",
     PRICE(water_value, STATIONS)},
    {"product_price", "reserve_products", "price", N_("Price"), "¤/MWh",
     PRICE(product_price, PRODUCTS)},
    {"limit_price", "limits", "marginal_value", N_("Value of one more"), NULL,
     PRICE(limit_price, LIMITS)},

    {"flow", "flows", NULL, N_("Flow"), "MW", CONSEQUENCE(flow, LINES)},
    {"worst_flow", "worst_flows", NULL, N_("Flow after the worst loss"), "MW",
     CONSEQUENCE(worst_flow, SECURED_LINES)},
    {"overload", "overloads", NULL, N_("Overload"), "MW", CONSEQUENCE(overload, PRICED_LINES)},
    {"outflow", "hydro", "outflow", N_("Outflow"), "m³/s", CONSEQUENCE(outflow, STATIONS)},
    {"fuel", "fuel", NULL, N_("Fuel burnt"), "GJ", CONSEQUENCE(fuel, FUELS)},
    {"limit_use", "limits", "use", N_("Use"), NULL, CONSEQUENCE(limit_use, LIMITS)},
    {"product_held", "reserve_products", "held", N_("Held"), "MW",
     CONSEQUENCE(product_held, PRODUCTS)},
    {"product_shortfall", "reserve_products", "shortfall", N_("Shortfall"), "MW",
     CONSEQUENCE(product_shortfall, PRODUCTS)},
    {"reserve_shortfall", "reserve_shortfall", NULL, N_("Missed reserve"), "MW",
     CONSEQUENCE(reserve_shortfall, SHORTFALL)},
};

const StkChoice stk_asset_kind_choices[] = {
    {"unit", N_("Unit")},   {"renewable", N_("Renewable")}, {"storage", N_("Storage")},
    {"hydro", N_("Hydro")}, {"trade", N_("Trade")},         {NULL},
};

int stk_problem_n_rows(const StkProblem *problem, StkRowKind rows)
{
    const int counts[] = {
        [STK_ROWS_SYSTEM] = 1,
        [STK_ROWS_UNITS] = problem->n_units,
        [STK_ROWS_RENEWABLES] = problem->n_renewables,
        [STK_ROWS_STORES] = problem->n_stores,
        [STK_ROWS_STATIONS] = problem->n_stations,
        [STK_ROWS_TRADES] = problem->n_trades,
        [STK_ROWS_AWARDS] = problem->n_products * problem->n_assets,
        [STK_ROWS_PRODUCTS] = problem->n_products,
        [STK_ROWS_LIMITS] = problem->n_limits,
        [STK_ROWS_FUELS] = problem->n_fuels,
        [STK_ROWS_BUSES] = problem->has_grid ? problem->n_buses : 0,
        [STK_ROWS_LINES] = problem->n_lines,
        [STK_ROWS_SECURED_LINES] = problem->features & STK_FEATURE_SECURITY ? problem->n_lines : 0,
        [STK_ROWS_PRICED_LINES] = problem->features & STK_FEATURE_OVERLOADS ? problem->n_lines : 0,
        [STK_ROWS_LINKS] = problem->n_links,
        [STK_ROWS_LOADS] = problem->features & STK_FEATURE_UNSERVED ? problem->n_buses : 0,
        [STK_ROWS_SHORTFALL] = problem->features & STK_FEATURE_RESERVE_SHORTFALL ? 1 : 0,
    };

    return counts[rows];
}

const char *stk_problem_row_name(const StkProblem *problem, StkRowKind rows, int row)
{
    switch (rows) {
    case STK_ROWS_UNITS:
        return problem->units[row].name;
    case STK_ROWS_RENEWABLES:
        return problem->renewables[row].name;
    case STK_ROWS_STORES:
        return problem->stores[row].name;
    case STK_ROWS_STATIONS:
        return problem->stations[row].name;
    case STK_ROWS_TRADES:
        return problem->trades[row].name;
    case STK_ROWS_AWARDS:
        return problem->products[row / problem->n_assets].name;
    case STK_ROWS_PRODUCTS:
        return problem->products[row].name;
    case STK_ROWS_LIMITS:
        return problem->limits[row].name;
    case STK_ROWS_FUELS:
        return problem->fuels[row];
    case STK_ROWS_BUSES:
    case STK_ROWS_LOADS:
        return problem->buses[row].name;
    case STK_ROWS_LINES:
    case STK_ROWS_SECURED_LINES:
    case STK_ROWS_PRICED_LINES:
        return problem->lines[row].name;
    case STK_ROWS_LINKS:
        return problem->links[row].name;
    default:
        return NULL;
    }
}

gboolean stk_output_begins_member(StkOutput output)
{
    for (StkOutput earlier = 0; earlier < output; earlier++)
        if (g_str_equal(stk_outputs[earlier].member, stk_outputs[output].member))
            return FALSE;
    return TRUE;
}

char *stk_output_column(const StkProblem *problem, StkOutput output, int row)
{
    const StkOutputType *type = &stk_outputs[output];
    const char *holder =
        type->rows == STK_ROWS_AWARDS ? problem->assets[row % problem->n_assets].name : NULL;

    return g_strjoin(":", type->key, stk_problem_row_name(problem, type->rows, row), holder, NULL);
}

char *stk_output_measure(const StkProblem *problem, StkOutput output, int row)
{
    const StkSettings *settings = problem->input->settings;
    if (stk_outputs[output].measure)
        return g_strdup(stk_settings_measure(settings, stk_outputs[output].measure));

    StkLimitQuantity quantity = problem->limits[row].quantity;
    const char *measure = stk_settings_measure(settings, stk_limit_measure(quantity));
    if (output == STK_OUTPUT_LIMIT_USE)
        return g_strdup(measure ? measure : "");
    if (stk_limit_is_momentary(quantity))
        measure = quantity == STK_LIMIT_POWER ? "MWh" : "h";
    return g_strconcat("¤", measure ? "/" : NULL, measure, NULL);
}

gboolean stk_all_zero(const double *values, int n_periods)
{
    for (int t = 0; t < n_periods; t++)
        if (values[t] != 0)
            return FALSE;
    return TRUE;
}
