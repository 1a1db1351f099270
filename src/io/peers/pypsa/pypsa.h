/* The CSV folders of PyPSA (Brown et al. 2018), for operation. */
#pragma once

#include "io/peers/common/peer.h"

gboolean stk_pypsa_is_folder(const char *folder);
void stk_pypsa_read(StkPeer *peer);
/* Writes a valid cost case, and adds to `omissions`, which may be NULL, what the folder lacks. */
gboolean stk_pypsa_write(const StkCase *input, const char *folder, GPtrArray *omissions,
                         GError **error);
