/* How many seeds a property test takes. */
#pragma once

/* A sanitizer makes Cbc ten times slower, and finds its faults in the first few cases. The plain
 * build runs them all. */
static inline unsigned stk_test_n_seeds(unsigned usual)
{
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    return (usual + 3) / 4;
#else
    return usual;
#endif
}
