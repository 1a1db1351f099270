/* The tables of a case as MATPOWER's DC optimal power flow reads them. */
#include "io/peers/matpower/matpower.h"

#include "io/case/case-tables.h"
#include "io/peers/common/by-period.h"
#include "io/peers/matpower/script.h"

/* Columns, from 1. */
enum {
    BUS_I = 1,
    BUS_TYPE,
    PD,
    GS = 5,
    BUS_AREA = 7
};
enum {
    GEN_BUS = 1,
    GEN_STATUS = 8,
    PMAX,
    PMIN,
    RAMP_30 = 19
};
enum {
    F_BUS = 1,
    T_BUS,
    BR_X = 4,
    RATE_A = 6,
    RATE_C = 8,
    TAP,
    SHIFT,
    BR_STATUS,
    ANGMIN,
    ANGMAX
};
enum {
    MODEL = 1,
    STARTUP,
    SHUTDOWN,
    NCOST,
    COST
};
enum {
    DC_STATUS = 3,
    DC_PMIN = 10,
    DC_PMAX,
    LOSS0 = 16,
    LOSS1
};

#define ISOLATED 4
#define PIECEWISE 1
#define SAMPLES 16 /* segments in place of a curve that Stoker cannot hold as it is */
#define AMPLE_MW 1e6

typedef struct {
    StkPeer *peer;
    const StkScript *script;
    GHashTable *isolated; /* names of buses */
} MatpowerCase;

gboolean stk_matpower_is_case(const char *text)
{
    return strstr(text, "mpc.bus") && strstr(text, "mpc.gen");
}

static gsize offset_of(const StkMatrix *matrix, int row)
{
    return (gsize)g_array_index(matrix->offsets, int, row);
}

/* NULL if it is absent or empty. No cell that is used may be NaN. */
static const StkMatrix *table(const MatpowerCase *mpc, const char *field, int n_columns,
                              gboolean is_needed)
{
    const StkMatrix *matrix = stk_script_matrix(mpc->script, field);

    if (!matrix || matrix->n_rows == 0) {
        if (is_needed)
            stk_peer_fail(mpc->peer, STK_ERROR_INPUT, NULL,
                          _("This is not a MATPOWER case: it has no table “%s”."), field);
        return NULL;
    }
    if (matrix->n_columns < n_columns)
        stk_script_fail(mpc->script, offset_of(matrix, 0),
                        _("The table “%1$s” needs at least %2$d columns."), field, n_columns);
    for (int row = 0; row < matrix->n_rows; row++)
        for (int column = 1; column <= n_columns; column++)
            if (isnan(stk_matrix_at(matrix, row, column)))
                stk_script_fail(mpc->script, offset_of(matrix, row), _("“%s” is not a number."),
                                "NaN");
    return mpc->peer->error ? NULL : matrix;
}

static int n_rows(const MatpowerCase *mpc, const StkMatrix *matrix)
{
    return matrix && !mpc->peer->error ? matrix->n_rows : 0;
}

static char *bus_name(double number)
{
    char buffer[G_ASCII_DTOSTR_BUF_SIZE];
    return g_strdup(g_ascii_formatd(buffer, sizeof buffer, "%.15g", number));
}

/* NULL if it is isolated, or unknown, which is an error. */
static StkBus *bus_at(const MatpowerCase *mpc, const StkMatrix *matrix, int row, int column)
{
    g_autofree char *name = bus_name(stk_matrix_at(matrix, row, column));
    StkBus *bus = g_hash_table_lookup(mpc->peer->buses, name);

    if (!bus && !g_hash_table_contains(mpc->isolated, name))
        stk_script_fail(mpc->script, offset_of(matrix, row), _("There is no bus named “%s”."),
                        name);
    return bus;
}

static void read_buses(const MatpowerCase *mpc)
{
    const StkMatrix *buses = table(mpc, "bus", BUS_AREA, TRUE);

    for (int row = 0; row < n_rows(mpc, buses); row++) {
        g_autofree char *name = bus_name(stk_matrix_at(buses, row, BUS_I));
        if (g_hash_table_contains(mpc->peer->buses, name))
            stk_script_fail(mpc->script, offset_of(buses, row), _("“%s” is listed twice."), name);
        if (stk_matrix_at(buses, row, BUS_TYPE) == ISOLATED) {
            stk_peer_omit(mpc->peer, STK_HARMLESS, _("What is out of service is left out."), name);
            g_hash_table_add(mpc->isolated, g_steal_pointer(&name));
            continue;
        }
        StkBus *bus = stk_peer_add_row(mpc->peer, STK_TABLE_BUSES, name);
        g_autofree char *number = bus_name(stk_matrix_at(buses, row, BUS_AREA));
        g_autofree char *area = g_strconcat("Area ", number, NULL);
        stk_set_text(&bus->area, area);
        bus->load_share = stk_matrix_at(buses, row, PD) + stk_matrix_at(buses, row, GS);
    }
}

static StkUnit *add_running_unit(StkPeer *peer, const char *name, const StkBus *bus)
{
    StkUnit *unit = stk_peer_add_row(peer, STK_TABLE_UNITS, name);
    StkInitialState *state = stk_peer_add_state(peer, STK_TABLE_UNITS, unit->name);

    stk_set_text(&unit->bus, bus->name);
    state->initial_hours = 168;
    return unit;
}

/* The loads become shares, so that any profile of demand can be put in place of this hour's. A
 * negative load cannot be a share, and becomes a unit with a fixed output. */
static void spread_loads(StkPeer *peer)
{
    const GPtrArray *buses = peer->input->fleet->buses;
    double total = 0;

    for (guint i = 0; i < buses->len && !peer->error; i++) {
        StkBus *bus = buses->pdata[i];
        if (bus->load_share < 0) {
            g_autofree char *name = g_strdup_printf(_("Infeed at %s"), bus->name);
            StkUnit *unit = add_running_unit(peer, name, bus);
            unit->pmin = unit->pmax = -bus->load_share;
            unit->must_run = TRUE;
            bus->load_share = 0;
        }
        total += bus->load_share;
    }
    peer->input->profile->series[STK_SERIES_DEMAND][0] = total;
}

static double polynomial_at(const StkMatrix *costs, int row, int count, double power)
{
    double cost = 0;
    for (int i = 0; i < count; i++)
        cost = cost * power + stk_matrix_at(costs, row, COST + i);
    return cost;
}

/* The cost from `from` to `to` MW as points. `unit` gets the coefficients, and the result is
 * whether they are the whole cost. */
static gboolean read_cost(const MatpowerCase *mpc, int row, StkUnit *unit, GArray *curve,
                          StkPoint range)
{
    const StkMatrix *costs = stk_script_matrix(mpc->script, "gencost");
    if (!costs || row >= costs->n_rows) {
        stk_add_point(curve, range.x, 0);
        return TRUE;
    }
    double given = stk_matrix_at(costs, row, NCOST);
    gboolean is_piecewise = given > 0 && stk_matrix_at(costs, row, MODEL) == PIECEWISE;

    if (given > 0 && COST - 1 + given * (1 + is_piecewise) > costs->n_columns)
        stk_script_fail(mpc->script, offset_of(costs, row),
                        _("This row has fewer costs than it says."));
    int count = given > 0 && !mpc->peer->error ? (int)given : 0, degree = 0;
    for (int i = 0; is_piecewise && i < count; i++)
        stk_add_point(curve, stk_matrix_at(costs, row, COST + 2 * i),
                      stk_matrix_at(costs, row, COST + 2 * i + 1));
    if (is_piecewise)
        return FALSE;

    double *terms[] = {&unit->no_load_cost, &unit->linear_cost, &unit->quadratic_cost};
    for (int power = 0; power < count; power++) {
        double coefficient = stk_matrix_at(costs, row, COST + count - 1 - power);
        degree = coefficient != 0 ? power : degree;
        if (power < 3)
            *terms[power] = coefficient;
    }
    int n_segments = degree < 2 ? 1 : SAMPLES;
    for (int i = 0; i <= n_segments; i++) {
        double power = range.x + (range.y - range.x) * i / n_segments;
        stk_add_point(curve, power, polynomial_at(costs, row, count, power));
    }
    gboolean is_whole = degree <= 2 && unit->quadratic_cost >= 0;
    if (!is_whole || (degree == 2 && range.x < 0))
        stk_peer_omit(mpc->peer, STK_COULD_MATTER,
                      _("Some polynomial costs are replaced by straight segments."), unit->name);
    return is_whole;
}

/* What a generator takes below 0 MW, as an export for each segment of its cost. */
static void add_consumption(StkPeer *peer, const char *name, const StkBus *bus, const GArray *curve,
                            double from, double to)
{
    for (guint i = 0; i <= curve->len && from < to && !peer->error; i++) {
        double end = i < curve->len ? fmin(g_array_index(curve, StkPoint, i).x, to) : to;
        if (end <= from)
            continue;
        g_autofree char *label = g_strdup_printf(_("%s as load"), name);
        StkTrade *trade = stk_peer_add_row(peer, STK_TABLE_TRADES, label);
        stk_set_text(&trade->bus, bus->name);
        trade->max_export = end - from;
        trade->export_price =
            (stk_points_at(curve, end) - stk_points_at(curve, from)) / (end - from);
        from = end;
    }
}

static const char *label_of(const MatpowerCase *mpc, const char *field, int row)
{
    const StkMatrix *list = g_hash_table_lookup(mpc->script->fields, field);
    return list && list->texts && row < list->n_rows ? list->texts->pdata[row] : "";
}

static void read_generator(const MatpowerCase *mpc, const StkMatrix *gens, int row, StkBus *bus,
                           const char *name)
{
    StkPeer *peer = mpc->peer;
    const StkMatrix *costs = stk_script_matrix(mpc->script, "gencost");
    StkPoint range = {fmax(stk_matrix_at(gens, row, PMIN), -AMPLE_MW),
                      fmin(stk_matrix_at(gens, row, PMAX), AMPLE_MW)};
    g_autoptr(GArray) curve = g_array_new(FALSE, FALSE, sizeof(StkPoint));
    StkUnit *unit = add_running_unit(peer, name, bus);

    stk_set_text(&unit->fuel, label_of(mpc, "genfuel", row));
    unit->pmin = fmax(range.x, 0);
    unit->pmax = fmax(range.y, 0);
    gboolean has_coefficients = read_cost(mpc, row, unit, curve, range);
    stk_peer_mend_curve(peer, name, curve, range.x, range.y);
    if (curve->len == 0)
        return;
    if (!has_coefficients) {
        unit->no_load_cost = unit->linear_cost = unit->quadratic_cost = 0;
        stk_add_point(unit->cost_curve, unit->pmin, stk_points_at(curve, unit->pmin));
        for (guint i = 0; i < curve->len; i++)
            if (g_array_index(curve, StkPoint, i).x > unit->pmin)
                g_array_append_val(unit->cost_curve, g_array_index(curve, StkPoint, i));
    }
    add_consumption(peer, unit->name, bus, curve, range.x, fmin(range.y, 0));
    if (range.y < 0) {
        bus->load_share -= range.y;
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("Power that a generator must take is added to the load, without its cost."),
                      name);
    }
    if (costs && row < costs->n_rows) {
        unit->hot_start_cost = stk_matrix_at(costs, row, STARTUP);
        unit->shutdown_cost = stk_matrix_at(costs, row, SHUTDOWN);
    }
    if (stk_matrix_at(gens, row, RAMP_30) > 0)
        unit->ramp_up = unit->ramp_down = 2 * stk_matrix_at(gens, row, RAMP_30);
    /* An optimal power flow stops nothing. With a profile, that is for the run to choose. */
    if (!peer->options.periods)
        stk_peer_hold(peer, unit->name, 0, 0, STK_STATUS_MUST_RUN);
}

static void read_generators(const MatpowerCase *mpc)
{
    const StkMatrix *gens = table(mpc, "gen", PMIN, TRUE);
    const StkMatrix *costs = table(mpc, "gencost", NCOST, FALSE);

    if (gens && (!costs || costs->n_rows < gens->n_rows))
        stk_peer_omit(mpc->peer, STK_COULD_MATTER,
                      _("Generators for which the file has no costs run for nothing."), NULL);
    for (int row = 0; row < n_rows(mpc, gens); row++) {
        const char *label = label_of(mpc, "gen_name", row);
        g_autofree char *name = *label ? g_strdup(label) : g_strdup_printf("G%d", row + 1);
        StkBus *bus = bus_at(mpc, gens, row, GEN_BUS);
        if (bus && stk_matrix_at(gens, row, GEN_STATUS) > 0)
            read_generator(mpc, gens, row, bus, name);
        else
            stk_peer_omit(mpc->peer, STK_HARMLESS, _("What is out of service is left out."), name);
    }
}

/* A limit on the difference of angles is one on the flow. 0 and 360 degrees mean none. */
static double flow_at_angle(double degrees, double base, double reactance)
{
    return degrees == 0 || fabs(degrees) >= 360 ? INFINITY
                                                : fabs(base * degrees * G_PI / 180 / reactance);
}

static void read_ratings(const MatpowerCase *mpc, const StkMatrix *branches, int row, StkLine *line)
{
    const StkMatrix *base = stk_script_matrix(mpc->script, "baseMVA");
    double mva = base && base->n_rows > 0 ? stk_matrix_at(base, 0, 1) : 100;
    double rating = stk_matrix_at(branches, row, RATE_A);
    double back = flow_at_angle(stk_matrix_at(branches, row, ANGMIN), mva, line->reactance);
    double forth = flow_at_angle(stk_matrix_at(branches, row, ANGMAX), mva, line->reactance);

    line->limit = fmin(rating > 0 ? rating : INFINITY, fmax(back, forth));
    if (line->limit >= STK_MAX_POWER)
        line->limit = INFINITY;
    if (fmin(back, forth) < fmin(line->limit, STK_MAX_POWER))
        stk_peer_omit(mpc->peer, STK_COULD_MATTER,
                      _("Of two unequal limits on an angle, the wider holds both ways."),
                      line->name);
    if (rating > 0 && stk_matrix_at(branches, row, RATE_C) > line->limit)
        line->emergency_limit = stk_matrix_at(branches, row, RATE_C);
    if (stk_matrix_at(branches, row, SHIFT) != 0)
        stk_peer_omit(mpc->peer, STK_COULD_MATTER, _("Phase shifts are left out."), line->name);
}

static void read_branches(const MatpowerCase *mpc)
{
    const StkMatrix *branches = table(mpc, "branch", BR_STATUS, FALSE);

    for (int row = 0; row < n_rows(mpc, branches); row++) {
        g_autofree char *name = g_strdup_printf("L%d", row + 1);
        const StkBus *from = bus_at(mpc, branches, row, F_BUS);
        const StkBus *to = bus_at(mpc, branches, row, T_BUS);
        if (!from || !to || stk_matrix_at(branches, row, BR_STATUS) <= 0) {
            stk_peer_omit(mpc->peer, STK_HARMLESS, _("What is out of service is left out."), name);
            continue;
        }
        double tap = stk_matrix_at(branches, row, TAP);
        StkLine *line =
            stk_peer_add_line(mpc->peer, name, from->name, to->name,
                              stk_matrix_at(branches, row, BR_X) * (tap != 0 ? tap : 1));
        if (line)
            read_ratings(mpc, branches, row, line);
    }
}

static void read_dc_lines(const MatpowerCase *mpc)
{
    const StkMatrix *lines = table(mpc, "dcline", DC_PMAX, FALSE);

    for (int row = 0; row < n_rows(mpc, lines); row++) {
        g_autofree char *name = g_strdup_printf("DC%d", row + 1);
        const StkBus *from = bus_at(mpc, lines, row, F_BUS), *to = bus_at(mpc, lines, row, T_BUS);
        double least = stk_matrix_at(lines, row, DC_PMIN),
               most = stk_matrix_at(lines, row, DC_PMAX);
        if (!from || !to || stk_matrix_at(lines, row, DC_STATUS) <= 0) {
            stk_peer_omit(mpc->peer, STK_HARMLESS, _("What is out of service is left out."), name);
            continue;
        }
        StkLink *link = stk_peer_add_row(mpc->peer, STK_TABLE_LINKS, name);
        stk_set_text(&link->from, from->name);
        stk_set_text(&link->to, to->name);
        link->limit = CLAMP(most, 0, AMPLE_MW);
        link->reverse_limit = CLAMP(-least, 0, AMPLE_MW);
        if (least > 0 || most < 0 || stk_matrix_at(lines, row, LOSS0) != 0 ||
            stk_matrix_at(lines, row, LOSS1) != 0)
            stk_peer_omit(mpc->peer, STK_COULD_MATTER,
                          _("DC lines have no losses and no least flow."), name);
    }
}

static void read_profile(StkPeer *peer)
{
    g_autoptr(GPtrArray) tables =
        stk_tables_from_file(peer->options.periods, &peer->options, peer->log, &peer->error);

    stk_profile_resize(peer->input->profile, 0);
    if (tables)
        stk_case_read_table(peer->input, STK_TABLE_PERIODS, tables->pdata[0], &peer->options,
                            peer->log, &peer->error);
}

void stk_matpower_read(StkPeer *peer, GBytes *bytes)
{
    g_autoptr(StkScript) script = stk_script_read(peer, bytes);
    g_autoptr(GHashTable) isolated = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    MatpowerCase mpc = {peer, script, isolated};

    if (peer->error || !stk_peer_set_periods(peer, 1, 60))
        return;
    read_buses(&mpc);
    read_generators(&mpc);
    spread_loads(peer);
    read_branches(&mpc);
    read_dc_lines(&mpc);
    stk_peer_join_islands(peer);
    stk_set_text(&peer->input->settings->title, script->name ? script->name : "");
    stk_set_text(&peer->input->settings->currency, "$");
    stk_peer_omit(peer, STK_COULD_MATTER,
                  _("Flows are DC flows, without voltages, reactive power or losses, so the "
                    "answer is that of a DC optimal power flow."),
                  NULL);
    if (peer->options.periods && !peer->error)
        read_profile(peer);
}
