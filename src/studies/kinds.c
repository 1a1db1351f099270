/* The kinds of study, and cutting one up. */
#include "io/fail.h"
#include "io/project/project-xml.h"
#include "studies/packed.h"
#include "studies/risk/risk.h"
#include "studies/roll/roll.h"
#include "studies/sweep/sweep.h"
#include "studies/trials/trials.h"

static const StkStudyKind *const kinds[] = {
    &stk_risk_kind, &stk_sweep_kind, &stk_roll_kind, &stk_trials_kind, NULL,
};

const StkStudyKind *const *stk_study_kinds(void)
{
    return kinds;
}

const StkStudyKind *stk_study_kind_find(const char *key, GError **error)
{
    g_autoptr(GString) keys = g_string_new(NULL);

    for (const StkStudyKind *const *kind = kinds; *kind; kind++) {
        if (g_str_equal((*kind)->key, key))
            return *kind;
        g_string_append_printf(keys, "%s%s", keys->len > 0 ? ", " : "", (*kind)->key);
    }
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("“%s” is not one of: %s."), key, keys->str);
    return NULL;
}

static gboolean check_options(const StkOptions *options, GError **error)
{
    for (int i = 0; i < stk_options_type.n_fields; i++) {
        const StkField *field = &stk_options_type.fields[i];
        if (field->type == STK_FIELD_NUMBER &&
            !stk_field_check_number(field, stk_field_get_number(field, options), error)) {
            g_prefix_error(error, "%s: ", field->key);
            return FALSE;
        }
    }
    return TRUE;
}

static StkStudyPlan *make_plan(const StkStudy *study, GError **error)
{
    const StkStudyKind *kind = stk_study_kind_find(study->kind, error);

    if (!kind || !check_options(study->options, error))
        return NULL;

    g_autoptr(StkStudyPlan) plan = g_new(StkStudyPlan, 1);
    *plan = (StkStudyPlan){kind, stk_study_ref(study), stk_record_new(kind->parameters)};
    for (char **text = study->parameters; *text; text++)
        if (!stk_records_assign((const gpointer[]){plan->parameters, NULL}, *text, error))
            return NULL;
    if (!kind->plan(plan, error))
        return NULL;
    if (plan->n_pieces <= STK_MAX_PIECES)
        return g_steal_pointer(&plan);
    g_set_error(error, STK_ERROR, STK_ERROR_LIMIT,
                _("The study has %d pieces of work, and the limit is %d."), plan->n_pieces,
                STK_MAX_PIECES);
    return NULL;
}

gboolean stk_study_plan_accepts(const StkStudyPlan *plan, int index, GVariant *piece)
{
    return index >= 0 && index < plan->n_pieces &&
           g_str_equal(g_variant_get_type_string(piece),
                       index < plan->n_openings ? STK_PACKED_RUN : plan->kind->piece_type);
}

int stk_study_plan_follows(const StkStudyPlan *plan, int index)
{
    if (plan->kind->follows)
        return plan->kind->follows(plan, index);
    return plan->kind->is_sequence ? index - 1 : -1;
}

int stk_study_plan_awaits(const StkStudyPlan *plan, int index)
{
    return plan->kind->awaits ? plan->kind->awaits(plan, index) : -1;
}

gboolean stk_study_plan_can_do(const StkStudyPlan *plan, const StkStudy *study, int index)
{
    int before = stk_study_plan_follows(plan, index), other = stk_study_plan_awaits(plan, index);

    for (int i = 0; index >= plan->n_openings && i < plan->n_openings; i++)
        if (!study->pieces[i])
            return FALSE;
    return (before < 0 || study->pieces[before]) && (other < 0 || study->pieces[other]);
}

/* A piece that is done has those that it needed, so that a kind may count on them. */
static gboolean pieces_fit(const StkStudyPlan *plan, const StkStudy *study)
{
    if (study->n_pieces != plan->n_pieces)
        return FALSE;
    for (int i = 0; i < study->n_pieces; i++)
        if (study->pieces[i] && !(stk_study_plan_accepts(plan, i, study->pieces[i]) &&
                                  stk_study_plan_can_do(plan, study, i)))
            return FALSE;
    return TRUE;
}

StkStudyPlan *stk_study_plan_new(const StkStudy *study, GError **error)
{
    g_autoptr(StkStudyPlan) plan = make_plan(study, error);

    return plan && (pieces_fit(plan, study) || stk_fail_as_damaged(error)) ? g_steal_pointer(&plan)
                                                                           : NULL;
}

void stk_study_plan_free(StkStudyPlan *plan)
{
    if (!plan)
        return;
    if (plan->data && plan->kind->free_data)
        plan->kind->free_data(plan->data);
    stk_record_free(plan->parameters);
    stk_study_unref(plan->study);
    g_free(plan);
}

static GStrv list_parameters(gconstpointer record)
{
    const StkRecordType *type = ((const StkRecord *)record)->type;
    g_autoptr(GStrvBuilder) list = g_strv_builder_new();

    for (int i = 0; i < type->n_fields; i++) {
        g_autofree char *value = stk_field_to_text(&type->fields[i], record);
        g_autofree char *text = g_strconcat(type->fields[i].key, "=", value, NULL);
        if (*value)
            g_strv_builder_add(list, text);
    }
    return g_strv_builder_end(list);
}

StkStudy *stk_study_begin(const StkStudyKind *kind, const StkCase *input, const StkOptions *options,
                          gconstpointer parameters, const StkRun *given, GError **error)
{
    g_autoptr(StkStudy) study = stk_study_new(kind->key, input, options);

    g_strfreev(study->parameters);
    study->parameters = list_parameters(parameters);
    if (given && kind->takes_run)
        study->given = g_variant_ref_sink(stk_run_pack(given));

    g_autoptr(StkStudyPlan) plan = make_plan(study, error);
    if (!plan)
        return NULL;
    stk_study_reset(study, plan->n_pieces);
    return g_steal_pointer(&study);
}

static void add_text(GChecksum *sum, const char *text)
{
    g_checksum_update(sum, (const guchar *)text, (gssize)strlen(text) + 1);
}

char *stk_study_fingerprint(const StkStudy *study)
{
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    g_autoptr(StkProject) inputs = stk_project_from_case(study->input);
    g_autoptr(GBytes) xml = stk_project_to_xml(inputs);
    g_autoptr(StkOptions) options = stk_record_copy(study->options);

    options->threads = 0;
    if (g_str_equal(options->method, stk_methods()[0]->name))
        stk_set_text(&options->method, "");

    g_auto(GStrv) settings = list_parameters(options);
    add_text(sum, study->kind);
    add_text(sum, study->version);
    for (char **text = settings; *text; text++)
        add_text(sum, *text);
    g_checksum_update(sum, g_bytes_get_data(xml, NULL), (gssize)g_bytes_get_size(xml));
    for (char **text = study->parameters; *text; text++)
        add_text(sum, *text);
    if (study->given)
        g_checksum_update(sum, g_variant_get_data(study->given),
                          (gssize)g_variant_get_size(study->given));
    return g_strdup(g_checksum_get_string(sum));
}

static gboolean has_study(const StkProject *project, const char *name)
{
    for (guint i = 0; i < project->studies->len; i++)
        if (g_str_equal(((const StkKeptStudy *)project->studies->pdata[i])->name, name))
            return TRUE;
    return FALSE;
}

char *stk_project_name_study(const StkProject *project, const char *stem)
{
    char *name = g_strdup(stem);

    for (int number = 2; has_study(project, name); number++) {
        g_free(name);
        name = g_strdup_printf("%s %d", stem, number);
    }
    return name;
}
