#include "model/weeks/forecast.h"

#include "model/copied.h"
#include "model/lanes.h"
#include "model/weeks/imports.h"
#include "model/weeks/replan.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MOST_DAYS_BACK 35

/* A profile or an import that may have values for the new profile. */
typedef struct {
    const StkProfile *profile; /* one of these two is NULL */
    const StkImport *import;
    StkTimeline timeline;
    gboolean is_lineage; /* the plan that is carried on, in which an empty cell is meant */

    /* For the lane in hand. */
    const double *values; /* NULL if it has none */
    guint8 *copied;
    gboolean used;
} Origin;

typedef struct {
    StkProfile *next;
    int first;
    StkTimeline timeline;
    GArray *origins;    /* in order of preference */
    GHashTable *titles; /* from a file's or a profile's name to the lanes that it gave */
} Forecast;

static void add_origin(Forecast *forecast, Origin origin)
{
    g_array_append_val(forecast->origins, origin);
}

static void list_origins(Forecast *forecast, const StkProject *project, const StkProfile *before)
{
    const StkProfile *plan = before;
    gint64 start = 0;

    /* The count guards against a file in which re-plans refer to each other. */
    for (guint i = 0; plan && i <= project->runs->len; i++) {
        StkTimeline timeline = stk_profile_timeline(plan);
        timeline.start = timeline.dated ? timeline.start : start;
        add_origin(forecast, (Origin){plan, .timeline = timeline, .is_lineage = TRUE});

        const StkKeptRun *earlier = stk_project_find_replanned(project, plan);
        start -= earlier ? stk_replan_offset(earlier->run->problem->input->profile, plan) : 0;
        plan = earlier ? earlier->run->problem->input->profile : NULL;
    }
    for (guint i = project->imports->len; forecast->timeline.dated && i-- > 0;) {
        const StkImport *import = project->imports->pdata[i];
        add_origin(forecast, (Origin){.import = import, .timeline = import->timeline});
    }
    for (guint i = 0; forecast->timeline.dated && i < project->profiles->len; i++) {
        const StkProfile *other = project->profiles->pdata[i];
        StkTimeline timeline = stk_profile_timeline(other);
        if (other != before && other != forecast->next && timeline.dated)
            add_origin(forecast, (Origin){other, .timeline = timeline});
    }
}

static void open_lane(Origin *origin, const char *key)
{
    int lane = origin->profile ? stk_profile_find_lane(origin->profile, key) : -1;

    origin->values = NULL;
    origin->used = FALSE;
    if (origin->import && g_str_equal(origin->import->series, key))
        origin->values = origin->import->values;
    if (lane >= 0) {
        origin->values = stk_profile_lane(origin->profile, lane);
        origin->copied = stk_profile_copied_periods(origin->profile, lane);
    }
}

typedef enum {
    FRESH,    /* values that are not themselves copies */
    ANY,      /* any value */
    OR_EMPTY, /* or an empty cell of the lineage */
} Wanted;

/* The first origin that has what is wanted for the period that begins at `from`. */
static Origin *look_up(const Forecast *forecast, gint64 from, Wanted wanted, double *value)
{
    gint64 to = from + forecast->timeline.step;

    for (guint i = 0; i < forecast->origins->len; i++) {
        Origin *origin = &g_array_index(forecast->origins, Origin, i);
        if (!origin->values || !stk_timeline_covers(origin->timeline, from, to))
            continue;
        gboolean is_copy =
            origin->copied && origin->copied[stk_timeline_floor(origin->timeline, from)];
        *value = stk_timeline_mean(origin->timeline, origin->values, from, to);
        if (isnan(*value) ? origin->is_lineage && wanted == OR_EMPTY : !is_copy || wanted != FRESH)
            return origin;
    }
    *value = NAN;
    return NULL;
}

/* From the same time `stride`, or a multiple of it, days earlier: in the new profile itself if that
 * is long enough. */
static gboolean look_back(const Forecast *forecast, const double *values, gint64 from, int stride,
                          double *value)
{
    for (int days = stride; days <= MOST_DAYS_BACK; days += stride) {
        gint64 earlier = stk_profile_add_days(forecast->next, from, -days);
        if (earlier >= forecast->timeline.start) {
            *value = values[stk_timeline_floor(forecast->timeline, earlier)];
            return TRUE;
        }
        if (look_up(forecast, earlier, OR_EMPTY, value))
            return TRUE;
    }
    return FALSE;
}

/* Returns whether the value is a copy. */
static gboolean fill_period(const Forecast *forecast, double *values, int t, gboolean is_in_use)
{
    gint64 from = stk_timeline_instant(forecast->timeline, t);
    const Origin *before = &g_array_index(forecast->origins, Origin, 0);
    gboolean was_planned = stk_timeline_covers(before->timeline, from, from + 1);
    Origin *origin = look_up(forecast, from, FRESH, &values[t]);

    /* Another profile does not bring in a series that this plan does without. */
    if (origin && (origin->is_lineage || origin->import || (is_in_use && !was_planned))) {
        origin->used = TRUE;
        return FALSE;
    }
    values[t] = NAN;
    if (was_planned)
        look_up(forecast, from, OR_EMPTY, &values[t]);
    else if (is_in_use && !look_back(forecast, values, from, STK_DAYS_PER_WEEK, &values[t]) &&
             !look_back(forecast, values, from, 1, &values[t]))
        values[t] =
            before->values[stk_timeline_floor(before->timeline, from) % before->timeline.n_periods];
    return !isnan(values[t]);
}

static void note_use(Forecast *forecast, const Origin *origin, int lane)
{
    const char *name = origin->import ? origin->import->file : origin->profile->settings->name;
    GPtrArray *titles = g_hash_table_lookup(forecast->titles, name);
    g_autofree char *title = stk_profile_lane_title(forecast->next, lane);

    if (!titles) {
        titles = g_ptr_array_new_with_free_func(g_free);
        g_hash_table_insert(forecast->titles, (gpointer)name, titles);
    }
    if (!g_ptr_array_find_with_equal_func(titles, title, g_str_equal, NULL))
        g_ptr_array_add(titles, g_steal_pointer(&title));
}

static void fill_lane(Forecast *forecast, int lane, gboolean is_in_use)
{
    StkProfile *next = forecast->next;
    g_autofree char *key = stk_profile_lane_key(next, lane);
    g_autofree guint8 *copied = stk_profile_copied_periods(next, lane);
    double *values = stk_profile_lane(next, lane);

    copied = copied ? copied : g_new0(guint8, next->n_periods);
    for (guint i = 0; i < forecast->origins->len; i++)
        open_lane(&g_array_index(forecast->origins, Origin, i), key);
    for (int t = forecast->first; t < next->n_periods; t++) {
        copied[t] = fill_period(forecast, values, t, is_in_use);
        /* What had to be taken last week may be more than is forecast to be there. */
        if (copied[t] && stk_profile_lane_is_must_take(next, lane))
            values[t] = fmin(values[t], fmax(0, stk_profile_lane(next, lane - 1)[t]));
    }
    stk_profile_set_copied(next, lane, copied);
    for (guint i = 0; i < forecast->origins->len; i++) {
        Origin *origin = &g_array_index(forecast->origins, Origin, i);
        if (origin->used && !origin->is_lineage)
            note_use(forecast, origin, lane);
        g_clear_pointer(&origin->copied, g_free);
    }
}

static void write_notes(Forecast *forecast, GPtrArray *notes)
{
    for (guint i = 0; i < forecast->origins->len; i++) {
        const Origin *origin = &g_array_index(forecast->origins, Origin, i);
        const char *name = origin->import ? origin->import->file : origin->profile->settings->name;
        const GPtrArray *titles = g_hash_table_lookup(forecast->titles, name);
        if (!titles)
            continue;
        g_autofree char *list = stk_list_titles(titles);
        g_ptr_array_add(notes, *name
                                   ? g_strdup_printf(_("Taken from “%1$s”: %2$s."), name, list)
                                   : g_strdup_printf(_("Taken from an earlier import: %s."), list));
        g_hash_table_remove(forecast->titles, name);
    }
}

void stk_forecast_fill(const StkProject *project, const StkProfile *before, gint64 offset,
                       StkProfile *next, int first, GPtrArray *notes)
{
    g_autoptr(GArray) origins = g_array_new(FALSE, FALSE, sizeof(Origin));
    g_autoptr(GHashTable) titles =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_ptr_array_unref);
    Forecast forecast = {next, first, stk_profile_timeline(next), origins, titles};

    forecast.timeline.start = stk_profile_timeline(before).start + offset;
    list_origins(&forecast, project, before);
    for (int lane = 0; lane < stk_profile_n_lanes(next); lane++)
        fill_lane(&forecast, lane, !isnan(stk_profile_lane_peak(before, lane)));
    if (notes)
        write_notes(&forecast, notes);
}
