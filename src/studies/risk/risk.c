/* The openings of the study are the schedules to be tested, and each other piece is one draw under
 * all of them. */
#include "io/fail.h"
#include "model/text.h"
#include "studies/packed.h"
#include "studies/risk/figures.h"
#include "studies/sweep/variation.h"

#include <string.h>

#define MOST_LEVELS 20
#define MOST_DRAWS 500000
/* Per MWh. It is raised tenfold until it is this many times the dearest energy. */
#define USUAL_UNSERVED_PRICE 10000
#define LEAST_PRICE_FACTOR 10

static const StkField fields[] = {
    {STK_FIELD(StkRiskParameters, draws, WHOLE), .label = N_("Draws"), .fallback = 1000, .low = 1,
     .high = MOST_DRAWS, .help = N_("Four times as many draws halve the standard errors.")},
    {STK_FIELD(StkRiskParameters, reserve_levels, TEXT), .label = N_("Reserve levels"),
     .help = N_("Also test a schedule for each of these, in percent of demand or in MW: "
                "0, 5, 10 or 0:20:5 or 400 MW.")},
    {STK_FIELD(StkRiskParameters, unserved_price, NUMBER), .label = N_("Price of unserved energy"),
     .measure = "¤/MWh", .fallback = NAN, .high = 1e9,
     .help = N_("If empty, the case’s own price, or else one far above that of any energy.")},
    {STK_FIELD(StkRiskParameters, recommit, FLAG), .label = N_("Solve each draw afresh"),
     .help = N_("As if every outage and error were known ahead. This takes far longer.")},
};

const StkRecordType stk_risk_parameters_type = {"risk", sizeof(StkRiskParameters), fields,
                                                G_N_ELEMENTS(fields)};

static void free_plan(gpointer data)
{
    StkRiskPlan *plan = data;

    for (int k = 0; k < plan->n_levels; k++)
        stk_problem_unref(plan->levels[k].problem);
    g_free(plan->levels);
    g_free(plan);
}

static gboolean read_level(const char *text, StkRiskLevel *level, GError **error)
{
    g_autofree char *number = g_ascii_strdown(text, -1);
    gboolean is_mw = g_str_has_suffix(number, "mw");
    double value = 0;

    number[strlen(number) - (is_mw ? 2 : g_str_has_suffix(number, "%"))] = '\0';
    if (!stk_number_from_text(g_strstrip(number), &value) || value < 0 || (!is_mw && value > 100))
        return STK_BAD_INPUT(error,
                             _("The reserve level “%s” is neither a share of demand from 0 to 100, "
                               "nor a power such as 400 MW."),
                             text);
    *level = (StkRiskLevel){is_mw ? NAN : value, is_mw ? value : NAN};
    return TRUE;
}

/* The level takes the place of every rule for the spinning reserve. Products stay. */
static StkProblem *pose_level(const StkCase *input, const StkRiskLevel *level, GError **error)
{
    g_autoptr(StkCase) changed = stk_case_copy(input);
    StkProfile *profile = changed->profile;

    for (int t = 0; t < profile->n_periods; t++)
        profile->series[STK_SERIES_RESERVE][t] = NAN;
    profile->settings->reserve_percent = isnan(level->percent) ? 0 : level->percent;
    profile->settings->reserve_mw = isnan(level->mw) ? 0 : level->mw;
    profile->settings->reserve_largest_unit = FALSE;
    return stk_problem_new(changed, error);
}

static int compare_levels(const void *a, const void *b)
{
    const StkProblem *first = ((const StkRiskLevel *)a)->problem;
    const StkProblem *second = ((const StkRiskLevel *)b)->problem;
    double difference = 0;

    for (int t = 0; t < first->n_periods; t++)
        difference += first->reserve[t] - second->reserve[t];
    return (difference > 0) - (difference < 0);
}

static gboolean add_levels(StkRiskPlan *plan, const char *text, GError **error)
{
    const StkProblem *problem = plan->levels[0].problem;
    g_autofree char *assignment = g_strconcat("reserve_levels=", text, NULL);
    StkVariation *variation = stk_variation_parse(assignment, error);
    if (!variation)
        return FALSE;

    g_auto(GStrv) values = g_steal_pointer(&variation->values);
    stk_variation_free(variation);
    if (!problem->must_serve)
        return STK_BAD_INPUT(error, _("A profit run that need not serve the demand holds no "
                                      "reserve against it, so it has no reserve levels to test."));
    if (g_strv_length(values) > MOST_LEVELS)
        return STK_BAD_INPUT(error, _("At most %d reserve levels can be tested."), MOST_LEVELS);
    for (char **value = values; *value; value++) {
        StkRiskLevel *level = &plan->levels[plan->n_levels];
        if (!read_level(*value, level, error))
            return FALSE;
        for (const StkRiskLevel *other = plan->levels + 1; other < level; other++)
            if (other->percent == level->percent || other->mw == level->mw)
                return STK_BAD_INPUT(error, _("The reserve level “%s” is given twice."), *value);
        level->problem = pose_level(problem->input, level, error);
        if (!level->problem)
            return FALSE;
        plan->n_levels++;
    }
    qsort(plan->levels + 1, plan->n_levels - 1, sizeof(StkRiskLevel), compare_levels);
    return TRUE;
}

static void choose_price(StkRiskPlan *plan, double asked)
{
    const StkProblem *problem = plan->levels[0].problem;
    double least = LEAST_PRICE_FACTOR * stk_dearest_energy(problem);

    plan->unserved_price = isnan(asked) ? problem->unserved_price : asked;
    plan->price_is_assumed = isinf(plan->unserved_price);
    if (plan->price_is_assumed)
        plan->unserved_price =
            USUAL_UNSERVED_PRICE * pow(10, ceil(log10(fmax(1, least / USUAL_UNSERVED_PRICE))));
}

static gboolean check_method(const StkOptions *options, const StkProblem *problem, GError **error)
{
    const StkMethod *method = stk_method_find(options->method, error);
    gpointer parameters = NULL;
    gboolean is_fit = method && stk_method_supports(method, problem, error) &&
                      stk_method_parse_parameters(method, options->parameters, &parameters, error);

    g_clear_pointer(&parameters, stk_record_free);
    return is_fit;
}

static gboolean plan_draws(StkStudyPlan *plan, GError **error)
{
    const StkRiskParameters *parameters = plan->parameters;
    StkRiskPlan *self = plan->data = g_new0(StkRiskPlan, 1);
    StkProblem *problem = stk_problem_new(plan->study->input, error);

    if (!problem)
        return FALSE;
    self->levels = g_new(StkRiskLevel, 1 + MOST_LEVELS);
    self->levels[self->n_levels++] = (StkRiskLevel){NAN, NAN, problem};
    if (parameters->unserved_price == 0)
        return STK_BAD_INPUT(error, _("The price of unserved energy must be above 0."));
    choose_price(self, parameters->unserved_price);
    if (*parameters->reserve_levels && !add_levels(self, parameters->reserve_levels, error))
        return FALSE;
    plan->n_openings = self->n_levels;
    plan->n_pieces = self->n_levels + (int)parameters->draws;
    return check_method(plan->study->options, problem, error);
}

static GVariant *solve_opening(const StkPieceJob *job, GError **error)
{
    const StkRiskPlan *plan = job->plan->data;
    StkSolveHooks hooks = {.cancellable = job->cancellable};

    if (job->index == 0 && job->plan->study->given)
        return g_variant_ref(job->plan->study->given);

    g_autoptr(StkRun) run =
        stk_solve(plan->levels[job->index].problem->input, job->options, &hooks, error);
    return run && run->result->stop_reason != STK_STOP_CANCELLED ? stk_run_pack(run) : NULL;
}

static void free_tester(gpointer tester)
{
    if (tester)
        stk_tester_free(tester);
}

/* A StkTester for each level, or NULL where it has no valid schedule. */
static GPtrArray *make_testers(const StkPieceJob *job, GError **error)
{
    const StkRiskPlan *plan = job->plan->data;
    const StkRiskParameters *parameters = job->plan->parameters;
    g_autoptr(GPtrArray) testers = g_ptr_array_new_with_free_func(free_tester);

    for (int k = 0; k < plan->n_levels; k++) {
        g_autoptr(StkRun) run =
            stk_run_unpack(job->pieces[k], plan->levels[k].problem, job->options, error);
        if (!run)
            return NULL;
        g_ptr_array_add(testers, stk_run_is_valid(run) ? stk_tester_new(run, plan->unserved_price,
                                                                        parameters->recommit)
                                                       : NULL);
    }
    return g_steal_pointer(&testers);
}

static void add_sparse(GVariantBuilder *builder, const double *values, int count)
{
    g_autofree double *pairs = g_new(double, 2 * (gsize)count + 1);
    gsize length = 0;

    for (int k = 0; k < count; k++) {
        if (values[k] != 0) {
            pairs[length++] = k;
            pairs[length++] = values[k];
        }
    }
    g_variant_builder_add_value(builder, stk_numbers_pack(pairs, length));
}

static GVariant *solve_draw(const StkPieceJob *job, const GPtrArray *testers)
{
    const StkRiskPlan *plan = job->plan->data;
    const StkProblem *problem = plan->levels[0].problem;
    g_autoptr(StkEvents) events =
        stk_events_draw(problem, (guint64)job->options->seed, job->index - plan->n_levels);
    g_auto(GVariantBuilder) builder = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aad"));

    for (guint k = 0; k < testers->len; k++) {
        if (!testers->pdata[k])
            continue;
        g_autoptr(StkDraw) draw =
            stk_tester_draw(testers->pdata[k], events, job->options, job->cancellable);
        if (!draw)
            return NULL;
        g_variant_builder_add_value(&builder, stk_numbers_pack(draw->figures, STK_N_DRAW_FIGURES));
        add_sparse(&builder, draw->unserved, problem->n_periods);
        add_sparse(&builder, draw->by_bus, problem->n_buses);
        add_sparse(&builder, draw->by_cause, problem->n_units + STK_N_OTHER_CAUSES);
    }
    return g_variant_builder_end(&builder);
}

static GVariant *solve_piece(const StkPieceJob *job, GError **error)
{
    if (job->index < job->plan->n_openings)
        return solve_opening(job, error);
    if (!*job->scratch)
        *job->scratch = make_testers(job, error);
    return *job->scratch ? solve_draw(job, *job->scratch) : NULL;
}

static gboolean conclude(StkAnswer *answer, GError **error)
{
    StkRisk *risk = answer->figures = stk_risk_new(answer, error);

    if (!risk)
        return FALSE;
    for (int k = 0; k < risk->n_schedules; k++) {
        const StkRiskSchedule *schedule = &risk->schedules[k];
        g_autofree char *name = k > 0 ? g_strdup_printf(_("Reserve %s"), schedule->label) : NULL;
        gboolean is_new = schedule->run && (k > 0 || !answer->study->given);
        if (is_new)
            stk_answer_add_run(answer, schedule->run, name ? name : schedule->label);
        if (risk->n_schedules > 1 && risk->n_done > 0)
            g_ptr_array_add(answer->row_runs,
                            is_new ? answer->runs->pdata[answer->runs->len - 1] : NULL);
    }
    answer->tested = risk->schedules[0].run;
    answer->has_result = risk->schedules[0].n_counted > 0;
    stk_risk_add_findings(answer);
    stk_risk_add_tables(answer);
    return TRUE;
}

const StkStudyKind stk_risk_kind = {
    .key = "risk",
    .label = N_("Risk"),
    .summary = N_("Put a schedule through forced outages and forecast errors"),
    .progress = N_("%d of %d draws"),
    .parameters = &stk_risk_parameters_type,
    .takes_run = TRUE,
    .plan = plan_draws,
    .free_data = free_plan,
    .free_scratch = (GDestroyNotify)g_ptr_array_unref,
    .piece_type = "aad",
    .solve = solve_piece,
    .conclude = conclude,
    .free_figures = (GDestroyNotify)stk_risk_free,
    .to_json = stk_risk_to_json,
    .add_sheets = stk_risk_add_sheets,
    .charts = stk_risk_chart_choices,
    .chart = stk_risk_chart_new,
};
