#include "io/table/delimited.h"

#include "io/fail.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"
#include "io/text/words.h"

#define SAMPLE_LINES 200
#define SAMPLE_BYTES (1 << 20)
#define SEPARATORS "\t;|,"
#define FORMULA_STARTS "=+-@\t\r"

enum {
    TAB,
    SEMICOLON,
    BAR,
    COMMA,
    N_SEPARATORS
};

typedef struct {
    int lines;                     /* that are not empty */
    int with[N_SEPARATORS];        /* lines that have it outside quotes */
    int numbers_with_comma;        /* lines that are one number, such as 12,5 */
    int first_commas, lines_alike; /* commas in the first line, and lines with just as many */
    gboolean first_has_others;
} SeparatorCensus;

/* A tab at the end of a line or beside another separator is only a stray space. */
static gboolean is_stray_tab(const char *line, const char *at)
{
    char next = at[strspn(at, "\t ")];
    return next == '\0' || strchr(",;\r\n", next) || (at > line && strchr(",;", at[-1]));
}

static const char *count_line(SeparatorCensus *census, const char *line, const char *limit)
{
    gboolean seen[N_SEPARATORS] = {0}, quoted = FALSE, at_start = TRUE;
    const char *at = line;
    int n_commas = 0;
    for (; *at && at < limit && (quoted || (*at != '\n' && *at != '\r')); at++) {
        const char *separator = quoted ? NULL : strchr(SEPARATORS, *at);
        if (*at == '"' && (quoted || at_start || at[-1] == '"'))
            quoted = !quoted;
        if (separator && (*at != '\t' || (!at_start && !is_stray_tab(line, at))))
            seen[separator - SEPARATORS] = TRUE;
        n_commas += separator && *at == ',';
        at_start = separator || (at_start && *at == ' ');
    }
    if (census->lines == 0) {
        census->first_commas = n_commas;
        census->first_has_others = seen[TAB] || seen[SEMICOLON] || seen[BAR];
    }
    census->lines_alike += at > line && n_commas == census->first_commas;
    census->lines += at > line;
    for (int i = 0; i < N_SEPARATORS; i++)
        census->with[i] += seen[i];
    if (seen[COMMA] && *line != ',') {
        g_autofree char *text = g_strndup(line, at - line);
        census->numbers_with_comma += stk_spell_number(text, &(StkSpelling){0});
    }
    return *at ? at + 1 : at;
}

static SeparatorCensus take_census(const char *text)
{
    SeparatorCensus census = {0};
    const char *limit = text + strnlen(text, SAMPLE_BYTES);
    while (text < limit && census.lines < SAMPLE_LINES)
        text = count_line(&census, text, limit);
    return census;
}

/* Commas come last, because they also turn up within numbers and titles. */
static char choose_separator(const SeparatorCensus *census)
{
    /* Cells may hold semicolons without quotes, but the headings and every row then agree. */
    if (census->first_commas > 0 && !census->first_has_others && census->lines > 1 &&
        census->lines_alike == census->lines && census->numbers_with_comma == 0)
        return ',';

    int best = TAB;
    for (int i = SEMICOLON; i < COMMA; i++)
        if (census->with[i] > census->with[best])
            best = i;
    if (best == BAR ? census->with[BAR] > census->with[COMMA]
                    : 2 * census->with[best] > census->with[COMMA])
        return SEPARATORS[best];
    return census->with[COMMA] > census->numbers_with_comma ? ',' : '\0';
}

typedef struct {
    StkTable *table;
    const char *at;
    char stops[4]; /* the line ends and the separator */
    gboolean pasted;
    GString *cell;
} CsvParser;

static void add_cell(CsvParser *parser, const char *text, gsize length)
{
    gsize guards = 0;
    while (guards < length && text[guards] == '\'')
        guards++;
    gsize skip = guards > 0 && guards < length && strchr(FORMULA_STARTS, text[guards]) ? 1 : 0;
    stk_table_add_trimmed(parser->table, text + skip, length - skip, STK_CELL_TYPED);
}

/* Returns what follows the closing quote, or NULL if there is none. */
static const char *unquote(GString *cell, const char *at)
{
    g_string_truncate(cell, 0);
    for (const char *quote; (quote = strchr(at + 1, '"')); at = quote + 1) {
        g_string_append_len(cell, at + 1, quote - at - 1);
        if (quote[1] != '"')
            return quote + 1;
        g_string_append_c(cell, '"');
    }
    return NULL;
}

static gboolean read_cell(CsvParser *parser, GError **error)
{
    const char *start = parser->at;
    while (*start == ' ' || (*start == '\t' && parser->table->separator != '\t'))
        start++;
    if (*start == '"') {
        const char *after = unquote(parser->cell, start);
        if (!after && !parser->pasted)
            return STK_BAD_INPUT(error,
                                 _("A quotation mark is never closed. The file may be cut off."));
        const char *end = after ? after + strcspn(after, parser->stops) : NULL;
        gsize rest = end ? end - after : 0;
        if (after)
            stk_trim(&after, &rest);
        /* Otherwise the quotes are part of the text, as in: "Big Bertha" unit 2. */
        if (after && rest == 0) {
            add_cell(parser, parser->cell->str, parser->cell->len);
            parser->at = end;
            return TRUE;
        }
    }
    gsize length = strcspn(start, parser->stops);
    add_cell(parser, start, length);
    parser->at = start + length;
    return TRUE;
}

static gboolean read_row(CsvParser *parser, int *n_cells, GError **error)
{
    StkTable *table = parser->table;
    for (*n_cells = 1;; ++*n_cells, parser->at++) {
        if (!read_cell(parser, error))
            return FALSE;
        if (!table->separator || *parser->at != table->separator ||
            *n_cells > STK_MAX_TABLE_COLUMNS)
            return stk_table_check_size(table, error);
    }
}

static gboolean is_filler(const StkTable *table, int row)
{
    int length = stk_table_row_length(table, row);
    const char *first = stk_table_cell(table, row, 0);
    return length == 0 ||
           (length == 1 && (g_str_has_prefix(first, "```") || g_str_equal(first, "\x1A")));
}

static gboolean read_rows(StkTable *table, const char *text, int line, gboolean pasted,
                          GError **error)
{
    g_autoptr(GString) cell = g_string_new(NULL);
    CsvParser parser = {table, text, {'\n', '\r', table->separator}, pasted, cell};
    int n_cells = 0, n_before = 0;
    for (; *parser.at; line++) {
        stk_table_add_row(table, line);
        int row = stk_table_n_rows(table) - 1;
        if (!read_row(&parser, &n_cells, error))
            return stk_table_blame(table, row, NULL, error);
        if (line > 2 * STK_MAX_TABLE_ROWS)
            return STK_FAIL(error, STK_ERROR_LIMIT,
                            _("%s: The file has more than the limit of %d rows."), table->source,
                            STK_MAX_TABLE_ROWS);
        if (!pasted && is_filler(table, row)) {
            table->n_cells -= n_cells;
            g_array_set_size(table->rows, row);
        } else {
            table->cut_short = !pasted && !*parser.at && n_cells < n_before;
            n_before = n_cells;
        }
        if (*parser.at)
            parser.at += parser.at[0] == '\r' && parser.at[1] == '\n' ? 2 : 1;
    }
    return TRUE;
}

gboolean stk_delimited_read(StkTable *table, const char *text, GError **error)
{
    /* Excel's way of naming the separator. */
    const char *hint = text + (*text == '"');
    if (g_ascii_strncasecmp(hint, "sep=", 4) == 0 && hint[4] && strchr(SEPARATORS, hint[4])) {
        table->separator = hint[4];
        text += strcspn(text, "\r\n");
    } else {
        SeparatorCensus census = take_census(text);
        table->separator = choose_separator(&census);
    }
    if (!read_rows(table, text, 1, FALSE, error))
        return FALSE;
    return stk_table_n_rows(table) > 0 ||
           STK_BAD_INPUT(error, _("%s: The file is empty."), table->source);
}

static char pasted_separator(const char *text)
{
    if (strchr(text, '\t'))
        return '\t';
    /* One column from a spreadsheet may well have a comma in some of its names. */
    SeparatorCensus census = take_census(text);
    char separator = choose_separator(&census);
    if (!separator || census.lines < 2)
        return '\0';
    return census.with[strchr(SEPARATORS, separator) - SEPARATORS] == census.lines ? separator
                                                                                   : '\0';
}

StkTable *stk_table_from_text(const char *text, GError **error)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autoptr(StkTable) table = stk_table_new("", _("Pasted cells"));
    table->separator = pasted_separator(valid);
    return read_rows(table, valid, 1, TRUE, error) ? g_steal_pointer(&table) : NULL;
}

typedef struct {
    char separator;
    gboolean decimal_comma;
} Dialect;

static void append_text(GString *out, const char *text, const Dialect *dialect)
{
    char first = text[strspn(text, "'")];
    gboolean formula = first && strchr(FORMULA_STARTS, first);
    gboolean quoted = dialect->separator == '\t' ? strpbrk(text, "\"\t\r\n") != NULL
                                                 : formula || strpbrk(text, "\"\r\n" SEPARATORS);
    if (quoted)
        g_string_append_c(out, '"');
    if (formula)
        g_string_append_c(out, '\'');
    for (const char *at = text; *at; at++) {
        if (*at == '"')
            g_string_append_c(out, '"');
        g_string_append_c(out, *at);
    }
    if (quoted)
        g_string_append_c(out, '"');
}

static GString *write_rows(const StkTable *table, const Dialect *dialect)
{
    GString *out = g_string_sized_new(table->pool->len);
    for (int row = 0; row < stk_table_n_rows(table); row++) {
        for (int column = 0; column < table->n_columns; column++) {
            const char *text = stk_table_cell(table, row, column);
            if (column > 0)
                g_string_append_c(out, dialect->separator);
            if (stk_table_cell_kind(table, row, column) != STK_CELL_NUMBER) {
                append_text(out, text, dialect);
                continue;
            }
            gsize start = out->len;
            g_string_append(out, text);
            if (dialect->decimal_comma)
                g_strdelimit(out->str + start, ".", ',');
        }
        g_string_append_c(out, '\n');
    }
    return out;
}

char *stk_table_to_tsv(const StkTable *table, StkDecimalMark mark)
{
    return g_string_free(write_rows(table, &(Dialect){'\t', mark == STK_DECIMAL_COMMA}), FALSE);
}

char *stk_table_to_csv(const StkTable *table)
{
    return g_string_free(write_rows(table, &(Dialect){',', FALSE}), FALSE);
}
