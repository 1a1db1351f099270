/* What ties the profiles of a project file to dates and to each other. */
#include "io/project/project-reader.h"

#include "io/fail.h"
#include "model/mapping.h"
#include "model/weeks/calendar.h"

#define MOST_IMPORTED_VALUES 2000000 /* of one series: 19 years in steps of 5 minutes */
#define MINUTES_PER_WEEK 10080

static gboolean add_record(StkProjectReader *reader, GPtrArray *records, const StkRecordType *type,
                           GError **error)
{
    g_ptr_array_add(records, stk_record_new(type));
    return stk_reader_fill_record(reader, records->pdata[records->len - 1], error);
}

static gboolean start_entry(StkProjectReader *reader, GError **error)
{
    stk_places_add_calendar_entry(reader->places, stk_xml_line(reader->xml));
    return add_record(reader, reader->project->calendar, &stk_calendar_entry_type, error);
}

static gboolean start_copied(StkProjectReader *reader, GError **error)
{
    return add_record(reader, reader->inputs.profile->copied, &stk_copied_span_type, error);
}

static gboolean start_used(StkProjectReader *reader, GError **error)
{
    return add_record(reader, reader->inputs.profile->usage, &stk_usage_type, error);
}

static gboolean start_replan(StkProjectReader *reader, GError **error)
{
    StkReplan *replan = reader->inputs.profile->replan;

    return stk_reader_fill_record(reader, replan, error) &&
           stk_field_check_number(stk_record_field(&stk_replan_type, "elapsed_hours"),
                                  replan->elapsed_hours, error);
}

static gboolean start_left_off(StkProjectReader *reader, GError **error)
{
    return stk_reader_fill_record(reader, reader->project->left_off, error);
}

static gboolean read_count(StkXml *xml, const char *name, int most, int *count, GError **error)
{
    const char *text = stk_xml_attribute(xml, name);
    guint64 number = 0;

    if (!text || !g_ascii_string_to_unsigned(text, 10, 1, (guint64)most, &number, NULL))
        return STK_BAD_INPUT(error, _("%1$s must be a whole number from 1 to %2$d."), name, most);
    *count = (int)number;
    return TRUE;
}

static gboolean start_import(StkProjectReader *reader, GError **error)
{
    g_autofree char *series = stk_reader_attribute(reader, "series");
    g_autofree char *file = stk_reader_attribute(reader, "file");
    g_autofree char *written = stk_reader_attribute(reader, "start");
    g_autoptr(GDateTime) start = g_date_time_new_from_iso8601(written, NULL);
    int minutes = 0, count = 0;

    if (!start)
        return STK_BAD_INPUT(error, _("Its start must be a time such as 2027-01-04T00:00:00Z."));
    if (!read_count(reader->xml, "step_minutes", MINUTES_PER_WEEK, &minutes, error) ||
        !read_count(reader->xml, "periods", MOST_IMPORTED_VALUES, &count, error) ||
        !stk_reader_spend(reader, sizeof(StkImport) + count * sizeof(double), error))
        return FALSE;

    StkTimeline timeline = {TRUE, g_date_time_to_unix(start), 60 * minutes, count};
    g_ptr_array_add(reader->project->imports, stk_import_new(series, file, timeline, NULL));
    return TRUE;
}

static gboolean end_import_values(StkProjectReader *reader, const char *text, GError **error)
{
    const StkImport *import = reader->project->imports->pdata[reader->project->imports->len - 1];

    return stk_reader_parse_values(text, import->values, import->timeline.n_periods, error);
}

static gboolean start_rule(StkProjectReader *reader, GError **error)
{
    return add_record(reader, reader->project->mapping, &stk_mapping_rule_type, error);
}

const StkElement stk_week_elements[] = {
    {"stoker", "calendar"},
    {"calendar", "entry", start_entry},
    {"stoker", "mapping"},
    {"mapping", "column", start_rule},
    {"stoker", "import", start_import},
    {"import", "values", NULL, end_import_values},
    {"stoker", "left_off", start_left_off},
    {"profile", "copied", start_copied},
    {"profile", "replan", start_replan},
    {"profile", "used", start_used},
    {NULL},
};
