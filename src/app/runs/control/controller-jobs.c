/* Starting jobs, and filing what comes of them. */
#include "app/runs/control/controller-private.h"

#include "app/runs/control/wording.h"
#include "model/validate.h"
#include "model/weeks/replan.h"

#include <glib/gi18n-lib.h>

static gboolean name_is_taken(StkController *self, const char *name)
{
    for (int i = 0; stk_controller_get_kept(self, i) != NULL; i++) {
        if (g_str_equal(stk_controller_get_kept(self, i)->name, name))
            return TRUE;
    }
    for (int i = 0; i < stk_run_queue_count(self->queue); i++) {
        if (g_str_equal(stk_run_queue_get(self->queue, i)->name, name))
            return TRUE;
    }
    return FALSE;
}

/* Whether a run of another week is kept, from which this one's name should tell it. */
static gboolean has_other_weeks(StkController *self, const StkProfile *profile)
{
    for (int i = 0; stk_controller_get_kept(self, i) != NULL; i++) {
        const StkProfile *other = stk_controller_get_kept(self, i)->run->problem->input->profile;
        if (!g_str_equal(other->settings->start, profile->settings->start))
            return TRUE;
    }
    return FALSE;
}

static char *new_name(StkController *self, const StkCase *input, const StkOptions *options)
{
    gboolean for_profit = input->settings->objective == STK_OBJECTIVE_PROFIT;
    const char *aim = stk_pins_count(input->profile) > 0 ? _("What-if")
                      : *input->profile->replan->run     ? C_("run", "Re-plan")
                      : for_profit                       ? _("Most profit")
                                                         : _("Least cost");
    gboolean by_default = stk_method_find(options->method, NULL) == stk_methods()[0];
    g_autofree char *stem =
        by_default ? g_strdup(aim) : g_strdup_printf("%s (%s)", aim, options->method);
    g_autoptr(GDateTime) start = stk_profile_period_start(input->profile, 0);
    g_autofree char *day =
        start != NULL && has_other_weeks(self, input->profile)
            /* Translators: a day, in the codes of g_date_time_format(). xgettext:no-c-format */
            ? g_date_time_format(start, _("%-d %b"))
            : NULL;
    char *name = g_strjoin(", ", stem, day, NULL);

    for (int number = 2; name_is_taken(self, name); number++) {
        g_autofree char *numbered = g_strdup_printf("%s %d", stem, number);
        g_free(name);
        name = g_strjoin(", ", numbered, day, NULL);
    }
    return name;
}

static const StkFinding *first_error(const GPtrArray *findings)
{
    for (guint i = 0; i < findings->len; i++) {
        const StkFinding *finding = g_ptr_array_index(findings, i);
        if (finding->severity == STK_SEVERITY_ERROR)
            return finding;
    }
    return NULL;
}

static void go_to_first_error(AdwMessageDialog *dialog, const char *response, StkController *self)
{
    if (self->shell != NULL)
        stk_shell_go_to_finding(self->shell,
                                first_error(g_object_get_data(G_OBJECT(dialog), "findings")));
}

/* If the case cannot be solved, says why and offers to go there. */
static gboolean vet(StkController *self, const StkCase *input)
{
    g_autoptr(GPtrArray) findings = stk_case_validate(input);
    const StkFinding *error = first_error(findings);

    if (error == NULL)
        return TRUE;
    GtkWidget *widget = adw_message_dialog_new(stk_shell_get_host(self->shell),
                                               _("Not Ready to Run"), error->message);
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(widget);
    adw_message_dialog_add_responses(dialog, "close", _("_Close"), "show", _("_Show Me"), NULL);
    adw_message_dialog_set_response_appearance(dialog, "show", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "show");
    g_object_set_data_full(G_OBJECT(dialog), "findings", g_steal_pointer(&findings),
                           (GDestroyNotify)g_ptr_array_unref);
    g_signal_connect_object(dialog, "response::show", G_CALLBACK(go_to_first_error), self, 0);
    gtk_window_present(GTK_WINDOW(dialog));
    return FALSE;
}

/* An edit made after pinning may have put a pin where none may be. */
static void trim_pins(StkController *self)
{
    if (stk_pins_count(stk_document_get_profile(self->document)) == 0)
        return;
    StkProject *draft = stk_document_begin(self->document, _("Trim Pins"));
    if (!stk_pins_trim(draft, stk_document_get_profile_index(self->document))) {
        stk_document_cancel(self->document);
        return;
    }
    stk_document_commit(self->document);
    stk_shell_toast(self->shell, _("Pins that clash with availability or initial state were cut"));
}

StkCase *stk_controller_prepare_case(StkController *self, StkObjective objective)
{
    trim_pins(self);

    g_autoptr(StkCase) input = stk_case_copy(stk_document_get_case(self->document));
    input->settings->objective = objective;
    return vet(self, input) ? g_steal_pointer(&input) : NULL;
}

static void submit(StkController *self, StkRunJobPurpose purpose, const StkCase *input,
                   const StkOptions *options, const StkRun *start)
{
    g_autofree char *name = new_name(self, input, options);
    StkRunJob *job = stk_run_job_new(name, input, options);

    /* A re-plan begins from the orders that stand, so that few of them change. */
    const StkKeptRun *standing =
        stk_project_find_replanned(stk_controller_get_project(self), input->profile);
    job->purpose = purpose;
    stk_set_run(&job->start, start == NULL && standing != NULL ? standing->run : start);
    stk_run_queue_add(self->queue, job);
}

static void solve(StkController *self, StkObjective objective, const StkOptions *options,
                  const StkRun *start)
{
    g_autoptr(StkCase) input = stk_controller_prepare_case(self, objective);

    if (input == NULL)
        return;
    submit(self, STK_JOB_SOLVE, input, options, start);
    stk_shell_show_page(self->shell, STK_PAGE_RUNS);
}

void stk_controller_run(StkController *self, const StkRun *start)
{
    solve(self, stk_controller_get_project(self)->settings->objective, self->options, start);
}

void stk_controller_run_again(StkController *self, const StkRun *run)
{
    int profile =
        stk_project_find_profile(stk_controller_get_project(self), stk_run_profile_name(run));

    if (profile >= 0)
        stk_document_set_profile_index(self->document, profile);
    solve(self, run->problem->input->settings->objective, run->options,
          run->result->schedule != NULL ? run : NULL);
}

void stk_controller_run_both_objectives(StkController *self)
{
    g_autoptr(StkCase) for_cost = stk_controller_prepare_case(self, STK_OBJECTIVE_COST);
    g_autoptr(StkCase) for_profit =
        for_cost != NULL ? stk_controller_prepare_case(self, STK_OBJECTIVE_PROFIT) : NULL;

    if (for_profit == NULL)
        return;
    submit(self, STK_JOB_COMPARE_FIRST, for_cost, self->options, NULL);
    submit(self, STK_JOB_COMPARE_SECOND, for_profit, self->options, NULL);
    stk_shell_show_page(self->shell, STK_PAGE_COMPARE);
}

/* A study's runs are made anew each time that it is opened, so the same one is told by its content.
 */
void stk_controller_open_as_run(StkController *self, const StkRun *run, const char *name)
{
    g_autofree char *fingerprint = stk_run_fingerprint(run);
    const StkKeptRun *kept = stk_project_find_run(stk_controller_get_project(self), fingerprint);
    g_autofree char *unique = g_strdup(name);

    for (int number = 2; name_is_taken(self, unique); number++) {
        g_free(unique);
        unique = g_strdup_printf("%s (%d)", name, number);
    }
    if (kept != NULL && stk_case_equal(kept->run->problem->input, run->problem->input))
        run = kept->run;
    else
        stk_document_add_run(self->document, run, unique);
    stk_controller_set_shown(self, run);
    stk_shell_show_page(self->shell, STK_PAGE_RUNS);
}

void stk_controller_announce(StkController *self, StkPageId page, const char *text)
{
    if (stk_shell_get_page(self->shell) == page)
        return;

    g_autofree char *action = g_strdup_printf("win.show-page(%d)", page);
    stk_shell_toast_with_button(self->shell, text, _("_Show"), action);
}

static gboolean next_job_is(StkController *self, StkRunJobPurpose purpose)
{
    const StkRunJob *next = stk_run_queue_get(self->queue, 0);

    return next != NULL && next->purpose == purpose;
}

static void file_run(StkController *self, const StkRunJob *job, const StkRun *first_of_pair)
{
    gboolean completes_pair = job->purpose == STK_JOB_COMPARE_SECOND && first_of_pair != NULL;

    stk_set_run(&self->shown, job->run);
    if (completes_pair) {
        stk_set_run(&self->compared[0], first_of_pair);
        stk_set_run(&self->compared[1], job->run);
    }
    stk_document_add_run(self->document, job->run, job->name);

    if (completes_pair) {
        stk_controller_announce(self, STK_PAGE_COMPARE, _("Cost and profit are ready to compare"));
    } else if (job->purpose == STK_JOB_COMPARE_FIRST && next_job_is(self, STK_JOB_COMPARE_SECOND)) {
        stk_set_run(&self->first_of_pair, job->run);
    } else {
        g_autofree char *result = stk_run_describe_result(job->run);
        g_autofree char *text = g_strdup_printf(_("“%s” has finished. %s"), job->name, result);
        stk_controller_announce(self, STK_PAGE_RUNS, text);
    }
}

void stk_controller_file_job(StkController *self, const StkRunJob *job)
{
    g_autoptr(StkRun) first_of_pair = g_steal_pointer(&self->first_of_pair);

    if (job->error != NULL) {
        g_autofree char *heading = g_strdup_printf(_("Could Not Solve “%s”"), job->name);
        stk_shell_show_error(self->shell, heading, job->error->message);
    } else if (job->stopping && job->run->result->outcome == STK_OUTCOME_NO_SOLUTION) {
        stk_shell_toast(self->shell, _("Stopped before a schedule was found"));
    } else {
        file_run(self, job, first_of_pair);
    }
}
