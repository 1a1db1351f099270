/* A spreadsheet-like grid over callbacks. It draws only the cells in view, so size costs nothing.
 * It scrolls by itself, keeps the first column and the headers in place, and offers a block
 * selection, keyboard editing, sorting, searching, and copy and paste as tab-separated text.
 *
 * Rows are the source's own indices everywhere, however the view is sorted or filtered.
 *
 * Signals:
 *   "cursor-moved" ()                   the cursor or the selection is different
 *   "activated" (int row, int column)   Enter or a double click on a read-only cell
 *   "paste-refused" (const char *why)   nothing was pasted */
#pragma once

#include "io/reading.h"

#include <gtk/gtk.h>

typedef enum {
    STK_COLUMN_TEXT,
    STK_COLUMN_NUMBER, /* set flush right, and sorted by the source's `number` */
    STK_COLUMN_FLAG,   /* a check box; `number` is 0 or 1 */
} StkSheetColumnKind;

/* The sheet copies the texts. */
typedef struct {
    const char *title;
    const char *measure; /* a second, fainter line such as "MW"; may be NULL */
    const char *help;    /* tooltip; may be NULL */
    StkSheetColumnKind kind;
    int width; /* room for the cells, in digits; the header may widen the column */
    gboolean editable;
} StkSheetColumn;

typedef enum {
    STK_CELL_PLAIN,
    STK_CELL_FAINT, /* a default, or an absent value */
    STK_CELL_WARNING,
    STK_CELL_INVALID,
} StkCellStyle;

typedef struct {
    int row, column;
    const char *text;
    StkDecimalMark mark; /* how to read a number that could be read both ways */
} StkCellEdit;

/* Texts that are returned are freed by the sheet. All but the first two members may be NULL. */
typedef struct {
    int (*count_rows)(gpointer data);
    char *(*text)(gpointer data, int row, int column); /* as shown */
    /* As edited and copied: every digit and no thousands marks. `text` is used if this is NULL. */
    char *(*exact_text)(gpointer data, int row, int column);
    double (*number)(gpointer data, int row, int column);
    /* May set `*reason`, which becomes the tooltip; `reason` is never NULL. */
    StkCellStyle (*style)(gpointer data, int row, int column, char **reason);
    /* What a cell offers in a menu, or NULL if it is only typed. */
    GStrv (*choices)(gpointer data, int row, int column);
    /* Makes all the edits as one step, or none. On failure sets `*failed` to the index of the edit
     * at fault. Rows from count_rows() up are new ones, and come only if `grows`. */
    gboolean (*edit)(gpointer data, const StkCellEdit *edits, int n_edits, int *failed,
                     GError **error);
    /* A first look at pasted text; TRUE if it dealt with it, as a table with headers. */
    gboolean (*paste_table)(gpointer data, const char *text);
    GdkRGBA (*swatch)(gpointer data, int row); /* a dot before the text of the first column */
    gboolean grows;
    gboolean sortable;
} StkSheetSource;

#define STK_TYPE_SHEET (stk_sheet_get_type())
G_DECLARE_FINAL_TYPE(StkSheet, stk_sheet, STK, SHEET, GtkWidget)

/* `source` and `data` must outlive the sheet's use of them; a NULL source empties it. */
void stk_sheet_set_source(StkSheet *self, const StkSheetSource *source, gpointer data);
void stk_sheet_set_label(StkSheet *self, const char *label); /* the accessible name */
/* Items to put last in the context menu. */
void stk_sheet_set_extra_menu(StkSheet *self, GMenuModel *menu);
void stk_sheet_clear_columns(StkSheet *self);
void stk_sheet_add_column(StkSheet *self, const StkSheetColumn *column);
/* Call after the data or the columns have changed. The cursor stays on its row if it can. */
void stk_sheet_reload(StkSheet *self);
/* For other data altogether: forgets the rows, the sorting and the cursor until the next reload. */
void stk_sheet_rewind(StkSheet *self);

/* Shows only the rows with `text` in a text column; NULL or "" shows all. */
void stk_sheet_set_filter(StkSheet *self, const char *text);
void stk_sheet_sort(StkSheet *self, int column, gboolean descending); /* -1: the source's order */
int stk_sheet_count_shown_rows(StkSheet *self);
/* Asks for the height of its rows, up to `most`, as it must in a page that scrolls. */
void stk_sheet_fit_rows(StkSheet *self, int most);

int stk_sheet_get_row(StkSheet *self); /* of the cursor; -1 if there are no rows */
int stk_sheet_get_column(StkSheet *self);
/* Moves the cursor and scrolls to it. -1 keeps the row or the column. */
void stk_sheet_set_cursor(StkSheet *self, int row, int column);
GArray *stk_sheet_get_selected_rows(StkSheet *self); /* ints, rising; the caller frees it */

void stk_sheet_start_editing(StkSheet *self);
/* Commits what is being typed. FALSE if the source refuses it, and the editor stays open. */
gboolean stk_sheet_finish_editing(StkSheet *self);
char *stk_sheet_copy_text(StkSheet *self, gboolean with_headers); /* of the selection */
void stk_sheet_paste_text(StkSheet *self, const char *text);      /* at the cursor */
void stk_sheet_paste_clipboard(StkSheet *self);
