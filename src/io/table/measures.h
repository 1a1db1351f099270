/* Measures as files write them, and how they convert into those of the model. */
#pragma once

#include "model/record.h"

#include <stdbool.h>

typedef enum {
    STK_BASE_MONEY,
    STK_BASE_ENERGY, /* MWh of electricity; a MW is that per hour */
    STK_BASE_TIME,   /* h */
    STK_BASE_HEAT,   /* GJ */
    STK_BASE_MASS,   /* t */
    STK_BASE_VOLUME, /* m³ */
    STK_BASE_DEGREE, /* °C */
    STK_BASE_PERIOD, /* a step of the case */
    STK_N_BASES,
} StkBase;

/* `scale` times a product of powers of the bases. */
typedef struct {
    double scale;
    int powers[STK_N_BASES];
    double freezing_point; /* of a scale of temperature */
    double fuel_size;      /* in its base, of the measure in which such fuel is traded; else 0 */
    const char *currency;  /* such as "EUR" or "$"; NULL if none is named */
    char heating_value;    /* 'L' or 'H' if it says lower or higher; else 0 */
    bool is_share;         /* %, or per unit */
    bool is_apparent;      /* MVA */
    bool is_yearly;        /* it has a month or a year in it */
} StkQuantity;

/* Reads all of a text such as "万kW", "k€/start", "Btu/kWh", "% of Pmax per min" or "MW/15min". */
gboolean stk_measure_parse(const char *text, StkQuantity *measure);
/* Whether they may be the same: "$" agrees with "USD", and NULL with any. */
gboolean stk_currencies_agree(const char *a, const char *b);

/* What a converted number must still be multiplied by. */
typedef enum {
    STK_PER_NOTHING,
    STK_PER_CAPACITY, /* MW, as for a ramp in %/min or a start cost in $/MW */
    STK_PER_FUEL,     /* fuel per MWh, as for CO₂ in kg/GJ */
} StkPer;

typedef struct {
    double scale, offset;
    StkPer per;
    StkBase fuel;     /* heat, mass or volume if the measure counts fuel; else STK_BASE_MONEY */
    double fuel_size; /* as in StkQuantity */
    bool uses_step;   /* it depends on the length of a period */
    bool is_amount;   /* an amount in each period, such as MWh, stands for a rate, such as MW */
    bool is_loose;    /* the measure leaves out a part, as "MW" does for a ramp */
} StkConversion;

#define STK_NO_CONVERSION ((StkConversion){.scale = 1})

/* From a measure to that of a field, such as "¤/MWh" or NULL for a pure number. A field's GJ stand
 * for fuel in any base. FALSE if it measures something else. */
gboolean stk_measure_convert(const StkQuantity *from, const char *to, double step_minutes,
                             StkConversion *conversion);
double stk_convert(double value, const StkConversion *conversion);
/* Divides rather than multiplies by a fraction, so that 1100 kW is exactly 1.1 MW. */
double stk_apply_scale(double value, double scale);

/* Whether a cell of a row of measures could be the text: "MW", "[h]", "$/MWh" or "-". */
gboolean stk_is_measure(const char *text);
/* What a heading has in brackets, else its last words if they are a measure; NULL if neither. */
char *stk_heading_measure(const char *heading);
/* The measure in any of the heading's brackets, or at its end. */
gboolean stk_measure_in_heading(const char *heading, StkQuantity *measure);
