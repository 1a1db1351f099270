#include "report/report.h"

#include "chart/frame/export.h"
#include "io/disk.h"
#include "model/error.h"
#include "model/text.h"
#include "report/sections.h"

#include <cairo-pdf.h>
#include <glib/gi18n-lib.h>
#include <langinfo.h>

#define LETTER_WIDTH_MM 216

struct StkReport {
    StkPages *pages;
};

const StkChoice stk_paper_choices[] = {
    {"a4", N_("A4")},
    {"letter", N_("US Letter")},
    {NULL},
};

const StkChoice stk_section_choices[] = {
    {"summary", N_("Summary")},
    {"changes", N_("Changed orders")},
    {"overview", N_("Overview")},
    {"commitment", N_("Commitment")},
    {"dispatch", N_("Dispatch")},
    {"reserve", N_("Reserve and prices")},
    {"grid", N_("Grid")},
    {"resources", N_("Storage, limits and fuel")},
    {"costs", N_("Costs")},
    {"orders", N_("Start and stop orders")},
    {"output", N_("Output tables")},
    {"assumptions", N_("Assumptions")},
    {"studies", N_("Studies")},
    {NULL},
};

static void (*const section_makers[])(StkReportContext *) = {
    stk_report_summary,  stk_report_changes, stk_report_overview, stk_report_commitment,
    stk_report_dispatch, stk_report_reserve, stk_report_grid,     stk_report_resources,
    stk_report_costs,    stk_report_orders,  stk_report_output,   stk_report_assumptions,
    stk_report_studies,
};

G_STATIC_ASSERT(G_N_ELEMENTS(section_makers) + 1 == G_N_ELEMENTS(stk_section_choices));
G_STATIC_ASSERT(1 << G_N_ELEMENTS(section_makers) == STK_SECTIONS_ALL + 1);

StkPaper stk_paper_default(void)
{
#ifdef __GLIBC__
    /* This item is a number that shares its place with the pointer. */
    union {
        const char *text;
        unsigned int number;
    } width = {nl_langinfo(_NL_PAPER_WIDTH)};

    if (width.number == LETTER_WIDTH_MM)
        return STK_PAPER_LETTER;
#endif
    return STK_PAPER_A4;
}

/* 0 if the key is unknown. */
static guint section_of_key(const char *key)
{
    for (int i = 0; stk_section_choices[i].key; i++)
        if (g_ascii_strcasecmp(key, stk_section_choices[i].key) == 0)
            return 1U << i;
    return g_ascii_strcasecmp(key, "all") == 0 ? STK_SECTIONS_ALL : 0;
}

static gboolean refuse_section(const char *key, GError **error)
{
    g_autoptr(GString) known = g_string_new("all");

    for (const StkChoice *choice = stk_section_choices; choice->key; choice++)
        g_string_append_printf(known, ", %s", choice->key);
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                _("“%s” is not a section of the report. The sections are: %s."), key, known->str);
    return FALSE;
}

gboolean stk_sections_parse(const char *text, guint *sections, GError **error)
{
    g_auto(GStrv) keys = g_strsplit_set(text, ", ", -1);
    guint found = 0;

    for (char **key = keys; *key; key++) {
        if (**key && !section_of_key(*key))
            return refuse_section(*key, error);
        found |= section_of_key(*key);
    }
    if (found == 0)
        return refuse_section(text, error);
    *sections = found;
    return TRUE;
}

static void name_runs(StkReportContext *context)
{
    StkPages *pages = context->pages;

    for (int side = 0; side < context->n_runs; side++)
        context->runs[side].name = stk_pages_keep(pages, stk_named_run_label(&context->runs[side]));
    if (context->n_runs == 2 && g_str_equal(context->runs[0].name, context->runs[1].name))
        for (int side = 0; side < 2; side++)
            context->runs[side].name =
                stk_pages_print(pages, "%s (%d)", context->runs[side].name, side + 1);
}

static void write_margins(StkReportContext *context)
{
    StkPages *pages = context->pages;
    const StkNamedRun *runs = context->runs;
    g_autofree char *horizon = stk_describe_horizon(runs[0].run);

    pages->running_title =
        context->n_runs == 2
            ? stk_pages_print(pages, "%s · %s / %s", context->title, runs[0].name, runs[1].name)
            : stk_pages_print(pages, "%s · %s", context->title, runs[0].name);
    pages->imprint = stk_pages_print(pages, "Stoker %s · %s", STK_VERSION, horizon);
    for (int side = 0; side < context->n_runs; side++) {
        if (!runs[side].run->verdict || stk_run_is_valid(runs[side].run))
            continue;
        pages->warning =
            context->n_runs == 1 || pages->warning
                ? _("Closest plan: it breaks the rules and must not be run")
                : stk_pages_print(pages, _("“%s” is a closest plan: it breaks the rules"),
                                  runs[side].name);
    }
}

static void add_sections(StkReportContext *context)
{
    guint sections = context->options.sections & STK_SECTIONS_ALL;

    for (size_t i = 0; i < G_N_ELEMENTS(section_makers); i++) {
        context->pending_section = _(stk_section_choices[i].label);
        if (sections == 0 || (sections & 1U << i))
            section_makers[i](context);
    }
    /* A run without a schedule has nothing for most sections; the summary says why. */
    if (context->pages->bookmarks->len == 0)
        stk_report_summary(context);
}

/* With empty pages, and no runs. */
static StkReportContext begin_context(const StkSettings *settings, const StkReportOptions *options)
{
    StkReportContext context = {
        .options = options ? *options : (StkReportOptions){.paper = stk_paper_default()},
        .title = *settings->title                   ? settings->title
                 : options && options->project_name ? options->project_name
                                                    : _("Unit commitment"),
        .currency = settings->currency,
    };

    context.pages = context.options.paper == STK_PAPER_LETTER ? stk_pages_new(792, 612)
                                                              : stk_pages_new(841.89, 595.28);
    return context;
}

StkReport *stk_report_new(const StkNamedRun *run, const StkNamedRun *other,
                          const StkReportOptions *options)
{
    StkReport *report = g_new(StkReport, 1);
    StkReportContext context = begin_context(run->run->problem->input->settings, options);

    report->pages = context.pages;
    context.n_runs = other ? 2 : 1;
    context.runs[0] = *run;
    context.runs[1] = other ? *other : *run;
    for (int side = 0; side < context.n_runs; side++)
        context.palettes[side] = stk_palette_new(context.runs[side].run->problem->input->fleet, "");
    name_runs(&context);
    write_margins(&context);
    add_sections(&context);
    for (int side = 0; side < context.n_runs; side++)
        stk_palette_free(context.palettes[side]);
    return report;
}

StkReport *stk_study_report_new(const StkReportStudy *study, const StkReportOptions *options)
{
    StkReport *report = g_new(StkReport, 1);
    StkReportContext context = begin_context(study->input->settings, options);

    report->pages = context.pages;
    stk_report_study_alone(&context, study);
    return report;
}

void stk_report_free(StkReport *report)
{
    if (!report)
        return;
    stk_pages_free(report->pages);
    g_free(report);
}

int stk_report_get_n_pages(const StkReport *report)
{
    return (int)report->pages->pages->len;
}

void stk_report_get_page_size(const StkReport *report, double *width, double *height)
{
    *width = report->pages->width;
    *height = report->pages->height;
}

void stk_report_draw_page(StkReport *report, cairo_t *cr, int page)
{
    g_return_if_fail(page >= 0 && page < stk_report_get_n_pages(report));

    stk_pages_draw(report->pages, cr, page);
}

static void add_outline(const StkPages *pages, cairo_surface_t *surface)
{
    int section = CAIRO_PDF_OUTLINE_ROOT;

    for (guint i = 0; i < pages->bookmarks->len; i++) {
        const StkBookmark *bookmark = &g_array_index(pages->bookmarks, StkBookmark, i);
        /* Whole numbers, which read the same in every locale. */
        g_autofree char *link = g_strdup_printf("page=%d pos=[0 %d]", bookmark->page + 1,
                                                MAX(0, (int)bookmark->y - STK_PAGE_MARGIN));
        int id = cairo_pdf_surface_add_outline(
            surface, bookmark->is_section ? CAIRO_PDF_OUTLINE_ROOT : section, bookmark->title, link,
            0);
        if (bookmark->is_section)
            section = id;
    }
}

gboolean stk_report_write_pdf(StkReport *report, const char *path, GError **error)
{
    StkPages *pages = report->pages;
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    g_autofree char *title = g_utf8_make_valid(pages->running_title, -1);
    cairo_surface_t *surface =
        cairo_pdf_surface_create_for_stream(stk_collect_bytes, bytes, pages->width, pages->height);
    cairo_t *cr = cairo_create(surface);

    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_TITLE, title);
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, "Stoker " STK_VERSION);
    for (int page = 0; page < stk_report_get_n_pages(report); page++) {
        stk_pages_draw(pages, cr, page);
        cairo_show_page(cr);
    }
    add_outline(pages, surface);

    cairo_status_t status = cairo_status(cr);
    cairo_destroy(cr);
    g_autoptr(GBytes) pdf = stk_finish_surface(surface, status, bytes, path, error);
    return pdf && stk_write_file(path, bytes->data, bytes->len, error);
}
