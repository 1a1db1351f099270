#include "fuzz.h"

#include "io/peers/pglib.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GBytes) bytes = fuzz_bytes(data, size);
    GError *error = NULL;
    g_autoptr(StkCase) input = stk_pglib_read(bytes, "input", NULL, NULL, NULL, &error);
    fuzz_check_outcome(input != NULL, &error);
    if (input)
        fuzz_use_case(input);
    return 0;
}
