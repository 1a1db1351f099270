#include "app/runs/control/pins.h"

#include "model/availability.h"
#include "model/error.h"
#include "model/tables.h"
#include "model/weeks/replan.h"
#include "solver/unit-rules.h"

#include <glib/gi18n-lib.h>

static gboolean is_pin_of(const StkAvailability *row, const char *unit)
{
    return row->pinned && (unit == NULL || g_str_equal(row->unit, unit));
}

static void remove_pins(StkProfile *profile, const char *unit)
{
    for (guint i = profile->availability->len; i-- > 0;) {
        if (is_pin_of(g_ptr_array_index(profile->availability, i), unit))
            g_ptr_array_remove_index(profile->availability, i);
    }
}

void stk_pins_clear(StkProfile *profile)
{
    remove_pins(profile, NULL);
}

int stk_pins_count(const StkProfile *profile)
{
    int count = 0;

    for (guint i = 0; i < profile->availability->len; i++)
        count += is_pin_of(g_ptr_array_index(profile->availability, i), NULL);
    return count;
}

static gboolean has_pins_of(const StkProfile *profile, const StkProfile *other)
{
    for (guint i = 0; i < other->availability->len; i++) {
        const StkAvailability *row = g_ptr_array_index(other->availability, i);
        if (row->pinned &&
            !g_ptr_array_find_with_equal_func(profile->availability, row, stk_record_equal, NULL))
            return FALSE;
    }
    return TRUE;
}

gboolean stk_pins_equal(const StkProfile *a, const StkProfile *b)
{
    return has_pins_of(a, b) && has_pins_of(b, a);
}

StkForced stk_pins_get(const StkProfile *profile, const char *unit, int period)
{
    for (guint i = profile->availability->len; i-- > 0;) {
        const StkAvailability *row = g_ptr_array_index(profile->availability, i);
        if (is_pin_of(row, unit) && row->status != STK_STATUS_DERATED && row->from <= period + 1 &&
            period + 1 <= row->to)
            return row->status == STK_STATUS_OUTAGE ? STK_FORCED_OFF : STK_FORCED_ON;
    }
    return STK_FORCED_FREE;
}

/* Replaces the unit's pins by one for each stretch of `states`. */
static void write_pins(StkProfile *profile, const char *unit, const StkForced *states)
{
    remove_pins(profile, unit);
    for (int from = 0, to = 0; from < profile->n_periods; from = ++to) {
        while (to + 1 < profile->n_periods && states[to + 1] == states[from])
            to++;
        if (states[from] == STK_FORCED_FREE)
            continue;
        StkAvailabilityStatus status =
            states[from] == STK_FORCED_ON ? STK_STATUS_MUST_RUN : STK_STATUS_OUTAGE;
        stk_profile_add_availability(profile, unit, from + 1, to + 1, status)->pinned = TRUE;
    }
}

static StkPinBar bar_at(const StkProblem *unpinned, int asset, int t, StkForced state)
{
    if (state == STK_FORCED_FREE)
        return STK_PIN_ALLOWED;
    if (asset >= unpinned->n_units) {
        if (stk_profile_ruling_row(unpinned->input->profile, unpinned->assets[asset].name, t) !=
            NULL)
            return STK_PIN_BARRED_BY_OUTAGE;
        return state == STK_FORCED_ON ? STK_PIN_BARRED_BY_KIND : STK_PIN_ALLOWED;
    }

    const StkGenerator *unit = &unpinned->units[asset];
    if (unit->forced[t] == STK_FORCED_OFF)
        return STK_PIN_BARRED_BY_OUTAGE;
    if (unit->forced[t] == STK_FORCED_ON)
        return STK_PIN_BARRED_BY_MUST_RUN;
    if ((unit->initial_hours > 0) != (state == STK_FORCED_ON) &&
        t < stk_initial_hold_periods(unpinned, unit))
        return STK_PIN_BARRED_BY_INITIAL_STATE;
    return STK_PIN_ALLOWED;
}

/* Lays `pin` over the unit's pins and drops all that is barred. TRUE if that changed anything. */
static gboolean repin(StkProfile *profile, const StkProblem *unpinned, int index, const StkPin *pin,
                      StkPinBar *bar)
{
    const StkAsset *unit = &unpinned->assets[index];
    g_autofree StkForced *states = g_new0(StkForced, profile->n_periods);
    gboolean changed = FALSE;

    for (int t = 0; t < profile->n_periods; t++) {
        StkForced before = stk_pins_get(profile, unit->name, t);
        gboolean covered = t >= pin->from && t <= pin->to;
        StkForced wanted = covered ? pin->state : before;
        StkPinBar here = bar_at(unpinned, index, t, wanted);

        if (covered && *bar == STK_PIN_ALLOWED)
            *bar = here;
        states[t] = here == STK_PIN_ALLOWED ? wanted : STK_FORCED_FREE;
        changed |= states[t] != before;
    }
    if (changed)
        write_pins(profile, unit->name, states);
    return changed;
}

static StkProblem *problem_without_pins(const StkProject *project, int profile, GError **error)
{
    g_autoptr(StkCase) input = stk_project_make_case(project, profile);

    stk_pins_clear(input->profile);
    return stk_problem_new(input, error);
}

gboolean stk_pins_set(StkProject *project, int profile, const StkPin *pin, StkPinBar *bar,
                      GError **error)
{
    *bar = STK_PIN_ALLOWED;
    if (stk_fleet_find(project->fleet, pin->unit) == NULL) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("The project no longer has a unit “%s”."),
                    pin->unit);
        return FALSE;
    }
    g_autoptr(StkProblem) unpinned = problem_without_pins(project, profile, error);
    if (unpinned == NULL)
        return FALSE;
    for (int i = 0; i < unpinned->n_assets; i++) {
        if (unpinned->assets[i].kind != STK_ASSET_RENEWABLE &&
            g_str_equal(unpinned->assets[i].name, pin->unit))
            repin(g_ptr_array_index(project->profiles, profile), unpinned, i, pin, bar);
    }
    return TRUE;
}

gboolean stk_pins_trim(StkProject *project, int profile)
{
    StkProfile *pinned = g_ptr_array_index(project->profiles, profile);
    const StkPin nothing = {.from = 0, .to = -1};
    StkPinBar bar = STK_PIN_ALLOWED;
    gboolean changed = FALSE;

    if (stk_pins_count(pinned) == 0)
        return FALSE;
    g_autoptr(StkProblem) unpinned = problem_without_pins(project, profile, NULL);
    for (int unit = 0; unpinned != NULL && unit < unpinned->n_assets; unit++) {
        if (unpinned->assets[unit].kind != STK_ASSET_RENEWABLE)
            changed |= repin(pinned, unpinned, unit, &nothing, &bar);
    }
    return changed;
}

StkFreshness stk_run_freshness(const StkProject *project, const StkRun *run)
{
    const StkProfile *solved = run->problem->input->profile;
    int index = stk_project_find_profile(project, solved->settings->name);

    if (stk_project_find_replan(project, run) >= 0)
        return STK_RUN_REPLANNED;
    if (stk_project_run_is_stale(project, run))
        return STK_RUN_STALE;
    return stk_pins_equal(g_ptr_array_index(project->profiles, index), solved) ? STK_RUN_CURRENT
                                                                               : STK_RUN_OTHER_PINS;
}

double stk_pins_cost(const StkRun *run, const StkRun *baseline)
{
    double more = run->result->value - baseline->result->value;

    return run->problem->for_profit ? -more : more;
}

const StkKeptRun *stk_pins_find_baseline(const StkProject *project, const StkRun *run)
{
    g_autoptr(StkProject) inputs = stk_project_from_case(run->problem->input);
    const StkKeptRun *best = NULL;

    for (guint i = 0; i < project->runs->len; i++) {
        const StkKeptRun *kept = g_ptr_array_index(project->runs, i);
        if (kept->run != run && stk_run_is_valid(kept->run) &&
            kept->run->problem->for_profit == run->problem->for_profit &&
            stk_pins_count(kept->run->problem->input->profile) == 0 &&
            !stk_project_run_is_stale(inputs, kept->run) &&
            (best == NULL || stk_pins_cost(kept->run, best->run) < 0))
            best = kept;
    }
    return best;
}

gboolean stk_pin_bears_on(const StkAvailability *row, const StkRun *run, const StkFault *problem)
{
    const StkProfile *solved = run->problem->input->profile;

    for (guint i = 0; row->pinned && i < problem->units->len; i++) {
        int unit = g_array_index(problem->units, int, i);
        if (g_str_equal(row->unit, run->problem->assets[unit].name))
            return stk_pins_get(solved, row->unit, problem->period) == STK_FORCED_FREE ||
                   (row->from <= problem->period + 1 && problem->period + 1 <= row->to);
    }
    return FALSE;
}
