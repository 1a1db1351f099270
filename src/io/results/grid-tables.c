#include "io/results/grid-tables.h"

#include "io/fail.h"
#include "io/results/results.h"
#include "io/table/table-private.h"
#include "io/text/words.h"
#include "io/workbook/xlsx.h"
#include "model/areas.h"
#include "model/congestion.h"

/* Ends the last row, which may be the headings. */
static void add_status(StkTable *table, const StkRun *run)
{
    if (!stk_run_is_valid(run))
        stk_table_add_text(table, stk_table_n_rows(table) == 1 ? "status" : STK_CLOSEST_PLAN);
}

StkTable *stk_binding_result_table(const StkRun *run)
{
    const StkProblem *problem = run->problem;
    g_autoptr(GArray) limits = stk_run_list_congestion(run);
    StkTable *table = stk_table_with_headings(
        "binding", "name kind from to contingency hours mean_shadow_price highest_shadow_price "
                   "congestion_rent overload worst_period flow limit");

    add_status(table, run);
    for (guint i = 0; i < limits->len; i++) {
        const StkBindingLimit *limit = &g_array_index(limits, StkBindingLimit, i);
        StkTie tie = stk_problem_tie(problem, limit->tie);
        const char *const texts[] = {tie.name, tie.is_link ? "link" : "line",
                                     problem->buses[tie.from].name, problem->buses[tie.to].name,
                                     limit->lost >= 0 ? problem->lines[limit->lost].name : ""};
        const double numbers[] = {limit->hours,        limit->mean_price,   limit->highest_price,
                                  limit->rent,         limit->overload,     limit->worst_period + 1,
                                  limit->loading.flow, limit->loading.limit};
        stk_table_add_row(table, 0);
        for (size_t k = 0; k < G_N_ELEMENTS(texts); k++)
            stk_table_add_text(table, texts[k]);
        for (size_t k = 0; k < G_N_ELEMENTS(numbers); k++)
            stk_table_add_number(table, numbers[k]);
        add_status(table, run);
    }
    return table;
}

StkTable *stk_area_result_table(const StkRun *run)
{
    g_autoptr(GArray) areas = stk_run_list_areas(run);
    StkTable *table = stk_table_with_headings("areas", "name");

    for (int figure = 0; figure < STK_N_AREA_FIGURES; figure++)
        stk_table_add_text(table, stk_area_figure_keys[figure]);
    add_status(table, run);
    for (guint i = 0; i < areas->len; i++) {
        const StkAreaBalance *area = &g_array_index(areas, StkAreaBalance, i);
        stk_table_add_row(table, 0);
        stk_table_add_text(table, area->name);
        for (int figure = 0; figure < STK_N_AREA_FIGURES; figure++)
            stk_table_add_number(table, area->totals[figure]);
        add_status(table, run);
    }
    return table;
}

void stk_columns_add_areas(StkColumns *sheet)
{
    g_autoptr(GArray) areas = stk_run_list_areas(sheet->run);

    for (int figure = 0; figure <= STK_AREA_PRICE; figure++) {
        g_autofree char *prefix = g_strconcat("area_", stk_area_figure_keys[figure], ":", NULL);
        if (figure == STK_AREA_UNSERVED && !sheet->run->problem->most_unserved)
            continue;
        for (guint i = 0; i < areas->len; i++) {
            const StkAreaBalance *area = &g_array_index(areas, StkAreaBalance, i);
            stk_columns_add(sheet, prefix, area->name, area->series[figure]);
        }
    }
}

static gboolean export_table(const StkRun *run, StkTable *(*make)(const StkRun *), const char *path,
                             GError **error)
{
    const char *dot = strrchr(path, '.');
    g_autofree char *name = g_filename_display_name(path);
    g_autoptr(GPtrArray) tables = stk_tables_new();

    if (!run->verdict || !run->problem->has_grid)
        return STK_BAD_INPUT(error, _("%s: Only a schedule on a grid has this table."), name);
    g_ptr_array_add(tables, make(run));
    return dot && stk_word_in(dot, ".xlsx") ? stk_xlsx_write(tables, FALSE, path, error)
                                            : stk_write_result_csv(tables->pdata[0], path, error);
}

gboolean stk_run_export_binding(const StkRun *run, const char *path, GError **error)
{
    return export_table(run, stk_binding_result_table, path, error);
}

gboolean stk_run_export_areas(const StkRun *run, const char *path, GError **error)
{
    return export_table(run, stk_area_result_table, path, error);
}
