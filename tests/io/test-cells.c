/* Single cells and headings as people write them. */
#include "io/table/cells.h"
#include "io/table/headers.h"
#include "io/text/stamps.h"
#include "scratch.h"

#include <math.h>

static void test_numbers(void)
{
    static const struct {
        const char *text;
        double value;
    } good[] = {
        {"12.5", 12.5},
        {"12,5", 12.5},
        {"8.778,75", 8778.75},
        {"9,730.09", 9730.09},
        {"1 234,5", 1234.5},
        {"1\u202F234", 1234},
        {"1'234.5", 1234.5},
        {"1,234,567", 1234567},
        {"1.234.567", 1234567},
        {"1,23,456.5", 123456.5},
        {"0,125", 0.125},
        {"1234,567", 1234.567},
        {"−5", -5},
        {"5-", -5},
        {"(5.5)", -5.5},
        {"+3", 3},
        {"4.8E-04", 0.00048},
        {"4,800E-04", 0.00048},
        {".5", 0.5},
        {"$ 1,200.50", 1200.5},
        {"12,5 €", 12.5},
        {"１２", 12},
        {"1.234", 1.234},
    };
    static const char *const bad[] = {"",           "NaN",         "inf",   "1e999",   "0x10",
                                      "1,2,3",      "1.2.3",       "12 34", "about 5", "--5",
                                      "24.10.2016", "1,234.567,8", "-",     "e5"};
    for (gsize i = 0; i < G_N_ELEMENTS(good); i++) {
        double value = NAN;
        stk_parse_number(good[i].text, STK_DECIMAL_DETECT, &value, NULL);
        g_assert_cmpfloat(value, ==, good[i].value);
    }
    for (gsize i = 0; i < G_N_ELEMENTS(bad); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_false(stk_parse_number(bad[i], STK_DECIMAL_POINT, &(double){0}, &error));
        g_assert_error(error, STK_ERROR, STK_ERROR_INPUT);
    }
}

static void test_ambiguous_number(void)
{
    g_autoptr(GError) error = NULL;
    double value = 0;
    g_assert_false(stk_parse_number("1,234", STK_DECIMAL_DETECT, &value, &error));
    g_assert_error(error, STK_ERROR, STK_ERROR_AMBIGUOUS);
    stk_parse_number("1,234", STK_DECIMAL_POINT, &value, NULL);
    g_assert_cmpfloat(value, ==, 1234);
    stk_parse_number("1,234", STK_DECIMAL_COMMA, &value, NULL);
    g_assert_cmpfloat(value, ==, 1.234);
    stk_parse_number("1.234", STK_DECIMAL_COMMA, &value, NULL);
    g_assert_cmpfloat(value, ==, 1234);
}

static void test_fields(void)
{
    static const struct {
        const StkRecordType *type;
        const char *key, *cell, *clean; /* `clean` is NULL if the cell is refused */
    } cases[] = {
        {&stk_unit_type, "pmax", " 455 MW ", "455"},
        {&stk_unit_type, "pmax", "1100 kW", "1.1"},
        {&stk_unit_type, "pmax", "5 h", NULL},
        {&stk_unit_type, "pmax", "-1", NULL},
        {&stk_unit_type, "pmax", "inf", NULL},
        {&stk_unit_type, "ramp_up", "No limit", ""},
        {&stk_unit_type, "ramp_up", "2 MW/min", "120"},
        {&stk_unit_type, "max_switches", "3.0", "3"},
        {&stk_unit_type, "max_switches", "2.5", NULL},
        {&stk_unit_type, "must_run", "TRUE", "yes"},
        {&stk_unit_type, "must_run", "maybe", NULL},
        {&stk_unit_type, "name", "\u00A0N/A ", "N/A"},
        {&stk_unit_type, "cost_curve", "10,5 : 200; 20:400,25", "10.5:200 20:400.25"},
        {&stk_unit_type, "cost_curve", "10:200, 20:400,30:700", "10:200 20:400 30:700"},
        {&stk_unit_type, "cost_curve", "10:200:300", NULL},
        {&stk_availability_type, "status", "Must Run", "must_run"},
        {&stk_availability_type, "status", "broken", NULL},
        {&stk_settings_type, "reserve_call_probability", "5%", "0.05"},
        {&stk_profile_settings_type, "reserve_percent", "5 %", "5"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        gpointer record = stk_record_new(cases[i].type);
        const StkField *field = stk_record_field(cases[i].type, cases[i].key);
        gboolean set = stk_field_from_cell(field, record, cases[i].cell, STK_DECIMAL_DETECT, NULL);
        g_autofree char *clean = set ? stk_field_to_text(field, record) : NULL;
        g_assert_cmpstr(clean, ==, cases[i].clean);
        stk_record_free(record);
    }
}

static void test_headings(void)
{
    static const char *const cases[][2] = {
        {"Pmax (MW)", "pmax"},
        {"P min", "pmin"},
        {"pmin_mw", "pmin"},
        {"Min up time", "min_up"},
        {"MIN-DOWN [h]", "min_down"},
        {"Unit", "name"},
        {"No-load cost ($/h)", "no_load_cost"},
        {"CO₂ rate", "co2_rate"},
        {"Colour", NULL},
        {"(MW)", NULL},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        const StkField *field = stk_match_field(&stk_unit_type, cases[i][0]);
        g_assert_cmpstr(field ? field->key : NULL, ==, cases[i][1]);
    }
    g_assert_cmpint(stk_match_series("Load"), ==, STK_SERIES_DEMAND);
    g_assert_cmpint(stk_match_series("Reserve price"), ==, STK_SERIES_RESERVE_PRICE);
}

static void test_labels_name_their_own_fields(void)
{
    const StkRecordType *const types[] = {&stk_unit_type,     &stk_bus_type,
                                          &stk_line_type,     &stk_availability_type,
                                          &stk_settings_type, &stk_profile_settings_type};
    for (gsize i = 0; i < G_N_ELEMENTS(types); i++)
        for (int f = 0; f < types[i]->n_fields; f++)
            g_assert_true(stk_match_field(types[i], types[i]->fields[f].label) ==
                          &types[i]->fields[f]);
}

static void test_stamps(void)
{
    static const char *const cases[][2] = {
        {"2027-01-04T06:15:00Z", "2027-1-4 375 +0"},
        {"2027-01-04 06:15:00.000-05:00", "2027-1-4 375 -300"},
        {"2027/1/4 6:15", "2027-1-4 375"},
        {"20270104T0615+0530", "2027-1-4 375 +330"},
        {"04.01.27 06.15", "2027-1-4 375"},
        {"Jan 4, 2027 12:15 AM", "2027-1-4 15"},
        {"Mon, 04-JAN-2027 12:15 pm", "2027-1-4 735"},
        {"1/4/2027 24:00", "2027-1-4 1440"},
        {"04.01.2027 06:15 (CET) - 04.01.2027 06:30 (CET)", "2027-1-4 375 +60"},
        {"04.01.2027 06:15-06:30", "2027-1-4 375"},
        {"1799043300", "2027-1-4 375 +0"},
        {"2027-02-30", NULL},
        {"13/13/2027", NULL},
        {"2027-01-04 25:00", NULL},
        {"1234.5", NULL},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        StkWhen when;
        g_autofree char *read = NULL;
        if (stk_parse_when(cases[i][0], &when))
            read = g_strdup_printf(when.has_offset ? "%d-%d-%d %d %+d" : "%d-%d-%d %d", when.year,
                                   when.month, when.day, when.seconds / 60, when.offset / 60);
        g_assert_cmpstr(read, ==, cases[i][1]);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/cells/numbers", test_numbers);
    g_test_add_func("/cells/ambiguous-number", test_ambiguous_number);
    g_test_add_func("/cells/fields", test_fields);
    g_test_add_func("/cells/headings", test_headings);
    g_test_add_func("/cells/labels-name-their-own-fields", test_labels_name_their_own_fields);
    g_test_add_func("/cells/stamps", test_stamps);
    return g_test_run();
}
