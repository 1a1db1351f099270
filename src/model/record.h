/* Rows of input described as data, so that files, the window, undo and comparisons all work from
 * one list of fields. */
#pragma once

#include <glib.h>
#include <math.h>
#include <stddef.h>

typedef struct {
    double x, y;
} StkPoint;

typedef enum {
    STK_FIELD_TEXT,   /* char *, never NULL */
    STK_FIELD_NUMBER, /* double; INFINITY is "no limit" and NAN "not given" */
    STK_FIELD_WHOLE,  /* double that holds a whole number, or INFINITY or NAN as above */
    STK_FIELD_FLAG,   /* gboolean */
    STK_FIELD_CHOICE, /* an enum: the index into `choices` */
    STK_FIELD_POINTS, /* GArray * of StkPoint, never NULL; written "x:y x:y" */
} StkFieldType;

typedef struct {
    const char *key;   /* in files */
    const char *label; /* marked with N_() */
} StkChoice;

/* What the text of a field names, so that it is validated and follows a change of name. */
typedef enum {
    STK_REFERS_TO_NOTHING,
    STK_REFERS_TO_BUS,
    STK_REFERS_TO_STATION,
    STK_REFERS_TO_RESOURCE, /* a row of any table that gives power */
    STK_REFERS_TO_MEMBERS,  /* a list: see model/members.h */
} StkReference;

/* The value of a number whose cell holds its field's `word`. */
#define STK_WORD (-INFINITY)

typedef struct {
    const char *key;     /* the column, attribute or option name */
    const char *label;   /* marked with N_() */
    const char *measure; /* such as "MW" or "h"; "¤" stands for the currency; may be NULL */
    const char *help;    /* one sentence, marked with N_() */
    StkFieldType type;
    size_t offset;
    double fallback;  /* the value of an empty cell, for numbers, flags and choices */
    double low, high; /* the range of a number */
    gboolean required;
    const StkChoice *choices; /* ends with a NULL key */
    const StkChoice *word;    /* may stand in place of a number, as "cyclic" does; may be NULL */
    gboolean is_share;        /* a number from 0 to 1, which people also write as a percentage */
    gboolean varies;          /* the series KEY:NAME gives it by period */
    StkReference refers;
} StkField;

typedef struct {
    const char *table; /* "units", "lines", ... */
    size_t size;
    const StkField *fields;
    int n_fields;
} StkRecordType;

/* The first member of every record, which lets the functions below take any of them. */
typedef struct {
    const StkRecordType *type;
} StkRecord;

gpointer stk_record_new(const StkRecordType *type); /* every field at its default */
gpointer stk_record_copy(gconstpointer record);
void stk_record_free(gpointer record);
gboolean stk_record_equal(gconstpointer a, gconstpointer b);
const StkField *stk_record_field(const StkRecordType *type, const char *key); /* NULL if unknown */

/* Arrays that own their records. */
GPtrArray *stk_records_new(void);
GPtrArray *stk_records_copy(const GPtrArray *records);
gboolean stk_records_equal(const GPtrArray *a, const GPtrArray *b);
/* The index of the record whose first field, a text, is `name`; -1 if there is none. */
int stk_records_find(const GPtrArray *records, const char *name);
const char *stk_record_name(gconstpointer record); /* that first field */
void stk_record_set_name(gpointer record, const char *name);
/* Whether every field but the first is at its default. */
gboolean stk_record_is_blank(gconstpointer record);
/* From each name to the first record that has it. Borrows both. */
GHashTable *stk_records_by_name(const GPtrArray *records);

/* Text as in clean files: C locale, numbers exact, "" for a field at its default. */
char *stk_field_to_text(const StkField *field, gconstpointer record);
/* Sets the field, to its default if `text` is empty. On failure the record is unchanged and the
 * message gives the cause alone: the caller adds the place. */
gboolean stk_field_from_text(const StkField *field, gpointer record, const char *text,
                             GError **error);
/* The same by key, in the first of `records` (ends with NULL) that has such a field. */
gboolean stk_records_set(const gpointer *records, const char *key, const char *text,
                         GError **error);
/* The same from "key=text". */
gboolean stk_records_assign(const gpointer *records, const char *assignment, GError **error);
gboolean stk_field_holds_word(const StkField *field, gconstpointer record);
gboolean stk_field_is_default(const StkField *field, gconstpointer record);
gboolean stk_field_equal(const StkField *field, gconstpointer a, gconstpointer b);

/* Numbers, flags and choices alike, as doubles. Setting does not check the range. */
double stk_field_get_number(const StkField *field, gconstpointer record);
void stk_field_set_number(const StkField *field, gpointer record, double value);

/* The value of a text field or a points field. */
const char *stk_field_get_text(const StkField *field, gconstpointer record);
const GArray *stk_field_get_points(const StkField *field, gconstpointer record);
/* Whether a number is the field's default or within its range; if not, the cause. */
gboolean stk_field_check_number(const StkField *field, double value, GError **error);
/* Replaces an owned string with a copy of `value`. */
void stk_set_text(char **text, const char *value);
/* Equality in which NAN, an empty cell, equals itself. */
gboolean stk_numbers_equal(double a, double b);

/* The leading members of a StkField whose key is the name of a struct's member. */
#define STK_FIELD(Struct, member, field_type)                                                      \
    .key = #member, .type = STK_FIELD_##field_type, .offset = offsetof(Struct, member)
