/* The CSV folders of PyPSA (Brown et al. 2018), for operation. */
#pragma once

#include "io/peers/common/peer.h"

gboolean stk_pypsa_is_folder(const char *folder);
void stk_pypsa_read(StkPeer *peer);
/* The first and the last day of its snapshots, as days since 1970. FALSE if they have no dates, or
 * are few enough to be taken whole without asking. */
gboolean stk_pypsa_read_days(StkPeer *peer, int *first, int *last);
/* Writes a valid cost case, and adds to `omissions`, which may be NULL, what the folder lacks. */
gboolean stk_pypsa_write(const StkCase *input, const char *folder, GPtrArray *omissions,
                         GError **error);
