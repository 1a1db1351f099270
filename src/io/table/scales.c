#include "io/table/scales.h"

#include "io/text/words.h"

gboolean stk_field_takes_measure(const StkField *field)
{
    return field->type == STK_FIELD_NUMBER || field->type == STK_FIELD_WHOLE ||
           field->type == STK_FIELD_POINTS;
}

gboolean stk_field_is_part_of_store(const StkField *field)
{
    return stk_word_in(
        field->key, "min_level|initial_level|final_level|min_volume|initial_volume|final_volume");
}

const char *stk_field_value_measure(const StkField *field)
{
    const char *colon = field->measure ? strchr(field->measure, ':') : NULL;
    return colon ? colon + 1 : field->measure;
}

static gboolean convert(const char *from, const char *to, double step_minutes,
                        StkQuantity *quantity, StkConversion *conversion)
{
    /* Money for each year is a fixed cost, which no schedule changes. */
    return stk_measure_parse(from, quantity) && !(quantity->is_yearly && to && strstr(to, "¤")) &&
           stk_measure_convert(quantity, to, step_minutes, conversion);
}

static gboolean find_for_points(StkScale *scale, const StkField *field, const char *measure,
                                double step_minutes)
{
    g_auto(GStrv) own = g_strsplit(field->measure, ":", 2);
    g_auto(GStrv) given = g_strsplit(measure, ":", 2);
    StkQuantity first;
    if (!given[0])
        return FALSE;
    if (given[1] || g_str_equal(own[0], own[1]))
        return convert(given[0], own[0], step_minutes, &first, &scale->x) &&
               convert(given[given[1] != NULL], own[1], step_minutes, &scale->quantity, &scale->y);
    /* "Cost curve (MW)" speaks of the outputs, and not of hourly fuel. */
    if (convert(measure, own[0], 0, &first, &scale->x) && scale->x.per == STK_PER_NOTHING)
        return TRUE;
    scale->x = STK_NO_CONVERSION;
    return convert(measure, own[1], step_minutes, &scale->quantity, &scale->y) &&
           scale->y.per == STK_PER_NOTHING;
}

gboolean stk_scale_find(StkScale *scale, const StkField *field, const char *measure,
                        double step_minutes)
{
    *scale = STK_NO_SCALE;
    if (field->type == STK_FIELD_POINTS)
        return field->measure && find_for_points(scale, field, measure, step_minutes);
    /* Only the proportions of the first two matter, and a limit has its measure from its row. */
    if (!field->measure && stk_word_in(field->key, "reactance|load_share|min|max"))
        return TRUE;
    if (stk_field_is_part_of_store(field)) {
        gboolean is_share =
            stk_measure_parse(measure, &scale->quantity) && scale->quantity.is_share;
        return convert(measure, is_share ? "MW" : field->measure, step_minutes, &scale->quantity,
                       &scale->y) &&
               is_share == (scale->y.per == STK_PER_CAPACITY);
    }
    if (g_str_equal(field->key, "penalty") && g_strcmp0(field->measure, "¤") == 0 &&
        strchr(measure, '/'))
        return TRUE;
    return convert(measure, field->measure, step_minutes, &scale->quantity, &scale->y) ||
           (g_str_equal(field->key, "heating_value") &&
            convert(measure, "GJ/m³", step_minutes, &scale->quantity, &scale->y)) ||
           (g_str_has_suffix(field->key, "_per_hour") &&
            convert(measure, "pu/h", step_minutes, &scale->quantity, &scale->y));
}

GStrv stk_field_common_measures(const StkField *field)
{
    static const char *const common[][2] = {
        {"MW", "kW|GW|%|pu"},
        {"MWh", "kWh|GWh|h|%"},
        {"MW/h", "MW/min|MW/period|kW/min|%/min|%/h|pu/min|pu/h"},
        {"h", "min|days|periods"},
        {"min", "s|h"},
        {"¤", "k¤|M¤|¤/MW|¤/kW"},
        {"¤/h", "k¤/h|¤/day|¤/MW/h"},
        {"¤/MWh", "¤/kWh|ct/kWh|k¤/MWh"},
        {"GJ/MWh", "MMBtu/MWh|Btu/kWh|kJ/kWh|kcal/kWh|MWh/MWh|g/kWh|m³/MWh|l/kWh"},
        {"¤/GJ", "¤/MMBtu|¤/MWh_th|¤/Gcal|¤/t|¤/m³|¤/l"},
        {"GJ", "MMBtu|MWh_th|GJ/MW|MMBtu/MW|t|m³"},
        {"GJ/h", "MMBtu/h|MW_th|t/h|m³/h"},
        {"GJ/t", "kcal/kg|Btu/lb|MJ/m³"},
        {"t/MWh", "kg/MWh|g/kWh|lb/MWh|kg/GJ|lb/MMBtu|t/MWh_th"},
        {"m³/s", "l/s|cfs"},
        {"hm³", "m³|1000 m³|acre-ft|%"},
        {"°C", "°F"},
        {"", "%"},
    };
    const char *own = stk_field_value_measure(field) ? stk_field_value_measure(field) : "";
    const char *others = NULL;
    for (gsize i = 0; i < G_N_ELEMENTS(common); i++)
        if (g_str_equal(common[i][0], own))
            others = common[i][1];
    g_auto(GStrv) each = g_strsplit(others ? others : "", "|", -1);
    g_autoptr(GStrvBuilder) fitting = g_strv_builder_new();
    g_strv_builder_add(fitting, *own ? own : "pu");
    for (char **measure = each; *measure; measure++) {
        StkScale scale;
        if (stk_scale_find(&scale, field, *measure, 60) &&
            !(scale.y.per && g_str_equal(field->key, "pmax")))
            g_strv_builder_add(fitting, *measure);
    }
    return g_strv_builder_end(fitting);
}
