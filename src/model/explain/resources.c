/* Why a renewable, a store, a hydro station or a trade does what it does. */
#include "model/explain/subject.h"
#include "model/sizes.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>

static int index_of(const StkSubject *s)
{
    return s->problem->assets[s->index].index;
}

/* One row of a series in period `t`; NAN if the run lacks it. */
static double output_at(const StkSubject *s, StkOutput output, int row, int t)
{
    const double *values = stk_run_output(s->run, output, row);

    return values ? values[t] : NAN;
}

static const char *amount(const StkSubject *s, double value, const char *measure)
{
    g_autofree char *number = stk_format_short(value, 1);

    return stk_phrase(s->words, g_strconcat(number, " ", measure, NULL));
}

/* Takes both. `second` may be NULL. */
static char *join(char *first, char *second)
{
    char *both = g_strconcat(first, second ? " " : NULL, second, NULL);

    g_free(first);
    g_free(second);
    return both;
}

static char *outage_reason(const StkSubject *s)
{
    const StkAvailability *row = stk_subject_ruling_row(s);

    return row ? g_strdup(row->pinned ? _("Pinned off.") : _("Off for an outage.")) : NULL;
}

/* What a limit has to say if the asset gives less, or more, than the prices would have it give. */
static char *against_price(const StkSubject *s, double own_cost, double least, double most)
{
    double gain = worth(s, s->t) - own_cost, power = s->power[s->t];

    if (gain > STK_NEAR_MONEY && power < most - near_mw(s))
        return stk_subject_limit_reason(s, near_mw(s), FALSE);
    if (gain < -STK_NEAR_MONEY && power > least + near_mw(s))
        return stk_subject_limit_reason(s, -near_mw(s), FALSE);
    return NULL;
}

char *stk_explain_renewable(StkSubject *s)
{
    const StkSource *source = &s->problem->renewables[index_of(s)];
    double power = s->power[s->t], high = source->high[s->t], cost = source->cost[s->t];

    s->size = high;
    if (high <= 0)
        return g_strdup(_("It has no output to give."));
    if (power >= high - near_mw(s))
        return g_strdup_printf(_("All of its %s is taken."), mw(s, power));

    char *state =
        g_strdup_printf(_("%s of its %s is curtailed."), mw(s, high - power), mw(s, high));
    if (worth(s, s->t) <= cost + STK_NEAR_MONEY)
        return join(state,
                    g_strdup_printf(_("More power is worth %s per MWh here, and it costs %s."),
                                    money(s, worth(s, s->t)), money(s, cost)));
    return join(state, against_price(s, cost, source->low[s->t], high));
}

/* The dearest period of the next stretch in which the asset gives more than now, and power is not
 * cheaper than now; -1 if there is none. */
static int next_use(const StkSubject *s)
{
    double least = fmax(s->power[s->t], 0) + near_mw(s);
    int best = -1;

    for (int t = s->t + 1; t < s->problem->n_periods; t++) {
        gboolean is_used = s->power[t] > least && !(worth(s, t) < worth(s, s->t) - STK_NEAR_MONEY);
        if (!is_used && best >= 0)
            break;
        if (is_used && (best < 0 || worth(s, t) > worth(s, best) + STK_NEAR_MONEY))
            best = t;
    }
    return best;
}

/* What a store or a reservoir holds, and what that is worth for each MWh that it would give. */
typedef struct {
    gboolean is_water;
    gboolean is_empty, is_full;
    double value; /* may be NAN */
    gboolean has_end_value;
    const char *least_at_end; /* NULL if there is no such rule */
} Stock;

/* Power is worth more than what it would draw, but its upward room is worth something too. */
static char *reserve_reason(const StkSubject *s, const Stock *stock)
{
    const StkProblem *problem = s->problem;
    gboolean is_paid =
        s->run->verdict->unit_reserve[(gsize)s->index * problem->n_periods + s->t] > near_mw(s) &&
        output_at(s, STK_OUTPUT_RESERVE_PRICE, 0, s->t) > STK_NEAR_MONEY;

    for (int p = 0; p < problem->n_products; p++)
        is_paid |=
            problem->products[p].direction == STK_DIRECTION_UP &&
            output_at(s, STK_OUTPUT_AWARD, p * problem->n_assets + s->index, s->t) > near_mw(s);
    if (!is_paid || !(worth(s, s->t) > stock->value + STK_NEAR_MONEY))
        return NULL;
    return g_strdup_printf(_("It keeps room for reserve, although power is worth %s per MWh now, "
                             "against %s if it is kept."),
                           money(s, worth(s, s->t)), money(s, stock->value));
}

static char *saving_reason(const StkSubject *s, const Stock *stock)
{
    char *reserve = s->power[s->t] > -near_mw(s) ? reserve_reason(s, stock) : NULL;
    if (reserve)
        return reserve;

    int next = next_use(s);
    double value = isnan(stock->value) && next >= 0 ? worth(s, next) : stock->value;

    if (next >= 0 && isnan(value))
        return g_strdup_printf(stock->is_water ? _("Saving water for %s.")
                                               : _("Saving energy for %s."),
                               period(s, next));
    if (next >= 0)
        return g_strdup_printf(stock->is_water ? _("Saving water for %s, worth %s per MWh.")
                                               : _("Saving energy for %s, worth %s per MWh."),
                               period(s, next), money(s, value));
    if (stock->has_end_value && !isnan(value))
        return g_strdup_printf(_("What it keeps until the end is worth %s per MWh."),
                               money(s, value));
    return stock->least_at_end
               ? g_strdup_printf(_("It must end with at least %s."), stock->least_at_end)
               : NULL;
}

static char *spending_reason(const StkSubject *s, const Stock *stock, double most)
{
    double price = worth(s, s->t);

    if (isnan(price))
        return NULL;
    if (stock->is_empty && s->power[s->t] < most - near_mw(s))
        return g_strdup_printf(_("That takes all it has left, at %s per MWh."), money(s, price));
    if (isnan(stock->value))
        return g_strdup_printf(_("Power is worth %s per MWh."), money(s, price));
    if (fabs(stock->value - price) <= STK_NEAR_MONEY)
        return g_strdup_printf(_("Power is worth %s per MWh now, and as much if it is kept."),
                               money(s, price));

    char *reason = against_price(s, stock->value, 0, most);
    if (!reason && s->power[s->t] < most - near_mw(s))
        reason = reserve_reason(s, stock);
    if (!reason && stock->value > price && next_use(s) >= 0)
        reason = saving_reason(s, stock);
    if (reason)
        return reason;
    return g_strdup_printf(_("Power is worth %s per MWh now, against %s if it is kept."),
                           money(s, price), money(s, stock->value));
}

static char *charging_reason(const StkSubject *s, const Stock *stock)
{
    int next = next_use(s);
    double price = worth(s, s->t);

    if (next >= 0 && !isnan(price) && !isnan(worth(s, next)))
        return g_strdup_printf(_("Power costs %s per MWh now, and is worth %s at %s."),
                               money(s, price), money(s, worth(s, next)), period(s, next));
    if (price < -STK_NEAR_MONEY)
        return g_strdup_printf(_("The price of %s per MWh pays it to take power."),
                               money(s, price));
    return saving_reason(s, stock);
}

/* Whether even its least charge would take the level above the capacity. */
static gboolean lacks_room(const StkSubject *s, const StkStore *store)
{
    double level = output_at(s, STK_OUTPUT_STORAGE_LEVEL, index_of(s), s->t);

    return level + s->problem->step * store->min_charge * store->charge_efficiency >
           store->capacity[s->t] + STK_LEVEL_TOLERANCE;
}

static char *store_state(const StkSubject *s, const StkStore *store, const Stock *stock)
{
    double power = s->power[s->t];

    if (power > near_mw(s))
        return join(g_strdup_printf(power >= store->max_discharge[s->t] - near_mw(s)
                                        ? _("Discharging at its maximum of %s.")
                                        : _("Discharging at %s."),
                                    mw(s, power)),
                    spending_reason(s, stock, store->max_discharge[s->t]));
    if (power < -near_mw(s))
        return join(g_strdup_printf(-power >= store->max_charge[s->t] - near_mw(s)
                                        ? _("Charging at its maximum of %s.")
                                        : _("Charging at %s."),
                                    mw(s, -power)),
                    charging_reason(s, stock));
    if (!stock->is_full && lacks_room(s, store))
        return join(g_strdup_printf(_("Idle, and too full to charge at its minimum of %s."),
                                    mw(s, store->min_charge)),
                    saving_reason(s, stock));
    if (!stock->is_empty)
        return join(g_strdup(stock->is_full ? _("Idle and full.") : _("Idle.")),
                    saving_reason(s, stock));
    if (isnan(worth(s, s->t)) || store->max_charge[s->t] <= 0)
        return g_strdup(_("Idle at its minimum level."));
    return g_strdup_printf(_("Idle at its minimum level, and not charging at %s per MWh."),
                           money(s, worth(s, s->t)));
}

char *stk_explain_store(StkSubject *s)
{
    int index = index_of(s), t = s->t;
    const StkStore *store = &s->problem->stores[index];
    double level = output_at(s, STK_OUTPUT_STORAGE_LEVEL, index, t);
    double spill = output_at(s, STK_OUTPUT_STORAGE_SPILL, index, t);
    Stock stock = {
        .is_empty = level <= store->min_level[t] + STK_LEVEL_TOLERANCE,
        .is_full = level >= store->capacity[t] - STK_LEVEL_TOLERANCE,
        .value = output_at(s, STK_OUTPUT_STORAGE_VALUE, index, t) / store->discharge_efficiency +
                 store->discharge_cost,
        .has_end_value = store->end_value != 0,
        .least_at_end = store->final_level > 0 ? amount(s, store->final_level, "MWh") : NULL,
    };

    s->size = fmax(store->max_discharge[t], store->max_charge[t]);
    char *outage = outage_reason(s);
    return join(outage ? outage : store_state(s, store, &stock),
                spill > near_mw(s) ? g_strdup_printf(_("It spills %s."), mw(s, spill)) : NULL);
}

/* Water that is let go is not lost to the stations below, so only the difference counts. */
static double water_value_per_mwh(const StkSubject *s, const StkStation *station)
{
    double value = output_at(s, STK_OUTPUT_WATER_VALUE, index_of(s), s->t);

    if (station->downstream >= 0 && s->t + station->delay < s->problem->n_periods)
        value -= output_at(s, STK_OUTPUT_WATER_VALUE, station->downstream, s->t + station->delay);
    return value * STK_HM3_PER_FLOW_HOUR / station->mw_per_flow;
}

static char *station_state(const StkSubject *s, const StkStation *station, const Stock *stock)
{
    double power = s->power[s->t], pmax = station->pmax[s->t];
    double outflow = output_at(s, STK_OUTPUT_OUTFLOW, index_of(s), s->t);
    char *state =
        power <= near_mw(s)
            ? g_strdup(_("Idle."))
            : g_strdup_printf(power >= pmax - near_mw(s) ? _("At its maximum of %s.") : _("At %s."),
                              mw(s, power));

    if (stock->is_empty && stock->is_full)
        return join(state,
                    g_strdup_printf(_("It has no reservoir, and passes the %s that reach it."),
                                    amount(s, outflow, "m³/s")));
    if (outflow > 0 && outflow <= station->min_outflow[s->t] + STK_LEVEL_TOLERANCE)
        return join(join(state, g_strdup_printf(_("It lets only its minimum outflow of %s pass."),
                                                amount(s, outflow, "m³/s"))),
                    saving_reason(s, stock));
    if (stock->is_full && outflow > STK_LEVEL_TOLERANCE && power < pmax - near_mw(s))
        return join(state, g_strdup(_("The reservoir is full, so what arrives must pass.")));
    if (power > near_mw(s))
        return join(state, spending_reason(s, stock, pmax));
    return join(state, stock->is_empty ? g_strdup(_("The reservoir is at its minimum."))
                                       : saving_reason(s, stock));
}

char *stk_explain_station(StkSubject *s)
{
    int index = index_of(s), t = s->t;
    const StkStation *station = &s->problem->stations[index];
    double volume = output_at(s, STK_OUTPUT_HYDRO_VOLUME, index, t);
    double spill = output_at(s, STK_OUTPUT_HYDRO_SPILL, index, t);
    Stock stock = {
        .is_water = TRUE,
        .is_empty = volume <= station->min_volume[t] + STK_LEVEL_TOLERANCE,
        .is_full = volume >= station->max_volume[t] - STK_LEVEL_TOLERANCE,
        .value = water_value_per_mwh(s, station),
        .has_end_value = station->water_value != 0,
        .least_at_end = station->final_volume > 0 ? amount(s, station->final_volume, "hm³") : NULL,
    };

    s->size = station->pmax[t];
    char *outage = outage_reason(s);
    return join(outage ? outage : station_state(s, station, &stock),
                spill > STK_LEVEL_TOLERANCE
                    ? g_strdup_printf(_("It spills %s."), amount(s, spill, "m³/s"))
                    : NULL);
}

static char *idle_trade_reason(const StkSubject *s, const StkExchange *trade)
{
    const char *buying = money(s, trade->import_price[s->t]);
    const char *selling = money(s, trade->export_price[s->t]);
    gboolean imports = trade->max_import[s->t] > 0, exports = trade->max_export[s->t] > 0;

    if (imports && exports)
        return g_strdup_printf(_("No trade: imports cost %s per MWh, and exports fetch %s."),
                               buying, selling);
    if (imports || exports)
        return g_strdup_printf(imports ? _("No trade: imports cost %s per MWh.")
                                       : _("No trade: exports fetch %s per MWh."),
                               imports ? buying : selling);
    return g_strdup(_("No trade is possible in this period."));
}

char *stk_explain_trade(StkSubject *s)
{
    const StkExchange *trade = &s->problem->trades[index_of(s)];
    double power = s->power[s->t], most = trade->max_import[s->t], least = -trade->max_export[s->t];
    char *state = outage_reason(s);

    s->size = fmax(most, -least);
    if (state)
        return state;

    gboolean exports = power < -near_mw(s) || most <= 0;
    double price = exports ? trade->export_price[s->t] : trade->import_price[s->t];
    if (fabs(power) <= near_mw(s))
        state = idle_trade_reason(s, trade);
    else if (exports)
        state = g_strdup_printf(power <= least + near_mw(s)
                                    ? _("Exporting its maximum of %s, for %s per MWh.")
                                    : _("Exporting %s, for %s per MWh."),
                                mw(s, -power), money(s, price));
    else
        state = g_strdup_printf(power >= most - near_mw(s)
                                    ? _("Importing its maximum of %s, at %s per MWh.")
                                    : _("Importing %s, at %s per MWh."),
                                mw(s, power), money(s, price));
    if (!isnan(worth(s, s->t)))
        state = join(
            state, g_strdup_printf(_("Power is worth %s per MWh here."), money(s, worth(s, s->t))));
    return join(state, against_price(s, price, least, most));
}
