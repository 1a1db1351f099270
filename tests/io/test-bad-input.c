/* Bad files are refused with the file, the place and the cause. */
#include "model/sizes.h"
#include "scratch.h"

#include <unistd.h>

#define UNITS "name,pmax\nA,100\n"
#define PERIODS "period,demand\n1,50\n"

static const char *repeated(const char *head, const char *item, int count, const char *tail)
{
    GString *text = g_string_new(head);
    for (int i = 0; i < count; i++)
        g_string_append(text, item);
    g_string_append(text, tail);
    g_test_queue_free(text->str);
    return g_string_free(text, FALSE);
}

static const char *refusal_of_table(const char *name, const char *content, StkErrorCode code)
{
    return scratch_refusal(
        scratch_folder("units.csv", UNITS, "periods.csv", PERIODS, name, content, NULL), code);
}

static void test_tables(void)
{
    static const char *const cases[][3] = {
        {"units.csv", "", "units.csv: The file is empty."},
        {"units.csv", "name,pmin\nA,1\n", "units.csv, row 1: The column “pmax” is missing."},
        {"units.csv", "name,pmax\nA,NaN\n",
         "units.csv, row 2, column pmax: “NaN” is not a number."},
        {"units.csv", "name,pmax\nA,12,5\n", "units.csv, row 2: The row has more cells"},
        {"units.csv", "name,pmax,pmin\nA,100,1\nB,10",
         "units.csv, row 3: The file ends in the middle"},
        {"units.csv", "name,pmax\n\"A,100\n",
         "units.csv, row 2: A quotation mark is never closed."},
        {"units.csv", "name,pmax,Pmax\nA,1,2\n", "The columns 2 and 3 both give “pmax”."},
        {"units.csv", "Fleet\n\nname,P min (MW),pmax\n\nA,200,100\n",
         "units.csv, row 5, column P min (MW): "},
        {"units.csv", "name,pmax\nA,100\nA,100\n", "units.csv, row 3, column name: "},
        {"units.csv", "name,pmax,initial_hours\nA,100,0\n",
         "units.csv, row 2, column initial_hours: "},
        {"units.csv", "name,pmax,cost_curve\nA,100,0:0 50:900 100:1000\n",
         "units.csv, row 2, column cost_curve: "},
        {"periods.csv", "period,demand\n1,5\n3,5\n",
         "periods.csv, row 3, column period: Period 2 is missing"},
        {"periods.csv", "period,demand\n1,5\n1,5\n",
         "periods.csv, row 3, column period: This period is already in row 2."},
        {"periods.csv", "period,demand\n2,\n1,5\n", "periods.csv, row 2, column demand: "},
        {"periods.csv", "Demand (%)\n5\n",
         "column Demand (%): This is given relative to a capacity"},
        {"periods.csv", "demand,renewable_min:W\n5,1\n", "There is no column “renewable:W”"},
        {"periods.csv", "time,demand\n2027-03-28 00:00,5\n2027-03-28 01:00,5\n2027-03-28 03:00,5\n",
         "name the zone in the setting time_zone"},
        {"settings.csv", "key,value\n\nstep_minutes,7\n", "settings.csv, row 3, step_minutes: "},
        {"settings.csv", "key,value\nobjective,cost\nObjective,profit\n",
         "settings.csv, row 3, column value: The setting “objective” is given twice."},
        {"availability.csv", "unit,from,to,status\nB,1,1,outage\n",
         "availability.csv, row 2, column unit: "},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
        stk_assert_contains(refusal_of_table(cases[i][0], cases[i][1], STK_ERROR_INPUT),
                            cases[i][2]);
    stk_assert_contains(scratch_refusal(scratch_folder("units.csv", UNITS, NULL), STK_ERROR_INPUT),
                        "no file periods.csv");
}

static void test_documents(void)
{
    static const char *const cases[][3] = {
        {"a.json", "{\"time_periods\": 2,\n\"demand\": [1,",
         "a.json, line 2: The file ends too early."},
        {"a.json", "{\"a\" 1}", "a.json, line 1: This is not valid JSON"},
        {"a.json", "[]", "An object in braces is expected"},
        {"a.json", "{\"time_periods\": 1, \"thermal_generators\": {},\n\"demand\": [NaN]}",
         "line 2, demand, period 1: “NaN” is not a number."},
        {"a.json", "{\"time_periods\": 2, \"thermal_generators\": {}, \"demand\": [1]}",
         "The number of values is 1"},
        {"a.json",
         "{\"time_periods\": 1, \"thermal_generators\": {\"G\": {}}, \"demand\": [1], "
         "\"reserves\": [0]}",
         "“must_run” is missing. It belongs to the generator “G”."},
        {"a.stoker", "", "a.stoker: The file is empty."},
        {"a.stoker", "<stoker format='1'>\n<fleet><unit name='A",
         "a.stoker, line 2: The file ends too early."},
        {"a.stoker", "<stoker format='1'><fleet></stoker>\n<more/>", "not well-formed"},
        {"a.stoker", "<html/>", "This is not a Stoker project."},
        {"a.xlsx", "PK\3\4 and no more", "a.xlsx: The workbook is damaged"},
        {"a.xlsx", "\xD0\xCF\x11\xE0", "old .xls workbook"},
        {"load.csv", PERIODS, "not a whole case"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
        stk_assert_contains(
            scratch_refusal(scratch_write(cases[i][0], cases[i][1]), STK_ERROR_INPUT), cases[i][2]);
}

static void test_every_truncation(void)
{
    static const char *const samples[] = {"format-1.stoker", "format-2.stoker", "two-units.json"};
    for (gsize i = 0; i < G_N_ELEMENTS(samples); i++) {
        const char *whole =
            scratch_read(g_test_get_filename(G_TEST_DIST, "io", "samples", samples[i], NULL));
        for (gsize length = 0; length < strlen(whole) - 1; length += 7)
            stk_assert_contains(
                scratch_refusal(scratch_write_bytes(samples[i], whole, length), STK_ERROR_INPUT),
                samples[i]);
    }
}

static void test_no_entities(void)
{
    g_autofree char *text = g_strdup_printf(
        "<!DOCTYPE stoker [<!ENTITY e SYSTEM '%s'>]><stoker format='1'><profile periods='1'>"
        "<demand>&e;</demand></profile></stoker>",
        scratch_write("outside.txt", "123"));
    stk_assert_contains(scratch_refusal(scratch_write("a.stoker", text), STK_ERROR_INPUT),
                        "DOCTYPE");
    g_autoptr(GBytes) book = scratch_workbook(text, NULL, NULL);
    const char *path =
        scratch_write_bytes("a.xlsx", g_bytes_get_data(book, NULL), g_bytes_get_size(book));
    stk_assert_contains(scratch_refusal(path, STK_ERROR_INPUT), "DOCTYPE");
}

static void test_too_many(void)
{
    const char *units = repeated("name,pmax\n", "A,1\n", STK_MAX_UNITS + 1, "");
    stk_assert_contains(refusal_of_table("units.csv", units, STK_ERROR_LIMIT), "10000");
    stk_assert_contains(refusal_of_table("periods.csv",
                                         repeated("demand\n", "1\n", STK_MAX_PERIODS + 1, ""),
                                         STK_ERROR_LIMIT),
                        "35136");
    stk_assert_contains(
        refusal_of_table("units.csv", repeated("name,pmax", ",", 70000, ""), STK_ERROR_LIMIT),
        "columns");
    scratch_refusal(scratch_folder("units.csv", repeated("name,pmax\n", "A,1\n", 1000, ""),
                                   "periods.csv", repeated("demand\n", "1\n", 5001, ""), NULL),
                    STK_ERROR_LIMIT);

    stk_assert_contains(refusal_of_table("units.csv", repeated("name,pmax\n", "A", 100001, ",1\n"),
                                         STK_ERROR_LIMIT),
                        "row 2: A cell is longer");

    const char *const documents[][2] = {
        {"a.json", "{\"time_periods\": 1e12, \"thermal_generators\": {}}"},
        {"a.json", repeated("{\"a\":", "[", 100000, "")},
        {"a.stoker", "<stoker format='1'><profile periods='4000000000'/></stoker>"},
        {"a.stoker", repeated("<stoker format='1'>", "<a>", 100000, "")},
        {"a.stoker", repeated("<stoker format='1'>", "<run/>", 10001, "")},
        {"a.stoker", repeated("<stoker format='1'><fleet>", "<unit/>", STK_MAX_UNITS + 1, "")},
        {"a.stoker", repeated("<stoker format='1'><fleet", " a='1'", 100000, "/>")},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(documents); i++)
        scratch_refusal(scratch_write(documents[i][0], documents[i][1]), STK_ERROR_LIMIT);
}

/* The flaw at the end would give another error, if it were reached. */
static void test_long_table_is_not_read_to_its_end(void)
{
    const char *units = repeated("name,pmax\n", "A,1\n", 2 * STK_MAX_UNITS, "\"");
    stk_assert_contains(refusal_of_table("units.csv", units, STK_ERROR_LIMIT), "10000");
}

static void test_workbook_checksum(void)
{
    gsize size = 0;
    g_autofree char *data = g_bytes_unref_to_data(
        scratch_workbook("<worksheet><row><c><v>777</v></c></row></worksheet>", NULL, NULL), &size);
    gsize at = 0;
    while (memcmp(data + at, ">777", 4) != 0)
        at++;
    data[at + 1] = '8';
    stk_assert_contains(scratch_refusal(scratch_write_bytes("a.xlsx", data, size), STK_ERROR_INPUT),
                        "The workbook is damaged");
}

static void test_too_large(void)
{
    const char *sparse = scratch_write("a.stoker", "");
    g_assert_cmpint(truncate(sparse, STK_MAX_FILE_BYTES + 1), ==, 0);
    stk_assert_contains(scratch_refusal(sparse, STK_ERROR_LIMIT), "128 MiB");

    /* The unpacked size is 24 bytes into an entry of the archive's directory. */
    gsize size = 0;
    g_autofree char *data =
        g_bytes_unref_to_data(scratch_workbook("<worksheet/>", NULL, NULL), &size);
    gsize entry = 0;
    while (memcmp(data + entry, "PK\1\2", 4) != 0)
        entry++;
    data[entry + 27] = 0x40;
    stk_assert_contains(scratch_refusal(scratch_write_bytes("a.xlsx", data, size), STK_ERROR_LIMIT),
                        "Unpacked");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/bad-input/tables", test_tables);
    g_test_add_func("/bad-input/documents", test_documents);
    g_test_add_func("/bad-input/every-truncation", test_every_truncation);
    g_test_add_func("/bad-input/no-entities", test_no_entities);
    g_test_add_func("/bad-input/too-many", test_too_many);
    g_test_add_func("/bad-input/too-large", test_too_large);
    g_test_add_func("/bad-input/long-table", test_long_table_is_not_read_to_its_end);
    g_test_add_func("/bad-input/workbook-checksum", test_workbook_checksum);
    return g_test_run();
}
