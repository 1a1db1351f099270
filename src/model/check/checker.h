/* What the files of the checker share. Each rule is tested as what must hold, so that NAN breaks
 * it. */
#pragma once

#include "model/check.h"
#include "model/parallel.h"
#include "model/phrase.h"

typedef struct {
    int product;
    const double *mw; /* by period */
} StkAwarded;

typedef struct {
    const StkProblem *problem;
    const StkSchedule *schedule;
    StkVerdict *verdict;
    StkPhrases *words;
    gboolean is_offer;       /* see check/offer.h */
    StkStopFunc should_stop; /* may be NULL */
    gpointer data;
    const StkVerdict *earlier; /* of the same schedule, whose flows are taken over; may be NULL */
    /* The products of which the schedule gives each asset any, which may be few of them. */
    StkAwarded *awarded;
    int *awarded_from; /* by asset, and one more */
} StkChecker;

/* `checker` comes with all but its verdict, its words and its awards. */
StkVerdict *stk_checker_run(StkChecker checker, int n_counted);

static inline gboolean stk_checker_is_stopped(const StkChecker *checker)
{
    return checker->should_stop && checker->should_stop(checker->data);
}

/* Records a fault, putting the label of period `t` before the message unless `t` is -1. `asset`
 * may be -1. */
StkFault *stk_checker_fault(StkChecker *checker, StkRule rule, int t, int asset, double mw,
                            const char *format, ...) G_GNUC_PRINTF(6, 7);
/* Enters the sums of one period, for an asset or, if `asset` is -1, for the system. */
void stk_checker_book(StkChecker *checker, int asset, int t, const StkTotals *cell);
/* Enters an asset's net power and spinning reserve, and books `cell` with its energy and income. */
void stk_checker_supply(StkChecker *checker, int asset, int t, double power, double reserve,
                        StkTotals *cell);

/* Each checks and prices the plans of one kind of asset. */
void stk_check_unit(StkChecker *checker, int unit);
void stk_check_renewable(StkChecker *checker, int index);
void stk_check_store(StkChecker *checker, int index);
void stk_check_rivers(StkChecker *checker);
void stk_check_trade(StkChecker *checker, int index);

/* Fills `awarded` and `awarded_from`. Free them with g_free(). */
void stk_list_awards(StkChecker *checker);
/* Checks an asset's awards in one period against its room each way. */
void stk_check_awards(StkChecker *checker, int asset, int t, double room_up, double room_down);
/* These follow all the assets. */
void stk_check_products(StkChecker *checker, int t);
void stk_check_limit(StkChecker *checker, int index);
void stk_check_grid(StkChecker *checker);

/* The fuel that a unit burns in period `t`, once its starts are known. */
double stk_checker_fuel(const StkChecker *checker, int unit, int t);
gboolean stk_checker_starts(const StkChecker *checker, int unit, int t);
