/* What the parts of StkController share. */
#pragma once

#include "app/runs/control/controller.h"

struct _StkController {
    GObject parent_instance;

    StkShell *shell; /* borrowed */
    StkDocument *document;
    StkRunQueue *queue;
    StkOptions *options;

    /* What the user chose. A choice outlasts its run's deletion, so that undo brings it back. */
    StkRun *shown;
    StkRun *compared[2];
    StkRun *first_of_pair; /* finished, and waiting for the second */

    char *profile; /* the name of the current one, when the document last changed */

    GPtrArray *trials;
    StkCase *trials_case;
};

void stk_controller_notify(StkController *self);
void stk_controller_file_job(StkController *self, const StkRunJob *job);
