/* The JSON instances of UnitCommitment.jl (Xavier et al.), of formats 0.1 to 0.5. */
#pragma once

#include "io/peers/common/peer.h"
#include "io/text/json.h"

gboolean stk_ucjl_is_instance(const StkJson *json);
void stk_ucjl_read(StkPeer *peer, const StkJson *json);
