/* Folders laid out like the SourceData of RTS-GMLC (Barrows et al. 2020). */
#pragma once

#include "io/peers/common/peer.h"

/* The folder that holds the tables: `folder`, or one within it. NULL if there is none. */
char *stk_rts_find_tables(const char *folder);
void stk_rts_read(StkPeer *peer);
/* The first and the last day of its load, as days since 1970. FALSE if it has no series. */
gboolean stk_rts_read_days(StkPeer *peer, int *first, int *last);
