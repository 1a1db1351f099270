#include "solver/methods/annealing/cooling.h"

#include <math.h>

/* Lm of section 3.3.2.3. */
#define KIRKPATRICK_FROZEN_CHAINS 500

/* One chain is a small sample, and one that happens not to move would quench or end the search. */
typedef struct {
    int frozen_chains; /* for how many in a row the polynomial-time stopping test must hold */
    double fastest_decrement, fastest_heating; /* factors on the temperature after one chain */
} CoolingSafeguards;

static const CoolingSafeguards added_safeguards = {
    .frozen_chains = 10,
    .fastest_decrement = 0.9,
    .fastest_heating = 10,
};
/* The limit on heating serves only a chain that accepts nothing, whose ratio has no reciprocal. */
static const CoolingSafeguards no_safeguards = {
    .frozen_chains = 1,
    .fastest_decrement = 0,
    .fastest_heating = 1000,
};

static const CoolingSafeguards *safeguards_of(const StkCooling *cooling)
{
    return cooling->as_published ? &no_safeguards : &added_safeguards;
}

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
        /* Section 3.3.2.1. */
        double ratio = (double)chain->n_accepted / chain->n_trials;
        if (ratio < acceptance)
            cooling->temperature /= fmax(ratio, 1.0 / safeguards_of(cooling)->fastest_heating);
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

    /* Equation 3.3. */
    double step = cooling->temperature * log1p(cooling->distance) / (3 * sqrt(variance));
    cooling->temperature *= fmax(1 / (1 + step), safeguards_of(cooling)->fastest_decrement);
    return cooling->n_frozen < safeguards_of(cooling)->frozen_chains;
}

gboolean stk_cooling_cool(StkCooling *cooling, const StkChain *chain, double loss)
{
    if (chain->n_trials == 0)
        return FALSE;
    if (cooling->schedule == STK_COOLING_POLYNOMIAL)
        return cool_polynomially(cooling, chain);
    /* Equation 3.5, and the stopping test of section 3.3.2.3. */
    cooling->temperature *= cooling->factor;
    cooling->n_frozen =
        fabs(loss - cooling->last_loss) <= 1e-12 * fabs(loss) ? cooling->n_frozen + 1 : 0;
    cooling->last_loss = loss;
    return cooling->n_frozen < KIRKPATRICK_FROZEN_CHAINS;
}
