/* What the grid has to do with an asset: a line or an island that needs it, or a line that moves
 * the price at its bus. */
#include "model/explain/subject.h"
#include "model/flow/flows.h"

#include <glib/gi18n-lib.h>

#define MOST_TRIED 8       /* of the lines that would be overloaded */
#define MOST_PRICES 64     /* of the lines that bind in one period */
#define LEAST_EFFECT 0.005 /* of the price, below which a line is not worth naming */

/* How far something in the unit's island could change its power. */
typedef struct {
    int bus;
    double down, up;
    double effect; /* on the flow in question, of one more MW */
} Leeway;

/* The period as it would be without the unit. */
typedef struct {
    const StkSubject *s;
    StkFlowModel *model;
    int bus;
    GArray *leeways;
    double *injection; /* by bus, once all the others have taken over a like share of their room */
} Absence;

static gboolean is_near_unit(const Absence *absence, int bus)
{
    return absence->model->topology->island[bus] == absence->model->topology->island[absence->bus];
}

static void add_leeway(Absence *absence, int bus, double power, double least, double most)
{
    Leeway leeway = {bus, fmax(power - least, 0), fmax(most - power, 0)};

    if (is_near_unit(absence, bus))
        g_array_append_val(absence->leeways, leeway);
}

static StkPoint range_of(const StkSubject *s, const StkAsset *asset)
{
    const StkProblem *p = s->problem;
    int i = asset->index, t = s->t;

    switch (asset->kind) {
    case STK_ASSET_UNIT:
        return s->run->result->schedule->on[(gsize)i * p->n_periods + t]
                   ? (StkPoint){p->units[i].pmin[t], p->units[i].pmax[t]}
                   : (StkPoint){0, 0};
    case STK_ASSET_RENEWABLE:
        return (StkPoint){p->renewables[i].low[t], p->renewables[i].high[t]};
    case STK_ASSET_STORE:
        return (StkPoint){-p->stores[i].max_charge[t], p->stores[i].max_discharge[t]};
    case STK_ASSET_STATION:
        return (StkPoint){0, p->stations[i].pmax[t]};
    default:
        return (StkPoint){-p->trades[i].max_export[t], p->trades[i].max_import[t]};
    }
}

/* A link within the island adds nothing to it, and is left to best_change(). */
static void list_leeways(Absence *absence)
{
    const StkSubject *s = absence->s;
    const StkProblem *problem = s->problem;

    for (int i = 0; i < problem->n_assets; i++) {
        const StkAsset *asset = &problem->assets[i];
        StkPoint range = range_of(s, asset);
        if (i != s->index)
            add_leeway(absence, asset->bus,
                       stk_schedule_power(s->run->result->schedule, asset)[s->t], range.x, range.y);
    }
    for (int i = 0; i < problem->n_links; i++) {
        const StkTransfer *link = &problem->links[i];
        double flow = stk_run_output(s->run, STK_OUTPUT_LINK_FLOW, i)[s->t];
        if (is_near_unit(absence, link->from) && is_near_unit(absence, link->to))
            continue;
        add_leeway(absence, link->to, flow, -link->reverse_limit[s->t], link->limit[s->t]);
        add_leeway(absence, link->from, -flow, -link->limit[s->t], link->reverse_limit[s->t]);
    }
}

static int compare_effects(gconstpointer a, gconstpointer b)
{
    const Leeway *p = a, *q = b;

    return (p->effect > q->effect) - (p->effect < q->effect);
}

/* The least that the flow can change by, in its `direction`, if everything else that runs is loaded
 * with only that in mind. */
static double best_change(const Absence *absence, const double *sensitivity, double direction)
{
    const StkSubject *s = absence->s;
    Leeway *leeways = (Leeway *)absence->leeways->data;
    double wanted = s->power[s->t], change = -wanted * direction * sensitivity[absence->bus];

    for (guint i = 0; i < absence->leeways->len; i++) {
        leeways[i].effect = direction * sensitivity[leeways[i].bus];
        wanted += leeways[i].down;
        change -= leeways[i].down * leeways[i].effect;
    }
    g_array_sort(absence->leeways, compare_effects);
    for (guint i = 0; i < absence->leeways->len && wanted > 0; i++) {
        double taken = fmin(wanted, leeways[i].down + leeways[i].up);
        change += taken * leeways[i].effect;
        wanted -= taken;
    }
    for (int i = 0; i < s->problem->n_links; i++) {
        const StkTransfer *link = &s->problem->links[i];
        double flow = stk_run_output(s->run, STK_OUTPUT_LINK_FLOW, i)[s->t];
        double effect = direction * (sensitivity[link->to] - sensitivity[link->from]);
        if (is_near_unit(absence, link->from) && is_near_unit(absence, link->to))
            change +=
                effect * ((effect < 0 ? link->limit[s->t] : -link->reverse_limit[s->t]) - flow);
    }
    return change;
}

typedef struct {
    int line, lost;
    double flow, limit;
} Strain;

static double excess_of(const Strain *strain)
{
    return fabs(strain->flow) - strain->limit;
}

static int compare_excesses(gconstpointer a, gconstpointer b)
{
    return (excess_of(a) < excess_of(b)) - (excess_of(a) > excess_of(b));
}

/* The limits that would be broken, and by more than they now are, the worst first. */
static GArray *list_strains(const Absence *absence)
{
    const StkSubject *s = absence->s;
    const StkProblem *problem = s->problem;
    g_autofree double *flow = g_new0(double, (gsize)2 * problem->n_lines + 1);
    g_autofree int *lost = g_new0(int, problem->n_lines + 1);
    StkFlows flows = {1, (int[]){0}, 1, flow, flow + problem->n_lines, lost, problem->lines, &s->t};
    GArray *strains = g_array_new(FALSE, FALSE, sizeof(Strain));

    stk_flow_solve(absence->model, absence->injection, &flows);
    stk_flow_find_worst(absence->model, &flows);
    for (int i = 0; i < problem->n_lines; i++) {
        const StkBranch *line = &problem->lines[i];
        Strain intact = {i, -1, flow[i], line->limit[s->t]};
        Strain after = {i, lost[i], flows.worst_flow[i], line->emergency[s->t]};
        Strain worst = lost[i] >= 0 && excess_of(&after) > excess_of(&intact) ? after : intact;
        double present = problem->features & STK_FEATURE_OVERLOADS
                             ? stk_run_output(s->run, STK_OUTPUT_OVERLOAD, i)[s->t]
                             : 0;
        if (excess_of(&worst) > present + near_mw(s))
            g_array_append_val(strains, worst);
    }
    g_array_sort(strains, compare_excesses);
    return strains;
}

/* The same limit with the least flow that any loading of what runs could give it. */
static Strain ease(const Absence *absence, Strain strain, const double *present)
{
    g_autofree double *sensitivity = stk_flow_sensitivity(absence->model, strain.line, strain.lost);
    double direction = strain.flow < 0 ? -1 : 1, flow = 0;

    for (int bus = 0; bus < absence->s->problem->n_buses; bus++)
        flow += sensitivity[bus] * present[bus];
    strain.flow = fmax(direction * flow + best_change(absence, sensitivity, direction), 0);
    return strain;
}

static char *describe_strain(const StkSubject *s, const Strain *strain, gboolean is_sure)
{
    const StkBranch *lines = s->problem->lines;
    const char *name = lines[strain->line].name, *flow = mw(s, fabs(strain->flow));

    if (strain->lost >= 0)
        return g_strdup_printf(
            is_sure ? _("On because %s would carry %s if %s were lost, however the rest that runs "
                        "were loaded; its emergency limit is %s.")
                    : _("On for the grid: with its output shared among the rest that runs, %s "
                        "would carry %s if %s were lost; its emergency limit is %s."),
            name, flow, lines[strain->lost].name, mw(s, strain->limit));
    return g_strdup_printf(
        is_sure ? _("On because %s would carry %s, however the rest that runs were loaded; its "
                    "limit is %s.")
                : _("On for the grid: with its output shared among the rest that runs, %s would "
                    "carry %s; its limit is %s."),
        name, flow, mw(s, strain->limit));
}

static char *line_reason(const Absence *absence, const double *present, gboolean must_be_sure)
{
    const StkSubject *s = absence->s;
    g_autoptr(GArray) strains = list_strains(absence);

    for (guint i = 0; must_be_sure && i < MIN(strains->len, MOST_TRIED); i++) {
        Strain eased = ease(absence, g_array_index(strains, Strain, i), present);
        if (excess_of(&eased) > near_mw(s))
            return describe_strain(s, &eased, TRUE);
    }
    return !must_be_sure && strains->len > 0
               ? describe_strain(s, &g_array_index(strains, Strain, 0), FALSE)
               : NULL;
}

char *stk_subject_grid_need(const StkSubject *s, gboolean must_be_sure)
{
    const StkProblem *problem = s->problem;

    if (!problem->has_grid || !problem->must_serve || !stk_run_is_valid(s->run))
        return NULL;

    g_autoptr(StkFlowModel) model = stk_flow_model_get(problem, s->t);
    g_autoptr(GArray) leeways = g_array_new(FALSE, FALSE, sizeof(Leeway));
    g_autofree double *present = g_new(double, problem->n_buses);
    stk_flow_inject(problem, s->run->result->schedule, s->t, 1, present);
    g_autofree double *injection = g_memdup2(present, problem->n_buses * sizeof *present);
    Absence absence = {s, model, problem->assets[s->index].bus, leeways, injection};
    double power = s->power[s->t], room = 0;

    list_leeways(&absence);
    for (guint i = 0; i < leeways->len; i++)
        room += g_array_index(leeways, Leeway, i).up;
    if (power > room + near_mw(s) && model->topology->n_islands > 1)
        return g_strdup_printf(_("Needed where it stands: all else that runs in its island, with "
                                 "all that links can bring, would be %s short."),
                               mw(s, power - room));
    if (power > room || room == 0)
        return NULL;
    injection[absence.bus] -= power;
    for (guint i = 0; i < leeways->len; i++) {
        const Leeway *leeway = &g_array_index(leeways, Leeway, i);
        injection[leeway->bus] += power * leeway->up / room;
    }
    return line_reason(&absence, present, must_be_sure);
}

/* What a binding limit adds to the price at a bus, against that of its island's demand as a whole.
 */
static double price_effect(const StkSubject *s, const StkFlowModel *model, const StkLinePrice *row)
{
    const StkProblem *problem = s->problem;
    const int *island = model->topology->island;
    const double *weights = problem->must_serve ? problem->bus_demand : problem->bus_share;
    g_autofree double *sensitivity = stk_flow_sensitivity(model, row->line, row->lost);
    int own = problem->assets[s->index].bus;
    double sum = 0, total = 0;

    for (int bus = 0; bus < problem->n_buses; bus++) {
        double weight =
            island[bus] == island[own] ? weights[(gsize)bus * problem->n_periods + s->t] : 0;
        sum += MAX(weight, 0) * sensitivity[bus];
        total += MAX(weight, 0);
    }
    return total > 0 ? row->direction * row->price * (sum / total - sensitivity[own]) : 0;
}

static char *describe_effect(const StkSubject *s, const StkLinePrice *row, double effect)
{
    const StkBranch *lines = s->problem->lines;

    if (row->lost >= 0)
        return g_strdup_printf(
            effect > 0
                ? _("The limit that %s must keep if %s is lost raises the price here by %s.")
                : _("The limit that %s must keep if %s is lost lowers the price here by %s."),
            lines[row->line].name, lines[row->lost].name, money(s, fabs(effect)));
    return g_strdup_printf(effect > 0 ? _("The limit of %s raises the price here by %s.")
                                      : _("The limit of %s lowers the price here by %s."),
                           lines[row->line].name, money(s, fabs(effect)));
}

char *stk_subject_congestion(const StkSubject *s)
{
    const GArray *rows = s->run->result->line_prices;
    g_autoptr(StkFlowModel) model = rows->len > 0 ? stk_flow_model_get(s->problem, s->t) : NULL;
    const StkLinePrice *strongest = NULL;
    double greatest = fmax(LEAST_EFFECT * fabs(worth(s, s->t)), STK_NEAR_MONEY);

    for (guint i = 0, n_tried = 0; model && i < rows->len && n_tried < MOST_PRICES; i++) {
        const StkLinePrice *row = &g_array_index(rows, StkLinePrice, i);
        double effect = row->period == s->t ? price_effect(s, model, row) : 0;
        n_tried += row->period == s->t;
        if (fabs(effect) > fabs(greatest)) {
            greatest = effect;
            strongest = row;
        }
    }
    return strongest ? describe_effect(s, strongest, greatest) : NULL;
}
