/* The words that measures are made of. All are in lower case and in Unicode's form NFKC. */
#pragma once

#include "io/table/measures.h"

typedef enum {
    STK_WORD_PLAIN,
    STK_WORD_FILLER, /* says nothing, as in "net MW" or "t CO2" */
    STK_WORD_PER,
    STK_WORD_LINK,     /* needs a word after it, as "in" does */
    STK_WORD_BASIS,    /* what a share is of, or an amount is for: "% of Pmax", "$/start" */
    STK_WORD_MULTIPLE, /* thousand, million */
    STK_WORD_THERMAL,  /* makes the MWh before it heat */
} StkWordRole;

typedef struct {
    const char *spellings; /* separated by '|' */
    StkQuantity measure;
    StkWordRole role;
} StkMeasureWord;

/* The longest word at `*text`, which is moved past it. FALSE if there is none. */
gboolean stk_measure_word_read(const char **text, StkMeasureWord *word);
