#include "io/text/encoding.h"

#include "io/fail.h"
#include "io/text/words.h"

#include <uchardet.h>

#define SAMPLE_BYTES 65536
/* With fewer non-ASCII bytes than this, statistics cannot tell Latin code pages apart. */
#define ENOUGH_FOR_STATISTICS 40
#define WESTERN "WINDOWS-1252"

int stk_line_at(const char *text, const char *at)
{
    int line = 1;
    for (const char *c = text; c < at; c++)
        line += *c == '\n' || (*c == '\r' && c[1] != '\n');
    return line;
}

static const char *marked_encoding(const char *data, gsize size, gsize *mark_length)
{
    static const struct {
        const char *mark;
        gsize length;
        const char *encoding;
    } marks[] = {
        {"\xEF\xBB\xBF", 3, "UTF-8"},    {"\xFF\xFE\0\0", 4, "UTF-32LE"},
        {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {"\xFF\xFE", 2, "UTF-16LE"},
        {"\xFE\xFF", 2, "UTF-16BE"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(marks); i++) {
        if (size >= marks[i].length && memcmp(data, marks[i].mark, marks[i].length) == 0) {
            *mark_length = marks[i].length;
            return marks[i].encoding;
        }
    }

    /* Without a mark, UTF-16 shows in the zero halves of its digits and separators. */
    gsize zeros[2] = {0}, count = MIN(size, 512);
    for (gsize i = 0; i < count; i++)
        zeros[i % 2] += data[i] == '\0';
    if (zeros[1] > count / 4 && zeros[0] <= count / 32)
        return "UTF-16LE";
    return zeros[0] > count / 4 && zeros[1] <= count / 32 ? "UTF-16BE" : NULL;
}

static gboolean is_high(char c)
{
    return (guchar)c >= 0x80;
}

typedef struct {
    int sequences, strays; /* valid UTF-8 beyond ASCII, and bytes that are not */
    int high, in_long_runs, symbols_in_words;
    GString *words; /* those with a non-ASCII byte: the digits around them only mislead */
} Survey;

static void survey_word(Survey *survey, const char *word, gsize length)
{
    int run = 0, high = 0;
    for (gsize i = 0; i <= length; i++) {
        if (i < length && is_high(word[i])) {
            guchar c = word[i];
            run++;
            high++;
            survey->symbols_in_words += c < 0xC0 && i > 0 && g_ascii_isalpha(word[i - 1]) &&
                                        g_ascii_islower(word[i + 1]) &&
                                        !strchr("\x92\x96\x9A\x9C\x9E\xA0\xB2", c);
        } else {
            survey->in_long_runs += run >= 3 ? run : 0;
            run = 0;
        }
    }
    survey->high += high;
    if (high > 0)
        g_string_append_c(g_string_append_len(survey->words, word, (gssize)length), ' ');
}

static void survey_text(Survey *survey, const char *data, gsize size)
{
    for (gsize i = 0; i < size && survey->words->len < SAMPLE_BYTES;) {
        gsize length = strcspn(data + i, ",;\t\r\n\"");
        survey_word(survey, data + i, MIN(length, SAMPLE_BYTES));
        i += length + 1;
    }
    for (const char *at = survey->words->str; *at;) {
        gboolean valid = (gint32)g_utf8_get_char_validated(at, -1) >= 0;
        survey->sequences += valid && is_high(*at);
        survey->strays += !valid;
        at = valid ? g_utf8_next_char(at) : at + 1;
    }
}

static char *ask_uchardet(const GString *words)
{
    /* It names the standards, but files come from Windows, whose code pages extend them. */
    static const char *const supersets[][2] = {
        {"ISO-8859-1", WESTERN},          {"ISO-8859-15", WESTERN}, {"ISO-8859-9", "WINDOWS-1254"},
        {"SHIFT_JIS", "CP932"},           {"EUC-KR", "CP949"},      {"UHC", "CP949"},
        {"MAC-CYRILLIC", "WINDOWS-1251"},
    };
    uchardet_t detector = uchardet_new();
    uchardet_handle_data(detector, words->str, words->len);
    uchardet_data_end(detector);
    const char *name = uchardet_get_charset(detector);
    for (gsize i = 0; i < G_N_ELEMENTS(supersets); i++)
        if (g_ascii_strcasecmp(name, supersets[i][0]) == 0)
            name = supersets[i][1];
    char *encoding = *name ? g_strdup(name) : NULL;
    uchardet_delete(detector);
    return encoding;
}

/* Code pages of two bytes to a character, and the first bytes of their everyday characters. */
typedef struct {
    const char *encoding;
    guchar everyday[2][2];
    guchar lowest_second;
    int fewest; /* characters that tell it from the others */
} WidePage;

static gboolean fits_wide_page(const GString *words, const WidePage *page)
{
    int everyday = 0, others = 0, neighbours = 0;
    gboolean after_wide = FALSE;
    for (const guchar *at = (const guchar *)words->str; *at; at++) {
        gboolean wide = at[1] >= page->lowest_second &&
                        ((*at >= page->everyday[0][0] && *at <= page->everyday[0][1]) ||
                         (*at >= page->everyday[1][0] && *at <= page->everyday[1][1]));
        everyday += wide;
        others += !wide && *at >= 0x80;
        neighbours += wide && after_wide;
        after_wide = wide;
        at += wide;
    }
    g_autofree char *text =
        g_convert(words->str, (gssize)words->len, "UTF-8", page->encoding, NULL, NULL, NULL);
    return text && everyday >= page->fewest && 3 * neighbours >= everyday && 8 * others <= everyday;
}

/* A row of headings is too little for statistics, but enough to see how its bytes pair up. */
static const char *guess_wide_page(const GString *words)
{
    static const WidePage pages[] = {
        {"CP932", {{0x81, 0x83}, {0x88, 0x98}}, 0x40, 2},
        {"CP949", {{0xB0, 0xC8}, {0xA1, 0xA1}}, 0xA1, 6},
        {"GB18030", {{0xB0, 0xD7}, {0xA1, 0xA3}}, 0xA1, 4},
        {"BIG5", {{0xA4, 0xC6}, {0xA1, 0xA1}}, 0x40, 6},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(pages); i++)
        if (fits_wide_page(words, &pages[i]))
            return pages[i].encoding;
    return NULL;
}

static gboolean is_latin(const char *encoding)
{
    return encoding &&
           stk_word_in(encoding, WESTERN "|WINDOWS-1250|WINDOWS-1254|WINDOWS-1257|ISO-8859-2|"
                                         "ISO-8859-3|ISO-8859-4|ISO-8859-10|ISO-8859-13|ISO-8859-"
                                         "16|IBM852|MAC-CENTRALEUROPE");
}

static char *guess_code_page(const Survey *survey)
{
    const char *wide = guess_wide_page(survey->words);
    if (wide)
        return g_strdup(wide);
    gboolean other_script = 3 * survey->in_long_runs >= survey->high;
    gboolean latin = !other_script && survey->symbols_in_words == 0;
    if (latin && survey->high < ENOUGH_FOR_STATISTICS)
        return g_strdup(WESTERN);
    char *encoding = ask_uchardet(survey->words);
    /* Whole words of accented letters are no Latin script, whatever the statistics say. */
    if (other_script && is_latin(encoding))
        g_clear_pointer(&encoding, g_free);
    return encoding || !latin ? encoding : g_strdup(WESTERN);
}

static GBytes *convert(const char *data, gsize size, const char *encoding, GError **error)
{
    gsize length = 0;
    char *text = g_convert(data, (gssize)size, "UTF-8", encoding, NULL, &length, error);
    return text ? g_bytes_new_take(text, length) : NULL;
}

/* UTF-8 that was edited in a program that knew only the Western code page. */
static GBytes *mend_strays(const char *data, gsize size)
{
    GString *text = g_string_sized_new(size);
    const char *at = data, *stray = NULL;
    for (; !g_utf8_validate_len(at, data + size - at, &stray); at = stray + 1) {
        g_autofree char *letter = g_convert(stray, 1, "UTF-8", WESTERN, NULL, NULL, NULL);
        g_string_append_len(text, at, stray - at);
        g_string_append(text, letter ? letter : "\uFFFD");
    }
    return g_string_free_to_bytes(g_string_append(text, at));
}

static void warn_of_guess(GBytes *decoded, const char *encoding, const char *source,
                          StkReadLog *log)
{
    const char *text = g_bytes_get_data(decoded, NULL), *at = text;
    while (*at && !is_high(*at))
        at++;
    while (at > text && !strchr(",;\t\r\n\"", at[-1]))
        at--;
    g_autofree char *word = g_strndup(at, strcspn(at, ",;\t\r\n\""));
    g_autofree char *sample = stk_excerpt(word);
    g_autofree char *place = stk_place_in_document(source, stk_line_at(text, at), NULL);
    stk_read_log_warn(log,
                      _("%s: The file is not valid UTF-8. It was read with the encoding %s, which "
                        "gives “%s”. If that is wrong, choose the encoding."),
                      place, encoding, sample);
    stk_read_log_note_guess(log, STK_QUESTION_ENCODING);
}

/* A wrong code page turns letters into the control characters from U+0080 to U+009F. */
static gboolean has_controls(GBytes *decoded)
{
    for (const char *at = g_bytes_get_data(decoded, NULL); (at = strchr(at, '\xC2')); at++)
        if ((guchar)at[1] < 0xA0)
            return TRUE;
    return FALSE;
}

static GBytes *decode_legacy(const char *data, gsize size, const char *first_bad,
                             const char *source, StkReadLog *log, GError **error)
{
    g_autoptr(GString) words = g_string_new(NULL);
    Survey survey = {.words = words};
    survey_text(&survey, data, size);

    gboolean mixed = !guess_wide_page(words) && survey.sequences >= survey.strays &&
                     survey.strays < ENOUGH_FOR_STATISTICS && words->len < SAMPLE_BYTES;
    g_autofree char *encoding = mixed ? g_strdup("UTF-8 + " WESTERN) : guess_code_page(&survey);
    GBytes *decoded = NULL;
    if (encoding)
        decoded = mixed ? mend_strays(data, size) : convert(data, size, encoding, NULL);
    if (decoded && has_controls(decoded))
        g_clear_pointer(&decoded, g_bytes_unref);
    if (decoded) {
        warn_of_guess(decoded, encoding, source, log);
        return decoded;
    }
    g_autofree char *place = stk_place_in_document(source, stk_line_at(data, first_bad), NULL);
    g_set_error(
        error, STK_ERROR, STK_ERROR_AMBIGUOUS,
        _("%s: The text is not UTF-8, and its encoding cannot be told. Choose the encoding, "
          "or save the file as UTF-8."),
        place);
    stk_read_log_ask(log, STK_QUESTION_ENCODING, error);
    return NULL;
}

static gboolean check_no_nul(const char *data, gsize size, const char *source, GError **error)
{
    return !memchr(data, '\0', size) ||
           STK_BAD_INPUT(error, _("%s: This is not a text file, or it is damaged."), source);
}

static GBytes *decode_known(const char *data, gsize size, const char *encoding, const char *source,
                            GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(GBytes) decoded = convert(data, size, encoding, &cause);
    if (!decoded) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("%s: The file cannot be read with the encoding %s: %s."), source, encoding,
                    cause->message);
        return NULL;
    }
    const char *text = g_bytes_get_data(decoded, &size);
    if (!check_no_nul(text, size, source, error))
        return NULL;
    char *valid = g_utf8_make_valid(text, (gssize)size);
    return g_bytes_new_take(valid, strlen(valid));
}

GBytes *stk_decode_text(GBytes *bytes, const char *source, const StkReadOptions *options,
                        StkReadLog *log, GError **error)
{
    gsize size = 0, mark = 0;
    const char *data = g_bytes_get_data(bytes, &size);
    const char *marked = marked_encoding(data, size, &mark);
    if (size == mark) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("%s: The file is empty."), source);
        return NULL;
    }
    data += mark;
    size -= mark;
    if (marked && !g_str_equal(marked, "UTF-8"))
        return decode_known(data, size, marked, source, error);
    if (!check_no_nul(data, size, source, error))
        return NULL;

    /* A chosen code page is for the files that need one: a folder may hold UTF-8 beside them. */
    const char *first_bad = NULL;
    if (g_utf8_validate_len(data, size, &first_bad))
        return g_bytes_new_with_free_func(data, size, (GDestroyNotify)g_bytes_unref,
                                          g_bytes_ref(bytes));
    if (options && options->encoding && *options->encoding)
        return decode_known(data, size, options->encoding, source, error);
    return decode_legacy(data, size, first_bad, source, log, error);
}
