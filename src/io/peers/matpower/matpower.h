/* The case files of MATPOWER (Zimmerman et al. 2011), as a network and a fleet. */
#pragma once

#include "io/peers/common/peer.h"

/* `bytes` must be followed by a NUL. */
void stk_matpower_read(StkPeer *peer, GBytes *bytes);
/* Whether a text of unknown format looks like such a file. */
gboolean stk_matpower_is_case(const char *text);
