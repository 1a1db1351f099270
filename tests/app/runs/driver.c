#include "driver.h"

#include "app/runs/dialogs/options-dialog.h"
#include "app/runs/widgets/chart-card.h"

const StkProject *project_of(StkWindow *window)
{
    return stk_document_get_project(stk_window_get_document(window));
}

const StkRun *wait_for_runs(StkWindow *window, guint count)
{
    stk_test_wait_until(project_of(window)->runs->len >= count);
    stk_test_settle();
    g_assert_cmpuint(project_of(window)->runs->len, ==, count);
    return ((StkKeptRun *)project_of(window)->runs->pdata[count - 1])->run;
}

void click(gpointer root, const char *id)
{
    GtkWidget *button = stk_test_find(root, GTK_TYPE_BUTTON, id);

    g_assert_true(gtk_widget_is_sensitive(button));
    g_signal_emit_by_name(button, "clicked");
    stk_test_settle();
}

void show_tab(StkWindow *window, const char *name)
{
    GtkStack *tabs = stk_test_find(window, GTK_TYPE_STACK, "tabs");

    gtk_stack_set_visible_child_name(tabs, name);
    g_assert_cmpstr(gtk_stack_get_visible_child_name(tabs), ==, name);
    stk_test_settle();
}

StkChartView *chart_in(StkWindow *window, const char *card_id)
{
    StkChartView *view =
        stk_chart_card_get_view(stk_test_find(window, STK_TYPE_CHART_CARD, card_id));

    stk_test_wait_until(gtk_widget_get_width(GTK_WIDGET(view)) > 0);
    return view;
}

static StkHit hit_cell(StkChartView *view, int row, int period)
{
    StkChart *chart = stk_chart_view_get_chart(view);
    StkHit hit;

    g_assert_true(stk_chart_hit(chart, stk_chart_x_of_time(chart, period + 0.5),
                                stk_chart_y_of_row(chart, row + 0.5), &hit));
    return hit;
}

void drag_along(StkChartView *view, int row, int from, int to)
{
    StkHit start = hit_cell(view, row, from), end = hit_cell(view, row, to);
    gboolean taken = FALSE;

    g_signal_emit_by_name(view, "drag-begin", &start, &taken);
    g_assert_true(taken);
    g_signal_emit_by_name(view, "drag-update", &start, &end);
    stk_test_settle();
    g_signal_emit_by_name(view, "drag-end", &start, &end);
    stk_test_settle();
}

gboolean press(StkChartView *view, guint key, GdkModifierType modifiers)
{
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(GTK_WIDGET(view));
    gboolean handled = FALSE;

    g_assert_true(gtk_widget_grab_focus(GTK_WIDGET(view)));
    for (guint i = 0; !handled && i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        if (GTK_IS_EVENT_CONTROLLER_KEY(controller))
            g_signal_emit_by_name(controller, "key-pressed", key, 0, modifiers, &handled);
    }
    stk_test_settle();
    return handled;
}

gpointer wait_for_dialog(GType type)
{
    stk_test_wait_until(stk_test_find_dialog(type));
    stk_test_settle();
    return stk_test_find_dialog(type);
}

void choose(gpointer dialog, const char *row_id, const char *item)
{
    AdwComboRow *row = stk_test_find(dialog, ADW_TYPE_COMBO_ROW, row_id);
    GtkStringList *items = GTK_STRING_LIST(adw_combo_row_get_model(row));
    guint position = 0;

    while (g_strcmp0(gtk_string_list_get_string(items, position), item) != 0) {
        g_assert_nonnull(gtk_string_list_get_string(items, position));
        position++;
    }
    adw_combo_row_set_selected(row, position);
    stk_test_settle();
}

void choose_file(GFile *file)
{
    GtkFileChooser *chooser = wait_for_dialog(GTK_TYPE_FILE_CHOOSER_DIALOG);

    gtk_file_chooser_set_current_name(chooser, g_file_peek_path(file));
    gtk_dialog_response(GTK_DIALOG(chooser), GTK_RESPONSE_ACCEPT);
    stk_test_wait_until(!stk_test_find_dialog(GTK_TYPE_FILE_CHOOSER_DIALOG));
    stk_test_settle();
}

GtkWindow *open_options(StkWindow *window, const char *method)
{
    stk_test_activate(window, "runs.run-options");

    GtkWindow *dialog = wait_for_dialog(STK_TYPE_OPTIONS_DIALOG);
    choose(dialog, "method", method);
    return dialog;
}

static gboolean shows_a_cost(StkWindow *window)
{
    GtkRevealer *activity = stk_test_find(window, GTK_TYPE_REVEALER, "revealer");

    return gtk_widget_get_mapped(gtk_revealer_get_child(activity)) &&
           strpbrk(gtk_label_get_text(stk_test_find(activity, GTK_TYPE_LABEL, "value")),
                   "123456789") != NULL;
}

void start_endless_run(StkWindow *window)
{
    GtkWindow *dialog = open_options(window, "memetic");

    stk_test_type_field(dialog, "threads", "1");
    stk_test_type_field(dialog, "population", "500");
    stk_test_type_field(dialog, "generations", "1000000");
    stk_test_type_field(dialog, "patience", "1000000");
    click(dialog, "run");
    stk_test_wait_until(shows_a_cost(window));
}
