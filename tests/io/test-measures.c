/* Measures as they are written, and what they come to in the model's. */
#include "io/table/measures.h"

#include <math.h>

#define MMBTU 1.05505585262
#define REFUSED NAN

static const struct {
    const char *from, *to;
    double scale; /* in steps of 15 minutes */
    StkPer per;
} conversions[] = {
    {"kW", "MW", 1e-3},
    {"net MWe", "MW", 1},
    {"万kW", "MW", 10},
    {"МВт", "MW", 1},
    {"MWh", "MW", 4},
    {"kWh/h", "MW", 1e-3},
    {"% of Pmax", "MW", 0.01, STK_PER_CAPACITY},
    {"p.u.", "MW", 1, STK_PER_CAPACITY},
    {"MWth", "MW", REFUSED},
    {"h", "MW", REFUSED},
    {"MW", "MW/h", 1},
    {"MW/Min", "MW/h", 60},
    {"MW min-1", "MW/h", 60},
    {"MW/15min", "MW/h", 4},
    {"MW per period", "MW/h", 4},
    {"kW/s", "MW/h", 3.6},
    {"%/min", "MW/h", 0.6, STK_PER_CAPACITY},
    {"%", "MW/h", REFUSED},
    {"minutes", "h", 1 / 60.0},
    {"periods", "h", 0.25},
    {"h", "min", 60},
    {"h", "¤", REFUSED},
    {"k€", "¤", 1e3},
    {"kEUR/start", "¤", 1e3},
    {"$000", "¤", 1e3},
    {"'000 USD", "¤", 1e3},
    {"$m", "¤", 1e6},
    {"M€", "¤", 1e6},
    {"Mio. EUR", "¤", 1e6},
    {"Rs. lakh", "¤", 1e5},
    {"万元", "¤", 1e4},
    {"$/MW", "¤", 1, STK_PER_CAPACITY},
    {"$/h", "¤", REFUSED},
    {"Rs/kWh", "¤/MWh", 1e3},
    {"ct/kWh", "¤/MWh", 10},
    {"p/kWh", "¤/MWh", 10},
    {"mills/kWh", "¤/MWh", 1},
    {"2020 US$/MWh", "¤/MWh", 1},
    {"€/MW/h", "¤/MWh", 1},
    {"€/MW", "¤/MWh", 1},
    {"per kWh", "¤/MWh", 1e3},
    {"руб./МВт·ч", "¤/MWh", 1},
    {"$/MMBtu", "¤/MWh", REFUSED},
    {"€/MWh_th", "¤/MWh", REFUSED},
    {"$/kW-yr", "¤/MWh", 1e3 / 8760},
    {"$/kW-yr", "¤/h", REFUSED},
    {"€/day", "¤/h", 1 / 24.0},
    {"$/MW2h", "¤/MW²h", 1},
    {"$/MWh^2", "¤/MW²h", 1},
    {"$/kW²h", "¤/MW²h", 1e6},
    {"Btu/kWh", "GJ/MWh", MMBTU / 1000},
    {"10^6 Btu/MWh", "GJ/MWh", MMBTU},
    {"kcal/kWh", "GJ/MWh", 4.1868e-3},
    {"MWh/MWh", "GJ/MWh", 3.6},
    {"g/kWh", "GJ/MWh", 1e-3},
    {"%", "GJ/MWh", REFUSED},
    {"$/MMBTU", "¤/GJ", 1 / MMBTU},
    {"€/MWhth", "¤/GJ", 1 / 3.6},
    {"€/MWh", "¤/GJ", 1 / 3.6},
    {"p/therm", "¤/GJ", 0.1 / MMBTU},
    {"GBp/therm", "¤/GJ", 0.1 / MMBTU},
    {"Rs per unit", "¤/MWh", REFUSED},
    {"Rs/unit", "¤/MWh", 1e3},
    {"paise/unit", "¤/MWh", 10},
    {"sen/kWh", "¤/MWh", 10},
    {"Rs/unit", "¤", REFUSED},
    {"Rs/MT", "¤/t", 1},
    {"Rp juta", "¤", 1e6},
    {"tỷ VND", "¤", 1e9},
    {"천원", "¤", 1e3},
    {"万元/次", "¤", 1e4},
    {"miles de US$", "¤", 1e3},
    {"R'000", "¤", 1e3},
    {"Mkr", "¤", 1e6},
    {"RM", "¤", 1},
    {"Rs/kg", "¤/GJ", 1e3},
    {"MMBtu/MW", "GJ", MMBTU, STK_PER_CAPACITY},
    {"gCO₂/kWh", "t/MWh", 1e-3},
    {"lb/MWh", "t/MWh", 0.45359237e-3},
    {"kg CO2/GJ", "t/MWh", 1e-3, STK_PER_FUEL},
    {"GWh", "MWh", 1e3},
    {"h", "MWh", 1, STK_PER_CAPACITY},
    {"MWh/day", "MWh", REFUSED},
    {"m3/s", "m³/s", 1},
    {"l/s", "m³/s", 1e-3},
    {"cfs", "m³/s", 0.028316846592},
    {"Mm3", "hm³", 1},
    {"1000 m³", "hm³", 1e-3},
    {"kW/(m3/s)", "MW/(m³/s)", 1e-3},
    {"kWh/m3", "MW/(m³/s)", 3.6},
    {"MW/°F", "MW/°C", 1.8},
    {"MW/K", "MW/°C", 1},
    {"%", NULL, 0.01},
    {"per day", NULL, REFUSED},
};

static void test_conversions(void)
{
    for (gsize i = 0; i < G_N_ELEMENTS(conversions); i++) {
        StkQuantity measure;
        StkConversion conversion;
        g_test_message("%s", conversions[i].from);
        g_assert_true(stk_measure_parse(conversions[i].from, &measure));
        g_assert_cmpint(stk_measure_convert(&measure, conversions[i].to, 15, &conversion), ==,
                        !isnan(conversions[i].scale));
        if (isnan(conversions[i].scale))
            continue;
        g_assert_cmpfloat_with_epsilon(stk_convert(1, &conversion) / conversions[i].scale, 1,
                                       1e-12);
        g_assert_cmpint(conversion.per, ==, conversions[i].per);
    }
}

static void test_other_words_are_no_measures(void)
{
    static const char *const texts[] = {"down", "gas",  "hot",    "summer", "net", "2024",
                                        "1",    "MW/",  "$/zork", "north",  "UTC", "",
                                        "the",  "cost", "mean",   "MW 2024"};
    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
        g_assert_cmpstr(stk_measure_parse(texts[i], &(StkQuantity){0}) ? texts[i] : NULL, ==, NULL);
}

static void test_temperatures_and_currencies(void)
{
    StkQuantity measure;
    StkConversion conversion;
    g_assert_true(stk_measure_in_heading("Air (forecast) [°F]", &measure));
    g_assert_true(stk_measure_convert(&measure, "°C", 0, &conversion));
    g_assert_cmpfloat_with_epsilon(stk_convert(68, &conversion), 20, 1e-9);

    g_assert_true(stk_measure_in_heading("Price in EUR per MWh", &measure));
    g_assert_cmpstr(measure.currency, ==, "EUR");
    g_assert_true(stk_currencies_agree("$", "CAD"));
    g_assert_false(stk_currencies_agree("$", "EUR"));
    g_assert_false(stk_currencies_agree("USD", "CAD"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/measures/conversions", test_conversions);
    g_test_add_func("/measures/other-words-are-no-measures", test_other_words_are_no_measures);
    g_test_add_func("/measures/temperatures-and-currencies", test_temperatures_and_currencies);
    return g_test_run();
}
