#include "studies/sweep/sweep.h"

#include "model/error.h"
#include "studies/packed.h"

#include <glib/gi18n-lib.h>

/* Longer chains would save more cold starts, and leave cores idle in a small sweep. */
#define LONGEST_CHAIN 4

static const StkVariation *variation_at(const StkSweepGrid *grid, int index)
{
    return grid->variations->pdata[index];
}

/* The distance between two points that differ by one step of this variation. */
static int stride_of(const StkSweepGrid *grid, int variation)
{
    int stride = 1;
    for (int i = variation + 1; i < (int)grid->variations->len; i++)
        stride *= variation_at(grid, i)->n_values;
    return stride;
}

static int value_index(const StkSweepGrid *grid, int point, int variation)
{
    return point / stride_of(grid, variation) % variation_at(grid, variation)->n_values;
}

const char *stk_sweep_value(const StkSweepGrid *grid, int point, int variation)
{
    return variation_at(grid, variation)->values[value_index(grid, point, variation)];
}

char *stk_sweep_label(const StkSweepGrid *grid, int point, int omitted)
{
    GString *label = g_string_new(NULL);
    for (int i = 0; i < (int)grid->variations->len; i++) {
        if (i == omitted)
            continue;
        g_autofree char *words = stk_case_describe_value(grid->input, variation_at(grid, i)->key,
                                                         stk_sweep_value(grid, point, i));
        g_string_append_printf(label, "%s%s", label->len > 0 ? "; " : "", words);
    }
    return g_string_free(label, FALSE);
}

/* Chains run along the last variation of the case itself. Where only the method differs, a start
 * from a neighbour would credit one setting with the work of another. -1 if there is none. */
static int chain_variation(const StkSweepGrid *grid)
{
    int i = (int)grid->variations->len - 1;
    while (i >= 0 && (!stk_variation_changes_case(variation_at(grid, i)) ||
                      variation_at(grid, i)->n_values == 1))
        i--;
    return i;
}

static int neighbour_of(const StkStudyPlan *plan, int point)
{
    const StkSweepGrid *grid = plan->data;
    int along = chain_variation(grid);
    if (along < 0)
        return -1;
    int n_values = variation_at(grid, along)->n_values;
    int n_chains = (n_values + LONGEST_CHAIN - 1) / LONGEST_CHAIN;
    int index = value_index(grid, point, along);
    gboolean continues =
        index > 0 && index * n_chains / n_values == (index - 1) * n_chains / n_values;
    return continues ? point - stride_of(grid, along) : -1;
}

static gboolean blame_point(const StkSweepGrid *grid, int point, GError **error)
{
    int last = (int)grid->variations->len - 1;
    for (int i = last; i >= 0; i--)
        g_prefix_error(error, "%s=%s%s", variation_at(grid, i)->key,
                       stk_sweep_value(grid, point, i), i == last ? ": " : ", ");
    return FALSE;
}

static gboolean apply_point(const StkSweepGrid *grid, int point, StkCase *input,
                            StkOptions *options, GError **error)
{
    for (int i = 0; i < (int)grid->variations->len; i++) {
        if (!stk_variation_apply(variation_at(grid, i), value_index(grid, point, i), input, options,
                                 error))
            return FALSE;
    }
    return TRUE;
}

static gboolean check_point(const StkSweepGrid *grid, int point, GError **error)
{
    g_autoptr(StkCase) input = stk_case_copy(grid->input);
    g_autoptr(StkOptions) options = stk_record_copy(grid->options);
    if (!apply_point(grid, point, input, options, error))
        return FALSE;
    const StkMethod *method = stk_method_find(options->method, error);
    gpointer parameters = NULL;
    if (method == NULL ||
        !stk_method_parse_parameters(method, options->parameters, &parameters, error))
        return FALSE;
    g_clear_pointer(&parameters, stk_record_free);
    g_autoptr(StkProblem) problem = stk_problem_new(input, error);
    return problem != NULL && stk_method_supports(method, problem, error);
}

/* 0 on failure. */
static int count_points(const GPtrArray *variations, GError **error)
{
    double count = 1;
    for (guint i = 0; i < variations->len; i++) {
        const StkVariation *variation = variations->pdata[i];
        count *= variation->n_values;
        for (guint earlier = 0; earlier < i; earlier++) {
            if (g_str_equal(variation->key, ((StkVariation *)variations->pdata[earlier])->key)) {
                g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("“%s” is varied twice."),
                            variation->key);
                return 0;
            }
        }
    }
    if (count <= STK_MOST_SWEEP_POINTS)
        return (int)count;
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                _("The grid has %.0f points, and a sweep may have %d."), count,
                STK_MOST_SWEEP_POINTS);
    return 0;
}

static void free_grid(gpointer data)
{
    StkSweepGrid *grid = data;
    g_ptr_array_unref(grid->variations);
    stk_record_free(grid->options);
    g_free(grid);
}

static gboolean read_variations(const char *text, GPtrArray *variations, GError **error)
{
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (char **line = lines; *line != NULL; line++) {
        StkVariation *variation = stk_variation_parse(*line, error);
        if (variation == NULL)
            return FALSE;
        g_ptr_array_add(variations, variation);
    }
    if (variations->len == 0)
        g_set_error_literal(error, STK_ERROR, STK_ERROR_INPUT,
                            _("Say what to vary, as in co2_price=0:100:25."));
    return variations->len > 0;
}

static gboolean plan_points(StkStudyPlan *plan, GError **error)
{
    const StkSweepParameters *parameters = plan->parameters;
    StkSweepGrid *grid = plan->data = g_new(StkSweepGrid, 1);
    *grid = (StkSweepGrid){
        .input = plan->study->input,
        .options = stk_record_copy(plan->study->options),
        .variations = g_ptr_array_new_with_free_func((GDestroyNotify)stk_variation_free),
    };
    grid->options->with_bound = TRUE;
    if (!read_variations(parameters->vary, grid->variations, error))
        return FALSE;
    plan->n_pieces = grid->n_points = count_points(grid->variations, error);
    for (int point = 0; point < grid->n_points; point++) {
        if (!check_point(grid, point, error))
            return blame_point(grid, point, error);
    }
    return grid->n_points > 0;
}

static StkRun *unpack_point(const StkSweepGrid *grid, int point, GVariant *piece, GError **error)
{
    g_autoptr(StkCase) input = stk_case_copy(grid->input);
    g_autoptr(StkOptions) options = stk_record_copy(grid->options);
    g_autoptr(StkProblem) problem =
        apply_point(grid, point, input, options, error) ? stk_problem_new(input, error) : NULL;
    StkRun *run = problem != NULL ? stk_run_unpack(piece, problem, options, error) : NULL;
    if (run == NULL)
        blame_point(grid, point, error);
    return run;
}

/* The nearest earlier point of the chain that has a schedule. It comes from its piece even if this
 * thread has just solved it, so that a resumed sweep starts from the very same numbers. */
static gboolean find_start(const StkPieceJob *job, StkRun **start, GError **error)
{
    for (int point = neighbour_of(job->plan, job->index); point >= 0 && *start == NULL;
         point = neighbour_of(job->plan, point)) {
        g_autoptr(StkRun) run = unpack_point(job->plan->data, point, job->pieces[point], error);
        if (run == NULL)
            return FALSE;
        if (stk_run_is_valid(run))
            *start = g_steal_pointer(&run);
    }
    return TRUE;
}

static GVariant *solve_point(const StkPieceJob *job, GError **error)
{
    const StkSweepGrid *grid = job->plan->data;
    g_autoptr(StkCase) input = stk_case_copy(grid->input);
    g_autoptr(StkRun) start = NULL;
    if (!find_start(job, &start, error) ||
        !apply_point(grid, job->index, input, job->options, error))
        return NULL;

    job->options->with_bound = TRUE;
    g_autoptr(StkRun) run =
        stk_solve(input, job->options,
                  &(StkSolveHooks){.start = start, .cancellable = job->cancellable}, error);
    if (run == NULL)
        blame_point(grid, job->index, error);
    /* A run that was cut short would pass for a trend. */
    return run != NULL && run->result->stop_reason != STK_STOP_CANCELLED ? stk_run_pack(run) : NULL;
}

static void free_sweep(gpointer data)
{
    StkSweep *sweep = data;
    g_free(sweep->runs);
    g_free(sweep);
}

static gboolean conclude(StkAnswer *answer, GError **error)
{
    const StkSweepGrid *grid = answer->plan->data;
    StkSweep *sweep = answer->figures = g_new(StkSweep, 1);
    *sweep = (StkSweep){grid, g_new0(const StkRun *, grid->n_points)};
    for (int point = 0; point < grid->n_points; point++) {
        if (answer->study->pieces[point] == NULL)
            continue;
        g_autoptr(StkRun) run = unpack_point(grid, point, answer->study->pieces[point], error);
        if (run == NULL)
            return FALSE;
        g_autofree char *name = stk_sweep_label(grid, point, -1);
        stk_answer_add_run(answer, run, name);
        sweep->runs[point] = run;
    }
    stk_sweep_describe(answer);
    return TRUE;
}

static const StkField parameter_fields[] = {
    {STK_FIELD(StkSweepParameters, vary, TEXT), .label = N_("Vary"),
     .help = N_("An input and its values on each line, such as co2_price=0:120:30.")},
};

static const StkRecordType parameters_type = {"sweep", sizeof(StkSweepParameters), parameter_fields,
                                              G_N_ELEMENTS(parameter_fields)};

static const StkChoice figure_choices[] = {
    [STK_SWEEP_VALUE] = {"value", N_("Value")},
    [STK_SWEEP_COST] = {"cost", N_("Cost")},
    [STK_SWEEP_PROFIT] = {"profit", N_("Profit")},
    [STK_SWEEP_FUEL_MIX] = {"fuel-mix", N_("Energy by fuel")},
    [STK_SWEEP_CO2] = {"co2", N_("CO₂")},
    [STK_SWEEP_STARTS] = {"starts", N_("Starts")},
    [STK_SWEEP_ITERATIONS] = {"iterations", N_("Iterations")},
    {NULL, NULL},
};

const StkStudyKind stk_sweep_kind = {
    .key = "sweep",
    .label = N_("Sweep"),
    .summary = N_("What if a price, the demand, a size or the reserve were different?"),
    .progress = N_("%d of %d points"),
    .parameters = &parameters_type,
    .plan = plan_points,
    .free_data = free_grid,
    .follows = neighbour_of,
    .piece_type = STK_PACKED_RUN,
    .solve = solve_point,
    .conclude = conclude,
    .free_figures = free_sweep,
    .to_json = stk_sweep_to_json,
    .add_sheets = stk_sweep_add_sheets,
    .charts = figure_choices,
    .charts_on_request = 1U << STK_SWEEP_VALUE,
    .chart = stk_sweep_chart_new,
};
