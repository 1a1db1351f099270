/* A profile's values in a sheet: a row a period, the time, and then a column a lane. */
#pragma once

#include "app/pages/page.h"

typedef struct StkSeriesRows StkSeriesRows;

StkSeriesRows *stk_series_rows_new(StkEditPage *page, StkSheet *sheet); /* the sheet owns it */
void stk_series_rows_refresh(StkSeriesRows *self);
/* Shows `profile` in place of the document's, whose shape it must have, until called with NULL. */
void stk_series_rows_preview(StkSeriesRows *self, const StkProfile *profile);
