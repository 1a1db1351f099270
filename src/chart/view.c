#include "chart/view.h"

#include <math.h>

#define NARROWEST_SPAN 4.0 /* periods */

static void place(double from, double length, int n_periods, double *start, double *end)
{
    length = fmin(length, n_periods);
    *start = CLAMP(from, 0, n_periods - length);
    *end = *start + length;
}

void stk_view_get_span(const StkView *view, int n_periods, double *start, double *end)
{
    if (view->end > view->start)
        place(view->start, view->end - view->start, n_periods, start, end);
    else
        place(0, n_periods, n_periods, start, end);
}

void stk_view_zoom(StkView *view, int n_periods, double factor, double anchor)
{
    double start, end;

    stk_view_get_span(view, n_periods, &start, &end);
    if (end <= start || !(factor > 0))
        return;

    double length = fmax((end - start) / factor, NARROWEST_SPAN);
    double share = CLAMP((anchor - start) / (end - start), 0, 1);
    place(start + share * (end - start - length), length, n_periods, &view->start, &view->end);
}

void stk_view_pan(StkView *view, int n_periods, double periods)
{
    double start, end;

    stk_view_get_span(view, n_periods, &start, &end);
    place(start + periods, end - start, n_periods, &view->start, &view->end);
}

void stk_view_reveal(StkView *view, int n_periods, int period)
{
    double start, end;

    stk_view_get_span(view, n_periods, &start, &end);
    if (period < start)
        stk_view_pan(view, n_periods, period - start);
    else if (period + 1 > end)
        stk_view_pan(view, n_periods, period + 1 - end);
}
