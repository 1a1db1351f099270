#include "app/pages/stand-ins.h"

#include "app/edits/fleet-edits.h"
#include "model/phrase.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>

static char *series_in_place(const StkProfile *profile, const StkField *field, gconstpointer record,
                             int decimals, char **reason)
{
    StkCellRange range = stk_profile_named_range(profile, field->key, stk_record_name(record), 0,
                                                 profile->n_periods);
    double own = stk_field_get_number(field, record);

    if (range.n_filled == 0)
        return NULL;
    if (range.n_filled < profile->n_periods)
        range = (StkCellRange){fmin(range.low, own), fmax(range.high, own), profile->n_periods};
    *reason = g_strdup(_("This profile gives it by period, among its series. A value typed here "
                         "counts only where that series is empty."));
    return stk_cell_range_to_text(range, MAX(decimals, fabs(range.high) < 100));
}

/* A store and a reservoir in the same terms. */
typedef struct {
    double middle, initial, end_value;
} Ends;

static Ends ends_of(const StkFleet *fleet, const StkRecord *state)
{
    const StkRecord *row = stk_fleet_find(fleet, stk_record_name(state));

    if (row && row->type == &stk_storage_type && state->type == &stk_storage_state_type) {
        const StkStorage *store = (const StkStorage *)row;
        return (Ends){store->capacity / 2, ((const StkStorageState *)state)->initial_level,
                      store->end_value};
    }
    if (row && row->type == &stk_hydro_type && state->type == &stk_hydro_state_type) {
        const StkHydro *station = (const StkHydro *)row;
        return (Ends){(station->min_volume + station->max_volume) / 2,
                      ((const StkHydroState *)state)->initial_volume, station->water_value};
    }
    return (Ends){NAN, NAN, NAN};
}

static char *usual_level(const StkFleet *fleet, const StkField *field, gconstpointer state)
{
    Ends ends = ends_of(fleet, state);
    double initial = isnan(ends.initial) ? ends.middle : ends.initial;

    if (g_str_has_prefix(field->key, "final_") && !isnan(ends.end_value))
        return g_strdup(_("Free"));
    if (initial == STK_CYCLIC)
        return g_strdup(_("As it began"));
    return isnan(initial) ? NULL : stk_format_short(initial, 2);
}

char *stk_field_stand_in(const StkCase *input, const StkField *field, gconstpointer record,
                         int decimals, char **reason)
{
    const StkRecordType *type = ((const StkRecord *)record)->type;
    char *text =
        field->varies ? series_in_place(input->profile, field, record, decimals, reason) : NULL;

    if (text || !stk_field_is_default(field, record))
        return text;
    if (field->refers == STK_REFERS_TO_MEMBERS)
        text = g_strdup(_("All"));
    else if (type == &stk_trade_type && field->offset == offsetof(StkTrade, export_price))
        text = g_strdup(_("As import"));
    else if ((type == &stk_line_type && field->offset == offsetof(StkLine, emergency_limit)) ||
             (type == &stk_link_type && field->offset == offsetof(StkLink, reverse_limit)))
        text = g_strdup(_("As limit"));
    else if (type == &stk_limit_type && field->offset == offsetof(StkLimit, every))
        text = g_strdup("");
    else if ((type == &stk_storage_state_type || type == &stk_hydro_state_type) &&
             field->type == STK_FIELD_NUMBER && isnan(field->fallback))
        text = usual_level(input->fleet, field, record);
    if (text)
        *reason = g_strdup(_(field->help));
    return text;
}

char *stk_limit_in_words(const StkSettings *settings, const StkProfile *profile,
                         gconstpointer limit)
{
    const StkLimit *given = limit;
    g_autoptr(StkPhrases) words = stk_phrases_new();
    const char *measure = stk_settings_measure(settings, stk_limit_measure(given->quantity));
    const char *least = stk_phrase_amount(words, given->min, measure);
    const char *most = stk_phrase_amount(words, given->max, measure);
    g_autofree char *bounds = NULL;

    if (isinf(given->min) && isinf(given->max))
        return NULL;
    if (isinf(given->min))
        bounds = g_strdup_printf(_("At most %s"), most);
    else if (isinf(given->max))
        bounds = g_strdup_printf(_("At least %s"), least);
    else
        bounds = g_strdup_printf(_("%s to %s"), least, most);
    if (stk_limit_is_momentary(given->quantity))
        return g_strdup_printf(_("%s in each period"), bounds);
    if (given->every > 0)
        return g_strdup_printf(_("%s in every %s"), bounds, stk_phrase_hours(words, given->every));
    return g_strdup_printf(_("%s in all"), bounds);
}
