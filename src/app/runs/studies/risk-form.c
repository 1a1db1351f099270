/* The form of a risk study, and its headline figures. */
#include "app/runs/studies/forms.h"

#include "app/runs/widgets/common.h"
#include "app/runs/widgets/figures.h"
#include "app/widgets/record-form.h"
#include "model/text.h"
#include "studies/risk/figures.h"

#include <glib/gi18n-lib.h>

#define USUAL_LEVELS "0, 5, 10, 15"

static GtkWidget *new_form(StkStudyDraft *draft)
{
    const StkSettings *settings = draft->input->settings;
    StkRiskParameters *parameters = draft->parameters;
    gboolean has_load = settings->objective == STK_OBJECTIVE_COST || settings->must_serve;
    const char *const keys_without_load[] = {"draws", "recommit", NULL};
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 12);
    GtkWidget *form =
        stk_record_form_new(&stk_risk_parameters_type, has_load ? NULL : keys_without_load);
    gboolean is_uncertain = stk_case_is_uncertain(draft->input);
    g_autofree char *inputs = stk_risk_describe_inputs(draft->input);
    GtkWidget *label =
        stk_label_new(is_uncertain ? inputs
                                   : _("Nothing can go wrong yet. Give the units a forced "
                                       "outage rate on the "
                                       "Units page, or the forecasts an error under Settings."),
                      is_uncertain ? "dim-label" : "warning");

    if (!draft->is_repeat || !has_load)
        stk_set_text(&parameters->reserve_levels, has_load ? USUAL_LEVELS : "");
    stk_record_form_set_currency(STK_RECORD_FORM(form), settings->currency);
    stk_record_form_set_record(STK_RECORD_FORM(form), parameters);
    gtk_label_set_wrap(GTK_LABEL(label), TRUE);
    gtk_box_append(GTK_BOX(box), form);
    gtk_box_append(GTK_BOX(box), label);
    return box;
}

static gboolean read_form(GtkWidget *box, StkStudyDraft *draft, GError **error)
{
    StkRecordForm *form = STK_RECORD_FORM(gtk_widget_get_first_child(box));

    if (!stk_record_form_finish_editing(form))
        return FALSE;
    stk_record_free(draft->parameters);
    draft->parameters = stk_record_copy(stk_record_form_get_record(form));
    return TRUE;
}

typedef struct {
    StkFigures *figures;
    int n_tiles;
    const char *currency;
} Headline;

/* Takes the value and the detail. */
static void add_tile(Headline *headline, const char *title, char *value, char *detail)
{
    stk_figures_set_tile(headline->figures, headline->n_tiles, title, value, detail,
                         headline->n_tiles == 0 ? "accent" : NULL);
    headline->n_tiles++;
    g_free(value);
    g_free(detail);
}

/* Takes `text`. */
static char *plus_or_minus(char *text, double error)
{
    g_autofree char *margin = text;

    return error > 0 ? g_strconcat("± ", margin, NULL) : g_strdup("");
}

static void add_money(Headline *headline, const char *title, double value, double error)
{
    add_tile(headline, title,
             stk_format_money(stk_round_to_error(value, error), 0, headline->currency),
             plus_or_minus(
                 stk_format_money(stk_round_to_error(error, error), 0, headline->currency), error));
}

static char *format_energy(double mwh)
{
    g_autofree char *number = stk_format_quantity(mwh, 0);

    return g_strconcat(number, " MWh", NULL);
}

static void add_lost_load(Headline *headline, const StkRisk *risk)
{
    const StkRiskSchedule *tested = &risk->schedules[0];
    StkEstimate energy = tested->spreads[STK_RISK_UNSERVED].estimate;
    StkEstimate hours = tested->spreads[STK_RISK_LOST_HOURS].estimate, chance = tested->chance;

    if (tested->n_losing == 0 && risk->is_uncertain) {
        g_autofree char *most = stk_format_percent(chance.high);
        add_tile(headline, _("Chance of lost load"), g_strconcat("< ", most, NULL),
                 /* xgettext:no-c-format */
                 g_strdup(_("with 95% confidence")));
        add_tile(headline, _("Unserved energy"), g_strdup("–"), g_strdup(_("none seen")));
        add_tile(headline, _("Lost load"), g_strdup("–"), g_strdup(_("none seen")));
        return;
    }
    add_tile(headline, _("Chance of lost load"), stk_format_percent(chance.mean),
             plus_or_minus(stk_format_percent(chance.standard_error), chance.standard_error));
    add_tile(headline, _("Unserved energy"), format_energy(energy.mean),
             plus_or_minus(format_energy(energy.standard_error), energy.standard_error));
    add_tile(headline, _("Lost load"), stk_format_hours(hours.mean),
             plus_or_minus(stk_format_hours(hours.standard_error), hours.standard_error));
}

static GtkWidget *new_headline(const StkAnswer *answer)
{
    const StkRisk *risk = answer->figures;
    const StkRiskSchedule *tested = &risk->schedules[0];
    gboolean for_profit = risk->problem->for_profit;
    const StkSpread *money = &tested->spreads[for_profit ? STK_RISK_PROFIT : STK_RISK_COST];
    StkStatistic low = money->percentiles[0], high = money->percentiles[STK_N_PERCENTILES - 1];
    Headline headline = {g_object_new(STK_TYPE_FIGURES, "visible", tested->n_counted > 0, NULL), 0,
                         risk->problem->input->settings->currency};

    if (tested->n_counted == 0)
        return GTK_WIDGET(headline.figures);
    if (risk->problem->must_serve)
        add_lost_load(&headline, risk);
    add_money(&headline, for_profit ? _("Expected profit") : _("Expected cost"),
              money->estimate.mean, money->estimate.standard_error);
    add_money(&headline, _("Worst 1 in 20"), for_profit ? low.value : high.value,
              for_profit ? low.standard_error : high.standard_error);
    if (!risk->problem->must_serve) {
        add_money(&headline, _("Best 1 in 20"), high.value, high.standard_error);
        add_money(&headline, _("Standard deviation"), money->deviation.value,
                  money->deviation.standard_error);
        add_tile(&headline, _("Draws"), stk_format_number(tested->n_counted, 0), g_strdup(""));
    }
    add_money(&headline, _("As planned"), stk_run_week_value(tested->run), 0);
    return GTK_WIDGET(headline.figures);
}

const StkStudyForms stk_risk_forms = {"risk", new_form, read_form, new_headline};
