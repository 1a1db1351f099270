#include "chart/network/wording.h"

#include "chart/frame/chart-private.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

static char *describe_share(StkLoading loading)
{
    g_autofree char *share = stk_format_percent(loading.share);
    g_autofree char *limit = stk_format_power(loading.limit);

    /* Translators: a percentage and a limit, such as "85% of 400 MW". */
    return isinf(loading.limit) ? g_strdup(_("no limit"))
                                : g_strdup_printf(_("%s of %s"), share, limit);
}

static void say_prices(GString *text, const StkRun *run, int tie, int t)
{
    const GArray *prices = run->result->line_prices;
    StkTie ends = stk_problem_tie(run->problem, tie);
    double gap = stk_run_bus_price(run, ends.to, t) - stk_run_bus_price(run, ends.from, t);
    double price = ends.is_link ? fabs(gap) : 0;

    for (guint i = 0; i < prices->len; i++) {
        const StkLinePrice *row = &g_array_index(prices, StkLinePrice, i);
        price += row->line == tie && row->period == t ? row->price : 0;
    }
    if (!(price >= 0.005))
        return;

    g_autofree char *number = stk_format_number(price, 2);
    g_autofree char *measure = stk_measure_in("¤/MWh", run->problem->input->settings->currency);
    stk_say_figure(text, _("Shadow price"), g_strjoin(" ", number, measure, NULL));
}

void stk_say_loading(GString *text, const StkRun *run, int tie, int t)
{
    const StkProblem *problem = run->problem;
    StkTie ends = stk_problem_tie(problem, tie);
    StkLoading intact = stk_run_loading(run, tie, t, FALSE);
    StkLoading after = stk_run_loading(run, tie, t, TRUE);
    g_autofree char *power = stk_format_power(fabs(intact.flow));

    if (intact.load == STK_LOAD_OUT) {
        stk_say(text, "%s", _("Out of service"));
        return;
    }
    stk_say(text, _("%s from %s to %s"), power,
            problem->buses[intact.flow >= 0 ? ends.from : ends.to].name,
            problem->buses[intact.flow >= 0 ? ends.to : ends.from].name);
    stk_say_figure(text, _("Loading"), describe_share(intact));
    if (after.lost >= 0) {
        g_autofree char *flow = stk_format_power(fabs(after.flow));
        g_autofree char *share = describe_share(after);
        /* Translators: a line, a power, and a share such as "85% of 400 MW". */
        stk_say(text, _("If %s were lost: %s, %s"), problem->lines[after.lost].name, flow, share);
    }
    if (intact.load == STK_LOAD_OVER || after.load == STK_LOAD_OVER)
        stk_say_figure(text, _("Overload"),
                       stk_format_power(
                           fmax(fabs(intact.flow) - intact.limit, fabs(after.flow) - after.limit)));
    say_prices(text, run, tie, t);
}

const char *stk_area_label(const StkAreaBalance *area)
{
    return *area->name ? area->name : _("No area");
}

/* Takes `rows`. */
static StkGridTable *table_new(const char *title, GArray *rows)
{
    StkGridTable table = {title,
                          "",
                          g_array_new(FALSE, FALSE, sizeof(StkGridHeading)),
                          g_array_new(FALSE, FALSE, sizeof(StkGridCell)),
                          rows,
                          stk_phrases_new()};

    return g_memdup2(&table, sizeof table);
}

void stk_grid_table_free(StkGridTable *table)
{
    if (!table)
        return;
    g_array_unref(table->columns);
    g_array_unref(table->cells);
    g_array_unref(table->rows);
    g_ptr_array_unref(table->words);
    g_free(table);
}

const StkGridCell *stk_grid_table_cell(const StkGridTable *table, int row, int column)
{
    return &g_array_index(table->cells, StkGridCell, row * table->columns->len + column);
}

/* Appends a cell, and takes `text`. The first row also makes the columns. */
static void add(StkGridTable *table, guint row, StkGridHeading column, char *text, double number)
{
    StkGridCell cell = {stk_phrase(table->words, text), number};

    column.is_amount = column.is_amount || column.measure;
    if (row == 0)
        g_array_append_val(table->columns, column);
    g_array_append_val(table->cells, cell);
}

static void add_text(StkGridTable *table, guint row, const char *title, const char *help,
                     const char *text)
{
    add(table, row, (StkGridHeading){title, NULL, help, TRUE}, g_strdup(text), NAN);
}

static void add_price(StkGridTable *table, guint row, StkGridHeading column, double price)
{
    add(table, row, column, stk_format_number(price, 2), price);
}

static void add_amount(StkGridTable *table, guint row, StkGridHeading column, double amount)
{
    amount = fabs(amount) < 1e-4 ? 0 : amount;
    add(table, row, column, stk_format_short(amount, 0), amount);
}

static void add_binding_row(StkGridTable *table, guint row, const StkRun *run, const char *per_mwh,
                            gboolean with_overload)
{
    const StkProblem *problem = run->problem;
    const StkBindingLimit *limit = &g_array_index(table->rows, StkBindingLimit, row);
    const char *currency = problem->input->settings->currency;
    StkTie tie = stk_problem_tie(problem, limit->tie);
    gboolean forwards = limit->loading.flow >= 0;
    g_autofree char *way =
        g_strdup_printf("%s → %s", problem->buses[forwards ? tie.from : tie.to].name,
                        problem->buses[forwards ? tie.to : tie.from].name);

    add_text(table, row, problem->n_links > 0 ? _("Line or link") : _("Line"), NULL, tie.name);
    if (stk_run_studies_losses(run))
        add_text(table, row, _("Contingency"), _("The line after whose loss the limit binds"),
                 limit->lost >= 0 ? problem->lines[limit->lost].name : _("none"));
    add(table, row, (StkGridHeading){_("Binds"), _("h")}, stk_format_short(limit->hours, 2),
        limit->hours);
    add_price(table, row,
              (StkGridHeading){_("Shadow price"), per_mwh,
                               _("What one more MW of the limit would save in an hour, on average "
                                 "over the hours in which it binds")},
              limit->mean_price);
    add_price(table, row, (StkGridHeading){_("Highest"), per_mwh, _("The highest shadow price")},
              limit->highest_price);
    add(table, row,
        (StkGridHeading){_("Rent"), *currency ? stk_phrase(table->words, g_strdup(currency)) : NULL,
                         _("Congestion rent: the shadow price times the flow, over those hours"),
                         .is_amount = TRUE},
        stk_format_number(limit->rent, 0), limit->rent);
    if (with_overload)
        add_amount(table, row, (StkGridHeading){_("Overload"), _("MW"), _("The greatest overload")},
                   limit->overload);
    add(table, row, (StkGridHeading){_("Worst at"), NULL, _("The period of the highest price")},
        stk_profile_period_label(problem->input->profile, limit->worst_period),
        limit->worst_period);
    add_amount(table, row, (StkGridHeading){_("Limit"), _("MW"), _("In that period")},
               limit->loading.limit);
    add_text(table, row, _("Direction"), _("In that period"), way);
}

StkGridTable *stk_binding_table_new(const StkRun *run)
{
    const char *currency = run->problem->input->settings->currency;
    StkGridTable *table = table_new(_("Lines that bind"), stk_run_list_congestion(run));
    const char *per_mwh = stk_phrase(table->words, stk_measure_in("¤/MWh", currency));
    guint n_rows = table->rows->len;
    double rent = 0, overload = 0;

    for (guint row = 0; row < n_rows; row++) {
        rent += g_array_index(table->rows, StkBindingLimit, row).rent;
        overload += g_array_index(table->rows, StkBindingLimit, row).overload;
    }
    for (guint row = 0; row < n_rows; row++)
        add_binding_row(table, row, run, per_mwh, overload > 0);

    g_autofree char *total = stk_format_money(rent, 0, currency);
    if (n_rows == 0)
        table->summary = _("No line or link reaches its limit.");
    else if (isnan(rent))
        table->summary = _("This run has no shadow prices, so its congestion rent is not known.");
    else
        table->summary = stk_phrase(
            table->words,
            g_strdup_printf(
                g_dngettext(GETTEXT_PACKAGE, "%u limit binds, with a congestion rent of %s.",
                            "%u limits bind, with a congestion rent of %s in all.", n_rows),
                n_rows, total));
    return table;
}

StkGridTable *stk_area_table_new(const StkRun *run)
{
    StkGridTable *table = table_new(_("Areas"), stk_run_list_areas(run));
    const char *per_mwh =
        stk_phrase(table->words, stk_measure_in("¤/MWh", run->problem->input->settings->currency));
    const StkGridHeading columns[STK_N_AREA_FIGURES] = {
        {_("Demand"), _("MWh")},
        {_("Output"), _("MWh"), _("Of all its resources, less charging and exports by trades")},
        {_("Unserved"), _("MWh")},
        {_("Net export"), _("MWh"), _("To the other areas; negative if it imports")},
        {_("Mean price"), per_mwh, _("Over its buses and the periods, weighted by demand")},
        {_("Lowest"), per_mwh, _("At any of its buses")},
        {_("Highest"), per_mwh, _("At any of its buses")},
    };

    table->summary = _("Mean prices are weighted by demand.");
    for (guint row = 0; row < table->rows->len; row++) {
        const StkAreaBalance *area = &g_array_index(table->rows, StkAreaBalance, row);
        add_text(table, row, _("Area"), NULL, stk_area_label(area));
        for (int figure = 0; figure < STK_N_AREA_FIGURES; figure++)
            if (figure != STK_AREA_UNSERVED || run->verdict->total.unserved > 0)
                (figure < STK_AREA_PRICE ? add_amount : add_price)(table, row, columns[figure],
                                                                   area->totals[figure]);
    }
    return table;
}
