/* Links, the balance of islands, and the limits of lines. */
#include "model/check/checker.h"
#include "model/flow/flows.h"
#include "model/sizes.h"

#include <glib/gi18n-lib.h>
#include <string.h>

/* Further lines that are overloaded in one period are only counted. */
#define MOST_LINE_FAULTS 50
/* Nanoseconds for the flows of one line in one topology. */
#define LINE_EFFORT 100

static const char *mw(const StkChecker *checker, double power)
{
    return stk_phrase_mw(checker->words, power);
}

static void involve(StkFault *fault, const char *name)
{
    g_ptr_array_add(fault->others, g_strdup(name));
}

static void check_link(StkChecker *checker, int index, int t)
{
    const StkProblem *problem = checker->problem;
    const StkTransfer *link = &problem->links[index];
    double flow = stk_schedule_row(checker->schedule, STK_OUTPUT_LINK_FLOW, index)[t];
    double limit = flow < 0 ? link->reverse_limit[t] : link->limit[t];

    if (fabs(flow) <= limit + STK_MW_TOLERANCE)
        return;
    involve(stk_checker_fault(checker, STK_RULE_POWER, t, -1, fabs(flow) - limit,
                              _("The link %s carries %s towards %s; its limit is %s."), link->name,
                              mw(checker, fabs(flow)),
                              problem->buses[flow < 0 ? link->from : link->to].name,
                              mw(checker, limit)),
            link->name);
}

typedef struct {
    double excess; /* MW */
    double demand; /* of those of its buses that have any */
    int first_bus, n_buses;
} IslandBalance;

static void report_island(StkChecker *checker, int t, const IslandBalance *island)
{
    const char *bus = checker->problem->buses[island->first_bus].name;
    const char *where = stk_phrase(
        checker->words,
        island->n_buses == 1
            ? g_strdup_printf(_("The bus %s"), bus)
            : g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "The island of %d bus that includes %s",
                                          "The island of %d buses that includes %s",
                                          island->n_buses),
                              island->n_buses, bus));

    involve(stk_checker_fault(checker, STK_RULE_ISLAND, t, -1, fabs(island->excess),
                              island->excess < 0
                                  ? _("%s, which no line joins to the rest, is %s short.")
                                  : _("%s, which no line joins to the rest, has %s too much."),
                              where, mw(checker, fabs(island->excess))),
            bus);
}

/* The flows of a plan that is out of balance are those with the demand scaled to fit it. */
static void balance_islands(StkChecker *checker, int t, double *injection)
{
    const StkProblem *problem = checker->problem;
    const StkTopology *topology = &problem->topologies[problem->topology[t]];
    gsize n_periods = (gsize)problem->n_periods;
    g_autofree IslandBalance *islands = g_new0(IslandBalance, topology->n_islands);

    for (int bus = problem->n_buses - 1; bus >= 0; bus--) {
        IslandBalance *island = &islands[topology->island[bus]];
        island->excess += injection[bus * n_periods + t];
        island->demand += MAX(problem->bus_demand[bus * n_periods + t], 0);
        island->first_bus = bus;
        island->n_buses++;
    }
    /* One island is the whole system, whose balance has been checked. */
    for (int k = 0; k < topology->n_islands && topology->n_islands > 1; k++)
        if (!(fabs(islands[k].excess) <= STK_MW_TOLERANCE))
            report_island(checker, t, &islands[k]);
    for (int bus = 0; bus < problem->n_buses; bus++) {
        const IslandBalance *island = &islands[topology->island[bus]];
        double demand = problem->bus_demand[bus * n_periods + t];
        if (fabs(island->excess) > STK_MW_TOLERANCE && demand > 0)
            injection[bus * n_periods + t] -= island->excess * demand / island->demand;
    }
}

typedef enum {
    FLOWS_FOUND,
    FLOWS_UNDEFINED,
    FLOWS_STOPPED,
} FlowOutcome;

static FlowOutcome find_flows(const StkChecker *checker, int topology, const double *injection)
{
    const StkProblem *problem = checker->problem;
    StkVerdict *verdict = checker->verdict;
    g_autofree int *periods = g_new0(int, problem->n_periods);
    StkFlows flows = {problem->n_periods,
                      periods,
                      0,
                      verdict->flow,
                      verdict->worst_flow,
                      verdict->worst_loss,
                      checker->is_offer ? problem->lines : NULL,
                      periods,
                      checker->should_stop,
                      checker->data};

    for (int t = 0; t < problem->n_periods; t++)
        if (problem->topology[t] == topology)
            periods[flows.n_columns++] = t;

    g_autoptr(StkFlowModel) model = stk_flow_model_get(problem, periods[0]);
    if (!model)
        return FLOWS_UNDEFINED;
    stk_flow_solve(model, injection, &flows);
    if ((problem->features & STK_FEATURE_SECURITY) && !stk_flow_find_worst(model, &flows))
        return FLOWS_STOPPED;
    return FLOWS_FOUND;
}

typedef struct {
    const StkChecker *checker;
    const double *injection;
    FlowOutcome *outcomes; /* by topology */
} AllFlows;

static void find_some_flows(int first, int end, int worker, gpointer data)
{
    const AllFlows *all = data;

    for (int k = first; k < end; k++)
        all->outcomes[k] = stk_checker_is_stopped(all->checker)
                               ? FLOWS_STOPPED
                               : find_flows(all->checker, k, all->injection);
}

/* FALSE if it was stopped. */
static gboolean find_all_flows(StkChecker *checker, const double *injection)
{
    const StkProblem *problem = checker->problem;
    g_autofree FlowOutcome *outcomes = g_new0(FlowOutcome, problem->n_topologies);

    stk_share_stretches(problem->n_topologies,
                        (double)LINE_EFFORT * problem->n_lines * problem->n_topologies,
                        find_some_flows, &(AllFlows){checker, injection, outcomes});
    for (int t = 0; t < problem->n_periods; t++) {
        FlowOutcome *outcome = &outcomes[problem->topology[t]];
        if (*outcome == FLOWS_STOPPED)
            return FALSE;
        if (*outcome == FLOWS_UNDEFINED)
            stk_checker_fault(checker, STK_RULE_POWER, t, -1, 0,
                              _("The reactances leave the flows undefined."));
        *outcome = FLOWS_FOUND; /* so that each is reported once */
    }
    return TRUE;
}

static void take_earlier_flows(StkChecker *checker)
{
    const StkProblem *problem = checker->problem;
    gsize cells = (gsize)problem->n_lines * problem->n_periods;

    memcpy(checker->verdict->flow, checker->earlier->flow, cells * sizeof(double));
    if (!(problem->features & STK_FEATURE_SECURITY))
        return;
    memcpy(checker->verdict->worst_flow, checker->earlier->worst_flow, cells * sizeof(double));
    memcpy(checker->verdict->worst_loss, checker->earlier->worst_loss, cells * sizeof(int));
}

typedef struct {
    double mw; /* negative if there is room */
    double flow, limit;
    int lost;
} Overload;

static Overload worst_overload(const StkChecker *checker, int index, int t)
{
    const StkProblem *problem = checker->problem;
    const StkVerdict *verdict = checker->verdict;
    const StkBranch *line = &problem->lines[index];
    gsize cell = (gsize)index * problem->n_periods + t;
    Overload intact = {fabs(verdict->flow[cell]) - line->limit[t], verdict->flow[cell],
                       line->limit[t], -1};

    if (!(problem->features & STK_FEATURE_SECURITY))
        return intact;

    Overload after = {fabs(verdict->worst_flow[cell]) - line->emergency[t],
                      verdict->worst_flow[cell], line->emergency[t], verdict->worst_loss[cell]};
    return after.mw > intact.mw ? after : intact;
}

static void report_line(StkChecker *checker, int index, int t, Overload overload)
{
    const StkBranch *lines = checker->problem->lines;
    const char *flow = mw(checker, fabs(overload.flow)), *limit = mw(checker, overload.limit);
    StkFault *fault =
        overload.lost < 0
            ? stk_checker_fault(checker, STK_RULE_LINE, t, -1, overload.mw,
                                _("The line %s carries %s; its limit is %s."), lines[index].name,
                                flow, limit)
            : stk_checker_fault(
                  checker, STK_RULE_LINE, t, -1, overload.mw,
                  _("The line %s would carry %s if %s were lost; its emergency limit is %s."),
                  lines[index].name, flow, lines[overload.lost].name, limit);

    involve(fault, lines[index].name);
    if (overload.lost >= 0)
        involve(fault, lines[overload.lost].name);
}

static void price_overload(StkChecker *checker, int index, int t, double overload)
{
    const StkProblem *problem = checker->problem;
    double shown = overload > STK_MW_TOLERANCE ? overload : 0;
    StkTotals cell = {.overload_cost = problem->step * problem->overload_price * overload,
                      .overload = problem->step * shown};

    checker->verdict->overload[(gsize)index * problem->n_periods + t] = shown;
    stk_checker_book(checker, -1, t, &cell);
}

static void check_lines(StkChecker *checker)
{
    const StkProblem *problem = checker->problem;
    g_autofree int *n_overloaded = g_new0(int, problem->n_periods);
    g_autofree double *most_unlisted = g_new0(double, problem->n_periods);

    for (int i = 0; i < problem->n_lines; i++) {
        for (int t = 0; t < problem->n_periods; t++) {
            Overload overload = worst_overload(checker, i, t);
            if (overload.mw > 0 && (problem->features & STK_FEATURE_OVERLOADS))
                price_overload(checker, i, t, overload.mw);
            else if (overload.mw > STK_MW_TOLERANCE && ++n_overloaded[t] <= MOST_LINE_FAULTS)
                report_line(checker, i, t, overload);
            else if (overload.mw > STK_MW_TOLERANCE)
                most_unlisted[t] = fmax(most_unlisted[t], overload.mw);
        }
    }
    for (int t = 0; t < problem->n_periods; t++) {
        int more = n_overloaded[t] - MOST_LINE_FAULTS;
        if (more > 0)
            stk_checker_fault(checker, STK_RULE_LINE, t, -1, most_unlisted[t],
                              g_dngettext(GETTEXT_PACKAGE, "%d more line is overloaded, by %s.",
                                          "%d more lines are overloaded, by up to %s.", more),
                              more, mw(checker, most_unlisted[t]));
    }
}

static gboolean check_network(StkChecker *checker)
{
    const StkProblem *problem = checker->problem;
    gsize n_periods = (gsize)problem->n_periods;
    g_autofree double *injection = g_new(double, n_periods * problem->n_buses);

    stk_flow_inject(problem, checker->schedule, 0, problem->n_periods, injection);
    for (int t = 0; t < problem->n_periods; t++) {
        for (int i = 0; i < problem->n_links; i++)
            check_link(checker, i, t);
        balance_islands(checker, t, injection);
    }
    if (problem->n_lines > 0 && checker->earlier)
        take_earlier_flows(checker);
    else if (problem->n_lines > 0 && !find_all_flows(checker, injection))
        return FALSE;
    check_lines(checker);
    return TRUE;
}

void stk_check_grid(StkChecker *checker)
{
    if (stk_checker_is_stopped(checker) || !check_network(checker))
        stk_checker_fault(checker, STK_RULE_POWER, -1, -1, 0, _("The check was stopped."));
}
