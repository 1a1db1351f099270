/* Buses, lines and links, and which lines are in service when. */
#include "model/islands.h"
#include "model/resolve/resolver.h"

#include <string.h>

/* Nanoseconds for one line in finding the islands of one topology. */
#define LINE_EFFORT 30

static void resolve_buses(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;
    const GPtrArray *rows = resolver->fleet->buses;

    problem->n_buses = problem->has_grid ? (int)rows->len : 1;
    problem->buses = stk_resolver_new0(resolver, StkNode, problem->n_buses);
    problem->buses[0] = (StkNode){"system", -1, NAN, NAN};
    for (int i = 0; problem->has_grid && i < problem->n_buses; i++) {
        const StkBus *bus = rows->pdata[i];
        problem->buses[i] = (StkNode){bus->name, -1, bus->x, bus->y};
        g_hash_table_insert(resolver->buses, bus->name, GINT_TO_POINTER(i + 1));
    }
}

/* Most limits are steady, and many are equal. Those share one series, which is in `known`. */
static const double *steady_series(StkResolver *resolver, GHashTable *known, double value)
{
    double *series = g_hash_table_lookup(known, &value);

    if (!series) {
        series = stk_resolver_fill(resolver, NULL, value);
        g_hash_table_add(known, series);
    }
    return series;
}

static void resolve_lines(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;
    const GPtrArray *rows = resolver->fleet->lines;
    g_autoptr(GHashTable) steady = g_hash_table_new(g_double_hash, g_double_equal);

    problem->n_lines = (int)rows->len;
    problem->lines = stk_resolver_new0(resolver, StkBranch, rows->len);
    for (guint i = 0; i < rows->len; i++) {
        const StkLine *given = rows->pdata[i];
        const double *cells = stk_resolver_cells(resolver, "limit", given->name);
        const double *limit = cells ? stk_resolver_fill(resolver, cells, given->limit)
                                    : steady_series(resolver, steady, given->limit);
        problem->lines[i] = (StkBranch){
            .name = given->name,
            .from = stk_resolver_bus(resolver, given->from),
            .to = stk_resolver_bus(resolver, given->to),
            .reactance = given->reactance,
            .limit = limit,
            .emergency = isnan(given->emergency_limit)
                             ? limit
                             : steady_series(resolver, steady, given->emergency_limit),
        };
        if (given->reactance < 0)
            problem->features |= STK_FEATURE_NEGATIVE_REACTANCE;
    }
}

static void resolve_links(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;
    const GPtrArray *rows = resolver->fleet->links;

    problem->n_links = (int)rows->len;
    problem->links = stk_resolver_new0(resolver, StkTransfer, rows->len);
    for (guint i = 0; i < rows->len; i++) {
        const StkLink *given = rows->pdata[i];
        StkTransfer *link = &problem->links[i];
        *link = (StkTransfer){
            .name = given->name,
            .from = stk_resolver_bus(resolver, given->from),
            .to = stk_resolver_bus(resolver, given->to),
            .limit = stk_resolver_most_power(resolver, given, "limit"),
            .reverse_limit = stk_resolver_most_power(resolver, given, "reverse_limit"),
        };
        for (int t = 0; t < problem->n_periods; t++)
            if (isnan(link->reverse_limit[t]))
                link->reverse_limit[t] = link->limit[t];
    }
}

/* Whether each line is in service, [t * n_lines + line]. A line may have the name of a resource,
 * and an outage of that name is then the resource's alone. */
static guint8 *list_service(const StkResolver *resolver)
{
    const StkProblem *problem = resolver->problem;
    const GPtrArray *rows = resolver->profile->availability;
    gsize n_lines = (gsize)problem->n_lines, cells = n_lines * problem->n_periods;
    g_autoptr(GHashTable) lines = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GPtrArray) resources = stk_fleet_list_resources(resolver->fleet);
    guint8 *in_service = memset(g_malloc(cells + 1), TRUE, cells);

    for (int i = 0; i < problem->n_lines; i++)
        g_hash_table_insert(lines, (gpointer)problem->lines[i].name, GINT_TO_POINTER(i + 1));
    for (guint i = 0; i < resources->len; i++)
        g_hash_table_remove(lines, stk_record_name(resources->pdata[i]));
    for (guint i = 0; i < rows->len; i++) {
        const StkAvailability *row = rows->pdata[i];
        int line = GPOINTER_TO_INT(g_hash_table_lookup(lines, row->unit)) - 1;
        for (int t = (int)row->from - 1; line >= 0 && t < fmin(row->to, problem->n_periods); t++)
            in_service[t * n_lines + line] = FALSE;
    }
    return in_service;
}

static StkTopology new_topology(StkResolver *resolver, const guint8 *in_service)
{
    StkProblem *problem = resolver->problem;
    int n_lines = problem->n_lines;

    if (memchr(in_service, FALSE, n_lines))
        problem->features |= STK_FEATURE_LINE_OUTAGES;
    return (StkTopology){
        .in_service = memcpy(stk_resolver_new0(resolver, guint8, n_lines), in_service, n_lines),
        .is_studied = stk_resolver_new0(resolver, guint8, n_lines),
        .island = stk_resolver_new0(resolver, int, problem->n_buses),
    };
}

typedef struct {
    const StkProblem *problem;
    const guint8 *is_contingency; /* by line */
} TopologySurvey;

static void survey_topologies(int first, int end, int worker, gpointer data)
{
    const TopologySurvey *survey = data;
    const StkProblem *problem = survey->problem;

    for (int k = first; k < end; k++) {
        StkTopology *topology = &problem->topologies[k];
        g_autofree guint8 *is_bridge = g_new0(guint8, problem->n_lines + 1);
        topology->n_islands =
            stk_find_islands(problem, topology->in_service, topology->island, is_bridge);
        for (int i = 0; i < problem->n_lines; i++) {
            topology->is_studied[i] =
                survey->is_contingency[i] & topology->in_service[i] & !is_bridge[i];
            topology->n_studied += topology->is_studied[i];
        }
    }
}

static void resolve_topologies(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;
    gsize n_lines = (gsize)problem->n_lines;
    g_autofree guint8 *in_service = list_service(resolver);
    g_autoptr(GHashTable) known =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);

    problem->topologies = stk_resolver_new0(resolver, StkTopology, problem->n_periods);
    for (int t = 0; t < problem->n_periods; t++) {
        g_autoptr(GBytes) key = g_bytes_new_static(in_service + t * n_lines, n_lines);
        if (!g_hash_table_contains(known, key)) {
            problem->topologies[problem->n_topologies] =
                new_topology(resolver, in_service + t * n_lines);
            g_hash_table_insert(known, g_bytes_ref(key), GINT_TO_POINTER(problem->n_topologies++));
        }
        problem->topology[t] = GPOINTER_TO_INT(g_hash_table_lookup(known, key));
    }

    g_autofree guint8 *is_contingency = g_new0(guint8, n_lines + 1);
    for (gsize i = 0; i < n_lines && (problem->features & STK_FEATURE_SECURITY); i++)
        is_contingency[i] = ((const StkLine *)resolver->fleet->lines->pdata[i])->contingency != 0;
    stk_share_stretches(problem->n_topologies,
                        (double)LINE_EFFORT * problem->n_lines * problem->n_topologies,
                        survey_topologies, &(TopologySurvey){problem, is_contingency});
}

/* A loss that is not studied counts as one that moves no flow, so the emergency limit then holds
 * in the intact network too. This matters only where it is the lower of the two. */
static void settle_limits(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;
    g_autofree gboolean *skips_some = g_new0(gboolean, problem->n_topologies);

    for (int k = 0; k < problem->n_topologies && (problem->features & STK_FEATURE_SECURITY); k++)
        for (int i = 0; i < problem->n_lines; i++)
            skips_some[k] |=
                problem->topologies[k].in_service[i] > problem->topologies[k].is_studied[i];
    for (int i = 0; i < problem->n_lines; i++) {
        StkBranch *line = &problem->lines[i];
        double *own = NULL;
        for (int t = 0; t < problem->n_periods; t++) {
            if (line->emergency[t] < line->limit[t] && skips_some[problem->topology[t]]) {
                line->limit = own = own ? own : stk_resolver_fill(resolver, line->limit, 0);
                own[t] = line->emergency[t];
            }
            if (line->limit[t] != line->limit[0])
                problem->features |= STK_FEATURE_LINE_RATINGS;
        }
    }
}

void stk_resolve_grid(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;
    const StkSettings *settings = problem->input->settings;
    gboolean has_lines = resolver->fleet->lines->len > 0;

    problem->has_grid = stk_fleet_has_grid(resolver->fleet);
    problem->overload_price = has_lines ? stk_price_or_hard(settings->overload_price) : INFINITY;
    problem->features |=
        (has_lines ? STK_FEATURE_LINES : 0) |
        (resolver->fleet->links->len > 0 ? STK_FEATURE_LINKS : 0) |
        (has_lines && settings->security == STK_SECURITY_N_1 ? STK_FEATURE_SECURITY : 0) |
        (isfinite(problem->overload_price) ? STK_FEATURE_OVERLOADS : 0);
    problem->topology = stk_resolver_new0(resolver, int, problem->n_periods);
    resolve_buses(resolver);
    if (!problem->has_grid)
        return;
    resolve_lines(resolver);
    resolve_links(resolver);
    resolve_topologies(resolver);
    settle_limits(resolver);
}
