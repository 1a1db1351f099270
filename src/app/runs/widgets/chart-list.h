/* A column of cards with the charts of some topics, as many as the run has. */
#pragma once

#include "app/state/view-state.h"
#include "chart/kinds.h"

#include <gtk/gtk.h>

/* Fills `box` with the charts of the topics from `first` to `last`, and hides it if there are none.
 * `other` may be NULL. Returns whether there are any. */
gboolean stk_show_topics(GtkBox *box, StkTopic first, StkTopic last, const StkNamedRun *run,
                         const StkNamedRun *other, StkViewState *state);
/* Likewise with the overview of a valid run that is longer than a week. */
gboolean stk_show_overview(GtkBox *box, const StkRun *run);
