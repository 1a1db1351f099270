#include "io/peers/common/omissions.h"

#include "io/text/words.h"

#include <glib/gi18n-lib.h>

#define NAMES_SHOWN 4

/* One kind of loss, and the things that it concerns. */
typedef struct {
    StkBearing bearing;
    char *sentence;
    GPtrArray *names; /* the first few, shortened */
    GHashTable *all_names;
} StkOmission;

static void omission_free(gpointer data)
{
    StkOmission *omission = data;
    g_free(omission->sentence);
    g_ptr_array_unref(omission->names);
    g_hash_table_unref(omission->all_names);
    g_free(omission);
}

GPtrArray *stk_omissions_new(void)
{
    return g_ptr_array_new_with_free_func(omission_free);
}

static StkOmission *ensure_omission(GPtrArray *omissions, StkBearing bearing, const char *sentence)
{
    for (guint i = 0; i < omissions->len; i++) {
        StkOmission *omission = omissions->pdata[i];
        if (g_str_equal(omission->sentence, sentence))
            return omission;
    }
    StkOmission *omission = g_new(StkOmission, 1);
    *omission = (StkOmission){bearing, g_strdup(sentence), g_ptr_array_new_with_free_func(g_free),
                              g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    g_ptr_array_add(omissions, omission);
    return omission;
}

void stk_omissions_add(GPtrArray *omissions, StkBearing bearing, const char *sentence,
                       const char *name)
{
    if (!omissions)
        return;
    StkOmission *omission = ensure_omission(omissions, bearing, sentence);
    if (name && g_hash_table_add(omission->all_names, g_strdup(name)) &&
        omission->names->len < NAMES_SHOWN)
        g_ptr_array_add(omission->names, g_strdelimit(stk_excerpt(name), "\n", ' '));
}

static const char *heading_of(StkBearing bearing)
{
    return bearing == STK_COULD_MATTER ? _("Left out or changed, which could change the answer")
                                       : _("Left out or changed, with no effect on the answer");
}

/* "G1, G2, G3 and 12 more"; empty if it names nothing. */
static char *names_of(const StkOmission *omission)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < omission->names->len; i++)
        g_string_append_printf(names, "%s%s", i ? ", " : "", (char *)omission->names->pdata[i]);
    int more = (int)(g_hash_table_size(omission->all_names) - omission->names->len);
    return more > 0 ? g_strdup_printf(_("%1$s and %2$d more"), names->str, more)
                    : g_strdup(names->str);
}

char *stk_omissions_describe(const GPtrArray *omissions)
{
    GString *text = g_string_new(NULL);
    for (StkBearing bearing = 0; omissions && bearing < STK_N_BEARINGS; bearing++) {
        gsize start = text->len;
        for (guint i = 0; i < omissions->len; i++) {
            const StkOmission *omission = omissions->pdata[i];
            if (omission->bearing != bearing)
                continue;
            if (text->len == start)
                g_string_append_printf(text, "%s%s:", start ? "\n" : "", heading_of(bearing));
            g_autofree char *names = names_of(omission);
            g_string_append_printf(text, "\n" STK_OMISSION_BULLET "%s", omission->sentence);
            if (*names)
                g_string_append_printf(text, " (%s)", names);
        }
    }
    return g_string_free(text, FALSE);
}
