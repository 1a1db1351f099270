#include "fuzz.h"

#include "io/peers/peers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GBytes) bytes = fuzz_bytes(data, size);
    GError *error = NULL;
    StkFormat format = STK_FORMAT_PGLIB;
    g_autoptr(StkCase) input =
        stk_peers_read_file(bytes, "input", &format, NULL, NULL, NULL, &error);
    fuzz_check_outcome(input != NULL, &error);
    if (input)
        fuzz_use_case(input);
    return 0;
}
