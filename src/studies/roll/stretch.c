#include "studies/roll/stretch.h"

#include <string.h>

enum {
    FIRST,
    KEEP,
    END,
    EASE,
    BEFORE,
    TERMS,
    AFTER,
    RUN,
};

static GVariant *pack(StkRollWindow window, double ease, GVariant *before, GVariant *terms,
                      GVariant *after, const StkRun *run)
{
    return g_variant_new("(iiid@ad@ad@ad@" STK_PACKED_RUN ")", window.first, window.keep,
                         window.end, ease, before, terms, after, stk_run_pack(run));
}

GVariant *stk_stretch_pack(StkRollWindow window, double ease, const StkHandover *before,
                           const StkTerms *terms, const StkHandover *after, const StkRun *run)
{
    return pack(window, ease, stk_numbers_pack(before->hours, before->count),
                stk_numbers_pack(terms->least_level, terms->count),
                stk_numbers_pack(after->hours, after->count), run);
}

GVariant *stk_stretch_pack_failure(StkRollWindow window, const StkRun *run)
{
    double none = 0;

    window.keep = window.first;
    return pack(window, 1, stk_numbers_pack(&none, 0), stk_numbers_pack(&none, 0),
                stk_numbers_pack(&none, 0), run);
}

StkRollWindow stk_stretch_window(GVariant *stretch)
{
    StkRollWindow window;

    g_variant_get_child(stretch, FIRST, "i", &window.first);
    g_variant_get_child(stretch, KEEP, "i", &window.keep);
    g_variant_get_child(stretch, END, "i", &window.end);
    return window;
}

double stk_stretch_ease(GVariant *stretch)
{
    double ease = 0;

    g_variant_get_child(stretch, EASE, "d", &ease);
    return ease;
}

gboolean stk_stretch_failed(GVariant *stretch)
{
    StkRollWindow window = stk_stretch_window(stretch);

    return window.keep == window.first;
}

static gboolean unpack_numbers(GVariant *stretch, gsize index, double *to, gsize count,
                               GError **error)
{
    const double *numbers = stk_numbers_unpack(stretch, index, count, error);

    if (numbers)
        memcpy(to, numbers, sizeof(double) * count);
    return numbers != NULL;
}

static StkHandover *unpack_handover(const StkCourse *course, GVariant *stretch, gsize index,
                                    GError **error)
{
    g_autoptr(StkHandover) handover = stk_handover_new(course);

    return unpack_numbers(stretch, index, handover->hours, handover->count, error)
               ? g_steal_pointer(&handover)
               : NULL;
}

StkHandover *stk_stretch_before(const StkCourse *course, GVariant *stretch, GError **error)
{
    return unpack_handover(course, stretch, BEFORE, error);
}

StkHandover *stk_stretch_after(const StkCourse *course, GVariant *stretch, GError **error)
{
    return unpack_handover(course, stretch, AFTER, error);
}

StkRun *stk_stretch_run(const StkCourse *course, GVariant *stretch, const StkOptions *options,
                        GArray **limit_of, GError **error)
{
    StkRollWindow window = stk_stretch_window(stretch);
    g_autoptr(GVariant) packed = g_variant_get_child_value(stretch, RUN);

    if (!(window.first >= 0 && window.first <= window.keep && window.keep <= window.end &&
          window.end <= course->problem->n_periods)) {
        stk_fail_as_damaged(error);
        return NULL;
    }
    if (stk_stretch_failed(stretch))
        return stk_run_unpack(packed, course->problem, options, error);

    g_autoptr(StkHandover) before = stk_stretch_before(course, stretch, error);
    g_autoptr(StkTerms) terms = before ? stk_terms_open(course, before, window) : NULL;
    if (!terms || !unpack_numbers(stretch, TERMS, terms->least_level, terms->count, error))
        return NULL;

    g_auto(StkCutCase) cut = stk_course_cut(course, window, before, terms);
    g_autoptr(StkProblem) problem = stk_problem_new(cut.input, error);
    g_autoptr(StkRun) run = problem ? stk_run_unpack(packed, problem, options, error) : NULL;
    if (!run || (!stk_run_is_valid(run) && !stk_fail_as_damaged(error)))
        return NULL;
    if (limit_of)
        *limit_of = g_steal_pointer(&cut.limit_of);
    return g_steal_pointer(&run);
}

GPtrArray *stk_line_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)g_variant_unref);
}

GVariant *stk_line_last(const GPtrArray *line)
{
    return line->len > 0 ? line->pdata[line->len - 1] : NULL;
}

void stk_line_add(GPtrArray *line, GVariant *stretch)
{
    int first = stk_stretch_window(stretch).first;

    g_variant_ref_sink(stretch);
    while (line->len > 0 && stk_stretch_window(stk_line_last(line)).first >= first)
        g_ptr_array_set_size(line, (int)line->len - 1);
    g_ptr_array_add(line, stretch);
}

int stk_line_end(const GPtrArray *line)
{
    return line->len > 0 ? stk_stretch_window(stk_line_last(line)).keep : 0;
}

gboolean stk_line_failed(const GPtrArray *line)
{
    return line->len > 0 && stk_stretch_failed(stk_line_last(line));
}
