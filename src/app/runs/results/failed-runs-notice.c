#include "app/runs/results/failed-runs-notice.h"

#include "app/widgets/notice.h"

#include <glib/gi18n-lib.h>

#define MOST_NAMES 5

typedef struct {
    const char *element;
    GPtrArray *names;
} NameSearch;

static void collect_name(GMarkupParseContext *context, const char *element, const char **keys,
                         const char **values, gpointer data, GError **error)
{
    const NameSearch *search = data;
    const char *name = "";

    if (g_markup_parse_context_get_element_stack(context)->next != NULL ||
        !g_str_equal(element, search->element))
        return;
    for (int i = 0; keys[i] != NULL; i++)
        name = g_str_equal(keys[i], "name") ? values[i] : name;
    g_ptr_array_add(search->names, g_strdup_printf(_("“%s”"), name));
}

/* The names of the elements of that kind, as a list to read. Returns how many there are. */
static guint list_names(GBytes *xml, const char *element, char **list)
{
    static const GMarkupParser parser = {collect_name};
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    NameSearch search = {element, names};
    g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, &search, NULL);

    g_markup_parse_context_parse(context, g_bytes_get_data(xml, NULL),
                                 (gssize)g_bytes_get_size(xml), NULL);
    guint count = names->len;
    if (count > MOST_NAMES) {
        g_ptr_array_set_size(names, MOST_NAMES);
        g_ptr_array_add(names, g_strdup("…"));
    }
    *list = count > 0 ? g_strjoinv(", ", (char **)names->pdata) : NULL;
    return count;
}

static char *describe_failures(GBytes *xml)
{
    g_autofree char *runs = NULL, *studies = NULL;
    guint n_runs = list_names(xml, "run", &runs), n_studies = list_names(xml, "study", &studies);
    GString *text = g_string_new(NULL);

    if (n_runs > 0)
        g_string_append_printf(
            text,
            ngettext("The stored run %s failed its check. It is not shown, but stays in the file.",
                     "The stored runs %s failed their check. They are not shown, but stay in the "
                     "file.",
                     n_runs),
            runs);
    if (n_runs > 0 && n_studies > 0)
        g_string_append_c(text, ' ');
    if (n_studies > 0)
        g_string_append_printf(
            text,
            ngettext("The stored study %s cannot be read. It is not shown, but stays in the file.",
                     "The stored studies %s cannot be read. They are not shown, but stay in the "
                     "file.",
                     n_studies),
            studies);
    return g_string_free(text, FALSE);
}

static void refresh(StkNotice *notice, StkDocument *document)
{
    GBytes *xml = stk_document_get_project(document)->failed_runs;

    if (xml == g_object_get_data(G_OBJECT(notice), "shown"))
        return;
    g_autofree char *text = xml != NULL ? describe_failures(xml) : NULL;
    g_object_set_data_full(G_OBJECT(notice), "shown", xml != NULL ? g_bytes_ref(xml) : NULL,
                           (GDestroyNotify)g_bytes_unref);
    stk_notice_set_text(notice, text);
}

GtkWidget *stk_failed_runs_notice_new(StkDocument *document)
{
    StkNotice *notice = stk_notice_new(TRUE);

    stk_notice_add_button(notice, _("Re_move"), "runs.remove-failed");
    stk_notice_set_text(notice, NULL);
    gtk_widget_set_margin_top(GTK_WIDGET(notice), 8);
    g_signal_connect_object(document, "changed", G_CALLBACK(refresh), notice, G_CONNECT_SWAPPED);
    return GTK_WIDGET(notice);
}
