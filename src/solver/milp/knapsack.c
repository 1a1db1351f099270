/* Exact separation over the columns that lie strictly between their bounds (Boyd 1994), then
 * sequential lifting of the rest by dynamic programming. Real columns are lifted last (Marchand and
 * Wolsey 1999). */
#include "solver/milp/knapsack.h"

#include "model/sizes.h"

#include <math.h>
#include <stdlib.h>

#define MAX_ITEMS 400
#define MAX_CORE 14
#define MAX_PIVOTS 200
#define MAX_ORACLE_NODES 20000
#define MAX_SCALE 300
#define MAX_TABLE 20000
#define LEAST_VIOLATION 1e-3
#define EPSILON 1e-7
/* Real columns would make up cheaply for a cover that is only just short. So a cut is also sought
 * that lets such covers pass: first those short by this share of the smallest item, then more. */
#define FIRST_ALLOWANCE 0.1
#define ALLOWANCE_GROWTH 3
#define N_ALLOWANCES 3
/* A cut is of no use if real columns meet it with the smallest item divided by this. */
#define STEEPEST 1000

/* A column shifted, and mirrored if need be, so that it counts from 0 and adds to the cover. */
typedef struct {
    StkTerm term;
    double origin;
    double size;
    int most;
    double value;
    int weight; /* in the cut */
} KnapsackItem;

typedef struct {
    const StkProgram *program;
    double allowance; /* by which the items may fall short, if the row has real columns */
    double real_sum;  /* of those, in the solution; NAN if there are none */
    KnapsackItem items[MAX_ITEMS]; /* the core, then those at their most, then those at 0 */
    int n_items, n_core, n_full;
    double need;  /* left by the items that are full and not yet lifted */
    GArray *best; /* the most cover that each total weight can buy among the lifted items */
    int floor;    /* the cut's right-hand side */
} Knapsack;

static int rank_item(const KnapsackItem *item)
{
    return item->value < 1e-6 ? 2 : item->value > item->most - 1e-6 ? 1 : 0;
}

static int compare_items(const void *left, const void *right)
{
    const KnapsackItem *a = left;
    const KnapsackItem *b = right;
    if (rank_item(a) != rank_item(b))
        return rank_item(a) - rank_item(b);
    double keys[2] = {a->size, b->size};
    if (rank_item(a) == 0) {
        keys[0] = a->value - a->most;
        keys[1] = b->value - b->most;
    }
    if (keys[0] != keys[1])
        return keys[0] < keys[1] ? -1 : 1;
    return a->term.column - b->term.column;
}

static gboolean is_real(const Knapsack *knapsack, StkTerm term)
{
    return stk_program_column(knapsack->program, term.column)->kind == STK_COLUMN_REAL;
}

static gboolean load_items(Knapsack *knapsack, const StkRow *row, const StkTerm *terms,
                           const double *lower, const double *upper, const double *solution)
{
    knapsack->n_items = knapsack->n_core = knapsack->n_full = 0;
    knapsack->need = row->lower - STK_MW_TOLERANCE - knapsack->allowance;
    knapsack->real_sum = NAN;
    for (int k = 0; k < row->count; k++) {
        int column = terms[k].column;
        if (is_real(knapsack, terms[k])) {
            knapsack->real_sum = fmax(knapsack->real_sum, 0) + terms[k].factor * solution[column];
            continue;
        }
        double origin = terms[k].factor > 0 ? lower[column] : upper[column];
        int most = (int)lround(upper[column] - lower[column]);
        knapsack->need -= terms[k].factor * origin;
        if (most == 0)
            continue;
        if (knapsack->n_items == MAX_ITEMS)
            return FALSE;
        knapsack->items[knapsack->n_items++] = (KnapsackItem){
            terms[k], origin, fabs(terms[k].factor), most, fabs(solution[column] - origin), 0};
    }
    qsort(knapsack->items, knapsack->n_items, sizeof(KnapsackItem), compare_items);
    gboolean is_fractional = FALSE;
    for (int k = 0; k < knapsack->n_items && rank_item(&knapsack->items[k]) < 2; k++) {
        const KnapsackItem *item = &knapsack->items[k];
        if (rank_item(item) == 0 && k < MAX_CORE) {
            knapsack->n_core++;
            is_fractional |= fabs(item->value - round(item->value)) > 1e-4;
        } else {
            knapsack->n_full++;
            knapsack->need -= item->size * item->most;
        }
    }
    return is_fractional && knapsack->need > 0;
}

/* The search for the cheapest cover of the core at given prices. */
typedef struct {
    const Knapsack *knapsack;
    const double *price;
    int order[MAX_CORE]; /* by price per size */
    int taken[MAX_CORE], cheapest[MAX_CORE];
    double least;
    int nodes;
} Oracle;

static double bound_cover(const Oracle *oracle, int depth, double need)
{
    double cost = 0;
    for (; depth < oracle->knapsack->n_core && need > 0; depth++) {
        const KnapsackItem *item = &oracle->knapsack->items[oracle->order[depth]];
        cost += MIN(item->most, need / item->size) * oracle->price[oracle->order[depth]];
        need -= item->most * item->size;
    }
    return need > 0 ? INFINITY : cost;
}

/* NOLINTNEXTLINE(misc-no-recursion): at most MAX_CORE deep */
static void search_covers(Oracle *oracle, int depth, double need, double cost)
{
    if (oracle->nodes++ > MAX_ORACLE_NODES ||
        cost + bound_cover(oracle, depth, need) >= oracle->least)
        return;
    if (need <= 0) {
        oracle->least = cost - EPSILON;
        for (int k = 0; k < MAX_CORE; k++)
            oracle->cheapest[k] = oracle->taken[k];
        return;
    }
    int index = oracle->order[depth];
    const KnapsackItem *item = &oracle->knapsack->items[index];
    for (int count = (int)MIN(item->most, ceil(need / item->size)); count >= 0; count--) {
        oracle->taken[index] = count;
        search_covers(oracle, depth + 1, need - count * item->size,
                      cost + count * oracle->price[index]);
    }
}

/* Finds a cover that costs less than 1. */
static gboolean find_cheap_cover(const Knapsack *knapsack, const double *price, double *cover)
{
    Oracle oracle = {.knapsack = knapsack, .price = price, .least = 1 - EPSILON};
    for (int k = 0; k < knapsack->n_core; k++) {
        int place = k;
        for (; place > 0; place--) {
            int other = oracle.order[place - 1];
            if (price[other] * knapsack->items[k].size <= price[k] * knapsack->items[other].size)
                break;
            oracle.order[place] = other;
        }
        oracle.order[place] = k;
    }
    search_covers(&oracle, 0, knapsack->need, 0);
    for (int k = 0; k < knapsack->n_core; k++)
        cover[k] = oracle.cheapest[k];
    return oracle.least < 1 - EPSILON;
}

/* The revised simplex method on: pack as many covers as fit under the solution. */
typedef struct {
    int size;
    double inverse[MAX_CORE][MAX_CORE];
    double amount[MAX_CORE], gain[MAX_CORE];
} Packing;

static gboolean pivot(Packing *packing, const double *column, double gain)
{
    double direction[MAX_CORE] = {0};
    int leaving = -1;
    for (int i = 0; i < packing->size; i++) {
        for (int j = 0; j < packing->size; j++)
            direction[i] += packing->inverse[i][j] * column[j];
        if (direction[i] > EPSILON && (leaving < 0 || packing->amount[i] * direction[leaving] <
                                                          packing->amount[leaving] * direction[i]))
            leaving = i;
    }
    if (leaving < 0)
        return FALSE;
    packing->gain[leaving] = gain;
    packing->amount[leaving] /= direction[leaving];
    for (int j = 0; j < packing->size; j++)
        packing->inverse[leaving][j] /= direction[leaving];
    for (int i = 0; i < packing->size; i++) {
        if (i == leaving)
            continue;
        packing->amount[i] -= direction[i] * packing->amount[leaving];
        for (int j = 0; j < packing->size; j++)
            packing->inverse[i][j] -= direction[i] * packing->inverse[leaving][j];
    }
    return TRUE;
}

/* Prices at which every cover costs at least 1 and the solution costs less, if there are any. */
static gboolean find_prices(const Knapsack *knapsack, double *price)
{
    Packing packing = {.size = knapsack->n_core};
    for (int i = 0; i < packing.size; i++) {
        packing.inverse[i][i] = 1;
        packing.amount[i] = knapsack->items[i].value;
    }
    for (int pivots = 0; pivots < MAX_PIVOTS; pivots++) {
        double packed = 0;
        int negative = -1;
        for (int j = 0; j < packing.size; j++) {
            price[j] = 0;
            for (int i = 0; i < packing.size; i++)
                price[j] += packing.gain[i] * packing.inverse[i][j];
            packed += packing.gain[j] * packing.amount[j];
            negative = price[j] < -EPSILON ? j : negative;
        }
        if (packed > 1 - 1e-5)
            return FALSE;
        double column[MAX_CORE] = {0};
        if (negative >= 0)
            column[negative] = 1;
        else if (!find_cheap_cover(knapsack, price, column))
            return TRUE;
        if (!pivot(&packing, column, negative < 0))
            return FALSE;
    }
    return FALSE;
}

/* The smallest whole numbers in the prices' proportions, or nearly so. */
static void set_core_weights(Knapsack *knapsack, const double *price)
{
    int scale = 1;
    for (gboolean is_whole = FALSE; !is_whole && scale < MAX_SCALE; scale += !is_whole) {
        is_whole = TRUE;
        for (int k = 0; k < knapsack->n_core && is_whole; k++)
            is_whole = fabs(price[k] * scale - round(price[k] * scale)) < 1e-4;
    }
    for (int k = 0; k < knapsack->n_core; k++)
        knapsack->items[k].weight = (int)lround(CLAMP(price[k], 0, 1) * scale);
}

static gboolean add_to_table(Knapsack *knapsack, const KnapsackItem *item)
{
    int old_size = (int)knapsack->best->len;
    if (old_size + (gint64)item->weight * item->most > MAX_TABLE)
        return FALSE;
    int size = old_size + item->weight * item->most;
    g_array_set_size(knapsack->best, size);
    double *best = (double *)knapsack->best->data;
    for (int total = old_size; total < size; total++)
        best[total] = best[old_size - 1];
    for (int left = item->most, count = 1; left > 0; left -= count, count = MIN(2 * count, left)) {
        int weight = count * item->weight;
        for (int total = size - 1; total >= weight; total--)
            best[total] = MAX(best[total], best[total - weight] + count * item->size);
    }
    return TRUE;
}

/* The least total weight that covers `need`, or -1 if none does. */
static int least_weight(const Knapsack *knapsack, double need)
{
    const double *best = (double *)knapsack->best->data;
    int low = 0;
    int high = (int)knapsack->best->len;
    while (low < high) {
        int middle = (low + high) / 2;
        if (best[middle] >= need)
            high = middle;
        else
            low = middle + 1;
    }
    return low < (int)knapsack->best->len ? low : -1;
}

/* Frees an item that was held at its most. */
static gboolean lift_down(Knapsack *knapsack, KnapsackItem *item)
{
    for (int less = 1; less <= item->most; less++) {
        int total = least_weight(knapsack, knapsack->need + less * item->size);
        if (total < 0)
            break;
        int weight = MAX(0, total - knapsack->floor) / less;
        item->weight = less == 1 ? weight : MIN(item->weight, weight);
    }
    knapsack->need += item->most * item->size;
    knapsack->floor += item->most * item->weight;
    return add_to_table(knapsack, item);
}

/* Frees an item that was held at 0. */
static gboolean lift_up(Knapsack *knapsack, KnapsackItem *item)
{
    for (int more = 1; more <= item->most; more++) {
        int total = least_weight(knapsack, knapsack->need - more * item->size);
        item->weight = MAX(item->weight, (knapsack->floor - total + more - 1) / more);
    }
    return add_to_table(knapsack, item);
}

/* Full items go first, each as soon as the others can make up for it. */
static gboolean lift_items(Knapsack *knapsack)
{
    KnapsackItem *items = knapsack->items;
    g_array_set_size(knapsack->best, 1);
    g_array_index(knapsack->best, double, 0) = 0;
    for (int k = 0; k < knapsack->n_core; k++) {
        if (!add_to_table(knapsack, &items[k]))
            return FALSE;
    }
    knapsack->floor = least_weight(knapsack, knapsack->need);
    if (knapsack->floor <= 0)
        return FALSE;

    int full = knapsack->n_core;
    int end_of_full = full + knapsack->n_full;
    int empty = end_of_full;
    while (full < end_of_full || empty < knapsack->n_items) {
        gboolean goes_down =
            full < end_of_full && (empty == knapsack->n_items ||
                                   least_weight(knapsack, knapsack->need + items[full].size) >= 0);
        if (!(goes_down ? lift_down(knapsack, &items[full++]) : lift_up(knapsack, &items[empty++])))
            return FALSE;
    }
    return TRUE;
}

static double smallest_item(const Knapsack *knapsack)
{
    double smallest = INFINITY;
    for (int k = 0; k < knapsack->n_core; k++)
        smallest = MIN(smallest, knapsack->items[k].size);
    return smallest;
}

/* The least weight for each unit of the real columns that makes up for every cover short of the
 * floor. */
static double lift_real_columns(const Knapsack *knapsack)
{
    const double *best = (double *)knapsack->best->data;
    double need = knapsack->need + knapsack->allowance;
    double weight = 0;
    for (int total = 0; total < MIN(knapsack->floor, (int)knapsack->best->len); total++)
        weight = MAX(weight, (knapsack->floor - total) / (need - best[total]));
    return weight;
}

static gboolean write_cut(const Knapsack *knapsack, const StkRow *row, const StkTerm *row_terms,
                          StkRows *cuts)
{
    g_autofree StkTerm *terms = g_new(StkTerm, row->count);
    int count = 0;
    int heaviest = 1;
    double floor = knapsack->floor;
    double violation = knapsack->floor;
    for (int k = 0; k < knapsack->n_items; k++) {
        const KnapsackItem *item = &knapsack->items[k];
        if (item->weight == 0)
            continue;
        terms[count] = (StkTerm){item->term.column, copysign(item->weight, item->term.factor)};
        floor += terms[count++].factor * item->origin;
        violation -= item->weight * item->value;
        if (k < knapsack->n_core)
            heaviest = MAX(heaviest, item->weight);
    }
    if (!isnan(knapsack->real_sum)) {
        double weight = lift_real_columns(knapsack);
        if (weight * smallest_item(knapsack) > STEEPEST * heaviest)
            return FALSE;
        violation -= weight * knapsack->real_sum;
        for (int k = 0; k < row->count; k++)
            if (is_real(knapsack, row_terms[k]))
                terms[count++] = (StkTerm){row_terms[k].column, weight * row_terms[k].factor};
    }
    if (!(violation > LEAST_VIOLATION * heaviest))
        return FALSE;
    stk_rows_append(cuts, terms, count, floor, INFINITY);
    return TRUE;
}

void stk_separate_knapsacks(const StkProgram *program, const StkRows *knapsacks,
                            const double *lower, const double *upper, const double *solution,
                            StkRows *cuts)
{
    g_autofree Knapsack *knapsack = g_new(Knapsack, 1);
    g_autoptr(GArray) best = g_array_new(FALSE, FALSE, sizeof(double));
    knapsack->best = best;
    knapsack->program = program;
    for (guint r = 0; r < knapsacks->rows->len; r++) {
        const StkRow *row = stk_rows_get(knapsacks, r);
        const StkTerm *terms = stk_rows_terms(knapsacks, row);
        knapsack->allowance = 0;
        for (int attempt = 0; attempt <= N_ALLOWANCES; attempt++) {
            double price[MAX_CORE] = {0};
            if (!load_items(knapsack, row, terms, lower, upper, solution) ||
                !find_prices(knapsack, price))
                break;
            set_core_weights(knapsack, price);
            if ((lift_items(knapsack) && write_cut(knapsack, row, terms, cuts)) ||
                isnan(knapsack->real_sum))
                break;
            knapsack->allowance = MAX(ALLOWANCE_GROWTH * knapsack->allowance,
                                      FIRST_ALLOWANCE * smallest_item(knapsack));
        }
    }
}
