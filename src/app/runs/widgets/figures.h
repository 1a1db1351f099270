/* Six headline figures: in one row, or in two or three where that does not fit. */
#pragma once

#include "model/run.h"

#include <gtk/gtk.h>

#define STK_TYPE_FIGURES (stk_figures_get_type())
G_DECLARE_FINAL_TYPE(StkFigures, stk_figures, STK, FIGURES, GtkWidget)

void stk_figures_set_run(StkFigures *self, const StkRun *run);
/* For figures that are not a run's. `style` is a style class, and may be NULL. */
void stk_figures_set_tile(StkFigures *self, int index, const char *title, const char *value,
                          const char *detail, const char *style);
