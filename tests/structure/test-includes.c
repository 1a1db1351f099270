/* Dependencies run one way: no folder of src includes, by any detour, a folder that includes it. */
#include <glib.h>
#include <string.h>

/* Maps a folder to a table that maps each folder that it uses to an example of that use. */
static GHashTable *uses;

static void add_use(const char *file, const char *header)
{
    g_autofree char *from = g_path_get_dirname(file);
    g_autofree char *to = g_path_get_dirname(header);

    if (g_str_equal(from, to))
        return;
    if (!g_hash_table_contains(uses, from))
        g_hash_table_insert(uses, g_strdup(from),
                            g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free));
    g_hash_table_insert(g_hash_table_lookup(uses, from), g_strdup(to),
                        g_strdup_printf("%s includes %s", file, header));
}

static void read_includes(const char *path, const char *file)
{
    g_autofree char *text = NULL;

    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    for (const char *at = text; (at = strstr(at, "#include \""));) {
        at = strchr(at, '"') + 1;
        g_autofree char *header = g_strndup(at, strcspn(at, "\""));
        if (strchr(header, '/'))
            add_use(file, header);
    }
}

static void read_sources(const char *root)
{
    GQueue folders = G_QUEUE_INIT;

    g_queue_push_tail(&folders, g_strdup(""));
    while (folders.length > 0) {
        g_autofree char *folder = g_queue_pop_head(&folders);
        g_autofree char *folder_path = g_build_filename(root, folder, NULL);
        g_autoptr(GDir) dir = g_dir_open(folder_path, 0, NULL);

        g_assert_nonnull(dir);
        for (const char *name; (name = g_dir_read_name(dir));) {
            g_autofree char *file = g_build_filename(folder, name, NULL);
            g_autofree char *path = g_build_filename(root, file, NULL);
            if (g_file_test(path, G_FILE_TEST_IS_DIR))
                g_queue_push_tail(&folders, g_strdup(file));
            else
                read_includes(path, file);
        }
    }
}

/* The includes by which `from` comes to use `to`, a line for each; NULL if it does not. */
static char *find_chain(const char *from, const char *to)
{
    g_autoptr(GHashTable) chains = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
    GQueue open = G_QUEUE_INIT;

    for (const char *folder = from; folder; folder = g_queue_pop_head(&open)) {
        const char *before = g_hash_table_lookup(chains, folder);
        GHashTableIter iter;
        gpointer used, example;

        if (!g_hash_table_contains(uses, folder))
            continue;
        g_hash_table_iter_init(&iter, g_hash_table_lookup(uses, folder));
        while (g_hash_table_iter_next(&iter, &used, &example)) {
            if (g_hash_table_contains(chains, used))
                continue;
            g_hash_table_insert(chains, used,
                                g_strconcat(before ? before : "", "\n  ", example, NULL));
            g_queue_push_tail(&open, used);
        }
    }
    return g_strdup(g_hash_table_lookup(chains, to));
}

/* A folder and one that lies below it may use each other only if the outer one holds both the
 * interface of its parts and the list of them, as the solver's does. */
static gboolean is_exempt(const char *folder)
{
    return FALSE;
}

static void test_no_circles(void)
{
    g_autoptr(GList) folders = g_hash_table_get_keys(uses);

    g_assert_cmpuint(g_hash_table_size(uses), >, 10);
    for (GList *item = folders; item; item = item->next) {
        g_autofree char *circle = find_chain(item->data, item->data);
        if (circle && !is_exempt(item->data))
            g_test_fail_printf("%s lies on a circle:%s", (char *)item->data, circle), g_print("%s:%s\n", (char *)item->data, circle);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    uses = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_hash_table_unref);
    read_sources(g_test_get_filename(G_TEST_DIST, "..", "src", NULL));
    g_test_add_func("/includes/no-circles", test_no_circles);
    return g_test_run();
}
