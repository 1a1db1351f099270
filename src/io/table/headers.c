#include "io/table/headers.h"

#include "io/table/aliases.h"
#include "io/table/scales.h"
#include "io/text/words.h"
#include "io/text/zone-words.h"

#include <glib/gi18n-lib.h>

#define LONGEST_HEADING 200
#define MAX_KEY_BYTES 100
/* Remarks that leave a heading's meaning as it is. */
#define HARMLESS                                                                                   \
    "net|gross|total|system|forecast|actual|estimate|estimated|approx|optional|required|electric|" \
    "electrical|average|avg|mean|nominal|rated|nameplate|installed|each|perunit|perstart|perstop|" \
    "onoff|lhv|hhv|yn|yesno|10|01|1yes|1yes0no|0no1yes|truefalse|bool|boolean|flag|text|number|"   \
    "hhmm|hmm|hhmmss|1|2|3|4|5"

const StkRecordType stk_series_columns = {"periods", 0, stk_series_fields, STK_N_SERIES};

/* A heading taken apart. */
typedef struct {
    GString *name;
    GString *remarks; /* what is in brackets and is neither a measure nor harmless */
    char *measure;    /* from the brackets */
} Parts;

static gboolean looks_like_measure(const char *text)
{
    for (const char *at = text; *at; at = g_utf8_next_char(at))
        if (*at == '/' || *at == '%' ||
            g_unichar_type(g_utf8_get_char(at)) == G_UNICODE_CURRENCY_SYMBOL)
            return TRUE;
    return stk_has_word(text, "per");
}

static gboolean is_whole_measure(const char *text)
{
    g_auto(GStrv) halves = g_strsplit(text, ":", 2);
    return halves[0] && stk_measure_parse(halves[0], &(StkQuantity){0}) &&
           (!halves[1] || stk_measure_parse(halves[1], &(StkQuantity){0}));
}

static void take_remark(Parts *parts, const char *text)
{
    g_autofree char *squashed = stk_squash(text);
    if (is_whole_measure(text) || (!stk_word_in(squashed, HARMLESS) && looks_like_measure(text))) {
        /* "Start cost ($) (thousands)" */
        if (parts->measure && g_ascii_strcasecmp(parts->measure, text) == 0)
            return;
        g_autofree char *before = parts->measure;
        parts->measure = g_strstrip(before ? g_strjoin(" ", text, before, NULL) : g_strdup(text));
    } else if (*squashed && !stk_word_in(squashed, HARMLESS)) {
        g_string_append_printf(parts->remarks, "%s%s", parts->remarks->len ? " " : "", text);
    }
}

static void take_brackets(Parts *parts, const char *text)
{
    g_auto(GStrv) pieces = g_strsplit_set(text, is_whole_measure(text) ? "" : ",;", -1);
    for (char **piece = pieces; *piece; piece++)
        take_remark(parts, g_strstrip(*piece));
}

static void take_apart(Parts *parts, const char *heading)
{
    g_autofree char *head = g_utf8_make_valid(heading, (gssize)strnlen(heading, LONGEST_HEADING));
    g_autoptr(GString) text = g_string_new(head);
    g_string_replace(text, "（", "(", 0);
    g_string_replace(text, "）", ")", 0);
    *parts = (Parts){g_string_new(NULL), g_string_new(NULL)};
    for (const char *at = text->str; *at; at++) {
        /* The brackets of "MW/(m³/s)" belong to the measure. */
        if (!strchr("([{", *at) || (at > text->str && at[-1] == '/')) {
            g_string_append_c(parts->name, *at);
            continue;
        }
        const char *open = at++;
        for (int depth = 1; *at && (depth += !!strchr("([{", *at) - !!strchr(")]}", *at)) > 0;)
            at++;
        g_autofree char *inside = g_strndup(open + 1, at - open - 1);
        take_brackets(parts, inside);
        g_string_append_c(parts->name, ' ');
        at -= !*at;
    }
}

static gboolean fits(const StkMeaning *meaning, const char *measure, gboolean by_period)
{
    StkScale scale;
    if (!measure)
        return !meaning->needs_measure;
    return stk_field_takes_measure(meaning->field) &&
           stk_scale_find(&scale, meaning->field, measure, 60) &&
           (by_period || !scale.y.is_amount) &&
           (meaning->rank > STK_RANK_VAGUE ||
            !(scale.y.is_loose || scale.y.per == STK_PER_CAPACITY));
}

static gboolean adopt(StkHeading *heading, const StkMeaning *meaning, const char *measure)
{
    heading->meaning = *meaning;
    heading->is_implied = !measure && meaning->implied_measure;
    heading->measure = g_strdup(measure ? measure : meaning->implied_measure);
    return TRUE;
}

static void note_near(StkHeading *heading, const GArray *meanings, const char *remark)
{
    if (!meanings || !remark || heading->near)
        return;
    heading->near = g_array_index(meanings, StkMeaning, 0).field;
    heading->remark = g_strstrip(g_strdup(remark));
}

static gboolean adopt_fitting(StkHeading *heading, const GArray *meanings, const char *measure,
                              gboolean by_period)
{
    for (guint i = 0; meanings && i < meanings->len; i++)
        if (fits(&g_array_index(meanings, StkMeaning, i), measure, by_period))
            return adopt(heading, &g_array_index(meanings, StkMeaning, i), measure);
    return FALSE;
}

/* A clear name keeps a measure that does not fit, so that the column is refused and not lost.
 * It gives way to any other column for that field. */
static gboolean adopt_anyway(StkHeading *heading, const GArray *meanings, const char *measure)
{
    const StkMeaning *first = meanings ? &g_array_index(meanings, StkMeaning, 0) : NULL;
    if (first && measure && first->rank > STK_RANK_VAGUE && stk_field_takes_measure(first->field))
        return adopt(heading, &(StkMeaning){first->field, STK_RANK_VAGUE}, measure);
    if (first && stk_field_takes_measure(first->field))
        note_near(heading, meanings, measure);
    return FALSE;
}

static gboolean is_cost(const GArray *meanings)
{
    const char *measure = g_array_index(meanings, StkMeaning, 0).field->measure;
    return measure && strstr(measure, "¤");
}

/* Names of columns in programs have "eur_mwh" or "cost_mwh" for want of a stroke. */
static gboolean adopt_trailing(StkHeading *heading, const GArray *meanings, const char *tail,
                               gboolean by_period)
{
    g_autofree char *spaced = g_strstrip(g_strdelimit(g_strdup(tail), "_", ' '));
    g_autofree char *stroked = g_strdup(spaced), *divisor = g_strconcat("/", spaced, NULL);
    if (strchr(stroked, ' ') && !looks_like_measure(stroked))
        *strchr(stroked, ' ') = '/';
    /* In "Ramp cost $/MW" the name goes on, but in "Ramp furlongs/h" it does not. */
    if (!is_whole_measure(spaced))
        return looks_like_measure(spaced) && !strchr(spaced, ' ') &&
               adopt_anyway(heading, meanings, spaced);
    if (adopt_fitting(heading, meanings, spaced, by_period) ||
        adopt_fitting(heading, meanings, stroked, by_period) ||
        (is_cost(meanings) && adopt_fitting(heading, meanings, divisor, by_period)))
        return TRUE;
    /* Without brackets, "min" is as likely a minimum as minutes, and "a" or "t" may be anything. */
    if (!looks_like_measure(spaced) && !stk_word_in(spaced, "min") && strlen(spaced) > 1 &&
        g_array_index(meanings, StkMeaning, 0).rank > STK_RANK_VAGUE)
        note_near(heading, meanings, spaced);
    return looks_like_measure(spaced) && adopt_anyway(heading, meanings, spaced);
}

/* Tries each place at which the name could end and a measure begin, from the last. */
static gboolean read_with_tail(StkHeading *heading, const StkVocabulary *vocabulary,
                               const char *name, gboolean by_period)
{
    for (const char *at = name + strlen(name); (at = g_utf8_find_prev_char(name, at)) > name;) {
        gboolean begins_word = strchr(" _,\n", at[-1]) || *at == '/' || *at == '%' ||
                               (g_ascii_islower(at[-1]) && g_ascii_isupper(*at));
        if (!begins_word)
            continue;
        g_autofree char *head = g_strndup(name, at - name);
        const GArray *meanings = stk_vocabulary_look_up(vocabulary, head);
        /* "Pmax/MW" is how physicists write a measure, but "cost/MW" is per MW. */
        if (meanings && ((*at == '/' && !is_cost(meanings) &&
                          adopt_fitting(heading, meanings, at + 1, by_period)) ||
                         adopt_trailing(heading, meanings, at, by_period)))
            return TRUE;
    }
    return FALSE;
}

static gboolean read_name(StkHeading *heading, const StkVocabulary *vocabulary, const char *name,
                          const char *measure, gboolean by_period)
{
    /* A sign such as % or $ is no letter of the name, and must not be lost with the spaces. */
    gboolean has_sign = !measure && looks_like_measure(name);
    if (has_sign && read_with_tail(heading, vocabulary, name, by_period))
        return TRUE;
    const GArray *meanings = stk_vocabulary_look_up(vocabulary, name);
    if (has_sign && strpbrk(name, "%$"))
        meanings = NULL;
    return adopt_fitting(heading, meanings, measure, by_period) ||
           adopt_anyway(heading, meanings, measure) ||
           (!measure && !has_sign && read_with_tail(heading, vocabulary, name, by_period));
}

static void read_heading(StkHeading *heading, const StkVocabulary *vocabulary, const char *text,
                         gboolean by_period)
{
    *heading = (StkHeading){.meaning = {stk_vocabulary_field(vocabulary, text), STK_RANK_KEY}};
    if (heading->meaning.field)
        return;
    heading->meaning.rank = STK_RANK_NONE;

    Parts parts;
    take_apart(&parts, text);
    g_autoptr(GString) name = parts.name;
    g_autoptr(GString) remarks = parts.remarks;
    g_autofree char *measure = parts.measure;
    g_autofree char *whole = g_strstrip(g_strjoin(" ", name->str, remarks->str, NULL));
    if (read_name(heading, vocabulary, whole, measure, by_period) || (!remarks->len && !measure))
        return;

    /* A remark on a name or a time changes little: "Unit (short)", "Time (CET/CEST)". */
    g_auto(StkHeading) bare = {0};
    read_name(&bare, vocabulary, g_strstrip(name->str), NULL, by_period);
    const StkField *field = bare.meaning.field;
    if (field && (field->type == STK_FIELD_TEXT || field->type == STK_FIELD_CHOICE ||
                  (stk_word_in(field->key, "from|to") &&
                   (stk_zone_in_heading(remarks->str) || stk_has_word(remarks->str, "local"))))) {
        heading->meaning = (StkMeaning){field, STK_RANK_VAGUE};
    } else if (field && !remarks->len && bare.measure && !bare.is_implied &&
               g_ascii_strcasecmp(bare.measure, measure) == 0) {
        adopt(heading, &bare.meaning, measure);
    } else if (field && !heading->near) {
        heading->near = field;
        heading->remark = g_strdup(remarks->len ? remarks->str : measure);
    }
}

void stk_heading_read(StkHeading *heading, const StkVocabulary *vocabulary, const char *text,
                      gboolean by_period)
{
    read_heading(heading, vocabulary, text, by_period);
    if (heading->meaning.rank > STK_RANK_VAGUE || !(strstr(text, "(Min)") || strstr(text, "(min)")))
        return;
    /* In "Capacity (min)", that is a minimum and not minutes. */
    g_autoptr(GString) unbracketed = g_string_new(text);
    g_string_replace(unbracketed, "(Min)", " min", 1);
    g_string_replace(unbracketed, "(min)", " min", 1);
    StkHeading least;
    read_heading(&least, vocabulary, unbracketed->str, by_period);
    gboolean is_least = least.meaning.field && g_strcmp0(least.meaning.field->measure, "MW") == 0;
    stk_heading_clear(is_least ? heading : &least);
    if (is_least)
        *heading = least;
}

void stk_heading_clear(StkHeading *heading)
{
    g_clear_pointer(&heading->measure, g_free);
    g_clear_pointer(&heading->remark, g_free);
}

const StkField *stk_match_field(const StkRecordType *type, const char *text)
{
    g_auto(StkHeading) heading;
    stk_heading_read(&heading, stk_vocabulary_for((const StkRecordType *[]){type, NULL}), text,
                     FALSE);
    return heading.meaning.field;
}

int stk_match_series(const char *text)
{
    g_auto(StkHeading) heading;
    stk_heading_read(&heading,
                     stk_vocabulary_for((const StkRecordType *[]){&stk_series_columns, NULL}), text,
                     TRUE);
    const StkField *field = heading.meaning.field ? heading.meaning.field : heading.near;
    return field ? (int)(field - stk_series_fields) : -1;
}

char *stk_heading_key(const char *heading)
{
    GString *key = g_string_new(NULL);
    int depth = 0;
    for (const char *at = heading; *at && key->len < MAX_KEY_BYTES; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        if (c == '(' || c == '[')
            depth++;
        else if (c == ')' || c == ']')
            depth = MAX(depth - 1, 0);
        else if (depth == 0 && g_unichar_isalnum(c))
            g_string_append_unichar(key, c == 0x2082 ? '2' : g_unichar_tolower(c));
    }
    return g_string_free(key, FALSE);
}

static gboolean is_among(const char *squashed, const char *names)
{
    g_auto(GStrv) each = g_strsplit(names, "|", -1);
    for (char **name = each; *name; name++) {
        g_autofree char *own = stk_squash(*name);
        if (g_str_equal(own, squashed))
            return TRUE;
    }
    return FALSE;
}

static gboolean names_choice(const char *squashed, const StkChoice *choice)
{
    for (const StkAliases *aliases = stk_aliases; aliases->key; aliases++)
        if (g_str_equal(aliases->key, choice->key) && g_strcmp0(aliases->tables, "choices") == 0 &&
            is_among(squashed, aliases->names))
            return TRUE;
    return is_among(squashed, choice->key) ||
           (choice->label &&
            (is_among(squashed, choice->label) || is_among(squashed, _(choice->label))));
}

int stk_match_choice(const StkChoice *choices, const char *text)
{
    for (int i = 0; choices[i].key; i++)
        if (g_ascii_strcasecmp(choices[i].key, text) == 0)
            return i;
    g_autofree char *squashed = stk_squash(text);
    for (int i = 0; choices[i].key && *squashed; i++)
        if (names_choice(squashed, &choices[i]))
            return i;
    return -1;
}

gboolean stk_heading_is(const char *heading, const char *keys)
{
    g_autofree char *key = stk_heading_key(heading);
    if (stk_word_in(key, keys))
        return TRUE;
    g_autofree char *measure = stk_heading_measure(heading);
    if (!measure || !g_str_has_suffix(heading, measure))
        return FALSE;
    g_autofree char *head = g_strndup(heading, strlen(heading) - strlen(measure));
    g_autofree char *shorter = stk_heading_key(head);
    return stk_word_in(shorter, keys);
}
