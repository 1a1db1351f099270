/* A left-looking factorisation by panels. It is not CHOLMOD's, which was slower on these matrices,
 * cannot be interrupted, and cannot pass over a row that the others imply. */
#include "solver/dispatch/normal-private.h"

#include "model/parallel.h"

#include <stdatomic.h>
#include <string.h>

/* A pivot this small beside its diagonal belongs to a row that the others imply. */
#define DEPENDENT_PIVOT 1e-15
#define ENTRIES_BETWEEN_POLLS 20000

StkNormal *stk_normal_new(const StkQp *qp)
{
    StkNormal *normal = g_new0(StkNormal, 1);
    normal->qp = qp;
    stk_normal_lay_out(normal);
    stk_normal_divide(normal);
    normal->l_value = g_new0(double, normal->panels[normal->n_panels].values + 1);
    normal->inverse_pivot = g_new0(double, qp->n_rows + 1);
    normal->diagonal = g_new0(double, qp->n_rows + 1);
    normal->n_workers = stk_workers_count();
    normal->work = g_new0(double *, normal->n_workers);
    normal->place = g_new0(int *, normal->n_workers);
    return normal;
}

void stk_normal_free(StkNormal *normal)
{
    g_free(normal->row_at);
    g_free(normal->column_start);
    g_free(normal->column_position);
    g_free(normal->column_term);
    g_free(normal->column_factor);
    g_free(normal->row_start);
    g_free(normal->row_entries);
    g_free(normal->panels);
    g_free(normal->panel_rows);
    g_free(normal->updates);
    g_free(normal->l_value);
    g_free(normal->inverse_pivot);
    g_free(normal->column_row);
    g_free(normal->in_parts);
    g_free(normal->part_start);
    g_free(normal->diagonal);
    for (int worker = 0; worker < normal->n_workers; worker++) {
        g_free(normal->work[worker]);
        g_free(normal->place[worker]);
    }
    g_free(normal->work);
    g_free(normal->place);
    g_free(normal);
}

void stk_normal_follow_factors(StkNormal *normal)
{
    for (int e = 0; e < normal->qp->n_terms; e++)
        normal->column_factor[e] = normal->qp->terms[normal->column_term[e]].factor;
}

void stk_normal_sum_columns(const StkNormal *normal, const double *y, int first, int end,
                            double *sums)
{
    for (int j = first, e = normal->column_start[first]; j < end; j++) {
        double sum = 0;
        for (; e < normal->column_start[j + 1]; e++)
            sum += normal->column_factor[e] * y[normal->column_row[e]];
        sums[j] = sum;
    }
}

/* Adds one column of A·diag(weight)·Aᵀ, from its diagonal down, to `values`. */
static inline void assemble(const StkNormal *normal, int position, const double *weight,
                            const int *place, double *values)
{
    for (int k = normal->row_start[position]; k < normal->row_start[position + 1]; k++) {
        StkRowEntry own = normal->row_entries[k];
        double weighted = normal->column_factor[own.entry] * weight[own.column];
        for (int e = own.entry; e < own.end_entry; e++)
            values[place[normal->column_position[e]]] += weighted * normal->column_factor[e];
    }
}

static inline void update_by_column(const StkNormal *normal, const StkPanel *target,
                                    const int *place, StkPanelUpdate update)
{
    const StkPanel *source = &normal->panels[update.panel];
    const int *rows = normal->panel_rows + source->rows;
    const double *l = normal->l_value + source->values;
    for (int c = update.first; c < update.end; c++) {
        double *values =
            normal->l_value + target->values + (gsize)(rows[c] - target->first) * target->stride;
        double scale = l[c] * l[0];
        for (int i = c; i < source->height; i++)
            values[place[rows[i]]] -= l[i] * scale;
    }
}

/* Also writes above the target's diagonal, where nothing is read. */
STK_VECTORISED static void update_by_panel(const StkNormal *normal, const StkPanel *target,
                                           const int *place, StkPanelUpdate update)
{
    const StkPanel source = normal->panels[update.panel];
    const int *rows = normal->panel_rows + source.rows;
    const double *l = normal->l_value + source.values;
    double scales[STK_WIDEST_PANEL][STK_TILE_WIDTH];
    for (int first = update.first; first < update.end; first += STK_TILE_WIDTH) {
        for (int k = 0; k < source.width; k++)
            for (int c = 0; c < STK_TILE_WIDTH; c++)
                scales[k][c] = l[k * source.stride + first + c] * l[k * source.stride + k];
        for (int top = first; top < source.height; top += STK_TILE_HEIGHT) {
            StkVector sums[STK_TILE_WIDTH][2] = {0};
            for (int k = 0; k < source.width; k++) {
                StkVector upper = STK_VECTOR_AT(l, k * source.stride + top);
                StkVector lower = STK_VECTOR_AT(l, k * source.stride + top + STK_VECTOR_SIZE);
#pragma GCC unroll 4
                for (int c = 0; c < STK_TILE_WIDTH; c++) {
                    sums[c][0] += upper * scales[k][c];
                    sums[c][1] += lower * scales[k][c];
                }
            }
            double tile[STK_TILE_WIDTH][STK_TILE_HEIGHT];
#pragma GCC unroll 4
            for (int c = 0; c < STK_TILE_WIDTH; c++) {
                STK_VECTOR_AT(tile[c], 0) = sums[c][0];
                STK_VECTOR_AT(tile[c], STK_VECTOR_SIZE) = sums[c][1];
            }
            int height = MIN(STK_TILE_HEIGHT, source.height - top);
            for (int c = 0; c < MIN(STK_TILE_WIDTH, update.end - first); c++) {
                double *values = normal->l_value + target->values +
                                 (gsize)(rows[first + c] - target->first) * target->stride;
                for (int i = 0; i < height; i++)
                    values[place[rows[top + i]]] -= tile[c][i];
            }
        }
    }
}

/* Takes the panel's earlier columns off column `c`. */
STK_VECTORISED static void update_within(const StkNormal *normal, StkPanel panel, int c)
{
    double *l = normal->l_value + panel.values;
    double scales[STK_WIDEST_PANEL];
    for (int k = 0; k < c; k++)
        scales[k] = l[k * panel.stride + c] * l[k * panel.stride + k];
    for (int top = c - c % STK_VECTOR_SIZE; top < panel.stride; top += STK_VECTOR_SIZE) {
        StkVector sum = {0};
        for (int k = 0; k < c; k++)
            sum += STK_VECTOR_AT(l, k * panel.stride + top) * scales[k];
        STK_VECTOR_AT(l, c * panel.stride + top) -= sum;
    }
}

static void place_rows(const StkNormal *normal, const StkPanel *panel, int *place)
{
    for (int i = 0; i < panel->height; i++)
        place[normal->panel_rows[panel->rows + i]] = i;
}

/* Takes off what the earlier panels give: either those at the top, or the others. */
static void update_panel(const StkNormal *normal, const StkPanel *panel, const int *place,
                         gboolean by_top)
{
    for (int k = panel->first_update; k < panel[1].first_update; k++) {
        const StkPanel *source = &normal->panels[normal->updates[k].panel];
        if (source->is_top == by_top && source->width == 1)
            update_by_column(normal, panel, place, normal->updates[k]);
        else if (source->is_top == by_top)
            update_by_panel(normal, panel, place, normal->updates[k]);
    }
}

static void begin_panel(const StkNormal *normal, const StkPanel *panel, const double *weight,
                        int *place)
{
    double *l = normal->l_value + panel->values;
    memset(l, 0, sizeof(double) * panel->stride * panel->width);
    place_rows(normal, panel, place);
    for (int c = 0; c < panel->width; c++) {
        assemble(normal, panel->first + c, weight, place, l + (gsize)c * panel->stride);
        normal->diagonal[panel->first + c] = l[c * panel->stride + c];
    }
    update_panel(normal, panel, place, FALSE);
}

static void end_panel(const StkNormal *normal, const StkPanel *panel)
{
    double *l = normal->l_value + panel->values;
    for (int c = 0; c < panel->width; c++, l += panel->stride) {
        if (c > 0)
            update_within(normal, *panel, c);
        double inverse = l[c] > DEPENDENT_PIVOT * normal->diagonal[panel->first + c] ? 1 / l[c] : 0;
        normal->inverse_pivot[panel->first + c] = inverse;
        for (int i = c + 1; i < panel->height; i++)
            l[i] *= inverse;
    }
}

/* The same for a lone column that only lone columns update, as most are. It needs no places. */
static inline void factor_column(const StkNormal *normal, const StkPanel *panel,
                                 const double *weight, double *work)
{
    double diagonal = 0;
    for (int k = normal->row_start[panel->first]; k < normal->row_start[panel->first + 1]; k++) {
        StkRowEntry own = normal->row_entries[k];
        double weighted = normal->column_factor[own.entry] * weight[own.column];
        diagonal += weighted * normal->column_factor[own.entry];
        for (int e = own.entry + 1; e < own.end_entry; e++)
            work[normal->column_position[e]] += weighted * normal->column_factor[e];
    }
    double pivot = diagonal;
    for (int k = panel->first_update; k < panel[1].first_update; k++) {
        StkPanelUpdate update = normal->updates[k];
        const StkPanel *source = &normal->panels[update.panel];
        const int *rows = normal->panel_rows + source->rows;
        const double *l = normal->l_value + source->values;
        double scale = l[update.first] * l[0];
        pivot -= l[update.first] * scale;
        for (int i = update.end; i < source->height; i++)
            work[rows[i]] -= l[i] * scale;
    }
    const int *rows = normal->panel_rows + panel->rows;
    double *l = normal->l_value + panel->values;
    double inverse = pivot > DEPENDENT_PIVOT * diagonal ? 1 / pivot : 0;
    normal->inverse_pivot[panel->first] = inverse;
    l[0] = pivot;
    for (int i = 1; i < panel->height; i++) {
        l[i] = work[rows[i]] * inverse;
        work[rows[i]] = 0;
    }
}

typedef struct {
    StkNormal *normal;
    const double *weight;
    StkSearch *search;
    atomic_bool is_interrupted;
} Factoring;

/* Counts a panel's entries, and asks the search once there have been enough. */
static inline gboolean may_go_on(Factoring *self, const StkPanel *panel, int *entries)
{
    *entries += panel->height * panel->width;
    if (*entries < ENTRIES_BETWEEN_POLLS || !self->search)
        return TRUE;
    *entries = 0;
    if (stk_search_interrupted(self->search))
        self->is_interrupted = TRUE;
    return !self->is_interrupted;
}

static void make_memory(StkNormal *normal, int worker)
{
    if (normal->work[worker])
        return;
    normal->work[worker] = g_new0(double, normal->qp->n_rows + 1);
    normal->place[worker] = g_new0(int, normal->qp->n_rows + 1);
}

static void factor_part(int part, int worker, gpointer data)
{
    Factoring *self = data;
    StkNormal *normal = self->normal;
    make_memory(normal, worker);
    double *work = memset(normal->work[worker], 0, sizeof(double) * normal->qp->n_rows);
    for (int k = normal->part_start[part], entries = 0; k < normal->part_start[part + 1]; k++) {
        const StkPanel *panel = &normal->panels[normal->in_parts[k]];
        if (!may_go_on(self, panel, &entries))
            return;
        if (panel->is_sparse) {
            factor_column(normal, panel, self->weight, work);
        } else {
            begin_panel(normal, panel, self->weight, normal->place[worker]);
            end_panel(normal, panel);
        }
    }
}

static void begin_top(int first, int end, int worker, gpointer data)
{
    Factoring *self = data;
    StkNormal *normal = self->normal;
    const int *top = normal->in_parts + normal->part_start[normal->n_parts];
    make_memory(normal, worker);
    for (int k = first, entries = 0; k < end && may_go_on(self, &normal->panels[top[k]], &entries);
         k++)
        begin_panel(normal, &normal->panels[top[k]], self->weight, normal->place[worker]);
}

gboolean stk_normal_factor(StkNormal *normal, const double *weight, StkSearch *search)
{
    Factoring self = {normal, weight, search};
    int first_top = normal->part_start[normal->n_parts];
    make_memory(normal, 0);
    stk_share_tasks(normal->n_parts, factor_part, &self);
    if (!self.is_interrupted)
        stk_share_stretches(normal->n_panels - first_top, normal->top_effort, begin_top, &self);
    for (int k = first_top, entries = 0; k < normal->n_panels && !self.is_interrupted; k++) {
        const StkPanel *panel = &normal->panels[normal->in_parts[k]];
        if (!may_go_on(&self, panel, &entries))
            break;
        place_rows(normal, panel, normal->place[0]);
        update_panel(normal, panel, normal->place[0], TRUE);
        end_panel(normal, panel);
    }
    return !self.is_interrupted;
}

void stk_normal_solve(StkNormal *normal, double *b)
{
    const StkPanel *end = normal->panels + normal->n_panels;
    double *work = normal->work[0];
    for (int position = 0; position < normal->qp->n_rows; position++)
        work[position] = b[normal->row_at[position]];
    for (const StkPanel *panel = normal->panels; panel < end; panel++) {
        const int *rows = normal->panel_rows + panel->rows;
        const double *l = normal->l_value + panel->values;
        for (int c = 0; c < panel->width; c++, l += panel->stride) {
            double value = work[panel->first + c];
            for (int i = c + 1; i < panel->height; i++)
                work[rows[i]] -= l[i] * value;
            work[panel->first + c] = value * normal->inverse_pivot[panel->first + c];
        }
    }
    for (const StkPanel *panel = end; panel-- > normal->panels;) {
        const int *rows = normal->panel_rows + panel->rows;
        for (int c = panel->width; c-- > 0;) {
            const double *l = normal->l_value + panel->values + (gsize)c * panel->stride;
            double value = work[panel->first + c];
            /* The nearest rows were solved last, so they are waited for last. */
            for (int i = panel->height - 1; i > c; i--)
                value -= l[i] * work[rows[i]];
            b[normal->row_at[panel->first + c]] = work[panel->first + c] = value;
        }
    }
}
