/* Small changes to records of any type. */
#pragma once

#include "model/record.h"

void stk_field_copy(const StkField *field, gpointer to, gconstpointer from);
void stk_field_copy_by_key(const char *key, gpointer to, gconstpointer from);

typedef gboolean (*StkNameTakenFunc)(gconstpointer data, const char *name);

/* `wish` if it is free, else with the next free number at its end: "G9" leads to "G10", and "Week"
 * to "Week 2". */
char *stk_free_name(const char *wish, StkNameTakenFunc is_taken, gconstpointer data);
