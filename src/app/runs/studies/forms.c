#include "app/runs/studies/forms.h"

static const StkStudyForms *const all_forms[] = {
    &stk_risk_forms,
    &stk_sweep_forms,
    &stk_trials_forms,
};

const StkStudyForms *stk_study_forms(const StkStudyKind *kind)
{
    static const StkStudyForms none = {NULL};

    for (size_t i = 0; i < G_N_ELEMENTS(all_forms); i++) {
        if (g_str_equal(all_forms[i]->kind, kind->key))
            return all_forms[i];
    }
    return &none;
}
