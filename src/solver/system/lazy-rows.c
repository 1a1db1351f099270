#include "solver/system/lazy-rows.h"

#include "solver/grid/grid.h"

static void clear_row(gpointer row)
{
    g_atomic_rc_box_release((gpointer)((StkLazyRow *)row)->factors);
}

/* Nanoseconds for one bus in making a row. */
#define BUS_EFFORT 3

static StkLazyRows *new_empty(StkLazySource source, int n_periods, gboolean is_balanced)
{
    StkLazyRows *rows = g_new(StkLazyRows, 1);
    *rows = (StkLazyRows){source,
                          n_periods,
                          is_balanced,
                          .in_period = g_new(GArray *, n_periods),
                          .wide = g_new(GArray *, n_periods),
                          .links = g_new(GArray *, n_periods)};
    for (int t = 0; t < n_periods; t++) {
        rows->in_period[t] = g_array_sized_new(FALSE, FALSE, sizeof(StkLazyRow), 1);
        g_array_set_clear_func(rows->in_period[t], clear_row);
        rows->wide[t] = g_array_sized_new(FALSE, FALSE, sizeof(int), 1);
        rows->links[t] = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(StkRowLink)), 1);
    }
    return rows;
}

static void make_links(StkLazyRows *rows)
{
    if (!rows->first_link)
        rows->first_link =
            g_new0(int, (gsize)stk_grid_problem(rows->source.grid)->n_buses * rows->n_periods);
}

static void link_row(StkLazyRows *rows, int t, int k)
{
    const StkLazyRow *row = stk_lazy_row(rows, t, k);
    GArray *links = rows->links[t];
    if (!row->is_narrow) {
        g_array_append_val(rows->wide[t], k);
        return;
    }
    make_links(rows);
    for (int place = 0; place < row->factors->n_buses; place++) {
        int *first = &rows->first_link[(gsize)row->factors->buses[place] * rows->n_periods + t];
        StkRowLink link = {k, *first};
        *first = (int)links->len;
        g_array_append_val(links, link);
    }
}

static void unlink_period(StkLazyRows *rows, int t)
{
    for (int k = 0; k < stk_lazy_count(rows, t); k++) {
        const StkLazyRow *row = stk_lazy_row(rows, t, k);
        for (int place = 0; row->is_narrow && place < row->factors->n_buses; place++)
            rows->first_link[(gsize)row->factors->buses[place] * rows->n_periods + t] = 0;
    }
    g_array_set_size(rows->wide[t], 0);
    g_array_set_size(rows->links[t], 1);
}

static void link_period(StkLazyRows *rows, int t)
{
    for (int k = 0; k < stk_lazy_count(rows, t); k++)
        link_row(rows, t, k);
}

static StkLazyRow *append(StkLazyRows *rows, StkRowKey key)
{
    StkLazyRow row;
    StkRowKey in_whole = key;
    in_whole.period += rows->source.first;
    if (!stk_grid_make_row(rows->source.grid, in_whole, rows->is_balanced, &row))
        return NULL;
    row.key = key;
    int k = (int)g_array_append_val(rows->in_period[key.period], row)->len - 1;
    link_row(rows, key.period, k);
    return stk_lazy_row(rows, key.period, k);
}

static void add_listed(StkLazyRows *rows, StkRowChoice choice, int first, int end)
{
    g_autoptr(GArray) keys = g_array_new(FALSE, FALSE, sizeof(StkRowKey));
    for (int t = first; t < end; t++)
        stk_grid_list_rows(rows->source.grid, rows->source.first + t, choice, keys);
    for (guint k = 0; k < keys->len; k++) {
        StkRowKey key = g_array_index(keys, StkRowKey, k);
        key.period -= rows->source.first;
        append(rows, key);
    }
}

StkLazyRows *stk_lazy_rows_new(const StkSystem *system)
{
    if (!system->lazy.grid)
        return NULL;
    StkLazyRows *rows = new_empty(system->lazy, system->problem->n_periods, TRUE);
    add_listed(rows, STK_ROWS_CERTAIN, 0, rows->source.n_periods);
    return rows;
}

StkLazyRows *stk_lazy_rows_new_unbalanced(const StkSystem *system)
{
    StkLazyRows *rows = stk_lazy_rows_new(system);
    if (rows) {
        rows->is_balanced = FALSE;
        add_listed(rows, STK_ROWS_IMPLIED, 0, rows->source.n_periods);
    }
    return rows;
}

void stk_lazy_rows_add_period(StkLazyRows *rows, int t)
{
    add_listed(rows, STK_ROWS_WITHOUT_CAUSE, t, t + 1);
}

StkLazyRows *stk_lazy_rows_copy(const StkLazyRows *rows)
{
    if (!rows)
        return NULL;
    StkLazyRows *copy = new_empty(rows->source, rows->n_periods, rows->is_balanced);
    for (int t = 0; t < rows->n_periods; t++) {
        g_array_append_vals(copy->in_period[t], rows->in_period[t]->data, rows->in_period[t]->len);
        for (int k = 0; k < stk_lazy_count(rows, t); k++)
            g_atomic_rc_box_acquire((gpointer)stk_lazy_row(rows, t, k)->factors);
        link_period(copy, t);
    }
    return copy;
}

void stk_lazy_rows_free(StkLazyRows *rows)
{
    if (!rows)
        return;
    for (int t = 0; t < rows->n_periods; t++) {
        g_array_unref(rows->in_period[t]);
        g_array_unref(rows->wide[t]);
        g_array_unref(rows->links[t]);
    }
    g_free(rows->wide);
    g_free(rows->links);
    g_free(rows->first_link);
    g_free(rows->in_period);
    g_free(rows);
}

static int compare_keys(const StkRowKey *a, const StkRowKey *b)
{
    if (a->item != b->item)
        return a->item - b->item;
    return a->cause != b->cause ? a->cause - b->cause : a->direction - b->direction;
}

static StkLazyRow *find_row(const StkLazyRows *rows, StkRowKey key)
{
    for (int k = 0; k < stk_lazy_count(rows, key.period); k++)
        if (compare_keys(&stk_lazy_row(rows, key.period, k)->key, &key) == 0)
            return stk_lazy_row(rows, key.period, k);
    return NULL;
}

StkLazyRow *stk_lazy_rows_add(StkLazyRows *rows, StkRowKey key)
{
    if (key.period < 0 || key.period >= rows->source.n_periods)
        return NULL;
    StkLazyRow *known = find_row(rows, key);
    return known ? known : append(rows, key);
}

void stk_lazy_rows_remove(StkLazyRows *rows, int t, int k)
{
    unlink_period(rows, t);
    g_array_remove_index(rows->in_period[t], k);
    link_period(rows, t);
}

static int worst_first(gconstpointer left, gconstpointer right)
{
    const StkBreach *a = left;
    const StkBreach *b = right;
    if (a->key.period != b->key.period)
        return a->key.period - b->key.period;
    return a->excess != b->excess ? (a->excess < b->excess) - (a->excess > b->excess)
                                  : compare_keys(&a->key, &b->key);
}

static GArray *find_breaches(StkLazySource source, const double *injections, int stride,
                             const StkRowSearch *search)
{
    GArray *found =
        stk_grid_screen(source.grid, injections, stride, source.first, source.n_periods, search);
    g_array_sort(found, worst_first);
    return found;
}

typedef struct {
    StkLazyRows *rows;
    const GArray *found; /* StkBreach */
    const StkRowSearch *search;
} Breaches;

static void add_to_periods(int first, int end, int worker, gpointer data)
{
    const Breaches *self = data;
    g_autofree int *added = g_new0(int, end);
    for (guint k = 0; k < self->found->len; k++) {
        StkRowKey key = g_array_index(self->found, StkBreach, k).key;
        key.period -= self->rows->source.first;
        if (key.period < first || key.period >= end || added[key.period] >= self->search->most ||
            find_row(self->rows, key))
            continue;
        if (stk_row_search_is_stopped(self->search))
            return;
        const StkLazyRow *row = append(self->rows, key);
        added[key.period] += row && !row->is_narrow;
    }
}

static int count_rows(const StkLazyRows *rows)
{
    int count = 0;
    for (int t = 0; t < rows->n_periods; t++)
        count += stk_lazy_count(rows, t);
    return count;
}

int stk_lazy_rows_search(StkLazyRows *rows, const double *injections, StkRowSearch search)
{
    g_autoptr(GArray) found = find_breaches(rows->source, injections, rows->n_periods, &search);
    if (found->len == 0)
        return 0;
    int before = count_rows(rows);
    double n_buses = stk_grid_problem(rows->source.grid)->n_buses;
    make_links(rows); /* which all periods share */
    stk_share_parts(rows->n_periods, BUS_EFFORT * n_buses * found->len, add_to_periods,
                    &(Breaches){rows, found, &search});
    return count_rows(rows) - before;
}

int stk_lazy_rows_add_broken(StkLazyRows *rows, const double *injections, double margin, int most)
{
    return stk_lazy_rows_search(rows, injections, (StkRowSearch){margin, most});
}

void stk_system_prepare(const StkSystem *system, StkStopFunc should_stop, gpointer data)
{
    if (system->lazy.grid)
        stk_grid_prepare(system->lazy.grid, should_stop, data);
}

int stk_lazy_rows_add_broken_by(StkLazyRows *rows, const StkSystem *system,
                                const StkSchedule *schedule, double margin, int most)
{
    g_autofree double *injections = stk_system_injections(system, schedule);
    return stk_lazy_rows_add_broken(rows, injections, margin, most);
}

double stk_lazy_row_weigh(const StkLazyRows *rows, const StkLazyRow *row, const double *power,
                          gsize stride)
{
    int width = stk_lazy_width(row, stk_grid_problem(rows->source.grid));
    double sum = 0;
    for (int k = 0; k < width; k++) {
        int bus = stk_lazy_bus(row, k);
        sum += stk_lazy_weight(row, bus) * power[bus * stride];
    }
    return sum;
}

double stk_lazy_row_sum(const StkLazyRows *rows, const StkLazyRow *row, const double *injections)
{
    return stk_lazy_row_weigh(rows, row, injections + row->key.period, rows->n_periods);
}

double stk_lazy_rows_price_at(const StkLazyRows *rows, int bus, int t)
{
    double price = 0;
    if (stk_lazy_count(rows, t) == 0)
        return price;
    for (StkRowsAt at = stk_lazy_rows_at(rows, bus, t); stk_next_row(&at);) {
        const StkLazyRow *row = stk_lazy_row(rows, t, at.k);
        price += row->price * stk_lazy_weight(row, bus);
    }
    return price;
}

GArray *stk_lazy_row_members(const StkLazyRow *row, const StkSystem *system)
{
    GArray *members = g_array_new(FALSE, FALSE, sizeof(int));
    for (int k = 0; k < row->factors->n_buses; k++) {
        const int *from = &system->bus_members_from[row->factors->buses[k]];
        g_array_append_vals(members, system->bus_members + from[0], from[1] - from[0]);
    }
    return members;
}

double stk_lazy_variable_weight(const StkLazyRow *row, const StkSystem *system, int variable)
{
    const StkVariable *self = &system->variables[variable];
    const StkResource *resource = &system->resources[self->resource];
    if (self->amount == STK_AMOUNT_TRANSFER)
        return self->factor *
               (stk_lazy_weight(row, resource->bus) - stk_lazy_weight(row, resource->source_bus));
    return self->amount == STK_AMOUNT_POWER ? self->factor * stk_lazy_weight(row, resource->bus)
                                            : 0;
}

void stk_system_inject(const StkSystem *system, int variable, double value, double *injections)
{
    const StkVariable *self = &system->variables[variable];
    const StkResource *resource = &system->resources[self->resource];
    gsize n_periods = system->problem->n_periods;
    if (self->amount == STK_AMOUNT_POWER || self->amount == STK_AMOUNT_TRANSFER)
        injections[resource->bus * n_periods + self->period] += self->factor * value;
    if (self->amount == STK_AMOUNT_TRANSFER)
        injections[resource->source_bus * n_periods + self->period] -= self->factor * value;
}

static void add_series(double *injections, gsize n_periods, int bus, const double *series, int sign)
{
    for (gsize t = 0; series && t < n_periods; t++)
        injections[bus * n_periods + t] += sign * series[t];
}

double *stk_system_injections(const StkSystem *system, const StkSchedule *schedule)
{
    gsize n_periods = system->problem->n_periods;
    double *injections = g_new0(double, system->problem->n_buses *n_periods);
    for (int member = 0; member < system->n_members; member++) {
        int bus = stk_system_bus(system, member);
        const double *transfer = stk_system_series(system, schedule, member, STK_AMOUNT_TRANSFER);
        add_series(
            injections, n_periods, bus,
            transfer ? transfer : stk_system_series(system, schedule, member, STK_AMOUNT_POWER), 1);
        if (transfer)
            add_series(injections, n_periods,
                       system->resources[member - system->problem->n_units].source_bus, transfer,
                       -1);
    }
    return injections;
}

double stk_system_lazy_loss(const StkSystem *system, const StkSchedule *schedule)
{
    if (!system->lazy.grid || isinf(stk_grid_problem(system->lazy.grid)->overload_price))
        return 0;
    g_autofree double *injections = stk_system_injections(system, schedule);
    g_autoptr(GArray) found =
        find_breaches(system->lazy, injections, system->problem->n_periods, &(StkRowSearch){0});
    double excess = 0;
    for (guint k = 0; k < found->len; k++)
        excess += g_array_index(found, StkBreach, k).excess;
    return excess * stk_grid_problem(system->lazy.grid)->overload_price;
}
