/* Going on from a run: the next week, or the rest of this one. */
#include "app/runs/control/controller-private.h"

#include "model/calendar-entry.h"
#include "model/weeks/carry.h"
#include "model/weeks/next.h"

#include <glib/gi18n-lib.h>

/* Begins an edit that adds the profile, and returns the project; NULL if that fails. */
static StkProject *begin_profile(StkController *self, const char *label, const StkRun *run,
                                 const StkNextRequest *request, GPtrArray *notes)
{
    StkProject *draft = stk_document_begin(self->document, label);
    g_autoptr(GError) error = NULL;
    StkProfile *profile = stk_project_plan_next(draft, run, request, notes, &error);

    if (profile == NULL) {
        stk_document_cancel(self->document);
        stk_shell_show_error(self->shell, _("Could Not Add the Profile"), error->message);
        return NULL;
    }
    g_ptr_array_add(draft->profiles, profile);
    return draft;
}

/* Takes `news`, and adds the notes to it. */
static void announce_profile(StkController *self, char *news, GPtrArray *notes)
{
    g_ptr_array_insert(notes, 0, news);
    g_ptr_array_add(notes, NULL);

    g_autofree char *text = g_strjoinv(" ", (char **)notes->pdata);
    stk_shell_toast_with_undo(self->shell, text);
}

static void show_tab(StkController *self, const char *table, const char *column)
{
    g_autofree char *key = g_strdup(column);

    stk_shell_go_to_finding(self->shell, &(StkFinding){.table = table, .column = key});
}

static void add_next_week(StkController *self, const StkRun *run)
{
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    StkNextRequest request = stk_next_request_default(run);
    StkProject *draft = begin_profile(self, _("Plan Next Week"), run, &request, notes);

    if (draft == NULL)
        return;
    stk_document_commit_to_profile(self->document, (int)draft->profiles->len - 1);
    show_tab(self, "periods", "demand");
    announce_profile(self,
                     g_strdup_printf(_("“%s” begins where the run ends."),
                                     stk_document_get_profile(self->document)->settings->name),
                     notes);
}

static void update_next_week(StkController *self, const StkRun *run, int index)
{
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    StkProject *draft = stk_document_begin(self->document, _("Update Initial State"));

    stk_carry_state(run, stk_next_request_default(run).from, draft->fleet,
                    g_ptr_array_index(draft->profiles, index), notes);
    stk_document_commit_to_profile(self->document, index);
    show_tab(self, "units", "initial_hours");
    announce_profile(self,
                     g_strdup_printf(_("“%s” begins where the run ends."),
                                     stk_document_get_profile(self->document)->settings->name),
                     notes);
}

static void on_next_week_answered(AdwMessageDialog *dialog, const char *response,
                                  StkController *self)
{
    const StkRun *run = g_object_get_data(G_OBJECT(dialog), "run");
    int index = stk_project_find_next(stk_controller_get_project(self), run);

    if (self->shell == NULL)
        return;
    if (g_str_equal(response, "update") && index >= 0)
        update_next_week(self, run, index);
    else if (g_str_equal(response, "add"))
        add_next_week(self, run);
}

void stk_controller_plan_next(StkController *self, const StkRun *run)
{
    const StkProject *project = stk_controller_get_project(self);
    int index = stk_project_find_next(project, run);

    if (index < 0) {
        add_next_week(self, run);
        return;
    }

    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(
        adw_message_dialog_new(NULL, _("Next Week Has a Profile Already"), NULL));
    adw_message_dialog_format_body(
        dialog,
        _("“%s” begins where this run ends. It can take its initial state from this run, and keep "
          "its series and availability."),
        ((const StkProfile *)g_ptr_array_index(project->profiles, index))->settings->name);
    adw_message_dialog_add_responses(dialog, "close", _("_Cancel"), "add", _("_Add Another"),
                                     "update", _("_Update It"), NULL);
    adw_message_dialog_set_response_appearance(dialog, "update", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "update");
    g_object_set_data_full(G_OBJECT(dialog), "run", stk_run_ref(run),
                           (GDestroyNotify)stk_run_unref);
    g_signal_connect_object(dialog, "response", G_CALLBACK(on_next_week_answered), self, 0);
    stk_controller_present_dialog(self, GTK_WINDOW(dialog));
}

void stk_controller_replan(StkController *self, const StkRun *run, const StkReplanRequest *request)
{
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    StkNextRequest rest = {
        .from = request->from, .days = STK_REST_OF_WEEK, .look_ahead_hours = NAN};
    StkProject *draft = begin_profile(self, _("Re-plan"), run, &rest, notes);

    if (draft == NULL)
        return;

    int index = (int)draft->profiles->len - 1;
    gint64 start = stk_profile_timeline(g_ptr_array_index(draft->profiles, index)).start;
    if (request->unit != NULL)
        stk_project_add_trip(draft, index, request->unit,
                             request->seconds_out == STK_OPEN_END ? STK_OPEN_END
                                                                  : start + request->seconds_out);
    /* Run is to solve the rest as the week was solved. */
    draft->settings->objective = run->problem->input->settings->objective;
    stk_document_commit_to_profile(self->document, index);
    if (request->then_solve) {
        stk_controller_run(self, NULL);
        return;
    }
    show_tab(self, "units", "initial_hours");
    announce_profile(self, g_strdup(_("Correct what differs from the plan, then press Run.")),
                     notes);
}
