#include "cli/reading.h"

#include "io/case/mapping.h"
#include "io/files.h"
#include "io/table/scales.h"
#include "io/text/words.h"

void cli_reading_add_options(CliReading *reading, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"zone", 0, 0, G_OPTION_ARG_STRING, &reading->zone,
         N_("The time zone of the file’s times, such as Europe/Berlin"), "ZONE"},
        {"decimal", 0, 0, G_OPTION_ARG_STRING, &reading->decimal,
         N_("The file’s decimal mark: point or comma"), "MARK"},
        {"dates", 0, 0, G_OPTION_ARG_STRING, &reading->dates,
         N_("How to read dates: day-first, month-first or year-first"), "ORDER"},
        {"coefficients", 0, 0, G_OPTION_ARG_STRING, &reading->coefficients,
         N_("Cost columns a, b, c: constant-first or quadratic-first"), "ORDER"},
        {"encoding", 0, 0, G_OPTION_ARG_STRING, &reading->encoding,
         N_("The file’s encoding, such as windows-1251"), "NAME"},
        {"map", 0, 0, G_OPTION_ARG_STRING_ARRAY, &reading->rules,
         N_("What a column or sheet holds, such as “Leistung=pmax (kW)”"), "HEADING=KEY"},
        {"map-from", 0, 0, G_OPTION_ARG_FILENAME, &reading->map_from,
         N_("Map columns as this project has them"), "FILE.stoker"},
        {"columns", 0, 0, G_OPTION_ARG_NONE, &reading->lists_columns,
         N_("List what each column of a case is taken for"), NULL},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
}

void cli_reading_add_source_options(CliReading *reading, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"from", 0, 0, G_OPTION_ARG_STRING, &reading->from,
         N_("PyPSA and RTS-GMLC: the first day to take"), "YYYY-MM-DD"},
        {"days", 0, 0, G_OPTION_ARG_STRING, &reading->days,
         N_("PyPSA and RTS-GMLC: how many days to take"), "N|all"},
        {"conventions", 0, 0, G_OPTION_ARG_STRING, &reading->conventions,
         N_("RTS-GMLC: read it as the published PLEXOS run did"), "plexos"},
        {"periods", 0, 0, G_OPTION_ARG_FILENAME, &reading->periods,
         N_("MATPOWER: a table like periods.csv, in place of its one hour"), "FILE"},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
}

static gboolean resolve_source(CliReading *reading, GError **error)
{
    int conventions = 0;

    if (!stk_days_from_text(reading->days, &reading->options.days, error)) {
        g_prefix_error(error, "--days: ");
        return FALSE;
    }
    if (!cli_read_choice("--conventions", reading->conventions, stk_conventions_choices,
                         &conventions, error))
        return FALSE;
    reading->options.from = reading->from;
    reading->options.conventions = conventions;
    reading->options.periods = reading->periods;
    return TRUE;
}

static gboolean resolve_mapping(CliReading *reading, GError **error)
{
    reading->options.mapping = reading->mapping = stk_records_new();
    for (char **rule = reading->rules; rule && *rule; rule++) {
        if (!stk_mapping_add(reading->mapping, *rule, error)) {
            g_prefix_error(error, "--map: ");
            return FALSE;
        }
    }
    if (!reading->map_from)
        return TRUE;
    g_autoptr(StkOpened) opened = stk_open(reading->map_from, NULL, NULL, error);
    if (!opened)
        return FALSE;
    reading->options.remembered = reading->remembered = g_ptr_array_ref(opened->project->mapping);
    if (reading->remembered->len == 0)
        cli_warn(_("--map-from has no effect, because %s maps no columns."), reading->map_from);
    return TRUE;
}

gboolean cli_reading_resolve(CliReading *reading, GError **error)
{
    int decimal = 0, dates = 0, coefficients = 0;
    g_autoptr(GTimeZone) zone = stk_time_zone_find(reading->zone ? reading->zone : "");

    if (!zone)
        return cli_fail(error, _("“%s” is not a known time zone, such as Europe/Berlin."),
                        reading->zone);
    if (!cli_read_choice("--decimal", reading->decimal, stk_decimal_mark_choices, &decimal,
                         error) ||
        !cli_read_choice("--dates", reading->dates, stk_date_order_choices, &dates, error) ||
        !cli_read_choice("--coefficients", reading->coefficients, stk_coefficient_order_choices,
                         &coefficients, error))
        return FALSE;
    reading->options =
        (StkReadOptions){decimal, dates, coefficients, reading->encoding, reading->zone};
    return resolve_source(reading, error) && resolve_mapping(reading, error);
}

/* NULL if there is none. */
static const char *option_for(StkQuestion question)
{
    static const char *const options[STK_N_QUESTIONS] = {
        [STK_QUESTION_DECIMAL_MARK] = "--decimal point|comma",
        [STK_QUESTION_DATE_ORDER] = "--dates day-first|month-first|year-first",
        [STK_QUESTION_COEFFICIENT_ORDER] = "--coefficients constant-first|quadratic-first",
        [STK_QUESTION_ENCODING] = "--encoding NAME",
        [STK_QUESTION_TIME_ZONE] = "--zone ZONE",
        [STK_QUESTION_COLUMN] = "--column NAME",
        [STK_QUESTION_AREA] = "--area NAME",
        [STK_QUESTION_STAMP] = "--stamp start|end",
        [STK_QUESTION_MEASURE] = "--measure MEASURE",
        [STK_QUESTION_DATE] = "--date YYYY-MM-DD",
        [STK_QUESTION_DAYS] = "--from YYYY-MM-DD --days N|all",
        [STK_QUESTION_MAPPING] = "--map 'HEADING=KEY (MEASURE)'",
    };

    return options[question];
}

static void suggest_option(StkQuestion question, GError **error)
{
    if (!option_for(question))
        return;
    g_autoptr(GError) cause = g_steal_pointer(error);
    cli_fail(error, _("%s\nSettle this with %s."), cause->message, option_for(question));
}

static void print_warning(const StkReadLog *log, guint index)
{
    const char *warning = log->warnings->pdata[index];

    for (StkQuestion question = 0; question < STK_N_QUESTIONS; question++) {
        if (log->guesses[question] == index + 1 && option_for(question)) {
            cli_warn(_("%s\nSettle this with %s."), warning, option_for(question));
            return;
        }
    }
    cli_warn("%s", warning);
}

static void list_column(const StkColumnReport *column)
{
    g_autofree char *heading =
        *column->heading ? stk_excerpt(column->heading) : g_strdup_printf("#%d", column->index + 1);
    g_autofree char *sample = stk_excerpt(column->sample), *value = stk_excerpt(column->value);
    const char *own = column->field ? stk_field_value_measure(column->field) : NULL;
    const char *measure = *column->measure ? column->measure : own;
    g_autoptr(GString) line = g_string_new(NULL);
    g_string_printf(line, "  %s = %s", heading, *column->key ? column->key : _("not used"));
    if (measure && *column->key)
        g_string_append_printf(line, " (%s)", measure);
    if (*value)
        g_string_append_printf(line, ": %s → %s", sample, value);
    g_printerr("%s\n", line->str);
}

static void list_columns(const GPtrArray *columns)
{
    const char *source = "";
    for (guint i = 0; columns && i < columns->len; i++) {
        const StkColumnReport *column = columns->pdata[i];
        if (!g_str_equal(source, column->source))
            g_printerr(_("%s, read as “%s”:\n"), column->source, column->table);
        source = column->source;
        list_column(column);
    }
}

void cli_reading_report(CliReading *reading, GError **error)
{
    const GPtrArray *warnings = reading->log.warnings;

    if (reading->lists_columns)
        list_columns(reading->log.columns);
    for (guint i = 0; warnings && i < warnings->len; i++)
        print_warning(&reading->log, i);
    if (g_error_matches(*error, STK_ERROR, STK_ERROR_AMBIGUOUS) ||
        (*error && reading->log.question == STK_QUESTION_MAPPING))
        suggest_option(reading->log.question, error);
    stk_read_log_clear(&reading->log);
}

void cli_reading_clear(CliReading *reading)
{
    g_free(reading->decimal);
    g_free(reading->dates);
    g_free(reading->coefficients);
    g_free(reading->encoding);
    g_free(reading->zone);
    g_free(reading->map_from);
    g_free(reading->from);
    g_free(reading->days);
    g_free(reading->conventions);
    g_free(reading->periods);
    g_strfreev(reading->rules);
    g_clear_pointer(&reading->mapping, g_ptr_array_unref);
    g_clear_pointer(&reading->remembered, g_ptr_array_unref);
    stk_read_log_clear(&reading->log);
}
