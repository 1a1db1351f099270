/* The study that puts a schedule through forced outages and errors of the forecasts. */
#pragma once

#include "studies/kind.h"

typedef struct {
    StkRecord record;
    double draws;
    char *reserve_levels;  /* "0, 5, 10", "0:20:5" or "400 MW"; a bare number is % of demand */
    double unserved_price; /* NAN: the case's, or else a usual one */
    gboolean recommit;
} StkRiskParameters;

extern const StkRecordType stk_risk_parameters_type;
extern const StkStudyKind stk_risk_kind;

/* The first two stand under each other. */
typedef enum {
    STK_RISK_CHART_COMMITMENT,
    STK_RISK_CHART_CHANCE,
    STK_RISK_CHART_RESERVE,
    STK_RISK_CHART_SPREAD,
    STK_RISK_CHART_CAUSES,
} StkRiskChart;
