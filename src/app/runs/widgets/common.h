/* Small things that the pages about runs have in common. */
#pragma once

#include "app/runs/control/wording.h"
#include "chart/kinds.h"
#include "solver/solve.h"

#include <adwaita.h>

#define STK_RUNS_RESOURCE(name) "/app/stoker/Stoker/runs/" name

/* Hides the label if the badge has no text. */
void stk_show_badge(GtkLabel *label, StkBadge badge);
/* Hides the label if `text` is NULL or empty. */
void stk_show_text(GtkLabel *label, const char *text);
GtkWidget *stk_label_new(const char *text, const char *style); /* flush left; `style` may be NULL */
/* Shows or hides a page of a stack, with its button in any switcher. */
void stk_stack_offer(GtkStack *stack, const char *name, gboolean offered);
void stk_list_box_clear(GtkListBox *list);
void stk_name_for_screen_readers(gpointer widget, const char *name);

/* Fills a drop-down with cost, income and profit, in the order of StkMoney. */
void stk_drop_down_offer_money(GtkDropDown *drop_down);

/* Gives the row an empty list, which it keeps. */
GtkStringList *stk_combo_row_offer_list(AdwComboRow *row);
void stk_combo_row_on_chosen(AdwComboRow *row, GCallback handler, gpointer object);

char *stk_method_describe(const StkMethod *method); /* as markup */
/* The convergence curves of StkRun items, overlaid and named by method. */
StkChart *stk_overlay_chart_new(const GPtrArray *runs, const StkSettings *settings,
                                gboolean by_iterations);
