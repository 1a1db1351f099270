#include "io/peers/matpower/script.h"

#include "io/table/table-private.h"
#include "io/text/encoding.h"
#include "io/text/words.h"

#define TABLES "baseMVA|bus|gen|branch|gencost|dcline"
#define LISTS "genfuel|gen_name"
#define SPACES " \t"
#define MOST_CONVERSIONS 100

typedef struct {
    StkScript *script;
    char *code;  /* the file without its comments; offsets are the same */
    int skipped; /* how deep within an `if` that is switched off */
    int n_conversions;
} ScriptParser;

gboolean stk_script_fail(const StkScript *script, gsize offset, const char *format, ...)
{
    if (script->peer->error)
        return FALSE;

    const char *text = g_bytes_get_data(script->text, NULL);
    g_autofree char *place =
        stk_place_in_document(script->peer->source, stk_line_at(text, text + offset), NULL);
    va_list arguments;
    va_start(arguments, format);
    GError *error = g_error_new_valist(STK_ERROR, STK_ERROR_INPUT, format, arguments);
    va_end(arguments);
    return stk_peer_take_error(script->peer, place, error);
}

/* After a value, an apostrophe transposes it. */
static gboolean opens_text(const char *code, const char *at)
{
    return *at == '"' ||
           (*at == '\'' && (at == code || !(g_ascii_isalnum(at[-1]) || strchr(")]}._", at[-1]))));
}

/* From the opening quote to the closing one, or to the last byte of the line. */
static char *end_of_text(char *at)
{
    for (char quote = *at; at[1] && at[1] != '\n'; at++)
        if (at[1] == quote && (at += 1)[1] != quote)
            return at;
    return at;
}

static gboolean is_alone(const char *at, const char *mark)
{
    return stk_script_accept(&at, mark) && strchr("\r\n", at[strspn(at, SPACES)]);
}

static void blank_comments(char *code)
{
    int n_blocks = 0;

    for (char *at = code; *at; at++) {
        if (*at == '\r')
            *at = at[1] == '\n' ? ' ' : '\n';
    }
    for (char *at = code; *at; at++) {
        gboolean begins_line = at == code || at[-1] == '\n';
        gboolean continues = n_blocks == 0 && strncmp(at, "...", 3) == 0;
        n_blocks += begins_line && is_alone(at, "%{");
        if (n_blocks > 0 || continues || *at == '%' || *at == '#') {
            gsize length = strcspn(at, "\n");
            n_blocks -= n_blocks > 0 && is_alone(at, "%}");
            memset(at, ' ', length + (continues && at[length]));
            at += length - !at[length];
        } else if (opens_text(code, at)) {
            at = end_of_text(at);
        }
    }
}

/* NULL if a bracket is never closed. */
static char *end_of_statement(const ScriptParser *parser, char *at)
{
    int depth = 0;

    for (; *at && (depth > 0 || !strchr(";,\n", *at)); at++) {
        if (opens_text(parser->code, at))
            at = end_of_text(at);
        else
            depth += strchr("([{", *at) ? 1 : strchr(")]}", *at) ? -1 : 0;
        if (depth > STK_MAX_NESTING) {
            stk_peer_fail(parser->script->peer, STK_ERROR_LIMIT, NULL,
                          _("The file is nested more deeply than the limit of %d levels."),
                          STK_MAX_NESTING);
            return NULL;
        }
    }
    return depth > 0 ? NULL : at;
}

static void matrix_free(gpointer data)
{
    StkMatrix *matrix = data;
    g_clear_pointer(&matrix->numbers, g_array_unref);
    g_clear_pointer(&matrix->texts, g_ptr_array_unref);
    g_array_unref(matrix->offsets);
    g_free(matrix);
}

static StkMatrix *add_matrix(StkScript *script, const char *field)
{
    StkMatrix *matrix = g_new0(StkMatrix, 1);
    matrix->offsets = g_array_new(FALSE, FALSE, sizeof(int));
    g_hash_table_insert(script->fields, g_strdup(field), matrix);
    return matrix;
}

static gboolean is_at_end(const char *at)
{
    return !at[strspn(at, SPACES)];
}

static gboolean refuse(const ScriptParser *parser, const char *statement)
{
    g_autofree char *excerpt = stk_excerpt(statement + strspn(statement, SPACES));
    return stk_script_fail(parser->script, (gsize)(statement - parser->code),
                           _("“%s” is code that could change the case, and Stoker runs none. Load "
                             "the case in MATPOWER, and write it with savecase."),
                           excerpt);
}

static char *read_cell(const ScriptParser *parser, char *at, StkMatrix *matrix)
{
    char *end = NULL;
    double value = g_ascii_strtod(at, &end);

    if (!strchr(SPACES ",;\n]", *end) || end == at) {
        end = at + strcspn(at, SPACES ",;\n]");
        g_autofree char *text = g_strndup(at, (gsize)(end - at)), *excerpt = stk_excerpt(text);
        const char *rest = text;
        value = stk_script_constant(parser->script, &rest, FALSE);
        if (isnan(value) || *rest)
            stk_script_fail(parser->script, (gsize)(at - parser->code), _("“%s” is not a number."),
                            excerpt);
    }
    g_array_append_val(matrix->numbers, value);
    if (matrix->numbers->len > STK_MAX_TABLE_CELLS)
        stk_peer_fail(parser->script->peer, STK_ERROR_LIMIT, NULL,
                      _("A table has more than the limit of %d cells."), STK_MAX_TABLE_CELLS);
    return end;
}

/* From after the opening bracket. */
static gboolean read_numbers(const ScriptParser *parser, char *at, const char *field)
{
    StkScript *script = parser->script;
    g_autoptr(GArray) numbers = g_array_new(FALSE, TRUE, sizeof(double));
    g_autoptr(GArray) offsets = g_array_new(FALSE, FALSE, sizeof(int));
    StkMatrix read = {.numbers = numbers};

    for (at += strspn(at, SPACES ",;\n"); *at && *at != ']' && !script->peer->error;
         at += strspn(at, SPACES ",;\n")) {
        int offset = (int)(at - parser->code), length = 0;
        for (; !strchr(";\n]", *at) && !script->peer->error; at += strspn(at, SPACES ","), length++)
            at = read_cell(parser, at, &read);
        if (read.n_rows++ > 0 && length != read.n_columns)
            stk_script_fail(script, (gsize)offset,
                            _("This row has %1$d numbers, but those before it have %2$d."), length,
                            read.n_columns);
        read.n_columns = length;
        g_array_append_val(offsets, offset);
    }
    if (script->peer->error || *at != ']' || !is_at_end(at + 1))
        return FALSE;

    StkMatrix *matrix = add_matrix(script, field);
    g_array_unref(matrix->offsets);
    *matrix = (StkMatrix){read.n_rows, read.n_columns, g_steal_pointer(&numbers), NULL,
                          g_steal_pointer(&offsets)};
    return TRUE;
}

static void read_texts(const ScriptParser *parser, char *at, const char *field)
{
    StkMatrix *matrix = add_matrix(parser->script, field);
    gboolean begins_row = TRUE;

    matrix->texts = g_ptr_array_new_with_free_func(g_free);
    for (; *at && matrix->n_rows <= STK_MAX_TABLE_ROWS; at++) {
        begins_row |= *at == ';' || *at == '\n';
        if (*at != '\'' && *at != '"')
            continue;
        char *end = end_of_text(at);
        if (begins_row && end > at) {
            g_autoptr(GString) text = g_string_new_len(at + 1, end - at - 1);
            g_string_replace(text, "''", "'", 0);
            g_ptr_array_add(matrix->texts, g_strstrip(g_utf8_make_valid(text->str, -1)));
            matrix->n_rows++;
        }
        begins_row = FALSE;
        at = end;
    }
}

/* "(:, [PD, QD])" or "(:, 3)", as a bit for each column; 0 if it is anything else. */
static guint64 read_columns(const StkScript *script, const char **at)
{
    guint64 columns = 0;
    if (!stk_script_accept(at, "(") || !stk_script_accept(at, ":") || !stk_script_accept(at, ","))
        return 0;

    gboolean is_list = stk_script_accept(at, "[");
    do {
        double column = stk_script_constant(script, at, TRUE);
        if (!(column >= 1 && column < 64))
            return 0;
        columns |= G_GUINT64_CONSTANT(1) << (int)column;
        stk_script_accept(at, ",");
    } while (is_list && !stk_script_accept(at, "]"));
    return stk_script_accept(at, ")") ? columns : 0;
}

/* Such as "mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3", from after its first word. */
static gboolean read_conversion(ScriptParser *parser, const char *at, const char *word,
                                const char *field)
{
    const StkScript *script = parser->script;
    const StkMatrix *matrix = stk_script_matrix(script, field);
    guint64 columns = read_columns(script, &at);

    if (!matrix || !columns || !stk_script_accept(&at, "=") ||
        ++parser->n_conversions > MOST_CONVERSIONS)
        return FALSE;
    /* Reactive load plays no part, however it is worked out. */
    if (g_str_equal(field, "bus") && columns == 1 << 4)
        return TRUE;
    if (!stk_script_accept(&at, word) || read_columns(script, &at) != columns)
        return FALSE;
    stk_script_accept(&at, ".");

    gboolean divides = stk_script_accept(&at, "/");
    double by =
        divides || stk_script_accept(&at, "*") ? stk_script_constant(script, &at, TRUE) : NAN;
    if (!isfinite(by) || by == 0 || !is_at_end(at))
        return FALSE;
    for (guint i = 0; i < matrix->numbers->len; i++) {
        guint column = i % (guint)matrix->n_columns + 1;
        double *cell = &g_array_index(matrix->numbers, double, i);
        if (column < 64 && (columns >> column & 1))
            *cell = divides ? *cell / by : *cell * by;
    }
    return TRUE;
}

static void omit_field(StkPeer *peer, const char *field)
{
    if (stk_word_in(field, "version") || g_str_has_prefix(field, "order."))
        return;
    if (stk_word_in(field, "areas|area|bus_name|gentype|branch_name|success|et|f|iterations"))
        stk_peer_omit(peer, STK_HARMLESS, _("Labels and results are not used."), field);
    else
        stk_peer_omit(peer, STK_COULD_MATTER, _("Fields that Stoker cannot model are ignored."),
                      field);
}

static gboolean read_assignment(ScriptParser *parser, const char *word, char *rest)
{
    StkScript *script = parser->script;
    const char *at = rest;
    const char *field = g_str_has_prefix(word, script->holder) ? word + strlen(script->holder) : "";
    gboolean is_table = *field && stk_word_in(field, TABLES),
             is_plain = stk_script_accept(&at, "=");

    if (is_table && !is_plain)
        return read_conversion(parser, at, word, field);
    if (is_table && stk_script_accept(&at, "["))
        return read_numbers(parser, rest + (at - rest), field);
    if (*field && stk_word_in(field, LISTS) && is_plain && stk_script_accept(&at, "{")) {
        read_texts(parser, rest + (at - rest), field);
        return TRUE;
    }
    if (*field && *script->holder && !is_table) {
        omit_field(script->peer, field);
        return TRUE;
    }
    /* The case as a whole is replaced, or something is called that might reach it. */
    if ((g_str_has_prefix(script->holder, word) && script->holder[strlen(word)] == '.') ||
        !is_plain)
        return stk_word_in(word, "define_constants|clear|clc|disp|fprintf|format");

    double value = stk_script_constant(script, &at, FALSE);
    value = is_at_end(at) ? value : NAN;
    if (!is_table) {
        g_hash_table_insert(script->constants, g_strdup(word), g_memdup2(&value, sizeof value));
        return TRUE;
    }
    StkMatrix *matrix = add_matrix(script, field);
    int offset = (int)(rest - parser->code);
    matrix->n_rows = matrix->n_columns = 1;
    matrix->numbers = g_array_append_val(g_array_new(FALSE, FALSE, sizeof value), value);
    g_array_append_val(matrix->offsets, offset);
    return !isnan(value);
}

static void read_heading(StkScript *script, const char *at)
{
    g_autofree char *result = NULL;

    stk_script_accept(&at, "[");
    result = stk_script_word(&at);
    g_free(script->holder);
    /* Format 1 returns each table by itself. */
    script->holder =
        !result || stk_word_in(result, "baseMVA") ? g_strdup("") : g_strconcat(result, ".", NULL);
    at = strchr(at, '=');
    script->name = at && stk_script_accept(&at, "=") ? stk_script_word(&at) : NULL;
}

/* Returns whether to go on. */
static gboolean read_statement(ScriptParser *parser, char *statement)
{
    StkScript *script = parser->script;
    const char *at = statement;
    g_autofree char *word = stk_script_word(&at);

    if (parser->skipped > 0 && word) {
        parser->skipped += stk_word_in(word, "if|for|while|switch|try") -
                           stk_word_in(word, "end|endif|endfor|endwhile");
        return parser->skipped != 1 || !stk_word_in(word, "else|elseif") ||
               refuse(parser, statement);
    }
    /* Such as "[PQ, PV, REF] = idx_bus", which only names columns. */
    if (!word)
        return parser->skipped > 0 || is_at_end(at) || strstr(at, "idx_") ||
               refuse(parser, statement);
    if (stk_word_in(word, "return|end|endfunction") ||
        (g_str_equal(word, "function") && (script->name || g_hash_table_size(script->fields) > 0)))
        return FALSE;
    if (g_str_equal(word, "function")) {
        read_heading(script, at);
        return TRUE;
    }
    if (g_str_equal(word, "if")) {
        parser->skipped = 1;
        return (stk_script_constant(script, &at, FALSE) == 0 && is_at_end(at)) ||
               refuse(parser, statement);
    }
    return read_assignment(parser, word, statement + (at - statement)) || refuse(parser, statement);
}

StkScript *stk_script_read(StkPeer *peer, GBytes *bytes)
{
    /* Bytes of an old code page stand only in comments and labels, and are not worth a warning. */
    GBytes *text = stk_decode_text(bytes, peer->source, &peer->options, NULL, &peer->error);
    if (!text)
        return NULL;

    StkScript *script = g_new(StkScript, 1);
    *script = (StkScript){
        peer, text, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, matrix_free),
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free), g_strdup("mpc.")};
    g_autofree char *code = g_strdup(g_bytes_get_data(text, NULL));
    ScriptParser parser = {script, code};
    blank_comments(code);
    for (char *at = code; *at && !peer->error;) {
        char *end = end_of_statement(&parser, at);
        if (!end) {
            stk_script_fail(script, (gsize)(at - code),
                            _("A bracket is never closed. The file may be cut off."));
            break;
        }
        gboolean is_last = !*end;
        *end = '\0';
        if (!read_statement(&parser, at))
            break;
        *end = is_last ? '\0' : ' ';
        at = end + !is_last;
    }
    return script;
}

void stk_script_free(StkScript *script)
{
    g_bytes_unref(script->text);
    g_hash_table_unref(script->fields);
    g_hash_table_unref(script->constants);
    g_free(script->holder);
    g_free(script->name);
    g_free(script);
}

const StkMatrix *stk_script_matrix(const StkScript *script, const char *field)
{
    const StkMatrix *matrix = g_hash_table_lookup(script->fields, field);
    return matrix && matrix->numbers ? matrix : NULL;
}

double stk_matrix_at(const StkMatrix *matrix, int row, int column)
{
    return column <= matrix->n_columns
               ? g_array_index(matrix->numbers, double, (gsize)row * matrix->n_columns + column - 1)
               : 0;
}
