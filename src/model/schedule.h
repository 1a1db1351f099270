/* Which units run, and what every resource gives. Arrays are indexed [row * n_periods + t], and
 * power is positive into the grid. */
#pragma once

#include "model/outputs.h"

typedef struct {
    int n_units, n_renewables, n_periods;
    guint8 *on;
    double *power;
    double *reserve;   /* sold, where reserve is paid for; otherwise what the unit can hold */
    double *renewable; /* power taken */
    double *storage_power, *storage_spill; /* MW */
    double *storage_level;                 /* MWh at the end of the period */
    double *hydro_power;
    double *hydro_spill;  /* m³/s */
    double *hydro_volume; /* hm³ at the end of the period */
    double *trade;        /* imports less exports */
    double *award;        /* MW; read with stk_schedule_row(), as product * n_assets + asset */
    double *unserved;     /* MW by bus, if demand may go unserved */
    double *link_flow;    /* MW from the link's `from` to its `to` */
    int n_rows[STK_N_DECISIONS];
    /* NULL unless it is compact. By row of the awards: its place among the `n_award_places`. */
    int *award_place;
    int n_award_places;
} StkSchedule;

/* All off and zero, with the rows and periods of the problem. */
StkSchedule *stk_schedule_for(const StkProblem *problem);
/* The same for a solver, which gives no award to an asset that may not hold it. Those rows, which
 * are most of a system with many zones, are one row that must stay zero. Its copies are compact
 * too.
 */
StkSchedule *stk_schedule_compact_for(const StkProblem *problem);
/* Gives every row memory of its own. */
void stk_schedule_expand(StkSchedule *schedule);
/* All off and zero, for units and renewables alone. */
StkSchedule *stk_schedule_new(int n_units, int n_renewables, int n_periods);
StkSchedule *stk_schedule_copy(const StkSchedule *schedule);
void stk_schedule_free(StkSchedule *schedule);

gboolean stk_schedule_fits(const StkSchedule *schedule, const StkProblem *problem);
/* One row of a decision, from its first period. */
double *stk_schedule_row(const StkSchedule *schedule, StkOutput decision, int row);
/* FALSE for the rows that a compact schedule leaves out. */
gboolean stk_schedule_keeps_row(const StkSchedule *schedule, StkOutput decision, int row);
/* The net power of any asset, from its first period. */
double *stk_schedule_power(const StkSchedule *schedule, const StkAsset *asset);
/* Copies `count` periods of everything between two schedules that have the same rows. */
void stk_schedule_copy_periods(StkSchedule *to, int to_first, const StkSchedule *from,
                               int from_first, int count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkSchedule, stk_schedule_free)
