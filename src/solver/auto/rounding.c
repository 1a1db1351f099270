/* Finds and makes the cuts. Each unit's size in a knapsack is taken as a difference from its usual
 * size, and those differences are rounded by a divisor. Any usual sizes and any divisor give a
 * valid cut; the search is for one that the recent plans break. */
#include "solver/auto/cuts.h"

#include "model/parallel.h"

#include <math.h>
#include <string.h>

/* A feature that adds supply other than as a resource would make these cuts false. */
#define VALID_FOR                                                                                  \
    (STK_FEATURES_THERMAL | STK_FEATURES_COSTS | STK_FEATURE_NO_RESERVE |                          \
     STK_FEATURE_RESERVE_SHORTFALL)

#define UNDECIDED 0.03       /* a share this far from 0 and 1 counts as a fraction */
#define MOST_DIVISORS 12     /* units whose sizes are tried in one knapsack */
#define MOST_FLIPS 48        /* units whose usual size is tried at its other end */
#define LEAST_REMAINDER 0.01 /* of the divisor: nearer a multiple, a cut is too steep to price */
#define LEAST_DEPTH 0.03     /* a shallower cut costs more steps than it gains */
#define N_STRETCHES 8        /* of periods, which are searched side by side */
/* More than the checker's tolerances add up to, so that no valid schedule is cut off. */
#define NEED_SLACK 1e-3

/* One leader in one knapsack. */
typedef struct {
    int unit, count;
    double sizes[STK_N_MODES + 1], shares[STK_N_MODES + 1];
    double usual;
    gboolean undecided;
} LeaderItem;

typedef struct {
    StkKnapsack rule;
    LeaderItem *items; /* the undecided first; none for a unit that is off and adds nothing so */
    int n_items, n_undecided;
    double need;   /* beyond the usual sizes */
    double spare;  /* by how much the recent plans pass the whole need */
    double beside; /* the recent MW that count beside the sizes */
} PeriodKnapsack;

/* The rounding function, which is rising and subadditive: the sum of its values is at least its
 * value at the sum. */
static double rounded(double amount, double divisor, double remainder)
{
    double whole = floor(amount / divisor);
    double rest = amount - whole * divisor;
    return whole * remainder + MIN(rest, remainder);
}

static double remainder_of(double need, double divisor)
{
    return need - floor(need / divisor) * divisor;
}

static LeaderItem describe_item(const StkCuts *cuts, const PeriodKnapsack *knapsack, int i)
{
    const float *shares = stk_cuts_shares(cuts, i, knapsack->rule.period);
    LeaderItem item = {.unit = i, .count = cuts->lagrangian->units[i].n_twins};
    stk_knapsack_sizes(cuts->lagrangian, knapsack->rule, i, item.sizes);
    item.shares[STK_MODE_OFF] = 1;
    for (int m = 0; m < STK_N_MODES; m++) {
        item.shares[m] = shares[m];
        item.shares[STK_MODE_OFF] -= shares[m];
    }
    StkMode likeliest = item.shares[STK_MODE_OFF] > 0.5 ? STK_MODE_OFF : STK_MODE_MIDDLE;
    double most = item.shares[likeliest] > 1 - UNDECIDED / item.count ? 1 : 0;
    item.usual = item.sizes[likeliest];
    for (int m = STK_MODE_OFF; m >= 0 && most <= 0.5; m--) {
        double share = 0;
        for (int other = 0; other <= STK_MODE_OFF; other++)
            share += item.sizes[other] == item.sizes[m] ? item.shares[other] : 0;
        if (share >= most) {
            most = share;
            item.usual = item.sizes[m];
        }
    }
    item.undecided = most < 1 - UNDECIDED / item.count;
    return item;
}

static double mean_size(const LeaderItem *item)
{
    double size = 0;
    for (int m = 0; m <= STK_MODE_OFF; m++)
        size += item->shares[m] * item->sizes[m];
    return size;
}

static PeriodKnapsack fill_knapsack(const StkCuts *cuts, StkKnapsack rule, LeaderItem *items)
{
    PeriodKnapsack knapsack = {
        .rule = rule,
        .items = items,
        .need = stk_knapsack_need(cuts->lagrangian, rule) - NEED_SLACK,
        .beside = rule.with_demand    ? cuts->last_resort[rule.period]
                  : rule.from_minimum ? cuts->above_minimum[rule.period - 1]
                                      : 0,
    };
    knapsack.spare = knapsack.beside - knapsack.need;
    for (int i = 0; i < cuts->lagrangian->problem->n_units; i++) {
        const StkUnitModel *unit = &cuts->lagrangian->units[i];
        if (unit->twin != i ||
            (!unit->stands_by &&
             unit->n_twins * stk_cuts_running_share(cuts, i, rule.period) < UNDECIDED))
            continue;
        LeaderItem item = describe_item(cuts, &knapsack, i);
        knapsack.spare += item.count * mean_size(&item);
        knapsack.need -= item.count * item.usual;
        int last = knapsack.n_items++;
        int place = item.undecided ? knapsack.n_undecided++ : last;
        items[last] = items[place];
        items[place] = item;
    }
    return knapsack;
}

/* By how much the shares break the cut, against the spread of its left side. */
static double depth_of(const PeriodKnapsack *knapsack, double divisor)
{
    double remainder = remainder_of(knapsack->need, divisor);
    if (remainder < LEAST_REMAINDER * divisor || remainder > (1 - LEAST_REMAINDER) * divisor)
        return 0;
    double shortfall = rounded(knapsack->need, divisor, remainder) - knapsack->beside;
    double spread = remainder * remainder;
    for (const LeaderItem *item = knapsack->items; item < knapsack->items + knapsack->n_undecided;
         item++) {
        for (int m = 0; m <= STK_MODE_OFF; m++) {
            double weight = item->count * rounded(item->sizes[m] - item->usual, divisor, remainder);
            shortfall -= item->shares[m] * weight;
            spread += item->shares[m] * weight * weight / item->count;
        }
    }
    return shortfall / sqrt(spread);
}

static void set_usual(PeriodKnapsack *knapsack, LeaderItem *item, double usual)
{
    knapsack->need += item->count * (item->usual - usual);
    item->usual = usual;
}

static StkPoint deepest_divisor(const PeriodKnapsack *knapsack)
{
    StkPoint best = {0, LEAST_DEPTH};
    int stride = knapsack->n_undecided / MOST_DIVISORS + 1;
    double tried[4 * (MOST_DIVISORS + 1)];
    int n_tried = 0;
    for (int k = 0; k < knapsack->n_undecided; k += stride) {
        const double *sizes = knapsack->items[k].sizes;
        const double divisors[] = {sizes[STK_MODE_MIDDLE], sizes[STK_MODE_MIDDLE] / 2,
                                   sizes[STK_MODE_MIDDLE] - sizes[STK_MODE_FIRST],
                                   sizes[STK_MODE_FIRST]};
        for (gsize d = 0; d < G_N_ELEMENTS(divisors); d++) {
            int same = 0;
            for (tried[n_tried] = divisors[d]; tried[same] != divisors[d];)
                same++;
            /* A cut asks for less than one divisor more than the knapsack does. */
            if (same < n_tried || divisors[d] <= MAX(0.1, knapsack->spare))
                continue;
            double depth = depth_of(knapsack, tried[n_tried++]);
            if (depth > best.y)
                best = (StkPoint){divisors[d], depth};
        }
    }
    return best;
}

/* Also moves each undecided unit's usual size to whichever end deepens the cut. 0 if none. */
static double choose_divisor(PeriodKnapsack *knapsack)
{
    StkPoint best = deepest_divisor(knapsack);
    for (int k = 0; best.x > 0 && k < MIN(knapsack->n_undecided, MOST_FLIPS); k++) {
        LeaderItem before = knapsack->items[k];
        double need = knapsack->need;
        set_usual(knapsack, &knapsack->items[k],
                  before.sizes[before.usual == before.sizes[STK_MODE_OFF] ? STK_MODE_MIDDLE
                                                                          : STK_MODE_OFF]);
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

static double need_beyond(const StkLagrangian *lagrangian, StkKnapsack rule, const double *usual)
{
    double need = stk_knapsack_need(lagrangian, rule) - NEED_SLACK;
    for (int i = 0; i < lagrangian->problem->n_units; i++)
        need -= lagrangian->units[i].n_twins * usual[i];
    return need;
}

/* Takes `usual`, which is by unit. */
static StkCut make_cut(const StkCuts *cuts, StkKnapsack rule, double *usual, double divisor)
{
    const StkLagrangian *lagrangian = cuts->lagrangian;
    double need = need_beyond(lagrangian, rule, usual);
    double remainder = remainder_of(need, divisor);
    /* Only for the step size of its price. It brings weights to about the size of the divisor, or
     * for products alone towards that of a unit, which must run for each small award. */
    double share = divisor / lagrangian->typical_size;
    gboolean is_of_awards = rule.products != 0 && !rule.with_demand;
    double scale = divisor / remainder * (is_of_awards ? 1 / sqrt(share) : cbrt(share));
    const StkSlack *slack = &lagrangian->slack[rule.period];
    gboolean has_resort =
        slack->n_steps > slack->n_cheap || slack->reserve_need > slack->reserve_low;
    StkCut cut = {
        .period = rule.period,
        .need = scale * rounded(need, divisor, remainder),
        .resort_weight = has_resort && rule.with_demand ? scale : 0,
        .scale = scale,
        .weights = g_new0(float, (gsize)lagrangian->problem->n_units *STK_N_MODES + 1),
        .knapsack = rule,
        .divisor = divisor,
        .usual = usual,
    };
    for (int i = 0; i < lagrangian->problem->n_units; i++) {
        double sizes[STK_N_MODES + 1];
        if (lagrangian->units[i].twin != i)
            continue;
        stk_knapsack_sizes(lagrangian, rule, i, sizes);
        double off = scale * rounded(sizes[STK_MODE_OFF] - usual[i], divisor, remainder);
        cut.need -= lagrangian->units[i].n_twins * off;
        for (int m = 0; m < STK_N_MODES; m++) {
            double weight = scale * rounded(sizes[m] - usual[i], divisor, remainder) - off;
            /* Rounded up, which keeps the cut valid. */
            float stored = (float)weight;
            cut.weights[i * STK_N_MODES + m] =
                stored < weight ? nextafterf(stored, INFINITY) : stored;
        }
    }
    return cut;
}

static double *list_usual_sizes(const StkCuts *cuts, const PeriodKnapsack *knapsack)
{
    double *usual = g_new0(double, cuts->lagrangian->problem->n_units + 1);
    for (int k = 0; k < knapsack->n_items; k++)
        usual[knapsack->items[k].unit] = knapsack->items[k].usual;
    return usual;
}

/* Drops the last cut if it repeats one of its period. Each cut's `earlier` leads to the one before
 * it in that period, from `latest`. */
static void drop_repeat(GArray *list, int latest, const int *earlier)
{
    double need = g_array_index(list, StkCut, list->len - 1).need;
    for (int k = latest; k >= 0; k = earlier[k]) {
        if (fabs(g_array_index(list, StkCut, k).need - need) < 1e-6) {
            g_array_set_size(list, list->len - 1);
            return;
        }
    }
}

typedef struct {
    const StkCuts *cuts;
    const double *multipliers;
    GArray *found[N_STRETCHES]; /* StkCut */
} CutSearch;

static void search_stretch(int stretch, int worker, gpointer data)
{
    CutSearch *search = data;
    const StkCuts *cuts = search->cuts;
    const StkProblem *problem = cuts->lagrangian->problem;
    GArray *found = search->found[stretch] = g_array_new(FALSE, FALSE, sizeof(StkCut));
    g_autofree LeaderItem *items = g_new0(LeaderItem, problem->n_units + 1);
    int end = problem->n_periods * (stretch + 1) / N_STRETCHES;
    for (int t = problem->n_periods * stretch / N_STRETCHES; t < end; t++) {
        StkKnapsack rules[STK_MOST_KNAPSACKS];
        int count =
            stk_knapsacks_list(cuts->lagrangian, t, search->multipliers,
                               cuts->product_prices + (gsize)t * problem->n_products, rules);
        for (int k = 0; k < count; k++) {
            PeriodKnapsack knapsack = fill_knapsack(cuts, rules[k], items);
            double divisor = choose_divisor(&knapsack);
            if (divisor > 0) {
                StkCut cut = make_cut(cuts, rules[k], list_usual_sizes(cuts, &knapsack), divisor);
                g_array_append_val(found, cut);
            }
        }
    }
}

void stk_cuts_renew(StkCuts *cuts, const double *multipliers)
{
    const StkProblem *problem = cuts->lagrangian->problem;
    if (!stk_system_has_only(cuts->lagrangian->system, VALID_FOR))
        return;
    for (int k = (int)cuts->list->len; k-- > cuts->n_splits;)
        if (g_array_index(cuts->list, StkCut, k).price <= 0)
            g_array_remove_index_fast(cuts->list, k);
    g_autofree int *latest = g_new(int, problem->n_periods);
    g_autofree int *earlier = g_new(int, cuts->list->len + 1);
    memset(latest, -1, sizeof(int) * problem->n_periods);
    for (int k = 0; k < (int)cuts->list->len; k++) {
        int t = g_array_index(cuts->list, StkCut, k).period;
        earlier[k] = latest[t];
        latest[t] = k;
    }
    CutSearch search = {cuts, multipliers};
    stk_share_tasks(N_STRETCHES, search_stretch, &search);
    for (int stretch = 0; stretch < N_STRETCHES; stretch++) {
        g_autoptr(GArray) found = search.found[stretch];
        for (guint k = 0; k < found->len; k++) {
            StkCut cut = g_array_index(found, StkCut, k);
            g_array_append_val(cuts->list, cut);
            drop_repeat(cuts->list, latest[cut.period], earlier);
        }
    }
}

void stk_cuts_restore(StkCuts *cuts, const StkCut *old)
{
    if (!stk_system_has_only(cuts->lagrangian->system, VALID_FOR) ||
        !stk_knapsack_exists(cuts->lagrangian, old->knapsack))
        return;
    const StkLagrangian *lagrangian = cuts->lagrangian;
    double need = need_beyond(lagrangian, old->knapsack, old->usual);
    if (remainder_of(need, old->divisor) < LEAST_REMAINDER * old->divisor)
        return;
    double *usual = g_new0(double, lagrangian->problem->n_units + 1);
    memcpy(usual, old->usual, sizeof(double) * lagrangian->problem->n_units);
    StkCut cut = make_cut(cuts, old->knapsack, usual, old->divisor);
    cut.price = old->price;
    g_array_append_val(cuts->list, cut);
}

void stk_cuts_take_window(StkCuts *cuts, const StkCuts *whole, int first)
{
    for (guint k = whole->n_splits; k < whole->list->len; k++) {
        StkCut cut = g_array_index(whole->list, StkCut, k);
        cut.knapsack.period -= first;
        if (cut.price > 0 && cut.knapsack.period >= cut.knapsack.from_minimum &&
            cut.knapsack.period < cuts->lagrangian->problem->n_periods)
            stk_cuts_restore(cuts, &cut);
    }
}
