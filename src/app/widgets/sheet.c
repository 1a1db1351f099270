/* The sheet's rows, their order, and the cursor. */
#include "app/widgets/sheet-private.h"

#include <math.h>

#define LEAST_HEIGHT 110 /* the tallest headings, and room for a scroll bar below them */

G_DEFINE_FINAL_TYPE(StkSheet, stk_sheet, GTK_TYPE_WIDGET)

static guint cursor_moved_signal;

static void column_clear(gpointer data)
{
    StkPlacedColumn *column = data;
    g_free(column->title);
    g_free(column->measure);
    g_free(column->help);
}

static gboolean stk_sheet_grab_focus(GtkWidget *widget)
{
    return gtk_widget_grab_focus(STK_SHEET(widget)->grid);
}

static void stk_sheet_dispose(GObject *object)
{
    StkSheet *self = STK_SHEET(object);
    self->source = NULL;
    self->editing = FALSE;
    g_array_set_size(self->order, 0);
    g_ptr_array_set_size(self->stand_ins, 0);
    g_clear_pointer(&self->popover, gtk_widget_unparent);
    g_clear_pointer(&self->editor, gtk_widget_unparent);
    g_clear_pointer(&self->scroller, gtk_widget_unparent);
    g_clear_pointer(&self->message, gtk_widget_unparent);
    g_clear_object(&self->extra_menu);
    G_OBJECT_CLASS(stk_sheet_parent_class)->dispose(object);
}

static void stk_sheet_finalize(GObject *object)
{
    StkSheet *self = STK_SHEET(object);
    g_array_unref(self->columns);
    g_array_unref(self->order);
    g_ptr_array_unref(self->stand_ins);
    g_hash_table_unref(self->layouts);
    g_free(self->filter);
    g_free(self->refusal);
    G_OBJECT_CLASS(stk_sheet_parent_class)->finalize(object);
}

static void stk_sheet_class_init(StkSheetClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = stk_sheet_dispose;
    G_OBJECT_CLASS(class)->finalize = stk_sheet_finalize;
    widget_class->grab_focus = stk_sheet_grab_focus;
    gtk_widget_class_set_layout_manager_type(widget_class, GTK_TYPE_BOX_LAYOUT);
    gtk_widget_class_set_css_name(widget_class, "sheet");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_GROUP);
    stk_sheet_install_actions(widget_class);

    cursor_moved_signal = g_signal_new("cursor-moved", STK_TYPE_SHEET, G_SIGNAL_RUN_LAST, 0, NULL,
                                       NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("activated", STK_TYPE_SHEET, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                 2, G_TYPE_INT, G_TYPE_INT);
    g_signal_new("paste-refused", STK_TYPE_SHEET, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void stk_sheet_init(StkSheet *self)
{
    GtkWidget *widget = GTK_WIDGET(self);
    self->columns = g_array_new(FALSE, TRUE, sizeof(StkPlacedColumn));
    g_array_set_clear_func(self->columns, column_clear);
    self->order = g_array_new(FALSE, FALSE, sizeof(int));
    self->layouts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    self->stand_ins = g_ptr_array_new_with_free_func((GDestroyNotify)gtk_widget_unparent);
    self->sort_column = -1;
    self->line_height = 1;

    gtk_orientable_set_orientation(GTK_ORIENTABLE(gtk_widget_get_layout_manager(widget)),
                                   GTK_ORIENTATION_VERTICAL);
    gtk_widget_set_overflow(widget, GTK_OVERFLOW_HIDDEN);
    gtk_widget_set_vexpand(widget, TRUE);
    self->grid = stk_sheet_grid_new(self);
    self->editor = stk_sheet_editor_new(self);
    gtk_widget_set_parent(self->editor, self->grid);
    self->scroller =
        g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", self->grid, "vexpand", TRUE, "hexpand",
                     TRUE, "focusable", FALSE, "min-content-height", LEAST_HEIGHT, NULL);
    gtk_widget_set_parent(self->scroller, widget);
    self->message =
        g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                     "visible", FALSE, "accessible-role", GTK_ACCESSIBLE_ROLE_ALERT, NULL);
    gtk_widget_set_parent(self->message, widget);
    stk_sheet_watch_input(self);
}

void stk_sheet_set_source(StkSheet *self, const StkSheetSource *source, gpointer data)
{
    stk_sheet_cancel_editing(self);
    self->source = source;
    self->data = data;
    g_array_set_size(self->order, 0);
    gtk_widget_queue_resize(self->grid);
}

void stk_sheet_set_label(StkSheet *self, const char *label)
{
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->grid), GTK_ACCESSIBLE_PROPERTY_LABEL, label,
                                   -1);
}

void stk_sheet_set_extra_menu(StkSheet *self, GMenuModel *menu)
{
    g_set_object(&self->extra_menu, menu);
}

void stk_sheet_clear_columns(StkSheet *self)
{
    g_array_set_size(self->columns, 0);
    self->measured = FALSE;
}

void stk_sheet_add_column(StkSheet *self, const StkSheetColumn *column)
{
    StkPlacedColumn copy = {
        .title = g_strdup(column->title),
        .measure = g_strdup(column->measure),
        .help = g_strdup(column->help),
        .kind = column->kind,
        .digits = column->width,
        .editable = column->editable,
    };
    g_array_append_val(self->columns, copy);
    self->measured = FALSE;
}

static gboolean row_passes_filter(StkSheet *self, int row)
{
    for (int column = 0; column < stk_sheet_n_columns(self); column++) {
        if (stk_sheet_column(self, column)->kind != STK_COLUMN_TEXT)
            continue;
        g_autofree char *text = self->source->text(self->data, row, column);
        g_autofree char *folded = g_utf8_casefold(text ? text : "", -1);
        if (strstr(folded, self->filter))
            return TRUE;
    }
    return FALSE;
}

typedef struct {
    int row;
    double number;
    char *text;
} SortKey;

static int compare_keys(gconstpointer first, gconstpointer second, gpointer data)
{
    const SortKey *a = first, *b = second;
    StkSheet *self = data;
    /* Absent values go last in either direction. */
    if (isnan(a->number) || isnan(b->number))
        return (isnan(a->number) != 0) - (isnan(b->number) != 0);
    int order =
        a->text ? strcmp(a->text, b->text) : (a->number > b->number) - (a->number < b->number);
    return self->descending ? -order : order;
}

static void sort_rows(StkSheet *self)
{
    int column = self->sort_column, n = stk_sheet_n_lines(self);
    gboolean by_number =
        self->source->number && stk_sheet_column(self, column)->kind != STK_COLUMN_TEXT;
    g_autofree SortKey *keys = g_new0(SortKey, n);
    for (int line = 0; line < n; line++) {
        int row = keys[line].row = stk_sheet_row_on_line(self, line);
        if (by_number) {
            keys[line].number = self->source->number(self->data, row, column);
            continue;
        }
        /* The key for file names puts G2 before G10. */
        g_autofree char *text = self->source->text(self->data, row, column);
        g_autofree char *folded = g_utf8_casefold(text ? text : "", -1);
        keys[line].text = g_utf8_collate_key_for_filename(folded, -1);
        keys[line].number = *folded ? 0 : NAN;
    }
    g_qsort_with_data(keys, n, sizeof *keys, compare_keys, self);
    for (int line = 0; line < n; line++) {
        g_array_index(self->order, int, line) = keys[line].row;
        g_free(keys[line].text);
    }
}

static int line_of_row(StkSheet *self, int row)
{
    for (int line = 0; line < stk_sheet_n_lines(self); line++)
        if (stk_sheet_row_on_line(self, line) == row)
            return line;
    return -1;
}

static StkSpot clamp_spot(StkSheet *self, StkSpot spot)
{
    return (StkSpot){MAX(0, MIN(spot.line, stk_sheet_n_lines(self) - 1)),
                     MAX(0, MIN(spot.column, stk_sheet_n_columns(self) - 1))};
}

static void announce_cursor(StkSheet *self, gboolean cells_changed)
{
    stk_sheet_update_stand_ins(self, cells_changed);
    stk_sheet_describe_cursor(self);
    gtk_widget_queue_draw(self->grid);
    g_signal_emit(self, cursor_moved_signal, 0);
}

void stk_sheet_reload(StkSheet *self)
{
    int cursor_row = stk_sheet_get_row(self);
    int n_rows = self->source ? self->source->count_rows(self->data) : 0;
    g_array_set_size(self->order, 0);
    for (int row = 0; row < n_rows; row++)
        if (!self->filter || row_passes_filter(self, row))
            g_array_append_val(self->order, row);
    if (self->sort_column >= stk_sheet_n_columns(self))
        self->sort_column = -1;
    if (self->sort_column >= 0 && n_rows > 0)
        sort_rows(self);

    int line = line_of_row(self, cursor_row);
    if (line < 0 || self->cursor.column >= stk_sheet_n_columns(self))
        stk_sheet_cancel_editing(self);
    if (line >= 0 && line != self->cursor.line)
        self->cursor.line = self->anchor.line = line;
    self->cursor = clamp_spot(self, self->cursor);
    self->anchor = clamp_spot(self, self->anchor);
    self->measured = FALSE;
    gtk_widget_queue_resize(self->grid);
    announce_cursor(self, TRUE);
}

void stk_sheet_rewind(StkSheet *self)
{
    stk_sheet_set_source(self, self->source, self->data);
    self->sort_column = -1;
    self->cursor = self->anchor = (StkSpot){0, 0};
    gtk_adjustment_set_value(gtk_scrollable_get_hadjustment(GTK_SCROLLABLE(self->grid)), 0);
    stk_sheet_reveal_cursor(self);
}

void stk_sheet_set_filter(StkSheet *self, const char *text)
{
    g_free(self->filter);
    self->filter = text && *text ? g_utf8_casefold(text, -1) : NULL;
    stk_sheet_reload(self);
    self->anchor = self->cursor;
    stk_sheet_reveal_cursor(self);
}

void stk_sheet_sort(StkSheet *self, int column, gboolean descending)
{
    self->sort_column = column;
    self->descending = descending;
    stk_sheet_reload(self);
}

int stk_sheet_count_shown_rows(StkSheet *self)
{
    return stk_sheet_n_lines(self);
}

int stk_sheet_get_row(StkSheet *self)
{
    if (self->cursor.line >= stk_sheet_n_lines(self))
        return -1;
    return stk_sheet_row_on_line(self, self->cursor.line);
}

int stk_sheet_get_column(StkSheet *self)
{
    return self->cursor.column;
}

void stk_sheet_set_cursor(StkSheet *self, int row, int column)
{
    int line = row < 0 ? -1 : line_of_row(self, row);
    StkSpot spot = {line < 0 ? self->cursor.line : line, column < 0 ? self->cursor.column : column};
    stk_sheet_move_to(self, spot, FALSE);
}

void stk_sheet_move_to(StkSheet *self, StkSpot spot, gboolean extend)
{
    if (!stk_sheet_finish_editing(self))
        stk_sheet_cancel_editing(self);
    g_clear_pointer(&self->refusal, g_free);
    self->cursor = clamp_spot(self, spot);
    if (!extend)
        self->anchor = self->cursor;
    stk_sheet_reveal_cursor(self);
    announce_cursor(self, FALSE);
}

void stk_sheet_select_all(StkSheet *self)
{
    self->cursor = (StkSpot){0, 0};
    self->anchor = clamp_spot(self, (StkSpot){G_MAXINT, G_MAXINT});
    announce_cursor(self, FALSE);
}

StkSheetBlock stk_sheet_selection(StkSheet *self)
{
    StkSpot a = self->anchor, b = self->cursor;
    return (StkSheetBlock){{MIN(a.line, b.line), MIN(a.column, b.column)},
                           {MAX(a.line, b.line), MAX(a.column, b.column)}};
}

static int compare_rows(gconstpointer a, gconstpointer b)
{
    return *(const int *)a - *(const int *)b;
}

GArray *stk_sheet_get_selected_rows(StkSheet *self)
{
    GArray *rows = g_array_new(FALSE, FALSE, sizeof(int));
    StkSheetBlock block = stk_sheet_selection(self);
    for (int line = block.first.line; line <= block.last.line && stk_sheet_has_cells(self); line++)
        g_array_append_val(rows, g_array_index(self->order, int, line));
    g_array_sort(rows, compare_rows);
    return rows;
}

StkCellStyle stk_sheet_cell_style(StkSheet *self, StkSpot spot, char **reason)
{
    if (!self->source->style)
        return STK_CELL_PLAIN;
    return self->source->style(self->data, stk_sheet_row_on_line(self, spot.line), spot.column,
                               reason);
}

gboolean stk_sheet_can_edit(StkSheet *self, int column)
{
    return self->source && self->source->edit && column < stk_sheet_n_columns(self) &&
           stk_sheet_column(self, column)->editable;
}

static void show_message(StkSheet *self, const char *text, StkCellStyle style)
{
    const char *classes[] = {"message", style == STK_CELL_INVALID ? "error" : "warning", NULL};
    gtk_widget_set_visible(self->message, text && style >= STK_CELL_WARNING);
    gtk_label_set_text(GTK_LABEL(self->message), text ? text : "");
    gtk_widget_set_css_classes(self->message, classes);
}

void stk_sheet_describe_cursor(StkSheet *self)
{
    g_autofree char *reason = NULL;
    StkCellStyle style = stk_sheet_has_cells(self)
                             ? stk_sheet_cell_style(self, self->cursor, &reason)
                             : STK_CELL_PLAIN;
    if (self->refusal)
        show_message(self, self->refusal, STK_CELL_INVALID);
    else
        show_message(self, reason, style);
}
