/* Errors and warnings about the settings, the series and the availability table. */
#include "model/availability.h"
#include "model/calendar-entry.h"
#include "model/copied.h"
#include "model/demand.h"
#include "model/lanes.h"
#include "model/outage-owners.h"
#include "model/tables.h"
#include "model/validate/validator.h"

#include <glib/gi18n-lib.h>
#include <math.h>

static const char *mw(StkValidator *validator, double power)
{
    return stk_phrase_mw(validator->words, power);
}

static const char *period(StkValidator *validator, int t)
{
    return stk_phrase_period(validator->words, validator->input->profile, t);
}

/* Whether a time without an offset lies in the hour that spring skips. */
static gboolean is_skipped(const char *text, GTimeZone *zone)
{
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autoptr(GTimeZone) other = g_time_zone_new_offset(3600);
    g_autoptr(GDateTime) clock = stk_time_from_text(text, utc);
    g_autoptr(GDateTime) shifted = stk_time_from_text(text, other);
    return clock && shifted && !g_date_time_equal(clock, shifted) &&
           stk_zone_instants(zone, g_date_time_to_unix(clock), (gint64[2]){0}) == 0;
}

static void validate_dates(StkValidator *validator, const StkProfile *profile)
{
    const StkProfileSettings *settings = profile->settings;
    g_autoptr(GTimeZone) zone = stk_time_zone_find(settings->time_zone);
    g_autoptr(GDateTime) end = stk_profile_period_start(profile, profile->n_periods);

    if (!zone)
        stk_validator_error(validator, "time_zone",
                            _("“%s” is not a known time zone, such as Europe/Berlin."),
                            settings->time_zone);
    if (*settings->start && !end)
        stk_validator_error(validator, "start",
                            _("“%s” is not a date and time such as 2027-01-04T00:00:00+01:00."),
                            settings->start);
    else if (zone && is_skipped(settings->start, zone))
        stk_validator_warn(validator, "start",
                           _("The clocks skip “%s”, so the first period begins when they have gone "
                             "forward."),
                           settings->start);
}

static void validate_settings(StkValidator *validator)
{
    const StkSettings *settings = validator->input->settings;
    const StkProfile *profile = validator->input->profile;
    double step = profile->settings->step_minutes;

    stk_validator_move(validator, "settings", -1);
    stk_validate_fields(validator, NULL, settings);
    if (!stk_validate_fields(validator, NULL, profile->settings))
        return;
    if (fmod(60, step) != 0)
        stk_validator_error(validator, "step_minutes",
                            _("A step of %d minutes does not divide an hour."), (int)step);
    validate_dates(validator, profile);
    if (profile->n_periods > 0 && stk_profile_look_ahead_periods(profile) >= profile->n_periods)
        stk_validator_error(
            validator, "look_ahead_hours",
            _("The look-ahead takes up all the periods, and leaves none for the week."));
    if (settings->objective == STK_OBJECTIVE_PROFIT &&
        settings->reserve_payment != STK_PAYMENT_NONE &&
        !stk_profile_has_series(profile, STK_SERIES_RESERVE_PRICE))
        stk_validator_warn(validator, "reserve_payment",
                           _("Reserve is to be paid for, but there are no reserve prices."));
}

void stk_validate_cells(StkValidator *validator, const StkField *field, const char *column,
                        const char *label, const double *cells)
{
    for (int t = 0; t < validator->input->profile->n_periods; t++) {
        g_autoptr(GError) error = NULL;
        if (isnan(cells[t]) || stk_field_check_number(field, cells[t], &error))
            continue;
        stk_validator_move(validator, "periods", t);
        stk_validator_error(validator, column, "%s, %s: %s", label, period(validator, t),
                            error->message);
    }
}

/* Moves to the first empty cell of the series, and returns how many there are. */
static int move_to_first_gap(StkValidator *validator, StkSeries series)
{
    const StkProfile *profile = validator->input->profile;
    int count = 0;

    for (int t = 0; t < profile->n_periods; t++)
        if (isnan(profile->series[series][t]) && count++ == 0)
            stk_validator_move(validator, "periods", t);
    if (count == profile->n_periods)
        stk_validator_move(validator, "periods", -1);
    return count;
}

/* An empty cell of one demand among several is zero. That is worth a warning where the series
 * is not a mere addition to the system's demand. */
static void validate_local_gaps(StkValidator *validator)
{
    const StkProfile *profile = validator->input->profile;
    gboolean has_system = stk_profile_has_series(profile, STK_SERIES_DEMAND);
    g_autofree guint8 *is_given = g_new0(guint8, profile->n_periods);
    int gap_lane = -1, gap = -1;

    for (int lane = 0; lane < stk_profile_n_lanes(profile); lane++) {
        const double *cells = stk_profile_lane(profile, lane);
        if (!stk_profile_lane_is_demand(profile, lane) ||
            !stk_cells_are_filled(cells, profile->n_periods))
            continue;
        for (int t = 0; t < profile->n_periods; t++) {
            is_given[t] |= !isnan(cells[t]);
            if (isnan(cells[t]) && gap < 0 && (lane == STK_SERIES_DEMAND || !has_system)) {
                gap_lane = lane;
                gap = t;
            }
        }
    }
    if (gap < 0)
        return;

    const guint8 *none = memchr(is_given, FALSE, profile->n_periods);
    g_autofree char *column = stk_profile_lane_key(profile, gap_lane);
    g_autofree char *title = stk_profile_lane_title(profile, gap_lane);
    stk_validator_move(validator, "periods", none ? (int)(none - is_given) : gap);
    if (none)
        stk_validator_error(validator, column, _("%s: the demand is missing."),
                            period(validator, validator->row));
    else
        stk_validator_warn(validator, column, _("%s, %s: the cell is empty, and is taken as zero."),
                           title, period(validator, gap));
}

static void validate_gaps(StkValidator *validator)
{
    const StkSettings *settings = validator->input->settings;
    int n_periods = validator->input->profile->n_periods;
    gboolean for_profit = settings->objective == STK_OBJECTIVE_PROFIT;
    gboolean must_serve = !for_profit || settings->must_serve;

    int gaps = move_to_first_gap(validator, STK_SERIES_DEMAND);
    if (stk_profile_has_local_demand(validator->input->profile))
        validate_local_gaps(validator);
    else if (must_serve && gaps == n_periods)
        stk_validator_error(validator, "demand", _("There is no demand to serve."));
    else if (must_serve && gaps > 0)
        stk_validator_error(validator, "demand", _("%s: the demand is missing."),
                            period(validator, validator->row));
    else if (gaps > 0 && gaps < n_periods)
        stk_validator_warn(validator, "demand",
                           _("%s: the demand is missing, so any amount can be sold."),
                           period(validator, validator->row));

    gaps = move_to_first_gap(validator, STK_SERIES_PRICE);
    if (for_profit && gaps == n_periods)
        stk_validator_error(validator, "price",
                            _("A profit run needs prices, and there are none."));
    else if (gaps > 0 && gaps < n_periods)
        stk_validator_warn(validator, "price", _("%s: the price is missing, and is taken as zero."),
                           period(validator, validator->row));
}

static void validate_renewable(StkValidator *validator, const StkRenewable *renewable,
                               GHashTable *seen)
{
    const StkField *power = &stk_series_fields[STK_SERIES_DEMAND];
    g_autofree char *column = g_strconcat("renewable:", renewable->name, NULL);
    g_autofree char *min_column = g_strconcat("renewable_min:", renewable->name, NULL);

    stk_validator_move(validator, "periods", -1);
    if (*renewable->name == '\0')
        stk_validator_error(validator, column, _("A renewable needs a name."));
    stk_validate_unique(validator, seen, column, renewable->name);
    stk_validate_cells(validator, power, column, renewable->name, renewable->available);
    stk_validate_cells(validator, power, min_column, renewable->name, renewable->must_take);
    for (int t = 0; t < validator->input->profile->n_periods; t++) {
        double available = fmax(renewable->available[t], 0);
        if (renewable->must_take[t] > available) {
            stk_validator_move(validator, "periods", t);
            stk_validator_error(validator, min_column,
                                _("%s, %s: %s must be taken, but only %s is available."),
                                renewable->name, period(validator, t),
                                mw(validator, renewable->must_take[t]), mw(validator, available));
            return;
        }
    }
}

static void warn_of_copies(StkValidator *validator)
{
    const StkProfile *profile = validator->input->profile;
    int lane = stk_profile_first_copied_lane(profile);

    if (lane < 0)
        return;

    g_autofree guint8 *copied = stk_profile_copied_periods(profile, lane);
    g_autofree char *column = stk_profile_lane_key(profile, lane);
    g_autofree char *message = stk_profile_describe_copied(profile);
    stk_validator_move(validator, "periods",
                       (int)((guint8 *)memchr(copied, TRUE, profile->n_periods) - copied));
    stk_validator_warn(validator, column, "%s", message);
}

static void validate_periods(StkValidator *validator)
{
    const StkProfile *profile = validator->input->profile;
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);

    stk_validator_move(validator, "periods", -1);
    if (profile->n_periods == 0) {
        stk_validator_error(validator, NULL, _("There are no periods."));
        return;
    }
    for (int s = 0; s < STK_N_SERIES; s++) {
        const StkField *field = &stk_series_fields[s];
        stk_validate_cells(validator, field, field->key, _(field->label), profile->series[s]);
    }
    validate_gaps(validator);
    warn_of_copies(validator);
    for (guint i = 0; i < profile->renewables->len; i++)
        validate_renewable(validator, profile->renewables->pdata[i], seen);
}

/* The rows that come from the calendar are reported there. */
static void move_to_row(StkValidator *validator, int index, int n_calendar_rows)
{
    const StkAvailability *row =
        index >= 0 ? validator->input->profile->availability->pdata[index] : NULL;

    if (row && row->calendar_entry > 0)
        stk_validator_move(validator, "calendar", row->calendar_entry - 1);
    else
        stk_validator_move(validator, "availability", row ? index - n_calendar_rows : -1);
}

static void warn_of_overruling(StkValidator *validator, const StkAvailability *own,
                               int n_calendar_rows)
{
    if (own->calendar_entry > 0 ||
        (own->status != STK_STATUS_MUST_RUN && own->status != STK_STATUS_FIXED))
        return;
    for (int i = 0; i < n_calendar_rows; i++) {
        const StkAvailability *entry = validator->input->profile->availability->pdata[i];
        if (entry->status == STK_STATUS_OUTAGE && g_str_equal(entry->unit, own->unit) &&
            own->from >= 1 && entry->from <= own->to &&
            own->from <= fmin(entry->to, validator->input->profile->n_periods)) {
            stk_validator_warn(
                validator, "status",
                _("%1$s, %2$s: this profile has it running, though the calendar has an outage."),
                own->unit, period(validator, (int)fmax(own->from, entry->from) - 1));
            return;
        }
    }
}

static void validate_row(StkValidator *validator, const StkAvailability *row, GHashTable *resources)
{
    if (row->calendar_entry > 0 && isnan(row->from)) {
        stk_validator_error(validator, "to",
                            _("%s: an entry of the calendar needs a time at which it begins, and "
                              "must end after that."),
                            row->unit);
        return;
    }
    if (!stk_validate_fields(validator, row->unit, row))
        return;

    const StkRecord *resource = g_hash_table_lookup(resources, row->unit);
    const StkUnit *unit =
        resource && resource->type == &stk_unit_type ? (const StkUnit *)resource : NULL;
    if (!resource) {
        g_autofree char *unknown =
            g_strdup_printf(stk_fleet_has_grid(validator->input->fleet)
                                ? _("There is no unit, other resource, line or link named “%s”.")
                            : g_hash_table_size(resources) > validator->input->fleet->units->len
                                ? _("There is no unit, store, station or trade named “%s”.")
                                : _("There is no unit named “%s”."),
                            row->unit);
        stk_validate_reference(validator, resources, "unit", row->unit, unknown);
    } else if (!unit && row->status != STK_STATUS_OUTAGE) {
        stk_validator_error(
            validator, "status",
            resource->type == &stk_line_type || resource->type == &stk_link_type
                ? _("%s is not a unit, so it can only have outages. To derate it, give "
                    "its limit by period.")
                : _("%s is not a unit, so it can only have outages. To derate it, give "
                    "its greatest power by period."),
            row->unit);
    } else if (row->to < row->from) {
        stk_validator_error(validator, "to",
                            _("%s: the last period, %d, comes before the first, %d."), row->unit,
                            (int)row->to, (int)row->from);
    } else if (row->from > validator->input->profile->n_periods) {
        stk_validator_warn(validator, "from",
                           _("%s: period %d lies beyond the horizon, so this has no effect."),
                           row->unit, (int)row->from);
    } else if (unit && row->pmax > unit->pmax) {
        stk_validator_warn(validator, "pmax", _("%s: %s is above its usual maximum output of %s."),
                           row->unit, mw(validator, row->pmax), mw(validator, unit->pmax));
    } else if (row->status == STK_STATUS_DERATED && isnan(row->pmin) && isnan(row->pmax)) {
        stk_validator_warn(validator, "pmax",
                           _("%s is derated, but no limit is given, so this has no effect."),
                           row->unit);
    }
}

static void warn_of_shared_name(StkValidator *validator, const StkAvailability *row,
                                GHashTable *owners, GHashTable *lines)
{
    gconstpointer line = g_hash_table_lookup(lines, row->unit);

    if (line && line != g_hash_table_lookup(owners, row->unit) && row->status == STK_STATUS_OUTAGE)
        stk_validator_warn(validator, "unit",
                           _("“%s” is also the name of a line, which stays in service. To take "
                             "the line out, give it a name of its own."),
                           row->unit);
}

/* Rows can each be sound and together leave a unit no output to run at. */
static void validate_limits(StkValidator *validator, StkLimits *limits, const StkUnit *unit)
{
    if (!(unit->pmin <= unit->pmax) || !g_hash_table_contains(limits->rows_by_unit, unit->name))
        return;

    stk_limits_resolve(limits, unit);
    for (int t = 0; t < limits->profile->n_periods; t++) {
        if (limits->pmin[t] > limits->pmax[t]) {
            move_to_row(validator, limits->row[t],
                        stk_profile_count_calendar_rows(limits->profile));
            stk_validator_error(
                validator, "pmax",
                _("%s, %s: the minimum output (pmin) of %s is above the maximum "
                  "output (pmax) of %s. Lower the minimum too, or enter an outage."),
                unit->name, period(validator, t), mw(validator, limits->pmin[t]),
                mw(validator, limits->pmax[t]));
            return;
        }
    }
}

static void validate_availability(StkValidator *validator)
{
    const StkProfile *profile = validator->input->profile;
    const GPtrArray *units = validator->input->fleet->units;
    g_autoptr(GPtrArray) owners = stk_fleet_list_outage_owners(validator->input->fleet);
    g_autoptr(GHashTable) by_name = stk_records_by_name(owners);
    g_autoptr(GHashTable) lines = stk_records_by_name(validator->input->fleet->lines);
    g_autoptr(StkLimits) limits = stk_limits_new(profile);
    int n_calendar_rows = stk_profile_count_calendar_rows(profile);

    for (guint i = 0; i < profile->availability->len; i++) {
        move_to_row(validator, (int)i, n_calendar_rows);
        validate_row(validator, profile->availability->pdata[i], by_name);
        warn_of_shared_name(validator, profile->availability->pdata[i], by_name, lines);
        warn_of_overruling(validator, profile->availability->pdata[i], n_calendar_rows);
    }
    for (guint i = 0; i < units->len; i++)
        validate_limits(validator, limits, units->pdata[i]);
}

void stk_validate_profile(StkValidator *validator)
{
    validate_settings(validator);
    validate_periods(validator);
    validate_availability(validator);
}
