/* What a fuzz target defines, and what it may use. */
#pragma once

#include "io/files.h"
#include "io/market/market.h"
#include "model/case.h"

#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A copy that is followed by a NUL, as stk_read_file() gives. */
GBytes *fuzz_bytes(const uint8_t *data, size_t size);
/* Aborts unless a failure came with a message that can be shown. Frees the error. */
void fuzz_check_outcome(gboolean succeeded, GError **error);
/* Aborts unless the case can be validated, and survives being saved as a project. */
void fuzz_use_case(const StkCase *input);
/* Reads the input as a folder of that format, laid out as for scratch_unbundle(). */
void fuzz_folder(const uint8_t *data, size_t size, StkFormat format);
