/* The user's corrections to a guessed layout, and the questions that are still open. */
#include "io/market/market-private.h"

#include "io/fail.h"
#include "io/text/words.h"

#define MAX_LISTED 30
#define LONGEST_SLOT 360

const char *const stk_market_choice_keys[STK_N_MARKET_CHOICES] = {
    "time-column", "hour-column", "column", "area", "measure",
    "date",        "slot",        "stamp",  "zone", "skipped-hour",
};

const StkChoice stk_stamp_choices[] = {
    {"start", N_("Start of the period")},
    {"end", N_("End of the period")},
    {NULL},
};

const StkChoice stk_skipped_hour_choices[] = {
    {"auto", N_("Automatic")},
    {"drop", N_("Drop its rows")},
    {NULL},
};

static char *list_names(const char *const *names)
{
    GString *list = g_string_new(NULL);
    for (int i = 0; names[i] && i <= MAX_LISTED; i++) {
        g_autofree char *excerpt = stk_excerpt(names[i]);
        g_string_append(list, i > 0 ? ", " : "");
        g_string_append_printf(list, i < MAX_LISTED ? _("“%s”") : "…", excerpt);
    }
    return g_string_free(list, FALSE);
}

static char *list_columns(const StkMarketLayout *layout, gboolean of_values)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    for (int c = 0; c < layout->n_columns; c++)
        if (layout->columns[c].has_values || !of_values)
            g_ptr_array_add(names, layout->columns[c].heading);
    return list_names((const char *const *)names->pdata);
}

const char *stk_market_use_of_column(const StkMarketLayout *layout, int column)
{
    if (stk_market_is_time(layout, column))
        return _("Time");
    if (stk_market_key_of(layout, column) >= 0)
        return _("Area");
    int offset = column - layout->value_column;
    return layout->value_column >= 0 && offset >= 0 && offset < MAX(layout->day_columns, 1)
               ? _("Values")
               : NULL;
}

void stk_market_warn_of_unused(const StkMarketLayout *layout, const StkTable *table,
                               const GPtrArray *tables, StkReadLog *log)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    for (int c = 0; c < layout->n_columns; c++)
        if (layout->columns[c].holds != STK_HOLDS_NOTHING && !stk_market_use_of_column(layout, c))
            g_ptr_array_add(names, layout->columns[c].heading);
    g_autofree char *list = list_names((const char *const *)names->pdata);
    if (names->len > 0)
        stk_read_log_warn(log, _("Columns not used: %s."), list);
    for (guint i = 0; i < tables->len; i++)
        if (tables->pdata[i] != table)
            stk_read_log_warn(log, _("Sheet not used: “%s”."), stk_table_name(tables->pdata[i]));
}

typedef enum {
    MATCH_EXACT,
    MATCH_ANY_CASE,
    MATCH_PART,
    N_MATCHES,
} Match;

static gboolean matches(const char *text, const char *name, Match match)
{
    if (match == MATCH_EXACT)
        return g_str_equal(text, name);
    g_autofree char *folded_text = g_utf8_casefold(text, -1),
                    *folded_name = g_utf8_casefold(name, -1);
    return match == MATCH_PART ? strstr(folded_text, folded_name) != NULL
                               : g_str_equal(folded_text, folded_name);
}

/* These two return how many fit, and give the first. */
static int find_columns(const StkMarketLayout *layout, const char *name, Match match,
                        gboolean of_values, int *column)
{
    guint64 number = 0;
    if (*name == '#' &&
        g_ascii_string_to_unsigned(name + 1, 10, 1, layout->n_columns, &number, NULL) &&
        !(of_values && layout->day_columns > 0)) {
        *column = (int)number - 1;
        return 1;
    }
    int count = 0;
    for (int c = 0; c < layout->n_columns; c++) {
        /* Named in full, a column is taken even if the sample showed no numbers in it. */
        gboolean eligible = !of_values || layout->columns[c].has_values ||
                            (match != MATCH_PART && layout->day_columns == 0);
        if (eligible && matches(layout->columns[c].heading, name, match) && count++ == 0)
            *column = c;
    }
    return count;
}

static int find_values(const StkTable *table, const GArray *rows, int column, const char *name,
                       Match match, const char **value)
{
    int count = 0;
    for (guint i = 0; i < rows->len && count < 2; i++) {
        const char *text = stk_table_cell(table, g_array_index(rows, int, i), column);
        if ((count == 0 || g_ascii_strcasecmp(text, *value) != 0) && matches(text, name, match) &&
            count++ == 0)
            *value = text;
    }
    return count;
}

static gboolean fail_to_find(const StkMarketLayout *layout, const StkTable *table, const char *name,
                             int count, gboolean of_values, GError **error)
{
    g_autofree char *columns = list_columns(layout, of_values);
    return STK_BAD_INPUT(error,
                         count == 0 ? _("%s: There is no column “%s”. The columns are: %s.")
                                    : _("%s: “%s” fits several columns. The columns are: %s."),
                         stk_table_source(table), name, columns);
}

static gboolean find_column(const StkMarketLayout *layout, const StkTable *table, const char *name,
                            int *column, GError **error)
{
    int count = 0;
    for (Match match = 0; match < N_MATCHES && count == 0; match++)
        count = find_columns(layout, name, match, FALSE, column);
    return count == 1 || fail_to_find(layout, table, name, count, FALSE, error);
}

/* Reads only the rows that have a value that fits in that column, which becomes a key. */
static gboolean choose_value(StkMarketLayout *layout, const StkTable *table, int column,
                             const char *name, Match match)
{
    g_autoptr(GArray) rows = stk_market_rows(layout, table, 0);
    const char *value = "";
    int key = stk_market_key_of(layout, column);
    if ((key < 0 && layout->n_keys == STK_MAX_MARKET_KEYS) ||
        find_values(table, rows, column, name, match, &value) != 1)
        return FALSE;
    if (key < 0)
        layout->keys[key = layout->n_keys++] = (StkMarketKey){column};
    stk_set_text(&layout->keys[key].value, value);
    return TRUE;
}

/* Keys that are still open come first, since a name may be in two of them. */
static gboolean choose_in_keys(StkMarketLayout *layout, const StkTable *table, const char *name,
                               Match match)
{
    for (int chosen = 0; chosen < 2; chosen++)
        for (int k = 0; k < layout->n_keys; k++)
            if ((layout->keys[k].value != NULL) == chosen &&
                choose_value(layout, table, layout->keys[k].column, name, match))
                return TRUE;
    return FALSE;
}

static gboolean choose_column(StkMarketLayout *layout, const StkTable *table, const char *name,
                              GError **error)
{
    int count = 0, column = -1;
    for (Match match = 0; match < N_MATCHES && count == 0; match++) {
        count = find_columns(layout, name, match, TRUE, &column);
        if (count == 0 && choose_in_keys(layout, table, name, match))
            return TRUE;
    }
    if (count != 1)
        return fail_to_find(layout, table, name, count, TRUE, error);
    layout->value_column = column;
    return TRUE;
}

static gboolean fail_with_values(const StkMarketLayout *layout, const StkTable *table, int key,
                                 const char *name, GError **error)
{
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("%s: There are no rows for “%s”."),
                stk_table_source(table), name);
    for (; key < layout->n_keys; key++) {
        g_auto(GStrv) values = stk_market_key_values(layout, table, key);
        g_autofree char *names = list_names((const char *const *)values);
        g_autofree char *sentence =
            g_strdup_printf(_("The column “%s” has: %s."),
                            layout->columns[layout->keys[key].column].heading, names);
        if (values[0])
            stk_error_append(error, sentence);
    }
    return FALSE;
}

static gboolean choose_area(StkMarketLayout *layout, const StkTable *table, const char *name,
                            GError **error)
{
    g_auto(GStrv) parts = g_strsplit(name, "=", 2);
    int column = -1;
    gboolean has_heading =
        parts[0] && parts[1] && find_column(layout, table, g_strstrip(parts[0]), &column, NULL);
    for (Match match = MATCH_EXACT; match <= MATCH_ANY_CASE; match++) {
        if (has_heading ? choose_value(layout, table, column, g_strstrip(parts[1]), match)
                        : choose_in_keys(layout, table, name, match))
            return TRUE;
        for (int c = 0; !has_heading && c < layout->n_columns; c++)
            if (layout->columns[c].holds == STK_HOLDS_LABELS &&
                choose_value(layout, table, c, name, match))
                return TRUE;
    }
    /* Where each area has a column of its own, its name is in a heading. */
    if (layout->n_keys == 0 && layout->value_column < 0)
        return choose_column(layout, table, name, error);
    if (layout->n_keys == 0 &&
        matches(layout->columns[layout->value_column].heading, name, MATCH_PART))
        return TRUE;
    return fail_with_values(layout, table, 0, name, error);
}

void stk_market_set_time_columns(StkMarketLayout *layout, const StkTable *table, int time_column,
                                 int hour_column)
{
    if (time_column == layout->time_column && hour_column == layout->hour_column)
        return;
    if (time_column != layout->time_column) {
        layout->date_is_split = FALSE;
        g_clear_pointer(&layout->date, g_free);
    }
    if (hour_column < 0 || hour_column == layout->interval_column)
        layout->interval_column = -1;
    layout->time_column = time_column;
    layout->hour_column = hour_column;
    stk_market_guess_rest(layout, table);
}

static gboolean choose_time(StkMarketLayout *layout, const StkTable *table, gboolean is_hour,
                            const char *name, GError **error)
{
    int column = -1;
    if ((*name || !is_hour) && !find_column(layout, table, name, &column, error))
        return FALSE;
    stk_market_set_time_columns(layout, table, is_hour ? layout->time_column : column,
                                is_hour ? column : layout->hour_column);
    return TRUE;
}

static gboolean choose_among(const StkChoice *choices, const char *text, int *index, GError **error)
{
    for (int i = 0; choices[i].key; i++) {
        if (g_ascii_strcasecmp(choices[i].key, text) == 0) {
            *index = i;
            return TRUE;
        }
    }
    return STK_BAD_INPUT(error, _("“%s” is neither “%s” nor “%s”."), text, choices[0].key,
                         choices[1].key);
}

static gboolean choose_date(StkMarketLayout *layout, const StkTable *table, const char *text,
                            GError **error)
{
    if (layout->time_column >= 0 || layout->dates_across)
        return STK_BAD_INPUT(error, _("%s: The table has dates of its own."),
                             stk_table_source(table));
    if (!stk_parse_when(text, &(StkWhen){0}))
        return STK_BAD_INPUT(error, _("“%s” is not a date such as 2027-01-04."), text);
    stk_set_text(&layout->date, text);
    return TRUE;
}

static gboolean choose_slot(StkMarketLayout *layout, const char *text, GError **error)
{
    guint64 minutes = 0;
    if (!g_ascii_string_to_unsigned(text, 10, 0, LONGEST_SLOT, &minutes, NULL))
        return STK_BAD_INPUT(error, _("“%s” is not a number of minutes up to %d."), text,
                             LONGEST_SLOT);
    layout->slot_minutes = (int)minutes;
    return TRUE;
}

gboolean stk_market_choose(StkMarketLayout *layout, const StkTable *table, StkMarketChoice choice,
                           const char *text, GError **error)
{
    g_autofree char *wanted = g_strstrip(g_utf8_make_valid(text, -1));
    switch (choice) {
    case STK_CHOOSE_TIME_COLUMN:
    case STK_CHOOSE_HOUR_COLUMN:
        return choose_time(layout, table, choice == STK_CHOOSE_HOUR_COLUMN, wanted, error);
    case STK_CHOOSE_COLUMN:
        return choose_column(layout, table, wanted, error);
    case STK_CHOOSE_AREA:
        return choose_area(layout, table, wanted, error);
    case STK_CHOOSE_MEASURE:
        if (!stk_market_conversion(wanted, 60, &(StkConversion){0}))
            return STK_BAD_INPUT(error,
                                 _("“%s” is no measure of power, energy, price or temperature, "
                                   "such as kW, MWh, ct/kWh or °F."),
                                 wanted);
        stk_set_text(&layout->measure, wanted);
        return TRUE;
    case STK_CHOOSE_DATE:
        return choose_date(layout, table, wanted, error);
    case STK_CHOOSE_SLOT:
        return choose_slot(layout, wanted, error);
    case STK_CHOOSE_STAMP:
        return choose_among(stk_stamp_choices, wanted, (int *)&layout->stamp, error);
    case STK_CHOOSE_SKIPPED_HOUR:
        return choose_among(stk_skipped_hour_choices, wanted, (int *)&layout->skipped_hour, error);
    default:
        stk_set_text(&layout->time_zone, wanted);
        layout->assumed_zone = NULL;
        return TRUE;
    }
}

static gboolean check_key(const StkMarketLayout *layout, const StkTable *table, int key,
                          StkReadLog *log, GError **error)
{
    const char *chosen = layout->keys[key].value;
    /* A later key may leave this one a single value. */
    g_autoptr(GArray) rows = stk_market_rows(layout, table, chosen ? key + 1 : layout->n_keys);
    if (chosen)
        return rows->len > 0 || fail_with_values(layout, table, key, chosen, error);
    if (find_values(table, rows, layout->keys[key].column, "", MATCH_PART, &(const char *){""}) < 2)
        return TRUE;
    g_auto(GStrv) values = stk_market_key_values(layout, table, key);
    g_autofree char *names = list_names((const char *const *)values);
    g_set_error(error, STK_ERROR, STK_ERROR_AMBIGUOUS,
                _("%s: The file holds several series, which the column “%s” tells apart. Choose "
                  "one of: %s."),
                stk_table_source(table), layout->columns[layout->keys[key].column].heading, names);
    stk_read_log_ask(log, STK_QUESTION_AREA, error);
    return FALSE;
}

gboolean stk_market_check_chosen(const StkMarketLayout *layout, const StkTable *table,
                                 StkReadLog *log, GError **error)
{
    if (layout->value_column < 0) {
        g_autofree char *columns = list_columns(layout, TRUE);
        g_set_error(error, STK_ERROR, STK_ERROR_AMBIGUOUS,
                    _("%s: There are several columns of values. Choose one of: %s."),
                    stk_table_source(table), columns);
        stk_read_log_ask(log, STK_QUESTION_COLUMN, error);
        return FALSE;
    }
    for (int key = 0; key < layout->n_keys; key++)
        if (!check_key(layout, table, key, log, error))
            return FALSE;
    return TRUE;
}
