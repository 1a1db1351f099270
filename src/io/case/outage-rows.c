/* Lists of outages as control rooms and transparency platforms keep them. */
#include "io/case/records.h"

#include "io/fail.h"
#include "io/text/stamps.h"
#include "io/text/words.h"

#define CANCELLED_WORDS "cancelled|canceled|dismissed|withdrawn|rejected|storniert|annulé|cancelado"
#define MOST_COMPARED_ROWS 2000

static gboolean holds_times_of_day(const StkGrid *grid, const StkGridColumn *column)
{
    const char *text = stk_table_cell(grid->table, column->sample_row, column->index);
    StkWhen when;
    return !stk_parse_when(text, &when) && stk_parse_hour(text, &when) && when.has_time &&
           strchr(text, ':');
}

void stk_grid_sort_out_times(StkGrid *grid)
{
    const StkGridColumn *dates = NULL;
    for (guint c = 0; c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        gboolean is_bound = column->key && stk_word_in(column->key, "from|to");
        gboolean is_clock = holds_times_of_day(grid, column) || column->sample_row < 0;
        if (is_bound && !is_clock)
            dates = column;
        if (!is_clock || !dates)
            continue;
        const StkGridColumn *own = is_bound ? stk_grid_column(grid, column->key) : dates;
        if (own != column &&
            (is_bound || (own->index + 1 == column->index && !column->key &&
                          stk_heading_is(column->title, "time|hour|at|uhrzeit")))) {
            grid->clocks[g_str_equal(own->key, "to")] = column->index;
            stk_grid_rekey(grid, column, NULL);
        }
    }
}

gboolean stk_grid_row_is_cancelled(const StkGrid *grid, int row)
{
    for (int c = 0;
         grid->kind == STK_TABLE_AVAILABILITY && c < stk_table_row_length(grid->table, row); c++)
        if (stk_word_in(stk_table_cell(grid->table, row, c), CANCELLED_WORDS) &&
            c != stk_grid_find(grid, "unit"))
            return TRUE;
    return FALSE;
}

static gboolean lifts(const StkDatedLoss *later, const StkDatedLoss *earlier)
{
    return later->left > earlier->left && later->span.from < earlier->span.to &&
           earlier->span.from < later->span.to &&
           g_ascii_strcasecmp(later->unit, earlier->unit) == 0;
}

void stk_grid_warn_of_overlaps(const StkGrid *grid, const GArray *drafts)
{
    const StkRowDraft *all = (const StkRowDraft *)drafts->data;
    for (guint i = 1; i < MIN(drafts->len, MOST_COMPARED_ROWS); i++) {
        guint k = 0;
        while (k < i &&
               !(all[i].loss.unit && all[k].loss.unit && lifts(&all[i].loss, &all[k].loss)))
            k++;
        if (k < i)
            stk_grid_warn(grid, all[i].row, -1,
                          _("This row overlaps row %d and leaves more output. Where they overlap, "
                            "the later row wins. To keep the stricter one, put it last."),
                          stk_table_line(grid->table, all[k].row));
    }
}
