#include "model/case.h"

#include "model/sizes.h"
#include "model/tables.h"

#include <glib/gi18n-lib.h>
#include <math.h>

const StkChoice stk_objective_choices[] = {
    {"cost", N_("Least cost")},
    {"profit", N_("Most profit")},
    {NULL},
};

static const StkChoice reserve_rule_choices[] = {
    {"headroom", N_("Headroom")},
    {"ramp", N_("Within ramp limits")},
    {NULL},
};

static const StkChoice payment_choices[] = {
    {"none", N_("Not paid")},
    {"delivered", N_("Paid when delivered")},
    {"allocated", N_("Paid when allocated")},
    {NULL},
};

static const StkChoice security_choices[] = {
    {"none", N_("Intact network only")},
    {"n-1", N_("N-1: any one line lost")},
    {NULL},
};

static const StkChoice fuel_measure_choices[] = {
    {"gj", N_("GJ")},
    {"mmbtu", N_("MMBtu")},
    {NULL},
};

static const StkField settings_fields[] = {
    {STK_FIELD(StkSettings, title, TEXT), .label = N_("Title"),
     .help = N_("Shown at the head of reports.")},
    {STK_FIELD(StkSettings, currency, TEXT), .label = N_("Currency"),
     .help = N_("What costs are measured in, such as € or t coal.")},
    {STK_FIELD(StkSettings, fuel_measure, CHOICE), .label = N_("Measure of fuel"),
     .choices = fuel_measure_choices,
     .help = N_("What heat rates, fuel prices and fuel limits count in. A change converts no "
                "numbers.")},
    {STK_FIELD(StkSettings, objective, CHOICE), .label = N_("Objective"),
     .choices = stk_objective_choices,
     .help = N_("Serve the demand at least cost, or sell at the market price for most profit.")},
    {STK_FIELD(StkSettings, reserve_rule, CHOICE), .label = N_("Reserve rule"),
     .choices = reserve_rule_choices,
     .help = N_("Whether a unit holds all its spare capacity, or only what its ramps can reach.")},
    {STK_FIELD(StkSettings, max_starts_per_plant, WHOLE), .label = N_("Most starts per plant"),
     .fallback = INFINITY, .high = INFINITY,
     .help = N_("How many units the crew of one plant can start in one period.")},
    {STK_FIELD(StkSettings, must_serve, FLAG), .label = N_("Must serve"),
     .help = N_("A profit run must serve the demand and the reserve in full.")},
    {STK_FIELD(StkSettings, reserve_payment, CHOICE), .label = N_("Reserve payment"),
     .choices = payment_choices, .help = N_("How the market pays for reserve in a profit run.")},
    {STK_FIELD(StkSettings, reserve_call_probability, NUMBER),
     .label = N_("Reserve call probability"), .high = 1,
     .help = N_("The chance, from 0 to 1, that sold reserve is called on.")},
    {STK_FIELD(StkSettings, co2_price, NUMBER), .label = N_("CO₂ price"), .measure = "¤/t",
     .high = STK_MAX_MONEY, .help = N_("Added to the cost for each tonne of CO₂ given off.")},
    {STK_FIELD(StkSettings, unserved_price, NUMBER), .label = N_("Price of unserved energy"),
     .measure = "¤/MWh", .fallback = NAN, .high = STK_MAX_MONEY,
     .help = N_("Demand may be left unserved at this price; if empty, it must all be served.")},
    {STK_FIELD(StkSettings, reserve_shortfall_price, NUMBER),
     .label = N_("Price of missed reserve"), .measure = "¤/MWh", .fallback = NAN,
     .high = STK_MAX_MONEY,
     .help = N_("The spinning reserve may fall short at this price; if empty, it may not.")},
    {STK_FIELD(StkSettings, reserve_hours, NUMBER), .label = N_("Reserve duration"), .measure = "h",
     .fallback = 1, .low = 0.001, .high = STK_MAX_HOURS,
     .help = N_("Storage and hydro hold only the reserve that they could keep up for this long.")},
    {STK_FIELD(StkSettings, security, CHOICE), .label = N_("Security"), .choices = security_choices,
     .help = N_("Whether every line must also keep its emergency limit after any one is lost.")},
    {STK_FIELD(StkSettings, overload_price, NUMBER), .label = N_("Price of overloads"),
     .measure = "¤/MWh", .fallback = NAN, .high = STK_MAX_MONEY,
     .help = N_("A line may be overloaded at this price; if empty, it may not.")},
    {STK_FIELD(StkSettings, demand_error, NUMBER), .label = N_("Demand error"), .high = 1,
     .is_share = TRUE,
     .help = N_("The standard deviation of the demand forecast, as a share of the demand.")},
    {STK_FIELD(StkSettings, renewable_error, NUMBER), .label = N_("Renewable error"), .high = 1,
     .is_share = TRUE,
     .help = N_("The standard deviation of a renewable’s forecast, as a share of its peak.")},
    {STK_FIELD(StkSettings, error_hours, NUMBER), .label = N_("Error duration"), .measure = "h",
     .fallback = 6, .high = STK_MAX_HOURS,
     .help = N_("The time over which an error in a forecast persists.")},
    {STK_FIELD(StkSettings, left_out, TEXT), .label = N_("Left out"),
     .help = N_("What the source file held that this case does not model.")},
};

const StkRecordType stk_settings_type = {"settings", sizeof(StkSettings), settings_fields,
                                         G_N_ELEMENTS(settings_fields)};

const char *stk_settings_measure(const StkSettings *settings, const char *measure)
{
    if (!measure || settings->fuel_measure == STK_FUEL_IN_GJ || !strstr(measure, "GJ"))
        return measure;

    g_autoptr(GString) own = g_string_new(measure);
    g_string_replace(own, "GJ", fuel_measure_choices[settings->fuel_measure].label, 0);
    return g_intern_string(own->str);
}

StkCase *stk_case_new(int n_periods)
{
    StkCase *input = g_new(StkCase, 1);

    *input = (StkCase){stk_record_new(&stk_settings_type), stk_fleet_new(),
                       stk_profile_new("", n_periods)};
    return input;
}

StkCase *stk_case_copy(const StkCase *input)
{
    StkCase *copy = g_new(StkCase, 1);

    *copy = (StkCase){stk_record_copy(input->settings), stk_fleet_copy(input->fleet),
                      stk_profile_copy(input->profile)};
    return copy;
}

void stk_case_free(StkCase *input)
{
    if (!input)
        return;
    stk_record_free(input->settings);
    stk_fleet_free(input->fleet);
    stk_profile_free(input->profile);
    g_free(input);
}

gboolean stk_case_equal(const StkCase *a, const StkCase *b)
{
    return stk_record_equal(a->settings, b->settings) && stk_fleet_equal(a->fleet, b->fleet) &&
           stk_profile_equal(a->profile, b->profile);
}

gsize stk_case_count_rows(const StkCase *input)
{
    gsize n_resources = input->profile->renewables->len;

    for (STK_EACH_TABLE(table))
        if (table->gives_power)
            n_resources += stk_fleet_rows(input->fleet, table)->len;
    return n_resources * (1 + input->fleet->reserves->len) + input->fleet->limits->len;
}

static void fold_outflow(StkProfile *profile, const StkHydro *station, const StkHydro *below,
                         StkHydroState *state)
{
    double step = profile->settings->step_minutes / 60, least = INFINITY;
    int delay = stk_hydro_delay(station, step), n_periods = MIN(delay, profile->n_periods);

    for (int t = 0; t < n_periods; t++)
        least = fmin(least, stk_hydro_outflow_before(state, (delay - 1 - t) * step));
    for (int t = 0; t < n_periods; t++) {
        double more = stk_hydro_outflow_before(state, (delay - 1 - t) * step) - least;
        double *inflow = &stk_profile_ensure_named(profile, "inflow", below->name)->values[t];
        if (more > 0)
            *inflow = more + (isnan(*inflow) ? below->inflow : *inflow);
    }
    if (n_periods > 0)
        state->initial_outflow = least;
}

void stk_case_fold_recent_outflow(StkCase *input)
{
    g_autoptr(GHashTable) stations = stk_records_by_name(input->fleet->hydro);

    for (guint i = 0; i < input->profile->hydro_states->len; i++) {
        StkHydroState *state = input->profile->hydro_states->pdata[i];
        const StkHydro *station = g_hash_table_lookup(stations, state->name);
        const StkHydro *below = station ? g_hash_table_lookup(stations, station->downstream) : NULL;
        if (below && state->recent_outflow->len > 0 && station->delay_hours <= STK_MAX_PERIODS) {
            fold_outflow(input->profile, station, below, state);
            g_array_set_size(state->recent_outflow, 0);
        }
    }
}
