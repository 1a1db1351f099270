#include "cli/reading.h"
#include "io/market/market.h"

#include <stdio.h>

#define MOST_MISSING 20
#define MOST_DAYS 366

typedef struct {
    CliReading reading;
    char *column, *area, *sheet, *stamp, *measure, *fill, *from;
    int step_minutes, days;
} Series;

static void series_clear(Series *series)
{
    cli_reading_clear(&series->reading);
    g_free(series->column);
    g_free(series->area);
    g_free(series->sheet);
    g_free(series->stamp);
    g_free(series->measure);
    g_free(series->fill);
    g_free(series->from);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Series, series_clear)

static void add_options(Series *series, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"column", 0, 0, G_OPTION_ARG_STRING, &series->column,
         N_("The column to read, by its heading or a part of it"), "NAME"},
        {"area", 0, 0, G_OPTION_ARG_STRING, &series->area,
         N_("The market zone to read, where several are interleaved"), "NAME"},
        {"sheet", 0, 0, G_OPTION_ARG_STRING, &series->sheet,
         N_("The sheet of a workbook, if not the first"), "NAME"},
        {"stamp", 0, 0, G_OPTION_ARG_STRING, &series->stamp,
         N_("Whether a time is its period’s start or end"), "start|end"},
        {"measure", 0, 0, G_OPTION_ARG_STRING, &series->measure,
         N_("Of the values: as-is, kw, gw, mwh, kwh, gwh, per-kwh or cents-per-kwh"), "MEASURE"},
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

static const StkTable *choose_sheet(const GPtrArray *tables, const char *name, GError **error)
{
    for (guint i = 0; i < tables->len; i++)
        if (!name || g_ascii_strcasecmp(stk_table_name(tables->pdata[i]), name) == 0)
            return tables->pdata[i];
    cli_fail(error, _("There is no sheet named “%s”."), name);
    return NULL;
}

static gboolean correct_layout(const Series *series, StkMarketLayout *layout, const StkTable *table,
                               GError **error)
{
    if (series->column && !stk_market_choose_column(layout, table, series->column, error))
        return FALSE;
    if (series->area)
        stk_set_text(&layout->area, series->area);
    if (series->reading.zone)
        stk_set_text(&layout->time_zone, series->reading.zone);

    int stamp = layout->stamp, measure = layout->measure;
    if (!cli_read_choice("--stamp", series->stamp, stk_stamp_choices, &stamp, error) ||
        !cli_read_choice("--measure", series->measure, stk_measure_choices, &measure, error))
        return FALSE;
    layout->stamp = stamp;
    layout->measure = measure;
    return TRUE;
}

static StkTimeSeries *read_values(Series *series, const char *path, GError **error)
{
    CliReading *reading = &series->reading;
    g_autoptr(GPtrArray) tables =
        stk_tables_from_file(path, &reading->options, &reading->log, error);
    const StkTable *table = tables ? choose_sheet(tables, series->sheet, error) : NULL;
    g_autoptr(StkMarketLayout) layout =
        table ? stk_market_guess(table, &reading->options, error) : NULL;

    if (!layout || !correct_layout(series, layout, table, error))
        return NULL;

    StkTimeSeries *values = stk_market_read(layout, table, &reading->log, error);
    if (values)
        g_printerr(_("Read “%s” with --zone %s --stamp %s --measure %s, in steps of %d min.\n"),
                   layout->columns[layout->value_column].heading, values->time_zone,
                   stk_stamp_choices[layout->stamp].key, stk_measure_choices[layout->measure].key,
                   values->step_minutes);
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
