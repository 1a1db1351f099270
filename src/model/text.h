/* Numbers as text: exact for files, and in the user's locale for people. */
#pragma once

#include <glib.h>

/* The shortest C-locale text that reads back as exactly `value`. Returns `buffer`. */
char *stk_number_to_text(char buffer[G_ASCII_DTOSTR_BUF_SIZE], double value);
/* A whole, finite C-locale number; FALSE for anything else. */
gboolean stk_number_from_text(const char *text, double *value);

/* Tells gettext where the catalogues are: in $STOKER_LOCALE_DIR, else where they are installed. */
void stk_find_translations(void);

/* With the locale's decimal and thousands marks. NAN is shown as a dash. */
char *stk_format_locale_number(double value, int decimals);
/* The same, but grouped by commas in the C locale too, where a week's cost is else hard to read. */
char *stk_format_number(double value, int decimals);
/* The decimals for a power, an energy or a mass: the usual ones, or more if those would leave fewer
 * than two digits, so that 12.5 kW is "0.0125" and never "0.0". */
int stk_quantity_decimals(double value, int usual);
char *stk_format_quantity(double value, int usual_decimals);
char *stk_format_short(double value, int usual_decimals); /* likewise, without trailing zeros */
char *stk_format_power(double mw);                        /* "85 MW" or "0.25 MW" */
char *stk_format_hours(double hours);                     /* "8 h" or "0.25 h" */
/* An amount below 10 always shows its cents. */
char *stk_format_money(double value, int decimals, const char *currency);
char *stk_format_percent(double share); /* two or three significant digits */
char *stk_format_seconds(double seconds);

/* The candidate nearest in spelling to `word`, or NULL if none is near. NULL ends `candidates`. */
const char *stk_nearest_word(const char *word, const char *const *candidates);
