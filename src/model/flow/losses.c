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
    double *peak;  /* per line: its greatest flow in any column */
    double *reach; /* per column: the greatest flow of a studied line over its usual flow */
} Search;

typedef void (*RowUser)(Search *search, int line, int lane);

/* `lane` of the angles holds a transfer across `line`. */
static inline double share_of(const Search *search, int line, int lane, int lost)
{
    const StkFlowModel *model = search->model;
    const StkBranch *lines = model->problem->lines;

    return stk_angle_across(search->angles, &lines[lost], lane) /
           (lines[line].reactance * model->detour[lost]);
}

static void use_rows(Search *search, const GArray *lines, RowUser use)
{
    for (guint first = 0; first < lines->len; first += STK_LANES) {
        const int *batch = &g_array_index(lines, int, first);
        int count = (int)MIN(STK_LANES, lines->len - first);
        stk_flow_transfer(search->model, batch, count, search->angles);
        for (int lane = 0; lane < count; lane++)
            use(search, batch[lane], lane);
    }
}

static GArray *list_lines(const StkProblem *problem, const guint8 *is_listed)
{
    GArray *lines = g_array_new(FALSE, FALSE, sizeof(int));

    for (int i = 0; i < problem->n_lines; i++)
        if (is_listed[i])
            g_array_append_val(lines, i);
    return lines;
}

static void take_detour(Search *search, int line, int lane)
{
    StkFlowModel *model = search->model;
    const StkBranch *branch = &model->problem->lines[line];

    model->detour[line] = 1 - stk_angle_across(search->angles, branch, lane) / branch->reactance;
    if (fabs(model->detour[line]) > STK_LEAST_DETOUR)
        model->losses[model->n_losses++] = line;
}

static void keep_near_losses(Search *search, int line, int lane)
{
    const StkFlowModel *model = search->model;
    StkNearLosses *near = &model->near[line];
    double sizes[STK_N_NEAR_LOSSES + 1] = {0}; /* falling; the last is of the rest */

    for (int k = 0; k < model->n_losses; k++) {
        int lost = model->losses[k], place = STK_N_NEAR_LOSSES;
        double share = share_of(search, line, lane, lost);
        double size = fabs(share) * model->usual_flow[lost];
        if (size <= sizes[place] || lost == line)
            continue;
        for (; place > 0 && size > sizes[place - 1]; place--) {
            sizes[place] = sizes[place - 1];
            if (place < STK_N_NEAR_LOSSES) {
                near->lost[place] = near->lost[place - 1];
                near->share[place] = near->share[place - 1];
            }
        }
        sizes[place] = size;
        if (place < STK_N_NEAR_LOSSES) {
            near->lost[place] = lost;
            near->share[place] = share;
            near->count = MIN(near->count + 1, STK_N_NEAR_LOSSES);
        }
    }
    near->rest = sizes[STK_N_NEAR_LOSSES];
}

/* The first flows that a topology sees are taken as its usual ones. */
static void prepare(Search *search)
{
    StkFlowModel *model = search->model;
    int n_lines = model->problem->n_lines;
    g_autoptr(GArray) studied = list_lines(model->problem, model->topology->is_studied);
    g_autoptr(GArray) in_service = list_lines(model->problem, model->topology->in_service);
    double mean = 1;

    model->losses = g_new(int, n_lines);
    model->detour = g_new0(double, n_lines);
    model->usual_flow = g_new(double, n_lines);
    model->near = g_new0(StkNearLosses, n_lines);
    for (int i = 0; i < n_lines; i++)
        mean += isfinite(search->peak[i]) ? search->peak[i] / n_lines : 0;
    for (int i = 0; i < n_lines; i++)
        model->usual_flow[i] = mean + (isfinite(search->peak[i]) ? search->peak[i] : 0);
    use_rows(search, studied, take_detour);
    use_rows(search, in_service, keep_near_losses);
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

/* What a loss must add to the line's flow to be as bad as the worst so far, less any rounding. */
static double lead_of(const StkFlows *flows, int line, int column)
{
    gsize cell = line * flows->stride + column;
    double worst = fabs(flows->worst_flow[cell]);

    return fmax(worst - fabs(flows->flow[cell]), LEAST_MW) * (1 - 1e-9) - 1e-15 * worst;
}

/* Returns whether the other losses are sure to be milder. */
static gboolean try_near_losses(const Search *search, int line)
{
    const StkFlows *flows = search->flows;
    const StkNearLosses *near = &search->model->near[line];

    for (int k = 0; k < near->count; k++)
        try_loss(flows, line, near->lost[k], near->share[k]);
    for (int k = 0; k < flows->n_columns; k++)
        if (near->rest * search->reach[k] >= lead_of(flows, line, flows->columns[k]))
            return FALSE;
    return TRUE;
}

static void try_all_losses(Search *search, int line, int lane)
{
    const StkFlowModel *model = search->model;
    const StkFlows *flows = search->flows;
    double lead = INFINITY;

    for (int k = 0; k < flows->n_columns; k++)
        lead = fmin(lead, lead_of(flows, line, flows->columns[k]));
    for (int k = 0; k < model->n_losses; k++) {
        int lost = model->losses[k];
        double share = share_of(search, line, lane, lost);
        if (fabs(share) * search->peak[lost] >= lead && lost != line)
            try_loss(flows, line, lost, share);
    }
}

static void measure_reach(const Search *search)
{
    const StkFlowModel *model = search->model;
    const StkFlows *flows = search->flows;

    for (int i = 0; i < model->n_losses; i++) {
        const double *flow = flows->flow + model->losses[i] * flows->stride;
        double scale = 1 / model->usual_flow[model->losses[i]];
        for (int k = 0; k < flows->n_columns; k++)
            search->reach[k] = MAX(scale * fabs(flow[flows->columns[k]]), search->reach[k]);
    }
}

void stk_flow_find_worst(StkFlowModel *model, const StkFlows *flows)
{
    const StkProblem *problem = model->problem;
    g_autofree double *peak = g_new0(double, problem->n_lines);

    for (int i = 0; i < problem->n_lines; i++) {
        for (int k = 0; k < flows->n_columns; k++) {
            gsize cell = i * flows->stride + flows->columns[k];
            flows->worst_flow[cell] = flows->flow[cell];
            flows->worst_loss[cell] = -1;
            peak[i] = MAX(fabs(flows->flow[cell]), peak[i]);
        }
    }
    if (model->topology->n_studied == 0)
        return;

    g_autofree StkLanes *angles = g_new0(StkLanes, (gsize)2 * problem->n_buses);
    g_autofree double *reach = g_new0(double, flows->n_columns + 1);
    g_autoptr(GArray) in_doubt = g_array_new(FALSE, FALSE, sizeof(int));
    Search search = {model, flows, angles, peak, reach};

    g_mutex_lock(&model->lock);
    if (!model->near)
        prepare(&search);
    g_mutex_unlock(&model->lock);
    measure_reach(&search);
    for (int i = 0; i < problem->n_lines; i++)
        if (model->topology->in_service[i] && !try_near_losses(&search, i))
            g_array_append_val(in_doubt, i);
    use_rows(&search, in_doubt, try_all_losses);
}
