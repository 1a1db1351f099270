#include "cli/output.h"

#include "chart/network/map.h"
#include "io/disk.h"
#include "io/results/results.h"
#include "studies/study-report.h"

#include <string.h>

#define CHART_WIDTH 1100

typedef enum {
    CHART_GANTT,
    CHART_DISPATCH,
    CHART_RESERVE,
    CHART_PRICES,
    CHART_LINES,
    CHART_COSTS,
    CHART_UNIT_COST,
    CHART_UNIT_PROFIT,
    CHART_DAY_COST,
    CHART_DAY_PROFIT,
    CHART_CONVERGENCE,
    CHART_ITERATIONS,
    CHART_LEVELS,
    CHART_STORED_VALUES,
    CHART_LIMITS,
    CHART_RIVERS,
    CHART_MAP,
    CHART_MAP_AFTER_LOSS,
    CHART_AREA_PRICES,
    CHART_AREA_BALANCES,
    CHART_NONE,
} ChartKind;

static const StkChoice chart_choices[] = {
    {"gantt"},       {"dispatch"},   {"reserve"},        {"prices"},        {"lines"},
    {"costs"},       {"unit-cost"},  {"unit-profit"},    {"day-cost"},      {"day-profit"},
    {"convergence"}, {"iterations"}, {"levels"},         {"stored-values"}, {"limits"},
    {"rivers"},      {"map"},        {"map-after-loss"}, {"area-prices"},   {"area-balances"},
    {NULL},
};

void cli_report_add_options(CliReport *report, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"sections", 0, 0, G_OPTION_ARG_STRING, &report->sections,
         N_("Of the report, such as summary,commitment,orders (default: all)"), "LIST"},
        {"paper", 0, 0, G_OPTION_ARG_STRING, &report->paper,
         N_("a4 or letter (default: by the locale)"), "SIZE"},
        {"note", 0, 0, G_OPTION_ARG_STRING, &report->note, N_("For the report’s first page"),
         "TEXT"},
        {"sort-units", 0, 0, G_OPTION_ARG_STRING, &report->sort,
         N_("In the commitment chart: merit (default), name, capacity or table"), "ORDER"},
        {"group-units", 0, 0, G_OPTION_ARG_STRING, &report->group,
         N_("none (default), fuel or plant"), "GROUPS"},
        {"show-units", 0, 0, G_OPTION_ARG_STRING, &report->show,
         N_("all (default), switching or restricted"), "FILTER"},
        {"find-units", 0, 0, G_OPTION_ARG_STRING, &report->find,
         N_("Only those with this in their name, fuel or plant"), "TEXT"},
        {"idle-units", 0, 0, G_OPTION_ARG_STRING, &report->idle,
         N_("fold or show (default: auto, which folds them in a large fleet)"), "HOW"},
        {"orders-by-plant", 0, 0, G_OPTION_ARG_NONE, &report->by_plant,
         N_("Give each plant its own pages of start and stop orders"), NULL},
        {"map-period", 0, 0, G_OPTION_ARG_STRING, &report->map_period,
         N_("The period that maps show, from 1 (default: the most congested)"), "N"},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
}

static gboolean resolve_rows(const CliReport *report, StkRowOrder *rows, GError **error)
{
    int sort = 0, group = 0, filter = 0, idle = 0;

    if (!cli_read_choice("--sort-units", report->sort, stk_row_sort_choices, &sort, error) ||
        !cli_read_choice("--group-units", report->group, stk_row_group_choices, &group, error) ||
        !cli_read_choice("--show-units", report->show, stk_row_filter_choices, &filter, error) ||
        !cli_read_choice("--idle-units", report->idle, stk_idle_rows_choices, &idle, error))
        return FALSE;
    *rows = (StkRowOrder){sort, group, filter, idle, report->find};
    return TRUE;
}

static char *name_of_project(const char *path)
{
    g_autofree char *whole = g_canonicalize_filename(path, NULL);
    char *name = g_filename_display_basename(whole), *dot = strrchr(name, '.');

    if (dot && dot > name && !g_file_test(whole, G_FILE_TEST_IS_DIR))
        *dot = '\0';
    return name;
}

gboolean cli_report_resolve(CliReport *report, const char *path, GError **error)
{
    int paper = stk_paper_default();
    guint64 period = 0;

    if (!cli_read_choice("--paper", report->paper, stk_paper_choices, &paper, error))
        return FALSE;
    report->project_name = name_of_project(path);
    report->options = (StkReportOptions){.paper = paper,
                                         .note = report->note,
                                         .project_name = report->project_name,
                                         .orders_by_plant = report->by_plant};
    if (!resolve_rows(report, &report->options.rows, error))
        return FALSE;
    if (report->map_period &&
        !g_ascii_string_to_unsigned(report->map_period, 10, 1, G_MAXINT, &period, NULL))
        return cli_fail(error,
                        _("--map-period: “%s” is not the number of a period, counted from 1."),
                        report->map_period);
    report->options.map_period = (int)period;
    return !report->sections ||
           stk_sections_parse(report->sections, &report->options.sections, error);
}

static GStrv list_outdated(const StkProject *project, const StkNamedRun *run,
                           const StkNamedRun *other)
{
    g_autoptr(GStrvBuilder) warnings = g_strv_builder_new();

    for (guint i = 0; project && i < project->runs->len; i++) {
        const StkKeptRun *kept = project->runs->pdata[i];
        g_autofree char *warning = kept->run == run->run || (other && kept->run == other->run)
                                       ? stk_project_describe_outdated(project, kept)
                                       : NULL;
        if (warning)
            g_strv_builder_add(warnings, warning);
    }
    return g_strv_builder_end(warnings);
}

static gboolean check_map_period(const CliReport *report, const StkRun *run, GError **error)
{
    return report->options.map_period <= run->problem->n_periods ||
           cli_fail(error, _("--map-period: there is no period %d. The last is %d."),
                    report->options.map_period, run->problem->n_periods);
}

gboolean cli_report_write(const CliReport *report, const StkNamedRun *run, const StkNamedRun *other,
                          const char *path, GError **error)
{
    g_autoptr(StkChanges) changes =
        report->project && !other ? stk_run_changes(report->project, run->run) : NULL;
    g_auto(GStrv) warnings = list_outdated(report->project, run, other);
    StkReportOptions options = report->options;

    if (!check_map_period(report, run->run, error) ||
        (other && !check_map_period(report, other->run, error)))
        return FALSE;
    options.changes = changes;
    options.warnings = (const char *const *)warnings;
    g_autoptr(StkReport) pages = stk_report_new_with_studies(run, other, report->project, &options);
    return stk_report_write_pdf(pages, path, error);
}

void cli_report_clear(CliReport *report)
{
    g_free(report->sections);
    g_free(report->paper);
    g_free(report->note);
    g_free(report->sort);
    g_free(report->group);
    g_free(report->show);
    g_free(report->idle);
    g_free(report->find);
    g_free(report->map_period);
    g_free(report->project_name);
}

static gboolean is_picture(const char *path)
{
    return cli_has_extension(path, ".svg") || cli_has_extension(path, ".png");
}

/* Returns the file's path, or NULL. */
static const char *split_target(const char *target, int *chart, GError **error)
{
    size_t length = strspn(target, "abcdefghijklmnopqrstuvwxyz-");

    *chart = is_picture(target) ? CHART_GANTT : CHART_NONE;
    if (target[length] != '=' || !(is_picture(target) || cli_has_extension(target, ".pdf")))
        return target;

    g_autofree char *name = g_strndup(target, length);
    return cli_read_choice(target, name, chart_choices, chart, error) ? target + length + 1 : NULL;
}

static const char *path_after(const char *target, const char *prefix)
{
    return g_str_has_prefix(target, prefix) ? target + strlen(prefix) : NULL;
}

/* NULL unless the target is one table of results. */
static const char *path_of_table(const char *target)
{
    return path_after(target, "orders=") || path_after(target, "binding=") ||
                   path_after(target, "areas=")
               ? strchr(target, '=') + 1
               : NULL;
}

gboolean cli_check_target(const char *target, GError **error)
{
    static const char *const extensions[] = {".json", ".csv", ".xlsx", ".pdf",
                                             ".svg",  ".png", NULL};
    int chart = CHART_NONE;
    const char *table = path_of_table(target);

    if (table && !cli_has_extension(table, ".csv") && !cli_has_extension(table, ".xlsx"))
        return cli_fail(error, _("%s: this table is written as .csv or .xlsx."), table);

    const char *path = table ? table : split_target(target, &chart, error);
    if (!path)
        return FALSE;
    for (int i = 0; extensions[i]; i++)
        if (cli_has_extension(path, extensions[i]))
            return cli_check_writable(path, error);
    return cli_fail(error, _("%s: a run is written as .json, .csv, .xlsx, .pdf, .svg or .png."),
                    path);
}

static StkChart *make_convergence_chart(const StkRun *run, gboolean by_iterations)
{
    const StkSettings *settings = run->problem->input->settings;
    const GArray *history = run->result->history;
    StkTrace trace = {run->options->method, (const StkProgress *)history->data, (int)history->len};

    return (by_iterations ? stk_iteration_chart_new : stk_convergence_chart_new)(
        &trace, 1, settings->objective, settings->currency);
}

static StkChart *make_chart(const StkRun *run, ChartKind kind)
{
    static StkChart *(*const plain[])(const StkRun *) = {
        [CHART_GANTT] = stk_gantt_chart_new,
        [CHART_DISPATCH] = stk_dispatch_chart_new,
        [CHART_RESERVE] = stk_reserve_chart_new,
        [CHART_PRICES] = stk_price_chart_new,
        [CHART_LINES] = stk_line_chart_new,
        [CHART_COSTS] = stk_cost_breakdown_chart_new,
        [CHART_RIVERS] = stk_river_chart_new,
        [CHART_MAP] = stk_map_chart_new,
        [CHART_MAP_AFTER_LOSS] = stk_map_chart_new,
        [CHART_AREA_PRICES] = stk_area_price_chart_new,
        [CHART_AREA_BALANCES] = stk_area_balance_chart_new,
    };

    static StkChart *(*const strips[])(const StkNamedRun *, const StkNamedRun *) = {
        [CHART_LEVELS] = stk_level_chart_new,
        [CHART_STORED_VALUES] = stk_stored_value_chart_new,
        [CHART_LIMITS] = stk_limit_chart_new,
    };

    if (kind == CHART_UNIT_COST || kind == CHART_UNIT_PROFIT)
        return stk_unit_money_chart_new(run, kind == CHART_UNIT_COST ? STK_MONEY_COST
                                                                     : STK_MONEY_PROFIT);
    if (kind == CHART_DAY_COST || kind == CHART_DAY_PROFIT)
        return stk_day_money_chart_new(run,
                                       kind == CHART_DAY_COST ? STK_MONEY_COST : STK_MONEY_PROFIT);
    if (kind == CHART_CONVERGENCE || kind == CHART_ITERATIONS)
        return make_convergence_chart(run, kind == CHART_ITERATIONS);
    if (kind >= CHART_LEVELS && kind <= CHART_LIMITS)
        return strips[kind](&(StkNamedRun){NULL, run}, NULL);
    return plain[kind](run);
}

static gboolean write_view(StkChart *chart, const StkView *view, const char *path, GError **error)
{
    g_autoptr(GBytes) picture = stk_chart_render(chart, path, CHART_WIDTH, 0, view, NULL, error);

    return picture &&
           stk_write_file(path, g_bytes_get_data(picture, NULL), g_bytes_get_size(picture), error);
}

gboolean cli_write_chart(StkChart *chart, const char *path, GError **error)
{
    return write_view(chart, NULL, path, error);
}

gboolean cli_write_target(const CliReport *report, const StkNamedRun *run, const char *target,
                          GError **error)
{
    int kind = CHART_NONE;
    const char *path = split_target(target, &kind, error);

    if (!path)
        return FALSE;
    if (path_after(target, "orders="))
        return stk_run_export_orders(run->run, report->by_plant, path_of_table(target), error);
    if (path_after(target, "binding="))
        return stk_run_export_binding(run->run, path_of_table(target), error);
    if (path_after(target, "areas="))
        return stk_run_export_areas(run->run, path_of_table(target), error);
    if (kind != CHART_NONE) {
        g_autoptr(StkChart) chart = make_chart(run->run, kind);
        StkView view = STK_VIEW_INIT;
        view.cursor = report->options.map_period - 1;
        view.map.after_loss = kind == CHART_MAP_AFTER_LOSS;
        stk_chart_order_rows(chart, &report->options.rows);
        return check_map_period(report, run->run, error) && write_view(chart, &view, path, error);
    }
    if (cli_has_extension(path, ".pdf"))
        return cli_report_write(report, run, NULL, path, error);
    return stk_run_export_with_studies(run->run, report->project, path, error);
}
