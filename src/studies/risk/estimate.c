#include "studies/risk/estimate.h"

#include "model/order.h"

#include <math.h>
#include <stdlib.h>

#define Z_95 1.959964

const int stk_percentiles[STK_N_PERCENTILES] = {5, 50, 95};

/* The second, third and fourth are about the mean. */
typedef struct {
    double mean, second, third, fourth;
} Moments;

static Moments find_moments(const double *values, int n_given, int count)
{
    /* Summing from the first leaves no rounding if all are alike. */
    double origin = n_given == count ? values[0] : 0, sum = 0;
    Moments moments = {0};

    for (int k = 0; k < n_given; k++)
        sum += values[k] - origin;
    moments.mean = origin + sum / count;
    for (int k = 0; k <= n_given; k++) {
        double distance = (k < n_given ? values[k] : 0) - moments.mean;
        double share = (k < n_given ? 1.0 : count - n_given) / count * distance * distance;
        moments.second += share;
        moments.third += share * distance;
        moments.fourth += share * distance * distance;
    }
    return moments;
}

/* The distance from the true mean to the sample's, in standard deviations, that is as likely to be
 * passed as `z` is by a normal variable. */
static double undo_skew(double z, double skew, int count)
{
    double plain = z / sqrt(count) - skew / (6 * count);

    return fabs(skew) < 1e-6 ? plain : 3 / skew * (cbrt(1 + skew * plain) - 1);
}

StkEstimate stk_estimate_sparse_mean(const double *values, int n_given, int count)
{
    if (count == 0)
        return (StkEstimate){NAN, NAN, NAN, NAN};

    Moments moments = find_moments(values, n_given, count);
    if (count == 1)
        return (StkEstimate){moments.mean, NAN, NAN, NAN};

    double deviation = sqrt(moments.second * count / (count - 1));
    double skew = moments.second > 0 ? moments.third / pow(moments.second, 1.5) : 0;
    /* The first terms of Student's quantile. */
    double z = Z_95 * (1 + (Z_95 * Z_95 + 1) / (4 * (count - 1)));
    return (StkEstimate){moments.mean, deviation / sqrt(count),
                         moments.mean - deviation * undo_skew(z, skew, count),
                         moments.mean - deviation * undo_skew(-z, skew, count)};
}

StkEstimate stk_estimate_mean(const double *values, int count)
{
    return stk_estimate_sparse_mean(values, count, count);
}

StkEstimate stk_estimate_chance(int hits, int count)
{
    if (count == 0)
        return (StkEstimate){NAN, NAN, NAN, NAN};

    double share = (double)hits / count, pull = Z_95 * Z_95 / count;
    double middle = (share + pull / 2) / (1 + pull);
    double half = sqrt(pull * (share * (1 - share) + pull / 4)) / (1 + pull);
    return (StkEstimate){share, count > 1 ? sqrt(share * (1 - share) / (count - 1)) : NAN,
                         hits > 0 ? middle - half : 0, hits < count ? middle + half : 1};
}

/* The least value that `rank` of the draws do not exceed. */
static double value_at(const double *sorted, int count, double rank)
{
    return sorted[(int)CLAMP(ceil(rank - 1e-9), 1, count) - 1];
}

StkSpread stk_estimate_spread(const double *values, int count)
{
    StkSpread spread = {stk_estimate_mean(values, count), {NAN, NAN}, .least = NAN, .most = NAN};

    for (int k = 0; k < STK_N_PERCENTILES; k++)
        spread.percentiles[k] = spread.deviation;
    if (count == 0)
        return spread;

    g_autofree double *sorted = g_memdup2(values, count * sizeof(double));
    qsort(sorted, count, sizeof(double), stk_compare_doubles);
    spread.least = sorted[0];
    spread.most = sorted[count - 1];
    for (int k = 0; k < STK_N_PERCENTILES; k++) {
        /* The number of draws below a percentile is binomial. */
        double rank = count * stk_percentiles[k] / 100.0;
        double reach = Z_95 * sqrt(rank * (1 - rank / count));
        double width =
            value_at(sorted, count, rank + reach) - value_at(sorted, count, rank - reach);
        spread.percentiles[k] =
            (StkStatistic){value_at(sorted, count, rank), count > 1 ? width / (2 * Z_95) : NAN};
    }
    if (count == 1)
        return spread;

    Moments moments = find_moments(values, count, count);
    double variance_error = sqrt(fmax(0, moments.fourth - moments.second * moments.second) / count);
    spread.deviation.value = spread.estimate.standard_error * sqrt(count);
    spread.deviation.standard_error =
        moments.second > 0 ? variance_error / (2 * spread.deviation.value) : 0;
    return spread;
}
