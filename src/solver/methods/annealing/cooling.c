#include "solver/methods/annealing/cooling.h"

#include <math.h>

#define KIRKPATRICK_FROZEN_CHAINS 500
/* One chain is a small sample, so the polynomial-time test must hold for several in a row. */
#define POLYNOMIAL_FROZEN_CHAINS 10
#define FASTEST_DECREMENT 0.9
#define FASTEST_HEATING 10

gboolean stk_annealing_accepts(StkWorkspace *work, double rise, double temperature)
{
    return rise <= 0 || stk_workspace_chance(work, exp(-rise / temperature));
}

void stk_chain_add(StkChain *chain, double rise, gboolean accepted, double loss)
{
    chain->n_trials++;
    chain->n_accepted += accepted;
    if (rise > 0) {
        chain->n_uphill++;
        chain->uphill += rise;
    }
    double deviation = loss - chain->mean;
    chain->mean += deviation / chain->n_trials;
    chain->squares += deviation * (loss - chain->mean);
}

gboolean stk_cooling_heat(StkCooling *cooling, const StkChain *chain, double acceptance)
{
    if (chain->n_uphill == 0)
        return FALSE;
    if (cooling->schedule == STK_COOLING_KIRKPATRICK) {
        double ratio = (double)chain->n_accepted / chain->n_trials;
        if (ratio < acceptance)
            cooling->temperature /= fmax(ratio, 1.0 / FASTEST_HEATING);
        return ratio < acceptance;
    }
    /* Equation 3.2. */
    int n_downhill = chain->n_trials - chain->n_uphill;
    double to_accept = fmax(0.5, chain->n_uphill * acceptance - n_downhill * (1 - acceptance));
    cooling->temperature = chain->uphill / chain->n_uphill / log(chain->n_uphill / to_accept);
    return FALSE;
}

static gboolean cool_polynomially(StkCooling *cooling, const StkChain *chain)
{
    double variance = chain->squares / chain->n_trials;
    if (cooling->first_mean == 0)
        cooling->first_mean = fmax(fabs(chain->mean), sqrt(variance));
    /* Equation 3.4, in which the slope of the mean over temperature is variance / temperature². */
    gboolean is_still = variance <= cooling->tolerance * cooling->first_mean * cooling->temperature;
    cooling->n_frozen = is_still ? cooling->n_frozen + 1 : 0;

    /* Equation 3.3, held back where a chain that happened not to move would quench the search. */
    double step = cooling->temperature * log1p(cooling->distance) / (3 * sqrt(variance));
    cooling->temperature *= fmax(1 / (1 + step), FASTEST_DECREMENT);
    return cooling->n_frozen < POLYNOMIAL_FROZEN_CHAINS;
}

gboolean stk_cooling_cool(StkCooling *cooling, const StkChain *chain, double loss)
{
    if (chain->n_trials == 0)
        return FALSE;
    if (cooling->schedule == STK_COOLING_POLYNOMIAL)
        return cool_polynomially(cooling, chain);
    cooling->temperature *= cooling->factor;
    cooling->n_frozen =
        fabs(loss - cooling->last_loss) <= 1e-12 * fabs(loss) ? cooling->n_frozen + 1 : 0;
    cooling->last_loss = loss;
    return cooling->n_frozen < KIRKPATRICK_FROZEN_CHAINS;
}
