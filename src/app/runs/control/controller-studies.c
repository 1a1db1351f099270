/* Starting, resuming and editing studies. */
#include "app/runs/control/controller-private.h"

#include <glib/gi18n-lib.h>

gboolean stk_set_study(StkStudy **slot, const StkStudy *study)
{
    StkStudy *before = *slot;

    if (before == study)
        return FALSE;
    *slot = study != NULL ? stk_study_ref(study) : NULL;
    stk_study_unref(before);
    return TRUE;
}

static int index_of(StkController *self, const StkStudy *study)
{
    const GPtrArray *studies = stk_controller_get_project(self)->studies;

    for (int i = 0; i < (int)studies->len; i++) {
        if (((const StkKeptStudy *)studies->pdata[i])->study == study)
            return i;
    }
    return -1;
}

const StkKeptStudy *stk_controller_get_shown_study(StkController *self)
{
    const GPtrArray *studies = stk_controller_get_project(self)->studies;
    int index = index_of(self, self->study);

    return studies->len > 0 ? studies->pdata[index >= 0 ? index : (int)studies->len - 1] : NULL;
}

void stk_controller_set_shown_study(StkController *self, const StkStudy *study)
{
    if (stk_set_study(&self->study, study))
        stk_controller_notify(self);
}

StkRunQueue *stk_controller_get_study_queue(StkController *self)
{
    return self->study_queue;
}

int stk_controller_find_study_job(StkController *self, const StkStudy *study)
{
    for (int i = 0; i < stk_run_queue_count(self->study_queue); i++) {
        if (stk_run_queue_get(self->study_queue, i)->study == study)
            return i;
    }
    return -1;
}

void stk_controller_drop_journal(StkController *self)
{
    if (self->journal != NULL)
        stk_journal_clear(self->journal);
    g_clear_pointer(&self->journal, stk_journal_close);
}

void stk_controller_resume_study(StkController *self, const StkStudy *study)
{
    int index = index_of(self, study);

    if (index < 0 || stk_controller_find_study_job(self, study) >= 0)
        return;

    const StkKeptStudy *kept = stk_controller_get_project(self)->studies->pdata[index];
    StkRunJob *job = stk_run_job_new(kept->name, study->input, self->options);
    job->purpose = STK_JOB_STUDY;
    job->study = stk_study_ref(study);
    stk_controller_drop_journal(self);
    stk_run_queue_add(self->study_queue, job);
}

void stk_controller_start_study(StkController *self, const StkStudy *study, const char *name)
{
    g_autofree char *unique = stk_project_name_study(stk_controller_get_project(self), name);

    stk_set_study(&self->study, study);
    stk_document_add_study(self->document, study, unique);
    stk_controller_resume_study(self, study);
    stk_shell_show_page(self->shell, STK_PAGE_STUDIES);
}

void stk_controller_advance_study(StkController *self, const StkStudy *before,
                                  const StkStudy *after)
{
    if (stk_study_n_done(after) <= stk_study_n_done(before))
        return;
    if (self->study == before)
        stk_set_study(&self->study, after);
    stk_document_update_study(self->document, before, after);
}

void stk_controller_keep_progress(StkController *self)
{
    const StkRunJob *job = stk_run_queue_get(self->study_queue, 0);

    if (job == NULL || job->latest == NULL ||
        stk_study_n_done(job->latest) <= stk_study_n_done(job->study))
        return;

    g_autoptr(StkStudy) before = stk_study_ref(job->study);
    stk_run_queue_take_latest(self->study_queue);
    stk_controller_advance_study(self, before, job->study);
}

void stk_controller_file_study(StkController *self, const StkRunJob *job)
{
    stk_controller_advance_study(self, job->study, job->latest);
    if (job->error != NULL) {
        g_autofree char *heading = g_strdup_printf(_("Could Not Finish “%s”"), job->name);
        stk_shell_show_error(self->shell, heading, job->error->message);
    } else if (stk_study_is_finished(job->latest)) {
        g_autofree char *text = g_strdup_printf(_("“%s” has finished"), job->name);
        stk_controller_drop_journal(self);
        self->journal = g_steal_pointer(&((StkRunJob *)job)->journal);
        stk_controller_announce(self, STK_PAGE_STUDIES, text);
    }
}

void stk_controller_rename_study(StkController *self, const StkStudy *study, const char *name)
{
    int index = index_of(self, study);

    if (index < 0 || name[0] == '\0')
        return;
    StkKeptStudy *kept =
        stk_document_begin(self->document, _("Rename Study"))->studies->pdata[index];
    stk_set_text(&kept->name, name);
    stk_document_commit(self->document);
}

void stk_controller_delete_study(StkController *self, const StkStudy *study)
{
    int index = index_of(self, study);

    if (index < 0)
        return;
    stk_run_queue_stop(self->study_queue, stk_controller_find_study_job(self, study));

    StkProject *draft = stk_document_begin(self->document, _("Delete Study"));
    g_autofree char *text = g_strdup_printf(
        _("Deleted “%s”"), ((const StkKeptStudy *)draft->studies->pdata[index])->name);
    g_ptr_array_remove_index(draft->studies, index);
    stk_document_commit(self->document);
    stk_shell_toast_with_undo(self->shell, text);
}
