#include "io/project/project-xml.h"

#include "io/project/pieces.h"
#include "io/table/numbers.h"
#include "io/text/stamps.h"
#include "io/text/xml.h"
#include "model/sizes.h"
#include "model/text.h"

#include <libxml/parser.h>
#include <libxml/xmlwriter.h>
#include <math.h>

#define VALUES_PER_LINE 12
#define ANY_NUMBER .fallback = NAN, .low = -INFINITY, .high = INFINITY

static const StkField run_fields[] = {
    {STK_FIELD(StkStoredRun, name, TEXT)},
    {STK_FIELD(StkStoredRun, note, TEXT)},
    {STK_FIELD(StkStoredRun, created, TEXT)},
    {STK_FIELD(StkStoredRun, version, TEXT)},
    {STK_FIELD(StkStoredRun, outcome, CHOICE), .choices = stk_outcome_choices, .required = TRUE},
    {STK_FIELD(StkStoredRun, stop_reason, CHOICE), .choices = stk_stop_reason_choices},
    {STK_FIELD(StkStoredRun, value, NUMBER), ANY_NUMBER},
    {STK_FIELD(StkStoredRun, bound, NUMBER), ANY_NUMBER},
    {STK_FIELD(StkStoredRun, seconds, NUMBER), .high = INFINITY},
    {STK_FIELD(StkStoredRun, iterations, WHOLE), .fallback = NAN, .high = INFINITY},
    {STK_FIELD(StkStoredRun, evaluations, WHOLE), .fallback = NAN, .high = INFINITY},
    {STK_FIELD(StkStoredRun, best_iteration, WHOLE), .fallback = NAN, .high = INFINITY},
};

static const StkField problem_fields[] = {
    {STK_FIELD(StkStoredProblem, rule, CHOICE), .choices = stk_rule_choices, .required = TRUE},
    {STK_FIELD(StkStoredProblem, period, WHOLE), .fallback = NAN, .low = 1,
     .high = STK_MAX_PERIODS},
    {STK_FIELD(StkStoredProblem, mw, NUMBER), .high = INFINITY},
    {STK_FIELD(StkStoredProblem, units, TEXT)},
    {STK_FIELD(StkStoredProblem, message, TEXT)},
};

static const StkField line_price_fields[] = {
    {STK_FIELD(StkStoredLinePrice, line, WHOLE), .high = STK_MAX_LINES},
    {STK_FIELD(StkStoredLinePrice, lost, WHOLE), .high = STK_MAX_LINES},
    {STK_FIELD(StkStoredLinePrice, period, WHOLE), .high = STK_MAX_PERIODS},
    {STK_FIELD(StkStoredLinePrice, reverse, FLAG)},
    {STK_FIELD(StkStoredLinePrice, price, NUMBER), .high = INFINITY},
};

#define PROGRESS(member)                                                                           \
    .key = #member, .type = STK_FIELD_NUMBER,                                                      \
    .offset = offsetof(StkStoredProgress, progress) + offsetof(StkProgress, member)

static const StkField progress_fields[] = {
    {PROGRESS(seconds), .high = INFINITY}, {PROGRESS(value), ANY_NUMBER},
    {PROGRESS(bound), ANY_NUMBER},         {PROGRESS(iteration), .high = INFINITY},
    {PROGRESS(current), ANY_NUMBER},
};

static const StkField study_fields[] = {
    {STK_FIELD(StkStoredStudy, kind, TEXT)},
    {STK_FIELD(StkStoredStudy, name, TEXT)},
    {STK_FIELD(StkStoredStudy, note, TEXT)},
    {STK_FIELD(StkStoredStudy, created, TEXT)},
    {STK_FIELD(StkStoredStudy, version, TEXT)},
    {STK_FIELD(StkStoredStudy, pieces, WHOLE), .fallback = NAN, .high = STK_MAX_PIECES},
    {STK_FIELD(StkStoredStudy, seconds, NUMBER), .high = INFINITY},
};

const StkRecordType stk_stored_study_type = {"studies", sizeof(StkStoredStudy), study_fields,
                                             G_N_ELEMENTS(study_fields)};
const StkRecordType stk_stored_run_type = {"runs", sizeof(StkStoredRun), run_fields,
                                           G_N_ELEMENTS(run_fields)};
const StkRecordType stk_stored_problem_type = {"problems", sizeof(StkStoredProblem), problem_fields,
                                               G_N_ELEMENTS(problem_fields)};
const StkRecordType stk_stored_line_price_type = {
    "line_prices", sizeof(StkStoredLinePrice), line_price_fields, G_N_ELEMENTS(line_price_fields)};
const StkRecordType stk_stored_progress_type = {"history", sizeof(StkStoredProgress),
                                                progress_fields, G_N_ELEMENTS(progress_fields)};

typedef struct {
    xmlTextWriter *xml;
    int depth;
} ProjectWriter;

static void begin(ProjectWriter *writer, const char *element)
{
    xmlTextWriterStartElement(writer->xml, (const xmlChar *)element);
    writer->depth++;
}

static void end(ProjectWriter *writer)
{
    xmlTextWriterEndElement(writer->xml);
    writer->depth--;
}

static void put_attribute(ProjectWriter *writer, const char *name, const char *value)
{
    g_autofree char *safe = stk_xml_protect(value);
    xmlTextWriterWriteAttribute(writer->xml, (const xmlChar *)name, (const xmlChar *)safe);
}

static const char *number_text(char buffer[G_ASCII_DTOSTR_BUF_SIZE], double value)
{
    if (isnan(value))
        return "-";
    if (isinf(value))
        return value > 0 ? "INF" : "-INF";
    return value == 0 ? "0" : stk_number_to_text(buffer, value);
}

static void put_fields(ProjectWriter *writer, gconstpointer record)
{
    const StkRecordType *type = ((const StkRecord *)record)->type;
    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++) {
        char buffer[G_ASCII_DTOSTR_BUF_SIZE];
        g_autofree char *text = stk_field_to_text(field, record);
        gboolean is_number = (field->type == STK_FIELD_NUMBER || field->type == STK_FIELD_WHOLE) &&
                             !stk_field_holds_word(field, record);
        if (*text)
            put_attribute(writer, field->key,
                          is_number ? number_text(buffer, stk_field_get_number(field, record))
                                    : text);
    }
}

static void put_record(ProjectWriter *writer, const char *element, gconstpointer record)
{
    begin(writer, element);
    put_fields(writer, record);
    end(writer);
}

static void put_records(ProjectWriter *writer, const char *element, const GPtrArray *records)
{
    for (guint i = 0; i < records->len; i++)
        put_record(writer, element, records->pdata[i]);
}

/* Nothing is written for a list without values. */
static void put_values(ProjectWriter *writer, const char *element, const double *values, int count)
{
    if (!stk_has_values(values, count))
        return;
    g_autoptr(GString) text = g_string_new(NULL);
    gboolean wraps = count > VALUES_PER_LINE;
    for (int i = 0; i < count; i++) {
        char buffer[G_ASCII_DTOSTR_BUF_SIZE];
        if (wraps && i % VALUES_PER_LINE == 0)
            g_string_append_printf(text, "\n%*s", 2 * writer->depth + 2, "");
        else if (i > 0)
            g_string_append_c(text, ' ');
        g_string_append(text, number_text(buffer, values[i]));
    }
    if (wraps)
        g_string_append_printf(text, "\n%*s", 2 * writer->depth, "");
    xmlTextWriterWriteElement(writer->xml, (const xmlChar *)element, (const xmlChar *)text->str);
}

static void put_fleet(ProjectWriter *writer, const StkSettings *settings, const StkFleet *fleet)
{
    put_record(writer, "settings", settings);
    begin(writer, "fleet");
    for (STK_EACH_TABLE(table))
        put_records(writer, table->element, stk_fleet_rows(fleet, table));
    end(writer);
}

static void put_profile(ProjectWriter *writer, const StkProfile *profile)
{
    int n = profile->n_periods;
    begin(writer, "profile");
    xmlTextWriterWriteFormatAttribute(writer->xml, (const xmlChar *)"periods", "%d", n);
    put_record(writer, "settings", profile->settings);
    for (int s = 0; s < STK_N_SERIES; s++)
        put_values(writer, stk_series_fields[s].key, profile->series[s], n);
    for (guint i = 0; i < profile->renewables->len; i++) {
        const StkRenewable *renewable = profile->renewables->pdata[i];
        begin(writer, "renewable");
        put_attribute(writer, "name", renewable->name);
        if (*renewable->bus)
            put_attribute(writer, "bus", renewable->bus);
        put_values(writer, "available", renewable->available, n);
        put_values(writer, "must_take", renewable->must_take, n);
        end(writer);
    }
    for (guint i = 0; i < profile->named_series->len; i++) {
        const StkNamedSeries *series = profile->named_series->pdata[i];
        begin(writer, "series");
        put_attribute(writer, "key", series->key);
        if (*series->name)
            put_attribute(writer, "name", series->name);
        put_values(writer, "values", series->values, n);
        end(writer);
    }
    put_records(writer, "availability", profile->availability);
    for (STK_EACH_TABLE(table))
        if (table->state)
            put_records(writer, table->state_element, stk_profile_states(profile, table));
    put_records(writer, "copied", profile->copied);
    if (*profile->replan->run)
        put_record(writer, "replan", profile->replan);
    put_records(writer, "used", profile->usage);
    end(writer);
}

static void put_import(ProjectWriter *writer, const StkImport *import)
{
    g_autofree char *start = stk_format_instant(import->timeline.start, "UTC");
    begin(writer, "import");
    put_attribute(writer, "series", import->series);
    put_attribute(writer, "file", import->file);
    put_attribute(writer, "start", start);
    xmlTextWriterWriteFormatAttribute(writer->xml, (const xmlChar *)"step_minutes", "%d",
                                      import->timeline.step / 60);
    xmlTextWriterWriteFormatAttribute(writer->xml, (const xmlChar *)"periods", "%d",
                                      import->timeline.n_periods);
    put_values(writer, "values", import->values, import->timeline.n_periods);
    end(writer);
}

/* What holds from week to week. */
static void put_weeks(ProjectWriter *writer, const StkProject *project)
{
    if (project->calendar->len > 0) {
        begin(writer, "calendar");
        put_records(writer, "entry", project->calendar);
        end(writer);
    }
    if (project->mapping->len > 0) {
        begin(writer, "mapping");
        put_records(writer, "column", project->mapping);
        end(writer);
    }
    for (guint i = 0; i < project->imports->len; i++)
        put_import(writer, project->imports->pdata[i]);
    if (*project->left_off->profile || *project->left_off->page)
        put_record(writer, "left_off", project->left_off);
}

/* Rows that are zero throughout are left out. */
static void put_decision(ProjectWriter *writer, const StkProblem *problem,
                         const StkSchedule *schedule, StkOutput decision)
{
    for (int row = 0; row < schedule->n_rows[decision]; row++) {
        const double *values = stk_schedule_row(schedule, decision, row);
        if (stk_all_zero(values, schedule->n_periods))
            continue;
        begin(writer, "output");
        put_attribute(writer, "key", stk_outputs[decision].key);
        xmlTextWriterWriteFormatAttribute(writer->xml, (const xmlChar *)"row", "%d", row + 1);
        put_attribute(writer, "name",
                      stk_problem_row_name(problem, stk_outputs[decision].rows, row));
        put_values(writer, "values", values, schedule->n_periods);
        end(writer);
    }
}

static void put_schedule(ProjectWriter *writer, const StkProblem *problem,
                         const StkSchedule *schedule)
{
    int n = problem->n_periods;
    g_autofree double *on = g_new(double, n);
    begin(writer, "schedule");
    for (int u = 0; u < problem->n_units; u++) {
        for (int t = 0; t < n; t++)
            on[t] = schedule->on[u * n + t] != 0;
        begin(writer, "unit");
        put_attribute(writer, "name", problem->units[u].name);
        put_values(writer, "on", on, n);
        put_values(writer, "power", schedule->power + u * n, n);
        /* Unsold reserve follows from the rest, and the checker works it out again. */
        if (problem->sells_reserve)
            put_values(writer, "reserve", schedule->reserve + u * n, n);
        end(writer);
    }
    for (int r = 0; r < problem->n_renewables; r++) {
        begin(writer, "renewable");
        put_attribute(writer, "name", problem->renewables[r].name);
        put_values(writer, "power", schedule->renewable + r * n, n);
        end(writer);
    }
    for (int decision = STK_OUTPUT_RENEWABLE + 1; decision < STK_N_DECISIONS; decision++)
        put_decision(writer, problem, schedule, decision);
    end(writer);
}

static void put_problem(ProjectWriter *writer, const StkFault *fault)
{
    g_autoptr(GString) units = g_string_new(NULL);
    for (guint i = 0; i < fault->units->len; i++)
        g_string_append_printf(units, "%s%d", i > 0 ? " " : "",
                               g_array_index(fault->units, int, i) + 1);
    StkStoredProblem stored = {{&stk_stored_problem_type},
                               fault->rule,
                               fault->period >= 0 ? fault->period + 1.0 : NAN,
                               fault->mw,
                               units->str,
                               fault->message};
    begin(writer, "problem");
    put_fields(writer, &stored);
    for (guint i = 0; i < fault->others->len; i++) {
        begin(writer, "involves");
        put_attribute(writer, "name", fault->others->pdata[i]);
        end(writer);
    }
    end(writer);
}

static void put_case(ProjectWriter *writer, const StkCase *input)
{
    begin(writer, "case");
    put_fleet(writer, input->settings, input->fleet);
    put_profile(writer, input->profile);
    end(writer);
}

/* `number` is 0 for none. */
static void put_piece(ProjectWriter *writer, const char *element, int number, GVariant *piece)
{
    if (!piece)
        return;
    g_autofree char *text = stk_piece_to_text(piece);
    begin(writer, element);
    if (number > 0)
        xmlTextWriterWriteFormatAttribute(writer->xml, (const xmlChar *)"number", "%d", number);
    xmlTextWriterWriteRaw(writer->xml, (const xmlChar *)text);
    end(writer);
}

static void put_run(ProjectWriter *writer, const StkKeptRun *kept, gboolean is_last)
{
    const StkProblem *problem = kept->run->problem;
    const StkResult *result = kept->run->result;
    g_autofree char *created = stk_format_instant(kept->run->created, "UTC");
    StkStoredRun stored = {{&stk_stored_run_type},
                           kept->name,
                           kept->note,
                           created,
                           kept->run->version,
                           result->outcome,
                           result->stop_reason,
                           result->value,
                           result->bound,
                           result->seconds,
                           result->work.iterations,
                           result->work.evaluations,
                           result->work.best_iteration};
    begin(writer, "run");
    put_fields(writer, &stored);
    put_record(writer, "options", kept->run->options);
    put_case(writer, problem->input);

    if (result->schedule)
        put_schedule(writer, problem, result->schedule);
    for (int price = STK_N_DECISIONS; price < STK_END_OF_PRICES; price++)
        put_values(writer, stk_outputs[price].key, stk_run_output(kept->run, price, 0),
                   stk_problem_n_rows(problem, stk_outputs[price].rows) * problem->n_periods);
    for (guint i = 0; i < result->line_prices->len; i++) {
        const StkLinePrice *row = &g_array_index(result->line_prices, StkLinePrice, i);
        put_record(writer, "line_price",
                   &(StkStoredLinePrice){{&stk_stored_line_price_type},
                                         row->line + 1,
                                         row->lost + 1,
                                         row->period + 1,
                                         row->direction < 0,
                                         row->price});
    }
    for (guint i = 0; i < result->problems->len; i++)
        put_problem(writer, result->problems->pdata[i]);
    for (guint i = 0; i < result->history->len; i++)
        put_record(writer, "progress",
                   &(StkStoredProgress){{&stk_stored_progress_type},
                                        g_array_index(result->history, StkProgress, i)});
    /* It can be larger than the schedule, and it is the last run that others begin from. */
    if (is_last && result->restart) {
        g_autoptr(GVariant) restart = stk_piece_of_numbers(result->restart);
        put_piece(writer, "restart", 0, restart);
    }
    end(writer);
}

static void put_study(ProjectWriter *writer, const StkKeptStudy *kept)
{
    const StkStudy *study = kept->study;
    g_autofree char *created = stk_format_instant(study->created, "UTC");
    begin(writer, "study");
    put_fields(writer, &(StkStoredStudy){{&stk_stored_study_type},
                                         study->kind,
                                         kept->name,
                                         kept->note,
                                         created,
                                         study->version,
                                         study->n_pieces,
                                         study->seconds});
    put_record(writer, "options", study->options);
    for (char **text = study->parameters; *text; text++) {
        g_auto(GStrv) halves = g_strsplit(*text, "=", 2);
        begin(writer, "parameter");
        put_attribute(writer, "key", halves[0]);
        put_attribute(writer, "value", halves[1]);
        end(writer);
    }
    put_case(writer, study->input);
    put_piece(writer, "given", 0, study->given);
    for (int i = 0; i < study->n_pieces; i++)
        put_piece(writer, "piece", i + 1, study->pieces[i]);
    end(writer);
}

static int append_output(void *out, const char *data, int length)
{
    g_string_append_len(out, data, length);
    return length;
}

GBytes *stk_project_to_xml(const StkProject *project)
{
    GString *out = g_string_new(NULL);
    xmlInitParser();
    ProjectWriter writer = {
        xmlNewTextWriter(xmlOutputBufferCreateIO(append_output, NULL, out, NULL))};
    xmlTextWriterSetIndent(writer.xml, 1);
    xmlTextWriterSetIndentString(writer.xml, (const xmlChar *)"  ");
    xmlTextWriterStartDocument(writer.xml, NULL, "UTF-8", NULL);

    begin(&writer, "stoker");
    put_attribute(&writer, "format", G_STRINGIFY(STK_PROJECT_FORMAT));
    put_attribute(&writer, "version", STK_VERSION);
    put_fleet(&writer, project->settings, project->fleet);
    put_weeks(&writer, project);
    for (guint i = 0; i < project->profiles->len; i++)
        put_profile(&writer, project->profiles->pdata[i]);
    for (guint i = 0; i < project->runs->len; i++)
        put_run(&writer, project->runs->pdata[i], i + 1 == project->runs->len);
    for (guint i = 0; i < project->studies->len; i++)
        put_study(&writer, project->studies->pdata[i]);
    if (project->failed_runs)
        xmlTextWriterWriteRawLen(writer.xml, g_bytes_get_data(project->failed_runs, NULL),
                                 (int)g_bytes_get_size(project->failed_runs));
    xmlTextWriterEndDocument(writer.xml);
    xmlFreeTextWriter(writer.xml);
    return g_string_free_to_bytes(out);
}
