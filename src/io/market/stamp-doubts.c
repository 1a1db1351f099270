/* What the stamps of a table leave open: the order of their dates, and the meaning of an
 * abbreviation such as CST. */
#include "io/market/timeline-private.h"

#include "io/fail.h"
#include "io/table/table-private.h"
#include "io/text/words.h"

static const char *date_text(const StkStampReading *timeline, const StkMoment *moment)
{
    const StkMarketLayout *layout = timeline->layout;
    if (layout->date)
        return layout->date;
    return layout->dates_across
               ? stk_table_cell(timeline->table, layout->header_row, moment->column)
               : stk_table_cell(timeline->table, moment->row, layout->time_column);
}

static gboolean ask_date_order(const StkStampReading *timeline, const StkMoment *moment,
                               GError **error)
{
    const StkMarketLayout *layout = timeline->layout;
    g_autofree char *excerpt = stk_excerpt(date_text(timeline, moment));
    g_autofree char *message = g_strdup_printf(
        _("“%s” is ambiguous: the day or the month may come first. Choose the date order."),
        excerpt);
    return stk_timeline_ask(timeline, STK_QUESTION_DATE_ORDER,
                            layout->time_column >= 0 ? moment->row : -1, message, error);
}

static StkDateOrder find_date_order(const StkStampReading *timeline)
{
    const StkMoment *all = (const StkMoment *)timeline->moments->data;
    StkDateOrder chosen = timeline->layout->date_order;
    StkDateEvidence evidence = {.proved =
                                    chosen == STK_DATES_YEAR_FIRST ? STK_DATES_DETECT : chosen};
    StkYearEvidence years = {0};
    for (guint i = 0; i < timeline->moments->len; i++) {
        stk_date_evidence_add(&evidence, &all[i].when);
        stk_year_evidence_add(&years, &all[i].when);
    }
    StkYearPlace year = stk_year_evidence_place(&years, chosen, NULL);
    StkDateOrder order = stk_date_evidence_order(&evidence);
    if (year == STK_YEAR_IN_DOUBT) {
        g_autofree char *place = stk_table_place(timeline->table, all->row, NULL);
        stk_warn_of_short_year(timeline->log, place, date_text(timeline, all), &all->when);
    }
    return year == STK_YEAR_FIRST ? STK_DATES_YEAR_FIRST : order;
}

gboolean stk_timeline_settle_days(StkStampReading *timeline, GError **error)
{
    StkMoment *all = (StkMoment *)timeline->moments->data;
    StkDateOrder order = find_date_order(timeline);
    gboolean passes_midnight = FALSE;
    for (guint i = 0; i < timeline->moments->len; i++) {
        const StkWhen *when = &all[i].when;
        if (when->swappable && order == STK_DATES_DETECT && when->month != when->day)
            return ask_date_order(timeline, &all[i], error);
        int beyond = all[i].day;
        if (!stk_when_day(when, order, &all[i].day))
            return stk_timeline_fail_to_parse(timeline, all[i].row, timeline->layout->time_column,
                                              error);
        all[i].day += beyond;
        passes_midnight |= beyond;
    }
    if (passes_midnight)
        stk_read_log_warn(timeline->log,
                          _("%s: The times run past midnight under one date, and are then read as "
                            "those of the next day."),
                          stk_table_source(timeline->table));
    return TRUE;
}

/* The abbreviation of several meanings, in a heading or the title, that gave the zone. */
static const StkZoneWord *find_word_above(const StkStampReading *timeline, int *row)
{
    for (*row = timeline->layout->header_row; *row >= 0; --*row) {
        for (int c = 0; c < stk_table_row_length(timeline->table, *row); c++) {
            const StkZoneWord *word =
                stk_zone_word_of_two_meanings(stk_table_cell(timeline->table, *row, c));
            if (word && g_strcmp0(word->zone, timeline->layout->time_zone) == 0)
                return word;
        }
    }
    return NULL;
}

void stk_timeline_settle_zone_words(StkStampReading *timeline)
{
    const StkMarketLayout *layout = timeline->layout;
    gboolean assumed =
        layout->assumed_zone && g_strcmp0(layout->assumed_zone, layout->time_zone) == 0;
    gboolean is_plain = FALSE; /* as CST is beside CDT */
    const StkZoneWord *word = NULL;
    int row = -1;
    for (guint i = 0; i < timeline->moments->len; i++) {
        StkMoment *moment = &g_array_index(timeline->moments, StkMoment, i);
        gboolean fits =
            stk_when_fit_zone(&moment->when, timeline->zone, stk_moment_local_time(moment));
        is_plain |= moment->when.has_offset && !moment->when.other_offset;
        if (!word && (assumed || !fits) && (word = stk_zone_word_of_when(&moment->when)))
            row = moment->row;
    }
    if (!word && assumed)
        word = find_word_above(timeline, &row);
    if (!word || is_plain)
        return;
    g_autofree char *place = stk_table_place(timeline->table, row, NULL);
    g_autofree char *doubt = stk_zone_word_describe(word);
    stk_read_log_warn(timeline->log, "%s: %s", place, doubt);
    stk_read_log_note_guess(timeline->log, STK_QUESTION_TIME_ZONE);
}
