#include "studies/risk/events.h"

#include "solver/random.h"

#include <string.h>

/* Keeps a unit and a source of one name apart. */
typedef enum {
    STREAM_UNIT,
    STREAM_DEMAND,
    STREAM_SOURCE,
} Stream;

static StkRandom stream_of(guint64 seed, int draw, Stream kind, const char *name)
{
    StkRandom random = stk_random_seeded(seed, (guint64)draw);

    random = stk_random_seeded(random.state, kind);
    for (const char *letter = name; *letter; letter++)
        random = stk_random_seeded(random.state, (guchar)*letter);
    return random;
}

/* How many periods a state lasts that ends after each with this chance. */
static double draw_stay(StkRandom *random, double chance)
{
    double luck = 1 - stk_random_unit(random);

    return chance >= 1 ? 1 : 1 + floor(log(luck) / log1p(-chance));
}

/* Returns whether the unit is ever out. */
static gboolean draw_outages(const StkProblem *problem, const StkGenerator *unit, StkRandom random,
                             guint8 *out)
{
    double share = unit->forced_outage_rate;
    if (share >= 1) {
        memset(out, TRUE, problem->n_periods);
        return TRUE;
    }

    double repair = problem->step / unit->repair_hours, failure = repair * share / (1 - share);
    /* Either state would be over within a period, so one period tells nothing of the next. */
    if (repair > 1 || failure > 1) {
        repair = 1 - share;
        failure = share;
    }
    gboolean is_out = stk_random_unit(&random) < share, fails = FALSE;
    for (int t = 0; t < problem->n_periods; is_out = !is_out) {
        int stay = (int)fmin(draw_stay(&random, is_out ? repair : failure), problem->n_periods - t);
        memset(out + t, is_out, stay);
        fails |= is_out;
        t += stay;
    }
    return fails;
}

/* Box and Muller's. */
static double draw_normal(StkRandom *random)
{
    double radius = sqrt(-2 * log(1 - stk_random_unit(random)));

    return radius * cos(2 * G_PI * stk_random_unit(random));
}

/* Errors of standard deviation 1, whose correlation falls to 1/e in `error_hours`. */
static double *draw_errors(const StkProblem *problem, StkRandom random)
{
    double hours = problem->error_hours;
    double kept = hours > 0 ? exp(-problem->step / hours) : 0;
    double *errors = g_new(double, problem->n_periods + 1);

    errors[0] = draw_normal(&random);
    for (int t = 1; t < problem->n_periods; t++)
        errors[t] = kept * errors[t - 1] + sqrt(1 - kept * kept) * draw_normal(&random);
    return errors;
}

static void draw_source(const StkProblem *problem, StkRandom random, double *available)
{
    g_autofree double *errors = draw_errors(problem, random);
    double highest = 0;

    for (int t = 0; t < problem->n_periods; t++)
        highest = fmax(highest, available[t]);

    double deviation = highest * problem->renewable_error;
    /* No error makes the sun shine at night. */
    for (int t = 0; t < problem->n_periods; t++)
        if (available[t] > 0)
            available[t] = fmax(0, available[t] + deviation * errors[t]);
}

StkEvents *stk_events_new_calm(const StkProblem *problem)
{
    gsize n_periods = problem->n_periods;
    StkEvents *events = g_new(StkEvents, 1);

    *events = (StkEvents){
        .out = g_new0(guint8, problem->n_units * n_periods + 1),
        .demand = g_new(double, n_periods),
        .renewable = g_new(double, problem->n_renewables *n_periods + 1),
        .is_calm = TRUE,
    };
    for (gsize t = 0; t < n_periods; t++)
        events->demand[t] = 1;
    for (int i = 0; i < problem->n_renewables; i++)
        memcpy(events->renewable + i * n_periods, problem->renewables[i].high,
               n_periods * sizeof(double));
    return events;
}

StkEvents *stk_events_draw(const StkProblem *problem, guint64 seed, int draw)
{
    gsize n_periods = problem->n_periods;
    StkEvents *events = stk_events_new_calm(problem);

    for (int i = 0; i < problem->n_units; i++) {
        const StkGenerator *unit = &problem->units[i];
        if (unit->forced_outage_rate > 0 &&
            draw_outages(problem, unit, stream_of(seed, draw, STREAM_UNIT, unit->name),
                         events->out + i * n_periods))
            events->is_calm = FALSE;
    }
    if (problem->demand_error > 0) {
        g_autofree double *errors = draw_errors(problem, stream_of(seed, draw, STREAM_DEMAND, ""));
        for (gsize t = 0; t < n_periods; t++)
            events->demand[t] = fmax(0, 1 + problem->demand_error * errors[t]);
        events->is_calm = FALSE;
    }
    for (int i = 0; problem->renewable_error > 0 && i < problem->n_renewables; i++) {
        draw_source(problem, stream_of(seed, draw, STREAM_SOURCE, problem->renewables[i].name),
                    events->renewable + i * n_periods);
        events->is_calm = FALSE;
    }
    return events;
}

void stk_events_free(StkEvents *events)
{
    g_free(events->out);
    g_free(events->demand);
    g_free(events->renewable);
    g_free(events);
}

gboolean stk_case_is_uncertain(const StkCase *input)
{
    for (guint i = 0; i < input->fleet->units->len; i++)
        if (((const StkUnit *)input->fleet->units->pdata[i])->forced_outage_rate > 0)
            return TRUE;
    return input->settings->demand_error > 0 ||
           (input->settings->renewable_error > 0 && input->profile->renewables->len > 0);
}
