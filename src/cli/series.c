#include "cli/reading.h"
#include "io/files.h"
#include "io/market/timeline.h"

#include <stdio.h>

#define MOST_MISSING 20
#define MOST_DAYS 366

typedef struct {
    CliReading reading;
    StkMarketAnswers answers;
    char *sheet, *project, *fill, *from;
    int step_minutes, days;
} Series;

static void series_clear(Series *series)
{
    cli_reading_clear(&series->reading);
    stk_market_answers_clear(&series->answers);
    g_free(series->project);
    g_free(series->sheet);
    g_free(series->fill);
    g_free(series->from);
}

#define CHOICE(choice)                                                                             \
    stk_market_choice_keys[choice], 0, 0, G_OPTION_ARG_STRING_ARRAY, &series->answers.texts[choice]

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Series, series_clear)

static void add_options(Series *series, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {CHOICE(STK_CHOOSE_COLUMN), N_("The column to read, by its heading or a part of it"),
         "NAME"},
        {CHOICE(STK_CHOOSE_AREA),
         N_("Of interleaved series, the one to read; give it once for each key column"),
         "[HEADING=]NAME"},
        {"sheet", 0, 0, G_OPTION_ARG_STRING, &series->sheet,
         N_("The sheet of a workbook, if not the first with a series"), "NAME"},
        {CHOICE(STK_CHOOSE_MEASURE),
         N_("Of the values: as-is, or any such as kW, MWh, ct/kWh or °F"), "MEASURE"},
        {CHOICE(STK_CHOOSE_STAMP), N_("Whether a time is its period’s start or end"), "start|end"},
        {CHOICE(STK_CHOOSE_TIME_COLUMN), N_("The column of times or dates"), "NAME"},
        {CHOICE(STK_CHOOSE_HOUR_COLUMN),
         N_("The column that gives the time of day or numbers the periods"), "NAME"},
        {CHOICE(STK_CHOOSE_SLOT), N_("The length of a numbered or a single period"), "MINUTES"},
        {CHOICE(STK_CHOOSE_DATE), N_("The day of a table that has only hours"), "YYYY-MM-DD"},
        {CHOICE(STK_CHOOSE_SKIPPED_HOUR),
         N_("Drop values in the hour that the clocks skip in spring"), "drop"},
        {"project", 0, 0, G_OPTION_ARG_FILENAME, &series->project,
         N_("Begin with the choices that this project remembers for such a file"), "FILE.stoker"},
        {"fill", 0, 0, G_OPTION_ARG_STRING, &series->fill,
         N_("Fill missing values: interpolate, previous, day-before or zero"), "WAY"},
        {"step", 0, 0, G_OPTION_ARG_INT, &series->step_minutes, N_("Resample to this step"),
         "MINUTES"},
        {"from", 0, 0, G_OPTION_ARG_STRING, &series->from, N_("Begin at this day’s midnight"),
         "YYYY-MM-DD"},
        {"days", 0, 0, G_OPTION_ARG_INT, &series->days, N_("Days to take with --from (default: 7)"),
         "N"},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    cli_reading_add_options(&series->reading, context);
}

/* Every guess that the values depend on, as the options that would change it. */
static void report_reading(const StkMarketLayout *layout, const StkTable *table,
                           const GPtrArray *tables, const StkTimeSeries *values)
{
    g_autofree char *measure = stk_market_measure(layout, table);
    g_autoptr(GString) options = g_string_new(NULL);
    g_string_printf(options, "--zone %s --stamp %s --measure %s", values->time_zone,
                    stk_stamp_choices[layout->stamp].key, measure);
    if (layout->date)
        g_string_append_printf(options, " --date %s", layout->date);
    g_printerr(_("Read “%s” with %s, in steps of %d min.\n"),
               layout->day_columns > 0 ? stk_table_name(table)
                                       : layout->columns[layout->value_column].heading,
               options->str, values->step_minutes);

    g_auto(StkReadLog) unused = {0};
    stk_market_warn_of_unused(layout, table, tables, &unused);
    for (guint i = 0; unused.warnings && i < unused.warnings->len; i++)
        g_printerr("%s\n", (const char *)unused.warnings->pdata[i]);
}

static StkTimeSeries *read_values(Series *series, const char *path, GError **error)
{
    CliReading *reading = &series->reading;
    StkReadOptions options = reading->options;
    g_autoptr(StkOpened) opened =
        series->project ? stk_open(series->project, NULL, NULL, error) : NULL;
    if (series->project && !opened)
        return NULL;
    options.remembered = opened ? opened->project->mapping : NULL;

    const StkTable *table = NULL;
    g_autoptr(GPtrArray) tables = stk_tables_from_file(path, &options, &reading->log, error);
    g_autoptr(StkMarketLayout) layout =
        tables ? stk_market_open(tables, series->sheet, &options, &series->answers, &table, error)
               : NULL;
    if (!layout)
        return NULL;
    if (opened && !layout->is_recalled)
        cli_warn(_("%s remembers no file with these headings."), series->project);

    StkTimeSeries *values = stk_market_read(layout, table, &reading->log, error);
    if (values) {
        report_reading(layout, table, tables, values);
    } else if (reading->log.question == STK_QUESTION_SKIPPED_HOUR) {
        g_autoptr(GError) cause = g_steal_pointer(error);
        g_autofree char *standard = stk_standard_time_of(layout->time_zone);
        cli_fail(error, _("%s\nSettle this with --zone %s or --skipped-hour drop."), cause->message,
                 standard);
    }
    return values;
}

/* Takes `next`, which may be NULL. */
static gboolean replace(StkTimeSeries **values, StkTimeSeries *next)
{
    stk_time_series_free(*values);
    *values = next;
    return next != NULL;
}

static gboolean cut_days(const Series *series, StkTimeSeries **values, GError **error)
{
    g_autofree char *midnight = g_strconcat(series->from, "T00:00:00Z", NULL);
    g_autoptr(GDateTime) day = g_date_time_new_from_iso8601(midnight, NULL);

    if (!day)
        return cli_fail(error, _("--from: “%s” is not a date such as 2027-01-04."), series->from);
    if (series->days < 1 || series->days > MOST_DAYS)
        return cli_fail(error, _("--days must be from 1 to %d."), MOST_DAYS);
    if (!replace(values, stk_time_series_cut_days(
                             *values, g_date_time_get_year(day), g_date_time_get_month(day),
                             g_date_time_get_day_of_month(day), series->days)) ||
        stk_time_series_count_missing(*values) == (*values)->n_values)
        return cli_fail(error, _("--from: the file has no values for the days from %s."),
                        series->from);
    return TRUE;
}

static gboolean shape_values(const Series *series, StkTimeSeries **values, GError **error)
{
    int fill = STK_FILL_NONE, step = series->step_minutes;

    if (!cli_read_choice("--fill", series->fill, stk_fill_choices, &fill, error) ||
        (series->from && !cut_days(series, values, error)))
        return FALSE;
    if (step != 0 && (step < 5 || 60 % step != 0))
        return cli_fail(error, _("--step must be 5, 6, 10, 12, 15, 20, 30 or 60 minutes."));

    g_autofree char *missing = stk_time_series_describe_missing(*values, MOST_MISSING);
    if (missing) {
        cli_warn("%s", missing);
        int filled = stk_time_series_fill(*values, fill);
        if (filled > 0)
            cli_warn(ngettext("%d value was filled in.", "%d values were filled in.", filled),
                     filled);
        else
            cli_warn(_("Missing values are left empty; --fill fills them."));
    }
    if (step != 0 && !replace(values, stk_time_series_resample(*values, step)))
        return cli_fail(error, _("The file covers less than one step of %d minutes."), step);
    return TRUE;
}

static CliStatus run_series(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(Series) series = {.days = 7};

    add_options(&series, context);
    if (!cli_parse(context, arguments, &cli_series_command, error) ||
        !cli_reading_resolve(&series.reading, error))
        return CLI_BAD_INPUT;

    g_autoptr(StkTimeSeries) values = read_values(&series, (*arguments)[0], error);
    cli_reading_report(&series.reading, error);
    if (!values || !shape_values(&series, &values, error))
        return CLI_BAD_INPUT;

    g_autofree char *csv = stk_time_series_to_csv(values);
    fputs(csv, stdout);
    return CLI_DONE;
}

const CliCommand cli_series_command = {
    "series",
    "FILE",
    1,
    1,
    N_("Print a market file as time,value: UTC starts, and MW or prices"),
    "load.csv --column Actual --zone Europe/Berlin --step 60",
    run_series,
};
