/* Changing a sheet's cells: the editor, and the clipboard. */
#include "app/widgets/sheet-private.h"

#include "io/table/cells.h"

#include <glib/gi18n-lib.h>

static char *exact_text(StkSheet *self, StkSpot spot)
{
    const StkSheetSource *source = self->source;
    int row = stk_sheet_row_on_line(self, spot.line);
    char *text =
        (source->exact_text ? source->exact_text : source->text)(self->data, row, spot.column);
    return text ? text : g_strdup("");
}

static void refuse(StkSheet *self, const char *why)
{
    g_free(self->refusal);
    self->refusal = g_strdup(why);
    stk_sheet_describe_cursor(self);
}

static void open_editor(StkSheet *self, const char *text, gboolean by_typing)
{
    const StkPlacedColumn *column = stk_sheet_column(self, self->cursor.column);
    self->editing = TRUE;
    self->begun_by_typing = by_typing;
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->editor), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   column->title, -1);
    gtk_editable_set_alignment(GTK_EDITABLE(self->editor), column->kind == STK_COLUMN_NUMBER);
    gtk_editable_set_text(GTK_EDITABLE(self->editor), text);
    gtk_widget_show(self->editor);
    gtk_widget_grab_focus(self->editor);
    gtk_editable_select_region(GTK_EDITABLE(self->editor), by_typing ? -1 : 0, -1);
    stk_sheet_reveal_cursor(self);
}

static gboolean can_type_at_cursor(StkSheet *self)
{
    return !self->editing && stk_sheet_has_cells(self) &&
           stk_sheet_can_edit(self, self->cursor.column) &&
           stk_sheet_column(self, self->cursor.column)->kind != STK_COLUMN_FLAG;
}

void stk_sheet_start_editing(StkSheet *self)
{
    if (!can_type_at_cursor(self))
        return;
    g_autofree char *text = exact_text(self, self->cursor);
    open_editor(self, text, FALSE);
}

void stk_sheet_start_typing(StkSheet *self, const char *text)
{
    if (can_type_at_cursor(self))
        open_editor(self, text, TRUE);
}

void stk_sheet_cancel_editing(StkSheet *self)
{
    if (!self->editing)
        return;
    self->editing = FALSE;
    g_clear_pointer(&self->refusal, g_free);
    if (gtk_widget_get_focus_child(self->grid))
        gtk_widget_grab_focus(self->grid);
    gtk_widget_hide(self->editor);
    gtk_widget_remove_css_class(self->editor, "error");
}

gboolean stk_sheet_finish_editing(StkSheet *self)
{
    if (!self->editing || self->committing)
        return TRUE;
    g_autofree char *text = g_strdup(gtk_editable_get_text(GTK_EDITABLE(self->editor)));
    g_autofree char *before = exact_text(self, self->cursor);
    StkCellEdit edit = {stk_sheet_get_row(self), self->cursor.column, g_strstrip(text),
                        stk_locale_decimal_mark()};
    g_autoptr(GError) error = NULL;
    int failed = 0;

    self->committing = TRUE;
    gboolean accepted =
        g_str_equal(text, before) || self->source->edit(self->data, &edit, 1, &failed, &error);
    self->committing = FALSE;
    if (accepted)
        stk_sheet_cancel_editing(self);
    else
        gtk_widget_add_css_class(self->editor, "error");
    refuse(self, accepted ? NULL : error->message);
    return accepted;
}

static gboolean on_editor_key(StkSheet *self, guint key, guint code, GdkModifierType state)
{
    gboolean back = (state & GDK_SHIFT_MASK) != 0;
    StkSpot step = {0, 0};
    switch (key) {
    case GDK_KEY_Escape:
        stk_sheet_cancel_editing(self);
        stk_sheet_describe_cursor(self);
        return TRUE;
    case GDK_KEY_Return:
    case GDK_KEY_KP_Enter:
        step.line = back ? -1 : 1;
        break;
    case GDK_KEY_Up:
    case GDK_KEY_Down:
        step.line = key == GDK_KEY_Up ? -1 : 1;
        break;
    case GDK_KEY_Tab:
    case GDK_KEY_ISO_Left_Tab:
        step.column = back ? -1 : 1;
        break;
    case GDK_KEY_Left:
    case GDK_KEY_Right:
        if (!self->begun_by_typing)
            return FALSE;
        step.column = key == GDK_KEY_Left ? -1 : 1;
        break;
    default:
        return FALSE;
    }
    /* The edit may sort this row elsewhere, so choose the next one first. */
    int line = CLAMP(self->cursor.line + step.line, 0, stk_sheet_n_lines(self) - 1);
    int row = stk_sheet_row_on_line(self, line);
    if (stk_sheet_finish_editing(self))
        stk_sheet_set_cursor(self, row, MAX(0, self->cursor.column + step.column));
    return TRUE;
}

static gboolean finish_if_focus_is_elsewhere(gpointer data)
{
    StkSheet *self = data;
    if (self->editing && !gtk_widget_get_focus_child(self->grid))
        stk_sheet_finish_editing(self);
    return G_SOURCE_REMOVE;
}

/* Widgets must not be hidden while GTK is still moving the focus. */
static void on_editor_left(StkSheet *self)
{
    if (self->editing)
        g_idle_add_full(G_PRIORITY_HIGH, finish_if_focus_is_elsewhere, g_object_ref(self),
                        g_object_unref);
}

GtkWidget *stk_sheet_editor_new(StkSheet *self)
{
    GtkWidget *editor = g_object_new(GTK_TYPE_ENTRY, "visible", FALSE, "width-chars", 1, NULL);
    g_signal_connect_swapped(editor, "changed", G_CALLBACK(gtk_widget_queue_resize), self->grid);
    GtkEventController *keys = gtk_event_controller_key_new();
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_editor_key), self);
    gtk_widget_add_controller(editor, keys);
    GtkEventController *focus = gtk_event_controller_focus_new();
    g_signal_connect_swapped(focus, "leave", G_CALLBACK(on_editor_left), self);
    gtk_widget_add_controller(editor, focus);
    return editor;
}

static void fill_selection(StkSheet *self, const char *text, StkDecimalMark mark)
{
    if (!stk_sheet_has_cells(self))
        return;
    g_autoptr(GArray) edits = g_array_new(FALSE, FALSE, sizeof(StkCellEdit));
    StkSheetBlock block = stk_sheet_selection(self);
    for (int line = block.first.line; line <= block.last.line; line++) {
        for (int column = block.first.column; column <= block.last.column; column++) {
            StkCellEdit edit = {stk_sheet_row_on_line(self, line), column, text, mark};
            if (stk_sheet_can_edit(self, column))
                g_array_append_val(edits, edit);
        }
    }
    g_autoptr(GError) error = NULL;
    int failed = 0;
    if (edits->len > 0)
        self->source->edit(self->data, &g_array_index(edits, StkCellEdit, 0), (int)edits->len,
                           &failed, &error);
    refuse(self, error ? error->message : NULL);
}

void stk_sheet_fill_selection(StkSheet *self, const char *text)
{
    fill_selection(self, text, stk_locale_decimal_mark());
}

void stk_sheet_toggle_flag(StkSheet *self)
{
    double set = self->source->number(self->data, stk_sheet_get_row(self), self->cursor.column);
    stk_sheet_fill_selection(self, set != 0 ? "no" : "yes");
}

static void copy_headings(StkSheet *self, StkSheetBlock block, StkTable *table)
{
    stk_table_add_row(table, 0);
    for (int i = block.first.column; i <= block.last.column; i++) {
        const StkPlacedColumn *column = stk_sheet_column(self, i);
        g_autofree char *heading = column->measure
                                       ? g_strdup_printf("%s (%s)", column->title, column->measure)
                                       : g_strdup(column->title);
        stk_table_add_text(table, heading);
    }
}

char *stk_sheet_copy_text(StkSheet *self, gboolean with_headers)
{
    if (!stk_sheet_has_cells(self))
        return g_strdup("");
    g_autoptr(StkTable) table = stk_table_new("", "");
    StkDecimalMark mark = stk_locale_decimal_mark();
    StkSheetBlock block = stk_sheet_selection(self);
    if (with_headers)
        copy_headings(self, block, table);
    for (int line = block.first.line; line <= block.last.line; line++) {
        stk_table_add_row(table, 0);
        for (int column = block.first.column; column <= block.last.column; column++) {
            g_autofree char *text = exact_text(self, (StkSpot){line, column});
            double number = 0;
            if (stk_sheet_column(self, column)->kind == STK_COLUMN_NUMBER &&
                stk_parse_number(text, mark, &number, NULL))
                stk_table_add_number(table, number);
            else
                stk_table_add_text(table, text);
        }
    }
    return stk_table_to_tsv(table, mark);
}

/* The cell at which a pasted block begins: one that is too narrow to reach an editable column, such
 * as a load pasted on its times, moves over to the first. */
static StkSpot paste_origin(StkSheet *self, const StkTable *table)
{
    StkSpot origin = stk_sheet_selection(self).first;
    if (stk_table_n_columns(table) == 1 && !stk_sheet_can_edit(self, origin.column))
        origin.column++;
    return origin;
}

static GArray *edits_for_block(StkSheet *self, const StkTable *table, StkSpot origin,
                               StkDecimalMark mark, GError **error)
{
    g_autoptr(GArray) edits = g_array_new(FALSE, FALSE, sizeof(StkCellEdit));
    int n_lines = stk_sheet_n_lines(self), n_rows = self->source->count_rows(self->data);
    if (origin.column + stk_table_n_columns(table) > stk_sheet_n_columns(self) ||
        (origin.line + stk_table_n_rows(table) > n_lines && !self->source->grows)) {
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NO_SPACE,
                            _("The cells reach beyond the end of the table."));
        return NULL;
    }
    for (int r = 0; r < stk_table_n_rows(table); r++) {
        int line = origin.line + r;
        int row = line < n_lines ? stk_sheet_row_on_line(self, line) : n_rows + line - n_lines;
        for (int c = 0; c < stk_table_n_columns(table); c++) {
            StkCellEdit edit = {row, origin.column + c, stk_table_cell(table, r, c), mark};
            if (stk_sheet_can_edit(self, edit.column))
                g_array_append_val(edits, edit);
        }
    }
    return g_steal_pointer(&edits);
}

static gboolean paste_block(StkSheet *self, const StkTable *table, GError **error)
{
    StkDecimalMark mark = stk_table_decimal_mark(table);
    if (mark == STK_DECIMAL_DETECT)
        mark = stk_locale_decimal_mark();
    if (stk_table_n_rows(table) == 1 && stk_table_n_columns(table) == 1 &&
        stk_sheet_has_cells(self)) {
        fill_selection(self, stk_table_cell(table, 0, 0), mark);
        return TRUE;
    }
    StkSpot origin = paste_origin(self, table);
    g_autoptr(GArray) edits = edits_for_block(self, table, origin, mark, error);
    if (!edits || edits->len == 0)
        return edits != NULL;

    int failed = 0;
    const StkCellEdit *first = &g_array_index(edits, StkCellEdit, 0);
    if (!self->source->edit(self->data, first, (int)edits->len, &failed, error)) {
        int per_row = (int)edits->len / stk_table_n_rows(table);
        g_prefix_error(error, _("Pasted row %1$d, column “%2$s”: "), failed / per_row + 1,
                       stk_sheet_column(self, first[failed].column)->title);
        return FALSE;
    }
    if (self->sort_column < 0) {
        stk_sheet_move_to(self,
                          (StkSpot){origin.line + stk_table_n_rows(table) - 1,
                                    origin.column + stk_table_n_columns(table) - 1},
                          FALSE);
        stk_sheet_move_to(self, origin, TRUE);
    }
    return TRUE;
}

void stk_sheet_paste_text(StkSheet *self, const char *text)
{
    if (!self->source || !self->source->edit)
        return;
    stk_sheet_cancel_editing(self);
    if (self->source->paste_table && self->source->paste_table(self->data, text))
        return;
    g_autoptr(GError) error = NULL;
    g_autoptr(StkTable) table = stk_table_from_text(text, &error);
    if (!table || !paste_block(self, table, &error))
        g_signal_emit_by_name(self, "paste-refused", error->message);
}

static void on_clipboard_read(GObject *clipboard, GAsyncResult *result, gpointer data)
{
    g_autoptr(StkSheet) self = data;
    g_autofree char *text = gdk_clipboard_read_text_finish(GDK_CLIPBOARD(clipboard), result, NULL);
    if (!gtk_widget_get_root(GTK_WIDGET(self)))
        return;
    if (text && *text)
        stk_sheet_paste_text(self, text);
    else
        g_signal_emit_by_name(self, "paste-refused",
                              _("The clipboard holds no cells. Copy some in a spreadsheet first."));
}

void stk_sheet_paste_clipboard(StkSheet *self)
{
    gdk_clipboard_read_text_async(gtk_widget_get_clipboard(GTK_WIDGET(self)), NULL,
                                  on_clipboard_read, g_object_ref(self));
}
