/* md4c parses; each block that it reports becomes a label, a row of a list or a cell of a table. */
#include "app/help/markdown.h"

#include <md4c.h>

/* A list or a table that is being filled. */
typedef struct {
    GtkGrid *grid;
    int row, column;
    int number;    /* of a numbered list's next item; -1 with bullets */
    GtkBox *outer; /* where blocks go once it ends */
} OpenGrid;

typedef struct {
    GtkBox *box;     /* where the next block goes */
    GArray *grids;   /* OpenGrid, the innermost last */
    GString *markup; /* of the text since the last block began or ended */
    int n_pictures;  /* that are open; they are left out with their captions */
} Renderer;

static OpenGrid *innermost(Renderer *self)
{
    return &g_array_index(self->grids, OpenGrid, self->grids->len - 1);
}

static GtkWidget *take_label(Renderer *self, const char *class)
{
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", g_strchomp(self->markup->str),
                                    "use-markup", TRUE, "xalign", 0.0, "yalign", 0.0, "wrap", TRUE,
                                    "css-classes", (const char *[]){class, NULL}, NULL);
    g_string_truncate(self->markup, 0);
    return label;
}

static void add_text_block(Renderer *self, const char *class)
{
    if (self->markup->len > 0)
        gtk_box_append(self->box, take_label(self, class));
}

static void open_grid(Renderer *self, gboolean is_table, int number)
{
    OpenGrid open = {g_object_new(GTK_TYPE_GRID, "row-spacing", is_table ? 8 : 6, "column-spacing",
                                  is_table ? 18 : 8, NULL),
                     .row = -1, .number = number, .outer = self->box};

    /* An item of a tight list has text but no paragraph. */
    add_text_block(self, "prose");
    if (is_table)
        gtk_widget_add_css_class(GTK_WIDGET(open.grid), "table");
    gtk_box_append(self->box, GTK_WIDGET(open.grid));
    g_array_append_val(self->grids, open);
}

static void open_item(Renderer *self)
{
    OpenGrid *list = innermost(self);

    if (list->number < 0)
        g_string_assign(self->markup, "•");
    else
        g_string_printf(self->markup, "%d.", list->number++);
    gtk_grid_attach(list->grid, take_label(self, "prose"), 0, ++list->row, 1, 1);
    self->box = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 6));
    gtk_grid_attach(list->grid, GTK_WIDGET(self->box), 1, list->row, 1, 1);
}

static int enter_block(MD_BLOCKTYPE type, void *detail, void *data)
{
    Renderer *self = data;

    if (type == MD_BLOCK_UL || type == MD_BLOCK_TABLE) {
        open_grid(self, type == MD_BLOCK_TABLE, -1);
    } else if (type == MD_BLOCK_OL) {
        open_grid(self, FALSE, (int)((const MD_BLOCK_OL_DETAIL *)detail)->start);
    } else if (type == MD_BLOCK_LI) {
        open_item(self);
    } else if (type == MD_BLOCK_TR) {
        innermost(self)->row++;
        innermost(self)->column = 0;
    } else {
        add_text_block(self, "prose");
    }
    return 0;
}

static int leave_block(MD_BLOCKTYPE type, void *detail, void *data)
{
    Renderer *self = data;

    if (type == MD_BLOCK_UL || type == MD_BLOCK_OL || type == MD_BLOCK_TABLE) {
        self->box = innermost(self)->outer;
        g_array_set_size(self->grids, self->grids->len - 1);
    } else if (type == MD_BLOCK_TH || type == MD_BLOCK_TD) {
        OpenGrid *table = innermost(self);
        gtk_grid_attach(table->grid, take_label(self, type == MD_BLOCK_TH ? "heading" : "body"),
                        table->column++, table->row, 1, 1);
    } else if (type == MD_BLOCK_H) {
        unsigned level = ((const MD_BLOCK_H_DETAIL *)detail)->level;
        add_text_block(self, level == 1 ? "title-1" : level == 2 ? "title-2" : "heading");
    } else {
        add_text_block(self, type == MD_BLOCK_CODE ? "monospace" : "prose");
    }
    return 0;
}

static int mark_span(Renderer *self, MD_SPANTYPE type, gboolean opens)
{
    const char *tag = type == MD_SPAN_EM       ? "i"
                      : type == MD_SPAN_STRONG ? "b"
                      : type == MD_SPAN_CODE   ? "tt"
                                               : NULL;

    if (type == MD_SPAN_IMG)
        self->n_pictures += opens ? 1 : -1;
    if (tag && self->n_pictures == 0)
        g_string_append_printf(self->markup, "<%s%s>", opens ? "" : "/", tag);
    return 0;
}

static int enter_span(MD_SPANTYPE type, void *detail, void *data)
{
    return mark_span(data, type, TRUE);
}

static int leave_span(MD_SPANTYPE type, void *detail, void *data)
{
    return mark_span(data, type, FALSE);
}

static int add_text(MD_TEXTTYPE type, const MD_CHAR *text, MD_SIZE size, void *data)
{
    Renderer *self = data;
    g_autofree char *escaped = g_markup_escape_text(text, size);

    if (self->n_pictures == 0)
        g_string_append(self->markup, type == MD_TEXT_SOFTBR ? " " : escaped);
    return 0;
}

void stk_markdown_render(const char *text, GtkBox *box)
{
    static const MD_PARSER parser = {
        .flags = MD_FLAG_TABLES | MD_FLAG_NOHTML,
        .enter_block = enter_block,
        .leave_block = leave_block,
        .enter_span = enter_span,
        .leave_span = leave_span,
        .text = add_text,
    };
    g_autoptr(GArray) grids = g_array_new(FALSE, FALSE, sizeof(OpenGrid));
    g_autoptr(GString) markup = g_string_new(NULL);

    md_parse(text, (MD_SIZE)strlen(text), &parser, &(Renderer){box, grids, markup});
}
