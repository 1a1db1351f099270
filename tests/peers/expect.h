/* What the tests of other tools' files share. They read the seeds of the fuzz targets. */
#pragma once

#include "scratch.h"

/* A seed such as "rts/two-areas.txt" as a file or folder, with `old` replaced unless it is NULL. */
const char *peer_sample(const char *seed, const char *old, const char *replacement);
StkCase *peer_open(const char *path, const StkReadOptions *options);

/* That a row, or the settings if `table` is NULL, has these fields, as in stk_test_set_fields(). */
void expect_fields(const StkCase *input, const char *table, const char *name, const char *fields);
/* That the series `column` begins with these cells. */
void expect_series(const StkCase *input, const char *column, const char *cells);
/* Each row of availability as "unit from-to status", apart by "; ". */
void expect_availability(const StkCase *input, const char *rows);
void expect_optimum(const StkCase *input, double cost);

void add_matpower_tests(void);
void add_pypsa_tests(void);
void add_rts_tests(void);
void add_ucjl_tests(void);
