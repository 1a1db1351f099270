/* What the parts of StkDesk share. */
#pragma once

#include "app/runs/desk.h"

struct _StkDesk {
    GObject parent_instance;

    StkWindow *window; /* borrowed */
    StkDocument *document;
    StkRunQueue *queue;
    StkOptions *options;

    /* What the user chose. A choice outlasts its run's deletion, so that undo brings it back. */
    StkRun *shown;
    StkRun *compared[2];
    StkRun *first_of_pair; /* finished, and waiting for the second */

    GPtrArray *trials;
    StkCase *trials_case;
};

void stk_desk_notify(StkDesk *self);
void stk_desk_file_job(StkDesk *self, const StkRunJob *job);
