/* Editing cells, and adding, duplicating and deleting rows. */
#include "app/edits/fleet-edits.h"
#include "app/pages/record-rows-private.h"
#include "app/widgets/field-display.h"
#include "io/table/cells.h"
#include "model/error.h"
#include "model/renaming.h"

#include <glib/gi18n-lib.h>

typedef struct {
    const StkRowsKind *kind;
    StkProject *project;
    StkProfile *profile;
    GPtrArray *records;
    int n_old; /* the rows that there were before the edit */
} Draft;

static Draft begin(StkRecordRows *self, const char *label)
{
    Draft draft = {.kind = self->kind, .project = stk_document_begin(self->document, _(label))};
    draft.profile = stk_document_draft_profile(self->document);
    if (stk_rows_are_states(self->kind))
        stk_profile_arrange_states(draft.profile, draft.project->fleet, self->kind->fleet_table);
    draft.records = stk_rows_records(self->kind, draft.project, draft.profile);
    draft.n_old = (int)draft.records->len;
    return draft;
}

static gboolean check_room(const Draft *draft, int n_rows, GError **error)
{
    int most = draft->kind->fleet_table ? draft->kind->fleet_table->most_rows : 0;
    if (most == 0 || n_rows <= most)
        return TRUE;
    g_set_error(error, STK_ERROR, STK_ERROR_LIMIT, _("This table can have at most %d rows."), most);
    return FALSE;
}

/* Takes `record`, and gives it a name of its own if it needs one. */
static void insert(const Draft *draft, gpointer record, int at)
{
    if (stk_rows_are_named(draft->kind)) {
        g_autofree char *name = stk_fleet_free_name(draft->project->fleet, draft->kind->fleet_table,
                                                    stk_record_name(record));
        stk_record_set_name(record, name);
    }
    g_ptr_array_insert(draft->records, at, record);
}

static void append_row(const Draft *draft)
{
    insert(draft,
           draft->kind->create ? draft->kind->create(draft->project, draft->profile)
                               : stk_fleet_new_row(draft->project->fleet, draft->kind->fleet_table),
           -1);
}

/* Nothing refers to a new row yet, which spares a search for each of thousands that are pasted. */
static void rename_to(const Draft *draft, int row, const char *name)
{
    if (row >= draft->n_old)
        stk_record_set_name(draft->records->pdata[row], name);
    else
        stk_project_rename_row(draft->project, stk_table_kind(draft->kind->fleet_table), row, name);
}

static gboolean is_renaming(const Draft *draft, const StkCellEdit *edit)
{
    return stk_rows_are_named(draft->kind) && edit->column == 0 &&
           !g_str_equal(edit->text, stk_record_name(draft->records->pdata[edit->row]));
}

static gboolean rename_row(const Draft *draft, const StkCellEdit *edit, GError **error)
{
    if (*edit->text == '\0') {
        g_set_error_literal(error, STK_ERROR, STK_ERROR_INPUT, _("A name is needed."));
        return FALSE;
    }
    if (stk_fleet_name_is_taken(draft->project->fleet, draft->kind->fleet_table, edit->text)) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("Another row is already called “%s”."),
                    edit->text);
        return FALSE;
    }
    rename_to(draft, edit->row, edit->text);
    return TRUE;
}

static gboolean apply_edit(const Draft *draft, const StkField *field, const StkCellEdit *edit,
                           GError **error)
{
    gpointer record = draft->records->pdata[edit->row];
    if (stk_rows_are_named(draft->kind) && edit->column == 0)
        return !is_renaming(draft, edit) || rename_row(draft, edit, error);
    GError *refusal = NULL;
    StkField own = stk_field_in_case(field, draft->project->settings);
    if (!draft->kind->read ||
        !draft->kind->read(draft->profile, field, record, edit->text, &refusal))
        return stk_field_from_cell(&own, record, edit->text, edit->mark, error);
    if (refusal)
        g_propagate_error(error, refusal);
    return refusal == NULL;
}

static gboolean apply_edits(StkRecordRows *self, const Draft *draft, const StkCellEdit *edits,
                            int n_edits, int *failed, GError **error)
{
    for (int i = 0; i < n_edits; i++) {
        *failed = i;
        if (!check_room(draft, edits[i].row + 1, error))
            return FALSE;
        while (edits[i].row >= (int)draft->records->len)
            append_row(draft);
    }
    /* Old names are put aside first, so that a block may hand a name from one row to another. */
    for (int i = 0; i < n_edits; i++) {
        if (!is_renaming(draft, &edits[i]))
            continue;
        g_autofree char *aside = g_strdup_printf("\t%d", i);
        rename_to(draft, edits[i].row, aside);
    }
    for (int i = 0; i < n_edits; i++) {
        *failed = i;
        if (!apply_edit(draft, self->fields->pdata[edits[i].column], &edits[i], error))
            return FALSE;
    }
    return TRUE;
}

gboolean stk_record_rows_edit(gpointer data, const StkCellEdit *edits, int n_edits, int *failed,
                              GError **error)
{
    StkRecordRows *self = data;
    Draft draft = begin(self, self->kind->edit_label);
    gboolean accepted = apply_edits(self, &draft, edits, n_edits, failed, error);
    if (accepted)
        stk_document_commit(self->document);
    else
        stk_document_cancel(self->document);
    return accepted;
}

/* Keeps the draft if the table is not too long now, and goes to `row`. */
static gboolean commit_new_rows(StkRecordRows *self, const Draft *draft, int row)
{
    g_autoptr(GError) error = NULL;
    if (!check_room(draft, (int)draft->records->len, &error)) {
        stk_document_cancel(self->document);
        stk_shell_toast(stk_edit_page_get_shell(self->page), error->message);
        return FALSE;
    }
    stk_document_commit(self->document);
    stk_edit_page_go_to(self->page, self->kind->table, row, NULL);
    return TRUE;
}

static void on_add(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    StkRecordRows *self = data;
    if (!stk_sheet_finish_editing(self->sheet))
        return;
    Draft draft = begin(self, self->kind->add_label);
    append_row(&draft);
    if (commit_new_rows(self, &draft, (int)draft.records->len - 1) &&
        stk_rows_are_named(self->kind))
        stk_sheet_start_editing(self->sheet);
}

static void on_duplicate(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    StkRecordRows *self = data;
    if (!stk_sheet_finish_editing(self->sheet))
        return;
    g_autoptr(GArray) rows = stk_sheet_get_selected_rows(self->sheet);
    Draft draft = begin(self, self->kind->duplicate_label);
    int after = g_array_index(rows, int, rows->len - 1) + 1;
    for (int i = 0; i < (int)rows->len; i++) {
        gconstpointer original = draft.records->pdata[g_array_index(rows, int, i)];
        gpointer copy = stk_record_copy(original);
        insert(&draft, copy, after + i);
        if (stk_rows_are_named(self->kind))
            stk_project_copy_row_data(draft.project, self->kind->fleet_table,
                                      stk_record_name(original), stk_record_name(copy));
    }
    commit_new_rows(self, &draft, after);
}

static void on_delete(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    StkRecordRows *self = data;
    g_autoptr(GArray) rows = stk_sheet_get_selected_rows(self->sheet);
    int n = (int)rows->len;
    stk_sheet_set_cursor(self->sheet, g_array_index(rows, int, 0), -1);
    Draft draft = begin(self, self->kind->delete_label);
    g_autofree char *news =
        n == 1 && stk_rows_are_named(self->kind)
            ? g_strdup_printf(_("“%s” deleted"),
                              stk_record_name(draft.records->pdata[g_array_index(rows, int, 0)]))
            : g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%d row deleted", "%d rows deleted", n),
                              n);
    for (int i = n - 1; i >= 0; i--) {
        if (stk_rows_are_named(self->kind))
            stk_project_remove_row(draft.project, stk_table_kind(self->kind->fleet_table),
                                   g_array_index(rows, int, i));
        else
            g_ptr_array_remove_index(draft.records, g_array_index(rows, int, i));
    }
    stk_document_commit(self->document);
    stk_shell_toast_with_undo(stk_edit_page_get_shell(self->page), news);
}

static void update_actions(StkRecordRows *self)
{
    const char *const names[] = {"duplicate", "delete"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        g_simple_action_set_enabled(
            G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self->actions), names[i])),
            stk_sheet_get_row(self->sheet) >= 0);
}

void stk_record_rows_install_actions(StkRecordRows *self, GtkWidget *scope)
{
    static const GActionEntry entries[] = {
        {"add", on_add}, {"duplicate", on_duplicate}, {"delete", on_delete}};
    const struct {
        const char *action, *label, *keys;
    } items[] = {
        {"rows.add", _("Add _Row"), "Insert"},
        {"rows.duplicate", _("D_uplicate Rows"), "<Control>d"},
        {"rows.delete", _("_Delete Rows"), "<Control>Delete"},
    };
    self->actions = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(self->actions), entries, G_N_ELEMENTS(entries),
                                    self);
    gtk_widget_insert_action_group(scope, "rows", G_ACTION_GROUP(self->actions));

    g_autoptr(GMenu) menu = g_menu_new();
    GtkEventController *shortcuts = gtk_shortcut_controller_new();
    for (size_t i = 0; i < G_N_ELEMENTS(items); i++) {
        g_menu_append(menu, items[i].label, items[i].action);
        gtk_shortcut_controller_add_shortcut(
            GTK_SHORTCUT_CONTROLLER(shortcuts),
            gtk_shortcut_new(gtk_shortcut_trigger_parse_string(items[i].keys),
                             gtk_named_action_new(items[i].action)));
    }
    gtk_widget_add_controller(scope, shortcuts);
    stk_sheet_set_extra_menu(self->sheet, G_MENU_MODEL(menu));
    g_signal_connect_swapped(self->sheet, "cursor-moved", G_CALLBACK(update_actions), self);
    update_actions(self);
}
