/* Values that another tool gives by period. Each array here has one for each of the peer's
 * periods. */
#pragma once

#include "io/peers/common/peer.h"

/* To be freed with g_free(); never NULL. */
double *stk_peer_new_values(const StkPeer *peer, double value);
/* Multiplies them in place, and returns them. Zero stays zero, even times infinity. */
double *stk_peer_scale(const StkPeer *peer, double *values, double factor);
double stk_peer_least(const StkPeer *peer, const double *values);
double stk_peer_most(const StkPeer *peer, const double *values);
gboolean stk_peer_varies(const StkPeer *peer, const double *values);
/* For what Stoker holds constant: the mean, and an omission if they vary. */
double stk_peer_steady(StkPeer *peer, const double *values, const char *what, const char *name);

/* The cells of the series KEY:NAME, which begin as 0. NULL once there is an error. */
double *stk_peer_series(StkPeer *peer, const char *key, const char *name);
void stk_peer_add_to_series(StkPeer *peer, const char *key, const char *name, const double *values,
                            double factor);
/* Sets a row's field to the greatest of the values, and gives it a series if they vary. */
void stk_peer_set_varying(StkPeer *peer, gpointer row, const char *key, const double *values);

/* Gives a unit the widest of these limits, and derates it wherever they are narrower. */
void stk_peer_set_unit_limits(StkPeer *peer, StkUnit *unit, const double *pmin, const double *pmax);
/* Periods count from 0 here. A span that continues the last one added extends it. */
void stk_peer_hold(StkPeer *peer, const char *name, int first, int last,
                   StkAvailabilityStatus status);
/* A renewable between those limits. `cost`, per MWh, and `least` may be NULL. */
StkRenewable *stk_peer_add_profiled(StkPeer *peer, const char *name, const char *bus,
                                    const double *least, const double *most, const double *cost);

void stk_add_point(GArray *points, double x, double y);
/* Extends a curve's end segments to cover that range, and lowers it where it is not convex. */
void stk_peer_mend_curve(StkPeer *peer, const char *name, GArray *curve, double from, double to);
/* Its value at `x`; the end segments go on for ever. It must have a point. */
double stk_points_at(const GArray *curve, double x);
