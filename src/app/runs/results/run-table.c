#include "app/runs/results/run-table.h"

#include "app/runs/widgets/common.h"
#include "app/widgets/sheet.h"
#include "chart/drawing/scale.h"
#include "model/congestion.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define NAME_WIDTH 18
#define MOST_GRID_COLUMNS 50
#define COPIED_DECIMALS 4

typedef enum {
    QUANTITY_NAME,
    QUANTITY_DEMAND,
    QUANTITY_GENERATION,
    QUANTITY_RESERVE_ASKED,
    QUANTITY_RESERVE_HELD,
    QUANTITY_CURTAILED,
    QUANTITY_MARGINAL_PRICE,
    QUANTITY_MARKET_PRICE,
    QUANTITY_OUTPUT,
    QUANTITY_SERIES,
    QUANTITY_HOURS_ON,
    QUANTITY_ENERGY,
    QUANTITY_STARTS,
    QUANTITY_RUNNING_COST,
    QUANTITY_SWITCHING_COST,
    QUANTITY_CO2_COST,
    QUANTITY_TRADE_COST,
    QUANTITY_STORED_VALUE,
    QUANTITY_COST,
    QUANTITY_INCOME,
    QUANTITY_PROFIT,
    QUANTITY_CO2,
} Quantity;

typedef struct {
    Quantity quantity;
    int index; /* of the unit, or the row of the series */
    int decimals;
    StkOutput series;
} ResultColumn;

struct _StkRunTable {
    GtkBox parent_instance;
    GtkToggleButton *by_unit;
    StkSheet *sheet;

    StkController *controller;
    StkViewState *state;
    StkRun *run;
    GArray *columns;
    gboolean rows_are_units;
    gboolean following;
};

G_DEFINE_FINAL_TYPE(StkRunTable, stk_run_table, GTK_TYPE_BOX)

static int count_rows(gpointer data)
{
    StkRunTable *self = data;

    if (self->run == NULL || self->run->verdict == NULL)
        return 0;
    const StkProblem *problem = self->run->problem;
    return self->rows_are_units ? problem->n_assets : problem->n_periods;
}

static double total_of(const StkTotals *totals, Quantity quantity)
{
    switch (quantity) {
    case QUANTITY_ENERGY:
        return totals->energy;
    case QUANTITY_STARTS:
        return totals->starts;
    case QUANTITY_RUNNING_COST:
        return totals->running_cost;
    case QUANTITY_SWITCHING_COST:
        return totals->start_cost + totals->stop_cost;
    case QUANTITY_CO2_COST:
        return totals->co2_cost;
    case QUANTITY_TRADE_COST:
        return totals->trade_cost;
    case QUANTITY_STORED_VALUE:
        return 0 - totals->stored_value;
    case QUANTITY_COST:
        return totals->cost;
    case QUANTITY_INCOME:
        return totals->income;
    case QUANTITY_PROFIT:
        return totals->income - totals->cost;
    case QUANTITY_CO2:
        return totals->co2;
    default:
        return NAN;
    }
}

static double period_number(const StkRun *run, const ResultColumn *column, int t)
{
    const StkSchedule *schedule = run->result->schedule;
    int cell = column->index * run->problem->n_periods + t;

    switch (column->quantity) {
    case QUANTITY_NAME:
        return t;
    case QUANTITY_DEMAND:
        return isfinite(run->problem->demand[t]) ? run->problem->demand[t] : NAN;
    case QUANTITY_GENERATION:
        return run->verdict->generation[t];
    case QUANTITY_RESERVE_ASKED:
        return isfinite(run->problem->reserve[t]) ? run->problem->reserve[t] : NAN;
    case QUANTITY_RESERVE_HELD:
        return run->verdict->reserve[t];
    case QUANTITY_CURTAILED:
        return run->verdict->curtailed[t];
    case QUANTITY_MARGINAL_PRICE:
        return run->result->marginal_price != NULL ? run->result->marginal_price[t] : NAN;
    case QUANTITY_MARKET_PRICE:
        return run->problem->price[t];
    case QUANTITY_OUTPUT:
        return schedule->on[cell] ? schedule->power[cell] : NAN;
    case QUANTITY_SERIES:
        return stk_run_output(run, column->series, column->index)[t];
    default:
        return total_of(&run->verdict->by_period[t], column->quantity);
    }
}

static double unit_number(const StkRun *run, const ResultColumn *column, int row)
{
    const StkProblem *problem = run->problem;
    int periods_on = 0;

    if (row >= problem->n_units || column->quantity != QUANTITY_HOURS_ON)
        return total_of(&run->verdict->by_asset[row], column->quantity);
    for (int t = 0; t < run->verdict->n_counted; t++)
        periods_on += run->result->schedule->on[row * problem->n_periods + t];
    return periods_on * problem->step;
}

static const ResultColumn *column_at(StkRunTable *self, int column)
{
    return &g_array_index(self->columns, ResultColumn, column);
}

static double cell_number(gpointer data, int row, int column)
{
    StkRunTable *self = data;

    return (self->rows_are_units ? unit_number : period_number)(self->run, column_at(self, column),
                                                                row);
}

static char *row_name(StkRunTable *self, int row)
{
    const StkProblem *problem = self->run->problem;

    if (!self->rows_are_units)
        return stk_profile_period_label(problem->input->profile, row);
    return g_strdup(problem->assets[row].name);
}

static char *cell_text(gpointer data, int row, int column)
{
    const ResultColumn *what = column_at(data, column);
    double number = cell_number(data, row, column);

    if (what->quantity == QUANTITY_NAME)
        return row_name(data, row);
    if (what->quantity == QUANTITY_OUTPUT && isnan(number))
        return g_strdup(_("off"));
    return what->decimals < 2 ? stk_format_quantity(number, what->decimals)
                              : stk_format_number(number, what->decimals);
}

static char *cell_exact_text(gpointer data, int row, int column)
{
    const ResultColumn *what = column_at(data, column);
    double number = cell_number(data, row, column);

    if (what->quantity == QUANTITY_NAME)
        return row_name(data, row);
    if (isnan(number))
        return g_strdup(what->quantity == QUANTITY_OUTPUT ? "0" : "");
    return g_strdup_printf(
        "%.*f", stk_quantity_decimals(number, what->decimals > 0 ? COPIED_DECIMALS : 2), number);
}

static const StkFault *problem_in_period(const StkRun *run, int t)
{
    for (guint i = 0; i < run->result->problems->len; i++) {
        const StkFault *fault = g_ptr_array_index(run->result->problems, i);
        if (fault->period == t)
            return fault;
    }
    return NULL;
}

static StkCellStyle cell_style(gpointer data, int row, int column, char **reason)
{
    StkRunTable *self = data;
    const ResultColumn *what = column_at(self, column);

    if (what->quantity == QUANTITY_NAME) {
        const StkFault *fault = self->rows_are_units ? NULL : problem_in_period(self->run, row);
        *reason = fault != NULL ? g_strdup(fault->message) : NULL;
        return fault != NULL ? STK_CELL_INVALID : STK_CELL_PLAIN;
    }
    return isnan(cell_number(data, row, column)) ? STK_CELL_FAINT : STK_CELL_PLAIN;
}

static const StkSheetSource source = {
    .count_rows = count_rows,
    .text = cell_text,
    .exact_text = cell_exact_text,
    .number = cell_number,
    .style = cell_style,
    .sortable = TRUE,
};

static void add_column(StkRunTable *self, ResultColumn column, const char *title,
                       const char *measure)
{
    gboolean is_name = column.quantity == QUANTITY_NAME;
    StkSheetColumn look = {
        .title = title,
        .measure = measure != NULL && measure[0] != '\0' ? measure : NULL,
        .kind = is_name && self->rows_are_units ? STK_COLUMN_TEXT : STK_COLUMN_NUMBER,
        .width = is_name && self->rows_are_units     ? NAME_WIDTH
                 : is_name                           ? 11
                 : column.quantity > QUANTITY_STARTS ? 10
                                                     : 7,
    };

    g_array_append_val(self->columns, column);
    stk_sheet_add_column(self->sheet, &look);
}

static void add_money_columns(StkRunTable *self)
{
    const char *currency = stk_run_currency(self->run);

    add_column(self, (ResultColumn){QUANTITY_COST}, _("Cost"), currency);
    if (!self->run->problem->has_prices)
        return;
    add_column(self, (ResultColumn){QUANTITY_INCOME}, _("Income"), currency);
    add_column(self, (ResultColumn){QUANTITY_PROFIT}, _("Profit"), currency);
}

/* Of the rows of a large grid, only those that matter get columns; the exports have them all. */
static gboolean is_worth_a_column(const StkRun *run, StkOutput output, int row)
{
    const StkProblem *problem = run->problem;
    StkRowKind rows = stk_outputs[output].rows;

    if (stk_problem_n_rows(problem, rows) <= MOST_GRID_COLUMNS)
        return TRUE;
    if (rows == STK_ROWS_LOADS || rows == STK_ROWS_PRICED_LINES)
        return !stk_all_zero(stk_run_output(run, output, row), problem->n_periods);
    if (rows != STK_ROWS_LINES && rows != STK_ROWS_SECURED_LINES)
        return TRUE;
    for (int t = 0; t < problem->n_periods; t++)
        if (stk_run_worst_loading(run, row, t).load >= STK_LOAD_NEAR)
            return TRUE;
    return FALSE;
}

static void add_series(StkRunTable *self, StkOutput output)
{
    const StkProblem *problem = self->run->problem;
    const StkOutputType *type = &stk_outputs[output];

    for (int row = 0; row < stk_problem_n_rows(problem, type->rows) &&
                      stk_run_output(self->run, output, row) != NULL;
         row++) {
        if (!is_worth_a_column(self->run, output, row))
            continue;

        const char *name = type->rows == STK_ROWS_LOADS && !problem->has_grid
                               ? NULL
                               : stk_problem_row_name(problem, type->rows, row);
        g_autofree char *pattern = stk_output_measure(problem, output, row);
        g_autofree char *measure = stk_measure_in(pattern, stk_run_currency(self->run));
        g_autofree char *both =
            g_strjoin(", ", _(type->label), measure[0] != '\0' ? measure : NULL, NULL);
        add_column(self,
                   (ResultColumn){QUANTITY_SERIES, row, g_str_equal(pattern, "MW") ? 1 : 2, output},
                   name != NULL ? name : _(type->label),
                   name != NULL && output != STK_OUTPUT_RENEWABLE ? both : measure);
    }
}

static void add_period_columns(StkRunTable *self)
{
    const StkProblem *problem = self->run->problem;
    g_autofree char *per_mwh = stk_measure_in("¤/MWh", stk_run_currency(self->run));

    add_column(self, (ResultColumn){QUANTITY_NAME}, _("Period"), NULL);
    add_column(self, (ResultColumn){QUANTITY_DEMAND, 0, 1}, _("Demand"), _("MW"));
    if (!problem->must_serve || !stk_run_is_valid(self->run))
        add_column(self, (ResultColumn){QUANTITY_GENERATION, 0, 1}, _("Total output"), _("MW"));
    if (problem->must_serve)
        add_column(self, (ResultColumn){QUANTITY_RESERVE_ASKED, 0, 1}, _("Reserve"),
                   _("required, MW"));
    add_column(self, (ResultColumn){QUANTITY_RESERVE_HELD, 0, 1}, _("Reserve"),
               problem->sells_reserve ? _("sold, MW") : _("held, MW"));
    add_column(self, (ResultColumn){QUANTITY_MARGINAL_PRICE, 0, 2}, _("Marginal"), per_mwh);
    if (problem->has_prices)
        add_column(self, (ResultColumn){QUANTITY_MARKET_PRICE, 0, 2}, _("Market"), per_mwh);
    add_money_columns(self);
    for (int i = 0; i < problem->n_units; i++)
        add_column(self, (ResultColumn){QUANTITY_OUTPUT, i, 1}, problem->units[i].name, _("MW"));
    add_series(self, STK_OUTPUT_RENEWABLE);
    if (problem->n_renewables > 0)
        add_column(self, (ResultColumn){QUANTITY_CURTAILED, 0, 1}, _("Curtailed"), _("MW"));
    for (StkOutput output = STK_OUTPUT_RENEWABLE + 1; output < STK_N_OUTPUTS; output++) {
        /* Awards and bus prices would be too many columns; the exports have them. */
        StkRowKind rows = stk_outputs[output].rows;
        if (rows != STK_ROWS_SYSTEM && rows != STK_ROWS_AWARDS && rows != STK_ROWS_BUSES &&
            (rows != STK_ROWS_FUELS || (problem->features & ~STK_FEATURES_THERMAL) != 0))
            add_series(self, output);
    }
}

static void add_unit_columns(StkRunTable *self)
{
    const StkTotals *total = &self->run->verdict->total;
    const char *currency = stk_run_currency(self->run);

    add_column(self, (ResultColumn){QUANTITY_NAME}, _("Unit"), NULL);
    add_column(self, (ResultColumn){QUANTITY_HOURS_ON, 0, self->run->problem->step < 1 ? 2 : 0},
               _("On"), _("h"));
    add_column(self, (ResultColumn){QUANTITY_ENERGY}, _("Energy"), _("MWh"));
    add_column(self, (ResultColumn){QUANTITY_STARTS}, _("Starts"), NULL);
    add_money_columns(self);
    add_column(self, (ResultColumn){QUANTITY_RUNNING_COST}, _("Running cost"), currency);
    add_column(self, (ResultColumn){QUANTITY_SWITCHING_COST}, _("Starts and stops"), currency);
    if (total->co2_cost > 0)
        add_column(self, (ResultColumn){QUANTITY_CO2_COST}, _("CO₂ cost"), currency);
    if (self->run->problem->n_trades > 0)
        add_column(self, (ResultColumn){QUANTITY_TRADE_COST}, _("Imports less exports"), currency);
    if (total->stored_value != 0)
        add_column(self, (ResultColumn){QUANTITY_STORED_VALUE}, _("Stored energy"), currency);
    if (total->co2 > 0)
        add_column(self, (ResultColumn){QUANTITY_CO2}, _("CO₂"), _("t"));
}

static void follow_cursor(StkRunTable *self)
{
    int row = self->rows_are_units ? stk_view_state_get_unit(self->state)
                                   : stk_view_state_get_cursor(self->state);

    if (row >= 0 && row < count_rows(self))
        stk_sheet_set_cursor(self->sheet, row, -1);
}

static void on_cursor_moved(StkRunTable *self)
{
    int row = stk_sheet_get_row(self->sheet);

    if (self->following || row < 0)
        return;
    if (self->rows_are_units) {
        stk_view_state_set_unit(self->state, row);
        return;
    }
    const ResultColumn *column = column_at(self, MAX(stk_sheet_get_column(self->sheet), 0));
    stk_view_state_go_to(
        self->state, row,
        column->quantity == QUANTITY_OUTPUT ? column->index : stk_view_state_get_unit(self->state));
}

static void refresh(StkRunTable *self)
{
    const StkKeptRun *shown = stk_controller_get_shown(self->controller);
    gboolean by_unit = gtk_toggle_button_get_active(self->by_unit);

    if (shown == NULL)
        return;
    self->following = TRUE;
    if (self->run != shown->run || by_unit != self->rows_are_units) {
        stk_sheet_sort(self->sheet, -1, FALSE);
        stk_sheet_set_source(self->sheet, NULL, NULL);
        stk_sheet_clear_columns(self->sheet);
        g_array_set_size(self->columns, 0);
        stk_set_run(&self->run, shown->run);
        self->rows_are_units = by_unit;
        if (self->run->verdict != NULL)
            (by_unit ? add_unit_columns : add_period_columns)(self);
        stk_sheet_set_source(self->sheet, &source, self);
        stk_sheet_reload(self->sheet);
    }
    follow_cursor(self);
    self->following = FALSE;
}

static void finalize(GObject *object)
{
    StkRunTable *self = STK_RUN_TABLE(object);

    g_clear_object(&self->controller);
    g_clear_object(&self->state);
    stk_set_run(&self->run, NULL);
    g_array_unref(self->columns);
    G_OBJECT_CLASS(stk_run_table_parent_class)->finalize(object);
}

static void stk_run_table_class_init(StkRunTableClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    g_type_ensure(STK_TYPE_SHEET);
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("run-table.ui"));
    gtk_widget_class_bind_template_child(widget_class, StkRunTable, by_unit);
    gtk_widget_class_bind_template_child(widget_class, StkRunTable, sheet);
    gtk_widget_class_bind_template_callback(widget_class, on_cursor_moved);
}

static void stk_run_table_init(StkRunTable *self)
{
    self->columns = g_array_new(FALSE, FALSE, sizeof(ResultColumn));
    gtk_widget_init_template(GTK_WIDGET(self));
    stk_sheet_set_label(self->sheet, _("Results"));
}

void stk_run_table_attach(StkRunTable *self, StkController *controller, StkViewState *state)
{
    self->controller = g_object_ref(controller);
    self->state = g_object_ref(state);
    stk_controller_watch(controller, self, G_CALLBACK(refresh));
    g_signal_connect_swapped(self->by_unit, "toggled", G_CALLBACK(refresh), self);
}
