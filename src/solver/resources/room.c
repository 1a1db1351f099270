#include "solver/resources/room.h"

#include <math.h>

/* Neighbouring variables that share the room in one direction: 1 is up and -1 down. */
typedef struct {
    int sign, first, end;
    double per_level; /* MW of reserve for each MWh of level */
    double most;
} Holders;

static Holders begin_holders(const StkProblem *problem, const StkRoom *room, int sign)
{
    Holders holders = {.sign = sign, .most = room->most_discharge + room->most_charge};
    holders.per_level = (sign > 0 ? room->yield_up : room->yield_down) / problem->reserve_hours;
    if (holders.per_level > 0)
        holders.most =
            fmin(holders.most, holders.per_level * (room->most_level - room->least_level));
    return holders;
}

static void add_holder(StkBuilder *builder, const StkRoom *room, Holders *holders, int amount)
{
    if (holders->most <= 0)
        return;
    int variable = stk_builder_add_variable(builder, (StkVariable){.period = room->period,
                                                                   .amount = amount,
                                                                   .factor = 1,
                                                                   .upper = holders->most});
    if (holders->end == 0)
        holders->first = variable;
    holders->end = variable + 1;
}

static void begin_constraint(StkBuilder *builder, const StkRoom *room, Holders holders, double high)
{
    stk_builder_add_constraint(builder, (StkConstraint){.resource = room->resource,
                                                        .period = room->period,
                                                        .low = -INFINITY,
                                                        .high = high,
                                                        .rule = STK_RULE_AWARD});
    for (int variable = holders.first; variable < holders.end; variable++)
        stk_builder_add_entry(builder, variable, 1);
}

static void limit_holders(StkBuilder *builder, const StkRoom *room, Holders holders)
{
    gboolean up = holders.sign > 0;
    if (holders.end == 0)
        return;
    begin_constraint(builder, room, holders, up ? room->most_discharge : room->most_charge);
    stk_builder_add_entry(builder, room->discharge, holders.sign);
    if (room->charge >= 0)
        stk_builder_add_entry(builder, room->charge, -holders.sign);
    if (holders.per_level == 0)
        return;
    begin_constraint(builder, room, holders,
                     holders.per_level * (up ? -room->least_level : room->most_level));
    stk_builder_add_entry(builder, room->level, -holders.sign * holders.per_level);
}

void stk_describe_room(StkBuilder *builder, const StkProblem *problem, const StkRoom *room)
{
    int asset = problem->n_units + room->resource;
    if (!problem->assets[asset].holds_reserve)
        return;
    if (problem->must_serve && !problem->sells_reserve && problem->reserve[room->period] > 0) {
        Holders spinning = begin_holders(problem, room, 1);
        add_holder(builder, room, &spinning, STK_AMOUNT_SPINNING);
        limit_holders(builder, room, spinning);
    }
    for (int sign = 1; sign >= -1; sign -= 2) {
        Holders awards = begin_holders(problem, room, sign);
        for (int p = 0; p < problem->n_products; p++) {
            const StkProduct *product = &problem->products[p];
            if ((product->direction == STK_DIRECTION_UP) == (sign > 0) &&
                product->may_hold[asset] && product->requirement[room->period] > 0)
                add_holder(builder, room, &awards, STK_AMOUNT_AWARD + p);
        }
        limit_holders(builder, room, awards);
    }
}
