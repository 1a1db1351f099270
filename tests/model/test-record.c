#include "model/error.h"
#include "model/text.h"
#include "support/builder.h"
#include "support/random-case.h"

#include <math.h>

#define assert_text(owned, expected)                                                               \
    G_STMT_START                                                                                   \
    {                                                                                              \
        g_autofree char *text = (owned);                                                           \
        g_assert_cmpstr(text, ==, expected);                                                       \
    }                                                                                              \
    G_STMT_END

static void test_numbers_survive(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    char text[G_ASCII_DTOSTR_BUF_SIZE];

    for (int i = 0; i < 5000; i++) {
        double value = ldexp(g_rand_double_range(random, -1, 1), g_rand_int_range(random, -60, 60));
        double read = 0;
        g_assert_true(stk_number_from_text(stk_number_to_text(text, value), &read));
        g_assert_cmpfloat(read, ==, value);
    }
    g_assert_cmpstr(stk_number_to_text(text, 0.1), ==, "0.1");
    g_assert_cmpstr(stk_number_to_text(text, 455), ==, "455");
}

static void test_only_numbers_are_read(void)
{
    static const char *const texts[] = {"",    "nan", "inf", "1e999", "0x10",
                                        "1,5", "1 2", "-",   "3MW"};
    double value = 0;

    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_assert_false(stk_number_from_text(texts[i], &value));
}

static void test_formats(void)
{
    assert_text(stk_format_number(-0.001, 2), "0.00");
    assert_text(stk_format_number(-123456789.5, 2), "-123,456,789.50");
    assert_text(stk_format_number(999, 0), "999");
    assert_text(stk_format_locale_number(12345, 0), "12345");
    assert_text(stk_format_number(NAN, 2), "–");
    assert_text(stk_format_power(85.004), "85 MW");
    assert_text(stk_format_power(0.25), "0.25 MW");
    assert_text(stk_format_power(0.0002), "0.0002 MW");
    assert_text(stk_format_power(0.125), "0.125 MW");
    assert_text(stk_format_quantity(0.0125, 1), "0.0125");
    assert_text(stk_format_quantity(0.04, 0), "0.04");
    assert_text(stk_format_quantity(0.5, 2), "0.50");
    assert_text(stk_format_quantity(85.004, 1), "85.0");
    assert_text(stk_format_quantity(-2e-6, 1), "0.0");
    assert_text(stk_format_short(0.004, 2), "0.004");
    assert_text(stk_format_money(0.4, 0, "$"), "$0.40");
    assert_text(stk_format_money(-12.5, 2, "$"), "-$12.50");
    assert_text(stk_format_money(12.5, 1, "t coal"), "12.5 t coal");
    assert_text(stk_format_percent(0.000065), "0.0065%");
    assert_text(stk_format_percent(0.1234), "12.3%");
    assert_text(stk_format_seconds(185), "3 min 5 s");
}

static void test_nearest_word(void)
{
    static const char *const words[] = {"pmin", "pmax", "min_up", "startup_limit", NULL};

    g_assert_cmpstr(stk_nearest_word("pamx", words), ==, "pmax");
    g_assert_cmpstr(stk_nearest_word("MinUp", words), ==, "min_up");
    g_assert_cmpstr(stk_nearest_word("startup", words), ==, "startup_limit");
    g_assert_null(stk_nearest_word("colour", words));
}

static void test_fields_round_trip(void)
{
    g_autoptr(StkCase) input = stk_test_random_case(3, 30, 4, STK_TEST_ALL_RULES);

    for (guint i = 0; i < input->fleet->units->len; i++) {
        gconstpointer unit = input->fleet->units->pdata[i];
        gpointer read = stk_record_new(&stk_unit_type);
        g_assert_false(stk_record_equal(unit, read));
        for (int f = 0; f < stk_unit_type.n_fields; f++) {
            g_autofree char *text = stk_field_to_text(&stk_unit_type.fields[f], unit);
            g_assert_true(stk_field_from_text(&stk_unit_type.fields[f], read, text, NULL));
        }
        g_assert_true(stk_record_equal(unit, read));
        stk_record_free(read);
    }
}

static void test_bad_text_changes_nothing(void)
{
    static const char *const rows[][3] = {
        {"pmax", "lots", "not a number"},    {"pmax", "-1", "below the least"},
        {"pmax", "1e30", "above the great"}, {"max_switches", "1.5", "not a whole"},
        {"must_run", "maybe", "neither"},    {"cost_curve", "1:2 3", "“3” is not two"},
        {"name", "a\001b", "not printable"}, {"name", "\xff", "not printable"},
    };
    g_autoptr(StkCase) input = stk_test_case_new("1");
    StkUnit *unit = stk_test_add_unit(input, "A", "pmax=5 cost_curve='0:0 5:5'");
    g_autoptr(StkCase) before = stk_case_copy(input);

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(GError) error = NULL;
        stk_field_from_text(stk_record_field(&stk_unit_type, rows[i][0]), unit, rows[i][1], &error);
        g_assert_error(error, STK_ERROR, STK_ERROR_INPUT);
        stk_assert_contains(error->message, rows[i][2]);
        g_assert_true(stk_case_equal(input, before));
    }
}

static void test_labels_without_dates(void)
{
    g_autoptr(StkProfile) profile = stk_profile_new("", 30);
    g_autoptr(GArray) days = stk_profile_day_starts(profile);

    assert_text(stk_profile_period_label(profile, 18), "period 19");
    assert_text(stk_profile_day_label(profile, 24), "Day 2");
    g_assert_cmpmem(days->data, days->len * sizeof(int), ((int[]){0, 24, 30}), 3 * sizeof(int));
}

static void test_labels_across_clock_change(void)
{
    g_autoptr(StkProfile) profile = stk_profile_new("", 50);

    stk_test_set_fields(profile->settings, "start=2026-10-24T00:00:00 time_zone=Europe/Berlin");
    g_autoptr(GArray) days = stk_profile_day_starts(profile);
    g_assert_cmpmem(days->data, days->len * sizeof(int), ((int[]){0, 24, 49, 50}), 4 * sizeof(int));
    assert_text(stk_profile_period_label(profile, 18), "Sat 18:00");
    assert_text(stk_profile_period_label(profile, 26), "Sun 02:00 CEST");
    assert_text(stk_profile_period_label(profile, 27), "Sun 02:00 CET");
    assert_text(stk_profile_day_label(profile, 48), "Sun 25 Oct");
    stk_profile_resize(profile, 400);
    assert_text(stk_profile_period_label(profile, 18), "Sat 24 Oct 18:00");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/text/numbers-survive", test_numbers_survive);
    g_test_add_func("/text/only-numbers-are-read", test_only_numbers_are_read);
    g_test_add_func("/text/formats", test_formats);
    g_test_add_func("/text/nearest-word", test_nearest_word);
    g_test_add_func("/record/fields-round-trip", test_fields_round_trip);
    g_test_add_func("/record/bad-text-changes-nothing", test_bad_text_changes_nothing);
    g_test_add_func("/calendar/without-dates", test_labels_without_dates);
    g_test_add_func("/calendar/clock-change", test_labels_across_clock_change);
    return g_test_run();
}
