/* Text files, workbooks and the clipboard as tables. */
#include "io/table/cells.h"
#include "io/table/table-private.h"
#include "io/workbook/xlsx.h"
#include "scratch.h"

static void assert_cells(const StkTable *table, const char *expected)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (int row = 0; row < stk_table_n_rows(table); row++) {
        for (int c = 0; c < stk_table_row_length(table, row); c++)
            g_string_append_printf(text, "%s%s", c > 0 ? "|" : "", stk_table_cell(table, row, c));
        g_string_append_c(text, '/');
    }
    g_assert_cmpstr(text->str, ==, expected);
}

static void assert_file(const char *path, const StkReadOptions *options, StkReadLog *log,
                        const char *expected)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) tables = stk_tables_from_file(path, options, log, &error);
    g_assert_no_error(error);
    assert_cells(tables->pdata[0], expected);
}

static const char *write_encoded(const char *text, const char *encoding)
{
    gsize size = 0;
    g_autofree char *data = g_convert(text, -1, encoding, "UTF-8", NULL, &size, NULL);
    return scratch_write_bytes("encoded.csv", data, size);
}

static void test_separators(void)
{
    static const char *const cases[][2] = {
        {"a,b\r\n1,2\r\n", "a|b/1|2/"},
        {"a;b\r1,5;2,5", "a|b/1,5|2,5/"},
        {"a\tb\n\n \n1,5\t2\n\t\n", "a|b/1,5|2/"},
        {"Plan, week 2\na;b\n1;2\n", "Plan, week 2/a|b/1|2/"},
        {"sep=;\na,b;c\n", "a,b|c/"},
        {" \"a;b\" , \"c\"\"d\"\n\"x\ny\",\t2\t\n", "a;b|c\"d/x\ny|2/"},
        {"load\n12,5\n13,5\n", "load/12,5/13,5/"},
        {"\"Big\" one,b\n", "\"Big\" one|b/"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_file(scratch_write("t.csv", cases[i][0]), NULL, NULL, cases[i][1]);
}

static void test_serial_dates(void)
{
    static const char *const cases[][2] = {
        {"time,load\n46391,46391\n46391.0417,46392\n",
         "time|load/2027-01-04 00:00:00|46391/2027-01-04 01:00:00|46392/"},
        {"Plan\nDatum (UTC);Last\n46391,25;1\nSumme;1\n",
         "Plan/Datum (UTC)|Last/2027-01-04 06:00:00|1/Summe|1/"},
        {"Real time load,time\n46391,1\n", "Real time load|time/46391|1/"},
        {"time,load\n46391,1\n46391.04,2\n", "time|load/46391|1/46391.04|2/"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_file(scratch_write("t.csv", cases[i][0]), NULL, NULL, cases[i][1]);
}

static void test_unicode(void)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"};
    g_auto(StkReadLog) log = {0};
    for (gsize i = 0; i < G_N_ELEMENTS(encodings); i++)
        assert_file(write_encoded("\uFEFFname,pmax\nSüd 東,1\n", encodings[i]), NULL, &log,
                    "name|pmax/Süd 東|1/");
    assert_file(write_encoded("name,pmax\nSüd,1\n", "UTF-16LE"), NULL, &log, "name|pmax/Süd|1/");
    g_assert_null(log.warnings);
}

static void test_code_pages(void)
{
    static const char *const cases[][2] = {
        {"WINDOWS-1252", "Kraftwerk Süd €"},
        {"WINDOWS-1251", "Костромская электростанция первый блок"},
        {"CP932", "ひがし火力発電所のガスタービン"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(StkReadLog) log = {0};
        g_autofree char *text = g_strdup_printf("name;pmax\n%s;1\n", cases[i][1]);
        g_autofree char *cells = g_strdup_printf("name|pmax/%s|1/", cases[i][1]);
        assert_file(write_encoded(text, cases[i][0]), NULL, &log, cells);
        stk_assert_contains(scratch_warnings(&log), cases[i][1]);
    }
    assert_file(scratch_write("t.csv", "Süd,Caf\xE9\n"), NULL, NULL, "Süd|Café/");
    assert_file(write_encoded("Plzeň,1\n", "WINDOWS-1250"),
                &(StkReadOptions){.encoding = "WINDOWS-1250"}, NULL, "Plzeň|1/");
}

static void test_unknown_encoding_is_asked(void)
{
    g_auto(StkReadLog) log = {0};
    g_autoptr(GError) error = NULL;
    g_assert_null(
        stk_tables_from_file(write_encoded("name,pmax\n괼삵욥,1\n", "CP949"), NULL, &log, &error));
    g_assert_error(error, STK_ERROR, STK_ERROR_AMBIGUOUS);
    g_assert_cmpint(log.question, ==, STK_QUESTION_ENCODING);
    stk_assert_contains(error->message, "line 2");
}

static void test_paste(void)
{
    static const char *const cases[][2] = {
        {"1\t2\n\n3\t\n", "1|2//3/"},         {"1,5\n2,5\n", "1,5/2,5/"},
        {"Coal, hard", "Coal, hard/"},        {"Coal, hard\nGas\n", "Coal, hard/Gas/"},
        {"G1,100\nG2,200", "G1|100/G2|200/"}, {"\"open\t1", "\"open|1/"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(StkTable) table = stk_table_from_text(cases[i][0], NULL);
        assert_cells(table, cases[i][1]);
    }
}

static void test_copy_guards_formulas(void)
{
    g_autoptr(StkTable) table = stk_table_new("t", "t");
    stk_table_add_row(table, 0);
    stk_table_add_text(table, "=SUM(A1)");
    stk_table_add_text(table, "'=x");
    stk_table_add_text(table, "a\t\"b\"");
    stk_table_add_number(table, -1.5);
    g_autofree char *text = stk_table_to_tsv(table, STK_DECIMAL_COMMA);
    g_assert_cmpstr(text, ==, "'=SUM(A1)\t''=x\t\"a\t\"\"b\"\"\"\t-1,5\n");
    g_autoptr(StkTable) pasted = stk_table_from_text(text, NULL);
    assert_cells(pasted, "=SUM(A1)|'=x|a\t\"b\"|-1,5/");
    g_assert_cmpint(stk_table_decimal_mark(pasted), ==, STK_DECIMAL_COMMA);
}

static void test_workbook_cells(void)
{
    g_autoptr(GBytes) bytes = scratch_workbook(
        "<worksheet><sheetData><row r='3'><c r='B3' t='s'><v>0</v></c>"
        "<c r='D3' t='inlineStr'><is><t> in_x005F_x0041_ </t></is></c></row>"
        "<row><c><f>1+1</f><v>1.234</v></c><c s='1'><v>46391.25</v></c><c s='2'><v>0.07</v></c>"
        "<c t='b'><v>1</v></c><c t='e'><v>#REF!</v></c><c s='3'><v>2</v></c><c "
        "s='1'><v>0.5</v></c></row></sheetData></worksheet>",
        "<sst><si><r><t>Rich </t></r><r><t>&amp; text</t></r><rPh><t>sound</t></rPh></si></sst>",
        "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='[Red]0.0 "
        "&quot;hours&quot;'/></numFmts>"
        "<cellStyleXfs><xf numFmtId='14'/></cellStyleXfs>"
        "<cellXfs><xf/><xf numFmtId='22'/><xf numFmtId='9'/><xf "
        "numFmtId='164'/></cellXfs></styleSheet>");
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) tables = stk_tables_from_bytes(bytes, "b.xlsx", NULL, NULL, NULL, &error);
    g_assert_no_error(error);
    assert_cells(tables->pdata[0],
                 "|Rich & text||in_x0041_/1.234|2027-01-04 06:00:00|7%|TRUE|#REF!|2|12:00:00/");
    g_assert_cmpint(stk_table_line(tables->pdata[0], 1), ==, 4);
    g_assert_cmpint(stk_table_cell_kind(tables->pdata[0], 1, 0), ==, STK_CELL_NUMBER);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/tables/separators", test_separators);
    g_test_add_func("/tables/unicode", test_unicode);
    g_test_add_func("/tables/code-pages", test_code_pages);
    g_test_add_func("/tables/unknown-encoding-is-asked", test_unknown_encoding_is_asked);
    g_test_add_func("/tables/paste", test_paste);
    g_test_add_func("/tables/copy-guards-formulas", test_copy_guards_formulas);
    g_test_add_func("/tables/workbook-cells", test_workbook_cells);
    g_test_add_func("/tables/serial-dates", test_serial_dates);
    return g_test_run();
}
