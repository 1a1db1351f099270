/* What differs between two cases, in words. */
#include "model/case.h"
#include "model/tables.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

static void difference_free(gpointer data)
{
    StkDifference *difference = data;

    g_free(difference->subject);
    g_free(difference->before);
    g_free(difference->after);
    g_free(difference);
}

/* Takes the three texts. */
static void add(GPtrArray *list, char *subject, char *before, char *after)
{
    StkDifference *difference = g_new(StkDifference, 1);

    difference->subject = subject;
    difference->before = before;
    difference->after = after;
    g_ptr_array_add(list, difference);
}

static void add_presence(GPtrArray *list, const char *subject, gboolean was_there)
{
    const char *present = _("present"), *absent = _("absent");

    add(list, g_strdup(subject), g_strdup(was_there ? present : absent),
        g_strdup(was_there ? absent : present));
}

static char *show_field(const StkField *field, gconstpointer record)
{
    if (field->type == STK_FIELD_TEXT || field->type == STK_FIELD_POINTS) {
        g_autofree char *text = stk_field_to_text(field, record);
        return *text ? g_steal_pointer(&text) : stk_format_number(NAN, 0);
    }

    double value = stk_field_get_number(field, record);
    if (field->type == STK_FIELD_FLAG)
        return g_strdup(value != 0 ? _("yes") : _("no"));
    if (field->type == STK_FIELD_CHOICE)
        return g_strdup(_(field->choices[(int)value].label));
    if (stk_field_holds_word(field, record))
        return g_strdup(_(field->word->label));
    if (value == INFINITY)
        return g_strdup(_("no limit"));
    return stk_format_short(isinf(value) ? NAN : value, 6);
}

/* With an `owner`, the first field is the name by which the two were matched. */
static void compare_fields(GPtrArray *list, const char *owner, gconstpointer a, gconstpointer b)
{
    const StkRecordType *type = ((const StkRecord *)a)->type;

    for (int i = owner ? 1 : 0; i < type->n_fields; i++) {
        const StkField *field = &type->fields[i];
        if (!stk_field_equal(field, a, b))
            add(list, g_strconcat(owner ? owner : "", owner ? ", " : "", _(field->label), NULL),
                show_field(field, a), show_field(field, b));
    }
}

static void compare_tables(GPtrArray *list, const GPtrArray *before, const GPtrArray *after)
{
    g_autoptr(GHashTable) earlier = stk_records_by_name(before);
    g_autoptr(GHashTable) later = stk_records_by_name(after);

    for (guint i = 0; i < before->len; i++) {
        const char *name = stk_record_name(before->pdata[i]);
        gconstpointer match = g_hash_table_lookup(later, name);
        if (match)
            compare_fields(list, name, before->pdata[i], match);
        else
            add_presence(list, name, TRUE);
    }
    for (guint i = 0; i < after->len; i++)
        if (!g_hash_table_contains(earlier, stk_record_name(after->pdata[i])))
            add_presence(list, stk_record_name(after->pdata[i]), FALSE);
}

static void compare_states(GPtrArray *list, const StkTableType *table, const StkCase *before,
                           const StkCase *after)
{
    const GPtrArray *rows = stk_fleet_rows(before->fleet, table);
    g_autoptr(GHashTable) earlier = stk_records_by_name(stk_profile_states(before->profile, table));
    g_autoptr(GHashTable) later = stk_records_by_name(stk_profile_states(after->profile, table));
    g_autoptr(GHashTable) kept = stk_records_by_name(stk_fleet_rows(after->fleet, table));
    gpointer blank = stk_record_new(table->state);

    for (guint i = 0; i < rows->len; i++) {
        const char *name = stk_record_name(rows->pdata[i]);
        gconstpointer a = g_hash_table_lookup(earlier, name), b = g_hash_table_lookup(later, name);
        if (g_hash_table_contains(kept, name))
            compare_fields(list, name, a ? a : blank, b ? b : blank);
    }
    stk_record_free(blank);
}

static char *show_range(double low, double high)
{
    g_autofree char *from = stk_format_short(low, 2), *to = stk_format_short(high, 2);

    return g_str_equal(from, to) ? g_strdup(from) : g_strdup_printf(_("%s to %s"), from, to);
}

static void compare_series(GPtrArray *list, const char *label, const StkProfile *profile,
                           const double *a, const double *b, int n_periods)
{
    double low[2] = {NAN, NAN}, high[2] = {NAN, NAN};
    int count = 0, last = 0;

    for (int t = 0; t < n_periods; t++) {
        if (stk_numbers_equal(a[t], b[t]))
            continue;
        count++;
        last = t;
        low[0] = fmin(low[0], a[t]);
        high[0] = fmax(high[0], a[t]);
        low[1] = fmin(low[1], b[t]);
        high[1] = fmax(high[1], b[t]);
    }
    if (count == 0)
        return;

    g_autofree char *when =
        count == 1 ? stk_profile_period_label(profile, last)
                   : g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%d period", "%d periods", count),
                                     count);
    add(list, g_strconcat(label, ", ", when, NULL), show_range(low[0], high[0]),
        show_range(low[1], high[1]));
}

static const StkRenewable *find_renewable(const StkProfile *profile, const char *name)
{
    for (guint i = 0; i < profile->renewables->len; i++) {
        const StkRenewable *renewable = profile->renewables->pdata[i];
        if (g_str_equal(renewable->name, name))
            return renewable;
    }
    return NULL;
}

static void compare_renewables(GPtrArray *list, const StkProfile *before, const StkProfile *after)
{
    int n_periods = MIN(before->n_periods, after->n_periods);

    for (guint i = 0; i < before->renewables->len; i++) {
        const StkRenewable *a = before->renewables->pdata[i], *b = find_renewable(after, a->name);
        if (!b) {
            add_presence(list, a->name, TRUE);
            continue;
        }
        g_autofree char *must_take = g_strdup_printf(_("%s that must be taken"), a->name);
        if (!g_str_equal(a->bus, b->bus))
            add(list, g_strconcat(a->name, ", ", _("Bus"), NULL), g_strdup(a->bus),
                g_strdup(b->bus));
        compare_series(list, a->name, after, a->available, b->available, n_periods);
        compare_series(list, must_take, after, a->must_take, b->must_take, n_periods);
    }
    for (guint i = 0; i < after->renewables->len; i++) {
        const StkRenewable *b = after->renewables->pdata[i];
        if (!find_renewable(before, b->name))
            add_presence(list, b->name, FALSE);
    }
}

/* A series that one side lacks is compared with empty cells. */
static void compare_named_series(GPtrArray *list, const StkProfile *before, const StkProfile *after)
{
    int n_periods = MIN(before->n_periods, after->n_periods);
    g_autofree double *empty = g_new(double, n_periods + 1);
    g_autoptr(GHashTable) earlier = stk_profile_named_by_column(before);
    g_autoptr(GHashTable) later = stk_profile_named_by_column(after);

    for (int t = 0; t < n_periods; t++)
        empty[t] = NAN;
    for (guint i = 0; i < before->named_series->len + after->named_series->len; i++) {
        gboolean is_earlier = i < before->named_series->len;
        const StkNamedSeries *own = is_earlier
                                        ? before->named_series->pdata[i]
                                        : after->named_series->pdata[i - before->named_series->len];
        g_autofree char *column = stk_named_series_column(own->key, own->name);
        const StkNamedSeries *match = g_hash_table_lookup(is_earlier ? later : earlier, column);
        g_autofree char *label = stk_named_series_label(NULL, own->key, own->name);
        if (is_earlier)
            compare_series(list, label, after, own->values, match ? match->values : empty,
                           n_periods);
        else if (!match)
            compare_series(list, label, after, empty, own->values, n_periods);
    }
}

static char *show_availability(const StkAvailability *row)
{
    if (row->pinned && row->status == STK_STATUS_OUTAGE)
        return g_strdup(_("Pinned off"));
    if (row->pinned && row->status == STK_STATUS_MUST_RUN)
        return g_strdup(_("Pinned on"));

    g_autofree char *status = show_field(stk_record_field(&stk_availability_type, "status"), row);
    if (isnan(row->pmin) && isnan(row->pmax))
        return g_steal_pointer(&status);
    g_autofree char *range = show_range(isnan(row->pmin) ? row->pmax : row->pmin, row->pmax);
    return g_strdup_printf("%s, %s MW", status, range);
}

static char *show_periods(const StkProfile *profile, const StkAvailability *row)
{
    g_autofree char *from = stk_profile_period_label(profile, (int)fmax(row->from, 1) - 1);
    g_autofree char *to = stk_profile_period_label(profile, (int)fmax(row->to, 1) - 1);

    return row->from == row->to ? g_strdup(from) : g_strdup_printf(_("%s to %s"), from, to);
}

/* Lists the rows of `profile` that `other` lacks. */
static void list_lone_rows(GPtrArray *list, const StkProfile *profile, const StkProfile *other,
                           gboolean profile_is_earlier)
{
    for (guint i = 0; i < profile->availability->len; i++) {
        const StkAvailability *row = profile->availability->pdata[i];
        if (g_ptr_array_find_with_equal_func(other->availability, row, stk_record_equal, NULL))
            continue;
        g_autofree char *when = show_periods(profile, row);
        char *status = show_availability(row), *none = stk_format_number(NAN, 0);
        add(list, g_strconcat(row->unit, ", ", when, NULL), profile_is_earlier ? status : none,
            profile_is_earlier ? none : status);
    }
}

static void compare_profiles(GPtrArray *list, const StkProfile *before, const StkProfile *after)
{
    compare_fields(list, NULL, before->settings, after->settings);
    if (before->n_periods != after->n_periods)
        add(list, g_strdup(_("Periods")), stk_format_number(before->n_periods, 0),
            stk_format_number(after->n_periods, 0));
    for (int s = 0; s < STK_N_SERIES; s++)
        compare_series(list, _(stk_series_fields[s].label), after, before->series[s],
                       after->series[s], MIN(before->n_periods, after->n_periods));
    compare_renewables(list, before, after);
    compare_named_series(list, before, after);
    list_lone_rows(list, before, after, TRUE);
    list_lone_rows(list, after, before, FALSE);
}

GPtrArray *stk_case_differences(const StkCase *before, const StkCase *after)
{
    GPtrArray *list = g_ptr_array_new_with_free_func(difference_free);

    compare_fields(list, NULL, before->settings, after->settings);
    compare_profiles(list, before->profile, after->profile);
    for (STK_EACH_TABLE(table)) {
        compare_tables(list, stk_fleet_rows(before->fleet, table),
                       stk_fleet_rows(after->fleet, table));
        if (table->state)
            compare_states(list, table, before, after);
    }
    return list;
}
