/* The week's outages and the planner's note, side by side on the first page. */
#include "report/sections.h"

#include "model/availability.h"
#include "model/calendar-entry.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MOST_OUTAGES 8   /* the largest; the assumptions list them all */
#define TALLEST_NOTE 110 /* points; a longer note goes below the outages, and may run on */
#define COLUMN_GAP 16

typedef struct {
    const char *name;
    int from, to; /* `to` is the first period after it */
    double capacity;
} Outage;

static int compare_outages(gconstpointer first, gconstpointer second)
{
    const Outage *a = first, *b = second;

    return (a->capacity < b->capacity) - (a->capacity > b->capacity);
}

static gboolean is_out(const StkProblem *problem, const char *name, int t)
{
    const StkAvailability *row = stk_profile_ruling_row(problem->input->profile, name, t);

    return row && row->status == STK_STATUS_OUTAGE && !row->pinned;
}

static double capacity_of(const StkFleet *fleet, const StkAsset *asset)
{
    if (asset->kind == STK_ASSET_STORE)
        return ((const StkStorage *)fleet->storage->pdata[asset->index])->max_discharge;
    if (asset->kind == STK_ASSET_STATION)
        return ((const StkHydro *)fleet->hydro->pdata[asset->index])->pmax;
    if (asset->kind == STK_ASSET_TRADE)
        return ((const StkTrade *)fleet->trades->pdata[asset->index])->max_import;
    return ((const StkUnit *)fleet->units->pdata[asset->index])->pmax;
}

/* Those that begin within the week, the largest first. */
static GArray *outages_of(const StkRun *run)
{
    const StkProblem *problem = run->problem;
    GArray *outages = g_array_new(FALSE, FALSE, sizeof(Outage));
    g_autoptr(GHashTable) listed = stk_records_by_name(problem->input->profile->availability);

    for (int i = 0; i < problem->n_assets; i++) {
        const StkAsset *asset = &problem->assets[i];
        if (asset->kind == STK_ASSET_RENEWABLE || !g_hash_table_contains(listed, asset->name))
            continue;
        for (int t = 0; t < stk_run_week_periods(run); t++) {
            Outage outage = {asset->name, t, t, capacity_of(problem->input->fleet, asset)};
            while (outage.to < problem->n_periods && is_out(problem, asset->name, outage.to))
                t = ++outage.to;
            if (outage.to > outage.from)
                g_array_append_val(outages, outage);
        }
    }
    g_array_sort(outages, compare_outages);
    return outages;
}

/* The first period in which it is back, following the rows beyond the horizon. */
static int return_period(const StkProblem *problem, const Outage *outage)
{
    const StkProfile *profile = problem->input->profile;
    int t = outage->to;

    while (t < STK_LAST_PERIOD && is_out(problem, outage->name, t)) {
        double end = fmin(stk_profile_ruling_row(profile, outage->name, t)->to, STK_LAST_PERIOD);
        /* A row that begins meanwhile may overrule this one. */
        for (guint i = 0; i < profile->availability->len; i++) {
            const StkAvailability *row = profile->availability->pdata[i];
            if (row->from > t + 1 && g_str_equal(row->unit, outage->name))
                end = fmin(end, row->from - 1);
        }
        t = MAX((int)end, t + 1);
    }
    return t;
}

/* NULL if the run knows of no return. An outage without an end stops with the horizon. */
static char *describe_late_return(const StkProblem *problem, const Outage *outage)
{
    const StkProfile *profile = problem->input->profile;
    int t = return_period(problem, outage);

    if (t == problem->n_periods || t >= STK_LAST_PERIOD)
        return NULL;

    g_autoptr(GDateTime) time = stk_profile_period_start(profile, t);
    if (time)
        return stk_describe_instant(time);
    return *profile->settings->start ? NULL : stk_profile_period_label(profile, t - 1);
}

static char *describe_outage(const StkProblem *problem, const Outage *outage)
{
    const StkProfile *profile = problem->input->profile;
    const char *name = outage->name;
    g_autofree char *power = stk_format_power(outage->capacity);
    g_autofree char *from = stk_profile_period_label(profile, outage->from);

    if (outage->to == problem->n_periods) {
        g_autofree char *back = describe_late_return(problem, outage);
        if (outage->from == 0)
            /* Translators: a unit, its capacity, and the date on which its outage ends. */
            return back ? g_strdup_printf(_("%s (%s): throughout, until %s"), name, power, back)
                        : g_strdup_printf(_("%s (%s): throughout"), name, power);
        return back ? g_strdup_printf(_("%s (%s): from %s to %s"), name, power, from, back)
                    : g_strdup_printf(_("%s (%s): from %s to the end"), name, power, from);
    }

    /* A time is the moment at which the unit is back; a period's number is the last one out. */
    g_autofree char *to =
        stk_profile_period_label(profile, outage->to - !*profile->settings->start);
    return g_strdup_printf(_("%s (%s): from %s to %s"), name, power, from, to);
}

static void add_outages(StkReportContext *context, guint most)
{
    StkPages *pages = context->pages;
    const StkRun *run = context->runs[0].run;
    g_autoptr(GArray) outages = outages_of(run);
    guint shown = outages->len > most ? most - 1 : outages->len, rest = outages->len - shown;
    g_autoptr(GString) text = g_string_new(outages->len == 0 ? _("There are none.") : "");

    for (guint i = 0; i < shown; i++) {
        g_autofree char *line = describe_outage(run->problem, &g_array_index(outages, Outage, i));
        g_string_append_printf(text, "%s%s", i > 0 ? "\n" : "", line);
    }
    if (rest > 0) {
        g_string_append_c(text, '\n');
        g_string_append_printf(text,
                               g_dngettext(GETTEXT_PACKAGE, "%u more is listed under Assumptions.",
                                           "%u more are listed under Assumptions.", rest),
                               rest);
    }
    stk_pages_add_heading(pages, stk_report_heading(context, 0, _("Outages")), 12);
    stk_pages_add_paragraph(pages, text->str, (StkTextStyle){0});
}

void stk_report_add_outages_and_note(StkReportContext *context)
{
    StkPages *pages = context->pages;
    g_autofree char *note =
        g_utf8_make_valid(context->options.note ? context->options.note : "", -1);
    double left = pages->left, right = pages->right, middle = (left + right) / 2;
    double top = pages->y += 6;
    guint page = pages->pages->len;
    double height = stk_text_height(&pages->canvas, note,
                                    (StkTextStyle){1.2, .width = right - middle, .wrap = TRUE});
    gboolean beside =
        *note && height <= fmin(TALLEST_NOTE, pages->bottom - top - STK_HEADING_HEIGHT - 12);

    pages->right = beside ? middle - COLUMN_GAP : right;
    /* A comparison's table leaves less of the page. */
    add_outages(context, context->n_runs == 2 ? MOST_OUTAGES / 2 : MOST_OUTAGES);
    pages->right = right;
    if (!*note)
        return;

    double below = pages->y;
    beside &= pages->pages->len == page;
    pages->left = beside ? middle : left;
    pages->y = beside ? top : below + 6;
    stk_pages_add_heading(pages, _("Note"), 12);
    stk_pages_add_paragraph(pages, note, (StkTextStyle){0});
    pages->left = left;
    if (beside)
        pages->y = fmax(pages->y, below);
}
