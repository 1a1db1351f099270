#include "model/congestion.h"

#include <math.h>

#define HEAVY_SHARE 0.5
#define NEAR_SHARE 0.9
#define FULL_SHARE 0.9995
#define LEAST_OVERLOAD 0.005 /* MW; less is the rounding of the dispatch */
#define LEAST_PRICE 1e-4     /* likewise */

int stk_problem_n_ties(const StkProblem *problem)
{
    return problem->n_lines + problem->n_links;
}

StkTie stk_problem_tie(const StkProblem *problem, int tie)
{
    if (tie < problem->n_lines)
        return (StkTie){problem->lines[tie].name, problem->lines[tie].from, problem->lines[tie].to};

    const StkTransfer *link = &problem->links[tie - problem->n_lines];
    return (StkTie){link->name, link->from, link->to, TRUE};
}

static StkLoading loading_of(double flow, double limit, int lost)
{
    double size = fabs(flow), share = limit > 0 ? size / limit : size > LEAST_OVERLOAD;
    StkLoad load = isinf(limit)                    ? STK_LOAD_UNLIMITED
                   : size > limit + LEAST_OVERLOAD ? STK_LOAD_OVER
                   : share >= FULL_SHARE           ? STK_LOAD_FULL
                   : share >= NEAR_SHARE           ? STK_LOAD_NEAR
                   : share >= HEAVY_SHARE          ? STK_LOAD_HEAVY
                                                   : STK_LOAD_LIGHT;

    return (StkLoading){load, flow, limit, share, lost};
}

gboolean stk_run_studies_losses(const StkRun *run)
{
    return (run->problem->features & STK_FEATURE_SECURITY) != 0 && run->problem->n_lines > 0;
}

StkLoading stk_run_loading(const StkRun *run, int tie, int t, gboolean after_loss)
{
    static const StkLoading out = {STK_LOAD_OUT, .lost = -1};
    const StkProblem *problem = run->problem;
    const StkTopology *topology = &problem->topologies[problem->topology[t]];
    gsize cell = (gsize)tie * problem->n_periods + t;

    if (tie >= problem->n_lines) {
        const StkTransfer *link = &problem->links[tie - problem->n_lines];
        double flow = stk_run_output(run, STK_OUTPUT_LINK_FLOW, tie - problem->n_lines)[t];
        if (link->limit[t] == 0 && link->reverse_limit[t] == 0)
            return out;
        return loading_of(flow, flow >= 0 ? link->limit[t] : link->reverse_limit[t], -1);
    }
    if (!topology->in_service[tie])
        return out;
    if (after_loss && topology->n_studied > 0)
        return loading_of(run->verdict->worst_flow[cell], problem->lines[tie].emergency[t],
                          run->verdict->worst_loss[cell]);
    return loading_of(run->verdict->flow[cell], problem->lines[tie].limit[t], -1);
}

StkLoading stk_run_worst_loading(const StkRun *run, int tie, int t)
{
    StkLoading intact = stk_run_loading(run, tie, t, FALSE);
    StkLoading after = stk_run_studies_losses(run) ? stk_run_loading(run, tie, t, TRUE) : intact;

    return after.share > intact.share ? after : intact;
}

double stk_run_bus_price(const StkRun *run, int bus, int t)
{
    const double *prices = run->result->bus_price;

    return prices ? prices[(gsize)bus * run->problem->n_periods + t] : NAN;
}

/* A limit in one period. */
typedef struct {
    int tie, period;
    double price;
    StkLoading loading;
} Binding;

/* A limit with a price is met exactly, or is exceeded by the line's worst overload. */
static void add_priced_lines(GArray *bindings, const StkRun *run)
{
    const GArray *prices = run->result->line_prices;

    for (guint i = 0; i < prices->len; i++) {
        const StkLinePrice *row = &g_array_index(prices, StkLinePrice, i);
        const StkBranch *line = &run->problem->lines[row->line];
        double limit = (row->lost < 0 ? line->limit : line->emergency)[row->period];
        double overload = isfinite(run->problem->overload_price)
                              ? stk_run_output(run, STK_OUTPUT_OVERLOAD, row->line)[row->period]
                              : 0;
        Binding binding = {row->line, row->period, row->price,
                           loading_of(row->direction * (limit + overload), limit, row->lost)};
        if (row->price > LEAST_PRICE && row->period < stk_run_week_periods(run))
            g_array_append_val(bindings, binding);
    }
}

/* The price of a link's limit is the difference between the prices at its ends. */
static void add_reached_limits(GArray *bindings, const StkRun *run, int tie, int n_periods)
{
    StkTie ends = stk_problem_tie(run->problem, tie);
    gboolean has_losses = !ends.is_link && stk_run_studies_losses(run);

    for (int t = 0; t < n_periods; t++) {
        double gap = stk_run_bus_price(run, ends.to, t) - stk_run_bus_price(run, ends.from, t);
        Binding binding = {tie, t, 0, stk_run_loading(run, tie, t, FALSE)};
        if (ends.is_link && binding.loading.load != STK_LOAD_OUT && fabs(gap) > LEAST_PRICE)
            binding.price = fabs(gap);
        if (binding.loading.load >= STK_LOAD_FULL || binding.price > 0)
            g_array_append_val(bindings, binding);
        if (!has_losses)
            continue;
        binding.loading = stk_run_loading(run, tie, t, TRUE);
        if (binding.loading.load >= STK_LOAD_FULL && binding.loading.lost >= 0)
            g_array_append_val(bindings, binding);
    }
}

static int compare_bindings(gconstpointer first, gconstpointer second)
{
    const Binding *a = first, *b = second;

    return a->tie != b->tie                     ? a->tie - b->tie
           : a->loading.lost != b->loading.lost ? a->loading.lost - b->loading.lost
           : a->period != b->period             ? a->period - b->period
                                                : (a->price < b->price) - (a->price > b->price);
}

/* In the order of tie, loss and period. One that has a price comes before the same without. */
static GArray *list_bindings(const StkRun *run)
{
    GArray *bindings = g_array_new(FALSE, FALSE, sizeof(Binding));
    int n_periods = stk_run_week_periods(run);

    add_priced_lines(bindings, run);
    for (int tie = 0; tie < stk_problem_n_ties(run->problem); tie++)
        add_reached_limits(bindings, run, tie, n_periods);
    g_array_sort(bindings, compare_bindings);
    return bindings;
}

/* Sums those from `first` that are of one limit, and returns where the next limit begins. */
static guint sum_limit(const StkRun *run, const GArray *bindings, guint first, StkBindingLimit *sum)
{
    const Binding *all = (const Binding *)bindings->data;
    double step = run->problem->step;
    guint i = first;

    *sum = (StkBindingLimit){all[first].tie, all[first].loading.lost, .highest_price = -1};
    for (; i < bindings->len && all[i].tie == sum->tie && all[i].loading.lost == sum->lost; i++) {
        const StkLoading *loading = &all[i].loading;
        if (i == first || all[i].period != all[i - 1].period)
            sum->hours += step;
        sum->mean_price += all[i].price * step;
        sum->rent += all[i].price * fabs(loading->flow) * step;
        if (loading->load == STK_LOAD_OVER)
            sum->overload = fmax(sum->overload, fabs(loading->flow) - loading->limit);
        if (all[i].price > sum->highest_price + LEAST_PRICE ||
            (all[i].price > sum->highest_price - LEAST_PRICE &&
             loading->share > sum->loading.share + (1 - FULL_SHARE))) {
            sum->worst_period = all[i].period;
            sum->loading = *loading;
        }
        sum->highest_price = fmax(sum->highest_price, all[i].price);
    }
    sum->mean_price /= sum->hours;
    return i;
}

static int compare_congestion(gconstpointer first, gconstpointer second)
{
    const StkBindingLimit *a = first, *b = second;

    return a->rent > b->rent   ? -1
           : a->rent < b->rent ? 1
                               : (a->hours < b->hours) - (a->hours > b->hours);
}

/* A run of the first release has prices at its buses, but not the shadow prices behind them. */
static gboolean has_shadow_prices(const StkRun *run)
{
    const StkProblem *problem = run->problem;

    if (!run->result->bus_price || run->result->line_prices->len > 0)
        return run->result->bus_price != NULL;
    for (int line = 0; line < problem->n_lines; line++)
        for (int t = 0; t < problem->n_periods; t++)
            if (problem->topologies[problem->topology[t]].in_service[line] &&
                fabs(stk_run_bus_price(run, problem->lines[line].from, t) -
                     stk_run_bus_price(run, problem->lines[line].to, t)) > 100 * LEAST_PRICE)
                return FALSE;
    return TRUE;
}

GArray *stk_run_list_congestion(const StkRun *run)
{
    g_autoptr(GArray) bindings = list_bindings(run);
    GArray *list = g_array_new(FALSE, FALSE, sizeof(StkBindingLimit));
    gboolean is_priced = has_shadow_prices(run);

    for (guint next = 0; next < bindings->len;) {
        StkBindingLimit sum;
        next = sum_limit(run, bindings, next, &sum);
        if (!is_priced)
            sum.mean_price = sum.highest_price = sum.rent = NAN;
        g_array_append_val(list, sum);
    }
    g_array_sort(list, compare_congestion);
    return list;
}

static int index_of_greatest(const double *values, int n_values)
{
    int best = 0;

    for (int i = 1; i < n_values; i++)
        if (values[i] > values[best] * (1 + 1e-6))
            best = i;
    return best;
}

int stk_run_most_congested_period(const StkRun *run)
{
    int n_periods = stk_run_week_periods(run);
    g_autoptr(GArray) bindings = list_bindings(run);
    g_autofree double *strain = g_new0(double, n_periods);

    for (guint i = 0; i < bindings->len; i++) {
        const Binding *binding = &g_array_index(bindings, Binding, i);
        strain[binding->period] += binding->price * fabs(binding->loading.flow);
    }
    if (strain[index_of_greatest(strain, n_periods)] == 0)
        for (int tie = 0; tie < stk_problem_n_ties(run->problem); tie++)
            for (int t = 0; t < n_periods; t++)
                strain[t] = fmax(strain[t], stk_run_worst_loading(run, tie, t).share);
    return index_of_greatest(strain, n_periods);
}

static int compare_strain(gconstpointer first, gconstpointer second, gpointer strain)
{
    double a = ((double *)strain)[*(const int *)first],
           b = ((double *)strain)[*(const int *)second];

    return (a < b) - (a > b);
}

int *stk_run_rank_ties(const StkRun *run, int *n_binding)
{
    int n_ties = stk_problem_n_ties(run->problem), count = 0;
    int *ties = g_new0(int, n_ties + 1);
    g_autofree double *strain = g_new0(double, n_ties + 1);

    for (int tie = 0; tie < n_ties; tie++) {
        double highest = 0;
        for (int t = 0; t < run->problem->n_periods; t++) {
            StkLoading loading = stk_run_worst_loading(run, tie, t);
            strain[tie] += loading.load >= STK_LOAD_FULL;
            highest = fmax(highest, loading.share);
        }
        count += strain[tie] > 0;
        strain[tie] += fmin(highest, 2) / 2;
        ties[tie] = tie;
    }
    g_qsort_with_data(ties, n_ties, sizeof *ties, compare_strain, strain);
    if (n_binding)
        *n_binding = count;
    return ties;
}
