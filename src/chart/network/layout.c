/* Stress minimisation by stochastic gradient descent (Zheng, Pawar and Goodman 2019). A bus keeps
 * its distance only from those near it and from a few pivots, which stand for their regions
 * (Ortmann, Klimenta and Brandes 2016), so the work grows with the network and not its square. */
#include "chart/network/layout.h"

#include <math.h>

#define PIVOT_TERMS 600000 /* buses times pivots */
#define FEWEST_PIVOTS 40
#define MOST_PIVOTS 150
#define MOST_SIBLINGS 6 /* of the other neighbours of a neighbour */
#define N_SWEEPS 30
#define LAST_STEP 0.05
#define TRIED_BUSES 300 /* a small network is laid out as often as fits into this many buses */
#define MOST_TRIES 12

/* Buses `i` and `j` should lie `length` apart. Each moves by its own weight. */
typedef struct {
    int i, j;
    float length, weight_i, weight_j;
} Term;

StkGraph stk_graph_new(int n_buses, const StkEdgeEnds *edges, int n_edges)
{
    StkGraph graph = {n_buses, g_new0(int, n_buses + 2), g_new0(int, 2 * n_edges + 1)};
    int *next = graph.first + 1;

    for (int i = 0; i < n_edges; i++) {
        next[edges[i].from + 1]++;
        next[edges[i].to + 1]++;
    }
    for (int bus = 0; bus < n_buses; bus++)
        next[bus + 1] += next[bus];
    for (int i = 0; i < n_edges; i++) {
        graph.neighbours[next[edges[i].from]++] = edges[i].to;
        graph.neighbours[next[edges[i].to]++] = edges[i].from;
    }
    return graph;
}

void stk_graph_clear(StkGraph *graph)
{
    g_clear_pointer(&graph->first, g_free);
    g_clear_pointer(&graph->neighbours, g_free);
}

/* A bus that cannot be reached counts as just beyond the furthest that can. */
static void count_hops(const StkGraph *graph, int source, int *hops)
{
    g_autofree int *queue = g_new(int, graph->n_buses);
    int n_queued = 1;

    for (int bus = 0; bus < graph->n_buses; bus++)
        hops[bus] = -1;
    hops[queue[0] = source] = 0;
    for (int head = 0; head < n_queued; head++)
        for (int k = graph->first[queue[head]]; k < graph->first[queue[head] + 1]; k++)
            if (hops[graph->neighbours[k]] < 0)
                hops[queue[n_queued++] = graph->neighbours[k]] = hops[queue[head]] + 1;
    for (int bus = 0; bus < graph->n_buses; bus++)
        if (hops[bus] < 0)
            hops[bus] = hops[queue[n_queued - 1]] + 1;
}

static void add_term(GArray *terms, int i, int j, double length, double pull_i, double pull_j)
{
    Term term = {i, j, (float)length, (float)(pull_i / (length * length)),
                 (float)(pull_j / (length * length))};

    if (i != j)
        g_array_append_val(terms, term);
}

/* The terms between siblings fan out the spurs of one bus, which the pivots cannot tell apart. */
static void add_near_terms(GArray *terms, const StkGraph *graph, gboolean with_siblings)
{
    for (int bus = 0; bus < graph->n_buses; bus++) {
        for (int k = graph->first[bus]; k < graph->first[bus + 1]; k++) {
            int end = with_siblings ? MIN(graph->first[bus + 1], k + 1 + MOST_SIBLINGS) : 0;
            if (bus < graph->neighbours[k])
                add_term(terms, bus, graph->neighbours[k], 1, 1, 1);
            for (int other = k + 1; other < end; other++)
                add_term(terms, graph->neighbours[k], graph->neighbours[other], 2, 1, 1);
        }
    }
}

/* A pivot pulls as hard as the buses of its region that lie within half the way. */
static void add_pivot_terms(GArray *terms, int n_buses, int pivot, const int *hops,
                            const int *pivot_of)
{
    g_autofree int *within = g_new0(int, n_buses + 2);

    for (int bus = 0; bus < n_buses; bus++)
        within[hops[bus]] += pivot_of[bus] == pivot;
    for (int reach = 0; reach < n_buses; reach++)
        within[reach + 1] += within[reach];
    for (int bus = 0; bus < n_buses; bus++) {
        int half = hops[bus] / 2;
        if (half > 0)
            add_term(terms, bus, pivot, hops[bus], within[half], 0);
    }
}

/* Each pivot is the bus furthest from those before it. */
static GArray *list_terms(const StkGraph *graph)
{
    int n = graph->n_buses, n_pivots = MIN(n, CLAMP(PIVOT_TERMS / n, FEWEST_PIVOTS, MOST_PIVOTS));
    GArray *terms = g_array_new(FALSE, FALSE, sizeof(Term));
    g_autofree int *hops = g_new0(int, (gsize)n_pivots *n);
    g_autofree int *pivots = g_new0(int, n_pivots + 1);
    g_autofree int *pivot_of = g_new0(int, n);
    g_autofree int *nearest = g_new0(int, n);

    for (int p = 0; p < n_pivots; p++) {
        int *row = hops + (gsize)p * n;
        count_hops(graph, pivots[p], row);
        for (int bus = 0; bus < n; bus++) {
            if (p == 0 || row[bus] < nearest[bus]) {
                nearest[bus] = row[bus];
                pivot_of[bus] = pivots[p];
            }
            if (nearest[bus] > nearest[pivots[p + 1]])
                pivots[p + 1] = bus;
        }
    }
    add_near_terms(terms, graph, n_pivots < n);
    for (int p = 0; p < n_pivots; p++)
        add_pivot_terms(terms, n, pivots[p], hops + (gsize)p * n, pivot_of);
    return terms;
}

static void shuffle(GArray *terms, GRand *random)
{
    Term *all = (Term *)terms->data;

    for (int i = (int)terms->len - 1; i > 0; i--) {
        int other = g_rand_int_range(random, 0, i + 1);
        Term kept = all[i];
        all[i] = all[other];
        all[other] = kept;
    }
}

/* Returns the stress that it met. */
static double sweep(const GArray *terms, double step, gboolean backwards, StkPlace *places)
{
    double stress = 0;

    for (guint k = 0; k < terms->len; k++) {
        const Term *term = &g_array_index(terms, Term, backwards ? terms->len - 1 - k : k);
        StkPlace *a = &places[term->i], *b = &places[term->j];
        double dx = a->x - b->x, dy = a->y - b->y, distance = sqrt(dx * dx + dy * dy) + 1e-9;
        double excess = distance - term->length, half = excess / (2 * distance);
        double move_a = half * MIN(step * term->weight_i, 1);
        double move_b = half * MIN(step * term->weight_j, 1);
        *a = (StkPlace){a->x - move_a * dx, a->y - move_a * dy};
        *b = (StkPlace){b->x + move_b * dx, b->y + move_b * dy};
        stress += (term->weight_i + term->weight_j) * excess * excess;
    }
    return stress;
}

static double descend(GArray *terms, int n_buses, GRand *random, StkPlace *places)
{
    double longest = 1, stress = 0;

    for (int bus = 0; bus < n_buses; bus++) {
        places[bus].x = g_rand_double(random);
        places[bus].y = g_rand_double(random);
    }
    for (guint k = 0; k < terms->len; k++)
        longest = MAX(longest, g_array_index(terms, Term, k).length);
    shuffle(terms, random);
    for (int i = 0; i < N_SWEEPS; i++) {
        double first = longest * longest;
        stress = sweep(terms, first * pow(LAST_STEP / first, i / (N_SWEEPS - 1.0)), i % 2, places);
    }
    return stress;
}

static void level(StkPlace *places, int n_buses)
{
    StkPlace mean = {0};
    double xx = 0, xy = 0, yy = 0;

    for (int bus = 0; bus < n_buses; bus++)
        mean = (StkPlace){mean.x + places[bus].x / n_buses, mean.y + places[bus].y / n_buses};
    for (int bus = 0; bus < n_buses; bus++) {
        double dx = places[bus].x - mean.x, dy = places[bus].y - mean.y;
        xx += dx * dx;
        xy += dx * dy;
        yy += dy * dy;
    }

    double angle = atan2(2 * xy, xx - yy) / 2, c = cos(angle), s = sin(angle);
    for (int bus = 0; bus < n_buses; bus++)
        places[bus] = (StkPlace){c * places[bus].x + s * places[bus].y,
                                 c * places[bus].y - s * places[bus].x};
}

void stk_lay_out(const StkGraph *graph, StkPlace *places)
{
    int n = graph->n_buses;
    g_autoptr(GArray) terms = list_terms(graph);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autofree StkPlace *tried = g_new0(StkPlace, n);
    double least = INFINITY;

    for (int i = 0; i < CLAMP(TRIED_BUSES / n, 1, MOST_TRIES); i++) {
        double stress = descend(terms, n, random, tried);
        for (int bus = 0; stress < least && bus < n; bus++)
            places[bus] = tried[bus];
        least = fmin(least, stress);
    }
    level(places, n);
}
