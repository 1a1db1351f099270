/* The time axis: hours above days or, zoomed far out, days above months. A profile without dates
 * shows its period numbers, as messages about it do. */
#include "chart/frame/chart-private.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MINUTES_PER_DAY (24 * 60)

/* In ems. */
#define UPPER_LINE 1.0
#define LOWER_LINE 2.4
#define CLOCK_WIDTH 3.7
#define NARROWEST_NAMED_DAY 2.0
#define MONTH_AND_YEAR_WIDTH 5.0

StkCalendar *stk_calendar_new(const StkProfile *profile)
{
    StkCalendar *calendar = g_new(StkCalendar, 1);
    double step = profile->settings->step_minutes;

    calendar->profile = stk_profile_new("", profile->n_periods);
    stk_record_free(calendar->profile->settings);
    calendar->profile->settings = stk_record_copy(profile->settings);
    calendar->first = stk_profile_period_start(profile, 0);
    calendar->day_starts = stk_profile_day_starts(profile);
    calendar->step_minutes = step >= 1 && step <= MINUTES_PER_DAY ? (int)step : 60;
    return calendar;
}

void stk_calendar_free(StkCalendar *calendar)
{
    stk_profile_free(calendar->profile);
    g_clear_pointer(&calendar->first, g_date_time_unref);
    g_array_unref(calendar->day_starts);
    g_free(calendar);
}

/* NULL without dates, or beyond the year 9999. */
static GDateTime *time_of(const StkCalendar *calendar, int t)
{
    if (!calendar->first)
        return NULL;
    return g_date_time_add(calendar->first, G_TIME_SPAN_MINUTE * t * calendar->step_minutes);
}

static double period_width(const StkFrame *frame)
{
    return frame->plot.width / (frame->along.high - frame->along.low);
}

static double day_width(const StkChart *chart)
{
    return period_width(&chart->frame) * MINUTES_PER_DAY / chart->calendar->step_minutes;
}

static gboolean is_visible(const StkFrame *frame, double time)
{
    return time >= frame->along.low && time <= frame->along.high;
}

/* Skipped if it would touch the label before, which ends at *taken: the clocks may have jumped. */
static void draw_tick(StkChart *chart, double time, const char *label, double *taken)
{
    StkCanvas *canvas = &chart->canvas;
    const StkFrame *frame = &chart->frame;
    StkTextStyle type = {.size = 0.92, .tint = STK_DIM_INK, .align = 0.5};
    double x = stk_frame_x(frame, time), y = stk_frame_bottom(frame);
    double half = stk_text_width(canvas, label, type) / 2;

    if (!is_visible(frame, time) || x - half < *taken || x + half > frame->width)
        return;
    stk_fill_box(canvas, x, y, x, y + 0.3 * canvas->em, STK_AXIS);
    stk_draw_text(canvas, label, x, y + UPPER_LINE * canvas->em, type);
    *taken = x + half + 0.4 * canvas->em;
}

/* The first round number of minutes that holds whole periods and is `least` wide; else 0. */
static int tick_minutes(const StkChart *chart, double least)
{
    static const int choices[] = {5, 10, 15, 30, 60, 120, 180, 360, 720, MINUTES_PER_DAY};

    for (size_t i = 0; i < G_N_ELEMENTS(choices); i++)
        if (choices[i] % chart->calendar->step_minutes == 0 &&
            day_width(chart) * choices[i] / MINUTES_PER_DAY >= least)
            return choices[i];
    return 0;
}

static void draw_hours(StkChart *chart)
{
    int minutes = tick_minutes(chart, CLOCK_WIDTH * chart->canvas.em);
    gboolean hours_alone = minutes == 0 || minutes > 360;
    double taken = 0;

    if (hours_alone)
        minutes = tick_minutes(chart, CLOCK_WIDTH / 2 * chart->canvas.em);
    if (minutes == 0 || minutes == MINUTES_PER_DAY)
        return;

    g_autoptr(GDateTime) origin = time_of(chart->calendar, 0);
    /* Periods need not begin on the hour. */
    int offset = g_date_time_get_minute(origin) % chart->calendar->step_minutes;
    for (int t = chart->frame.first; t <= chart->frame.last; t++) {
        g_autoptr(GDateTime) time = time_of(chart->calendar, t);
        if (!time)
            break;
        int hour = g_date_time_get_hour(time), minute = g_date_time_get_minute(time);
        if ((60 * hour + minute - offset) % minutes != 0)
            continue;
        g_autofree char *label = hours_alone ? g_strdup_printf("%02d", hour)
                                             : g_strdup_printf("%02d:%02d", hour, minute);
        draw_tick(chart, t, label, &taken);
    }
}

static void draw_period_numbers(StkChart *chart)
{
    StkCanvas *canvas = &chart->canvas;
    const StkFrame *frame = &chart->frame;
    double least = (1.3 + 0.6 * ceil(log10(frame->last + 1))) * canvas->em, taken = 0;
    int minutes = tick_minutes(chart, least);

    if (minutes == 0)
        minutes = MINUTES_PER_DAY * (int)ceil(least / day_width(chart));

    int every = MAX(1, minutes / chart->calendar->step_minutes);
    for (int number = (frame->first / every + 1) * every; number <= frame->last; number += every) {
        g_autofree char *label = g_strdup_printf("%d", number);
        draw_tick(chart, number - 0.5, label, &taken);
    }
    double x = frame->plot.x - 0.7 * canvas->em;
    stk_draw_text(canvas, _("Period"), x, stk_frame_bottom(frame) + UPPER_LINE * canvas->em,
                  (StkTextStyle){0.92, .tint = STK_DIM_INK, .align = 1, .width = x});
}

static void draw_divider(StkChart *chart, int t)
{
    const StkFrame *frame = &chart->frame;
    double x = stk_frame_x(frame, t);

    if (t > frame->along.low && t < frame->along.high)
        stk_fill_box(&chart->canvas, x, frame->plot.y, x, stk_frame_bottom(frame), STK_GRID);
}

/* Centres the label on what is visible of the stretch, if it fits there. */
static gboolean name_stretch(StkChart *chart, const char *label, double from, double to)
{
    StkCanvas *canvas = &chart->canvas;
    const StkFrame *frame = &chart->frame;
    double left = stk_frame_x(frame, fmax(from, frame->along.low));
    double right = stk_frame_x(frame, fmin(to, frame->along.high));
    StkTextStyle type = {.align = 0.5};

    if (stk_text_width(canvas, label, type) + 0.3 * canvas->em > right - left)
        return FALSE;
    stk_draw_text(canvas, label, (left + right) / 2,
                  stk_frame_bottom(frame) + LOWER_LINE * canvas->em, type);
    return TRUE;
}

static void name_day(StkChart *chart, GDateTime *time, int from, int to)
{
    double room = day_width(chart) / chart->canvas.em;
    g_autofree char *full = stk_profile_day_label(chart->calendar->profile, from);

    if ((!time || room >= 6.5) && name_stretch(chart, full, from, to))
        return;
    if (time) {
        /* Translators: a weekday and its date, in the codes of g_date_time_format().
         * xgettext:no-c-format */
        g_autofree char *brief = g_date_time_format(time, _("%a %-d"));
        name_stretch(chart, brief, from, to);
    }
}

static void draw_days(StkChart *chart)
{
    const StkFrame *frame = &chart->frame;
    const GArray *starts = chart->calendar->day_starts;

    for (guint day = 0; day + 1 < starts->len; day++) {
        int from = g_array_index(starts, int, day), to = g_array_index(starts, int, day + 1);
        if (to <= frame->along.low || from >= frame->along.high)
            continue;
        g_autoptr(GDateTime) time = time_of(chart->calendar, from);
        if (time && g_date_time_get_day_of_week(time) >= G_DATE_SATURDAY)
            stk_fill_box(&chart->canvas, stk_frame_x(frame, fmax(from, frame->along.low)),
                         frame->plot.y, stk_frame_x(frame, fmin(to, frame->along.high)),
                         stk_frame_bottom(frame), STK_SHADE);
        draw_divider(chart, from);
        name_day(chart, time, from, to);
    }
}

static void name_month(StkChart *chart, int from, int to)
{
    g_autoptr(GDateTime) time = time_of(chart->calendar, from);
    g_autofree char *full = time ? g_date_time_format(time, "%Ob %Y") : NULL;
    g_autofree char *brief = time ? g_date_time_format(time, "%Ob") : NULL;

    draw_divider(chart, from);
    if (!full || !brief)
        return;
    /* All months have their years, or none. */
    if (28 * day_width(chart) < MONTH_AND_YEAR_WIDTH * chart->canvas.em ||
        !name_stretch(chart, full, from, to))
        name_stretch(chart, brief, from, to);
}

static void draw_months(StkChart *chart)
{
    const GArray *starts = chart->calendar->day_starts;
    double room = day_width(chart) / chart->canvas.em, taken = 0;
    int every = room >= NARROWEST_NAMED_DAY              ? 1
                : room * 7 >= NARROWEST_NAMED_DAY        ? 7
                : room * 7 >= 0.75 * NARROWEST_NAMED_DAY ? 14
                                                         : 0;
    int month_start = 0;

    for (guint day = 0; day + 1 < starts->len; day++) {
        int t = g_array_index(starts, int, day);
        g_autoptr(GDateTime) time = time_of(chart->calendar, t);
        int date = time ? g_date_time_get_day_of_month(time) : 0;
        if (date == 1 && t > 0) {
            name_month(chart, month_start, t);
            month_start = t;
        }
        if (every == 1 || (every > 0 && (date - 1) % every == 0 && date < 28)) {
            g_autofree char *label = g_strdup_printf("%d", date);
            draw_tick(chart, (t + g_array_index(starts, int, day + 1)) / 2.0, label, &taken);
        }
    }
    name_month(chart, month_start, chart->n_periods);
}

void stk_draw_time_axis(StkChart *chart)
{
    const StkFrame *frame = &chart->frame;
    gboolean dated = chart->calendar->first != NULL;
    double room = day_width(chart) / chart->canvas.em;

    if (!dated) {
        if (room >= 1)
            draw_days(chart);
        draw_period_numbers(chart);
    } else if (room >= 2 * NARROWEST_NAMED_DAY) {
        draw_days(chart);
        draw_hours(chart);
    } else {
        draw_months(chart);
    }
    stk_fill_box(&chart->canvas, frame->plot.x, stk_frame_bottom(frame), stk_frame_right(frame),
                 stk_frame_bottom(frame), STK_AXIS);
}
