#include "io/text/json.h"

#include "io/fail.h"
#include "io/text/encoding.h"
#include "io/text/words.h"
#include "model/sizes.h"

#include <math.h>

static const char *skip_space(const char *at)
{
    while (*at == ' ' || *at == '\n' || *at == '\r' || *at == '\t')
        at++;
    return at;
}

/* From the opening quote to beyond the closing one, or to the end of the text. */
static const char *skip_string(const char *at, gboolean *closed)
{
    for (at++; *at && *at != '"'; at++)
        if (*at == '\\' && at[1])
            at++;
    if (closed)
        *closed = *at == '"';
    return *at ? at + 1 : at;
}

/* Numbers and literals are checked when they are read, where the message can name their key. */
static const char *skip_word(const char *at)
{
    while (g_ascii_isalnum(*at) || *at == '.' || *at == '-' || *at == '+')
        at++;
    return at;
}

typedef struct {
    const char *at;
    char closers[STK_MAX_NESTING];
    int depth;
} Checker;

static gboolean fail_syntax(const Checker *checker, GError **error)
{
    if (!*checker->at)
        return STK_BAD_INPUT(error, _("The file ends too early. It may be cut off."));
    g_autofree char *excerpt = stk_excerpt(checker->at);
    return STK_BAD_INPUT(error, _("This is not valid JSON: “%s”."), excerpt);
}

static gboolean accept(Checker *checker, char c)
{
    checker->at = skip_space(checker->at);
    if (*checker->at != c)
        return FALSE;
    checker->at = skip_space(checker->at + 1);
    return TRUE;
}

static gboolean accept_scalar(Checker *checker)
{
    const char *start = checker->at;
    gboolean closed = TRUE;
    checker->at = *start == '"' ? skip_string(start, &closed) : skip_word(start);
    return closed && checker->at > start;
}

/* A comma after the last item is let through, since hand edits leave one. */
static gboolean check_syntax(Checker *checker, GError **error)
{
    do {
        char closer = (char)(checker->depth > 0 ? checker->closers[checker->depth - 1] : '\0');
        if (closer && accept(checker, closer)) {
            checker->depth--;
        } else if (closer == '}' &&
                   !(*checker->at == '"' && accept_scalar(checker) && accept(checker, ':'))) {
            return fail_syntax(checker, error);
        } else if (*checker->at == '{' || *checker->at == '[') {
            if (checker->depth == STK_MAX_NESTING)
                return STK_FAIL(error, STK_ERROR_LIMIT,
                                _("The file is nested more deeply than the limit of %d levels."),
                                STK_MAX_NESTING);
            checker->closers[checker->depth++] = *checker->at++ == '{' ? '}' : ']';
            continue;
        } else if (!accept_scalar(checker)) {
            return fail_syntax(checker, error);
        }
        if (checker->depth > 0 && !accept(checker, ',') &&
            *checker->at != checker->closers[checker->depth - 1])
            return fail_syntax(checker, error);
    } while (checker->depth > 0);
    /* One of the files that UnitCommitment.jl publishes closes its last brace twice. */
    accept(checker, '}');
    return !*checker->at || fail_syntax(checker, error);
}

StkJson *stk_json_new(GBytes *bytes, const char *path, const StkReadOptions *options,
                      StkReadLog *log, GError **error)
{
    g_autoptr(StkJson) json = g_new0(StkJson, 1);
    json->source = g_filename_display_name(path);
    json->bytes = stk_decode_text(bytes, json->source, options, log, error);
    if (!json->bytes)
        return NULL;
    json->text = g_bytes_get_data(json->bytes, NULL);
    json->root = skip_space(json->text);

    Checker checker = {.at = json->root};
    if (!check_syntax(&checker, error)) {
        stk_json_blame(json, checker.at, NULL, error);
        return NULL;
    }
    return stk_json_need(json, NULL, json->root, NULL, '{', error) ? g_steal_pointer(&json) : NULL;
}

void stk_json_free(StkJson *json)
{
    if (!json)
        return;
    g_free(json->source);
    g_bytes_unref(json->bytes);
    g_free(json);
}

static const char *skip_value(const char *at)
{
    if (*at != '{' && *at != '[')
        return *at == '"' ? skip_string(at, NULL) : skip_word(at);
    int depth = 0;
    do {
        at += strcspn(at, "\"{}[]");
        if (*at == '"')
            at = skip_string(at, NULL);
        else
            depth += strchr("{[", *at++) ? 1 : -1;
    } while (depth > 0);
    return at;
}

/* The item after an opening bracket or a comma. */
const char *stk_json_first(const char *container)
{
    const char *at = skip_space(container + 1);
    return *at == '}' || *at == ']' ? NULL : at;
}

const char *stk_json_next(const char *item)
{
    const char *at = skip_space(skip_value(item));
    if (*at == ':')
        at = skip_space(skip_value(skip_space(at + 1)));
    return *at == ',' ? stk_json_first(at) : NULL;
}

int stk_json_count(const char *container, int most)
{
    int count = 0;
    for (const char *item = stk_json_first(container); item && count < most;
         item = stk_json_next(item))
        count++;
    return count;
}

const char *stk_json_value_of(const char *key)
{
    return skip_space(skip_space(skip_string(key, NULL)) + 1);
}

void stk_json_members(const char *object, const char *const *names, int count, const char **values)
{
    int left = count;
    for (int i = 0; i < count; i++)
        values[i] = NULL;
    if (!object || *object != '{')
        return;
    for (const char *key = stk_json_first(object); key; key = stk_json_next(key)) {
        gsize length = skip_string(key, NULL) - key - 2;
        g_autofree char *unescaped = memchr(key, '\\', length + 1) ? stk_json_string(key) : NULL;
        const char *text = unescaped ? unescaped : key + 1;
        length = unescaped ? strlen(unescaped) : length;
        for (int i = 0; i < count; i++) {
            if (!values[i] && strncmp(text, names[i], length) == 0 && !names[i][length]) {
                values[i] = stk_json_value_of(key);
                left--;
            }
        }
        if (left == 0)
            return;
    }
}

const char *stk_json_member(const char *object, const char *name)
{
    const char *value = NULL;
    stk_json_members(object, &name, 1, &value);
    return value;
}

/* The code unit of an escape such as \u00e9; 0 if there is none. */
static gunichar read_code_unit(const char *at)
{
    gunichar unit = 0;
    if (at[0] != '\\' || at[1] != 'u')
        return 0;
    for (int i = 2; i < 6; i++) {
        if (!g_ascii_isxdigit(at[i]))
            return 0;
        unit = 16 * unit + g_ascii_xdigit_value(at[i]);
    }
    return unit;
}

static const char *append_escape(GString *text, const char *at)
{
    static const char letters[] = "bfnrt", controls[] = "\b\f\n\r\t";
    gunichar c = read_code_unit(at);
    if (c == 0) {
        const char *letter = strchr(letters, at[1]);
        g_string_append_c(text, letter ? controls[letter - letters] : at[1]);
        return at + 2;
    }
    gunichar low = read_code_unit(at + 6);
    if (c >= 0xD800 && c < 0xDC00 && low >= 0xDC00 && low < 0xE000) {
        c = 0x10000 + ((c - 0xD800) << 10) + (low - 0xDC00);
        at += 6;
    }
    g_string_append_unichar(text, g_unichar_validate(c) ? c : 0xFFFD);
    return at + 6;
}

char *stk_json_string(const char *value)
{
    if (!value || *value != '"')
        return NULL;
    GString *text = g_string_new(NULL);
    for (const char *at = value + 1; *at != '"';) {
        if (*at == '\\')
            at = append_escape(text, at);
        else
            g_string_append_c(text, *at++);
    }
    return g_string_free(text, FALSE);
}

gboolean stk_json_number(const char *value, double *number)
{
    if (!value)
        return FALSE;
    gboolean quoted = *value == '"';
    const char *start = value + quoted, *end = skip_word(start);
    if ((end - start == 4 && g_str_has_prefix(start, "true")) ||
        (end - start == 5 && g_str_has_prefix(start, "false"))) {
        *number = *start == 't';
        return TRUE;
    }
    if (end == start || start + strspn(start, "0123456789+-.eE") != end || (quoted && *end != '"'))
        return FALSE;
    char *stop = NULL;
    *number = g_ascii_strtod(start, &stop);
    return stop == end && isfinite(*number);
}

gboolean stk_json_blame(const StkJson *json, const char *at, const char *name, GError **error)
{
    g_autofree char *place = stk_place_in_document(json->source, stk_line_at(json->text, at), name);
    g_prefix_error(error, "%s: ", place);
    return FALSE;
}

static gboolean fail_as_absent(const StkJson *json, const char *parent, const char *name,
                               GError **error)
{
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("“%s” is missing."), name);
    return stk_json_blame(json, parent, NULL, error);
}

gboolean stk_json_need(const StkJson *json, const char *parent, const char *value, const char *name,
                       char opening, GError **error)
{
    if (!value)
        return fail_as_absent(json, parent, name, error);
    if (*value == opening)
        return TRUE;
    g_set_error_literal(error, STK_ERROR, STK_ERROR_INPUT,
                        opening == '{' ? _("An object in braces is expected here.")
                                       : _("A list in square brackets is expected here."));
    return stk_json_blame(json, value, name, error);
}

gboolean stk_json_need_number(const StkJson *json, const char *parent, const char *value,
                              const char *name, double *number, GError **error)
{
    if (!value)
        return fail_as_absent(json, parent, name, error);
    if (stk_json_number(value, number))
        return TRUE;
    g_autofree char *text = g_strndup(value, skip_value(value) - value);
    g_autofree char *excerpt = stk_excerpt(text);
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("“%s” is not a number."), excerpt);
    return stk_json_blame(json, value, name, error);
}

gboolean stk_json_need_numbers(const StkJson *json, const char *parent, const char *value,
                               const char *name, double *numbers, int count, GError **error)
{
    if (!stk_json_need(json, parent, value, name, '[', error))
        return FALSE;
    const char *item = stk_json_first(value);
    int n = 0;
    for (; item && n < count; item = stk_json_next(item), n++) {
        if (!stk_json_number(item, &numbers[n])) {
            g_autofree char *key = g_strdup_printf(_("%s, period %d"), name, n + 1);
            return stk_json_need_number(json, value, item, key, &numbers[n], error);
        }
    }
    if (n == count && !item)
        return TRUE;
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                _("The number of values is %d, but the number of periods is %d."),
                stk_json_count(value, G_MAXINT), count);
    return stk_json_blame(json, value, name, error);
}
