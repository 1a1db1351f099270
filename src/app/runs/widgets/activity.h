/* The run under way, with its live convergence plot and Stop, and those that wait. It shows itself
 * only while there is work. */
#pragma once

#include "app/runs/control/controller.h"

#define STK_TYPE_ACTIVITY (stk_activity_get_type())
G_DECLARE_FINAL_TYPE(StkActivity, stk_activity, STK, ACTIVITY, AdwBin)

void stk_activity_attach(StkActivity *self, StkController *controller);
/* On a page that has nothing else to show it comes at once, and large. */
void stk_activity_set_alone(StkActivity *self, gboolean alone);

/* A few words on how far the job is, such as "Gap 0.12%". */
char *stk_run_job_describe_progress(const StkRunJob *job);
/* The same at length, for a study: "3 of 12 points, about 2 min left". */
char *stk_run_job_describe_study(const StkRunJob *job);
