#include "solver/grid/losses-private.h"

#include <math.h>
#include <string.h>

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

static gboolean find_gains(StkLosses *self, StkEight *work, StkStopFunc should_stop, gpointer data)
{
    const StkCircuit *circuit = self->circuit;
    int n_listed = 0;
    for (int w = 0; w < circuit->n_wires; w++)
        if (circuit->wires[w].is_studied)
            self->studied[n_listed++] = w;
    for (int first = 0; first < n_listed; first += STK_N_LANES) {
        if (should_stop && should_stop(data))
            return FALSE;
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
    return TRUE;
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

/* The kept shares are in order of falling weight. */
static void consider(const StkLosses *self, StkExposure *exposure, StkLossShare share)
{
    double weight = stk_loss_weight(self, share);
    if (exposure->n_kept == STK_N_KEPT_LOSSES) {
        double last = stk_loss_weight(self, exposure->kept[STK_N_KEPT_LOSSES - 1]);
        exposure->rest = MIN(weight, last);
        if (weight <= last)
            return;
        exposure->n_kept--;
    }
    int k = exposure->n_kept++;
    for (; k > 0 && stk_loss_weight(self, exposure->kept[k - 1]) < weight; k--)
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
            StkExposure *exposure = &self->exposures[wires[lane]];
            if (fabs(shares[lost].at[lane]) * usual > rest.at[lane])
                consider(self, exposure, (StkLossShare){lost, shares[lost].at[lane]});
            rest.at[lane] = exposure->rest;
        }
    }
}

StkLosses *stk_losses_new(const StkCircuit *circuit, const double *usual, StkStopFunc should_stop,
                          gpointer data)
{
    int n_wires = circuit->n_wires;
    StkLosses *self = g_new(StkLosses, 1);
    *self = (StkLosses){.circuit = circuit,
                        .gain = g_new0(double, n_wires),
                        .usual = g_memdup2(usual, sizeof(double) * n_wires),
                        .studied = g_new0(int, n_wires),
                        .exposures = g_new0(StkExposure, n_wires)};
    g_autofree StkEight *work = g_new(StkEight, circuit->n_buses);
    g_autofree StkEight *shares = g_new(StkEight, n_wires);
    gboolean goes_on = find_gains(self, work, should_stop, data);
    int batch[STK_N_LANES];
    for (int w = 0, count = 0; w < n_wires && goes_on; w++) {
        if (circuit->wires[w].is_limited)
            batch[count++] = w;
        if (count == STK_N_LANES || (count > 0 && w + 1 == n_wires)) {
            stk_losses_find_shares(self, batch, count, work, shares);
            keep_largest(self, batch, count, shares);
            count = 0;
            goes_on = !should_stop || !should_stop(data);
        }
    }
    if (!goes_on)
        g_clear_pointer(&self, stk_losses_free);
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
