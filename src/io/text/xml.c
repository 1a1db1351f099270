#include "io/text/xml.h"

#include "io/fail.h"
#include "io/text/words.h"
#include "model/sizes.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>

/* libxml2 compares each attribute with all the others, so a tag must not have thousands. */
#define MAX_ATTRIBUTES 1000

struct StkXml {
    const StkXmlHandler *handler;
    gpointer data;
    xmlParserCtxt *context;
    StkXmlFill fill;
    gpointer stream;
    gsize left;
    int depth, attributes_in_tag;
    gboolean after_equals;
    GString *text, *value;
    const xmlChar **attributes; /* five pointers each: name, prefix, URI, value and its end */
    int n_attributes;
    GError *error;
    int error_line;
};

int stk_xml_line(const StkXml *xml)
{
    return xmlSAX2GetLineNumber(xml->context);
}

int stk_xml_depth(const StkXml *xml)
{
    return xml->depth;
}

int stk_xml_n_attributes(const StkXml *xml)
{
    return xml->n_attributes;
}

const char *stk_xml_attribute_name(const StkXml *xml, int index)
{
    return (const char *)xml->attributes[(gsize)5 * index];
}

const char *stk_xml_attribute(StkXml *xml, const char *name)
{
    for (int i = 0; i < xml->n_attributes; i++) {
        const xmlChar **attribute = xml->attributes + (gsize)5 * i;
        if (g_str_equal((const char *)attribute[0], name)) {
            g_string_truncate(xml->value, 0);
            return g_string_append_len(xml->value, (const char *)attribute[3],
                                       attribute[4] - attribute[3])
                ->str;
        }
    }
    return NULL;
}

static void stop(StkXml *xml)
{
    xml->error_line = stk_xml_line(xml);
    xmlStopParser(xml->context);
}

static void on_start(void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                     int n_namespaces, const xmlChar **namespaces, int n_attributes,
                     int n_defaulted, const xmlChar **attributes)
{
    StkXml *xml = data;
    if (xml->error)
        return;
    xml->attributes = attributes;
    xml->n_attributes = n_attributes;
    g_string_truncate(xml->text, 0);
    if (++xml->depth > STK_MAX_NESTING)
        g_set_error(&xml->error, STK_ERROR, STK_ERROR_LIMIT,
                    _("The file is nested more deeply than the limit of %d levels."),
                    STK_MAX_NESTING);
    if (xml->error || !xml->handler->start(xml->data, xml, (const char *)name, &xml->error))
        stop(xml);
    xml->n_attributes = 0;
}

static void on_end(void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    StkXml *xml = data;
    if (!xml->error && xml->handler->end &&
        !xml->handler->end(xml->data, xml, (const char *)name, xml->text->str, &xml->error))
        stop(xml);
    g_string_truncate(xml->text, 0);
    xml->depth--;
}

static void on_text(void *data, const xmlChar *text, int length)
{
    g_string_append_len(((StkXml *)data)->text, (const char *)text, length);
}

/* Entities can only be declared in a document type, so refusing it shuts them all out. */
static void on_document_type(void *data, const xmlChar *name, const xmlChar *public_id,
                             const xmlChar *system_id)
{
    StkXml *xml = data;
    if (!xml->error)
        g_set_error(&xml->error, STK_ERROR, STK_ERROR_INPUT,
                    _("A document type declaration (DOCTYPE) is not allowed, nor are entities."));
    stop(xml);
}

static void on_error(void *data, const xmlError *problem)
{
    StkXml *xml = data;
    if (xml->error || problem->level < XML_ERR_FATAL)
        return;
    xml->error_line = problem->line;
    const xmlParserInput *input = xml->context ? xml->context->input : NULL;
    if (xml->left == 0 && input && input->cur >= input->end) {
        g_set_error(&xml->error, STK_ERROR, STK_ERROR_INPUT,
                    _("The file ends too early. It may be cut off."));
        return;
    }
    g_autofree char *cause = g_utf8_make_valid(problem->message ? problem->message : "", -1);
    cause[strcspn(cause, "\n")] = '\0';
    g_set_error(&xml->error, STK_ERROR, STK_ERROR_INPUT, _("This is not well-formed XML: %s."),
                cause);
}

static gboolean count_attributes(StkXml *xml, const char *data, gsize length)
{
    for (gsize i = 0; i < length; i++) {
        if (data[i] == '<')
            xml->attributes_in_tag = 0;
        if (xml->after_equals && (data[i] == '"' || data[i] == '\'') &&
            ++xml->attributes_in_tag > MAX_ATTRIBUTES)
            return STK_FAIL(&xml->error, STK_ERROR_LIMIT,
                            _("An element has more attributes than the limit of %d."),
                            MAX_ATTRIBUTES);
        xml->after_equals = data[i] == '=' || (xml->after_equals && (guchar)data[i] <= ' ');
    }
    return TRUE;
}

/* After an error the parser is starved, so that it comes to an end at once. */
static int feed(void *data, char *buffer, int room)
{
    StkXml *xml = data;
    gsize length = MIN((gsize)room, xml->left);
    if (xml->error || length == 0 || !xml->fill(xml->stream, buffer, length) ||
        !count_attributes(xml, buffer, length))
        return 0;
    xml->left -= length;
    return (int)length;
}

gboolean stk_xml_read_stream(StkXmlFill fill, gpointer stream, gsize size, const char *source,
                             const StkXmlHandler *handler, gpointer data, GError **error)
{
    if (size == 0)
        return STK_BAD_INPUT(error, _("%s: The file is empty."), source);
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GString) value = g_string_new(NULL);
    StkXml xml = {handler,      data,         .fill = fill,  .stream = stream,
                  .left = size, .text = text, .value = value};
    xmlSAXHandler sax = {
        .initialized = XML_SAX2_MAGIC,
        .startElementNs = on_start,
        .endElementNs = on_end,
        .characters = on_text,
        .ignorableWhitespace = on_text,
        .cdataBlock = on_text,
        .internalSubset = on_document_type,
        .serror = (xmlStructuredErrorFunc)on_error,
    };
    xmlInitParser();
    xml.context = xmlCreateIOParserCtxt(&sax, &xml, feed, NULL, &xml, XML_CHAR_ENCODING_NONE);
    /* NOENT only turns "&amp;" in attributes into "&" here, as there can be no other entities. */
    xmlCtxtUseOptions(xml.context, XML_PARSE_NONET | XML_PARSE_NOENT);
    if (xmlParseDocument(xml.context) != 0 && !xml.error)
        g_set_error(&xml.error, STK_ERROR, STK_ERROR_INPUT,
                    _("This is not a text file, or it is damaged."));
    xmlFreeParserCtxt(xml.context);
    if (!xml.error)
        return TRUE;
    g_autofree char *place = stk_place_in_document(source, xml.error_line, NULL);
    g_propagate_prefixed_error(error, xml.error, "%s: ", place);
    return FALSE;
}

static gboolean copy_next(gpointer stream, char *buffer, gsize length)
{
    const char **next = stream;
    memcpy(buffer, *next, length);
    *next += length;
    return TRUE;
}

gboolean stk_xml_read(GBytes *bytes, const char *source, const StkXmlHandler *handler,
                      gpointer data, GError **error)
{
    gsize size = 0;
    const char *next = g_bytes_get_data(bytes, &size);
    return stk_xml_read_stream(copy_next, &next, size, source, handler, data, error);
}

/* The character of an escape at `at`; -1 if there is none. */
static int escape_at(const char *at)
{
    int c = 0;
    if (at[0] != '_' || at[1] != 'x')
        return -1;
    for (int i = 2; i < 6; i++) {
        if (!g_ascii_isxdigit(at[i]))
            return -1;
        c = 16 * c + g_ascii_xdigit_value(at[i]);
    }
    return c;
}

char *stk_xml_protect(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *safe = g_string_new(NULL);
    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        if ((c < 0x20 && c != '\t' && c != '\n') || c == 0xFFFE || c == 0xFFFF ||
            escape_at(at) >= 0)
            g_string_append_printf(safe, "_x%04X_", c);
        else
            g_string_append_unichar(safe, c);
    }
    return g_string_free(safe, FALSE);
}

char *stk_xml_restore(const char *text)
{
    GString *plain = g_string_new(NULL);
    while (*text) {
        int c = escape_at(text);
        if (c > 0 && text[6] == '_' && g_unichar_validate(c)) {
            g_string_append_unichar(plain, c);
            text += 7;
        } else {
            g_string_append_c(plain, *text++);
        }
    }
    return g_string_free(plain, FALSE);
}
