/* An instance is made of sections, each of which lists named entries. */
#pragma once

#include "io/peers/common/by-period.h"
#include "io/text/json.h"

typedef struct {
    StkPeer *peer;
    const StkJson *json;
    int version;       /* the number after "0." */
    GHashTable *buses; /* their names; without lines the case has no buses */
    /* From the name of each spinning product to a GString of the units that may hold it. */
    GHashTable *holders;
    gboolean has_reserve;
} StkUcjl;

typedef struct {
    StkUcjl *instance;
    StkPeer *peer;
    const char *known; /* the keys that are understood, separated by '|' */
    const char *next;  /* the key of the entry that follows */
    const char *object;
    char *name; /* NULL for the parameters and the like */
} StkUcjlEntry;

/* Placed before the first entry of the section, which may be absent. */
StkUcjlEntry stk_ucjl_section(StkUcjl *instance, const char *section, const char *known);
/* FALSE at the end, or after an error. */
gboolean stk_ucjl_next(StkUcjlEntry *entry);
void stk_ucjl_entry_clear(StkUcjlEntry *entry);
void stk_ucjl_omit_unknown_keys(const StkUcjlEntry *entry);

/* NULL if the member is absent or null. */
const char *stk_ucjl_member(const StkUcjlEntry *entry, const char *key);
/* In these a `fallback` of NAN makes the member required. */
double stk_ucjl_number(const StkUcjlEntry *entry, const char *key, double fallback);
/* From a number, or a list with one for each period. To be freed with g_free(). */
double *stk_ucjl_values(const StkUcjlEntry *entry, const char *key, double fallback);
double stk_ucjl_steady(const StkUcjlEntry *entry, const char *key, double fallback);
/* The same from any `value` within the member `key`. A null in a list is NAN if `has_gaps`. */
double *stk_ucjl_values_at(const StkUcjlEntry *entry, const char *key, const char *value,
                           gboolean has_gaps);
/* The first item of a list; NULL if it is empty or absent. */
const char *stk_ucjl_first(const StkUcjlEntry *entry, const char *key);
/* The name of a bus of the case, borrowed; empty if the case has none. */
const char *stk_ucjl_bus(const StkUcjlEntry *entry, const char *key);
/* Sets the peer's error, naming the line, the key and the entry. Returns FALSE. */
gboolean stk_ucjl_fail(const StkUcjlEntry *entry, const char *key, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

void stk_ucjl_read_generators(StkUcjl *instance);
/* Storage, price-sensitive loads and virtual transactions. */
void stk_ucjl_read_resources(StkUcjl *instance);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StkUcjlEntry, stk_ucjl_entry_clear)
