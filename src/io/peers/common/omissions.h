/* What is lost when a case comes from another tool's files or goes into them. */
#pragma once

#include <glib.h>

/* What each item begins with in a description; the other lines are headings. */
#define STK_OMISSION_BULLET "• "

typedef enum {
    STK_COULD_MATTER, /* it could change the schedule or its cost */
    STK_HARMLESS,
    STK_N_BEARINGS,
} StkBearing;

/* An empty list. */
GPtrArray *stk_omissions_new(void);
/* The same sentence again only adds `name`, which may be NULL. `omissions` may be NULL. */
void stk_omissions_add(GPtrArray *omissions, StkBearing bearing, const char *sentence,
                       const char *name);

/* The whole list under its headings, a line for each item; empty if there is none. */
char *stk_omissions_describe(const GPtrArray *omissions);
