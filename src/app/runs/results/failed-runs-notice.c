#include "app/runs/results/failed-runs-notice.h"

#include "app/widgets/notice.h"

#include <glib/gi18n-lib.h>

#define MOST_NAMES 5

static void collect_name(GMarkupParseContext *context, const char *element, const char **keys,
                         const char **values, gpointer names, GError **error)
{
    const char *name = "";

    if (g_markup_parse_context_get_element_stack(context)->next != NULL)
        return;
    for (int i = 0; keys[i] != NULL; i++)
        name = g_str_equal(keys[i], "name") ? values[i] : name;
    g_ptr_array_add(names, g_strdup_printf(_("“%s”"), name));
}

static char *describe_runs(GBytes *xml)
{
    static const GMarkupParser parser = {collect_name};
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, names, NULL);

    g_markup_parse_context_parse(context, g_bytes_get_data(xml, NULL),
                                 (gssize)g_bytes_get_size(xml), NULL);
    guint count = names->len;
    if (count > MOST_NAMES) {
        g_ptr_array_set_size(names, MOST_NAMES);
        g_ptr_array_add(names, g_strdup("…"));
    }
    g_autofree char *list = count > 0 ? g_strjoinv(", ", (char **)names->pdata) : g_strdup("");
    return g_strdup_printf(
        ngettext("The stored run %s failed its check. It is not shown, but stays in the file.",
                 "The stored runs %s failed their check. They are not shown, but stay in the file.",
                 count),
        list);
}

static void refresh(StkNotice *notice, StkDocument *document)
{
    GBytes *xml = stk_document_get_project(document)->failed_runs;

    if (xml == g_object_get_data(G_OBJECT(notice), "shown"))
        return;
    g_autofree char *text = xml != NULL ? describe_runs(xml) : NULL;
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
