#include "solver/methods/parameters.h"

const StkChoice stk_dispatch_routine_choices[] = {
    [STK_DISPATCH_MERIT] = {"merit", N_("Merit order walk")},
    [STK_DISPATCH_LAMBDA] = {"lambda", N_("Lambda iteration")},
    [STK_DISPATCH_LEMKE] = {"lemke", N_("Lemke’s pivoting")},
    {NULL, NULL},
};
