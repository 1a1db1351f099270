/* What the tests of risk share. */
#pragma once

#include "studies/risk/figures.h"
#include "studies/runner.h"
#include "support/builder.h"

/* A study with nothing done. `parameters` are "key=value" with shell quoting. */
StkStudy *begin_risk(const StkCase *input, const char *parameters, int seed, GError **error);
StkAnswer *finish(StkStudy *study, StkPart part);
/* Both of those, for the whole study. */
StkAnswer *assess(const StkCase *input, const char *parameters, int seed);

static inline const StkRiskSchedule *tested(const StkAnswer *answer)
{
    return ((const StkRisk *)answer->figures)->schedules;
}

static inline StkEstimate mean_of(const StkAnswer *answer, StkRiskFigure figure)
{
    return tested(answer)->spreads[figure].estimate;
}

void add_draw_tests(void);
void add_statistics_tests(void);
