/* Divides the factorisation among threads. Subtrees of the elimination tree do not touch each
 * other, so all but the few panels at its top fall into parts. Which panels those are bears on the
 * rounding, and so does not depend on the number of threads. */
#include "solver/dispatch/normal-private.h"

#include "model/parallel.h"

/* Nanoseconds, like all the efforts here. A quicker factorisation is not divided. */
#define LEAST_DIVIDED_EFFORT 400e3
/* Of the whole: the most that a subtree below the top may take, and what makes it a large one. */
#define SUBTREE_SHARE 0.3
#define LARGE_SHARE 0.02

typedef struct {
    double effort; /* with all below it */
    int parent;    /* 0 if it has none */
    int part;
} Subtree;

static double effort_of_panel(const StkNormal *normal, const StkPanel *panel)
{
    double entries = panel->height * panel->width * (1 + panel->width / 16.0) + 10;
    for (int k = normal->row_start[panel->first];
         k < normal->row_start[panel->first + panel->width]; k++)
        entries += 2 + normal->row_entries[k].end_entry - normal->row_entries[k].entry;
    for (int k = panel->first_update; k < panel[1].first_update; k++) {
        StkPanelUpdate update = normal->updates[k];
        const StkPanel *source = &normal->panels[update.panel];
        entries += 4 + (update.end - update.first) * (source->height - update.first) *
                           (0.9 + 0.1 * source->width);
    }
    return entries / 2;
}

/* Returns the effort of all. A panel's parent is the first that it updates. */
static double weigh_subtrees(const StkNormal *normal, Subtree *trees)
{
    double total = 0;
    for (int k = 0; k < normal->n_panels; k++) {
        const StkPanel *panel = &normal->panels[k];
        trees[k].effort = effort_of_panel(normal, panel);
        total += trees[k].effort;
        for (int u = panel->first_update; u < panel[1].first_update; u++) {
            Subtree *child = &trees[normal->updates[u].panel];
            trees[k].effort += child->parent == 0 ? child->effort : 0;
            child->parent = child->parent == 0 ? k : child->parent;
        }
    }
    return total;
}

static gboolean heads_a_subtree(const StkNormal *normal, const Subtree *trees, int k)
{
    return !normal->panels[k].is_top &&
           (trees[k].parent == 0 || normal->panels[trees[k].parent].is_top);
}

/* Large subtrees go to the part that has least. The small ones fill each part in turn, which keeps
 * neighbours in memory together. */
static void deal_subtrees(const StkNormal *normal, Subtree *trees, double total)
{
    g_autofree double *loads = g_new0(double, normal->n_parts);
    double share = 0;
    for (int k = 0; k < normal->n_panels; k++) {
        if (!heads_a_subtree(normal, trees, k))
            continue;
        share += trees[k].effort / normal->n_parts;
        if (trees[k].effort < LARGE_SHARE * total)
            continue;
        for (int part = 1; part < normal->n_parts; part++)
            trees[k].part = loads[part] < loads[trees[k].part] ? part : trees[k].part;
        loads[trees[k].part] += trees[k].effort;
    }
    for (int k = 0, part = 0; k < normal->n_panels; k++) {
        if (!heads_a_subtree(normal, trees, k) || trees[k].effort >= LARGE_SHARE * total)
            continue;
        while (loads[part] > share && part + 1 < normal->n_parts)
            part++;
        loads[trees[k].part = part] += trees[k].effort;
    }
}

void stk_normal_divide(StkNormal *normal)
{
    g_autofree Subtree *trees = g_new0(Subtree, normal->n_panels + 1);
    double total = weigh_subtrees(normal, trees);
    gboolean is_divided = total >= LEAST_DIVIDED_EFFORT;
    normal->n_parts =
        is_divided ? (int)MIN(2 * total / LEAST_DIVIDED_EFFORT, stk_workers_count()) : 1;
    for (int k = 0; is_divided && k < normal->n_panels; k++) {
        normal->panels[k].is_top = trees[k].effort > SUBTREE_SHARE * total;
        normal->top_effort +=
            normal->panels[k].is_top ? effort_of_panel(normal, &normal->panels[k]) : 0;
    }
    deal_subtrees(normal, trees, total);
    for (int k = normal->n_panels; k-- > 0;)
        if (!heads_a_subtree(normal, trees, k))
            trees[k].part =
                normal->panels[k].is_top ? normal->n_parts : trees[trees[k].parent].part;
    normal->in_parts = g_new(int, normal->n_panels + 1);
    normal->part_start = g_new0(int, normal->n_parts + 2);
    for (int part = 0, count = 0; part <= normal->n_parts; normal->part_start[++part] = count)
        for (int k = 0; k < normal->n_panels; k++)
            if (trees[k].part == part)
                normal->in_parts[count++] = k;
}
