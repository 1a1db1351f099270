/* Values whose step is not that of their rows: a half-hourly column in a file of quarter hours, or
 * hours that give way to quarter hours. */
#include "io/market/market-private.h"

#include "io/fail.h"

#define HOUR 3600
#define FEWEST_IN_COLUMN 3
#define FEWEST_IN_STRETCH 8

static int by_start(gconstpointer a, gconstpointer b)
{
    gint64 first = (*(StkMoment *const *)a)->start, second = (*(StkMoment *const *)b)->start;
    return (first > second) - (first < second);
}

static gint64 gap_after(const GPtrArray *valued, guint i)
{
    return ((StkMoment *)valued->pdata[i + 1])->start - ((StkMoment *)valued->pdata[i])->start;
}

static gint64 common_divisor(gint64 a, gint64 b)
{
    while (b != 0) {
        gint64 rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* A time that ends its period keeps that end. */
static void set_duration(StkMoment *moment, int duration, int step, gboolean ends)
{
    moment->start += ends ? step - duration : 0;
    moment->when.duration = duration;
}

/* The longer step that all the values keep, each in the first or each in the last row of it. */
static int coarser_step(const GPtrArray *valued, int step, gboolean ends, gboolean *in_last_row)
{
    gint64 coarse = 0;
    for (guint i = 0; i + 1 < valued->len; i++)
        coarse = common_divisor(gap_after(valued, i), coarse);
    if (valued->len < FEWEST_IN_COLUMN || coarse <= step || coarse % step != 0 ||
        HOUR % coarse != 0)
        return 0;
    int phase = ((StkMoment *)valued->pdata[0])->when.seconds % (int)coarse;
    int first = ends ? step : 0, last = ends ? 0 : (int)coarse - step;
    *in_last_row = phase == last;
    return phase == first || phase == last ? (int)coarse : 0;
}

/* Marks each long stretch that keeps a step of its own. Returns the shortest step. */
static int mark_stretches(const GPtrArray *valued, int step, gboolean ends, gboolean *changes)
{
    g_autofree int *durations = g_new0(int, valued->len + 1);
    int shortest = step;
    for (guint first = 0, last = 0; first + 1 < valued->len; first = last) {
        gint64 gap = gap_after(valued, first);
        while (last + 1 < valued->len && gap_after(valued, last) == gap)
            last++;
        if (last - first < FEWEST_IN_STRETCH || gap == step || gap < 300 || HOUR % gap != 0)
            continue;
        shortest = (int)common_divisor(shortest, gap);
        for (guint i = ends ? first + 1 : first; i < last + ends; i++)
            durations[i] = (int)gap;
        if (ends ? first == 0 : last + 1 == valued->len)
            durations[ends ? 0 : last] = (int)gap;
        *changes = TRUE;
    }
    for (guint i = 0; *changes && i < valued->len; i++)
        set_duration(valued->pdata[i], durations[i] ? durations[i] : step, step, ends);
    return shortest;
}

int stk_moments_fit_steps(GArray *moments, int step, const StkMarketLayout *layout,
                          const StkTable *table, StkReadLog *log)
{
    StkMoment *all = (StkMoment *)moments->data;
    g_autoptr(GPtrArray) valued = g_ptr_array_sized_new(moments->len);
    gboolean has_ranges = FALSE;
    for (guint i = 0; i < moments->len; i++) {
        has_ranges |= all[i].when.duration > 0;
        if (!stk_moment_is_missing(&all[i], table))
            g_ptr_array_add(valued, &all[i]);
    }
    g_ptr_array_sort(valued, by_start);

    gboolean ends = layout->stamp == STK_STAMP_END && !has_ranges && all[0].when.number < 0;
    gboolean in_last_row = FALSE, changes = FALSE;
    int coarse = valued->len < moments->len ? coarser_step(valued, step, ends, &in_last_row) : 0;
    if (coarse == 0) {
        int shortest = has_ranges ? step : mark_stretches(valued, step, ends, &changes);
        if (changes)
            stk_read_log_warn(log,
                              _("%s: The step changes within the file. A value for a longer period "
                                "is repeated in each of its steps of %d minutes."),
                              stk_table_source(table), shortest / 60);
        return shortest;
    }
    guint kept = 0;
    gint64 first_start = ((StkMoment *)valued->pdata[0])->start + (in_last_row ? step - coarse : 0);
    for (guint i = 0; i < moments->len; i++) {
        set_duration(&all[i], coarse, step, in_last_row);
        if ((all[i].start - first_start) % coarse == 0)
            all[kept++] = all[i];
    }
    g_array_set_size(moments, kept);
    stk_read_log_warn(
        log, _("%s: The column “%s” has a value only every %d minutes, and is read in such steps."),
        stk_table_source(table), layout->columns[layout->value_column].heading, coarse / 60);
    return coarse;
}
