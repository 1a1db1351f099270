#include "io/peers/common/peer.h"

#include "io/case/case-size.h"
#include "model/lanes.h"
#include "model/validate.h"

#define SMALL_REACTANCE 1e-6
#define LEAST_REACTANCE 1e-9 /* that a case may have */

StkPeer *stk_peer_new(const char *path, const StkReadOptions *options, StkReadLog *log)
{
    StkPeer *peer = g_new(StkPeer, 1);
    *peer = (StkPeer){
        .path = path,
        .source = g_filename_display_name(path),
        .options = options ? *options : (StkReadOptions){0},
        .log = log,
        .input = stk_case_new(0),
        .step = 1,
        .omissions = stk_omissions_new(),
        .names = g_hash_table_new(g_str_hash, g_str_equal),
        .buses = g_hash_table_new(g_str_hash, g_str_equal),
        .series = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
    };
    return peer;
}

void stk_peer_free(StkPeer *peer)
{
    g_free(peer->source);
    g_clear_error(&peer->error);
    stk_case_free(peer->input);
    g_ptr_array_unref(peer->omissions);
    g_hash_table_unref(peer->names);
    g_hash_table_unref(peer->buses);
    g_hash_table_unref(peer->series);
    g_free(peer);
}

static gboolean is_storable(const StkField *field, gconstpointer record)
{
    if (field->type == STK_FIELD_NUMBER || field->type == STK_FIELD_WHOLE) {
        double value = stk_field_get_number(field, record);
        return isfinite(value) || stk_field_is_default(field, record) ||
               stk_field_holds_word(field, record);
    }
    const GArray *points =
        field->type == STK_FIELD_POINTS ? stk_field_get_points(field, record) : NULL;
    for (guint i = 0; points && i < points->len; i++)
        if (!isfinite(g_array_index(points, StkPoint, i).x + g_array_index(points, StkPoint, i).y))
            return FALSE;
    return TRUE;
}

static void fail_as_infinite(StkPeer *peer, const char *name, const char *key)
{
    stk_peer_fail(peer, STK_ERROR_INPUT, NULL,
                  _("%1$s: “%2$s” does not come out as a finite number."), name, key);
}

static void check_record(gpointer record, gpointer peer)
{
    const StkRecordType *type = ((const StkRecord *)record)->type;

    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++)
        if (!is_storable(field, record))
            fail_as_infinite(peer, stk_record_name(record), field->key);
}

/* Values out of range can be mended in the window, but no project could hold these. */
static void check_finite(StkPeer *peer)
{
    const StkProfile *profile = peer->input->profile;

    check_record(peer->input->settings, peer);
    g_ptr_array_foreach(profile->availability, check_record, peer);
    for (STK_EACH_TABLE(table)) {
        g_ptr_array_foreach(stk_fleet_rows(peer->input->fleet, table), check_record, peer);
        if (table->state)
            g_ptr_array_foreach(stk_profile_states(profile, table), check_record, peer);
    }
    for (int lane = 0; lane < stk_profile_n_lanes(profile); lane++) {
        const double *cells = stk_profile_lane(profile, lane);
        for (int t = 0; t < profile->n_periods && !peer->error; t++) {
            g_autofree char *key = isinf(cells[t]) ? stk_profile_lane_key(profile, lane) : NULL;
            g_autofree char *period = key ? stk_profile_period_label(profile, t) : NULL;
            if (key)
                fail_as_infinite(peer, period, key);
        }
    }
}

StkCase *stk_peer_finish(StkPeer *peer, GError **error)
{
    if (!peer->error)
        check_finite(peer);
    if (peer->error) {
        g_propagate_error(error, g_steal_pointer(&peer->error));
        return NULL;
    }
    g_autofree char *notes = stk_omissions_describe(peer->omissions);
    stk_set_text(&peer->input->settings->left_out, notes);
    return g_steal_pointer(&peer->input);
}

gboolean stk_peer_take_error(StkPeer *peer, const char *place, GError *error)
{
    if (place)
        g_prefix_error(&error, "%s: ", place);
    if (peer->error)
        g_error_free(error);
    else
        peer->error = error;
    return FALSE;
}

gboolean stk_peer_fail(StkPeer *peer, StkErrorCode code, const char *place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    GError *error = g_error_new_valist(STK_ERROR, (int)code, format, arguments);
    va_end(arguments);
    return stk_peer_take_error(peer, place ? place : peer->source, error);
}

void stk_peer_omit(StkPeer *peer, StkBearing bearing, const char *sentence, const char *name)
{
    stk_omissions_add(peer->omissions, bearing, sentence, name);
}

gboolean stk_step_is_usable(double minutes)
{
    return minutes >= 5 && minutes == floor(minutes) && fmod(60, minutes) == 0;
}

gboolean stk_peer_set_periods(StkPeer *peer, double n_periods, double step_minutes)
{
    if (!stk_step_is_usable(step_minutes))
        return stk_peer_fail(peer, STK_ERROR_INPUT, NULL,
                             _("The periods last %g minutes. Stoker needs from 5 to 60 minutes "
                               "that divide an hour."),
                             step_minutes);
    if (!(n_periods >= 1 && n_periods == floor(n_periods)))
        return stk_peer_fail(peer, STK_ERROR_INPUT, NULL,
                             _("The number of periods must be a whole number above 0."));
    GError *error = NULL;
    if (!stk_check_row_count(STK_TABLE_PERIODS, (gint64)fmin(n_periods, G_MAXINT), &error))
        return stk_peer_take_error(peer, peer->source, error);
    peer->n_periods = (int)n_periods;
    peer->step = step_minutes / 60;
    peer->input->profile->settings->step_minutes = step_minutes;
    stk_profile_resize(peer->input->profile, peer->n_periods);
    return !peer->error;
}

/* A semicolon would split the name in a list of members. */
static char *take_name(StkPeer *peer, const char *wanted, const char *kind)
{
    g_autofree char *stem = g_strdelimit(g_strdup(wanted), ";", ',');
    char *name = g_strdup(stem);
    for (guint number = 0; g_hash_table_contains(peer->names, name); number++) {
        g_free(name);
        name = number == 0 ? g_strdup_printf("%s (%s)", stem, kind)
                           : g_strdup_printf("%s (%s %u)", stem, kind,
                                             g_hash_table_size(peer->names) + number);
    }
    g_hash_table_add(peer->names, name);
    return name;
}

void stk_peer_check_count(StkPeer *peer, StkTableKind kind, guint count)
{
    GError *error = NULL;

    if (!stk_check_row_count(kind, count, &error))
        stk_peer_take_error(peer, peer->source, error);
    else if ((double)count * peer->n_periods > STK_MAX_GRID_PERIODS)
        stk_peer_fail(peer, STK_ERROR_LIMIT, NULL,
                      _("The series have more than the limit of %d values."), STK_MAX_GRID_PERIODS);
}

static void check_size(StkPeer *peer, StkTableKind kind)
{
    const StkCase *input = peer->input;
    gsize n_resources = input->profile->renewables->len;
    GError *error = NULL;

    for (STK_EACH_TABLE(table))
        n_resources += table->gives_power ? stk_fleet_rows(input->fleet, table)->len : 0;
    stk_peer_check_count(peer, kind, stk_fleet_rows(input->fleet, &stk_tables[kind])->len);
    if (!stk_check_dimensions(n_resources, (gsize)peer->n_periods, &error))
        stk_peer_take_error(peer, peer->source, error);
}

gpointer stk_peer_add_row(StkPeer *peer, StkTableKind kind, const char *name)
{
    const StkTableType *table = &stk_tables[kind];
    gpointer row = stk_record_new(table->type);

    g_ptr_array_add(stk_fleet_rows(peer->input->fleet, table), row);
    if (kind == STK_TABLE_BUSES) {
        stk_record_set_name(row, name);
        g_hash_table_insert(peer->buses, ((StkBus *)row)->name, row);
    } else {
        char **own = G_STRUCT_MEMBER_P(row, table->type->fields[0].offset);
        g_free(*own);
        *own = take_name(peer, name, table->element);
    }
    check_size(peer, kind);
    return row;
}

StkRenewable *stk_peer_add_renewable(StkPeer *peer, const char *name, const char *bus)
{
    StkRenewable *renewable = stk_profile_add_renewable(peer->input->profile, "", bus);

    g_free(renewable->name);
    /* In a case folder's heading the bus follows an at sign. */
    g_autofree char *plain = g_strdelimit(g_strdup(name), "@", '_');
    renewable->name = take_name(peer, plain, "renewable");
    for (int t = 0; t < peer->n_periods; t++)
        renewable->available[t] = 0;
    check_size(peer, STK_TABLE_UNITS);
    return renewable;
}

gpointer stk_peer_add_state(StkPeer *peer, StkTableKind kind, const char *name)
{
    gpointer state = stk_record_new(stk_tables[kind].state);

    stk_record_set_name(state, name);
    g_ptr_array_add(stk_profile_states(peer->input->profile, &stk_tables[kind]), state);
    return state;
}

StkLine *stk_peer_add_line(StkPeer *peer, const char *name, const char *from, const char *to,
                           double reactance)
{
    if (g_str_equal(from, to)) {
        stk_peer_omit(peer, STK_HARMLESS, _("Lines from a bus to itself carry nothing."), name);
        return NULL;
    }
    StkLine *line = stk_peer_add_row(peer, STK_TABLE_LINES, name);
    stk_set_text(&line->from, from);
    stk_set_text(&line->to, to);
    line->reactance = reactance == 0                      ? SMALL_REACTANCE
                      : fabs(reactance) < LEAST_REACTANCE ? LEAST_REACTANCE
                                                          : reactance;
    if (line->reactance != reactance)
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("Lines without a reactance get a very small one, which decides the flows "
                        "only in a loop of such lines."),
                      name);
    return line;
}

/* `parents` leads from a bus towards the one that stands for its island. */
static gpointer find_root(GHashTable *parents, gpointer bus)
{
    for (gpointer parent; (parent = g_hash_table_lookup(parents, bus)); bus = parent) {
        gpointer beyond = g_hash_table_lookup(parents, parent);
        if (beyond)
            g_hash_table_insert(parents, bus, beyond);
    }
    return bus;
}

static gboolean join(const StkPeer *peer, GHashTable *parents, const char *from, const char *to)
{
    gpointer a = find_root(parents, g_hash_table_lookup(peer->buses, from));
    gpointer b = find_root(parents, g_hash_table_lookup(peer->buses, to));

    return a && b && a != b && g_hash_table_insert(parents, b, a);
}

void stk_peer_join_islands(StkPeer *peer)
{
    const StkFleet *fleet = peer->input->fleet;
    g_autoptr(GHashTable) parents = g_hash_table_new(NULL, NULL);

    for (guint i = 0; i < fleet->lines->len; i++) {
        const StkLine *line = fleet->lines->pdata[i];
        join(peer, parents, line->from, line->to);
    }
    for (guint i = 0; i < fleet->links->len; i++) {
        const StkLink *link = fleet->links->pdata[i];
        join(peer, parents, link->from, link->to);
    }
    for (guint i = 1; i < fleet->buses->len && !peer->error; i++) {
        const char *first = stk_record_name(fleet->buses->pdata[0]);
        const char *bus = stk_record_name(fleet->buses->pdata[i]);
        if (!join(peer, parents, first, bus))
            continue;
        g_autofree char *name = g_strdup_printf("%s–%s", first, bus);
        StkLink *link = stk_peer_add_row(peer, STK_TABLE_LINKS, name);
        stk_set_text(&link->from, first);
        stk_set_text(&link->to, bus);
        link->limit = link->reverse_limit = 0;
        stk_peer_omit(peer, STK_HARMLESS,
                      _("Parts of the network that nothing connects are joined by links of 0 MW."),
                      link->name);
    }
}

void stk_add_member(GString *members, const char *name)
{
    g_string_append_printf(members, "%s%s", members->len ? "; " : "", name);
}
