#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_folder(data, size, STK_FORMAT_RTS);
    return 0;
}
