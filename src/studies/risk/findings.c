/* A risk study in sentences. */
#include "model/phrase.h"
#include "model/text.h"
#include "studies/risk/figures.h"
#include "studies/risk/starts.h"

#include <glib/gi18n-lib.h>

/* With fewer draws that lose load, the errors are themselves unsure. */
#define FEW_LOSSES 30
#define MOST_LISTED 5
#define NOTABLE_SHARE 0.2

typedef struct {
    StkAnswer *answer;
    const StkRisk *risk;
    const StkRiskSchedule *tested;
    StkPhrases *words;
} RiskWriter;

#define SAY(self, list, ...) g_ptr_array_add((self)->answer->list, g_strdup_printf(__VA_ARGS__))

static const char *percent(const RiskWriter *self, double share)
{
    return stk_phrase(self->words, stk_format_percent(share));
}

static const char *count(const RiskWriter *self, int number)
{
    return stk_phrase(self->words, stk_format_number(number, 0));
}

static const char *money(const RiskWriter *self, double value)
{
    return stk_phrase(self->words,
                      stk_format_money(value, 0, self->risk->problem->input->settings->currency));
}

static const char *with_error(const RiskWriter *self, StkEstimate estimate, const char *measure)
{
    return stk_phrase(self->words,
                      stk_format_with_error(estimate.mean, estimate.standard_error, measure));
}

static const char *rounded_money(const RiskWriter *self, double value, double error)
{
    return money(self, stk_round_to_error(value, error));
}

static const char *money_with_error(const RiskWriter *self, StkEstimate estimate)
{
    double error = estimate.standard_error;
    const char *mean = rounded_money(self, estimate.mean, error);

    return error > 0 ? stk_phrase(self->words,
                                  g_strconcat(mean, " ± ", rounded_money(self, error, error), NULL))
                     : mean;
}

static void describe_lost_load(const RiskWriter *self)
{
    const StkRiskSchedule *tested = self->tested;
    int worst = 0;

    if (tested->n_losing == 0) {
        if (self->risk->is_uncertain)
            SAY(self, sentences,
                _("No load is lost in %s draws. That does not make the risk zero: the chance of "
                  "losing some is below %s, with 95%% confidence."),
                count(self, tested->n_counted), percent(self, tested->chance.high));
        return;
    }
    SAY(self, sentences,
        _("Load is lost in %s of %s draws. Expect %s of unserved energy, over %s."),
        count(self, tested->n_losing), count(self, tested->n_counted),
        with_error(self, tested->spreads[STK_RISK_UNSERVED].estimate, "MWh"),
        with_error(self, tested->spreads[STK_RISK_LOST_HOURS].estimate, "h"));
    for (int t = 1; t < self->risk->n_periods; t++)
        worst = tested->period_chance[t].mean > tested->period_chance[worst].mean ? t : worst;
    SAY(self, sentences, _("The highest chance of lost load in any period is %s (%s)."),
        percent(self, tested->period_chance[worst].mean),
        stk_phrase_period(self->words, self->risk->problem->input->profile, worst));
    if (tested->n_losing < FEW_LOSSES && tested->n_losing < tested->n_counted)
        SAY(self, warnings,
            _("So few draws lose load that the figures for it, and their errors, are rough. About "
              "%s draws would settle them."),
            count(self, 100 * (int)ceil(0.02 * FEW_LOSSES * tested->n_counted / tested->n_losing)));
}

static void describe_causes(const RiskWriter *self)
{
    const StkRisk *risk = self->risk;
    const StkEstimate *causes = self->tested->by_cause;
    g_autoptr(GArray) order = stk_risk_rank(causes, risk->problem->n_units);
    const StkEstimate *others = causes + risk->problem->n_units;
    double forecasts = others[STK_CAUSE_DEMAND].mean + others[STK_CAUSE_RENEWABLES].mean;
    const char *names = NULL;
    double all = 0, named = 0;
    guint n_named = 0;

    for (int cause = 0; cause < risk->n_causes; cause++)
        all += fmax(0, causes[cause].mean);
    for (; n_named < MIN(order->len, MOST_LISTED) && named < all / 2; n_named++)
        named += causes[g_array_index(order, int, n_named)].mean;
    for (guint k = 0; k < n_named; k++) {
        const char *name = stk_risk_cause_name(risk, g_array_index(order, int, k));
        names = k == 0 ? name
                       : stk_phrase(self->words,
                                    k + 1 < n_named ? g_strconcat(names, ", ", name, NULL)
                                                    : g_strdup_printf(_("%s and %s"), names, name));
    }
    if (named > 0)
        SAY(self, sentences,
            risk->problem->must_serve ? _("Outages of %s cause %s of the unserved energy.")
                                      : _("Outages of %s cause %s of the margin that is lost."),
            names, percent(self, named / all));
    if (risk->problem->must_serve && forecasts > NOTABLE_SHARE * all)
        SAY(self, sentences, _("Errors of the forecasts cause %s of the unserved energy."),
            percent(self, forecasts / all));
}

static void describe_money(const RiskWriter *self)
{
    gboolean for_profit = self->risk->problem->for_profit;
    const StkSpread *spread = &self->tested->spreads[for_profit ? STK_RISK_PROFIT : STK_RISK_COST];
    StkStatistic low = spread->percentiles[0], high = spread->percentiles[STK_N_PERCENTILES - 1];

    SAY(self, sentences,
        for_profit ? _("Expect a profit of %s, against %s as planned. Nine draws in ten lie "
                       "between %s and %s.")
                   : _("Expect a cost of %s, against %s as planned. Nine draws in ten lie between "
                       "%s and %s."),
        money_with_error(self, spread->estimate),
        money(self, stk_run_week_value(self->tested->run)),
        rounded_money(self, low.value, low.standard_error),
        rounded_money(self, high.value, high.standard_error));
    if (self->tested->n_with_surplus > 0)
        SAY(self, sentences,
            /* Translators: a percentage, and an energy. */
            _("In %s of the draws there is more power than anything can take. Expect %s to be "
              "thrown away."),
            percent(self, (double)self->tested->n_with_surplus / self->tested->n_counted),
            with_error(self, self->tested->spreads[STK_RISK_SURPLUS].estimate, "MWh"));
}

static void describe_best_level(const RiskWriter *self)
{
    const StkRisk *risk = self->risk;
    int best = 0, n_tested = 0;

    for (int k = 1; k < risk->n_schedules; k++) {
        n_tested += risk->schedules[k].n_counted > 0;
        if (risk->schedules[k].changes[STK_RISK_LOSS].mean <
            risk->schedules[best].changes[STK_RISK_LOSS].mean)
            best = k;
    }
    if (n_tested == 0)
        return;

    const StkRiskSchedule *level = &risk->schedules[best];
    StkEstimate saving = stk_risk_compare(risk, best, 0, STK_RISK_LOSS);
    const StkResult *result = self->tested->run->result;
    if (best == 0)
        SAY(self, sentences, "%s",
            _("With unserved energy at its price, no level tested does better than the reserve as "
              "planned."));
    else if (saving.low > 0 && !(saving.mean <= fabs(result->value - result->bound)))
        SAY(self, sentences,
            _("With unserved energy at its price, a reserve of %s does best of those tested. It "
              "saves %s against the reserve as planned."),
            level->label, money_with_error(self, saving));
    else
        SAY(self, sentences,
            _("With unserved energy at its price, a reserve of %s does best of those tested. But "
              "its saving of %s may be chance, or lie within the solver’s gap."),
            level->label, money_with_error(self, saving));
}

static const char *list_draws(const RiskWriter *self, const GArray *numbers)
{
    GString *text = g_string_new(NULL);

    for (guint k = 0; k < MIN(numbers->len, MOST_LISTED); k++)
        g_string_append_printf(text, "%s%d", k > 0 ? ", " : "", g_array_index(numbers, int, k));
    g_string_append(text, numbers->len > MOST_LISTED ? ", …" : "");
    return stk_phrase(self->words, g_string_free(text, FALSE));
}

static void warn_of_schedule(const RiskWriter *self, const StkRiskSchedule *schedule)
{
    GPtrArray *warnings = self->answer->warnings;
    guint first = warnings->len;

    if (schedule->run && !stk_run_is_valid(schedule->run)) {
        const GPtrArray *problems = schedule->run->result->problems;
        SAY(self, warnings, "%s%s%s", _("There is no valid schedule to test."),
            problems->len > 0 ? " " : "",
            problems->len > 0 ? ((const StkFault *)problems->pdata[0])->message : "");
    }
    if (schedule->failed->len > 0)
        SAY(self, warnings,
            /* Translators: how many draws, and a list of their numbers. */
            _("%s of the draws (%s) could not be dispatched and are left out, so the risk may be "
              "higher than shown."),
            count(self, (int)schedule->failed->len), list_draws(self, schedule->failed));
    if (schedule->eased->len > 0)
        SAY(self, warnings,
            /* Translators: how many draws, and a list of their numbers. */
            _("%s of the draws (%s) could be dispatched only by breaking a limit, a line’s rating "
              "or a rule of a unit. They are counted, at no price for the broken rule."),
            count(self, (int)schedule->eased->len), list_draws(self, schedule->eased));
    if (schedule->kept->len > 0)
        SAY(self, warnings,
            /* Translators: how many draws, and a list of their numbers. */
            _("For %s of the draws (%s) no new commitment was found, so they keep the run’s."),
            count(self, (int)schedule->kept->len), list_draws(self, schedule->kept));
    for (guint k = first; schedule != self->tested && k < warnings->len; k++) {
        g_autofree char *warning = warnings->pdata[k];
        /* Translators: a level such as “10%”, and a sentence. */
        warnings->pdata[k] = g_strdup_printf(_("Reserve %s: %s"), schedule->label, warning);
    }
}

char *stk_risk_describe_inputs(const StkCase *input)
{
    const GPtrArray *units = input->fleet->units;
    g_autofree char *demand = stk_format_percent(input->settings->demand_error);
    g_autofree char *renewables = stk_format_percent(input->settings->renewable_error);
    g_autofree char *hours = stk_format_hours(input->settings->error_hours);
    int n_failing = 0, n_quick = 0;

    for (guint i = 0; i < units->len; i++) {
        const StkUnit *unit = units->pdata[i];
        n_failing += unit->forced_outage_rate > 0;
        n_quick += unit->start_minutes <= STK_QUICK_START_MINUTES;
    }
    return g_strdup_printf(_("Of the %u units, %d can fail and %d can start within an hour. The "
                             "forecast error is %s for demand and %s for renewables, and persists "
                             "for %s."),
                           units->len, n_failing, n_quick, demand, renewables, hours);
}

static void note_method(const RiskWriter *self)
{
    const StkRisk *risk = self->risk;
    const StkRiskParameters *parameters = self->answer->plan->parameters;

    if (risk->problem->must_serve)
        SAY(self, notes,
            risk->plan->price_is_assumed ? _("The case has no price of unserved energy, so the "
                                             "cost counts it at %s per MWh.")
                                         : _("The cost counts unserved energy at %s per MWh."),
            money(self, risk->plan->unserved_price));
    g_ptr_array_add(self->answer->notes, stk_risk_describe_inputs(risk->problem->input));
    SAY(self, notes, "%s",
        parameters->recommit
            ? _("Each draw is solved afresh, as if its outages and errors were known ahead.")
            : _("Each draw keeps the commitment, but failed units are off. The dispatch knows the "
                "whole draw ahead, which flatters storage and slow units."));
    if (risk->problem->must_serve)
        SAY(self, notes, "%s",
            _("Reserve is used, and quick units start, before any load is lost."));
    if (risk->n_periods < risk->problem->n_periods)
        SAY(self, notes, "%s", _("The look-ahead is dispatched too, but is not counted."));
    SAY(self, notes, "%s", _("A figure after ± is one standard error."));
}

void stk_risk_add_findings(StkAnswer *answer)
{
    const StkRisk *risk = answer->figures;
    g_autoptr(StkPhrases) words = stk_phrases_new();
    RiskWriter self = {answer, risk, &risk->schedules[0], words};

    if (!risk->is_uncertain)
        SAY(&self, warnings, "%s",
            _("Nothing can go wrong in these draws. Give the units a forced outage rate, or the "
              "forecasts an error."));
    for (int k = 0; k < risk->n_schedules; k++)
        warn_of_schedule(&self, &risk->schedules[k]);
    if (self.tested->n_counted == 0)
        return;
    if (risk->problem->must_serve)
        describe_lost_load(&self);
    else
        SAY(&self, sentences, "%s",
            _("This run sells what it can, so it has no load to lose. What is at risk is its "
              "profit, at the prices given."));
    describe_causes(&self);
    describe_money(&self);
    describe_best_level(&self);
    note_method(&self);
}
