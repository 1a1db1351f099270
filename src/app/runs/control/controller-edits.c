/* The edits of a project that begin from a run. */
#include "app/runs/control/controller-private.h"

#include "app/runs/control/wording.h"

#include <glib/gi18n-lib.h>

void stk_controller_describe_run(StkController *self, const StkRun *run, const char *name,
                                 const char *note)
{
    int index = stk_controller_index_of(self, run);

    if (index < 0)
        return;
    gboolean renames =
        name[0] != '\0' && !g_str_equal(name, stk_controller_get_kept(self, index)->name);
    StkProject *draft =
        stk_document_begin(self->document, renames ? _("Rename Run") : _("Edit Note"));
    StkKeptRun *kept = g_ptr_array_index(draft->runs, index);
    if (renames)
        stk_set_text(&kept->name, name);
    stk_set_text(&kept->note, note);
    stk_document_commit(self->document);
}

void stk_controller_delete_run(StkController *self, const StkRun *run)
{
    int index = stk_controller_index_of(self, run);

    if (index < 0)
        return;
    g_autofree char *text =
        g_strdup_printf(_("Deleted “%s”"), stk_controller_get_kept(self, index)->name);
    g_ptr_array_remove_index(stk_document_begin(self->document, _("Delete Run"))->runs, index);
    stk_document_commit(self->document);
    stk_shell_toast_with_undo(self->shell, text);
}

static int profile_index_of(StkController *self, const StkRun *run)
{
    return stk_project_find_profile(stk_controller_get_project(self), stk_run_profile_name(run));
}

const StkProfile *stk_controller_get_profile_of(StkController *self, const StkRun *run)
{
    int index = profile_index_of(self, run);

    return index >= 0 ? g_ptr_array_index(stk_controller_get_project(self)->profiles, index) : NULL;
}

static char *describe_bar(StkPinBar bar, const char *unit)
{
    if (bar == STK_PIN_BARRED_BY_OUTAGE)
        return g_strdup_printf(_("%s cannot be pinned during its outage"), unit);
    if (bar == STK_PIN_BARRED_BY_KIND)
        return g_strdup_printf(_("%s can only be pinned off"), unit);
    if (bar == STK_PIN_BARRED_BY_MUST_RUN)
        return g_strdup_printf(_("%s cannot be pinned while it must run"), unit);
    return g_strdup_printf(_("%s cannot be pinned while its initial state holds it"), unit);
}

void stk_controller_pin(StkController *self, const StkRun *run, const StkPin *pin)
{
    int profile = profile_index_of(self, run);
    g_autoptr(GError) error = NULL;
    StkPinBar bar;

    if (profile < 0) {
        stk_shell_toast(self->shell, _("The project no longer has this run’s profile"));
        return;
    }
    const char *label = pin->state == STK_FORCED_FREE ? C_("undo", "Remove Pin") : _("Pin Unit");
    if (!stk_pins_set(stk_document_begin(self->document, label), profile, pin, &bar, &error)) {
        stk_document_cancel(self->document);
        stk_shell_show_error(self->shell, _("Could Not Change the Pins"), error->message);
        return;
    }
    stk_document_commit_to_profile(self->document, profile);
    if (bar != STK_PIN_ALLOWED) {
        g_autofree char *text = describe_bar(bar, pin->unit);
        stk_shell_toast(self->shell, text);
    }
}

void stk_controller_unpin_problem(StkController *self, const StkRun *run, const StkFault *problem)
{
    int profile = profile_index_of(self, run);

    if (profile < 0)
        return;
    StkProject *draft = stk_document_begin(self->document, C_("undo", "Remove Pin"));
    GPtrArray *rows = ((StkProfile *)draft->profiles->pdata[profile])->availability;
    for (guint i = rows->len; i-- > 0;) {
        if (stk_pin_bears_on(rows->pdata[i], run, problem))
            g_ptr_array_remove_index(rows, i);
    }
    stk_document_commit_to_profile(self->document, profile);
    stk_controller_run_again(self, run);
}

void stk_controller_remove_failed_runs(StkController *self)
{
    StkProject *draft = stk_document_begin(self->document, _("Remove Failed Runs and Studies"));

    g_clear_pointer(&draft->failed_runs, g_bytes_unref);
    stk_document_commit(self->document);
    stk_shell_toast_with_undo(self->shell, _("Removed what failed its check"));
}

void stk_controller_clear_pins(StkController *self, const StkRun *run)
{
    int profile = profile_index_of(self, run);

    if (profile < 0)
        return;
    StkProject *draft = stk_document_begin(self->document, _("Clear Pins"));
    stk_pins_clear(g_ptr_array_index(draft->profiles, profile));
    stk_document_commit(self->document);
}
