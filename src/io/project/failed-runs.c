/* The runs and studies that could not be opened, copied as XML so that a save keeps them. */
#include "io/project/project-reader.h"

typedef struct {
    const GArray *positions;
    guint n_copied;
    int position;
    gboolean copying, has_children;
    GString *out;
} Copier;

gboolean stk_is_kept_element(const char *name)
{
    return g_str_equal(name, "run") || g_str_equal(name, "study");
}

/* Unlike g_markup_escape_text(), this keeps the line breaks within an attribute. */
static void append_escaped(GString *out, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&\"\t\n\r", *text))
            g_string_append_printf(out, "&#%d;", *text);
        else
            g_string_append_c(out, *text);
    }
}

static void append_new_line(GString *out, const StkXml *xml)
{
    g_string_append_printf(out, "%s%*s", out->len > 0 ? "\n" : "", 2 * (stk_xml_depth(xml) - 1),
                           "");
}

static void append_attributes(GString *out, StkXml *xml)
{
    /* Names come without their prefix, and so may repeat. */
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (int i = 0; i < stk_xml_n_attributes(xml); i++) {
        const char *name = stk_xml_attribute_name(xml, i);
        if (!g_hash_table_add(seen, (gpointer)name))
            continue;
        g_string_append_printf(out, " %s=\"", name);
        append_escaped(out, stk_xml_attribute(xml, name));
        g_string_append_c(out, '"');
    }
}

static gboolean on_start(gpointer data, StkXml *xml, const char *name, GError **error)
{
    Copier *copier = data;
    if (stk_xml_depth(xml) == 2 && stk_is_kept_element(name)) {
        copier->position++;
        copier->copying =
            copier->n_copied < copier->positions->len &&
            g_array_index(copier->positions, int, copier->n_copied) == copier->position;
    }
    if (!copier->copying)
        return TRUE;
    append_new_line(copier->out, xml);
    g_string_append_printf(copier->out, "<%s", name);
    append_attributes(copier->out, xml);
    g_string_append_c(copier->out, '>');
    copier->has_children = FALSE;
    return TRUE;
}

static gboolean on_end(gpointer data, StkXml *xml, const char *name, const char *text,
                       GError **error)
{
    Copier *copier = data;
    if (!copier->copying)
        return TRUE;
    if (copier->has_children)
        append_new_line(copier->out, xml);
    else
        append_escaped(copier->out, text);
    g_string_append_printf(copier->out, "</%s>", name);
    copier->has_children = TRUE;
    if (stk_xml_depth(xml) == 2) {
        copier->copying = FALSE;
        copier->n_copied++;
    }
    return TRUE;
}

GBytes *stk_copy_failed_runs(GBytes *bytes, const char *source, const GArray *positions,
                             GError **error)
{
    g_autoptr(GString) out = g_string_new(NULL);
    Copier copier = {.positions = positions, .out = out};
    if (!stk_xml_read(bytes, source, &(StkXmlHandler){on_start, on_end}, &copier, error))
        return NULL;
    g_string_append_c(out, '\n');
    return g_string_free_to_bytes(g_steal_pointer(&out));
}
