/* Column headings as people write them: "Pmax (MW)", "Min up time", "Heat_Rate_MMBtu_per_MWh". */
#pragma once

#include "io/table/vocabulary.h"
#include "model/profile.h"

typedef struct {
    StkMeaning meaning; /* its field is NULL if the heading names none */
    /* As written, else as the name implies; NULL if there is none. Unless the name is vague it may
     * be one that the field cannot take, which the reader then refuses. */
    char *measure;
    gboolean is_implied;
    /* The field that it would name but for `remark`, as in "Reserve (down)"; else NULL. */
    const StkField *near;
    char *remark;
} StkHeading;

/* `by_period` allows an amount in each period, such as MWh, for a rate. */
void stk_heading_read(StkHeading *heading, const StkVocabulary *vocabulary, const char *text,
                      gboolean by_period);
void stk_heading_clear(StkHeading *heading);

/* The field that a heading names, by key, label or a common alias; NULL if none. */
const StkField *stk_match_field(const StkRecordType *type, const char *text);
/* The StkSeries that a heading names, whatever it has in brackets; -1 if none. */
int stk_match_series(const char *text);
extern const StkRecordType stk_series_columns;

/* Lower-case letters and digits only, without anything in brackets: "Min. up (h)" is "minup". */
char *stk_heading_key(const char *heading);

/* The index of the choice that the text names by key, label or a common alias; -1 if none. */
int stk_match_choice(const StkChoice *choices, const char *text);
/* Whether the heading, with or without a measure after it, has one of the keys separated by '|'. */
gboolean stk_heading_is(const char *heading, const char *keys);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StkHeading, stk_heading_clear)
