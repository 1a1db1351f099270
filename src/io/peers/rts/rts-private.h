/* The parts of the reader of RTS-GMLC's layout. */
#pragma once

#include "io/peers/common/by-period.h"
#include "io/peers/common/csv.h"

/* The day-ahead series that timeseries_pointers.csv lists. */
typedef struct StkRtsSeries StkRtsSeries;

/* Also sets the peer's periods, from the dates in its options. */
StkRtsSeries *stk_rts_series_new(StkPeer *peer);
void stk_rts_series_free(StkRtsSeries *series);
gboolean stk_rts_has_series(const StkRtsSeries *series, const char *category, const char *object,
                            const char *parameter);
/* To be freed with g_free(). Every value is `fallback` if nothing points to such a series. */
double *stk_rts_values(StkRtsSeries *series, const char *category, const char *object,
                       const char *parameter, double fallback);
/* Lists as left out the series that nobody has asked for. */
void stk_rts_omit_unused_series(StkRtsSeries *series);

/* `categories` gets, for the name of each unit, its category. */
void stk_rts_read_generators(StkPeer *peer, StkRtsSeries *series, GHashTable *categories);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkRtsSeries, stk_rts_series_free)
