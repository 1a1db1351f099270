#include "solver/auto/splits.h"

/* Units that are at least this share of the largest of a class belong to it. */
#define ALIKE_SIZE 0.85
/* The shares of recent plans wobble by nearly this much, and a master's by the second. */
#define LEAST_FRACTION 0.06
#define LEAST_EXACT_FRACTION 3e-5
/* Another unit of its class can usually stand in for a single one. */
#define SINGLE_WORTH 0.3
/* But not where full lines give its bus a price of its own. This is of that difference. */
#define LOCAL_WORTH 3
/* Beside a unit of the same size. Choices tend to be what keeps a bound low where there are any. */
#define CHOICE_WORTH 3
#define LEAST_REPUTE 0.05
/* A split that gains on one side only is worth this share of that. */
#define ONE_SIDED_SHARE 0.05

/* The leaders from `first` to before `end`, by falling size. */
typedef struct {
    int first, end;
    double worth;
} UnitSet;

typedef struct {
    double gains[2], promises[2]; /* below and above */
} Record;

struct StkSplits {
    const StkLagrangian *lagrangian;
    int *leaders, n_leaders;
    GArray *sets;    /* UnitSet */
    Record *records; /* [set * n_periods + t]: sums over the splits made there */
    Record *choices; /* [2 * variable], and after it that of its exclusion */
    Record totals[STK_N_SPLIT_KINDS];
    gboolean are_exact;
};

static int larger_first(gconstpointer a, gconstpointer b, gpointer data)
{
    const StkUnitModel *units = data;
    double difference = units[*(const int *)b].size - units[*(const int *)a].size;
    return (difference > 0) - (difference < 0);
}

static double size_at(const StkSplits *self, int rank)
{
    return self->lagrangian->units[self->leaders[rank]].size;
}

/* Each class alone, each class with all larger units, and each leader with its twins. */
static void list_sets(StkSplits *self)
{
    for (int first = 0, end = 0; first < self->n_leaders; first = end) {
        while (end < self->n_leaders && size_at(self, end) >= ALIKE_SIZE * size_at(self, first))
            end++;
        g_array_append_val(self->sets, ((UnitSet){0, end, 1}));
        if (first > 0)
            g_array_append_val(self->sets, ((UnitSet){first, end, 1}));
        for (int k = first; k < end && end > first + 1; k++)
            g_array_append_val(self->sets, ((UnitSet){k, k + 1, SINGLE_WORTH}));
    }
}

StkSplits *stk_splits_new(const StkLagrangian *lagrangian, gboolean are_exact)
{
    const StkProblem *problem = lagrangian->problem;
    StkSplits *self = g_new0(StkSplits, 1);
    self->lagrangian = lagrangian;
    self->are_exact = are_exact;
    self->leaders = g_new0(int, problem->n_units + 1);
    for (int i = 0; i < problem->n_units; i++)
        if (lagrangian->units[i].twin == i)
            self->leaders[self->n_leaders++] = i;
    g_qsort_with_data(self->leaders, self->n_leaders, sizeof(int), larger_first, lagrangian->units);
    self->sets = g_array_new(FALSE, FALSE, sizeof(UnitSet));
    list_sets(self);
    self->records = g_new0(Record, (gsize)self->sets->len * problem->n_periods + 1);
    self->choices = g_new0(Record, are_exact ? 2 * (gsize)lagrangian->system->n_variables + 1 : 1);
    return self;
}

void stk_splits_free(StkSplits *splits)
{
    g_free(splits->leaders);
    g_array_unref(splits->sets);
    g_free(splits->records);
    g_free(splits->choices);
    g_free(splits);
}

/* Fractions of units are there for the periods in which capacity is dear. */
static double *find_scarcities(const StkCuts *cuts, const double *multipliers)
{
    const StkLagrangian *lagrangian = cuts->lagrangian;
    double *prices = g_new0(double, lagrangian->problem->n_periods);
    for (int t = 0; t < lagrangian->problem->n_periods; t++)
        prices[t] = lagrangian->typical_price + fabs(multipliers[lagrangian->at.power + t]) +
                    multipliers[lagrangian->at.reach + t];
    for (guint k = 0; k < cuts->list->len; k++) {
        const StkCut *cut = &g_array_index(cuts->list, StkCut, k);
        prices[cut->period] += cut->price;
    }
    return prices;
}

static Record *record_of(const StkSplits *self, StkTreeSplit split)
{
    if (split.kind != STK_SPLIT_COUNT)
        return &self->choices[2 * split.set + (split.kind == STK_SPLIT_EXCLUSION)];
    return &self->records[split.set * self->lagrangian->problem->n_periods + split.period];
}

static double promise_of(StkTreeSplit split, int side)
{
    return split.worth * (side ? 1 - split.fraction : split.fraction);
}

/* A split is expected to keep its promise as it has before, or else as all splits have. */
static double guess_gain(const StkSplits *self, StkTreeSplit split, int side)
{
    const Record *own = record_of(self, split);
    const Record *all = &self->totals[split.kind];
    if (all->gains[side] == 0)
        all = &self->totals[STK_SPLIT_COUNT];
    double usual = all->gains[side] > 0 ? all->gains[side] / all->promises[side] : 1;
    double rate = own->promises[side] > 0
                      ? own->gains[side] / own->promises[side] + LEAST_REPUTE * usual
                      : usual;
    return rate * promise_of(split, side);
}

static double merit_of(const StkSplits *self, StkTreeSplit split)
{
    double below = guess_gain(self, split, 0);
    double above = guess_gain(self, split, 1);
    return sqrt(below * above) + ONE_SIDED_SHARE * (below + above);
}

typedef struct {
    const GArray *path;
    StkTreeSplit split;
    double merit;
} BestSplit;

/* Shares that are not exact may seem to break a split that has been made. */
static gboolean is_decided(const GArray *path, StkTreeSplit split)
{
    for (guint k = 0; k < path->len; k++) {
        const StkTreeSplit *made = &g_array_index(path, StkTreeSplit, k);
        if (made->kind == STK_SPLIT_COUNT && split.kind == STK_SPLIT_COUNT &&
            made->set == split.set && made->period == split.period &&
            (made->sign > 0 ? split.count < made->count : split.count >= made->count))
            return TRUE;
    }
    return FALSE;
}

static void consider(const StkSplits *self, StkTreeSplit split, BestSplit *best)
{
    gboolean is_fraction = MIN(split.fraction, 1 - split.fraction) >=
                           (self->are_exact ? LEAST_EXACT_FRACTION : LEAST_FRACTION);
    double merit = is_fraction ? merit_of(self, split) : 0;
    if (merit > best->merit && !is_decided(best->path, split))
        *best = (BestSplit){best->path, split, merit};
}

static void consider_choices(const StkSplits *self, const double *values, BestSplit *best)
{
    const StkLagrangian *lagrangian = self->lagrangian;
    double rounding = LEAST_EXACT_FRACTION * lagrangian->typical_size;
    for (int v = 0; v < lagrangian->system->n_variables; v++) {
        const StkVariable *variable = &lagrangian->system->variables[v];
        StkTreeSplit split = {v, variable->period, -1,
                              .worth = CHOICE_WORTH * lagrangian->typical_price};
        double whole = variable->least_used;
        if (values[v] < rounding)
            continue;
        if (variable->excludes_next && values[v + 1] > rounding) {
            split.kind = STK_SPLIT_EXCLUSION;
            whole = values[v] + values[v + 1];
        } else if (values[v] < whole - rounding) {
            split.kind = STK_SPLIT_USE;
        } else {
            continue;
        }
        split.fraction = values[v] / whole;
        split.worth *= whole;
        consider(self, split, best);
    }
}

/* What each MW that a split moves is worth, where capacity has the price `scarcity`. */
static double worth_of(const StkSplits *self, const StkCongestion *congestion, UnitSet set, int t,
                       double scarcity)
{
    double local = set.end == set.first + 1
                       ? stk_congestion_price(congestion, self->leaders[set.first], t)
                       : 0;
    return set.worth * scarcity + LOCAL_WORTH * fabs(local);
}

gboolean stk_splits_choose(const StkSplits *splits, const StkRelaxation *relaxation,
                           const double *multipliers, const double *variables, const GArray *path,
                           StkTreeSplit *split)
{
    const StkLagrangian *lagrangian = splits->lagrangian;
    const StkCuts *cuts = relaxation->cuts;
    g_autofree double *scarcities = find_scarcities(cuts, multipliers);
    g_autofree double *running = g_new0(double, splits->n_leaders + 1); /* before each rank */
    BestSplit best = {.path = path};
    for (int t = 0; t < lagrangian->problem->n_periods; t++) {
        for (int k = 0; k < splits->n_leaders; k++) {
            running[k + 1] = running[k] + (double)lagrangian->units[splits->leaders[k]].n_twins *
                                              stk_cuts_running_share(cuts, splits->leaders[k], t);
        }
        for (int s = 0; s < (int)splits->sets->len; s++) {
            UnitSet set = g_array_index(splits->sets, UnitSet, s);
            double count = running[set.end] - running[set.first];
            if (fabs(count - round(count)) < LEAST_EXACT_FRACTION)
                continue;
            double worth = worth_of(splits, relaxation->congestion, set, t, scarcities[t]);
            StkTreeSplit next = {s,
                                 t,
                                 -1,
                                 (int)floor(count),
                                 .fraction = count - floor(count),
                                 .worth = worth * size_at(splits, set.end - 1)};
            consider(splits, next, &best);
        }
    }
    if (variables)
        consider_choices(splits, variables, &best);
    *split = best.split;
    return best.merit > 0;
}

void stk_splits_learn(StkSplits *splits, StkTreeSplit split, const double gains[2])
{
    Record *records[] = {&splits->totals[split.kind], record_of(splits, split)};
    for (gsize k = 0; k < G_N_ELEMENTS(records); k++) {
        for (int side = 0; side < 2; side++) {
            records[k]->gains[side] += gains[side];
            records[k]->promises[side] += promise_of(split, side);
        }
    }
}

void stk_splits_describe_set(const StkSplits *splits, int set, int *unit, int *n_units)
{
    UnitSet self = g_array_index(splits->sets, UnitSet, set);
    *unit = splits->leaders[self.first];
    *n_units = 0;
    for (int k = self.first; k < self.end; k++)
        *n_units += splits->lagrangian->units[splits->leaders[k]].n_twins;
}

int stk_splits_find_set(const StkSplits *splits, int unit, int n_units)
{
    const StkUnitModel *units = splits->lagrangian->units;
    int best = 0;
    double least = INFINITY;
    for (int set = 0; set < (int)splits->sets->len; set++) {
        int largest = 0;
        int count = 0;
        stk_splits_describe_set(splits, set, &largest, &count);
        double distance = fabs((double)count - n_units) + 0.5 * (largest != unit) +
                          (units[largest].size != units[unit].size) * (double)n_units;
        best = distance < least ? set : best;
        least = MIN(least, distance);
    }
    return best;
}

gboolean stk_splits_has_choice(const StkSplits *splits, StkTreeSplit split)
{
    const StkSystem *system = splits->lagrangian->system;
    if (!splits->are_exact || split.set >= system->n_variables ||
        splits->lagrangian->resources->cell_of[split.set] < 0)
        return FALSE;
    return split.kind == STK_SPLIT_USE || system->variables[split.set].excludes_next;
}

static void describe_count(const StkSplits *self, StkTreeSplit split, StkCut *cut)
{
    UnitSet set = g_array_index(self->sets, UnitSet, split.set);
    /* The weight only sets the step size of its price. */
    float weight = (float)(split.sign * fmax(size_at(self, set.end - 1), 1e-3));
    cut->need = (double)weight * split.count;
    for (int k = set.first; k < set.end; k++)
        for (int m = 0; m < STK_N_MODES; m++)
            cut->weights[self->leaders[k] * STK_N_MODES + m] = weight;
}

static void describe_choice(const StkSplits *self, StkTreeSplit split, StkCut *cut)
{
    gboolean is_used = split.kind == STK_SPLIT_USE && split.sign > 0;
    cut->variable = split.set + (split.kind == STK_SPLIT_EXCLUSION && split.sign > 0);
    cut->variable_weight = is_used ? 1 : -1;
    cut->need = is_used ? self->lagrangian->system->variables[split.set].least_used : 0;
}

void stk_splits_add_cut(const StkSplits *splits, StkTreeSplit split, StkCuts *cuts)
{
    StkCut cut = {
        .period = split.period,
        .weights = g_new0(float, (gsize)splits->lagrangian->problem->n_units *STK_N_MODES + 1),
        .price = split.price,
    };
    if (split.kind == STK_SPLIT_COUNT)
        describe_count(splits, split, &cut);
    else
        describe_choice(splits, split, &cut);
    g_array_insert_val(cuts->list, cuts->n_splits++, cut);
}
