#include "solver/auto/resume.h"

#include "solver/auto/restriction.h"

#include <string.h>

/* A leaf's path is these for each split. */
enum {
    SPLIT_KIND,
    SPLIT_UNIT, /* or the variable */
    SPLIT_UNITS,
    SPLIT_PERIOD,
    SPLIT_SIGN,
    SPLIT_COUNT,
    SPLIT_PRICE,
    SPLIT_SIZE,
};

#define LARGEST_PRICE 1e12
#define QUICKEST_COMPRESSION 1

static gboolean is_whole(double value, double least, double most)
{
    return value >= least && value <= most && value == floor(value);
}

/* Appends their number, and then the bytes of zlib's stream as if they were doubles. */
static void append_compressed(GArray *saved, const GArray *numbers)
{
    g_autoptr(GZlibCompressor) zlib =
        g_zlib_compressor_new(G_ZLIB_COMPRESSOR_FORMAT_ZLIB, QUICKEST_COMPRESSION);
    g_autoptr(GOutputStream) memory = g_memory_output_stream_new_resizable();
    g_autoptr(GOutputStream) stream = g_converter_output_stream_new(memory, G_CONVERTER(zlib));
    g_output_stream_write_all(stream, numbers->data, numbers->len * sizeof(double), NULL, NULL,
                              NULL);
    g_output_stream_close(stream, NULL, NULL);
    g_autoptr(GBytes) bytes = g_memory_output_stream_steal_as_bytes(G_MEMORY_OUTPUT_STREAM(memory));
    guint first = g_array_append_val(saved, (double){numbers->len})->len;
    g_array_set_size(saved, first + 1 + g_bytes_get_size(bytes) / sizeof(double));
    memcpy(&g_array_index(saved, double, first), g_bytes_get_data(bytes, NULL),
           g_bytes_get_size(bytes));
}

/* Those that begin at `first`; none if they are damaged. */
static GArray *read_compressed(const GArray *saved, guint first)
{
    GArray *numbers = g_array_new(FALSE, FALSE, sizeof(double));
    const double *count = &g_array_index(saved, double, first);
    if (!is_whole(*count, 1, STK_MOST_KEPT_DOUBLES))
        return numbers;
    g_autoptr(GZlibDecompressor) zlib = g_zlib_decompressor_new(G_ZLIB_COMPRESSOR_FORMAT_ZLIB);
    g_autoptr(GInputStream) memory = g_memory_input_stream_new_from_data(
        count + 1, (gssize)((saved->len - first - 1) * sizeof(double)), NULL);
    g_autoptr(GInputStream) stream = g_converter_input_stream_new(memory, G_CONVERTER(zlib));
    gsize read = 0;
    g_array_set_size(numbers, (guint)*count);
    g_input_stream_read_all(stream, numbers->data, numbers->len * sizeof(double), &read, NULL,
                            NULL);
    return read == numbers->len * sizeof(double) ? numbers : g_array_set_size(numbers, 0);
}

/* The numbers are kept as parts, each after its length. */
static void append_part(GArray *saved, const GArray *part)
{
    g_array_append_val(saved, (double){part->len});
    g_array_append_vals(saved, part->data, part->len);
}

/* The part that begins at `next`, or NULL if there is none. */
static GArray *read_part(const GArray *saved, guint *next)
{
    double length = saved && *next < saved->len ? g_array_index(saved, double, *next) : -1;
    if (!saved || !(length >= 0 && length < saved->len - *next))
        return NULL;
    GArray *part = g_array_sized_new(FALSE, FALSE, sizeof(double), (guint)length);
    g_array_append_vals(part, &g_array_index(saved, double, *next + 1), (guint)length);
    *next += part->len + 1;
    return part;
}

static void append_path(GArray *saved, const StkSplits *splits, const GArray *path)
{
    g_array_append_val(saved, (double){path->len * SPLIT_SIZE});
    for (guint k = 0; k < path->len; k++) {
        StkTreeSplit split = g_array_index(path, StkTreeSplit, k);
        int unit = split.set;
        int n_units = 1;
        if (split.kind == STK_SPLIT_COUNT)
            stk_splits_describe_set(splits, split.set, &unit, &n_units);
        double terms[SPLIT_SIZE] = {split.kind, unit,        n_units,    split.period,
                                    split.sign, split.count, split.price};
        g_array_append_vals(saved, terms, SPLIT_SIZE);
    }
}

/* The first period of each stage, and then for each its number of leaves, its gain and those
 * leaves. Empty if it has split nothing. */
static GArray *describe_forest(const StkForest *forest)
{
    GArray *numbers = g_array_new(FALSE, FALSE, sizeof(double));
    int count = stk_forest_count_plots(forest);
    g_array_append_val(numbers, (double){count});
    for (int k = 0; k < count; k++)
        g_array_append_val(numbers, (double){stk_forest_plot(forest, k).first});
    gboolean has_split = FALSE;
    for (int k = 0; k < count; k++) {
        const StkTree *tree = stk_forest_plot(forest, k).tree;
        g_autoptr(GArray) leaves = stk_tree_list_leaves(tree);
        has_split |= leaves->len > 1;
        g_array_append_vals(numbers, (double[]){2, leaves->len, stk_tree_gain(tree)}, 3);
        for (guint j = 0; j < leaves->len; j++) {
            append_path(numbers, stk_tree_splits(tree), g_array_index(leaves, StkLeaf, j).path);
            append_part(numbers, g_array_index(leaves, StkLeaf, j).saved);
        }
    }
    return has_split && numbers->len <= STK_MOST_KEPT_DOUBLES ? numbers
                                                              : g_array_set_size(numbers, 0);
}

/* Where the forest of the run that the search starts from begins, or else its restart's end. */
static guint find_forest(const GArray *restart)
{
    double first = g_array_index(restart, double, 0);
    return is_whole(first, 0, restart->len - 1) ? (guint)first : restart->len;
}

void stk_resume_save(const StkDecomposition *self, const StkForest *forest, gboolean was_mended)
{
    GArray *saved = g_array_new(FALSE, TRUE, sizeof(double));
    g_autoptr(GArray) multipliers = stk_warm_start_save(self);
    g_autoptr(GArray) resources = stk_resource_plans_save(self->subgradient->resources);
    g_autoptr(GArray) of_forest = describe_forest(forest);
    g_array_append_val(saved, (double){3 + multipliers->len + resources->len});
    append_part(saved, multipliers);
    append_part(saved, resources);
    if (of_forest->len > 0) {
        append_compressed(saved, of_forest);
    } else if (was_mended) {
        const GArray *earlier = stk_search_start_run(self->search)->result->restart;
        guint first = find_forest(earlier);
        g_array_append_vals(saved, &g_array_index(earlier, double, first), earlier->len - first);
    }
    stk_search_set_restart(self->search, saved);
}

/* Another version may have read the rules differently. */
static void inherit_bound(StkSearch *search, const StkRun *earlier)
{
    const StkProblem *problem = stk_search_problem(search);
    double bound = earlier->result->bound;
    if (isfinite(bound) && g_strcmp0(earlier->version, STK_VERSION) == 0 &&
        stk_problem_restricts(problem, earlier->problem))
        stk_search_inherit_bound(search, problem->for_profit ? -bound : bound);
}

gboolean stk_resume_load(StkDecomposition *self)
{
    const StkRun *earlier = stk_search_start_run(self->search);
    guint next = 1;
    inherit_bound(self->search, earlier);
    g_autoptr(GArray) multipliers = read_part(earlier->result->restart, &next);
    g_autoptr(GArray) resources = read_part(earlier->result->restart, &next);
    if (!resources || !stk_warm_start_fits(self->lagrangian, multipliers))
        return FALSE;
    stk_warm_start_load(self, multipliers);
    stk_resource_plans_load(self->subgradient->resources, resources);
    return TRUE;
}

/* NULL unless `numbers`, which may be NULL, are sound. */
static GArray *read_path(const StkProblem *problem, const StkSplits *splits, const GArray *numbers)
{
    if (!numbers || numbers->len % SPLIT_SIZE != 0)
        return NULL;
    g_autoptr(GArray) path = g_array_new(FALSE, FALSE, sizeof(StkTreeSplit));
    for (guint k = 0; k < numbers->len; k += SPLIT_SIZE) {
        const double *terms = &g_array_index(numbers, double, k);
        gboolean is_count = terms[SPLIT_KIND] == STK_SPLIT_COUNT;
        if (!is_whole(terms[SPLIT_KIND], 0, STK_N_SPLIT_KINDS - 1) ||
            !is_whole(terms[SPLIT_UNIT], 0, is_count ? problem->n_units - 1 : G_MAXINT) ||
            !is_whole(terms[SPLIT_UNITS], 1, problem->n_units) ||
            !is_whole(terms[SPLIT_PERIOD], 0, problem->n_periods - 1) ||
            fabs(terms[SPLIT_SIGN]) != 1 || !is_whole(terms[SPLIT_COUNT], 0, problem->n_units) ||
            !(terms[SPLIT_PRICE] >= 0 && terms[SPLIT_PRICE] <= LARGEST_PRICE))
            return NULL;
        StkTreeSplit split = {(int)terms[SPLIT_UNIT], (int)terms[SPLIT_PERIOD],
                              (int)terms[SPLIT_SIGN], (int)terms[SPLIT_COUNT],
                              terms[SPLIT_PRICE],     .kind = (StkSplitKind)terms[SPLIT_KIND]};
        if (is_count)
            split.set = stk_splits_find_set(splits, split.set, (int)terms[SPLIT_UNITS]);
        else if (!stk_splits_has_choice(splits, split))
            return NULL;
        g_array_append_val(path, split);
    }
    return g_steal_pointer(&path);
}

/* Whether `other` leaves `path` at `depth` for the far side of the split there. */
static gboolean branches_off(const GArray *other, const GArray *path, guint depth)
{
    for (guint k = 0; k <= depth; k++) {
        if (k == other->len)
            return FALSE;
        StkTreeSplit own = g_array_index(path, StkTreeSplit, k);
        StkTreeSplit its = g_array_index(other, StkTreeSplit, k);
        if (its.kind != own.kind || its.set != own.set || its.period != own.period ||
            its.sign != (k < depth ? own.sign : -own.sign) ||
            its.count != (k < depth ? own.count : own.count - own.sign))
            return FALSE;
    }
    return TRUE;
}

/* They do if the far side of every split leads to a leaf too. A schedule that some leaf's split
 * shuts out then keeps more splits of another leaf. */
static gboolean cover_every_schedule(const GArray *leaves)
{
    for (guint k = 0; k < leaves->len; k++) {
        const GArray *path = g_array_index(leaves, StkLeaf, k).path;
        for (guint depth = 0; depth < path->len; depth++) {
            guint other = 0;
            while (other < leaves->len &&
                   !branches_off(g_array_index(leaves, StkLeaf, other).path, path, depth))
                other++;
            if (other == leaves->len)
                return FALSE;
        }
    }
    return TRUE;
}

/* The one that begins at `next`. */
static StkKeptTree read_tree(const StkTree *tree, const GArray *saved, guint *next, StkFocus focus)
{
    const StkLagrangian *lagrangian = stk_tree_root(tree)->lagrangian;
    GArray *leaves = stk_leaves_new();
    g_autoptr(GArray) head = read_part(saved, next);
    g_autoptr(GArray) root = stk_warm_start_save(stk_tree_root(tree));
    if (!head || head->len != 2)
        return (StkKeptTree){leaves};
    double count = g_array_index(head, double, 0);
    for (int n_read = 0; n_read < count && *next < saved->len; n_read++) {
        g_autoptr(GArray) numbers = read_part(saved, next);
        g_autoptr(GArray) own = read_part(saved, next);
        if (!own)
            break;
        g_autoptr(GArray) path = read_path(lagrangian->problem, stk_tree_splits(tree), numbers);
        if (!path || !stk_warm_start_fits(lagrangian, own))
            continue;
        g_autoptr(GArray) spliced = stk_warm_start_splice(lagrangian, own, root, focus);
        for (guint k = 0; k < path->len; k++) {
            StkTreeSplit *split = &g_array_index(path, StkTreeSplit, k);
            split->price *= split->period < focus.first || split->period >= focus.end;
        }
        stk_leaves_add(leaves, path, spliced);
    }
    return (StkKeptTree){cover_every_schedule(leaves) ? leaves : g_array_set_size(leaves, 0),
                         g_array_index(head, double, 1)};
}

/* NULL unless `firsts`, which may be NULL, rise from 0 within the horizon. */
static GArray *read_borders(const GArray *firsts, int n_periods)
{
    if (!firsts || firsts->len == 0)
        return NULL;
    g_autoptr(GArray) borders = g_array_new(FALSE, FALSE, sizeof(int));
    for (guint k = 1; k < firsts->len; k++) {
        const double *first = &g_array_index(firsts, double, k);
        if (!is_whole(*first, k > 1 ? first[-1] + 1 : 1, n_periods - 1))
            return NULL;
        g_array_append_val(borders, (int){(int)*first});
    }
    return g_steal_pointer(&borders);
}

int stk_resume_forest(const StkDecomposition *self, StkForest *forest, StkFocus changed)
{
    const GArray *restart = stk_search_start_run(self->search)->result->restart;
    if (find_forest(restart) == restart->len || stk_search_should_stop(self->search) ||
        !stk_search_has_schedule(self->search))
        return 0;
    g_autoptr(GArray) saved = read_compressed(restart, find_forest(restart));
    guint next = 0;
    g_autoptr(GArray) firsts = read_part(saved, &next);
    g_autoptr(GArray) borders = read_borders(firsts, self->lagrangian->problem->n_periods);
    if (!borders || !stk_forest_lay_out(forest, borders))
        return 0;
    int n_plots = stk_forest_count_plots(forest);
    g_autofree StkKeptTree *trees = g_new(StkKeptTree, n_plots);
    for (int k = 0; k < n_plots; k++) {
        StkPlot plot = stk_forest_plot(forest, k);
        trees[k] = read_tree(plot.tree, saved, &next,
                             (StkFocus){changed.first - plot.first, changed.end - plot.first});
    }
    stk_forest_replant(forest, trees, changed);
    int count = 0;
    for (int k = 0; k < n_plots; k++) {
        count += (int)trees[k].leaves->len;
        g_array_unref(trees[k].leaves);
    }
    return count;
}
