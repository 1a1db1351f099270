#include "studies/sweep/suggestions.h"

#include "model/resources.h"
#include "model/text.h"
#include "studies/sweep/variation.h"

#define PRICE_FACTORS "0.5,0.75,1,1.5,2"
#define DEAREST_USUAL_CO2 120

/* Returns whether the case has such an input. */
static gboolean suggest(GPtrArray *list, const StkCase *input, const char *key, const char *values)
{
    g_autoptr(StkCase) copy = stk_case_copy(input);
    g_autofree char *text = g_strconcat(key, "=", values, NULL);

    if (g_ptr_array_find_with_equal_func(list, text, g_str_equal, NULL))
        return TRUE;
    if (!stk_case_vary(copy, key, "1", NULL))
        return FALSE;
    g_ptr_array_add(list, g_steal_pointer(&text));
    return TRUE;
}

static void suggest_prices(GPtrArray *list, const StkCase *input)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    gboolean emits = FALSE;

    for (guint u = 0; u < input->fleet->units->len; u++) {
        const StkUnit *unit = input->fleet->units->pdata[u];
        g_autofree char *key = g_strdup_printf("fuel_price:%s*", unit->fuel);
        emits |= unit->co2_rate > 0;
        if (*unit->fuel && stk_unit_burns_fuel(unit) && g_hash_table_add(seen, unit->fuel))
            suggest(list, input, key, PRICE_FACTORS);
    }
    /* The usual prices mean nothing in a currency of small coins. */
    if (emits && (input->settings->co2_price > DEAREST_USUAL_CO2 ||
                  !suggest(list, input, "co2_price", "0,30,60,90,120")))
        suggest(list, input, "co2_price*", PRICE_FACTORS);
    if (input->settings->objective == STK_OBJECTIVE_PROFIT)
        suggest(list, input, "price*", PRICE_FACTORS);
}

/* A smaller store might not hold the level that it starts from, so the sizes only grow. */
static void suggest_stores(GPtrArray *list, const StkCase *input)
{
    for (guint i = 0; i < input->fleet->storage->len; i++) {
        g_autofree char *key =
            g_strconcat(stk_record_name(input->fleet->storage->pdata[i]), ".capacity*", NULL);
        suggest(list, input, key, "1,1.5,2,3,4");
    }
}

GStrv stk_suggest_variations(const StkCase *input)
{
    GPtrArray *list = g_ptr_array_new_null_terminated(1, NULL, TRUE);

    suggest_prices(list, input);
    suggest(list, input, "demand*", "0.9,0.95,1,1.05,1.1");
    suggest(list, input, "reserve_percent", "0,5,10,15,20");
    suggest(list, input, "renewable*", "0.5,0.75,1,1.25,1.5");
    suggest(list, input, "inflow*", "0.5,0.75,1,1.25,1.5");
    suggest_stores(list, input);
    return (GStrv)g_ptr_array_free(list, FALSE);
}
