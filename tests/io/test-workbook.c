/* What a workbook can hold besides plain cells, and the encodings of text files. */
#include "io/table/cells.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"
#include "io/text/json.h"
#include "io/workbook/xlsx.h"
#include "scratch.h"

#define TEXT(place, text) "<c r='" place "' t='inlineStr'><is><t>" text "</t></is></c>"
#define NUMBER(place, number) "<c r='" place "'><v>" number "</v></c>"
#define LINK(id, kind, target)                                                                     \
    "<Relationship Id='" id "' Type='urn:x/" kind "' Target='" target "'/>"
#define STYLES                                                                                     \
    "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='[h]:mm'/>"                            \
    "<numFmt numFmtId='165' formatCode='0 &quot;kW&quot;'/></numFmts><cellXfs><xf/>"               \
    "<xf numFmtId='164'/><xf numFmtId='46'/><xf numFmtId='14'/><xf numFmtId='165'/></cellXfs>"     \
    "</styleSheet>"

static void assert_cells(const StkTable *table, const char *expected)
{
    g_autofree char *csv = stk_table_to_csv(table);
    g_autoptr(GString) lines = g_string_new(csv);
    g_string_replace(lines, "\r", "", 0);
    g_assert_cmpstr(lines->str, ==, expected);
}

/* `settings` go into the workbook's part, and `content` into its one sheet. */
static StkTable *read_sheet(const char *settings, const char *content, StkReadLog *log)
{
    g_autofree char *book =
        g_strconcat("<workbook>", settings, "<sheet name='Units' id='a'/></workbook>", NULL);
    g_autofree char *sheet = g_strconcat("<worksheet>", content, "</worksheet>", NULL);
    const char *const parts[][2] = {
        {"xl/_rels/workbook.xml.rels", "<r>" LINK("a", "worksheet", "s.xml") "</r>"},
        {"xl/workbook.xml", book},
        {"xl/s.xml", sheet},
        {"xl/styles.xml", STYLES},
    };
    g_autoptr(GBytes) bytes = scratch_zip(parts, G_N_ELEMENTS(parts));
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) tables = stk_tables_from_bytes(bytes, "b.xlsx", NULL, NULL, log, &error);
    g_assert_no_error(error);
    return g_ptr_array_steal_index(tables, 0);
}

static void test_relationships(void)
{
    const char *const parts[][2] = {
        {"_rels\\.rels", "<r>" LINK("x", "officeDocument", "./Book/main.xml") "</r>"},
        {"book\\main.xml", "<workbook><sheet name='old' id='a' state='veryHidden'/>"
                           "<sheet name='new' id='b'/></workbook>"},
        {"book\\_rels\\main.xml.rels",
         "<r>" LINK("a", "worksheet", "./a/../one%20sheet.xml") LINK("b", "worksheet", "/two.xml")
             LINK("c", "sharedStrings", "../texts.xml") LINK("d", "styles", "looks.xml") "</r>"},
        {"book\\looks.xml", STYLES},
        {"texts.xml", "<sst><si><t>shared</t></si></sst>"},
        {"book\\one sheet.xml", "<w><row><c t='s'><v>0</v></c></row></w>"},
        {"two.xml", "<w><row><c s='3'><v>46391</v></c></row></w>"},
    };
    g_auto(StkReadLog) log = {0};
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) whole = scratch_zip(parts, G_N_ELEMENTS(parts));
    g_autoptr(GPtrArray) tables = stk_tables_from_bytes(whole, "b.xlsx", NULL, NULL, &log, &error);
    g_assert_no_error(error);
    assert_cells(tables->pdata[0], "2027-01-04 00:00:00\n");
    assert_cells(tables->pdata[1], "shared\n");
    stk_assert_contains(scratch_warnings(&log), "sheet old: The sheet is hidden");

    g_autoptr(GBytes) lacking = scratch_zip(parts, G_N_ELEMENTS(parts) - 1);
    g_assert_null(stk_tables_from_bytes(lacking, "b.xlsx", NULL, NULL, NULL, &error));
    stk_assert_contains(error->message, "sheet new: The workbook is damaged: its part /two.xml");
}

static void test_formulas_and_errors(void)
{
    static const char *const cases[][3] = {
        {"", "<c r='D3'><f>25*2</f><v></v></c>", "The formula in Units!D3 has no computed value"},
        {"", "<c r='D3' t='str'><f t='shared'/></c>", "Units!D3 has no computed value"},
        {"<calcPr fullCalcOnLoad='1'/>", "<c r='D3'><f>25*2</f><v>0</v></c>", "Units!D3 has no"},
        {"", "<c r='D3' t='e'><f>1/0</f><v>#DIV/0!</v></c>", "Units!D3 holds the error #DIV/0!"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *row = g_strconcat("<row r='3'>", cases[i][1], "</row>", NULL);
        g_autoptr(StkTable) table = read_sheet(cases[i][0], row, NULL);
        g_autoptr(GError) error = NULL;
        g_assert_false(stk_table_number(table, 0, 3, STK_DECIMAL_DETECT, &(double){0}, &error));
        stk_assert_contains(error->message, cases[i][2]);
    }
    g_auto(StkReadLog) log = {0};
    g_autoptr(StkTable) computed =
        read_sheet("",
                   "<row><c><f>1-1</f><v>0</v></c><c t='str'><f>T(1)</f><v/></c>"
                   "<c t='inlineStr'><v>50</v><is><t>50</t></is></c></row>",
                   &log);
    assert_cells(computed, "0,,50\n");
    g_assert_null(log.warnings);
}

static void test_merged(void)
{
    static const char *const rows[] = {
        TEXT("A1", "Fleet"),
        TEXT("A2", "fuel") TEXT("B2", "up") TEXT("C2", "down") TEXT("D2", "size"),
        TEXT("D3", "MW"),
        TEXT("A4", "coal") NUMBER("B4", "8") NUMBER("D4", "100"),
        NUMBER("D5", "200"),
    };
    g_autoptr(GString) sheet = g_string_new(NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(rows); i++)
        g_string_append_printf(sheet, "<row>%s</row>", rows[i]);
    g_string_append(sheet, "<mergeCell ref='A1:D1'/><mergeCell ref='A2:A3'/>"
                           "<mergeCell ref='A4:A6'/><mergeCell ref='B4:C5'/>");
    g_auto(StkReadLog) log = {0};
    g_autoptr(StkTable) table = read_sheet("", sheet->str, &log);
    g_assert_cmpint(stk_table_n_rows(table), ==, 5);
    g_assert_cmpint(stk_table_row_length(table, 0), ==, 1);
    g_assert_cmpstr(stk_table_cell(table, 2, 0), ==, "");
    g_assert_cmpstr(stk_table_cell(table, 4, 0), ==, "coal");
    g_assert_cmpstr(stk_table_cell(table, 3, 2), ==, "8");
    g_assert_cmpstr(stk_table_cell(table, 4, 2), ==, "8");
    stk_assert_contains(scratch_warnings(&log), "range: A4:A6, B4:C5.");
}

static void test_what_is_not_seen(void)
{
    g_auto(StkReadLog) log = {0};
    g_autoptr(StkTable) table =
        read_sheet("",
                   "<col min='2' max='16384' hidden='1'/><row r='2' hidden='1'/>"
                   "<row r='3' hidden='true'><c s='4'><v>5</v></c><c><v>6</v></c></row>",
                   &log);
    assert_cells(table, "5,6\n");
    stk_assert_contains(scratch_warnings(&log), "Hidden rows are read like any other: 3.");
    stk_assert_contains(scratch_warnings(&log), "Hidden columns are read like any other: B.");
    stk_assert_contains(scratch_warnings(&log), "the column has it too: A3.");
}

static void test_days_from_1904(void)
{
    g_autoptr(StkTable) table = read_sheet(
        "<workbookPr date1904='1'/>",
        "<row>" TEXT("A1", "time") "</row><row><c><v>44929</v></c><c s='3'><v>44929</v></c></row>",
        NULL);
    g_assert_cmpstr(stk_table_cell(table, 1, 0), ==, "2027-01-04 00:00:00");
    g_assert_cmpstr(stk_table_cell(table, 1, 1), ==, "2027-01-04 00:00:00");
}

static void test_durations(void)
{
    g_autoptr(StkTable) table = read_sheet(
        "", "<row><c s='1'><v>1.53125</v></c><c s='2'><v>-2</v></c><c s='1'><v>0.25</v></c></row>",
        NULL);
    static const double hours[] = {36.75, -48, 6};
    const StkField *field = stk_record_field(&stk_initial_state_type, "initial_hours");
    StkInitialState *state = stk_record_new(&stk_initial_state_type);
    for (int c = 0; c < 3; c++) {
        g_assert_true(stk_field_from_cell(field, state, stk_table_cell(table, 0, c),
                                          STK_DECIMAL_DETECT, NULL));
        g_assert_cmpfloat(state->initial_hours, ==, hours[c]);
    }
    stk_record_free(state);
}

static void test_short_headings_in_code_pages(void)
{
    static const char *const cases[][2] = {
        {"CP932", "需要"},
        {"CP932", "エリア需要 火力（ＬＮＧ） 地熱 バイオマス"},
        {"CP949", "전력수요 예측 발전량"},
        {"GB18030", "日前电价 实时负荷"},
        {"BIG5", "尖峰負載 備轉容量"},
        {"WINDOWS-1252", "Größe Müller’s Café – Süd"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *text = g_strdup_printf("time,%s\n1,2\n", cases[i][1]);
        g_autofree char *bytes = g_convert(text, -1, cases[i][0], "UTF-8", NULL, NULL, NULL);
        g_autoptr(GError) error = NULL;
        g_autoptr(GPtrArray) tables =
            stk_tables_from_file(scratch_write("t.csv", bytes), NULL, NULL, &error);
        g_assert_no_error(error);
        g_assert_cmpstr(stk_table_cell(tables->pdata[0], 0, 1), ==, cases[i][1]);
    }
}

static void test_escaped_json_keys(void)
{
    static const char text[] = "{\"\\u0064emand\": 1, \"S\\u00fcd\\/2\": 2}";
    g_autoptr(GBytes) bytes = g_bytes_new_static(text, strlen(text));
    g_autoptr(StkJson) json = stk_json_new(bytes, "j", NULL, NULL, NULL);
    g_assert_cmpint(*stk_json_member(json->root, "demand"), ==, '1');
    g_assert_cmpint(*stk_json_member(json->root, "Süd/2"), ==, '2');
    g_assert_null(stk_json_member(json->root, "Süd"));
}

static void test_wider_than_a_sheet(void)
{
    const int most = 16384;
    const char *path = scratch_path("wide.xlsx");
    g_autoptr(GPtrArray) tables = stk_tables_new();
    StkTable *table = stk_table_new("flows", "");

    g_ptr_array_add(tables, table);
    stk_table_add_row(table, 1);
    for (int column = 0; column < most + 2; column++)
        stk_table_add_number(table, column);
    g_assert_false(stk_xlsx_write(tables, TRUE, path, NULL));
    g_assert_true(stk_xlsx_write(tables, FALSE, path, NULL));

    g_autoptr(GPtrArray) sheets = stk_tables_from_file(path, NULL, NULL, NULL);
    g_assert_cmpuint(sheets->len, ==, 2);
    g_assert_cmpstr(stk_table_cell(sheets->pdata[0], 0, most - 1), ==, "16383");
    g_assert_cmpstr(stk_table_name(sheets->pdata[1]), ==, "flows 2");
    assert_cells(sheets->pdata[1], "0,16384,16385\n");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/workbook/relationships", test_relationships);
    g_test_add_func("/workbook/formulas-and-errors", test_formulas_and_errors);
    g_test_add_func("/workbook/merged", test_merged);
    g_test_add_func("/workbook/what-is-not-seen", test_what_is_not_seen);
    g_test_add_func("/workbook/days-from-1904", test_days_from_1904);
    g_test_add_func("/workbook/durations", test_durations);
    g_test_add_func("/workbook/wider-than-a-sheet", test_wider_than_a_sheet);
    g_test_add_func("/text/short-headings-in-code-pages", test_short_headings_in_code_pages);
    g_test_add_func("/text/escaped-json-keys", test_escaped_json_keys);
    return g_test_run();
}
