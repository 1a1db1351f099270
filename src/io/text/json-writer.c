#include "io/text/json-writer.h"

#include "model/text.h"

#include <math.h>

static void put_string(StkJsonWriter *writer, const char *text)
{
    g_string_append_c(writer->out, '"');
    for (const char *at = text; *at; at++) {
        if (*at == '"' || *at == '\\')
            g_string_append_c(writer->out, '\\');
        if ((guchar)*at < 0x20)
            g_string_append_printf(writer->out, "\\u%04x", (guchar)*at);
        else
            g_string_append_c(writer->out, *at);
    }
    g_string_append_c(writer->out, '"');
}

static void put_number(StkJsonWriter *writer, double value)
{
    char buffer[G_ASCII_DTOSTR_BUF_SIZE];
    if (value == 0)
        g_string_append_c(writer->out, '0');
    else
        g_string_append(writer->out, isfinite(value) ? stk_number_to_text(buffer, value) : "null");
}

static void new_line(StkJsonWriter *writer)
{
    g_string_append_c(writer->out, '\n');
    for (int i = 0; i < 2 * writer->depth; i++)
        g_string_append_c(writer->out, ' ');
}

static void put_key(StkJsonWriter *writer, const char *key)
{
    if (!writer->first)
        g_string_append_c(writer->out, ',');
    writer->first = FALSE;
    new_line(writer);
    if (key) {
        put_string(writer, key);
        g_string_append(writer->out, ": ");
    }
}

void stk_json_begin(StkJsonWriter *writer, const char *key, char bracket)
{
    put_key(writer, key);
    g_string_append_c(writer->out, bracket);
    writer->depth++;
    writer->first = TRUE;
}

void stk_json_end(StkJsonWriter *writer, char bracket)
{
    writer->depth--;
    if (!writer->first)
        new_line(writer);
    writer->first = FALSE;
    g_string_append_c(writer->out, bracket);
}

void stk_json_add_string(StkJsonWriter *writer, const char *key, const char *text)
{
    put_key(writer, key);
    put_string(writer, text);
}

void stk_json_add_number(StkJsonWriter *writer, const char *key, double value)
{
    put_key(writer, key);
    put_number(writer, value);
}

void stk_json_add_numbers(StkJsonWriter *writer, const char *key, const double *values, int count)
{
    put_key(writer, key);
    g_string_append_c(writer->out, '[');
    for (int i = 0; i < count; i++) {
        if (i > 0)
            g_string_append_len(writer->out, ", ", 2);
        put_number(writer, values ? values[i] : NAN);
    }
    g_string_append_c(writer->out, ']');
}

StkJsonWriter stk_json_writer(void)
{
    return (StkJsonWriter){.out = g_string_new("{"), .depth = 1, .first = TRUE};
}

char *stk_json_finish(StkJsonWriter *writer)
{
    stk_json_end(writer, '}');
    return g_string_free(g_string_append_c(writer->out, '\n'), FALSE);
}
