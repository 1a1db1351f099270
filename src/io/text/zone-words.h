/* The abbreviations by which files name time zones. */
#pragma once

#include "io/text/stamps.h"

#define STK_NO_OFFSET 99

typedef struct {
    const char *words; /* separated by '|' */
    int hours;         /* from UTC, or STK_NO_OFFSET if that depends on the date or the place */
    const char *zone;  /* NULL if it may be several */
    int other_hours;   /* where it also names a distant zone, as CST does; else 0 */
} StkZoneWord;

const StkZoneWord *stk_zone_word_find(const char *word); /* NULL if it is none */
/* The zone that a heading such as "MTU (CET/CEST)" or "Time (UTC+7)" names; NULL if none. */
const char *stk_zone_in_heading(const char *heading);
/* Lets the file's zone decide between the two meanings of an abbreviation. FALSE if it has two,
 * and the zone fits neither. */
gboolean stk_when_fit_zone(StkWhen *when, GTimeZone *zone, gint64 local);
/* The abbreviation of two meanings in a text, or that a stamp is read by in its usual meaning.
 * NULL if there is none. */
const StkZoneWord *stk_zone_word_of_two_meanings(const char *text);
const StkZoneWord *stk_zone_word_of_when(const StkWhen *when);
/* A warning that it is taken in its usual meaning. */
char *stk_zone_word_describe(const StkZoneWord *word);
