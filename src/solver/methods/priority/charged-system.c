#include "solver/methods/priority/charged-system.h"

#include <math.h>
#include <string.h>

#define RADIUS 0.1       /* equation 24 */
#define NEARLY_ZERO 1e-9 /* ε of equation 22 */

static void copy_position(const StkSwarm *swarm, double *to, const double *from)
{
    memcpy(to, from, swarm->system->n_dimensions * sizeof *to);
}

/* Without a gain, the memory takes the place of the worst particle. */
static void evaluate(StkSwarm *swarm)
{
    const StkChargedSystem *system = swarm->system;
    gboolean gained = FALSE;
    StkParticle *worst = swarm->particles;
    for (int i = 0;
         i < system->n_particles && (system->as_published || swarm->memory_loss >= system->goal);
         i++) {
        StkParticle *particle = &swarm->particles[i];
        particle->loss = system->loss(particle->position, system->user_data);
        if (particle->loss <= swarm->memory_loss) {
            swarm->memory_loss = particle->loss;
            copy_position(swarm, swarm->memory, particle->position);
            gained = TRUE;
        }
        if (particle->loss > worst->loss)
            worst = particle;
    }
    if (!gained) {
        copy_position(swarm, worst->position, swarm->memory);
        worst->loss = swarm->memory_loss;
    }
}

void stk_swarm_charge(StkSwarm *swarm)
{
    int n_particles = swarm->system->n_particles;
    double worst = swarm->memory_loss;
    for (int i = 0; i < n_particles; i++) {
        if (isfinite(swarm->particles[i].loss))
            worst = fmax(worst, swarm->particles[i].loss);
    }
    for (StkParticle *particle = swarm->particles; particle < swarm->particles + n_particles;
         particle++) {
        double spread = worst - swarm->memory_loss;
        particle->charge = isinf(particle->loss) ? 0
                           : spread > 0          ? (worst - particle->loss) / spread
                                                 : 1;
    }
}

/* Equation 22. */
static double separation(const StkSwarm *swarm, const double *a, const double *b)
{
    double apart = 0;
    double from_best = 0;
    for (int d = 0; d < swarm->system->n_dimensions; d++) {
        double off_centre = (a[d] + b[d]) / 2 - swarm->memory[d];
        apart += (a[d] - b[d]) * (a[d] - b[d]);
        from_best += off_centre * off_centre;
    }
    return sqrt(apart) / (sqrt(from_best) + NEARLY_ZERO);
}

/* A particle's mass equals its charge, so the two cancel. */
void stk_swarm_find_pull(StkSwarm *swarm, StkParticle *particle)
{
    const StkChargedSystem *system = swarm->system;
    memset(particle->pull, 0, system->n_dimensions * sizeof(double));
    for (const StkParticle *other = swarm->particles;
         other < swarm->particles + system->n_particles; other++) {
        if (other == particle ||
            (other->loss >= particle->loss && other->charge <= stk_random_unit(swarm->random)))
            continue;
        double r = separation(swarm, particle->position, other->position);
        double strength =
            other->charge * (r < RADIUS ? r / (RADIUS * RADIUS * RADIUS) : 1 / (r * r));
        for (int d = 0; d < system->n_dimensions; d++)
            particle->pull[d] += strength * (other->position[d] - particle->position[d]);
    }
}

void stk_swarm_move(StkSwarm *swarm, StkParticle *particle, double progress)
{
    double of_pull = 0;
    double of_velocity = 0;
    for (int d = 0; d < swarm->system->n_dimensions; d++) {
        if (d == 0 || !swarm->system->as_published) {
            of_pull = stk_random_unit(swarm->random) * (1 + progress) / 2;
            of_velocity = stk_random_unit(swarm->random) * (1 - progress) / 2;
        }
        double step = of_pull * particle->pull[d] + of_velocity * particle->velocity[d];
        double moved = particle->position[d] + step;
        if (moved < 0 || moved >= 1)
            moved = stk_random_unit(swarm->random);
        particle->velocity[d] = moved - particle->position[d];
        particle->position[d] = moved;
    }
}

double stk_charged_system_search(const StkChargedSystem *system, StkRandom *random, double *best)
{
    g_return_val_if_fail(system->n_particles > 0, INFINITY);
    gsize n = system->n_dimensions;
    g_autofree double *vectors = g_new0(double, 3 * n * system->n_particles);
    g_autofree StkParticle *particles = g_new0(StkParticle, system->n_particles);
    for (int i = 0; i < system->n_particles; i++) {
        double *own = vectors + 3 * n * i;
        particles[i] = (StkParticle){own, own + n, own + 2 * n};
        for (gsize d = 0; d < n; d++)
            own[d] = stk_random_unit(random);
    }

    StkSwarm swarm = {system, random, particles, best, INFINITY};
    evaluate(&swarm);
    for (int iteration = 1; iteration < system->n_iterations && swarm.memory_loss >= system->goal &&
                            isfinite(swarm.memory_loss);
         iteration++) {
        stk_swarm_charge(&swarm);
        for (int i = 0; i < system->n_particles; i++)
            stk_swarm_find_pull(&swarm, &particles[i]);
        for (int i = 0; i < system->n_particles; i++)
            stk_swarm_move(&swarm, &particles[i], (double)iteration / system->n_iterations);
        evaluate(&swarm);
    }
    return swarm.memory_loss;
}
