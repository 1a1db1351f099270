/* A JSON reader that builds no tree. A document is checked once, and a value is then a pointer to
 * its text, so reading costs little time, no memory, and every value knows its line. */
#pragma once

#include "io/reading.h"

typedef struct {
    char *source;
    GBytes *bytes;
    const char *text;
    const char *root; /* an object */
} StkJson;

/* `bytes` must be followed by a NUL. */
StkJson *stk_json_new(GBytes *bytes, const char *path, const StkReadOptions *options,
                      StkReadLog *log, GError **error);
void stk_json_free(StkJson *json);

/* The first item of an array or key of an object, and the one after; NULL at the end. */
const char *stk_json_first(const char *container);
const char *stk_json_next(const char *item);
int stk_json_count(const char *container, int most); /* stops counting at `most` */
const char *stk_json_value_of(const char *key);
/* NULL if there is no such member, or `object` is NULL or no object. */
const char *stk_json_member(const char *object, const char *name);
/* Looks up several members in one pass. */
void stk_json_members(const char *object, const char *const *names, int count, const char **values);

/* NULL unless the value is a string or key. */
char *stk_json_string(const char *value);
/* A finite number, perhaps in quotes; true is 1 and false 0. `value` may be NULL. */
gboolean stk_json_number(const char *value, double *number);

/* These set an error that names the place of `value`, or of `parent` if `value` is NULL. */
gboolean stk_json_need(const StkJson *json, const char *parent, const char *value, const char *name,
                       char opening, GError **error);
gboolean stk_json_need_number(const StkJson *json, const char *parent, const char *value,
                              const char *name, double *number, GError **error);
/* An array of exactly `count` numbers. */
gboolean stk_json_need_numbers(const StkJson *json, const char *parent, const char *value,
                               const char *name, double *numbers, int count, GError **error);
/* Puts the place of `at` before the message. Returns FALSE. */
gboolean stk_json_blame(const StkJson *json, const char *at, const char *name, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkJson, stk_json_free)
