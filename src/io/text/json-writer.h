/* Writing JSON. Members go one to a line, and arrays of numbers on a single line. A key is NULL for
 * an item of an array, and a number that is not finite is written as null. */
#pragma once

#include <glib.h>

typedef struct {
    GString *out;
    int depth;
    gboolean first;
} StkJsonWriter;

/* These begin the outermost object, and end it and return the text. */
StkJsonWriter stk_json_writer(void);
char *stk_json_finish(StkJsonWriter *writer);

void stk_json_begin(StkJsonWriter *writer, const char *key, char bracket);
void stk_json_end(StkJsonWriter *writer, char bracket);
void stk_json_add_string(StkJsonWriter *writer, const char *key, const char *text);
void stk_json_add_number(StkJsonWriter *writer, const char *key, double value);
/* `values` may be NULL, for an array of nulls. */
void stk_json_add_numbers(StkJsonWriter *writer, const char *key, const double *values, int count);
