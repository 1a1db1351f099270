/* The worst loss for every line. A loss moves a share of the lost line's flow onto each other line.
 * Those shares would fill a square matrix, so each line keeps only its few greatest, with a bound
 * on the rest. Where the bound leaves a doubt, the line's whole row is worked out again. Both ways
 * give the same shares to the last bit, so the result does not depend on what was kept. */
#include "model/flow/flows.h"

/* A loss that adds less to a flow adds only rounding. */
#define LEAST_MW 1e-9

typedef struct {
    StkFlowModel *model;
    const StkFlows *flows;
    StkLanes *angles;
    double *usual, *peak; /* per loss: its usual flow, and its greatest, over its |detour| */
    double *reach;        /* per column: the greatest flow of a studied line over its usual flow */
    gboolean is_first;    /* so that it may write to the model */
} Search;

/* Lines whose rows are worked out together: lane k of the angles holds a transfer across line k. */
typedef struct {
    const int *lines;
    int count;
    StkLanes reactance; /* of each, without its sign */
} Batch;

static Batch batch_of(const StkProblem *problem, const GArray *lines, guint first)
{
    Batch batch = {&g_array_index(lines, int, first), (int)MIN(STK_LANES, lines->len - first)};

    for (int lane = 0; lane < batch.count; lane++)
        batch.reactance.at[lane] = fabs(problem->lines[batch.lines[lane]].reactance);
    return batch;
}

static double across(const Search *search, const StkLoss *loss, int lane)
{
    return search->angles[loss->from].at[lane] - search->angles[loss->to].at[lane];
}

static double share_of(const Search *search, const Batch *batch, int lane, const StkLoss *loss)
{
    return across(search, loss, lane) /
           (search->model->problem->lines[batch->lines[lane]].reactance * loss->detour);
}

/* The first loss from `k` on for which |across()| × its weight is above the bar in any lane. */
static int next_above(const Search *search, int k, const double *weights, StkLanes bar)
{
    for (; k < search->model->n_losses; k++) {
        const StkLoss *loss = &search->model->losses[k];
        const StkLanes *from = &search->angles[loss->from], *to = &search->angles[loss->to];
        double above = 0;
        STK_UNROLLED
        for (int lane = 0; lane < STK_LANES; lane++)
            above += fabs(from->at[lane] - to->at[lane]) * weights[k] > bar.at[lane] ? 1.0 : 0.0;
        if (above > 0)
            break;
    }
    return k;
}

static double greatest_flow(const StkFlows *flows, int line)
{
    double peak = 0;

    for (int k = 0; k < flows->n_columns; k++)
        peak = MAX(fabs(flows->flow[line * flows->stride + flows->columns[k]]), peak);
    return isfinite(peak) ? peak : 0;
}

/* The first flows that a topology sees are taken as its usual ones. */
static void list_losses(const Search *search)
{
    StkFlowModel *model = search->model;
    const StkProblem *problem = model->problem;
    g_autoptr(GArray) studied = g_array_new(FALSE, FALSE, sizeof(int));
    double mean = 1;

    model->losses = g_new0(StkLoss, problem->n_lines);
    model->near = g_new0(StkNearLosses, problem->n_lines);
    for (int i = 0; i < problem->n_lines; i++) {
        mean += greatest_flow(search->flows, i) / problem->n_lines;
        model->near[i].rest = INFINITY;
        if (model->topology->is_studied[i])
            g_array_append_val(studied, i);
    }
    for (guint first = 0; first < studied->len; first += STK_LANES) {
        Batch batch = batch_of(problem, studied, first);
        stk_flow_transfer_at_ends(model, batch.lines, batch.count, search->angles);
        for (int lane = 0; lane < batch.count; lane++) {
            const StkBranch *line = &problem->lines[batch.lines[lane]];
            StkLoss loss = {batch.lines[lane], line->from, line->to,
                            1 - stk_angle_across(search->angles, line, lane) / line->reactance,
                            mean + greatest_flow(search->flows, batch.lines[lane])};
            if (fabs(loss.detour) > STK_LEAST_DETOUR)
                model->losses[model->n_losses++] = loss;
        }
    }
}

/* `sizes` has those of the losses in `near`, and `size` is above its rest. */
static void keep_near(StkNearLosses *near, double *sizes, int lost, double share, double size)
{
    int place = near->count;

    if (near->count == STK_N_NEAR_LOSSES) {
        place = 0;
        for (int k = 1; k < STK_N_NEAR_LOSSES; k++)
            place = sizes[k] < sizes[place] ? k : place;
        near->rest = fmin(size, sizes[place]);
        if (size <= sizes[place])
            return;
    }
    near->count = MAX(near->count, place + 1);
    near->lost[place] = lost;
    near->share[place] = share;
    sizes[place] = size;
}

static void find_near_losses(const Search *search, const Batch *batch, StkNearLosses *near)
{
    const StkFlowModel *model = search->model;
    double sizes[STK_LANES][STK_N_NEAR_LOSSES] = {0};
    StkLanes bar = {0};

    for (int k = 0; (k = next_above(search, k, search->usual, bar)) < model->n_losses; k++) {
        const StkLoss *loss = &model->losses[k];
        for (int lane = 0; lane < batch->count; lane++) {
            double size = fabs(across(search, loss, lane)) * search->usual[k];
            if (size <= bar.at[lane] || loss->line == batch->lines[lane])
                continue;
            keep_near(&near[lane], sizes[lane], loss->line, share_of(search, batch, lane, loss),
                      size);
            bar.at[lane] = near[lane].rest;
        }
    }
    for (int lane = 0; lane < batch->count; lane++)
        near[lane].rest /= batch->reactance.at[lane];
}

/* Of losses that are equally bad, the first line's is named. */
static void try_loss(const StkFlows *flows, int line, int lost, double share)
{
    for (int k = 0; k < flows->n_columns; k++) {
        gsize cell = line * flows->stride + flows->columns[k];
        double after =
            flows->flow[cell] + share * flows->flow[lost * flows->stride + flows->columns[k]];
        double worst = fabs(flows->worst_flow[cell]);
        if (fabs(after) >= worst && fabs(after) > fabs(flows->flow[cell]) + LEAST_MW &&
            (fabs(after) > worst || lost < flows->worst_loss[cell])) {
            flows->worst_flow[cell] = after;
            flows->worst_loss[cell] = lost;
        }
    }
}

/* What a loss must add to the line's flow in column `k` to matter, less any rounding. */
static double lead_of(const Search *search, int line, int k)
{
    const StkFlows *flows = search->flows;
    gsize cell = line * flows->stride + flows->columns[k];
    double worst = fabs(flows->worst_flow[cell]);

    if (flows->limits)
        worst = MAX(worst, flows->limits[line].emergency[flows->periods[k]]);
    return MAX(worst - fabs(flows->flow[cell]), LEAST_MW) * (1 - 1e-9) -
           1e-15 * fabs(flows->flow[cell]);
}

/* Returns the least lead among the columns in which another loss may matter; INFINITY if there is
 * no such column. */
static double try_near_losses(const Search *search, int line, const StkNearLosses *near)
{
    double least = INFINITY;

    for (int k = 0; k < near->count; k++)
        try_loss(search->flows, line, near->lost[k], near->share[k]);
    for (int k = 0; k < search->flows->n_columns; k++) {
        double lead = lead_of(search, line, k);
        if (lead < least && (isinf(near->rest) || near->rest * search->reach[k] >= lead))
            least = lead;
    }
    return least;
}

static void try_all_losses(const Search *search, const Batch *batch)
{
    StkFlowModel *model = search->model;
    StkNearLosses near[STK_LANES] = {0};
    StkLanes bar = {0};
    gboolean is_in_doubt = FALSE;

    stk_flow_transfer(model, batch->lines, batch->count, search->angles);
    find_near_losses(search, batch, near);
    for (int lane = 0; lane < batch->count; lane++) {
        bar.at[lane] =
            batch->reactance.at[lane] * try_near_losses(search, batch->lines[lane], &near[lane]);
        is_in_doubt |= isfinite(bar.at[lane]);
        if (search->is_first)
            model->near[batch->lines[lane]] = near[lane];
    }
    for (int k = 0; is_in_doubt && (k = next_above(search, k, search->peak, bar)) < model->n_losses;
         k++) {
        const StkLoss *loss = &model->losses[k];
        for (int lane = 0; lane < batch->count; lane++)
            if (fabs(across(search, loss, lane)) * search->peak[k] > bar.at[lane] &&
                loss->line != batch->lines[lane])
                try_loss(search->flows, batch->lines[lane], loss->line,
                         share_of(search, batch, lane, loss));
    }
}

static void weigh_losses(const Search *search)
{
    const StkFlows *flows = search->flows;

    for (int i = 0; i < search->model->n_losses; i++) {
        const StkLoss *loss = &search->model->losses[i];
        const double *flow = flows->flow + loss->line * flows->stride;
        search->usual[i] = loss->usual_flow / fabs(loss->detour);
        search->peak[i] = greatest_flow(flows, loss->line) / fabs(loss->detour);
        for (int k = 0; k < flows->n_columns; k++)
            search->reach[k] =
                MAX(fabs(flow[flows->columns[k]]) / loss->usual_flow, search->reach[k]);
    }
}

static void search_all(const Search *search)
{
    const StkFlowModel *model = search->model;
    g_autoptr(GArray) in_doubt = g_array_new(FALSE, FALSE, sizeof(int));

    weigh_losses(search);
    for (int i = 0; i < model->problem->n_lines; i++)
        if (model->topology->in_service[i] && isfinite(try_near_losses(search, i, &model->near[i])))
            g_array_append_val(in_doubt, i);
    for (guint first = 0; first < in_doubt->len; first += STK_LANES) {
        Batch batch = batch_of(model->problem, in_doubt, first);
        try_all_losses(search, &batch);
    }
}

void stk_flow_find_worst(StkFlowModel *model, const StkFlows *flows)
{
    const StkProblem *problem = model->problem;

    for (int i = 0; i < problem->n_lines; i++) {
        for (int k = 0; k < flows->n_columns; k++) {
            gsize cell = i * flows->stride + flows->columns[k];
            flows->worst_flow[cell] = flows->flow[cell];
            flows->worst_loss[cell] = -1;
        }
    }
    if (model->topology->n_studied == 0)
        return;

    g_autofree StkLanes *angles = g_new0(StkLanes, (gsize)2 * problem->n_buses);
    g_autofree double *usual = g_new0(double, problem->n_lines + 1);
    g_autofree double *peak = g_new0(double, problem->n_lines + 1);
    g_autofree double *reach = g_new0(double, flows->n_columns + 1);

    g_mutex_lock(&model->lock);
    Search search = {model, flows, angles, usual, peak, reach, .is_first = !model->losses};
    if (search.is_first) {
        list_losses(&search);
        search_all(&search);
    }
    g_mutex_unlock(&model->lock);
    if (!search.is_first)
        search_all(&search);
}
