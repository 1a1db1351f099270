#include "chart/drawing/palette.h"

#include "chart/drawing/scale.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

/* Any two are about 15 apart or more in CIELAB, also under simulated protanopia and deuteranopia.
 * Neighbours differ in lightness, so that they part in grey too. */
typedef enum {
    NAVY,
    AMBER,
    TEAL,
    ROSE,
    VIOLET,
    SKY,
    RUST,
    SAND,
    SLATE,
    LIME,
    BROWN,
    MINT,
    N_HUES,
} Hue;

static const StkTint hues[N_HUES] = {
    [NAVY] = {0x2468b0ff, 0x4a8fdcff},   [AMBER] = {0xeda13aff, 0xf0ae52ff},
    [TEAL] = {0x15866fff, 0x2ba389ff},   [ROSE] = {0xd67f9eff, 0xe09cc1ff},
    [VIOLET] = {0x5b3983ff, 0x7b60adff}, [SKY] = {0x74bde8ff, 0x8ed0f8ff},
    [RUST] = {0xbf4a26ff, 0xd66235ff},   [SAND] = {0xf8dc6eff, 0xfbe586ff},
    [SLATE] = {0x414a57ff, 0x6a7c90ff},  [LIME] = {0x94b85fff, 0xa3c778ff},
    [BROWN] = {0xa57f57ff, 0xac8660ff},  [MINT] = {0x7edfceff, 0x92dfbcff},
};

/* From cheap and dark to dear and bright. */
static const StkTint tiers[] = {
    {0x2f4b8fff, 0x5070c0ff}, {0x2b83b0ff, 0x3f9ccbff}, {0x3aaf9dff, 0x4cc0adff},
    {0xb3cc66ff, 0xb9d273ff}, {0xf0a73cff, 0xf2b04fff}, {0xc9502fff, 0xe06c48ff},
};

/* Parts of words in English, German and Spanish. The first match wins. */
static const struct {
    const char *stems;
    Hue hue;
} fuel_hues[] = {
    {"nucl kern uran atom", VIOLET},
    {"lignit braunkohle brown peat torf", BROWN},
    {"waste müll abfall residu", TEAL},
    {"bio wood holz", LIME},
    {"coal kohle carbón carbon hulla", SLATE},
    {"oil öl diesel gasóleo petr distill", RUST},
    {"ocgt peak turbin", ROSE},
    {"gas ccgt lng gud", AMBER},
    {"hydro water wasser hidr pump", NAVY},
    {"solar sun sonne pv", SAND},
    {"wind eólic eolic", MINT},
    {"geo", TEAL},
};

StkTint stk_series_tint(int index)
{
    return stk_tint_lighten(hues[index % N_HUES], -0.25 * (index / N_HUES % 3));
}

/* -1 if the name suggests none. */
static int customary_hue(const char *name)
{
    g_autofree char *lower = g_utf8_strdown(name, -1);

    /* Natural gas, which is too short to be a stem. */
    if (g_str_equal(lower, "ng"))
        return AMBER;
    for (size_t i = 0; i < G_N_ELEMENTS(fuel_hues); i++) {
        g_auto(GStrv) stems = g_strsplit(fuel_hues[i].stems, " ", -1);
        for (char **stem = stems; *stem; stem++)
            if (strstr(lower, *stem))
                return (int)fuel_hues[i].hue;
    }
    return -1;
}

static StkTint shade(StkTint tint, int index)
{
    static const double steps[] = {0, 0.22, -0.12, 0.12, -0.2, 0.3};

    return stk_tint_lighten(tint, steps[(size_t)index % G_N_ELEMENTS(steps)]);
}

StkTint stk_renewable_tint(const char *name, int index)
{
    StkTint tint = hues[customary_hue(name) == SAND ? SAND : MINT];

    /* Paler than any unit, so that they stand apart in grey. */
    tint.light = stk_tint_lighten(tint, 0.3).light;
    return shade(tint, index);
}

double stk_unit_merit(const StkUnit *unit)
{
    double merit = unit->pmax > 0 ? stk_unit_hourly_cost(unit, unit->pmax) / unit->pmax : 0;

    return isfinite(merit) ? merit : 0;
}

static int add_family(StkPalette *palette, char *name, StkTint tint)
{
    palette->families[palette->n_families] = (StkFamily){.tint = tint};
    palette->families[palette->n_families].name = name;
    return palette->n_families++;
}

static const char *family_name(const StkUnit *unit, StkFamilyKind kind)
{
    return kind == STK_FAMILY_FUEL ? unit->fuel : unit->plant;
}

/* The number of different names, with "no name" as one of them. */
static int count_names(const GPtrArray *units, StkFamilyKind kind, gboolean *any_named)
{
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);

    *any_named = FALSE;
    for (guint i = 0; i < units->len; i++) {
        const char *name = family_name(units->pdata[i], kind);
        g_hash_table_add(names, (gpointer)name);
        *any_named |= *name != '\0';
    }
    return (int)g_hash_table_size(names);
}

static StkFamilyKind choose_kind(const GPtrArray *units)
{
    gboolean any_named;

    count_names(units, STK_FAMILY_FUEL, &any_named);
    if (any_named)
        return STK_FAMILY_FUEL;
    if (units->len <= STK_MOST_FAMILIES)
        return STK_FAMILY_UNIT;

    int n_plants = count_names(units, STK_FAMILY_PLANT, &any_named);
    return n_plants > 2 && n_plants < STK_MOST_FAMILIES ? STK_FAMILY_PLANT : STK_FAMILY_COST;
}

/* Customary hues first, each to one family; the other families take what is left. */
static void give_hues(StkPalette *palette)
{
    gboolean taken[N_HUES] = {FALSE}, served[STK_MOST_FAMILIES] = {FALSE};

    for (int i = 0; i < palette->n_families && palette->kind == STK_FAMILY_FUEL; i++) {
        int hue = customary_hue(palette->families[i].name);
        if (hue >= 0 && !taken[hue]) {
            palette->families[i].tint = hues[hue];
            taken[hue] = served[i] = TRUE;
        }
    }
    for (int i = 0, hue = 0; i < palette->n_families; i++) {
        while (hue < N_HUES - 1 && taken[hue])
            hue++;
        if (!served[i]) {
            palette->families[i].tint = hues[hue];
            taken[hue] = TRUE;
        }
    }
}

static int find_family(const StkPalette *palette, const char *name)
{
    g_autofree char *wanted = g_utf8_casefold(name, -1);

    for (int i = 0; i < palette->n_families; i++) {
        g_autofree char *folded = g_utf8_casefold(palette->families[i].name, -1);
        if (g_str_equal(folded, wanted))
            return i;
    }
    return -1;
}

static void group_by_name(StkPalette *palette, const GPtrArray *units)
{
    int others = -1;

    for (guint i = 0; i < units->len; i++) {
        const char *name = family_name(units->pdata[i], palette->kind);
        palette->family[i] = find_family(palette, name);
        if (palette->family[i] < 0 && *name && palette->n_families < STK_MOST_FAMILIES - 1)
            palette->family[i] = add_family(palette, g_strdup(name), STK_GREY);
    }
    give_hues(palette);
    for (guint i = 0; i < units->len; i++) {
        if (palette->family[i] < 0 && others < 0)
            others = add_family(palette, g_strdup(_("Others")), STK_GREY);
        if (palette->family[i] < 0)
            palette->family[i] = others;
    }
}

static char *tier_name(double least, double most, const char *currency)
{
    int decimals = most >= 100 ? 0 : most >= 1 ? 1 : 3;
    g_autofree char *from = stk_format_number(least, decimals);
    g_autofree char *to = stk_format_number(most, decimals);
    g_autofree char *measure = stk_measure_in("¤/MWh", currency);

    if (g_str_equal(from, to))
        return g_strdup_printf("%s %s", from, measure);
    return g_strdup_printf("%s–%s %s", from, to, measure);
}

/* Tiers of about equal capacity. Units of equal cost stay together. */
static void group_by_cost(StkPalette *palette, const GPtrArray *units, const char *currency)
{
    int n_units = (int)units->len, n_tiers = G_N_ELEMENTS(tiers);
    g_autofree double *merit = g_new(double, n_units);
    g_autofree double *size = g_new(double, n_units);
    double left = 0;

    for (int i = 0; i < n_units; i++) {
        const StkUnit *unit = units->pdata[i];
        merit[i] = stk_unit_merit(unit);
        size[i] = unit->pmax > 0 && isfinite(unit->pmax) ? unit->pmax : 1;
        left += size[i];
    }

    g_autofree int *order = stk_rising_order(merit, n_units);
    for (int next = 0; next < n_units;) {
        int first = next, tiers_left = n_tiers - palette->n_families;
        double enough = left - left / tiers_left;
        do {
            palette->family[order[next]] = palette->n_families;
            left -= size[order[next++]];
        } while (next < n_units && (tiers_left == 1 || left - size[order[next]] / 2 > enough ||
                                    merit[order[next]] == merit[order[next - 1]]));
        add_family(palette, tier_name(merit[order[first]], merit[order[next - 1]], currency),
                   tiers[palette->n_families]);
    }
}

StkPalette *stk_palette_new(const StkFleet *fleet, const char *currency)
{
    const GPtrArray *units = fleet->units;
    StkPalette *palette = g_new0(StkPalette, 1);

    palette->kind = choose_kind(units);
    palette->family = g_new0(int, units->len + 1);
    palette->tints = g_new0(StkTint, units->len + 1);
    if (palette->kind == STK_FAMILY_COST)
        group_by_cost(palette, units, currency);
    else if (palette->kind != STK_FAMILY_UNIT)
        group_by_name(palette, units);
    for (guint i = 0; i < units->len; i++) {
        if (palette->kind == STK_FAMILY_UNIT)
            palette->family[i] =
                add_family(palette, g_strdup(((StkUnit *)units->pdata[i])->name), hues[i]);
        StkFamily *family = &palette->families[palette->family[i]];
        palette->tints[i] = shade(family->tint, family->n_units++);
    }
    return palette;
}

void stk_palette_free(StkPalette *palette)
{
    if (!palette)
        return;
    for (int i = 0; i < palette->n_families; i++)
        g_free(palette->families[i].name);
    g_free(palette->family);
    g_free(palette->tints);
    g_free(palette);
}

StkColour *stk_fleet_colours(const StkFleet *fleet, StkStyle style)
{
    g_autoptr(StkPalette) palette = stk_palette_new(fleet, "");
    StkColour *colours = g_new0(StkColour, fleet->units->len + 1);

    for (guint i = 0; i < fleet->units->len; i++)
        colours[i] = stk_tint_colour(palette->tints[i], style);
    return colours;
}

StkTint stk_resource_tint(const StkAsset *asset)
{
    static const StkTint kinds[STK_N_ASSET_KINDS] = {
        [STK_ASSET_STORE] = {0xc4519bff, 0xd873b4ff},
        [STK_ASSET_STATION] = {0x3f8fd2ff, 0x5ba4e4ff},
        [STK_ASSET_TRADE] = {0x8a97a8ff, 0x9eabbbff},
    };
    static const double shades[] = {0, 0.38, -0.3, 0.2, -0.15, 0.55};

    if (asset->kind == STK_ASSET_RENEWABLE)
        return stk_renewable_tint(asset->name, asset->index);
    return stk_tint_lighten(kinds[asset->kind], shades[asset->index % G_N_ELEMENTS(shades)]);
}

StkTint stk_asset_tint(const StkPalette *palette, const StkAsset *asset)
{
    return asset->kind == STK_ASSET_UNIT ? palette->tints[asset->index] : stk_resource_tint(asset);
}
