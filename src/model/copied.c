#include "model/copied.h"

#include "model/lanes.h"
#include "model/timeline.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MOST_TITLES 6

/* `copied` is allocated once there is something to mark. */
static void mark_span(const StkProfile *profile, int lane, const StkCopiedSpan *span,
                      guint8 **copied)
{
    const double *values = stk_profile_lane(profile, lane);

    if (!(span->from >= 1 && span->to >= span->from))
        return;
    for (int t = (int)span->from - 1; t < (int)fmin(span->to, profile->n_periods); t++) {
        if (isnan(values[t]))
            continue;
        *copied = *copied ? *copied : g_new0(guint8, profile->n_periods);
        (*copied)[t] = TRUE;
    }
}

guint8 *stk_profile_copied_periods(const StkProfile *profile, int lane)
{
    if (profile->copied->len == 0)
        return NULL;

    g_autofree char *key = stk_profile_lane_key(profile, lane);
    guint8 *copied = NULL;
    for (guint i = 0; i < profile->copied->len; i++) {
        const StkCopiedSpan *span = profile->copied->pdata[i];
        if (g_str_equal(span->series, key))
            mark_span(profile, lane, span, &copied);
    }
    return copied;
}

/* The same for every lane at once, since there may be one for each of thousands of buses. */
static GPtrArray *list_marks(const StkProfile *profile)
{
    GPtrArray *marks = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GHashTable) lanes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    g_ptr_array_set_size(marks, stk_profile_n_lanes(profile));
    for (int lane = 0; profile->copied->len > 0 && lane < (int)marks->len; lane++)
        g_hash_table_insert(lanes, stk_profile_lane_key(profile, lane), GINT_TO_POINTER(lane + 1));
    for (guint i = 0; i < profile->copied->len; i++) {
        const StkCopiedSpan *span = profile->copied->pdata[i];
        int lane = GPOINTER_TO_INT(g_hash_table_lookup(lanes, span->series)) - 1;
        if (lane >= 0)
            mark_span(profile, lane, span, (guint8 **)&marks->pdata[lane]);
    }
    return marks;
}

void stk_profile_set_copied(StkProfile *profile, int lane, const guint8 *copied)
{
    g_autofree char *key = stk_profile_lane_key(profile, lane);
    StkCopiedSpan *span = NULL;

    for (guint i = profile->copied->len; i-- > 0;)
        if (g_str_equal(stk_record_name(profile->copied->pdata[i]), key))
            g_ptr_array_remove_index(profile->copied, i);
    for (int t = 0; copied && t < profile->n_periods; t++) {
        if (!copied[t])
            continue;
        if (!span || span->to < t) {
            span = stk_record_new(&stk_copied_span_type);
            stk_set_text(&span->series, key);
            span->from = t + 1;
            g_ptr_array_add(profile->copied, span);
        }
        span->to = t + 1;
    }
}

void stk_profile_confirm_periods(StkProfile *profile, int lane, int from, int to)
{
    g_autofree guint8 *copied = stk_profile_copied_periods(profile, lane);

    for (int t = MAX(from, 0); copied && t < MIN(to, profile->n_periods); t++)
        copied[t] = FALSE;
    stk_profile_set_copied(profile, lane, copied);
}

void stk_profile_rename_copied(StkProfile *profile, const char *old_key, const char *key)
{
    for (guint i = 0; i < profile->copied->len; i++) {
        StkCopiedSpan *span = profile->copied->pdata[i];
        if (g_str_equal(span->series, old_key))
            stk_set_text(&span->series, key);
    }
}

int stk_profile_first_copied_lane(const StkProfile *profile)
{
    g_autoptr(GPtrArray) marks = list_marks(profile);

    for (guint lane = 0; lane < marks->len; lane++)
        if (marks->pdata[lane])
            return (int)lane;
    return -1;
}

/* Where the lane's marks lie; empty if they are on all its values. */
static char *describe_extent(const StkProfile *profile, int lane, const guint8 *copied)
{
    const double *values = stk_profile_lane(profile, lane);
    int first = profile->n_periods, n_fresh = 0;

    for (int t = profile->n_periods; t-- > 0;) {
        first = copied[t] ? t : first;
        n_fresh += !copied[t] && !isnan(values[t]);
    }
    if (n_fresh == 0)
        return g_strdup("");
    if (first >= stk_profile_week_periods(profile))
        return g_strdup(_("in the look-ahead only"));
    if (n_fresh != first)
        return g_strdup(_("in some periods"));

    g_autofree char *when = stk_profile_period_label(profile, first);
    /* Translators: follows the names of series, as in "Demand, Price, from Tue 00:00 on". */
    return g_strdup_printf(_("from %s on"), when);
}

char *stk_list_titles(const GPtrArray *titles)
{
    g_autoptr(GString) list = g_string_new(NULL);
    guint n_named = titles->len > MOST_TITLES ? MOST_TITLES - 1 : titles->len;

    for (guint i = 0; i < n_named; i++) {
        const char *title = titles->pdata[i];
        g_string_append(list, i > 0 ? ", " : "");
        /* Such as "Gas, Fuel price", which would read as two. */
        g_string_append_printf(list, strchr(title, ',') ? _("“%s”") : "%s", title);
    }
    if (n_named == titles->len)
        return g_strdup(list->str);
    return g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%1$s and %2$u more", "%1$s and %2$u more",
                                       titles->len - n_named),
                           list->str, titles->len - n_named);
}

char *stk_profile_list_copied(const StkProfile *profile)
{
    /* Lanes that are marked alike are named together. */
    g_autoptr(GPtrArray) extents = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) titles = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    g_autoptr(GPtrArray) marks = list_marks(profile);

    for (int lane = 0; lane < stk_profile_n_lanes(profile); lane++) {
        const guint8 *copied = marks->pdata[lane];
        if (!copied)
            continue;
        g_autofree char *extent = describe_extent(profile, lane, copied);
        guint group = extents->len;
        if (!g_ptr_array_find_with_equal_func(extents, extent, g_str_equal, &group)) {
            g_ptr_array_add(extents, g_steal_pointer(&extent));
            g_ptr_array_add(titles, g_ptr_array_new_with_free_func(g_free));
        }
        g_ptr_array_add(titles->pdata[group], stk_profile_lane_title(profile, lane));
    }

    GString *text = g_string_new(NULL);
    for (guint group = 0; group < extents->len; group++) {
        g_autofree char *list = stk_list_titles(titles->pdata[group]);
        g_string_append_printf(text, "%s%s", group > 0 ? "; " : "", list);
        if (*(const char *)extents->pdata[group])
            g_string_append_printf(text, ", %s", (const char *)extents->pdata[group]);
    }
    return g_string_free(text, extents->len == 0);
}

char *stk_profile_describe_copied(const StkProfile *profile)
{
    g_autofree char *list = stk_profile_list_copied(profile);

    return list ? g_strdup_printf(
                      _("Copied from earlier days, and not yet replaced or confirmed: %s."), list)
                : NULL;
}
