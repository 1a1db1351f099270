/* Number formats, which alone tell a date, a duration or a percentage from a plain number. */
#include "io/workbook/book.h"

#include "io/text/words.h"

typedef struct {
    GByteArray *styles;
    GHashTable *formats; /* from a custom format's id to its StkShown */
    gboolean in_cell_styles;
} Styles;

static StkShown shown_by_code(const char *code)
{
    StkShown shown = STK_SHOWN_AS_NUMBER;
    g_autoptr(GString) literal = g_string_new(NULL);
    for (const char *at = code; *at && shown == STK_SHOWN_AS_NUMBER; at += *at != '\0') {
        if (*at == '"' || *at == '[') {
            gsize length = strcspn(at + 1, *at == '"' ? "\"" : "]");
            if (*at == '"')
                g_string_append_len(literal, at + 1, (gssize)length);
            else if (length > 0 && strspn(at + 1, "hHmMsS") == length)
                shown = STK_SHOWN_AS_DURATION;
            at += 1 + length;
        } else if (strchr("\\_*", *at) && at[1]) {
            g_string_append_c(literal, *at == '\\' ? at[1] : ' ');
            at++;
        } else if (strchr("ydhmsYDHMS", *at)) {
            shown = STK_SHOWN_AS_TIME;
        } else if (*at == '%') {
            shown = STK_SHOWN_AS_PERCENT;
        } else {
            g_string_append_c(literal, ' ');
        }
    }
    g_autofree char *words = g_utf8_make_valid(literal->str, -1);
    if (shown == STK_SHOWN_AS_NUMBER && stk_has_word(words, "kw|gw|kwh|gwh|k|min"))
        return STK_SHOWN_WITH_MEASURE;
    return shown;
}

static StkShown shown_by_id(const Styles *styles, long id)
{
    gpointer custom = NULL;
    if (g_hash_table_lookup_extended(styles->formats, GINT_TO_POINTER(id), NULL, &custom))
        return GPOINTER_TO_INT(custom);
    if (id == 46)
        return STK_SHOWN_AS_DURATION;
    if ((id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) ||
        (id >= 50 && id <= 58))
        return STK_SHOWN_AS_TIME;
    return id == 9 || id == 10 ? STK_SHOWN_AS_PERCENT : STK_SHOWN_AS_NUMBER;
}

static gboolean on_style(gpointer data, StkXml *xml, const char *name, GError **error)
{
    Styles *styles = data;
    long id = stk_xml_whole_attribute(xml, "numFmtId", 0);
    const char *code = stk_xml_attribute(xml, "formatCode");
    if (stk_xml_depth(xml) == 2)
        styles->in_cell_styles = g_str_equal(name, "cellXfs");
    if (code && stk_xml_depth(xml) == 3)
        g_hash_table_insert(styles->formats, GINT_TO_POINTER(id),
                            GINT_TO_POINTER(shown_by_code(code)));
    if (styles->in_cell_styles && g_str_equal(name, "xf"))
        g_byte_array_append(styles->styles, &(guint8){shown_by_id(styles, id)}, 1);
    return stk_workbook_check_count(styles->styles->len + g_hash_table_size(styles->formats),
                                    STK_MAX_WORKBOOK_ITEMS, error);
}

gboolean stk_book_read_styles(StkBook *book, const char *part, const char *source, GError **error)
{
    g_autoptr(GHashTable) formats = g_hash_table_new(NULL, NULL);
    return stk_package_read(book->package, part, source, &(StkXmlHandler){on_style},
                            &(Styles){book->styles, formats}, error);
}
