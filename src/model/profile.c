#include "model/profile.h"

#include "model/lanes.h"
#include "model/sizes.h"
#include "model/tables.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define SERIES(name) .key = (name), .type = STK_FIELD_NUMBER, .fallback = NAN
#define POWER .measure = "MW", .high = STK_MAX_POWER
#define PERIOD .fallback = NAN, .low = 1, .high = 1e9, .required = TRUE

const StkField stk_series_fields[STK_N_SERIES] = {
    {SERIES("demand"), .label = N_("Demand"), POWER,
     .help = N_("The power to serve, or in a profit run the most that can be sold.")},
    {SERIES("losses"), .label = N_("Losses"), POWER,
     .help = N_("Power lost on the way, which is served on top of the demand.")},
    {SERIES("reserve"), .label = N_("Reserve"), POWER,
     .help = N_("Spinning reserve required, or in a profit run the most that the market buys.")},
    {SERIES("price"), .label = N_("Price"), .measure = "¤/MWh", .low = -STK_MAX_MONEY,
     .high = STK_MAX_MONEY, .help = N_("The market price of energy, which may be negative.")},
    {SERIES("reserve_price"), .label = N_("Reserve price"), .measure = "¤/MWh",
     .low = -STK_MAX_MONEY, .high = STK_MAX_MONEY,
     .help = N_("The market price of one MW of reserve for one hour.")},
    {SERIES("temperature"), .label = N_("Air temperature"), .measure = "°C", .low = -100,
     .high = 100, .help = N_("Lowers the maximum output of units that have a derating slope.")},
};

const StkChoice stk_status_choices[] = {
    {"outage", N_("Outage")},
    {"must_run", N_("Must run")},
    {"fixed", N_("Fixed output")},
    {"derated", N_("Derated")},
    {NULL},
};

static const StkField availability_fields[] = {
    {STK_FIELD(StkAvailability, unit, TEXT), .label = N_("Unit"), .required = TRUE,
     .refers = STK_REFERS_TO_RESOURCE,
     .help =
         N_("The name of the unit; for an outage, also of another resource, a line or a link.")},
    {STK_FIELD(StkAvailability, from, WHOLE), .label = N_("First period"), PERIOD,
     .help = N_("The first period concerned, counted from 1.")},
    {STK_FIELD(StkAvailability, to, WHOLE), .label = N_("Last period"), PERIOD,
     .help = N_("The last period concerned, which may lie beyond the horizon.")},
    {STK_FIELD(StkAvailability, status, CHOICE), .label = N_("Status"), .required = TRUE,
     .choices = stk_status_choices,
     .help = N_("Off, on, on at the maximum output, or free within other limits.")},
    {STK_FIELD(StkAvailability, pmin, NUMBER), .label = N_("Minimum output"), POWER,
     .fallback = NAN, .help = N_("The least output in these periods; if empty, unchanged.")},
    {STK_FIELD(StkAvailability, pmax, NUMBER), .label = N_("Maximum output"), POWER,
     .fallback = NAN, .help = N_("The greatest output in these periods; if empty, unchanged.")},
    {STK_FIELD(StkAvailability, pinned, FLAG), .label = N_("Pinned"),
     .help = N_("A what-if pin, which is not carried into the next week.")},
};

static const StkField initial_state_fields[] = {
    {STK_FIELD(StkInitialState, unit, TEXT), .label = N_("Unit"), .required = TRUE,
     .help = N_("The name of the unit.")},
    {STK_FIELD(StkInitialState, initial_hours, NUMBER), .label = N_("Initial hours"),
     .measure = "h", .fallback = -INFINITY, .low = -STK_MAX_HOURS, .high = STK_MAX_HOURS,
     .help = N_("Hours on (positive) or off (negative) before the first period.")},
    {STK_FIELD(StkInitialState, initial_power, NUMBER), .label = N_("Initial output"), POWER,
     .fallback = NAN,
     .help = N_("Output just before the first period; if empty, that period has no ramp limit.")},
};

static const StkField settings_fields[] = {
    {.key = "profile",
     .type = STK_FIELD_TEXT,
     .offset = offsetof(StkProfileSettings, name),
     .label = N_("Profile name"),
     .help = N_("What the profile is called.")},
    {STK_FIELD(StkProfileSettings, start, TEXT), .label = N_("Start"),
     .help = N_("When the first period begins, such as 2027-01-04T00:00:00+01:00.")},
    {STK_FIELD(StkProfileSettings, time_zone, TEXT), .label = N_("Time zone"),
     .help = N_("The zone in which times are shown, such as Europe/Berlin; if empty, UTC.")},
    {STK_FIELD(StkProfileSettings, step_minutes, WHOLE), .label = N_("Step"), .measure = "min",
     .fallback = 60, .low = 5, .high = 60,
     .help = N_("The length of a period, which must divide an hour.")},
    {STK_FIELD(StkProfileSettings, look_ahead_hours, NUMBER), .label = N_("Look-ahead"),
     .measure = "h", .high = STK_MAX_PERIODS,
     .help = N_("How many of the last hours are planned only so that the week ends well.")},
    {STK_FIELD(StkProfileSettings, reserve_percent, NUMBER), .label = N_("Reserve share"),
     .measure = "%", .high = 100, .help = N_("Hold at least this share of the demand in reserve.")},
    {STK_FIELD(StkProfileSettings, reserve_mw, NUMBER), .label = N_("Fixed reserve"), POWER,
     .help = N_("Hold at least this much reserve in every period.")},
    {STK_FIELD(StkProfileSettings, reserve_largest_unit, FLAG), .label = N_("Cover largest unit"),
     .help = N_("Hold at least as much reserve as the largest available unit can give.")},
};

const StkRecordType stk_availability_type = {"availability", sizeof(StkAvailability),
                                             availability_fields,
                                             G_N_ELEMENTS(availability_fields)};
const StkRecordType stk_initial_state_type = {"initial_states", sizeof(StkInitialState),
                                              initial_state_fields,
                                              G_N_ELEMENTS(initial_state_fields)};
const StkRecordType stk_profile_settings_type = {"settings", sizeof(StkProfileSettings),
                                                 settings_fields, G_N_ELEMENTS(settings_fields)};

/* One spare item keeps the array of an empty profile from being NULL. */
static double *resize_series(double *values, int old_length, int length)
{
    values = g_renew(double, values, (gsize)length + 1);
    for (int t = MIN(old_length, length); t <= length; t++)
        values[t] = NAN;
    return values;
}

static void copy_series(double *to, const double *from, int length)
{
    for (int t = 0; t < length; t++)
        to[t] = from[t];
}

static void renewable_free(gpointer data)
{
    StkRenewable *renewable = data;

    g_free(renewable->name);
    g_free(renewable->bus);
    g_free(renewable->available);
    g_free(renewable->must_take);
    g_free(renewable);
}

static void named_series_free(gpointer data)
{
    StkNamedSeries *series = data;

    g_free(series->key);
    g_free(series->name);
    g_free(series->values);
    g_free(series);
}

StkNamedSeries *stk_profile_add_named(StkProfile *profile, const char *key, const char *name)
{
    StkNamedSeries *series = g_new(StkNamedSeries, 1);

    *series =
        (StkNamedSeries){g_strdup(key), g_strdup(name), resize_series(NULL, 0, profile->n_periods)};
    g_ptr_array_add(profile->named_series, series);
    return series;
}

/* With the states of `model`, or none if that is NULL. */
static StkProfile *profile_with(StkProfileSettings *settings, int n_periods,
                                GPtrArray *availability, const StkProfile *model)
{
    StkProfile *profile = g_new0(StkProfile, 1);

    profile->settings = settings;
    profile->renewables = g_ptr_array_new_with_free_func(renewable_free);
    profile->named_series = g_ptr_array_new_with_free_func(named_series_free);
    profile->availability = availability;
    profile->copied = model ? stk_records_copy(model->copied) : stk_records_new();
    profile->usage = model ? stk_records_copy(model->usage) : stk_records_new();
    profile->replan = model ? stk_record_copy(model->replan) : stk_record_new(&stk_replan_type);
    for (STK_EACH_TABLE(table))
        if (table->state)
            G_STRUCT_MEMBER(GPtrArray *, profile, table->state_offset) =
                model ? stk_records_copy(stk_profile_states(model, table)) : stk_records_new();
    stk_profile_resize(profile, n_periods);
    return profile;
}

StkProfile *stk_profile_new(const char *name, int n_periods)
{
    StkProfileSettings *settings = stk_record_new(&stk_profile_settings_type);

    stk_set_text(&settings->name, name ? name : "");
    return profile_with(settings, n_periods, stk_records_new(), NULL);
}

StkProfile *stk_profile_copy(const StkProfile *profile)
{
    int n = profile->n_periods;
    StkProfile *copy = profile_with(stk_record_copy(profile->settings), n,
                                    stk_records_copy(profile->availability), profile);

    copy->periods_before = profile->periods_before;
    for (int s = 0; s < STK_N_SERIES; s++)
        copy_series(copy->series[s], profile->series[s], n);
    for (guint i = 0; i < profile->renewables->len; i++) {
        const StkRenewable *from = profile->renewables->pdata[i];
        StkRenewable *to = stk_profile_add_renewable(copy, from->name, from->bus);
        copy_series(to->available, from->available, n);
        copy_series(to->must_take, from->must_take, n);
    }
    for (guint i = 0; i < profile->named_series->len; i++) {
        const StkNamedSeries *from = profile->named_series->pdata[i];
        copy_series(stk_profile_add_named(copy, from->key, from->name)->values, from->values, n);
    }
    return copy;
}

void stk_profile_free(StkProfile *profile)
{
    if (!profile)
        return;
    stk_record_free(profile->settings);
    for (int s = 0; s < STK_N_SERIES; s++)
        g_free(profile->series[s]);
    g_ptr_array_unref(profile->renewables);
    g_ptr_array_unref(profile->availability);
    g_ptr_array_unref(profile->copied);
    g_ptr_array_unref(profile->usage);
    stk_record_free(profile->replan);
    g_ptr_array_unref(profile->named_series);
    for (STK_EACH_TABLE(table))
        if (table->state)
            g_ptr_array_unref(stk_profile_states(profile, table));
    g_free(profile);
}

gboolean stk_series_equal(const double *a, const double *b, int length)
{
    for (int t = 0; t < length; t++)
        if (!stk_numbers_equal(a[t], b[t]))
            return FALSE;
    return TRUE;
}

/* An empty series is the same as none. */
static gboolean named_are_among(const StkProfile *profile, const StkProfile *other)
{
    g_autoptr(GHashTable) others = stk_profile_named_by_column(other);

    for (guint i = 0; i < profile->named_series->len; i++) {
        const StkNamedSeries *series = profile->named_series->pdata[i];
        g_autofree char *column = stk_named_series_column(series->key, series->name);
        const StkNamedSeries *match = g_hash_table_lookup(others, column);
        if (match ? !stk_series_equal(series->values, match->values, profile->n_periods)
                  : stk_cells_are_filled(series->values, profile->n_periods))
            return FALSE;
    }
    return TRUE;
}

gboolean stk_profile_series_equal(const StkProfile *a, const StkProfile *b)
{
    int n = a->n_periods;

    if (n != b->n_periods || a->renewables->len != b->renewables->len)
        return FALSE;
    for (int s = 0; s < STK_N_SERIES; s++)
        if (!stk_series_equal(a->series[s], b->series[s], n))
            return FALSE;
    for (guint i = 0; i < a->renewables->len; i++) {
        const StkRenewable *p = a->renewables->pdata[i], *q = b->renewables->pdata[i];
        if (!g_str_equal(p->name, q->name) || !g_str_equal(p->bus, q->bus) ||
            !stk_series_equal(p->available, q->available, n) ||
            !stk_series_equal(p->must_take, q->must_take, n))
            return FALSE;
    }
    return named_are_among(a, b) && named_are_among(b, a);
}

static gboolean states_are_among(const GPtrArray *states, const GPtrArray *others)
{
    g_autoptr(GHashTable) by_name = stk_records_by_name(others);

    for (guint i = 0; i < states->len; i++) {
        gconstpointer state = states->pdata[i];
        gconstpointer other = g_hash_table_lookup(by_name, stk_record_name(state));
        if (other ? !stk_record_equal(state, other) : !stk_record_is_blank(state))
            return FALSE;
    }
    return TRUE;
}

gboolean stk_profile_initial_states_equal(const StkProfile *a, const StkProfile *b)
{
    for (STK_EACH_TABLE(table)) {
        if (!table->state)
            continue;
        const GPtrArray *p = stk_profile_states(a, table), *q = stk_profile_states(b, table);
        if (!stk_records_equal(p, q) && !(states_are_among(p, q) && states_are_among(q, p)))
            return FALSE;
    }
    return TRUE;
}

gboolean stk_profile_equal(const StkProfile *a, const StkProfile *b)
{
    return stk_record_equal(a->settings, b->settings) && stk_profile_series_equal(a, b) &&
           stk_records_equal(a->availability, b->availability) &&
           stk_records_equal(a->copied, b->copied) && stk_records_equal(a->usage, b->usage) &&
           stk_record_equal(a->replan, b->replan) && stk_profile_initial_states_equal(a, b);
}

void stk_profile_resize(StkProfile *profile, int n_periods)
{
    g_return_if_fail(n_periods >= 0);

    int old = profile->n_periods;
    for (int s = 0; s < STK_N_SERIES; s++)
        profile->series[s] = resize_series(profile->series[s], old, n_periods);
    for (guint i = 0; i < profile->renewables->len; i++) {
        StkRenewable *renewable = profile->renewables->pdata[i];
        renewable->available = resize_series(renewable->available, old, n_periods);
        renewable->must_take = resize_series(renewable->must_take, old, n_periods);
    }
    for (guint i = 0; i < profile->named_series->len; i++) {
        StkNamedSeries *series = profile->named_series->pdata[i];
        series->values = resize_series(series->values, old, n_periods);
    }
    profile->n_periods = n_periods;
}

gboolean stk_cells_are_filled(const double *cells, int n_periods)
{
    for (int t = 0; t < n_periods; t++)
        if (!isnan(cells[t]))
            return TRUE;
    return FALSE;
}

gboolean stk_profile_has_series(const StkProfile *profile, StkSeries series)
{
    return stk_cells_are_filled(profile->series[series], profile->n_periods);
}

StkNamedSeries *stk_profile_find_named(const StkProfile *profile, const char *key, const char *name)
{
    for (guint i = 0; i < profile->named_series->len; i++) {
        StkNamedSeries *series = profile->named_series->pdata[i];
        if (g_str_equal(series->name, name) && g_str_equal(series->key, key))
            return series;
    }
    return NULL;
}

StkNamedSeries *stk_profile_ensure_named(StkProfile *profile, const char *key, const char *name)
{
    StkNamedSeries *series = stk_profile_find_named(profile, key, name);

    return series ? series : stk_profile_add_named(profile, key, name);
}

char *stk_named_series_column(const char *key, const char *name)
{
    return g_strconcat(key, *name ? ":" : "", name, NULL);
}

GHashTable *stk_profile_named_by_column(const StkProfile *profile)
{
    GHashTable *by_column = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    for (guint i = profile->named_series->len; i-- > 0;) {
        StkNamedSeries *series = profile->named_series->pdata[i];
        g_hash_table_insert(by_column, stk_named_series_column(series->key, series->name), series);
    }
    return by_column;
}

StkRenewable *stk_profile_add_renewable(StkProfile *profile, const char *name, const char *bus)
{
    StkRenewable *renewable = g_new(StkRenewable, 1);

    renewable->name = g_strdup(name);
    renewable->bus = g_strdup(bus ? bus : "");
    renewable->available = resize_series(NULL, 0, profile->n_periods);
    renewable->must_take = resize_series(NULL, 0, profile->n_periods);
    g_ptr_array_add(profile->renewables, renewable);
    return renewable;
}

StkInitialState *stk_profile_ensure_initial_state(StkProfile *profile, const char *unit)
{
    return stk_profile_ensure_state(profile, &stk_tables[STK_TABLE_UNITS], unit);
}

StkAvailability *stk_profile_add_availability(StkProfile *profile, const char *unit, int from,
                                              int to, StkAvailabilityStatus status)
{
    StkAvailability *row = stk_record_new(&stk_availability_type);

    stk_set_text(&row->unit, unit);
    row->from = from;
    row->to = to;
    row->status = status;
    g_ptr_array_add(profile->availability, row);
    return row;
}
