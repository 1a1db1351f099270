/* No name in src stands for two types, not even in two files that never meet. */
#include <glib.h>

/* The end of a typedef's body, an opaque or function type, or a GObject class. */
#define DEFINITION                                                                                 \
    "^(?|\\} (\\w+);|typedef struct \\w+ (\\w+);|typedef [^(\\n]*\\(\\*(\\w+)\\)|"                 \
    "G_DECLARE_FINAL_TYPE\\((\\w+))"

/* `homes` maps each name to the file that defines it. */
static void read_types(const char *path, const GRegex *definition, GHashTable *homes)
{
    g_autofree char *text = NULL;
    g_autoptr(GMatchInfo) match = NULL;

    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    for (g_regex_match(definition, text, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        char *name = g_match_info_fetch(match, 1);
        const char *home = g_hash_table_lookup(homes, name);
        if (home && !g_str_equal(home, path))
            g_test_fail_printf("%s is a type in both %s and %s", name, home, path);
        g_hash_table_insert(homes, name, g_strdup(path));
    }
}

static void read_folder(const char *folder, const GRegex *definition, GHashTable *homes)
{
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);

    g_assert_nonnull(dir);
    for (const char *name; (name = g_dir_read_name(dir));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        if (g_file_test(path, G_FILE_TEST_IS_DIR))
            read_folder(path, definition, homes);
        else if (g_str_has_suffix(name, ".c") || g_str_has_suffix(name, ".h"))
            read_types(path, definition, homes);
    }
}

static void test_names_are_unique(void)
{
    g_autoptr(GRegex) definition =
        g_regex_new(DEFINITION, G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    g_autoptr(GHashTable) homes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);

    read_folder(SOURCES, definition, homes);
    const char *const of_each_form[] = {"StkProblem", "StkSearch", "StkProgressFunc", "StkWindow"};
    for (gsize i = 0; i < G_N_ELEMENTS(of_each_form); i++)
        g_assert_true(g_hash_table_contains(homes, of_each_form[i]));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/types/names-are-unique", test_names_are_unique);
    return g_test_run();
}
