/* The import dialog's choices for how a market file is read: which column and rows, in which
 * measure, and what its times mean. It is a box of two groups, "Values" and "Times in the File".
 * Signals "changed" and "column-changed" (void), when the user changes a choice. */
#pragma once

#include "io/market/market.h"

#include <adwaita.h>

#define STK_TYPE_LAYOUT_FORM (stk_layout_form_get_type())
G_DECLARE_FINAL_TYPE(StkLayoutForm, stk_layout_form, STK, LAYOUT_FORM, GtkBox)

/* Guesses how to read `table`, which must outlive its use here. FALSE if it holds no series. */
gboolean stk_layout_form_set_table(StkLayoutForm *self, const StkTable *table,
                                   const StkReadOptions *options);
const StkMarketLayout *stk_layout_form_get_layout(StkLayoutForm *self); /* may be NULL */
void stk_layout_form_choose_column(StkLayoutForm *self, int column);    /* if it has values */
/* The lane that such values went into last time, else the one that they seem to be for. One beyond
 * the last stands for a new renewable. */
int stk_layout_form_suggest_lane(StkLayoutForm *self, const StkProfile *profile);
/* Keeps the choices for the next file with these headings. */
void stk_layout_form_remember(StkLayoutForm *self, const char *lane_key, GPtrArray *mapping);

/* The whole series, as the choices stand. */
StkTimeSeries *stk_layout_form_read(StkLayoutForm *self, const StkReadOptions *options,
                                    StkReadLog *log, GError **error);
/* The control that answers the question, or NULL. */
GtkWidget *stk_layout_form_control_for(StkLayoutForm *self, StkQuestion question);

/* Shows or hides the row that holds a control. */
void stk_show_row_of(gpointer control, gboolean visible);
