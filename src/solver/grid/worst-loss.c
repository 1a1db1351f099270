/* Screens flows for the worst loss of each line. */
#include "solver/grid/losses-private.h"

/* MW: well below what breaks a limit, and above what the lightest kept loss adds. */
#define LEAST_GAP (100 * STK_LEAST_ADDED)

typedef struct {
    const StkLosses *losses;
    const StkEight *flows;
    double loading;
    int width;
    StkEight *surge; /* by block of periods: the most that any flow is above its usual size */
    double *peaks;   /* by wire that is studied: the greatest size of its flow */
    GArray *found;
} Screening;

STK_VECTORISED static void find_surge(const Screening *self)
{
    for (int s = 0; s < self->losses->n_studied; s++) {
        int lost = self->losses->studied[s];
        double scale = STK_BOUND_MARGIN / self->losses->usual[lost];
        StkEight peak = {{0}};
        for (int block = 0; block < self->width; block++) {
            StkEight flow = self->flows[lost * self->width + block];
            StkEight *surge = &self->surge[block];
            for (int k = 0; k < STK_N_LANES; k++) {
                surge->at[k] = MAX(surge->at[k], fabs(flow.at[k]) * scale);
                peak.at[k] = MAX(peak.at[k], fabs(flow.at[k]));
            }
        }
        self->peaks[lost] = STK_BOUND_MARGIN * stk_eight_most(&peak);
    }
}

/* The greatest size of a wire's flow in a block of periods, after any of these losses. */
STK_VECTORISED static void find_worst(const Screening *self, int wire, int block,
                                      const StkLossShare *shares, int count, StkEight *result)
{
    const StkEight *flows = self->flows + block;
    StkEight own = flows[(gsize)wire * self->width];
    StkEight worst = {{0}};
    for (const StkLossShare *share = shares; share < shares + count; share++) {
        const StkEight *lost = &flows[(gsize)share->lost * self->width];
        for (int k = 0; k < STK_N_LANES; k++) {
            double after = fabs(own.at[k] + share->share * lost->at[k]);
            worst.at[k] = after > worst.at[k] ? after : worst.at[k];
        }
    }
    *result = worst;
}

static inline double floor_of(const Screening *self, int wire, double own)
{
    double limit = self->loading * self->losses->circuit->wires[wire].least_emergency;
    return fabs(own) > limit ? fabs(own) : limit;
}

static void report(const Screening *self, int wire, int block, const StkLossShare *shares,
                   int count, const StkEight *worst)
{
    const StkEight *flows = self->flows + block;
    gsize width = self->width;
    for (int k = 0; k < STK_N_LANES; k++) {
        if (!(worst->at[k] > floor_of(self, wire, flows[wire * width].at[k])))
            continue;
        StkWorstLoss loss = {wire, G_MAXINT, block * STK_N_LANES + k};
        for (const StkLossShare *share = shares; share < shares + count; share++) {
            double after =
                flows[wire * width].at[k] + share->share * flows[share->lost * width].at[k];
            if (fabs(after) == worst->at[k] && share->lost < loss.lost)
                loss = (StkWorstLoss){wire, share->lost, loss.period, after};
        }
        if (loss.lost != G_MAXINT)
            g_array_append_val(self->found, loss);
    }
}

/* FALSE if not even the loss that matters most could take a wire to its limit. */
STK_VECTORISED static gboolean may_bind(const Screening *self, int wire)
{
    double most = self->losses->heaviest[wire];
    StkEight worst = {{0}};
    for (int block = 0; block < self->width; block++) {
        const StkEight *own = &self->flows[wire * self->width + block];
        for (int k = 0; k < STK_N_LANES; k++) {
            double after = fabs(own->at[k]) + most * self->surge[block].at[k];
            worst.at[k] = after > worst.at[k] ? after : worst.at[k];
        }
    }
    return stk_eight_most(&worst) > floor_of(self, wire, 0);
}

/* A wire for which a loss that is not kept may be the worst, if it could add `least` MW and has at
 * least the weight `lightest`. */
typedef struct {
    int wire;
    double least, lightest;
} OpenWire;

/* Reports the wire's worst losses, or adds it to `doubts`, which may be NULL. */
static void screen_kept(const Screening *self, int wire, StkEight *worst, GArray *doubts)
{
    const StkExposure *exposure = &self->losses->exposures[wire];
    OpenWire doubt = {wire, INFINITY, INFINITY};
    for (int block = 0; block < self->width; block++) {
        find_worst(self, wire, block, exposure->kept, exposure->n_kept, &worst[block]);
        for (int k = 0; doubts && k < STK_N_LANES; k++) {
            double own = self->flows[wire * self->width + block].at[k];
            double gap = MAX(worst[block].at[k], floor_of(self, wire, own)) - fabs(own);
            gap = MAX(gap, LEAST_GAP);
            if (exposure->rest * self->surge[block].at[k] > gap) {
                doubt.least = MIN(doubt.least, gap);
                doubt.lightest = MIN(doubt.lightest, gap / self->surge[block].at[k]);
            }
        }
    }
    if (doubts && isfinite(doubt.least))
        g_array_append_val(doubts, doubt);
    for (int block = 0; isinf(doubt.least) && block < self->width; block++)
        report(self, wire, block, exposure->kept, exposure->n_kept, &worst[block]);
}

typedef struct {
    const Screening *screening;
    const OpenWire *doubts;
    GArray *lists[STK_N_LANES]; /* StkLossShare */
} Suspects;

static void add_suspect(StkShareSearch *search, int lane, StkLossShare share)
{
    const Suspects *suspects = search->data;
    if (fabs(share.share) * suspects->screening->peaks[share.lost] > suspects->doubts[lane].least)
        g_array_append_val(suspects->lists[lane], share);
}

/* At most eight. */
static void settle_doubts(const Screening *self, const OpenWire *doubts, int count,
                          StkSurroundings *around)
{
    Suspects suspects = {self, doubts};
    StkShareSearch search = {.count = count, .take = add_suspect, .data = &suspects};
    for (int lane = 0; lane < count; lane++) {
        const StkExposure *exposure = &self->losses->exposures[doubts[lane].wire];
        search.wires[lane] = doubts[lane].wire;
        search.least.at[lane] = doubts[lane].lightest;
        suspects.lists[lane] =
            g_array_sized_new(FALSE, FALSE, sizeof(StkLossShare), 2 * STK_N_KEPT_LOSSES);
        g_array_append_vals(suspects.lists[lane], exposure->kept, exposure->n_kept);
    }
    stk_losses_search_shares(self->losses, around, &search);
    for (int lane = 0; lane < count; lane++) {
        g_autoptr(GArray) list = suspects.lists[lane];
        const StkLossShare *shares = &g_array_index(list, StkLossShare, 0);
        for (int block = 0; block < self->width; block++) {
            StkEight worst;
            find_worst(self, doubts[lane].wire, block, shares, (int)list->len, &worst);
            report(self, doubts[lane].wire, block, shares, (int)list->len, &worst);
        }
    }
}

void stk_losses_screen(const StkLosses *losses, const StkEight *flows, double loading,
                       gboolean is_rough, int width, GArray *found)
{
    const StkCircuit *circuit = losses->circuit;
    g_autofree StkEight *surge = g_new0(StkEight, width);
    g_autofree StkEight *worst = g_new0(StkEight, width);
    g_autofree double *peaks = g_new0(double, circuit->n_wires);
    g_autoptr(GArray) doubts = g_array_new(FALSE, FALSE, sizeof(OpenWire));
    Screening self = {losses, flows, loading, width, surge, peaks, found};
    find_surge(&self);
    g_autofree guint8 *is_near = g_new0(guint8, circuit->n_wires + 1);
    for (int wire = 0; wire < circuit->n_wires; wire++)
        is_near[wire] = circuit->wires[wire].is_limited && may_bind(&self, wire);
    /* Doubts that are listed together are then close together. */
    for (int k = 0; k < circuit->n_wires; k++) {
        int wire = losses->districts->wires[k];
        if (is_near[wire])
            screen_kept(&self, wire, worst, is_rough ? NULL : doubts);
    }
    if (doubts->len == 0)
        return;
    g_auto(StkSurroundings) around = stk_surroundings_new(losses->districts);
    for (guint k = 0; k < doubts->len; k += STK_N_LANES)
        settle_doubts(&self, &g_array_index(doubts, OpenWire, k),
                      (int)MIN(doubts->len - k, STK_N_LANES), &around);
}
