#include "expect.h"

#include "io/peers/common/omissions.h"
#include "model/lanes.h"
#include "solver/solve.h"

const char *peer_sample(const char *seed, const char *old, const char *replacement)
{
    static int count;
    g_autoptr(GString) text =
        g_string_new(scratch_read(g_test_get_filename(G_TEST_DIST, "fuzz", "seeds", seed, NULL)));
    g_autofree char *name = g_strdup_printf("%d/%s", ++count, seed);

    if (old)
        g_assert_cmpuint(g_string_replace(text, old, replacement, 0), >, 0);
    if (!g_str_has_suffix(seed, ".txt"))
        return scratch_write(name, text->str);
    scratch_unbundle(scratch_path(name), text->str);
    return scratch_path(name);
}

StkCase *peer_open(const char *path, const StkReadOptions *options)
{
    g_autoptr(GError) error = NULL;
    StkCase *input = stk_open_case(path, NULL, options, NULL, &error);
    g_assert_no_error(error);
    return input;
}

static gboolean are_close(double a, double b)
{
    return stk_numbers_equal(a, b) || fabs(a - b) <= 1e-9 * (1 + fabs(b));
}

static void expect_field(gconstpointer record, const StkField *field, const char *text)
{
    gpointer wanted = stk_record_copy(record);
    g_autofree char *found = stk_field_to_text(field, record);

    g_assert_true(stk_field_from_text(field, wanted, text, NULL));
    if (!stk_field_equal(field, record, wanted) &&
        !(field->type == STK_FIELD_NUMBER &&
          are_close(stk_field_get_number(field, record), stk_field_get_number(field, wanted))))
        g_test_fail_printf("%s: %s is “%s”, not “%s”", stk_record_name(record), field->key, found,
                           text);
    stk_record_free(wanted);
}

void expect_fields(const StkCase *input, const char *table, const char *name, const char *fields)
{
    const StkTableType *type = table ? stk_table_type_find(table) : NULL;
    const GPtrArray *rows = type ? stk_fleet_rows(input->fleet, type) : NULL;
    g_auto(GStrv) words = NULL;

    g_assert_true(!rows || stk_records_find(rows, name) >= 0);
    const StkRecord *row = rows ? rows->pdata[stk_records_find(rows, name)] : input->settings;
    const StkRecord *state = !type         ? (gpointer)input->profile->settings
                             : type->state ? stk_profile_find_state(input->profile, type, name)
                                           : NULL;
    g_assert_true(g_shell_parse_argv(fields, NULL, &words, NULL));
    for (char **word = words; *word; word++) {
        char *value = strchr(*word, '=');
        *value++ = '\0';
        const StkRecord *record = stk_record_field(row->type, *word) ? row : state;
        g_assert_nonnull(record);
        expect_field(record, stk_record_field(record->type, *word), value);
    }
}

void expect_series(const StkCase *input, const char *column, const char *cells)
{
    int lane = stk_profile_find_lane(input->profile, column);
    g_auto(GStrv) wanted = g_strsplit(cells, " ", -1);

    g_assert_cmpint(lane, >=, 0);
    g_assert_cmpint((int)g_strv_length(wanted), <=, input->profile->n_periods);
    for (int t = 0; wanted[t]; t++)
        if (!are_close(stk_profile_lane(input->profile, lane)[t], g_ascii_strtod(wanted[t], NULL)))
            g_test_fail_printf("%s is %g in period %d", column,
                               stk_profile_lane(input->profile, lane)[t], t + 1);
}

void expect_availability(const StkCase *input, const char *rows)
{
    g_autoptr(GString) found = g_string_new(NULL);

    for (guint i = 0; i < input->profile->availability->len; i++) {
        const StkAvailability *row = input->profile->availability->pdata[i];
        g_string_append_printf(found, "%s%s %g-%g %s", i ? "; " : "", row->unit, row->from, row->to,
                               stk_status_choices[row->status].key);
    }
    g_assert_cmpstr(found->str, ==, rows);
}

void expect_optimum(const StkCase *input, double cost)
{
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(GError) error = NULL;

    stk_test_set_fields(options, "method=milp gap=0 threads=1");
    g_autoptr(StkRun) run = stk_solve(input, options, NULL, &error);
    g_assert_no_error(error);
    g_assert_cmpfloat_with_epsilon(run->result->value, cost, 1e-3);
}

static void test_list(void)
{
    g_autoptr(GPtrArray) omissions = stk_omissions_new();

    stk_omissions_add(omissions, STK_HARMLESS, "Colours.", NULL);
    for (const char *name = "ABCDEFFFA"; *name; name++)
        stk_omissions_add(omissions, STK_COULD_MATTER, "Losses.", (char[]){*name, '\0'});
    g_autofree char *text = stk_omissions_describe(omissions);
    g_assert_cmpstr(text, ==,
                    "Left out or changed, which could change the answer:\n"
                    "• Losses. (A, B, C, D and 2 more)\n"
                    "Left out or changed, with no effect on the answer:\n• Colours.");
}

/* What was left out stays with the case, whichever way it is kept. */
static void test_list_is_kept(void)
{
    static const char *const names[] = {"folder", "case.stoker", "case.xlsx"};
    g_autoptr(StkCase) input = peer_open(peer_sample("rts/two-areas.txt", NULL, NULL), NULL);

    stk_assert_contains(input->settings->left_out, "solar plants are left out. (Tower)");
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        g_assert_true(stk_save_case(input, scratch_path(names[i]), NULL));
        g_autoptr(StkCase) again = peer_open(scratch_path(names[i]), NULL);
        g_assert_cmpstr(again->settings->left_out, ==, input->settings->left_out);
        g_assert_true(stk_fleet_equal(again->fleet, input->fleet));
    }
}

static void test_options_must_apply(void)
{
    g_autoptr(GError) error = NULL;

    g_assert_null(stk_open(peer_sample("ucjl/format-5.json", NULL, NULL),
                           &(StkReadOptions){.days = 2}, NULL, &error));
    stk_assert_contains(error->message, "only for a folder of PyPSA or RTS-GMLC");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/peers/list", test_list);
    g_test_add_func("/peers/list-is-kept", test_list_is_kept);
    g_test_add_func("/peers/options-must-apply", test_options_must_apply);
    add_matpower_tests();
    add_pypsa_tests();
    add_rts_tests();
    add_ucjl_tests();
    return g_test_run();
}
