#include "model/flow/shares.h"

#include "model/islands.h"
#include "model/vectorised.h"

/* Covers the rounding in a subtree's bound. */
#define BOUND_MARGIN (1 + 1e-9)

/* No loss moves any flow onto a line that is in no loop. */
static void list_meshed(StkShares *shares, const StkProblem *problem, const StkTopology *topology)
{
    g_autofree guint8 *is_bridge = g_new0(guint8, problem->n_lines + 1);
    g_autofree int *island = g_new0(int, problem->n_buses);
    g_autofree int *next = g_new0(int, problem->n_buses + 1);

    stk_find_islands(problem, topology->in_service, island, is_bridge);
    for (int i = 0; i < problem->n_lines; i++)
        if (topology->in_service[i] && !is_bridge[i])
            next[stk_flow_tree_place(shares->tree, &problem->lines[i]) + 1]++;
    for (int node = 0; node < problem->n_buses; node++)
        next[node + 1] += next[node];
    shares->n_meshed = next[problem->n_buses];
    for (int i = 0; i < problem->n_lines; i++)
        if (topology->in_service[i] && !is_bridge[i])
            shares->meshed[next[stk_flow_tree_place(shares->tree, &problem->lines[i])]++] = i;
}

/* The angle across a line is a weighted sum of two angles. Going up the path, each angle in that
 * sum is replaced by those on its rim. */
typedef struct {
    StkLanes *weights;    /* by node; all 0 between batches */
    StkLanes *size, *sum; /* by place on the path: of |weights| and of weights on that node's rim */
} Climb;

/* Also finds the angle across each line that its own transfer causes. */
STK_VECTORISED static void climb_path(const StkTransfers *transfers, const Climb *climb,
                                      StkLanes *across)
{
    const StkFlowTree *tree = transfers->tree;
    StkLanes total = {0};

    for (int place = 0; place < transfers->length; place++) {
        int node = transfers->path[place];
        StkLanes own = climb->weights[node], power = transfers->values[node], size = {0}, sum = {0};
        double inverse = tree->inverse_pivot[node];
        for (int lane = 0; lane < STK_LANES; lane++)
            total.at[lane] += own.at[lane] * power.at[lane] * inverse;
        for (int e = tree->rim_start[node], end = tree->rim_start[node + 1]; e < end; e++) {
            StkRimEntry entry = tree->rims[e];
            StkLanes *weight = &climb->weights[entry.node];
            for (int lane = 0; lane < STK_LANES; lane++) {
                weight->at[lane] -= entry.upper * own.at[lane];
                size.at[lane] += fabs(weight->at[lane]);
                sum.at[lane] += weight->at[lane];
            }
        }
        climb->weights[node] = (StkLanes){0};
        climb->size[place] = size;
        climb->sum[place] = sum;
    }
    *across = total;
}

static void add_loss(StkShares *shares, const StkTransfers *transfers, const Climb *climb, int lane,
                     StkLoss loss)
{
    int lowest = stk_flow_tree_place(shares->tree, &shares->lines[loss.line]);

    loss.weight = shares->usual[loss.line] / fabs(loss.detour);
    shares->losses[shares->n_losses++] = loss;
    shares->loss_start[lowest + 1]++;
    for (int place = 0; place < transfers->length; place++) {
        int node = transfers->path[place];
        if (node < lowest || shares->tree->first[node] > lowest)
            continue;
        StkSubtreeBound *bound = &shares->bounds[node];
        double weight = BOUND_MARGIN * loss.weight;
        bound->spread = MAX(bound->spread, weight * climb->size[place].at[lane] / 2);
        bound->level = MAX(bound->level, weight * fabs(climb->sum[place].at[lane]));
    }
}

static gboolean add_losses(StkShares *shares, const int *studied, int n_studied,
                           StkStopFunc should_stop, gpointer data)
{
    const StkFlowTree *tree = shares->tree;
    g_auto(StkTransfers) transfers = stk_transfers_new(tree);
    g_autofree StkLanes *weights = g_new0(StkLanes, tree->n_nodes);
    g_autofree StkLanes *sums = g_new(StkLanes, (gsize)2 * tree->n_nodes);
    Climb climb = {weights, sums, sums + tree->n_nodes};

    for (int first = 0; first < n_studied; first += STK_LANES) {
        int count = MIN(STK_LANES, n_studied - first);
        StkLoss batch[STK_LANES];
        StkLanes across;
        if (should_stop(data))
            return FALSE;
        stk_transfers_begin(&transfers, shares->lines, studied + first, count);
        for (int lane = 0; lane < count; lane++) {
            const StkBranch *line = &shares->lines[studied[first + lane]];
            batch[lane] = (StkLoss){studied[first + lane], tree->angle_node[line->from],
                                    tree->angle_node[line->to]};
            weights[batch[lane].from].at[lane] += 1;
            weights[batch[lane].to].at[lane] -= 1;
        }
        climb_path(&transfers, &climb, &across);
        for (int lane = 0; lane < count; lane++) {
            batch[lane].detour = 1 - across.at[lane] / shares->lines[batch[lane].line].reactance;
            if (fabs(batch[lane].detour) > STK_LEAST_DETOUR)
                add_loss(shares, &transfers, &climb, lane, batch[lane]);
        }
    }
    for (int node = 0; node < tree->n_nodes; node++)
        shares->loss_start[node + 1] += shares->loss_start[node];
    return TRUE;
}

StkShares *stk_shares_new(const StkProblem *problem, const StkTopology *topology,
                          const StkFlowFactor *factor, double *usual, StkStopFunc should_stop,
                          gpointer data)
{
    StkShares *shares = g_new(StkShares, 1);
    g_autofree int *studied = g_new0(int, problem->n_lines + 1);
    int n_studied = 0;

    *shares = (StkShares){.lines = problem->lines,
                          .tree = stk_flow_tree_new(problem, topology, factor),
                          .meshed = g_new0(int, problem->n_lines + 1),
                          .losses = g_new0(StkLoss, topology->n_studied + 1),
                          .loss_start = g_new0(int, problem->n_buses + 1),
                          .bounds = g_new0(StkSubtreeBound, problem->n_buses),
                          .usual = usual};
    list_meshed(shares, problem, topology);
    for (int k = 0; k < shares->n_meshed; k++)
        if (topology->is_studied[shares->meshed[k]])
            studied[n_studied++] = shares->meshed[k];
    if (!add_losses(shares, studied, n_studied, should_stop, data))
        g_clear_pointer(&shares, stk_shares_free);
    return shares;
}

void stk_shares_free(StkShares *shares)
{
    stk_flow_tree_free(shares->tree);
    g_free(shares->meshed);
    g_free(shares->losses);
    g_free(shares->loss_start);
    g_free(shares->bounds);
    g_free(shares->usual);
    g_free(shares);
}

typedef struct {
    const StkShares *shares;
    const int *lines;
    StkLanes *angles;
    StkLanes bars; /* times the size of each line's reactance */
    StkShareFunc found;
    gpointer data;
} ShareWalk;

/* Finds a node's angles, for which `own` is its part of the lower solve. Returns whether a loss in
 * its subtree could pass a bar, if that is off the path. */
STK_INLINED gboolean descend(const ShareWalk *walk, int node, StkLanes own)
{
    const StkFlowTree *tree = walk->shares->tree;
    StkSubtreeBound bound = walk->shares->bounds[node];
    StkLanes low = walk->angles[MAX(tree->parent[node], 0)], high = low;
    gint64 may_pass = 0;

    for (int e = tree->rim_start[node], end = tree->rim_start[node + 1]; e < end; e++) {
        StkRimEntry entry = tree->rims[e];
        for (int lane = 0; lane < STK_LANES; lane++) {
            double angle = walk->angles[entry.node].at[lane];
            own.at[lane] -= entry.upper * angle;
            low.at[lane] = angle < low.at[lane] ? angle : low.at[lane];
            high.at[lane] = angle > high.at[lane] ? angle : high.at[lane];
        }
    }
    walk->angles[node] = own;
    for (int lane = 0; lane < STK_LANES; lane++) {
        double most = bound.spread * (high.at[lane] - low.at[lane]) +
                      bound.level * fabs(high.at[lane] + low.at[lane]) / 2;
        may_pass |= most > walk->bars.at[lane] ? 1 : 0;
    }
    return may_pass != 0;
}

static void report(ShareWalk *walk, const StkLoss *loss)
{
    for (int lane = 0; lane < STK_LANES; lane++) {
        double across = walk->angles[loss->from].at[lane] - walk->angles[loss->to].at[lane];
        if (!(fabs(across) * loss->weight > walk->bars.at[lane]) || loss->line == walk->lines[lane])
            continue;
        double reactance = walk->shares->lines[walk->lines[lane]].reactance;
        walk->bars.at[lane] =
            fabs(reactance) *
            walk->found(lane, loss->line, across / (reactance * loss->detour), walk->data);
    }
}

STK_INLINED void visit(ShareWalk *walk, int node)
{
    const StkShares *shares = walk->shares;

    for (int k = shares->loss_start[node]; k < shares->loss_start[node + 1]; k++) {
        const StkLoss *loss = &shares->losses[k];
        const StkLanes *from = &walk->angles[loss->from], *to = &walk->angles[loss->to];
        gint64 passes = 0;
        for (int lane = 0; lane < STK_LANES; lane++)
            passes |=
                fabs(from->at[lane] - to->at[lane]) * loss->weight > walk->bars.at[lane] ? 1 : 0;
        if (passes)
            report(walk, loss);
    }
}

STK_VECTORISED static void walk_tree(ShareWalk *walk, const StkTransfers *transfers)
{
    const StkFlowTree *tree = transfers->tree;
    const int *loss_start = walk->shares->loss_start;

    for (int place = transfers->length; place-- > 0;) {
        int node = transfers->path[place];
        StkLanes own = walk->angles[node];
        for (int lane = 0; lane < STK_LANES; lane++)
            own.at[lane] *= tree->inverse_pivot[node];
        descend(walk, node, own);
    }
    for (int place = 0; place < transfers->length; place++) {
        int top = transfers->path[place];
        visit(walk, top);
        for (int node = top - 1; node >= tree->first[top]; node--) {
            if (!transfers->is_on_path[node] &&
                loss_start[node + 1] > loss_start[tree->first[node]] &&
                descend(walk, node, (StkLanes){0}))
                visit(walk, node);
            else
                node = tree->first[node];
        }
    }
}

void stk_shares_walk(const StkShares *shares, StkTransfers *transfers, const int *lines, int count,
                     StkLanes bars, StkShareFunc found, gpointer data)
{
    ShareWalk walk = {shares, lines, transfers->values, bars, found, data};

    for (int lane = 0; lane < STK_LANES; lane++)
        walk.bars.at[lane] =
            lane < count ? bars.at[lane] * fabs(shares->lines[lines[lane]].reactance) : INFINITY;
    stk_transfers_begin(transfers, shares->lines, lines, count);
    walk_tree(&walk, transfers);
}
