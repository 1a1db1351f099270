/* What the parts of StkChartView share. */
#pragma once

#include "app/widgets/chart-view.h"

typedef enum {
    STK_GESTURE_NONE,
    STK_GESTURE_PRESSED, /* not yet moved far enough to be a drag */
    STK_GESTURE_TAKEN,   /* by a "drag-begin" handler */
    STK_GESTURE_PANNING,
} StkGesture;

struct _StkChartView {
    GtkWidget parent_instance;

    GtkWidget *row_bar;
    GtkWidget *menu;    /* made when first needed */
    GtkWidget *readout; /* likewise: the tooltip of the keyboard's cursor */
    GtkWidget *tooltip; /* likewise, and owned */
    GtkGesture *drag;

    StkChart *chart;
    StkViewState *state;
    GtkAdjustment *rows;
    GBinding *row_link;
    GMenuModel *extra_menu;
    char *pointer;
    char *font_family;

    StkTheme theme;
    StkView view;
    int least_height, most_height;
    int revealed_unit; /* the selection to which the rows were last scrolled */
    int unhidden_unit; /* shown although the order of rows would hide it; -1 if none */
    int key_row;       /* the keyboard's row, where it is not that of the selected unit */
    int mark_anchor;   /* where Shift and the arrows began; -1 if they mark nothing */

    double pointer_x, pointer_y;
    StkGesture gesture;
    StkHit drag_start, drag_now;
    double panned_x, panned_y;
    double pinched;
};

typedef enum {
    STK_CHART_CLICKED,
    STK_CHART_ACTIVATED,
    STK_CHART_DRAG_BEGIN,
    STK_CHART_DRAG_UPDATE,
    STK_CHART_DRAG_END,
    STK_CHART_N_SIGNALS,
} StkChartSignal;

extern guint stk_chart_view_signals[STK_CHART_N_SIGNALS];

/* Brings the chart's layout up to date, so that hits are true. FALSE if there is nothing to hit. */
gboolean stk_chart_view_arrange(StkChartView *self);
gboolean stk_chart_view_has_time(StkChartView *self);
gboolean stk_chart_view_rows_are_units(StkChartView *self);
void stk_chart_view_reveal_row(StkChartView *self, int row);
/* The tooltip for a hit, with its heading in bold; NULL if there is none. */
char *stk_chart_view_describe(StkChartView *self, const StkHit *hit);
GtkWidget *stk_chart_view_new_caption(void); /* a label for that text */

void stk_chart_view_init_pointer(StkChartView *self);
gboolean stk_chart_view_cancel_drag(StkChartView *self); /* FALSE if there was none */

void stk_chart_view_init_keys(StkChartView *self);
void stk_chart_view_show_readout(StkChartView *self);
void stk_chart_view_hide_readout(StkChartView *self);
void stk_chart_view_forget_keys(StkChartView *self); /* hides the readout and the marked span */

gboolean stk_chart_view_is_map(StkChartView *self);
/* The point (x, y) stays in place; with NAN, the selection does. */
void stk_chart_view_zoom_map_at(StkChartView *self, double factor, double x, double y);
void stk_chart_view_pan_map(StkChartView *self, double dx, double dy);
gboolean stk_chart_view_map_key(StkChartView *self, guint key, GdkModifierType state);
GdkRectangle stk_chart_view_map_selection_area(StkChartView *self);

void stk_chart_view_install_actions(GtkWidgetClass *widget_class);
void stk_chart_view_show_menu(StkChartView *self, double x, double y);
