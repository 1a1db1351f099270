#include "app/widgets/split.h"

#define SIDE_BY_SIDE_WIDTH 1280
#define TABLE_SHARE_OF_WIDTH 0.42
#define CHART_SHARE_OF_HEIGHT 0.5
#define GAP 1 /* the background shows through as a separator */

struct _StkSplit {
    GtkWidget parent;
};

G_DEFINE_FINAL_TYPE(StkSplit, stk_split, GTK_TYPE_WIDGET)

static int least_size(GtkWidget *child, GtkOrientation orientation, int for_size)
{
    int least = 0;
    gtk_widget_measure(child, orientation, for_size, &least, NULL, NULL, NULL);
    return least;
}

static void stk_split_measure(GtkWidget *widget, GtkOrientation orientation, int for_size,
                              int *minimum, int *natural, int *minimum_baseline,
                              int *natural_baseline)
{
    int chart = least_size(gtk_widget_get_first_child(widget), orientation, -1);
    int table = least_size(gtk_widget_get_last_child(widget), orientation, -1);
    *minimum = *natural =
        orientation == GTK_ORIENTATION_VERTICAL ? chart + GAP + table : MAX(chart, table);
}

static void stk_split_size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
    GtkWidget *chart = gtk_widget_get_first_child(widget),
              *table = gtk_widget_get_last_child(widget);
    int table_width = (int)(width * TABLE_SHARE_OF_WIDTH);
    int least_chart_width = least_size(chart, GTK_ORIENTATION_HORIZONTAL, -1);
    int least_table_width = least_size(table, GTK_ORIENTATION_HORIZONTAL, -1);
    if (width >= SIDE_BY_SIDE_WIDTH && width - table_width > least_chart_width &&
        table_width >= least_table_width) {
        gtk_widget_size_allocate(table, &(GtkAllocation){0, 0, table_width, height}, -1);
        gtk_widget_size_allocate(
            chart, &(GtkAllocation){table_width + GAP, 0, width - table_width - GAP, height}, -1);
        return;
    }
    int least = least_size(chart, GTK_ORIENTATION_VERTICAL, width);
    int most = height - GAP - least_size(table, GTK_ORIENTATION_VERTICAL, width);
    int chart_height = MAX(least, MIN(most, (int)(height * CHART_SHARE_OF_HEIGHT)));
    gtk_widget_size_allocate(chart, &(GtkAllocation){0, 0, width, chart_height}, -1);
    gtk_widget_size_allocate(
        table, &(GtkAllocation){0, chart_height + GAP, width, height - chart_height - GAP}, -1);
}

static void stk_split_dispose(GObject *object)
{
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(object)));)
        gtk_widget_unparent(child);
    G_OBJECT_CLASS(stk_split_parent_class)->dispose(object);
}

static void stk_split_class_init(StkSplitClass *class)
{
    G_OBJECT_CLASS(class)->dispose = stk_split_dispose;
    GTK_WIDGET_CLASS(class)->measure = stk_split_measure;
    GTK_WIDGET_CLASS(class)->size_allocate = stk_split_size_allocate;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "split");
}

static void stk_split_init(StkSplit *self)
{
    gtk_widget_set_vexpand(GTK_WIDGET(self), TRUE);
}
