/* Fleets as planners and other programs write them: each is read as it was meant, or explained. */
#include "io/case/mapping.h"
#include "scratch.h"

#include <math.h>

#define PERIODS "period,demand\n1,50\n"
#define MMBTU 1.05505585262

static StkCase *open_fleet(const char *units, const StkReadOptions *options, StkReadLog *log)
{
    g_autoptr(GError) error = NULL;
    g_test_message("%s", units);
    StkCase *input = stk_open_case(scratch_folder("units.csv", units, "periods.csv", PERIODS, NULL),
                                   NULL, options, log, &error);
    g_assert_no_error(error);
    return input;
}

static const char *refusal_of(const char *units)
{
    return scratch_refusal(scratch_folder("units.csv", units, "periods.csv", PERIODS, NULL),
                           STK_ERROR_INPUT);
}

/* What an hour at 60 MW costs, in every form together. */
static double cost_at_60(const StkCase *input)
{
    const StkUnit *unit = input->fleet->units->pdata[0];
    const StkPoint *burn = (const StkPoint *)unit->fuel_curve->data;
    double fuel = 0;
    for (guint i = 1; i < unit->fuel_curve->len; i++)
        if (burn[i - 1].x < 60 && burn[i].x >= 60)
            fuel = burn[i - 1].y +
                   (burn[i].y - burn[i - 1].y) * (60 - burn[i - 1].x) / (burn[i].x - burn[i - 1].x);
    StkCostFit fit = {unit->no_load_cost, unit->linear_cost, unit->quadratic_cost};
    stk_unit_fit_heat_rate(unit, &fit);
    return fit.no_load + 60 * (fit.linear + unit->variable_cost + 60 * fit.quadratic) +
           fuel * unit->fuel_price;
}

static void test_running_costs(void)
{
    static const struct {
        const char *headings, *cells;
        double cost;
    } cases[] = {
        {"Marginal cost (Rs/kWh)", "3.5", 210000},
        {"marginal_cost_eur_mwh", "20", 1200},
        {"Fuel cost ($/MWh),Maintenance cost ($/MWh)", "20,2", 1320},
        {"Heat rate (Btu/kWh),Fuel price ($/MMBtu)", "100:9500,3", 1710},
        {"Heat rate (MMBtu/MWh),fuel_price", "7.5,4", 1800},
        {"heat_rate,fuel_price", "7.5,4", 1800},
        {"Heat Rate,Fuel Price", "9500,3", 1710},
        {"Heat rate,Fuel price ($/MMBtu)", "9500,3", 1710},
        {"Heat rate (kJ/kWh),Fuel price ($/MMBtu)", "9500,3", 1710 / MMBTU},
        {"Fuel Price $/MMBTU,HR_avg_0,VOM", "2.5,11000,1", 1710},
        {"Heat_Rate_MMBTU_per_MWh,Fuel price,Var_OM_Cost_per_MWh", "7,3,2", 1380},
        {"Heat rate (g/kWh),Fuel price (€/t)", "300,100", 1800},
        {"Heat rate (kcal/kWh),GCV (kcal/kg),Fuel price (Rs/t)", "2400,4000,3000", 108000},
        {"Heat rate (GJ/MWh),Fuel price,Fuel price unit", "9,36,€/MWh", 5400},
        {"Heat rate (GJ/MWh),Fuel price", "9,36 €/MWh", 5400},
        {"Efficiency (%),Fuel price (€/MWh)", "40,30", 4500},
        {"Wirkungsgrad,Brennstoffpreis [€/MWh_th]", "0.4,30", 4500},
        {"Efficiency (%),Fuel price (€/GJ)", "0.36,5", 3000},
        {"marginal_cost,efficiency", "20,0.4", 1200},
        {"Heat rate (GJ/MWh),fuel_price,No-load cost", "8,2,100", 1060},
        {"Heat Rate Base (MMBtu/hr),Heat Rate Incr (Btu/kWh),Fuel Price ($/MMBtu)", "50,8000,2",
         1060},
        {"pmin,Output_pct_0,Output_pct_1,Output_pct_2,HR_avg_0,HR_incr_1,HR_incr_2,Fuel Price "
         "$/MMBTU",
         "40,0.4,0.5,1,12000,8000,9000,2", 1300},
        {"a (MBtu),b (MBtu/MWh),c (MBtu/MW2h),Fuel price ($/MBtu)", "50,10,0.005,2", 1336},
        {"VOM_per_MWh,VOM_per_MWh_in", "2,7", 120},
        {"c2,c1,c0", "0.01,20,100", 1336},
        {"linear_cost,Fixed cost ($/kW-yr),O&M cost ($/kW)", "20,30,5", 1200},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *units =
            g_strdup_printf("name,pmax,%s\nAlder,100,%s\n", cases[i].headings, cases[i].cells);
        g_autoptr(StkCase) input = open_fleet(units, NULL, NULL);
        g_assert_cmpfloat_with_epsilon(cost_at_60(input), cases[i].cost, 1e-6);
    }
}

static void test_same_as_a_clean_table(void)
{
    static const char *const cases[][2] = {
        {"name,pmax,Start cost (k$)\nA,100,2\n", "pmax=100 hot_start_cost=2000"},
        {"name,pmax,hot_start_cost,Cold start (h)\nA,100,300,4\n",
         "pmax=100 hot_start_cost=300 cold_start_hours=4"},
        {"name,pmax,Start cost (hot),Start cost (cold)\nA,100,3,4\n",
         "pmax=100 hot_start_cost=3 cold_start_cost=4"},
        {"Unit,Pmax,Start cost,\n,MW,hot,cold\nA,100,3,4\n",
         "pmax=100 hot_start_cost=3 cold_start_cost=4"},
        {",,Start cost,\nUnit,Pmax,Hot,Cold\nA,100,3,4\n",
         "pmax=100 hot_start_cost=3 cold_start_cost=4"},
        {"Unit,Capacity,Min load,Ramp rate,Start cost\n,kW,%,%/min,€/MW\nA,300000,40,2,50\n",
         "pmax=300 pmin=120 ramp_up=360 ramp_down=360 hot_start_cost=15000"},
        {",kW,k$\nUnit,Pmax,Start cost\nA,100000,3\n", "pmax=100 hot_start_cost=3000"},
        {"name,pmax_kw,Pmin (kW)\n,kW,kW\nA,100000,2000\n", "pmax=100 pmin=2"},
        {"name,pmax,Min load (%)\nA,300,40%\n", "pmax=300 pmin=120"},
        {"name,pmax,Ramp Rate MW/Min,Min Up Time Hr\nA,100,2,3\n",
         "pmax=100 ramp_up=120 ramp_down=120 min_up=3"},
        {"name,p_nom,carrier,marginal_cost,p_min_pu,ramp_limit_up,up_time_before,p_nom_max\nA,200,"
         "coal,20,0.3,0.5,2,inf\n",
         "pmax=200 fuel=coal linear_cost=20 pmin=60 ramp_up=100 initial_hours=2"},
        {"Unit,PowerCapacity,PartLoadMin,RampUpRate,RampDownRate\nA,400,0.25,0.02,0.05\n",
         "pmax=400 pmin=100 ramp_up=480 ramp_down=1200"},
        {"Resource,Existing_Cap_MW,Min_Power,Ramp_Dn_Percentage,Start_Cost_per_MW,Up_Time\nA,250,0."
         "4,0.5,90,6\n",
         "pmax=250 pmin=100 ramp_down=125 hot_start_cost=22500 min_up=6"},
        {"Generator,Max Capacity,Min Stable Level,Max Ramp Up,VO&M Charge\nA,100,30,2,1.5\n",
         "pmax=100 pmin=30 ramp_up=120 variable_cost=1.5"},
        {"Block;Nennleistung in MW;Mindestlast [%];Anfahrkosten "
         "(T€);Grenzkosten\nA;100;35;1,5;20\n",
         "pmax=100 pmin=35 hot_start_cost=1500 linear_cost=20"},
        {"Unidad,Potencia máxima (MW),Mínimo técnico,Coste de arranque\nA,100,30,5\n",
         "pmax=100 pmin=30 hot_start_cost=5"},
        {"机组,最大出力（万kW）,启动成本（万元）\nA,30,2\n", "pmax=300 hot_start_cost=20000"},
        {"name,pmax,Initial status,initial_hours\nA,100,off,5\n", "pmax=100 initial_hours=-5"},
        {"name,pmax,Hot start cost,Warm start cost,Cold start cost,Hot to warm (h),Warm to cold "
         "(h)\nA,100,1,2,3,8,48\n",
         "pmax=100 start_tiers='0:1 8:2 48:3'"},
        {"name,pmax,heat_rate,CO2 (kg/GJ),fuel_price\nA,100,8,50,2\n",
         "pmax=100 heat_rate=100:8 co2_rate=0.4 fuel_price=2"},
        {"Parameter,A\nPmax (MW),100\nPmin (MW),20\nMin up (h),3\n", "pmax=100 pmin=20 min_up=3"},
        {"name,pmax,EFOR (%),MTTR (h)\nA,100,5,48\n",
         "pmax=100 forced_outage_rate=0.05 repair_hours=48"},
        {"name,pmax,In service\nB,50,no\nA,100,yes\n", "pmax=100"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(StkCase) expected = stk_test_case_new("50"),
                           input = open_fleet(cases[i][0], NULL, NULL);
        stk_test_add_unit(expected, "A", cases[i][1]);
        g_autoptr(GPtrArray) differences = stk_case_differences(expected, input);
        g_assert_cmpstr(differences->len ? ((StkDifference *)differences->pdata[0])->subject : NULL,
                        ==, NULL);
    }
}

static void test_refusals_name_the_column(void)
{
    static const char *const cases[][2] = {
        {"name,pmax,Marginal cost (zorks/kWh)\nA,100,3\n", "column Marginal cost (zorks/kWh): "},
        {"name,pmax,Marginal cost ($/MMBtu)\nA,100,3\n", "“$/MMBtu” cannot be converted"},
        {"name,pmax,Ramp rate (%)\nA,100,3\n", "“%” cannot be converted"},
        {"name,Pmax (%)\nA,100\n", "column Pmax (%): This is given relative to a capacity"},
        {"name,Pmax (MWh)\nA,100\n", "“MWh” cannot be converted"},
        {"name,pmax,Heat rate (Btu/kWh),Fuel price ($/t)\nA,100,9000,80\n",
         "heat, mass and volume"},
        {"name,pmax,Heat rate (GJ/MWh LHV),Fuel price ($/GJ HHV)\nA,100,9,8\n",
         "lower heating value"},
        {"name,pmax,Heat rate (g/kWh),fuel_price\nA,100,300,80\n", "needs its measure of fuel"},
        {"name,pmax,efficiency,fuel_price\nA,100,0.4,30\n", "needs its measure of fuel"},
        {"name,pmax,efficiency,Fuel cost (€/MWh)\nA,100,0.4,30\n",
         "per MWh of fuel or of electricity"},
        {"name,p_nom,ramp_limit_up\nA,800,270\n", "stands for shares of the maximum output"},
        {"name,pmax\nA,100\nBirch,\n", "row 3, column pmax: This cell may not be empty."},
        {"Wer,Wieviel\nA,100\n", "row 1: The column “name” is missing."},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
        stk_assert_contains(refusal_of(cases[i][0]), cases[i][1]);
}

#define FLEET "name,pmin,pmax,linear_cost\nAlder,10,100,20\nBirch,10,80,45\n"

static void test_nothing_is_dropped_in_silence(void)
{
    static const struct {
        const char *units;
        guint n_units;
        const char *warning;
    } cases[] = {
        {FLEET "Fleet total,20,180,\n", 2, "row 4: The row of totals is ignored."},
        {FLEET ",20,180,\n", 2, "row 4: The row of totals is ignored."},
        {FLEET "Subtotal coal,,180,\nCedar,0,50,60\nGesamt,,230,\n\n* rounded\n", 3,
         "row 6: The row of totals"},
        {FLEET "Total Gas 2,0,50,60\n", 3, "not the sum of those above"},
        {FLEET "Everything,20,180,\n", 3, "as large as those next to it together"},
        {FLEET "\nSource: plant register\n", 2,
         "row 5: “Source: plant register” is taken for a note"},
        {FLEET "Note: from the register, 2026\n", 2, "is taken for a note"},
        {FLEET "\nFuel,Price,Stock\nGas,3,100\n", 2, "row 5: Another table seems to begin here"},
        {FLEET "name,pmin,pmax,linear_cost\nCedar,0,50,60\n", 3,
         "row 4: This row repeats the headings"},
        {"All costs in k€\n" FLEET, 2, "row 1: “All costs in k€” is above the headings"},
        {"name,,pmax,linear_cost\nA,7,100,1\n", 1, "column 2: This column has no heading"},
        {"name,pmax,linear_cost,Colour,Owner\nA,100,1,x,y\n", 1,
         "The columns “Colour”, “Owner” are unknown"},
        {"name,pmax,linear_cost,Pmin (winter)\nA,100,1,5\n", 1,
         "with “winter” it may not mean “pmin”"},
        {"name,pmax,linear_cost,Nunits\nA,100,1,3\nB,100,1,0\n", 3, "“B” is not in service"},
        {"Plant name,Unit ID,pmax,linear_cost\nAsh,1,100,1\nElm,1,100,1\n", 2,
         "begins with that of its plant"},
        {"GEN_BUS,PMAX,PMIN,c1\n1,100,0,20\n2,50,0,30\n", 2, "called G1, G2"},
        {"name,pmax\nA,100\n", 1, "No unit has any running cost"},
        {FLEET "Cedar,0,50,\n", 3, "so it runs for nothing: Cedar."},
        {"name,pmax,linear_cost,fuel_price\nA,100,1,3\n", 1, "nothing is burnt"},
        {"name,pmax,linear_cost,cost_curve\nA,100,1,0:0 100:50\n", 1,
         "“Linear cost” has no effect, because there is a cost curve"},
        {"name,pmax,linear_cost,ramp_up\nA,400,1,0.02\n", 1, "hours to cross its range"},
        {"name,pmax,linear_cost,Ramp rate\nA,100,1,10\n", 1, "per hour, and not per minute"},
        {"name,pmax,Heat rate (Btu/kWh),Fuel price ($/MMBtu)\nA,100,9.5,3\n", 1,
         "which no plant burns"},
        {"name,pmax,marginal_cost,startup_cost\nA,1200,45,70\n", 1, "If they are per MW"},
        {"name,pmax,fixed_cost\nA,1200,1.2\n", 1, "taken for “no_load_cost”, in money/h"},
        {"name,Existing_Cap_MW,num_units,c1\nA,60,3,1\n", 3, "which share its maximum output"},
        {"name,pmax,Marginal cost (€/MWh),Start cost ($)\nA,100,3,4\n", 1,
         "This is in $, but “Marginal cost (€/MWh)” is in EUR"},
        {"name,pmax,linear_cost\nA,100,€3\nB,100,£3\n", 2,
         "row 3, column linear_cost: This is in GBP"},
        {"name,pmax,linear_cost,Status\nA,100,1,operating\nB,50,1,Retired\n", 2,
         "B has the status “Retired”, but is read as available"},
        {"name,pmax,RampUpRate\nA,900,0.003\nB,400,0.02\nC,600,0.4\nD,140,2.1\n", 4,
         "as in Dispa-SET"},
        {"name,pmax,efficiency,emission_factor\nA,100,0.5,0.4\n", 1, "If it is per unit of fuel"},
        {"name,pmax,Heat Rate Incr (GJ/MWh),VOM\nA,100,8,2\n", 1,
         "only its maintenance cost counts"},
        {"name,pmax,heat_rate,fuel_price,linear_cost\nA,100,8,3,2\n", 1, "is a maintenance cost"},
        {"Unit ID,Unit name,pmax\nG1,-,100\nG2,-,50\n", 2, "“Unit name” is ignored"},
        {"name,pmax,Marginal cost,VOM\nA,100,40,3\n", 1,
         "This is added to “Marginal cost”, so that A costs 43 per MWh"},
        {"name,pmax,linear_cost\nA,100000,1\n", 1, "Is their output in kW"},
        {"name,pmax,linear_cost\nA,0.1,1\n", 1, "Is their output in GW or per unit"},
        {"name,pmax,linear_cost,fuel\nA,100,1,Wind\n", 1, "Enter wind and solar as renewables"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(StkReadLog) log = {0};
        g_autoptr(StkCase) input = open_fleet(cases[i].units, NULL, &log);
        g_assert_cmpuint(input->fleet->units->len, ==, cases[i].n_units);
        stk_assert_contains(scratch_warnings(&log), cases[i].warning);
    }
}

static void test_no_harmful_suggestions(void)
{
    static const char *const headings[] = {
        "max_up",  "max_down",  "qmax",           "so2_rate",
        "co_rate", "p_nom_min", "Ramp cost $/MW", "Emissions SO2 Lbs/MMBTU",
        "pmax2",   "pmx"};
    for (gsize i = 0; i < G_N_ELEMENTS(headings); i++) {
        g_auto(StkReadLog) log = {0};
        g_autofree char *units =
            g_strdup_printf("name,pmax,linear_cost,%s\nA,100,20,2\n", headings[i]);
        g_autofree char *expected =
            g_strdup_printf("The column “%s” is unknown and is ignored.", headings[i]);
        g_autoptr(StkCase) input = open_fleet(units, NULL, &log);
        g_assert_cmpuint(log.warnings->len, ==, 1);
        g_assert_true(g_str_has_suffix(log.warnings->pdata[0], expected));
    }
}

/* What the window copies with its headings must come back as it was. */
static void test_own_headings(void)
{
    for (STK_EACH_TABLE(table)) {
        g_autoptr(StkCase) input = stk_case_new(1);
        g_autoptr(StkTable) cells = stk_table_new("", "");
        g_auto(StkReadLog) log = {0};
        const StkRecordType *type = table->type;
        stk_set_text(&input->settings->currency, "t coal");
        stk_table_add_row(cells, 0);
        for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++) {
            g_autoptr(GString) heading = g_string_new(field->label);
            if (field->measure)
                g_string_append_printf(heading, " (%s)", field->measure);
            g_string_replace(heading, "¤", "t coal", 0);
            stk_table_add_text(cells, heading->str);
        }
        g_autoptr(GError) error = NULL;
        stk_case_read_table(input, stk_table_kind(table), cells, NULL, &log, &error);
        g_assert_no_error(error);
        g_assert_cmpstr(scratch_warnings(&log), ==, "");
        for (int f = 0; f < type->n_fields; f++)
            g_assert_cmpstr(((StkColumnReport *)log.columns->pdata[f])->key, ==,
                            type->fields[f].key);
    }
}

static void test_mapping(void)
{
    const char *const rules[] = {
        "wer=name",    "units:Wieviel (kW)=pmax", "Preis=linear_cost (ct/kWh)",
        "pmin=ignore", "Ramp=(MW/min)",           "#6=min_up",
        "Gone=pmin"};
    g_autoptr(GPtrArray) mapping = stk_records_new();
    for (gsize i = 0; i < G_N_ELEMENTS(rules); i++)
        g_assert_true(stk_mapping_add(mapping, rules[i], NULL));
    g_assert_false(stk_mapping_add(mapping, "Preis", NULL));
    g_assert_false(stk_mapping_add(mapping, "Preis=linear_cost (zorks)", NULL));

    g_auto(StkReadLog) log = {0};
    g_autoptr(StkCase) expected = stk_test_case_new("50");
    g_autoptr(StkCase) input =
        open_fleet("Wer,Wieviel (kW),Preis,pmin,Ramp,x\nA,90000,2.5,10,1,3\n",
                   &(StkReadOptions){.mapping = mapping}, &log);
    stk_test_add_unit(expected, "A", "pmax=90 linear_cost=25 ramp_up=60 ramp_down=60 min_up=3");
    g_assert_true(stk_case_equal(input, expected));
    g_assert_cmpuint(log.warnings->len, ==, 1);
    stk_assert_contains(scratch_warnings(&log), "The mapping of “Gone” has no effect");

    const StkColumnReport *price = log.columns->pdata[2];
    g_assert_cmpstr(price->key, ==, "linear_cost");
    g_assert_cmpstr(price->measure, ==, "ct/kWh");
    g_assert_cmpstr(price->sample, ==, "2.5");
    g_assert_cmpstr(price->value, ==, "25");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/fleets/running-costs", test_running_costs);
    g_test_add_func("/fleets/same-as-a-clean-table", test_same_as_a_clean_table);
    g_test_add_func("/fleets/refusals-name-the-column", test_refusals_name_the_column);
    g_test_add_func("/fleets/nothing-is-dropped-in-silence", test_nothing_is_dropped_in_silence);
    g_test_add_func("/fleets/no-harmful-suggestions", test_no_harmful_suggestions);
    g_test_add_func("/fleets/own-headings", test_own_headings);
    g_test_add_func("/fleets/mapping", test_mapping);
    return g_test_run();
}
