/* The kinds of resource and of coupling. Resources come in the order of the problem's assets. */
#include "solver/system/builder.h"

/* clang-format off */
#define RESOURCE_KINDS(KIND) \
    KIND(stk_renewable_kind) \
    KIND(stk_storage_kind) \
    KIND(stk_hydro_kind) \
    KIND(stk_trade_kind) \
    KIND(stk_unserved_kind) \
    KIND(stk_link_kind)

#define COUPLING_KINDS(KIND) \
    KIND(stk_line_kind) \
    KIND(stk_crew_kind) \
    KIND(stk_energy_limit_kind) \
    KIND(stk_group_limit_kind) \
    KIND(stk_product_kind)
/* clang-format on */

#define DECLARE_RESOURCE(kind) extern const StkResourceKind kind;
#define DECLARE_COUPLING(kind) extern const StkCouplingKind kind;
#define ADDRESS(kind) &(kind),

RESOURCE_KINDS(DECLARE_RESOURCE)
COUPLING_KINDS(DECLARE_COUPLING)
static const StkResourceKind *const resource_kinds[] = {RESOURCE_KINDS(ADDRESS)};
static const StkCouplingKind *const coupling_kinds[] = {COUPLING_KINDS(ADDRESS)};

StkSystem *stk_system_new_unless(const StkProblem *problem, GCancellable *cancellable)
{
    StkBuilder *builder = stk_builder_new(problem);
    builder->cancellable = cancellable;
    for (gsize k = 0; k < G_N_ELEMENTS(resource_kinds); k++) {
        builder->kind = resource_kinds[k];
        builder->kind->describe(builder, problem);
    }
    for (gsize k = 0; k < G_N_ELEMENTS(coupling_kinds); k++)
        coupling_kinds[k]->describe(builder, problem);
    StkSystem *system = stk_builder_finish(builder);
    if (g_cancellable_is_cancelled(cancellable))
        g_clear_pointer(&system, stk_system_free);
    return system;
}

StkSystem *stk_system_new(const StkProblem *problem)
{
    return stk_system_new_unless(problem, NULL);
}

StkFeatures stk_system_features(void)
{
    StkFeatures features = 0;
    for (gsize k = 0; k < G_N_ELEMENTS(resource_kinds); k++)
        features |= resource_kinds[k]->features;
    for (gsize k = 0; k < G_N_ELEMENTS(coupling_kinds); k++)
        features |= coupling_kinds[k]->features;
    return features;
}
