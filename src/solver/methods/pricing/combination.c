/* The keys and ranges of the units in one period. */
#include "solver/methods/pricing/loading.h"
#include "solver/methods/pricing/pricer.h"

#include <string.h>

guint64 stk_period_key(int t)
{
    return stk_hash_mix(2, t);
}

guint64 stk_running_key(const StkRules *rules, int unit, StkOutputRange range)
{
    if (stk_range_is_usual(&rules->units[unit], range))
        return rules->units[unit].key;
    guint64 bits[3];
    G_STATIC_ASSERT(sizeof bits == sizeof range);
    memcpy(bits, &range, sizeof bits);
    return stk_hash_mix(stk_hash_mix(stk_hash_mix(unit + 3, bits[0]), bits[1]), bits[2]);
}

StkOutputRange stk_full_range(const StkRules *rules, int unit, int t)
{
    const StkGenerator *data = rules->units[unit].data;
    return (StkOutputRange){data->pmin[t], data->pmax[t], data->pmax[t]};
}

double stk_output_at_price(const StkCurve *cost, StkOutputRange range, double price)
{
    g_autofree StkCostPiece *pieces = g_new(StkCostPiece, cost->n_points + 1);
    int n_pieces = stk_curve_pieces(cost, range.low, range.high, pieces);
    double output = range.low;
    for (int i = 0; i < n_pieces; i++)
        output += stk_piece_share_at(&pieces[i], price);
    return output;
}
