/* One balance row: find the price at which the columns' supply meets it, by bisection on the sorted
 * prices at which a column begins or ends loading. */
#include "solver/dispatch/qp.h"

#include <math.h>

/* A column seen as supply: one with factor -1 supplies by being unloaded. */
typedef struct {
    double width, first_price, last_price;
} Offer;

static Offer offer_of(const StkQp *qp, StkQpTerm term)
{
    const StkQpColumn *column = &qp->columns[term.column];
    double last = column->slope + column->curvature * column->width;
    if (term.factor > 0)
        return (Offer){column->width, column->slope, last};
    return (Offer){column->width, -last, -column->slope};
}

/* With flat offers at exactly `price` counted in full. */
static double supply_at(Offer offer, double price)
{
    if (price >= offer.last_price)
        return offer.width;
    if (price <= offer.first_price)
        return 0;
    return offer.width * (price - offer.first_price) / (offer.last_price - offer.first_price);
}

/* The neighbouring breakpoints between which supply reaches `need`. Each trial discards the
 * breakpoints on one side, so no sort is needed. */
static void bracket_price(const Offer *offers, int count, double need, double *below, double *above)
{
    g_autofree double *prices = g_new(double, (gsize)2 * count);
    int left = 0;
    *below = *above = -INFINITY;
    for (int k = 0; k < count; k++) {
        prices[left++] = offers[k].first_price;
        prices[left++] = offers[k].last_price;
        *above = MAX(*above, offers[k].last_price);
    }
    while (left > 0) {
        double trial = prices[left / 2];
        double supply = 0;
        for (int k = 0; k < count; k++)
            supply += supply_at(offers[k], trial);
        *(supply >= need ? above : below) = trial;
        int kept = 0;
        for (int k = 0; k < left; k++)
            if (prices[k] > *below && prices[k] < *above)
                prices[kept++] = prices[k];
        left = kept;
    }
}

static gboolean is_flat_at(Offer offer, double price)
{
    return offer.first_price == price && offer.last_price == price;
}

void stk_qp_walk_merit_order(StkQp *qp)
{
    int count = qp->n_terms;
    g_autofree Offer *offers = g_new0(Offer, count);
    double need = qp->rows[0].low;
    for (int k = 0; k < count; k++) {
        offers[k] = offer_of(qp, qp->terms[k]);
        need += qp->terms[k].factor < 0 ? offers[k].width : 0;
    }
    double below = 0;
    double above = 0;
    bracket_price(offers, count, need, &below, &above);

    /* Supply is linear from `below` up to `above`, where the flat offers come in at once. */
    double at_below = 0;
    double near_above = 0;
    double flat = 0;
    for (int k = 0; k < count; k++) {
        at_below += supply_at(offers[k], below);
        *(is_flat_at(offers[k], above) ? &flat : &near_above) += supply_at(offers[k], above);
    }
    double along = need < near_above ? (need - at_below) / (near_above - at_below) : 1;
    double flat_share = flat > 0 ? CLAMP((need - near_above) / flat, 0, 1) : 0;
    for (int k = 0; k < count; k++) {
        double from = supply_at(offers[k], below);
        double supply = is_flat_at(offers[k], above)
                            ? flat_share * offers[k].width
                            : from + along * (supply_at(offers[k], above) - from);
        qp->columns[qp->terms[k].column].value =
            qp->terms[k].factor > 0 ? supply : offers[k].width - supply;
    }
    qp->rows[0].dual = along < 1 ? below + along * (above - below) : above;
}
