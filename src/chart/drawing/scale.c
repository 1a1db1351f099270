#include "chart/drawing/scale.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

#define SLACK 1e-6    /* of a step, so that rounding does not cost a tick */
#define LARGEST 1e100 /* keeps the length of a range finite */

void stk_range_include(StkAxisRange *range, double value)
{
    if (!(fabs(value) < LARGEST))
        return;
    range->low = fmin(range->low, value);
    range->high = fmax(range->high, value);
}

static double round_step(double least)
{
    static const double factors[] = {1, 2, 2.5, 5};
    double power = pow(10, floor(log10(least)));

    for (size_t i = 0; i < G_N_ELEMENTS(factors); i++)
        if (factors[i] * power >= least * (1 - SLACK))
            return factors[i] * power;
    return 10 * power;
}

StkAxisScale stk_scale_new(StkAxisRange range, double most_steps, gboolean exact)
{
    if (!(range.low <= range.high))
        range = (StkAxisRange){0, 1};

    double size = fmax(fabs(range.low), fabs(range.high));
    if (size < 1e-9)
        range = (StkAxisRange){0, 1};
    else if (range.high - range.low < 1e-9 * size)
        range = (StkAxisRange){range.low - 1e-3 * size, range.high + 1e-3 * size};

    double step = round_step((range.high - range.low) / CLAMP(most_steps, 2, 50));
    if (exact)
        return (StkAxisScale){range.low, range.high, step};
    return (StkAxisScale){step * floor(range.low / step + SLACK),
                          step * ceil(range.high / step - SLACK), step};
}

double stk_scale_tick(const StkAxisScale *scale, int index)
{
    return scale->step * (ceil(scale->low / scale->step - SLACK) + index);
}

int stk_scale_n_ticks(const StkAxisScale *scale)
{
    return 1 + (int)floor((scale->high - stk_scale_tick(scale, 0)) / scale->step + SLACK);
}

double stk_scale_share(const StkAxisScale *scale, double value)
{
    return (value - scale->low) / (scale->high - scale->low);
}

/* Takes `number`, which counts in `multiple`s. */
static char *with_multiple(char *number, double multiple)
{
    g_autofree char *digits = number;

    if (multiple >= 1e9)
        /* Translators: thousands of millions, on an axis. */
        return g_strdup_printf(_("%sbn"), digits);
    if (multiple >= 1e6)
        /* Translators: millions, on an axis. */
        return g_strdup_printf(_("%sM"), digits);
    if (multiple >= 1e3)
        /* Translators: thousands, on an axis. */
        return g_strdup_printf(_("%sk"), digits);
    return g_steal_pointer(&digits);
}

static double multiple_for(double size)
{
    return size >= 1e9 ? 1e9 : size >= 1e6 ? 1e6 : size >= 1e5 ? 1e3 : 1;
}

static int decimals_of(double step)
{
    int decimals = 0;

    for (; decimals < 12 && fabs(step - round(step)) > SLACK * step; decimals++)
        step *= 10;
    return decimals;
}

char *stk_scale_label(const StkAxisScale *scale, double value)
{
    double multiple = multiple_for(fmax(fabs(scale->low), fabs(scale->high)));

    if (fabs(value) < SLACK * scale->step)
        return stk_format_number(0, 0);
    if (decimals_of(scale->step / multiple) > 3)
        multiple = 1;
    return with_multiple(stk_format_number(value / multiple, decimals_of(scale->step / multiple)),
                         multiple);
}

char *stk_format_compact(double value)
{
    double multiple = fabs(value) >= 1e4 ? fmax(1e3, multiple_for(fabs(value))) : 1;
    double size = fabs(value) / multiple;
    int decimals = size >= 100 || size == 0 ? 0 : size >= 10 ? 1 : 2;

    return with_multiple(stk_format_quantity(value / multiple, decimals), multiple);
}

static int money_decimals(double scale)
{
    return fabs(scale) < 1000 ? 2 : 0;
}

char *stk_format_amount(double value, double scale, const char *currency)
{
    return stk_format_money(value, money_decimals(scale), currency);
}

char *stk_format_change(double value, double scale, const char *currency)
{
    g_autofree char *amount = stk_format_amount(value, scale, currency);

    return g_strconcat(value > 0.5 * pow(10, -money_decimals(scale)) ? "+" : "", amount, NULL);
}

char *stk_measure_in(const char *measure, const char *currency)
{
    if (!measure || !g_str_has_prefix(measure, "¤"))
        return g_strdup(measure ? measure : "");

    const char *rest = measure + strlen("¤");
    if (currency && *currency)
        return g_strconcat(currency, rest, NULL);
    /* Translators: a measure of money with no currency, such as "per MWh". */
    return *rest == '/' ? g_strdup_printf(_("per %s"), rest + 1) : g_strdup(rest);
}

static int compare_keys(gconstpointer a, gconstpointer b, gpointer keys)
{
    double p = ((const double *)keys)[*(const int *)a], q = ((const double *)keys)[*(const int *)b];

    return (p > q) - (p < q);
}

int *stk_rising_order(const double *keys, int n_keys)
{
    int *order = g_new0(int, n_keys + 1);

    for (int i = 0; i < n_keys; i++)
        order[i] = i;
    g_qsort_with_data(order, n_keys, sizeof(int), compare_keys, (gpointer)keys);
    return order;
}
