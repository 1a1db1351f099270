#include "model/study.h"

StkStudy *stk_study_new(const char *kind, const StkCase *input, const StkOptions *options)
{
    StkStudy *study = g_atomic_rc_box_new(StkStudy);

    *study = (StkStudy){
        .kind = g_strdup(kind),
        .input = stk_case_copy(input),
        .options = stk_record_copy(options),
        .parameters = g_new0(char *, 1),
        .created = g_get_real_time() / G_USEC_PER_SEC,
        .version = g_strdup(STK_VERSION),
    };
    return study;
}

void stk_study_reset(StkStudy *study, int n_pieces)
{
    for (int i = 0; i < study->n_pieces; i++)
        g_clear_pointer(&study->pieces[i], g_variant_unref);
    g_free(study->pieces);
    study->pieces = g_new0(GVariant *, n_pieces);
    study->n_pieces = n_pieces;
    study->seconds = 0;
}

StkStudy *stk_study_copy(const StkStudy *study)
{
    StkStudy *copy = stk_study_new(study->kind, study->input, study->options);

    g_strfreev(copy->parameters);
    copy->parameters = g_strdupv(study->parameters);
    copy->given = study->given ? g_variant_ref(study->given) : NULL;
    copy->created = study->created;
    stk_set_text(&copy->version, study->version);
    stk_study_reset(copy, study->n_pieces);
    for (int i = 0; i < study->n_pieces; i++)
        copy->pieces[i] = study->pieces[i] ? g_variant_ref(study->pieces[i]) : NULL;
    copy->seconds = study->seconds;
    return copy;
}

StkStudy *stk_study_ref(const StkStudy *study)
{
    return g_atomic_rc_box_acquire((gpointer)study);
}

static void clear_study(gpointer data)
{
    StkStudy *study = data;

    stk_study_reset(study, 0);
    g_free(study->kind);
    stk_case_free(study->input);
    stk_record_free(study->options);
    g_strfreev(study->parameters);
    g_clear_pointer(&study->given, g_variant_unref);
    g_free(study->version);
}

void stk_study_unref(StkStudy *study)
{
    if (study)
        g_atomic_rc_box_release_full(study, clear_study);
}

int stk_study_n_done(const StkStudy *study)
{
    int n_done = 0;

    for (int i = 0; i < study->n_pieces; i++)
        n_done += study->pieces[i] != NULL;
    return n_done;
}

gboolean stk_study_is_finished(const StkStudy *study)
{
    return stk_study_n_done(study) == study->n_pieces;
}
