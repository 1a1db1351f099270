/* What the descriptions of the tables bring: validation, renaming, comparison and staleness. */
#include "model/renaming.h"
#include "model/validate.h"
#include "support/builder.h"
#include "support/random-case.h"
#include "support/random-system.h"

static StkCase *utility(void)
{
    StkCase *input = stk_test_case_new("100 100 100");

    stk_test_add_unit(input, "G", "pmax=200 fuel=Gas fuel_curve='0:0 200:900' fuel_price=2");
    stk_test_add(input, "storage", "Battery",
                 "max_discharge=10 max_charge=10 capacity=100 initial_level=50");
    stk_test_add(input, "hydro", "Upper",
                 "pmax=9 mw_per_flow=1 max_volume=2 downstream=Middle delay_hours=1");
    stk_test_add(input, "hydro", "Middle", "pmax=9 mw_per_flow=1 downstream=Lower delay_hours=1");
    stk_test_add(input, "hydro", "Lower", "pmax=9 mw_per_flow=1 max_volume=9 initial_volume=1");
    stk_test_add(input, "trades", "Cable", "max_import=5 max_export=5 import_price=30");
    stk_test_add(input, "limits", "Cap", "quantity=energy members='G; Middle' max=900");
    stk_test_add(input, "reserves", "Fast", "members=Battery");
    return input;
}

/* `change` is "NAME key=value" for a row, or "KEY:NAME=cells" for a series. */
static void apply(StkCase *input, const char *change)
{
    g_auto(GStrv) words = g_strsplit_set(change, ":= ", 3);

    if (change[strlen(words[0])] == ':') {
        stk_test_set_named(input, words[0], words[1], words[2]);
        return;
    }
    for (STK_EACH_TABLE(table)) {
        const GPtrArray *rows = stk_fleet_rows(input->fleet, table);
        int index = stk_records_find(rows, words[0]);
        if (index < 0)
            continue;
        gpointer state =
            table->state ? stk_profile_ensure_state(input->profile, table, words[0]) : NULL;
        g_assert_true(stk_records_set((gpointer[]){rows->pdata[index], state, NULL}, words[1],
                                      words[2], NULL));
        return;
    }
    g_assert_not_reached();
}

static void assert_finding(const StkCase *input, StkSeverity severity, const char *place,
                           const char *cause)
{
    g_autoptr(GPtrArray) findings = stk_case_validate(input);

    g_assert_cmpuint(findings->len, >, 0);
    const StkFinding *finding = findings->pdata[0];
    g_autofree char *actual =
        g_strdup_printf("%s %d %s", finding->table, finding->row, finding->column);
    stk_assert_contains(finding->message, cause);
    g_assert_cmpstr(actual, ==, place);
    g_assert_cmpint(finding->severity, ==, severity);
}

static void test_errors_name_cell_and_cause(void)
{
    static const char *const cases[][3] = {
        {"Lower downstream=Upper", "hydro 0 downstream", "loop: Upper → Middle → Lower → Upper"},
        {"Lower downstream=Lower", "hydro 2 downstream", "loop: Lower → Lower"},
        {"Upper downstream=Midle", "hydro 0 downstream", "Did you mean “Middle”?"},
        {"Upper pmin=10", "hydro 0 pmin", "Minimum output (10 MW) is above Maximum output (9 MW)"},
        {"Upper initial_volume=3", "hydro 0 initial_volume", "can hold only 2 hm³"},
        {"Upper final_volume=1.5", "hydro 0 final_volume", "at most 1 hm³"},
        {"Lower final_volume=2.1", "hydro 2 final_volume", "at most 2 hm³"},
        {"Upper recent_outflow=2:1 1:1", "hydro 0 recent_outflow", "must rise"},
        {"Battery final_level=81", "storage 0 final_level", "at most 80 MWh"},
        {"Battery min_charge=11", "storage 0 min_charge", "Minimum charge (11 MW) is above"},
        {"Battery min_level=101", "storage 0 min_level", "is above Capacity (100 MWh)"},
        {"Battery name=G", "storage 0 name", "“G” is used twice"},
        {"min_level:Battery=0 120 0", "periods 1 min_level:Battery",
         "Battery, period 2: Minimum level"},
        {"inflow:Battery=0 0 -1", "periods 2 inflow:Battery", "below the least value"},
        {"inflow:Uper=1", "periods -1 inflow:Uper", "Did you mean “inflow:Upper”?"},
        {"pmax:G=1", "periods -1 pmax:G", "can vary"},
        {"fuel_price:gas=1", "periods -1 fuel_price:gas", "Did you mean “Gas”?"},
        {"fuel_price:Gas=1 -2 1", "periods 1 fuel_price:Gas", "below the least value"},
        {"export_price:Cable=1 1 31", "periods 2 export_price:Cable",
         "Export price (31) is above Import price (30)"},
        {"Cap members=fuel=Gass", "limits 0 members", "matches nothing. Did you mean “fuel=Gas”?"},
        {"Cap members=Gas", "limits 0 members", "Did you mean “fuel=Gas”?"},
        {"Cap members=G, Middle", "limits 0 members", "semicolons"},
        {"Cap max=", "limits 0 max", "needs a minimum, a maximum or both"},
        {"Cap min=901", "limits 0 min", "above the maximum"},
        {"Cap every=1.5", "limits 0 every", "not a whole number of periods"},
        {"Fast members=area=North", "reserves 0 members", "matches nothing"},
        {"G heat_rate=100:9", "units 0 fuel_curve", "both a fuel curve and a heat rate"},
        {"G fuel_curve=0:0 100:800 200:900", "units 0 fuel_curve", "not convex"},
        {"G fuel_curve=0:0 100:800", "units 0 fuel_curve", "must cover"},
    };
    g_autoptr(StkCase) sound = utility();
    g_autoptr(GPtrArray) none = stk_case_validate(sound);

    g_assert_cmpuint(none->len, ==, 0);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(StkCase) input = utility();
        apply(input, cases[i][0]);
        assert_finding(input, STK_SEVERITY_ERROR, cases[i][1], cases[i][2]);
    }
}

static void test_other_findings(void)
{
    g_autoptr(StkCase) input = utility();
    StkStorage *store = input->fleet->storage->pdata[0];

    apply(input, "fuel_price:Oil=9");
    assert_finding(input, STK_SEVERITY_WARNING, "periods -1 fuel_price:Oil", "no effect");
    stk_test_set(input, "reserve_payment=allocated");
    assert_finding(input, STK_SEVERITY_ERROR, "reserves 0 name", "reserve_payment");
    store->charge_efficiency = 90;
    assert_finding(input, STK_SEVERITY_ERROR, "storage 0 charge_efficiency", "for 90% write 0.9");
    stk_test_add_availability(input, "Cable", "from=1 to=1 status=must_run");
    assert_finding(input, STK_SEVERITY_ERROR, "availability 0 status", "only have outages");
}

static void test_renaming_and_removal(void)
{
    g_autoptr(StkCase) input = utility();
    apply(input, "inflow:Middle=1 2 3");
    apply(input, "Middle initial_outflow=4");
    stk_test_add_availability(input, "Middle", "from=1 to=1 status=outage");
    g_autoptr(StkProject) project = stk_project_from_case(input);
    const StkProfile *profile = project->profiles->pdata[0];
    const StkHydro *upper = project->fleet->hydro->pdata[0];
    const StkLimit *cap = project->fleet->limits->pdata[0];

    stk_project_rename_row(project, STK_TABLE_HYDRO, 1, "Weir");
    g_assert_cmpstr(upper->downstream, ==, "Weir");
    g_assert_cmpstr(cap->members, ==, "G;Weir");
    g_assert_nonnull(stk_profile_find_named(profile, "inflow", "Weir"));
    g_assert_nonnull(stk_profile_find_state(profile, &stk_tables[STK_TABLE_HYDRO], "Weir"));
    g_assert_cmpstr(stk_record_name(profile->availability->pdata[0]), ==, "Weir");

    stk_project_remove_row(project, STK_TABLE_HYDRO, 1);
    g_assert_cmpstr(upper->downstream, ==, "Lower");
    g_assert_cmpfloat(upper->delay_hours, ==, 2);
    g_assert_cmpstr(cap->members, ==, "G");
    g_assert_cmpuint(profile->named_series->len + profile->availability->len, ==, 0);

    /* A list that lost its last member must not come to mean all. */
    stk_project_remove_row(project, STK_TABLE_STORAGE, 0);
    g_autoptr(StkCase) rest = stk_project_make_case(project, 0);
    assert_finding(rest, STK_SEVERITY_ERROR, "reserves 0 members", "“Battery” matches nothing");
}

static void test_differences_and_staleness(void)
{
    static const char *const cases[][3] = {
        {"Battery initial_level=cyclic", "Battery, Initial level", "cyclic"},
        {"Upper delay_hours=2", "Upper, Delay", "2"},
        {"Cap max=800", "Cap, Maximum", "800"},
        {"G fuel=Oil", "G, Fuel", "Oil"},
        {"fuel_price:Gas=- 7 -", "Gas, Fuel price, period 2", "7"},
    };
    g_autoptr(StkCase) input = utility();
    g_autoptr(StkRun) run = stk_test_run(
        input,
        "100 | 0 | 0 | 0 | 0 | 0 | storage_level 0: 50 | hydro_volume 0: 1 | hydro_volume 2: 1",
        NULL);
    g_autoptr(StkProject) same = stk_project_from_case(input);

    g_assert_false(stk_project_run_is_stale(same, run));
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(StkCase) changed = utility();
        apply(changed, cases[i][0]);
        g_autoptr(StkProject) project = stk_project_from_case(changed);
        g_autoptr(GPtrArray) differences = stk_case_differences(input, changed);
        g_assert_true(stk_project_run_is_stale(project, run));
        g_assert_false(stk_case_equal(input, changed));
        g_assert_cmpuint(differences->len, ==, 1);
        g_assert_cmpstr(((StkDifference *)differences->pdata[0])->subject, ==, cases[i][1]);
        g_assert_cmpstr(((StkDifference *)differences->pdata[0])->after, ==, cases[i][2]);
    }
}

static void test_random_systems_resolve(void)
{
    StkFeatures seen = 0;

    for (guint32 seed = 1; seed <= 300; seed++) {
        g_autoptr(StkCase) input = stk_test_random_mix(seed, 3, 5, STK_TEST_ALL_RULES);
        stk_test_add_system(input, seed, STK_TEST_WHOLE_SYSTEM | STK_TEST_BY_TOSS);
        g_autoptr(StkProblem) problem = stk_test_problem(input);
        g_assert_true(stk_case_equal(input, problem->input));
        seen |= problem->features;
    }
    g_assert_cmphex(seen, ==, 2 * STK_FEATURE_RESERVE_SHORTFALL - 1);

    g_autoptr(GError) error = NULL;
    g_assert_false(
        stk_features_require(STK_FEATURE_RAMPS | STK_FEATURE_STORAGE | STK_FEATURE_TRADES,
                             STK_FEATURES_THERMAL, "tabu", &error));
    g_assert_cmpstr(error->message, ==, "The method tabu cannot handle storage and trades.");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/tables/errors-name-cell-and-cause", test_errors_name_cell_and_cause);
    g_test_add_func("/tables/other-findings", test_other_findings);
    g_test_add_func("/tables/renaming-and-removal", test_renaming_and_removal);
    g_test_add_func("/tables/differences-and-staleness", test_differences_and_staleness);
    g_test_add_func("/tables/random-systems-resolve", test_random_systems_resolve);
    return g_test_run();
}
