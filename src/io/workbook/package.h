/* The ZIP archive around a workbook: its parts, and the relationships that lead to them. */
#pragma once

#include "io/text/xml.h"

typedef struct StkPackage StkPackage;

typedef struct {
    char *kind; /* the last word of its type, such as "worksheet" */
    char *part;
} StkRelationship;

/* Borrows `bytes` and `source`. */
StkPackage *stk_package_open(GBytes *bytes, const char *source, GError **error);
void stk_package_free(StkPackage *package);

gboolean stk_package_has(const StkPackage *package, const char *part);
/* Fails if the part is absent. Messages about its content begin with `source`. */
gboolean stk_package_read(StkPackage *package, const char *part, const char *source,
                          const StkXmlHandler *handler, gpointer data, GError **error);
/* From each id to its StkRelationship, for a part or, with "", for the whole package. */
GHashTable *stk_package_relationships(StkPackage *package, const char *part, GError **error);
/* The part of that kind; NULL if there is none. */
const char *stk_relationships_find(GHashTable *relationships, const char *kind);

/* Fails with STK_ERROR_LIMIT if a workbook has too many of something. */
gboolean stk_workbook_check_count(gsize count, gsize limit, GError **error);
#define STK_MAX_WORKBOOK_ITEMS 100000 /* relationships, styles or merged ranges */

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkPackage, stk_package_free)
