/* Opening files with answers to their ambiguities, and the account of what was read. */
#include "api/api-private.h"

#include "io/case/mapping.h"
#include "io/fail.h"
#include "io/files.h"
#include "io/market/market.h"
#include "model/text.h"

#define MOST_MISSING 20

typedef struct {
    StkRecord record;
    StkDecimalMark decimal;
    StkDateOrder dates;
    StkCoefficientOrder coefficients;
    char *encoding, *zone, *sheet;
    char *from, *days, *periods;
    StkConventions conventions;
} Answers;

static const StkField answer_fields[] = {
    {STK_FIELD(Answers, decimal, CHOICE), .choices = stk_decimal_mark_choices},
    {STK_FIELD(Answers, dates, CHOICE), .choices = stk_date_order_choices},
    {STK_FIELD(Answers, coefficients, CHOICE), .choices = stk_coefficient_order_choices},
    {STK_FIELD(Answers, encoding, TEXT)},
    {STK_FIELD(Answers, zone, TEXT)},
    {STK_FIELD(Answers, sheet, TEXT)},
    {STK_FIELD(Answers, from, TEXT)},
    {STK_FIELD(Answers, days, TEXT)},
    {STK_FIELD(Answers, periods, TEXT)},
    {STK_FIELD(Answers, conventions, CHOICE), .choices = stk_conventions_choices},
};

static const StkRecordType answers_type = {"answers", sizeof(Answers), answer_fields,
                                           G_N_ELEMENTS(answer_fields)};

struct StokerReader {
    Answers *answers;
    StkMarketAnswers market;
    GPtrArray *mapping; /* StkMappingRule */
    StkReadLog log;
};

StokerReader *stoker_reader_new(void)
{
    StokerReader reader = {stk_record_new(&answers_type), .mapping = stk_records_new()};

    stk_find_translations();
    return g_memdup2(&reader, sizeof reader);
}

void stoker_reader_free(StokerReader *reader)
{
    if (!reader)
        return;
    stk_record_free(reader->answers);
    stk_market_answers_clear(&reader->market);
    g_ptr_array_unref(reader->mapping);
    stk_read_log_clear(&reader->log);
    g_free(reader);
}

static void set_market_answer(StokerReader *reader, StkMarketChoice choice, const char *value)
{
    GStrv *texts = &reader->market.texts[choice];
    g_autoptr(GStrvBuilder) all = g_strv_builder_new();
    if (value && choice == STK_CHOOSE_AREA && *texts)
        g_strv_builder_addv(all, (const char **)*texts);
    if (value)
        g_strv_builder_add(all, value);
    g_strfreev(*texts);
    *texts = g_strv_builder_end(all);
}

gboolean stoker_reader_set(StokerReader *reader, const char *key, const char *value, GError **error)
{
    g_return_val_if_fail(reader && key, FALSE);

    for (StkMarketChoice choice = 0; choice < STK_N_MARKET_CHOICES; choice++) {
        if (choice != STK_CHOOSE_ZONE && g_str_equal(stk_market_choice_keys[choice], key)) {
            set_market_answer(reader, choice, value);
            return TRUE;
        }
    }
    g_autoptr(GTimeZone) zone = stk_time_zone_find(value && g_str_equal(key, "zone") ? value : "");
    if (!zone)
        return STK_BAD_INPUT(error, _("“%s” is not a known time zone, such as Europe/Berlin."),
                             value);
    if (g_str_equal(key, "days") && !stk_days_from_text(value, &(double){0}, error))
        return FALSE;
    return stk_records_set((const gpointer[]){reader->answers, NULL}, key, value ? value : "",
                           error);
}

gboolean stoker_reader_map(StokerReader *reader, const char *rule, GError **error)
{
    g_return_val_if_fail(reader && rule, FALSE);

    return stk_mapping_add(reader->mapping, rule, error);
}

/* Forgets the account of the last reading. */
static StkReadOptions begin_reading(StokerReader *reader)
{
    const Answers *answers = reader->answers;
    double days = 0;

    stk_read_log_clear(&reader->log);
    stk_days_from_text(answers->days, &days, NULL);
    return (StkReadOptions){answers->decimal,
                            answers->dates,
                            answers->coefficients,
                            answers->encoding,
                            *answers->zone ? answers->zone : NULL,
                            reader->mapping,
                            .from = answers->from,
                            .days = days,
                            .conventions = answers->conventions,
                            .periods = *answers->periods ? answers->periods : NULL};
}

/* The readers note their question only if they are given an error to set. */
static StkOpened *open_file(StokerReader *reader, const char *path, GError **error)
{
    StkReadOptions options = begin_reading(reader);
    GError *cause = NULL;
    StkOpened *opened = stk_open(path, &options, &reader->log, &cause);

    if (cause)
        g_propagate_error(error, cause);
    return opened;
}

StokerCase *stoker_reader_open_case(StokerReader *reader, const char *path, const char *profile,
                                    GError **error)
{
    g_return_val_if_fail(reader && path, NULL);

    g_autoptr(StkOpened) opened = open_file(reader, path, error);
    g_autoptr(StokerCase) input =
        stk_wrap_case(opened ? stk_opened_make_case(opened, path, profile, error) : NULL);
    if (!input)
        return NULL;
    /* The case finds the warnings of its validation anew, so it keeps only those so far. */
    g_autoptr(GStrvBuilder) warnings = g_strv_builder_new();
    for (int i = 0; stoker_reader_get_warning(reader, i); i++)
        g_strv_builder_add(warnings, stoker_reader_get_warning(reader, i));
    if (*input->inner->settings->left_out)
        g_strv_builder_add(warnings, input->inner->settings->left_out);
    input->read_warnings = g_strv_builder_end(warnings);
    return stk_opened_validate(opened, input->inner, &reader->log, error) ? g_steal_pointer(&input)
                                                                          : NULL;
}

GStrv stoker_reader_list_profiles(StokerReader *reader, const char *path, GError **error)
{
    g_return_val_if_fail(reader && path, NULL);

    g_autoptr(StkOpened) opened = open_file(reader, path, error);
    const GPtrArray *profiles = opened ? opened->project->profiles : NULL;
    GStrv names = profiles ? g_new0(char *, profiles->len + 1) : NULL;
    for (guint i = 0; profiles && i < profiles->len; i++)
        names[i] = g_strdup(((const StkProfile *)profiles->pdata[i])->settings->name);
    return names;
}

GStrv stoker_reader_list_runs(StokerReader *reader, const char *path, GError **error)
{
    g_return_val_if_fail(reader && path, NULL);

    g_autoptr(StkOpened) opened = open_file(reader, path, error);
    const GPtrArray *runs = opened ? opened->project->runs : NULL;
    GStrv names = runs ? g_new0(char *, runs->len + 1) : NULL;
    for (guint i = 0; runs && i < runs->len; i++)
        names[i] = g_strdup(((const StkKeptRun *)runs->pdata[i])->name);
    return names;
}

StokerRun *stoker_reader_open_run(StokerReader *reader, const char *path, int index, GError **error)
{
    g_return_val_if_fail(reader && path, NULL);

    g_autoptr(StkOpened) opened = open_file(reader, path, error);
    if (!opened)
        return NULL;
    const GPtrArray *runs = opened->project->runs;
    guint place = index == -1 ? runs->len - 1 : (guint)index;
    if (place < runs->len)
        return stk_wrap_run(stk_run_ref(((const StkKeptRun *)runs->pdata[place])->run));
    g_autofree char *source = g_filename_display_name(path);
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                _("%s: There is no such run. The number of kept runs is %u."), source, runs->len);
    return NULL;
}

GArray *stoker_reader_read_series(StokerReader *reader, const char *path, gint64 *start,
                                  int *step_minutes, GError **error)
{
    g_return_val_if_fail(reader && path && start && step_minutes, NULL);

    StkReadOptions options = begin_reading(reader);
    GError *cause = NULL;
    const StkTable *table = NULL;
    g_autoptr(GPtrArray) tables = stk_tables_from_file(path, &options, &reader->log, &cause);
    g_autoptr(StkMarketLayout) layout =
        tables ? stk_market_open(tables, reader->answers->sheet, &options, &reader->market, &table,
                                 &cause)
               : NULL;
    g_autoptr(StkTimeSeries) series =
        layout ? stk_market_read(layout, table, &reader->log, &cause) : NULL;
    if (!series) {
        g_propagate_error(error, cause);
        return NULL;
    }
    stk_market_warn_of_unused(layout, table, tables, &reader->log);
    g_autofree char *missing = stk_time_series_describe_missing(series, MOST_MISSING);
    if (missing)
        stk_read_log_warn(&reader->log, "%s", missing);
    *start = series->start;
    *step_minutes = series->step_minutes;
    return g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(double)), series->values,
                               series->n_values);
}

const char *stoker_reader_get_warning(const StokerReader *reader, int index)
{
    g_return_val_if_fail(reader, NULL);

    const GPtrArray *warnings = reader->log.warnings;
    return warnings && (guint)index < warnings->len ? warnings->pdata[index] : NULL;
}

const char *stoker_reader_get_question(const StokerReader *reader)
{
    static const char *const keys[] = {
        [STK_QUESTION_DECIMAL_MARK] = "decimal",
        [STK_QUESTION_DATE_ORDER] = "dates",
        [STK_QUESTION_COEFFICIENT_ORDER] = "coefficients",
        [STK_QUESTION_ENCODING] = "encoding",
        [STK_QUESTION_TIME_ZONE] = "zone",
        [STK_QUESTION_COLUMN] = "column",
        [STK_QUESTION_AREA] = "area",
        [STK_QUESTION_STAMP] = "stamp",
        [STK_QUESTION_MEASURE] = "measure",
        [STK_QUESTION_DATE] = "date",
        [STK_QUESTION_SKIPPED_HOUR] = "skipped-hour",
        [STK_QUESTION_MAPPING] = "map",
    };

    g_return_val_if_fail(reader, NULL);
    return reader->log.question < G_N_ELEMENTS(keys) ? keys[reader->log.question] : NULL;
}

const char *stoker_reader_get_column(const StokerReader *reader, int index, const char *what)
{
    g_return_val_if_fail(reader && what, NULL);

    const GPtrArray *columns = reader->log.columns;
    if (!columns || (guint)index >= columns->len)
        return NULL;
    const StkColumnReport *column = columns->pdata[index];
    const char *const parts[][2] = {
        {"source", column->source}, {"table", column->table},     {"heading", column->heading},
        {"key", column->key},       {"measure", column->measure}, {"sample", column->sample},
        {"value", column->value},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(parts); i++)
        if (g_str_equal(parts[i][0], what))
            return parts[i][1];
    g_return_val_if_reached(NULL);
}
