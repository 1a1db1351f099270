#include "solver/auto/trim.h"

#include "model/order.h"

#include <string.h>

/* Of what the unit's full output is worth at a typical price: a smaller saving is seldom real. */
#define LEAST_SAVING 0.5
/* It ends after so many dispatches that gain nothing. */
#define MOST_FAILURES 3

/* The periods from `first` to before `end` of one unit. */
typedef struct {
    int unit, first, end;
    double merit;
} Trimming;

typedef struct {
    const StkRelaxation *relaxation;
    const StkLagrangian *lagrangian;
    const double *multipliers;
    StkSchedule *schedule;
    GArray *trimmings;
} Trimmer;

/* Whether the knapsacks allow it. The periods next to it may become a first or a last one. */
static gboolean leaves_enough(const Trimmer *self, Trimming trimming)
{
    const StkProblem *problem = self->lagrangian->problem;
    guint8 *on = self->schedule->on + (gsize)trimming.unit * problem->n_periods;
    memset(on + trimming.first, FALSE, trimming.end - trimming.first);
    gboolean is_enough = TRUE;
    for (int t = MAX(trimming.first - 1, 0);
         is_enough && t < MIN(trimming.end + 1, problem->n_periods); t++) {
        StkKnapsack list[STK_MOST_KNAPSACKS];
        const double *prices =
            self->relaxation->cuts->product_prices + (gsize)t * problem->n_products;
        for (int k = stk_knapsacks_list(self->lagrangian, t, self->multipliers, prices, list);
             is_enough && k-- > 0;)
            is_enough = list[k].from_minimum ||
                        stk_knapsack_is_covered(self->lagrangian, list[k], self->schedule->on, 0);
    }
    memset(on + trimming.first, TRUE, trimming.end - trimming.first);
    return is_enough;
}

/* `saving` is that of a start, if the whole run goes. */
static void consider(const Trimmer *self, Trimming trimming, double saving)
{
    const StkLagrangian *lagrangian = self->lagrangian;
    const StkUnitModel *unit = &lagrangian->units[trimming.unit];
    double worth = 0;
    for (int t = trimming.first; t < trimming.end; t++) {
        if (unit->data->forced[t] == STK_FORCED_ON)
            return;
        double power = self->schedule->power[trimming.unit * lagrangian->problem->n_periods + t];
        double price = self->multipliers[lagrangian->at.power + t] +
                       self->multipliers[lagrangian->at.reach + t] +
                       stk_congestion_price(self->relaxation->congestion, trimming.unit, t);
        saving += stk_function_at(unit->costs[t], power) - price * power;
        worth += lagrangian->typical_price * unit->size;
    }
    trimming.merit = saving / worth;
    if (trimming.merit > LEAST_SAVING && leaves_enough(self, trimming))
        g_array_append_val(self->trimmings, trimming);
}

static void consider_run(const Trimmer *self, int i, int first, int end)
{
    const StkUnitModel *unit = &self->lagrangian->units[i];
    gboolean starts = first > 0 || !unit->begins_on;
    gboolean stops = end < self->schedule->n_periods;
    if (starts)
        consider(self, (Trimming){i, first, end}, unit->least_start_cost);
    if (starts && end - first > unit->min_up)
        consider(self, (Trimming){i, first, first + 1}, 0);
    if (stops && end - first > (starts ? unit->min_up : unit->initial_hold))
        consider(self, (Trimming){i, end - 1, end}, 0);
}

static int by_falling_merit(gconstpointer a, gconstpointer b)
{
    return stk_compare_doubles(&((const Trimming *)b)->merit, &((const Trimming *)a)->merit);
}

/* The best first. */
static GArray *list_trimmings(const StkRelaxation *relaxation, const double *multipliers,
                              StkSchedule *schedule)
{
    Trimmer self = {relaxation, relaxation->lagrangian, multipliers, schedule,
                    g_array_new(FALSE, FALSE, sizeof(Trimming))};
    int n_periods = schedule->n_periods;
    for (int i = 0; i < self.lagrangian->problem->n_units; i++) {
        const guint8 *on = schedule->on + (gsize)i * n_periods;
        for (int t = 0, first = 0; t < n_periods; t++) {
            if (!on[t])
                first = t + 1;
            else if (t + 1 == n_periods || !on[t + 1])
                consider_run(&self, i, first, t + 1);
        }
    }
    g_array_sort(self.trimmings, by_falling_merit);
    return self.trimmings;
}

guint8 *stk_find_trimmable(const StkRelaxation *relaxation, const double *multipliers,
                           StkSearch *search)
{
    g_autoptr(StkSchedule) schedule = stk_search_copy_best(search);
    g_autoptr(GArray) trimmings = list_trimmings(relaxation, multipliers, schedule);
    guint8 *is_trimmable = g_new0(guint8, schedule->n_periods);
    for (guint k = 0; k < trimmings->len; k++)
        is_trimmable[g_array_index(trimmings, Trimming, k).first] = TRUE;
    return is_trimmable;
}

void stk_trim_runs(const StkRelaxation *relaxation, const double *multipliers, StkSearch *search)
{
    g_autoptr(StkSchedule) schedule = stk_search_copy_best(search);
    if (!schedule)
        return;
    g_autoptr(GArray) trimmings = list_trimmings(relaxation, multipliers, schedule);
    /* Where one unit could not be spared, another seldom can. */
    g_autofree guint8 *is_tight = g_new0(guint8, schedule->n_periods);
    int n_failures = 0;
    for (guint k = 0;
         k < trimmings->len && n_failures < MOST_FAILURES && !stk_search_interrupted(search); k++) {
        Trimming trimming = g_array_index(trimmings, Trimming, k);
        int length = trimming.end - trimming.first;
        gsize cell = (gsize)trimming.unit * schedule->n_periods + trimming.first;
        if (memchr(is_tight + trimming.first, TRUE, length))
            continue;
        g_autoptr(StkSchedule) trimmed = stk_search_copy_best(search);
        if (!memchr(trimmed->on + cell, TRUE, length))
            continue;
        memset(trimmed->on + cell, FALSE, length);
        memset(trimmed->power + cell, 0, sizeof(double) * length);
        double before = stk_search_best_loss(search);
        double after = stk_search_dispatch_near_and_offer(search, trimmed);
        if (after < before)
            continue;
        n_failures++;
        is_tight[trimming.first] |= length == 1;
    }
}
