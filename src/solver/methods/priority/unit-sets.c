#include "solver/methods/priority/unit-sets.h"

#include "solver/methods/solution/solution.h"

static gboolean are_alike(const StkListedUnit *a, const StkListedUnit *b)
{
    return a->kind == b->kind && a->capacity == b->capacity &&
           a->switching_cost == b->switching_cost;
}

void stk_list_unit_sets(const StkListedUnit *list, int length, double missing, GArray *sets)
{
    StkUnitSet head = {.n_base = 0, .other = -1};
    while (head.n_base < length && missing > STK_SOLUTION_TOLERANCE)
        missing -= list[head.n_base++].capacity;
    g_array_set_size(sets, 0);
    g_array_append_val(sets, head);

    double largest = 0;
    for (int place = 0; place < length; place++)
        largest = MAX(largest, list[place].capacity);
    for (int n_base = head.n_base - 1; n_base >= 0; n_base--) {
        missing += list[n_base].capacity;
        if (missing > largest + STK_SOLUTION_TOLERANCE)
            break;
        for (StkUnitSet set = {n_base, n_base + 1}; set.other < length; set.other++) {
            if (list[set.other].capacity >= missing - STK_SOLUTION_TOLERANCE &&
                !are_alike(&list[set.other], &list[set.other - 1]))
                g_array_append_val(sets, set);
        }
    }
}
