/* Tarjan's search for bridges, without recursion, since a feeder may be thousands of buses long. */
#include "model/islands.h"

typedef struct {
    int next_end; /* of those at this bus that are still to be followed; -1: none */
    int came_by;  /* the line; -1 at the first bus of an island */
    int order;    /* in which it was reached, from 1 */
    int earliest; /* the least order that the buses beyond it reach by another line */
} Visit;

static int other_end(const StkBranch *line, int bus)
{
    return line->from == bus ? line->to : line->from;
}

int stk_find_islands(const StkProblem *problem, const guint8 *in_service, int *island,
                     guint8 *is_bridge)
{
    const StkBranch *lines = problem->lines;
    g_autofree Visit *visits = g_new0(Visit, problem->n_buses);
    g_autofree int *following =
        g_new0(int, 2 * problem->n_lines + 1); /* by end: 2 * line + 0 or 1 */
    int n_islands = 0, n_reached = 0;

    for (int bus = 0; bus < problem->n_buses; bus++)
        visits[bus] = (Visit){.next_end = -1, .came_by = -1};
    for (int end = 0; end < 2 * problem->n_lines; end++) {
        Visit *visit = &visits[end % 2 ? lines[end / 2].to : lines[end / 2].from];
        following[end] = visit->next_end;
        if (in_service[end / 2])
            visit->next_end = end;
    }
    for (int first = 0; first < problem->n_buses; first++) {
        if (visits[first].order > 0)
            continue;
        visits[first].order = visits[first].earliest = ++n_reached;
        island[first] = n_islands++;
        for (int bus = first; bus != first || visits[bus].next_end >= 0;) {
            Visit *here = &visits[bus];
            if (here->next_end < 0) {
                bus = other_end(&lines[here->came_by], bus);
                is_bridge[here->came_by] = here->earliest > visits[bus].order;
                visits[bus].earliest = MIN(visits[bus].earliest, here->earliest);
                continue;
            }
            int line = here->next_end / 2, there = other_end(&lines[line], bus);
            here->next_end = following[here->next_end];
            if (visits[there].order == 0) {
                visits[there].came_by = line;
                visits[there].order = visits[there].earliest = ++n_reached;
                island[bus = there] = island[first];
            } else if (line != here->came_by) {
                here->earliest = MIN(here->earliest, visits[there].order);
            }
        }
    }
    return n_islands;
}
