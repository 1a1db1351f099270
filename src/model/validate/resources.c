/* Errors and warnings about storage, hydro stations, trades and the named series. */
#include "model/outputs.h"
#include "model/resolve/resolver.h"
#include "model/sizes.h"
#include "model/validate/validator.h"

#include <glib/gi18n-lib.h>

static const char *amount(StkValidator *validator, double value, const char *measure)
{
    return stk_phrase_amount(validator->words, value, measure);
}

static const char *period(StkValidator *validator, int t)
{
    return stk_phrase_period(validator->words, validator->input->profile, t);
}

static const StkField *field_of(gconstpointer record, const char *key)
{
    return stk_record_field(((const StkRecord *)record)->type, key);
}

static void report_order(StkValidator *validator, const char *column, const char *owner,
                         const StkField *low, double least, const StkField *high, double most)
{
    g_autofree char *measure = g_strdup(g_str_has_prefix(low->measure, "¤") ? NULL : low->measure);

    /* Translators: such as "Battery: Minimum level (90 MWh) is above Capacity (80 MWh)." */
    stk_validator_error(validator, column, _("%s: %s (%s) is above %s (%s)."), owner, _(low->label),
                        amount(validator, least, measure), _(high->label),
                        amount(validator, most, measure));
}

/* That one column of a row is at most another. */
static void validate_order(StkValidator *validator, gconstpointer row, const char *low_key,
                           const char *high_key)
{
    const StkField *low = field_of(row, low_key), *high = field_of(row, high_key);
    const char *name = stk_record_name(row);
    double least = stk_field_get_number(low, row), most = stk_field_get_number(high, row);

    /* A greatest value that is given by period is compared once it has been resolved. */
    if (least > most && !stk_profile_find_named(validator->input->profile, high_key, name))
        report_order(validator, low_key, name, low, least, high, most);
}

/* The same for their values in period `t`. It blames a cell of the periods table, if one is set. */
static gboolean validate_order_at(StkValidator *validator, gconstpointer row, int t,
                                  const char *const keys[2], double least, double most)
{
    const char *name = stk_record_name(row), *table = validator->table;
    int index = validator->row;
    g_autofree char *column = NULL;

    if (least <= most)
        return TRUE;
    for (int i = 0; i < 2 && !column; i++) {
        const StkNamedSeries *series =
            stk_profile_find_named(validator->input->profile, keys[i], name);
        if (series && !isnan(series->values[t]))
            column = stk_named_series_column(keys[i], name);
    }
    if (column)
        stk_validator_move(validator, "periods", t);

    g_autofree char *owner = g_strconcat(name, column ? ", " : NULL, period(validator, t), NULL);
    report_order(validator, column ? column : keys[0], owner, field_of(row, keys[0]), least,
                 field_of(row, keys[1]), most);
    stk_validator_move(validator, table, index);
    return FALSE;
}

static void validate_downstream(StkValidator *validator, const StkHydro *station,
                                GHashTable *stations)
{
    const StkHydro *next = station;

    if (*station->downstream == '\0') {
        if (station->delay_hours > 0)
            stk_validator_warn(validator, "delay_hours",
                               _("%s has a delay but no station downstream, so it has no effect."),
                               station->name);
        return;
    }

    g_autofree char *unknown = g_strdup_printf(_("%s: there is no hydro station named “%s”."),
                                               station->name, station->downstream);
    if (!stk_validate_reference(validator, stations, "downstream", station->downstream, unknown))
        return;

    g_autoptr(GString) course = g_string_new(station->name);
    for (guint steps = 0; next && steps < g_hash_table_size(stations); steps++) {
        if (course->len < 200)
            g_string_append_printf(course, " → %s", next->downstream);
        next = g_hash_table_lookup(stations, next->downstream);
        if (next == station) {
            stk_validator_error(validator, "downstream",
                                _("The river flows in a loop: %s. Leave the lowest station’s "
                                  "“downstream” empty."),
                                course->str);
            return;
        }
    }
}

static void validate_recent_outflow(StkValidator *validator, const StkHydroState *state)
{
    const StkPoint *points = (const StkPoint *)state->recent_outflow->data;

    for (guint i = 0; i < state->recent_outflow->len; i++) {
        if (points[i].y < 0 || points[i].x <= (i > 0 ? points[i - 1].x : 0)) {
            stk_validator_error(validator, "recent_outflow",
                                _("%s: the hours of the recent outflow must rise from above zero, "
                                  "and no flow may be negative."),
                                state->name);
            return;
        }
    }
}

void stk_validate_storage(StkValidator *validator, gconstpointer row, gconstpointer state)
{
    const StkStorage *store = row;

    validate_order(validator, row, "min_discharge", "max_discharge");
    validate_order(validator, row, "min_charge", "max_charge");
    if (store->max_charge == 0 && store->inflow == 0 &&
        !stk_profile_find_named(validator->input->profile, "max_charge", store->name) &&
        !stk_profile_find_named(validator->input->profile, "inflow", store->name) &&
        isnan(store->end_value) && (!state || isnan(((const StkStorageState *)state)->final_level)))
        stk_validator_warn(validator, "max_charge",
                           _("%s cannot be charged and must end as full as it began, so it can "
                             "give nothing. Give it a maximum charge, an inflow or a final level."),
                           store->name);
}

void stk_validate_hydro(StkValidator *validator, gconstpointer row, gconstpointer state)
{
    validate_order(validator, row, "pmin", "pmax");
    validate_downstream(validator, row, validator->stations);
    if (state)
        validate_recent_outflow(validator, state);
}

/* What a store or a reservoir holds, in its own measure. */
typedef struct {
    gconstpointer row;
    const char *keys[2]; /* of the least and the most */
    const char *initial_key, *final_key, *measure;
    const double *low, *high;
    double initial, final;
    gboolean final_is_given;
    double reach; /* no schedule ends with more */
} StoreContents;

static void validate_contents(StkValidator *validator, const StoreContents *contents)
{
    const char *name = stk_record_name(contents->row), *measure = contents->measure;
    double room =
        fmax(contents->high[0],
             stk_field_get_number(field_of(contents->row, contents->keys[1]), contents->row));

    for (int t = 0; t < validator->input->profile->n_periods; t++)
        if (!validate_order_at(validator, contents->row, t, contents->keys, contents->low[t],
                               contents->high[t]))
            return;
    if (contents->initial > room + STK_LEVEL_TOLERANCE)
        stk_validator_error(
            validator, contents->initial_key, _("%s begins with %s, but can hold only %s."), name,
            amount(validator, contents->initial, measure), amount(validator, room, measure));
    else if (contents->final_is_given && contents->final > contents->reach + STK_LEVEL_TOLERANCE)
        stk_validator_error(validator, contents->final_key,
                            _("%s must end with %s, which is out of reach: even if it takes in all "
                              "that it can, it ends with at most %s."),
                            name, amount(validator, contents->final, measure),
                            amount(validator, contents->reach, measure));
    else if (contents->initial < contents->low[0] - STK_LEVEL_TOLERANCE)
        stk_validator_warn(validator, contents->initial_key,
                           _("%s begins with %s, and must reach its minimum of %s in one period."),
                           name, amount(validator, contents->initial, measure),
                           amount(validator, contents->low[0], measure));
}

static void validate_levels(StkValidator *validator, const StkProblem *problem)
{
    g_autoptr(GHashTable) states = stk_records_by_name(problem->input->profile->storage_states);

    for (int i = 0; i < problem->n_stores; i++) {
        const StkStore *store = &problem->stores[i];
        const StkStorageState *state = g_hash_table_lookup(states, store->name);
        double most =
            store->cyclic ? store->capacity[problem->n_periods - 1] : store->initial_level;
        for (int t = 0; t < problem->n_periods; t++) {
            double gain = store->inflow[t] + store->max_charge[t] * store->charge_efficiency;
            most = fmin(store->capacity[t], most * store->retention + problem->step * gain);
        }
        stk_validator_move(validator, "storage", i);
        validate_contents(validator, &(StoreContents){
                                         .row = problem->input->fleet->storage->pdata[i],
                                         .keys = {"min_level", "capacity"},
                                         .initial_key = "initial_level",
                                         .final_key = "final_level",
                                         .measure = "MWh",
                                         .low = store->min_level,
                                         .high = store->capacity,
                                         .initial = store->initial_level,
                                         .final = store->final_level,
                                         .final_is_given = state && !isnan(state->final_level),
                                         .reach = most,
                                     });
    }
}

/* The most that a station can end with. `arrived` has the most water that can have reached each
 * station by the end of each period, and this adds what it can pass on. */
static double most_final_volume(const StkProblem *problem, int index, double *arrived)
{
    const StkStation *station = &problem->stations[index];
    gsize n_periods = (gsize)problem->n_periods;
    double scale = STK_HM3_PER_FLOW_HOUR * problem->step;
    double own = station->initial_volume, required = 0, total = 0;

    for (gsize t = 0; t < n_periods; t++) {
        own += scale * (station->inflow[t] + station->in_transit[t]);
        required += scale * station->min_outflow[t];
        total = own + arrived[index * n_periods + t];
        if (station->downstream >= 0 && t + station->delay < n_periods)
            arrived[station->downstream * n_periods + t + station->delay] +=
                fmax(0, total - station->min_volume[t]);
    }
    return fmin(fmax(0, total - required), station->max_volume[n_periods - 1]);
}

static void validate_volumes(StkValidator *validator, const StkProblem *problem)
{
    g_autoptr(GHashTable) states = stk_records_by_name(problem->input->profile->hydro_states);
    g_autofree double *arrived =
        g_new0(double, (gsize)problem->n_stations * problem->n_periods + 1);

    for (int k = 0; k < problem->n_stations; k++) {
        int i = problem->upstream_first[k];
        const StkStation *station = &problem->stations[i];
        const StkHydroState *state = g_hash_table_lookup(states, station->name);
        stk_validator_move(validator, "hydro", i);
        validate_contents(validator, &(StoreContents){
                                         .row = problem->input->fleet->hydro->pdata[i],
                                         .keys = {"min_volume", "max_volume"},
                                         .initial_key = "initial_volume",
                                         .final_key = "final_volume",
                                         .measure = "hm³",
                                         .low = station->min_volume,
                                         .high = station->max_volume,
                                         .initial = station->initial_volume,
                                         .final = station->final_volume,
                                         .final_is_given = state && !isnan(state->final_volume),
                                         .reach = most_final_volume(problem, i, arrived),
                                     });
    }
}

static void validate_prices(StkValidator *validator, const StkProblem *problem, int index)
{
    static const char *const keys[] = {"export_price", "import_price"};
    const StkExchange *trade = &problem->trades[index];
    int n_periods = problem->n_periods;

    stk_validator_move(validator, "trades", index);
    if (stk_all_zero(trade->max_import, n_periods) && stk_all_zero(trade->max_export, n_periods))
        stk_validator_warn(validator, "max_import",
                           _("%s can neither import nor export, so it has no effect."),
                           trade->name);
    for (int t = 0; t < n_periods; t++)
        if (trade->max_import[t] > 0 && trade->max_export[t] > 0 &&
            !validate_order_at(validator, problem->input->fleet->trades->pdata[index], t, keys,
                               trade->export_price[t], trade->import_price[t]))
            return;
}

void stk_validate_by_period(StkValidator *validator)
{
    const StkFleet *fleet = validator->input->fleet;

    if (fleet->storage->len + fleet->hydro->len + fleet->trades->len == 0)
        return;

    g_auto(StkProblem) problem = stk_resolve_resources_alone(validator->input);
    validate_levels(validator, &problem);
    validate_volumes(validator, &problem);
    for (int i = 0; i < problem.n_trades; i++)
        validate_prices(validator, &problem, i);
}
