#include "app/widgets/tooltips.h"

#include <gtk/gtk.h>

static gboolean on_map(GSignalInvocationHint *hint, guint n_values, const GValue *values,
                       gpointer data)
{
    gpointer widget = g_value_get_object(values);

    if (GTK_IS_NATIVE(widget) && g_str_equal(gtk_widget_get_css_name(widget), "tooltip")) {
        cairo_region_t *nowhere = cairo_region_create();
        gdk_surface_set_input_region(gtk_native_get_surface(widget), nowhere);
        cairo_region_destroy(nowhere);
    }
    return TRUE;
}

void stk_tooltips_let_pointer_through(void)
{
    g_autoptr(GTypeClass) widget_class = g_type_class_ref(GTK_TYPE_WIDGET);

    g_signal_add_emission_hook(g_signal_lookup("map", G_TYPE_FROM_CLASS(widget_class)), 0, on_map,
                               NULL, NULL);
}
