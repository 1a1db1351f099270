/* Grids in case folders, workbooks, projects and result files. */
#include "io/case/case-tables.h"
#include "io/results/results.h"
#include "model/sizes.h"
#include "scratch.h"
#include "support/random-case.h"
#include "support/random-system.h"

#define UNITS "name,bus,pmax,linear_cost,initial_hours\nCoal,North,500,10,5\nGas,Isle,90,50,5\n"

static StkCase *open_case(const char *path, StkReadLog *log)
{
    g_autoptr(GError) error = NULL;
    StkCase *input = stk_open_case(path, NULL, NULL, log, &error);

    g_assert_no_error(error);
    return input;
}

static const char *planners_folder(void)
{
    return scratch_folder(
        "units.csv", UNITS, "Nodes.csv",
        "Name;Zone;Load;Longitude;Latitude\nNorth;Main;1;9,5;54\nSouth;Main;3;10;48\nIsle;;;;\n",
        "lines.csv",
        "Name,From bus,To bus,X,Rating (MW),Emergency rating (GW),Contingency\n"
        "A,north,South,0.1,300,0.36,yes\nB,North,South,0.1,300,,No\n",
        "links.csv", "Name,From,To,NTC,Reverse limit\nCable,South,Isle,40,10\n", "settings.csv",
        "key,value\nsecurity,N-1\noverload_price,400\n", "periods.csv",
        "Time,Main load (GW),demand:isle,Reserve (%),limit:a,Cable limit\n"
        "2027-01-04 00:00,0.36,40,10,,\n2027-01-04 01:00,0.2,-10,10,250,30\n",
        "outages.csv", "unit,from,to,status\nB,2027-01-04 01:00,2027-01-12 00:00,outage\n", NULL);
}

static void test_a_planners_tables(void)
{
    g_autoptr(StkCase) input = open_case(planners_folder(), NULL);
    g_autoptr(StkProblem) problem = stk_test_problem(input);

    g_assert_cmpfloat(problem->buses[0].x, ==, 9.5);
    g_assert_cmpfloat_with_epsilon(problem->bus_demand[2], 270, 1e-9);
    g_assert_cmpfloat(problem->bus_demand[5], ==, -10);
    g_assert_cmpfloat_with_epsilon(problem->reserve[0], 40, 1e-9);
    g_assert_cmpfloat(problem->lines[0].limit[1], ==, 250);
    g_assert_cmpfloat_with_epsilon(problem->lines[0].emergency[1], 360, 1e-9);
    g_assert_cmpfloat(problem->links[0].limit[1], ==, 30);
    g_assert_cmpfloat(problem->links[0].reverse_limit[1], ==, 10);
    g_assert_cmpfloat(problem->overload_price, ==, 400);
    g_assert_cmpint(problem->topologies[0].n_studied, ==, 1);
    g_assert_false(problem->topologies[problem->topology[1]].in_service[1]);
}

#define BUSES "name,area,load_share\nNorth,Main,1\nSouth,Main,1\nIsle,,\n"
#define LINES "from,to,x\nNorth,South,1\nSouth,Isle,1\n"

static const char *folder_with(const char *lines, const char *periods)
{
    return scratch_folder("units.csv", UNITS, "buses.csv", BUSES, "lines.csv", lines, "periods.csv",
                          periods, NULL);
}

static void test_a_register_of_lines(void)
{
    g_autoptr(StkCase) input = open_case(
        folder_with(
            "From,To,X (Ω/km),Length (km),Voltage (kV),Rating (A),Emergency rating (%),Status\n"
            "North,South,0.25,160,400,1000,120,1\nNorth,South,0.4,10,100,500,,1\n"
            "North,Isle,0.4,10,100,500,,0\nSouth,Isle,0.4,10,100000,500,,1\n",
            "period,demand\n1,300\n"),
        NULL);
    StkLine **lines = (StkLine **)input->fleet->lines->pdata;

    g_assert_cmpuint(input->fleet->lines->len, ==, 3);
    g_assert_cmpstr(lines[1]->name, ==, "North-South (2)");
    g_assert_cmpfloat_with_epsilon(lines[0]->reactance, 0.025, 1e-12);
    g_assert_cmpfloat_with_epsilon(lines[2]->reactance, 0.04, 1e-12);
    g_assert_cmpfloat_with_epsilon(lines[0]->limit, 692.82, 0.01);
    g_assert_cmpfloat_with_epsilon(lines[0]->emergency_limit, 831.38, 0.01);
    stk_assert_contains(scratch_refusal(folder_with("from,to,X (ohm/km)\nNorth,South,1\n",
                                                    "period,demand\n1,300\n"),
                                        STK_ERROR_INPUT),
                        "needs a column “length”");
}

static void test_circuits(void)
{
    static const char *const tables[] = {
        "Name,From,To,X,Rating (MW),Circuits\nA,North,South,0.2,100,2\nB,South,Isle,1,50,\n",
        "Name,From,To,X,Total rating (MW),No. of "
        "circuits\nA,North,South,0.2,200,2\nB,South,Isle,1,50,1\n",
        "Name,From,To,X,Rating per circuit "
        "(MVA),Circuits\nA,North,South,0.2,100,2\nB,South,Isle,1,50,1\n",
        "Name,From,To,X,limit,Circuit\nA 1,North,South,0.2,100,1\nA "
        "2,North,South,0.2,100,2\nB,South,Isle,1,50,1\n",
    };

    for (gsize i = 0; i < G_N_ELEMENTS(tables); i++) {
        g_autoptr(StkCase) input = open_case(folder_with(tables[i], "demand\n30\n"), NULL);
        g_assert_cmpuint(input->fleet->lines->len, ==, 3);
        const StkLine *second = input->fleet->lines->pdata[1];
        g_assert_cmpstr(second->name, ==, "A 2");
        g_assert_cmpfloat(second->reactance, ==, 0.2);
        g_assert_cmpfloat(second->limit, ==, 100);
    }
    stk_assert_contains(
        scratch_refusal(
            folder_with("from,to,x,Circuits\nNorth,South,1,1\nSouth,North,1,2\n", "demand\n30\n"),
            STK_ERROR_INPUT),
        "row 3, column Circuits: Another row joins the same buses");
}

static const char *with_transformers(const char *lines, const char *transformers)
{
    return scratch_folder("units.csv", UNITS, "buses.csv", BUSES, "lines.csv", lines,
                          "Transformers.csv", transformers, "periods.csv", "demand\n30\n", NULL);
}

static void test_transformers(void)
{
    const char *plain = "name,from,to,x\n1,North,South,0.1\n";
    const char *ohms = "name,from,to,X (ohm),kV\n1,North,South,160,400\n";
    const char *plates = "Transformer,HV bus,LV bus,uk (%),Rating (MVA)\n1,South,Isle,12,300\n";
    const char *const read[][2] = {{plain, "name;from;to;x\n1;South;Isle;0,04\n"}, {ohms, plates}};
    const char *const refused[][3] = {
        {plain, plates, "another measure"},
        {ohms, "from,to,X (%)\nSouth,Isle,12\n", "another measure"},
        {"from,to,X (ohm)\nNorth,South,9\n", "from,to,X (ohm)\nSouth,Isle,9\n", "another measure"},
        {ohms, "from,to,uk (%)\nSouth,Isle,12\n", "needs a limit"},
        {plain, "from,to,x\nSouth,Isle,1\nSouth,Mars,1\n", "Transformers.csv, row 3, column to"},
        {"From bus,to,x\nMars,South,1\n", LINES, "lines.csv, row 2, column From bus"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(read); i++) {
        const char *folder = with_transformers(read[i][0], read[i][1]);
        g_autoptr(StkCase) input = open_case(folder, NULL);
        StkLine **lines = (StkLine **)input->fleet->lines->pdata;
        g_assert_cmpuint(input->fleet->lines->len, ==, 2);
        g_assert_cmpstr(lines[1]->name, ==, "1 (transformer)");
        g_assert_cmpfloat_with_epsilon(lines[0]->reactance, 0.1, 1e-12);
        g_assert_cmpfloat_with_epsilon(lines[1]->reactance, 0.04, 1e-12);
        g_assert_false(stk_save_case(input, folder, NULL));
    }
    for (gsize i = 0; i < G_N_ELEMENTS(refused); i++)
        stk_assert_contains(
            scratch_refusal(with_transformers(refused[i][0], refused[i][1]), STK_ERROR_INPUT),
            refused[i][2]);
}

static void test_imported_transformer_spares_a_line(void)
{
    g_autoptr(StkCase) input = open_case(
        folder_with("name,from,to,x\n1,North,South,1\n2,South,Isle,1\n", "demand\n30\n"), NULL);
    g_autoptr(GPtrArray) tables = stk_tables_from_file(
        scratch_write("trafos.csv", "name,from,to,x\n1,North,Isle,2\n"), NULL, NULL, NULL);
    g_autoptr(GError) error = NULL;

    g_assert_false(
        stk_case_merge_table(input, NULL, STK_TABLE_LINES, tables->pdata[0], NULL, NULL, &error));
    stk_assert_contains(error->message, "would replace the line “1”");
}

static void test_doubts(void)
{
    static const struct {
        const char *lines, *periods, *warning;
        double demand;
    } cases[] = {
        {LINES, "period,Main load,Isle load,Total load\n1,200,30,230\n", "and is left out", 230},
        {LINES, "period,Main load,Isle load,demand\n1,200,30,230\n", "Both are served", 460},
        {LINES, "period,Main load,North load,South load\n1,50,30,20\n", "Both are served", 100},
        {LINES, "period,Main load,Total load\n1,200,230\n", NULL, 430},
        {"from,to,X (ohm)\nNorth,South,9\nSouth,Isle,9\n", "period,demand\n1,5\n", "one voltage",
         5},
        {"from,to,x,limit\nNorth,South,1,90000\nSouth,Isle,1,40000\n", "period,demand\n1,200\n",
         "Are the limits in kW?", 200},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(StkReadLog) log = {0};
        g_autoptr(StkCase) input = open_case(folder_with(cases[i].lines, cases[i].periods), &log);
        g_autoptr(StkProblem) problem = stk_test_problem(input);
        g_assert_cmpfloat(problem->demand[0], ==, cases[i].demand);
        if (cases[i].warning)
            stk_assert_contains(scratch_warnings(&log), cases[i].warning);
        else
            g_assert_cmpstr(scratch_warnings(&log), ==, "");
    }
}

static void test_round_trips(void)
{
    static const char *const names[] = {"folder", "book.xlsx", "project.stoker"};

    for (guint32 seed = 1; seed <= 6; seed++) {
        g_autoptr(StkCase) input = stk_test_random_case(seed, 4, 12, STK_TEST_RENEWABLES);
        stk_test_add_system(input, seed, STK_TEST_WHOLE_GRID);
        g_autofree char *name = g_strdup_printf("%u-%s", seed, names[seed % 3]);
        g_assert_true(stk_save_case(input, scratch_path(name), NULL));
        g_autoptr(StkCase) again = open_case(scratch_path(name), NULL);
        g_assert_true(stk_case_equal(input, again));
    }
}

/* There may be more of these than there may be units. */
static void test_a_demand_at_every_bus(void)
{
    g_autoptr(GString) buses = g_string_new("name\nNorth\nIsle\n");
    g_autoptr(GString) headings = g_string_new("period"), cells = g_string_new("\n1");

    for (int bus = 0; bus <= STK_MAX_UNITS; bus++) {
        g_string_append_printf(buses, "b%d\n", bus);
        g_string_append_printf(headings, ",demand:b%d", bus);
        g_string_append(cells, ",0.03125");
    }
    g_string_append(headings, cells->str);
    g_autoptr(StkCase) input = open_case(scratch_folder("units.csv", UNITS, "buses.csv", buses->str,
                                                        "periods.csv", headings->str, NULL),
                                         NULL);
    g_assert_true(stk_save_case(input, scratch_path("wide.stoker"), NULL));
    g_autoptr(StkCase) again = open_case(scratch_path("wide.stoker"), NULL);
    g_autoptr(StkProblem) problem = stk_test_problem(again);
    g_assert_cmpfloat(problem->demand[0], ==, (STK_MAX_UNITS + 1) / 32.0);
}

static void test_runs_keep_their_grid(void)
{
    g_autoptr(StkCase) input = open_case(planners_folder(), NULL);
    g_autoptr(StkRun) run = stk_test_run(input, "400 190 | 0 0 | link_flow 0: 40 -10", NULL);
    g_autoptr(StkProject) project = stk_project_from_case(input);
    const StkLinePrice price = {1, 0, 0, -1, 400};

    g_array_append_val(run->result->line_prices, price);
    stk_project_add_run(project, run, "First");
    g_assert_true(stk_save_project(project, scratch_path("kept.stoker"), NULL, NULL));
    g_autoptr(StkOpened) opened = stk_open(scratch_path("kept.stoker"), NULL, NULL, NULL);
    const StkRun *kept = ((StkKeptRun *)opened->project->runs->pdata[0])->run;
    g_assert_cmpuint(kept->result->line_prices->len, ==, 1);
    g_assert_cmpmem(kept->result->line_prices->data, sizeof price, &price, sizeof price);

    /* With A lost, B would carry the 270 MW of the south and the 40 MW of the isle. */
    g_assert_cmpfloat_with_epsilon(kept->verdict->total.overload_cost, 400 * 10, 1e-6);
    g_assert_true(stk_run_write_json(kept, scratch_path("result.json"), NULL));
    stk_assert_contains(scratch_read(scratch_path("result.json")), "\"Cable\": [40, -10]");
    g_autoptr(StkResultFile) file = stk_result_file_read(scratch_path("result.json"), NULL);
    g_autoptr(StkSchedule) schedule = stk_result_file_get_schedule(file, kept->problem, NULL);
    g_assert_cmpfloat(schedule->link_flow[1], ==, -10);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/grids/a-planners-tables", test_a_planners_tables);
    g_test_add_func("/grids/a-register-of-lines", test_a_register_of_lines);
    g_test_add_func("/grids/circuits", test_circuits);
    g_test_add_func("/grids/transformers", test_transformers);
    g_test_add_func("/grids/imported-transformer", test_imported_transformer_spares_a_line);
    g_test_add_func("/grids/doubts", test_doubts);
    g_test_add_func("/grids/round-trips", test_round_trips);
    g_test_add_func("/grids/runs-keep-their-grid", test_runs_keep_their_grid);
    g_test_add_func("/grids/a-demand-at-every-bus", test_a_demand_at_every_bus);
    return g_test_run();
}
