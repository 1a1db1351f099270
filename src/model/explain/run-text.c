#include "model/run-text.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define SAME_ENERGY 1e-5 /* a share so small that it is only the rounding of outputs */

char *stk_run_describe_status(const StkRun *run)
{
    const StkResult *result = run->result;

    if (result->outcome == STK_OUTCOME_FEASIBLE && result->stop_reason == STK_STOP_CANCELLED)
        return g_strdup(_("Stopped"));
    if (result->outcome != STK_OUTCOME_OPTIMAL)
        return g_strdup(_(stk_outcome_choices[result->outcome].label));
    if (run->options->gap == 0)
        return g_strdup(_("Proved best"));

    g_autofree char *gap = stk_format_percent(run->options->gap);
    /* Translators: the status of a run that is proved this near to the best possible. */
    return g_strdup_printf(_("Within %s"), gap);
}

char *stk_describe_energy_served(const char *name, const StkRun *run, const char *other_name,
                                 const StkRun *other)
{
    if (!run->verdict || !other->verdict)
        return NULL;

    double first = run->verdict->total.energy, second = other->verdict->total.energy;
    double most = fmax(fabs(first), fabs(second));
    if (fabs(first - second) <= SAME_ENERGY * most)
        return NULL;

    g_autofree char *energy = stk_format_quantity(fabs(first - second), 0);
    g_autofree char *share = stk_format_percent(fabs(first - second) / most);
    return g_strdup_printf(_("“%1$s” serves %2$s MWh (%3$s) less than “%4$s”, so their costs are "
                             "not for the same work."),
                           first < second ? name : other_name, energy, share,
                           first < second ? other_name : name);
}
