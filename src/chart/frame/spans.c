/* Shapes over the visible periods of a time chart. */
#include "chart/frame/chart-private.h"

#include <math.h>
#include <string.h>

void stk_add_span(StkChart *chart, double from, double to, double top, double bottom)
{
    const StkFrame *frame = &chart->frame;

    if (to <= frame->along.low || from >= frame->along.high)
        return;
    /* A span that goes on ends out of sight, so that its outline stays open. */
    stk_add_box(&chart->canvas, stk_frame_x(frame, fmax(from, frame->along.low - 1)), top,
                stk_frame_x(frame, fmin(to, frame->along.high + 1)), bottom);
}

/* Finds the next visible stretch [*from, *to) in which `cells` is `wanted`. Begin with *to = 0. */
static gboolean next_stretch(const StkChart *chart, const guint8 *cells, guint8 wanted, int *from,
                             int *to)
{
    int t = MAX(*to, chart->frame.first), last = chart->frame.last;
    const guint8 *found = t < last ? memchr(cells + t, wanted, (size_t)(last - t)) : NULL;

    if (!found)
        return FALSE;
    *from = *to = (int)(found - cells);
    while (*to < last && cells[*to] == wanted)
        ++*to;
    return TRUE;
}

void stk_paint_stretches(StkChart *chart, const guint8 *cells, guint8 wanted, double top,
                         double bottom, StkMark mark, StkTint tint)
{
    for (int from, to = 0; next_stretch(chart, cells, wanted, &from, &to);)
        stk_add_span(chart, from, to, top, bottom);
    stk_paint_path(&chart->canvas, mark, tint);
}

double stk_stride_mean(const StkChart *chart, const double *values, int t)
{
    int end = MIN(t + chart->frame.stride, chart->n_periods), count = 0;
    double sum = 0;

    for (; t < end; t++) {
        if (isfinite(values[t])) {
            sum += values[t];
            count++;
        }
    }
    return count > 0 ? sum / count : NAN;
}

static double level_at(const StkChart *chart, const double *values, int t, double full,
                       double height)
{
    double share = stk_stride_mean(chart, values, t) / full;

    return share > 0 ? stk_snap(&chart->canvas, fmin(share, 1) * height) : 0;
}

void stk_add_levels(StkChart *chart, const double *values, double full, double top, double bottom)
{
    const StkFrame *frame = &chart->frame;
    double level = 0;

    /* Neighbours of one height make one box. */
    for (int t = frame->first, from = t; from < frame->last; t += frame->stride) {
        double next = t < frame->last ? level_at(chart, values, t, full, bottom - top) : -1;
        if (next == level)
            continue;
        if (level > 0)
            stk_add_span(chart, from, t, bottom - level, bottom);
        level = next;
        from = t;
    }
}
