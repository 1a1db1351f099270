#include "studies/runner.h"

#include "model/parallel.h"
#include "model/text.h"
#include "studies/journal.h"

#include <glib/gi18n-lib.h>
#include <math.h>

typedef struct {
    StkStudy *study;
    const StkStudyPlan *plan;
    StkStudyHooks hooks;
    GCancellable *stop; /* by the caller, or by an error */
    int *parts;
    int n_threads;

    GMutex lock; /* guards what follows and the study, and serialises the progress */
    GCond changed;
    GSequence *ready; /* the numbers of the pieces that could begin, in order */
    GSList **waiting; /* per piece, the numbers of those that need it */
    int n_running;
    int widest; /* the most that have been ready or running at once, up to `n_threads` */
    StkStudyProgress progress;
    double seconds; /* of the pieces that were done since the start */
    GError *error;
} StudyRunner;

int *stk_study_plan_parts(const StkStudyPlan *plan, int n_parts)
{
    int *parts = g_new0(int, plan->n_pieces);
    int n_chains = 0;

    /* In turn and not in blocks, since neighbours tend to take equally long. */
    for (int i = plan->n_openings; i < plan->n_pieces; i++) {
        int before = stk_study_plan_follows(plan, i);
        parts[i] = before >= plan->n_openings ? parts[before] : n_chains++ % MAX(n_parts, 1) + 1;
    }
    return parts;
}

static void estimate_time_left(StudyRunner *runner)
{
    StkStudyProgress *progress = &runner->progress;
    int left = progress->total - progress->done;
    double each = runner->seconds / (progress->done - progress->resumed);

    progress->seconds_left = each * ceil((double)left / runner->widest);
}

static void tell_progress(const StudyRunner *runner)
{
    if (runner->hooks.progress)
        runner->hooks.progress(&runner->progress, runner->hooks.user_data);
}

static int compare_numbers(gconstpointer a, gconstpointer b, gpointer unused)
{
    return GPOINTER_TO_INT(a) - GPOINTER_TO_INT(b);
}

static void offer_if_ready(StudyRunner *runner, int index)
{
    if (stk_study_plan_can_do(runner->plan, runner->study, index))
        g_sequence_insert_sorted(runner->ready, GINT_TO_POINTER(index), compare_numbers, NULL);
}

static void keep_piece(StudyRunner *runner, int index, GVariant *piece, double seconds)
{
    runner->study->pieces[index] = piece;
    runner->study->seconds += seconds;
    for (const GSList *item = runner->waiting[index]; item; item = item->next)
        offer_if_ready(runner, GPOINTER_TO_INT(item->data));
    if (index >= runner->plan->n_openings) {
        runner->seconds += seconds;
        runner->progress.done++;
        estimate_time_left(runner);
    }
    tell_progress(runner);
}

/* Called and returns with the lock held. */
static void do_piece(StudyRunner *runner, int index, int n_threads, gpointer *scratch)
{
    g_autoptr(GError) error = NULL;

    runner->n_running++;
    g_mutex_unlock(&runner->lock);

    g_autoptr(StkOptions) options = stk_record_copy(runner->study->options);
    StkPieceJob job = {runner->plan, index, runner->study->pieces, options, runner->stop, scratch};
    gint64 began = g_get_monotonic_time();
    options->threads = n_threads;
    GVariant *piece = runner->plan->kind->solve(&job, &error);
    double seconds = (double)(g_get_monotonic_time() - began) / G_USEC_PER_SEC;
    if (piece) {
        g_assert(stk_study_plan_accepts(runner->plan, index, piece));
        g_variant_get_data(g_variant_take_ref(piece)); /* one block is far smaller than a tree */
        if (runner->hooks.journal)
            stk_journal_add(runner->hooks.journal, index, piece, seconds);
    } else {
        g_cancellable_cancel(runner->stop);
    }

    g_mutex_lock(&runner->lock);
    runner->n_running--;
    if (piece)
        keep_piece(runner, index, piece, seconds);
    else if (!runner->error)
        runner->error = g_steal_pointer(&error);
    g_cond_broadcast(&runner->changed);
}

static void serve(int unused, int worker, gpointer user_data)
{
    StudyRunner *runner = user_data;
    const StkStudyKind *kind = runner->plan->kind;
    gpointer scratch = NULL;

    g_mutex_lock(&runner->lock);
    while (!g_cancellable_is_cancelled(runner->stop)) {
        int n_ready = g_sequence_get_length(runner->ready);
        int width = MIN(n_ready + runner->n_running, runner->n_threads);
        if (width == 0)
            break;
        if (n_ready == 0) {
            g_cond_wait(&runner->changed, &runner->lock);
            continue;
        }

        GSequenceIter *first = g_sequence_get_begin_iter(runner->ready);
        int index = GPOINTER_TO_INT(g_sequence_get(first));
        g_sequence_remove(first);
        runner->widest = MAX(runner->widest, width);
        do_piece(runner, index, runner->n_threads / (kind->compares_times ? runner->widest : width),
                 &scratch);
    }
    g_mutex_unlock(&runner->lock);
    if (scratch && kind->free_scratch)
        kind->free_scratch(scratch);
}

static void do_pieces(StudyRunner *runner, int first, int end)
{
    const StkStudyPlan *plan = runner->plan;
    g_autoptr(GSequence) ready = runner->ready = g_sequence_new(NULL);
    g_autofree GSList **waiting = runner->waiting = g_new0(GSList *, end);
    int n_missing = 0;

    for (int i = first; i < end; i++) {
        if (runner->study->pieces[i] ||
            (i >= plan->n_openings && runner->parts[i] != MAX(runner->hooks.part.index, 1)))
            continue;
        int needs[] = {stk_study_plan_follows(plan, i), stk_study_plan_awaits(plan, i)};
        for (int k = 0; k < 2; k++)
            if (needs[k] >= 0 && (k == 0 || needs[1] != needs[0]))
                waiting[needs[k]] = g_slist_prepend(waiting[needs[k]], GINT_TO_POINTER(i));
        offer_if_ready(runner, i);
        n_missing++;
    }
    if (n_missing > 0) {
        int n_workers = MIN(n_missing, runner->n_threads);
        g_autoptr(StkWorkers) workers = stk_workers_new(n_workers);
        runner->widest = 1;
        runner->progress.is_opening = first < plan->n_openings;
        tell_progress(runner);
        stk_share_tasks(n_workers, serve, runner);
    }
    for (int i = 0; i < end; i++)
        g_slist_free(waiting[i]);
}

StkStudyProgress stk_study_count(const StkStudyPlan *plan, const StkStudy *study, StkPart part)
{
    g_autofree int *parts = stk_study_plan_parts(plan, part.count);
    StkStudyProgress progress = {.seconds_left = NAN};

    for (int i = 0; i < plan->n_pieces; i++) {
        progress.is_opening |= i < plan->n_openings && !study->pieces[i];
        progress.total += parts[i] == MAX(part.index, 1);
        progress.done += parts[i] == MAX(part.index, 1) && study->pieces[i];
    }
    progress.resumed = progress.done;
    return progress;
}

static void pass_on_stop(GCancellable *cancellable, gpointer stop)
{
    g_cancellable_cancel(stop);
}

gboolean stk_study_run(StkStudy *study, const StkStudyHooks *hooks, GError **error)
{
    g_autoptr(StkStudyPlan) plan = stk_study_plan_new(study, error);

    if (!plan)
        return FALSE;

    g_autoptr(GCancellable) stop = g_cancellable_new();
    StudyRunner runner = {study, plan, hooks ? *hooks : (StkStudyHooks){.journal = NULL}, stop};
    GCancellable *cancellable = runner.hooks.cancellable;
    g_autofree int *parts = runner.parts = stk_study_plan_parts(plan, runner.hooks.part.count);
    gulong handler =
        cancellable ? g_cancellable_connect(cancellable, G_CALLBACK(pass_on_stop), stop, NULL) : 0;

    if (runner.hooks.journal)
        stk_journal_replay(runner.hooks.journal, plan, study);
    runner.progress = stk_study_count(plan, study, runner.hooks.part);
    runner.n_threads = stk_options_threads(study->options);
    g_mutex_init(&runner.lock);
    g_cond_init(&runner.changed);
    do_pieces(&runner, 0, plan->n_openings);
    if (!runner.hooks.openings_only && !g_cancellable_is_cancelled(stop))
        do_pieces(&runner, plan->n_openings, plan->n_pieces);
    g_cond_clear(&runner.changed);
    g_mutex_clear(&runner.lock);
    if (cancellable)
        g_cancellable_disconnect(cancellable, handler);
    if (runner.error)
        g_propagate_error(error, runner.error);
    return !runner.error;
}

char *stk_study_describe_count(const StkStudyKind *kind, int done, int total)
{
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
    return g_strdup_printf(_(kind->progress), done, total);
#pragma GCC diagnostic pop
}

char *stk_describe_time_left(double seconds)
{
    int minutes = (int)round(fmin(seconds, G_MAXINT) / 60);

    if (seconds < 90)
        return g_strdup_printf(_("about %d s left"), MAX(1, (int)round(seconds)));
    if (minutes < 90)
        return g_strdup_printf(_("about %d min left"), minutes);
    return g_strdup_printf(_("about %d h %d min left"), minutes / 60, minutes % 60);
}

char *stk_study_describe_progress(const StkStudyKind *kind, const StkStudyProgress *progress)
{
    g_autofree char *count = stk_study_describe_count(kind, progress->done, progress->total);

    if (progress->is_opening)
        return g_strdup(_("Solving the schedule first"));
    if (!isfinite(progress->seconds_left) || progress->done == progress->total)
        return g_steal_pointer(&count);

    g_autofree char *left = stk_describe_time_left(progress->seconds_left);
    return g_strdup_printf("%s, %s", count, left);
}
