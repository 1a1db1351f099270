/* Most of the time a reserve product costs nothing, because its members have room to spare. Sharing
 * that room out afterwards keeps the product's many columns and rows out of the programme. */
#include "solver/award-rules.h"
#include "solver/dispatch/convex.h"

#include <string.h>

static double *award_of(const StkConvex *convex, int member, int product, int t)
{
    return stk_system_series(convex->system, convex->schedule, member, STK_AMOUNT_AWARD + product) +
           t;
}

void stk_convex_list_products(StkConvex *convex)
{
    const StkSystem *system = convex->system;
    const StkProblem *problem = convex->problem;
    convex->product_couplings = g_new(int, problem->n_products + 1);
    memset(convex->product_couplings, -1, sizeof(int) * problem->n_products);
    for (int c = 0; c < system->n_couplings; c++)
        if (stk_coupling_product(&system->couplings[c]) >= 0)
            convex->product_couplings[stk_coupling_product(&system->couplings[c])] = c;
    convex->held = g_new(int, (gsize)problem->n_units * problem->n_products + 1);
    convex->held_from = g_new0(int, problem->n_units + 1);
    for (int i = 0, count = 0; i < problem->n_units; convex->held_from[++i] = count) {
        for (int p = 0; p < problem->n_products; p++) {
            if (convex->product_couplings[p] >= 0 && problem->products[p].may_hold[i])
                convex->held[count++] = p;
            else if (stk_schedule_keeps_row(convex->schedule, STK_OUTPUT_AWARD,
                                            p * problem->n_assets + i))
                memset(award_of(convex, i, p, 0), 0, sizeof(double) * problem->n_periods);
        }
    }
    convex->awards = g_new(double *, convex->held_from[problem->n_units] + 1);
    for (int i = 0; i < problem->n_units; i++)
        for (int k = convex->held_from[i]; k < convex->held_from[i + 1]; k++)
            convex->awards[k] = award_of(convex, i, convex->held[k], 0);
}

void stk_convex_list_rooms(StkConvex *convex)
{
    const StkSystem *system = convex->system;
    int n_entries = 0;
    for (int c = 0; c < system->n_constraints; c++)
        n_entries = MAX(n_entries, system->constraints[c].end_entry);
    convex->room_links = g_new(StkRoomLink, n_entries + 1);
    convex->first_room = g_new(int, system->n_variables + 1);
    memset(convex->first_room, -1, sizeof(int) * system->n_variables);
    for (int c = 0; c < system->n_constraints; c++) {
        for (int k = system->constraints[c].first_entry; k < system->constraints[c].end_entry;
             k++) {
            int *first = &convex->first_room[system->entries[k].variable];
            convex->room_links[k] = (StkRoomLink){c, *first};
            *first = k;
        }
    }
}

/* How much more of a variable of reserve its resource has room for in the schedule. */
static double resource_room(const StkConvex *convex, int v)
{
    const StkSystem *system = convex->system;
    double room = system->variables[v].upper - stk_system_read(system, convex->schedule, v);
    for (int own = convex->first_room[v]; own >= 0 && room > 0;
         own = convex->room_links[own].next) {
        const StkConstraint *limit = &system->constraints[convex->room_links[own].constraint];
        double left = system->entries[own].factor > 0 ? limit->high : limit->low;
        for (int k = limit->first_entry; k < limit->end_entry; k++)
            left -= system->entries[k].factor *
                    stk_system_read(system, convex->schedule, system->entries[k].variable);
        room = MIN(room, left / system->entries[own].factor);
    }
    return MAX(room, 0);
}

/* A resource's room for one amount in period `t`. */
static double room_of_resource(const StkConvex *convex, int resource, int amount, int t)
{
    const StkSystem *system = convex->system;
    const int *from = &system->variables_from[resource * convex->problem->n_periods + t];
    for (int v = from[0]; v < from[1]; v++)
        if (system->variables[v].amount == amount)
            return system->variables[v].factor * resource_room(convex, v);
    return 0;
}

double stk_convex_spinning_room(const StkConvex *convex, int t)
{
    double room = 0;
    for (int r = 0; convex->system->supply[t].spinning > 0 && r < convex->system->n_resources; r++)
        room += room_of_resource(convex, r, STK_AMOUNT_SPINNING, t);
    return room;
}

double stk_convex_guess(const StkConvex *convex, int variable)
{
    return convex->system->variables[variable].amount == STK_AMOUNT_SPINNING
               ? resource_room(convex, variable)
               : stk_system_read(convex->system, convex->schedule, variable);
}

/* What a unit can hold of `product` beside the awards that it has. */
static double room_left(const StkConvex *convex, int i, int product, int t)
{
    const StkProblem *problem = convex->problem;
    const StkGenerator *unit = &problem->units[i];
    gboolean is_on = convex->schedule->on[i * problem->n_periods + t];
    double power = convex->schedule->power[i * problem->n_periods + t];
    double room = !is_on ? stk_most_award(convex->system, i, t, product, FALSE)
                  : stk_product_is_up(problem, product) ? unit->pmax[t] - power
                                                        : power - unit->pmin[t];
    double within_caps = INFINITY;
    const int *from = &convex->held_from[i];
    for (int k = from[0]; k < from[1] && room > 0; k++) {
        int other = convex->held[k];
        if (stk_product_is_up(problem, other) == stk_product_is_up(problem, product))
            room -= convex->awards[k][t];
        if (!is_on || !stk_award_counts_against(problem, product, other))
            continue;
        double cap = stk_award_cap(problem, i, other);
        for (int quicker = from[0]; quicker < from[1]; quicker++)
            if (stk_award_counts_against(problem, convex->held[quicker], other))
                cap -= convex->awards[quicker][t];
        within_caps = MIN(within_caps, cap);
    }
    return MAX(0, MIN(room, within_caps));
}

static void cut_awards_to(const StkConvex *convex, int product, int t, double need)
{
    const StkCoupling *coupling = &convex->system->couplings[convex->product_couplings[product]];
    for (int k = coupling->first_share; k < coupling->end_share; k++) {
        double *award = award_of(convex, convex->system->shares[k].member, product, t);
        *award = CLAMP(need, 0, *award);
        need -= *award;
    }
}

/* Returns the room that was found, which may be more than `need`. Units that are off go first,
 * since their room serves fewer products, and resources go last. */
static double fill_awards(const StkConvex *convex, int product, int t, double need, double enough)
{
    const StkSystem *system = convex->system;
    const StkCoupling *coupling = &system->couplings[convex->product_couplings[product]];
    double found = 0;
    int n_units = convex->problem->n_units;
    for (int turn = 0; turn < 3; turn++) {
        for (int k = coupling->first_share; k < coupling->end_share && found < enough; k++) {
            int i = system->shares[k].member;
            if ((i < n_units ? convex->schedule->on[i * convex->problem->n_periods + t] : 2) !=
                turn)
                continue;
            double room =
                i < n_units ? room_left(convex, i, product, t)
                            : room_of_resource(convex, i - n_units, STK_AMOUNT_AWARD + product, t);
            *award_of(convex, i, product, t) = CLAMP(need - found, 0, room);
            found += room;
        }
    }
    return found;
}

void stk_convex_share_awards(StkConvex *convex, int t, double margin)
{
    const StkSystem *system = convex->system;
    for (int product = 0; product < convex->problem->n_products; product++) {
        int row = stk_convex_product_row(convex, product, t);
        if (row >= 0 && system->rows[row].income == 0)
            cut_awards_to(convex, product, t,
                          convex->coupling_row[row] ? system->rows[row].low : 0);
    }
    for (int product = 0; product < convex->problem->n_products; product++) {
        int row = stk_convex_product_row(convex, product, t);
        if (row < 0 || convex->coupling_row[row])
            continue;
        double need = system->rows[row].low;
        if (fill_awards(convex, product, t, need, margin * need) < margin * need)
            stk_convex_add_coupling_row(convex, row);
    }
}
