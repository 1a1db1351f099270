#include "io/case/case-tables.h"

#include "io/case/grid.h"
#include "io/table/numbers.h"
#include "io/text/stamps.h"
#include "io/text/words.h"
#include "model/demand.h"

#include <math.h>

static void add_field(StkTable *table, const StkField *field, gconstpointer record)
{
    g_autofree char *text = record ? stk_field_to_text(field, record) : g_strdup("");
    if (*text && (field->type == STK_FIELD_NUMBER || field->type == STK_FIELD_WHOLE) &&
        !stk_field_holds_word(field, record))
        stk_table_add_number(table, stk_field_get_number(field, record));
    else
        stk_table_add_text(table, text);
}

typedef struct {
    const StkField *field;
    const GPtrArray *records; /* one for each row; an item may be NULL */
} CaseColumn;

static void add_used_columns(GArray *columns, const StkField *fields, int n_fields,
                             const GPtrArray *records)
{
    for (int f = 0; f < n_fields; f++) {
        gboolean used = fields[f].required;
        for (guint i = 0; !used && i < records->len; i++) {
            g_autofree char *text =
                records->pdata[i] ? stk_field_to_text(&fields[f], records->pdata[i]) : NULL;
            used = text && *text;
        }
        CaseColumn column = {&fields[f], records};
        if (used)
            g_array_append_val(columns, column);
    }
}

static void add_records(StkTable *table, const StkTableType *type, const StkCase *input)
{
    const GPtrArray *records = stk_table_is_of_fleet(stk_table_kind(type))
                                   ? stk_fleet_rows(input->fleet, type)
                                   : input->profile->availability;
    g_autoptr(GArray) columns = g_array_new(FALSE, FALSE, sizeof(CaseColumn));
    g_autoptr(GPtrArray) states = g_ptr_array_new();
    add_used_columns(columns, type->type->fields, type->type->n_fields, records);
    if (type->state) {
        g_autoptr(GHashTable) by_name =
            stk_records_by_name(stk_profile_states(input->profile, type));
        for (guint i = 0; i < records->len; i++)
            g_ptr_array_add(states,
                            g_hash_table_lookup(by_name, stk_record_name(records->pdata[i])));
        add_used_columns(columns, type->state->fields + 1, type->state->n_fields - 1, states);
    }

    const CaseColumn *all = (const CaseColumn *)columns->data;
    for (guint c = 0; c < columns->len; c++)
        stk_table_add_text(table, all[c].field->key);
    for (guint i = 0; i < records->len; i++) {
        stk_table_add_row(table, 0);
        for (guint c = 0; c < columns->len; c++)
            add_field(table, all[c].field, all[c].records->pdata[i]);
    }
}

static void add_settings(StkTable *table, gconstpointer record, const char *except)
{
    const StkRecordType *type = ((const StkRecord *)record)->type;
    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++) {
        g_autofree char *text = stk_field_to_text(field, record);
        if (!*text || g_strcmp0(field->key, except) == 0)
            continue;
        stk_table_add_row(table, 0);
        stk_table_add_text(table, field->key);
        add_field(table, field, record);
    }
}

/* NULL if the profile has no dates. */
static char *format_period(const StkProfile *profile, GDateTime *start, int t)
{
    if (!start)
        return NULL;
    gint64 instant =
        g_date_time_to_unix(start) + (gint64)(60 * profile->settings->step_minutes) * t;
    return stk_format_instant(instant, profile->settings->time_zone);
}

static void add_all_settings(StkTable *table, const StkCase *input)
{
    /* The times of the periods give the start, so that nobody has to change it in two places. */
    g_autoptr(GDateTime) start = stk_profile_period_start(input->profile, 0);
    g_autofree char *implied = format_period(input->profile, start, 0);
    stk_table_add_text(table, "key");
    stk_table_add_text(table, "value");
    add_settings(table, input->settings, NULL);
    add_settings(table, input->profile->settings,
                 g_strcmp0(implied, input->profile->settings->start) == 0 ? "start" : NULL);
}

static void add_renewable_heading(StkTable *table, const char *prefix, const char *name,
                                  const char *bus)
{
    g_autoptr(GString) heading = g_string_new(name);
    g_string_replace(heading, "@", "@@", 0);
    g_string_prepend(heading, prefix);
    if (*bus)
        g_string_append_printf(heading, *bus == '@' ? "@ %s" : "@%s", bus);
    /* A name that ends like a measure must not lose that ending when it is read. */
    if (!*bus && stk_renewable_name_ends_in_measure(heading->str))
        g_string_append_c(heading, '@');
    stk_table_add_text(table, heading->str);
}

static void add_periods(StkTable *table, const StkProfile *profile)
{
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, 0);
    g_autoptr(GPtrArray) columns = g_ptr_array_new();
    g_autoptr(GHashTable) available = g_hash_table_new(NULL, NULL);
    stk_table_add_text(table, start ? "time" : "period");
    for (int s = 0; s < STK_N_SERIES; s++) {
        if ((s == STK_SERIES_DEMAND && !stk_profile_has_local_demand(profile)) ||
            stk_profile_has_series(profile, s)) {
            stk_table_add_text(table, stk_series_fields[s].key);
            g_ptr_array_add(columns, profile->series[s]);
        }
    }
    for (guint r = 0; r < profile->renewables->len; r++) {
        const StkRenewable *renewable = profile->renewables->pdata[r];
        add_renewable_heading(table, STK_RENEWABLE_PREFIX, renewable->name, renewable->bus);
        g_ptr_array_add(columns, renewable->available);
        g_hash_table_add(available, renewable->available);
        if (stk_has_values(renewable->must_take, profile->n_periods)) {
            add_renewable_heading(table, STK_MUST_TAKE_PREFIX, renewable->name, "");
            g_ptr_array_add(columns, renewable->must_take);
        }
    }
    for (guint i = 0; i < profile->named_series->len; i++) {
        const StkNamedSeries *series = profile->named_series->pdata[i];
        if (stk_has_values(series->values, profile->n_periods)) {
            g_autofree char *heading = stk_named_series_column(series->key, series->name);
            stk_table_add_text(table, heading);
            g_ptr_array_add(columns, series->values);
        }
    }

    for (int t = 0; t < profile->n_periods; t++) {
        g_autofree char *time = format_period(profile, start, t);
        stk_table_add_row(table, 0);
        if (time)
            stk_table_add_text(table, time);
        else
            stk_table_add_number(table, t + 1);
        for (guint c = 0; c < columns->len; c++) {
            const double *values = columns->pdata[c];
            /* Other readers of the format find the renewables by the cells of the first row. */
            gboolean must_show =
                t == 0 && isnan(values[t]) && g_hash_table_contains(available, values);
            stk_table_add_number(table, must_show ? 0 : values[t]);
        }
    }
}

StkTable *stk_case_to_table(const StkCase *input, StkTableKind kind)
{
    const char *name = stk_tables[kind].key;
    StkTable *table = stk_table_new(name, name);
    gboolean bears_on_rivers = kind == STK_TABLE_HYDRO || kind == STK_TABLE_PERIODS;
    g_autoptr(StkCase) folded =
        bears_on_rivers && input->fleet->hydro->len > 0 ? stk_case_copy(input) : NULL;
    if (folded) {
        stk_case_fold_recent_outflow(folded);
        input = folded;
    }
    stk_table_add_row(table, 0);
    if (kind == STK_TABLE_SETTINGS)
        add_all_settings(table, input);
    else if (kind == STK_TABLE_PERIODS)
        add_periods(table, input->profile);
    else
        add_records(table, &stk_tables[kind], input);
    return table;
}
