/* Links, the balance of islands, and the limits of lines. */
#include "model/check/checker.h"
#include "model/flow/factor.h"
#include "model/sizes.h"

#include <glib/gi18n-lib.h>

void stk_check_grid(StkChecker *checker)
{
    const StkProblem *problem = checker->problem;
    gsize n = problem->n_periods;
    int weak;

    if (problem->features & STK_FEATURES_GRID) {
        stk_checker_fault(checker, STK_RULE_POWER, -1, -1, 0, "This grid cannot be checked.");
        return;
    }
    g_autoptr(StkFlowFactor) factor = stk_flow_factor_new(problem, problem->topologies, &weak);
    for (gsize t = 0; t < n; t++) {
        g_autofree StkLanes *angle = g_new0(StkLanes, (gsize)2 * problem->n_buses);
        for (int i = 0; i < problem->n_assets; i++)
            angle[problem->assets[i].bus].at[0] +=
                stk_schedule_power(checker->schedule, &problem->assets[i])[t];
        for (int bus = 0; bus < problem->n_buses; bus++)
            angle[bus].at[0] +=
                (problem->most_unserved ? checker->schedule->unserved[bus * n + t] : 0) -
                (problem->must_serve
                     ? problem->bus_demand[bus * n + t]
                     : problem->bus_share[bus * n + t] * checker->verdict->generation[t]);
        stk_flow_factor_solve(factor, angle, angle + problem->n_buses);
        for (int i = 0; i < problem->n_lines; i++) {
            const StkBranch *line = &problem->lines[i];
            double flow = (angle[line->from].at[0] - angle[line->to].at[0]) / line->reactance;
            checker->verdict->flow[i * n + t] = flow;
            if (fabs(flow) > line->limit[t] + STK_MW_TOLERANCE)
                stk_checker_fault(checker, STK_RULE_LINE, (int)t, -1, fabs(flow) - line->limit[t],
                                  _("The line %s carries %s; its limit is %s."), line->name,
                                  stk_phrase_mw(checker->words, fabs(flow)),
                                  stk_phrase_mw(checker->words, line->limit[t]));
        }
    }
}
