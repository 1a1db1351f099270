/* The report on one run or on two: landscape pages that draw on any cairo context, so that the PDF
 * and the printer get the same ones. It may be made and used on any one thread. */
#pragma once

#include "chart/kinds.h"
#include "model/weeks/replan.h"

typedef enum {
    STK_PAPER_A4,
    STK_PAPER_LETTER,
} StkPaper;

typedef enum {
    STK_SECTION_SUMMARY = 1 << 0,  /* with the problems of an infeasible run */
    STK_SECTION_CHANGES = 1 << 1,  /* of a re-plan */
    STK_SECTION_OVERVIEW = 1 << 2, /* of more than a week */
    STK_SECTION_COMMITMENT = 1 << 3,
    STK_SECTION_DISPATCH = 1 << 4,
    STK_SECTION_RESERVE = 1 << 5, /* with prices, and line loading if the grid is left out */
    STK_SECTION_GRID = 1 << 6,
    STK_SECTION_RESOURCES = 1 << 7, /* storage, rivers, limits and fuel */
    STK_SECTION_COSTS = 1 << 8,
    STK_SECTION_ORDERS = 1 << 9,
    STK_SECTION_OUTPUT = 1 << 10,
    STK_SECTION_ASSUMPTIONS = 1 << 11,
    STK_SECTION_STUDIES = 1 << 12,
    STK_SECTIONS_ALL = (1 << 13) - 1,
} StkSection;

extern const StkChoice stk_paper_choices[];   /* "a4", "letter" */
extern const StkChoice stk_section_choices[]; /* item i is the section 1 << i */

/* The paper of the user's locale. */
StkPaper stk_paper_default(void);
/* Reads section keys with commas between, such as "summary,orders", or "all". */
gboolean stk_sections_parse(const char *text, guint *sections, GError **error);

/* What a report shows of a study. */
typedef struct {
    const char *name;
    const StkCase *input;
    const GPtrArray *sentences, *warnings, *notes; /* char * */
    const GPtrArray *tables;                       /* StkTable of text, under a row of headings */
    GPtrArray *(*list_charts)(gconstpointer data); /* new ones, in an array that owns them */
    gconstpointer data;
} StkReportStudy;

typedef struct {
    StkPaper paper;
    guint sections;              /* StkSection flags; 0 is all of them */
    const char *note;            /* the planner's, for the first page; may be NULL */
    const char *const *warnings; /* besides those of the case and the run; ends with NULL; may be
                                    NULL */
    const StkChanges *changes;   /* if the run is a re-plan; else NULL */
    const char *project_name;    /* may be NULL */
    gint64 issued;               /* Unix time; 0 is now */
    StkRowOrder rows;            /* of the commitment charts */
    gboolean orders_by_plant;    /* each plant's start and stop orders begin a page */
    const StkReportStudy *studies;
    int n_studies;
    int map_period; /* from 1; 0 is the most congested */
} StkReportOptions;

typedef struct StkReport StkReport;

/* `other` is NULL, or the run to compare with. A run's name may be NULL, and so may `options`.
 * Arguments are copied or referenced. There is always at least one page. */
StkReport *stk_report_new(const StkNamedRun *run, const StkNamedRun *other,
                          const StkReportOptions *options);
/* The report on a study alone. */
StkReport *stk_study_report_new(const StkReportStudy *study, const StkReportOptions *options);
void stk_report_free(StkReport *report);

int stk_report_get_n_pages(const StkReport *report);
/* In points, margins included; the width is the greater. */
void stk_report_get_page_size(const StkReport *report, double *width, double *height);
/* Draws page `page` (from 0) from (0, 0), a cairo unit to a point. */
void stk_report_draw_page(StkReport *report, cairo_t *cr, int page);

/* The file is replaced whole or not at all. */
gboolean stk_report_write_pdf(StkReport *report, const char *path, GError **error);

/* The message of a problem, to stand alone in a list. */
char *stk_fault_sentence(const StkFault *fault);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkReport, stk_report_free)
