#include "io/workbook/package.h"

#include "io/fail.h"
#include "model/sizes.h"

#include <zip.h>

#define MAX_PARTS 10000

struct StkPackage {
    zip_t *zip;
    const char *source;
    GHashTable *indices; /* from each part's plain name to its index in the archive */
    gsize unpacked;
};

gboolean stk_workbook_check_count(gsize count, gsize limit, GError **error)
{
    return count <= limit ||
           STK_FAIL(error, STK_ERROR_LIMIT,
                    _("The workbook has more sheets, styles or cells than the limit."));
}

/* One spelling for all that writers give a part: in any letter case, with backslashes, "./", "../"
 * or "%20". It begins with a slash. */
static char *plain_name(const char *folder, const char *name)
{
    g_autofree char *unescaped = g_uri_unescape_string(name, NULL);
    g_autofree char *lower =
        g_strdelimit(g_ascii_strdown(unescaped ? unescaped : name, -1), "\\", '/');
    return g_canonicalize_filename(lower, folder);
}

static gboolean fail_as_damaged(const char *source, const char *cause, GError **error)
{
    return STK_BAD_INPUT(error, _("%s: The workbook is damaged or cut off: %s."), source, cause);
}

static gboolean check_unpacked(const StkPackage *package, zip_uint64_t more, GError **error)
{
    return more <= STK_MAX_UNPACKED_BYTES - package->unpacked ||
           STK_FAIL(error, STK_ERROR_LIMIT,
                    _("%s: Unpacked, the workbook is larger than the limit of %d MiB."),
                    package->source, STK_MAX_UNPACKED_BYTES >> 20);
}

typedef struct {
    zip_file_t *file;
    gboolean damaged;
} Part;

static gboolean unpack(gpointer data, char *buffer, gsize length)
{
    Part *part = data;
    part->damaged |= zip_fread(part->file, buffer, length) != (zip_int64_t)length;
    return !part->damaged;
}

static gboolean list_parts(StkPackage *package, GError **error)
{
    zip_int64_t count = zip_get_num_entries(package->zip, 0);
    zip_uint64_t total = 0;
    if (count > MAX_PARTS)
        return STK_FAIL(error, STK_ERROR_LIMIT,
                        _("%s: The workbook has more parts than the limit of %d."), package->source,
                        MAX_PARTS);
    for (int i = 0; i < count; i++) {
        zip_stat_t status;
        if (zip_stat_index(package->zip, i, 0, &status) != 0)
            continue;
        total += MIN(status.size, G_MAXUINT32);
        g_hash_table_insert(package->indices, plain_name("/", status.name), GINT_TO_POINTER(i));
    }
    return check_unpacked(package, total, error);
}

static zip_t *open_zip(GBytes *bytes, const char *source, GError **error)
{
    zip_error_t cause;
    zip_error_init(&cause);
    zip_source_t *buffer =
        zip_source_buffer_create(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), 0, &cause);
    zip_t *zip = buffer ? zip_open_from_source(buffer, ZIP_RDONLY, &cause) : NULL;
    if (!zip) {
        zip_source_free(buffer);
        fail_as_damaged(source, zip_error_strerror(&cause), error);
    }
    zip_error_fini(&cause);
    return zip;
}

StkPackage *stk_package_open(GBytes *bytes, const char *source, GError **error)
{
    zip_t *zip = open_zip(bytes, source, error);
    if (!zip)
        return NULL;
    g_autoptr(StkPackage) package = g_new(StkPackage, 1);
    *package =
        (StkPackage){zip, source, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    return list_parts(package, error) ? g_steal_pointer(&package) : NULL;
}

void stk_package_free(StkPackage *package)
{
    zip_discard(package->zip);
    g_hash_table_unref(package->indices);
    g_free(package);
}

gboolean stk_package_has(const StkPackage *package, const char *part)
{
    return g_hash_table_contains(package->indices, part);
}

/* No more is unpacked than the part says that it has. */
gboolean stk_package_read(StkPackage *package, const char *part, const char *source,
                          const StkXmlHandler *handler, gpointer data, GError **error)
{
    g_autofree char *shown = g_utf8_make_valid(part, -1);
    zip_stat_t status;
    int index = GPOINTER_TO_INT(g_hash_table_lookup(package->indices, part));
    if (!stk_package_has(package, part) || zip_stat_index(package->zip, index, 0, &status) != 0)
        return STK_BAD_INPUT(error, _("%s: The workbook is damaged: its part %s is missing."),
                             source, shown);
    if (!check_unpacked(package, status.size, error))
        return FALSE;
    package->unpacked += status.size;
    zip_file_t *file = zip_fopen_index(package->zip, index, 0);
    if (!file)
        return fail_as_damaged(package->source, zip_strerror(package->zip), error);

    Part stream = {file};
    gboolean read = stk_xml_read_stream(unpack, &stream, status.size, source, handler, data, error);
    /* Reading beyond the end verifies the checksum. */
    stream.damaged |= read && zip_fread(file, &(char){0}, 1) != 0;
    zip_fclose(file);
    if (!stream.damaged)
        return read;
    g_clear_error(error);
    return fail_as_damaged(package->source, shown, error);
}

typedef struct {
    const char *folder; /* of the part that they belong to */
    GHashTable *by_id;
} Relationships;

static void relationship_free(gpointer data)
{
    StkRelationship *relationship = data;
    g_free(relationship->kind);
    g_free(relationship->part);
    g_free(relationship);
}

static gboolean on_relationship(gpointer data, StkXml *xml, const char *name, GError **error)
{
    Relationships *all = data;
    g_autofree char *id = g_strdup(stk_xml_attribute(xml, "Id"));
    g_autofree char *type = g_strdup(stk_xml_attribute(xml, "Type"));
    const char *target = stk_xml_attribute(xml, "Target");
    if (!id || !target)
        return TRUE;
    StkRelationship *relationship = g_new(StkRelationship, 1);
    *relationship =
        (StkRelationship){g_path_get_basename(type ? type : ""), plain_name(all->folder, target)};
    g_hash_table_insert(all->by_id, g_steal_pointer(&id), relationship);
    return stk_workbook_check_count(g_hash_table_size(all->by_id), STK_MAX_WORKBOOK_ITEMS, error);
}

GHashTable *stk_package_relationships(StkPackage *package, const char *part, GError **error)
{
    const char *slash = strrchr(part, '/'), *name = slash ? slash + 1 : part;
    g_autofree char *folder = slash ? g_strndup(part, name - part) : g_strdup("/");
    g_autofree char *list = g_strconcat(folder, "_rels/", name, ".rels", NULL);
    g_autoptr(GHashTable) by_id =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, relationship_free);
    if (stk_package_has(package, list) &&
        !stk_package_read(package, list, package->source, &(StkXmlHandler){on_relationship},
                          &(Relationships){folder, by_id}, error))
        return NULL;
    return g_steal_pointer(&by_id);
}

const char *stk_relationships_find(GHashTable *relationships, const char *kind)
{
    GHashTableIter iterator;
    gpointer value = NULL;
    g_hash_table_iter_init(&iterator, relationships);
    while (g_hash_table_iter_next(&iterator, NULL, &value))
        if (g_str_equal(((StkRelationship *)value)->kind, kind))
            return ((StkRelationship *)value)->part;
    return NULL;
}
