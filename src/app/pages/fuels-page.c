/* Fuel and CO2 prices of the current profile: a row for each fuel, and a column for the whole
 * profile and for each of its days. They are kept as the series fuel_price:FUEL and co2_price. */
#include "app/edits/fleet-edits.h"
#include "app/import/paste.h"
#include "app/pages/page.h"
#include "app/pages/profile-chooser.h"
#include "app/widgets/chart-view.h"
#include "app/widgets/field-display.h"
#include "chart/kinds.h"
#include "io/table/cells.h"
#include "model/copied.h"
#include "model/lanes.h"
#include "model/timeline.h"

#include <glib/gi18n-lib.h>

#define PRICE_DECIMALS 2

enum {
    COLUMN_NAME,
    COLUMN_MEASURE,
    COLUMN_ALL,
    COLUMN_FIRST_DAY
};

typedef struct {
    const StkField *field;
    char *name;         /* of the fuel; empty for CO2 */
    StkCellRange usual; /* the units' own prices, or the setting */
    gboolean has_effect;
} Fuel;

struct _StkFuelsPage {
    StkEditPage parent;

    GtkBox *toolbar;
    StkSheet *sheet;
    GtkStack *picture;
    StkChartView *chart;

    GArray *fuels; /* Fuel */
    GArray *days;  /* the first period of each, and then the end */
};

G_DEFINE_FINAL_TYPE(StkFuelsPage, stk_fuels_page, STK_TYPE_EDIT_PAGE)

static const StkCase *case_of(gpointer self)
{
    return stk_document_get_case(stk_edit_page_get_document(self));
}

static const Fuel *fuel_at(StkFuelsPage *self, int row)
{
    return &g_array_index(self->fuels, Fuel, row);
}

static int first_period(StkFuelsPage *self, int column)
{
    return g_array_index(self->days, int, MAX(column - COLUMN_FIRST_DAY, 0));
}

static int end_period(StkFuelsPage *self, int column)
{
    return g_array_index(self->days, int,
                         column < COLUMN_FIRST_DAY ? (int)self->days->len - 1
                                                   : column - COLUMN_FIRST_DAY + 1);
}

static StkCellRange range_at(StkFuelsPage *self, int row, int column)
{
    return stk_profile_named_range(case_of(self)->profile, fuel_at(self, row)->field->key,
                                   fuel_at(self, row)->name, first_period(self, column),
                                   end_period(self, column));
}

/* Whether one price is given for all the periods of the column. */
static gboolean is_steady(StkFuelsPage *self, StkCellRange range, int column)
{
    return range.low == range.high &&
           range.n_filled == end_period(self, column) - first_period(self, column);
}

static int count_rows(gpointer self)
{
    return (int)STK_FUELS_PAGE(self)->fuels->len;
}

static char *cell_text(gpointer self, int row, int column)
{
    const Fuel *fuel = fuel_at(self, row);
    if (column == COLUMN_NAME)
        return g_strdup(*fuel->name ? fuel->name : _("CO₂"));
    if (column == COLUMN_MEASURE)
        return stk_field_measure(fuel->field, case_of(self)->settings);

    StkCellRange range = range_at(self, row, column);
    if (range.n_filled < end_period(self, column) - first_period(self, column))
        range = (StkCellRange){fmin(range.low, fuel->usual.low), fmax(range.high, fuel->usual.high),
                               range.n_filled + fuel->usual.n_filled};
    return stk_cell_range_to_text(range, PRICE_DECIMALS);
}

static double cell_number(gpointer self, int row, int column)
{
    StkCellRange range = range_at(self, row, column);
    return is_steady(self, range, column) ? range.low : NAN;
}

static char *cell_exact_text(gpointer self, int row, int column)
{
    return column < COLUMN_ALL ? cell_text(self, row, column)
                               : stk_number_for_editing(cell_number(self, row, column));
}

static int lane_of(StkFuelsPage *self, int row)
{
    g_autofree char *column =
        row >= 0 ? stk_named_series_column(fuel_at(self, row)->field->key, fuel_at(self, row)->name)
                 : NULL;
    return stk_profile_find_lane(case_of(self)->profile, column);
}

static gboolean is_copied(StkFuelsPage *self, int row, int column)
{
    int lane = lane_of(self, row);
    g_autofree guint8 *copied =
        lane >= 0 ? stk_profile_copied_periods(case_of(self)->profile, lane) : NULL;
    for (int t = first_period(self, column); copied && t < end_period(self, column); t++)
        if (copied[t])
            return TRUE;
    return FALSE;
}

static StkCellStyle cell_style(gpointer self, int row, int column, char **reason)
{
    const Fuel *fuel = fuel_at(self, row);
    if (column == COLUMN_NAME && !fuel->has_effect) {
        *reason = g_strdup(*fuel->name ? _("No unit of this fuel has a fuel curve or a heat rate, "
                                           "so its price has no effect.")
                                       : _("No unit has a CO₂ rate, so this price has no effect."));
        return lane_of(self, row) >= 0 ? STK_CELL_WARNING : STK_CELL_FAINT;
    }
    if (column < COLUMN_ALL)
        return column == COLUMN_NAME ? STK_CELL_PLAIN : STK_CELL_FAINT;
    if (is_copied(self, row, column)) {
        *reason = g_strdup(_("Copied from an earlier day. Replace it, or confirm the series."));
        return STK_CELL_WARNING;
    }

    StkCellRange range = range_at(self, row, column);
    if (is_steady(self, range, column))
        return STK_CELL_PLAIN;
    if (range.n_filled > 0)
        *reason = g_strdup(_("The price varies within this time."));
    else
        *reason = g_strdup(*fuel->name ? _("The units’ own fuel price applies.")
                                       : _("The CO₂ price in the settings applies."));
    return STK_CELL_FAINT;
}

static gboolean edit_cells(gpointer self, const StkCellEdit *edits, int n_edits, int *failed,
                           GError **error)
{
    StkDocument *document = stk_edit_page_get_document(self);
    stk_document_begin(document, _("Edit Fuel Prices"));
    for (*failed = 0; *failed < n_edits; (*failed)++) {
        const StkCellEdit *edit = &edits[*failed];
        const Fuel *fuel = fuel_at(self, edit->row);
        double price = NAN;
        StkField field =
            stk_field_in_case(fuel->field, stk_document_get_project(document)->settings);
        if (!stk_series_value_from_cell(&field, edit->text, edit->mark, &price, error)) {
            stk_document_cancel(document);
            return FALSE;
        }
        stk_profile_fill_named(stk_document_draft_profile(document), fuel->field->key, fuel->name,
                               first_period(self, edit->column), end_period(self, edit->column),
                               price);
    }
    stk_document_commit(document);
    return TRUE;
}

static gboolean paste_table(gpointer self, const char *text)
{
    return stk_import_paste_table(stk_edit_page_get_shell(self), text);
}

static const StkSheetSource source = {
    .count_rows = count_rows,
    .text = cell_text,
    .exact_text = cell_exact_text,
    .number = cell_number,
    .style = cell_style,
    .edit = edit_cells,
    .paste_table = paste_table,
};

static Fuel describe_fuel(const StkCase *input, const StkSeriesSlot *slot)
{
    Fuel fuel = {slot->field, g_strdup(slot->name), {NAN, NAN}};
    for (guint i = 0; i < input->fleet->units->len; i++) {
        const StkUnit *unit = input->fleet->units->pdata[i];
        if (*fuel.name ? !g_str_equal(unit->fuel, fuel.name) || !stk_unit_burns_fuel(unit)
                       : unit->co2_rate == 0)
            continue;
        double price = *fuel.name ? unit->fuel_price : input->settings->co2_price;
        fuel.usual = (StkCellRange){fmin(fuel.usual.low, price), fmax(fuel.usual.high, price), 1};
        fuel.has_effect = TRUE;
    }
    return fuel;
}

static void list_fuels(StkFuelsPage *self, const StkCase *input)
{
    g_autoptr(GArray) slots = stk_list_series_slots(input->fleet, input->profile);
    g_array_set_size(self->fuels, 0);
    for (guint i = 0; i < slots->len; i++) {
        const StkSeriesSlot *slot = &g_array_index(slots, StkSeriesSlot, i);
        if (slot->field == &stk_loose_series_fields[STK_LOOSE_FUEL_PRICE] ||
            slot->field == &stk_loose_series_fields[STK_LOOSE_CO2_PRICE]) {
            Fuel fuel = describe_fuel(input, slot);
            g_array_append_val(self->fuels, fuel);
        }
    }
}

static void on_cursor_moved(StkFuelsPage *self)
{
    int lane = lane_of(self, MIN(stk_sheet_get_row(self->sheet), count_rows(self) - 1));
    if (lane >= 0)
        stk_chart_view_set_chart(self->chart, stk_series_chart_new(case_of(self), lane));
    gtk_stack_set_visible_child_name(self->picture, lane >= 0 ? "chart" : "empty");
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "fuels.by-period", lane >= 0);
}

static void by_period_action(GtkWidget *widget, const char *action, GVariant *parameter)
{
    StkFuelsPage *self = STK_FUELS_PAGE(widget);
    g_autofree char *column =
        stk_profile_lane_key(case_of(self)->profile, lane_of(self, stk_sheet_get_row(self->sheet)));
    stk_shell_go_to_finding(
        stk_edit_page_get_shell(self),
        &(StkFinding){.table = "periods",
                      .row = first_period(self, stk_sheet_get_column(self->sheet)),
                      .column = column});
}

static void attach(StkEditPage *page)
{
    StkFuelsPage *self = STK_FUELS_PAGE(page);
    gtk_box_prepend(self->toolbar, stk_profile_chooser_new(stk_edit_page_get_shell(page)));
    stk_sheet_set_source(self->sheet, &source, self);
    stk_sheet_set_label(self->sheet, _("Fuel Prices"));
    stk_edit_page_adopt_sheet(page, self->sheet);
}

static void refresh(StkEditPage *page)
{
    StkFuelsPage *self = STK_FUELS_PAGE(page);
    const StkProfile *profile = case_of(self)->profile;
    list_fuels(self, case_of(self));
    g_array_unref(self->days);
    self->days = stk_profile_day_starts(profile);

    stk_sheet_clear_columns(self->sheet);
    stk_sheet_add_column(self->sheet, &(StkSheetColumn){_("Fuel"), .width = 10});
    stk_sheet_add_column(self->sheet, &(StkSheetColumn){_("Measure"), .width = 6});
    stk_sheet_add_column(self->sheet, &(StkSheetColumn){_("All days"), NULL,
                                                        _("One price for the whole profile."),
                                                        STK_COLUMN_NUMBER, 11, TRUE});
    for (guint day = 0; day + 1 < self->days->len; day++) {
        g_autofree char *label =
            stk_profile_day_label(profile, g_array_index(self->days, int, day));
        stk_sheet_add_column(self->sheet,
                             &(StkSheetColumn){label, NULL, NULL, STK_COLUMN_NUMBER, 7, TRUE});
    }
    stk_sheet_reload(self->sheet);
    if (stk_sheet_get_column(self->sheet) == COLUMN_NAME)
        stk_sheet_set_cursor(self->sheet, -1, COLUMN_ALL);
    on_cursor_moved(self);
}

static void reset(StkEditPage *page)
{
    stk_sheet_rewind(STK_FUELS_PAGE(page)->sheet);
}

static StkSheet *main_sheet(StkEditPage *page)
{
    return STK_FUELS_PAGE(page)->sheet;
}

static void stk_fuels_page_finalize(GObject *object)
{
    g_array_unref(STK_FUELS_PAGE(object)->fuels);
    g_array_unref(STK_FUELS_PAGE(object)->days);
    G_OBJECT_CLASS(stk_fuels_page_parent_class)->finalize(object);
}

static void stk_fuels_page_class_init(StkFuelsPageClass *class)
{
    G_OBJECT_CLASS(class)->finalize = stk_fuels_page_finalize;
    class->parent_class.attach = attach;
    class->parent_class.refresh = refresh;
    class->parent_class.reset = reset;
    class->parent_class.main_sheet = main_sheet;

    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_install_action(widget_class, "fuels.by-period", NULL, by_period_action);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("fuels-page"));
    gtk_widget_class_bind_template_child(widget_class, StkFuelsPage, toolbar);
    gtk_widget_class_bind_template_child(widget_class, StkFuelsPage, sheet);
    gtk_widget_class_bind_template_child(widget_class, StkFuelsPage, picture);
    gtk_widget_class_bind_template_child(widget_class, StkFuelsPage, chart);
    gtk_widget_class_bind_template_callback(widget_class, on_cursor_moved);
}

static void fuel_clear(gpointer fuel)
{
    g_free(((Fuel *)fuel)->name);
}

static void stk_fuels_page_init(StkFuelsPage *self)
{
    self->fuels = g_array_new(FALSE, FALSE, sizeof(Fuel));
    g_array_set_clear_func(self->fuels, fuel_clear);
    self->days = g_array_new(FALSE, FALSE, sizeof(int));
    gtk_widget_init_template(GTK_WIDGET(self));
}
