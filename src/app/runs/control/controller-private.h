/* What the parts of StkController share. */
#pragma once

#include "app/runs/control/controller.h"

struct _StkController {
    GObject parent_instance;

    StkShell *shell; /* borrowed */
    StkDocument *document;
    StkRunQueue *queue, *study_queue;
    StkOptions *options;

    /* What the user chose. A choice outlasts its run's deletion, so that undo brings it back. */
    StkRun *shown;
    StkRun *compared[2];
    StkRun *first_of_pair; /* finished, and waiting for the second */

    char *profile; /* the name of the current one, when the document last changed */

    StkStudy *study; /* on show */
    /* Of the study that finished last. It is kept until the project is saved or work goes on, since
     * the copy for recovery takes a while to be written. */
    StkJournal *journal;
};

void stk_controller_notify(StkController *self);
void stk_controller_file_job(StkController *self, const StkRunJob *job);
void stk_controller_file_study(StkController *self, const StkRunJob *job);
void stk_controller_drop_journal(StkController *self);
/* A user who has gone on editing is told, and not taken away from the work. */
void stk_controller_announce(StkController *self, StkPageId page, const char *text);
