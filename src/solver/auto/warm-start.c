#include "solver/auto/warm-start.h"

#include <string.h>

/* From larger numbers a bound would be mostly rounding. */
#define LARGEST 1e12

enum {
    HEAD_UNITS,
    HEAD_PERIODS,
    HEAD_MULTIPLIERS,
    HEAD_PROFIT,
    HEAD_SIZE,
};

/* Each cut is these, then each unit's usual size. */
enum {
    CUT_PERIOD,
    CUT_PRODUCTS,
    CUT_WITH_DEMAND,
    CUT_FROM_MINIMUM,
    CUT_DIVISOR,
    CUT_PRICE,
    CUT_SIZE,
};

/* Before the cuts come the number of lazy rows that have a price, and these for each. */
enum {
    ROW_RULE,
    ROW_ITEM,
    ROW_CAUSE,
    ROW_DIRECTION,
    ROW_PERIOD,
    ROW_PRICE,
    ROW_SIZE,
};

static void save_lazy_rows(const StkCongestion *congestion, int n_periods, GArray *saved)
{
    guint counted_at = g_array_append_val(saved, (double){0})->len - 1;
    for (int t = 0; t < n_periods; t++) {
        for (int k = 0; k < stk_congestion_count(congestion, t); k++) {
            const StkLazyRow *row = stk_lazy_row(congestion->rows, t, k);
            double terms[ROW_SIZE] = {
                row->key.rule, row->key.item, row->key.cause, row->key.direction, t, row->price};
            if (row->price == 0)
                continue;
            g_array_append_vals(saved, terms, ROW_SIZE);
            g_array_index(saved, double, counted_at)++;
        }
    }
}

/* If the grid has changed, a key may now mean another row. Its multiplier is then a poor guess, but
 * the bound holds at any. Returns what follows the rows. */
static double *load_lazy_rows(StkCongestion *congestion, double *next)
{
    g_autoptr(GArray) known = g_array_new(FALSE, FALSE, sizeof(StkKnownRow));
    for (int count = (int)*next++; count > 0; count--, next += ROW_SIZE) {
        StkRowKey key = {(StkRule)next[ROW_RULE], (int)next[ROW_ITEM], (int)next[ROW_CAUSE],
                         (int)next[ROW_DIRECTION], (int)next[ROW_PERIOD]};
        g_array_append_val(known, ((StkKnownRow){key, next[ROW_PRICE]}));
    }
    stk_congestion_restore(congestion, known);
    return next;
}

static void describe_shape(const StkLagrangian *lagrangian, double *head)
{
    head[HEAD_UNITS] = lagrangian->problem->n_units;
    head[HEAD_PERIODS] = lagrangian->problem->n_periods;
    head[HEAD_MULTIPLIERS] = lagrangian->at.count;
    head[HEAD_PROFIT] = lagrangian->problem->for_profit;
}

GArray *stk_warm_start_save(const StkDecomposition *decomposition)
{
    const StkLagrangian *lagrangian = decomposition->lagrangian;
    GArray *saved = g_array_new(FALSE, FALSE, sizeof(double));
    double head[HEAD_SIZE];
    describe_shape(lagrangian, head);
    g_array_append_vals(saved, head, HEAD_SIZE);
    g_array_append_vals(saved, decomposition->plain_multipliers, lagrangian->at.count);
    g_array_append_vals(saved, decomposition->subgradient->multipliers, lagrangian->at.count);
    save_lazy_rows(decomposition->subgradient->relaxation->congestion,
                   lagrangian->problem->n_periods, saved);
    const StkCuts *cuts = decomposition->subgradient->relaxation->cuts;
    for (guint k = cuts->n_splits; k < cuts->list->len; k++) {
        const StkCut *cut = &g_array_index(cuts->list, StkCut, k);
        if (cut->price <= 0)
            continue;
        double terms[CUT_SIZE] = {cut->period,
                                  cut->knapsack.products,
                                  cut->knapsack.with_demand,
                                  cut->knapsack.from_minimum,
                                  cut->divisor,
                                  cut->price};
        g_array_append_vals(saved, terms, CUT_SIZE);
        for (int i = 0; i < lagrangian->problem->n_units; i++)
            g_array_append_val(saved, cut->usual[lagrangian->units[i].twin]);
    }
    return saved;
}

/* A multiplier of a limit that is gone would be charged and never paid back. */
static void drop_idle_multipliers(const StkLagrangian *lagrangian, double *multipliers)
{
    double *of_rows = multipliers + lagrangian->at.rows;
    for (int k = 0; k < lagrangian->system->n_rows; k++)
        of_rows[k] = stk_row_multiplier(&lagrangian->system->rows[k], of_rows[k]);
    for (int i = 0; i < lagrangian->problem->n_units; i++)
        if (isinf(lagrangian->problem->units[i].max_switches) ||
            multipliers[lagrangian->at.switches + i] < 0)
            multipliers[lagrangian->at.switches + i] = 0;
    for (int t = 0; t < lagrangian->problem->n_periods; t++)
        multipliers[lagrangian->at.reach + t] = MAX(multipliers[lagrangian->at.reach + t], 0);
}

static gboolean is_within(double value, double least, double most)
{
    return value >= least && value <= most;
}

static gboolean is_sound_row(const double *row, int n_periods)
{
    return (row[ROW_RULE] == STK_RULE_ISLAND ||
            (row[ROW_RULE] == STK_RULE_LINE && fabs(row[ROW_DIRECTION]) == 1 &&
             row[ROW_PRICE] <= 0)) &&
           is_within(row[ROW_ITEM], 0, G_MAXINT) && is_within(row[ROW_CAUSE], -1, G_MAXINT) &&
           is_within(row[ROW_DIRECTION], -1, 1) && is_within(row[ROW_PERIOD], 0, n_periods - 1);
}

static gboolean is_sound_cut(const double *cut, const StkProblem *problem)
{
    return is_within(cut[CUT_PERIOD], cut[CUT_FROM_MINIMUM] != 0, problem->n_periods - 1) &&
           is_within(cut[CUT_PRODUCTS], 0, G_MAXUINT32) && cut[CUT_DIVISOR] > 0 &&
           cut[CUT_PRICE] >= 0 &&
           (cut[CUT_FROM_MINIMUM] == 0 || (cut[CUT_PRODUCTS] == 0 && cut[CUT_WITH_DEMAND] == 0));
}

gboolean stk_warm_start_fits(const StkLagrangian *lagrangian, const GArray *saved)
{
    const StkProblem *problem = lagrangian->problem;
    gsize counted_at = HEAD_SIZE + 2 * (gsize)lagrangian->at.count;
    if (!saved || saved->len <= counted_at)
        return FALSE;
    const double *numbers = &g_array_index(saved, double, 0);
    double head[HEAD_SIZE];
    describe_shape(lagrangian, head);
    for (gsize k = 0; k < saved->len; k++)
        if (!is_within(numbers[k], -LARGEST, LARGEST) || (k < HEAD_SIZE && numbers[k] != head[k]))
            return FALSE;
    gsize next = counted_at + 1;
    if (!is_within(numbers[counted_at], 0, (double)(saved->len - next) / ROW_SIZE))
        return FALSE;
    for (int count = (int)numbers[counted_at]; count > 0; count--, next += ROW_SIZE)
        if (!is_sound_row(numbers + next, problem->n_periods))
            return FALSE;
    for (; next + CUT_SIZE + problem->n_units <= saved->len; next += CUT_SIZE + problem->n_units)
        if (!is_sound_cut(numbers + next, problem))
            return FALSE;
    return next == saved->len;
}

/* Appends the records of `size` numbers from `first` to before `end` whose period, at `place`, lies
 * within `span` or, if not `within`, outside it. Returns how many. */
static int append_records(GArray *to, const double *first, const double *end, int size, int place,
                          StkFocus span, gboolean within)
{
    int count = 0;
    for (const double *record = first; record < end; record += size) {
        if ((record[place] >= span.first && record[place] < span.end) != within)
            continue;
        g_array_append_vals(to, record, size);
        count++;
    }
    return count;
}

GArray *stk_warm_start_splice(const StkLagrangian *lagrangian, const GArray *outer,
                              const GArray *inner, StkFocus span)
{
    const StkLayout *at = &lagrangian->at;
    guint counted_at = HEAD_SIZE + 2 * at->count;
    GArray *spliced = g_array_new(FALSE, FALSE, sizeof(double));
    g_array_append_vals(spliced, outer->data, counted_at + 1);
    double *to = &g_array_index(spliced, double, HEAD_SIZE + at->count);
    const double *from = &g_array_index(inner, double, HEAD_SIZE + at->count);
    for (int t = MAX(span.first, 0); t < MIN(span.end, lagrangian->problem->n_periods); t++) {
        to[at->power + t] = from[at->power + t];
        to[at->reach + t] = from[at->reach + t];
    }
    for (int k = 0; k < lagrangian->system->n_rows; k++)
        if (lagrangian->system->rows[k].first >= span.first &&
            lagrangian->system->rows[k].end <= span.end)
            to[at->rows + k] = from[at->rows + k];
    const GArray *sides[] = {outer, inner};
    const double *cuts[2];
    int n_rows = 0;
    for (int within = FALSE; within <= TRUE; within++) {
        const double *rows = &g_array_index(sides[within], double, counted_at) + 1;
        cuts[within] = rows + (gsize)rows[-1] * ROW_SIZE;
        n_rows += append_records(spliced, rows, cuts[within], ROW_SIZE, ROW_PERIOD, span, within);
    }
    g_array_index(spliced, double, counted_at) = n_rows;
    for (int within = FALSE; within <= TRUE; within++)
        append_records(spliced, cuts[within],
                       &g_array_index(sides[within], double, 0) + sides[within]->len,
                       CUT_SIZE + lagrangian->problem->n_units, CUT_PERIOD, span, within);
    return spliced;
}

void stk_warm_start_load(StkDecomposition *decomposition, const GArray *saved)
{
    const StkLagrangian *lagrangian = decomposition->lagrangian;
    double *next = &g_array_index(saved, double, HEAD_SIZE);
    const double *end = next + saved->len - HEAD_SIZE;
    double *vectors[] = {decomposition->plain_multipliers, decomposition->subgradient->multipliers};
    for (gsize k = 0; k < G_N_ELEMENTS(vectors); k++, next += lagrangian->at.count) {
        memcpy(vectors[k], next, sizeof(double) * lagrangian->at.count);
        drop_idle_multipliers(lagrangian, vectors[k]);
    }
    next = load_lazy_rows(decomposition->subgradient->relaxation->congestion, next);
    for (; next < end; next += CUT_SIZE + lagrangian->problem->n_units) {
        StkCut old = {.knapsack = {(int)next[CUT_PERIOD], (guint32)next[CUT_PRODUCTS],
                                   next[CUT_WITH_DEMAND] != 0, next[CUT_FROM_MINIMUM] != 0},
                      .divisor = next[CUT_DIVISOR],
                      .usual = next + CUT_SIZE,
                      .price = next[CUT_PRICE]};
        stk_cuts_restore(decomposition->subgradient->relaxation->cuts, &old);
    }
}
