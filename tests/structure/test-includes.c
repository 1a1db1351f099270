/* Dependencies run one way: nothing in src includes, by any detour, what includes it. */
#include <glib.h>
#include <string.h>

/* Maps a part to a table that maps each part that it uses to an example of that use. */
static GHashTable *uses;
/* The part that a file belongs to. */
static char *(*part_of)(const char *file);

static char *layer_of(const char *file)
{
    return g_strndup(file, strcspn(file, "/"));
}

/* In the window, a source file with its header, public or private. */
static char *module_of(const char *file)
{
    if (!g_str_has_prefix(file, "app/"))
        return layer_of(file);

    char *module = g_strndup(file, strcspn(file, "."));

    if (g_str_has_suffix(module, "-private"))
        *strrchr(module, '-') = '\0';
    return module;
}

/* The window and the charts are layered inside as well. Other layers keep both the interface of
 * their sub-folders and the list of them at their top, and so count as one. */
static char *folder_of(const char *file)
{
    return g_str_has_prefix(file, "app/") || g_str_has_prefix(file, "chart/")
               ? g_path_get_dirname(file)
               : layer_of(file);
}

static void add_use(const char *file, const char *header)
{
    g_autofree char *from = part_of(file);
    g_autofree char *to = part_of(header);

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

static void read_graph(char *(*parts)(const char *file))
{
    part_of = parts;
    g_hash_table_remove_all(uses);
    read_sources(SOURCES);
    g_assert_cmpuint(g_hash_table_size(uses), >, 5);
}

static void assert_no_circles(void)
{
    g_autoptr(GList) parts = g_hash_table_get_keys(uses);

    for (GList *item = parts; item; item = item->next) {
        g_autofree char *circle = find_chain(item->data, item->data);
        if (circle) {
            g_test_message("%s lies on a circle:%s", (char *)item->data, circle);
            g_test_fail();
        }
    }
}

static void assert_apart(const char *part, const char *other)
{
    g_autofree char *chain = find_chain(part, other);

    g_assert_cmpstr(chain, ==, NULL);
}

static void test_modules(void)
{
    read_graph(module_of);
    assert_no_circles();
}

static void test_folders(void)
{
    read_graph(folder_of);
    assert_no_circles();

    g_autofree char *chain = find_chain("app", "app/runs/export");
    g_assert_nonnull(chain);
}

static void test_layers(void)
{
    read_graph(layer_of);
    assert_apart("chart", "io");
    assert_apart("chart", "solver");
    assert_apart("report", "solver");
    assert_apart("io", "solver");
    assert_apart("solver", "io");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    uses =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_hash_table_unref);
    g_test_add_func("/includes/layers", test_layers);
    g_test_add_func("/includes/folders", test_folders);
    g_test_add_func("/includes/modules", test_modules);
    return g_test_run();
}
