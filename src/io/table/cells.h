/* One cell as people write it. Messages give the cause alone: the caller adds the place. */
#pragma once

#include "io/table/scales.h"
#include "io/table/table.h"

StkDecimalMark stk_locale_decimal_mark(void);
/* The mark that the table's unambiguous numbers use; STK_DECIMAL_DETECT if none tells. */
StkDecimalMark stk_table_decimal_mark(const StkTable *table);

/* A finite number with either decimal mark, thousands marks, a typographic minus or a currency
 * sign. `mark` only settles what could be read both ways. Without it "1,234" fails with
 * STK_ERROR_AMBIGUOUS, and "1.234" is read as in a clean file. */
gboolean stk_parse_number(const char *text, StkDecimalMark mark, double *value, GError **error);
/* Whether the text says that there is no value: "", "-", "N/A", "n/e" and the like. */
gboolean stk_text_is_missing(const char *text);

/* Sets a field from a typed or pasted cell: numbers as above, with or without the field's measure;
 * yes, true or 1; a choice by key or label in any letter case; "no limit". An empty cell is the
 * default. The field's range is checked, and on failure the record is unchanged. */
gboolean stk_field_from_cell(const StkField *field, gpointer record, const char *text,
                             StkDecimalMark mark, GError **error);
/* The same for a series such as `stk_series_fields[i]`; an empty cell is NAN. */
gboolean stk_series_value_from_cell(const StkField *field, const char *text, StkDecimalMark mark,
                                    double *value, GError **error);

/* For a column in another measure. The text is a bare value. */
gboolean stk_field_from_scaled_cell(const StkField *field, gpointer record, const char *text,
                                    StkDecimalMark mark, const StkScale *scale, GError **error);
/* The measure around the number in a cell such as "0.4 GW" or "$12/MWh", with the number itself in
 * `*number`; NULL if there is none. */
char *stk_cell_measure(const char *text, char **number);
