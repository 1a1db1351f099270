/* Streaming XML through libxml2, with no document type, no entities and no network. */
#pragma once

#include <glib.h>

typedef struct StkXml StkXml;

/* Names come without their prefix. `text` is what the element holds after its last child. */
typedef struct {
    gboolean (*start)(gpointer data, StkXml *xml, const char *name, GError **error);
    gboolean (*end)(gpointer data, StkXml *xml, const char *name, const char *text, GError **error);
} StkXmlHandler;

/* Any message gets `source` and the line put before it. `end` may be NULL. */
gboolean stk_xml_read(GBytes *bytes, const char *source, const StkXmlHandler *handler,
                      gpointer data, GError **error);

/* Likewise for `size` bytes that `fill` puts in a buffer piece by piece. It returns FALSE if it
 * cannot. */
typedef gboolean (*StkXmlFill)(gpointer stream, char *buffer, gsize length);
gboolean stk_xml_read_stream(StkXmlFill fill, gpointer stream, gsize size, const char *source,
                             const StkXmlHandler *handler, gpointer data, GError **error);

int stk_xml_line(const StkXml *xml);
int stk_xml_depth(const StkXml *xml); /* 1 at the root */
/* These work while an element starts. A value lasts until the next is asked for. */
int stk_xml_n_attributes(const StkXml *xml);
const char *stk_xml_attribute_name(const StkXml *xml, int index);
const char *stk_xml_attribute(StkXml *xml, const char *name); /* NULL if absent */

/* Characters that XML cannot hold are written "_x0001_", as in workbooks. */
char *stk_xml_protect(const char *text);
char *stk_xml_restore(const char *text);
