/* What every reader takes and gives back besides the data: choices that settle an ambiguous file,
 * and warnings. */
#pragma once

#include "model/record.h"

/* In each of these the first value means: settle it from the rest of the file, or fail with
 * STK_ERROR_AMBIGUOUS. */
typedef enum {
    STK_DECIMAL_DETECT,
    STK_DECIMAL_POINT,
    STK_DECIMAL_COMMA,
} StkDecimalMark;

typedef enum {
    STK_DATES_DETECT,
    STK_DATES_DAY_FIRST,
    STK_DATES_MONTH_FIRST,
    STK_DATES_YEAR_FIRST, /* of dates with a two-digit year */
} StkDateOrder;

/* The meaning of cost columns headed a, b and c. */
typedef enum {
    STK_COEFFICIENTS_DETECT,
    STK_COEFFICIENTS_CONSTANT_FIRST,  /* a + b·P + c·P² */
    STK_COEFFICIENTS_QUADRATIC_FIRST, /* a·P² + b·P + c */
} StkCoefficientOrder;

/* Keys: "auto", then "point", "comma"; "day-first", "month-first", "year-first";
 * "constant-first", "quadratic-first". */
extern const StkChoice stk_decimal_mark_choices[], stk_date_order_choices[],
    stk_coefficient_order_choices[];

/* How to read what the tables of RTS-GMLC leave open. Keys: "stoker", "plexos". */
typedef enum {
    STK_CONVENTIONS_STOKER,
    STK_CONVENTIONS_PLEXOS,
} StkConventions;

extern const StkChoice stk_conventions_choices[];
/* Common encodings to offer; the keys are iconv names, and the first is "". */
extern const StkChoice stk_encoding_choices[];

/* All zeros is the default, and so is a NULL pointer to it. The strings are borrowed. */
typedef struct {
    StkDecimalMark decimal_mark;
    StkDateOrder date_order;
    StkCoefficientOrder coefficient_order;
    const char *encoding;  /* an iconv name; NULL or "" detects it */
    const char *time_zone; /* of times in a case's tables, if the case names none */
    /* StkMappingRule records, or NULL. The first wins, and a rule of it that fits nothing gets a
     * warning. The second is what a project has kept. */
    const GPtrArray *mapping, *remembered;

    const char *from; /* the first day to take from a source that has many, as 2020-07-06 */
    double days;      /* 0 is a week, and INFINITY all the rest */
    StkConventions conventions;
    const char *periods; /* a file like periods.csv, for a source that has just one hour */
} StkReadOptions;

/* A whole number or "all", as `days` above. `text` may be NULL or empty. */
gboolean stk_days_from_text(const char *text, double *days, GError **error);

typedef enum {
    STK_QUESTION_NONE,
    STK_QUESTION_DECIMAL_MARK,
    STK_QUESTION_DATE_ORDER,
    STK_QUESTION_COEFFICIENT_ORDER,
    STK_QUESTION_ENCODING,
    STK_QUESTION_TIME_ZONE,
    STK_QUESTION_COLUMN,  /* which column of a market file */
    STK_QUESTION_AREA,    /* which of a market file's interleaved zones */
    STK_QUESTION_STAMP,   /* whether its times begin or end a period */
    STK_QUESTION_MEASURE, /* what a market file's numbers are in */
    STK_QUESTION_DATE,    /* of a table that has only hours */
    STK_QUESTION_SKIPPED_HOUR,
    STK_QUESTION_DAYS,    /* to take from a source that has many */
    STK_QUESTION_MAPPING, /* what a table's columns are; this comes with STK_ERROR_INPUT */
} StkQuestion;

#define STK_N_QUESTIONS (STK_QUESTION_MAPPING + 1)

/* What one column of a table was taken for. No text is NULL, but any may be empty. */
typedef struct {
    const char *source, *table; /* the file or sheet, and a key such as "units" */
    int index;                  /* from 0 */
    const char *heading;
    const char *key;       /* empty if the column is not used */
    const StkField *field; /* may be NULL */
    const char *measure;   /* of the file's numbers; empty if they are taken as they stand */
    const char *sample;    /* its first filled cell */
    const char *value;     /* what that became, as in a clean file */
} StkColumnReport;

/* Declare as `g_auto(StkReadLog) log = {0};`. Every reader also accepts NULL. */
typedef struct {
    GPtrArray *warnings;  /* char *, each naming its place; NULL while there are none */
    StkQuestion question; /* after STK_ERROR_AMBIGUOUS: the option that would settle it */
    GPtrArray *columns;   /* StkColumnReport, also after an error; NULL while there are none */
    guint guesses[STK_N_QUESTIONS]; /* the last warning, from 1, of a guess at each; else 0 */
} StkReadLog;

void stk_read_log_clear(StkReadLog *log);
void stk_read_log_warn(StkReadLog *log, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Notes that the last warning tells of a guess, which an answer to the question would replace. */
void stk_read_log_note_guess(StkReadLog *log, StkQuestion question);
/* Copies the report, in which a text may be NULL. */
void stk_read_log_add_column(StkReadLog *log, const StkColumnReport *report);
/* Whether another warning would be kept; the number is limited. */
gboolean stk_read_log_has_room(const StkReadLog *log);
/* Notes the question if `*error` is STK_ERROR_AMBIGUOUS. */
void stk_read_log_ask(StkReadLog *log, StkQuestion question, GError *const *error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StkReadLog, stk_read_log_clear)
