#include "solver/methods/pricing/pricer.h"

#include "solver/methods/pricing/loading.h"
#include "solver/methods/pricing/supply.h"

#include <math.h>
#include <string.h>

/* The table of remembered prices grows with the case, up to 6 MB for each thread. */
#define FEWEST_SLOTS 1024
#define MOST_SLOTS (1 << 18)
#define SLOTS_PER_UNIT_PERIOD 64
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
    double floor_cost; /* per hour at its lower limit */
    int n_running;     /* within its widest limits, in the combination being priced */
} UnitKind;

typedef struct {
    guint64 key;
    StkPeriodPrice price;
} PriceSlot;

struct StkPricer {
    const StkRules *rules;
    StkDispatchRoutine routine;
    StkSearch *search;
    UnitKind *kinds;
    /* The kinds' breakpoints are sorted once. Only units within narrower limits add their own. */
    MeritBreakpoint *usual, *narrowed;
    int n_usual, n_narrowed;
    StkCostPiece *pieces;
    double *taken;
    StkSupply supply;
    PriceSlot *slots;
    gsize slot_mask;
};

guint64 stk_period_key(int t)
{
    return stk_hash_mix(2, t);
}

static gboolean is_usual(const StkUnitRules *unit, StkOutputRange range)
{
    return range.low == unit->low && range.high == unit->high;
}

guint64 stk_running_key(const StkRules *rules, int unit, StkOutputRange range)
{
    if (is_usual(&rules->units[unit], range))
        return rules->units[unit].key;
    guint64 bits[3];
    G_STATIC_ASSERT(sizeof bits == sizeof range);
    memcpy(bits, &range, sizeof bits);
    return stk_hash_mix(stk_hash_mix(stk_hash_mix(unit + 3, bits[0]), bits[1]), bits[2]);
}

StkOutputRange stk_full_range(const StkRules *rules, int unit, int t)
{
    const StkGenerator *data = rules->units[unit].data;
    return (StkOutputRange){data->pmin[t], data->pmax[t], data->pmax[t]};
}

static StkOutputRange range_in(const StkPricer *pricer, const StkCombination *combination, int unit)
{
    return combination->ranges != NULL ? combination->ranges[(gsize)unit * combination->stride]
                                       : stk_full_range(pricer->rules, unit, combination->t);
}

/* Returns how many it wrote. */
static int write_breakpoints(StkPricer *pricer, const StkUnitRules *unit, StkOutputRange range,
                             MeritBreakpoint *points)
{
    int n_pieces = stk_cost_pieces(unit->data, range.low, range.high, pricer->pieces);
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

StkPricer *stk_pricer_new(const StkRules *rules, StkDispatchRoutine routine, StkSearch *search)
{
    StkPricer *pricer = g_new(StkPricer, 1);
    *pricer = (StkPricer){rules, routine, search, g_new0(UnitKind, rules->n_kinds)};
    gsize most_pieces = 1;
    for (int u = 0; u < rules->n_units; u++)
        most_pieces += rules->units[u].data->n_curve + 1;
    pricer->usual = g_new(MeritBreakpoint, 2 * most_pieces);
    pricer->narrowed = g_new(MeritBreakpoint, 2 * most_pieces);
    pricer->pieces = g_new(StkCostPiece, most_pieces);
    pricer->taken = g_new(double, most_pieces);
    pricer->supply.knots = g_new(StkKnot, 8 * most_pieces);

    for (int u = 0; u < rules->n_units; u++) {
        const StkUnitRules *unit = &rules->units[u];
        if (pricer->kinds[unit->kind].unit != NULL)
            continue;
        pricer->kinds[unit->kind] = (UnitKind){unit, stk_hourly_cost(unit->data, unit->low)};
        pricer->n_usual += write_breakpoints(pricer, unit, (StkOutputRange){unit->low, unit->high},
                                             pricer->usual + pricer->n_usual);
    }
    sort_breakpoints(pricer->usual, pricer->n_usual);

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
    g_free(pricer->usual);
    g_free(pricer->narrowed);
    g_free(pricer->pieces);
    g_free(pricer->taken);
    g_free(pricer->supply.knots);
    g_free(pricer->slots);
    g_free(pricer);
}

static void add_to_supply(StkSupply *supply, int count, StkOutputRange range, double floor_cost)
{
    supply->knots[0].mw += count * range.low;
    supply->knots[0].cost += count * floor_cost;
    supply->high += count * range.high;
    supply->top += count * range.top;
}

/* Counts the running units by kind, and begins the supply with all at their lower limits. */
static void gather(StkPricer *pricer, const StkCombination *combination)
{
    const StkRules *rules = pricer->rules;
    StkSupply *supply = &pricer->supply;
    *supply = (StkSupply){supply->knots, 1};
    supply->knots[0] = (StkKnot){0};
    pricer->n_narrowed = 0;
    for (int k = 0; k < rules->n_kinds; k++)
        pricer->kinds[k].n_running = 0;

    for (int u = 0; u < rules->n_units; u++) {
        if (!combination->on[(gsize)u * combination->stride])
            continue;
        const StkUnitRules *unit = &rules->units[u];
        StkOutputRange range = range_in(pricer, combination, u);
        if (is_usual(unit, range)) {
            pricer->kinds[unit->kind].n_running++;
            continue;
        }
        add_to_supply(supply, 1, range, stk_hourly_cost(unit->data, range.low));
        pricer->n_narrowed +=
            write_breakpoints(pricer, unit, range, pricer->narrowed + pricer->n_narrowed);
    }
    sort_breakpoints(pricer->narrowed, pricer->n_narrowed);
    for (const UnitKind *kind = pricer->kinds; kind < pricer->kinds + rules->n_kinds; kind++) {
        StkOutputRange range = {kind->unit->low, kind->unit->high, kind->unit->high};
        add_to_supply(supply, kind->n_running, range, kind->floor_cost);
    }
}

typedef struct {
    double rate;
    int n_rising; /* pieces that are taking up output */
} MeritWalk;

static void pass_breakpoint(StkSupply *supply, MeritWalk *walk, const MeritBreakpoint *point,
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
static void walk_merit_order(StkPricer *pricer, double enough)
{
    StkSupply *supply = &pricer->supply;
    const MeritBreakpoint *usual = pricer->usual;
    const MeritBreakpoint *usual_end = usual + pricer->n_usual;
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
        int end = n + stk_cost_pieces(unit->data, unit->low, unit->high, pricer->pieces + n);
        for (; n < end; n++) {
            pricer->pieces[n].width *= kind->n_running;
            pricer->pieces[n].curvature /= kind->n_running;
        }
    }
    for (int u = 0; u < rules->n_units; u++) {
        StkOutputRange range = range_in(pricer, combination, u);
        if (combination->on[(gsize)u * combination->stride] && !is_usual(&rules->units[u], range))
            n += stk_cost_pieces(rules->units[u].data, range.low, range.high, pricer->pieces + n);
    }
    return n;
}

static double cost_of_output(StkPricer *pricer, const StkCombination *combination, double mw)
{
    const StkSupply *supply = &pricer->supply;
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

static StkPeriodPrice dispatch_combination(StkPricer *pricer, const StkCombination *combination)
{
    const StkRules *rules = pricer->rules;
    const StkProblem *problem = rules->problem;
    int t = combination->t;
    gather(pricer, combination);
    double enough = MAX(rules->most[t], pricer->supply.knots[0].mw);
    walk_merit_order(pricer, enough + (problem->sells_reserve ? problem->reserve[t] : 0));

    StkSale sale = stk_supply_best_sale(&pricer->supply, rules, t);
    double cost = cost_of_output(pricer, combination, sale.power);
    if (problem->call_probability > 0)
        cost += problem->call_probability *
                (cost_of_output(pricer, combination, sale.power + sale.reserve) - cost);
    return (StkPeriodPrice){problem->step * (cost - stk_sale_income(sale, rules, t)),
                            stk_supply_at(&pricer->supply, sale.power).price};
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
