/* Steps that the tests of the runs pages share. */
#pragma once

#include "app/widgets/chart-view.h"
#include "harness.h"

const StkProject *project_of(StkWindow *window);
/* Waits until the project has that many runs, and returns the last. */
const StkRun *wait_for_runs(StkWindow *window, guint count);

void click(gpointer root, const char *id);
void show_tab(StkWindow *window, const char *name);
StkChartView *chart_in(StkWindow *window, const char *card_id);
/* Drags along a row of a chart, with the hits that the chart gives for those points. */
void drag_along(StkChartView *view, int row, int from, int to);
gboolean press(StkChartView *view, guint key, GdkModifierType modifiers);

gpointer wait_for_dialog(GType type);
void choose(gpointer dialog, const char *row_id, const char *item);
/* Answers the file chooser that is about to appear. */
void choose_file(GFile *file);

GtkWindow *open_options(StkWindow *window, const char *method);
/* Starts a run that would take hours, and waits until it shows a schedule's cost. */
void start_endless_run(StkWindow *window);
