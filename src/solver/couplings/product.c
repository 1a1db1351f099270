/* The awards of a reserve product meet its requirement, and a profit run sells no more than that.
 */
#include "solver/system/coupling.h"

static void describe(StkBuilder *builder, const StkProblem *problem)
{
    for (int item = 0; item < problem->n_products; item++) {
        const StkProduct *product = &problem->products[item];
        stk_builder_add_coupling(builder, (StkCoupling){.rule = STK_RULE_PRODUCT,
                                                        .item = item,
                                                        .name = product->name,
                                                        .amount = STK_AMOUNT_AWARD + item});
        for (int asset = 0; asset < problem->n_assets; asset++)
            stk_builder_add_share(builder, asset, product->may_hold[asset]);
        for (int t = 0; t < problem->n_periods; t++) {
            double required = product->requirement[t];
            StkCouplingRow row = stk_firm_row(t, t + 1, problem->must_serve ? required : -INFINITY,
                                              problem->for_profit ? required : INFINITY);
            row.shortfall_price = product->shortfall_price;
            row.income = product->price[t];
            if (required > 0)
                stk_builder_add_row(builder, row);
        }
    }
}

const StkCouplingKind stk_product_kind = {.features = STK_FEATURE_PRODUCTS, .describe = describe};
