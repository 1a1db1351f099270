/* What a study's pieces come to, and the files of figures. */
#include "io/disk.h"
#include "io/fail.h"
#include "io/results/results.h"
#include "io/text/stamps.h"
#include "io/text/words.h"
#include "io/workbook/xlsx.h"
#include "model/text.h"
#include "model/weeks/replan.h"
#include "studies/runner.h"

#define LONGEST_SHEET_NAME 31

StkAnswer *stk_answer_new(const StkStudy *study, GError **error)
{
    StkStudyPlan *plan = stk_study_plan_new(study, error);

    if (!plan)
        return NULL;

    StkStudyProgress count = stk_study_count(plan, study, (StkPart){0});
    g_autoptr(StkAnswer) answer = g_new(StkAnswer, 1);
    *answer = (StkAnswer){
        .plan = plan,
        .study = stk_study_ref(study),
        .name = g_strdup(_(plan->kind->label)),
        .n_done = count.done,
        .sentences = g_ptr_array_new_with_free_func(g_free),
        .warnings = g_ptr_array_new_with_free_func(g_free),
        .notes = g_ptr_array_new_with_free_func(g_free),
        .tables = stk_tables_new(),
        .row_runs = g_ptr_array_new(),
        .runs = g_ptr_array_new_with_free_func((GDestroyNotify)stk_kept_run_free),
    };
    if (!stk_study_is_finished(study)) {
        g_autofree char *done = stk_study_describe_count(plan->kind, count.done, count.total);
        /* Translators: such as “3 of 12 points”. */
        g_ptr_array_add(answer->warnings, g_strdup_printf(_("The study stopped after %s."), done));
    }
    return plan->kind->conclude(answer, error) ? g_steal_pointer(&answer) : NULL;
}

void stk_answer_name_tested(StkAnswer *answer, const StkProject *project)
{
    g_autofree char *fingerprint = answer->tested ? stk_run_fingerprint(answer->tested) : NULL;
    const StkKeptRun *kept = fingerprint ? stk_project_find_run(project, fingerprint) : NULL;

    if (kept)
        g_ptr_array_insert(
            answer->notes, 0,
            g_strdup_printf(_("The study takes the schedule of the run “%s”."), kept->name));
}

void stk_answer_note_look_ahead(StkAnswer *answer)
{
    double look_ahead = answer->study->input->profile->settings->look_ahead_hours;
    g_autofree char *hours = stk_format_hours(look_ahead);

    if (look_ahead > 0)
        g_ptr_array_add(answer->notes,
                        g_strdup_printf(_("These figures include the profile’s look-ahead of %s, "
                                          "which the totals of a run leave out."),
                                        hours));
}

static gboolean commit_alike(const StkRun *a, const StkRun *b)
{
    const StkSchedule *first = a->result->schedule, *second = b->result->schedule;

    return first && second && first->n_units == second->n_units &&
           first->n_periods == second->n_periods &&
           stk_values_agree(a->result->value, b->result->value) &&
           (first->n_units == 0 ||
            memcmp(first->on, second->on, sizeof *first->on * first->n_units * first->n_periods) ==
                0);
}

StkAnswer *stk_answer_of_kept(const StkProject *project, const StkKeptStudy *kept, GError **error)
{
    StkAnswer *answer = stk_answer_new(kept->study, error);

    if (answer && *kept->name)
        stk_set_text(&answer->name, kept->name);
    if (answer)
        stk_answer_name_tested(answer, project);
    if (answer && stk_project_study_is_stale(project, kept->study))
        g_ptr_array_insert(answer->warnings, 0,
                           g_strdup(_("The inputs have changed since this study began.")));
    return answer;
}

GPtrArray *stk_answers_beside_run(const StkProject *project, const StkRun *run)
{
    GPtrArray *answers = g_ptr_array_new_with_free_func((GDestroyNotify)stk_answer_free);
    const char *profile = run->problem->input->profile->settings->name;

    if (project->studies->len == 0 || stk_project_run_is_stale(project, run))
        return answers;
    for (guint i = 0; i < project->studies->len; i++) {
        const StkKeptStudy *kept = project->studies->pdata[i];
        StkAnswer *answer = g_str_equal(kept->study->input->profile->settings->name, profile) &&
                                    stk_study_n_done(kept->study) > 0 &&
                                    !stk_project_study_is_stale(project, kept->study)
                                ? stk_answer_of_kept(project, kept, NULL)
                                : NULL;
        if (answer && answer->tested && !commit_alike(answer->tested, run))
            g_ptr_array_insert(answer->warnings, 0,
                               g_strdup(_("This study tested another schedule than this run’s.")));
        if (answer)
            g_ptr_array_add(answers, answer);
    }
    return answers;
}

void stk_answer_free(StkAnswer *answer)
{
    if (!answer)
        return;
    if (answer->figures && answer->plan->kind->free_figures)
        answer->plan->kind->free_figures(answer->figures);
    g_ptr_array_unref(answer->sentences);
    g_ptr_array_unref(answer->warnings);
    g_ptr_array_unref(answer->notes);
    g_ptr_array_unref(answer->tables);
    g_ptr_array_unref(answer->row_runs);
    g_ptr_array_unref(answer->runs);
    stk_run_unref(answer->schedule);
    stk_study_plan_free(answer->plan);
    stk_study_unref(answer->study);
    g_free(answer->name);
    g_free(answer);
}

void stk_answer_add_run(StkAnswer *answer, const StkRun *run, const char *name)
{
    StkKeptRun *kept = g_new(StkKeptRun, 1);

    *kept = (StkKeptRun){g_strdup(name), g_strdup(""), stk_run_ref(run)};
    g_ptr_array_add(answer->runs, kept);
}

GPtrArray *stk_answer_list_charts(const StkAnswer *answer)
{
    const StkStudyKind *kind = answer->plan->kind;
    GPtrArray *charts = g_ptr_array_new_with_free_func((GDestroyNotify)stk_chart_free);

    for (int i = 0; kind->charts && kind->charts[i].key; i++) {
        g_autoptr(StkChart) chart =
            kind->charts_on_request & 1U << i ? NULL : kind->chart(answer, i);
        if (chart && !stk_chart_is_empty(chart))
            g_ptr_array_add(charts, g_steal_pointer(&chart));
    }
    return charts;
}

static void add_line(StkTable *table, const char *key, const char *value)
{
    stk_table_add_row(table, 0);
    stk_table_add_text(table, key);
    stk_table_add_text(table, value);
}

static void add_fields(StkTable *table, gconstpointer record)
{
    const StkRecordType *type = ((const StkRecord *)record)->type;

    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++) {
        g_autofree char *text = stk_field_to_text(field, record);
        stk_table_add_row(table, 0);
        stk_table_add_text(table, field->key);
        if (field->type == STK_FIELD_NUMBER || field->type == STK_FIELD_WHOLE)
            stk_table_add_number(table, stk_field_get_number(field, record));
        else
            stk_table_add_text(table, text);
    }
}

/* What was asked, and the findings in words. */
static StkTable *describe_study(const StkAnswer *answer)
{
    const StkStudy *study = answer->study;
    const GPtrArray *const lists[] = {answer->warnings, answer->sentences, answer->notes};
    const char *const keys[] = {"warning", "finding", "note"};
    StkTable *table = stk_table_new("study", "study");
    g_autofree char *created = stk_format_instant(study->created, "UTC");

    add_line(table, "key", "value");
    add_line(table, "name", answer->name);
    add_line(table, "kind", study->kind);
    add_line(table, "title", study->input->settings->title);
    add_line(table, "profile", study->input->profile->settings->name);
    add_line(table, "currency", study->input->settings->currency);
    add_line(table, "created", created);
    add_line(table, "version", study->version);
    add_fields(table, answer->plan->parameters);
    add_fields(table, study->options);
    for (gsize list = 0; list < G_N_ELEMENTS(lists); list++)
        for (guint i = 0; i < lists[list]->len; i++)
            add_line(table, keys[list], lists[list]->pdata[i]);
    return table;
}

static gboolean has_sheet(const GPtrArray *sheets, const char *name)
{
    for (guint i = 0; i < sheets->len; i++)
        if (g_ascii_strcasecmp(stk_table_name(sheets->pdata[i]), name) == 0)
            return TRUE;
    return FALSE;
}

/* A sheet whose name is taken gets a number. Beside a run, each is also called after its kind. */
static void add_sheets(GPtrArray *sheets, const StkAnswer *answer, gboolean with_kind)
{
    g_autoptr(GPtrArray) own = stk_tables_new();

    answer->plan->kind->add_sheets(answer, own);
    g_ptr_array_add(own, describe_study(answer));
    while (own->len > 0) {
        StkTable *sheet = g_ptr_array_steal_index(own, 0);
        g_autofree char *stem = with_kind && !g_str_has_prefix(sheet->name, answer->study->kind)
                                    ? g_strconcat(answer->study->kind, "_", sheet->name, NULL)
                                    : g_strdup(sheet->name);
        g_free(sheet->name);
        sheet->name = g_strndup(stem, LONGEST_SHEET_NAME);
        for (int number = 2; has_sheet(sheets, sheet->name); number++) {
            g_free(sheet->name);
            sheet->name = g_strdup_printf("%.*s_%d", LONGEST_SHEET_NAME - 6, stem, number);
        }
        g_ptr_array_add(sheets, sheet);
    }
}

static gboolean has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');

    return dot && stk_word_in(dot, extension);
}

gboolean stk_run_export_with_studies(const StkRun *run, const StkProject *project, const char *path,
                                     GError **error)
{
    if (!project || !has_extension(path, ".xlsx"))
        return stk_run_export(run, path, error);

    g_autoptr(GPtrArray) sheets = stk_run_list_sheets(run);
    g_autoptr(GPtrArray) answers = stk_answers_beside_run(project, run);
    for (guint i = 0; i < answers->len; i++)
        add_sheets(sheets, answers->pdata[i], TRUE);
    return stk_xlsx_write(sheets, FALSE, path, error);
}

gboolean stk_answer_write_json(const StkAnswer *answer, const char *path, GError **error)
{
    g_autofree char *text = answer->plan->kind->to_json(answer);

    return stk_write_file(path, text, strlen(text), error);
}

gboolean stk_answer_write_csv(const StkAnswer *answer, const char *path, GError **error)
{
    g_autoptr(GPtrArray) sheets = stk_tables_new();

    add_sheets(sheets, answer, FALSE);

    g_autofree char *text = stk_table_to_csv(sheets->pdata[0]);
    return stk_write_file(path, text, strlen(text), error);
}

gboolean stk_answer_write_workbook(const StkAnswer *answer, const char *path, GError **error)
{
    g_autoptr(GPtrArray) sheets =
        answer->schedule ? stk_run_list_sheets(answer->schedule) : stk_tables_new();

    add_sheets(sheets, answer, FALSE);
    return stk_xlsx_write(sheets, FALSE, path, error);
}

gboolean stk_answer_export(const StkAnswer *answer, const char *path, GError **error)
{
    if (has_extension(path, ".json"))
        return stk_answer_write_json(answer, path, error);
    if (has_extension(path, ".csv"))
        return stk_answer_write_csv(answer, path, error);
    if (has_extension(path, ".xlsx"))
        return stk_answer_write_workbook(answer, path, error);

    g_autofree char *name = g_filename_display_name(path);
    return STK_BAD_INPUT(error, _("%s: Results can be written as .json, .csv or .xlsx."), name);
}
