#include "model/record.h"

#include <math.h>
#include <string.h>

static const StkRecordType *type_of(gconstpointer record)
{
    return ((const StkRecord *)record)->type;
}

gpointer stk_record_new(const StkRecordType *type)
{
    StkRecord *record = g_malloc0(type->size);

    record->type = type;
    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++) {
        if (field->type == STK_FIELD_TEXT)
            G_STRUCT_MEMBER(char *, record, field->offset) = g_strdup("");
        else if (field->type == STK_FIELD_POINTS)
            G_STRUCT_MEMBER(GArray *, record, field->offset) =
                g_array_new(FALSE, FALSE, sizeof(StkPoint));
        else
            stk_field_set_number(field, record, field->fallback);
    }
    return record;
}

gpointer stk_record_copy(gconstpointer record)
{
    const StkRecordType *type = type_of(record);
    gpointer copy = g_memdup2(record, type->size);

    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++) {
        if (field->type == STK_FIELD_TEXT) {
            G_STRUCT_MEMBER(char *, copy, field->offset) =
                g_strdup(stk_field_get_text(field, record));
        } else if (field->type == STK_FIELD_POINTS) {
            const GArray *points = stk_field_get_points(field, record);
            G_STRUCT_MEMBER(GArray *, copy, field->offset) = g_array_append_vals(
                g_array_new(FALSE, FALSE, sizeof(StkPoint)), points->data, points->len);
        }
    }
    return copy;
}

void stk_record_free(gpointer record)
{
    if (!record)
        return;

    const StkRecordType *type = type_of(record);
    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++) {
        if (field->type == STK_FIELD_TEXT)
            g_free(G_STRUCT_MEMBER(char *, record, field->offset));
        else if (field->type == STK_FIELD_POINTS)
            g_array_unref(G_STRUCT_MEMBER(GArray *, record, field->offset));
    }
    g_free(record);
}

gboolean stk_record_equal(gconstpointer a, gconstpointer b)
{
    const StkRecordType *type = type_of(a);

    if (type != type_of(b))
        return FALSE;
    for (int i = 0; i < type->n_fields; i++)
        if (!stk_field_equal(&type->fields[i], a, b))
            return FALSE;
    return TRUE;
}

const StkField *stk_record_field(const StkRecordType *type, const char *key)
{
    for (int i = 0; i < type->n_fields; i++)
        if (g_str_equal(type->fields[i].key, key))
            return &type->fields[i];
    return NULL;
}

const char *stk_record_name(gconstpointer record)
{
    return stk_field_get_text(&type_of(record)->fields[0], record);
}

void stk_record_set_name(gpointer record, const char *name)
{
    stk_set_text(G_STRUCT_MEMBER_P(record, type_of(record)->fields[0].offset), name);
}

gboolean stk_field_holds_word(const StkField *field, gconstpointer record)
{
    return field->word && stk_field_get_number(field, record) == STK_WORD;
}

gboolean stk_field_is_default(const StkField *field, gconstpointer record)
{
    if (field->type == STK_FIELD_TEXT)
        return *stk_field_get_text(field, record) == '\0';
    if (field->type == STK_FIELD_POINTS)
        return stk_field_get_points(field, record)->len == 0;
    return stk_numbers_equal(stk_field_get_number(field, record), field->fallback);
}

gboolean stk_record_is_blank(gconstpointer record)
{
    const StkRecordType *type = type_of(record);

    for (int i = 1; i < type->n_fields; i++)
        if (!stk_field_is_default(&type->fields[i], record))
            return FALSE;
    return TRUE;
}

GPtrArray *stk_records_new(void)
{
    return g_ptr_array_new_with_free_func(stk_record_free);
}

GPtrArray *stk_records_copy(const GPtrArray *records)
{
    GPtrArray *copy = g_ptr_array_new_full(records->len, stk_record_free);

    for (guint i = 0; i < records->len; i++)
        g_ptr_array_add(copy, stk_record_copy(records->pdata[i]));
    return copy;
}

gboolean stk_records_equal(const GPtrArray *a, const GPtrArray *b)
{
    if (a->len != b->len)
        return FALSE;
    for (guint i = 0; i < a->len; i++)
        if (!stk_record_equal(a->pdata[i], b->pdata[i]))
            return FALSE;
    return TRUE;
}

int stk_records_find(const GPtrArray *records, const char *name)
{
    for (guint i = 0; i < records->len; i++)
        if (g_str_equal(stk_record_name(records->pdata[i]), name))
            return (int)i;
    return -1;
}

GHashTable *stk_records_by_name(const GPtrArray *records)
{
    GHashTable *by_name = g_hash_table_new(g_str_hash, g_str_equal);

    for (guint i = records->len; i-- > 0;)
        g_hash_table_insert(by_name, (gpointer)stk_record_name(records->pdata[i]),
                            records->pdata[i]);
    return by_name;
}

gboolean stk_numbers_equal(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static gboolean points_equal(const GArray *a, const GArray *b)
{
    if (a->len != b->len)
        return FALSE;
    for (guint i = 0; i < a->len; i++) {
        StkPoint p = g_array_index(a, StkPoint, i), q = g_array_index(b, StkPoint, i);
        if (!stk_numbers_equal(p.x, q.x) || !stk_numbers_equal(p.y, q.y))
            return FALSE;
    }
    return TRUE;
}

gboolean stk_field_equal(const StkField *field, gconstpointer a, gconstpointer b)
{
    if (field->type == STK_FIELD_TEXT)
        return g_str_equal(stk_field_get_text(field, a), stk_field_get_text(field, b));
    if (field->type == STK_FIELD_POINTS)
        return points_equal(stk_field_get_points(field, a), stk_field_get_points(field, b));
    return stk_numbers_equal(stk_field_get_number(field, a), stk_field_get_number(field, b));
}

const char *stk_field_get_text(const StkField *field, gconstpointer record)
{
    return G_STRUCT_MEMBER(const char *, record, field->offset);
}

const GArray *stk_field_get_points(const StkField *field, gconstpointer record)
{
    return G_STRUCT_MEMBER(const GArray *, record, field->offset);
}

double stk_field_get_number(const StkField *field, gconstpointer record)
{
    g_return_val_if_fail(field->type != STK_FIELD_TEXT && field->type != STK_FIELD_POINTS, NAN);

    if (field->type == STK_FIELD_FLAG)
        return G_STRUCT_MEMBER(gboolean, record, field->offset) != FALSE;
    if (field->type == STK_FIELD_CHOICE)
        return G_STRUCT_MEMBER(int, record, field->offset);
    return G_STRUCT_MEMBER(double, record, field->offset);
}

void stk_field_set_number(const StkField *field, gpointer record, double value)
{
    g_return_if_fail(field->type != STK_FIELD_TEXT && field->type != STK_FIELD_POINTS);

    if (field->type == STK_FIELD_FLAG)
        G_STRUCT_MEMBER(gboolean, record, field->offset) = value != 0;
    else if (field->type == STK_FIELD_CHOICE)
        G_STRUCT_MEMBER(int, record, field->offset) = (int)value;
    else
        G_STRUCT_MEMBER(double, record, field->offset) = value;
}

void stk_set_text(char **text, const char *value)
{
    char *copy = g_strdup(value);

    g_free(*text);
    *text = copy;
}
