#include "solver/diagnosis/causes.h"

#include "model/text.h"
#include "solver/award-rules.h"
#include "solver/milp/formulation.h"

#include <glib/gi18n-lib.h>

/* More members than this are counted, and named only in the fault's lists. */
#define MOST_SENTENCES 6

static void clear_rule(gpointer rule)
{
    g_free(((StkBindingRule *)rule)->sentence);
}

static GArray *new_rules(void)
{
    GArray *rules = g_array_new(FALSE, FALSE, sizeof(StkBindingRule));
    g_array_set_clear_func(rules, clear_rule);
    return rules;
}

static void add_rule(GArray *rules, StkBindingRule rule)
{
    if (rule.sentence)
        g_array_append_val(rules, rule);
}

static void add_ceiling(GArray *rules, const StkEvidence *evidence, int member, int t,
                        gboolean output_counts)
{
    int n_units = evidence->problem->n_units;
    add_rule(rules, member < n_units ? stk_unit_find_ceiling(evidence, member, t, output_counts)
                                     : stk_resource_find_ceiling(evidence, member - n_units, t));
}

static void add_floor(GArray *rules, const StkEvidence *evidence, int member, int t)
{
    int n_units = evidence->problem->n_units;
    add_rule(rules, member < n_units ? stk_unit_find_floor(evidence, member, t)
                                     : stk_resource_find_floor(evidence, member - n_units, t));
}

static int largest_first(gconstpointer left, gconstpointer right)
{
    double difference = ((const StkBindingRule *)right)->mw - ((const StkBindingRule *)left)->mw;
    return (difference > 0) - (difference < 0);
}

/* Takes `text`, which holds the fault's first sentence. */
static void finish_fault(const StkEvidence *evidence, StkFault *fault, GString *text, GArray *rules)
{
    int n_units = evidence->problem->n_units;
    g_array_sort(rules, largest_first);
    guint n_told = rules->len > MOST_SENTENCES ? MOST_SENTENCES - 1 : rules->len;
    for (guint k = 0; k < rules->len; k++) {
        const StkBindingRule *rule = &g_array_index(rules, StkBindingRule, k);
        if (rule->member < n_units)
            g_array_append_val(fault->units, rule->member);
        else
            g_ptr_array_add(fault->others,
                            g_strdup(evidence->system->resources[rule->member - n_units].name));
        if (k < n_told)
            g_string_append_printf(text, " %s", rule->sentence);
    }
    guint n_more = rules->len - n_told;
    if (n_more > 0) {
        g_string_append_c(text, ' ');
        g_string_append_printf(text,
                               g_dngettext(GETTEXT_PACKAGE, "%u more unit is held by its rules.",
                                           "%u more units are held by their rules.", n_more),
                               n_more);
    }
    fault->message = g_string_free(text, FALSE);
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

/* The lines that the plan just keeps within their limits, each told once. `island` is -1 for all.
 */
static void append_full_lines(GString *text, const StkEvidence *evidence, int t, int island)
{
    const StkBranch *lines = evidence->problem->lines;
    g_autoptr(GHashTable) told = g_hash_table_new(NULL, NULL);
    for (int k = 0; k < stk_lazy_count(evidence->full, t); k++) {
        const StkLazyRow *row = stk_lazy_row(evidence->full, t, k);
        if (row->key.rule != STK_RULE_LINE || fabs(row->sum - row->high) > STK_AT_LIMIT ||
            (island >= 0 && row->island != island) || g_hash_table_size(told) == MOST_SENTENCES ||
            !g_hash_table_add(told, (gpointer)&lines[row->key.item]))
            continue;
        const StkBranch *line = &lines[row->key.item];
        g_autofree char *limit =
            stk_format_power(row->key.cause < 0 ? line->limit[t] : line->emergency[t]);
        g_string_append_c(text, ' ');
        if (row->key.cause < 0)
            g_string_append_printf(text, _("The line %s is at its limit of %s."), line->name,
                                   limit);
        else
            g_string_append_printf(text,
                                   _("The line %s would be at its limit of %s if %s were lost."),
                                   line->name, limit, lines[row->key.cause].name);
    }
}

/* The limits from period `first` to before `end` that the plan just keeps. */
static void append_full_limits(GString *text, const StkEvidence *evidence, int first, int end)
{
    const StkSystem *system = evidence->system;
    for (int c = 0, told = 0; c < system->n_couplings && told < MOST_SENTENCES; c++) {
        for (int t = first; t < end && system->couplings[c].rule == STK_RULE_LIMIT; t++) {
            int r = system->row_at[c * evidence->problem->n_periods + t];
            if (r < 0 || isfinite(system->rows[r].excess_price) ||
                fmin(fabs(evidence->sums[r] - system->rows[r].low),
                     fabs(evidence->sums[r] - system->rows[r].high)) > STK_AT_LIMIT)
                continue;
            g_string_append_c(text, ' ');
            g_string_append_printf(text, _("The limit %s is reached too."),
                                   system->couplings[c].name);
            told++;
            break;
        }
    }
}

void stk_report_shortage(const StkEvidence *evidence, int t, StkMiss miss, GPtrArray *faults)
{
    const StkProblem *problem = evidence->problem;
    if (miss.unserved + miss.missing_reserve == 0)
        return;
    GString *text = stk_message_begin(problem, t);
    append_shortage(text, miss);
    append_full_lines(text, evidence, t, -1);
    g_autoptr(GArray) rules = new_rules();
    double capacity = 0;
    double others = 0;
    for (int member = 0; member < evidence->system->n_members; member++) {
        add_ceiling(rules, evidence, member, t, miss.unserved > 0 || problem->ramp_limits_reserve);
        if (member < problem->n_units)
            capacity += problem->units[member].pmax[t];
        else if (member < problem->n_assets)
            others += stk_resource_supply(evidence->system, member - problem->n_units, t).most;
    }
    /* Where the grid is what falls short, the capacity explains nothing. */
    gboolean blames_capacity = rules->len == 0 && (!problem->has_grid || miss.unserved == 0 ||
                                                   capacity + others < problem->demand[t]);
    if (blames_capacity && problem->n_units > 0) {
        g_autofree char *total = stk_format_power(capacity);
        g_string_append_c(text, ' ');
        g_string_append_printf(text, _("Every unit is on, and their capacity is %s in all."),
                               total);
    }
    if (blames_capacity && others > 0) {
        g_autofree char *total = stk_format_power(others);
        g_string_append_c(text, ' ');
        g_string_append_printf(text, _("The other resources can give %s at most."), total);
    }
    StkRule rule = miss.unserved > 0 ? STK_RULE_DEMAND : STK_RULE_RESERVE;
    finish_fault(evidence,
                 stk_faults_add(faults, rule, t, -1, miss.unserved + miss.missing_reserve, NULL),
                 text, rules);
}

void stk_report_surplus(const StkEvidence *evidence, int t, StkMiss miss, GPtrArray *faults)
{
    if (miss.surplus == 0)
        return;
    GString *text = stk_message_begin(evidence->problem, t);
    g_autofree char *surplus = stk_format_power(miss.surplus);
    g_string_append_printf(text, _("%s in excess of demand."), surplus);
    append_full_lines(text, evidence, t, -1);
    g_autoptr(GArray) rules = new_rules();
    for (int member = 0; member < evidence->system->n_members; member++)
        add_floor(rules, evidence, member, t);
    finish_fault(evidence, stk_faults_add(faults, STK_RULE_DEMAND, t, -1, miss.surplus, NULL), text,
                 rules);
}

/* The row that one of the checker's faults is about, or -1. A name may be a part of another. */
static int find_broken_row(const StkEvidence *evidence, const StkFault *fault)
{
    const StkSystem *system = evidence->system;
    int found = -1;
    gsize longest = 0;
    for (int c = 0; c < system->n_couplings; c++) {
        const StkCoupling *coupling = &system->couplings[c];
        int r = system->row_at[c * evidence->problem->n_periods + fault->period];
        if (r >= 0 && coupling->rule == fault->rule && stk_evidence_row_miss(evidence, r) != 0 &&
            strstr(fault->message, coupling->name) && strlen(coupling->name) > longest) {
            found = r;
            longest = strlen(coupling->name);
        }
    }
    return found;
}

/* What keeps the members from easing a row of one period. */
static void explain_row(GArray *rules, const StkEvidence *evidence, int r)
{
    const StkSystem *system = evidence->system;
    const StkProblem *problem = evidence->problem;
    const StkCoupling *coupling = &system->couplings[system->rows[r].coupling];
    int t = system->rows[r].first;
    int product = stk_coupling_product(coupling);
    double miss = stk_evidence_row_miss(evidence, r);
    for (int k = coupling->first_share; k < coupling->end_share; k++) {
        int member = system->shares[k].member;
        if (miss * system->shares[k].weight < 0) {
            add_ceiling(rules, evidence, member, t,
                        product < 0 && coupling->amount == STK_AMOUNT_POWER);
        } else if (coupling->amount != STK_AMOUNT_STARTS) {
            add_floor(rules, evidence, member, t);
        } else {
            StkEvent event = evidence->verdict->event[member * problem->n_periods + t];
            if (event == STK_EVENT_HOT_START || event == STK_EVENT_COLD_START)
                add_rule(rules, (StkBindingRule){member, 0,
                                                 g_strdup_printf(_("%s has to start."),
                                                                 problem->units[member].name)});
        }
    }
}

/* The lazy row that the checker's fault `index` is about, or NULL. Those that miss by as much as
 * each other are told in the order of their items. */
static const StkLazyRow *find_broken_lazy_row(const StkEvidence *evidence, guint index)
{
    StkFault **faults = (StkFault **)evidence->verdict->faults->pdata;
    const StkFault *fault = faults[index];
    const StkLazyRow *found = NULL;
    for (guint earlier = 0; earlier <= index; earlier++) {
        if (faults[earlier]->rule != fault->rule || faults[earlier]->period != fault->period ||
            fabs(faults[earlier]->mw - fault->mw) > STK_AT_LIMIT)
            continue;
        int after = found ? found->key.item : -1;
        found = NULL;
        for (int k = 0; k < stk_lazy_count(evidence->full, fault->period); k++) {
            const StkLazyRow *row = stk_lazy_row(evidence->full, fault->period, k);
            if (row->key.rule == fault->rule && row->key.item > after &&
                fabs(fabs(stk_evidence_lazy_miss(row)) - fault->mw) <= STK_AT_LIMIT &&
                (!found || row->key.item < found->key.item))
                found = row;
        }
    }
    return found;
}

static void explain_lazy_row(GArray *rules, const StkEvidence *evidence, const StkLazyRow *row)
{
    for (int member = 0; row && member < evidence->system->n_members; member++) {
        double weight = stk_lazy_weight(row, stk_system_bus(evidence->system, member));
        if (fabs(weight) <= STK_LEAST_WEIGHT)
            continue;
        if (stk_evidence_lazy_miss(row) * weight < 0)
            add_ceiling(rules, evidence, member, row->key.period, TRUE);
        else
            add_floor(rules, evidence, member, row->key.period);
    }
}

void stk_report_broken_rows(const StkEvidence *evidence, int t, const gint8 *sides, int side,
                            GPtrArray *faults)
{
    for (guint k = 0; k < evidence->verdict->faults->len; k++) {
        const StkFault *broken = evidence->verdict->faults->pdata[k];
        if (broken->period != t || broken->rule == STK_RULE_DEMAND ||
            broken->rule == STK_RULE_RESERVE)
            continue;
        int r = find_broken_row(evidence, broken);
        if (sides && (r < 0 || sides[r] != side))
            continue;
        StkFault *fault = stk_faults_add(faults, broken->rule, t, -1, broken->mw, NULL);
        for (guint other = 0; other < broken->others->len; other++)
            g_ptr_array_add(fault->others, g_strdup(broken->others->pdata[other]));
        GString *text = g_string_new(broken->message);
        g_autoptr(GArray) rules = new_rules();
        int end = r < 0 ? t : evidence->system->rows[r].end;
        if (end == t + 1)
            explain_row(rules, evidence, r);
        const StkLazyRow *lazy = find_broken_lazy_row(evidence, k);
        explain_lazy_row(rules, evidence, lazy);
        if (lazy && broken->rule == STK_RULE_ISLAND)
            append_full_lines(text, evidence, t, lazy->island);
        if (stk_breach_penalty(broken->rule) < stk_breach_penalty(STK_RULE_DEMAND))
            append_full_limits(text, evidence, t, end);
        finish_fault(evidence, fault, text, rules);
    }
}

static gboolean continues(const StkFault *first, int last, const StkFault *next)
{
    return next->rule == STK_RULE_LIMIT && next->period == last + 1 &&
           g_str_equal(first->others->pdata[0], next->others->pdata[0]);
}

void stk_merge_repeated_limits(const StkProblem *problem, GPtrArray *faults)
{
    for (guint k = 0; k < faults->len; k++) {
        StkFault *first = faults->pdata[k];
        int last = first->period;
        double worst = first->mw;
        for (guint later = k + 1; later < faults->len && first->rule == STK_RULE_LIMIT; later++) {
            const StkFault *next = faults->pdata[later];
            if (next->period > last + 1)
                break;
            if (continues(first, last, next)) {
                last++;
                worst = MAX(worst, next->mw);
                g_ptr_array_remove_index(faults, later--);
            }
        }
        if (last == first->period)
            continue;
        g_autofree char *label = stk_profile_period_label(problem->input->profile, last);
        g_autofree char *power = stk_format_power(worst);
        GString *text = g_string_append_c(g_string_new(first->message), ' ');
        if (worst > first->mw + STK_AT_LIMIT)
            g_string_append_printf(text, _("That goes on until %s, by up to %s."), label, power);
        else
            g_string_append_printf(text, _("That goes on until %s."), label);
        g_free(first->message);
        first->message = g_string_free(text, FALSE);
        first->mw = worst;
    }
}
