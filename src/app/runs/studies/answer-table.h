/* One table of a study's answer, on a card. */
#pragma once

#include "app/runs/control/controller.h"

/* `row_runs` is NULL or empty, or has for each row the StkKeptRun that it opens, or NULL. All three
 * must outlast the card's time on the screen. */
GtkWidget *stk_answer_table_new(StkController *controller, const StkTable *table,
                                const GPtrArray *row_runs);
