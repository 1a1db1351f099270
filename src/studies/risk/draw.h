/* Putting a schedule through the events of one draw. */
#pragma once

#include "studies/risk/scenario.h"

#include <gio/gio.h>

/* Sums over the week, without any look-ahead. */
typedef enum {
    STK_DRAW_LOST_HOURS,
    STK_DRAW_UNSERVED, /* MWh */
    STK_DRAW_COST,     /* with the unserved energy at its price */
    STK_DRAW_INCOME,
    STK_DRAW_SURPLUS, /* MWh that were thrown away */
    STK_DRAW_STARTS,  /* of quick units, beyond the commitment's */
    STK_DRAW_EASE,    /* the StkEase that it took; STK_N_EASES if it has no dispatch even so */
    STK_DRAW_KEPT,    /* 1 if it was to be solved afresh, but no commitment was found */
    STK_N_DRAW_FIGURES,
} StkDrawFigure;

/* What lost load is put down to, after the units in their order. */
typedef enum {
    STK_CAUSE_DEMAND,
    STK_CAUSE_RENEWABLES,
    STK_CAUSE_SCHEDULE, /* it is lost even if nothing goes wrong */
    STK_N_OTHER_CAUSES,
} StkCause;

typedef struct {
    double figures[STK_N_DRAW_FIGURES];
    double *unserved; /* MW by period */
    double *by_bus;   /* MWh */
    double *by_cause; /* MWh; in a run with no load to serve, the margin that each unit loses */
} StkDraw;

void stk_draw_free(StkDraw *draw);

/* A schedule that is ready for draws. It is not changed by them. */
typedef struct {
    StkStakes stakes;
    StkDraw *calm; /* in which nothing goes wrong */
    /* What the run pays and earns for holding the reserve that a draw is free to use. */
    double holding_cost, holding_income;
} StkTester;

/* The run must be valid. */
StkTester *stk_tester_new(const StkRun *run, double unserved_price, gboolean recommits);
void stk_tester_free(StkTester *tester);

/* `options` are for solving afresh. NULL if that was cancelled. */
StkDraw *stk_tester_draw(const StkTester *tester, const StkEvents *events,
                         const StkOptions *options, GCancellable *cancellable);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkDraw, stk_draw_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkTester, stk_tester_free)
