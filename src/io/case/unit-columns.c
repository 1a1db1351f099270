/* The columns of a fleet whose meaning depends on the other columns, or on their own cells. */
#include "io/case/records.h"

#include "io/fail.h"
#include "io/table/numbers.h"
#include "io/text/words.h"

#include <math.h>

/* No real minimum output or hourly ramp is so small a part of a unit's size. */
#define LEAST_LIKELY_SHARE 0.02
#define GREATEST_LIKELY_SHARE 10 /* as a ramp may cross the range several times in an hour */

static gboolean is_guessed(const StkGridColumn *column)
{
    return column && column->key && column->heading.meaning.rank < STK_RANK_KEY;
}

static gboolean holds_on_and_off(const StkGrid *grid, const StkGridColumn *column)
{
    gboolean shows_it = FALSE;
    for (guint i = 0; i < grid->rows->len; i++) {
        const char *text = stk_table_cell(grid->table, stk_grid_row(grid, (int)i), column->index);
        if (*text && !stk_word_in(text, "0|1|0.0|1.0|on|off|true|false|yes|no"))
            return FALSE;
        shows_it |= *text && *text != '1';
    }
    return shows_it;
}

static gboolean has_fuel_use(const StkGrid *grid)
{
    for (guint c = 0; c < grid->columns->len; c++) {
        const char *key = ((StkGridColumn *)grid->columns->pdata[c])->key;
        if (key && stk_word_in(key, "heat_rate|fuel_curve|efficiency|increment_1"))
            return TRUE;
    }
    return FALSE;
}

static gboolean is_per_mwh(const StkGridColumn *column)
{
    StkQuantity quantity;
    return column->heading.measure && stk_measure_parse(column->heading.measure, &quantity) &&
           quantity.powers[STK_BASE_ENERGY] < 0;
}

static gboolean has_distinct_cells(const StkGrid *grid, int column)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < grid->rows->len; i++) {
        const char *text = stk_table_cell(grid->table, stk_grid_row(grid, (int)i), column);
        if (!*text || !g_hash_table_add(seen, (gpointer)text))
            return FALSE;
    }
    return TRUE;
}

void stk_grid_sort_out_units(StkGrid *grid)
{
    for (guint c = 0; c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        if (!is_guessed(column))
            continue;
        /* Of several columns that could be the names, one without repeats is the best. */
        if (g_str_equal(column->key, "name") && !has_distinct_cells(grid, column->index))
            column->heading.meaning.rank = STK_RANK_NONE;
        if (g_str_equal(column->key, "initial_hours") && holds_on_and_off(grid, column))
            stk_grid_rekey(grid, column, "initially_on");
        /* With nothing to burn, a fuel cost per MWh is per MWh of electricity. */
        if (g_str_equal(column->key, "fuel_price") && is_per_mwh(column) && !has_fuel_use(grid) &&
            !(grid->reading->merges && !stk_grid_column(grid, "pmax"))) {
            stk_grid_rekey(grid, column, "linear_cost");
            column->heading.meaning.rank = STK_RANK_VAGUE;
        }
    }
}

static void leave_out(StkGrid *grid, const char *key, const char *reason)
{
    StkGridColumn *column = stk_grid_column(grid, key);
    if (!column)
        return;
    stk_grid_warn(grid, grid->header, column->index, "%s", reason);
    stk_grid_rekey(grid, column, NULL);
}

static void leave_out_idle_columns(StkGrid *grid)
{
    const char *better = _("This column is ignored, because others say the same more exactly.");
    if (stk_grid_column(grid, "heat_rate") || stk_grid_column(grid, "fuel_curve") ||
        stk_grid_column(grid, "increment_1"))
        leave_out(grid, "efficiency", better);
    if (stk_grid_column(grid, "ramp_up") && stk_grid_column(grid, "ramp_down"))
        leave_out(grid, "ramp", better);
    if (!stk_grid_column(grid, "fuel_price") && stk_grid_column(grid, "linear_cost") &&
        !stk_grid_column(grid, "co2_rate"))
        leave_out(
            grid, "efficiency",
            _("This column is ignored, because there is no fuel price and the costs are given."));
    if (!stk_grid_column(grid, "warm_after") || !stk_grid_column(grid, "cold_after")) {
        const char *reason =
            _("This column is ignored, because the columns “warm_after” and "
              "“cold_after” do not both say after how many hours off a start is warm and cold.");
        leave_out(grid, "warm_start_cost", reason);
        leave_out(grid, "warm_start_fuel", reason);
        leave_out(grid, "warm_after", reason);
    }
    if (!has_fuel_use(grid))
        leave_out(grid, "no_load_fuel",
                  _("This column is ignored, because there is no heat rate."));
}

/* Programs that give limits as shares of a unit's size do not say so in their headings. */
static gboolean holds_shares(const StkGrid *grid, const StkGridColumn *column)
{
    int size = stk_grid_find(grid, "pmax"), small = 0, large = 0;
    double greatest = 0;
    for (guint i = 0; i < grid->rows->len; i++) {
        int row = stk_grid_row(grid, (int)i);
        double value = 0, pmax = 0;
        if (!stk_table_number(grid->table, row, column->index, grid->mark, &value, NULL) ||
            value == 0 || !stk_table_number(grid->table, row, size, grid->mark, &pmax, NULL))
            continue;
        greatest = fmax(greatest, value);
        small += value <= 1 && value < LEAST_LIKELY_SHARE * pmax;
        large += value > 1;
    }
    /* A few units may ramp through their whole range in less than a minute. */
    return g_str_equal(column->key, "pmin")
               ? small > 0 && large == 0
               : small > 2 * large && greatest <= GREATEST_LIKELY_SHARE;
}

static void settle_unnamed_measure(StkGrid *grid, StkGridColumn *column)
{
    const StkMeaning *meaning = &column->heading.meaning;
    if (!column->key || column->heading.measure || column->measure_column >= 0 ||
        meaning->rank == STK_RANK_CHOSEN)
        return;
    double least, greatest;
    if (meaning->small_measure && holds_shares(grid, column)) {
        stk_column_imply_measure(column, meaning->small_measure);
        stk_grid_warn(grid, grid->header, column->index,
                      g_str_equal(meaning->small_measure, "pu")
                          ? _("No measure is given. Going by their size, the numbers are taken as "
                              "shares of the maximum output.")
                          : _("No measure is given. Going by their size, the numbers are taken as "
                              "shares of the maximum output per minute, as in Dispa-SET."));
    } else if ((meaning->rank == STK_RANK_VAGUE || stk_has_word(column->title, "maintenance")) &&
               meaning->field->measure && strstr(meaning->field->measure, "¤")) {
        g_autoptr(GString) measure = g_string_new(meaning->field->measure);
        g_string_replace(measure, "¤", _("money"), 1);
        stk_grid_warn(grid, grid->header, column->index,
                      _("No measure is given. This is taken for “%s”, in %s."), column->key,
                      measure->str);
    } else if (g_str_equal(column->key, "co2_rate") && meaning->rank < STK_RANK_LABEL &&
               has_fuel_use(grid)) {
        stk_grid_warn(grid, grid->header, column->index,
                      _("No measure is given, so it is taken to be tonnes per MWh of electricity. "
                        "If it is per unit of fuel, give its measure, such as t/MWh_th."));
    } else if (g_str_has_prefix(column->key, "ramp") && meaning->rank < STK_RANK_LABEL &&
               stk_grid_range(grid, column, &least, &greatest)) {
        stk_grid_warn(
            grid, grid->header, column->index,
            _("No measure is given, so it is taken to be MW per hour, and not per minute."));
    }
}

/* The plants, or else a first column of distinct texts, can serve as names. */
static void find_names(StkGrid *grid)
{
    StkGridColumn *plant = stk_grid_column(grid, "plant"), *first = grid->columns->pdata[0];
    if (stk_grid_column(grid, "name") || !stk_grid_column(grid, "pmax") || grid->rows->len == 0)
        return;
    if (!first->key && !first->is_explained && has_distinct_cells(grid, 0) &&
        (!plant || !stk_table_has_number(grid->table, first->sample_row, 0))) {
        stk_grid_rekey(grid, first, "name");
        stk_grid_warn(grid, grid->header, 0, _("This column is taken for the units’ names."));
    } else if (is_guessed(plant) && has_distinct_cells(grid, plant->index)) {
        stk_grid_rekey(grid, plant, "name");
    }
}

gboolean stk_grid_sizes_are_totals(const StkGrid *grid)
{
    return stk_has_word(stk_grid_heading(grid, stk_grid_find(grid, "pmax")),
                        "existing|installed|total|installierte|instalada|installée");
}

static void explain_count(const StkGrid *grid)
{
    const StkGridColumn *count = stk_grid_column(grid, "count");
    double least, greatest;
    if (is_guessed(count) && stk_grid_range(grid, count, &least, &greatest) && greatest > 1)
        stk_grid_warn(
            grid, grid->header, count->index,
            stk_grid_sizes_are_totals(grid)
                ? _("A row is read as this many units, which share its maximum output.")
                : _("A row is read as this many units, each of which has its maximum output."));
}

/* Under a heading that implies shares, some people write MW. */
static gboolean check_implied_shares(const StkGrid *grid, const StkGridColumn *column,
                                     GError **error)
{
    double least, greatest;
    return !column->key || !column->heading.is_implied ||
           !g_str_has_prefix(column->heading.measure, "pu") ||
           !stk_grid_range(grid, column, &least, &greatest) || greatest <= GREATEST_LIKELY_SHARE ||
           stk_grid_refuse(grid, grid->header, column->index, error,
                           _("This heading stands for shares of the maximum output, but the "
                             "numbers reach %g. Give their measure."),
                           greatest);
}

gboolean stk_grid_settle_units(StkGrid *grid, GError **error)
{
    if (!stk_grid_settle_coefficients(grid, error))
        return FALSE;
    if (grid->columns->len > 0)
        find_names(grid);
    leave_out_idle_columns(grid);
    explain_count(grid);
    for (guint c = 0; c < grid->columns->len; c++) {
        settle_unnamed_measure(grid, grid->columns->pdata[c]);
        if (!check_implied_shares(grid, grid->columns->pdata[c], error))
            return FALSE;
    }

    const StkGridColumn *price = stk_grid_column(grid, "fuel_price");
    const StkGridColumn *variable = stk_grid_column(grid, "variable_cost");
    if (is_guessed(price) && price->heading.meaning.rank < STK_RANK_LABEL && is_per_mwh(price) &&
        !stk_has_word(price->title, "price|preis|brennstoffpreis|precio|prix") &&
        has_fuel_use(grid))
        return stk_grid_refuse(grid, grid->header, price->index, error,
                               _("This may be per MWh of fuel or of electricity. Call it "
                                 "“fuel_price” for the first, or “linear_cost” for the second."));
    if (variable && variable->sample_row >= 0 &&
        !stk_has_word(variable->title, "o|om|vom|maintenance|non") &&
        (is_guessed(stk_grid_column(grid, "linear_cost")) ||
         (is_guessed(variable) && price && has_fuel_use(grid))))
        stk_grid_warn(grid, grid->header, variable->index,
                      _("This is added to the other running costs. If it includes them already, "
                        "leave one or the other out."));
    return TRUE;
}

static gboolean names_differ(const GArray *drafts, gboolean with_plant)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < drafts->len; i++) {
        const StkUnit *unit = g_array_index(drafts, StkRowDraft, i).record;
        if (!g_hash_table_add(seen,
                              g_strjoin(" ", with_plant ? unit->plant : "", unit->name, NULL)))
            return FALSE;
    }
    return TRUE;
}

/* Where units are numbered within their plant, only the first of them may name it. */
static void carry_plants_down(GArray *drafts)
{
    for (guint i = 1; i < drafts->len; i++) {
        StkUnit *unit = g_array_index(drafts, StkRowDraft, i).record;
        const StkUnit *above = g_array_index(drafts, StkRowDraft, i - 1).record;
        if (!*unit->plant)
            stk_set_text(&unit->plant, above->plant);
    }
}

void stk_grid_name_units(const StkGrid *grid, GArray *drafts)
{
    gboolean numbers = !stk_grid_column(grid, "name");
    if (is_guessed(stk_grid_column(grid, "name")) && !names_differ(drafts, TRUE))
        carry_plants_down(drafts);
    if (!numbers && (!is_guessed(stk_grid_column(grid, "name")) || names_differ(drafts, FALSE) ||
                     !names_differ(drafts, TRUE)))
        return;
    for (guint i = 0; i < drafts->len; i++) {
        StkUnit *unit = g_array_index(drafts, StkRowDraft, i).record;
        g_autofree char *name =
            numbers ? g_strdup_printf("G%u", i + 1) : g_strjoin(" ", unit->plant, unit->name, NULL);
        stk_set_text(&unit->name, g_strstrip(name));
    }
    stk_grid_warn(
        grid, grid->header, -1,
        numbers ? _("There is no column “name”, so the units are called G1, G2 and so on.")
                : _("Some units have the same name, so each name begins with that of its plant."));
}
