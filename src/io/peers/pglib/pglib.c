#include "io/peers/pglib/pglib.h"

#include "io/case/case-size.h"
#include "io/fail.h"
#include "io/text/encoding.h"
#include "io/text/words.h"
#include "model/sizes.h"

#include <math.h>

/* The format may give no hours at all in the initial state, which the model cannot sign. */
#define AN_INSTANT 1e-9

enum {
    MUST_RUN,
    PMIN,
    PMAX,
    RAMP_UP,
    RAMP_DOWN,
    RAMP_STARTUP,
    RAMP_SHUTDOWN,
    MIN_UP,
    MIN_DOWN,
    POWER_BEFORE,
    ON_BEFORE,
    HOURS_ON,
    HOURS_OFF,
    N_NUMBERS,
    STARTUP = N_NUMBERS,
    PRODUCTION,
    N_MEMBERS,
};

static const char *const member_names[N_MEMBERS] = {
    "must_run",
    "power_output_minimum",
    "power_output_maximum",
    "ramp_up_limit",
    "ramp_down_limit",
    "ramp_startup_limit",
    "ramp_shutdown_limit",
    "time_up_minimum",
    "time_down_minimum",
    "power_output_t0",
    "unit_on_t0",
    "time_up_t0",
    "time_down_t0",
    "startup",
    "piecewise_production",
};

/* The unit's field that each member becomes. */
static const char *const field_keys[N_MEMBERS] = {
    "must_run",
    "pmin",
    "pmax",
    "ramp_up",
    "ramp_down",
    "startup_limit",
    "shutdown_limit",
    "min_up",
    "min_down",
    "initial_power",
    [STARTUP] = "start_tiers",
    "cost_curve",
};

typedef struct {
    const StkJson *json;
    StkCase *input;
    StkPlaces *places;
    GError **error;
} PglibReader;

static gboolean read_points(const PglibReader *reader, const char *generator, const char *list,
                            int member, const char *x_name, GArray *points)
{
    const StkJson *json = reader->json;
    if (!stk_json_need(json, generator, list, member_names[member], '[', reader->error))
        return FALSE;
    for (const char *item = stk_json_first(list); item; item = stk_json_next(item)) {
        StkPoint point;
        if (!stk_json_need_number(json, item, stk_json_member(item, x_name), x_name, &point.x,
                                  reader->error) ||
            !stk_json_need_number(json, item, stk_json_member(item, "cost"), "cost", &point.y,
                                  reader->error))
            return FALSE;
        g_array_append_val(points, point);
    }
    return TRUE;
}

static void add_initial_state(StkProfile *profile, const char *unit, const double *number)
{
    StkInitialState *state = stk_record_new(&stk_initial_state_type);
    stk_set_text(&state->unit, unit);
    if (number[ON_BEFORE] != 0) {
        state->initial_hours = fmax(number[HOURS_ON], AN_INSTANT);
        state->initial_power = number[POWER_BEFORE];
    } else {
        state->initial_hours = -fmax(number[HOURS_OFF], AN_INSTANT);
    }
    g_ptr_array_add(profile->initial_states, state);
}

/* In the benchmark, a restart that is too early for the first tier falls to the last. */
static void add_early_tier(StkUnit *unit)
{
    GArray *tiers = unit->start_tiers;
    if (tiers->len < 2 || g_array_index(tiers, StkPoint, 0).x <= fmax(unit->min_down, 1))
        return;
    StkPoint early = {0, g_array_index(tiers, StkPoint, tiers->len - 1).y};
    g_array_prepend_val(tiers, early);
}

static gboolean read_unit(const PglibReader *reader, const char *generator, StkUnit *unit)
{
    const char *values[N_MEMBERS];
    double number[N_NUMBERS];
    stk_json_members(generator, member_names, N_MEMBERS, values);
    for (int i = 0; i < N_NUMBERS; i++)
        if (!stk_json_need_number(reader->json, generator, values[i], member_names[i], &number[i],
                                  reader->error))
            return FALSE;

    unit->must_run = number[MUST_RUN] != 0;
    unit->pmin = number[PMIN];
    unit->pmax = number[PMAX];
    unit->min_up = number[MIN_UP];
    unit->min_down = number[MIN_DOWN];
    unit->ramp_up = number[RAMP_UP];
    unit->ramp_down = number[RAMP_DOWN];
    /* The benchmark's ramps count from the minimum output in a run's first and last hour too. */
    unit->startup_limit = fmin(number[RAMP_STARTUP], unit->pmin + unit->ramp_up);
    unit->shutdown_limit = fmin(number[RAMP_SHUTDOWN], unit->pmin + unit->ramp_down);
    /* On the way down, though, they limit only the output, and not the reserve above it. */
    if (fmin(number[RAMP_SHUTDOWN], unit->pmax) > unit->shutdown_limit)
        unit->shutdown_reserve_limit = number[RAMP_SHUTDOWN];
    add_initial_state(reader->input->profile, unit->name, number);
    if (!read_points(reader, generator, values[STARTUP], STARTUP, "lag", unit->start_tiers))
        return FALSE;
    add_early_tier(unit);
    return read_points(reader, generator, values[PRODUCTION], PRODUCTION, "mw", unit->cost_curve);
}

/* Most of these files are one long line, so the generator's name is the place that helps. */
static gboolean blame_generator(const PglibReader *reader, const char *name)
{
    g_autofree char *excerpt = stk_excerpt(name);
    g_autofree char *sentence = g_strdup_printf(_("It belongs to the generator “%s”."), excerpt);
    stk_error_append(reader->error, sentence);
    return FALSE;
}

static gboolean read_units(const PglibReader *reader, const char *generators)
{
    const char *counted = reader->json->text;
    int line = 1;
    for (const char *key = stk_json_first(generators); key; key = stk_json_next(key)) {
        StkUnit *unit = stk_record_new(&stk_unit_type);
        g_ptr_array_add(reader->input->fleet->units, unit);
        g_free(unit->name);
        unit->name = stk_json_string(key);
        if (!read_unit(reader, stk_json_value_of(key), unit))
            return blame_generator(reader, unit->name);
        line += stk_line_at(counted, key) - 1;
        counted = key;
        stk_places_add_row(reader->places, STK_TABLE_UNITS, line);
    }
    for (int i = 0; i < N_MEMBERS; i++)
        if (field_keys[i])
            stk_places_add_key(reader->places, STK_TABLE_UNITS, field_keys[i], member_names[i], 0);
    return TRUE;
}

static gboolean read_series(const PglibReader *reader, const char *object, const char *name,
                            double *values)
{
    return stk_json_need_numbers(reader->json, object, stk_json_member(object, name), name, values,
                                 reader->input->profile->n_periods, reader->error);
}

static gboolean read_renewables(const PglibReader *reader, const char *generators)
{
    for (const char *key = stk_json_first(generators); key; key = stk_json_next(key)) {
        g_autofree char *name = stk_json_string(key);
        const char *generator = stk_json_value_of(key);
        StkRenewable *renewable = stk_profile_add_renewable(reader->input->profile, name, "");
        if (!read_series(reader, generator, member_names[PMIN], renewable->must_take) ||
            !read_series(reader, generator, member_names[PMAX], renewable->available))
            return blame_generator(reader, name);
    }
    return TRUE;
}

static gboolean read_size(const StkJson *json, const char *periods, const char *units,
                          const char *renewables, int *n_periods, GError **error)
{
    double count = 0;
    if (!stk_json_need_number(json, json->root, periods, "time_periods", &count, error) ||
        !stk_json_need(json, json->root, units, "thermal_generators", '{', error) ||
        !stk_json_need(json, json->root, renewables, "renewable_generators", '{', error))
        return FALSE;
    if (count < 1 || count != floor(count)) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("The number of periods must be a whole number above 0."));
        return stk_json_blame(json, periods, "time_periods", error);
    }
    *n_periods = (int)fmin(count, G_MAXINT);
    if (!stk_check_row_count(STK_TABLE_PERIODS, *n_periods, error))
        return stk_json_blame(json, periods, "time_periods", error);
    int n_units = stk_json_count(units, STK_MAX_UNITS + 1);
    if (!stk_check_row_count(STK_TABLE_UNITS, n_units, error) ||
        !stk_check_dimensions(n_units + stk_json_count(renewables, STK_MAX_UNITS + 1), *n_periods,
                              error))
        return stk_json_blame(json, units, "thermal_generators", error);
    return TRUE;
}

StkCase *stk_pglib_read(const StkJson *json, StkPlaces *places, GError **error)
{
    static const char *const names[] = {"time_periods", "thermal_generators",
                                        "renewable_generators"};
    const char *parts[G_N_ELEMENTS(names)];
    stk_json_members(json->root, names, G_N_ELEMENTS(names), parts);
    const char *units = parts[1], *renewables = parts[2] ? parts[2] : "{}";
    int n_periods = 0;
    if (!read_size(json, parts[0], units, renewables, &n_periods, error))
        return NULL;

    g_autoptr(StkCase) input = stk_case_new(n_periods);
    input->settings->reserve_rule = STK_RESERVE_RAMP;
    stk_places_add_key(places, STK_TABLE_PERIODS, "reserve", "reserves", 0);
    PglibReader reader = {json, input, places, error};
    if (!read_series(&reader, json->root, "demand", input->profile->series[STK_SERIES_DEMAND]) ||
        !read_series(&reader, json->root, "reserves", input->profile->series[STK_SERIES_RESERVE]) ||
        !read_units(&reader, units) || !read_renewables(&reader, renewables))
        return NULL;
    return g_steal_pointer(&input);
}
