#include "io/files.h"

#include "io/case/case-folder.h"
#include "io/disk.h"
#include "io/fail.h"
#include "io/peers/common/gzip.h"
#include "io/peers/matpower/matpower.h"
#include "io/peers/peers.h"
#include "io/project/project-xml.h"
#include "io/text/words.h"
#include "model/mapping.h"
#include "model/sizes.h"

#define MAX_ERRORS_SHOWN 10

StkFormat stk_format_of_path(const char *path)
{
    static const char *const extensions[] = {
        [STK_FORMAT_WORKBOOK] = "xlsx|xlsm", [STK_FORMAT_PGLIB] = "json|gz",
        [STK_FORMAT_PROJECT] = "stoker",     [STK_FORMAT_TABLE] = "csv|tsv|txt",
        [STK_FORMAT_MATPOWER] = "m",
    };
    const char *dot = strrchr(path, '.');
    if (!dot || g_file_test(path, G_FILE_TEST_IS_DIR))
        return STK_FORMAT_FOLDER;
    for (gsize format = STK_FORMAT_WORKBOOK; format < G_N_ELEMENTS(extensions); format++)
        if (stk_word_in(dot + 1, extensions[format]))
            return (StkFormat)format;
    return STK_FORMAT_FOLDER;
}

/* For a file whose name does not tell, such as a backup copy. */
static StkFormat format_of_content(GBytes *bytes)
{
    const char *text = g_bytes_get_data(bytes, NULL);
    if (g_str_has_prefix(text, "PK") || g_str_has_prefix(text, "\xD0\xCF"))
        return STK_FORMAT_WORKBOOK;
    text += strspn(text, "\xEF\xBB\xBF \t\r\n");
    if (*text == '<')
        return STK_FORMAT_PROJECT;
    if (*text == '{')
        return STK_FORMAT_PGLIB;
    return stk_matpower_is_case(text) ? STK_FORMAT_MATPOWER : STK_FORMAT_TABLE;
}

/* Takes `input`, which may be NULL. */
static StkProject *project_of(StkCase *input)
{
    g_autoptr(StkCase) owned = input;
    return owned ? stk_project_from_case(owned) : NULL;
}

static void open_file(StkOpened *opened, const char *path, const StkReadOptions *options,
                      StkReadLog *log, GError **error)
{
    g_autofree char *source = g_filename_display_name(path);
    g_autoptr(GBytes) stored = stk_read_file(path, error);
    g_autoptr(GBytes) bytes = stored ? stk_gunzip(stored, source, error) : NULL;
    if (!bytes)
        return;
    if (opened->format == STK_FORMAT_FOLDER || bytes != stored)
        opened->format = format_of_content(bytes);
    opened->places = stk_places_new(source, opened->format != STK_FORMAT_WORKBOOK);

    if (opened->format == STK_FORMAT_WORKBOOK) {
        opened->project =
            project_of(stk_workbook_read(bytes, path, options, opened->places, log, error));
    } else if (opened->format == STK_FORMAT_PGLIB || opened->format == STK_FORMAT_MATPOWER) {
        opened->project = project_of(
            stk_peers_read_file(bytes, path, &opened->format, options, opened->places, log, error));
    } else if (opened->format == STK_FORMAT_PROJECT) {
        opened->project = stk_project_from_xml(bytes, source, opened->places, log, error);
        opened->etag = opened->project ? stk_bytes_etag(stored) : NULL;
    } else if (g_str_has_suffix(path, ".nc") || g_str_has_suffix(path, ".h5")) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("%s: Stoker reads PyPSA networks as folders. Write one with "
                      "n.export_to_csv_folder()."),
                    source);
    } else {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("%s: This is not a whole case. A case is a folder with units.csv and "
                      "periods.csv, an .xlsx workbook or a .stoker project, or comes from PyPSA, "
                      "UnitCommitment.jl, RTS-GMLC, MATPOWER or pglib-uc."),
                    source);
    }
}

/* The folder that a path stands for; NULL if it is to be read as a file. */
static char *folder_of(const char *path)
{
    if (g_file_test(path, G_FILE_TEST_IS_DIR))
        return g_strdup(path);
    g_autofree char *basename = g_path_get_basename(path);
    gboolean is_units = stk_format_of_path(path) == STK_FORMAT_TABLE &&
                        stk_table_kind_of_file(basename) == STK_TABLE_UNITS;
    return is_units && g_file_test(path, G_FILE_TEST_EXISTS) ? g_path_get_dirname(path) : NULL;
}

static void keep_mapping(StkOpened *opened, const StkReadOptions *options, StkReadLog *log)
{
    if (opened->format == STK_FORMAT_FOLDER || opened->format == STK_FORMAT_WORKBOOK) {
        stk_mapping_set_all(opened->project->mapping, options->remembered);
        stk_mapping_set_all(opened->project->mapping, options->mapping);
    } else if (options->mapping && options->mapping->len > 0) {
        stk_read_log_warn(
            log, _("The mapping has no effect, because the file has no tables with headings."));
    }
}

/* An option that is passed over would leave the user with other days than they think. */
static gboolean check_options_apply(StkFormat format, const StkReadOptions *options,
                                    const char *source, GError **error)
{
    if (format != STK_FORMAT_RTS && format != STK_FORMAT_PYPSA &&
        ((options->from && *options->from) || options->days != 0))
        return STK_BAD_INPUT(
            error, _("%s: Days can be chosen only for a folder of PyPSA or RTS-GMLC."), source);
    if (format != STK_FORMAT_RTS && options->conventions != STK_CONVENTIONS_STOKER)
        return STK_BAD_INPUT(
            error, _("%s: Conventions can be chosen only for a folder in the layout of RTS-GMLC."),
            source);
    return format == STK_FORMAT_MATPOWER || !options->periods ||
           STK_BAD_INPUT(error, _("%s: A table of periods can be added only to a MATPOWER case."),
                         source);
}

StkOpened *stk_open(const char *path, const StkReadOptions *options, StkReadLog *log,
                    GError **error)
{
    g_autoptr(StkOpened) opened = g_new0(StkOpened, 1);
    g_autofree char *folder = folder_of(path);
    opened->format = folder ? STK_FORMAT_FOLDER : stk_format_of_path(path);
    g_autofree char *tables = stk_peers_find_folder(path, &opened->format);
    g_autofree char *source = g_filename_display_name(folder ? folder : path);
    if (tables) {
        opened->places = stk_places_new(source, TRUE);
        opened->project =
            project_of(stk_peers_read_folder(tables, opened->format, options, log, error));
    } else if (folder) {
        opened->places = stk_places_new(source, FALSE);
        opened->project = project_of(stk_folder_read(folder, options, opened->places, log, error));
    } else {
        open_file(opened, path, options, log, error);
    }
    if (!opened->project ||
        (options && !check_options_apply(opened->format, options, source, error)))
        return NULL;
    if (options)
        keep_mapping(opened, options, log);
    return g_steal_pointer(&opened);
}

void stk_opened_free(StkOpened *opened)
{
    if (!opened)
        return;
    stk_project_free(opened->project);
    stk_places_free(opened->places);
    g_free(opened->etag);
    g_free(opened);
}

gboolean stk_opened_validate(const StkOpened *opened, const StkCase *input, StkReadLog *log,
                             GError **error)
{
    g_autoptr(GPtrArray) findings = stk_case_validate(input);
    g_autoptr(GString) errors = g_string_new(NULL);
    int n_errors = 0;
    for (guint i = 0; i < findings->len; i++) {
        const StkFinding *finding = findings->pdata[i];
        if (finding->severity == STK_SEVERITY_ERROR && ++n_errors > MAX_ERRORS_SHOWN)
            continue;
        g_autofree char *text =
            stk_places_describe(opened->places, input->profile->settings->name, finding);
        if (finding->severity == STK_SEVERITY_WARNING)
            stk_read_log_warn(log, "%s", text);
        else
            g_string_append_printf(errors, "%s%s", n_errors > 1 ? "\n" : "", text);
    }
    if (n_errors > MAX_ERRORS_SHOWN)
        g_string_append_printf(errors, "\n%s", _("Further errors are not shown."));
    return n_errors == 0 || STK_BAD_INPUT(error, "%s", errors->str);
}

StkCase *stk_opened_make_case(const StkOpened *opened, const char *path, const char *profile,
                              GError **error)
{
    int index = profile ? stk_project_find_profile(opened->project, profile) : 0;
    if (index >= 0)
        return stk_project_make_case(opened->project, index);
    g_autofree char *source = g_filename_display_name(path);
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("%s: There is no profile “%s”."), source,
                profile);
    return NULL;
}

StkCase *stk_open_case(const char *path, const char *profile, const StkReadOptions *options,
                       StkReadLog *log, GError **error)
{
    g_autoptr(StkOpened) opened = stk_open(path, options, log, error);
    g_autoptr(StkCase) input = opened ? stk_opened_make_case(opened, path, profile, error) : NULL;
    return input && stk_opened_validate(opened, input, log, error) ? g_steal_pointer(&input) : NULL;
}

static gboolean check_may_replace(const char *path, const char *source, const char *etag,
                                  GError **error)
{
    g_autoptr(GBytes) old =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? stk_read_file(path, NULL) : NULL;
    if (!old)
        return TRUE;
    if (!stk_project_check_not_newer(old, source, error))
        return FALSE;
    g_autofree char *now = etag ? stk_bytes_etag(old) : NULL;
    if (g_strcmp0(now, etag) == 0)
        return TRUE;
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_WRONG_ETAG,
                _("%s has been changed by another program since it was opened."), source);
    return FALSE;
}

gboolean stk_save_project(const StkProject *project, const char *path, char **etag, GError **error)
{
    g_autofree char *source = g_filename_display_name(path);
    g_autoptr(GBytes) bytes = stk_project_to_xml(project);
    if (g_bytes_get_size(bytes) > STK_MAX_FILE_BYTES)
        return STK_FAIL(error, STK_ERROR_LIMIT,
                        _("%s: The project is larger than the limit of %d MiB, and could not be "
                          "opened again. Delete some runs, then save it."),
                        source, STK_MAX_FILE_BYTES >> 20);
    if (!check_may_replace(path, source, etag ? *etag : NULL, error) ||
        !stk_write_file(path, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), error))
        return FALSE;
    if (etag) {
        g_free(*etag);
        *etag = stk_bytes_etag(bytes);
    }
    return TRUE;
}

/* A name such as "week.ods" is a mistake, and no folder is wanted; "week-2.1" is a folder. */
static gboolean looks_like_file(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && stk_word_in(dot + 1, "xls|ods|xml|pdf|zip") &&
           !g_file_test(path, G_FILE_TEST_IS_DIR);
}

gboolean stk_save_case(const StkCase *input, const char *path, GError **error)
{
    StkFormat format = stk_format_of_path(path);
    if (format == STK_FORMAT_FOLDER && !looks_like_file(path))
        return stk_folder_write(input, path, error);
    if (format == STK_FORMAT_WORKBOOK && g_ascii_tolower(path[strlen(path) - 1]) == 'x')
        return stk_workbook_write(input, path, error);
    if (format == STK_FORMAT_PROJECT) {
        g_autoptr(StkProject) project = stk_project_from_case(input);
        return stk_save_project(project, path, NULL, error);
    }
    g_autofree char *source = g_filename_display_name(path);
    return STK_BAD_INPUT(
        error, _("%s: A case can be written as a .stoker project, an .xlsx workbook or a folder."),
        source);
}
