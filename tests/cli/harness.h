/* Runs the real stoker-cli in a scratch folder, which is the tests' working directory. */
#pragma once

#include "io/scratch.h"

#include <gio/gio.h>

typedef struct {
    char *out, *err;
} Output;

/* Adds a test, which finds a fresh folder that holds the case "small": two units and
 * three periods with prices, whose least cost is SMALL_COST and most profit SMALL_PROFIT. */
void harness_add(const char *path, GTestFunc test);

#define SMALL_COST 4600
#define SMALL_PROFIT 3100

/* The program and `arguments`, which are split as by a shell. */
GStrv cli_words(const char *arguments);
/* Asserts the exit status. The output lasts until the next call. */
const Output *cli(int status, const char *arguments);

/* The first number after `label`. */
double number_after(const char *text, const char *label);
