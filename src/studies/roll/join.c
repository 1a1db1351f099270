#include "studies/roll/join.h"

#include <string.h>

void stk_roll_free(StkRoll *roll)
{
    if (!roll)
        return;
    g_array_unref(roll->windows);
    stk_run_unref(roll->run);
    stk_run_unref(roll->failure);
    g_free(roll);
}

typedef struct {
    const StkCourse *course;
    StkProblem *problem; /* of the periods that are done */
    GArray *limit_of;    /* of that problem, as in cut.h; NULL if it is the whole */
    StkResult *result;
} Joiner;

static double *ensure_prices(const Joiner *joiner, StkOutput output)
{
    double **prices = stk_result_prices(joiner->result, output);
    gsize count = (gsize)stk_problem_n_rows(joiner->problem, stk_outputs[output].rows) *
                  joiner->problem->n_periods;

    if (!*prices && count > 0) {
        *prices = g_new(double, count);
        for (gsize k = 0; k < count; k++)
            (*prices)[k] = NAN;
    }
    return *prices;
}

static void copy_prices(double *to, const double *from, int count)
{
    for (int t = 0; t < count; t++)
        if (!isnan(from[t]))
            to[t] = from[t];
}

static void join_prices(const Joiner *joiner, StkRollWindow window, const StkRun *run,
                        const GArray *limit_of)
{
    gsize n_periods = (gsize)joiner->problem->n_periods;

    for (int output = STK_N_DECISIONS; output < STK_END_OF_PRICES; output++) {
        StkRowKind rows = stk_outputs[output].rows;
        /* The first periods alone have parts of limits, which are not those of any window. */
        if (!stk_run_output(run, output, 0) || (rows == STK_ROWS_LIMITS && joiner->limit_of))
            continue;
        double *prices = ensure_prices(joiner, output);
        for (int row = 0; row < stk_problem_n_rows(run->problem, rows); row++) {
            int whole_row = rows == STK_ROWS_LIMITS ? g_array_index(limit_of, int, row) : row;
            copy_prices(prices + whole_row * n_periods + window.first,
                        stk_run_output(run, output, row), window.keep - window.first);
        }
    }
    for (guint k = 0; run->result->line_prices && k < run->result->line_prices->len; k++) {
        StkLinePrice price = g_array_index(run->result->line_prices, StkLinePrice, k);
        price.period += window.first;
        if (price.period < window.keep)
            g_array_append_val(joiner->result->line_prices, price);
    }
}

static gboolean is_one_window(const StkCourse *course, StkRollWindow window)
{
    for (int k = 0; k < course->n_windows; k++)
        if (course->windows[k].first == window.first)
            return course->windows[k].keep == window.keep;
    return FALSE;
}

static StkRolledWindow describe(const StkCourse *course, GVariant *stretch, const StkRun *run)
{
    StkRollWindow window = stk_stretch_window(stretch);

    return (StkRolledWindow){
        .first = window.first,
        .keep = window.keep,
        .end = window.end,
        .gap = stk_relative_gap(run->result->value, run->result->bound),
        .seconds = run->result->seconds,
        .is_eased = stk_stretch_ease(stretch) > 0,
        .stepped_back = !is_one_window(course, window),
    };
}

/* The first periods as a case that asks nothing of its end. */
static gboolean state_first_periods(Joiner *joiner, const StkHandover *start, int n_periods,
                                    GError **error)
{
    StkRollWindow window = {0, n_periods, n_periods};
    g_autoptr(StkTerms) terms = stk_terms_open(joiner->course, start, window);
    g_auto(StkCutCase) cut = stk_course_cut(joiner->course, window, start, terms);

    joiner->problem = stk_problem_new(cut.input, error);
    joiner->limit_of = g_steal_pointer(&cut.limit_of);
    return joiner->problem != NULL;
}

static void joiner_clear(Joiner *joiner)
{
    stk_problem_unref(joiner->problem);
    g_clear_pointer(&joiner->limit_of, g_array_unref);
    stk_result_free(joiner->result);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Joiner, joiner_clear)

static StkRun *finish(Joiner *joiner, const StkHandover *start, const StkStudy *study,
                      const StkOptions *options, GError **error)
{
    const StkProblem *problem = joiner->problem;
    StkResult *result = joiner->result;

    /* The checker begins a cyclic store at the level that is stated for the last period. */
    for (int i = 0; i < problem->n_stores; i++)
        if (problem->stores[i].cyclic)
            stk_schedule_row(result->schedule, STK_OUTPUT_STORAGE_LEVEL,
                             i)[problem->n_periods - 1] = start->level[i];

    StkVerdict *verdict = stk_check(problem, result->schedule);
    result->value = verdict->value;
    stk_verdict_free(verdict);
    result->outcome = STK_OUTCOME_FEASIBLE;
    result->stop_reason = stk_study_is_finished(study) ? STK_STOP_FINISHED : STK_STOP_CANCELLED;
    return stk_run_new(problem, options, g_steal_pointer(&joiner->result), study->created,
                       study->version, error);
}

static StkRun *join(StkRoll *roll, const StkCourse *course, const GPtrArray *line,
                    const StkStudy *study, const StkOptions *options, GError **error)
{
    g_auto(Joiner) joiner = {.course = course, .result = stk_result_new()};
    g_autoptr(StkHandover) start = stk_stretch_before(course, line->pdata[0], error);

    if (roll->n_periods == course->problem->n_periods)
        joiner.problem = stk_problem_ref(course->problem);
    if (!start || (!joiner.problem && !state_first_periods(&joiner, start, roll->n_periods, error)))
        return NULL;
    joiner.result->schedule = stk_schedule_for(joiner.problem);
    for (guint k = 0; k < line->len && !stk_stretch_failed(line->pdata[k]); k++) {
        StkRollWindow window = stk_stretch_window(line->pdata[k]);
        g_autoptr(GArray) limit_of = NULL;
        g_autoptr(StkRun) run = stk_stretch_run(course, line->pdata[k], options, &limit_of, error);
        if (!run)
            return NULL;
        StkRolledWindow rolled = describe(course, line->pdata[k], run);
        g_array_append_val(roll->windows, rolled);
        /* A window that is the whole horizon has proved its bound for the whole horizon. */
        if (window.first == 0 && window.end == course->problem->n_periods)
            return g_steal_pointer(&run);
        stk_schedule_copy_periods(joiner.result->schedule, window.first, run->result->schedule, 0,
                                  window.keep - window.first);
        join_prices(&joiner, window, run, limit_of);
        joiner.result->seconds += run->result->seconds;
    }
    return finish(&joiner, start, study, options, error);
}

static gboolean is_unbroken(const StkCourse *course, const GPtrArray *line)
{
    int keep = 0;

    for (guint k = 0; k < line->len; k++) {
        StkRollWindow window = stk_stretch_window(line->pdata[k]);
        if (window.first != keep || window.keep < keep || window.keep > course->problem->n_periods)
            return FALSE;
        keep = window.keep;
    }
    return TRUE;
}

static void price_windows(StkRoll *roll)
{
    for (guint k = 0; k < roll->windows->len; k++) {
        StkRolledWindow *window = &g_array_index(roll->windows, StkRolledWindow, k);
        for (int t = window->first; t < window->keep; t++) {
            const StkTotals *totals = &roll->run->whole->by_period[t];
            window->value +=
                roll->run->problem->for_profit ? totals->income - totals->cost : totals->cost;
        }
    }
}

StkRoll *stk_roll_join(const StkCourse *course, const GPtrArray *line, const StkStudy *study,
                       GError **error)
{
    g_autoptr(StkRoll) roll = g_new0(StkRoll, 1);
    g_autoptr(StkOptions) options = stk_record_copy(study->options);
    const StkMethod *method = stk_method_find(options->method, error);

    roll->windows = g_array_new(FALSE, FALSE, sizeof(StkRolledWindow));
    roll->n_periods = stk_line_end(line);
    if (!method || (!is_unbroken(course, line) && !stk_fail_as_damaged(error)))
        return NULL;
    stk_set_text(&options->method, method->name);
    if (stk_line_failed(line)) {
        roll->failure = stk_stretch_run(course, stk_line_last(line), options, NULL, error);
        if (!roll->failure)
            return NULL;
    }
    if (roll->n_periods > 0) {
        roll->run = join(roll, course, line, study, options, error);
        if (!roll->run)
            return NULL;
        price_windows(roll);
    }
    return g_steal_pointer(&roll);
}
