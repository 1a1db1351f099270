/* Cost, income and profit in bars: of one run, and of two side by side. */
#include "chart/frame/bars.h"
#include "chart/money/ledger.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* As many as a page holds. A pair of bars has two figures, one above the other. */
#define MOST_UNIT_ROWS 30
#define MOST_PAIRED_ROWS 24
#define N_PARTS_OF_A_COST 5

/* The money that a chart is about. */
typedef struct {
    StkChart *chart;
    StkMoney money;
    const char *currency;
    double scale;         /* the size of the total, which sets the decimals */
    const char *names[2]; /* the second is NULL unless two runs are compared */
} Books;

static const char *amount(const Books *books, double value)
{
    return stk_chart_keep(books->chart, stk_format_amount(value, books->scale, books->currency));
}

static void say_amount(const Books *books, GString *text, const char *label, double value)
{
    stk_say_figure(text, label, stk_format_amount(value, books->scale, books->currency));
}

static const char *share_of(const Books *books, double value, double total)
{
    g_autofree char *number = stk_format_number(100 * value / total, 1);

    /* Translators: a percentage. */
    return total > 0 ? stk_chart_print(books->chart, _("%s%%"), number) : NULL;
}

static gboolean admit_run(Books *books, const StkRun *run)
{
    if (!stk_chart_set_run(books->chart, run))
        return FALSE;
    if (isnan(stk_run_money(run, books->money))) {
        books->chart->absence = _("Income and profit need market prices.");
        return FALSE;
    }
    books->currency = books->chart->run->problem->input->settings->currency;
    books->scale = fmax(books->scale, fmax(run->verdict->total.cost, run->verdict->total.income));
    return TRUE;
}

static const char *title_by_unit(StkMoney money)
{
    return money == STK_MONEY_COST     ? _("Cost by unit")
           : money == STK_MONEY_INCOME ? _("Income by unit")
                                       : _("Profit by unit");
}

static StkChart *time_chart_new(StkBarLayout layout, const StkRun *run, StkMoney money)
{
    g_autofree char *title = stk_division_title(stk_run_division(run), stk_money_label(money));

    return stk_bar_chart_new(layout, title);
}

/* Reads the bars out, since a screen reader cannot. */
static void describe_total(const Books *books, const StkRun *run)
{
    books->chart->description =
        stk_chart_print(books->chart, _("%s. The total is %s."), books->chart->title,
                        amount(books, stk_run_money(run, books->money)));
}

static const char *const bar_part_labels[N_PARTS_OF_A_COST] = {
    N_("Running and trades"),       N_("CO₂"),           N_("Starts and stops"),
    N_("Shortfalls and penalties"), N_("Stored energy"),
};

/* The parts of a cost, gathered into few enough to tell apart. */
static void split_cost(const StkTotals *totals, StkTint tint, StkBarPart parts[N_PARTS_OF_A_COST])
{
    parts[0] = (StkBarPart){totals->running_cost + totals->trade_cost, STK_MARK_SOLID, tint};
    parts[1] = (StkBarPart){totals->co2_cost, STK_MARK_SOLID, stk_tint_fade(tint, 0.4)};
    parts[2] = (StkBarPart){totals->start_cost + totals->stop_cost, STK_MARK_SOLID, STK_INK};
    parts[3] = (StkBarPart){stk_totals_missed_cost(totals), STK_MARK_SOLID, STK_RED};
    parts[4] = (StkBarPart){-totals->stored_value, STK_MARK_HATCH, STK_PURPLE};
    /* Even the least part would be drawn as a hairline. */
    for (int i = 0; i < N_PARTS_OF_A_COST; i++)
        parts[i].value = stk_is_noticeable(parts[i].value) ? parts[i].value : 0;
}

static StkBar single_bar(const Books *books, const StkAccount *account, StkTint tint)
{
    const StkTotals *totals = &account->totals[0];
    double value = stk_totals_money(totals, books->money);
    GString *details = g_string_new(NULL);
    StkBar bar = {.parts = {{value, STK_MARK_SOLID, tint}}, .n_parts = 1};

    say_amount(books, details, stk_money_label(books->money), value);
    if (books->money == STK_MONEY_COST) {
        split_cost(totals, tint, bar.parts);
        bar.n_parts = N_PARTS_OF_A_COST;
        for (const StkCostPart *part = stk_cost_parts; part < stk_cost_parts + STK_N_COST_PARTS;
             part++)
            if (stk_is_noticeable(stk_totals_part(totals, part)))
                say_amount(books, details, _(part->label), stk_totals_part(totals, part));
    } else if (books->money == STK_MONEY_PROFIT) {
        say_amount(books, details, _("Income"), totals->income);
        say_amount(books, details, _("Cost"), totals->cost);
    }
    bar.figures[0] = amount(books, value);
    bar.details = stk_chart_keep(books->chart, g_string_free(details, FALSE));
    return bar;
}

static void add_cost_keys(const Books *books, StkTint tint)
{
    const StkTotals *total = &books->chart->run->verdict->total;
    StkBarPart parts[N_PARTS_OF_A_COST];

    split_cost(total, tint, parts);
    for (int i = 0; books->money == STK_MONEY_COST && i < N_PARTS_OF_A_COST; i++)
        if (i == 0 || stk_is_noticeable(parts[i].value))
            stk_chart_add_key(books->chart,
                              i == 0 && !stk_is_noticeable(total->trade_cost)
                                  ? _("Running")
                                  : _(bar_part_labels[i]),
                              parts[i].mark, parts[i].tint);
}

static StkBar paired_bar(const Books *books, double first, double second, gboolean compact)
{
    StkChart *chart = books->chart;
    double values[] = {first, second};
    double change = (isnan(second) ? 0 : second) - (isnan(first) ? 0 : first);
    GString *details = g_string_new(NULL);
    StkBar bar = {.n_parts = 2};

    for (int side = 0; side < 2; side++) {
        bar.parts[side] = (StkBarPart){values[side], STK_MARK_SOLID, stk_series_tint(side)};
        bar.figures[side] = amount(books, values[side]);
        say_amount(books, details, books->names[side], values[side]);
    }
    bar.remark = stk_chart_keep(chart, stk_format_change(change, books->scale, books->currency));
    stk_say_figure(details, _("Difference"), g_strdup(bar.remark));
    if (compact)
        bar.remark = stk_chart_print(chart, "%s%s", change >= 0.005 ? "+" : "",
                                     stk_chart_keep(chart, stk_format_compact(change)));
    if (fabs(change) >= 0.005)
        bar.remark_tint = STK_INK;
    bar.details = stk_chart_keep(chart, g_string_free(details, FALSE));
    return bar;
}

static double side_of(const Books *books, const StkAccount *account, int side)
{
    return account->present[side] ? stk_totals_money(&account->totals[side], books->money) : NAN;
}

static void add_account(const Books *books, const StkAccount *account, int series, StkTint tint,
                        gboolean in_column)
{
    StkChart *chart = books->chart;
    double value = side_of(books, account, 0);
    StkBar bar = books->names[1] ? paired_bar(books, value, side_of(books, account, 1), in_column)
                                 : single_bar(books, account, tint);

    if (!books->names[1] && in_column)
        bar.figures[0] = stk_chart_keep(chart, stk_format_compact(value));
    else if (!books->names[1] && books->money != STK_MONEY_PROFIT)
        bar.remark = share_of(books, value, stk_run_money(chart->run, books->money));
    bar.label = stk_chart_keep(chart, g_strdup(account->name));
    bar.unit = account->asset;
    bar.series = series;
    stk_bar_chart_add(chart, &bar);
}

/* What an account has to say: its size or, between two runs, its change. */
static double weight_of(const Books *books, const StkAccount *account)
{
    double first = stk_totals_money(&account->totals[0], books->money);

    return fabs(books->names[1] ? stk_totals_money(&account->totals[1], books->money) - first
                                : first);
}

static gboolean is_blank(const Books *books, const StkAccount *account)
{
    return stk_totals_money(&account->totals[0], books->money) == 0 &&
           stk_totals_money(&account->totals[1], books->money) == 0;
}

static StkTint account_tint(const Books *books, const StkAccount *account,
                            const StkPalette *palette)
{
    return account->asset >= 0
               ? stk_asset_tint(palette, &books->chart->run->problem->assets[account->asset])
               : STK_GREY;
}

/* The weightiest accounts, by size, and then the rest as one. */
static void add_units(const Books *books, const GArray *accounts)
{
    const StkAccount *account = (const StkAccount *)accounts->data;
    int n_accounts = (int)accounts->len, n_shown = 0, n_folded = 0;
    g_autoptr(StkPalette) palette = stk_palette_new(books->chart->run->problem->input->fleet, "");
    g_autofree double *keys = g_new(double, n_accounts + 1);
    StkAccount rest = {.asset = -1, .present = {TRUE, TRUE}};

    for (int i = 0; i < n_accounts; i++) {
        keys[i] = is_blank(books, &account[i]) ? INFINITY : -weight_of(books, &account[i]);
        n_shown += isfinite(keys[i]) != 0;
    }

    g_autofree int *by_weight = stk_rising_order(keys, n_accounts);
    int most = books->names[1] ? MOST_PAIRED_ROWS : MOST_UNIT_ROWS;
    for (int i = most - 1; n_shown > most && i < n_shown; i++, n_folded++) {
        stk_totals_add(&rest.totals[0], &account[by_weight[i]].totals[0]);
        stk_totals_add(&rest.totals[1], &account[by_weight[i]].totals[1]);
        keys[by_weight[i]] = INFINITY;
    }
    for (int i = 0; i < n_accounts && !books->names[1]; i++)
        if (isfinite(keys[i]))
            keys[i] = -side_of(books, &account[i], 0);

    g_autofree int *order = stk_rising_order(keys, n_accounts);
    for (int i = 0; i < n_shown - n_folded; i++)
        add_account(books, &account[order[i]], i, account_tint(books, &account[order[i]], palette),
                    FALSE);
    if (n_folded > 0) {
        g_autofree char *name = g_strdup_printf(
            g_dngettext(GETTEXT_PACKAGE, "%d other", "%d others", n_folded), n_folded);
        rest.name = name;
        stk_bar_chart_hold_scale(books->chart);
        add_account(books, &rest, n_shown - n_folded, STK_GREY, FALSE);
    }
    if (n_shown == 0)
        books->chart->absence = _("Every amount is zero.");
}

static void add_days(const Books *books, const GArray *accounts, StkTint tint)
{
    for (guint day = 0; day < accounts->len; day++)
        add_account(books, &g_array_index(accounts, StkAccount, day), (int)day, tint, TRUE);
    books->chart->measure = books->currency;
}

StkChart *stk_unit_money_chart_new(const StkRun *run, StkMoney money)
{
    Books books = {stk_bar_chart_new(STK_BARS_ROWS, title_by_unit(money)), money};

    if (admit_run(&books, run)) {
        g_autoptr(GArray) accounts = stk_accounts_by_unit(run, NULL);
        add_units(&books, accounts);
        add_cost_keys(&books, STK_GREY);
        describe_total(&books, run);
    }
    return books.chart;
}

StkChart *stk_day_money_chart_new(const StkRun *run, StkMoney money)
{
    Books books = {time_chart_new(STK_BARS_COLUMNS, run, money), money};
    StkTint tint = money == STK_MONEY_COST ? stk_series_tint(0) : STK_GREEN;

    if (admit_run(&books, run)) {
        g_autoptr(GArray) accounts = stk_accounts_by_time(run, NULL);
        add_days(&books, accounts, tint);
        add_cost_keys(&books, tint);
        describe_total(&books, run);
    }
    return books.chart;
}

static void add_cost_part(const Books *books, GString *spoken, const char *label, double value,
                          StkTint tint)
{
    StkChart *chart = books->chart;
    StkBar bar = {
        .label = label,
        .unit = -1,
        .series = (int)chart->rows->len,
        .parts = {{value, STK_MARK_SOLID, tint}},
        .n_parts = 1,
        .figures = {amount(books, value)},
        .remark = share_of(books, value, chart->run->verdict->total.cost),
    };

    bar.details = bar.figures[0];
    stk_bar_chart_add(chart, &bar);
    say_amount(books, spoken, label, value);
}

static void add_running_costs(const Books *books, const StkRun *run, GString *spoken)
{
    g_autoptr(StkPalette) palette = stk_palette_new(run->problem->input->fleet, books->currency);
    double savings[STK_MOST_FAMILIES] = {0}; /* negated costs, so that the greatest sorts first */
    double others = 0;

    if (palette->n_families < 2) {
        add_cost_part(books, spoken, _("Running"), run->verdict->total.running_cost,
                      stk_series_tint(0));
        return;
    }
    for (int i = 0; i < run->problem->n_assets; i++) {
        if (i < run->problem->n_units)
            savings[palette->family[i]] -= run->verdict->by_asset[i].running_cost;
        else
            others += run->verdict->by_asset[i].running_cost;
    }

    g_autofree int *order = stk_rising_order(savings, palette->n_families);
    for (int i = 0; i < palette->n_families; i++) {
        const StkFamily *family = &palette->families[order[i]];
        if (savings[order[i]] != 0)
            add_cost_part(books, spoken,
                          stk_chart_print(books->chart, _("Running: %s"), family->name),
                          -savings[order[i]], family->tint);
    }
    if (stk_is_noticeable(others))
        add_cost_part(books, spoken, _("Running: other resources"), others, STK_GREY);
}

static StkTint tint_of_part(const StkCostPart *part)
{
    if (part->sign < 0)
        return STK_PURPLE;
    if (part->offset == offsetof(StkTotals, co2_cost) ||
        part->offset == offsetof(StkTotals, trade_cost))
        return stk_tint_fade(STK_GREY, 0.6);
    return part->offset <= offsetof(StkTotals, stop_cost) ? STK_INK : STK_RED;
}

StkChart *stk_cost_breakdown_chart_new(const StkRun *run)
{
    Books books = {stk_bar_chart_new(STK_BARS_ROWS, _("Cost breakdown")), STK_MONEY_COST};

    if (!admit_run(&books, run))
        return books.chart;

    const StkTotals *total = &run->verdict->total;
    GString *spoken = g_string_new(NULL);
    say_amount(&books, spoken, _("Cost"), total->cost);
    add_running_costs(&books, run, spoken);
    /* The first part is the running cost, which is shown by family. */
    for (const StkCostPart *part = stk_cost_parts + 1; part < stk_cost_parts + STK_N_COST_PARTS;
         part++)
        if (part->is_usual || stk_is_noticeable(stk_totals_part(total, part)))
            add_cost_part(&books, spoken, _(part->label), stk_totals_part(total, part),
                          tint_of_part(part));
    books.chart->description = stk_chart_keep(books.chart, g_string_free(spoken, FALSE));
    return books.chart;
}

static gboolean admit_pair(Books *books, const StkNamedRun *a, const StkNamedRun *b)
{
    StkChart *chart = books->chart;

    if (!admit_run(books, a->run) || !admit_run(books, b->run))
        return FALSE;
    for (int side = 0; side < 2; side++) {
        books->names[side] = stk_chart_keep(chart, stk_named_run_label(side ? b : a));
        stk_chart_add_key(chart, books->names[side], STK_MARK_SOLID, stk_series_tint(side));
    }
    chart->description =
        stk_chart_print(chart, _("%s. The totals are %s for “%s” and %s for “%s”."), chart->title,
                        amount(books, stk_run_money(a->run, books->money)), books->names[0],
                        amount(books, stk_run_money(b->run, books->money)), books->names[1]);
    return TRUE;
}

StkChart *stk_totals_comparison_chart_new(const StkNamedRun *a, const StkNamedRun *b)
{
    Books books = {stk_bar_chart_new(STK_BARS_PAIRED_ROWS, _("Cost, income and profit"))};
    GString *spoken;

    if (!admit_pair(&books, a, b))
        return books.chart;
    spoken = g_string_new(NULL);
    for (StkMoney money = STK_MONEY_COST; money <= STK_MONEY_PROFIT; money++) {
        double first = stk_run_money(a->run, money), second = stk_run_money(b->run, money);
        if (isnan(first) && isnan(second))
            continue;
        StkBar bar = paired_bar(&books, first, second, FALSE);
        bar.label = stk_money_label(money);
        bar.unit = -1;
        bar.series = (int)money;
        if (isnan(first) || isnan(second))
            bar.remark = bar.details = NULL;
        stk_bar_chart_add(books.chart, &bar);
        stk_say(spoken, "%s\n%s", bar.label, bar.details ? bar.details : "");
    }
    books.chart->description = stk_chart_keep(books.chart, g_string_free(spoken, FALSE));
    return books.chart;
}

StkChart *stk_unit_comparison_chart_new(const StkNamedRun *a, const StkNamedRun *b, StkMoney money)
{
    Books books = {stk_bar_chart_new(STK_BARS_PAIRED_ROWS, title_by_unit(money)), money};

    if (admit_pair(&books, a, b)) {
        g_autoptr(GArray) accounts = stk_accounts_by_unit(a->run, b->run);
        add_units(&books, accounts);
    }
    return books.chart;
}

StkChart *stk_day_comparison_chart_new(const StkNamedRun *a, const StkNamedRun *b, StkMoney money)
{
    Books books = {time_chart_new(STK_BARS_PAIRED_COLUMNS, a->run, money), money};

    if (admit_pair(&books, a, b)) {
        g_autoptr(GArray) accounts = stk_accounts_by_time(a->run, b->run);
        add_days(&books, accounts, STK_GREY);
    }
    return books.chart;
}
