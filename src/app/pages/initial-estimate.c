#include "app/pages/initial-estimate.h"

#include "chart/drawing/palette.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define LEAST_HOURS_ON 24

gboolean stk_initial_state_is_missing(StkDocument *document)
{
    const GPtrArray *states = stk_document_get_profile(document)->initial_states;
    for (guint i = 0; i < states->len; i++)
        if (isfinite(((const StkInitialState *)states->pdata[i])->initial_hours))
            return FALSE;
    return stk_document_get_project(document)->fleet->units->len > 0;
}

/* Those that must run come first, and then the cheapest. */
static int compare_units(gconstpointer first, gconstpointer second, gpointer data)
{
    const StkProblem *problem = data;
    int a = *(const int *)first, b = *(const int *)second;
    int must = (problem->units[b].forced[0] == STK_FORCED_ON) -
               (problem->units[a].forced[0] == STK_FORCED_ON);
    double dearer = stk_unit_merit(problem->input->fleet->units->pdata[a]) -
                    stk_unit_merit(problem->input->fleet->units->pdata[b]);
    return must ? must : (dearer > 0) - (dearer < 0);
}

/* Returns how many units it has put on. Each has been on for long enough to be free to stop. */
static int put_units_on(const StkProblem *problem, StkProfile *profile)
{
    g_autofree StkOutlook *outlook = stk_case_outlook(problem->input);
    g_autofree int *order = g_new(int, problem->n_units + 1);
    double wanted = fmax(outlook->demand - outlook->renewable, 0) + outlook->reserve;
    double room = outlook->demand;
    int n_on = 0;

    for (int i = 0; i < problem->n_units; i++)
        order[i] = i;
    g_qsort_with_data(order, problem->n_units, sizeof *order, compare_units, (gpointer)problem);
    g_ptr_array_set_size(profile->initial_states, 0);
    for (int i = 0; i < problem->n_units; i++) {
        const StkGenerator *unit = &problem->units[order[i]];
        if (unit->forced[0] == STK_FORCED_OFF ||
            (unit->forced[0] == STK_FORCED_FREE && (wanted <= 0 || unit->pmin[0] > room)))
            continue;
        stk_profile_ensure_initial_state(profile, unit->name)->initial_hours =
            fmax(ceil(unit->min_up), LEAST_HOURS_ON);
        wanted -= unit->pmax[0];
        room -= unit->pmin[0];
        n_on++;
    }
    return n_on;
}

void stk_estimate_initial_state(StkShell *shell)
{
    StkDocument *document = stk_shell_get_document(shell);
    g_autoptr(GError) error = NULL;
    g_autoptr(StkProblem) problem = stk_problem_new(stk_document_get_case(document), &error);

    if (!problem) {
        stk_shell_show_error(shell, _("Could Not Estimate the Initial State"), error->message);
        return;
    }
    stk_document_begin(document, _("Estimate Initial State"));
    int n_on = put_units_on(problem, stk_document_draft_profile(document));
    g_autofree char *news =
        g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%d unit is running when the profile begins",
                                    "%d units are running when the profile begins", n_on),
                        n_on);
    const StkProject *before = stk_document_get_project(document);
    stk_document_commit(document);
    if (stk_document_get_project(document) == before)
        stk_shell_toast(shell, news);
    else
        stk_shell_toast_with_undo(shell, news);
}
