/* A run as tables. Headings are keys and are not translated, so that programs can rely on them. */
#include "io/results/results.h"

#include "io/disk.h"
#include "io/fail.h"
#include "io/results/figures.h"
#include "io/table/table-private.h"
#include "io/text/words.h"
#include "io/workbook/xlsx.h"

#include <math.h>

#define CLOSEST_PLAN "closest_plan_breaks_rules"

typedef struct {
    char *heading;
    double *values;
} Column;

/* Figures for each period, on their way into a table. */
typedef struct {
    const StkRun *run;
    int n_periods;
    GArray *columns;
} Sheet;

static void column_clear(gpointer data)
{
    g_free(((Column *)data)->heading);
    g_free(((Column *)data)->values);
}

static Sheet sheet_new(const StkRun *run)
{
    Sheet sheet = {run, run->problem->n_periods, g_array_new(FALSE, FALSE, sizeof(Column))};
    g_array_set_clear_func(sheet.columns, column_clear);
    return sheet;
}

static void sheet_clear(Sheet *sheet)
{
    g_array_unref(sheet->columns);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sheet, sheet_clear)

/* Returns the column's own copy of row `index` of `values`, which may be NULL. */
static double *add_column(Sheet *sheet, const char *prefix, const char *name, const double *values,
                          int index)
{
    Column column = {g_strconcat(prefix, name, NULL), g_new(double, sheet->n_periods)};
    for (int t = 0; t < sheet->n_periods; t++)
        column.values[t] = values ? values[(gsize)index * sheet->n_periods + t] : NAN;
    g_array_append_val(sheet->columns, column);
    return column.values;
}

static void add_system(Sheet *sheet)
{
    const StkProblem *problem = sheet->run->problem;
    const StkVerdict *verdict = sheet->run->verdict;
    add_column(sheet, "", "demand", problem->demand, 0);
    add_column(sheet, "", "generation", verdict->generation, 0);
    add_column(sheet, "", "curtailed", verdict->curtailed, 0);
    add_column(sheet, "", "reserve", verdict->reserve, 0);
    add_column(sheet, "", "reserve_required", problem->reserve, 0);
    add_column(sheet, "", "price", problem->has_prices ? problem->price : NULL, 0);
    add_column(sheet, "", "marginal_price", sheet->run->result->marginal_price, 0);
    add_column(sheet, "", "reserve_price", sheet->run->result->reserve_price, 0);
    for (const StkFigure *figure = stk_figures; figure->key; figure++) {
        double *values = add_column(sheet, "", figure->key, NULL, 0);
        for (int t = 0; t < sheet->n_periods; t++)
            values[t] = stk_figure_total(figure, &verdict->by_period[t], problem);
    }
}

static void add_units(Sheet *sheet, const char *prefix, const double *values)
{
    for (int u = 0; u < sheet->run->problem->n_units; u++)
        add_column(sheet, prefix, sheet->run->problem->units[u].name, values, u);
}

static void add_output(Sheet *sheet, const char *unit_prefix)
{
    const StkProblem *problem = sheet->run->problem;
    const StkSchedule *schedule = sheet->run->result->schedule;
    add_units(sheet, unit_prefix, schedule->power);
    for (int r = 0; r < problem->n_renewables; r++)
        add_column(sheet, "renewable:", problem->renewables[r].name, schedule->renewable, r);
}

static void add_commitment(Sheet *sheet, const char *prefix)
{
    for (int u = 0; u < sheet->run->problem->n_units; u++) {
        double *values = add_column(sheet, prefix, sheet->run->problem->units[u].name, NULL, 0);
        for (int t = 0; t < sheet->n_periods; t++)
            values[t] = sheet->run->result->schedule->on[u * sheet->n_periods + t] != 0;
    }
}

static void add_network(Sheet *sheet)
{
    const StkProblem *problem = sheet->run->problem;
    for (int l = 0; l < problem->n_lines; l++)
        add_column(sheet, "flow:", problem->lines[l].name, sheet->run->verdict->flow, l);
    for (int b = 0; problem->n_lines > 0 && b < problem->n_buses; b++)
        add_column(sheet, "bus_price:", stk_record_name(problem->input->fleet->buses->pdata[b]),
                   sheet->run->result->bus_price, b);
}

static StkTable *table_with_headings(const char *name, const char *headings)
{
    StkTable *table = stk_table_new(name, name);
    g_auto(GStrv) list = g_strsplit(headings, " ", -1);
    stk_table_add_row(table, 0);
    for (int i = 0; list[i]; i++)
        stk_table_add_text(table, list[i]);
    return table;
}

/* A spreadsheet's dates have no zone, so the offset that tells the autumn hours apart follows. */
static void add_time(StkTable *table, GDateTime *time)
{
    g_autofree char *text = g_date_time_format(time, "%Y-%m-%d %H:%M:%S");
    stk_table_add_cell(table, text, STK_CELL_TIME);
    stk_table_add_number(table, (double)g_date_time_get_utc_offset(time) / G_TIME_SPAN_HOUR);
}

/* Turns the columns into a table, and empties the sheet. */
static StkTable *take_table(Sheet *sheet, const char *name)
{
    const StkProfile *profile = sheet->run->problem->input->profile;
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, 0);
    StkTable *table = table_with_headings(name, start ? "period time utc_offset" : "period");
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
            add_time(table, time ? time : start);
        }
        if (marked)
            stk_table_add_text(table, CLOSEST_PLAN);
        for (guint c = 0; c < sheet->columns->len; c++)
            stk_table_add_number(table, columns[c].values[t]);
    }
    g_array_set_size(sheet->columns, 0);
    return table;
}

static void add_text_row(StkTable *table, const char *key, const char *text)
{
    stk_table_add_row(table, 0);
    stk_table_add_text(table, key);
    stk_table_add_text(table, text);
}

static void add_number_row(StkTable *table, const char *key, double value)
{
    stk_table_add_row(table, 0);
    stk_table_add_text(table, key);
    stk_table_add_number(table, value);
}

static StkTable *summary_table(const StkRun *run)
{
    const StkResult *result = run->result;
    const StkCase *input = run->problem->input;
    StkTable *table = table_with_headings("summary", "key value");
    add_text_row(table, "title", input->settings->title);
    add_text_row(table, "profile", input->profile->settings->name);
    add_text_row(table, "status", stk_outcome_choices[result->outcome].key);
    if (run->verdict && !stk_run_is_valid(run))
        add_text_row(table, CLOSEST_PLAN,
                     _("This is the closest plan. It breaks the rules on the sheet “problems”."));
    add_text_row(table, "objective", stk_objective_choices[input->settings->objective].key);
    add_text_row(table, "method", *run->options->method ? run->options->method : "auto");
    add_number_row(table, "value", result->value);
    add_number_row(table, "bound", result->bound);
    add_number_row(table, "gap", stk_relative_gap(result->value, result->bound));
    add_text_row(table, "currency", input->settings->currency);
    for (const StkFigure *figure = stk_figures; run->verdict && figure->key; figure++)
        add_number_row(table, figure->key,
                       stk_figure_total(figure, &run->verdict->total, run->problem));
    if (run->verdict && stk_run_looks_ahead(run)) {
        g_autofree char *horizons = stk_run_describe_look_ahead(run);
        add_number_row(table, "week_periods", stk_run_week_periods(run));
        add_number_row(table, "week_value", stk_run_week_value(run));
        add_text_row(table, "look_ahead", horizons);
    }
    add_number_row(table, "step_minutes", input->profile->settings->step_minutes);
    add_text_row(table, "time_zone", input->profile->settings->time_zone);
    add_number_row(table, "seconds", result->seconds);
    add_number_row(table, "seed", run->options->seed);
    add_text_row(table, "version", run->version);
    return table;
}

static StkTable *units_table(const StkRun *run)
{
    const StkProblem *problem = run->problem;
    StkTable *table = table_with_headings("units", "name kind");
    for (const StkFigure *figure = stk_figures; figure->key; figure++)
        stk_table_add_text(table, figure->key);
    if (!stk_run_is_valid(run))
        stk_table_add_text(table, "status");
    for (int i = 0; i < problem->n_units + problem->n_renewables; i++) {
        int r = i - problem->n_units;
        const StkTotals *totals =
            r < 0 ? &run->verdict->by_unit[i] : &run->verdict->by_renewable[r];
        add_text_row(table, r < 0 ? problem->units[i].name : problem->renewables[r].name,
                     r < 0 ? "unit" : "renewable");
        for (const StkFigure *figure = stk_figures; figure->key; figure++)
            stk_table_add_number(table, stk_figure_total(figure, totals, problem));
        stk_table_add_text(table, stk_run_is_valid(run) ? "" : CLOSEST_PLAN);
    }
    return table;
}

static StkTable *problems_table(const StkRun *run)
{
    const GPtrArray *problems = run->result->problems;
    StkTable *table = table_with_headings("problems", "period rule mw units message");
    for (guint i = 0; i < problems->len; i++) {
        const StkFault *fault = problems->pdata[i];
        g_autoptr(GString) units = g_string_new(NULL);
        for (guint k = 0; k < fault->units->len && units->len < 10000; k++)
            g_string_append_printf(units, "%s%s", k > 0 ? ", " : "",
                                   run->problem->units[g_array_index(fault->units, int, k)].name);
        stk_table_add_row(table, 0);
        stk_table_add_number(table, fault->period >= 0 ? fault->period + 1.0 : NAN);
        stk_table_add_text(table, stk_rule_choices[fault->rule].key);
        stk_table_add_number(table, fault->mw);
        stk_table_add_text(table, units->str);
        stk_table_add_text(table, fault->message);
    }
    return table;
}

static StkTable *flat_table(const StkRun *run)
{
    g_auto(Sheet) sheet = sheet_new(run);
    add_system(&sheet);
    add_output(&sheet, "power:");
    add_commitment(&sheet, "on:");
    add_network(&sheet);
    return take_table(&sheet, "periods");
}

/* One row for each period, with the system's figures and each unit's output. */
static gboolean write_csv(const StkRun *run, const char *path, GError **error)
{
    g_autoptr(StkTable) table = run->verdict ? flat_table(run) : problems_table(run);
    g_autofree char *text = stk_table_to_csv(table);
    /* Without the mark, Excel reads other scripts in the local code page. */
    g_autofree char *marked = g_strconcat(g_str_is_ascii(text) ? "" : "\uFEFF", text, NULL);
    return stk_write_file(path, marked, strlen(marked), error);
}

static void add_schedule_tables(GPtrArray *tables, const StkRun *run)
{
    g_auto(Sheet) sheet = sheet_new(run);
    add_system(&sheet);
    g_ptr_array_add(tables, take_table(&sheet, "periods"));
    g_ptr_array_add(tables, units_table(run));
    add_output(&sheet, "");
    g_ptr_array_add(tables, take_table(&sheet, "power"));
    add_commitment(&sheet, "");
    g_ptr_array_add(tables, take_table(&sheet, "on"));
    add_units(&sheet, "", run->verdict->unit_reserve);
    g_ptr_array_add(tables, take_table(&sheet, "reserve"));
    add_network(&sheet);
    if (sheet.columns->len > 0)
        g_ptr_array_add(tables, take_table(&sheet, "network"));
}

/* Sheets for the summary, periods, units, output, commitment, reserve, network and problems. */
static gboolean write_xlsx(const StkRun *run, const char *path, GError **error)
{
    g_autoptr(GPtrArray) tables = stk_tables_new();
    g_ptr_array_add(tables, summary_table(run));
    if (run->result->problems->len > 0)
        g_ptr_array_add(tables, problems_table(run));
    if (run->verdict)
        add_schedule_tables(tables, run);
    return stk_xlsx_write(tables, FALSE, path, error);
}

gboolean stk_run_export(const StkRun *run, const char *path, GError **error)
{
    const char *dot = strrchr(path, '.');
    if (dot && stk_word_in(dot, ".json"))
        return stk_run_write_json(run, path, error);
    if (dot && stk_word_in(dot, ".csv"))
        return write_csv(run, path, error);
    if (dot && stk_word_in(dot, ".xlsx"))
        return write_xlsx(run, path, error);
    g_autofree char *name = g_filename_display_name(path);
    return STK_BAD_INPUT(error, _("%s: Results can be written as .json, .csv or .xlsx."), name);
}
