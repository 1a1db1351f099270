/* Lines in series or side by side are overloaded together, and have nearly the same weights. If
 * each took a whole step, the prices would move many times too far. */
#include "solver/auto/congestion/congestion.h"

/* Rows are compared at no more buses than this. */
#define MOST_SAMPLES 64

void stk_congestion_find_crowding(StkCongestion *congestion, int t)
{
    const StkOutlets *outlets = congestion->outlets;
    int count = stk_lazy_count(congestion->rows, t);
    int n_samples = MIN(outlets->n_steering_buses, MOST_SAMPLES);
    g_autofree double *samples = g_new0(double, (gsize)count *n_samples + 1);
    double spread = (double)outlets->n_steering_buses / MAX(n_samples, 1);
    for (int k = 0; k < count; k++) {
        const StkLazyRow *row = stk_lazy_row(congestion->rows, t, k);
        StkRowState *state = stk_row_state(congestion, t, k);
        state->crowding = 1;
        if ((row->price == 0 && row->sum <= row->high) || state->length == 0)
            continue;
        double *own = samples + (gsize)k * n_samples;
        for (int s = 0; s < n_samples; s++)
            own[s] =
                stk_lazy_weight(row, outlets->steering_buses[(int)(s * spread)]) / state->length;
        for (int other = 0; other < k; other++) {
            double product = 0;
            for (int s = 0; s < n_samples; s++)
                product += own[s] * samples[other * n_samples + s];
            double cosine = MIN(fabs(product) * spread, 1);
            state->crowding += cosine * cosine;
            stk_row_state(congestion, t, other)->crowding += cosine * cosine;
        }
    }
}
