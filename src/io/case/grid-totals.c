/* Telling a table's totals from its other rows. */
#include "io/case/grid.h"

#include "io/fail.h"
#include "io/table/numbers.h"
#include "io/text/words.h"

#define TOTAL_WORDS                                                                                               \
    "total|totals|subtotal|subtotals|grandtotal|sum|summe|zwischensumme|gesamt|insgesamt|"                        \
    "gesamtsumme|suma|totale|totaal|somme|razem|jumlah|toplam|tổng|итого|всего|合计|总计|小计|" \
    "合計|計|합계|소계"
#define WHOLE_WORDS "all|fleet|system|overall|portfolio|allunits|allplants|Σ|σ"
#define MEAN_WORDS "average|mean|avg|mittelwert|durchschnitt|promedio|moyenne"
#define EXTREME_WORDS "peak|max|maximum|min|minimum"
/* Totals are of rounded figures. */
#define SUM_TOLERANCE 2e-3
#define FEWEST_SUMMED_PERIODS 12 /* before one that equals their sum can be no period */
#define MOST_ROWS_AHEAD 500

static gboolean is_near(double sum, double value)
{
    return value != 0 && fabs(sum - value) <= SUM_TOLERANCE * fabs(value);
}

/* Whether a row has a cell of just one of the words, or with `loosely` has one anywhere. */
static gboolean is_labelled(const StkGrid *grid, int row, const char *words, gboolean loosely)
{
    for (int c = 0, seen = 0; c < stk_table_row_length(grid->table, row) && seen < 3; c++) {
        const char *text = stk_table_cell(grid->table, row, c);
        seen += *text != '\0';
        if (*text && !g_ascii_isdigit(*text) &&
            (loosely ? stk_has_word(text, words) : stk_heading_is(text, words)))
            return TRUE;
    }
    return FALSE;
}

/* A sum of figures has nothing in the columns that are not added up, such as a cost per MWh. */
static gboolean is_sparse(const StkGrid *grid, int row)
{
    return grid->rows->len > 0 &&
           stk_grid_count_filled(grid, row) < stk_grid_count_filled(grid, stk_grid_row(grid, 0));
}

static double size_of(const StkGrid *grid, int row, const StkGridSums *sums)
{
    double value = 0;
    return sums->column >= 0 &&
                   stk_table_number(grid->table, row, sums->column, grid->mark, &value, NULL)
               ? value
               : 0;
}

gboolean stk_grid_row_names_group(const StkGrid *grid, int row, int other)
{
    int name = stk_grid_find(grid, "name");
    int first = *stk_table_cell(grid->table, row, name) ? name : 0;
    while (first < stk_table_row_length(grid->table, row) &&
           !*stk_table_cell(grid->table, row, first))
        first++;
    const char *label = stk_table_cell(grid->table, row, first);
    if (!*label || stk_table_has_number(grid->table, row, first))
        return FALSE;
    for (int c = 0; c < stk_table_row_length(grid->table, other); c++)
        if (c != first && g_ascii_strcasecmp(label, stk_table_cell(grid->table, other, c)) == 0)
            return TRUE;
    return FALSE;
}

/* Whether the row is the sum of the fuller ones that follow, as in a pivot table. */
static gboolean adds_up_below(const StkGrid *grid, int row, const StkGridSums *sums)
{
    int filled = stk_grid_count_filled(grid, row), count = 0;
    int last = MIN(stk_table_n_rows(grid->table) - 1, row + MOST_ROWS_AHEAD);
    if (stk_grid_count_filled(grid, row + 1) <= filled &&
        stk_grid_count_filled(grid, row + 2) <= filled)
        return FALSE;
    double value = size_of(grid, row, sums), sum = 0;
    for (int other = row + 1; other <= last && sum < value && !is_near(sum, value); other++) {
        if (stk_grid_count_filled(grid, other) > filled) {
            sum += size_of(grid, other, sums);
            count++;
        }
    }
    return count > 1 && is_near(sum, value);
}

static gboolean is_total_of_periods(const StkGrid *grid, int row, const StkGridSums *sums)
{
    return is_labelled(grid, row, TOTAL_WORDS "|" MEAN_WORDS "|" EXTREME_WORDS, TRUE) ||
           (row == stk_table_n_rows(grid->table) - 1 && grid->rows->len >= FEWEST_SUMMED_PERIODS &&
            (sums->column == 0 || !*stk_table_cell(grid->table, row, 0)) &&
            is_near(sums->all, size_of(grid, row, sums)));
}

static void warn_of_likely_total(const StkGrid *grid, int row, const StkGridSums *sums,
                                 gboolean says_so, gboolean adds_up)
{
    if (says_so && size_of(grid, row, sums) != 0 && sums->all > 0)
        stk_grid_warn(grid, row, -1,
                      _("This row is read like the others, because it is not the sum of those "
                        "above. If it is a total, delete it."));
    else if (adds_up)
        stk_grid_warn(grid, row, -1,
                      _("This row is read like the others, but is as large as those next to it "
                        "together. If it is a total, delete it."));
}

/* A unit may well be called Total, so in a table of names the figures have to agree. */
static gboolean is_total_of_names(const StkGrid *grid, int row, const StkGridSums *sums)
{
    int name = stk_grid_find(grid, "name");
    double value = size_of(grid, row, sums);
    gboolean of_above = is_near(sums->all, value) || is_near(sums->since_total, value);
    gboolean of_below = adds_up_below(grid, row, sums);
    gboolean says_so = is_labelled(grid, row, TOTAL_WORDS, TRUE);
    gboolean is_blank = sums->column >= 0 && !*stk_table_cell(grid->table, row, sums->column);
    gboolean is_bare_sum = of_above && sums->n_since_total > 1 && is_sparse(grid, row);
    if ((says_so && is_blank) ||
        ((of_above || of_below) &&
         (says_so || (name >= 0 && !*stk_table_cell(grid->table, row, name)) ||
          is_labelled(grid, row, WHOLE_WORDS, FALSE))) ||
        (is_bare_sum && stk_grid_row_names_group(grid, row, row - 1)) ||
        (of_below && stk_grid_row_names_group(grid, row, row + 1)) ||
        (is_labelled(grid, row, MEAN_WORDS, FALSE) && grid->rows->len > 1) ||
        (is_labelled(grid, row, TOTAL_WORDS, FALSE) && is_sparse(grid, row)))
        return TRUE;
    warn_of_likely_total(grid, row, sums, says_so, of_below || is_bare_sum);
    return FALSE;
}

static gboolean is_total(const StkGrid *grid, int row, const StkGridSums *sums)
{
    if (grid->kind == STK_TABLE_UNITS || stk_grid_find(grid, "name") >= 0)
        return is_total_of_names(grid, row, sums);
    if (grid->kind == STK_TABLE_PERIODS)
        return is_total_of_periods(grid, row, sums);
    if (grid->kind == STK_TABLE_AVAILABILITY)
        return !*stk_table_cell(grid->table, row, sums->column) &&
               is_labelled(grid, row, TOTAL_WORDS, TRUE);
    return is_labelled(grid, row, TOTAL_WORDS "|" MEAN_WORDS, FALSE);
}

gboolean stk_grid_is_total(const StkGrid *grid, int row, StkGridSums *sums)
{
    if (is_total(grid, row, sums)) {
        *sums = (StkGridSums){sums->column, sums->all};
        return TRUE;
    }
    double value = size_of(grid, row, sums);
    sums->all += value;
    sums->since_total += value;
    sums->n_since_total++;
    return FALSE;
}
