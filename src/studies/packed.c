#include "studies/packed.h"

#include "io/fail.h"
#include "model/sizes.h"

#include <math.h>
#include <string.h>

#define FAULT_TYPE "(iidaiass)"
#define SPARSE_TYPE "(auad)"
#define SHORTEST_GAP 4
#define N_FIGURES 6
#define PROGRESS_NUMBERS (sizeof(StkProgress) / sizeof(double))

enum {
    OUTCOME,
    STOP_REASON,
    FIGURES,
    COMMITMENT, /* empty without a schedule */
    DECISIONS,
    PRICES,
    PROBLEMS,
    HISTORY,
    RESTART,
    LINE_PRICES,
    CREATED,
    VERSION,
};

gboolean stk_fail_as_damaged(GError **error)
{
    return STK_BAD_INPUT(error, _("The stored work is damaged."));
}

GVariant *stk_numbers_pack(const double *values, gsize count)
{
    return g_variant_new_fixed_array(G_VARIANT_TYPE_DOUBLE, values, values ? count : 0,
                                     sizeof(double));
}

static gconstpointer items_of(GVariant *container, gsize index, gsize item_size, gsize *count)
{
    /* Once the container is one block of memory, its members' data stays where it is. */
    g_variant_get_data(container);

    g_autoptr(GVariant) member = g_variant_get_child_value(container, index);
    return g_variant_get_fixed_array(member, count, item_size);
}

const double *stk_numbers_unpack(GVariant *tuple, gsize index, gsize count, GError **error)
{
    gsize found = 0;
    const double *values = items_of(tuple, index, sizeof(double), &found);

    return found == count || stk_fail_as_damaged(error) ? values : NULL;
}

static gsize count_zeros(const double *values, gsize count)
{
    gsize n = 0;

    while (n < count && values[n] == 0 && !signbit(values[n]))
        n++;
    return n;
}

/* Most of a large schedule is zero. This has the lengths of stretches, of zeros and of other
 * numbers in turn, and then those numbers. */
static GVariant *pack_sparse(const double *values, gsize count)
{
    g_autoptr(GArray) lengths = g_array_new(FALSE, FALSE, sizeof(guint32));
    g_autoptr(GArray) kept = g_array_new(FALSE, FALSE, sizeof(double));

    for (gsize at = 0; values && at < count;) {
        gsize from = at + count_zeros(values + at, count - at);
        gsize end = from;
        while (end < count &&
               count_zeros(values + end, MIN(count - end, SHORTEST_GAP)) < SHORTEST_GAP)
            end++;
        guint32 pair[] = {from - at, end - from};
        g_array_append_vals(lengths, pair, 2);
        g_array_append_vals(kept, values + from, end - from);
        at = end;
    }
    return g_variant_new("(@au@ad)",
                         g_variant_new_fixed_array(G_VARIANT_TYPE_UINT32, lengths->data,
                                                   lengths->len, sizeof(guint32)),
                         stk_numbers_pack((const double *)kept->data, kept->len));
}

/* NULL if it is damaged. */
static GArray *unpack_sparse(GVariant *container, gsize index)
{
    g_autoptr(GVariant) sparse = g_variant_get_child_value(container, index);
    g_autoptr(GArray) values = g_array_new(FALSE, TRUE, sizeof(double));
    gsize n_lengths = 0, n_kept = 0;
    const guint32 *lengths = items_of(sparse, 0, sizeof(guint32), &n_lengths);
    const double *kept = items_of(sparse, 1, sizeof(double), &n_kept);

    for (gsize i = 0; i + 1 < n_lengths; i += 2) {
        if (lengths[i + 1] > n_kept ||
            (guint64)values->len + lengths[i] > STK_MAX_UNPACKED_BYTES / sizeof(double))
            return NULL;
        g_array_set_size(values, values->len + lengths[i]);
        g_array_append_vals(values, kept, lengths[i + 1]);
        kept += lengths[i + 1];
        n_kept -= lengths[i + 1];
    }
    return g_steal_pointer(&values);
}

static gsize count_cells(const StkProblem *problem, StkOutput output)
{
    return (gsize)stk_problem_n_rows(problem, stk_outputs[output].rows) * problem->n_periods;
}

static GVariant *pack_outputs(const StkRun *run, int first, int end)
{
    GVariantBuilder series = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a" SPARSE_TYPE));

    for (int output = first; output < end; output++) {
        gsize count = count_cells(run->problem, output);
        g_variant_builder_add_value(
            &series, pack_sparse(count > 0 ? stk_run_output(run, output, 0) : NULL, count));
    }
    return g_variant_builder_end(&series);
}

static GVariant *pack_problems(const GPtrArray *problems)
{
    GVariantBuilder list = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a" FAULT_TYPE));

    for (guint i = 0; i < problems->len; i++) {
        const StkFault *fault = problems->pdata[i];
        g_autofree char *message = g_utf8_make_valid(fault->message, -1);
        g_variant_builder_add(
            &list, "(iid@ai@ass)", fault->rule, fault->period, fault->mw,
            g_variant_new_fixed_array(G_VARIANT_TYPE_INT32, fault->units->data, fault->units->len,
                                      sizeof(int)),
            g_variant_new_strv((const char *const *)fault->others->pdata, fault->others->len),
            message);
    }
    return g_variant_builder_end(&list);
}

GVariant *stk_run_pack(const StkRun *run)
{
    const StkResult *result = run->result;
    const StkSchedule *schedule = result->schedule;
    const GArray *restart = result->restart;
    /* The whole of it is too much for a piece. */
    guint n_kept =
        restart ? (guint)fmin(fmax(g_array_index(restart, double, 0), 0), restart->len) : 0;
    const double figures[N_FIGURES] = {result->value,
                                       result->bound,
                                       result->seconds,
                                       result->work.iterations,
                                       result->work.evaluations,
                                       result->work.best_iteration};
    GVariant *members[] = {
        [OUTCOME] = g_variant_new_int32(result->outcome),
        [STOP_REASON] = g_variant_new_int32(result->stop_reason),
        [FIGURES] = stk_numbers_pack(figures, N_FIGURES),
        [COMMITMENT] = g_variant_new_fixed_array(
            G_VARIANT_TYPE_BYTE, schedule ? schedule->on : NULL,
            schedule ? count_cells(run->problem, STK_OUTPUT_POWER) : 0, 1),
        [DECISIONS] = pack_outputs(run, 0, schedule ? STK_N_DECISIONS : 0),
        [PRICES] = pack_outputs(run, STK_N_DECISIONS, STK_END_OF_PRICES),
        [PROBLEMS] = pack_problems(result->problems),
        [HISTORY] = stk_numbers_pack((const double *)result->history->data,
                                     result->history->len * PROGRESS_NUMBERS),
        [LINE_PRICES] =
            g_variant_new_fixed_array(G_VARIANT_TYPE("(iiiid)"), result->line_prices->data,
                                      result->line_prices->len, sizeof(StkLinePrice)),
        [RESTART] = pack_sparse(restart ? (const double *)restart->data : NULL, n_kept),
        [CREATED] = g_variant_new_int64(run->created),
        [VERSION] = g_variant_new_string(run->version),
    };

    return g_variant_new_tuple(members, G_N_ELEMENTS(members));
}

static gboolean unpack_schedule(GVariant *packed, const StkProblem *problem, StkResult *result)
{
    g_autoptr(GVariant) decisions = g_variant_get_child_value(packed, DECISIONS);
    gsize count = 0;
    const guint8 *on = items_of(packed, COMMITMENT, 1, &count);

    if (g_variant_n_children(decisions) == 0)
        return TRUE;
    if (g_variant_n_children(decisions) != STK_N_DECISIONS ||
        count != count_cells(problem, STK_OUTPUT_POWER))
        return FALSE;
    result->schedule = stk_schedule_for(problem);
    for (gsize cell = 0; cell < count; cell++)
        result->schedule->on[cell] = on[cell] != 0;
    for (int decision = 0; decision < STK_N_DECISIONS; decision++) {
        g_autoptr(GArray) values = unpack_sparse(decisions, decision);
        if (!values || values->len != count_cells(problem, decision))
            return FALSE;
        if (values->len > 0)
            memcpy(stk_schedule_row(result->schedule, decision, 0), values->data,
                   values->len * sizeof(double));
    }
    return TRUE;
}

static gboolean unpack_prices(GVariant *packed, const StkProblem *problem, StkResult *result)
{
    g_autoptr(GVariant) prices = g_variant_get_child_value(packed, PRICES);

    if (g_variant_n_children(prices) != STK_END_OF_PRICES - STK_N_DECISIONS)
        return FALSE;
    for (int price = STK_N_DECISIONS; price < STK_END_OF_PRICES; price++) {
        g_autoptr(GArray) values = unpack_sparse(prices, price - STK_N_DECISIONS);
        if (!values || (values->len > 0 && values->len != count_cells(problem, price)))
            return FALSE;
        *stk_result_prices(result, price) = g_memdup2(values->data, values->len * sizeof(double));
    }
    return TRUE;
}

static gboolean unpack_line_prices(GVariant *packed, const StkProblem *problem, StkResult *result)
{
    gsize count = 0;
    const StkLinePrice *prices = items_of(packed, LINE_PRICES, sizeof(StkLinePrice), &count);

    for (gsize i = 0; i < count; i++)
        if (prices[i].line < 0 || prices[i].line >= problem->n_lines || prices[i].lost < -1 ||
            prices[i].lost >= problem->n_lines || prices[i].period < 0 ||
            prices[i].period >= problem->n_periods)
            return FALSE;
    g_array_append_vals(result->line_prices, prices, count);
    return TRUE;
}

static gboolean is_choice(int index, const StkChoice *choices)
{
    for (int i = 0; choices[i].key; i++)
        if (i == index)
            return TRUE;
    return FALSE;
}

static gboolean unpack_problem(GVariant *packed, const StkProblem *problem, StkResult *result)
{
    int rule = 0, period = 0;
    double mw = 0;
    const char *message = NULL;
    g_autoptr(GVariant) units = NULL;
    g_auto(GStrv) others = NULL;
    gsize n_units = 0;

    g_variant_get(packed, "(iid@ai^as&s)", &rule, &period, &mw, &units, &others, &message);
    if (!is_choice(rule, stk_rule_choices) || period < -1 || period >= problem->n_periods)
        return FALSE;

    StkFault *fault = stk_faults_add(result->problems, rule, period, -1, mw, g_strdup(message));
    const int *indices = g_variant_get_fixed_array(units, &n_units, sizeof(int));
    for (gsize i = 0; i < n_units; i++)
        if (indices[i] < 0 || indices[i] >= problem->n_units)
            return FALSE;
    g_array_append_vals(fault->units, indices, n_units);
    for (char **name = others; *name; name++)
        g_ptr_array_add(fault->others, g_strdup(*name));
    return TRUE;
}

static gboolean unpack_result(GVariant *packed, const StkProblem *problem, StkResult *result)
{
    const double *figures = stk_numbers_unpack(packed, FIGURES, N_FIGURES, NULL);
    g_autoptr(GVariant) problems = g_variant_get_child_value(packed, PROBLEMS);
    int outcome = 0, stop_reason = 0;
    gsize count = 0;

    g_variant_get_child(packed, OUTCOME, "i", &outcome);
    g_variant_get_child(packed, STOP_REASON, "i", &stop_reason);
    if (!figures || !is_choice(outcome, stk_outcome_choices) ||
        !is_choice(stop_reason, stk_stop_reason_choices))
        return FALSE;
    result->outcome = outcome;
    result->stop_reason = stop_reason;
    result->value = figures[0];
    result->bound = figures[1];
    result->seconds = figures[2];
    result->work = (StkEffort){figures[3], figures[4], figures[5]};

    const double *numbers = items_of(packed, HISTORY, sizeof(double), &count);
    g_array_append_vals(result->history, numbers, count / PROGRESS_NUMBERS);
    result->restart = unpack_sparse(packed, RESTART);
    if (result->restart && result->restart->len == 0)
        g_clear_pointer(&result->restart, g_array_unref);
    for (gsize i = 0; i < g_variant_n_children(problems); i++) {
        g_autoptr(GVariant) fault = g_variant_get_child_value(problems, i);
        if (!unpack_problem(fault, problem, result))
            return FALSE;
    }
    return unpack_schedule(packed, problem, result) && unpack_prices(packed, problem, result) &&
           unpack_line_prices(packed, problem, result);
}

StkRun *stk_run_unpack(GVariant *packed, const StkProblem *problem, const StkOptions *options,
                       GError **error)
{
    g_autoptr(StkResult) result = stk_result_new();
    g_autofree char *version = NULL;
    gint64 created = 0;

    if (!g_variant_is_of_type(packed, G_VARIANT_TYPE(STK_PACKED_RUN)) ||
        !unpack_result(packed, problem, result)) {
        stk_fail_as_damaged(error);
        return NULL;
    }
    g_variant_get_child(packed, CREATED, "x", &created);
    g_variant_get_child(packed, VERSION, "s", &version);
    return stk_run_new(problem, options, g_steal_pointer(&result), created, version, error);
}

gboolean stk_packed_runs_agree(GVariant *a, GVariant *b)
{
    static const int members[] = {COMMITMENT, DECISIONS};

    for (gsize i = 0; i < G_N_ELEMENTS(members); i++) {
        g_autoptr(GVariant) first = g_variant_get_child_value(a, members[i]);
        g_autoptr(GVariant) second = g_variant_get_child_value(b, members[i]);
        g_autoptr(GBytes) first_bytes = g_variant_get_data_as_bytes(first);
        g_autoptr(GBytes) second_bytes = g_variant_get_data_as_bytes(second);
        if (!g_bytes_equal(first_bytes, second_bytes))
            return FALSE;
    }
    return TRUE;
}
