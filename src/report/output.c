/* Each unit's output in every period, in a table for each day. */
#include "report/sections.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

#define MOST_PERIODS_PER_TABLE 25 /* the day on which the clocks go back */
#define MOST_IDLE_NAMES 30
#define NOTE_HEIGHT 28 /* points: two lines */

/* The table of the periods from `from` up to `to`. */
typedef struct {
    StkReportContext *context;
    int side;
    const StkRun *run;
    int decimals;
    int from, to;
    StkPageTable *table;
} OutputBlock;

static char *column_header(const StkProfile *profile, int t)
{
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, t);
    g_autoptr(GDateTime) earlier = start ? g_date_time_add_hours(start, -1) : NULL;

    if (!earlier)
        return g_strdup_printf("%d", t + 1);
    /* The hour that comes twice when the clocks go back carries its zone the second time. */
    return g_date_time_format(start, g_date_time_get_hour(earlier) == g_date_time_get_hour(start)
                                         ? "%H:%M\n%Z"
                                         : "%H:%M");
}

/* All figures of a table have its decimals, except one that would then read as zero. */
static char *format_figure(double value, int decimals)
{
    double half_step = 0.5 * pow(10, -decimals);

    if (fabs(value) >= half_step)
        return stk_format_number(value, decimals);
    return fabs(value) < half_step / 50 ? stk_format_number(0, decimals)
                                        : stk_format_quantity(value, decimals);
}

/* `on` may be NULL. */
static void add_figures(const OutputBlock *block, const double *values, const guint8 *on)
{
    for (int t = block->from; t < block->to; t++)
        stk_page_table_take_cell(block->table, (on && !on[t]) || !isfinite(values[t])
                                                   ? g_strdup("")
                                                   : format_figure(values[t], block->decimals));
}

static void add_total(const OutputBlock *block, const char *label, const double *values)
{
    gboolean any = FALSE;

    for (int t = 0; t < block->run->problem->n_periods && !any; t++)
        any = isfinite(values[t]) && values[t] > 1e-3;
    if (!any && values != block->run->verdict->generation)
        return;
    stk_page_table_add_total_row(block->table, label);
    add_figures(block, values, NULL);
}

static void add_unserved(const OutputBlock *block)
{
    const StkProblem *problem = block->run->problem;
    g_autofree double *sum = g_new0(double, problem->n_periods + 1);

    for (int row = 0; row < stk_problem_n_rows(problem, STK_ROWS_LOADS); row++)
        for (int t = 0; t < problem->n_periods; t++)
            sum[t] += stk_run_output(block->run, STK_OUTPUT_UNSERVED, row)[t];
    add_total(block, _("Unserved"), sum);
}

/* Returns the names of the units that are off throughout, which get no row. */
static GPtrArray *add_rows(const OutputBlock *block)
{
    const StkProblem *problem = block->run->problem;
    const StkSchedule *schedule = block->run->result->schedule;
    GPtrArray *idle = g_ptr_array_new_null_terminated(0, NULL, TRUE);

    for (int i = 0; i < problem->n_units; i++) {
        gsize row = (gsize)i * problem->n_periods;
        if (!memchr(schedule->on + row + block->from, TRUE, (size_t)(block->to - block->from))) {
            g_ptr_array_add(idle, (gpointer)problem->units[i].name);
            continue;
        }
        stk_page_table_add_row(block->table, problem->units[i].name,
                               block->context->palettes[block->side]->tints[i]);
        add_figures(block, schedule->power + row, schedule->on + row);
    }
    for (const StkAsset *asset = problem->assets + problem->n_units;
         asset < problem->assets + problem->n_assets; asset++) {
        stk_page_table_add_row(block->table, asset->name, stk_resource_tint(asset));
        add_figures(block, stk_schedule_power(schedule, asset), NULL);
    }
    add_total(block, _("Total output"), block->run->verdict->generation);
    add_total(block, _("Demand"), problem->demand);
    add_unserved(block);
    add_total(block, _("Curtailed"), block->run->verdict->curtailed);
    add_total(block, problem->sells_reserve ? _("Reserve sold") : _("Reserve held"),
              block->run->verdict->reserve);
    if (problem->must_serve)
        add_total(block, _("Reserve required"), problem->reserve);
    return idle;
}

static void add_idle_note(StkPages *pages, const GPtrArray *idle)
{
    g_autofree char *names = g_strjoinv(", ", (char **)idle->pdata);
    const char *note =
        idle->len <= MOST_IDLE_NAMES
            ? stk_pages_print(pages, _("Off throughout: %s."), names)
            : stk_pages_print(pages,
                              g_dngettext(GETTEXT_PACKAGE, "The other %u unit is off throughout.",
                                          "The other %u units are off throughout.", idle->len),
                              idle->len);

    pages->y -= STK_BLOCK_GAP - 4;
    stk_pages_add_paragraph(pages, note, (StkTextStyle){0.95, .tint = STK_DIM_INK});
    pages->y += STK_BLOCK_GAP - 4;
}

static void add_block(OutputBlock *block, gboolean begins_day)
{
    StkReportContext *context = block->context;
    const StkProfile *profile = block->run->problem->input->profile;
    const char *day = stk_pages_keep(context->pages, stk_profile_day_label(profile, block->from));
    const char *title = stk_report_heading(context, block->side, day);

    block->table = stk_page_table_new(context->pages, title);
    stk_page_table_shade_figures(block->table);
    if (begins_day)
        stk_page_table_set_bookmark(block->table, title);
    stk_page_table_add_column(block->table, *profile->settings->start ? "MW" : _("MW in period"),
                              STK_GRID_TEXT);
    for (int t = block->from; t < block->to; t++) {
        g_autofree char *header = column_header(profile, t);
        stk_page_table_add_column(block->table, header, STK_GRID_FIGURES);
    }

    g_autoptr(GPtrArray) idle = add_rows(block);
    /* The note must not be left alone on the next page. */
    double kept = idle->len > 0 ? NOTE_HEIGHT : 0;
    double notes = 1.5 * kept; /* the upper day's note usually takes one line */
    /* Two days to a page, where one would leave nearly half of it empty. */
    stk_page_table_squeeze(block->table,
                           (stk_pages_full_height(context->pages) - STK_BLOCK_GAP - notes) / 2);
    context->pages->bottom -= kept;
    stk_report_add_table(context, block->table, 1);
    context->pages->bottom += kept;
    if (idle->len > 0)
        add_idle_note(context->pages, idle);
}

/* Whole MW, unless the system is so small that they would hide its units. */
static int output_decimals(const StkRun *run)
{
    double peak = 0;

    for (int t = 0; t < run->problem->n_periods; t++)
        peak = fmax(peak, run->verdict->generation[t]);
    return peak >= 1000 ? 0 : peak >= 50 ? 1 : stk_quantity_decimals(peak / 10, 2);
}

static void add_days(StkReportContext *context, int side)
{
    const StkRun *run = context->runs[side].run;
    g_autoptr(GArray) days = stk_profile_week_day_starts(run->problem->input->profile);
    OutputBlock block = {context, side, run, output_decimals(run)};

    for (guint day = 0; day + 1 < days->len; day++) {
        int start = g_array_index(days, int, day), end = g_array_index(days, int, day + 1);
        int n_tables = (end - start + MOST_PERIODS_PER_TABLE - 1) / MOST_PERIODS_PER_TABLE;
        for (block.from = start; block.from < end; block.from = block.to) {
            block.to = MIN(end, block.from + (end - start + n_tables - 1) / n_tables);
            add_block(&block, block.from == start);
        }
    }
}

void stk_report_output(StkReportContext *context)
{
    for (int side = 0; side < context->n_runs; side++)
        if (context->runs[side].run->verdict && !stk_report_is_too_long(context, side))
            add_days(context, side);
}
