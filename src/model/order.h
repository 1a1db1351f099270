#pragma once

/* For sorting doubles into rising order. */
static inline int stk_compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}
