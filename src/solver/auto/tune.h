#pragma once
#include <glib.h>
#include <stdlib.h>
#define TUNE(name, value)                                                                          \
    __extension__({                                                                                \
        static double v_;                                                                          \
        static int k_;                                                                             \
        if (!k_) {                                                                                 \
            const char *e_ = getenv(#name);                                                        \
            v_ = e_ ? atof(e_) : (value);                                                          \
            k_ = 1;                                                                                \
        }                                                                                          \
        v_;                                                                                        \
    })
#define TRACE(...)                                                                                 \
    do {                                                                                           \
        if (TUNE(V, 0))                                                                            \
            g_printerr(__VA_ARGS__);                                                               \
    } while (0)
#include <time.h>
#define CPU ((double)clock() / CLOCKS_PER_SEC)
