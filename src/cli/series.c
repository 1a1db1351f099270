#include "cli/reading.h"
#include "io/market/timeline.h"

#include <stdio.h>

#define MOST_MISSING 20
#define MOST_DAYS 366

typedef struct {
    CliReading reading;
    char *choices[STK_N_MARKET_CHOICES];
    GStrv areas;
    char *sheet, *fill, *from;
    int step_minutes, days;
} Series;

static void series_clear(Series *series)
{
    cli_reading_clear(&series->reading);
    for (int i = 0; i < STK_N_MARKET_CHOICES; i++)
        g_free(series->choices[i]);
    g_strfreev(series->areas);
    g_free(series->sheet);
    g_free(series->fill);
    g_free(series->from);
}

#define CHOICE(choice)                                                                             \
    stk_market_choice_keys[choice], 0, 0, G_OPTION_ARG_STRING, &series->choices[choice]

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Series, series_clear)

static void add_options(Series *series, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {CHOICE(STK_CHOOSE_COLUMN), N_("The column to read, by its heading or a part of it"),
         "NAME"},
        {"area", 0, 0, G_OPTION_ARG_STRING_ARRAY, &series->areas,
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
        {CHOICE(STK_CHOOSE_SLOT), N_("The length of a numbered period"), "MINUTES"},
        {CHOICE(STK_CHOOSE_DATE), N_("The day of a table that has only hours"), "YYYY-MM-DD"},
        {CHOICE(STK_CHOOSE_SKIPPED_HOUR),
         N_("Drop values in the hour that the clocks skip in spring"), "drop"},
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

/* The named sheet, else the first that holds a series. */
static StkMarketLayout *guess_sheet(const Series *series, const GPtrArray *tables,
                                    const StkTable **table, GError **error)
{
    g_autoptr(GError) first_refusal = NULL;
    for (guint i = 0; i < tables->len; i++) {
        *table = tables->pdata[i];
        if (series->sheet && g_ascii_strcasecmp(stk_table_name(*table), series->sheet) != 0)
            continue;
        StkMarketLayout *layout = stk_market_guess(*table, &series->reading.options,
                                                   first_refusal ? NULL : &first_refusal);
        if (layout)
            return layout;
    }
    if (first_refusal)
        g_propagate_error(error, g_steal_pointer(&first_refusal));
    else
        cli_fail(error, _("There is no sheet named “%s”."), series->sheet);
    return NULL;
}

static gboolean correct_layout(const Series *series, StkMarketLayout *layout, const StkTable *table,
                               GError **error)
{
    for (StkMarketChoice choice = 0; choice < STK_N_MARKET_CHOICES; choice++) {
        const char *const one[] = {series->choices[choice], NULL};
        const char *const *texts =
            choice == STK_CHOOSE_AREA && series->areas ? (const char *const *)series->areas : one;
        for (; *texts; texts++) {
            if (!stk_market_choose(layout, table, choice, *texts, error)) {
                g_prefix_error(error, "--%s: ", stk_market_choice_keys[choice]);
                return FALSE;
            }
        }
    }
    return TRUE;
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

    g_autofree char *unused = stk_market_list_unused(layout);
    if (unused)
        g_printerr(_("Columns not used: %s.\n"), unused);
    for (guint i = 0; i < tables->len; i++)
        if (tables->pdata[i] != table)
            g_printerr(_("Sheet not used: “%s”.\n"), stk_table_name(tables->pdata[i]));
}

static StkTimeSeries *read_values(Series *series, const char *path, GError **error)
{
    CliReading *reading = &series->reading;
    const StkTable *table = NULL;
    g_autoptr(GPtrArray) tables =
        stk_tables_from_file(path, &reading->options, &reading->log, error);
    g_autoptr(StkMarketLayout) layout = tables ? guess_sheet(series, tables, &table, error) : NULL;

    if (!layout || !correct_layout(series, layout, table, error))
        return NULL;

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
