/* The acceptance test of simulated annealing, and its two cooling schedules (Mantawy 1997, 3.3). */
#pragma once

#include "solver/methods/solution/solution.h"

typedef enum {
    STK_COOLING_POLYNOMIAL,
    STK_COOLING_KIRKPATRICK,
} StkCoolingSchedule;

/* What one Markov chain has seen. Begin with {0}. */
typedef struct {
    int n_trials, n_accepted, n_uphill;
    double uphill;        /* the sum of the rises in loss that were tried */
    double mean, squares; /* of the current loss: its mean, and its squared deviations summed */
} StkChain;

typedef struct {
    StkCoolingSchedule schedule;
    double distance, tolerance; /* δ and ε of the polynomial-time schedule */
    double factor;              /* α of Kirkpatrick's */
    double temperature;
    gboolean as_published; /* the equations as they stand, without safeguards */

    /* Private; begin with 0. */
    double first_mean, last_loss;
    int n_frozen;
} StkCooling;

gboolean stk_annealing_accepts(StkWorkspace *work, double rise, double temperature);
/* `loss` is that of the current solution after the test. */
void stk_chain_add(StkChain *chain, double rise, gboolean accepted, double loss);

/* Raises the temperature after a chain. FALSE if `acceptance` of the trials would now pass. */
gboolean stk_cooling_heat(StkCooling *cooling, const StkChain *chain, double acceptance);
/* Lowers it after a chain that ended at `loss`. FALSE once the search is frozen. */
gboolean stk_cooling_cool(StkCooling *cooling, const StkChain *chain, double loss);
