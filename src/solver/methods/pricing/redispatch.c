#include "solver/methods/pricing/redispatch.h"

#include <math.h>
#include <string.h>

/* A curved piece is cut into this many flat ones. Their error is nearly the same with the limits
 * and without, so most of it cancels. */
#define STEPS_PER_PIECE 4
/* A period with more broken limits than this keeps the worst, and counts the rest as overload. */
#define MOST_LIMIT_ROWS 62
#define MOST_ROWS (2 + MOST_LIMIT_ROWS)
/* An overload costs this many times the dearest power, so that it is the last resort. */
#define OVERLOAD_PRICE_FACTOR 1e4
#define PRIMAL_TOLERANCE 1e-7
#define PIVOT_TOLERANCE 1e-9
/* Far more than are needed; it ends cycling. */
#define PIVOTS_PER_VARIABLE 8

/* A stretch of a member's power, a row's sum, or the overload of a row. */
typedef struct {
    int member; /* -1 unless it is power */
    double lower, upper, value, cost;
    gboolean is_overload;
} SimplexVariable;

struct StkRedispatch {
    const StkRules *rules;
    int t;
    double *least, *power, *weights; /* per member */
    /* Each basic variable is the sum of the others times its row of the tableau. */
    SimplexVariable basic[MOST_ROWS], *others;
    int n_rows, n_columns, most_columns;
    double *tableau; /* [row * most_columns + column] */
    double *reduced_costs;
};

StkRedispatch *stk_redispatch_new(const StkRules *rules)
{
    const StkSystem *system = rules->system;
    int most_columns = MOST_LIMIT_ROWS + rules->most_offers + STEPS_PER_PIECE * rules->most_pieces;
    StkRedispatch *self = g_new(StkRedispatch, 1);
    *self = (StkRedispatch){
        .rules = rules,
        .least = g_new0(double, system->n_members),
        .power = g_new0(double, system->n_members),
        .weights = g_new0(double, system->n_members),
        .others = g_new0(SimplexVariable, most_columns),
        .most_columns = most_columns,
        .tableau = g_new0(double, (gsize)MOST_ROWS *most_columns),
        .reduced_costs = g_new0(double, most_columns),
    };
    return self;
}

void stk_redispatch_free(StkRedispatch *self)
{
    g_free(self->least);
    g_free(self->power);
    g_free(self->weights);
    g_free(self->others);
    g_free(self->tableau);
    g_free(self->reduced_costs);
    g_free(self);
}

static double *row_of(const StkRedispatch *self, int row)
{
    return self->tableau + (gsize)row * self->most_columns;
}

/* It begins at the bound that its cost prefers, as the dual simplex method needs. */
static void add_column(StkRedispatch *self, SimplexVariable variable)
{
    variable.value = variable.cost < 0 ? variable.upper : 0;
    for (int row = 0; row < self->n_rows; row++)
        row_of(self, row)[self->n_columns] = 0;
    self->reduced_costs[self->n_columns] = variable.cost;
    self->others[self->n_columns++] = variable;
}

static void add_stretch(StkRedispatch *self, int member, double width, double cost)
{
    const StkProblem *problem = self->rules->problem;
    double price = problem->must_serve ? 0 : problem->price[self->t];
    if (width > 0)
        add_column(self, (SimplexVariable){.member = member, .upper = width, .cost = cost - price});
}

void stk_redispatch_begin(StkRedispatch *self, int t)
{
    const StkRules *rules = self->rules;
    self->t = t;
    self->n_rows = self->n_columns = 0;
    memset(self->least, 0, rules->system->n_members * sizeof *self->least);
    for (int i = rules->offers_from[t]; i < rules->offers_from[t + 1]; i++) {
        const StkPowerOffer *offer = &rules->offers[i];
        self->least[offer->member] += offer->low;
        add_stretch(self, offer->member, offer->width, offer->cost);
    }
}

void stk_redispatch_add_unit(StkRedispatch *self, int unit, double low)
{
    self->least[unit] += low;
}

void stk_redispatch_add_piece(StkRedispatch *self, int unit, StkCostPiece piece)
{
    int n_steps = piece.curvature > 0 ? STEPS_PER_PIECE : 1;
    double width = piece.width / n_steps;
    for (int i = 0; i < n_steps; i++)
        add_stretch(self, unit, width, piece.slope + piece.curvature * (i + 0.5) * width);
}

/* Bounds the sum of the members' power times `weights`. */
static void add_row(StkRedispatch *self, double lower, double upper)
{
    double *row = row_of(self, self->n_rows);
    double sum = 0;
    for (int member = 0; member < self->rules->system->n_members; member++)
        sum += self->weights[member] * self->least[member];
    for (int column = 0; column < self->n_columns; column++) {
        const SimplexVariable *other = &self->others[column];
        row[column] = other->member >= 0 ? self->weights[other->member] : 0;
        sum += row[column] * other->value;
    }
    for (int i = 0; i < self->n_rows; i++) {
        double weight = self->basic[i].member >= 0 ? self->weights[self->basic[i].member] : 0;
        for (int column = 0; weight != 0 && column < self->n_columns; column++)
            row[column] += weight * row_of(self, i)[column];
        sum += weight * self->basic[i].value;
    }
    self->basic[self->n_rows++] =
        (SimplexVariable){.member = -1, .lower = lower, .upper = upper, .value = sum};
}

/* The ratio test: the column that moves the row's variable in `direction` at the least cost. */
static int entering_column(const StkRedispatch *self, int row, double direction)
{
    const double *factors = row_of(self, row);
    int best = -1;
    double least = INFINITY;
    for (int column = 0; column < self->n_columns; column++) {
        const SimplexVariable *other = &self->others[column];
        double factor = direction * factors[column];
        gboolean helps = factor > 0 ? other->value < other->upper : other->value > other->lower;
        if (helps && fabs(factor) > PIVOT_TOLERANCE &&
            fabs(self->reduced_costs[column]) < least * fabs(factor)) {
            least = fabs(self->reduced_costs[column] / factor);
            best = column;
        }
    }
    return best;
}

static void substitute(double *target, const double *row, int column, int n_columns)
{
    double factor = target[column];
    target[column] = 0;
    for (int j = 0; factor != 0 && j < n_columns; j++)
        target[j] += factor * row[j];
}

/* The row's variable leaves the basis at `bound`. */
static void pivot(StkRedispatch *self, int row, int column, double bound)
{
    double *factors = row_of(self, row);
    double divisor = factors[column];
    double step = (bound - self->basic[row].value) / divisor;
    for (int i = 0; i < self->n_rows; i++)
        self->basic[i].value += step * row_of(self, i)[column];
    SimplexVariable leaving = self->basic[row];
    leaving.value = bound;
    self->basic[row] = self->others[column];
    self->basic[row].value += step;
    self->others[column] = leaving;

    factors[column] = -1;
    for (int j = 0; j < self->n_columns; j++)
        factors[j] /= -divisor;
    for (int i = 0; i < self->n_rows; i++) {
        if (i != row)
            substitute(row_of(self, i), factors, column, self->n_columns);
    }
    substitute(self->reduced_costs, factors, column, self->n_columns);
}

static void restore_bounds(StkRedispatch *self)
{
    for (int n = 0; n < PIVOTS_PER_VARIABLE * (self->n_rows + self->n_columns); n++) {
        int row = -1;
        double worst = PRIMAL_TOLERANCE;
        for (int i = 0; i < self->n_rows; i++) {
            const SimplexVariable *basic = &self->basic[i];
            double beyond = MAX(basic->lower - basic->value, basic->value - basic->upper);
            if (beyond > worst) {
                worst = beyond;
                row = i;
            }
        }
        if (row < 0)
            return;
        gboolean is_low = self->basic[row].value < self->basic[row].lower;
        int column = entering_column(self, row, is_low ? 1 : -1);
        if (column < 0)
            return;
        pivot(self, row, column, is_low ? self->basic[row].lower : self->basic[row].upper);
    }
}

/* Sets `power`. Returns its cost, and the overload that the rows allow. */
static StkRedispatchCost read_dispatch(StkRedispatch *self)
{
    StkRedispatchCost result = {0};
    memcpy(self->power, self->least, self->rules->system->n_members * sizeof *self->power);
    for (int i = 0; i < self->n_rows + self->n_columns; i++) {
        const SimplexVariable *variable =
            i < self->n_rows ? &self->basic[i] : &self->others[i - self->n_rows];
        if (variable->is_overload) {
            result.overload += variable->value;
        } else if (variable->member >= 0) {
            self->power[variable->member] += variable->value;
            result.cost += variable->cost * variable->value;
        }
    }
    return result;
}

/* A period that the units cannot balance is served as nearly as they can. */
static void add_balance(StkRedispatch *self, double most_power)
{
    const StkRules *rules = self->rules;
    double of_units = 0;
    double above = 0;
    for (int u = 0; u < rules->n_units; u++)
        of_units += self->least[u];
    for (int column = 0; column < self->n_columns; column++)
        above += self->others[column].member < rules->n_units ? self->others[column].upper : 0;
    most_power = CLAMP(MAX(most_power, rules->least[self->t]), of_units, of_units + above);

    for (int member = 0; member < rules->system->n_members; member++)
        self->weights[member] = member < rules->n_units;
    add_row(self, -INFINITY, most_power);
    for (int member = 0; member < rules->system->n_members; member++)
        self->weights[member] = 1;
    StkSupplyRange supply = rules->system->supply[self->t];
    double demand =
        CLAMP(rules->problem->demand[self->t], of_units + supply.least, most_power + supply.most);
    add_row(self, rules->problem->must_serve ? demand : -INFINITY, demand);
}

/* By how much the sum lies above its limit, or below it as a negative number. */
static double excess_of(const StkRedispatch *self, const StkPeriodLimit *limit)
{
    double sum = 0;
    for (int member = 0; member < self->rules->system->n_members; member++)
        sum += limit->weights[member] * self->power[member];
    return sum - CLAMP(sum, limit->low, limit->high);
}

static void add_limit(StkRedispatch *self, const StkPeriodLimit *limit, gboolean is_above,
                      double overload_price)
{
    memcpy(self->weights, limit->weights, self->rules->system->n_members * sizeof *self->weights);
    add_row(self, limit->low, limit->high);
    add_column(self,
               (SimplexVariable){
                   .member = -1, .upper = INFINITY, .cost = overload_price, .is_overload = TRUE});
    row_of(self, self->n_rows - 1)[self->n_columns - 1] = is_above ? -1 : 1;
}

static gboolean is_among(const int *items, int count, int item)
{
    while (count > 0 && items[count - 1] != item)
        count--;
    return count > 0;
}

StkRedispatchCost stk_redispatch_solve(StkRedispatch *self, double most_power)
{
    const StkRules *rules = self->rules;
    double dearest = 1;
    for (int column = 0; column < self->n_columns; column++)
        dearest = MAX(dearest, fabs(self->others[column].cost));
    add_balance(self, most_power);
    restore_bounds(self);
    StkRedispatchCost unlimited = read_dispatch(self);
    StkRedispatchCost limited = unlimited;

    int added[MOST_LIMIT_ROWS];
    for (int n_added = 0;; n_added++) {
        int worst = -1;
        double worst_excess = PRIMAL_TOLERANCE;
        double overload = limited.overload;
        for (int i = 0; i < rules->n_period_limits; i++) {
            double excess =
                is_among(added, n_added, i) ? 0 : excess_of(self, &rules->period_limits[i]);
            overload += fabs(excess);
            if (fabs(excess) > fabs(worst_excess)) {
                worst = i;
                worst_excess = excess;
            }
        }
        if (worst < 0 || n_added == MOST_LIMIT_ROWS)
            return (StkRedispatchCost){MAX(0, limited.cost - unlimited.cost), overload};
        added[n_added] = worst;
        add_limit(self, &rules->period_limits[worst], worst_excess > 0,
                  OVERLOAD_PRICE_FACTOR * dearest);
        restore_bounds(self);
        limited = read_dispatch(self);
    }
}
