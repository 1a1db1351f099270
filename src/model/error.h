/* The library's error domain. Messages are whole, translated sentences fit to show a user. */
#pragma once

#include <glib.h>

#define STK_ERROR (stk_error_quark())

typedef enum {
    STK_ERROR_INPUT,       /* bad data or a bad option */
    STK_ERROR_AMBIGUOUS,   /* readable in two ways; the user must choose */
    STK_ERROR_LIMIT,       /* beyond the sizes of model/sizes.h */
    STK_ERROR_VERSION,     /* written by a newer Stoker */
    STK_ERROR_UNSUPPORTED, /* a method cannot honour a rule of the case */
    STK_ERROR_REJECTED,    /* a schedule failed the checker */
} StkErrorCode;

GQuark stk_error_quark(void);
