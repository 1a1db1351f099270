/* What a file's dates and times prove about how it writes them. */
#include "io/market/timeline.h"

#include "io/text/words.h"

#include <glib/gi18n-lib.h>

#define END_WORDS "end|ending|ends|he|bis|ende|fin|until|settlementdate"

#define NEAR_DAYS 366

gboolean stk_when_day(const StkWhen *when, StkDateOrder order, int *day)
{
    if (order == STK_DATES_YEAR_FIRST && (when->year_first.year || when->swappable))
        return stk_day_number(when->year_first.year, when->year_first.month, when->year_first.day,
                              day);
    gboolean swap = when->swappable && order == STK_DATES_DAY_FIRST;
    return stk_day_number(when->year, swap ? when->day : when->month,
                          swap ? when->month : when->day, day);
}

void stk_year_evidence_add(StkYearEvidence *evidence, const StkWhen *when)
{
    int day[3] = {0};
    evidence->is_last |= !when->year_first.year;
    for (int k = 0; k < 3 && !evidence->is_last; k++) {
        if (!stk_when_day(when, STK_DATES_DAY_FIRST + k, &day[k]))
            continue;
        evidence->low[k] = evidence->count[k] ? MIN(evidence->low[k], day[k]) : day[k];
        evidence->high[k] = evidence->count[k] ? MAX(evidence->high[k], day[k]) : day[k];
        evidence->count[k]++;
    }
    evidence->differs |= when->year != when->year_first.year;
}

StkYearPlace stk_year_evidence_place(const StkYearEvidence *evidence, StkDateOrder chosen,
                                     GDateTime *near)
{
    if (evidence->is_last || evidence->count[2] == 0)
        return STK_YEAR_LAST;
    if (chosen != STK_DATES_DETECT)
        return chosen == STK_DATES_YEAR_FIRST ? STK_YEAR_FIRST : STK_YEAR_LAST;
    if (!evidence->differs)
        return STK_YEAR_LAST;

    int last = evidence->count[1] > evidence->count[0], span[3];
    gint64 today = near ? g_date_time_to_unix(near) / STK_DAY_SECONDS : 0;
    gboolean is_near[3];
    for (int k = 0; k < 3; k++) {
        span[k] = evidence->high[k] - evidence->low[k];
        is_near[k] = near && evidence->count[k] > 0 && evidence->low[k] >= today - NEAR_DAYS &&
                     evidence->high[k] <= today + NEAR_DAYS;
    }
    if (is_near[2] != is_near[last])
        return is_near[2] ? STK_YEAR_FIRST : STK_YEAR_LAST;
    gboolean loses_dates = evidence->count[last] < evidence->count[2];
    if (2 * span[2] < span[last] || (loses_dates && span[2] > 0 && span[2] < NEAR_DAYS / 2))
        return STK_YEAR_FIRST;
    return 2 * span[last] < span[2] ? STK_YEAR_LAST : STK_YEAR_IN_DOUBT;
}

void stk_warn_of_short_year(StkReadLog *log, const char *place, const char *text,
                            const StkWhen *when)
{
    g_autofree char *excerpt = stk_excerpt(text);
    stk_read_log_warn(log,
                      _("%1$s: “%2$s” is read as a date in %3$d. If it is in %4$d, choose the "
                        "date order with the year first."),
                      place, excerpt, when->year, when->year_first.year);
    stk_read_log_note_guess(log, STK_QUESTION_DATE_ORDER);
}

void stk_date_evidence_add(StkDateEvidence *evidence, const StkWhen *when)
{
    int day[2] = {0};
    if (!when->swappable || evidence->proved)
        return;
    if (!stk_day_number(when->year, when->month, when->day, &day[0]))
        evidence->proved = STK_DATES_DAY_FIRST;
    else if (!stk_day_number(when->year, when->day, when->month, &day[1]))
        evidence->proved = STK_DATES_MONTH_FIRST;
    for (int k = 0; k < 2; k++) {
        evidence->low[k] = evidence->count ? MIN(evidence->low[k], day[k]) : day[k];
        evidence->high[k] = evidence->count ? MAX(evidence->high[k], day[k]) : day[k];
    }
    evidence->count++;
}

StkDateOrder stk_date_evidence_order(const StkDateEvidence *evidence)
{
    gboolean close_by_month = evidence->high[0] - evidence->low[0] < 12,
             close_by_day = evidence->high[1] - evidence->low[1] < 12;
    if (evidence->proved || close_by_month == close_by_day)
        return evidence->proved;
    return close_by_month ? STK_DATES_MONTH_FIRST : STK_DATES_DAY_FIRST;
}

StkDateOrder stk_guess_date_order(const StkTable *table, const GArray *rows, int column)
{
    StkDateEvidence evidence = {0};
    StkYearEvidence years = {0};
    for (guint i = 0; i < rows->len && !(evidence.proved && years.is_last); i++) {
        StkWhen when;
        if (!stk_parse_when(stk_table_cell(table, g_array_index(rows, int, i), column), &when))
            continue;
        stk_date_evidence_add(&evidence, &when);
        stk_year_evidence_add(&years, &when);
    }
    if (stk_year_evidence_place(&years, STK_DATES_DETECT, NULL) == STK_YEAR_FIRST)
        return STK_DATES_YEAR_FIRST;
    return stk_date_evidence_order(&evidence);
}

gboolean stk_heading_says_end(const char *heading)
{
    return stk_has_word(heading, END_WORDS) ||
           g_regex_match_simple(
               "^HE0|(interval|period|hour|time)end|end(time|date)|^(time|date|valid)?[ _]?to\\b",
               heading, G_REGEX_CASELESS, 0);
}

gboolean stk_closes_its_day(const StkWhen *first, const StkWhen *before, const StkWhen *when)
{
    return when->has_time && when->seconds == 0 && when->duration == 0 && first->seconds > 0 &&
           first->seconds <= 3600 && before->seconds >= 23 * 3600 &&
           before->seconds < STK_DAY_SECONDS && before->day == when->day &&
           before->month == when->month && before->year == when->year;
}

StkStamp stk_guess_stamp(const StkMarketLayout *layout, const StkTable *table, const GArray *rows)
{
    gboolean across = layout->day_columns > 0 && !layout->dates_across;
    gboolean by_hour = layout->hour_column >= 0 || across;
    int column = across    ? layout->value_column
                 : by_hour ? layout->hour_column
                           : layout->time_column;
    const char *heading = stk_table_cell(table, layout->header_row, column);
    gboolean ends = stk_heading_says_end(heading);
    gboolean begins = stk_has_word(heading, "beginning|start|starting|begin");

    int count = across ? layout->day_columns : (int)MIN(rows->len, 20000);
    StkWhen first = {0}, before = {0};
    for (int i = 0; i < count; i++) {
        const char *text = across ? stk_table_cell(table, layout->header_row, column + i)
                                  : stk_table_cell(table, g_array_index(rows, int, i), column);
        StkWhen when;
        if (!(by_hour ? stk_parse_hour(text, &when) : stk_parse_when(text, &when)))
            continue;
        if (when.number == 0 || when.duration > 0)
            return STK_STAMP_START;
        if (layout->hour_column >= 0) {
            StkWhen date = {0};
            stk_market_row_date(layout, table, g_array_index(rows, int, i), &date);
            when.day = date.day;
            when.month = date.month;
            when.year = date.year;
        }
        ends |= (when.number > 0 && !begins) || when.seconds == STK_DAY_SECONDS ||
                stk_closes_its_day(&first, &before, &when);
        before = when;
        if (i == 0)
            first = when;
    }
    return ends ? STK_STAMP_END : STK_STAMP_START;
}
