/* Hours and periods that are numbered within their day. When the clocks change, some operators
 * count straight through to 23 or 25, and others keep to the clock and skip or repeat a number. */
#include "io/market/timeline-private.h"

#include "io/fail.h"
#include "io/market/market-private.h"
#include "io/text/words.h"

typedef struct {
    GTimeZone *zone;
    int first;          /* the number of a day's first hour or period */
    int length;         /* of what is numbered, in seconds */
    int step;           /* shorter, if periods are numbered within the hour too */
    int first_interval; /* the number of an hour's first period */
} Numbering;

static const int lengths[] = {3600, 1800, 900, 600, 300};

int stk_slot_seconds(int count)
{
    for (gsize i = 0; i < G_N_ELEMENTS(lengths); i++)
        if (count >= 23 * 3600 / lengths[i] && count <= 25 * 3600 / lengths[i])
            return lengths[i];
    return 0;
}

/* Numbers that fill no day do not prove how long a period is, unless they are called hours. */
static int guess_length(const StkStampReading *timeline, int highest)
{
    const StkMarketLayout *layout = timeline->layout;
    const char *heading = stk_table_cell(timeline->table, layout->header_row, layout->hour_column);
    if (layout->slot_minutes > 0)
        return 60 * layout->slot_minutes;
    if (stk_slot_seconds(highest) > 0)
        return stk_slot_seconds(highest);
    if (stk_has_word(heading, STK_HOUR_WORDS) && !stk_has_word(heading, "half|quarter") &&
        (highest <= 25 || layout->date))
        return 3600;
    int length = 300;
    for (int i = G_N_ELEMENTS(lengths) - 1; i >= 0; i--)
        length = highest <= 25 * 3600 / lengths[i] ? lengths[i] : length;
    if (layout->value_column >= 0)
        stk_read_log_warn(
            timeline->log,
            _("%s: The periods are numbered up to %d, which fills no day. They are read as %d "
              "minutes each; if that is wrong, choose their length."),
            stk_table_source(timeline->table), highest, length / 60);
    return length;
}

static Numbering find_numbering(const StkStampReading *timeline)
{
    const GArray *moments = timeline->moments;
    int first = timeline->stamps_end;
    int highest = 0, low_interval = 1, high_interval = 0;
    for (guint i = 0; i < moments->len; i++) {
        const StkWhen *when = &g_array_index(moments, StkMoment, i).when;
        highest = MAX(highest, when->number - first + 1);
        low_interval = MIN(low_interval, when->seconds);
        high_interval = MAX(high_interval, when->seconds);
    }
    Numbering numbering = {timeline->zone, first, guess_length(timeline, highest),
                           .first_interval = low_interval};
    numbering.step = numbering.length / MAX(high_interval - low_interval + 1, 1);
    return numbering;
}

static gint64 midnight(GTimeZone *zone, int day)
{
    return stk_zone_first_instant(zone, (gint64)day * STK_DAY_SECONDS);
}

typedef struct {
    gint64 start;
    int seconds;      /* that the day has */
    int highest;      /* position, from 0, that has a value */
    int before_extra; /* the position that comes before the first one beyond 24:00 */
    int last;
} Day;

static int position_of(const StkMoment *moment, const Numbering *numbering)
{
    return moment->when.number - numbering->first;
}

static Day *note_moment(GHashTable *days, const StkMoment *moment, const Numbering *numbering,
                        gboolean missing)
{
    Day *day = g_hash_table_lookup(days, GINT_TO_POINTER(moment->day));
    if (!day) {
        day = g_new0(Day, 1);
        day->start = midnight(numbering->zone, moment->day);
        day->seconds = (int)(midnight(numbering->zone, moment->day + 1) - day->start);
        g_hash_table_insert(days, GINT_TO_POINTER(moment->day), day);
    }
    int position = position_of(moment, numbering);
    if (position * numbering->length >= STK_DAY_SECONDS && day->before_extra == 0)
        day->before_extra = day->last;
    if (!missing)
        day->highest = MAX(day->highest, position);
    day->last = position;
    return day;
}

/* Returns FALSE for a number that the day does not have. */
static gboolean resolve(StkMoment *moment, const Day *day, const Numbering *numbering)
{
    StkWhen *when = &moment->when;
    int start = position_of(moment, numbering) * numbering->length;
    int within = (when->seconds - numbering->first_interval) * numbering->step;
    /* "25" straight after an early hour is that hour again. */
    gboolean extra_repeats =
        day->before_extra > 0 && day->before_extra < 4 && numbering->length == 3600;
    gboolean counts_through = day->seconds != STK_DAY_SECONDS && !extra_repeats &&
                              !when->has_offset &&
                              (day->highest + 1) * numbering->length == day->seconds;

    /* Hours may also be counted through a whole week. */
    if ((day->highest + 1) * numbering->length > 25 * 3600)
        counts_through = TRUE;
    if (extra_repeats && start >= STK_DAY_SECONDS) {
        start = day->before_extra * numbering->length;
        when->repeated = TRUE;
    }
    when->seconds = start + within;
    if (counts_through) {
        when->has_offset = TRUE;
        when->offset = (int)((gint64)moment->day * STK_DAY_SECONDS - day->start);
    }
    return start < (counts_through ? day->seconds : STK_DAY_SECONDS);
}

void stk_timeline_resolve_numbers(StkStampReading *timeline)
{
    GArray *moments = timeline->moments;
    const StkTable *table = timeline->table;
    Numbering numbering = find_numbering(timeline);
    g_autoptr(GHashTable) days = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    g_autofree Day **day_of = g_new(Day *, moments->len);
    StkMoment *all = (StkMoment *)moments->data;
    for (guint i = 0; i < moments->len; i++)
        day_of[i] = note_moment(days, &all[i], &numbering, stk_moment_is_missing(&all[i], table));

    /* A value beyond its day stays, and is reported when it meets the next day's. */
    guint kept = 0;
    for (guint i = 0; i < moments->len; i++)
        if (resolve(&all[i], day_of[i], &numbering) || !stk_moment_is_missing(&all[i], table))
            all[kept++] = all[i];
    g_array_set_size(moments, kept);
    timeline->step = numbering.step;
}
