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

static void keep_share(StkShareSearch *search, int lane, StkLossShare share)
{
    const StkLosses *self = search->data;
    StkExposure *exposure = &self->exposures[search->wires[lane]];
    consider(self, exposure, share);
    search->least.at[lane] = exposure->rest;
}

static gboolean keep_largest(StkLosses *self, StkStopFunc should_stop, gpointer data)
{
    const StkCircuit *circuit = self->circuit;
    g_auto(StkSurroundings) around = stk_surroundings_new(self->districts);
    StkShareSearch search = {.take = keep_share, .data = self};
    for (int k = 0; k < circuit->n_wires; k++) {
        int w = self->districts->wires[k];
        if (circuit->wires[w].is_limited) {
            search.least.at[search.count] = self->exposures[w].rest = STK_LEAST_ADDED;
            search.wires[search.count++] = w;
        }
        if (search.count == STK_N_LANES || (search.count > 0 && k + 1 == circuit->n_wires)) {
            if (should_stop && should_stop(data))
                return FALSE;
            stk_losses_search_shares(self, &around, &search);
            search.count = 0;
        }
    }
    for (int w = 0; w < circuit->n_wires; w++) {
        const StkExposure *exposure = &self->exposures[w];
        self->heaviest[w] =
            exposure->n_kept > 0 ? stk_loss_weight(self, exposure->kept[0]) : exposure->rest;
    }
    return TRUE;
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
                        .exposures = g_new0(StkExposure, n_wires),
                        .heaviest = g_new0(double, n_wires),
                        .districts = stk_districts_new(circuit),
                        .sways = g_new0(StkSway, circuit->n_buses)};
    if (!stk_losses_find_gains(self, should_stop, data) || !keep_largest(self, should_stop, data))
        g_clear_pointer(&self, stk_losses_free);
    return self;
}

void stk_losses_free(StkLosses *losses)
{
    g_free(losses->gain);
    g_free(losses->usual);
    g_free(losses->studied);
    g_free(losses->exposures);
    g_free(losses->heaviest);
    stk_districts_free(losses->districts);
    g_free(losses->sways);
    g_free(losses);
}
