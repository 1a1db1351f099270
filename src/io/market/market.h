/* Load and price files as market operators publish them. Get the table from
 * stk_tables_from_file(), guess its layout, let the user correct the guess, then read the series.
 */
#pragma once

#include "io/market/series.h"
#include "io/table/table.h"

#define STK_MAX_MARKET_KEYS 4

typedef enum {
    STK_STAMP_START,
    STK_STAMP_END, /* "hour ending" */
} StkStamp;

/* What to do with values in the hour that the clocks skip in spring. */
typedef enum {
    STK_SKIPPED_HOUR_DETECT, /* drop them if they are plainly fillers, else ask */
    STK_SKIPPED_HOUR_DROP,
} StkSkippedHour;

/* Keys: "start", "end"; "auto", "drop". */
extern const StkChoice stk_stamp_choices[], stk_skipped_hour_choices[];
/* The common measures, "as-is" first. A measure may also be any text such as "万kW". */
extern const StkChoice stk_measure_choices[];

typedef enum {
    STK_HOLDS_NOTHING,
    STK_HOLDS_NUMBERS,
    STK_HOLDS_LABELS,
    STK_HOLDS_TIMES,
} StkHolds;

typedef struct {
    char *heading; /* "Column 3" if the file has none */
    StkHolds holds;
    gboolean has_values; /* it holds numbers, and is no part of the time or of a key */
    char *measure;       /* by its heading; NULL if that names none */
    StkSeries series;    /* what it seems to be: demand, price, ... */
} StkMarketColumn;

/* A column that tells interleaved series apart, such as the zone or the part of a price. */
typedef struct {
    int column;
    char *value; /* the one to read; NULL until chosen */
} StkMarketKey;

/* A guess, which stk_market_choose() corrects. Strings are owned. */
typedef struct {
    int header_row; /* of the table; -1 if there is none */
    int first_row;  /* of data */
    StkMarketColumn *columns;
    int n_columns;
    /* If the values lie across, they are `day_columns` columns from `value_column`, headed by the
     * periods of a day or, with `dates_across`, by dates. */
    int day_columns; /* 0 otherwise */
    gboolean dates_across;

    /* A time stamp, a range of two, or a date; the year if `date_is_split`; -1 if there is none. */
    int time_column;
    gboolean date_is_split;
    int month_column, day_column;
    char *date;          /* of every row, if no column has one; NULL if the file does not tell */
    int hour_column;     /* the time of day, or its number, beside a date; -1 if none */
    int interval_column; /* the number of the period within that hour; -1 if none */
    gboolean interval_is_minute;
    int slot_minutes;  /* of a numbered or a single period; 0 to tell from the file */
    int repeat_column; /* marks the repeated autumn hour; -1 if none */

    int value_column; /* -1 if several could be meant */
    char *measure;    /* as chosen; NULL to go by the file */
    StkMarketKey keys[STK_MAX_MARKET_KEYS];
    int n_keys;
    /* Such as "Europe/Berlin"; NULL if nothing in the file tells. Stamps that are marked as UTC or
     * carry an offset are read as such, whatever the zone. */
    char *time_zone;
    const char *assumed_zone; /* interned: the guess, if no place or publisher bears it out */
    StkStamp stamp;
    StkSkippedHour skipped_hour;
    StkDateOrder date_order;     /* DETECT if the file does not settle it */
    StkDecimalMark decimal_mark; /* likewise */
    gboolean is_recalled;        /* the options remembered a file with these headings */
} StkMarketLayout;

/* With the choices that `options->remembered` has for such a file. Fails only if the table has no
 * times or no numbers. */
StkMarketLayout *stk_market_guess(const StkTable *table, const StkReadOptions *options,
                                  GError **error);
void stk_market_layout_free(StkMarketLayout *layout);

/* What can be chosen. An earlier choice may change the guess for the later ones. */
typedef enum {
    STK_CHOOSE_TIME_COLUMN,
    STK_CHOOSE_HOUR_COLUMN, /* "" for none */
    STK_CHOOSE_COLUMN,      /* the value of a key will do too */
    STK_CHOOSE_AREA,        /* the value of a key, or "HEADING=VALUE" for any column */
    STK_CHOOSE_MEASURE,
    STK_CHOOSE_DATE,
    STK_CHOOSE_SLOT,
    STK_CHOOSE_STAMP,
    STK_CHOOSE_ZONE,
    STK_CHOOSE_SKIPPED_HOUR,
    STK_N_MARKET_CHOICES,
} StkMarketChoice;

/* The name of each as an option: "time-column", ... */
extern const char *const stk_market_choice_keys[STK_N_MARKET_CHOICES];

/* A column is named by its heading: exactly, else in any letter case, else by a unique part of it.
 * "#3" is the third.
 * On failure the message lists what there is to choose from. */
gboolean stk_market_choose(StkMarketLayout *layout, const StkTable *table, StkMarketChoice choice,
                           const char *text, GError **error);
/* The same by number. The keys and the stamp are guessed anew. */
void stk_market_set_time_columns(StkMarketLayout *layout, const StkTable *table, int time_column,
                                 int hour_column);

/* For each choice, the texts to give stk_market_choose(); NULL if there are none. */
typedef struct {
    GStrv texts[STK_N_MARKET_CHOICES];
} StkMarketAnswers;

void stk_market_answers_clear(StkMarketAnswers *answers);
/* Guesses the named sheet, else the first that holds a series, which becomes `*table`. Then applies
 * the options' mapping and the answers. */
StkMarketLayout *stk_market_open(const GPtrArray *tables, const char *sheet,
                                 const StkReadOptions *options, const StkMarketAnswers *answers,
                                 const StkTable **table, GError **error);

/* Keeps the choices, and the key of the series that the values went into, among a project's mapping
 * rules. The layout must be one that could be read. */
void stk_market_remember(const StkMarketLayout *layout, const StkTable *table, const char *lane_key,
                         GPtrArray *mapping);
/* Sets the measure to what is remembered for the chosen column and keys, or to none. Returns the
 * key of the series that they went into; NULL if they are new. `mapping` may be NULL. */
const char *stk_market_recall_series(StkMarketLayout *layout, const GPtrArray *mapping);

/* The values of a key in order of appearance, in the rows that the keys before it leave. */
GStrv stk_market_key_values(const StkMarketLayout *layout, const StkTable *table, int key);
/* The measure that the values are read in: the chosen one, else the file's, else "as-is". */
char *stk_market_measure(const StkMarketLayout *layout, const StkTable *table);
/* "Time", "Area" or "Values", translated; NULL for a column that is not used. */
const char *stk_market_use_of_column(const StkMarketLayout *layout, int column);
/* Lists the columns that hold anything and are not used, and the others of `tables`. */
void stk_market_warn_of_unused(const StkMarketLayout *layout, const StkTable *table,
                               const GPtrArray *tables, StkReadLog *log);

/* Missing values and missing rows are NAN. What is still open in the layout fails with
 * STK_ERROR_AMBIGUOUS, and `log->question` says which. A year of quarter hours takes a few
 * hundredths of a second, so a preview may call this after every change. */
StkTimeSeries *stk_market_read(const StkMarketLayout *layout, const StkTable *table,
                               StkReadLog *log, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkMarketLayout, stk_market_layout_free)
