/* The import dialog, and files dropped on the window. */
#include "app/import/column-list.h"
#include "app/import/import-dialog.h"
#include "app/import/paste.h"
#include "app/widgets/choosers.h"
#include "harness.h"

#include <math.h>

/* Two weeks of local hours from Monday 18 October 2027; the second gains an hour. A value is the
 * hour's number, and that of Tuesday 26 October at noon is missing. */
static GFile *load_file(void)
{
    g_autoptr(GTimeZone) zone = stk_time_zone_find("Europe/Berlin");
    g_autoptr(GDateTime) start = g_date_time_new(zone, 2027, 10, 18, 0, 0, 0);
    g_autoptr(GString) text = g_string_new("Time;Load [MW]\n");
    for (int hour = 0; hour < 2 * 168 + 1; hour++) {
        g_autoptr(GDateTime) time = g_date_time_add_hours(start, hour);
        g_autofree char *stamp = g_date_time_format(time, "%d.%m.%Y %H:%M");
        g_autofree char *value = hour == 168 + 36 ? g_strdup("N/A") : g_strdup_printf("%d,5", hour);
        g_string_append_printf(text, "%s;%s\n", stamp, value);
    }
    return stk_test_file("load.csv", text->str);
}

static GtkWidget *drop(StkWindow *window, GFile *file)
{
    stk_window_drop_file(window, file);
    stk_test_settle();
    GtkWidget *dialog = stk_test_find_dialog(STK_TYPE_IMPORT_DIALOG);
    g_assert_nonnull(dialog);
    return dialog;
}

static void choose(GtkWidget *dialog, const char *id, guint item)
{
    gtk_drop_down_set_selected(stk_test_find(dialog, GTK_TYPE_DROP_DOWN, id), item);
    stk_test_settle();
}

static GtkWidget *drop_load_and_pick_second_week(StkWindow *window)
{
    g_autoptr(GFile) file = load_file();
    GtkWidget *dialog = drop(window, file);
    StkZoneButton *zone = stk_test_find(dialog, STK_TYPE_ZONE_BUTTON, "zone");
    stk_zone_button_set_zone(zone, "Europe/Berlin");
    g_signal_emit_by_name(zone, "chosen");
    g_assert_true(stk_test_shows_text(dialog, "168 periods of “Demand”"));

    g_autoptr(GDateTime) monday = g_date_time_new_utc(2027, 10, 25, 0, 0, 0);
    StkDateButton *first_day = stk_test_find(dialog, STK_TYPE_DATE_BUTTON, "first_day");
    stk_date_button_set_date(first_day, monday, TRUE);
    g_signal_emit_by_name(first_day, "chosen");
    g_assert_true(stk_test_shows_text(dialog, "1 value is missing: Tue 26 Oct 12:00."));
    return dialog;
}

static void test_week_is_picked_in_one_step(void)
{
    StkWindow *window = stk_test_window_new();
    StkDocument *document = stk_window_get_document(window);
    stk_test_activate(drop_load_and_pick_second_week(window), "import.accept");

    const StkProfile *profile = stk_document_get_profile(document);
    g_assert_cmpint(profile->n_periods, ==, 169);
    g_assert_cmpstr(profile->settings->time_zone, ==, "Europe/Berlin");
    g_assert_cmpfloat(profile->series[STK_SERIES_DEMAND][0], ==, 168.5);
    g_assert_true(isnan(profile->series[STK_SERIES_DEMAND][36]));
    g_assert_cmpint(stk_window_get_page(window), ==, STK_PAGE_PROFILES);
    stk_test_activate(window, "win.undo");
    g_assert_false(stk_document_is_dirty(document));
    stk_test_window_close(window);
}

static void test_gap_is_filled_by_choice(void)
{
    StkWindow *window = stk_test_window_new();
    GtkWidget *dialog = drop_load_and_pick_second_week(window);
    choose(dialog, "fill", 1);
    choose(dialog, "lane", STK_N_SERIES);
    choose(dialog, "into", 0);
    stk_test_activate(dialog, "import.accept");

    StkDocument *document = stk_window_get_document(window);
    g_assert_cmpint(stk_document_get_profile_index(document), ==, 1);
    const StkRenewable *renewable = stk_document_get_profile(document)->renewables->pdata[0];
    g_assert_cmpfloat(renewable->available[36], ==, 204.5);
    stk_test_window_close(window);
}

static void test_ambiguous_table_waits_for_an_answer(void)
{
    g_autoptr(GFile) file = stk_test_file("fleet.csv", "Name;Pmax (MW)\nA;1,234\n");
    StkWindow *window = stk_test_window_new();
    GtkWidget *dialog = drop(window, file);
    g_assert_true(stk_test_shows_text(dialog, "1,234"));
    g_assert_false(stk_test_shows_text(dialog, "1 row added"));
    choose(dialog, "decimal_mark", STK_DECIMAL_POINT);
    g_assert_true(stk_test_shows_text(dialog, "1 row added"));
    stk_test_activate(dialog, "import.accept");
    const StkUnit *unit =
        stk_document_get_project(stk_window_get_document(window))->fleet->units->pdata[0];
    g_assert_cmpfloat(unit->pmax, ==, 1234);
    stk_test_window_close(window);
}

static void test_unreadable_files_are_named(void)
{
    const char *const contents[] = {NULL, "", "just some words\nand more\n"};
    StkWindow *window = stk_test_window_new();
    for (size_t i = 0; i < G_N_ELEMENTS(contents); i++) {
        g_autoptr(GFile) file = stk_test_file("notes.csv", contents[i]);
        GtkWidget *dialog = drop(window, file);
        g_assert_true(
            stk_test_shows_text(stk_test_find(dialog, GTK_TYPE_LABEL, "status"), "notes.csv"));
        gtk_window_close(GTK_WINDOW(dialog));
    }
    g_assert_false(stk_document_is_dirty(stk_window_get_document(window)));
    stk_test_window_close(window);
}

static const StkUnit *first_unit(StkWindow *window)
{
    return stk_document_get_project(stk_window_get_document(window))->fleet->units->pdata[0];
}

/* Picks an item by its text in the `n`th drop-down of the list of columns. */
static void pick(GtkWidget *dialog, int line, gboolean measure, const char *text)
{
    GtkListBox *box =
        stk_test_find(stk_test_find(dialog, STK_TYPE_COLUMN_LIST, NULL), GTK_TYPE_LIST_BOX, NULL);
    GtkWidget *control = stk_test_find(GTK_WIDGET(gtk_list_box_get_row_at_index(box, line)),
                                       GTK_TYPE_DROP_DOWN, NULL);
    if (measure)
        control = gtk_widget_get_first_child(gtk_widget_get_next_sibling(control));
    GtkStringList *items = GTK_STRING_LIST(gtk_drop_down_get_model(GTK_DROP_DOWN(control)));
    guint item = 0;
    while (g_strcmp0(gtk_string_list_get_string(items, item), text) != 0)
        g_assert_nonnull(gtk_string_list_get_string(items, ++item));
    gtk_drop_down_set_selected(GTK_DROP_DOWN(control), item);
    stk_test_settle();
}

static void test_columns_are_mapped_and_remembered(void)
{
    g_autoptr(GFile) file =
        stk_test_file("week-1.csv", "Wer,Wieviel,Marginal cost\nAlder,90000,20\n");
    StkWindow *window = stk_test_window_new();
    GtkWidget *dialog = drop(window, file);
    g_assert_true(stk_test_shows_text(dialog, "is missing"));
    pick(dialog, 0, FALSE, "Name");
    pick(dialog, 1, FALSE, "Maximum output");
    pick(dialog, 1, TRUE, "kW");
    g_assert_true(stk_test_shows_text(dialog, "90 MW"));
    stk_test_activate(dialog, "import.accept");
    g_assert_cmpfloat(first_unit(window)->pmax, ==, 90);

    g_assert_true(
        stk_import_paste_table(stk_window_get_shell(window), "Wieviel\tWer\n80000\tAlder\n"));
    g_assert_cmpfloat(first_unit(window)->pmax, ==, 80);
    g_assert_cmpfloat(first_unit(window)->linear_cost, ==, 20);
    stk_test_window_close(window);
}

static void test_edit_without_effect_says_so(void)
{
    g_autoptr(GFile) file =
        stk_test_file("fleet.csv", "name,pmax,cost_curve\nAlder,90,0:0 90:900\n");
    StkWindow *window = stk_test_window_new();
    stk_test_activate(drop(window, file), "import.accept");

    stk_import_paste_table(stk_window_get_shell(window), "Unit\tLinear cost\nAlder\t12\n");
    stk_test_settle();
    GtkWidget *dialog = stk_test_find_dialog(STK_TYPE_IMPORT_DIALOG);
    g_assert_true(
        stk_test_shows_text(dialog, "“Linear cost” has no effect, because there is a cost curve"));
    gtk_window_close(GTK_WINDOW(dialog));

    StkDocument *document = stk_window_get_document(window);
    ((StkUnit *)stk_document_begin(document, "Edit")->fleet->units->pdata[0])->derating_slope = 1;
    stk_document_commit(document);
    stk_test_settle();
    g_assert_true(stk_test_shows_text(window, "the profile has no air temperatures"));
    stk_test_window_close(window);
}

static GFile *file_of_two_keys(const char *date)
{
    g_autoptr(GString) text = g_string_new("Time,Node,Part,Value\n");
    for (int row = 0; row < 4 * 24; row++)
        g_string_append_printf(text, "%s %02d:00,N%d,%s,%d\n", date, row / 4, row / 2 % 2 + 1,
                               row % 2 ? "Wind" : "Load", row);
    return stk_test_file("nodes.csv", text->str);
}

static void test_market_choices_are_remembered(void)
{
    StkWindow *window = stk_test_window_new();
    StkDocument *document = stk_window_get_document(window);
    g_autoptr(GFile) first = file_of_two_keys("2027-01-04");
    GtkWidget *dialog = drop(window, first);
    choose(dialog, "key1", 2);
    g_assert_true(stk_test_shows_text(dialog, "which the column “Part” tells apart"));
    choose(dialog, "key2", 1);
    GtkWidget *form = stk_test_find(dialog, GTK_TYPE_BOX, "form");
    choose(form, "measure", 2);
    StkZoneButton *zone = stk_test_find(form, STK_TYPE_ZONE_BUTTON, "zone");
    stk_zone_button_set_zone(zone, "UTC+7");
    g_signal_emit_by_name(zone, "chosen");
    choose(dialog, "lane", STK_SERIES_LOSSES);
    stk_test_activate(dialog, "import.accept");
    g_assert_cmpfloat(stk_document_get_profile(document)->series[STK_SERIES_LOSSES][1], ==, 6000);

    g_autoptr(GFile) second = file_of_two_keys("2027-01-11");
    dialog = drop(window, second);
    g_assert_true(stk_test_shows_text(dialog, "As chosen for the last file"));
    stk_test_activate(dialog, "import.accept");
    const StkProfile *profile = stk_document_get_profile(document);
    g_assert_cmpstr(profile->settings->start, ==, "2027-01-11T00:00:00+07:00");
    g_assert_cmpfloat(profile->series[STK_SERIES_LOSSES][1], ==, 6000);
    stk_test_window_close(window);
}

static void test_unfamiliar_folder_is_no_dead_end(void)
{
    g_autoptr(GFile) units = stk_test_file("units.csv", "name,Wieviel,linear_cost\nAlder,90,20\n");
    g_object_unref(
        stk_test_file("periods.csv", "time,demand\n2027-01-14T00:00Z,50\n2027-01-14T01:00Z,60\n"));
    g_object_unref(stk_test_file("Outages.csv", "Unit,Start,End\nAlder,2027-02-01,2027-02-03\n"));
    StkWindow *window = stk_test_window_new();
    stk_window_open_file(window, units, FALSE);
    stk_test_wait_until(stk_test_find_dialog(ADW_TYPE_MESSAGE_DIALOG));
    stk_test_respond("Could Not Open “units.csv”", "map");
    GtkWidget *dialog = stk_test_find_dialog(STK_TYPE_IMPORT_DIALOG);
    pick(dialog, 1, FALSE, "Maximum output");
    for (int i = 0; i < 3; i++)
        stk_test_activate(dialog, "import.accept");

    StkDocument *document = stk_window_get_document(window);
    g_assert_cmpfloat(first_unit(window)->pmax, ==, 90);
    g_assert_cmpfloat(stk_document_get_profile(document)->series[STK_SERIES_DEMAND][1], ==, 60);
    g_assert_cmpuint(stk_document_get_project(document)->calendar->len, ==, 1);
    stk_test_window_close(window);
}

int main(int argc, char **argv)
{
    stk_test_init_application(&argc, &argv);
    g_test_add_func("/import/unfamiliar-folder-is-no-dead-end",
                    test_unfamiliar_folder_is_no_dead_end);
    g_test_add_func("/import/week-is-picked-in-one-step", test_week_is_picked_in_one_step);
    g_test_add_func("/import/gap-is-filled-by-choice", test_gap_is_filled_by_choice);
    g_test_add_func("/import/ambiguous-table-waits-for-an-answer",
                    test_ambiguous_table_waits_for_an_answer);
    g_test_add_func("/import/unreadable-files-are-named", test_unreadable_files_are_named);
    g_test_add_func("/import/columns-are-mapped-and-remembered",
                    test_columns_are_mapped_and_remembered);
    g_test_add_func("/import/edit-without-effect-says-so", test_edit_without_effect_says_so);
    g_test_add_func("/import/market-choices-are-remembered", test_market_choices_are_remembered);
    return g_test_run();
}
