#include "scaled-case.h"

#include "model/lanes.h"
#include "model/tables.h"

#include <math.h>
#include <string.h>

typedef struct {
    double money, power;
} Factors;

/* Goes by the field's measure, so that a new field needs no line here. Whatever is an amount grows
 * with the system, and a ratio of two amounts does not. */
static double factor_of(const char *measure, Factors factors)
{
    static const char *const amounts[] = {"MW", "¤", "GJ", "t", "hm³", "m³"};
    g_auto(GStrv) sides = g_strsplit(measure, "/", 2);
    int degree = strstr(measure, "MW²") ? -1 : 0;
    for (int side = 0; side < 2 && sides[side]; side++) {
        const char *text = sides[side] + (sides[side][0] == '(');
        for (gsize k = 0; k < G_N_ELEMENTS(amounts); k++)
            degree += (side == 0 ? 1 : -1) * g_str_has_prefix(text, amounts[k]);
    }
    return pow(factors.power, degree) * (strstr(measure, "¤") ? factors.money : 1);
}

static void scale_record(gpointer record, gpointer user_data)
{
    const Factors *factors = user_data;
    const StkRecordType *type = ((StkRecord *)record)->type;
    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++) {
        if (field->type == STK_FIELD_NUMBER && field->measure) {
            double value = stk_field_get_number(field, record);
            stk_field_set_number(field, record, value * factor_of(field->measure, *factors));
        } else if (field->type == STK_FIELD_POINTS) {
            const GArray *points = stk_field_get_points(field, record);
            g_auto(GStrv) measures = g_strsplit(field->measure, ":", 2);
            for (guint k = 0; k < points->len; k++) {
                g_array_index(points, StkPoint, k).x *= factor_of(measures[0], *factors);
                g_array_index(points, StkPoint, k).y *= factor_of(measures[1], *factors);
            }
        }
    }
}

/* Its measures depend on its quantity. */
static void scale_limit(StkLimit *limit, double power)
{
    if (limit->quantity == STK_LIMIT_STARTS || limit->quantity == STK_LIMIT_RUNNING)
        return;
    limit->min *= power;
    limit->max *= power;
    limit->penalty /= power;
}

StkCase *stk_test_scaled_case(const StkCase *input, double money, double power)
{
    Factors factors = {money, power};
    StkCase *scaled = stk_case_copy(input);
    StkProfile *profile = scaled->profile;
    scale_record(scaled->settings, &factors);
    scale_record(profile->settings, &factors);
    g_ptr_array_foreach(profile->availability, scale_record, &factors);
    for (STK_EACH_TABLE(table)) {
        g_ptr_array_foreach(stk_fleet_rows(scaled->fleet, table), scale_record, &factors);
        if (table->state)
            g_ptr_array_foreach(stk_profile_states(profile, table), scale_record, &factors);
    }
    for (guint k = 0; k < scaled->fleet->limits->len; k++)
        scale_limit(scaled->fleet->limits->pdata[k], power);
    for (int lane = 0; lane < stk_profile_n_lanes(profile); lane++) {
        const StkField *field = stk_profile_lane_field(profile, scaled->fleet, lane);
        double factor = factor_of(field->measure, factors);
        for (int t = 0; t < profile->n_periods; t++)
            stk_profile_lane(profile, lane)[t] *= factor;
    }
    return scaled;
}
