#include "io/text/stamps.h"

#include "io/text/words.h"
#include "io/text/zone-words.h"
#include "model/time-zone.h"

#define FIRST_YEAR 1900
#define LAST_YEAR 2200

static const char *const month_words[] = {
    "jan|january|januar|ene|enero|janv|janvier|gen|gennaio|janeiro",
    "feb|february|februar|febrero|fev|febbraio|fevereiro",
    "mar|march|mrz|marzo|mars|mrt",
    "apr|april|abr|abril|avr|avril|aprile",
    "may|mai|mayo|mag|maggio|maio|mei|maj",
    "jun|june|juni|junio|juin|giu|giugno|junho",
    "jul|july|juli|julio|juil|juillet|lug|luglio|julho",
    "aug|august|ago|agosto",
    "sep|sept|september|septiembre|septembre|set|settembre|setembro",
    "oct|october|okt|oktober|octubre|octobre|ott|ottobre|out|outubro",
    "nov|november|noviembre|novembre|novembro",
    "dec|december|dez|dezember|dic|diciembre|dicembre|dezembro",
};

#define WEEKDAY_WORDS                                                                              \
    "mon|tue|wed|thu|fri|sat|sun|monday|tuesday|wednesday|thursday|friday|saturday|sunday"

typedef char Word[16];

static gboolean take(const char **at, const char *characters)
{
    if (!**at || !strchr(characters, **at))
        return FALSE;
    ++*at;
    return TRUE;
}

static void skip_spaces(const char **at)
{
    for (int n; (n = stk_space_length(*at)) > 0;)
        *at += n;
}

static int count_digits(const char *at)
{
    int n = 0;
    while (g_ascii_isdigit(at[n]))
        n++;
    return n;
}

static int take_digits(const char **at, int count)
{
    int value = 0;
    for (; count > 0; count--)
        value = 10 * value + *(*at)++ - '0';
    return value;
}

static gboolean take_number(const char **at, int fewest, int most, int *value)
{
    int n = count_digits(*at);
    if (n < fewest || n > most)
        return FALSE;
    *value = take_digits(at, n);
    return TRUE;
}

/* The letters at `at`, and what follows them. */
static const char *peek_word(const char *at, Word word)
{
    gsize n = 0;
    for (; g_ascii_isalpha(at[n]) && n + 1 < sizeof(Word); n++)
        word[n] = at[n];
    word[n] = '\0';
    return at + n;
}

static gboolean take_word(const char **at, const char *words)
{
    Word word;
    const char *after = peek_word(*at, word);
    if (!stk_word_in(word, words))
        return FALSE;
    *at = after;
    return TRUE;
}

/* Any of the texts separated by '|', which need not be ASCII. */
static gboolean take_text(const char **at, const char *texts)
{
    for (gsize length = 0; *texts; texts += length + (texts[length] == '|')) {
        length = strcspn(texts, "|");
        if (g_ascii_strncasecmp(*at, texts, length) == 0) {
            *at += length;
            return TRUE;
        }
    }
    return FALSE;
}

static gboolean take_month_name(const char **at, int *month)
{
    for (int i = 0; g_ascii_isalpha(**at) && i < 12; i++) {
        if (take_word(at, month_words[i])) {
            *month = i + 1;
            return TRUE;
        }
    }
    return FALSE;
}

static gboolean take_gap(const char **at)
{
    const char *start = *at;
    take(at, "-/.,");
    skip_spaces(at);
    return *at > start;
}

static int full_year(int two_digits)
{
    return two_digits + (two_digits < 70 ? 2000 : 1900);
}

static gboolean take_year(const char **at, int *year)
{
    if (take_number(at, 4, 4, year))
        return TRUE;
    if (!take_number(at, 2, 2, year))
        return FALSE;
    *year = full_year(*year);
    return TRUE;
}

/* If the year has two digits, it may be the day of a date that begins with its year. `first` is
 * where the date begins. */
static gboolean take_last_year(const char **at, const char *first, int month, StkWhen *when)
{
    gboolean is_short = count_digits(*at) == 2 && count_digits(first) == 2;
    if (!take_year(at, &when->year))
        return FALSE;
    int year = is_short ? full_year(take_digits(&first, 2)) : 0;
    if (stk_day_number(year, month, when->year % 100, &(int){0})) {
        when->year_first.year = year;
        when->year_first.month = month;
        when->year_first.day = when->year % 100;
    }
    return TRUE;
}

static gboolean take_date(const char **at, StkWhen *when)
{
    if (take_word(at, WEEKDAY_WORDS))
        take_gap(at);
    if (take_month_name(at, &when->month))
        return take_gap(at) && take_number(at, 1, 2, &when->day) && take_gap(at) &&
               take_year(at, &when->year);
    if (count_digits(*at) >= 8) {
        when->year = take_digits(at, 4);
        when->month = take_digits(at, 2);
        when->day = take_digits(at, 2);
        return TRUE;
    }
    if (take_number(at, 4, 4, &when->year)) {
        gboolean read =
            take_text(at, "-|/|. |.|年|년 |년") &&
            (take_number(at, 1, 2, &when->month) || take_month_name(at, &when->month)) &&
            take_text(at, "-|/|. |.|月|월 |월") && take_number(at, 1, 2, &when->day);
        take_text(at, "日|일|.");
        return read;
    }

    const char *first = *at;
    if (!take_number(at, 1, 2, &when->day))
        return FALSE;
    char separator = **at;
    take_gap(at);
    if (take_month_name(at, &when->month)) {
        take_gap(at);
        return take_last_year(at, first, when->month, when);
    }
    if (!separator || !strchr("-/.", separator) || !take_number(at, 1, 2, &when->month) ||
        **at != separator)
        return FALSE;
    int middle = when->month;
    /* Those who write dots put the day first. */
    if (separator != '.')
        *when = (StkWhen){.month = when->day, .day = when->month, .swappable = TRUE, .number = -1};
    return take_gap(at) && take_last_year(at, first, middle, when);
}

static gboolean take_clock(const char **at, StkWhen *when)
{
    int n = count_digits(*at), hour = 0, minute = 0, second = 0;
    if (n == 4 || n == 6) {
        hour = take_digits(at, 2);
        minute = take_digits(at, 2);
        second = take_digits(at, n - 4);
    } else if (!take_number(at, 1, 2, &hour)) {
        return FALSE;
    }
    if ((**at == 'A' || **at == 'B') && (*at)[1] == ':')
        when->repeated = *(*at)++ == 'B';
    if ((take(at, ":.") ||
         (g_ascii_tolower(**at) == 'h' && count_digits(*at + 1) == 2 && take(at, "hH"))) &&
        (!take_number(at, 2, 2, &minute) || (take(at, ":.") && !take_number(at, 2, 2, &second))))
        return FALSE;
    if (take(at, "."))
        *at += count_digits(*at);

    const char *after = *at;
    skip_spaces(&after);
    gboolean pm = g_ascii_tolower(*after) == 'p';
    if (take_word(&after, "am|pm") || take_text(&after, "a.m.|p.m.|a. m.|p. m.|a.m|p.m")) {
        hour = hour <= 12 ? hour % 12 + 12 * pm : hour;
        *at = after;
    }
    when->has_time = TRUE;
    when->seconds = 3600 * hour + 60 * minute + second;
    return minute < 60 && second < 60 && when->seconds <= STK_DAY_SECONDS;
}

static gboolean take_zone_word(const char **at, StkWhen *when)
{
    /* New Brunswick's operator shortens ADT and AST to what would be words in a heading. */
    static const StkZoneWord atlantic[] = {{"ad", -3}, {"as", -4}};
    Word word;
    const char *after = peek_word(*at, word);
    const StkZoneWord *zone = *word ? stk_zone_word_find(word) : NULL;
    for (gsize i = 0; i < G_N_ELEMENTS(atlantic); i++)
        zone = stk_word_in(word, atlantic[i].words) ? &atlantic[i] : zone;
    if (!zone)
        return FALSE;
    when->has_offset = zone->hours != STK_NO_OFFSET;
    when->offset = when->has_offset ? 3600 * zone->hours : 0;
    when->other_offset = 3600 * zone->other_hours;
    *at = after;
    return TRUE;
}

static gboolean take_offset(const char **at, StkWhen *when)
{
    const char *after = *at;
    int sign = *after == '-' ? -1 : 1, hours = 0, minutes = 0;
    if (!take(&after, "+-"))
        return FALSE;
    if (count_digits(after) == 4) {
        hours = take_digits(&after, 2);
        minutes = take_digits(&after, 2);
    } else if (!take_number(&after, 1, 2, &hours) ||
               (take(&after, ":") && !take_number(&after, 2, 2, &minutes))) {
        return FALSE;
    }
    if (hours > 14 || minutes > 59)
        return FALSE;
    when->has_offset = TRUE;
    when->offset = sign * (3600 * hours + 60 * minutes);
    *at = after;
    return TRUE;
}

/* After a time, "-01:00" is an offset only in the manner of ISO 8601; otherwise it ends a range. */
static void take_marks(const char **at, gboolean iso, StkWhen *when)
{
    const char *after = *at;
    skip_spaces(&after);
    gboolean bracketed = take(&after, "(");
    gboolean named = take_zone_word(&after, when);
    gboolean marked =
        (*after == '+' || iso || (named && when->offset == 0)) && take_offset(&after, when);
    if (!named && !marked && (take(&after, "*") || take_word(&after, "dst|b|x"))) {
        when->repeated = TRUE;
        marked = TRUE;
    }
    if ((named || marked || take_word(&after, "a|h|uhr|hrs") || take_text(&after, "時|时|시")) &&
        (!bracketed || take(&after, ")")))
        *at = after;
}

static gboolean take_date_and_time(const char **at, StkWhen *when)
{
    gboolean iso = count_digits(*at) >= 4;
    if (!take_date(at, when))
        return FALSE;
    const char *after = *at;
    take(&after, "T,_:");
    skip_spaces(&after);
    if (!g_ascii_isdigit(*after))
        return TRUE;
    *at = after;
    if (!take_clock(at, when))
        return FALSE;
    take_marks(at, iso, when);
    return TRUE;
}

/* Only the minutes of the end count: at a clock change its hour is off, and some operators give it
 * the wrong date. */
static gboolean take_range_end(const char **at, StkWhen *when)
{
    skip_spaces(at);
    if (!**at)
        return TRUE;
    if (!take_text(at, "-|/|–|~|～|〜") && !take_word(at, "to|bis"))
        return FALSE;
    skip_spaces(at);

    StkWhen end = {0};
    const char *dated = *at;
    if (take_date_and_time(&dated, &end))
        *at = dated;
    else if (take_clock(at, &end))
        take_marks(at, FALSE, &end);
    else
        return FALSE;
    when->duration = (end.seconds - when->seconds + 2 * STK_DAY_SECONDS - 1) % 3600 + 1;
    return when->has_time && !**at;
}

static gboolean parse_unix_time(const char *text, StkWhen *when)
{
    int n = count_digits(text);
    if ((n != 10 && n != 13) || text[n] || text[0] != '1' || text[1] == '9')
        return FALSE;
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_utc(take_digits(&text, 10));
    g_date_time_get_ymd(time, &when->year, &when->month, &when->day);
    when->seconds = (int)(g_date_time_to_unix(time) % STK_DAY_SECONDS);
    when->has_time = TRUE;
    when->has_offset = TRUE;
    return TRUE;
}

gboolean stk_parse_when(const char *text, StkWhen *when)
{
    *when = (StkWhen){.number = -1};
    if (parse_unix_time(text, when))
        return TRUE;
    int day = 0;
    return take_date_and_time(&text, when) && take_range_end(&text, when) &&
           (stk_day_number(when->year, when->month, when->day, &day) || when->year_first.year ||
            (when->swappable && stk_day_number(when->year, when->day, when->month, &day)));
}

gboolean stk_parse_hour(const char *text, StkWhen *when)
{
    *when = (StkWhen){.number = -1};
    if (take_word(&text, "h|he|hr|hour|hora|stunde|p|period|sp|q|t|value")) {
        take(&text, "_-.");
        skip_spaces(&text);
        if (take_word(&text, "ending"))
            skip_spaces(&text);
    }
    const char *at = text;
    if (take_number(&at, 1, 3, &when->number)) {
        if (g_str_equal(at, ".0") || g_str_equal(at, ",0"))
            return TRUE;
        take_marks(&at, FALSE, when);
        if (!*at)
            return TRUE;
    }
    *when = (StkWhen){.number = -1};
    at = text;
    if (!take_clock(&at, when))
        return FALSE;
    take_marks(&at, FALSE, when);
    return take_range_end(&at, when);
}

void stk_parse_repeat_mark(const char *text, StkWhen *when)
{
    if (stk_read_utc_offset(text, &when->offset))
        when->has_offset = TRUE;
    else if (!take_zone_word(&text, when))
        when->repeated |= stk_word_in(text, "y|yes|true|1|dst|*|b");
}

gboolean stk_day_number(int year, int month, int day, int *number)
{
    if (year < FIRST_YEAR || year > LAST_YEAR || month < 1 || month > 12 || day < 1 ||
        day > g_date_get_days_in_month(month, year))
        return FALSE;
    GDate date, epoch;
    g_date_clear(&date, 1);
    g_date_clear(&epoch, 1);
    g_date_set_dmy(&date, day, month, year);
    g_date_set_dmy(&epoch, 1, G_DATE_JANUARY, 1970);
    *number = g_date_days_between(&epoch, &date);
    return TRUE;
}
