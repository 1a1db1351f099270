#include "model/feature-set.h"

#include "model/error.h"

#include <glib/gi18n-lib.h>

static const struct {
    StkFeature feature;
    const char *words;
} names[] = {
    {STK_FEATURE_PROFIT, N_("profit runs")},
    {STK_FEATURE_RESERVE_SALES, N_("reserve payments")},
    {STK_FEATURE_RAMPS, N_("ramp limits")},
    {STK_FEATURE_ZONES, N_("prohibited zones")},
    {STK_FEATURE_SWITCHES, N_("limits on starts and stops")},
    {STK_FEATURE_UNIT_ENERGY, N_("energy limits")},
    {STK_FEATURE_CREWS, N_("crew limits")},
    {STK_FEATURE_RENEWABLES, N_("renewables")},
    {STK_FEATURE_LINES, N_("line limits")},
    {STK_FEATURE_VARYING_COSTS, N_("fuel or CO₂ prices that vary by period")},
    {STK_FEATURE_MIXED_COSTS, N_("a fuel curve together with a quadratic cost")},
    {STK_FEATURE_START_FUEL, N_("start fuel")},
    {STK_FEATURE_RENEWABLE_COSTS, N_("costs of renewables")},
    {STK_FEATURE_NO_RESERVE, N_("units that hold no reserve")},
    {STK_FEATURE_STORAGE, N_("storage")},
    {STK_FEATURE_HYDRO, N_("hydro stations")},
    {STK_FEATURE_TRADES, N_("trades")},
    {STK_FEATURE_LIMITS, N_("limits over groups")},
    {STK_FEATURE_PRODUCTS, N_("reserve products")},
    {STK_FEATURE_UNSERVED, N_("a price for unserved energy")},
    {STK_FEATURE_RESERVE_SHORTFALL, N_("a price for missed reserve")},
    {STK_FEATURE_BUS_DEMAND, N_("demand by bus or area")},
    {STK_FEATURE_LINKS, N_("links")},
    {STK_FEATURE_LINE_OUTAGES, N_("outages of lines")},
    {STK_FEATURE_LINE_RATINGS, N_("line limits that vary by period")},
    {STK_FEATURE_NEGATIVE_REACTANCE, N_("negative reactances")},
    {STK_FEATURE_SECURITY, N_("N-1 security")},
    {STK_FEATURE_OVERLOADS, N_("a price for overloads")},
};

char *stk_features_describe(StkFeatures features)
{
    g_autoptr(GString) list = g_string_new(NULL);
    const char *last = NULL;

    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        if (!(features & names[i].feature))
            continue;
        if (last)
            g_string_append_printf(list, "%s%s", list->len ? ", " : "", last);
        last = _(names[i].words);
    }
    return list->len ? g_strdup_printf(_("%s and %s"), list->str, last)
                     : g_strdup(last ? last : "");
}

gboolean stk_features_require(StkFeatures used, StkFeatures allowed, const char *who,
                              GError **error)
{
    if (!(used & ~allowed))
        return TRUE;

    g_autofree char *list = stk_features_describe(used & ~allowed);
    g_set_error(error, STK_ERROR, STK_ERROR_UNSUPPORTED, _("The method %s cannot handle %s."), who,
                list);
    return FALSE;
}
