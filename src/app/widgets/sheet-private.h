/* What the parts of the sheet share: sheet.c (rows and cursor), sheet-grid.c (geometry and
 * scrolling), sheet-draw.c, sheet-input.c (keys, pointer and menus), sheet-edit.c and
 * sheet-access.c. */
#pragma once

#include "app/widgets/sheet.h"

#define STK_SHEET_PADDING 8

typedef struct {
    char *title, *measure, *help;
    StkSheetColumnKind kind;
    int digits;
    gboolean editable;
    int x, width; /* pixels, before scrolling */
} StkPlacedColumn;

/* A cell by its place in the view, not in the source. */
typedef struct {
    int line, column;
} StkSpot;

typedef struct {
    StkSpot first, last;
} StkSheetBlock;

struct _StkSheet {
    GtkWidget parent;

    /* Children. */
    GtkWidget *scroller, *grid, *editor, *message, *popover;

    /* Borrowed. */
    const StkSheetSource *source;
    gpointer data;

    GArray *columns; /* StkPlacedColumn */
    GArray *order;   /* the source's row on each line */
    GHashTable
        *layouts; /* PangoLayout by width and text, since shaping is most of a frame's cost */
    GPtrArray *stand_ins; /* for screen readers: the row of headings, then rows of cells */
    StkSpot described;    /* the first cell that they stand for */
    GMenuModel *extra_menu;
    char *filter;
    char *refusal; /* why the text in the editor was not accepted */

    int sort_column;
    gboolean descending;
    StkSpot cursor, anchor;
    int line_height, header_height;
    gboolean measured;
    gboolean reveal_pending;

    gboolean editing;
    gboolean begun_by_typing; /* the side arrows then leave the cell, as in a spreadsheet */
    gboolean committing;
    gboolean selecting; /* with the pointer */
};

static inline int stk_sheet_n_lines(StkSheet *self)
{
    return (int)self->order->len;
}

static inline int stk_sheet_n_columns(StkSheet *self)
{
    return (int)self->columns->len;
}

static inline StkPlacedColumn *stk_sheet_column(StkSheet *self, int column)
{
    return &g_array_index(self->columns, StkPlacedColumn, column);
}

static inline int stk_sheet_row_on_line(StkSheet *self, int line)
{
    return g_array_index(self->order, int, line);
}

static inline gboolean stk_sheet_has_cells(StkSheet *self)
{
    return self->order->len > 0 && self->columns->len > 0;
}

/* sheet.c */
StkSheetBlock stk_sheet_selection(StkSheet *self);
void stk_sheet_move_to(StkSheet *self, StkSpot spot, gboolean extend);
void stk_sheet_select_all(StkSheet *self);
void stk_sheet_describe_cursor(StkSheet *self);
StkCellStyle stk_sheet_cell_style(StkSheet *self, StkSpot spot, char **reason);
gboolean stk_sheet_can_edit(StkSheet *self, int column);

/* sheet-grid.c; points and rectangles are in the grid's coordinates */
GtkWidget *stk_sheet_grid_new(StkSheet *sheet);
GdkRectangle stk_sheet_cell_area(StkSheet *self, StkSpot spot);
/* The line is -1 in the header. Either member is one past the last beyond the cells. */
StkSpot stk_sheet_spot_at(StkSheet *self, double x, double y);
void stk_sheet_reveal_cursor(StkSheet *self);

/* sheet-draw.c */
void stk_sheet_measure_columns(StkSheet *self);
void stk_sheet_draw(StkSheet *self, GtkSnapshot *snapshot);

/* sheet-input.c */
void stk_sheet_install_actions(GtkWidgetClass *class);
void stk_sheet_watch_input(StkSheet *self);

/* sheet-edit.c */
GtkWidget *stk_sheet_editor_new(StkSheet *self);
void stk_sheet_start_typing(StkSheet *self, const char *text);
void stk_sheet_cancel_editing(StkSheet *self);
void stk_sheet_fill_selection(StkSheet *self, const char *text);
void stk_sheet_toggle_flag(StkSheet *self);

/* sheet-access.c */
void stk_sheet_update_stand_ins(StkSheet *self, gboolean cells_changed);
void stk_sheet_place_stand_ins(StkSheet *self, int width);
GtkWidget *stk_sheet_cursor_stand_in(StkSheet *self); /* NULL if there are no cells */
gboolean stk_sheet_cells_have_focus(StkSheet *self);  /* and not the editor or a menu */
