#include "io/table/vocabulary.h"

#include "io/table/aliases.h"
#include "io/text/words.h"

#include <glib/gi18n-lib.h>

#define LONGEST_NAME 200
#define SHORTEST_SUGGESTED_ALIAS 6

/* The ways in which a name is compared, from the strictest. */
enum {
    FORM_SQUASHED,
    FORM_PLAIN,
    FORM_SORTED,
    N_FORMS
};

typedef struct {
    char *text;
    StkMeaning meaning;
} Name;

struct StkVocabulary {
    GPtrArray *fields;
    GArray *names;                 /* Name */
    GHashTable *meanings[N_FORMS]; /* a form to its GArray of StkMeaning */
    gsize has_loose_forms;         /* they take long to make, and most files never need them */
};

typedef enum {
    SORT_OTHER,
    SORT_MARK,
    SORT_DIGIT,
    SORT_UPPER,
    SORT_LOWER,
    SORT_CASELESS,
} CharacterSort;

static CharacterSort sort_of(gunichar c)
{
    if (c < 0x80)
        return g_ascii_islower(c)   ? SORT_LOWER
               : g_ascii_isupper(c) ? SORT_UPPER
               : g_ascii_isdigit(c) ? SORT_DIGIT
                                    : SORT_OTHER;
    if (!g_unichar_isalnum(c))
        return g_unichar_ismark(c) ? SORT_MARK : SORT_OTHER;
    return g_unichar_islower(c)   ? SORT_LOWER
           : g_unichar_isupper(c) ? SORT_UPPER
           : g_unichar_isdigit(c) ? SORT_DIGIT
                                  : SORT_CASELESS;
}

/* With accents as marks of their own. */
static char *decompose(const char *text)
{
    if (g_str_is_ascii(text))
        return g_strndup(text, strnlen(text, LONGEST_NAME));
    g_autofree char *head = g_utf8_make_valid(text, (gssize)strnlen(text, LONGEST_NAME));
    return g_utf8_normalize(head, -1, G_NORMALIZE_NFKD);
}

/* In lower case and without accents, with a space wherever a word ends. */
static char *space_out(const char *text)
{
    g_autofree char *plain = decompose(text);
    GString *spaced = g_string_new(NULL);
    CharacterSort before = SORT_OTHER;
    for (const char *at = plain; *at; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        CharacterSort sort = sort_of(c);
        if (sort == SORT_OTHER)
            before = sort;
        if (sort == SORT_OTHER || sort == SORT_MARK)
            continue;
        gboolean hump =
            sort == SORT_UPPER &&
            (before == SORT_LOWER ||
             (before == SORT_UPPER && g_unichar_islower(g_utf8_get_char(g_utf8_next_char(at)))));
        if (spaced->len > 0 &&
            (hump || before == SORT_OTHER || (sort == SORT_DIGIT) != (before == SORT_DIGIT)))
            g_string_append_c(spaced, ' ');
        if (c < 0x80)
            g_string_append_c(spaced, g_ascii_tolower((char)c));
        else if (c == 0xDF)
            g_string_append(spaced, "ss");
        else
            g_string_append_unichar(spaced, g_unichar_tolower(c));
        before = sort;
    }
    return g_string_free(spaced, FALSE);
}

char *stk_squash(const char *text)
{
    /* Every start squashes a thousand aliases, and ASCII needs no search for words. */
    char *squashed = g_str_is_ascii(text) ? decompose(text) : space_out(text);
    char *end = squashed;
    for (const char *at = squashed; *at; at++)
        if ((guchar)*at >= 0x80 || g_ascii_isalnum(*at))
            *end++ = g_ascii_tolower(*at);
    *end = '\0';
    return squashed;
}

static int compare_words(gconstpointer a, gconstpointer b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static GStrv forms_of(const char *name)
{
    g_autofree char *spaced = space_out(name);
    g_auto(GStrv) words = g_strsplit(spaced, " ", -1);
    g_autoptr(GPtrArray) plain = g_ptr_array_new_null_terminated(8, NULL, TRUE);
    for (int i = 0; words[i]; i++) {
        const char *word = stk_plain_word(words[i]), *next = words[i + 1] ? words[i + 1] : "";
        if (g_str_equal(word, "shut") && g_str_equal(next, "down")) {
            word = "stop";
            i++;
        } else if (g_str_equal(word, "start") && g_str_equal(next, "up")) {
            i++;
        }
        if (*word && !(i == 0 && *next && stk_word_in(word, "unit|generator")))
            g_ptr_array_add(plain, (gpointer)word);
    }
    GStrv forms = g_new0(char *, N_FORMS + 1);
    forms[FORM_SQUASHED] = g_strjoinv("", words);
    forms[FORM_PLAIN] = g_strjoinv("", (char **)plain->pdata);
    g_ptr_array_sort(plain, compare_words);
    forms[FORM_SORTED] = g_strjoinv(" ", (char **)plain->pdata);
    return forms;
}

static void add_meaning(GHashTable *table, const char *form, StkMeaning meaning)
{
    GArray *meanings = g_hash_table_lookup(table, form);
    if (!meanings) {
        meanings = g_array_new(FALSE, FALSE, sizeof(StkMeaning));
        g_hash_table_insert(table, g_strdup(form), meanings);
    }
    guint place = 0;
    while (place < meanings->len && g_array_index(meanings, StkMeaning, place).rank >= meaning.rank)
        place++;
    g_array_insert_val(meanings, place, meaning);
}

static void add_name(StkVocabulary *vocabulary, const char *name, StkMeaning meaning)
{
    g_autofree char *squashed = stk_squash(name);
    if (*squashed)
        add_meaning(vocabulary->meanings[FORM_SQUASHED], squashed, meaning);
    g_array_append_val(vocabulary->names, ((Name){g_strdup(name), meaning}));
}

static void add_loose_forms(const StkVocabulary *vocabulary, Name name)
{
    g_auto(GStrv) forms = forms_of(name.text);
    for (int form = FORM_PLAIN; form < N_FORMS && *forms[form]; form++) {
        /* "Startup" is a cost, but "Start" may be a date. */
        if (stk_word_in(forms[form], "start|stop"))
            continue;
        /* The measure goes with one program's spelling: "Ramp up max" is not PLEXOS's. */
        if (form == FORM_SORTED)
            name.meaning.needs_measure |= name.meaning.implied_measure != NULL;
        add_meaning(vocabulary->meanings[form], forms[form], name.meaning);
    }
}

static void add_aliases(StkVocabulary *vocabulary, const StkField *field, const char *names)
{
    g_auto(GStrv) each = g_strsplit(names, "|", -1);
    for (char **name = each; *name; name++) {
        gboolean vague = **name == '~' || **name == '!';
        StkMeaning meaning = {field, vague ? STK_RANK_VAGUE : STK_RANK_ALIAS, **name == '!'};
        char *mark = strpbrk(*name, "=?");
        if (mark) {
            *(*mark == '=' ? &meaning.implied_measure : &meaning.small_measure) =
                g_intern_string(mark + 1);
            *mark = '\0';
        }
        add_name(vocabulary, *name, meaning);
    }
}

/* The bands of a heat-rate curve, as RTS-GMLC and PLEXOS number them. */
static void add_band_aliases(StkVocabulary *vocabulary, const StkField *field)
{
    char band = field->key[strlen(field->key) - 1];
    g_autoptr(GString) names = g_string_new(NULL);
    if (g_str_has_prefix(field->key, "point_"))
        g_string_assign(names, "output pct #=pu|load point #|load point band #");
    else if (g_str_has_prefix(field->key, "increment_"))
        g_string_assign(names, "hr incr #=Btu/kWh|heat rate incr #|heat rate incr band #");
    g_strdelimit(names->str, "#", band);
    add_aliases(vocabulary, field, names->str);
}

static void add_field(StkVocabulary *vocabulary, const char *table, const StkField *field)
{
    g_ptr_array_add(vocabulary->fields, (gpointer)field);
    add_name(vocabulary, field->key, (StkMeaning){field, STK_RANK_KEY});
    if (field->label)
        add_name(vocabulary, field->label, (StkMeaning){field, STK_RANK_LABEL});
    if (field->label && !g_str_equal(_(field->label), field->label))
        add_name(vocabulary, _(field->label), (StkMeaning){field, STK_RANK_LABEL});
    for (const StkAliases *aliases = stk_aliases; aliases->key; aliases++)
        if (g_str_equal(aliases->key, field->key) &&
            (!aliases->tables || stk_word_in(table, aliases->tables)))
            add_aliases(vocabulary, field, aliases->names);
    add_band_aliases(vocabulary, field);
}

static StkVocabulary *vocabulary_new(const StkRecordType *const *types)
{
    StkVocabulary *vocabulary = g_new0(StkVocabulary, 1);
    vocabulary->names = g_array_new(FALSE, FALSE, sizeof(Name));
    vocabulary->fields = g_ptr_array_new();
    for (int form = 0; form < N_FORMS; form++)
        vocabulary->meanings[form] = g_hash_table_new(g_str_hash, g_str_equal);
    for (const StkRecordType *const *type = types; *type; type++) {
        /* A state begins with the name of its row, which the row has already. */
        const StkField *fields = (*type)->fields;
        int first = type > types && fields->required && fields->type == STK_FIELD_TEXT;
        for (int f = first; f < (*type)->n_fields; f++)
            add_field(vocabulary, (*type)->table, &fields[f]);
    }
    return vocabulary;
}

const StkVocabulary *stk_vocabulary_for(const StkRecordType *const *types)
{
    static GMutex mutex;
    static GHashTable *made;
    g_autoptr(GString) key = g_string_new(NULL);
    for (const StkRecordType *const *type = types; *type; type++)
        g_string_append_printf(key, "%p", (gconstpointer)(*type)->fields);

    g_mutex_lock(&mutex);
    if (!made)
        made = g_hash_table_new(g_str_hash, g_str_equal);
    StkVocabulary *vocabulary = g_hash_table_lookup(made, key->str);
    if (!vocabulary) {
        vocabulary = vocabulary_new(types);
        g_hash_table_insert(made, g_strdup(key->str), vocabulary);
    }
    g_mutex_unlock(&mutex);
    return vocabulary;
}

const GPtrArray *stk_vocabulary_fields(const StkVocabulary *vocabulary)
{
    return vocabulary->fields;
}

const StkField *stk_vocabulary_field(const StkVocabulary *vocabulary, const char *key)
{
    for (guint i = 0; i < vocabulary->fields->len; i++)
        if (g_str_equal(((const StkField *)vocabulary->fields->pdata[i])->key, key))
            return vocabulary->fields->pdata[i];
    return NULL;
}

const GArray *stk_vocabulary_look_up(const StkVocabulary *vocabulary, const char *name)
{
    g_auto(GStrv) forms = forms_of(name);
    const GArray *meanings =
        g_hash_table_lookup(vocabulary->meanings[FORM_SQUASHED], forms[FORM_SQUASHED]);
    gsize *once = (gsize *)&vocabulary->has_loose_forms;
    if (!meanings && g_once_init_enter(once)) {
        for (guint k = 0; k < vocabulary->names->len; k++)
            add_loose_forms(vocabulary, g_array_index(vocabulary->names, Name, k));
        g_once_init_leave(once, TRUE);
    }
    for (int form = FORM_PLAIN; form < N_FORMS && !meanings; form++)
        meanings = g_hash_table_lookup(vocabulary->meanings[form], forms[form]);
    return meanings;
}

gboolean stk_is_slip_for(const char *typed, const char *meant)
{
    gsize n = strlen(typed), m = strlen(meant), head = 0;
    while (typed[head] && typed[head] == meant[head])
        head++;
    while (n > head && m > head && typed[n - 1] == meant[m - 1]) {
        n--;
        m--;
    }
    if (head == 0 || strlen(meant) < 4 || (n > head && g_ascii_isdigit(typed[head])) ||
        (m > head && g_ascii_isdigit(meant[head])))
        return FALSE;
    if (n == head + 2 && m == n)
        return typed[head] == meant[head + 1] && typed[head + 1] == meant[head];
    return MAX(n, m) == head + 1;
}

const StkField *stk_vocabulary_suggest(const StkVocabulary *vocabulary, const char *name)
{
    g_autofree char *typed = stk_squash(name);
    StkMeaning best = {0};
    GHashTableIter iter;
    gpointer form, meanings;
    g_hash_table_iter_init(&iter, vocabulary->meanings[FORM_SQUASHED]);
    while (g_hash_table_iter_next(&iter, &form, &meanings)) {
        StkMeaning meaning = g_array_index((GArray *)meanings, StkMeaning, 0);
        if (meaning.rank > MAX(best.rank, STK_RANK_VAGUE) && !meaning.implied_measure &&
            (meaning.rank == STK_RANK_KEY || strlen(form) >= SHORTEST_SUGGESTED_ALIAS) &&
            stk_is_slip_for(typed, form))
            best = meaning;
    }
    return best.field;
}
