#include "api/api-private.h"

#include "io/disk.h"
#include "io/fail.h"
#include "io/files.h"
#include "io/text/json.h"
#include "studies/journal.h"
#include "studies/parts.h"
#include "studies/study-report.h"

#include <math.h>

#define CHART_WIDTH 1100

struct StokerStudy {
    StkStudy *inner; /* not shared */
    const StkStudyKind *kind;
    char *name, *journal_folder;

    /* Made when first asked for, and dropped when the study goes on. */
    StkAnswer *answer;
    StkJson *json;
};

static StokerStudy *wrap_study(const StkStudy *inner, const char *name, GError **error)
{
    g_autoptr(StkStudyPlan) plan = inner ? stk_study_plan_new(inner, error) : NULL;

    if (!plan)
        return NULL;

    StokerStudy *study = g_new(StokerStudy, 1);
    *study = (StokerStudy){stk_study_copy(inner), plan->kind,
                           g_strdup(*name ? name : _(plan->kind->label))};
    return study;
}

static void forget_answer(StokerStudy *study)
{
    g_clear_pointer(&study->answer, stk_answer_free);
    g_clear_pointer(&study->json, stk_json_free);
}

void stoker_study_free(StokerStudy *study)
{
    if (!study)
        return;
    forget_answer(study);
    stk_study_unref(study->inner);
    g_free(study->name);
    g_free(study->journal_folder);
    g_free(study);
}

/* A sweep's one parameter has a line for each "vary". */
static gboolean assign(gpointer parameters, StkOptions *options, const char *text, GError **error)
{
    const StkField *vary = stk_record_field(((StkRecord *)parameters)->type, "vary");
    g_autofree char *joined =
        vary && g_str_has_prefix(text, "vary=") && *stk_field_get_text(vary, parameters)
            ? g_strconcat("vary=", stk_field_get_text(vary, parameters), "\n",
                          strchr(text, '=') + 1, NULL)
            : NULL;

    return stk_records_assign((const gpointer[]){parameters, options, NULL}, joined ? joined : text,
                              error);
}

/* The case that the run was solved for, with the outage rates and forecast errors of `input`. */
static StkCase *case_of_run(const StkCase *input, const StkRun *run, GError **error)
{
    g_autoptr(StkProject) project = stk_project_from_case(input);
    g_autoptr(StkCase) solved = stk_case_copy(run->problem->input);

    stk_project_update_risks(project, solved);
    if (stk_case_equal(solved, input) || !stk_project_run_is_stale(project, run))
        return g_steal_pointer(&solved);
    g_set_error_literal(error, STK_ERROR, STK_ERROR_INPUT,
                        _("The run was solved for other inputs than the case has."));
    return NULL;
}

StokerStudy *stoker_study_new(const StokerCase *input, const char *kind, const char *const *options,
                              const StokerRun *run, GError **error)
{
    g_return_val_if_fail(input && kind, NULL);

    const StkStudyKind *found = stk_study_kind_find(kind, error);
    if (!found)
        return NULL;
    if (run && !found->takes_run) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("A study of the kind “%s” takes no run."),
                    kind);
        return NULL;
    }

    g_autoptr(StkCase) solved = run ? case_of_run(input->inner, run->inner, error) : NULL;
    if (run && !solved)
        return NULL;

    g_autoptr(StkOptions) solving = stk_record_new(&stk_options_type);
    gpointer parameters = stk_record_new(found->parameters);
    gboolean is_read = TRUE;
    for (; is_read && options && *options; options++)
        is_read = assign(parameters, solving, *options, error);

    g_autoptr(StkStudy) inner = is_read
                                    ? stk_study_begin(found, run ? solved : input->inner, solving,
                                                      parameters, run ? run->inner : NULL, error)
                                    : NULL;
    stk_record_free(parameters);
    return wrap_study(inner, "", error);
}

StokerStudy *stoker_study_open(const char *path, int index, GError **error)
{
    g_return_val_if_fail(path, NULL);

    g_autoptr(StkOpened) opened = stk_open(path, NULL, NULL, error);
    if (!opened)
        return NULL;

    const GPtrArray *studies = opened->project->studies;
    guint place = index == -1 ? studies->len - 1 : (guint)index;
    if (place >= studies->len) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("There is no study %d: the project has %u."), index, studies->len);
        return NULL;
    }

    const StkKeptStudy *kept = studies->pdata[place];
    return wrap_study(kept->study, kept->name, error);
}

StokerStudy *stoker_study_merge(const char *const *paths, GError **error)
{
    g_return_val_if_fail(paths && paths[0], NULL);

    g_autoptr(StkProject) project = stk_parts_merge(paths, error);
    const StkKeptStudy *kept = project ? project->studies->pdata[0] : NULL;
    return kept ? wrap_study(kept->study, kept->name, error) : NULL;
}

void stoker_study_set_journal(StokerStudy *study, const char *folder)
{
    g_free(study->journal_folder);
    study->journal_folder = g_strdup(folder);
}

typedef struct {
    StokerStudyFunc function;
    gpointer user_data;
} StudyListener;

static void pass_progress(const StkStudyProgress *progress, gpointer user_data)
{
    const StudyListener *listener = user_data;

    if (listener->function)
        listener->function(progress->done, progress->total, progress->seconds_left,
                           listener->user_data);
}

static gboolean run_share(StokerStudy *study, StkPart part, GCancellable *cancellable,
                          StudyListener listener, GError **error)
{
    g_autoptr(StkJournal) journal =
        study->journal_folder
            ? stk_journal_open_in(study->journal_folder, study->inner, part, error)
            : NULL;
    StkStudyHooks hooks = {part, FALSE, journal, cancellable, pass_progress, &listener};

    if (study->journal_folder && !journal)
        return FALSE;
    forget_answer(study);
    return stk_study_run(study->inner, &hooks, error) &&
           (!journal || stk_journal_check(journal, error));
}

gboolean stoker_study_run(StokerStudy *study, GCancellable *cancellable, StokerStudyFunc progress,
                          gpointer user_data, GError **error)
{
    g_return_val_if_fail(study, FALSE);

    return run_share(study, (StkPart){0}, cancellable, (StudyListener){progress, user_data}, error);
}

gboolean stoker_study_run_part(StokerStudy *study, int part, int n_parts, const char *path,
                               GCancellable *cancellable, StokerStudyFunc progress,
                               gpointer user_data, GError **error)
{
    g_return_val_if_fail(study && path, FALSE);

    g_autofree char *text = g_strdup_printf("%d/%d", part, n_parts);
    StkPart share;
    if (study->kind->is_sequence)
        return STK_BAD_INPUT(error, _("This study cannot be split, since each of its pieces begins "
                                      "where the one before ends."));
    return stk_part_parse(text, &share, error) &&
           run_share(study, share, cancellable, (StudyListener){progress, user_data}, error) &&
           stk_part_write(&(StkKeptStudy){study->name, NULL, study->inner}, share, path, error);
}

gboolean stoker_study_is_finished(const StokerStudy *study)
{
    return stk_study_is_finished(study->inner);
}

static const StkAnswer *answer_of(StokerStudy *study, GError **error)
{
    if (!study->answer)
        study->answer = stk_answer_new(study->inner, error);
    if (study->answer)
        stk_set_text(&study->answer->name, study->name);
    return study->answer;
}

char *stoker_study_to_json(StokerStudy *study, GError **error)
{
    g_return_val_if_fail(study, NULL);

    return answer_of(study, error) ? study->kind->to_json(study->answer) : NULL;
}

static const char *find_child(const char *value, const char *name)
{
    guint64 index = 0;

    if (!value || *value != '[')
        return stk_json_member(value, name);
    if (!g_ascii_string_to_unsigned(name, 10, 0, G_MAXINT, &index, NULL))
        return NULL;
    for (value = stk_json_first(value); value && index > 0; index--)
        value = stk_json_next(value);
    return value;
}

gboolean stoker_study_get_number(StokerStudy *study, const char *member, double *number,
                                 GError **error)
{
    g_return_val_if_fail(study && member && number, FALSE);

    char *text = study->json ? NULL : stoker_study_to_json(study, error);
    if (text) {
        g_autoptr(GBytes) bytes = g_bytes_new_take(text, strlen(text));
        study->json = stk_json_new(bytes, study->kind->key, NULL, NULL, error);
    }
    if (!study->json)
        return FALSE;

    g_auto(GStrv) names = g_strsplit(member, "/", -1);
    const char *value = study->json->root;
    for (char **name = names; *name; name++)
        value = find_child(value, *name);
    if (value && strncmp(value, "null", strlen("null")) == 0) {
        *number = NAN;
        return TRUE;
    }
    return stk_json_number(value, number) ||
           STK_BAD_INPUT(error, _("The result has no number “%s”."), member);
}

StokerRun *stoker_study_dup_run(StokerStudy *study, int index, GError **error)
{
    g_return_val_if_fail(study, NULL);

    const StkAnswer *answer = answer_of(study, error);
    if (!answer)
        return NULL;

    /* A run that was given is not among the answer's own. */
    const StkRun *first = answer->schedule      ? answer->schedule
                          : study->inner->given ? answer->tested
                                                : NULL;
    guint count = answer->schedule ? 1 : answer->runs->len + (first != NULL);
    if ((guint)index < count)
        return stk_wrap_run(stk_run_ref(
            first && index == 0
                ? first
                : ((const StkKeptRun *)answer->runs->pdata[index - (first != NULL)])->run));
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("There is no run %d: the study has %u."),
                index, count);
    return NULL;
}

gboolean stoker_study_write(StokerStudy *study, const char *path, GError **error)
{
    g_return_val_if_fail(study && path, FALSE);

    if (stk_format_of_path(path) == STK_FORMAT_PROJECT) {
        g_autoptr(StkProject) project = stk_project_from_case(study->inner->input);
        stk_project_add_study(project, study->inner, study->name);
        return stk_save_project(project, path, NULL, error);
    }

    g_autofree char *lower = g_ascii_strdown(path, -1);
    const StkAnswer *answer = answer_of(study, error);
    if (!answer || !g_str_has_suffix(lower, ".pdf"))
        return answer && stk_answer_export(answer, path, error);

    g_autoptr(StkReport) report = stk_answer_report_new(answer, NULL);
    return stk_report_write_pdf(report, path, error);
}

gboolean stoker_study_write_chart(StokerStudy *study, const char *key, const char *path,
                                  GError **error)
{
    g_return_val_if_fail(study && key && path, FALSE);

    const StkChoice *choices = study->kind->charts;
    g_autoptr(StkChart) chart = NULL;
    if (!answer_of(study, error))
        return FALSE;
    for (int i = 0; choices && choices[i].key; i++)
        if (g_str_equal(choices[i].key, key))
            chart = study->kind->chart(study->answer, i);
    if (!chart)
        return STK_BAD_INPUT(error, _("%s: this study has nothing to show in the chart “%s”."),
                             path, key);

    g_autoptr(GBytes) picture = stk_chart_render(chart, path, CHART_WIDTH, 0, NULL, NULL, error);
    return picture &&
           stk_write_file(path, g_bytes_get_data(picture, NULL), g_bytes_get_size(picture), error);
}
