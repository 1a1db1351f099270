/* The reserve policy, and whether the fleet can meet it. */
#include "app/pages/page.h"
#include "app/pages/profile-chooser.h"
#include "app/state/margin.h"
#include "app/widgets/chart-view.h"
#include "chart/kinds.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

struct _StkReservePage {
    StkEditPage parent;

    GtkBox *toolbar;
    AdwBin *policy;
    GtkWidget *verdict;
    GtkImage *verdict_icon;
    GtkLabel *verdict_text;
    StkChartView *chart;

    int tightest; /* period; -1 without demand */
};

G_DEFINE_FINAL_TYPE(StkReservePage, stk_reserve_page, STK_TYPE_EDIT_PAGE)

static void attach(StkEditPage *page)
{
    StkReservePage *self = STK_RESERVE_PAGE(page);
    const char *const keys[] = {"reserve_percent", "reserve_mw", "reserve_largest_unit", NULL};
    gtk_box_prepend(self->toolbar, stk_profile_chooser_new(stk_edit_page_get_shell(page)));
    adw_bin_set_child(self->policy,
                      stk_edit_page_add_settings_form(page, &stk_profile_settings_type, keys));
}

static void show_verdict(StkReservePage *self, const StkProfile *profile, int n_short, double least)
{
    g_autofree char *when = stk_profile_period_label(profile, self->tightest);
    g_autofree char *power = stk_format_power(fabs(least) < 10 ? fabs(least) : round(fabs(least)));
    g_autofree char *text =
        n_short == 0
            ? g_strdup_printf(_("Enough capacity. The tightest time is %1$s, with %2$s to spare."),
                              when, power)
            : g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%1$d period is short: %2$s, by %3$s.",
                                          "%1$d periods are short. The worst is %2$s, by %3$s.",
                                          n_short),
                              n_short, when, power);
    gtk_label_set_text(self->verdict_text, text);
    gtk_image_set_from_icon_name(self->verdict_icon,
                                 n_short > 0 ? "dialog-warning-symbolic" : "emblem-ok-symbolic");
    gtk_widget_set_css_classes(GTK_WIDGET(self->verdict_icon),
                               (const char *[]){n_short > 0 ? "error" : "success", NULL});
    gtk_widget_set_css_classes(GTK_WIDGET(self->verdict_text),
                               (const char *[]){n_short > 0 ? "error" : "body", NULL});
}

static void refresh(StkEditPage *page)
{
    StkReservePage *self = STK_RESERVE_PAGE(page);
    const StkCase *input = stk_document_get_case(stk_edit_page_get_document(page));
    StkMargin margin = stk_case_margin(input, 0, G_MAXINT);
    self->tightest = margin.period;
    gtk_widget_set_visible(self->verdict, margin.period >= 0);
    if (margin.period >= 0)
        show_verdict(self, input->profile, margin.n_short, margin.least);
    stk_chart_view_set_chart(self->chart, stk_outlook_chart_new(input));
}

static void show_tightest(StkReservePage *self)
{
    stk_view_state_go_to(stk_chart_view_get_state(self->chart), self->tightest, -1);
    gtk_widget_grab_focus(GTK_WIDGET(self->chart));
}

static void edit_series(StkReservePage *self)
{
    char column[] = "reserve";
    stk_shell_go_to_finding(stk_edit_page_get_shell(self),
                            &(StkFinding){.table = "periods", .column = column});
}

static void stk_reserve_page_class_init(StkReservePageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    class->parent_class.attach = attach;
    class->parent_class.refresh = refresh;
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("reserve-page"));
    gtk_widget_class_bind_template_child(widget_class, StkReservePage, toolbar);
    gtk_widget_class_bind_template_child(widget_class, StkReservePage, policy);
    gtk_widget_class_bind_template_child(widget_class, StkReservePage, verdict);
    gtk_widget_class_bind_template_child(widget_class, StkReservePage, verdict_icon);
    gtk_widget_class_bind_template_child(widget_class, StkReservePage, verdict_text);
    gtk_widget_class_bind_template_child(widget_class, StkReservePage, chart);
    gtk_widget_class_bind_template_callback(widget_class, show_tightest);
    gtk_widget_class_bind_template_callback(widget_class, edit_series);
}

static void stk_reserve_page_init(StkReservePage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
