#include "solver/diagnosis/contradiction.h"

#include "model/availability.h"
#include "model/text.h"
#include "solver/diagnosis/evidence.h"
#include "solver/diagnosis/subsystem.h"
#include "solver/milp/closest.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* In the order in which they are tried for being spare. */
typedef enum {
    CLAUSE_ZONES,
    CLAUSE_ENERGY,
    CLAUSE_SWITCHES,
    CLAUSE_RAMP_UP,
    CLAUSE_RAMP_DOWN,
    CLAUSE_STARTUP_LIMIT,
    CLAUSE_SHUTDOWN_LIMIT,
    CLAUSE_MIN_UP,
    CLAUSE_MIN_DOWN,
    CLAUSE_OUTAGE,
    CLAUSE_MUST_RUN,
    N_CLAUSES,
} Clause;

#define ALL_CLAUSES ((1U << N_CLAUSES) - 1)

static const StkRule rules[N_CLAUSES] = {
    STK_RULE_ZONE,     STK_RULE_ENERGY,        STK_RULE_SWITCHES,       STK_RULE_RAMP,
    STK_RULE_RAMP,     STK_RULE_STARTUP_LIMIT, STK_RULE_SHUTDOWN_LIMIT, STK_RULE_MIN_UP,
    STK_RULE_MIN_DOWN, STK_RULE_AVAILABILITY,  STK_RULE_AVAILABILITY,
};

static double if_kept(guint kept, Clause clause, double value, double otherwise)
{
    return kept & (1U << clause) ? value : otherwise;
}

/* `forced` has room for `n_periods`. */
static StkGenerator keep_clauses(const StkGenerator *unit, guint kept, gint8 *forced, int n_periods)
{
    StkGenerator copy = *unit;
    copy.n_zones = (int)if_kept(kept, CLAUSE_ZONES, unit->n_zones, 0);
    copy.max_switches = if_kept(kept, CLAUSE_SWITCHES, unit->max_switches, INFINITY);
    copy.ramp_up = if_kept(kept, CLAUSE_RAMP_UP, unit->ramp_up, INFINITY);
    copy.ramp_down = if_kept(kept, CLAUSE_RAMP_DOWN, unit->ramp_down, INFINITY);
    copy.startup_limit = if_kept(kept, CLAUSE_STARTUP_LIMIT, unit->startup_limit, INFINITY);
    copy.shutdown_limit = if_kept(kept, CLAUSE_SHUTDOWN_LIMIT, unit->shutdown_limit, INFINITY);
    copy.min_up = if_kept(kept, CLAUSE_MIN_UP, unit->min_up, 0);
    copy.min_down = if_kept(kept, CLAUSE_MIN_DOWN, unit->min_down, 0);
    for (int t = 0; t < n_periods; t++) {
        Clause clause = unit->forced[t] == STK_FORCED_OFF ? CLAUSE_OUTAGE : CLAUSE_MUST_RUN;
        forced[t] = (gint8)if_kept(kept, clause, unit->forced[t], STK_FORCED_FREE);
    }
    copy.forced = forced;
    return copy;
}

/* Whether it is proved that the unit alone cannot keep these clauses in the first periods. */
static gboolean is_contradictory(StkSearch *search, const StkGenerator *unit, guint kept,
                                 int n_periods)
{
    g_autofree gint8 *forced = g_new(gint8, n_periods);
    g_autofree double *blame = g_new0(double, n_periods);
    StkGenerator copy = keep_clauses(unit, kept, forced, n_periods);
    StkProblem alone = *stk_search_problem(search);
    int index = (int)(unit - alone.units);
    alone.units = &copy;
    alone.n_units = 1;
    alone.n_periods = n_periods;
    alone.must_serve = alone.sells_reserve = FALSE;
    g_autoptr(StkSystem) system = stk_subsystem_new(stk_search_system(search), &alone, index, FALSE,
                                                    kept & (1U << CLAUSE_ENERGY));
    StkFormulationOptions options = {.goal = STK_GOAL_CLOSEST, .blame = blame};
    StkClosest closest = stk_milp_find_closest(search, system, &options, INFINITY);
    g_clear_pointer(&closest.plan, stk_schedule_free);
    return closest.bound == INFINITY;
}

/* A unit that begins off and never has to run can always stay off. */
static gboolean can_stay_off(const StkProblem *problem, const StkGenerator *unit)
{
    for (int t = 0; t < problem->n_periods; t++) {
        if (unit->forced[t] == STK_FORCED_ON)
            return FALSE;
    }
    return unit->initial_hours < 0;
}

static int find_first_impossible_period(StkSearch *search, const StkGenerator *unit)
{
    int low = 0;
    int high = stk_search_problem(search)->n_periods - 1;
    while (low < high) {
        int middle = (low + high) / 2;
        if (is_contradictory(search, unit, ALL_CLAUSES, middle + 1))
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* Fills the one "%s" of `format` with `amount`, which it takes. */
static char *with_amount(const char *format, char *amount)
{
    GString *text = g_string_new(format);
    g_string_replace(text, "%s", amount, 1);
    g_free(amount);
    return g_string_free(text, FALSE);
}

/* Whether the last period up to `t` in which the unit is forced into `state` is a pin. */
static gboolean is_pinned(const StkProblem *problem, const StkGenerator *unit, StkForced state,
                          int t)
{
    while (t > 0 && unit->forced[t] != state)
        t--;
    return stk_profile_is_pinned(problem->input->profile, unit->name, t);
}

static char *describe_clause(const StkSystem *system, int index, Clause clause, int t)
{
    const StkProblem *problem = system->problem;
    const StkGenerator *unit = &problem->units[index];
    switch (clause) {
    case CLAUSE_ZONES:
        return g_strdup(_("It must keep out of its prohibited zones."));
    case CLAUSE_ENERGY:
        return with_amount(_("Its energy limit is %s MWh."),
                           stk_format_short(stk_unit_most_energy(system, index), 2));
    case CLAUSE_SWITCHES:
        return with_amount(_("Its limit on starts and stops is %s."),
                           stk_format_short(floor(unit->max_switches), 0));
    case CLAUSE_RAMP_UP:
        return with_amount(_("It ramps up by at most %s an hour."),
                           stk_format_power(unit->ramp_up / problem->step));
    case CLAUSE_RAMP_DOWN:
        return with_amount(_("It ramps down by at most %s an hour."),
                           stk_format_power(unit->ramp_down / problem->step));
    case CLAUSE_STARTUP_LIMIT:
        return with_amount(_("Its start limit is %s."), stk_format_power(unit->startup_limit));
    case CLAUSE_SHUTDOWN_LIMIT:
        return with_amount(_("Its stop limit is %s."), stk_format_power(unit->shutdown_limit));
    case CLAUSE_MIN_UP:
        return with_amount(_("Its minimum up time is %s."), stk_format_hours(unit->min_up));
    case CLAUSE_MIN_DOWN:
        return with_amount(_("Its minimum down time is %s."), stk_format_hours(unit->min_down));
    case CLAUSE_OUTAGE:
        return g_strdup(is_pinned(problem, unit, STK_FORCED_OFF, t) ? _("It is pinned off.")
                                                                    : _("It has an outage."));
    default:
        return g_strdup(is_pinned(problem, unit, STK_FORCED_ON, t) ? _("It is pinned on.")
                                                                   : _("It must run."));
    }
}

static void append_sentence(GString *text, char *sentence)
{
    g_string_append_printf(text, " %s", sentence);
    g_free(sentence);
}

/* The figures that the clauses run into. */
static void append_outputs(GString *text, const StkGenerator *unit, guint kept, int t)
{
    if (kept & (1U << CLAUSE_RAMP_UP | 1U << CLAUSE_RAMP_DOWN) && !isnan(unit->initial_power))
        append_sentence(text,
                        with_amount(_("It begins at %s."), stk_format_power(unit->initial_power)));
    guint about_output = (1U << CLAUSE_MIN_UP) - 1 - (1U << CLAUSE_SWITCHES);
    if (kept & about_output) {
        int last_on = unit->forced[t] == STK_FORCED_OFF ? MAX(t - 1, 0) : t;
        g_autofree char *least = stk_format_power(unit->pmin[last_on]);
        g_autofree char *most = stk_format_power(unit->pmax[last_on]);
        append_sentence(text,
                        unit->pmin[last_on] == unit->pmax[last_on]
                            ? g_strdup_printf(_("Its output is fixed at %s."), most)
                            : g_strdup_printf(_("Its output limits are %s to %s."), least, most));
    }
}

static void report_unit(StkSearch *search, int index, GPtrArray *faults)
{
    const StkProblem *problem = stk_search_problem(search);
    const StkGenerator *unit = &problem->units[index];
    int t = find_first_impossible_period(search, unit);
    guint kept = ALL_CLAUSES;
    for (Clause clause = 0; clause < N_CLAUSES; clause++) {
        if (is_contradictory(search, unit, kept & ~(1U << clause), t + 1))
            kept &= ~(1U << clause);
    }

    g_autofree char *label = stk_profile_period_label(problem->input->profile, t);
    GString *text = g_string_new(NULL);
    g_string_printf(text, _("%s: The rules of %s contradict each other."), label, unit->name);
    StkRule rule = STK_RULE_AVAILABILITY;
    /* A search that was cut short has ruled nothing out. */
    for (int clause = N_CLAUSES - 1; clause >= 0 && !stk_search_interrupted(search); clause--) {
        if (kept & (1U << clause)) {
            append_sentence(text, describe_clause(stk_search_system(search), index, clause, t));
            rule = rules[clause];
        }
    }
    append_outputs(text, unit, kept, t);
    stk_faults_add(faults, rule, t, index, 0, g_string_free(text, FALSE));
}

void stk_report_contradictions(StkSearch *search, GPtrArray *faults)
{
    const StkProblem *problem = stk_search_problem(search);
    for (int i = 0; i < problem->n_units; i++) {
        const StkGenerator *unit = &problem->units[i];
        if (!can_stay_off(problem, unit) &&
            is_contradictory(search, unit, ALL_CLAUSES, problem->n_periods))
            report_unit(search, i, faults);
    }
}
