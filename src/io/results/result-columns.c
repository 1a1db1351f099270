#include "io/results/result-columns.h"

#include "io/disk.h"
#include "io/table/table-private.h"

typedef struct {
    char *heading;
    double *values;
} Column;

static void column_clear(gpointer data)
{
    g_free(((Column *)data)->heading);
    g_free(((Column *)data)->values);
}

StkColumns stk_columns_new(const StkRun *run)
{
    StkColumns sheet = {run, run->problem->n_periods, g_array_new(FALSE, FALSE, sizeof(Column))};
    g_array_set_clear_func(sheet.columns, column_clear);
    return sheet;
}

void stk_columns_clear(StkColumns *sheet)
{
    g_array_unref(sheet->columns);
}

double *stk_columns_add(StkColumns *sheet, const char *prefix, const char *name,
                        const double *values)
{
    Column column = {g_strconcat(prefix, name, NULL), g_new(double, sheet->n_periods)};
    for (int t = 0; t < sheet->n_periods; t++)
        column.values[t] = values ? values[t] : NAN;
    g_array_append_val(sheet->columns, column);
    return column.values;
}

void stk_columns_add_output(StkColumns *sheet, StkOutput output)
{
    const StkProblem *problem = sheet->run->problem;
    for (int row = 0; row < stk_problem_n_rows(problem, stk_outputs[output].rows); row++) {
        const double *values = stk_run_output(sheet->run, output, row);
        g_autofree char *heading = stk_output_column(problem, output, row);
        if (output != STK_OUTPUT_AWARD || !stk_all_zero(values, sheet->n_periods))
            stk_columns_add(sheet, "", heading, values);
    }
}

StkTable *stk_table_with_headings(const char *name, const char *headings)
{
    StkTable *table = stk_table_new(name, name);
    g_auto(GStrv) list = g_strsplit(headings, " ", -1);
    stk_table_add_row(table, 0);
    for (int i = 0; list[i]; i++)
        stk_table_add_text(table, list[i]);
    return table;
}

/* A spreadsheet's dates have no zone, so the offset that tells the autumn hours apart follows. */
void stk_table_add_time(StkTable *table, GDateTime *time)
{
    g_autofree char *text = g_date_time_format(time, "%Y-%m-%d %H:%M:%S");
    stk_table_add_cell(table, text, STK_CELL_TIME);
    stk_table_add_number(table, (double)g_date_time_get_utc_offset(time) / G_TIME_SPAN_HOUR);
}

StkTable *stk_columns_take_table(StkColumns *sheet, const char *name)
{
    const StkProfile *profile = sheet->run->problem->input->profile;
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, 0);
    StkTable *table = stk_table_with_headings(name, start ? "period time utc_offset" : "period");
    const Column *columns = (const Column *)sheet->columns->data;
    gboolean marked = !stk_run_is_valid(sheet->run);
    if (marked)
        stk_table_add_text(table, "status");
    for (guint c = 0; c < sheet->columns->len; c++)
        stk_table_add_text(table, columns[c].heading);

    for (int t = 0; t < sheet->n_periods; t++) {
        stk_table_add_row(table, 0);
        stk_table_add_number(table, t + 1);
        if (start) {
            g_autoptr(GDateTime) time =
                g_date_time_add_seconds(start, 60 * profile->settings->step_minutes * t);
            stk_table_add_time(table, time ? time : start);
        }
        if (marked)
            stk_table_add_text(table, STK_CLOSEST_PLAN);
        for (guint c = 0; c < sheet->columns->len; c++)
            stk_table_add_number(table, columns[c].values[t]);
    }
    g_array_set_size(sheet->columns, 0);
    return table;
}

gboolean stk_write_result_csv(const StkTable *table, const char *path, GError **error)
{
    g_autofree char *text = stk_table_to_csv(table);
    /* Without the mark, Excel reads other scripts in the local code page. */
    g_autofree char *marked = g_strconcat(g_str_is_ascii(text) ? "" : "\uFEFF", text, NULL);
    return stk_write_file(path, marked, strlen(marked), error);
}
