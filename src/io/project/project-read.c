#include "io/project/project-reader.h"

#include "io/case/case-size.h"
#include "io/fail.h"
#include "io/text/words.h"
#include "model/lanes.h"
#include "model/text.h"

#include <gio/gio.h>
#include <math.h>

#define MEMORY_BUDGET_MIB 600
#define RECORD_OVERHEAD 400
#define MAX_PROFILES 1000
#define MAX_NAMED_SERIES 200000
#define MAX_RUNS 10000
#define MAX_ELEMENTS 3000000
#define SPACES " \t\r\n"

gboolean stk_reader_spend(StkProjectReader *reader, gsize bytes, GError **error)
{
    reader->memory += bytes;
    return reader->memory <= (gsize)MEMORY_BUDGET_MIB << 20 ||
           STK_FAIL(error, STK_ERROR_LIMIT,
                    _("The project would take more memory than the limit of %d MiB."),
                    MEMORY_BUDGET_MIB);
}

static gboolean parse_number(const char *text, double *value, GError **error)
{
    if (g_str_equal(text, "-")) {
        *value = NAN;
    } else if (g_str_equal(text + (*text == '-'), "INF")) {
        *value = *text == '-' ? -INFINITY : INFINITY;
    } else if (!stk_number_from_text(text, value)) {
        g_autofree char *excerpt = stk_excerpt(text);
        return STK_BAD_INPUT(error, _("“%s” is not a number."), excerpt);
    }
    return TRUE;
}

gboolean stk_reader_parse_values(const char *text, double *values, gsize count, GError **error)
{
    gsize n = 0;
    for (text += strspn(text, SPACES); *text; text += strspn(text, SPACES), n++) {
        if (n == count)
            return STK_BAD_INPUT(error, _("There are more values than periods (%d)."), (int)count);
        char word[2 * G_ASCII_DTOSTR_BUF_SIZE] = "";
        gsize length = strcspn(text, SPACES);
        memcpy(word, text, MIN(length, sizeof word - 1));
        if (length >= sizeof word)
            word[sizeof word - 2] = '?';
        if (!parse_number(word, &values[n], error)) {
            g_prefix_error(error, _("period %d: "), (int)n + 1);
            return FALSE;
        }
        text += length;
    }
    return n == count ||
           STK_BAD_INPUT(error, _("The number of values is %d, but the number of periods is %d."),
                         (int)n, (int)count);
}

/* Work in progress need not be valid, so ranges are left to validation. Counts are the exception,
 * because they are used as integers before that. */
static gboolean set_field(const StkField *field, gpointer record, const char *text, GError **error)
{
    double value = NAN;
    if (field->type == STK_FIELD_TEXT) {
        g_autofree char *restored = stk_xml_restore(text);
        stk_set_text(G_STRUCT_MEMBER_P(record, field->offset), restored);
        return TRUE;
    }
    if (field->type != STK_FIELD_NUMBER || (field->word && g_str_equal(text, field->word->key)))
        return stk_field_from_text(field, record, text, error);
    if (!parse_number(text, &value, error))
        return FALSE;
    stk_field_set_number(field, record, value);
    return TRUE;
}

static void warn_of_unknown(const StkProjectReader *reader, const char *name)
{
    if (!stk_read_log_has_room(reader->log))
        return;
    g_autofree char *place = stk_place_in_document(reader->source, stk_xml_line(reader->xml), NULL);
    g_autofree char *excerpt = stk_excerpt(name);
    stk_read_log_warn(reader->log, _("%s: “%s” is unknown here and is ignored."), place, excerpt);
}

char *stk_reader_attribute(const StkProjectReader *reader, const char *name)
{
    const char *text = stk_xml_attribute(reader->xml, name);
    return stk_xml_restore(text ? text : "");
}

gboolean stk_reader_fill_record(StkProjectReader *reader, gpointer record, GError **error)
{
    const StkRecordType *type = ((StkRecord *)record)->type;
    for (int i = 0; i < stk_xml_n_attributes(reader->xml); i++) {
        const char *key = stk_xml_attribute_name(reader->xml, i);
        const StkField *field = stk_record_field(type, key);
        if (!field) {
            warn_of_unknown(reader, key);
        } else if (!set_field(field, record, stk_xml_attribute(reader->xml, key), error)) {
            g_prefix_error(error, "%s: ", key);
            return FALSE;
        }
    }
    return stk_reader_spend(reader, type->size + RECORD_OVERHEAD, error);
}

static gboolean read_format(StkXml *xml, const char *name, GError **error)
{
    const char *text = stk_xml_attribute(xml, "format");
    double format = 0;
    if (!g_str_equal(name, "stoker") || !text || !stk_number_from_text(text, &format) || format < 1)
        return STK_BAD_INPUT(error, _("This is not a Stoker project."));
    return format <= STK_PROJECT_FORMAT ||
           STK_FAIL(error, STK_ERROR_VERSION,
                    _("This project was saved by a newer version of Stoker, in format %g; this "
                      "version knows format %d. Update Stoker to use it. The file is unchanged."),
                    format, STK_PROJECT_FORMAT);
}

/* A run's own inputs have no places: nothing is reported about them row by row. */
static StkPlaces *places_of(const StkProjectReader *reader, gboolean of_profile)
{
    if (reader->run.stored)
        return NULL;
    return of_profile ? reader->profile_places : reader->places;
}

static gboolean read_settings_record(StkProjectReader *reader, gpointer record, StkPlaces *places,
                                     GError **error)
{
    const StkRecordType *type = ((StkRecord *)record)->type;
    for (int i = 0; i < type->n_fields; i++)
        stk_places_add_key(places, STK_TABLE_SETTINGS, type->fields[i].key, type->fields[i].key,
                           stk_xml_line(reader->xml));
    return stk_reader_fill_record(reader, record, error);
}

static gboolean start_settings(StkProjectReader *reader, GError **error)
{
    return read_settings_record(reader, reader->inputs.settings, places_of(reader, FALSE), error);
}

static gboolean add_record(StkProjectReader *reader, GPtrArray *records, const StkRecordType *type,
                           StkTableKind kind, GError **error)
{
    g_ptr_array_add(records, stk_record_new(type));
    if (type != stk_tables[kind].state)
        stk_places_add_row(places_of(reader, kind == STK_TABLE_AVAILABILITY), kind,
                           stk_xml_line(reader->xml));
    return stk_check_row_count(kind, records->len, error) &&
           stk_reader_fill_record(reader, records->pdata[records->len - 1], error);
}

/* The table whose rows, or else whose states, are elements of that name. */
static const StkTableType *find_table(const char *name, gboolean of_states)
{
    for (STK_EACH_TABLE(table))
        if (g_strcmp0(of_states ? table->state_element : table->element, name) == 0)
            return table;
    return NULL;
}

static gboolean start_row(StkProjectReader *reader, GError **error)
{
    const StkTableType *table = find_table(reader->name, FALSE);
    return add_record(reader, stk_fleet_rows(reader->inputs.fleet, table), table->type,
                      stk_table_kind(table), error);
}

static gboolean start_availability(StkProjectReader *reader, GError **error)
{
    return add_record(reader, reader->inputs.profile->availability, &stk_availability_type,
                      STK_TABLE_AVAILABILITY, error);
}

static gboolean start_state(StkProjectReader *reader, GError **error)
{
    const StkTableType *table = find_table(reader->name, TRUE);
    return add_record(reader, stk_profile_states(reader->inputs.profile, table), table->state,
                      stk_table_kind(table), error);
}

static gboolean start_profile(StkProjectReader *reader, GError **error)
{
    const char *text = stk_xml_attribute(reader->xml, "periods");
    guint64 count = 0;
    if (!text || !g_ascii_string_to_unsigned(text, 10, 0, G_MAXINT64, &count, NULL))
        return STK_BAD_INPUT(error, _("The number of periods must be a whole number above 0."));
    if (!stk_check_row_count(STK_TABLE_PERIODS, (gint64)count, error) ||
        !stk_reader_spend(reader, STK_N_SERIES * count * sizeof(double), error))
        return FALSE;

    g_hash_table_remove_all(reader->columns);
    if (reader->run.stored) {
        g_clear_pointer(&reader->run.input->profile, stk_profile_free);
        reader->inputs.profile = reader->run.input->profile = stk_profile_new("", (int)count);
        return TRUE;
    }
    reader->inputs.profile = stk_profile_new("", (int)count);
    reader->profile_places = NULL;
    g_ptr_array_add(reader->project->profiles, reader->inputs.profile);
    return reader->project->profiles->len <= MAX_PROFILES ||
           STK_FAIL(error, STK_ERROR_LIMIT,
                    _("There are too many entries of “%s”: the limit is %d."), "profile",
                    MAX_PROFILES);
}

static gboolean end_profile(StkProjectReader *reader, const char *text, GError **error)
{
    const char *name = reader->inputs.profile->settings->name;
    if (reader->run.stored ||
        stk_project_find_profile(reader->project, name) == (int)reader->project->profiles->len - 1)
        return TRUE;
    g_autofree char *excerpt = stk_excerpt(name);
    return STK_BAD_INPUT(error, _("“%s” appears twice."), excerpt);
}

static gboolean start_profile_settings(StkProjectReader *reader, GError **error)
{
    const char *written = stk_xml_attribute(reader->xml, "profile");
    g_autofree char *name = stk_xml_restore(written ? written : "");
    if (!reader->run.stored && !reader->profile_places)
        reader->profile_places = stk_places_add_profile(reader->places, name);
    StkProfileSettings *settings = reader->inputs.profile->settings;
    if (!read_settings_record(reader, settings, places_of(reader, TRUE), error))
        return FALSE;
    stk_reader_migrate_zone(reader, settings);
    return TRUE;
}

static gboolean start_renewable(StkProjectReader *reader, GError **error)
{
    StkProfile *profile = reader->inputs.profile;
    g_autofree char *name = stk_reader_attribute(reader, "name");
    g_autofree char *bus = stk_reader_attribute(reader, "bus");
    if (!stk_check_dimensions(profile->renewables->len + 1, profile->n_periods, error) ||
        !stk_reader_spend(reader, 2 * sizeof(double) * profile->n_periods + RECORD_OVERHEAD, error))
        return FALSE;
    stk_profile_add_renewable(profile, name, bus);

    g_autofree char *available = g_strconcat("renewable:", name, NULL);
    g_autofree char *must_take = g_strconcat("renewable_min:", name, NULL);
    stk_places_add_key(places_of(reader, TRUE), STK_TABLE_PERIODS, available, name,
                       stk_xml_line(reader->xml));
    stk_places_add_key(places_of(reader, TRUE), STK_TABLE_PERIODS, must_take, name,
                       stk_xml_line(reader->xml));
    return TRUE;
}

static gboolean end_renewable_series(StkProjectReader *reader, const char *text, GError **error)
{
    const StkProfile *profile = reader->inputs.profile;
    const StkRenewable *renewable = profile->renewables->pdata[profile->renewables->len - 1];
    double *values =
        g_str_equal(reader->name, "available") ? renewable->available : renewable->must_take;
    return stk_reader_parse_values(text, values, profile->n_periods, error);
}

static gboolean start_named_series(StkProjectReader *reader, GError **error)
{
    StkProfile *profile = reader->inputs.profile;
    g_autofree char *key = stk_reader_attribute(reader, "key");
    g_autofree char *name = stk_reader_attribute(reader, "name");
    g_autofree char *column = stk_named_series_column(key, name);
    if (profile->named_series->len >= MAX_NAMED_SERIES)
        return STK_FAIL(error, STK_ERROR_LIMIT,
                        _("There are too many entries of “%s”: the limit is %d."), "series",
                        MAX_NAMED_SERIES);
    if (!stk_reader_spend(reader, sizeof(double) * profile->n_periods + RECORD_OVERHEAD, error))
        return FALSE;
    if (!g_hash_table_add(reader->columns, g_strdup(column))) {
        g_autofree char *excerpt = stk_excerpt(column);
        return STK_BAD_INPUT(error, _("“%s” appears twice."), excerpt);
    }
    reader->values = stk_profile_add_named(profile, key, name)->values;
    stk_places_add_key(places_of(reader, TRUE), STK_TABLE_PERIODS, column, column,
                       stk_xml_line(reader->xml));
    return TRUE;
}

static gboolean end_named_values(StkProjectReader *reader, const char *text, GError **error)
{
    return stk_reader_parse_values(text, reader->values, reader->inputs.profile->n_periods, error);
}

static int find_series(const char *name)
{
    for (int s = 0; s < STK_N_SERIES; s++)
        if (g_str_equal(stk_series_fields[s].key, name))
            return s;
    return -1;
}

static gboolean start_series(StkProjectReader *reader, GError **error)
{
    stk_places_add_key(places_of(reader, TRUE), STK_TABLE_PERIODS, reader->name, reader->name,
                       stk_xml_line(reader->xml));
    return TRUE;
}

static gboolean end_series(StkProjectReader *reader, const char *text, GError **error)
{
    const StkProfile *profile = reader->inputs.profile;
    return stk_reader_parse_values(text, profile->series[find_series(reader->name)],
                                   profile->n_periods, error);
}

static const StkElement root_element = {"", "stoker"};
static const StkElement series_element = {"profile", "", start_series, end_series};
static const StkElement row_element = {"fleet", "", start_row};
static const StkElement state_element = {"profile", "", start_state};
static const StkElement input_elements[] = {
    {"stoker", "settings", start_settings},
    {"stoker", "fleet"},
    {"stoker", "profile", start_profile, end_profile},
    {"case", "settings", start_settings},
    {"case", "fleet"},
    {"case", "profile", start_profile, end_profile},
    {"profile", "settings", start_profile_settings},
    {"profile", "renewable", start_renewable},
    {"profile", "availability", start_availability},
    {"profile", "series", start_named_series},
    {"series", "values", NULL, end_named_values},
    {"renewable", "available", NULL, end_renewable_series},
    {"renewable", "must_take", NULL, end_renewable_series},
    {NULL},
};

static const StkElement *find_element(const StkElement *parent, const char *name)
{
    const char *scope = parent->scope ? parent->scope : parent->name;
    const StkElement *const lists[] = {input_elements, stk_run_elements, stk_week_elements,
                                       stk_study_elements};
    for (gsize i = 0; i < G_N_ELEMENTS(lists); i++)
        for (const StkElement *element = lists[i]; element->name; element++)
            if (g_str_equal(element->name, name) && g_str_equal(element->parent, scope))
                return element;
    if (g_str_equal(scope, "fleet") && find_table(name, FALSE))
        return &row_element;
    if (g_str_equal(scope, "profile") && find_table(name, TRUE))
        return &state_element;
    if (g_str_equal(scope, "run"))
        return stk_find_price_element(name);
    return g_str_equal(scope, "profile") && find_series(name) >= 0 ? &series_element : NULL;
}

/* A fault within a run costs that run and nothing else. Takes `cause`. */
static gboolean contain(StkProjectReader *reader, GError *cause, GError **error)
{
    if (!cause)
        return TRUE;
    if (!reader->run.stored) {
        g_propagate_prefixed_error(error, cause, "%s: ", reader->name);
        return FALSE;
    }
    reader->run.failure = g_strdup(cause->message);
    g_error_free(cause);
    return TRUE;
}

static gboolean on_start(gpointer data, StkXml *xml, const char *name, GError **error)
{
    StkProjectReader *reader = data;
    int depth = stk_xml_depth(xml);
    reader->xml = xml;
    reader->name = name;
    if (depth == 1) {
        reader->open[depth] = &root_element;
        return read_format(xml, name, error) &&
               stk_number_from_text(stk_xml_attribute(xml, "format"), &reader->format);
    }

    reader->n_runs += depth == 2 && stk_is_kept_element(name);
    if (reader->n_runs > MAX_RUNS || ++reader->n_elements > MAX_ELEMENTS)
        return STK_FAIL(error, STK_ERROR_LIMIT,
                        _("The project is beyond the limit of %d runs or %d elements."), MAX_RUNS,
                        MAX_ELEMENTS);

    const StkElement *parent = reader->run.failure ? NULL : reader->open[depth - 1];
    const StkElement *element = reader->open[depth] = parent ? find_element(parent, name) : NULL;
    GError *cause = NULL;
    if (parent && !element)
        warn_of_unknown(reader, name);
    else if (element && element->start)
        element->start(reader, &cause);
    return contain(reader, cause, error);
}

static gboolean on_end(gpointer data, StkXml *xml, const char *name, const char *text,
                       GError **error)
{
    StkProjectReader *reader = data;
    const StkElement *element = reader->open[stk_xml_depth(xml)];
    GError *cause = NULL;
    reader->name = name;
    if (stk_xml_depth(xml) == 2 && reader->run.stored)
        stk_reader_finish_run(reader);
    else if (element && element->end && !reader->run.failure)
        element->end(reader, text, &cause);
    return contain(reader, cause, error);
}

StkProject *stk_project_from_xml(GBytes *bytes, const char *source, StkPlaces *places,
                                 StkReadLog *log, GError **error)
{
    g_autoptr(StkProject) project = stk_project_new();
    g_ptr_array_set_size(project->profiles, 0);
    g_autoptr(GArray) failed_runs = g_array_new(FALSE, FALSE, sizeof(int));
    g_autoptr(GHashTable) columns = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    StkProjectReader reader = {source,
                               log,
                               .project = project,
                               .inputs = {project->settings, project->fleet},
                               .columns = columns,
                               .places = places,
                               .failed_runs = failed_runs};
    gboolean read = stk_xml_read(bytes, source, &(StkXmlHandler){on_start, on_end}, &reader, error);
    stk_run_reader_clear(&reader.run);
    if (read && project->profiles->len == 0)
        read = STK_BAD_INPUT(error, _("%s: The project has no profile."), source);
    if (read)
        stk_reader_migrate(&reader);
    if (read && failed_runs->len > 0) {
        project->failed_runs = stk_copy_failed_runs(bytes, source, failed_runs, error);
        read = project->failed_runs != NULL;
    }
    return read ? g_steal_pointer(&project) : NULL;
}

static gboolean stop_at_root(gpointer data, StkXml *xml, const char *name, GError **error)
{
    if (read_format(xml, name, error))
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_CANCELLED, "");
    return FALSE;
}

gboolean stk_project_check_not_newer(GBytes *bytes, const char *source, GError **error)
{
    g_autoptr(GError) outcome = NULL;
    stk_xml_read(bytes, source, &(StkXmlHandler){stop_at_root}, NULL, &outcome);
    if (!g_error_matches(outcome, STK_ERROR, STK_ERROR_VERSION))
        return TRUE;
    g_propagate_error(error, g_steal_pointer(&outcome));
    return FALSE;
}
