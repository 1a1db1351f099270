/* Screens flows for the worst loss of each line. */
#include "solver/grid/losses-private.h"

/* Covers the rounding in the bound on the losses that are not kept. */
#define BOUND_MARGIN (1 + 1e-9)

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
        double scale = BOUND_MARGIN / self->losses->usual[lost];
        StkEight peak = {{0}};
        for (int block = 0; block < self->width; block++) {
            StkEight flow = self->flows[lost * self->width + block];
            StkEight *surge = &self->surge[block];
            for (int k = 0; k < STK_N_LANES; k++) {
                surge->at[k] = MAX(surge->at[k], fabs(flow.at[k]) * scale);
                peak.at[k] = MAX(peak.at[k], fabs(flow.at[k]));
            }
        }
        self->peaks[lost] = BOUND_MARGIN * stk_eight_most(&peak);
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
    const StkExposure *exposure = &self->losses->exposures[wire];
    double most = exposure->n_kept > 0 ? stk_loss_weight(self->losses, exposure->kept[0]) : 0;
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

/* A wire for which a loss that is not kept may be the worst, if it adds at least `least` MW. */
typedef struct {
    int wire;
    double least;
} OpenWire;

/* Reports the wire's worst losses, or adds it to `doubts`, which may be NULL. */
static void screen_kept(const Screening *self, int wire, StkEight *worst, GArray *doubts)
{
    const StkExposure *exposure = &self->losses->exposures[wire];
    OpenWire doubt = {wire, INFINITY};
    for (int block = 0; block < self->width; block++) {
        find_worst(self, wire, block, exposure->kept, exposure->n_kept, &worst[block]);
        for (int k = 0; doubts && k < STK_N_LANES; k++) {
            double own = self->flows[wire * self->width + block].at[k];
            double gap = MAX(worst[block].at[k], floor_of(self, wire, own)) - fabs(own);
            if (exposure->rest * self->surge[block].at[k] > gap)
                doubt.least = MIN(doubt.least, gap);
        }
    }
    if (doubts && isfinite(doubt.least))
        g_array_append_val(doubts, doubt);
    for (int block = 0; isinf(doubt.least) && block < self->width; block++)
        report(self, wire, block, exposure->kept, exposure->n_kept, &worst[block]);
}

/* Appends to each lane's list the losses that could add as much as its `least`. */
STK_VECTORISED static void list_suspects(const Screening *self, const StkEight *shares,
                                         const StkEight *least, GArray **lists)
{
    for (int s = 0; s < self->losses->n_studied; s++) {
        int lost = self->losses->studied[s];
        double peak = self->peaks[lost];
        gint64 matters = 0;
        for (int k = 0; k < STK_N_LANES; k++)
            matters |= fabs(shares[lost].at[k]) * peak > least->at[k] ? 1 : 0;
        for (int lane = 0; matters && lane < STK_N_LANES; lane++)
            if (fabs(shares[lost].at[lane]) * peak > least->at[lane])
                g_array_append_val(lists[lane], ((StkLossShare){lost, shares[lost].at[lane]}));
    }
}

/* At most eight. `work` is by bus, and then by wire. */
static void settle_doubts(const Screening *self, const OpenWire *doubts, int count, StkEight *work)
{
    int wires[STK_N_LANES] = {0};
    GArray *lists[STK_N_LANES];
    StkEight least;
    for (int lane = 0; lane < STK_N_LANES; lane++) {
        lists[lane] = g_array_sized_new(FALSE, FALSE, sizeof(StkLossShare), 2 * STK_N_KEPT_LOSSES);
        least.at[lane] = lane < count ? doubts[lane].least : INFINITY;
        if (lane >= count)
            continue;
        wires[lane] = doubts[lane].wire;
        const StkExposure *exposure = &self->losses->exposures[wires[lane]];
        g_array_append_vals(lists[lane], exposure->kept, exposure->n_kept);
    }
    StkEight *shares = work + self->losses->circuit->n_buses;
    stk_losses_find_shares(self->losses, wires, count, work, shares);
    list_suspects(self, shares, &least, lists);
    for (int lane = 0; lane < STK_N_LANES; lane++) {
        const StkLossShare *list = &g_array_index(lists[lane], StkLossShare, 0);
        for (int block = 0; lane < count && block < self->width; block++) {
            StkEight worst;
            find_worst(self, wires[lane], block, list, (int)lists[lane]->len, &worst);
            report(self, wires[lane], block, list, (int)lists[lane]->len, &worst);
        }
        g_array_unref(lists[lane]);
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
    for (int wire = 0; wire < circuit->n_wires; wire++)
        if (circuit->wires[wire].is_limited && may_bind(&self, wire))
            screen_kept(&self, wire, worst, is_rough ? NULL : doubts);
    g_autofree StkEight *work =
        doubts->len > 0 ? g_new(StkEight, (gsize)circuit->n_buses + circuit->n_wires) : NULL;
    for (guint k = 0; work && k < doubts->len; k += STK_N_LANES)
        settle_doubts(&self, &g_array_index(doubts, OpenWire, k),
                      (int)MIN(doubts->len - k, STK_N_LANES), work);
}
