#include "solver/diagnosis/causes.h"

#include "model/text.h"
#include "solver/diagnosis/restraint.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* More units than this are counted, and named only in the fault's list. */
#define MOST_SENTENCES 6
#define AT_LIMIT 1e-3

struct StkCauses {
    StkEvidence evidence;
    StkVerdict *verdict;
};

StkCauses *stk_causes_new(const StkProblem *problem, const StkSchedule *plan)
{
    StkCauses *causes = g_new(StkCauses, 1);
    causes->verdict = stk_check(problem, plan);
    causes->evidence = (StkEvidence){problem, plan, causes->verdict};
    return causes;
}

void stk_causes_free(StkCauses *causes)
{
    stk_verdict_free(causes->verdict);
    g_free(causes);
}

const StkVerdict *stk_causes_verdict(const StkCauses *causes)
{
    return causes->verdict;
}

static void clear_restraint(gpointer restraint)
{
    g_free(((StkRestraint *)restraint)->sentence);
}

static GArray *new_restraints(void)
{
    GArray *restraints = g_array_new(FALSE, FALSE, sizeof(StkRestraint));
    g_array_set_clear_func(restraints, clear_restraint);
    return restraints;
}

static void add_restraint(GArray *restraints, StkRestraint restraint)
{
    if (restraint.sentence)
        g_array_append_val(restraints, restraint);
}

static int largest_first(gconstpointer left, gconstpointer right)
{
    double difference = ((const StkRestraint *)right)->mw - ((const StkRestraint *)left)->mw;
    return (difference > 0) - (difference < 0);
}

/* Takes `text`, which holds the fault's first sentence. */
static void add_fault(GPtrArray *faults, StkRule rule, int t, double mw, GString *text,
                      GArray *restraints)
{
    g_array_sort(restraints, largest_first);
    StkFault *fault = stk_faults_add(faults, rule, t, -1, mw, NULL);
    guint n_told = restraints->len > MOST_SENTENCES ? MOST_SENTENCES - 1 : restraints->len;
    for (guint k = 0; k < restraints->len; k++) {
        const StkRestraint *restraint = &g_array_index(restraints, StkRestraint, k);
        if (restraint->unit >= 0)
            g_array_append_val(fault->units, restraint->unit);
        if (k < n_told)
            g_string_append_printf(text, " %s", restraint->sentence);
    }
    guint n_more = restraints->len - n_told;
    if (n_more > 0) {
        g_string_append_c(text, ' ');
        g_string_append_printf(text,
                               g_dngettext(GETTEXT_PACKAGE, "%u more unit is held by its rules.",
                                           "%u more units are held by their rules.", n_more),
                               n_more);
    }
    fault->message = g_string_free(text, FALSE);
}

static GString *begin_message(const StkProblem *problem, int t)
{
    g_autofree char *label = stk_profile_period_label(problem->input->profile, t);
    GString *text = g_string_new(label);
    return g_string_append(text, ": ");
}

static void append_shortage(GString *text, StkMiss miss)
{
    g_autofree char *total = stk_format_power(miss.unserved + miss.missing_reserve);
    g_autofree char *unserved = stk_format_power(miss.unserved);
    if (miss.missing_reserve == 0)
        g_string_append_printf(text, _("%s short of demand."), total);
    else if (miss.unserved == 0)
        g_string_append_printf(text, _("%s short of demand plus reserve."), total);
    else
        g_string_append_printf(text, _("%s short of demand plus reserve, and %s of demand alone."),
                               total, unserved);
}

static void append_full_lines(GString *text, const StkCauses *causes, int t)
{
    const StkProblem *problem = causes->evidence.problem;
    for (int l = 0, told = 0; l < problem->n_lines && told < MOST_SENTENCES; l++) {
        const StkBranch *line = &problem->lines[l];
        if (fabs(fabs(causes->verdict->flow[l * problem->n_periods + t]) - line->limit) > AT_LIMIT)
            continue;
        g_autofree char *limit = stk_format_power(line->limit);
        g_string_append_c(text, ' ');
        g_string_append_printf(text, _("The line %s is at its limit of %s."), line->name, limit);
        told++;
    }
}

void stk_causes_report_shortage(const StkCauses *causes, int t, StkMiss miss, GPtrArray *faults)
{
    const StkProblem *problem = causes->evidence.problem;
    if (miss.unserved + miss.missing_reserve == 0)
        return;
    GString *text = begin_message(problem, t);
    append_shortage(text, miss);
    append_full_lines(text, causes, t);
    g_autoptr(GArray) restraints = new_restraints();
    gboolean output_counts = miss.unserved > 0 || problem->ramp_limits_reserve;
    double capacity = 0;
    for (int i = 0; i < problem->n_units; i++) {
        add_restraint(restraints, stk_find_upper_restraint(&causes->evidence, i, t, output_counts));
        capacity += problem->units[i].pmax[t];
    }
    if (restraints->len == 0) {
        g_autofree char *total = stk_format_power(capacity);
        g_string_append_c(text, ' ');
        g_string_append_printf(text, _("Every unit is on, and their capacity is %s in all."),
                               total);
    }
    add_fault(faults, miss.unserved > 0 ? STK_RULE_DEMAND : STK_RULE_RESERVE, t,
              miss.unserved + miss.missing_reserve, text, restraints);
}

/* What cannot be turned down, at the buses from which power flows along `line` in the direction
 * of `sign`; anywhere if `line` is NULL. */
static GArray *find_lower_restraints(const StkCauses *causes, int t, const StkBranch *line,
                                     double sign)
{
    const StkProblem *problem = causes->evidence.problem;
    GArray *restraints = new_restraints();
    for (int i = 0; i < problem->n_units; i++) {
        if (!line || sign * line->factor[problem->units[i].bus] > 0)
            add_restraint(restraints, stk_find_lower_restraint(&causes->evidence, i, t));
    }
    for (int j = 0; j < problem->n_renewables; j++) {
        const StkSource *source = &problem->renewables[j];
        if (source->low[t] <= 0 || (line && sign * line->factor[source->bus] <= 0))
            continue;
        g_autofree char *power = stk_format_power(source->low[t]);
        char *sentence = g_strdup_printf(_("%s of %s must be taken."), power, source->name);
        add_restraint(restraints, (StkRestraint){-1, source->low[t], sentence});
    }
    return restraints;
}

void stk_causes_report_surplus(const StkCauses *causes, int t, StkMiss miss, GPtrArray *faults)
{
    if (miss.surplus == 0)
        return;
    GString *text = begin_message(causes->evidence.problem, t);
    g_autofree char *surplus = stk_format_power(miss.surplus);
    g_string_append_printf(text, _("%s in excess of demand."), surplus);
    append_full_lines(text, causes, t);
    g_autoptr(GArray) restraints = find_lower_restraints(causes, t, NULL, 0);
    add_fault(faults, STK_RULE_DEMAND, t, miss.surplus, text, restraints);
}

/* The line that a fault of the checker is about. */
static int find_line(const StkCauses *causes, const StkFault *fault)
{
    const StkProblem *problem = causes->evidence.problem;
    int line = 0;
    while (line + 1 < problem->n_lines &&
           fabs(fabs(causes->verdict->flow[line * problem->n_periods + fault->period]) -
                problem->lines[line].limit - fault->mw) > 1e-9)
        line++;
    return line;
}

static GArray *find_forced_starts(const StkProblem *problem, const StkFault *fault)
{
    GArray *restraints = new_restraints();
    for (guint k = 0; k < fault->units->len; k++) {
        int unit = g_array_index(fault->units, int, k);
        char *sentence = g_strdup_printf(_("%s has to start."), problem->units[unit].name);
        add_restraint(restraints, (StkRestraint){unit, 0, sentence});
    }
    return restraints;
}

void stk_causes_report_overloads(const StkCauses *causes, int t, GPtrArray *faults)
{
    const StkProblem *problem = causes->evidence.problem;
    for (guint k = 0; k < causes->verdict->faults->len; k++) {
        const StkFault *fault = causes->verdict->faults->pdata[k];
        if (fault->period != t || (fault->rule != STK_RULE_LINE && fault->rule != STK_RULE_CREW))
            continue;
        g_autoptr(GArray) restraints = NULL;
        if (fault->rule == STK_RULE_LINE) {
            int line = find_line(causes, fault);
            restraints =
                find_lower_restraints(causes, t, &problem->lines[line],
                                      causes->verdict->flow[line * problem->n_periods + t]);
        } else {
            restraints = find_forced_starts(problem, fault);
        }
        add_fault(faults, fault->rule, t, fault->mw, g_string_new(fault->message), restraints);
    }
}
