#include "studies/parts.h"

#include "io/disk.h"
#include "io/fail.h"
#include "io/project/pieces.h"
#include "io/project/project-xml.h"
#include "io/text/json-writer.h"
#include "io/text/json.h"
#include "model/sizes.h"
#include "studies/packed.h"

#define MOST_NAMED_PARTS 12

typedef struct {
    StkJson *json;
    StkPart part;
    char *fingerprint, *version;
    StkProject *project; /* holds the one study */
} PartFile;

static void clear_part_file(PartFile *file)
{
    g_clear_pointer(&file->json, stk_json_free);
    g_free(file->fingerprint);
    g_free(file->version);
    stk_project_free(file->project);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PartFile, clear_part_file)

static StkStudy *study_of(const PartFile *file)
{
    return ((const StkKeptStudy *)file->project->studies->pdata[0])->study;
}

gboolean stk_part_parse(const char *text, StkPart *part, GError **error)
{
    g_auto(GStrv) halves = g_strsplit(text, "/", 2);
    guint64 index = 0, count = 0;

    if (g_strv_length(halves) != 2 ||
        !g_ascii_string_to_unsigned(halves[1], 10, 1, STK_MAX_PARTS, &count, NULL) ||
        !g_ascii_string_to_unsigned(halves[0], 10, 1, count, &index, NULL))
        return STK_BAD_INPUT(error,
                             _("A part is written K/N, such as 2/8, with K from 1 to N and N up "
                               "to %1$d. “%2$s” is not."),
                             STK_MAX_PARTS, text);
    *part = (StkPart){(int)index, (int)count};
    return TRUE;
}

/* The pieces of other parts are left out. */
static char *project_as_text(const StkKeptStudy *kept, const StkStudyPlan *plan, StkPart part)
{
    g_autoptr(StkProject) project = stk_project_from_case(kept->study->input);
    g_autoptr(StkStudy) share = stk_study_copy(kept->study);
    g_autofree int *parts = stk_study_plan_parts(plan, part.count);

    for (int i = plan->n_openings; i < plan->n_pieces; i++)
        if (parts[i] != part.index)
            g_clear_pointer(&share->pieces[i], g_variant_unref);
    stk_project_add_study(project, share, kept->name);

    g_autoptr(GBytes) xml = stk_project_to_xml(project);
    g_autoptr(GVariant) bytes =
        g_variant_ref_sink(g_variant_new_from_bytes(G_VARIANT_TYPE_BYTESTRING, xml, TRUE));
    return stk_piece_to_text(bytes);
}

gboolean stk_part_write(const StkKeptStudy *kept, StkPart part, const char *path, GError **error)
{
    g_autoptr(StkStudyPlan) plan = stk_study_plan_new(kept->study, error);

    if (!plan)
        return FALSE;

    StkStudyProgress count = stk_study_count(plan, kept->study, part);
    g_autofree char *fingerprint = stk_study_fingerprint(kept->study);
    g_autofree char *project = project_as_text(kept, plan, part);
    StkJsonWriter writer = stk_json_writer();
    stk_json_add_string(&writer, "study", kept->study->kind);
    stk_json_add_number(&writer, "part", part.index);
    stk_json_add_number(&writer, "parts", part.count);
    stk_json_add_number(&writer, "pieces", count.total);
    stk_json_add_number(&writer, "done", count.done);
    stk_json_add_string(&writer, "version", STK_VERSION);
    stk_json_add_string(&writer, "fingerprint", fingerprint);
    stk_json_add_string(&writer, "project", project);

    g_autofree char *text = stk_json_finish(&writer);
    if (strlen(text) > STK_MAX_FILE_BYTES)
        return STK_FAIL(error, STK_ERROR_LIMIT,
                        _("The part is larger than the limit of %d MiB. Use more parts."),
                        STK_MAX_FILE_BYTES >> 20);
    return stk_write_file(path, text, strlen(text), error);
}

/* -1 unless it is a count. */
static int count_at(const StkJson *json, const char *key)
{
    double number = 0;

    return stk_json_number(stk_json_member(json->root, key), &number) && number >= 0 &&
                   number <= STK_MAX_PIECES
               ? (int)number
               : -1;
}

static char *text_at(const StkJson *json, const char *key)
{
    const char *value = stk_json_member(json->root, key);

    return value ? stk_json_string(value) : NULL;
}

static gboolean read_heading(PartFile *file, const char *path, GError **error)
{
    g_autoptr(GBytes) bytes = stk_read_file(path, error);

    file->json = bytes ? stk_json_new(bytes, path, NULL, NULL, error) : NULL;
    if (!file->json)
        return FALSE;
    file->part = (StkPart){count_at(file->json, "part"), count_at(file->json, "parts")};
    file->fingerprint = text_at(file->json, "fingerprint");
    file->version = text_at(file->json, "version");
    return (file->fingerprint && file->version && file->part.index >= 1 &&
            file->part.index <= file->part.count && file->part.count <= STK_MAX_PARTS) ||
           STK_BAD_INPUT(error, _("%s is not a part of a study. Parts are written with --part."),
                         file->json->source);
}

gboolean stk_part_is_finished(const char *path, const char *fingerprint, StkPart part)
{
    g_auto(PartFile) file = {0};

    return read_heading(&file, path, NULL) && g_str_equal(file.fingerprint, fingerprint) &&
           file.part.index == part.index && file.part.count == part.count &&
           count_at(file.json, "done") == count_at(file.json, "pieces");
}

static gboolean read_part(PartFile *file, const char *path, GError **error)
{
    if (!read_heading(file, path, error))
        return FALSE;

    const char *source = file->json->source;
    g_autofree char *text = text_at(file->json, "project");
    g_autoptr(GVariant) bytes = text ? stk_piece_from_text(text, NULL) : NULL;
    if (bytes && g_variant_is_of_type(bytes, G_VARIANT_TYPE_BYTESTRING)) {
        g_autoptr(GBytes) xml = g_variant_get_data_as_bytes(bytes);
        file->project = stk_project_from_xml(xml, source, NULL, NULL, error);
        if (!file->project)
            return FALSE;
    }
    return (file->project && file->project->studies->len == 1) ||
           STK_BAD_INPUT(error, _("%s is damaged. Run that part again."), source);
}

/* A sentence on the first thing that differs. */
static char *find_difference(const PartFile *first, const PartFile *other)
{
    const StkStudy *a = study_of(first), *b = study_of(other);
    g_autoptr(GPtrArray) differences = stk_case_differences(a->input, b->input);

    if (!g_str_equal(first->version, other->version))
        return g_strdup_printf(_("They were made by Stoker %s and %s."), first->version,
                               other->version);
    if (!g_str_equal(a->kind, b->kind))
        return g_strdup_printf(_("One is of “%s” and the other of “%s”."), a->kind, b->kind);
    if (differences->len > 0)
        return g_strdup_printf(_("Their cases differ: %s."),
                               ((const StkDifference *)differences->pdata[0])->subject);
    for (int i = 0; i < stk_options_type.n_fields; i++) {
        const StkField *field = &stk_options_type.fields[i];
        if (!g_str_equal(field->key, "threads") && !stk_field_equal(field, a->options, b->options))
            return g_strdup_printf(_("Their options differ: %s."), field->key);
    }
    return g_strdup(_("They were not asked the same question."));
}

typedef struct {
    PartFile first;
    StkStudyPlan *plan;
    char *fingerprint;
    int *parts;         /* per piece */
    GPtrArray *sources; /* per part: the name of its file, or NULL */
} Merger;

static void clear_merger(Merger *merger)
{
    stk_study_plan_free(merger->plan);
    clear_part_file(&merger->first);
    g_free(merger->fingerprint);
    g_free(merger->parts);
    g_clear_pointer(&merger->sources, g_ptr_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Merger, clear_merger)

static gboolean check_belongs(const Merger *merger, const PartFile *file, GError **error)
{
    const PartFile *first = &merger->first;
    const char *name = file->json->source, *first_name = first->json->source;
    g_autofree char *fingerprint = stk_study_fingerprint(study_of(file));

    if (!g_str_equal(fingerprint, merger->fingerprint) ||
        !g_str_equal(file->version, first->version) ||
        study_of(file)->n_pieces != merger->plan->n_pieces) {
        g_autofree char *difference = find_difference(first, file);
        return STK_BAD_INPUT(error, _("%s and %s come from different inputs. %s"), first_name, name,
                             difference);
    }
    if (file->part.count != first->part.count)
        return STK_BAD_INPUT(error, _("%s is one of %d parts, but %s is one of %d."), first_name,
                             first->part.count, name, file->part.count);

    const char *earlier = merger->sources->pdata[file->part.index - 1];
    return !earlier || STK_BAD_INPUT(error, _("Part %d of %d is given twice: %s and %s."),
                                     file->part.index, file->part.count, earlier, name);
}

static gboolean take_part(Merger *merger, const PartFile *file, GError **error)
{
    const StkStudyPlan *plan = merger->plan;
    StkStudy *whole = study_of(&merger->first), *share = study_of(file);
    const char *name = file->json->source;

    if (!check_belongs(merger, file, error))
        return FALSE;

    StkStudyProgress count = stk_study_count(plan, share, file->part);
    if (count.done < count.total || count.is_opening) {
        g_autofree char *done = stk_study_describe_count(plan->kind, count.done, count.total);
        return STK_BAD_INPUT(error,
                             _("%s: Part %d of %d stopped after %s. Run it again to finish it."),
                             name, file->part.index, file->part.count, done);
    }
    for (int i = 0; i < plan->n_pieces; i++) {
        gboolean is_own = merger->parts[i] == file->part.index, is_opening = i < plan->n_openings;
        if (is_own || is_opening ? !stk_study_plan_accepts(plan, i, share->pieces[i])
                                 : share->pieces[i] != NULL)
            return STK_BAD_INPUT(error, _("%s is damaged. Run that part again."), name);
        if (is_opening && !stk_packed_runs_agree(whole->pieces[i], share->pieces[i]))
            return STK_BAD_INPUT(error,
                                 _("%s and %s began from different schedules, as can happen under "
                                   "a time limit. Run the parts without one, or from a kept run."),
                                 merger->first.json->source, name);
        if (is_own && share != whole)
            whole->pieces[i] = g_variant_ref(share->pieces[i]);
    }
    whole->seconds += share != whole ? share->seconds : 0;
    merger->sources->pdata[file->part.index - 1] = g_strdup(name);
    return TRUE;
}

static gboolean check_none_missing(const GPtrArray *sources, GError **error)
{
    g_autoptr(GString) list = g_string_new(NULL);
    int n_missing = 0;

    for (guint i = 0; i < sources->len; i++) {
        if (sources->pdata[i])
            continue;
        if (++n_missing <= MOST_NAMED_PARTS)
            g_string_append_printf(list, "%s%u", n_missing > 1 ? ", " : "", i + 1);
        else if (n_missing == MOST_NAMED_PARTS + 1)
            g_string_append(list, ", …");
    }
    return n_missing == 0 || STK_BAD_INPUT(error,
                                           g_dngettext(GETTEXT_PACKAGE, "Part %s of %u is missing.",
                                                       "Parts %s of %u are missing.", n_missing),
                                           list->str, sources->len);
}

StkProject *stk_parts_merge(const char *const *paths, GError **error)
{
    g_auto(Merger) merger = {0};

    g_return_val_if_fail(paths && paths[0], NULL);
    if (!read_part(&merger.first, paths[0], error))
        return NULL;
    merger.plan = stk_study_plan_new(study_of(&merger.first), error);
    if (!merger.plan) {
        g_prefix_error(error, "%s: ", merger.first.json->source);
        return NULL;
    }
    merger.fingerprint = stk_study_fingerprint(study_of(&merger.first));
    merger.parts = stk_study_plan_parts(merger.plan, merger.first.part.count);
    merger.sources = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_set_size(merger.sources, merger.first.part.count);
    if (!take_part(&merger, &merger.first, error))
        return NULL;
    for (paths++; *paths; paths++) {
        g_auto(PartFile) file = {0};
        if (!read_part(&file, *paths, error) || !take_part(&merger, &file, error))
            return NULL;
    }
    return check_none_missing(merger.sources, error) ? g_steal_pointer(&merger.first.project)
                                                     : NULL;
}
