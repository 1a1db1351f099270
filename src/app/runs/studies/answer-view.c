#include "app/runs/studies/answer-view.h"

#include "app/runs/studies/answer-table.h"
#include "app/runs/studies/forms.h"
#include "app/runs/widgets/chart-card.h"
#include "app/runs/widgets/common.h"

#define SMALL_HEIGHT 250
#define TIME_HEIGHT 300
#define ROWS_HEIGHT 420

struct _StkAnswerView {
    AdwBin parent_instance;
    GtkScrolledWindow *scroller;
    GtkBox *column;

    StkController *controller;
    StkViewState *state; /* of the charts over time */
    StkAnswer *answer;
};

G_DEFINE_FINAL_TYPE(StkAnswerView, stk_answer_view, ADW_TYPE_BIN)

static GtkWidget *new_paragraph(const char *text, const char *style)
{
    GtkWidget *label = stk_label_new(text, style);

    g_object_set(label, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "hexpand", TRUE, NULL);
    return label;
}

static void add_findings(StkAnswerView *self)
{
    const StkAnswer *answer = self->answer;
    GtkWidget *card =
        g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 6,
                     "css-classes", (const char *[]){"card", "findings", NULL}, NULL);

    for (guint i = 0; i < answer->sentences->len; i++)
        gtk_box_append(GTK_BOX(card),
                       new_paragraph(answer->sentences->pdata[i], i == 0 ? "heading" : NULL));
    /* The first says that the study is unfinished, which the page has said already. */
    for (guint i = !stk_study_is_finished(answer->study); i < answer->warnings->len; i++) {
        GtkWidget *line = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8);
        gtk_box_append(GTK_BOX(line),
                       g_object_new(GTK_TYPE_IMAGE, "icon-name", "dialog-warning-symbolic",
                                    "valign", GTK_ALIGN_START, "accessible-role",
                                    GTK_ACCESSIBLE_ROLE_PRESENTATION, "css-classes",
                                    (const char *[]){"warning", NULL}, NULL));
        gtk_box_append(GTK_BOX(line), new_paragraph(answer->warnings->pdata[i], NULL));
        gtk_box_append(GTK_BOX(card), line);
    }
    gtk_widget_set_visible(card, gtk_widget_get_first_child(card) != NULL);
    gtk_box_append(self->column, card);
}

static gboolean is_small(const StkChart *chart)
{
    return stk_chart_get_n_periods(chart) == 0 && stk_chart_get_n_rows(chart) == 0;
}

/* Takes the chart. */
static GtkWidget *new_card(StkAnswerView *self, StkChart *chart)
{
    int height = is_small(chart)                   ? SMALL_HEIGHT
                 : stk_chart_get_n_rows(chart) > 0 ? ROWS_HEIGHT
                                                   : TIME_HEIGHT;
    StkChartCard *card = g_object_new(STK_TYPE_CHART_CARD, "most-height", height, NULL);

    if (stk_chart_get_n_periods(chart) > 0)
        stk_chart_view_set_state(stk_chart_card_get_view(card), self->state);
    if (stk_chart_can_order_rows(chart))
        stk_chart_card_add_row_tools(card);
    stk_chart_card_set_chart(card, chart);
    return GTK_WIDGET(card);
}

/* Small charts stand in pairs. */
static void add_charts(StkAnswerView *self)
{
    g_autoptr(GPtrArray) charts = stk_answer_list_charts(self->answer);
    GtkBox *half_full = NULL;

    g_ptr_array_set_free_func(charts, NULL);
    for (guint i = 0; i < charts->len; i++) {
        gboolean pairs = is_small(charts->pdata[i]);
        if (pairs && half_full != NULL) {
            gtk_box_append(g_steal_pointer(&half_full), new_card(self, charts->pdata[i]));
            continue;
        }
        GtkBox *row = g_object_new(GTK_TYPE_BOX, "spacing", 12, "homogeneous", TRUE, NULL);
        gtk_box_append(row, new_card(self, charts->pdata[i]));
        gtk_box_append(self->column, GTK_WIDGET(row));
        half_full = pairs ? row : NULL;
    }
}

static void fill(StkAnswerView *self)
{
    const StkAnswer *answer = self->answer;
    const StkStudyForms *forms = stk_study_forms(answer->plan->kind);

    if (forms->new_headline != NULL)
        gtk_box_append(self->column, forms->new_headline(answer));
    add_findings(self);
    add_charts(self);
    for (guint i = 0; i < answer->tables->len; i++)
        gtk_box_append(self->column,
                       stk_answer_table_new(self->controller, answer->tables->pdata[i],
                                            i == 0 ? answer->row_runs : NULL));
    for (guint i = 0; i < answer->notes->len; i++)
        gtk_box_append(self->column, new_paragraph(answer->notes->pdata[i], "study-note"));
}

static void clear(StkAnswerView *self)
{
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(self->column))) != NULL;)
        gtk_box_remove(self->column, child);
    g_clear_pointer(&self->answer, stk_answer_free);
}

void stk_answer_view_set_answer(StkAnswerView *self, StkAnswer *answer)
{
    clear(self);
    self->answer = answer;
    if (answer != NULL) {
        fill(self);
    } else {
        gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(self->scroller), 0);
        stk_view_state_go_to(self->state, -1, -1);
        stk_view_state_show_all(self->state);
    }
}

const StkAnswer *stk_answer_view_get_answer(StkAnswerView *self)
{
    return self->answer;
}

static void finalize(GObject *object)
{
    StkAnswerView *self = STK_ANSWER_VIEW(object);

    stk_answer_free(self->answer);
    g_clear_object(&self->controller);
    g_clear_object(&self->state);
    G_OBJECT_CLASS(stk_answer_view_parent_class)->finalize(object);
}

static void stk_answer_view_class_init(StkAnswerViewClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = finalize;
}

static void stk_answer_view_init(StkAnswerView *self)
{
    self->state = stk_view_state_new();
    self->column = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing",
                                12, "css-classes", (const char *[]){"card-column", NULL}, NULL);

    GtkWidget *viewport = g_object_new(GTK_TYPE_VIEWPORT, "vscroll-policy", GTK_SCROLL_NATURAL,
                                       "scroll-to-focus", TRUE, "child", self->column, NULL);
    self->scroller = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy", GTK_POLICY_NEVER,
                                  "vexpand", TRUE, "child", viewport, NULL);
    adw_bin_set_child(ADW_BIN(self), GTK_WIDGET(self->scroller));
}

void stk_answer_view_attach(StkAnswerView *self, StkController *controller)
{
    self->controller = g_object_ref(controller);
}
