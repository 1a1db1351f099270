/* What the files of the market reader share. */
#pragma once

#include "io/market/timeline.h"
#include "io/table/measures.h"

#define STK_HOUR_WORDS                                                                             \
    "hour|hours|hr|he|hourending|stunde|hora|ora|heure|heures|uur|godzina|godz|hodina|saat|"       \
    "deliveryhour"
#define STK_PERIOD_WORDS                                                                           \
    STK_HOUR_WORDS "|period|periode|periodo|settlementperiod|interval|slot|block|tradingperiod"
#define STK_ID_WORDS                                                                               \
    "id|ptid|no|nr|number|year|month|day|week|weekday|flag|version|sequence|group|pos|index|code"

/* For a table in which no column holds whole dates. These set the first row and the columns of the
 * time, or return FALSE. */
gboolean stk_market_find_split_date(StkMarketLayout *layout, const StkTable *table);
gboolean stk_market_find_undated(StkMarketLayout *layout, const StkTable *table);
/* Sets `day_columns` and `value_column` if the row's headings are the periods of a day. */
gboolean stk_market_find_hours_across(StkMarketLayout *layout, const StkTable *table, int row);
/* The last row before `row` that holds anything; -1 if there is none. */
int stk_filled_row_before(const StkTable *table, int row);
/* Guesses all that follows from the columns of the time: keys, values, stamp and date order. */
void stk_market_guess_rest(StkMarketLayout *layout, const StkTable *table);
void stk_market_guess_conventions(StkMarketLayout *layout, const StkTable *table,
                                  const StkReadOptions *options);
void stk_market_recall(StkMarketLayout *layout, const StkTable *table,
                       const StkReadOptions *options);
void stk_market_guess_keys(StkMarketLayout *layout, const StkTable *table, const GArray *rows);
gboolean stk_market_is_time(const StkMarketLayout *layout, int column);
int stk_market_key_of(const StkMarketLayout *layout, int column); /* -1 if it is no key */

/* The rows of data that have the chosen values of the first `n_keys` keys, as ints. */
GArray *stk_market_rows(const StkMarketLayout *layout, const StkTable *table, int n_keys);
/* Whether it is a total or a mean, as some files have after each day. */
gboolean stk_market_row_is_summary(const StkMarketLayout *layout, const StkTable *table, int row);
/* Fails with a question while the column or a key is open. */
gboolean stk_market_check_chosen(const StkMarketLayout *layout, const StkTable *table,
                                 StkReadLog *log, GError **error);

StkSeries stk_market_series_in(const char *heading);
/* The measure that a heading names, even one that cannot be converted; NULL if none. */
char *stk_market_measure_in(const char *heading, StkSeries series);
/* What a heading has in brackets that is only in part a known measure; NULL if nothing. */
char *stk_market_unread_measure(const char *heading);
/* To MW, a price per MWh or °C, for a period of that length. FALSE if it is none of them. */
gboolean stk_market_conversion(const char *measure, double minutes, StkConversion *conversion);

/* market-doubts.c: warns of values that are probably not what they were read as, and of the rows
 * that were not read. */
void stk_market_warn_of_values(const StkMarketLayout *layout, const StkTable *table,
                               const StkTimeSeries *series, const StkConversion *conversion,
                               StkReadLog *log);
void stk_market_warn_of_rows(const StkMarketLayout *layout, const StkTable *table,
                             const GArray *read, StkReadLog *log);

/* Gives the moments their true durations where the values are coarser than the rows, or change
 * their step, and returns the step of the series. */
int stk_moments_fit_steps(GArray *moments, int step, const StkMarketLayout *layout,
                          const StkTable *table, StkReadLog *log);
