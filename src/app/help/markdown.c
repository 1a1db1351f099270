#include "app/help/markdown.h"

static gboolean replace_span(const GMatchInfo *match, GString *result, gpointer data)
{
    const char *const tags[] = {"tt", "b", "i", "span"};
    for (int i = 0; i < (int)G_N_ELEMENTS(tags); i++) {
        g_autofree char *inside = g_match_info_fetch(match, i + 1);
        if (inside && *inside)
            g_string_append_printf(result, "<%s>%s</%s>", tags[i], inside, tags[i]);
    }
    return FALSE;
}

static GtkWidget *label_new(const char *text, const char *class)
{
    g_autoptr(GRegex) spans = g_regex_new(
        "`([^`]+)`|\\*\\*([^*]+)\\*\\*|\\*([^*]+)\\*|\\[([^]]+)\\]\\([^)]*\\)", 0, 0, NULL);
    g_autofree char *escaped = g_markup_escape_text(text, -1);
    g_autofree char *markup =
        g_regex_replace_eval(spans, g_strstrip(escaped), -1, 0, 0, replace_span, NULL, NULL);
    return g_object_new(GTK_TYPE_LABEL, "label", markup, "use-markup", TRUE, "xalign", 0.0,
                        "yalign", 0.0, "wrap", TRUE, "css-classes", (const char *[]){class, NULL},
                        NULL);
}

static GtkWidget *table_new(GStrv lines)
{
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "row-spacing", 8, "column-spacing", 18, NULL);
    for (int row = 0; lines[row]; row++) {
        g_auto(GStrv) cells = g_strsplit(lines[row] + 1, "|", -1);
        /* The second line is the rule under the headings. */
        for (int column = 0; row != 1 && cells[column] && cells[column + 1]; column++)
            gtk_grid_attach(grid, label_new(cells[column], row == 0 ? "heading" : "body"), column,
                            row, 1, 1);
    }
    return GTK_WIDGET(grid);
}

static GtkWidget *list_new(const char *block)
{
    GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "row-spacing", 6, "column-spacing", 8, NULL);
    g_auto(GStrv) items = g_regex_split_simple("\n(?! )", block, 0, 0);
    for (int row = 0; items[row]; row++) {
        g_autoptr(GString) item = g_string_new(items[row]);
        while (g_string_replace(item, "\n ", "\n", 0) > 0)
            continue;
        size_t length = strcspn(item->str, " ");
        g_autofree char *mark = item->str[0] == '-' ? g_strdup("•") : g_strndup(item->str, length);
        gtk_grid_attach(grid, label_new(mark, "prose"), 0, row, 1, 1);
        gtk_grid_attach(grid, label_new(g_strdelimit(item->str + length, "\n", ' '), "prose"), 1,
                        row, 1, 1);
    }
    return GTK_WIDGET(grid);
}

static GtkWidget *code_new(const char *block)
{
    g_autoptr(GString) code = g_string_new(block + strlen("    "));
    g_string_replace(code, "\n    ", "\n", 0);
    return g_object_new(GTK_TYPE_LABEL, "label", code->str, "xalign", 0.0, "wrap", TRUE,
                        "css-classes", (const char *[]){"monospace", NULL}, NULL);
}

static GtkWidget *block_new(char *block)
{
    size_t level = strspn(block, "#");
    if (level > 0)
        return label_new(block + level, level == 1   ? "title-1"
                                        : level == 2 ? "title-2"
                                                     : "heading");
    if (g_str_has_prefix(block, "    "))
        return code_new(block);
    if (g_regex_match_simple("^(-|\\d+\\.) ", block, 0, 0))
        return list_new(block);
    if (block[0] != '|')
        return label_new(g_strdelimit(block, "\n", ' '), "prose");
    g_auto(GStrv) lines = g_strsplit(block, "\n", -1);
    GtkWidget *table = table_new(lines);
    gtk_widget_add_css_class(table, "table");
    return table;
}

void stk_markdown_render(const char *text, GtkBox *box)
{
    g_auto(GStrv) blocks = g_regex_split_simple("\n\n+", text, 0, 0);
    for (int i = 0; blocks[i]; i++)
        if (*g_strchomp(blocks[i]) && !g_str_has_prefix(blocks[i], "!["))
            gtk_box_append(box, block_new(blocks[i]));
}
