/* The lines of one topology, with their susceptance matrix factored once. Immutable. */
#pragma once

#include "model/problem.h"
#include "solver/grid/lanes.h"

typedef struct {
    int line; /* its number in the problem */
    int from, to;
    double susceptance;
    gboolean is_limited;                 /* in some period, intact or after a loss */
    gboolean is_studied;                 /* its loss */
    double least_limit, least_emergency; /* over all periods */
} StkWire;

/* The entries off the diagonal of a triangular matrix, by column. */
typedef struct {
    int *from, *row;
    double *value;
} StkTriangle;

typedef struct {
    int n_buses, n_wires;
    StkWire *wires;      /* by rising line */
    guint8 *is_grounded; /* by bus: the first of each island has an angle of 0 */

    gboolean has_flows; /* FALSE if negative reactances leave them undecided */
    StkTriangle lower, upper;
    double *inverse_pivot;
    int *power_at, *angle_at; /* by bus: its place before and after stk_circuit_solve() */
} StkCircuit;

/* Whether a line has a limit in some period, intact or after a loss. */
gboolean stk_line_is_limited(const StkProblem *problem, int line);

StkCircuit *stk_circuit_new(const StkProblem *problem, const StkTopology *topology);
void stk_circuit_free(StkCircuit *circuit);
/* The wire of a line that is in service. */
int stk_circuit_find_wire(const StkCircuit *circuit, int line);

/* Turns the power put in at each bus into angles, in place. An island's first bus takes it out. */
void stk_circuit_solve(const StkCircuit *circuit, StkEight *values);
/* The same with `width` items for each place. */
void stk_circuit_solve_blocks(const StkCircuit *circuit, int width, StkEight *values);
/* The same for one number in each place, most of which are 0. */
void stk_circuit_solve_one(const StkCircuit *circuit, double *values);
/* Adds to one lane, before a solve, `mw` put in at one end of a wire and taken out at the other. */
static inline void stk_circuit_add_transfer(const StkCircuit *circuit, int wire, double mw,
                                            int lane, StkEight *values)
{
    values[circuit->power_at[circuit->wires[wire].from]].at[lane] += mw;
    values[circuit->power_at[circuit->wires[wire].to]].at[lane] -= mw;
}

/* After a solve: the angle at a wire's start less that at its end. */
static inline StkEight stk_circuit_drop(const StkCircuit *circuit, const StkEight *angles, int wire)
{
    StkEight drop = angles[circuit->angle_at[circuit->wires[wire].from]];
    const StkEight *end = &angles[circuit->angle_at[circuit->wires[wire].to]];
    for (int k = 0; k < STK_N_LANES; k++)
        drop.at[k] -= end->at[k];
    return drop;
}
