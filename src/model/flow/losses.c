/* The worst loss for every line. The shares of all losses would fill a square matrix, so a line
 * keeps only its few greatest, with a bound on the rest. Where that bound leaves a doubt, the
 * shares that could matter are worked out again. Both ways give the same shares to the last bit, so
 * the result does not depend on what was kept. */
#include "model/flow/flows.h"

#include "model/vectorised.h"

#include <stdatomic.h>

/* A loss that adds less to a flow adds only rounding. */
#define LEAST_MW 1e-8
/* A loss that usually adds less than this share of a line's limit is not worth keeping. */
#define NEGLIGIBLE_SHARE 0.01
/* Of STK_LANES columns each, which are searched together. */
#define MOST_BLOCKS 6
/* Nanoseconds for one line, with all the columns of a search. */
#define LINE_EFFORT 400

/* What the threads of one call share. */
typedef struct {
    StkFlowModel *model;
    const StkFlows *flows;
    StkNearLosses *near;     /* may be NULL */
    StkTransfers *transfers; /* by worker; each is made on its first use */
    atomic_bool is_stopped;
} LossTask;

static gboolean is_stopped(gpointer data)
{
    LossTask *task = data;

    if (task->flows->should_stop && task->flows->should_stop(task->flows->data))
        task->is_stopped = TRUE;
    return task->is_stopped;
}

static StkTransfers *transfers_of(LossTask *task, int worker)
{
    if (!task->transfers[worker].tree)
        task->transfers[worker] = stk_transfers_new(task->model->shares->tree);
    return &task->transfers[worker];
}

/* The first flows that a topology sees are taken as its usual ones. */
static double *find_usual_flows(const StkProblem *problem, const StkFlows *flows)
{
    double *usual = g_new0(double, problem->n_lines + 1), mean = 1;

    for (int i = 0; i < problem->n_lines; i++) {
        for (int k = 0; k < flows->n_columns; k++)
            usual[i] = MAX(fabs(flows->flow[i * flows->stride + flows->columns[k]]), usual[i]);
        usual[i] = isfinite(usual[i]) ? usual[i] : 0;
        mean += usual[i] / problem->n_lines;
    }
    for (int i = 0; i < problem->n_lines; i++)
        usual[i] += mean;
    return usual;
}

typedef struct {
    const StkShares *shares;
    StkNearLosses *near;
    const int *batch;
} Keeper;

static double size_of(const StkShares *shares, const StkNearLosses *near, int k)
{
    return fabs(near->share[k]) * shares->usual[near->lost[k]];
}

static double keep_near(int lane, int lost, double share, gpointer data)
{
    const Keeper *keeper = data;
    StkNearLosses *near = &keeper->near[keeper->batch[lane]];
    double size = fabs(share) * keeper->shares->usual[lost];

    if (near->count == STK_N_NEAR_LOSSES) {
        double last = size_of(keeper->shares, near, near->count - 1);
        near->rest = MAX(near->rest, MIN(size, last));
        if (size <= last)
            return near->rest;
        near->count--;
    }

    int place = near->count++;
    for (; place > 0 && size_of(keeper->shares, near, place - 1) < size; place--) {
        near->lost[place] = near->lost[place - 1];
        near->share[place] = near->share[place - 1];
    }
    near->lost[place] = lost;
    near->share[place] = share;
    return near->rest;
}

static double least_emergency(const StkProblem *problem, int line)
{
    double least = INFINITY;

    for (int t = 0; t < problem->n_periods; t++)
        least = MIN(least, problem->lines[line].emergency[t]);
    return least;
}

/* Only the lines that have a limit are asked about often. */
static void find_near_losses(int first, int end, int worker, gpointer data)
{
    LossTask *task = data;
    const StkShares *shares = task->model->shares;
    int batch[STK_LANES], count = 0;
    Keeper keeper = {shares, task->near, batch};
    StkLanes bars = {0};

    for (int k = first; k < end; k++) {
        int line = shares->meshed[k];
        keeper.near[line].rest =
            NEGLIGIBLE_SHARE * least_emergency(task->model->problem, line) + LEAST_MW;
        if (isfinite(keeper.near[line].rest)) {
            bars.at[count] = keeper.near[line].rest;
            batch[count++] = line;
        }
        if (count == STK_LANES || (count > 0 && k + 1 == end)) {
            if (is_stopped(task))
                return;
            stk_shares_walk(shares, transfers_of(task, worker), batch, count, bars, keep_near,
                            &keeper);
            count = 0;
        }
    }
}

/* Does the work that a topology takes only once. */
static void prepare(LossTask *task)
{
    StkFlowModel *model = task->model;
    const StkProblem *problem = model->problem;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&model->lock);

    if (!model->shares)
        model->shares = stk_shares_new(problem, model->topology, model->factor,
                                       find_usual_flows(problem, task->flows), is_stopped, task);
    if (model->shares && !model->near && task->flows->limits) {
        model->near = task->near = g_new0(StkNearLosses, problem->n_lines + 1);
        stk_share_stretches(model->shares->n_meshed, (double)LINE_EFFORT * model->shares->n_meshed,
                            find_near_losses, task);
        if (task->is_stopped)
            g_clear_pointer(&model->near, g_free);
    }
    task->near = model->near;
}

/* One line in a block of columns. */
typedef struct {
    StkLanes flow, lost; /* after the worst loss so far */
    StkLanes limit;      /* below which a flow is of no interest */
} Worst;

typedef struct {
    LossTask *task;
    const StkShares *shares;
    const StkFlows *flows;
    int first, count, n_blocks;   /* among the columns */
    StkLanes *packed;             /* those flows, [line * n_blocks + block] */
    StkLanes leeway[MOST_BLOCKS]; /* the least ratio of a studied line's usual flow to its flow */
    int batch[STK_LANES];         /* the lines of the next walk */
    Worst worst[STK_LANES][MOST_BLOCKS];
} Search;

static void pack_flows(Search *search)
{
    const StkShares *shares = search->shares;
    const int *columns = search->flows->columns + search->first;
    double reach[MOST_BLOCKS * STK_LANES] = {0};

    for (const int *line = shares->meshed; line < shares->meshed + shares->n_meshed; line++) {
        const double *flow = search->flows->flow + *line * search->flows->stride;
        StkLanes *packed = &search->packed[(gsize)*line * search->n_blocks];
        packed[search->n_blocks - 1] = (StkLanes){0};
        for (guint k = 0; k < (guint)search->count; k++)
            packed[k / STK_LANES].at[k % STK_LANES] = flow[columns[k]];
    }
    for (const StkLoss *loss = shares->losses; loss < shares->losses + shares->n_losses; loss++) {
        const double *flow = search->flows->flow + loss->line * search->flows->stride;
        double scale = 1 / shares->usual[loss->line];
        for (int k = 0; k < search->count; k++)
            reach[k] = MAX(fabs(flow[columns[k]]) * scale, reach[k]);
    }
    for (int k = 0; k < search->n_blocks * STK_LANES; k++)
        search->leeway[k / STK_LANES].at[k % STK_LANES] = 1 / reach[k];
}

static void begin_line(Search *search, int lane, int line)
{
    const StkFlows *flows = search->flows;
    Worst *worst = search->worst[lane];

    search->batch[lane] = line;
    for (int block = 0; block < search->n_blocks; block++) {
        worst[block] = (Worst){search->packed[line * search->n_blocks + block]};
        for (int k = 0; k < STK_LANES; k++)
            worst[block].lost.at[k] = -1;
    }
    for (guint k = 0; flows->limits && k < (guint)search->count; k++)
        worst[k / STK_LANES].limit.at[k % STK_LANES] =
            flows->limits[line].emergency[flows->periods[search->first + k]];
}

static void end_line(const Search *search, int lane)
{
    const StkFlows *flows = search->flows;

    for (guint k = 0; k < (guint)search->count; k++) {
        const Worst *worst = &search->worst[lane][k / STK_LANES];
        gsize cell = search->batch[lane] * flows->stride + flows->columns[search->first + k];
        flows->worst_flow[cell] = worst->flow.at[k % STK_LANES];
        flows->worst_loss[cell] = (int)worst->lost.at[k % STK_LANES];
    }
}

/* Of losses that are equally bad, the first line's is named. Returns what |share| × usual flow a
 * further loss must have to matter in some column, less any rounding. */
STK_VECTORISED static double try_loss(int lane, int lost, double share, gpointer data)
{
    Search *search = data;
    const StkLanes *own = &search->packed[(gsize)search->batch[lane] * search->n_blocks];
    const StkLanes *moved = &search->packed[(gsize)lost * search->n_blocks];
    StkLanes bars;
    double bar = INFINITY, number = lost;

    for (int k = 0; k < STK_LANES; k++)
        bars.at[k] = INFINITY;
    for (int block = 0; block < search->n_blocks; block++) {
        Worst worst = search->worst[lane][block];
        for (int k = 0; k < STK_LANES; k++) {
            double before = fabs(own[block].at[k]), known = fabs(worst.flow.at[k]);
            double after = own[block].at[k] + share * moved[block].at[k];
            gboolean is_worse =
                (fabs(after) > before + LEAST_MW) &
                ((fabs(after) > known) | ((fabs(after) == known) & (number < worst.lost.at[k])));
            worst.flow.at[k] = is_worse ? after : worst.flow.at[k];
            worst.lost.at[k] = is_worse ? number : worst.lost.at[k];
        }
        for (int k = 0; k < STK_LANES; k++) {
            double before = fabs(own[block].at[k]);
            double lead = MAX(fabs(worst.flow.at[k]), worst.limit.at[k]) - before;
            double least = LEAST_MW - 1e-15 * before;
            lead = MAX(lead * (1 - 1e-9) - 1e-15 * before, least) * search->leeway[block].at[k];
            bars.at[k] = lead < bars.at[k] ? lead : bars.at[k];
        }
        search->worst[lane][block] = worst;
    }
    for (int k = 0; k < STK_LANES; k++)
        bar = MIN(bar, bars.at[k]);
    return bar;
}

/* Returns the line's bar if another loss may still matter, and otherwise INFINITY. */
static double try_near_losses(Search *search, int lane, const StkNearLosses *near)
{
    double bar = try_loss(lane, search->batch[lane], 0, search);

    for (int k = 0; near && k < near->count && size_of(search->shares, near, k) > bar; k++)
        bar = try_loss(lane, near->lost[k], near->share[k], search);
    return !near || near->rest > bar ? bar : INFINITY;
}

static void search_lines(int first, int end, int worker, gpointer data)
{
    Search search = *(const Search *)data;
    const StkShares *shares = search.shares;
    const StkNearLosses *near = search.task->near;
    StkLanes bars = {0};

    for (int k = first, count = 0; k < end; k++) {
        begin_line(&search, count, shares->meshed[k]);
        bars.at[count] = try_near_losses(&search, count, near ? &near[shares->meshed[k]] : NULL);
        if (bars.at[count] < INFINITY)
            count++;
        else
            end_line(&search, count);
        if (count == STK_LANES || (count > 0 && k + 1 == end)) {
            if (is_stopped(search.task))
                return;
            stk_shares_walk(shares, transfers_of(search.task, worker), search.batch, count, bars,
                            try_loss, &search);
            while (count > 0)
                end_line(&search, --count);
        }
    }
}

static void search_columns(int index, int worker, gpointer data)
{
    LossTask *task = data;
    int first = index * MOST_BLOCKS * STK_LANES;
    int count = MIN(task->flows->n_columns - first, MOST_BLOCKS * STK_LANES);
    int n_blocks = (count + STK_LANES - 1) / STK_LANES;

    if (is_stopped(task))
        return;

    const StkShares *shares = task->model->shares;
    g_autofree StkLanes *packed = g_new(StkLanes, (gsize)task->model->problem->n_lines * n_blocks);
    Search search = {task, shares, task->flows, first, count, n_blocks, packed};
    pack_flows(&search);
    stk_share_stretches(shares->n_meshed, (double)LINE_EFFORT * shares->n_meshed, search_lines,
                        &search);
}

static void take_intact_flows(int first, int end, int worker, gpointer data)
{
    const StkFlows *flows = ((const LossTask *)data)->flows;

    for (int i = first; i < end; i++) {
        for (int k = 0; k < flows->n_columns; k++) {
            gsize cell = i * flows->stride + flows->columns[k];
            flows->worst_flow[cell] = flows->flow[cell];
            flows->worst_loss[cell] = -1;
        }
    }
}

gboolean stk_flow_find_worst(StkFlowModel *model, const StkFlows *flows)
{
    int n_lines = model->problem->n_lines, widest = MOST_BLOCKS * STK_LANES;
    g_autofree StkTransfers *transfers = g_new0(StkTransfers, stk_workers_count());
    LossTask task = {model, flows, .transfers = transfers};

    stk_share_stretches(n_lines, (double)n_lines * flows->n_columns, take_intact_flows, &task);
    if (model->topology->n_studied == 0)
        return TRUE;
    prepare(&task);
    stk_share_tasks((flows->n_columns + widest - 1) / widest, search_columns, &task);
    for (int worker = 0; worker < stk_workers_count(); worker++)
        stk_transfers_clear(&transfers[worker]);
    return !task.is_stopped;
}
