#include "studies/roll/roll.h"

#include "chart/overview/overview.h"
#include "io/fail.h"
#include "model/text.h"
#include "studies/roll/chains.h"
#include "studies/roll/findings.h"
#include "studies/roll/join.h"

#define MOST_HOURS 1e6

static const StkField fields[] = {
    {STK_FIELD(StkRollParameters, window, NUMBER), .label = N_("Window"), .measure = "h",
     .fallback = 168, .high = MOST_HOURS, .help = N_("How many hours each window keeps.")},
    {STK_FIELD(StkRollParameters, look_ahead, NUMBER), .label = N_("Look-ahead"), .measure = "h",
     .fallback = 24, .high = MOST_HOURS,
     .help = N_("How many more hours each window plans, so that it leaves things ready for the "
                "next.")},
    {STK_FIELD(StkRollParameters, chains, WHOLE), .label = N_("Chains"), .high = 256,
     .help = N_("How many parts of the horizon can be solved side by side; 0 chooses by its "
                "length.")},
};

const StkRecordType stk_roll_parameters_type = {"roll", sizeof(StkRollParameters), fields,
                                                G_N_ELEMENTS(fields)};

static gboolean count_periods(const StkProblem *problem, const StkField *field,
                              gconstpointer parameters, int *count, GError **error)
{
    double hours = stk_field_get_number(field, parameters);

    *count = (int)round(hours / problem->step);
    if (fabs(*count - hours / problem->step) <= 0.01)
        return TRUE;

    g_autofree char *length = stk_format_hours(hours);
    return STK_BAD_INPUT(error, _("%1$s: %2$s is not a whole number of periods of %3$d minutes."),
                         _(field->label), length, (int)round(problem->step * 60));
}

static gboolean plan(StkStudyPlan *plan, GError **error)
{
    const StkRollParameters *parameters = plan->parameters;
    const StkOptions *options = plan->study->options;
    const StkMethod *method = stk_method_find(options->method, error);
    g_autoptr(StkProblem) problem = method ? stk_problem_new(plan->study->input, error) : NULL;
    gpointer settings = NULL;
    int window = 0, look_ahead = 0;

    if (!problem || !stk_method_supports(method, problem, error) ||
        !stk_method_parse_parameters(method, options->parameters, &settings, error))
        return FALSE;
    stk_record_free(settings);
    if (!count_periods(problem, &fields[0], plan->parameters, &window, error) ||
        !count_periods(problem, &fields[1], plan->parameters, &look_ahead, error))
        return FALSE;
    if (window < 1)
        return STK_BAD_INPUT(error, _("A window must be at least one period long."));
    plan->data =
        stk_chains_new(stk_course_new(problem, window, look_ahead), (int)parameters->chains);
    plan->n_pieces = stk_chains_n_pieces(plan->data);
    return TRUE;
}

static int follows(const StkStudyPlan *plan, int index)
{
    return stk_chains_follows(plan->data, index);
}

static int awaits(const StkStudyPlan *plan, int index)
{
    return stk_chains_awaits(plan->data, index);
}

static GVariant *solve(const StkPieceJob *job, GError **error)
{
    return stk_chains_solve(job->plan->data, job, error);
}

static gboolean conclude(StkAnswer *answer, GError **error)
{
    const StkChains *chains = answer->plan->data;
    const StkCourse *course = stk_chains_course(chains);
    g_autoptr(GPtrArray) line =
        stk_chains_line(chains, answer->study->pieces, answer->study->n_pieces);
    StkRoll *roll = answer->figures = stk_roll_join(course, line, answer->study, error);

    if (!roll)
        return FALSE;
    answer->has_result = roll->n_periods == course->problem->n_periods;
    if (roll->failure || roll->run)
        answer->schedule = stk_run_ref(roll->failure ? roll->failure : roll->run);
    stk_roll_describe(answer);
    return TRUE;
}

enum {
    CHART_DISPATCH = STK_N_OVERVIEWS,
    CHART_COMMITMENT,
};

static const StkChoice charts[] = {
    [STK_OVERVIEW_ENERGY] = {"energy", N_("Energy by fuel")},
    [STK_OVERVIEW_LEVELS] = {"levels", N_("Levels")},
    [STK_OVERVIEW_RUNNING] = {"running-hours", N_("Running hours and starts by unit")},
    [STK_OVERVIEW_LOAD_DURATION] = {"load-duration", N_("Load duration curve")},
    [STK_OVERVIEW_PRICE_DURATION] = {"price-duration", N_("Price duration curve")},
    [CHART_DISPATCH] = {"dispatch", N_("Dispatch")},
    [CHART_COMMITMENT] = {"commitment", N_("Commitment")},
    {NULL},
};

static StkChart *chart(const StkAnswer *answer, int index)
{
    const StkRun *run = ((const StkRoll *)answer->figures)->run;

    if (!run)
        return NULL;
    if (index < STK_N_OVERVIEWS)
        return stk_overview_chart_new(run, index);
    return index == CHART_DISPATCH ? stk_dispatch_chart_new(run) : stk_gantt_chart_new(run);
}

const StkStudyKind stk_roll_kind = {
    .key = "roll",
    .label = N_("Rolling horizon"),
    .summary = N_("Solve months or a year, window by window, as one checked schedule"),
    .progress = N_("%d of %d steps"),
    .parameters = &stk_roll_parameters_type,
    .is_sequence = TRUE,
    .plan = plan,
    .free_data = (GDestroyNotify)stk_chains_free,
    .follows = follows,
    .awaits = awaits,
    .piece_type = STK_ROLL_PIECE,
    .solve = solve,
    .conclude = conclude,
    .free_figures = (GDestroyNotify)stk_roll_free,
    .to_json = stk_roll_to_json,
    .add_sheets = stk_roll_add_sheets,
    .charts = charts,
    .charts_on_request = 1U << CHART_DISPATCH | 1U << CHART_COMMITMENT,
    .chart = chart,
};
