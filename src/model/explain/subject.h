/* What the files that explain a run share. Each reason is a fact that the run itself shows: a rule
 * that binds, or a comparison with the period's prices. */
#pragma once

#include "model/phrase.h"
#include "model/run.h"

#define STK_NEAR_MONEY 0.005

/* One asset in one period. */
typedef struct {
    const StkRun *run;
    const StkProblem *problem;
    int index, t; /* `index` counts among the assets */
    const double *power;
    double size; /* MW: the most that it can give or take */
    StkPhrases *words;

    /* For a unit. */
    const StkGenerator *unit;
    const guint8 *on;
    int first, last;  /* of the stretch in which it keeps its state */
    gboolean carried; /* the stretch began before the horizon */
} StkSubject;

/* These texts last as long as the subject. */
const char *stk_subject_mw(const StkSubject *s, double power);
const char *stk_subject_money(const StkSubject *s, double amount);
const char *stk_subject_period(const StkSubject *s, int t);

/* Powers this close to a limit are at it. */
double stk_subject_near_mw(const StkSubject *s);
/* What one more MWh from the asset is worth in period `t`; NAN if the run does not say. */
double stk_subject_worth(const StkSubject *s, int t);
/* The availability row that has the last word on whether it runs; may be NULL. */
const StkAvailability *stk_subject_ruling_row(const StkSubject *s);

/* "20 MW of Fast up and 5 MW of Down"; NULL if it has no award. */
const char *stk_subject_awards(const StkSubject *s);
/* A sentence on a limit of which the asset is a member, and whose maximum (or else minimum) leaves
 * no room for it to give `change` MW more (or less); NULL if there is none. */
char *stk_subject_limit_reason(const StkSubject *s, double change, gboolean switches);

/* A sentence on the line or the island that needs a running unit; NULL if there is none. Unless it
 * `must_be_sure`, it is enough that a line would be overloaded if all the others shared its output.
 */
char *stk_subject_grid_need(const StkSubject *s, gboolean must_be_sure);
/* A sentence on the line that does most to the price at the asset's bus; NULL if none does much. */
char *stk_subject_congestion(const StkSubject *s);

/* Nearly every sentence uses these, so within this folder they go by short names. */
#define mw(...) stk_subject_mw(__VA_ARGS__)
#define money(...) stk_subject_money(__VA_ARGS__)
#define period(...) stk_subject_period(__VA_ARGS__)
#define worth(...) stk_subject_worth(__VA_ARGS__)
#define near_mw(...) stk_subject_near_mw(__VA_ARGS__)

char *stk_explain_unit(StkSubject *s);
char *stk_explain_renewable(StkSubject *s);
char *stk_explain_store(StkSubject *s);
char *stk_explain_station(StkSubject *s);
char *stk_explain_trade(StkSubject *s);
