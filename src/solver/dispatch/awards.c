/* Most of the time a reserve product costs nothing, because the units have room to spare. Sharing
 * that room out afterwards keeps the product's many columns and rows out of the programme. */
#include "solver/award-rules.h"
#include "solver/dispatch/convex.h"

static double *award_of(const StkConvex *convex, int member, int product, int t)
{
    return stk_system_series(convex->system, convex->schedule, member, STK_AMOUNT_AWARD + product) +
           t;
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
    for (int other = 0; other < problem->n_products && room > 0; other++) {
        if (stk_product_is_up(problem, other) == stk_product_is_up(problem, product))
            room -= *award_of(convex, i, other, t);
        if (!is_on || !stk_award_counts_against(problem, product, other))
            continue;
        double cap = stk_award_cap(problem, i, other);
        for (int quicker = 0; quicker < problem->n_products; quicker++)
            if (stk_award_counts_against(problem, quicker, other))
                cap -= *award_of(convex, i, quicker, t);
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
 * since their room serves fewer products. */
static double fill_awards(const StkConvex *convex, int product, int t, double need, double enough)
{
    const StkSystem *system = convex->system;
    const StkCoupling *coupling = &system->couplings[convex->product_couplings[product]];
    double found = 0;
    for (int is_on = FALSE; is_on <= TRUE; is_on++) {
        for (int k = coupling->first_share; k < coupling->end_share && found < enough; k++) {
            int i = system->shares[k].member;
            if (i >= convex->problem->n_units ||
                convex->schedule->on[i * convex->problem->n_periods + t] != is_on)
                continue;
            double room = room_left(convex, i, product, t);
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
