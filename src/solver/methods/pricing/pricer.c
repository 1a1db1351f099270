#include "solver/methods/pricing/pricer.h"

#include "solver/methods/pricing/loading.h"
#include "solver/methods/pricing/redispatch.h"
#include "solver/methods/pricing/supply.h"

#include <math.h>
#include <string.h>

/* The table of remembered prices grows with the case, up to 10 MB for each thread. */
#define FEWEST_SLOTS 1024
#define MOST_SLOTS (1 << 18)
#define SLOTS_PER_UNIT_PERIOD 64
/* A week of hourly fuel prices has a merit order for each hour; a longer case shares them. */
#define MOST_MERIT_ORDERS 256
/* Up to this length an insertion sort beats the library’s. */
#define SHORT_SORT 32
/* Over a smaller rise in marginal cost a piece counts as flat, so that none divides by nearly 0. */
#define FLAT_RISE 1e-7

/* A price at which a piece begins or ceases to take up output. */
typedef struct {
    double price;
    double rate; /* the change in MW per unit of price */
    double jump; /* the MW of a flat piece */
    int kind;
} MeritBreakpoint;

typedef struct {
    const StkUnitRules *unit;
    int n_running; /* within its widest limits, in the combination being priced */
} UnitKind;

typedef struct {
    guint64 key;
    StkPeriodPrice price;
} PriceSlot;

/* The kinds' breakpoints are sorted once for all periods with the same costs. */
typedef struct {
    int epoch; /* -1 while it is not filled */
    MeritBreakpoint *points;
    int n_points;
    double *floor_costs; /* per kind: per hour at its lower limit */
} MeritOrder;

struct StkPricer {
    const StkRules *rules;
    StkDispatchRoutine routine;
    StkSearch *search;
    UnitKind *kinds;
    MeritOrder *orders;
    int n_orders;
    MeritBreakpoint *narrowed; /* of the units that run within narrower limits than their kind's */
    int n_narrowed;
    const double *energy_values; /* per unit; may be NULL */
    int edition;
    StkRedispatch *redispatch; /* NULL without line limits */
    StkCostPiece *pieces;
    double *taken;
    StkSupplyCurve supply;
    PriceSlot *slots;
    gsize slot_mask;
};

static StkOutputRange range_in(const StkPricer *pricer, const StkCombination *combination, int unit)
{
    return combination->ranges != NULL ? combination->ranges[(gsize)unit * combination->stride]
                                       : stk_full_range(pricer->rules, unit, combination->t);
}

static double energy_value(const StkPricer *pricer, const StkUnitRules *unit)
{
    return pricer->energy_values != NULL ? pricer->energy_values[unit - pricer->rules->units] : 0;
}

static double hourly_cost(const StkPricer *pricer, const StkUnitRules *unit, int t, double power)
{
    return stk_curve_cost(unit->data->cost[t], power) + energy_value(pricer, unit) * power;
}

/* This and the next return how many they wrote. */
static int write_pieces(const StkPricer *pricer, const StkUnitRules *unit, int t,
                        StkOutputRange range, StkCostPiece *pieces)
{
    int n_pieces = stk_curve_pieces(unit->data->cost[t], range.low, range.high, pieces);
    for (int i = 0; i < n_pieces; i++)
        pieces[i].slope += energy_value(pricer, unit);
    return n_pieces;
}

static int write_breakpoints(StkPricer *pricer, const StkUnitRules *unit, int t,
                             StkOutputRange range, MeritBreakpoint *points)
{
    int n_pieces = write_pieces(pricer, unit, t, range, pricer->pieces);
    int n = 0;
    for (int i = 0; i < n_pieces; i++) {
        StkCostPiece piece = pricer->pieces[i];
        double end = piece.slope + piece.curvature * piece.width;
        if (end - piece.slope < FLAT_RISE) {
            points[n++] = (MeritBreakpoint){(piece.slope + end) / 2, 0, piece.width, unit->kind};
            continue;
        }
        double rate = piece.width / (end - piece.slope);
        points[n++] = (MeritBreakpoint){piece.slope, rate, 0, unit->kind};
        points[n++] = (MeritBreakpoint){end, -rate, 0, unit->kind};
    }
    return n;
}

static int compare_breakpoints(gconstpointer a, gconstpointer b, gpointer user_data)
{
    double first = ((const MeritBreakpoint *)a)->price;
    double second = ((const MeritBreakpoint *)b)->price;
    return (first > second) - (first < second);
}

static void sort_breakpoints(MeritBreakpoint *points, int n)
{
    if (n > SHORT_SORT) {
        g_qsort_with_data(points, n, sizeof *points, compare_breakpoints, NULL);
        return;
    }
    for (int i = 1; i < n; i++) {
        MeritBreakpoint point = points[i];
        int j = i;
        for (; j > 0 && points[j - 1].price > point.price; j--)
            points[j] = points[j - 1];
        points[j] = point;
    }
}

static const MeritOrder *merit_order_at(StkPricer *pricer, int t)
{
    const StkRules *rules = pricer->rules;
    MeritOrder *order = &pricer->orders[rules->cost_epoch[t] % pricer->n_orders];
    if (order->epoch == rules->cost_epoch[t])
        return order;
    if (order->points == NULL) {
        order->points = g_new(MeritBreakpoint, 2 * (gsize)rules->most_pieces + 1);
        order->floor_costs = g_new0(double, rules->n_kinds);
    }
    order->epoch = rules->cost_epoch[t];
    order->n_points = 0;
    for (const StkUnitRules *unit = rules->units; unit < rules->units + rules->n_units; unit++) {
        if (pricer->kinds[unit->kind].unit != unit)
            continue;
        order->floor_costs[unit->kind] = hourly_cost(pricer, unit, t, unit->low);
        order->n_points +=
            write_breakpoints(pricer, unit, t, (StkOutputRange){unit->low, unit->high},
                              order->points + order->n_points);
    }
    sort_breakpoints(order->points, order->n_points);
    return order;
}

void stk_pricer_value_energy(StkPricer *pricer, const double *values, int edition)
{
    if (pricer->edition == edition)
        return;
    pricer->edition = edition;
    pricer->energy_values = values;
    memset(pricer->slots, 0, (pricer->slot_mask + 1) * sizeof *pricer->slots);
    for (int i = 0; i < pricer->n_orders; i++)
        pricer->orders[i].epoch = -1;
}

StkPricer *stk_pricer_new(const StkRules *rules, StkDispatchRoutine routine, StkSearch *search)
{
    StkPricer *pricer = g_new(StkPricer, 1);
    *pricer = (StkPricer){rules, routine, search, g_new0(UnitKind, rules->n_kinds)};
    gsize most_pieces = rules->most_pieces + 1;
    pricer->narrowed = g_new(MeritBreakpoint, 2 * most_pieces);
    pricer->pieces = g_new(StkCostPiece, most_pieces);
    pricer->taken = g_new(double, most_pieces);
    pricer->supply.knots = g_new(StkKnot, 8 * most_pieces);
    pricer->redispatch = rules->n_period_limits > 0 ? stk_redispatch_new(rules) : NULL;
    for (int u = rules->n_units - 1; u >= 0; u--)
        pricer->kinds[rules->units[u].kind].unit = &rules->units[u];

    pricer->n_orders = MIN(rules->cost_epoch[rules->n_periods - 1] + 1, MOST_MERIT_ORDERS);
    pricer->orders = g_new(MeritOrder, pricer->n_orders);
    for (int i = 0; i < pricer->n_orders; i++)
        pricer->orders[i] = (MeritOrder){.epoch = -1};

    gsize wanted = (gsize)SLOTS_PER_UNIT_PERIOD * rules->n_units * rules->n_periods;
    gsize n_slots = FEWEST_SLOTS;
    while (n_slots < MIN(wanted, MOST_SLOTS))
        n_slots *= 2;
    pricer->slots = g_new0(PriceSlot, n_slots);
    pricer->slot_mask = n_slots - 1;
    return pricer;
}

void stk_pricer_free(StkPricer *pricer)
{
    g_free(pricer->kinds);
    for (int i = 0; i < pricer->n_orders; i++) {
        g_free(pricer->orders[i].points);
        g_free(pricer->orders[i].floor_costs);
    }
    g_free(pricer->orders);
    g_clear_pointer(&pricer->redispatch, stk_redispatch_free);
    g_free(pricer->narrowed);
    g_free(pricer->pieces);
    g_free(pricer->taken);
    g_free(pricer->supply.knots);
    g_free(pricer->slots);
    g_free(pricer);
}

static void add_to_supply(StkSupplyCurve *supply, int count, StkOutputRange range,
                          double floor_cost)
{
    supply->knots[0].mw += count * range.low;
    supply->knots[0].cost += count * floor_cost;
    supply->high += count * range.high;
    supply->top += count * range.top;
}

/* Counts the running units by kind, and begins the supply with all at their lower limits. */
static void gather(StkPricer *pricer, const StkCombination *combination, const MeritOrder *order)
{
    const StkRules *rules = pricer->rules;
    StkSupplyCurve *supply = &pricer->supply;
    *supply = (StkSupplyCurve){supply->knots, 1};
    supply->knots[0] = (StkKnot){0};
    pricer->n_narrowed = 0;
    for (int k = 0; k < rules->n_kinds; k++)
        pricer->kinds[k].n_running = 0;

    for (int u = 0; u < rules->n_units; u++) {
        if (!combination->on[(gsize)u * combination->stride])
            continue;
        const StkUnitRules *unit = &rules->units[u];
        StkOutputRange range = range_in(pricer, combination, u);
        if (stk_range_is_usual(unit, range)) {
            pricer->kinds[unit->kind].n_running++;
            continue;
        }
        add_to_supply(supply, 1, range, hourly_cost(pricer, unit, combination->t, range.low));
        pricer->n_narrowed += write_breakpoints(pricer, unit, combination->t, range,
                                                pricer->narrowed + pricer->n_narrowed);
    }
    sort_breakpoints(pricer->narrowed, pricer->n_narrowed);
    for (const UnitKind *kind = pricer->kinds; kind < pricer->kinds + rules->n_kinds; kind++) {
        StkOutputRange range = {kind->unit->low, kind->unit->high, kind->unit->high};
        add_to_supply(supply, kind->n_running, range, order->floor_costs[kind - pricer->kinds]);
    }
}

typedef struct {
    double rate;
    int n_rising; /* pieces that are taking up output */
} MeritWalk;

static void pass_breakpoint(StkSupplyCurve *supply, MeritWalk *walk, const MeritBreakpoint *point,
                            int count)
{
    StkKnot *last = &supply->knots[supply->n_knots - 1];
    if (supply->n_knots == 1)
        last->price = point->price;
    double rise = walk->rate * (point->price - last->price);
    double jump = count * point->jump;
    last[1] = (StkKnot){last->mw + rise, point->price,
                        last->cost + rise * (last->price + point->price) / 2};
    supply->n_knots++;
    if (jump > 0) {
        last[2] = (StkKnot){last[1].mw + jump, point->price, last[1].cost + jump * point->price};
        supply->n_knots++;
        return;
    }
    walk->n_rising += point->rate > 0 ? 1 : -1;
    walk->rate = walk->n_rising > 0 ? walk->rate + count * point->rate : 0;
}

/* Merges the two lists of breakpoints into knots, as far as `enough` MW. */
static void walk_merit_order(StkPricer *pricer, const MeritOrder *order, double enough)
{
    StkSupplyCurve *supply = &pricer->supply;
    const MeritBreakpoint *usual = order->points;
    const MeritBreakpoint *usual_end = usual + order->n_points;
    const MeritBreakpoint *narrowed = pricer->narrowed;
    const MeritBreakpoint *narrowed_end = narrowed + pricer->n_narrowed;
    MeritWalk walk = {0};
    while (supply->n_knots == 1 || supply->knots[supply->n_knots - 1].mw <= enough) {
        while (usual < usual_end && pricer->kinds[usual->kind].n_running == 0)
            usual++;
        if (narrowed < narrowed_end && (usual == usual_end || narrowed->price < usual->price)) {
            pass_breakpoint(supply, &walk, narrowed++, 1);
        } else if (usual < usual_end) {
            pass_breakpoint(supply, &walk, usual, pricer->kinds[usual->kind].n_running);
            usual++;
        } else {
            break;
        }
    }
}

/* Identical units load alike, so they make one wider piece. */
static int list_pieces(StkPricer *pricer, const StkCombination *combination)
{
    const StkRules *rules = pricer->rules;
    int n = 0;
    for (const UnitKind *kind = pricer->kinds; kind < pricer->kinds + rules->n_kinds; kind++) {
        if (kind->n_running == 0)
            continue;
        const StkUnitRules *unit = kind->unit;
        int end = n + write_pieces(pricer, unit, combination->t,
                                   (StkOutputRange){unit->low, unit->high}, pricer->pieces + n);
        for (; n < end; n++) {
            pricer->pieces[n].width *= kind->n_running;
            pricer->pieces[n].curvature /= kind->n_running;
        }
    }
    for (int u = 0; u < rules->n_units; u++) {
        StkOutputRange range = range_in(pricer, combination, u);
        if (combination->on[(gsize)u * combination->stride] &&
            !stk_range_is_usual(&rules->units[u], range))
            n += write_pieces(pricer, &rules->units[u], combination->t, range, pricer->pieces + n);
    }
    return n;
}

static double cost_of_output(StkPricer *pricer, const StkCombination *combination, double mw)
{
    const StkSupplyCurve *supply = &pricer->supply;
    if (pricer->routine == STK_DISPATCH_MERIT || mw >= supply->high ||
        (pricer->search != NULL && stk_search_interrupted(pricer->search)))
        return stk_supply_at(supply, mw).cost;

    const StkCostPiece *pieces = pricer->pieces;
    int n_pieces = list_pieces(pricer, combination);
    double above_floor = mw - supply->knots[0].mw;
    if (pricer->routine == STK_DISPATCH_LAMBDA)
        stk_load_by_lambda_iteration(pieces, n_pieces, above_floor, pricer->taken);
    else if (!stk_load_by_lemke_pivoting(pieces, n_pieces, above_floor, pricer->taken))
        return stk_supply_at(supply, mw).cost;

    double cost = supply->knots[0].cost;
    for (int i = 0; i < n_pieces; i++)
        cost += pricer->taken[i] * (pieces[i].slope + pieces[i].curvature * pricer->taken[i] / 2);
    return cost;
}

static StkRedispatchCost price_congestion(StkPricer *pricer, const StkCombination *combination)
{
    const StkRules *rules = pricer->rules;
    int t = combination->t;
    stk_redispatch_begin(pricer->redispatch, t);
    /* One unit stands for its kind, so that combinations with one key are priced alike. */
    for (int rank = 0; rank < rules->n_units; rank++) {
        int u = rules->merit[rank];
        if (!combination->on[(gsize)u * combination->stride])
            continue;
        int member = (int)(pricer->kinds[rules->units[u].kind].unit - rules->units);
        StkOutputRange range = range_in(pricer, combination, u);
        int n_pieces = write_pieces(pricer, &rules->units[u], t, range, pricer->pieces);
        stk_redispatch_add_unit(pricer->redispatch, member, range.low);
        for (int i = 0; i < n_pieces; i++)
            stk_redispatch_add_piece(pricer->redispatch, member, pricer->pieces[i]);
    }
    return stk_redispatch_solve(pricer->redispatch, pricer->supply.top - rules->reserve[t]);
}

static StkPeriodPrice dispatch_combination(StkPricer *pricer, const StkCombination *combination)
{
    const StkRules *rules = pricer->rules;
    const StkProblem *problem = rules->problem;
    int t = combination->t;
    const MeritOrder *order = merit_order_at(pricer, t);
    gather(pricer, combination, order);
    double enough = MAX(rules->most[t], pricer->supply.knots[0].mw);
    walk_merit_order(pricer, order, enough + (problem->sells_reserve ? problem->reserve[t] : 0));

    StkSale sale = stk_supply_best_sale(&pricer->supply, rules, t);
    double cost = cost_of_output(pricer, combination, sale.power);
    if (problem->call_probability > 0)
        cost += problem->call_probability *
                (cost_of_output(pricer, combination, sale.power + sale.reserve) - cost);
    StkRedispatchCost congestion =
        pricer->redispatch != NULL ? price_congestion(pricer, combination) : (StkRedispatchCost){0};
    return (StkPeriodPrice){
        .loss = problem->step * (cost + congestion.cost - stk_sale_income(sale, rules, t)),
        .lambda = stk_supply_at(&pricer->supply, sale.power).price,
        .unbalanced = fmax(0, fmax(pricer->supply.knots[0].mw - rules->most[t],
                                   rules->least[t] + rules->reserve[t] - pricer->supply.top)),
        .overload = congestion.overload,
    };
}

const StkPeriodPrice *stk_pricer_recall(const StkPricer *pricer, guint64 key)
{
    const PriceSlot *slot = &pricer->slots[key & pricer->slot_mask];
    return slot->key == key ? &slot->price : NULL;
}

StkPeriodPrice stk_pricer_price(StkPricer *pricer, guint64 key, const StkCombination *combination)
{
    PriceSlot *slot = &pricer->slots[key & pricer->slot_mask];
    if (slot->key != key)
        *slot = (PriceSlot){key, dispatch_combination(pricer, combination)};
    return slot->price;
}
