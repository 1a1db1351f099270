/* The import dialog's choices for a load or price file: which column, how to read its times, and
 * which days go where. Signal "changed" (void), when the user changes one. */
#pragma once

#include "app/import/layout-form.h"
#include "model/project.h"

#include <adwaita.h>

#define STK_TYPE_SERIES_PANEL (stk_series_panel_get_type())
G_DECLARE_FINAL_TYPE(StkSeriesPanel, stk_series_panel, STK, SERIES_PANEL, AdwBin)

/* Guesses how to read `table`, which must outlive its use here. FALSE if it holds no series. */
gboolean stk_series_panel_set_table(StkSeriesPanel *self, const StkTable *table,
                                    const StkReadOptions *options, const StkProfile *profile);
const StkMarketLayout *stk_series_panel_get_layout(StkSeriesPanel *self); /* may be NULL */

void stk_series_panel_choose_column(StkSeriesPanel *self, int column); /* if it has values */

/* Puts the series into the project as the choices stand. `*profile_index` and `*lane` become its
 * place, and the result says what was done. Missing values are warnings in `log`. */
char *stk_series_panel_apply(StkSeriesPanel *self, StkProject *project, int *profile_index,
                             int *lane, const StkReadOptions *options, StkReadLog *log,
                             GError **error);
/* The control that answers the question, or NULL. */
GtkWidget *stk_series_panel_control_for(StkSeriesPanel *self, StkQuestion question);
