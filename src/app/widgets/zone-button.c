#include "app/widgets/choosers.h"

#include "model/profile.h"

#include <glib/gi18n-lib.h>

struct _StkZoneButton {
    AdwBin parent;

    GtkMenuButton *button;
    GtkEditable *search;
    GtkListView *list;
    GtkStringList *zones;
    GtkStringFilter *filter;
    GListModel *matches;

    char *zone;
};

G_DEFINE_FINAL_TYPE(StkZoneButton, stk_zone_button, ADW_TYPE_BIN)

static int compare_names(gconstpointer a, gconstpointer b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* The third column of the time zone database's own list. */
static GPtrArray *read_zone_names(void)
{
    const char *folder = g_getenv("TZDIR");
    g_autofree char *path =
        g_build_filename(folder ? folder : "/usr/share/zoneinfo", "zone.tab", NULL);
    g_autofree char *text = NULL;
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    if (!g_file_get_contents(path, &text, NULL, NULL))
        return names;
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (int i = 0; lines[i]; i++) {
        g_auto(GStrv) cells = g_strsplit(lines[i], "\t", 4);
        if (lines[i][0] != '#' && g_strv_length(cells) >= 3)
            g_ptr_array_add(names, g_strdup(cells[2]));
    }
    g_ptr_array_sort(names, compare_names);
    return names;
}

static void on_shown(StkZoneButton *self)
{
    gtk_editable_set_text(self->search, "");
    if (g_list_model_get_n_items(G_LIST_MODEL(self->zones)) > 0)
        return;
    g_autoptr(GPtrArray) names = read_zone_names();
    g_ptr_array_insert(names, 0, g_strdup("UTC"));
    g_ptr_array_add(names, NULL);
    gtk_string_list_splice(self->zones, 0, 0, (const char *const *)names->pdata);
}

static void on_search_changed(StkZoneButton *self)
{
    g_autofree char *text = g_strdup(gtk_editable_get_text(self->search));
    g_strdelimit(g_strstrip(text), " ", '_');
    /* A zone that the list lacks, such as EST or UTC+7, takes its first place while it is typed. */
    g_autoptr(GTimeZone) typed = *text && !strchr(text, '/') ? stk_time_zone_find(text) : NULL;
    if (g_list_model_get_n_items(G_LIST_MODEL(self->zones)) > 0)
        gtk_string_list_splice(self->zones, 0, 1, (const char *[]){typed ? text : "UTC", NULL});
    gtk_string_filter_set_search(self->filter, text);
}

static void choose(StkZoneButton *self, const char *zone)
{
    stk_zone_button_set_zone(self, zone);
    gtk_menu_button_popdown(self->button);
    g_signal_emit_by_name(self, "chosen");
}

static void on_activated(StkZoneButton *self, guint position)
{
    g_autoptr(GtkStringObject) item = g_list_model_get_item(self->matches, position);
    choose(self, gtk_string_object_get_string(item));
}

/* Enter takes the first match, or a zone that the list lacks, such as EST or +01:00. */
static void on_search_activated(StkZoneButton *self)
{
    const char *text = gtk_editable_get_text(self->search);
    g_autoptr(GTimeZone) typed = *text ? stk_time_zone_find(text) : NULL;
    if (typed)
        choose(self, text);
    else if (*text && g_list_model_get_n_items(self->matches) > 0)
        on_activated(self, 0);
}

static void on_stop_search(StkZoneButton *self)
{
    gtk_menu_button_popdown(self->button);
}

void stk_zone_button_set_zone(StkZoneButton *self, const char *zone)
{
    g_autofree char *before = self->zone;
    self->zone = g_strdup(zone);
    gtk_menu_button_set_label(self->button, zone ? zone : _("Choose…"));
}

const char *stk_zone_button_get_zone(StkZoneButton *self)
{
    return self->zone;
}

static void stk_zone_button_finalize(GObject *object)
{
    g_free(STK_ZONE_BUTTON(object)->zone);
    G_OBJECT_CLASS(stk_zone_button_parent_class)->finalize(object);
}

static void stk_zone_button_class_init(StkZoneButtonClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = stk_zone_button_finalize;
    g_signal_new("chosen", STK_TYPE_ZONE_BUTTON, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    gtk_widget_class_set_template_from_resource(widget_class, "/app/stoker/Stoker/zone-button.ui");
    gtk_widget_class_bind_template_child(widget_class, StkZoneButton, button);
    gtk_widget_class_bind_template_child(widget_class, StkZoneButton, search);
    gtk_widget_class_bind_template_child(widget_class, StkZoneButton, list);
    gtk_widget_class_bind_template_child(widget_class, StkZoneButton, zones);
    gtk_widget_class_bind_template_child(widget_class, StkZoneButton, filter);
    gtk_widget_class_bind_template_child(widget_class, StkZoneButton, matches);
    gtk_widget_class_bind_template_callback(widget_class, on_shown);
    gtk_widget_class_bind_template_callback(widget_class, on_search_changed);
    gtk_widget_class_bind_template_callback(widget_class, on_search_activated);
    gtk_widget_class_bind_template_callback(widget_class, on_stop_search);
    gtk_widget_class_bind_template_callback(widget_class, on_activated);
}

static void stk_zone_button_init(StkZoneButton *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    g_autoptr(GtkListItemFactory) factory = stk_label_factory_new(30);
    gtk_list_view_set_factory(self->list, factory);
    /* Typing searches wherever the focus is, or Enter would take a zone that was not asked for. */
    gtk_search_entry_set_key_capture_widget(GTK_SEARCH_ENTRY(self->search),
                                            GTK_WIDGET(gtk_menu_button_get_popover(self->button)));
    g_signal_connect(self->search, "search-started", G_CALLBACK(gtk_widget_grab_focus), NULL);
    stk_zone_button_set_zone(self, NULL);
}
