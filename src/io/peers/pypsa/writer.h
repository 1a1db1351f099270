/* What the parts of the writer share. */
#pragma once

#include "io/peers/pypsa/folder.h"

typedef struct {
    const StkProblem *problem;
    StkPypsaFolder *folder;
    GPtrArray *omissions;
    GStringChunk *texts;
    double *scratch; /* per period */
} StkPypsaWriter;

/* Lists a loss that could change the answer. */
void stk_pypsa_lose(const StkPypsaWriter *writer, const char *sentence, const char *name);
/* The greatest of a value for each period. */
double stk_pypsa_most(const StkPypsaWriter *writer, const double *values);
/* The factor that makes a power a share of `nominal`, which may be 0. */
double stk_per_nominal(double nominal);
/* Begins a row for a component at that bus, and lists its carrier. */
void stk_pypsa_put_at_bus(const StkPypsaWriter *writer, const char *list, const char *name, int bus,
                          const char *carrier);

void stk_pypsa_write_unit(const StkPypsaWriter *writer, int index);
