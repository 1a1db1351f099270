#include "solver/auto/cuts.h"

#include <math.h>

#define UNDECIDED 0.03   /* a share this far from 0 and 1 counts as a fraction */
#define MOST_DIVISORS 12 /* tried in one period */
#define LEAST_REMAINDER 0.01
#include "tune.h"
#define LEAST_DEPTH TUNE(DEPTH, 0.03)

static void clear_cut(gpointer data)
{
    StkCut *cut = data;
    g_free(cut->weights);
    g_free(cut->usual);
}

StkCuts *stk_cuts_new(const StkMarket *market)
{
    StkCuts *cuts = g_new0(StkCuts, 1);
    cuts->market = market;
    cuts->list = g_array_new(FALSE, FALSE, sizeof(StkCut));
    g_array_set_clear_func(cuts->list, clear_cut);
    cuts->shares =
        g_new0(float, (gsize)market->problem->n_units * market->problem->n_periods * STK_N_MODES + 1);
    return cuts;
}

void stk_cuts_free(StkCuts *cuts)
{
    g_array_unref(cuts->list);
    g_free(cuts->shares);
    g_free(cuts);
}

void stk_cuts_add_bonuses(const StkCuts *cuts, int unit, StkOffer *offers)
{
    for (guint k = 0; k < cuts->list->len; k++) {
        const StkCut *cut = &g_array_index(cuts->list, StkCut, k);
        const float *weights = &cut->weights[(gsize)unit * STK_N_MODES];
        offers[cut->period].bonus += cut->price * weights[STK_MODE_MIDDLE];
        offers[cut->period].first_bonus += cut->price * weights[STK_MODE_FIRST];
        offers[cut->period].last_bonus += cut->price * weights[STK_MODE_LAST];
    }
}

double stk_cuts_begin_tally(StkCuts *cuts)
{
    double value = 0;
    for (guint k = 0; k < cuts->list->len; k++) {
        StkCut *cut = &g_array_index(cuts->list, StkCut, k);
        cut->shortfall = cut->need;
        value += cut->price * cut->need;
    }
    return value;
}

static float *shares_of(const StkCuts *cuts, int unit, int t)
{
    return &cuts->shares[((gsize)unit * cuts->market->problem->n_periods + t) * STK_N_MODES];
}

void stk_cuts_tally(StkCuts *cuts, int leader, const guint8 *on)
{
    const StkUnitModel *unit = &cuts->market->units[leader];
    int n_periods = cuts->market->problem->n_periods;
    for (guint k = 0; k < cuts->list->len; k++) {
        StkCut *cut = &g_array_index(cuts->list, StkCut, k);
        if (on[cut->period])
            cut->shortfall -=
                (double)unit->n_twins *
                cut->weights[leader * STK_N_MODES + stk_mode_of(unit, on, cut->period, n_periods)];
    }
    if (cuts->share_step == 0)
        return;
    float *shares = shares_of(cuts, leader, 0);
    /* The tiny term keeps a fading share from becoming a slow subnormal number. */
    for (int k = 0; k < n_periods * STK_N_MODES; k++)
        shares[k] = shares[k] * (1 - cuts->share_step) + 1e-20F;
    for (int t = 0; t < n_periods; t++)
        if (on[t])
            shares[t * STK_N_MODES + stk_mode_of(unit, on, t, n_periods)] += cuts->share_step;
}

double stk_cuts_share_on(const StkCuts *cuts, int unit, int t)
{
    const float *shares = shares_of(cuts, cuts->market->units[unit].twin, t);
    return (double)shares[STK_MODE_MIDDLE] + shares[STK_MODE_FIRST] + shares[STK_MODE_LAST];
}

/* One leader in one period's knapsack. */
typedef struct {
    int unit, count;
    double sizes[STK_N_MODES + 1], shares[STK_N_MODES + 1]; /* the last item is "off" */
    double usual;                                           /* the size that it mostly has */
    gboolean undecided;
} Item;

typedef struct {
    Item *items; /* the undecided first */
    int n_items, n_undecided;
    double need; /* beyond the usual sizes */
} Knapsack;

/* The rounding function, which is rising and subadditive: the sum of its values is at least its
 * value at the sum. */
static double rounded(double amount, double divisor, double remainder)
{
    double whole = floor(amount / divisor);
    return whole * remainder + MIN(amount - whole * divisor, remainder);
}

static double remainder_of(double need, double divisor)
{
    return need - floor(need / divisor) * divisor;
}

static Item describe_item(const StkCuts *cuts, int i, int t)
{
    const StkProblem *problem = cuts->market->problem;
    const StkGenerator *unit = &problem->units[i];
    Item item = {.unit = i, .count = cuts->market->units[i].n_twins};
    const double limits[] = {INFINITY, unit->startup_limit, unit->shutdown_limit};
    item.shares[STK_N_MODES] = 1 - stk_cuts_share_on(cuts, i, t);
    for (int m = 0; m < STK_N_MODES; m++) {
        item.sizes[m] = problem->ramp_limits_reserve ? MIN(unit->pmax[t], limits[m]) : unit->pmax[t];
        item.shares[m] = shares_of(cuts, i, t)[m];
    }
    double most = 0;
    for (int m = 0; m <= STK_N_MODES; m++) {
        double share = 0;
        for (int other = 0; other <= STK_N_MODES; other++)
            share += item.sizes[other] == item.sizes[m] ? item.shares[other] : 0;
        if (share > most) {
            most = share;
            item.usual = item.sizes[m];
        }
    }
    item.undecided = most < 1 - UNDECIDED / item.count;
    return item;
}

static void fill_knapsack(const StkCuts *cuts, int t, Knapsack *knapsack)
{
    const StkProblem *problem = cuts->market->problem;
    /* Less than the checker's tolerance on both rules, so that no valid schedule is cut off. */
    knapsack->need = problem->demand[t] + problem->reserve[t] - 1e-3;
    for (int w = 0; w < problem->n_renewables; w++)
        knapsack->need -= problem->renewables[w].high[t];
    knapsack->n_items = knapsack->n_undecided = 0;
    for (int i = 0; i < problem->n_units; i++) {
        if (cuts->market->units[i].twin != i)
            continue;
        Item item = describe_item(cuts, i, t);
        knapsack->need -= item.count * item.usual;
        int place = item.undecided ? knapsack->n_undecided++ : knapsack->n_items;
        knapsack->items[knapsack->n_items++] = item;
        knapsack->items[knapsack->n_items - 1] = knapsack->items[place];
        knapsack->items[place] = item;
    }
}

/* By how much the shares break the cut, against the spread of its left side. */
static double depth_of(const Knapsack *knapsack, double divisor)
{
    double remainder = remainder_of(knapsack->need, divisor);
    if (remainder < LEAST_REMAINDER * divisor || remainder > (1 - LEAST_REMAINDER) * divisor)
        return 0;
    double shortfall = rounded(knapsack->need, divisor, remainder);
    double spread = remainder * remainder;
    for (const Item *item = knapsack->items; item < knapsack->items + knapsack->n_undecided; item++) {
        for (int m = 0; m <= STK_N_MODES; m++) {
            double weight = item->count * rounded(item->sizes[m] - item->usual, divisor, remainder);
            shortfall -= item->shares[m] * weight;
            spread += item->shares[m] * weight * weight / item->count;
        }
    }
    return shortfall / sqrt(spread);
}

static void set_usual(Knapsack *knapsack, Item *item, double usual)
{
    knapsack->need += item->count * (item->usual - usual);
    item->usual = usual;
}

static StkPoint deepest_divisor(const Knapsack *knapsack)
{
    StkPoint best = {0, LEAST_DEPTH};
    int stride = knapsack->n_undecided / MOST_DIVISORS + 1;
    for (int k = 0; k < knapsack->n_undecided; k += stride) {
        const double *sizes = knapsack->items[k].sizes;
        const double divisors[] = {sizes[STK_MODE_MIDDLE], sizes[STK_MODE_MIDDLE] / 2,
                                   sizes[STK_MODE_MIDDLE] - sizes[STK_MODE_FIRST],
                                   sizes[STK_MODE_FIRST]};
        for (gsize d = 0; d < G_N_ELEMENTS(divisors); d++) {
            double depth = divisors[d] > 0.1 ? depth_of(knapsack, divisors[d]) : 0;
            if (depth > best.y)
                best = (StkPoint){divisors[d], depth};
        }
    }
    return best;
}

/* Also moves each undecided unit's usual size to whichever end deepens the cut. 0 if none. */
static double choose_divisor(Knapsack *knapsack)
{
    StkPoint best = deepest_divisor(knapsack);
    for (int k = 0; best.x > 0 && k < MIN(knapsack->n_undecided, 4 * MOST_DIVISORS); k++) {
        Item before = knapsack->items[k];
        double need = knapsack->need;
        set_usual(knapsack, &knapsack->items[k], before.usual > 0 ? 0 : before.sizes[STK_MODE_MIDDLE]);
        double depth = depth_of(knapsack, best.x);
        if (depth > best.y) {
            best.y = depth;
        } else {
            knapsack->items[k] = before;
            knapsack->need = need;
        }
    }
    return best.x;
}

static StkCut make_cut(const StkCuts *cuts, const Knapsack *knapsack, int t, double divisor)
{
    double remainder = remainder_of(knapsack->need, divisor);
    double scale = pow(divisor / remainder, TUNE(CSC, 1)) * pow(cuts->market->typical_size / divisor, TUNE(CSD, -0.35));
    StkCut cut = {.period = t, .need = scale * rounded(knapsack->need, divisor, remainder)};
    cut.weights = g_new0(float, (gsize)cuts->market->problem->n_units * STK_N_MODES);
    cut.divisor = divisor;
    cut.usual = g_new0(double, cuts->market->problem->n_units);
    for (const Item *item = knapsack->items; item < knapsack->items + knapsack->n_items; item++) {
        cut.usual[item->unit] = item->usual;
        double off = scale * rounded(-item->usual, divisor, remainder);
        cut.need -= item->count * off;
        for (int m = 0; m < STK_N_MODES; m++) {
            double weight = scale * rounded(item->sizes[m] - item->usual, divisor, remainder) - off;
            /* Rounded up, which keeps the cut valid. */
            cut.weights[item->unit * STK_N_MODES + m] = nextafterf((float)weight, INFINITY);
        }
    }
    return cut;
}

static gboolean is_known(const StkCuts *cuts, const StkCut *cut)
{
    for (guint k = 0; k < cuts->list->len; k++) {
        const StkCut *known = &g_array_index(cuts->list, StkCut, k);
        if (known->period == cut->period && fabs(known->need - cut->need) < 1e-6)
            return TRUE;
    }
    return FALSE;
}

int stk_cuts_renew(StkCuts *cuts)
{
    const StkProblem *problem = cuts->market->problem;
    for (guint k = cuts->list->len; k-- > 0;)
        if (g_array_index(cuts->list, StkCut, k).price <= 0)
            g_array_remove_index_fast(cuts->list, k);
    if (!problem->must_serve)
        return 0;
    g_autofree Item *items = g_new0(Item, problem->n_units + 1);
    Knapsack knapsack = {.items = items};
    int added = 0;
    for (int t = 0; t < problem->n_periods; t++) {
        fill_knapsack(cuts, t, &knapsack);
        double divisor = choose_divisor(&knapsack);
        if (divisor == 0)
            continue;
        StkCut cut = make_cut(cuts, &knapsack, t, divisor);
        if (is_known(cuts, &cut)) {
            clear_cut(&cut);
        } else {
            g_array_append_val(cuts->list, cut);
            added++;
        }
    }
    return added;
}

void stk_cuts_restore(StkCuts *cuts, int t, double divisor, const double *usual, double price)
{
    if (!cuts->market->problem->must_serve)
        return;
    g_autofree Item *items = g_new0(Item, cuts->market->problem->n_units + 1);
    Knapsack knapsack = {.items = items};
    fill_knapsack(cuts, t, &knapsack);
    for (Item *item = items; item < items + knapsack.n_items; item++)
        set_usual(&knapsack, item, usual[item->unit]);
    if (remainder_of(knapsack.need, divisor) < LEAST_REMAINDER * divisor)
        return;
    StkCut cut = make_cut(cuts, &knapsack, t, divisor);
    cut.price = price;
    g_array_append_val(cuts->list, cut);
}
