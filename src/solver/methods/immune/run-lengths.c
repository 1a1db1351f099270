#include "solver/methods/immune/run-lengths.h"

#include <math.h>
#include <string.h>

/* For a unit without a limit of its own: the fewest that can code the schedule of Li's table 4. */
#define SWITCHES_PER_DAY 4

static void choose_base_load(StkRunCoding *coding)
{
    const StkRules *rules = coding->rules;
    g_autofree double *missing = g_new(double, rules->n_periods);
    for (int t = 0; t < rules->n_periods; t++) {
        missing[t] = stk_wanted_capacity(rules, t);
        for (const StkUnitRules *unit = rules->units; unit < rules->units + rules->n_units; unit++)
            missing[t] -= unit->data->forced[t] == STK_FORCED_ON ? unit->data->pmax[t] : 0;
    }
    for (int rank = 0; rank < rules->n_units; rank++) {
        for (int t = 0; t < rules->n_periods; t++) {
            if (missing[t] <= 0)
                return;
        }
        const StkGenerator *data = rules->units[rules->merit[rank]].data;
        coding->always_on[rules->merit[rank]] = TRUE;
        for (int t = 0; t < rules->n_periods; t++)
            missing[t] -= data->forced[t] == STK_FORCED_FREE ? data->pmax[t] : 0;
    }
}

static int count_genes(const StkRules *rules, const StkUnitRules *unit)
{
    double n_days = ceil(rules->n_periods / (24.0 * rules->periods_per_hour));
    double limit = unit->data->max_switches;
    return (int)fmin(isfinite(limit) ? limit : SWITCHES_PER_DAY * n_days, rules->n_periods);
}

StkRunCoding *stk_run_coding_new(const StkRules *rules, gboolean fixes_base_load)
{
    StkRunCoding *coding = g_new0(StkRunCoding, 1);
    coding->rules = rules;
    coding->first_gene = g_new0(int, rules->n_units + 1);
    coding->always_on = g_new0(guint8, rules->n_units);
    if (fixes_base_load)
        choose_base_load(coding);
    for (int u = 0; u < rules->n_units; u++) {
        coding->n_genes += coding->always_on[u] ? 0 : count_genes(rules, &rules->units[u]);
        coding->first_gene[u + 1] = coding->n_genes;
    }
    coding->unit_of_gene = g_new(int, coding->n_genes);
    for (int u = 0; u < rules->n_units; u++) {
        for (int gene = coding->first_gene[u]; gene < coding->first_gene[u + 1]; gene++)
            coding->unit_of_gene[gene] = u;
    }
    return coding;
}

void stk_run_coding_free(StkRunCoding *coding)
{
    g_free(coding->first_gene);
    g_free(coding->unit_of_gene);
    g_free(coding->always_on);
    g_free(coding);
}

int stk_run_coding_shortest(const StkRunCoding *coding, int gene)
{
    const StkUnitRules *unit = &coding->rules->units[coding->unit_of_gene[gene]];
    int run = gene - coding->first_gene[coding->unit_of_gene[gene]];
    if (run == 0)
        return unit->hold;
    return run % 2 != unit->begins_on ? unit->min_up : unit->min_down;
}

void stk_run_coding_encode(const StkRunCoding *coding, int unit, const guint8 *row, int *genes)
{
    int n_periods = coding->rules->n_periods;
    guint8 state = coding->rules->units[unit].begins_on;
    int t = 0;
    for (int gene = coding->first_gene[unit]; gene < coding->first_gene[unit + 1]; gene++) {
        int from = t;
        while (t < n_periods && row[t] == state)
            t++;
        /* A run beyond the horizon appears if an earlier one shrinks, so it is given a legal
         * length. */
        genes[gene] = from < n_periods ? t - from : stk_run_coding_shortest(coding, gene);
        state = !state;
    }
}

void stk_run_coding_decode(const StkRunCoding *coding, int unit, const int *genes, guint8 *row)
{
    int n_periods = coding->rules->n_periods;
    guint8 state = coding->always_on[unit] || coding->rules->units[unit].begins_on;
    int t = 0;
    for (int gene = coding->first_gene[unit]; gene < coding->first_gene[unit + 1]; gene++) {
        int shortest = MIN(stk_run_coding_shortest(coding, gene), n_periods - t);
        int length = MIN(genes[gene], n_periods - t);
        /* The run that is carried in cannot be dropped, so it lasts. */
        if (length < shortest)
            length = gene == coding->first_gene[unit] ? shortest : 0;
        memset(row + t, state, length);
        t += length;
        state = !state;
    }
    memset(row + t, state, n_periods - t);
}

void stk_run_coding_express(const StkRunCoding *coding, const int *genes, const int *before,
                            StkSolution *solution, StkWorkspace *work)
{
    for (int u = 0; u < coding->rules->n_units; u++) {
        int first = coding->first_gene[u];
        gsize bytes = (coding->first_gene[u + 1] - first) * sizeof *genes;
        if (before != NULL && memcmp(genes + first, before + first, bytes) == 0)
            continue;
        stk_run_coding_decode(coding, u, genes, work->row);
        stk_solution_set_nearest_row(solution, work, u, (StkRowPreference){.state = 1});
    }
    stk_solution_score(solution, work);
}
