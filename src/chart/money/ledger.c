#include "chart/money/ledger.h"

#include <glib/gi18n-lib.h>
#include <math.h>

static void account_clear(gpointer data)
{
    g_free(((StkAccount *)data)->name);
}

static GArray *accounts_new(void)
{
    GArray *accounts = g_array_new(FALSE, TRUE, sizeof(StkAccount));

    g_array_set_clear_func(accounts, account_clear);
    return accounts;
}

/* Takes `name`. */
static void open_account(GArray *accounts, char *name)
{
    StkAccount account = {.asset = -1};

    account.name = name;
    g_array_append_val(accounts, account);
}

static StkAccount *credit(GArray *accounts, GHashTable *places, const char *name, int side,
                          const StkTotals *totals)
{
    gpointer place;

    if (!g_hash_table_lookup_extended(places, name, NULL, &place)) {
        place = GUINT_TO_POINTER(accounts->len);
        g_hash_table_insert(places, (gpointer)name, place);
        open_account(accounts, g_strdup(name));
    }

    StkAccount *account = &g_array_index(accounts, StkAccount, GPOINTER_TO_UINT(place));
    account->present[side] = TRUE;
    stk_totals_add(&account->totals[side], totals);
    return account;
}

static StkTotals missed_by(const StkRun *run)
{
    const StkTotals *total = &run->verdict->total;

    return (StkTotals){.unserved_cost = total->unserved_cost,
                       .shortfall_cost = total->shortfall_cost,
                       .penalty_cost = total->penalty_cost,
                       .overload_cost = total->overload_cost};
}

GArray *stk_accounts_by_unit(const StkRun *run, const StkRun *other)
{
    const StkRun *runs[] = {run, other, NULL};
    GArray *accounts = accounts_new();
    g_autoptr(GHashTable) missed = g_hash_table_new(g_str_hash, g_str_equal);

    for (StkAssetKind kind = 0; kind < STK_N_ASSET_KINDS; kind++) {
        g_autoptr(GHashTable) places = g_hash_table_new(g_str_hash, g_str_equal);
        for (int side = 0; runs[side]; side++) {
            const StkProblem *problem = runs[side]->problem;
            for (int i = problem->first_asset[kind];
                 i < problem->n_assets && problem->assets[i].kind == kind; i++) {
                StkAccount *account = credit(accounts, places, problem->assets[i].name, side,
                                             &runs[side]->verdict->by_asset[i]);
                account->asset = side == 0 ? i : account->asset;
            }
        }
    }
    for (int side = 0; runs[side]; side++) {
        StkTotals totals = missed_by(runs[side]);
        if (stk_is_noticeable(stk_totals_missed_cost(&totals)))
            credit(accounts, missed, _("Shortfalls and penalties"), side, &totals);
    }
    return accounts;
}

StkDivision stk_run_division(const StkRun *run)
{
    return stk_profile_division(run->problem->input->profile);
}

double stk_output_of_part(const StkRun *run, StkOutput output, int row, StkDivision division,
                          guint part)
{
    g_autoptr(GArray) starts = stk_profile_part_starts(run->problem->input->profile, division);
    const double *values = row >= 0 ? stk_run_output(run, output, row) : NULL;
    double sum = 0;

    if (!values || part + 1 >= starts->len)
        return NAN;
    for (int t = g_array_index(starts, int, part); t < g_array_index(starts, int, part + 1); t++)
        sum += values[t];
    return sum;
}

GArray *stk_accounts_by_time(const StkRun *run, const StkRun *other)
{
    const StkRun *runs[] = {run, other, NULL};
    StkDivision division = stk_run_division(run);
    GArray *accounts = accounts_new();

    for (int side = 0; runs[side]; side++) {
        const StkProfile *profile = runs[side]->problem->input->profile;
        g_autoptr(GArray) starts = stk_profile_part_starts(profile, division);
        for (guint part = 0; part + 1 < starts->len; part++) {
            int from = g_array_index(starts, int, part), to = g_array_index(starts, int, part + 1);
            if (part == accounts->len)
                open_account(accounts, stk_profile_part_label(profile, division, (int)part, from));
            StkAccount *account = &g_array_index(accounts, StkAccount, part);
            account->present[side] = TRUE;
            for (int t = from; t < to; t++)
                stk_totals_add(&account->totals[side], &runs[side]->verdict->by_period[t]);
        }
    }
    return accounts;
}

double stk_totals_money(const StkTotals *totals, StkMoney money)
{
    return money == STK_MONEY_COST     ? totals->cost
           : money == STK_MONEY_INCOME ? totals->income
                                       : totals->income - totals->cost;
}

double stk_run_money(const StkRun *run, StkMoney money)
{
    if (!run->verdict || (money != STK_MONEY_COST && !run->problem->has_prices))
        return NAN;
    return stk_totals_money(&run->verdict->total, money);
}

const char *stk_money_label(StkMoney money)
{
    return money == STK_MONEY_COST     ? _("Cost")
           : money == STK_MONEY_INCOME ? _("Income")
                                       : _("Profit");
}

char *stk_named_run_label(const StkNamedRun *named)
{
    if (named->name && *named->name)
        return g_strdup(named->name);
    return g_strdup(named->run->problem->for_profit ? _("Most profit") : _("Least cost"));
}
