/* Warnings of units that only the table as it was written shows to be doubtful. */
#include "io/case/records.h"

#include "io/table/cells.h"
#include "io/text/words.h"
#include "model/effects.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* In GJ/MWh: efficiencies of 100% and of 3%. */
#define LEAST_HEAT_RATE 3.6
#define GREATEST_HEAT_RATE 120
#define LEAST_START_HOURS 0.005 /* of running at full output, which a start costs */
#define MOST_NAMES 5
#define STATUS_WORDS "status|state|available|operational|betriebsstatus|kraftwerksstatus|estado"
#define CLOSED_WORDS                                                                               \
    "retired|decommissioned|shutdown|closed|mothballed|cancelled|planned|proposed|construction|"   \
    "outage|maintenance|unavailable|stillgelegt|retirada"

static gboolean has_cost_cell(const StkGrid *grid, int row)
{
    static const char *const keys[] = {"no_load_cost", "linear_cost", "variable_cost",
                                       "fuel_price"};
    for (gsize i = 0; i < G_N_ELEMENTS(keys); i++)
        if (!stk_text_is_missing(stk_table_cell(grid->table, row, stk_grid_find(grid, keys[i]))))
            return TRUE;
    return FALSE;
}

/* Some programs give start costs per MW without saying so. */
static void warn_of_cheap_starts(const StkGrid *grid, const GArray *drafts)
{
    const StkGridColumn *column = stk_grid_column(grid, "hot_start_cost");
    gboolean has_one = FALSE;
    if (!column || column->heading.meaning.rank >= STK_RANK_KEY || column->heading.measure)
        return;
    for (guint i = 0; i < drafts->len; i++) {
        const StkUnit *unit = g_array_index(drafts, StkRowDraft, i).record;
        if (unit->hot_start_cost > 0 &&
            unit->hot_start_cost >= LEAST_START_HOURS * stk_unit_hourly_cost(unit, unit->pmax))
            return;
        has_one |= unit->hot_start_cost > 0;
    }
    if (has_one)
        stk_grid_warn(grid, grid->header, column->index,
                      _("These costs are taken per start, but are very small for such units. If "
                        "they are per MW or in thousands, give their measure."));
}

/* A marginal cost, or an offer, often has the cost of maintenance in it. */
static void warn_of_added_costs(const StkGrid *grid, const GArray *drafts)
{
    const StkGridColumn *whole = stk_grid_column(grid, "linear_cost"),
                        *part = stk_grid_column(grid, "variable_cost");
    if (!whole || !part || whole->heading.meaning.rank >= STK_RANK_LABEL ||
        part->heading.meaning.rank == STK_RANK_CHOSEN || stk_has_word(whole->title, "fuel"))
        return;
    for (guint i = 0; i < drafts->len; i++) {
        const StkUnit *unit = g_array_index(drafts, StkRowDraft, i).record;
        if (unit->linear_cost != 0 && unit->variable_cost != 0) {
            stk_grid_warn(grid, grid->header, part->index,
                          _("This is added to “%1$s”, so that %2$s costs %3$.10g per MWh. If it is "
                            "a part of that already, leave this column out."),
                          whole->title, unit->name, unit->linear_cost + unit->variable_cost);
            return;
        }
    }
}

/* Registers of plants list closed and future ones too. */
static void warn_of_closed_units(const StkGrid *grid, const GArray *drafts)
{
    for (guint c = 0; c < grid->columns->len; c++) {
        const StkGridColumn *column = grid->columns->pdata[c];
        if (column->key || column->is_explained || !stk_has_word(column->title, STATUS_WORDS))
            continue;
        guint n_closed = 0;
        for (guint i = 0; i < drafts->len; i++) {
            const StkRowDraft *draft = &g_array_index(drafts, StkRowDraft, i);
            const char *text = stk_table_cell(grid->table, draft->row, column->index);
            if ((!stk_has_word(text, CLOSED_WORDS) && !stk_word_in(text, "re|os|0|false|no|n")) ||
                ++n_closed > MOST_NAMES)
                continue;
            g_autofree char *excerpt = stk_excerpt(text);
            stk_grid_warn(grid, draft->row, column->index,
                          _("%s has the status “%s”, but is read as available, like every row. To "
                            "leave units "
                            "out, delete their rows or add a column “in_service”."),
                          stk_record_name(draft->record), excerpt);
        }
        if (n_closed > MOST_NAMES)
            stk_grid_warn(grid, -1, column->index,
                          _("Units with such a status are read as available (units in all: %u)."),
                          n_closed);
    }
}

void stk_grid_warn_of_units(const StkGrid *grid, const GArray *drafts)
{
    warn_of_closed_units(grid, drafts);
    warn_of_cheap_starts(grid, drafts);
    warn_of_added_costs(grid, drafts);
    g_autoptr(GString) names = g_string_new(NULL);
    guint n_free = 0, n_paid = 0;
    gboolean has_odd_rate = FALSE;
    for (guint i = 0; i < drafts->len; i++) {
        const StkRowDraft *draft = &g_array_index(drafts, StkRowDraft, i);
        const StkUnit *unit = draft->record;
        double rate = draft->basis.fuel_per_mwh;
        if (!has_odd_rate && draft->basis.fuel.base == STK_BASE_HEAT && rate > 0 &&
            unit->fuel_price > 0 && (rate < LEAST_HEAT_RATE * 0.9 || rate > GREATEST_HEAT_RATE)) {
            has_odd_rate = TRUE;
            stk_grid_warn(grid, draft->row, -1,
                          _("%s comes to %.4g GJ of fuel per MWh, which no plant burns. Check the "
                            "measure of its heat rate."),
                          unit->name, rate);
        }
        n_paid += stk_unit_has_running_cost(unit);
        /* A limit on its energy is how a reservoir is entered as a unit. */
        if (!stk_unit_has_running_cost(unit) && !has_cost_cell(grid, draft->row) &&
            isinf(unit->max_energy) && ++n_free <= MOST_NAMES + 1)
            g_string_append_printf(names, "%s%s", n_free > 1 ? ", " : "",
                                   n_free > MOST_NAMES ? "…" : unit->name);
    }
    if (n_free > 0 && n_paid > 0)
        stk_grid_warn(
            grid, -1, -1,
            g_dngettext(GETTEXT_PACKAGE,
                        "No running cost is given for %u unit, so it runs for nothing: %s.",
                        "No running cost is given for %u units, so they run for nothing: %s.",
                        n_free),
            n_free, names->str);
}
