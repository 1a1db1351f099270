#include "app/edits/record-edits.h"

#include <string.h>

#define MOST_DIGITS 9

void stk_field_copy(const StkField *field, gpointer to, gconstpointer from)
{
    if (field->type == STK_FIELD_TEXT) {
        stk_set_text(G_STRUCT_MEMBER_P(to, field->offset), stk_field_get_text(field, from));
    } else if (field->type == STK_FIELD_POINTS) {
        const GArray *points = stk_field_get_points(field, from);
        GArray *target = G_STRUCT_MEMBER(GArray *, to, field->offset);
        g_array_append_vals(g_array_set_size(target, 0), points->data, points->len);
    } else {
        stk_field_set_number(field, to, stk_field_get_number(field, from));
    }
}

void stk_field_copy_by_key(const char *key, gpointer to, gconstpointer from)
{
    stk_field_copy(stk_record_field(((const StkRecord *)from)->type, key), to, from);
}

char *stk_free_name(const char *wish, StkNameTakenFunc is_taken, gconstpointer data)
{
    int length = (int)strlen(wish), stem = length;
    while (stem > 0 && length - stem < MOST_DIGITS && g_ascii_isdigit(wish[stem - 1]))
        stem--;
    int number = stem < length ? (int)g_ascii_strtoll(wish + stem, NULL, 10) : 1;

    char *name = g_strdup(wish);
    while (is_taken(data, name)) {
        g_free(name);
        name = g_strdup_printf("%.*s%s%0*d", stem, wish, stem < length ? "" : " ", length - stem,
                               ++number);
    }
    return name;
}
