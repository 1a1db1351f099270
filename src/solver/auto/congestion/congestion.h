/* The lazy rows that one ascent or one augmented Lagrangian has met, with their multipliers. A
 * row's `price` is its multiplier, and its `sum` is that of the plans as they stand. Every function
 * takes NULL, which stands for a system without lazy rows, and then does nothing. */
#pragma once

#include "solver/auto/cuts.h"
#include "solver/auto/penalty.h"
#include "solver/search.h"
#include "solver/system/lifting.h"

typedef struct {
    double weight, margin;   /* as in a StkPenalty */
    double felt, fade;       /* the multiplier with the penalty, and its slope in the sum */
    double felt_when_listed; /* see StkWatchList */
    double excess;           /* paid for together with the other rows of its item */
    int leader;              /* the first of those rows */

    double mw; /* the MW of a member that one unit of its sum stands for */
    double least_weight, most_weight;
    double least_sum; /* with every unit off, and nothing but the outlets, none of them used */

    double surprise; /* by how much the units' last plans differ from their trend */
    StkStepMemory memory;
    int idle_looks;
    gboolean
        is_always_paid; /* no schedule keeps it, so its multiplier is the price of its excess */
    StkLifting lifting; /* which the sum includes */
} StkRowState;

/* The dear outlets of a period that may be used before long. They are many, and seldom are. */
typedef struct {
    GArray *outlets;    /* int */
    double price;       /* of power, when they were listed */
    double leeway;      /* no other pays until the price at its bus has risen by this */
    gboolean is_recent; /* listed since the multipliers last moved, which is often enough */
} StkWatchList;

struct StkCongestion {
    const StkLagrangian *lagrangian;
    const StkOutlets *outlets;
    StkLazyRows *rows;
    GArray **states; /* StkRowState, as the rows are laid out */
    double *injections;
    double *running;   /* by unit and period: 1 if it is on, or in an ascent the trend of that */
    guint8 *is_lifted; /* by unit: whether it has been in the lifting of any row */
    double *used;      /* MW by outlet */
    StkWatchList *watched; /* by period */
    double *trend; /* of the leaders' power, by unit and period; NULL before their first plans */
    int pause, waited; /* calls between looks for new rows */
    double *scratch;   /* one by row of a period */
    int *weighing;     /* likewise */
    int scratch_size;
    double *local;  /* one by bus */
    int *unsettled; /* one by outlet of a period */
};

static inline StkRowState *stk_row_state(const StkCongestion *congestion, int t, int k)
{
    return &g_array_index(congestion->states[t], StkRowState, k);
}

static inline int stk_congestion_count(const StkCongestion *congestion, int t)
{
    return congestion ? stk_lazy_count(congestion->rows, t) : 0;
}

static inline gboolean stk_congestion_is_priced(const StkCongestion *congestion, int t)
{
    for (int k = 0; k < stk_congestion_count(congestion, t); k++)
        if (stk_lazy_row(congestion->rows, t, k)->price != 0)
            return TRUE;
    return FALSE;
}

/* congestion.c. It begins with only the outlets in its injections. */
StkCongestion *stk_congestion_new(const StkLagrangian *lagrangian);
/* The same, with the rows, multipliers and outlets of `congestion`. */
StkCongestion *stk_congestion_restart(const StkCongestion *congestion);
void stk_congestion_free(StkCongestion *congestion);
typedef struct {
    StkRowKey key;
    double multiplier;
} StkKnownRow;

/* Gives each of `known`, StkKnownRow, its multiplier, if the system has such a row. */
void stk_congestion_restore(StkCongestion *congestion, const GArray *known);
/* Takes the priced rows of `whole`, whose period `first` is its first. */
void stk_congestion_take_window(StkCongestion *congestion, const StkCongestion *whole, int first);

/* sums.c. Adds `factor` times a member's power, by period. `on` is NULL unless it is a unit. */
void stk_congestion_add(StkCongestion *congestion, int member, const double *power,
                        const guint8 *on, double factor);
/* In an ascent: moves the units' part of the sums towards `plans`, keeping `momentum` of it. */
void stk_congestion_follow(StkCongestion *congestion, const StkPlans *plans, double momentum);
/* congestion.c. Adds the rows that the plans break, and drops those that have long had no price.
 * Unless `is_urgent`, it lets more calls pass the less it finds. Returns whether it found any. */
gboolean stk_congestion_look(StkCongestion *congestion, const StkPenalty *penalty,
                             gboolean is_urgent, StkSearch *search);
/* Puts the outlets into a schedule that has their variables at their lower limits. */
void stk_congestion_write(const StkCongestion *congestion, StkSchedule *schedule);

/* market.c. Lets the outlets of period `t` respond to the penalty and the rows together. */
void stk_congestion_clear(StkCongestion *congestion, const StkPenalty *penalty, int t,
                          StkClearing *wanted);

typedef struct {
    double felt, fade;
} StkRowFeeling;

/* What is felt of a row if it has that sum. Only the balance of an island has a lower side. */
static inline StkRowFeeling stk_row_feeling(const StkLazyRow *row, const StkRowState *state,
                                            double sum)
{
    if (G_UNLIKELY(row->low == row->high))
        return (StkRowFeeling){row->price + state->weight * (row->high - sum), state->weight};
    double push = row->price + state->weight * (row->high - state->margin - (sum - state->excess));
    double felt = MAX(MIN(push, 0), -row->excess_price);
    return (StkRowFeeling){felt, state->weight * ((push < 0) & (push >= -row->excess_price))};
}

/* Brings `felt` and `fade` up to date with a row's sum. */
static inline void stk_row_feel(const StkLazyRow *row, StkRowState *state, double sum)
{
    StkRowFeeling feeling = stk_row_feeling(row, state, sum);
    state->felt = feeling.felt;
    state->fade = feeling.fade;
}

/* prices.c. Adds what the multipliers pay a unit to its offers. */
void stk_congestion_offer(const StkCongestion *congestion, int unit, StkOffer *offers);
/* What they pay for one MW of a member in period `t`. */
double stk_congestion_price(const StkCongestion *congestion, int member, int t);
/* Adds the prices that are felt to a member's offer in period `t`, which is for power beyond what
 * the sums hold. A unit is not in them, and last gave `own` MW; that is NAN if it was off. */
void stk_congestion_offer_felt(StkCongestion *congestion, int member, int t, double own,
                               StkOffer *offer);
/* As stk_penalty_move_multipliers(). */
void stk_congestion_move_multipliers(StkCongestion *congestion, double share);
/* The rows' part of the dual function per hour, with what they change in the value of `slack`. */
double stk_congestion_value(const StkCongestion *congestion, const StkSlack *slack,
                            const double *multipliers);
/* The most that the rows whose excess has a price add to the dual function, as a loss. */
double stk_congestion_most_loss(const StkCongestion *congestion);
/* Puts in `local` what the rows of period `t` pay at each bus: their multipliers, or what is felt.
 */
void stk_congestion_find_local_prices(const StkCongestion *congestion, int t, gboolean as_felt);

/* For an augmented Lagrangian, whose `weight` is for MW. */
void stk_congestion_set_weights(StkCongestion *congestion, double weight);
/* The most MW by which a row is missed, unless the price of that is worth paying. */
double stk_congestion_worst_miss(StkCongestion *congestion);
/* What the plans pay per hour for the excesses that are worth their price. */
double stk_congestion_meant_loss(const StkCongestion *congestion);
/* Multiplies the margin of each row that is missed by `growth`, and adds `step` MW. */
void stk_congestion_widen_margins(StkCongestion *congestion, double growth, double step);
