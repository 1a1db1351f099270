/* The PDF, as Poppler's tools read it. */
#include "model/error.h"
#include "model/text.h"
#include "report/report.h"
#include "sample.h"

#include <glib/gstdio.h>

typedef struct {
    char *folder, *path;
    char *text;
    char **pages;
    int n_pages;
} Pdf;

static char *output_of(const char *const *command)
{
    g_autoptr(GError) error = NULL;
    char *output = NULL;
    int status = 0;

    g_spawn_sync(NULL, (char **)command, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &output, NULL,
                 &status, &error);
    g_assert_no_error(error);
    g_assert_cmpint(status, ==, 0);
    return output;
}

static Pdf pdf_of(const StkRun *run, const StkRun *other, StkReportOptions options)
{
    StkNamedRun first = {NULL, run}, second = {"Generous", other};
    g_autoptr(StkReport) report = stk_report_new(&first, other ? &second : NULL, &options);
    g_autoptr(GError) error = NULL;
    g_autoptr(GRegex) spaces = g_regex_new(" +", 0, 0, NULL);
    Pdf pdf = {.folder = g_dir_make_tmp("stoker-XXXXXX", NULL)};

    pdf.path = g_build_filename(pdf.folder, "report.pdf", NULL);
    stk_report_write_pdf(report, pdf.path, &error);
    g_assert_no_error(error);

    g_autofree char *laid_out =
        output_of((const char *[]){"pdftotext", "-layout", pdf.path, "-", NULL});
    pdf.text = g_regex_replace_literal(spaces, laid_out, -1, 0, " ", 0, NULL);
    pdf.pages = g_strsplit(pdf.text, "\f", -1);
    pdf.n_pages = stk_report_get_n_pages(report);
    g_assert_cmpuint(g_strv_length(pdf.pages), ==, pdf.n_pages + 1);
    return pdf;
}

static void pdf_clear(Pdf *pdf)
{
    g_assert_cmpint(g_remove(pdf->path), ==, 0);
    g_assert_cmpint(g_rmdir(pdf->folder), ==, 0);
    g_free(pdf->folder);
    g_free(pdf->path);
    g_free(pdf->text);
    g_strfreev(pdf->pages);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Pdf, pdf_clear)

static void assert_within_margins(const Pdf *pdf, double width, double height)
{
    g_autofree char *boxes =
        output_of((const char *[]){"pdftotext", "-bbox", pdf->path, "-", NULL});
    g_auto(GStrv) words = g_strsplit(boxes, "<word ", -1);

    g_assert_cmpuint(g_strv_length(words), >, 100);
    for (char **word = words + 1; *word; word++) {
        g_auto(GStrv) parts = g_strsplit(*word, "\"", 9);
        g_assert_cmpfloat(g_ascii_strtod(parts[1], NULL), >, 38);
        g_assert_cmpfloat(g_ascii_strtod(parts[5], NULL), <, width - 38);
        g_assert_cmpfloat(g_ascii_strtod(parts[7], NULL), <, height - 15);
    }
}

static void test_whole_report(void)
{
    g_autoptr(StkCase) input = stk_sample_case(10, 48, 60);
    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    const char *warnings[] = {"The inputs have changed.", NULL};
    g_auto(Pdf) pdf =
        pdf_of(run, NULL, (StkReportOptions){.note = "Call <Ana>.", .warnings = warnings});
    g_autofree char *cost = stk_format_money(run->result->value, 0, "€");
    g_autofree char *images = output_of((const char *[]){"pdfimages", "-list", pdf.path, NULL});
    g_autofree char *outline =
        output_of((const char *[]){"pdftohtml", "-xml", "-i", "-stdout", pdf.path, NULL});
    const char *first_page[] = {"Sample week", "Mon 4 Jan 2027, 00:00 to Wed 6 Jan 2027, 00:00",
                                cost,          "keeps every rule",
                                "within 1%",   warnings[0],
                                "Call <Ana>."};

    for (size_t i = 0; i < G_N_ELEMENTS(first_page); i++)
        stk_assert_contains(pdf.pages[0], first_page[i]);
    for (int page = 0; page < pdf.n_pages; page++) {
        g_autofree char *number = g_strdup_printf("Page %d of %d", page + 1, pdf.n_pages);
        stk_assert_contains(pdf.pages[page], number);
    }
    for (const StkChoice *section = stk_section_choices; section->key; section++) {
        g_autofree char *bookmark = g_strdup_printf(">%s</item>", section->label);
        /* Only a re-plan has changes, two days need no overview, a thermal fleet has no grid and no
         * other resources, and there is no study. */
        if (!g_strv_contains(
                (const char *[]){"changes", "overview", "grid", "resources", "studies", NULL},
                section->key))
            stk_assert_contains(outline, bookmark);
    }
    stk_assert_contains(outline, "<item page=\"2\">Commitment</item>");
    stk_assert_contains(outline, ">Tue 5 Jan</item>");
    stk_assert_contains(pdf.text, "Method auto");
    stk_assert_contains(pdf.text, "Seed 1");
    stk_assert_contains(pdf.text, "Unit 2 Outage Mon 16:00 Tue 00:00");
    g_assert_null(strstr(images, " image "));
    assert_within_margins(&pdf, 842, 595);
}

static void test_orders_and_output(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 150 150 120");

    stk_test_add_unit(input, "=SUM(A1)", "pmax=120 initial_hours=5");
    stk_test_add_unit(input, "<b>&", "pmax=80 initial_hours=-1 cold_start_hours=9");
    stk_test_add_unit(input, "Spare", "pmax=80");

    g_autoptr(StkRun) run = stk_test_run(input, "100 120 110 120 | - 30 40 - | -", NULL);
    g_auto(Pdf) pdf =
        pdf_of(run, NULL, (StkReportOptions){.sections = STK_SECTION_ORDERS | STK_SECTION_OUTPUT});
    stk_assert_contains(pdf.text, "period 2 <b>& Hot start 30 MW 2");
    stk_assert_contains(pdf.text, "period 4 <b>& Stop to the end");
    stk_assert_contains(pdf.text, "=SUM(A1) 100.0 120.0 110.0 120.0");
    stk_assert_contains(pdf.text, "Off throughout: Spare.");
    g_assert_null(strstr(pdf.text, "Assumptions"));
}

static void test_first_page_says_what_matters(void)
{
    g_autoptr(StkCase) input = stk_sample_case(12, 48, 60);
    stk_profile_add_availability(input->profile, "Unit 12", 1, 99, STK_STATUS_OUTAGE);
    /* The second row carries the first one on, and the third cuts it short. */
    stk_profile_add_availability(input->profile, "Unit 10", 45, 60, STK_STATUS_OUTAGE);
    stk_profile_add_availability(input->profile, "Unit 10", 61, 200, STK_STATUS_OUTAGE);
    stk_profile_add_availability(input->profile, "Unit 10", 104, 110, STK_STATUS_MUST_RUN);
    stk_profile_add_availability(input->profile, "Unit 11", 3, 4, STK_STATUS_OUTAGE)->pinned = TRUE;
    input->profile->series[STK_SERIES_DEMAND][18] = 1777;

    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_auto(Pdf) pdf = pdf_of(run, NULL,
                             (StkReportOptions){.sections = STK_SECTION_SUMMARY,
                                                .note = "Approved",
                                                .project_name = "North & South",
                                                .issued = 1799150400});
    const char *const parts[] = {"Project: North & South",
                                 "Jan 2027, ",
                                 "Peak demand",
                                 "1,777 MW",
                                 "Mon 18:00",
                                 "Approved",
                                 "Unit 2 (200 MW): from Mon 16:00 to Tue 01:00",
                                 "Unit 10 (200 MW): from Tue 20:00 to Fri 8 Jan 2027, 07:00",
                                 "Unit 12 (200 MW): throughout, until Fri 8 Jan 2027, 03:00"};

    g_assert_cmpint(pdf.n_pages, ==, 1);
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        stk_assert_contains(pdf.text, parts[i]);
    g_assert_true(g_regex_match_simple("Issued ... [56] Jan 2027", pdf.text, 0, 0));
    g_assert_null(strstr(pdf.text, "Unit 11 (200 MW)"));
}

static void test_orders_have_their_own_pages(void)
{
    g_autoptr(StkCase) input = stk_sample_case(6, 24, 60);

    for (int i = 0; i < 6; i++)
        stk_set_text(&((StkUnit *)input->fleet->units->pdata[i])->plant, i % 2 ? "Alder" : "Birch");

    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_auto(Pdf) pdf = pdf_of(run, NULL,
                             (StkReportOptions){.sections = STK_SECTION_ORDERS | STK_SECTION_OUTPUT,
                                                .orders_by_plant = TRUE});

    g_assert_cmpint(pdf.n_pages, ==, 3);
    stk_assert_contains(pdf.pages[0], "Alder");
    stk_assert_contains(pdf.pages[0], "Mon 08:00 Unit 2 Stop · Outage");
    g_assert_null(strstr(pdf.pages[0], "Unit 1 "));
    stk_assert_contains(pdf.pages[1], "Birch");
    stk_assert_contains(pdf.pages[1], "Unit 1 Cold start");
    g_assert_null(strstr(pdf.pages[1], "Output tables"));
}

static void test_rows_are_ordered_and_bars_fit_a_page(void)
{
    g_autoptr(StkCase) input = stk_sample_case(80, 24, 60);
    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_auto(Pdf) pdf =
        pdf_of(run, NULL,
               (StkReportOptions){.sections = STK_SECTION_COMMITMENT | STK_SECTION_COSTS,
                                  .rows.group = STK_GROUP_FUEL});

    stk_assert_contains(pdf.pages[0], "Lignite · 16 units, 3,200 MW");
    stk_assert_contains(pdf.text, "Idle throughout · ");
    stk_assert_contains(pdf.text, "Units are in merit order");
    g_assert_null(strstr(pdf.text, "Cost by unit (continued)"));
}

static void test_large_fleet(void)
{
    g_autoptr(StkCase) input = stk_sample_case(300, 24, 60);
    g_autofree char *long_name = g_strnfill(150, 'W');

    stk_set_text(&((StkUnit *)input->fleet->units->pdata[0])->name, long_name);
    stk_set_text(&((StkUnit *)input->fleet->units->pdata[2])->name, "Сургутская");

    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_auto(Pdf) rows = pdf_of(
        run, NULL,
        (StkReportOptions){STK_PAPER_LETTER, STK_SECTION_COMMITMENT, .rows.idle = STK_IDLE_SHOW});
    g_auto(Pdf) tables =
        pdf_of(run, NULL, (StkReportOptions){STK_PAPER_LETTER, STK_SECTION_OUTPUT});
    for (int unit = 4; unit <= 300; unit++) {
        g_autofree char *name = g_strdup_printf("Unit %d\n", unit);
        stk_assert_contains(rows.text, name);
    }
    stk_assert_contains(tables.text, "Сургутская 200");
    g_assert_null(strstr(tables.text, "…"));
    g_assert_cmpint(tables.n_pages, >, 2);
    for (int page = 0; page < tables.n_pages; page++)
        stk_assert_contains(tables.pages[page], "MW 00:00 01:00");
    assert_within_margins(&rows, 792, 612);
    assert_within_margins(&tables, 792, 612);
}

static void test_quarter_hours_across_a_clock_change(void)
{
    g_autoptr(StkCase) input = stk_sample_case(5, 100, 15);

    stk_test_set(input, "start=2027-10-31T00:00:00+02:00");

    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_auto(Pdf) pdf = pdf_of(run, NULL, (StkReportOptions){.sections = STK_SECTION_OUTPUT});
    stk_assert_contains(pdf.text, "(25 h, Europe/Berlin)");
    stk_assert_contains(pdf.text, "CET CET CET CET");
    stk_assert_contains(pdf.text, "23:30 23:45");
    assert_within_margins(&pdf, 842, 595);
}

static void test_comparison(void)
{
    g_autoptr(StkCase) input = stk_sample_case(10, 24, 60);
    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);

    input->profile->settings->reserve_percent = 30;

    g_autoptr(StkRun) other = stk_sample_run(input, 0.5);
    g_auto(Pdf) pdf = pdf_of(run, other, (StkReportOptions){0});
    double costs[] = {run->result->value, other->result->value};
    g_autofree char *first = stk_format_number(costs[0], 0);
    g_autofree char *second = stk_format_number(costs[1], 0);
    g_autofree char *more = stk_format_number(costs[1] - costs[0], 0);
    g_autofree char *row = g_strdup_printf("Cost €%s €%s +€%s", first, second, more);
    stk_assert_contains(pdf.pages[0], "Least cost Generous Difference");
    stk_assert_contains(pdf.pages[0], row);
    stk_assert_contains(pdf.text, "On only in “Generous”");
    stk_assert_contains(pdf.text, "Inputs that differ");
    assert_within_margins(&pdf, 842, 595);
}

static void test_closest_plan(void)
{
    g_autoptr(StkCase) input = stk_sample_case(5, 24, 60);

    input->profile->series[STK_SERIES_DEMAND][20] = 5000;

    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_auto(Pdf) pdf = pdf_of(run, NULL, (StkReportOptions){0});
    stk_assert_contains(pdf.pages[0], ((StkFault *)run->result->problems->pdata[0])->message);

    g_autofree char *sentence =
        stk_fault_sentence(&(StkFault){.period = 9, .message = (char[]){"period 10: 5 MW short"}});
    g_assert_cmpstr(sentence, ==, "Period 10: 5 MW short");
    g_assert_null(strstr(pdf.text, "keeps every rule"));
    for (int page = 0; page < pdf.n_pages; page++)
        stk_assert_contains(pdf.pages[page], "must not be run");
}

static void test_without_schedule(void)
{
    g_autoptr(StkCase) input = stk_sample_case(5, 24, 60);
    g_autoptr(StkRun) none = stk_sample_run_without_schedule(input);
    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_auto(Pdf) alone = pdf_of(none, NULL, (StkReportOptions){.sections = STK_SECTION_DISPATCH});
    g_auto(Pdf) paired = pdf_of(none, run, (StkReportOptions){0});

    g_assert_cmpint(alone.n_pages, ==, 1);
    stk_assert_contains(alone.text, "No schedule was found");
    stk_assert_contains(paired.text, "Cost by unit · Generous");
}

static void test_long_note(void)
{
    g_autoptr(StkCase) input = stk_sample_case(5, 24, 60);
    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_autoptr(GString) note = g_string_new(NULL);

    for (int line = 1; line <= 90; line++)
        g_string_append_printf(note, "Remark%d.\n", line);

    g_auto(Pdf) pdf = pdf_of(run, NULL, (StkReportOptions){0, STK_SECTION_SUMMARY, note->str});
    g_auto(GStrv) remarks = g_strsplit(note->str, "\n", -1);
    for (char **remark = remarks; *remark; remark++)
        stk_assert_contains(pdf.text, *remark);
    assert_within_margins(&pdf, 842, 595);
}

static void test_amounts_stay_whole(void)
{
    g_autoptr(StkCase) input = stk_sample_case(5, 24, 60);
    g_autoptr(GString) note = g_string_new(NULL);

    stk_test_set(input, "currency=EUR");
    for (int i = 0; i < 150; i++)
        g_string_append_printf(note, "%d EUR, ", i * i * i % 9973);

    g_autoptr(StkRun) run = stk_sample_run(input, 0.1);
    g_auto(Pdf) pdf = pdf_of(run, NULL, (StkReportOptions){.note = note->str});
    stk_assert_contains(pdf.pages[0], "27 EUR, 64 EUR");
    g_assert_false(g_regex_match_simple("^ ?EUR,", pdf.text, G_REGEX_MULTILINE, 0));
    stk_assert_contains(pdf.pages[0], "costing");
    stk_assert_contains(pdf.text, "EUR/MWh");
}

static void test_section_keys(void)
{
    g_autoptr(GError) error = NULL;
    guint sections = 0;

    g_assert_true(stk_sections_parse("Summary, orders", &sections, NULL));
    g_assert_cmpuint(sections, ==, STK_SECTION_SUMMARY | STK_SECTION_ORDERS);
    g_assert_true(stk_sections_parse("all", &sections, NULL));
    g_assert_cmpuint(sections, ==, STK_SECTIONS_ALL);
    g_assert_false(stk_sections_parse("", &sections, NULL));
    g_assert_false(stk_sections_parse("summary,gannt", &sections, &error));
    g_assert_error(error, STK_ERROR, STK_ERROR_INPUT);
    stk_assert_contains(error->message, "“gannt”");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/report/whole", test_whole_report);
    g_test_add_func("/report/orders-and-output", test_orders_and_output);
    g_test_add_func("/report/first-page-says-what-matters", test_first_page_says_what_matters);
    g_test_add_func("/report/orders-have-their-own-pages", test_orders_have_their_own_pages);
    g_test_add_func("/report/rows-are-ordered-and-bars-fit-a-page",
                    test_rows_are_ordered_and_bars_fit_a_page);
    g_test_add_func("/report/large-fleet", test_large_fleet);
    g_test_add_func("/report/clock-change", test_quarter_hours_across_a_clock_change);
    g_test_add_func("/report/comparison", test_comparison);
    g_test_add_func("/report/closest-plan", test_closest_plan);
    g_test_add_func("/report/without-schedule", test_without_schedule);
    g_test_add_func("/report/long-note", test_long_note);
    g_test_add_func("/report/amounts-stay-whole", test_amounts_stay_whole);
    g_test_add_func("/report/section-keys", test_section_keys);
    return g_test_run();
}
