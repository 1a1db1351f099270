#include "solver/grid/losses.h"

#include <math.h>
#include <string.h>

/* The losses that are kept for each line. */
#define N_KEPT 24
/* Covers the rounding in the bound on the losses that are not kept. */
#define BOUND_MARGIN (1 + 1e-9)

typedef struct {
    int lost;
    double share;
} Share;

typedef struct {
    Share kept[N_KEPT];
    int n_kept;
    double rest; /* no other loss adds more MW than this while the flows are as usual */
} Exposure;

struct StkLosses {
    const StkCircuit *circuit;
    double *gain, *usual; /* by wire */
    int *studied;         /* the wires whose gain is not 0 */
    int n_studied;
    Exposure *exposures; /* by wire */
};

double stk_losses_gain(const StkLosses *losses, int lost)
{
    return losses->gain[lost];
}

/* The angles that come of a transfer across each wire, of as many MW as its susceptance. By
 * symmetry they are that wire's flow for one MW put in at each bus. */
static void solve_across(const StkCircuit *circuit, const int *wires, int count, StkEight *work)
{
    memset(work, 0, sizeof(StkEight) * circuit->n_buses);
    for (int lane = 0; lane < count; lane++)
        stk_circuit_add_transfer(circuit, wires[lane], circuit->wires[wires[lane]].susceptance,
                                 lane, work);
    stk_circuit_solve(circuit, work);
}

static void find_gains(StkLosses *self, StkEight *work)
{
    const StkCircuit *circuit = self->circuit;
    int n_listed = 0;
    for (int w = 0; w < circuit->n_wires; w++)
        if (circuit->wires[w].is_studied)
            self->studied[n_listed++] = w;
    for (int first = 0; first < n_listed; first += STK_N_LANES) {
        int count = MIN(n_listed - first, STK_N_LANES);
        solve_across(circuit, self->studied + first, count, work);
        for (int lane = 0; lane < count; lane++) {
            int w = self->studied[first + lane];
            double elsewhere = 1 - stk_circuit_drop(circuit, work, w).at[lane];
            if (fabs(elsewhere) > STK_LEAST_DETOUR) {
                self->gain[w] = 1 / elsewhere;
                self->studied[self->n_studied++] = w;
            }
        }
    }
}

STK_VECTORISED static void read_shares(const StkLosses *self, const StkEight *angles,
                                       StkEight *shares)
{
    for (int w = 0; w < self->circuit->n_wires; w++) {
        StkEight drop = stk_circuit_drop(self->circuit, angles, w);
        double gain = self->gain[w];
        for (int k = 0; k < STK_N_LANES; k++)
            shares[w].at[k] = gain * drop.at[k];
    }
}

void stk_losses_find_shares(const StkLosses *losses, const int *wires, int count, StkEight *work,
                            StkEight *shares)
{
    solve_across(losses->circuit, wires, count, work);
    read_shares(losses, work, shares);
    for (int lane = 0; lane < count; lane++)
        shares[wires[lane]].at[lane] = 0;
}

static double weight_of(const StkLosses *self, Share share)
{
    return fabs(share.share) * self->usual[share.lost];
}

/* The kept shares are in order of falling weight. */
static void consider(const StkLosses *self, Exposure *exposure, Share share)
{
    double weight = weight_of(self, share);
    if (exposure->n_kept == N_KEPT) {
        double last = weight_of(self, exposure->kept[N_KEPT - 1]);
        exposure->rest = MIN(weight, last);
        if (weight <= last)
            return;
        exposure->n_kept--;
    }
    int k = exposure->n_kept++;
    for (; k > 0 && weight_of(self, exposure->kept[k - 1]) < weight; k--)
        exposure->kept[k] = exposure->kept[k - 1];
    exposure->kept[k] = share;
}

STK_VECTORISED static void keep_largest(StkLosses *self, const int *wires, int count,
                                        const StkEight *shares)
{
    StkEight rest = {{0}};
    for (int s = 0; s < self->n_studied; s++) {
        int lost = self->studied[s];
        double usual = self->usual[lost];
        gint64 matters = 0;
        for (int k = 0; k < STK_N_LANES; k++)
            matters |= fabs(shares[lost].at[k]) * usual > rest.at[k] ? 1 : 0;
        for (int lane = 0; matters && lane < count; lane++) {
            Exposure *exposure = &self->exposures[wires[lane]];
            if (fabs(shares[lost].at[lane]) * usual > rest.at[lane])
                consider(self, exposure, (Share){lost, shares[lost].at[lane]});
            rest.at[lane] = exposure->rest;
        }
    }
}

StkLosses *stk_losses_new(const StkCircuit *circuit, const double *usual)
{
    int n_wires = circuit->n_wires;
    StkLosses *self = g_new(StkLosses, 1);
    *self = (StkLosses){.circuit = circuit,
                        .gain = g_new0(double, n_wires),
                        .usual = g_memdup2(usual, sizeof(double) * n_wires),
                        .studied = g_new0(int, n_wires),
                        .exposures = g_new0(Exposure, n_wires)};
    g_autofree StkEight *work = g_new(StkEight, circuit->n_buses);
    g_autofree StkEight *shares = g_new(StkEight, n_wires);
    find_gains(self, work);
    int batch[STK_N_LANES];
    for (int w = 0, count = 0; w < n_wires; w++) {
        if (circuit->wires[w].is_limited)
            batch[count++] = w;
        if (count == STK_N_LANES || (count > 0 && w + 1 == n_wires)) {
            stk_losses_find_shares(self, batch, count, work, shares);
            keep_largest(self, batch, count, shares);
            count = 0;
        }
    }
    return self;
}

void stk_losses_free(StkLosses *losses)
{
    g_free(losses->gain);
    g_free(losses->usual);
    g_free(losses->studied);
    g_free(losses->exposures);
    g_free(losses);
}

typedef struct {
    const StkLosses *losses;
    const StkEight *flows;
    double loading;
    int width;
    StkEight *surge; /* by block of periods: the most that any flow is above its usual size */
    GArray *found;
} Screening;

STK_VECTORISED static void find_surge(const Screening *self)
{
    for (int s = 0; s < self->losses->n_studied; s++) {
        int lost = self->losses->studied[s];
        double scale = BOUND_MARGIN / self->losses->usual[lost];
        for (int block = 0; block < self->width; block++) {
            StkEight flow = self->flows[lost * self->width + block];
            StkEight *surge = &self->surge[block];
            for (int k = 0; k < STK_N_LANES; k++)
                surge->at[k] = MAX(surge->at[k], fabs(flow.at[k]) * scale);
        }
    }
}

/* The greatest size of a wire's flow in a block of periods, after any of these losses. */
STK_VECTORISED static void find_worst(const Screening *self, int wire, int block,
                                      const Share *shares, int count, StkEight *result)
{
    const StkEight *flows = self->flows + block;
    StkEight own = flows[(gsize)wire * self->width];
    StkEight worst = {{0}};
    for (const Share *share = shares; share < shares + count; share++) {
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

static void report(const Screening *self, int wire, int block, const Share *shares, int count,
                   const StkEight *worst)
{
    const StkEight *flows = self->flows + block;
    gsize width = self->width;
    for (int k = 0; k < STK_N_LANES; k++) {
        if (!(worst->at[k] > floor_of(self, wire, flows[wire * width].at[k])))
            continue;
        StkWorstLoss loss = {wire, G_MAXINT, block * STK_N_LANES + k};
        for (const Share *share = shares; share < shares + count; share++) {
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
    const Exposure *exposure = &self->losses->exposures[wire];
    double most = exposure->n_kept > 0 ? weight_of(self->losses, exposure->kept[0]) : 0;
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

/* Returns FALSE, with nothing reported, if a loss that is not kept may be the worst. */
static gboolean screen_kept(const Screening *self, int wire, int block)
{
    const Exposure *exposure = &self->losses->exposures[wire];
    const StkEight *own = &self->flows[wire * self->width + block];
    const StkEight *surge = &self->surge[block];
    StkEight worst;
    find_worst(self, wire, block, exposure->kept, exposure->n_kept, &worst);
    for (int k = 0; k < STK_N_LANES; k++)
        if (fabs(own->at[k]) + exposure->rest * surge->at[k] >
            MAX(worst.at[k], floor_of(self, wire, own->at[k])))
            return FALSE;
    report(self, wire, block, exposure->kept, exposure->n_kept, &worst);
    return TRUE;
}

/* `is_open` is [wire * width + block]. */
static void screen_in_full(const Screening *self, const GArray *wires, const guint8 *is_open)
{
    const StkLosses *losses = self->losses;
    g_autofree StkEight *work = g_new(StkEight, losses->circuit->n_buses);
    g_autofree StkEight *batch = g_new(StkEight, losses->circuit->n_wires);
    g_autofree Share *shares = g_new(Share, losses->n_studied + 1);
    for (guint k = 0; k < wires->len; k++) {
        const int *wire = &g_array_index(wires, int, k);
        if (k % STK_N_LANES == 0)
            stk_losses_find_shares(losses, wire, (int)MIN(wires->len - k, STK_N_LANES), work,
                                   batch);
        int count = 0;
        for (const int *lost = losses->studied; lost < losses->studied + losses->n_studied; lost++)
            if (*lost != *wire)
                shares[count++] = (Share){*lost, batch[*lost].at[k % STK_N_LANES]};
        for (int block = 0; block < self->width; block++) {
            if (!is_open[*wire * self->width + block])
                continue;
            StkEight worst;
            find_worst(self, *wire, block, shares, count, &worst);
            report(self, *wire, block, shares, count, &worst);
        }
    }
}

void stk_losses_screen(const StkLosses *losses, const StkEight *flows, double loading, int width,
                       GArray *found)
{
    const StkCircuit *circuit = losses->circuit;
    g_autofree StkEight *surge = g_new0(StkEight, width);
    g_autofree guint8 *is_open = g_new0(guint8, (gsize)circuit->n_wires * width);
    g_autoptr(GArray) open_wires = g_array_new(FALSE, FALSE, sizeof(int));
    Screening self = {losses, flows, loading, width, surge, found};
    find_surge(&self);
    for (int wire = 0; wire < circuit->n_wires; wire++) {
        if (!circuit->wires[wire].is_limited || !may_bind(&self, wire))
            continue;
        gboolean has_open = FALSE;
        for (int block = 0; block < width; block++)
            has_open |= is_open[wire * width + block] = !screen_kept(&self, wire, block);
        if (has_open)
            g_array_append_val(open_wires, wire);
    }
    if (open_wires->len > 0)
        screen_in_full(&self, open_wires, is_open);
}
