#include "cli/reading.h"

#include "model/profile.h"

#define MOST_WARNINGS 30

void cli_reading_add_options(CliReading *reading, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"zone", 0, 0, G_OPTION_ARG_STRING, &reading->zone,
         N_("The time zone of the file’s times, such as Europe/Berlin"), "ZONE"},
        {"decimal", 0, 0, G_OPTION_ARG_STRING, &reading->decimal,
         N_("The file’s decimal mark: point or comma"), "MARK"},
        {"dates", 0, 0, G_OPTION_ARG_STRING, &reading->dates,
         N_("How to read 03/04: day-first or month-first"), "ORDER"},
        {"coefficients", 0, 0, G_OPTION_ARG_STRING, &reading->coefficients,
         N_("Cost columns a, b, c: constant-first or quadratic-first"), "ORDER"},
        {"encoding", 0, 0, G_OPTION_ARG_STRING, &reading->encoding,
         N_("The file’s encoding, such as windows-1251"), "NAME"},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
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
    return TRUE;
}

static void suggest_option(StkQuestion question, GError **error)
{
    static const char *const options[] = {
        [STK_QUESTION_DECIMAL_MARK] = "--decimal point|comma",
        [STK_QUESTION_DATE_ORDER] = "--dates day-first|month-first",
        [STK_QUESTION_COEFFICIENT_ORDER] = "--coefficients constant-first|quadratic-first",
        [STK_QUESTION_ENCODING] = "--encoding NAME",
        [STK_QUESTION_TIME_ZONE] = "--zone ZONE",
        [STK_QUESTION_COLUMN] = "--column NAME",
        [STK_QUESTION_AREA] = "--area NAME",
        [STK_QUESTION_STAMP] = "--stamp start|end",
        [STK_QUESTION_MEASURE] = "--measure MEASURE",
        [STK_QUESTION_DATE] = "--date YYYY-MM-DD",
    };

    if (question == STK_QUESTION_NONE || question >= G_N_ELEMENTS(options))
        return;
    g_autoptr(GError) cause = g_steal_pointer(error);
    cli_fail(error, _("%s\nSettle this with %s."), cause->message, options[question]);
}

void cli_reading_report(CliReading *reading, GError **error)
{
    const GPtrArray *warnings = reading->log.warnings;
    guint count = warnings ? warnings->len : 0;

    for (guint i = 0; i < MIN(count, MOST_WARNINGS); i++)
        cli_warn("%s", (const char *)warnings->pdata[i]);
    if (count > MOST_WARNINGS)
        cli_warn(ngettext("There is %u more warning.", "There are %u more warnings.",
                          count - MOST_WARNINGS),
                 count - MOST_WARNINGS);
    if (g_error_matches(*error, STK_ERROR, STK_ERROR_AMBIGUOUS))
        suggest_option(reading->log.question, error);
    stk_read_log_clear(&reading->log);
    reading->log = (StkReadLog){0};
}

void cli_reading_clear(CliReading *reading)
{
    g_free(reading->decimal);
    g_free(reading->dates);
    g_free(reading->coefficients);
    g_free(reading->encoding);
    g_free(reading->zone);
    stk_read_log_clear(&reading->log);
}
