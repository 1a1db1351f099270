#include "app/runs/widgets/figures.h"

#include "app/runs/widgets/common.h"

#define N_TILES 6
#define COLUMN_SPACING 18
#define ROW_SPACING 12

static const StkHeadline tile_figures[N_TILES] = {
    STK_FIGURE_COST,   STK_FIGURE_PROFIT, STK_FIGURE_GAP,
    STK_FIGURE_STARTS, STK_FIGURE_MARGIN, STK_FIGURE_CO2,
};

typedef struct {
    GtkWidget *box, *title, *value, *detail;
} Tile;

struct _StkFigures {
    GtkWidget parent_instance;
    Tile tiles[N_TILES];
};

G_DEFINE_FINAL_TYPE(StkFigures, stk_figures, GTK_TYPE_WIDGET)

typedef struct {
    int n_columns;
    int widths[N_TILES];
    int width, row_height;
} Arrangement;

static Arrangement arrange(StkFigures *self, int n_columns)
{
    Arrangement plan = {.n_columns = n_columns, .width = (n_columns - 1) * COLUMN_SPACING};

    for (int i = 0; i < N_TILES; i++) {
        GtkRequisition size;
        gtk_widget_get_preferred_size(self->tiles[i].box, NULL, &size);
        plan.widths[i % n_columns] = MAX(plan.widths[i % n_columns], size.width);
        plan.row_height = MAX(plan.row_height, size.height);
    }
    for (int column = 0; column < n_columns; column++)
        plan.width += plan.widths[column];
    return plan;
}

static Arrangement arrange_within(StkFigures *self, int width)
{
    Arrangement plan = arrange(self, N_TILES);

    for (int n_columns = 3; n_columns > 0 && width >= 0 && plan.width > width; n_columns--)
        plan = arrange(self, n_columns);
    return plan;
}

static GtkSizeRequestMode get_request_mode(GtkWidget *widget)
{
    return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                    int *natural, int *minimum_baseline, int *natural_baseline)
{
    StkFigures *self = STK_FIGURES(widget);

    if (orientation == GTK_ORIENTATION_HORIZONTAL) {
        *minimum = arrange(self, 1).width;
        *natural = arrange(self, N_TILES).width;
    } else {
        Arrangement plan = arrange_within(self, for_size);
        *minimum = *natural =
            N_TILES / plan.n_columns * (plan.row_height + ROW_SPACING) - ROW_SPACING;
    }
}

static void size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
    StkFigures *self = STK_FIGURES(widget);
    Arrangement plan = arrange_within(self, width);
    int spare = MAX(width - plan.width, 0) / plan.n_columns;
    GtkAllocation place = {0};

    for (int i = 0; i < N_TILES; i++) {
        int column = i % plan.n_columns;
        place.x = column == 0 ? 0 : place.x + place.width + COLUMN_SPACING;
        place.y = i / plan.n_columns * (plan.row_height + ROW_SPACING);
        place.width = plan.widths[column] + spare;
        place.height = plan.row_height;
        gtk_widget_size_allocate(self->tiles[i].box, &place, -1);
    }
}

static void dispose(GObject *object)
{
    for (int i = 0; i < N_TILES; i++)
        g_clear_pointer(&STK_FIGURES(object)->tiles[i].box, gtk_widget_unparent);
    G_OBJECT_CLASS(stk_figures_parent_class)->dispose(object);
}

static void stk_figures_class_init(StkFiguresClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = dispose;
    widget_class->get_request_mode = get_request_mode;
    widget_class->measure = measure;
    widget_class->size_allocate = size_allocate;
    gtk_widget_class_set_css_name(widget_class, "figures");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_GROUP);
}

static void stk_figures_init(StkFigures *self)
{
    for (int i = 0; i < N_TILES; i++) {
        Tile *tile = &self->tiles[i];

        tile->box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 1);
        tile->title = stk_label_new(stk_figure_title(tile_figures[i]), "figure-title");
        tile->value = stk_label_new(NULL, "figure-value");
        tile->detail = stk_label_new(NULL, "figure-detail");
        gtk_box_append(GTK_BOX(tile->box), tile->title);
        gtk_box_append(GTK_BOX(tile->box), tile->value);
        gtk_box_append(GTK_BOX(tile->box), tile->detail);
        gtk_widget_set_parent(tile->box, GTK_WIDGET(self));
    }
}

void stk_figures_set_tile(StkFigures *self, int index, const char *title, const char *value,
                          const char *detail, const char *style)
{
    g_return_if_fail(index >= 0 && index < N_TILES);

    const Tile *tile = &self->tiles[index];
    gtk_widget_set_css_classes(tile->value, (const char *[]){"figure-value", style, NULL});
    gtk_label_set_text(GTK_LABEL(tile->title), title);
    gtk_label_set_text(GTK_LABEL(tile->value), value);
    gtk_label_set_text(GTK_LABEL(tile->detail), detail);
}

void stk_figures_set_run(StkFigures *self, const StkRun *run)
{
    StkHeadline objective = run->problem->for_profit ? STK_FIGURE_PROFIT : STK_FIGURE_COST;

    for (int i = 0; i < N_TILES; i++) {
        StkHeadline figure = tile_figures[i];
        double value = stk_figure_value(figure, run);
        g_autofree char *text = stk_figure_format(figure, value, stk_run_currency(run));
        g_autofree char *detail = stk_figure_detail(figure, run);
        const char *style = NULL;

        if (figure == STK_FIGURE_MARGIN && value < -0.05)
            style = "error";
        else if (figure == objective && stk_run_is_valid(run))
            style = "accent";
        stk_figures_set_tile(self, i, stk_figure_title(figure), text, detail, style);
    }
}
