/* Setting an error and returning in one statement. */
#pragma once

#include "model/error.h"

#include <glib/gi18n-lib.h>

#define STK_FAIL(error, code, ...) (g_set_error(error, STK_ERROR, code, __VA_ARGS__), FALSE)
#define STK_BAD_INPUT(error, ...) STK_FAIL(error, STK_ERROR_INPUT, __VA_ARGS__)

/* Adds a sentence to the message of an error that may be set. */
static inline void stk_error_append(GError **error, const char *sentence)
{
    if (error && *error) {
        g_autofree char *message = (*error)->message;
        (*error)->message = g_strconcat(message, " ", sentence, NULL);
    }
}
