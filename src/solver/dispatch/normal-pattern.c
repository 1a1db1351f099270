/* Where the factor of the normal equations has entries. AMD orders the rows. */
#include "solver/dispatch/normal-private.h"

#include <stdlib.h>
#include <string.h>
#include <suitesparse/amd.h>

/* Shorter columns are quicker one at a time. */
#define LEAST_PANEL_HEIGHT 12
/* A panel may hold this share of entries that are known to be 0. */
#define MOST_ZEROS 0.25
#define FEW_TO_SORT 24

static int compare_ints(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

/* Turns counts held one place to the right into starts, and returns a copy to fill from. */
static int *accumulate(int *start, int count)
{
    for (int k = 0; k < count; k++)
        start[k + 1] += start[k];
    return g_memdup2(start, sizeof(int) * (count + 1));
}

/* Lists each column's rows in their own order. */
static void find_pattern(StkNormal *normal)
{
    const StkQp *qp = normal->qp;
    for (int k = 0; k < qp->n_terms; k++)
        normal->column_start[qp->terms[k].column + 1]++;
    g_autofree int *next = accumulate(normal->column_start, qp->n_columns);
    for (int r = 0; r < qp->n_rows; r++)
        for (int k = qp->rows[r].first_term; k < qp->rows[r].end_term; k++)
            normal->column_position[next[qp->terms[k].column]++] = r;
}

static void transpose(StkNormal *normal)
{
    const StkQp *qp = normal->qp;
    g_autofree int *next = g_memdup2(normal->column_start, sizeof(int) * (qp->n_columns + 1));
    StkRowEntry *entry = normal->row_entries;
    for (int position = 0; position < qp->n_rows; position++) {
        const StkQpRow *row = &qp->rows[normal->row_at[position]];
        for (int k = row->first_term; k < row->end_term; k++) {
            int place = next[qp->terms[k].column]++;
            normal->column_position[place] = position;
            normal->column_row[place] = normal->row_at[position];
            normal->column_term[place] = k;
            normal->column_factor[place] = qp->terms[k].factor;
            *entry++ = (StkRowEntry){qp->terms[k].column, place,
                                     normal->column_start[qp->terms[k].column + 1]};
        }
        normal->row_start[position + 1] = (int)(entry - normal->row_entries);
    }
}

/* Approximate minimum degree on the pattern of A·Aᵀ. */
static void order_rows(StkNormal *normal)
{
    const StkQp *qp = normal->qp;
    g_autofree int *start = g_new0(int, qp->n_rows + 1);
    g_autofree int *seen_by = g_new0(int, qp->n_rows + 1); /* a row plus one */
    g_autoptr(GArray) earlier = g_array_sized_new(FALSE, FALSE, sizeof(int), qp->n_terms + 1);
    for (int r = 0; r < qp->n_rows; r++) {
        for (int k = qp->rows[r].first_term; k < qp->rows[r].end_term; k++) {
            const int *other = &normal->column_position[normal->column_start[qp->terms[k].column]];
            for (; *other < r; seen_by[*other++] = r + 1)
                if (seen_by[*other] != r + 1)
                    g_array_append_val(earlier, *other);
        }
        start[r + 1] = (int)earlier->len;
    }
    /* If it runs out of memory, it leaves the order as it is. */
    amd_order(qp->n_rows, start, (int *)(gpointer)earlier->data, normal->row_at, NULL, NULL);
}

/* The panels as they are found. The last is open: its rows are not sorted, and more may join. */
typedef struct {
    StkNormal *normal;
    int *rows;
    int n_rows, room;
    int *seen_by;                    /* by position: a panel plus one */
    int *first_child, *next_sibling; /* panels plus one, under their first row below themselves */
    int zeros;                       /* in the open panel */
} Growth;

static void add_rows(Growth *growth, const int *rows, int count)
{
    int mark = growth->normal->n_panels;
    for (int k = 0; k < count; k++) {
        growth->rows[growth->n_rows] = rows[k];
        growth->n_rows += growth->seen_by[rows[k]] != mark;
        growth->seen_by[rows[k]] = mark;
    }
}

/* A column of L has the rows of the columns of A that begin in it, and those of its children in the
 * elimination tree. */
static void add_rows_of_column(Growth *growth, int position)
{
    const StkNormal *normal = growth->normal;
    if (growth->n_rows + normal->qp->n_rows >= growth->room) {
        growth->room = 2 * (growth->n_rows + normal->qp->n_rows);
        growth->rows = g_renew(int, growth->rows, growth->room);
    }
    add_rows(growth, &position, 1);
    for (int k = normal->row_start[position]; k < normal->row_start[position + 1]; k++) {
        StkRowEntry own = normal->row_entries[k];
        if (own.entry == normal->column_start[own.column])
            add_rows(growth, normal->column_position + own.entry, own.end_entry - own.entry);
    }
    for (int k = growth->first_child[position]; k > 0; k = growth->next_sibling[k]) {
        const StkPanel *child = &normal->panels[k - 1];
        add_rows(growth, growth->rows + child->rows + child->width, child->height - child->width);
    }
}

static gboolean widen_panel(Growth *growth, int position)
{
    StkPanel *panel = &growth->normal->panels[growth->normal->n_panels - 1];
    if (growth->seen_by[position] != growth->normal->n_panels ||
        panel->height < LEAST_PANEL_HEIGHT || panel->width == STK_WIDEST_PANEL)
        return FALSE;
    add_rows_of_column(growth, position);
    int height = growth->n_rows - panel->rows;
    growth->zeros += panel->width * (height - panel->height);
    if (growth->zeros > MOST_ZEROS * (panel->width + 1) * height) {
        growth->n_rows = panel->rows + panel->height;
        return FALSE;
    }
    panel->width++;
    panel->height = height;
    return TRUE;
}

static void sort_ints(int *items, int count)
{
    if (count > FEW_TO_SORT)
        qsort(items, count, sizeof(int), compare_ints);
    for (int k = 1; k < count; k++) {
        int item = items[k];
        int place = k;
        for (; place > 0 && items[place - 1] > item; place--)
            items[place] = items[place - 1];
        items[place] = item;
    }
}

static void close_panel(Growth *growth)
{
    int number = growth->normal->n_panels;
    StkPanel *panel = &growth->normal->panels[number - 1];
    int *rows = growth->rows + panel->rows;
    sort_ints(rows, panel->height);
    panel->is_sparse = panel->width == 1;
    panel->stride = panel->width > 1 ? stk_whole_vectors(panel->height) : panel->height;
    panel[1].values = panel->values + (gsize)panel->stride * panel->width +
                      (panel->width > 1 ? STK_TILE_HEIGHT : 0);
    if (panel->height > panel->width) {
        growth->next_sibling[number] = growth->first_child[rows[panel->width]];
        growth->first_child[rows[panel->width]] = number;
    }
}

static void open_panel(Growth *growth, int position)
{
    StkPanel *panel = &growth->normal->panels[growth->normal->n_panels++];
    panel->first = position;
    panel->width = 1;
    panel->rows = growth->n_rows;
    growth->zeros = 0;
    add_rows_of_column(growth, position);
    panel->height = growth->n_rows - panel->rows;
}

static void find_panels(StkNormal *normal)
{
    int n_rows = normal->qp->n_rows;
    g_autofree int *seen_by = g_new0(int, n_rows + 1);
    g_autofree int *first_child = g_new0(int, n_rows + 1);
    g_autofree int *next_sibling = g_new0(int, n_rows + 1);
    Growth growth = {normal, g_new0(int, 1), 0, 1, seen_by, first_child, next_sibling};
    normal->panels = g_new0(StkPanel, n_rows + 1);
    for (int position = 0; position < n_rows;) {
        open_panel(&growth, position++);
        while (position < n_rows && widen_panel(&growth, position))
            position++;
        close_panel(&growth);
    }
    normal->panel_rows = growth.rows;
}

/* Counts each panel's updates in `next`, or with `updates` puts them where that says. */
static void walk_updates(const StkNormal *normal, const int *panel_of, int *next,
                         StkPanelUpdate *updates)
{
    for (int k = 0; k < normal->n_panels; k++) {
        const StkPanel *panel = &normal->panels[k];
        const int *rows = normal->panel_rows + panel->rows;
        for (int first = panel->width, end = first; first < panel->height; first = end) {
            int target = panel_of[rows[first]];
            while (end < panel->height && panel_of[rows[end]] == target)
                end++;
            if (updates)
                updates[next[target]] = (StkPanelUpdate){k, first, end};
            next[target]++;
            normal->panels[target].is_sparse &= panel->width == 1;
        }
    }
}

static void list_updates(StkNormal *normal)
{
    g_autofree int *panel_of = g_new0(int, normal->qp->n_rows + 1);
    g_autofree int *start = g_new0(int, normal->n_panels + 1);
    for (int k = 0; k < normal->n_panels; k++)
        for (int column = 0; column < normal->panels[k].width; column++)
            panel_of[normal->panels[k].first + column] = k;
    walk_updates(normal, panel_of, start + 1, NULL);
    g_autofree int *next = accumulate(start, normal->n_panels);
    normal->updates = g_new(StkPanelUpdate, start[normal->n_panels] + 1);
    walk_updates(normal, panel_of, next, normal->updates);
    for (int k = 0; k <= normal->n_panels; k++)
        normal->panels[k].first_update = start[k];
}

void stk_normal_lay_out(StkNormal *normal)
{
    const StkQp *qp = normal->qp;
    normal->row_at = g_new0(int, qp->n_rows + 1);
    for (int r = 0; r < qp->n_rows; r++)
        normal->row_at[r] = r;
    normal->column_start = g_new0(int, qp->n_columns + 1);
    normal->column_position = g_new0(int, qp->n_terms + 1);
    normal->column_row = g_new(int, qp->n_terms + 1);
    normal->column_term = g_new(int, qp->n_terms + 1);
    normal->column_factor = g_new(double, qp->n_terms + 1);
    normal->row_start = g_new0(int, qp->n_rows + 1);
    normal->row_entries = g_new(StkRowEntry, qp->n_terms + 1);
    find_pattern(normal);
    order_rows(normal);
    transpose(normal);
    find_panels(normal);
    list_updates(normal);
}
