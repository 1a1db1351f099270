/* How a unit shares its room between the reserve products. Their limits on delivery are nested, so
 * taking the best price first is exact for every smaller room too. */
#include "solver/auto/units/plan-private.h"

#include <string.h>

/* A price that fades is offered in this many tranches, each at its mean price. */
#define TRANCHES 3

typedef struct {
    int rank; /* among the unit's products of one direction */
    double price, size;
} Tranche;

/* The room between the caps of two neighbouring ranks can serve the slower one and all after it. At
 * steady prices the dearest of those takes all of that layer. */
typedef struct {
    double price; /* below 0 if none takes it */
    gsize cell;   /* that product's, in a plan's awards */
} Layer;

struct StkAwardMemory {
    gboolean fades;
    /* These three are [product * n_periods + t], and hold only the unit's own products. */
    double *prices;
    StkAwardOffer *offers;
    Layer *layers;
    Tranche *tranches;
    double *deliverable; /* by rank */
};

StkAwardMemory *stk_award_memory_new(const StkProblem *problem)
{
    gsize cells = (gsize)problem->n_products * problem->n_periods + 1;
    StkAwardMemory *memory = g_new(StkAwardMemory, 1);
    *memory = (StkAwardMemory){
        .prices = g_new(double, cells),
        .offers = g_new(StkAwardOffer, cells),
        .layers = g_new(Layer, cells),
        .tranches = g_new0(Tranche, (gsize)problem->n_products * (TRANCHES + 1) + 1),
        .deliverable = g_new0(double, problem->n_products + 1),
    };
    return memory;
}

void stk_award_memory_free(StkAwardMemory *memory)
{
    g_free(memory->prices);
    g_free(memory->offers);
    g_free(memory->layers);
    g_free(memory->tranches);
    g_free(memory->deliverable);
    g_free(memory);
}

static inline gsize cell_of(const StkPlanner *planner, int row, int t)
{
    return (gsize)row * planner->problem->n_periods + t;
}

double *stk_planner_award_prices(StkPlanner *planner, int product)
{
    planner->awards->fades = FALSE;
    return planner->awards->prices + cell_of(planner, product, 0);
}

StkAwardOffer *stk_planner_award_offers(StkPlanner *planner, int product)
{
    planner->awards->fades = TRUE;
    return planner->awards->offers + cell_of(planner, product, 0);
}

void stk_add_award_gains(const StkPlanner *planner, double *gains)
{
    const StkUnitModel *unit = planner->unit;
    const StkAwardMemory *memory = planner->awards;
    for (int d = 0; d < 2; d++) {
        for (const StkHeldProduct *held = unit->held[d]; held < unit->held[d] + unit->n_held[d];
             held++) {
            gsize first = cell_of(planner, held->product, 0);
            for (int t = 0; t < planner->problem->n_periods; t++) {
                double price =
                    memory->fades ? memory->offers[first + t].price : memory->prices[first + t];
                gains[t] +=
                    MAX(price, 0) * MIN(held->cap, unit->data->pmax[t] - unit->data->pmin[t]);
            }
        }
    }
}

static inline Layer *layers_of(const StkPlanner *planner, StkDirection direction, int rank)
{
    return planner->awards->layers +
           cell_of(planner, planner->unit->held[direction][rank].product, 0);
}

static void find_layers(StkPlanner *planner, StkDirection direction)
{
    int n_periods = planner->problem->n_periods;
    const Layer *slower = NULL;
    for (int rank = planner->unit->n_held[direction]; rank-- > 0;) {
        const StkHeldProduct *held = &planner->unit->held[direction][rank];
        const double *prices = planner->awards->prices + cell_of(planner, held->product, 0);
        gsize cell = cell_of(planner, held->place, 0);
        Layer *layers = layers_of(planner, direction, rank);
        for (int t = 0; t < n_periods; t++, cell++)
            layers[t] =
                slower && slower[t].price > prices[t] ? slower[t] : (Layer){prices[t], cell};
        slower = layers;
    }
}

/* Lists the tranches that earn anything in a period, and returns their number. */
static inline int list_layers(StkPlanner *planner, StkDirection direction, int t, double room)
{
    const StkHeldProduct *held = planner->unit->held[direction];
    Tranche *tranches = planner->awards->tranches;
    int count = 0;
    double below = 0;
    for (int rank = 0; rank < planner->unit->n_held[direction] && below < room; rank++) {
        double price = layers_of(planner, direction, rank)[t].price;
        if (price <= 0)
            break;
        if (count == 0 || tranches[count - 1].price != price)
            tranches[count++] = (Tranche){rank, price, 0};
        tranches[count - 1].size += MIN(room, held[rank].cap) - below;
        below = MIN(room, held[rank].cap);
    }
    return count;
}

/* `rooms` is by period. */
static void write_layers(StkPlanner *planner, StkDirection direction, const double *rooms,
                         double *awards)
{
    int n_periods = planner->problem->n_periods;
    double below = 0;
    for (int rank = 0; rank < planner->unit->n_held[direction] && below < planner->unit->size;
         rank++) {
        const Layer *layers = layers_of(planner, direction, rank);
        double cap = planner->unit->held[direction][rank].cap;
        for (int t = 0; t < n_periods; t++)
            if (rooms[t] > below && layers[t].price >= 0)
                awards[layers[t].cell] += MIN(rooms[t], cap) - below;
        below = cap;
    }
}

/* One direction of one period, running or not. */
typedef struct {
    int period;
    StkDirection direction;
    gboolean is_on;
    double room;
    gboolean with_spare; /* whether room that earns nothing is awarded too */
} Holding;

/* By falling price. Products come the quickest first, and keep that order at one price. */
static inline void insert_tranche(Tranche *tranches, int count, Tranche tranche)
{
    for (; count > 0 && tranche.price > tranches[count - 1].price; count--)
        tranches[count] = tranches[count - 1];
    tranches[count] = tranche;
}

G_ALWAYS_INLINE static inline int list_tranches(StkPlanner *planner, Holding holding)
{
    const StkHeldProduct *held = planner->unit->held[holding.direction];
    int count = 0;
    for (int rank = 0; rank < planner->unit->n_held[holding.direction]; rank++) {
        const StkAwardOffer *offer =
            &planner->awards->offers[cell_of(planner, held[rank].product, holding.period)];
        double size = holding.is_on ? MIN(holding.room, held[rank].cap) : holding.room;
        planner->awards->deliverable[rank] = size;
        if (!holding.is_on && !held[rank].while_off)
            continue;
        if (holding.with_spare && offer->takes_spare)
            insert_tranche(planner->awards->tranches, count++, (Tranche){rank, 0, size});
        if (offer->price <= 0 || offer->most <= 0)
            continue;
        int parts = offer->fade > 0 ? TRANCHES : 1;
        if (offer->fade > 0)
            size = MIN(size, offer->price / offer->fade) / TRANCHES;
        for (int k = 0; k < parts; k++) {
            double price = offer->price - offer->fade * size * (k + 0.5);
            insert_tranche(planner->awards->tranches, count++,
                           (Tranche){rank, MIN(price, offer->most), size});
        }
    }
    return count;
}

G_ALWAYS_INLINE static inline int award_fading(StkPlanner *planner, Holding holding)
{
    int count = list_tranches(planner, holding);
    int n_held = planner->unit->n_held[holding.direction];
    Tranche *tranches = planner->awards->tranches;
    double *left = planner->awards->deliverable;
    int kept = 0;
    for (int k = 0; k < count; k++) {
        Tranche tranche = tranches[k];
        for (int rank = tranche.rank; rank < n_held; rank++)
            tranche.size = MIN(tranche.size, left[rank]);
        for (int rank = tranche.rank; rank < n_held; rank++)
            left[rank] -= tranche.size;
        tranches[kept] = tranche;
        kept += tranche.size > 0;
    }
    return kept;
}

static int award_standby(StkPlanner *planner, Holding holding)
{
    const StkHeldProduct *held = planner->unit->held[holding.direction];
    Tranche *best = planner->awards->tranches;
    best->price = -1;
    for (int rank = 0; rank < planner->unit->n_held[holding.direction]; rank++) {
        double price =
            planner->awards->prices[cell_of(planner, held[rank].product, holding.period)];
        if (held[rank].while_off && price > best->price)
            *best = (Tranche){rank, price, holding.room};
    }
    return holding.with_spare ? best->price >= 0 : best->price > 0;
}

/* Lists what is awarded, by falling price, and returns the number of those tranches. Layers serve
 * in its place for a running unit at steady prices. */
G_ALWAYS_INLINE static inline int award(StkPlanner *planner, Holding holding)
{
    if (!(holding.room > 0))
        return 0;
    return planner->awards->fades ? award_fading(planner, holding)
                                  : award_standby(planner, holding);
}

/* Room is the distance from `edge`, which is pmax upwards and pmin downwards. */
static void charge_for_awards(StkPlanner *planner, int t, StkDirection direction, int count)
{
    const StkGenerator *data = planner->unit->data;
    gboolean up = direction == STK_DIRECTION_UP;
    double sign = up ? -1 : 1;
    double edge = up ? data->pmax[t] : data->pmin[t];
    double income = 0;
    stk_function_begin(&planner->charge, -INFINITY, count + 1);
    planner->charge.count = count + 1;
    for (int k = 0; k <= count; k++) {
        Tranche tranche = k < count ? planner->awards->tranches[k] : (Tranche){.size = INFINITY};
        double slope = -sign * tranche.price;
        planner->charge.pieces[up ? count - k : k] =
            (StkPiece){up ? edge : edge + tranche.size, -income - slope * edge, slope, 0};
        if (k < count) {
            income += tranche.price * tranche.size;
            edge += sign * tranche.size;
        }
    }
    stk_add_charge(planner, t);
}

static Holding standing_by(const StkPlanner *planner, int t, gboolean with_spare)
{
    return (Holding){t, STK_DIRECTION_UP, FALSE, planner->unit->standby[t], with_spare};
}

/* What the unit earns while off is counted for every period, and lost by running. */
static void offer_standby(StkPlanner *planner, int t)
{
    double income = 0;
    for (int k = award(planner, standing_by(planner, t, FALSE)); k-- > 0;)
        income += planner->awards->tranches[k].price * planner->awards->tranches[k].size;
    planner->standby_income += income;
    planner->offers[t].bonus -= income;
    planner->offers[t].first_bonus -= income;
    planner->offers[t].last_bonus -= income;
}

void stk_charge_for_awards(StkPlanner *planner)
{
    const StkUnitModel *unit = planner->unit;
    int n_periods = planner->problem->n_periods;
    gboolean fades = planner->awards->fades;
    for (StkDirection d = 0; d < 2; d++) {
        if (!fades)
            find_layers(planner, d);
        for (int t = 0; unit->n_held[d] > 0 && t < n_periods; t++) {
            double room = unit->data->pmax[t] - unit->data->pmin[t];
            int count = fades ? award(planner, (Holding){t, d, TRUE, room, FALSE})
                              : list_layers(planner, d, t, room);
            if (count > 0)
                charge_for_awards(planner, t, d, count);
        }
    }
    for (int t = 0; unit->stands_by && t < n_periods; t++)
        offer_standby(planner, t);
}

G_ALWAYS_INLINE static inline void write_awards(StkPlanner *planner, Holding holding,
                                                double *awards)
{
    const StkHeldProduct *held = planner->unit->held[holding.direction];
    const Tranche *tranches = planner->awards->tranches;
    for (int k = award(planner, holding); k-- > 0;)
        awards[cell_of(planner, held[tranches[k].rank].place, holding.period)] += tranches[k].size;
}

static void write_direction(StkPlanner *planner, StkDirection direction, StkPlan plan)
{
    int n_periods = planner->problem->n_periods;
    gboolean up = direction == STK_DIRECTION_UP;
    const double *tops = up ? planner->unit->data->pmax : plan.power;
    const double *bottoms = up ? plan.power : planner->unit->data->pmin;
    double *rooms = planner->by_period;
    for (int t = 0; t < n_periods; t++)
        rooms[t] = plan.on[t] * (tops[t] - bottoms[t]);
    if (!planner->awards->fades)
        write_layers(planner, direction, rooms, plan.awards);
    for (int t = 0; planner->awards->fades && t < n_periods; t++)
        write_awards(planner, (Holding){t, direction, TRUE, rooms[t], TRUE}, plan.awards);
}

void stk_plan_awards(StkPlanner *planner, StkPlan plan)
{
    const StkUnitModel *unit = planner->unit;
    int n_periods = planner->problem->n_periods;
    gboolean runs = memchr(plan.on, TRUE, n_periods) != NULL;
    for (StkDirection d = 0; d < 2; d++) {
        for (int rank = 0; rank < unit->n_held[d]; rank++)
            memset(plan.awards + cell_of(planner, unit->held[d][rank].place, 0), 0,
                   sizeof(double) * n_periods);
        if (unit->n_held[d] > 0 && runs)
            write_direction(planner, d, plan);
    }
    for (int t = 0; unit->stands_by && t < n_periods; t++)
        if (!plan.on[t])
            write_awards(planner, standing_by(planner, t, TRUE), plan.awards);
}
