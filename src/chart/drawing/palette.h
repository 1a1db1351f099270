/* The families into which a fleet falls, for colouring units and for folding many into few. They
 * depend on the fleet alone, so every run and chart of it agrees. */
#pragma once

#include "chart/drawing/canvas.h"
#include "model/problem.h"

#define STK_MOST_FAMILIES 12

typedef enum {
    STK_FAMILY_FUEL,  /* wherever a fuel is given */
    STK_FAMILY_UNIT,  /* a small fleet: each unit is its own family */
    STK_FAMILY_PLANT, /* a large fleet at a few plants */
    STK_FAMILY_COST,  /* any other: tiers of cost per MWh at full output */
} StkFamilyKind;

typedef struct {
    char *name;
    StkTint tint;
    int n_units;
} StkFamily;

typedef struct {
    StkFamilyKind kind;
    StkFamily families[STK_MOST_FAMILIES];
    int n_families;
    int *family;    /* per unit */
    StkTint *tints; /* per unit */
} StkPalette;

/* The currency goes into the names of cost tiers. */
StkPalette *stk_palette_new(const StkFleet *fleet, const char *currency);
void stk_palette_free(StkPalette *palette);

StkTint stk_series_tint(int index);
/* Sun or wind, by the name, in a shade of its own for each `index`. */
StkTint stk_renewable_tint(const char *name, int index);
/* Of anything but a unit: a colour for its kind, in a shade of its own. */
StkTint stk_resource_tint(const StkAsset *asset);
StkTint stk_asset_tint(const StkPalette *palette, const StkAsset *asset);
/* Cost per MWh at full output; 0 where the unit's figures give none. */
double stk_unit_merit(const StkUnit *unit);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkPalette, stk_palette_free)
