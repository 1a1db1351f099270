/* How long the window takes to scroll, edit and sort a table of 1,000 units. Times are the
 * process's CPU time for everything up to the painted frame, with GTK's software renderer. */
#include "harness.h"
#include "support/random-case.h"

#include <time.h>

#define N_UNITS 1000

typedef void (*StepFunc)(StkSheet *sheet, int step);

static GtkAdjustment *rows_of(StkSheet *sheet)
{
    return gtk_scrolled_window_get_vadjustment(
        stk_test_find(sheet, GTK_TYPE_SCROLLED_WINDOW, NULL));
}

static void scroll_by_wheel(StkSheet *sheet, int step)
{
    gtk_adjustment_set_value(rows_of(sheet),
                             (step + 1) * 3 * gtk_adjustment_get_step_increment(rows_of(sheet)));
}

static void scroll_by_page(StkSheet *sheet, int step)
{
    gtk_adjustment_set_value(rows_of(sheet),
                             gtk_adjustment_get_upper(rows_of(sheet)) -
                                 (step + 1) * gtk_adjustment_get_page_size(rows_of(sheet)));
}

static void move_cursor(StkSheet *sheet, int step)
{
    stk_sheet_set_cursor(sheet, step, 3);
}

static void edit_cell(StkSheet *sheet, int step)
{
    g_autofree char *text = g_strdup_printf("%d", 900 + step);
    stk_sheet_paste_text(sheet, text);
}

static void sort_by_name(StkSheet *sheet, int step)
{
    stk_sheet_sort(sheet, 0, step % 2);
}

static void measure(const char *what, StkSheet *sheet, StepFunc take_step, int n_steps)
{
    clock_t start = clock();
    for (int step = 0; step < n_steps; step++) {
        take_step(sheet, step);
        stk_test_settle();
    }
    g_print("%-24s %6.1f ms\n", what,
            1000.0 * (double)(clock() - start) / CLOCKS_PER_SEC / n_steps);
}

int main(int argc, char **argv)
{
    stk_test_init_application(&argc, &argv);
    StkWindow *window = stk_test_window_with(stk_test_random_case(
        1, N_UNITS, 168, STK_TEST_MIN_TIMES | STK_TEST_RAMPS | STK_TEST_COLD_STARTS));
    StkSheet *sheet = stk_test_show_sheet(window, STK_PAGE_UNITS);
    measure("scroll three rows", sheet, scroll_by_wheel, 150);
    measure("scroll a page", sheet, scroll_by_page, 25);
    measure("move to the next unit", sheet, move_cursor, 50);
    measure("edit a cell", sheet, edit_cell, 20);
    measure("sort by name", sheet, sort_by_name, 10);
    stk_test_window_close(window);
    return 0;
}
