#include "model/import.h"

#include <math.h>

StkImport *stk_import_new(const char *series, const char *file, StkTimeline timeline,
                          const double *values)
{
    StkImport *import = g_atomic_rc_box_new(StkImport);

    *import = (StkImport){g_strdup(series), g_strdup(file ? file : ""), timeline,
                          g_new(double, (gsize)timeline.n_periods + 1)};
    for (int t = 0; t < timeline.n_periods; t++)
        import->values[t] = values ? values[t] : NAN;
    return import;
}

StkImport *stk_import_ref(const StkImport *import)
{
    return g_atomic_rc_box_acquire((StkImport *)import);
}

static void import_clear(gpointer data)
{
    StkImport *import = data;

    g_free(import->series);
    g_free(import->file);
    g_free(import->values);
}

void stk_import_unref(StkImport *import)
{
    g_atomic_rc_box_release_full(import, import_clear);
}

gboolean stk_import_equal(const StkImport *a, const StkImport *b)
{
    return a == b ||
           (g_str_equal(a->series, b->series) && g_str_equal(a->file, b->file) &&
            a->timeline.start == b->timeline.start && a->timeline.step == b->timeline.step &&
            a->timeline.n_periods == b->timeline.n_periods &&
            stk_series_equal(a->values, b->values, a->timeline.n_periods));
}
