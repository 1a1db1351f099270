#include "studies/roll/advance.h"

#include "model/error.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>

/* Stepping back may make a stretch of this many periods, or of this many windows. */
#define LONGEST_STRETCH 1500
#define MOST_WINDOWS_BACK 4
/* Terms are eased only if that saves more than this share of what is paid for shortfalls. */
#define WORTH_EASING 0.05
#define FIRST_GRACE 0.75
#define GRACE_STEP 0.25

static const double eases[] = {0.02, 0.1, 0.4};

typedef struct {
    StkRollWindow window;
    const StkHandover *before;
    double ease;
    StkTerms *terms;
    StkCutCase cut;
    StkRun *run;   /* NULL if the terms alone rule out every schedule */
    char *refusal; /* which this then says */
} WindowAttempt;

static void attempt_clear(WindowAttempt *attempt)
{
    g_clear_pointer(&attempt->terms, stk_terms_free);
    stk_cut_case_clear(&attempt->cut);
    g_clear_pointer(&attempt->run, stk_run_unref);
    g_clear_pointer(&attempt->refusal, g_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(WindowAttempt, attempt_clear)

static gboolean succeeded(const WindowAttempt *attempt)
{
    return attempt->run && stk_run_is_valid(attempt->run);
}

static gboolean is_impossible(const WindowAttempt *attempt)
{
    return !attempt->run || attempt->run->result->outcome == STK_OUTCOME_INFEASIBLE;
}

/* This and those that call it return FALSE after an error, or if the roll is cancelled. */
static gboolean solve(const StkRoller *roller, WindowAttempt *attempt, const StkOptions *options,
                      StkSolveHooks hooks, GError **error)
{
    g_autoptr(GError) failure = NULL;

    hooks.cancellable = roller->cancellable;
    attempt->cut = stk_course_cut(roller->course, attempt->window, attempt->before, attempt->terms);
    attempt->run = stk_solve(attempt->cut.input, options, &hooks, &failure);
    /* The whole case is valid, so a window is refused only for a level that is out of reach. */
    if (g_error_matches(failure, STK_ERROR, STK_ERROR_INPUT)) {
        attempt->refusal = g_strdup(failure->message);
    } else if (failure) {
        g_propagate_error(error, g_steal_pointer(&failure));
        return FALSE;
    }
    return !g_cancellable_is_cancelled(roller->cancellable);
}

static gboolean solve_guided(const StkRoller *roller, WindowAttempt *attempt, const StkRun *start,
                             GError **error)
{
    attempt->terms =
        stk_guide_terms(roller->guide, attempt->before, attempt->window, attempt->ease);
    return solve(roller, attempt, roller->options,
                 (StkSolveHooks){.start = start, .without_reasons = TRUE}, error);
}

static GVariant *pack(const StkRoller *roller, const WindowAttempt *attempt)
{
    g_autoptr(StkHandover) after = NULL;

    if (attempt->window.keep == roller->course->problem->n_periods)
        after = stk_handover_new(roller->course);
    else
        after = stk_handover_after(roller->course, attempt->before, attempt->window, attempt->run,
                                   attempt->cut.limit_of);
    /* What an eased window took is made up over the next few, and not all at once. */
    *after->grace = attempt->ease > 0 ? FIRST_GRACE : fmax(0, *attempt->before->grace - GRACE_STEP);
    return stk_stretch_pack(attempt->window, attempt->ease, attempt->before, attempt->terms, after,
                            attempt->run);
}

/* What it pays for demand and reserve that it does not meet. */
static double shortfall(const WindowAttempt *attempt)
{
    if (!succeeded(attempt))
        return INFINITY;
    return attempt->run->whole->total.unserved_cost + attempt->run->whole->total.shortfall_cost;
}

/* A shortfall within the gap may be no more than the solver's choice. */
static double noise_in(const StkRoller *roller, const WindowAttempt *attempt)
{
    double share = CLAMP(roller->options->gap, 1e-6, 0.01);

    return succeeded(attempt) ? share * fabs(attempt->run->result->value) : 0;
}

/* Finds the least ease with which the window does about as well as with the most. */
static GVariant *ease_terms(const StkRoller *roller, const WindowAttempt *strict, GError **error)
{
    g_auto(WindowAttempt) loose = {strict->window, strict->before, 1};

    if (!solve_guided(roller, &loose, succeeded(strict) ? strict->run : NULL, error))
        return NULL;

    double enough = shortfall(&loose) * (1 + WORTH_EASING) + noise_in(roller, strict);
    if (shortfall(strict) <= enough)
        return succeeded(strict) ? pack(roller, strict) : NULL;
    for (gsize k = 0; k < G_N_ELEMENTS(eases); k++) {
        g_auto(WindowAttempt) eased = {strict->window, strict->before, eases[k]};
        if (!solve_guided(roller, &eased, loose.run, error))
            return NULL;
        if (shortfall(&eased) <= enough)
            return pack(roller, &eased);
    }
    return pack(roller, &loose);
}

GVariant *stk_roller_try(const StkRoller *roller, StkRollWindow window, const StkHandover *before,
                         GVariant *start, GError **error)
{
    const StkCourse *course = roller->course;
    g_autoptr(StkRun) draft =
        start ? stk_stretch_run(course, start, roller->options, NULL, error) : NULL;
    g_auto(WindowAttempt) strict = {window, before, 0};

    if ((start && !draft) || !solve_guided(roller, &strict, draft, error))
        return NULL;

    gboolean can_ease =
        window.end < course->problem->n_periods && course->n_levels + course->n_allowances > 0;
    gboolean is_strained = !succeeded(&strict) || (stk_guide_rations(roller->guide) &&
                                                   shortfall(&strict) > noise_in(roller, &strict));
    if (can_ease && is_strained)
        return ease_terms(roller, &strict, error);
    return succeeded(&strict) ? pack(roller, &strict) : NULL;
}

/* Looks for any schedule at all that asks nothing for later, or for the reason why there is none.
 */
static gboolean probe(const StkRoller *roller, WindowAttempt *attempt, GError **error)
{
    g_autoptr(StkOptions) options = stk_record_copy(roller->options);

    options->gap = 1;
    attempt->terms = stk_terms_open(roller->course, attempt->before, attempt->window);
    return solve(roller, attempt, options, (StkSolveHooks){0}, error);
}

/* The end of the roll at `window`, with the reasons that the attempt found. Takes `remark`. */
static GVariant *fail(const StkRoller *roller, StkRollWindow window, const WindowAttempt *attempt,
                      StkOutcome outcome, char *remark)
{
    StkResult *result = stk_result_new();
    const GPtrArray *reasons = attempt->run ? attempt->run->result->problems : NULL;

    result->outcome = outcome;
    if (remark)
        stk_faults_add(result->problems, STK_RULE_DEMAND, window.first, -1, 0, remark);
    if (attempt->refusal)
        stk_faults_add(result->problems, STK_RULE_LEVEL, attempt->window.end - 1, -1, 0,
                       g_strdup(attempt->refusal));
    for (guint i = 0; reasons && i < reasons->len; i++) {
        const StkFault *reason = reasons->pdata[i];
        StkFault *fault =
            stk_faults_add(result->problems, reason->rule,
                           reason->period < 0 ? -1 : attempt->window.first + reason->period, -1,
                           reason->mw, g_strdup(reason->message));
        g_array_append_vals(fault->units, reason->units->data, reason->units->len);
        for (guint k = 0; k < reason->others->len; k++)
            g_ptr_array_add(fault->others, g_strdup(reason->others->pdata[k]));
    }

    g_autoptr(StkRun) run = stk_run_new(roller->course->problem, roller->options, result,
                                        g_get_real_time() / G_USEC_PER_SEC, STK_VERSION, NULL);
    return stk_stretch_pack_failure(window, run);
}

static StkHandover *handover_at(const StkRoller *roller, const GPtrArray *line, guint n_stretches,
                                GError **error)
{
    return n_stretches > 0 ? stk_stretch_after(roller->course, line->pdata[n_stretches - 1], error)
                           : stk_guide_handover(roller->guide, 0);
}

/* No schedule was found, but it is not proved that there is none. */
static GVariant *give_up(const StkRoller *roller, StkRollWindow window, const GPtrArray *line,
                         int went_back_to, GError **error)
{
    const StkProblem *problem = roller->course->problem;
    g_autoptr(StkHandover) before = handover_at(roller, line, line->len, error);
    g_auto(WindowAttempt) attempt = {window, before, 1};

    if (!before)
        return NULL;
    attempt.terms = stk_guide_terms(roller->guide, before, window, 1);
    if (!solve(roller, &attempt, roller->options, (StkSolveHooks){0}, error))
        return NULL;
    if (succeeded(&attempt))
        return pack(roller, &attempt);

    g_autofree char *from = stk_profile_period_label(problem->input->profile, window.first);
    g_autofree char *to = stk_profile_period_label(problem->input->profile, window.end - 1);
    g_autofree char *back = stk_format_hours((window.first - went_back_to) * problem->step);
    char *remark =
        !is_impossible(&attempt)
            ? g_strdup_printf(_("No schedule was found for the window from %1$s to %2$s. Give each "
                                "window more time, or try another method."),
                              from, to)
        : window.first > went_back_to
            ? g_strdup_printf(_("The window from %1$s to %2$s has no schedule that follows the "
                                "earlier ones and leaves enough for the later ones, even with the "
                                "%3$s before it planned again. Try a longer window, or give "
                                "unserved demand a price."),
                              from, to, back)
            : g_strdup_printf(_("The window from %1$s to %2$s has no schedule that leaves enough "
                                "for the later ones. Try a longer window, or give unserved demand "
                                "a price."),
                              from, to);
    return fail(roller, window, &attempt, STK_OUTCOME_NO_SOLUTION, remark);
}

/* Sets `*failure` if no schedule of the whole horizon can get through the periods of `span`. */
static gboolean try_to_disprove(const StkRoller *roller, StkRollWindow window, StkRollWindow span,
                                GVariant **failure, GError **error)
{
    g_autoptr(StkHandover) before = span.first > 0 ? stk_handover_unknown(roller->course)
                                                   : stk_handover_initial(roller->course);
    g_auto(WindowAttempt) attempt = {span, before, 1};

    if (!probe(roller, &attempt, error))
        return FALSE;
    /* Only the final levels of the whole horizon can be truly out of reach. */
    if (is_impossible(&attempt) && (attempt.run || span.end == roller->course->problem->n_periods))
        *failure = fail(roller, window, &attempt, STK_OUTCOME_INFEASIBLE, NULL);
    return TRUE;
}

static gboolean is_over(const StkRoller *roller, GVariant *stretch, GError **error)
{
    return stretch || *error || g_cancellable_is_cancelled(roller->cancellable);
}

/* Solves `span` after so many stretches of the line, or proves that it cannot be done. */
static GVariant *try_span(const StkRoller *roller, StkRollWindow window, StkRollWindow span,
                          const GPtrArray *line, guint n_kept, GError **error)
{
    g_autoptr(StkHandover) before = handover_at(roller, line, n_kept, error);
    GVariant *stretch = before ? stk_roller_try(roller, span, before, NULL, error) : NULL;

    if (!is_over(roller, stretch, error))
        try_to_disprove(roller, window, span, &stretch, error);
    return stretch;
}

static GVariant *step_back(const StkRoller *roller, StkRollWindow window, const GPtrArray *line,
                           GError **error)
{
    int n_periods = roller->course->problem->n_periods;
    int longest = MAX(LONGEST_STRETCH, (MOST_WINDOWS_BACK + 1) * (window.end - window.first));
    StkRollWindow span = window;
    GVariant *stretch = NULL;

    try_to_disprove(roller, window, span, &stretch, error);
    for (guint back = 1; span.first > 0 && !is_over(roller, stretch, error); back *= 2) {
        guint n_kept = line->len - MIN(back, line->len);
        int first = stk_stretch_window(line->pdata[n_kept]).first;
        if (window.end - first > longest)
            break;
        span.first = first;
        stretch = try_span(roller, window, span, line, n_kept, error);
    }
    /* What was left for later may have been the wrong thing, which the whole cannot get wrong. */
    if (!is_over(roller, stretch, error) && n_periods <= longest &&
        span.end - span.first < n_periods)
        stretch =
            try_span(roller, window, (StkRollWindow){0, n_periods, n_periods}, line, 0, error);
    return is_over(roller, stretch, error) ? stretch
                                           : give_up(roller, window, line, span.first, error);
}

GVariant *stk_roller_step_back(const StkRoller *roller, StkRollWindow window, const GPtrArray *line,
                               GError **error)
{
    GError *failure = NULL;
    GVariant *stretch = step_back(roller, window, line, &failure);

    if (failure)
        g_propagate_error(error, failure);
    return stretch;
}
