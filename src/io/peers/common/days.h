/* The choice of days from a source that has many. Days count from 1970. */
#pragma once

#include "io/peers/common/peer.h"

char *stk_day_text(int day); /* as 2020-07-06 */
/* Whether the options name a first day or a number of days. */
gboolean stk_peer_has_chosen_days(const StkPeer *peer);
/* The first day and the number of days that the options choose among those from `first` to `last`.
 * Without options that is the first week. FALSE, with the peer's error set, if they do not fit. */
gboolean stk_peer_choose_days(StkPeer *peer, int first, int last, int *day, int *n_days);
