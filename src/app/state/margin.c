#include "app/state/margin.h"

#include "model/demand.h"
#include "model/problem.h"
#include "model/sizes.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

StkMargin stk_case_margin(const StkCase *input, int from, int to)
{
    StkMargin margin = {INFINITY, -1};
    if (!stk_profile_has_demand(input->profile))
        return margin;

    g_autofree StkOutlook *outlook = stk_case_outlook(input);
    for (int t = MAX(from, 0); t <= to && t < input->profile->n_periods; t++) {
        /* Renewables hold no reserve, so they count only as far as the demand. */
        double spare = outlook[t].capacity + outlook[t].other +
                       fmin(outlook[t].renewable - outlook[t].demand, 0) - outlook[t].reserve;
        margin.n_short += spare < -STK_MW_TOLERANCE;
        if (spare < margin.least) {
            margin.least = spare;
            margin.period = t;
        }
    }
    return margin;
}

char *stk_margin_describe(StkMargin margin, const StkProfile *profile)
{
    if (margin.period < 0)
        return NULL;

    double size = fabs(margin.least);
    g_autofree char *when = stk_profile_period_label(profile, margin.period);
    g_autofree char *power = stk_format_power(size < 10 ? size : round(size));
    /* Translators: a power, and the time at which the margin is tightest. */
    return g_strdup_printf(margin.n_short > 0 ? _("Short by %s · %s") : _("Margin %s · %s"), power,
                           when);
}
