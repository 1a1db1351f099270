/* The dated series to which timeseries_pointers.csv points, and the choice of days from them. */
#include "io/peers/common/days.h"
#include "io/peers/rts/rts-private.h"
#include "io/peers/rts/rts.h"
#include "io/text/stamps.h"
#include "io/text/words.h"

#define DAY_MINUTES 1440

typedef struct {
    StkCsv *csv;
    int period_column; /* -1 if a row holds a whole day */
    int per_day, first_day, last_day;
    int *rows; /* for each of the peer's periods; NULL until they are needed */
} SeriesFile;

struct StkRtsSeries {
    StkPeer *peer;
    StkCsv *pointers;
    GHashTable *rows;  /* "category/object/parameter" to the pointer's row + 1 */
    gboolean *is_used; /* for each of those rows */
    GHashTable *files; /* as the pointers spell it, to SeriesFile */
    int first_day, per_day;
};

static void file_free(gpointer data)
{
    SeriesFile *file = data;
    stk_csv_free(file->csv);
    g_free(file->rows);
    g_free(file);
}

static int whole(StkCsv *csv, int row, const char *heading, int most)
{
    double value = stk_csv_need_number(csv, row, heading);
    if (value >= 1 && value <= most && value == floor(value))
        return (int)value;
    stk_csv_fail(csv, row, heading, _("A whole number from 1 to %d is needed here."), most);
    return 1;
}

static int day_of_row(StkCsv *csv, int row)
{
    int year = whole(csv, row, "Year", 9998), month = whole(csv, row, "Month", 12), day = 0;
    if (!stk_day_number(year, month, whole(csv, row, "Day", 31), &day))
        stk_csv_fail(csv, row, "Day", _("There is no such date."));
    return day;
}

static SeriesFile *open_file(StkRtsSeries *series, int pointer)
{
    const char *name = stk_csv_text(series->pointers, pointer, "Data File");
    SeriesFile *file = g_hash_table_lookup(series->files, name);
    if (file)
        return file;

    const char *extension = strrchr(name, '.');
    StkCsv *csv = extension && stk_word_in(extension + 1, "csv|tsv|txt")
                      ? stk_csv_open(series->peer, name, "Year")
                      : NULL;
    if (!csv) {
        stk_csv_fail(series->pointers, pointer, "Data File", _("There is no CSV file “%s”."), name);
        return NULL;
    }
    file = g_new(SeriesFile, 1);
    *file = (SeriesFile){csv, stk_csv_column(csv, "Period"), 0, G_MAXINT, G_MININT};
    g_hash_table_insert(series->files, (gpointer)name, file);
    if (file->period_column < 0)
        file->per_day = stk_csv_n_columns(csv) - 3;
    if (file->period_column < 0 && stk_csv_column(csv, "1") != 3)
        stk_csv_fail(csv, -1, NULL, _("The column “%s” is missing."), "Period");
    for (int row = 0; row < stk_csv_n_rows(csv); row++) {
        int day = day_of_row(csv, row);
        int period = file->period_column < 0 ? 0 : whole(csv, row, "Period", DAY_MINUTES);
        file->first_day = MIN(file->first_day, day);
        file->last_day = MAX(file->last_day, day);
        file->per_day = MAX(file->per_day, period);
    }
    if (stk_csv_n_rows(csv) == 0 || file->per_day < 1)
        stk_csv_fail(csv, -1, NULL, _("There are no periods."));
    return series->peer->error ? NULL : file;
}

static void find_rows(const StkRtsSeries *series, SeriesFile *file)
{
    int n_periods = series->peer->n_periods, per_day = series->per_day;

    if (file->per_day != per_day)
        stk_csv_fail(file->csv, -1, NULL, _("A day has %1$d periods here, but %2$d in the load."),
                     file->per_day, per_day);
    file->rows = g_new0(int, n_periods + 1);
    for (int row = 0; row < stk_csv_n_rows(file->csv); row++) {
        gint64 start = (gint64)(day_of_row(file->csv, row) - series->first_day) * per_day;
        gint64 first =
            start + (file->period_column < 0 ? 0 : whole(file->csv, row, "Period", per_day) - 1);
        gint64 end = file->period_column < 0 ? start + per_day : first + 1;
        for (gint64 t = MAX(first, 0); t < MIN(end, n_periods); t++) {
            if (file->rows[t] > 0)
                stk_csv_fail(file->csv, row, NULL, _("This period is listed twice."));
            file->rows[t] = row + 1;
        }
    }
    for (int t = 0; t < n_periods && !series->peer->error; t++) {
        g_autofree char *date =
            file->rows[t]-- ? NULL : stk_day_text(series->first_day + t / per_day);
        if (date)
            stk_csv_fail(file->csv, -1, NULL, _("There is no value for period %1$d of %2$s."),
                         t % per_day + 1, date);
    }
}

static char *key_of(const char *category, const char *object, const char *parameter)
{
    g_autofree char *kind = g_ascii_strdown(category, -1), *what = g_ascii_strdown(parameter, -1);
    return g_strjoin("/", stk_word_in(kind, "region") ? "area" : kind, object, what, NULL);
}

static int find_pointer(const StkRtsSeries *series, const char *category, const char *object,
                        const char *parameter)
{
    g_autofree char *key = key_of(category, object, parameter);
    return GPOINTER_TO_INT(g_hash_table_lookup(series->rows, key)) - 1;
}

gboolean stk_rts_has_series(const StkRtsSeries *series, const char *category, const char *object,
                            const char *parameter)
{
    return find_pointer(series, category, object, parameter) >= 0;
}

double *stk_rts_values(StkRtsSeries *series, const char *category, const char *object,
                       const char *parameter, double fallback)
{
    StkPeer *peer = series->peer;
    double *values = stk_peer_new_values(peer, fallback);
    int pointer = find_pointer(series, category, object, parameter);
    SeriesFile *file = pointer >= 0 && !peer->error ? open_file(series, pointer) : NULL;
    if (!file)
        return values;

    series->is_used[pointer] = TRUE;
    if (!file->rows)
        find_rows(series, file);
    int column = file->period_column < 0 ? 0 : stk_csv_column(file->csv, object);
    if (column < 0)
        stk_csv_fail(file->csv, -1, NULL, _("The column “%s” is missing."), object);
    for (int t = 0; t < peer->n_periods && !peer->error; t++) {
        column = file->period_column < 0 ? 3 + t % series->per_day : column;
        values[t] = stk_csv_cell_number(file->csv, file->rows[t], column, NAN);
        if (!isfinite(values[t]))
            stk_csv_fail(file->csv, file->rows[t], stk_csv_heading(file->csv, column),
                         _("A number is needed here."));
    }
    return values;
}

static gboolean is_day_ahead(const StkCsv *pointers, int row)
{
    return stk_word_in(stk_csv_text(pointers, row, "Simulation"), "DAY_AHEAD");
}

void stk_rts_omit_unused_series(StkRtsSeries *series)
{
    for (int row = 0; row < stk_csv_n_rows(series->pointers); row++) {
        g_autofree char *name = g_strconcat(stk_csv_text(series->pointers, row, "Object"), ": ",
                                            stk_csv_text(series->pointers, row, "Parameter"), NULL);
        if (!is_day_ahead(series->pointers, row))
            stk_peer_omit(series->peer, STK_HARMLESS,
                          _("The real-time series play no part in a day-ahead plan."), NULL);
        else if (!series->is_used[row] &&
                 !(series->peer->options.conventions == STK_CONVENTIONS_PLEXOS &&
                   stk_word_in(stk_csv_text(series->pointers, row, "Category"), "Reserve")))
            stk_peer_omit(series->peer, STK_COULD_MATTER, _("Some series are not used."), name);
    }
}

/* Returns the file that sets the dates: the first of load. */
static SeriesFile *read_pointers(StkRtsSeries *series)
{
    StkCsv *pointers = stk_csv_open(series->peer, "timeseries_pointers.csv", "Data File");
    int load = -1;

    series->pointers = pointers;
    series->rows = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    series->files = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, file_free);
    series->is_used = g_new0(gboolean, stk_csv_n_rows(pointers) + 1);
    for (int row = 0; row < stk_csv_n_rows(pointers); row++) {
        const char *parameter = stk_csv_text(pointers, row, "Parameter");
        if (!is_day_ahead(pointers, row))
            continue;
        g_hash_table_insert(series->rows,
                            key_of(stk_csv_text(pointers, row, "Category"),
                                   stk_csv_text(pointers, row, "Object"), parameter),
                            GINT_TO_POINTER(row + 1));
        if (load < 0 && stk_word_in(parameter, "MW Load"))
            load = row;
    }
    if (load < 0 && stk_csv_n_rows(pointers) > 0)
        stk_csv_fail(pointers, -1, NULL, _("No DAY_AHEAD row points to a series of “MW Load”."));
    return load < 0 ? NULL : open_file(series, load);
}

gboolean stk_rts_read_days(StkPeer *peer, int *first, int *last)
{
    g_autoptr(StkRtsSeries) series = g_new0(StkRtsSeries, 1);
    series->peer = peer;

    const SeriesFile *load = read_pointers(series);
    *first = load ? load->first_day : 0;
    *last = load ? load->last_day : 0;
    return load != NULL;
}

static void choose_days(StkRtsSeries *series, const SeriesFile *load)
{
    StkPeer *peer = series->peer;
    int day = 0, days = 0;

    if (!stk_peer_choose_days(peer, load->first_day, load->last_day, &day, &days))
        return;
    g_autofree char *date = stk_day_text(day), *last = stk_day_text(load->last_day);
    if (!stk_peer_has_chosen_days(peer) && day + days <= load->last_day) {
        stk_read_log_warn(peer->log,
                          _("%1$s: The series run from %2$s to %3$s. No dates were chosen, so this "
                            "is their first week."),
                          peer->source, date, last);
        stk_read_log_note_guess(peer->log, STK_QUESTION_DAYS);
    }

    series->first_day = day;
    series->per_day = load->per_day;
    stk_peer_set_periods(peer, (double)days * load->per_day, (double)DAY_MINUTES / load->per_day);
    g_autofree char *start = g_strconcat(date, "T00:00:00Z", NULL);
    stk_set_text(&peer->input->profile->settings->start, start);
}

StkRtsSeries *stk_rts_series_new(StkPeer *peer)
{
    StkRtsSeries *series = g_new0(StkRtsSeries, 1);
    series->peer = peer;

    const SeriesFile *load = read_pointers(series);
    if (load) {
        choose_days(series, load);
    } else if (stk_peer_set_periods(peer, 1, 60)) {
        stk_read_log_warn(peer->log,
                          _("%s: There are no series, so this is one hour at the buses’ loads."),
                          peer->source);
    }
    return series;
}

void stk_rts_series_free(StkRtsSeries *series)
{
    g_hash_table_unref(series->files);
    g_hash_table_unref(series->rows);
    g_free(series->is_used);
    stk_csv_free(series->pointers);
    g_free(series);
}
