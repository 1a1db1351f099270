/* By how much the available capacity exceeds demand plus reserve, before anything is solved. */
#pragma once

#include "model/case.h"

typedef struct {
    double least; /* MW; negative in a shortage */
    int period;   /* the tightest; -1 if the profile has no demand */
    int n_short;  /* periods */
} StkMargin;

/* Over the periods from `from` to `to`, which count from 0 and may reach beyond the profile. */
StkMargin stk_case_margin(const StkCase *input, int from, int to);
/* "Margin 120 MW · Tue 18:00" or "Short by 85 MW · Tue 18:00"; NULL without demand. */
char *stk_margin_describe(StkMargin margin, const StkProfile *profile);
