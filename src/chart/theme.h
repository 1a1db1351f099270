/* How charts look: light, dark or on paper, and the colour of each unit. */
#pragma once

#include "model/fleet.h"

typedef enum {
    STK_STYLE_LIGHT,
    STK_STYLE_DARK,
    STK_STYLE_PRINT,
} StkStyle;

/* All zeros is the light style in the default font. */
typedef struct {
    StkStyle style;
    const char
        *font_family; /* NULL: the default; need only last for the call that it is given to */
    double font_size; /* of the surrounding text, in cairo units (pixels); 0: the default */
} StkTheme;

typedef struct {
    double red, green, blue;
} StkColour;

/* The colour of each unit, the same in every chart: a shade of its fuel's colour where it has a
 * fuel. Free the array with g_free(). */
StkColour *stk_fleet_colours(const StkFleet *fleet, StkStyle style);
