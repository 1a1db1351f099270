/* Lines, transformers and links. */
#include "io/peers/pypsa/network.h"
#include "io/text/words.h"

#define BASE_MVA 100         /* of the reactances that the case gets */
#define LEAST_EFFICIENCY 0.9 /* of a link that carries power and does not convert it */

/* The row of a folder's own table of types; -1 if the type is not there. */
static int find_type(const StkCsv *types, const char *name)
{
    for (int row = 0; row < stk_csv_n_rows(types); row++)
        if (g_str_equal(stk_csv_cell(types, row, 0), name))
            return row;
    return -1;
}

static void fail_for_type(const StkComponent *part, const char *file)
{
    stk_csv_fail(part->csv, part->row, "type",
                 _("The type “%1$s” is not a standard one, nor in %2$s."),
                 stk_component_text(part, "type"), file);
}

/* On a base of 1 MVA. In a DC network the resistance shares out the flows. */
static double line_reactance(const StkComponent *part, StkCsv *types)
{
    StkComponent bus = stk_component_named(part->network, STK_PYPSA_BUSES,
                                           stk_csv_bus(part->csv, part->row, "bus0"));
    gboolean is_dc = stk_word_in(stk_component_text(&bus, "carrier"), "DC");
    const char *name = stk_component_text(part, "type");
    double ohms = stk_component_number(part, is_dc ? "r" : "x", 0);

    if (*name) {
        const StkLineType *standard = stk_standard_line_type(name);
        int row = find_type(types, name);
        if (row >= 0)
            ohms = stk_csv_need_number(types, row, is_dc ? "r_per_length" : "x_per_length");
        else if (standard)
            ohms = is_dc ? standard->r : standard->x;
        else
            fail_for_type(part, "line_types.csv");
        ohms *=
            stk_component_number(part, "length", 0) / stk_component_number(part, "num_parallel", 1);
    }
    return ohms / pow(stk_component_number(&bus, "v_nom", 1), 2);
}

static void add_branch(const StkComponent *part, double reactance, double s_nom)
{
    StkPeer *peer = part->peer;
    const char *from = stk_csv_bus(part->csv, part->row, "bus0");
    const char *to = stk_csv_bus(part->csv, part->row, "bus1");
    g_autofree double *limit =
        stk_peer_scale(peer, stk_component_values(part, "s_max_pu", 1), s_nom);

    if (isinf(reactance)) {
        stk_peer_omit(peer, STK_HARMLESS, _("What is out of service is left out."), part->name);
        return;
    }
    StkLine *line = stk_peer_add_line(peer, part->name, from, to, reactance * BASE_MVA);
    for (int t = 0; t < peer->n_periods; t++)
        limit[t] = limit[t] >= STK_MAX_POWER ? INFINITY : limit[t];
    if (line)
        stk_peer_set_varying(peer, line, "limit", limit);
}

static StkTransformerType transformer_type(const StkComponent *part, StkCsv *types)
{
    const char *name = stk_component_text(part, "type");
    const StkTransformerType *standard = stk_standard_transformer_type(name);
    int row = find_type(types, name);

    if (row >= 0)
        return (StkTransformerType){
            name,
            stk_csv_need_number(types, row, "s_nom"),
            stk_csv_need_number(types, row, "vsc"),
            stk_csv_number(types, row, "vscr", 0),
            stk_csv_number(types, row, "phase_shift", 0),
            stk_csv_number(types, row, "tap_neutral", 0),
            stk_csv_number(types, row, "tap_step", 0),
        };
    if (!standard)
        fail_for_type(part, "transformer_types.csv");
    return standard ? *standard : (StkTransformerType){0};
}

static void read_transformer(const StkComponent *part, StkCsv *types)
{
    double s_nom = stk_component_number(part, "s_nom", 0), x = stk_component_number(part, "x", 0);
    double tap = stk_component_number(part, "tap_ratio", 1);
    g_autofree double *shift = stk_component_values(part, "phase_shift", 0);

    if (*stk_component_text(part, "type")) {
        StkTransformerType type = transformer_type(part, types);
        double position = stk_component_number(part, "tap_position", 0);
        s_nom = type.s_nom;
        x = sqrt(type.vsc * type.vsc - type.vscr * type.vscr) / 100 /
            stk_component_number(part, "num_parallel", 1);
        tap = 1 + (position - type.tap_neutral) * type.tap_step / 100;
        shift[0] = type.phase_shift;
    }
    if (shift[0] != 0 || stk_peer_varies(part->peer, shift) ||
        stk_component_number(part, "phase_shift_min", 0) <
            stk_component_number(part, "phase_shift_max", 0))
        stk_peer_omit(part->peer, STK_COULD_MATTER, _("Phase shifts are left out."), part->name);
    add_branch(part, s_nom > 0 ? x / s_nom * tap : INFINITY, s_nom);
}

void stk_pypsa_omit_link_rules(const StkComponent *link)
{
    if (link->row >= 0 && stk_csv_flag(link->csv, link->row, "committable", FALSE))
        stk_peer_omit(link->peer, STK_COULD_MATTER, _("Links have no commitment."), link->name);
    stk_component_omit(link, "ramp_limit_up", NAN);
    stk_component_omit(link, "ramp_limit_down", NAN);
    stk_component_omit(link, "delay", 0);
}

static void check_link(const StkComponent *part)
{
    g_autofree double *efficiency = stk_component_values(part, "efficiency", 1);
    double least = stk_peer_least(part->peer, efficiency);

    if (*stk_component_text(part, "bus2"))
        stk_csv_fail(part->csv, part->row, "bus2",
                     _("%s joins more than two buses. Stoker has no such conversion, and would "
                       "misrepresent it."),
                     part->name);
    else if (least < LEAST_EFFICIENCY || stk_peer_most(part->peer, efficiency) > 1)
        stk_csv_fail(part->csv, part->row, "efficiency",
                     _("%s converts energy, as its efficiency shows. Stoker’s links are lossless, "
                       "and would misrepresent it."),
                     part->name);
    else if (least < 1)
        stk_peer_omit(part->peer, STK_COULD_MATTER, _("The losses of links are left out."),
                      part->name);
    stk_component_omit(part, "marginal_cost", 0);
    stk_component_omit(part, "marginal_cost_quadratic", 0);
    stk_pypsa_omit_link_rules(part);
}

static void read_link(const StkComponent *part)
{
    StkPeer *peer = part->peer;
    double p_nom = stk_component_number(part, "p_nom", 0), ample = part->network->ample;
    g_autofree double *back =
        stk_peer_scale(peer, stk_component_values(part, "p_min_pu", 0), p_nom);
    g_autofree double *forth =
        stk_peer_scale(peer, stk_component_values(part, "p_max_pu", 1), p_nom);
    g_autofree double *forced = stk_peer_new_values(peer, 0);
    gboolean may_stop = stk_csv_flag(part->csv, part->row, "committable", FALSE);
    StkLink *link = stk_peer_add_row(peer, STK_TABLE_LINKS, part->name);

    check_link(part);
    stk_set_text(&link->from, stk_csv_bus(part->csv, part->row, "bus0"));
    stk_set_text(&link->to, stk_csv_bus(part->csv, part->row, "bus1"));
    stk_component_fix(part, "p_set", back, forth);
    for (int t = 0; t < peer->n_periods; t++) {
        forced[t] = may_stop ? 0 : CLAMP(0, back[t], forth[t]);
        forth[t] = CLAMP(forth[t] - forced[t], 0, ample);
        back[t] = CLAMP(forced[t] - back[t], 0, ample);
    }
    stk_peer_set_varying(peer, link, "limit", forth);
    if (!stk_series_equal(forth, back, peer->n_periods) || stk_peer_most(peer, forth) == 0)
        stk_peer_set_varying(peer, link, "reverse_limit", back);
    if (forced[0] == 0 && !stk_peer_varies(peer, forced))
        return;
    stk_peer_add_to_series(peer, "demand", link->from, forced, 1);
    stk_peer_add_to_series(peer, "demand", link->to, forced, -1);
    stk_peer_omit(peer, STK_HARMLESS,
                  _("What a link must carry is moved from the demand at one end to the other."),
                  part->name);
}

void stk_pypsa_read_branches(StkPypsa *network)
{
    g_autoptr(StkCsv) line_types = stk_csv_open(network->peer, "line_types.csv", NULL);
    g_autoptr(StkCsv) transformer_types =
        stk_csv_open(network->peer, "transformer_types.csv", NULL);

    for (StkComponent line = stk_component_at(network, STK_PYPSA_LINES, -1);
         stk_component_next(&line);)
        add_branch(&line, line_reactance(&line, line_types),
                   stk_component_number(&line, "s_nom", 0));
    for (StkComponent part = stk_component_at(network, STK_PYPSA_TRANSFORMERS, -1);
         stk_component_next(&part);)
        read_transformer(&part, transformer_types);
    for (StkComponent link = stk_component_at(network, STK_PYPSA_LINKS, -1);
         stk_component_next(&link);)
        if (!g_hash_table_contains(network->folded, stk_component_text(&link, "bus0")) &&
            !g_hash_table_contains(network->folded, stk_component_text(&link, "bus1")))
            read_link(&link);
}
