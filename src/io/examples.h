/* The examples that are built into the library. */
#pragma once

#include "model/project.h"

typedef struct {
    const char *name;        /* such as "example-week"; the same in every release */
    const char *title;       /* marked with N_() */
    const char *description; /* one line, marked with N_() */
} StkExample;

/* Ends with a NULL name. The first is the realistic week that `./run` opens. */
const StkExample *stk_examples(void);
/* A new project that belongs to no file. Fails if there is no example of that name. */
StkProject *stk_example_open(const char *name, GError **error);
