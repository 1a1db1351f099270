#include "io/market/series.h"

#include "io/text/stamps.h"
#include "model/text.h"
#include "model/time-zone.h"

#include <glib/gi18n-lib.h>
#include <math.h>

const StkChoice stk_fill_choices[] = {
    {"none", N_("Leave empty")},
    {"interpolate", N_("Interpolate")},
    {"previous", N_("Repeat the previous value")},
    {"day-before", N_("Copy from the day before")},
    {"zero", N_("Use zero")},
    {NULL},
};

StkTimeSeries *stk_time_series_new(gint64 start, int step_minutes, int n_values,
                                   const char *time_zone)
{
    StkTimeSeries *series = g_new(StkTimeSeries, 1);
    *series = (StkTimeSeries){start, step_minutes, n_values, g_new(double, n_values + 1),
                              g_strdup(time_zone && *time_zone ? time_zone : "UTC")};
    for (int i = 0; i < n_values; i++)
        series->values[i] = NAN;
    return series;
}

void stk_time_series_free(StkTimeSeries *series)
{
    if (!series)
        return;
    g_free(series->values);
    g_free(series->time_zone);
    g_free(series);
}

static gint64 instant_of(const StkTimeSeries *series, gint64 index)
{
    return series->start + 60 * index * series->step_minutes;
}

static gint64 divide_down(gint64 a, gint64 b)
{
    return a / b - (a % b < 0);
}

/* Of the period that holds the instant; it may lie outside the series. */
static gint64 index_of(const StkTimeSeries *series, gint64 instant)
{
    return divide_down(instant - series->start, 60 * (gint64)series->step_minutes);
}

GDateTime *stk_time_series_time(const StkTimeSeries *series, int index)
{
    return stk_instant_in_zone(instant_of(series, index), series->time_zone);
}

/* `days` after that date. */
static gint64 midnight(const StkTimeSeries *series, int year, int month, int day, int days)
{
    g_autoptr(GTimeZone) zone = stk_time_zone_find(series->time_zone);
    g_autoptr(GDateTime) date = g_date_time_new_utc(year, month, day, 0, 0, 0);
    g_autoptr(GDateTime) moved = date ? g_date_time_add_days(date, days) : NULL;
    g_return_val_if_fail(moved != NULL, series->start);
    gint64 local = g_date_time_to_unix(moved);
    return zone ? stk_zone_first_instant(zone, local) : local;
}

GArray *stk_time_series_day_starts(const StkTimeSeries *series)
{
    GArray *starts = g_array_new(FALSE, FALSE, sizeof(int));
    g_autoptr(GDateTime) first = stk_time_series_time(series, 0);
    int year = 0, month = 0, day = 0;
    g_date_time_get_ymd(first, &year, &month, &day);
    for (int index = 0, days = 1; index < series->n_values; days++) {
        g_array_append_val(starts, index);
        index = (int)index_of(series, midnight(series, year, month, day, days) - 1) + 1;
    }
    return g_array_append_val(starts, series->n_values);
}

int stk_time_series_count_missing(const StkTimeSeries *series)
{
    int count = 0;
    for (int i = 0; i < series->n_values; i++)
        count += isnan(series->values[i]) != 0;
    return count;
}

/* The first period from `index` on that has a value, or `n_values`. */
static int end_of_gap(const StkTimeSeries *series, int index)
{
    while (index < series->n_values && isnan(series->values[index]))
        index++;
    return index;
}

char *stk_time_series_describe_missing(const StkTimeSeries *series, int most)
{
    int count = stk_time_series_count_missing(series);
    if (count == 0)
        return NULL;
    g_autoptr(GString) times = g_string_new(NULL);
    for (int i = 0, listed = 0; i < series->n_values && listed <= most; i++) {
        if (!isnan(series->values[i]))
            continue;
        int last = end_of_gap(series, i) - 1;
        g_autofree char *from = stk_format_instant(instant_of(series, i), "UTC");
        g_autofree char *to = stk_format_instant(instant_of(series, last), "UTC");
        g_string_append(times, listed > 0 ? ", " : "");
        if (listed++ == most) {
            g_string_append(times, "…");
        } else if (last - i < 3) {
            g_string_append(times, from);
        } else {
            g_string_append_printf(times, _("%s to %s"), from, to);
            i = last;
        }
    }
    return g_strdup_printf(
        g_dngettext(GETTEXT_PACKAGE, "%d value is missing: %s", "%d values are missing: %s", count),
        count, times->str);
}

/* A gap at either end takes the nearest value. */
static void fill_from_neighbours(StkTimeSeries *series, gboolean interpolate)
{
    double *values = series->values;
    for (int i = 0; i < series->n_values; i++) {
        int end = end_of_gap(series, i);
        double before = i > 0 ? values[i - 1] : NAN,
               after = end < series->n_values ? values[end] : before;
        if (isnan(before))
            before = after;
        for (int k = i; k < end; k++)
            values[k] =
                interpolate ? before + (after - before) * (k - i + 1) / (end - i + 1) : before;
        i = end;
    }
}

static void fill_from_other_days(StkTimeSeries *series)
{
    int day = MAX(24 * 60 / series->step_minutes, 1);
    for (int i = day; i < series->n_values; i++)
        if (isnan(series->values[i]))
            series->values[i] = series->values[i - day];
    for (int i = series->n_values - day - 1; i >= 0; i--)
        if (isnan(series->values[i]))
            series->values[i] = series->values[i + day];
}

int stk_time_series_fill(StkTimeSeries *series, StkFill fill)
{
    int missing = stk_time_series_count_missing(series);
    if (fill == STK_FILL_INTERPOLATE || fill == STK_FILL_PREVIOUS)
        fill_from_neighbours(series, fill == STK_FILL_INTERPOLATE);
    if (fill == STK_FILL_DAY_BEFORE)
        fill_from_other_days(series);
    for (int i = 0; fill == STK_FILL_ZERO && i < series->n_values; i++)
        if (isnan(series->values[i]))
            series->values[i] = 0;
    return missing - stk_time_series_count_missing(series);
}

static double mean_over(const StkTimeSeries *series, gint64 from, gint64 to)
{
    gint64 first = index_of(series, from), last = index_of(series, to - 1);
    if (first == last)
        return series->values[first];
    double sum = 0;
    for (gint64 i = first; i <= last; i++)
        sum += series->values[i] *
               (double)(MIN(to, instant_of(series, i + 1)) - MAX(from, instant_of(series, i)));
    return sum / (double)(to - from);
}

StkTimeSeries *stk_time_series_resample(const StkTimeSeries *series, int step_minutes)
{
    g_return_val_if_fail(step_minutes > 0, NULL);

    /* Periods begin on the local clock's marks, which matters where it is half an hour off UTC. */
    g_autoptr(GDateTime) first = stk_time_series_time(series, 0);
    gint64 step = 60 * (gint64)step_minutes,
           offset = g_date_time_get_utc_offset(first) / G_TIME_SPAN_SECOND;
    gint64 start = step_minutes == series->step_minutes
                       ? series->start
                       : divide_down(series->start + offset + step - 1, step) * step - offset;
    gint64 count = (instant_of(series, series->n_values) - start) / step;
    if (count < 1 || count > G_MAXINT / 64)
        return NULL;
    StkTimeSeries *resampled =
        stk_time_series_new(start, step_minutes, (int)count, series->time_zone);
    for (int i = 0; i < count; i++)
        resampled->values[i] = mean_over(series, start + i * step, start + (i + 1) * step);
    return resampled;
}

StkTimeSeries *stk_time_series_cut(const StkTimeSeries *series, gint64 start, int n_values)
{
    gint64 first = index_of(series, start);
    StkTimeSeries *cut = stk_time_series_new(instant_of(series, first), series->step_minutes,
                                             n_values, series->time_zone);
    for (int i = 0; i < n_values; i++)
        if (first + i >= 0 && first + i < series->n_values)
            cut->values[i] = series->values[first + i];
    return cut;
}

StkTimeSeries *stk_time_series_cut_days(const StkTimeSeries *series, int year, int month, int day,
                                        int n_days)
{
    gint64 start = midnight(series, year, month, day, 0),
           end = midnight(series, year, month, day, n_days);
    return stk_time_series_cut(series, start,
                               (int)MAX(index_of(series, end) - index_of(series, start), 0));
}

void stk_time_series_shape_profile(const StkTimeSeries *series, StkProfile *profile)
{
    g_autofree char *start = stk_format_instant(series->start, series->time_zone);
    stk_set_text(&profile->settings->start, start);
    stk_set_text(&profile->settings->time_zone, series->time_zone);
    profile->settings->step_minutes = series->step_minutes;
    stk_profile_resize(profile, series->n_values);
}

char *stk_time_series_to_csv(const StkTimeSeries *series)
{
    GString *text = g_string_new("time,value\n");
    for (int i = 0; i < series->n_values; i++) {
        char buffer[G_ASCII_DTOSTR_BUF_SIZE];
        g_autofree char *time = stk_format_instant(instant_of(series, i), "");
        g_string_append_printf(
            text, "%s,%s\n", time,
            isnan(series->values[i]) ? "" : stk_number_to_text(buffer, series->values[i]));
    }
    return g_string_free(text, FALSE);
}
