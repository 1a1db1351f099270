/* The flows after the loss of one line. A line then carries its own flow plus a share of the lost
 * line's. Only the few shares that matter most to each line are kept, with a bound on the others,
 * which are worked out again whenever that bound cannot rule them out. Immutable. */
#pragma once

#include "model/parallel.h"
#include "solver/grid/circuit.h"

typedef struct StkLosses StkLosses;

/* `usual` is a likely bound on each wire's flow, above 0. NULL if `should_stop`, which may be NULL,
 * says so first. */
StkLosses *stk_losses_new(const StkCircuit *circuit, const double *usual, StkStopFunc should_stop,
                          gpointer data);
void stk_losses_free(StkLosses *losses);

/* Puts in `shares`, by wire, what each of up to eight wires takes over of that wire's flow if it is
 * lost. It is 0 for a loss that is not studied, or that splits an island. `work` is by bus. */
void stk_losses_find_shares(const StkLosses *losses, const int *wires, int count, StkEight *work,
                            StkEight *shares);

typedef struct {
    int wire, lost;
    int period; /* among those screened */
    double flow;
} StkWorstLoss;

/* Appends to `found` the worst loss of each wire and period, if it adds to the flow and takes it
 * past the share `loading` of the wire's least emergency limit. `flows` is
 * [wire * width + period / STK_N_LANES]. If `is_rough`, only the losses that are kept are tried. */
void stk_losses_screen(const StkLosses *losses, const StkEight *flows, double loading,
                       gboolean is_rough, int width, GArray *found);
