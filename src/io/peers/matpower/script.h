/* The data in a MATPOWER case file. The file is MATLAB code, but nothing in it is run: this reads
 * the tables that it spells out, works out constants such as 135/sqrt(3), and notes a change of
 * measure of whole columns. Any other statement that could change the tables is an error. */
#pragma once

#include "io/peers/common/peer.h"

typedef struct {
    int n_rows, n_columns;
    GArray *numbers;  /* row by row; NULL for a table of texts */
    GPtrArray *texts; /* the first of each row; NULL for a table of numbers */
    GArray *offsets;  /* of each row in the file, as ints */
} StkMatrix;

typedef struct {
    StkPeer *peer;
    GBytes *text;
    GHashTable *fields;    /* such as "bus" or "baseMVA", to StkMatrix */
    GHashTable *constants; /* the file's own variables, to a double */
    char *holder;          /* "mpc.", or empty if the tables are variables of their own */
    char *name;            /* of its function; may be NULL */
} StkScript;

StkScript *stk_script_read(StkPeer *peer, GBytes *bytes);
void stk_script_free(StkScript *script);
/* NULL unless the file gives numbers under that name. */
const StkMatrix *stk_script_matrix(const StkScript *script, const char *field);
/* Columns count from 1, as in MATPOWER's manual. 0 beyond the last. */
double stk_matrix_at(const StkMatrix *matrix, int row, int column);
/* Sets the peer's error, naming the line on which that offset lies. Returns FALSE. */
gboolean stk_script_fail(const StkScript *script, gsize offset, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* The value of a constant expression that begins at `*at`, which moves past it. NAN if it is none.
 * With `as_factor`, only as far as a * or / before it would reach. */
double stk_script_constant(const StkScript *script, const char **at, gboolean as_factor);
/* The identifier at `*at`, dots included, which moves past it; NULL if there is none. */
char *stk_script_word(const char **at);
/* Moves past `token`, and any spaces before it, if it is there. */
gboolean stk_script_accept(const char **at, const char *token);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkScript, stk_script_free)
