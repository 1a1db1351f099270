/* The columns of the periods table that hold series: plain ones, renewables and KEY:NAME. */
#include "io/case/grid.h"

#include "io/fail.h"
#include "io/text/words.h"
#include "model/demand.h"
#include "model/lanes.h"

#include <math.h>

#define LONGEST_TITLE 200
#define SEPARATORS " _,:-"
#define DEMAND_WORDS "demand|load|last|demanda|carga"
#define RENEWABLE_WORDS                                                                            \
    "wind|windpower|onshorewind|offshorewind|windonshore|windoffshore|solar|solarpower|pv"

static const StkField *power_field(void)
{
    return &stk_series_fields[STK_SERIES_LOSSES];
}

/* Cuts a measure in brackets off the end of a name, and returns it. A name such as "Wind (A)"
 * stays whole. */
static char *cut_measure(char *name, const StkField *field)
{
    char *open = g_str_has_suffix(name, "]")   ? strrchr(name, '[')
                 : g_str_has_suffix(name, ")") ? strrchr(name, '(')
                                               : NULL;
    if (!open)
        return NULL;
    g_autofree char *measure = g_strndup(open + 1, strlen(open) - 2);
    StkScale scale;
    if (!stk_scale_find(&scale, field, measure, 60) &&
        (strlen(measure) < 2 || !stk_measure_parse(measure, &(StkQuantity){0})))
        return NULL;
    if (stk_word_in(measure, "w"))
        return NULL;
    *open = '\0';
    g_strchomp(name);
    return g_steal_pointer(&measure);
}

gboolean stk_renewable_name_ends_in_measure(const char *name)
{
    g_autofree char *copy = g_strdup(name), *measure = cut_measure(copy, power_field());
    return measure != NULL;
}

static char *series_key(StkHeading *heading, const char *prefix, const char *name,
                        const StkField *field, const char *measure)
{
    *heading = (StkHeading){{field, STK_RANK_KEY}, g_strdup(measure)};
    return g_strconcat(prefix, g_str_has_suffix(prefix, ":") || !*name ? "" : ":", name, NULL);
}

/* The key of a field that can vary, from its key or label. */
static const char *variable_key(const char *text)
{
    g_autofree char *wanted = stk_heading_key(text);
    if (stk_word_in(wanted, DEMAND_WORDS))
        return stk_loose_series_fields[STK_LOOSE_DEMAND].key;
    g_autoptr(GPtrArray) fields = g_ptr_array_new();
    for (int i = 0; i < STK_N_LOOSE_SERIES; i++)
        g_ptr_array_add(fields, (gpointer)&stk_loose_series_fields[i]);
    for (STK_EACH_TABLE(table))
        for (int f = 0; f < table->type->n_fields; f++)
            if (table->type->fields[f].varies)
                g_ptr_array_add(fields, (gpointer)&table->type->fields[f]);
    for (guint i = 0; i < fields->len; i++) {
        const StkField *field = fields->pdata[i];
        g_autofree char *key = stk_heading_key(field->key), *label = stk_heading_key(field->label);
        if (g_str_equal(wanted, key) || g_str_equal(wanted, label))
            return field->key;
    }
    return NULL;
}

static gboolean is_own_name(const StkFleet *fleet, const char *name)
{
    for (STK_EACH_TABLE(table))
        if (stk_records_find(stk_fleet_rows(fleet, table), name) >= 0)
            return TRUE;
    for (guint i = 0; i < fleet->buses->len; i++)
        if (g_str_equal(((const StkBus *)fleet->buses->pdata[i])->area, name))
            return TRUE;
    return FALSE;
}

static char *key_with_name(const StkFleet *fleet, const char *title, const char *colon,
                           StkHeading *heading)
{
    g_autofree char *prefix = g_strndup(title, colon - title),
                    *name = g_strstrip(g_strdup(colon + 1));
    g_autofree char *before = strpbrk(prefix, "([") ? stk_heading_measure(prefix) : NULL;
    gboolean must_take = stk_heading_is(prefix, "renewablemin|renewableminimum|musttake");
    if (must_take || stk_heading_is(prefix, "renewable|renewables")) {
        g_autofree char *after = cut_measure(name, power_field());
        return series_key(heading, must_take ? STK_MUST_TAKE_PREFIX : STK_RENEWABLE_PREFIX, name,
                          power_field(), after ? after : before);
    }
    const char *key = variable_key(prefix);
    if (!key || !*name)
        return NULL;
    g_autofree char *bare = g_strdup(name);
    g_autofree char *after = cut_measure(bare, stk_named_series_field(fleet, key, name));
    if (!after || is_own_name(fleet, name))
        return series_key(heading, key, name, stk_named_series_field(fleet, key, name), before);
    return series_key(heading, key, bare, stk_named_series_field(fleet, key, bare), after);
}

/* The field that varies which `what` names for the fuel or the row called `whose`; else NULL. */
static const StkField *field_of_owner(const StkFleet *fleet, const char *what, const char *whose,
                                      const char **owner)
{
    g_autofree char *squashed = stk_squash(what);
    if (stk_word_in(squashed, "price|priceof|fuelprice|fuelcost"))
        for (guint i = 0; i < fleet->units->len; i++) {
            *owner = ((const StkUnit *)fleet->units->pdata[i])->fuel;
            if (g_ascii_strcasecmp(*owner, whose) == 0)
                return &stk_loose_series_fields[STK_LOOSE_FUEL_PRICE];
        }
    gboolean is_demand = stk_word_in(squashed, DEMAND_WORDS);
    for (guint i = 0; is_demand && i < 2 * fleet->buses->len; i++) {
        const StkBus *bus = fleet->buses->pdata[i % fleet->buses->len];
        *owner = i < fleet->buses->len ? bus->name : bus->area;
        if (g_ascii_strcasecmp(*owner, whose) == 0)
            return &stk_loose_series_fields[STK_LOOSE_DEMAND];
    }
    for (int kind = STK_TABLE_UNITS + 1; stk_table_is_of_fleet(kind); kind++) {
        const GPtrArray *rows = stk_fleet_rows(fleet, &stk_tables[kind]);
        const GArray *meanings =
            rows->len > 0 ? stk_vocabulary_look_up(stk_table_kind_vocabulary(kind), what) : NULL;
        const StkMeaning *meaning = meanings ? &g_array_index(meanings, StkMeaning, 0) : NULL;
        if (!meaning || !meaning->field->varies || meaning->needs_measure ||
            meaning->implied_measure)
            continue;
        for (guint i = 0; i < rows->len; i++) {
            *owner = stk_record_name(rows->pdata[i]);
            if (g_ascii_strcasecmp(*owner, whose) == 0)
                return meaning->field;
        }
    }
    return NULL;
}

/* "Upper Dam inflow (cfs)", "Inflow, Upper Dam", "North load" or "Gas price", if the case has such
 * an owner. */
static char *key_in_words(const StkFleet *fleet, const char *title, StkHeading *heading)
{
    g_autofree char *text = g_strndup(title, LONGEST_TITLE), *measure = NULL;
    char *open = strrchr(text, g_str_has_suffix(text, "]") ? '[' : '(');
    if (open && strchr(")]", text[strlen(text) - 1])) {
        measure = g_strndup(open + 1, strlen(open) - 2);
        *open = '\0';
    }
    if (measure && !stk_measure_parse(measure, &(StkQuantity){0}))
        return NULL;
    for (const char *at = g_strstrip(text); *(at += strcspn(at, SEPARATORS));) {
        g_autofree char *head = g_strndup(text, at - text);
        const char *owner = NULL;
        at += strspn(at, SEPARATORS);
        const StkField *field = field_of_owner(fleet, at, head, &owner);
        field = field ? field : field_of_owner(fleet, head, at, &owner);
        if (field && *owner)
            return series_key(heading, field->key, owner, field, measure);
    }
    return NULL;
}

/* Beside a project, a series may go by the title that the window gives it. */
static char *key_by_title(const StkCase *input, const char *title, StkHeading *heading)
{
    g_autofree char *name = g_strdup(title), *measure = cut_measure(name, power_field());
    g_autofree char *wanted = stk_squash(name);
    if (!*wanted)
        return NULL;
    for (int lane = STK_N_SERIES; lane < stk_profile_n_lanes(input->profile); lane++) {
        g_autofree char *own = stk_profile_lane_title(input->profile, lane),
                        *squashed = stk_squash(own);
        g_autofree char *key = stk_profile_lane_key(input->profile, lane);
        if (g_str_equal(squashed, wanted))
            return series_key(heading, key, "",
                              stk_profile_lane_field(input->profile, input->fleet, lane), measure);
    }
    return stk_word_in(wanted, RENEWABLE_WORDS)
               ? series_key(heading, STK_RENEWABLE_PREFIX, name, power_field(), measure)
               : NULL;
}

char *stk_series_column_key(const StkCaseReading *reading, const char *title, StkHeading *heading)
{
    const char *colon = strchr(title, ':');
    char *key = colon ? key_with_name(reading->input->fleet, title, colon, heading) : NULL;
    if (key)
        return key;
    const StkField *carbon = &stk_loose_series_fields[STK_LOOSE_CO2_PRICE];
    if (stk_heading_is(title, "co2price|carbonprice")) {
        g_autofree char *measure = stk_heading_measure(title);
        return series_key(heading, carbon->key, "", carbon, measure);
    }
    g_auto(StkHeading) plain;
    stk_heading_read(&plain, stk_table_kind_vocabulary(STK_TABLE_PERIODS), title, TRUE);
    if (plain.meaning.field)
        return NULL;
    key = key_in_words(reading->input->fleet, title, heading);
    return key || !reading->merges ? key : key_by_title(reading->input, title, heading);
}

/* Reserve and losses may be shares of the demand, and a level a share of its store. */
static gboolean read_column(StkGrid *grid, StkGridColumn *column, double *values, GError **error)
{
    const StkProfile *profile = grid->reading->input->profile;
    const StkField *field = column ? column->heading.meaning.field : NULL;
    gboolean is_of_grid = column && (g_str_has_prefix(column->key, "demand:") ||
                                     g_str_has_prefix(column->key, "limit:"));
    const char *owner = column && !is_of_grid ? strchr(column->key, ':') : NULL;
    double size =
        owner ? stk_share_basis(stk_fleet_find(grid->reading->input->fleet, owner + 1), field)
              : NAN;
    gboolean follows_demand = column &&
                              (stk_word_in(column->key, "reserve|losses") ||
                               g_str_has_prefix(column->key, "requirement:")) &&
                              stk_profile_has_demand(profile);
    g_autofree double *demand = follows_demand ? stk_profile_total_demand(profile) : NULL;
    if (follows_demand && column->scale.y.per == STK_PER_CAPACITY)
        stk_grid_warn(grid, grid->header, column->index,
                      _("This is taken as a share of the demand."));
    for (int t = 0; t < profile->n_periods; t++) {
        StkRowBasis basis = STK_NO_BASIS;
        basis.capacity = follows_demand ? demand[t] : size;
        if (column && column->heading.measure && !grid->reading->fuel_is_unnamed)
            basis.fuel = grid->reading->fuel;
        values[t] = NAN;
        if (column &&
            !stk_grid_read_number(grid, stk_grid_row(grid, t), column, &basis, &values[t], error))
            return FALSE;
    }
    return TRUE;
}

/* Splits "NAME@BUS". A doubled @ is part of the name. */
static char *split_renewable(const char *text, char **bus)
{
    GString *name = g_string_new(NULL);
    for (; *text && (*text != '@' || text[1] == '@'); text += *text == '@' ? 2 : 1)
        g_string_append_c(name, *text);
    *bus = g_strstrip(g_strdup(*text ? text + 1 : ""));
    return g_strstrip(g_string_free(name, FALSE));
}

static gboolean read_renewables(StkGrid *grid, const char *prefix, GHashTable *by_name,
                                GError **error)
{
    gboolean must_take = g_str_equal(prefix, STK_MUST_TAKE_PREFIX);
    for (guint c = 0; c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        if (!column->key || !g_str_has_prefix(column->key, prefix))
            continue;
        g_autofree char *bus = NULL;
        g_autofree char *name = split_renewable(column->key + strlen(prefix), &bus);
        g_autofree char *folded = g_utf8_casefold(name, -1);
        StkRenewable *renewable = g_hash_table_lookup(by_name, name);
        if (must_take && !renewable)
            renewable = g_hash_table_lookup(by_name, folded);
        if (!must_take || (!renewable && grid->reading->merges)) {
            renewable = stk_profile_add_renewable(grid->reading->input->profile, name, bus);
            g_hash_table_insert(by_name, g_strdup(name), renewable);
            if (!g_hash_table_contains(by_name, folded))
                g_hash_table_insert(by_name, g_strdup(folded), renewable);
        } else if (!renewable) {
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                        _("There is no column “%s%s” that this is a part of."),
                        STK_RENEWABLE_PREFIX, name);
            return stk_grid_blame(grid, grid->header, column->index, error);
        }
        g_autofree char *finding_key = g_strconcat(prefix, renewable->name, NULL);
        stk_places_add_key(grid->reading->places, STK_TABLE_PERIODS, finding_key, column->title, 0);
        if (!read_column(grid, column, must_take ? renewable->must_take : renewable->available,
                         error))
            return FALSE;
    }
    return TRUE;
}

static gboolean is_named_series(const StkGridColumn *column)
{
    return column->key && !g_str_has_prefix(column->key, STK_RENEWABLE_PREFIX) &&
           !g_str_has_prefix(column->key, STK_MUST_TAKE_PREFIX) &&
           !stk_vocabulary_field(stk_table_kind_vocabulary(STK_TABLE_PERIODS), column->key);
}

static gboolean read_named_series(StkGrid *grid, gboolean of_demand, GError **error)
{
    StkProfile *profile = grid->reading->input->profile;
    g_autoptr(GHashTable) known = stk_profile_named_by_column(profile);
    for (guint c = 0; c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        if (!is_named_series(column))
            continue;
        g_auto(GStrv) parts = g_strsplit(column->key, ":", 2);
        StkNamedSeries *series = g_hash_table_lookup(known, column->key);
        /* They are added in the order of their columns. */
        if (!series)
            series = stk_profile_add_named(profile, parts[0], parts[1] ? parts[1] : "");
        if (stk_series_is_demand(series) == of_demand &&
            !read_column(grid, column, series->values, error))
            return FALSE;
    }
    return TRUE;
}

/* A column such as "Total load" beside its parts would count them twice. */
static void leave_out_total(StkGrid *grid)
{
    StkProfile *profile = grid->reading->input->profile;
    StkGridColumn *column = stk_grid_column(grid, "demand");
    if (!column || column->heading.meaning.rank >= STK_RANK_KEY ||
        !stk_has_word(column->title, "total|system") ||
        !stk_profile_demand_repeats_parts(profile, NULL, NULL))
        return;
    stk_grid_warn(grid, grid->header, column->index,
                  _("This column adds up the demand of the buses and areas, and is left out."));
    stk_grid_rekey(grid, column, NULL);
    for (int t = 0; t < profile->n_periods; t++)
        profile->series[STK_SERIES_DEMAND][t] = NAN;
}

static gboolean read_demands(StkGrid *grid, GError **error)
{
    if (!read_column(grid, stk_grid_column(grid, "demand"),
                     grid->reading->input->profile->series[STK_SERIES_DEMAND], error) ||
        !read_named_series(grid, TRUE, error))
        return FALSE;
    leave_out_total(grid);
    return TRUE;
}

gboolean stk_grid_read_series(StkGrid *grid, GError **error)
{
    StkProfile *profile = grid->reading->input->profile;
    for (guint c = 0; c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        if (column->key &&
            !stk_grid_settle_measure(grid, column, column->heading.meaning.field, error))
            return FALSE;
    }
    if (!stk_grid_settle_fuel(grid, error))
        return FALSE;
    /* Every demand comes first, since other series may be shares of it. */
    if (!read_demands(grid, error))
        return FALSE;
    for (int s = 0; s < STK_N_SERIES; s++)
        if (s != STK_SERIES_DEMAND &&
            !read_column(grid, stk_grid_column(grid, stk_series_fields[s].key), profile->series[s],
                         error))
            return FALSE;
    if (!read_named_series(grid, FALSE, error))
        return FALSE;
    g_autoptr(GHashTable) by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    return read_renewables(grid, STK_RENEWABLE_PREFIX, by_name, error) &&
           read_renewables(grid, STK_MUST_TAKE_PREFIX, by_name, error);
}
