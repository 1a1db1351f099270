/* What a sweep varies: one input, or several for a grid. */
#include "app/runs/studies/forms.h"

#include "app/runs/widgets/common.h"
#include "app/widgets/choosers.h"
#include "studies/sweep/suggestions.h"
#include "studies/sweep/sweep.h"

#include <glib/gi18n-lib.h>

#define LEAST_AXES 2
#define MOST_CHARS 30

/* The list of an axis has "Nothing", the suggestions, and then "Other". Widgets are borrowed. */
typedef struct {
    GStrv suggestions;
    GtkDropDown *list;
    GtkWidget *key_row, *values_row;
    GtkEditable *key, *values;
} SweepAxis;

static void free_axis(gpointer data)
{
    g_strfreev(((SweepAxis *)data)->suggestions);
    g_free(data);
}

/* Puts "KEY=A,B" into the two entries. */
static void show_variation(const SweepAxis *axis, const char *text)
{
    const char *equals = strrchr(text, '=');
    g_autofree char *key = g_strndup(text, equals - text);
    g_auto(GStrv) items = g_strsplit(equals + 1, ",", -1);

    for (char **item = items; *item != NULL; item++)
        g_strstrip(*item);

    g_autofree char *values = g_strjoinv(", ", items);
    gtk_editable_set_text(axis->key, key);
    gtk_editable_set_text(axis->values, values);
}

static void on_chosen(SweepAxis *axis)
{
    guint chosen = gtk_drop_down_get_selected(axis->list);
    gboolean is_other = chosen > g_strv_length(axis->suggestions);

    gtk_widget_set_visible(axis->key_row, is_other);
    gtk_widget_set_visible(axis->values_row, chosen > 0);
    show_variation(axis, chosen > 0 && !is_other ? axis->suggestions[chosen - 1] : "=");
}

static GtkWidget *add_row(GtkWidget *list, const char *title, const char *subtitle,
                          gpointer control)
{
    GtkWidget *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", title, "subtitle", subtitle,
                                  "activatable-widget", control, NULL);

    gtk_widget_set_valign(control, GTK_ALIGN_CENTER);
    stk_name_for_screen_readers(control, title);
    adw_action_row_add_suffix(ADW_ACTION_ROW(row), control);
    gtk_list_box_append(GTK_LIST_BOX(list), row);
    return row;
}

/* Returns the place of `variation`, which may be NULL, in the list. */
static int fill_list(const SweepAxis *axis, const StkCase *input, const char *variation)
{
    g_autoptr(GStrvBuilder) labels = g_strv_builder_new();
    int n_suggestions = (int)g_strv_length(axis->suggestions);
    int place = variation != NULL ? n_suggestions + 1 : 0;

    g_strv_builder_add(labels, _("Nothing"));
    for (int i = 0; i < n_suggestions; i++) {
        size_t length = strrchr(axis->suggestions[i], '=') - axis->suggestions[i];
        g_autofree char *key = g_strndup(axis->suggestions[i], length);
        g_autofree char *label = stk_case_describe_key(input, key);
        g_strv_builder_add(labels, label);
        if (variation != NULL && strncmp(variation, axis->suggestions[i], length + 1) == 0)
            place = i + 1;
    }
    g_strv_builder_add(labels, _("Another input"));

    g_auto(GStrv) items = g_strv_builder_end(labels);
    stk_drop_down_prepare(axis->list, MOST_CHARS);
    stk_drop_down_show(axis->list, (const char *const *)items, place);
    return place;
}

static GtkWidget *new_axis(const StkCase *input, GStrv suggestions, const char *title,
                           const char *variation)
{
    GtkWidget *list = g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE,
                                   "css-classes", (const char *[]){"boxed-list", NULL}, NULL);
    SweepAxis *axis = g_new(SweepAxis, 1);

    *axis = (SweepAxis){
        .suggestions = g_strdupv(suggestions),
        .list = g_object_new(GTK_TYPE_DROP_DOWN, NULL),
        .key = g_object_new(GTK_TYPE_ENTRY, "width-chars", 24, "name", "key", NULL),
        .values = g_object_new(GTK_TYPE_ENTRY, "width-chars", 24, "name", "values", NULL),
    };
    g_object_set_data_full(G_OBJECT(list), "axis", axis, free_axis);
    add_row(list, title, "", axis->list);
    axis->key_row =
        add_row(list, _("Key"), _("Such as G1.pmax, or G1.pmax* for a factor"), axis->key);
    axis->values_row =
        add_row(list, _("Values"), _("A list, or FROM:TO:STEP such as 0:1.5:0.25"), axis->values);
    fill_list(axis, input, variation);
    on_chosen(axis);
    if (variation != NULL)
        show_variation(axis, variation);
    g_signal_connect_swapped(axis->list, "notify::selected", G_CALLBACK(on_chosen), axis);
    return list;
}

/* The last variation runs along the charts, and is the one that the form asks for first. */
static GtkWidget *new_form(StkStudyDraft *draft)
{
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 12);
    g_auto(GStrv) suggestions = stk_suggest_variations(draft->input);
    g_auto(GStrv) lines =
        g_strsplit(((const StkSweepParameters *)draft->parameters)->vary, "\n", -1);
    int n_lines = (int)g_strv_length(lines);

    for (int i = 0; i < MAX(n_lines, LEAST_AXES); i++) {
        const char *variation = i < n_lines ? lines[n_lines - 1 - i]
                                : i == 0    ? suggestions[0]
                                            : NULL;
        gtk_box_append(GTK_BOX(box),
                       new_axis(draft->input, suggestions, i == 0 ? _("Vary") : _("For each"),
                                variation != NULL && strchr(variation, '=') ? variation : NULL));
    }
    return box;
}

static gboolean read_form(GtkWidget *form, StkStudyDraft *draft, GError **error)
{
    g_autoptr(GString) lines = g_string_new(NULL);

    for (GtkWidget *list = gtk_widget_get_last_child(form); list != NULL;
         list = gtk_widget_get_prev_sibling(list)) {
        const SweepAxis *axis = g_object_get_data(G_OBJECT(list), "axis");
        if (gtk_drop_down_get_selected(axis->list) == 0)
            continue;
        g_string_append_printf(lines, "%s%s=%s", lines->len > 0 ? "\n" : "",
                               gtk_editable_get_text(axis->key),
                               gtk_editable_get_text(axis->values));
        g_free(draft->name);
        draft->name = stk_case_describe_key(draft->input, gtk_editable_get_text(axis->key));
    }
    if (lines->len > 0 && strrchr(draft->name, '(') != NULL) {
        *strrchr(draft->name, '(') = '\0';
        g_strchomp(draft->name);
    }
    stk_set_text(&((StkSweepParameters *)draft->parameters)->vary, lines->str);
    return TRUE;
}

const StkStudyForms stk_sweep_forms = {"sweep", new_form, read_form};
