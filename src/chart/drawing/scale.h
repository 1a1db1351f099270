/* Number axes with round ticks, and the figures that label charts. */
#pragma once

#include <glib.h>

/* Empty while low > high. */
typedef struct {
    double low, high;
} StkAxisRange;

#define STK_NO_RANGE ((StkAxisRange){G_MAXDOUBLE, -G_MAXDOUBLE})

/* Ignores what is not finite. */
void stk_range_include(StkAxisRange *range, double value);

typedef struct {
    double low, high;
    double step; /* ticks are its multiples */
} StkAxisScale;

/* A scale with at most about `most_steps` steps of 1, 2, 2.5 or 5 times a power of ten. Unless it
 * is `exact`, it reaches beyond the range to the next ticks. It never has zero length. */
StkAxisScale stk_scale_new(StkAxisRange range, double most_steps, gboolean exact);
int stk_scale_n_ticks(const StkAxisScale *scale);
double stk_scale_tick(const StkAxisScale *scale, int index);
/* "2,500" or "1.25M": as short as still tells the ticks apart. */
char *stk_scale_label(const StkAxisScale *scale, double value);
/* From 0 at the low end to 1 at the high end. */
double stk_scale_share(const StkAxisScale *scale, double value);

/* Three significant digits, such as "1.25M". */
char *stk_format_compact(double value);
/* Whole units of money, or hundredths if `scale`, the size of the sums beside it, is small. */
char *stk_format_amount(double value, double scale, const char *currency);
/* The same, with a plus sign on what is above zero. */
char *stk_format_change(double value, double scale, const char *currency);
/* A measure such as "¤/MWh" in the currency, or "per MWh" if there is none. */
char *stk_measure_in(const char *measure, const char *currency);

/* The indices of `keys` from the least key to the greatest; equal keys keep their order. */
int *stk_rising_order(const double *keys, int n_keys);
