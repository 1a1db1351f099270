/* A sweep's points as JSON, as a table and as a chart. */
#include "chart/kinds.h"
#include "io/results/figures.h"
#include "io/table/table.h"
#include "io/text/json-writer.h"
#include "model/text.h"
#include "studies/sweep/sweep.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* These figures have no bound that would tell noise from a trend. The first is a share. */
#define LEAST_CO2_SPAN 0.05
#define LEAST_STARTS_SPAN 8

static const char *key_of(const StkSweep *sweep, guint variation)
{
    return ((const StkVariation *)sweep->grid->variations->pdata[variation])->key;
}

/* A unit counts under its fuel, and one without a fuel or any other source under its own name. */
static const char *source_of(const StkProblem *problem, int asset)
{
    const StkUnit *unit =
        asset < problem->n_units ? problem->input->fleet->units->pdata[asset] : NULL;
    return unit != NULL && *unit->fuel != '\0' ? unit->fuel : problem->assets[asset].name;
}

/* The names, which belong to the runs. */
static GPtrArray *list_sources(const StkSweep *sweep)
{
    GPtrArray *names = g_ptr_array_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (int point = 0; point < sweep->grid->n_points; point++) {
        const StkRun *run = sweep->runs[point];
        for (int asset = 0; run != NULL && asset < run->problem->n_assets; asset++) {
            gpointer name = (gpointer)source_of(run->problem, asset);
            if (g_hash_table_add(seen, name))
                g_ptr_array_add(names, name);
        }
    }
    return names;
}

static double energy_of(const StkRun *run, const char *source)
{
    double energy = 0;
    for (int asset = 0; stk_run_is_valid(run) && asset < run->problem->n_assets; asset++)
        energy += g_str_equal(source_of(run->problem, asset), source)
                      ? run->whole->by_asset[asset].energy
                      : 0;
    return stk_run_is_valid(run) ? energy : NAN;
}

/* As stk_next_figure(), for a problem with the features of all points. */
static const StkFigure *next_figure(const StkSweep *sweep, const StkFigure *figure)
{
    const StkFigure *first = NULL;
    for (int point = 0; point < sweep->grid->n_points; point++) {
        const StkFigure *next = sweep->runs[point] != NULL
                                    ? stk_next_figure(sweep->runs[point]->problem, figure)
                                    : NULL;
        if (next != NULL && (first == NULL || next < first))
            first = next;
    }
    return first;
}

static double total_of(const StkRun *run, const StkFigure *figure)
{
    return stk_run_is_valid(run) ? stk_figure_total(figure, &run->whole->total, run->problem) : NAN;
}

static const char *const outcome_keys[] = {"value",      "bound",       "gap",           "seconds",
                                           "iterations", "evaluations", "best_iteration"};

static double outcome_of(const StkResult *result, gsize index)
{
    const double figures[] = {result->value,
                              result->bound,
                              stk_relative_gap(result->value, result->bound),
                              result->seconds,
                              result->work.iterations,
                              result->work.evaluations,
                              result->work.best_iteration};
    G_STATIC_ASSERT(G_N_ELEMENTS(figures) == G_N_ELEMENTS(outcome_keys));
    return figures[index];
}

static void add_point(StkJsonWriter *writer, const StkSweep *sweep, int point,
                      const GPtrArray *sources)
{
    const StkRun *run = sweep->runs[point];
    stk_json_begin(writer, NULL, '{');
    stk_json_begin(writer, "inputs", '{');
    for (guint i = 0; i < sweep->grid->variations->len; i++) {
        const char *value = stk_sweep_value(sweep->grid, point, (int)i);
        double number = 0;
        if (stk_number_from_text(value, &number))
            stk_json_add_number(writer, key_of(sweep, i), number);
        else
            stk_json_add_string(writer, key_of(sweep, i), value);
    }
    stk_json_end(writer, '}');
    stk_json_add_string(writer, "status", stk_outcome_choices[run->result->outcome].key);
    for (gsize i = 0; i < G_N_ELEMENTS(outcome_keys); i++)
        stk_json_add_number(writer, outcome_keys[i], outcome_of(run->result, i));

    stk_json_begin(writer, "totals", '{');
    for (STK_EACH_FIGURE(figure, run->problem))
        stk_json_add_number(writer, figure->key, total_of(run, figure));
    stk_json_end(writer, '}');
    stk_json_begin(writer, "energy_by_fuel", '{');
    for (guint i = 0; i < sources->len; i++)
        stk_json_add_number(writer, sources->pdata[i], energy_of(run, sources->pdata[i]));
    stk_json_end(writer, '}');
    stk_json_begin(writer, "problems", '[');
    for (guint i = 0; i < run->result->problems->len; i++)
        stk_json_add_string(writer, NULL,
                            ((const StkFault *)run->result->problems->pdata[i])->message);
    stk_json_end(writer, ']');
    stk_json_end(writer, '}');
}

char *stk_sweep_to_json(const StkAnswer *answer)
{
    const StkSweep *sweep = answer->figures;
    const StkSettings *settings = sweep->grid->input->settings;
    g_autoptr(GPtrArray) sources = list_sources(sweep);
    StkJsonWriter writer = stk_json_writer();
    stk_json_add_string(&writer, "objective", stk_objective_choices[settings->objective].key);
    stk_json_add_string(&writer, "method",
                        *sweep->grid->options->method ? sweep->grid->options->method : "auto");
    stk_json_add_number(&writer, "seed", sweep->grid->options->seed);
    stk_json_add_string(&writer, "version", STK_VERSION);
    stk_json_add_string(&writer, "title", settings->title);
    stk_json_add_string(&writer, "currency", settings->currency);
    stk_json_add_number(&writer, "grid_points", sweep->grid->n_points);
    stk_json_begin(&writer, "points", '[');
    for (int point = 0; point < sweep->grid->n_points; point++) {
        if (sweep->runs[point] != NULL)
            add_point(&writer, sweep, point, sources);
    }
    stk_json_end(&writer, ']');
    return stk_json_finish(&writer);
}

static void add_row(StkTable *table, const StkSweep *sweep, int point, const GPtrArray *sources)
{
    const StkRun *run = sweep->runs[point];
    stk_table_add_row(table, 0);
    for (guint i = 0; i < sweep->grid->variations->len; i++) {
        const char *value = stk_sweep_value(sweep->grid, point, (int)i);
        double number = 0;
        if (stk_number_from_text(value, &number))
            stk_table_add_number(table, number);
        else
            stk_table_add_text(table, value);
    }
    stk_table_add_text(table, stk_outcome_choices[run->result->outcome].key);
    for (gsize i = 0; i < G_N_ELEMENTS(outcome_keys); i++)
        stk_table_add_number(table, outcome_of(run->result, i));
    for (const StkFigure *figure = next_figure(sweep, NULL); figure != NULL;
         figure = next_figure(sweep, figure))
        stk_table_add_number(table, total_of(run, figure));
    for (guint i = 0; i < sources->len; i++)
        stk_table_add_number(table, energy_of(run, sources->pdata[i]));
}

void stk_sweep_add_sheets(const StkAnswer *answer, GPtrArray *sheets)
{
    const StkSweep *sweep = answer->figures;
    g_autoptr(GPtrArray) sources = list_sources(sweep);
    StkTable *table = stk_table_new("sweep", "sweep");
    stk_table_add_row(table, 0);
    for (guint i = 0; i < sweep->grid->variations->len; i++)
        stk_table_add_text(table, key_of(sweep, i));
    stk_table_add_text(table, "status");
    for (gsize i = 0; i < G_N_ELEMENTS(outcome_keys); i++)
        stk_table_add_text(table, outcome_keys[i]);
    for (const StkFigure *figure = next_figure(sweep, NULL); figure != NULL;
         figure = next_figure(sweep, figure))
        stk_table_add_text(table, figure->key);
    for (guint i = 0; i < sources->len; i++) {
        g_autofree char *heading = g_strconcat("energy:", sources->pdata[i], NULL);
        stk_table_add_text(table, heading);
    }
    for (int point = 0; point < sweep->grid->n_points; point++) {
        if (sweep->runs[point] != NULL)
            add_row(table, sweep, point, sources);
    }
    g_ptr_array_add(sheets, table);
}

static gboolean emits(const StkRun *run)
{
    const GPtrArray *units = run->problem->input->fleet->units;
    for (guint u = 0; u < units->len; u++) {
        if (((const StkUnit *)units->pdata[u])->co2_rate != 0)
            return TRUE;
    }
    return run->whole->total.co2 != 0;
}

static StkStudyPoint chart_point(const StkRun *run, StkSweepFigure figure)
{
    if (run == NULL || !stk_run_is_valid(run))
        return (StkStudyPoint){NAN, NAN};
    const StkTotals *total = &run->whole->total;
    const double values[] = {
        [STK_SWEEP_VALUE] = run->result->value,
        [STK_SWEEP_COST] = total->cost,
        [STK_SWEEP_PROFIT] = run->problem->has_prices ? total->income - total->cost : NAN,
        [STK_SWEEP_CO2] = emits(run) ? total->co2 : NAN,
        [STK_SWEEP_STARTS] = total->starts,
        [STK_SWEEP_ITERATIONS] = run->result->work.iterations,
    };
    StkSweepFigure objective = run->problem->for_profit ? STK_SWEEP_PROFIT : STK_SWEEP_COST;
    return (StkStudyPoint){values[figure], figure == STK_SWEEP_VALUE || figure == objective
                                               ? run->result->bound
                                               : NAN};
}

static StkChart *mix_chart_new(const StkSweep *sweep)
{
    const StkSweepGrid *grid = sweep->grid;
    g_auto(GStrv) steps = g_new0(char *, grid->n_points + 1);
    g_autoptr(GString) inputs = g_string_new(NULL);
    for (guint i = 0; i < grid->variations->len; i++) {
        g_autofree char *input = stk_case_describe_key(grid->input, key_of(sweep, i));
        g_string_append_printf(inputs, "%s%s", i > 0 ? " / " : "", input);
    }
    for (int point = 0; point < grid->n_points; point++) {
        GString *step = g_string_new(NULL);
        for (int i = 0; i < (int)grid->variations->len; i++)
            g_string_append_printf(step, "%s%s", i > 0 ? " / " : "",
                                   stk_sweep_value(grid, point, i));
        steps[point] = g_string_free(step, FALSE);
    }
    return stk_mix_chart_new(inputs->str, (const char *const *)steps, sweep->runs);
}

StkChart *stk_sweep_chart_new(const StkAnswer *answer, int figure)
{
    const StkSweep *sweep = answer->figures;
    if (figure == STK_SWEEP_FUEL_MIX)
        return mix_chart_new(sweep);

    const StkSettings *settings = sweep->grid->input->settings;
    int last = (int)sweep->grid->variations->len - 1;
    const StkVariation *along = sweep->grid->variations->pdata[last];
    int n_lines = sweep->grid->n_points / along->n_values;
    g_auto(GStrv) names = g_new0(char *, n_lines + 1);
    g_autofree StkStudyPoint *points = g_new(StkStudyPoint, sweep->grid->n_points);
    for (int line = 0; line < n_lines; line++)
        names[line] = stk_sweep_label(sweep->grid, line * along->n_values, last);
    double most = 0;
    for (int point = 0; point < sweep->grid->n_points; point++) {
        points[point] = chart_point(sweep->runs[point], figure);
        most = fmax(most, points[point].value);
    }

    StkSweepFigure objective =
        settings->objective == STK_OBJECTIVE_PROFIT ? STK_SWEEP_PROFIT : STK_SWEEP_COST;
    g_autofree char *input = stk_case_describe_key(sweep->grid->input, along->key);
    StkStudyPlot plot = {
        .title =
            _(stk_sweep_kind.charts[figure == STK_SWEEP_VALUE ? (int)objective : figure].label),
        .measure = figure <= STK_SWEEP_PROFIT ? settings->currency
                   : figure == STK_SWEEP_CO2  ? "t"
                                              : NULL,
        .input = input,
        .steps = (const char *const *)along->values,
        .lines = (const char *const *)names,
        .points = points,
        .least_span = figure == STK_SWEEP_CO2      ? LEAST_CO2_SPAN * most
                      : figure == STK_SWEEP_STARTS ? LEAST_STARTS_SPAN
                                                   : 0,
    };
    return stk_study_chart_new(&plot);
}
