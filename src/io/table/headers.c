#include "io/table/headers.h"

#include "io/table/measures.h"
#include "io/text/words.h"

#include <glib/gi18n-lib.h>

#define MAX_KEY_BYTES 100

/* Other names of a key, within the record type that has it. They are in stk_heading_key() form. */
static const struct {
    const char *key, *aliases;
} aliases[] = {
    {"name", "unit|unitname|generator|generatorname|gen|id|unitid|unitno|bus|busname|node|line|"
             "linename|branch"},
    {"unit", "name|unitname|generator"},
    {"fuel", "fueltype|technology|type"},
    {"plant", "station|plantname|powerplant"},
    {"bus", "node|busname"},
    {"pmax", "maxpower|maximumpower|maxoutput|maximumoutput|capacity|maxcapacity|max|maximum|maxmw|"
             "pgmax|maxgeneration"},
    {"pmin", "minpower|minimumpower|minoutput|minimumoutput|mincapacity|min|minimum|minmw|pgmin|"
             "mingeneration|minstablegeneration|minload"},
    {"no_load_cost", "noload|fixedcost|constantcost"},
    {"linear_cost", "linear|variablecost|marginalcost|incrementalcost"},
    {"quadratic_cost", "quadratic"},
    {"min_up", "minuptime|minimumup|minimumuptime|mut|uptime|minon|minontime|minruntime"},
    {"min_down", "mindowntime|minimumdown|minimumdowntime|mdt|downtime|minoff|minofftime"},
    {"initial_hours", "initialstatus|initialstate|inistate|initstatus|initstate|initialcondition"},
    {"initial_power", "initialoutput|p0"},
    {"ramp_up", "rampuprate|rampuplimit|ru"},
    {"ramp_down", "rampdownrate|rampdownlimit|rd"},
    {"startup_limit", "startlimit|startupramp"},
    {"shutdown_limit", "stoplimit|shutdownramp"},
    {"hot_start_cost", "hotstart|hotstartupcost|hotcost|startcost|startupcost|hsc"},
    {"cold_start_cost", "coldstart|coldstartupcost|coldcost|csc"},
    {"cold_start_hours", "coldstarttime|coldstarthrs|coldhours|csh"},
    {"shutdown_cost", "stopcost"},
    {"co2_rate", "co2|emissionrate|emissionfactor|co2intensity"},
    {"from", "fromperiod|first|firstperiod|start|frombus"},
    {"to", "toperiod|last|lastperiod|end|until|tobus"},
    {"status", "state"},
    {"load_share", "share|load"},
    {"reactance", "x"},
    {"limit", "rating|capacity|flowlimit|maxflow"},
    {"time_zone", "zone|tz"},
    {"step_minutes", "step|timestep|resolution"},
    {"demand",
     "load|systemload|totalload|systemdemand|loadforecast|demandforecast|last|carga|demanda"},
    {"losses", "loss|transmissionlosses"},
    {"reserve", "reserves|spinningreserve|reserverequirement|reserverequired"},
    {"price", "spotprice|energyprice|marketprice|preis|precio"},
    {"temperature", "temp|airtemperature"},
    {"outage", "out|off|maintenance|unavailable"},
    {"derated", "derate|derating"},
};

char *stk_heading_key(const char *heading)
{
    GString *key = g_string_new(NULL);
    int depth = 0;
    for (const char *at = heading; *at && key->len < MAX_KEY_BYTES; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        if (c == '(' || c == '[')
            depth++;
        else if (c == ')' || c == ']')
            depth = MAX(depth - 1, 0);
        else if (depth == 0 && g_unichar_isalnum(c))
            g_string_append_unichar(key, c == 0x2082 ? '2' : g_unichar_tolower(c));
    }
    return g_string_free(key, FALSE);
}

static gboolean has_key(const char *text, const char *key)
{
    g_autofree char *own = stk_heading_key(text);
    return g_str_equal(own, key);
}

static gboolean is_alias(const char *key, const char *alias)
{
    for (gsize i = 0; i < G_N_ELEMENTS(aliases); i++)
        if (g_str_equal(aliases[i].key, key))
            return stk_word_in(alias, aliases[i].aliases);
    return FALSE;
}

static gboolean is_other_name(const char *wanted, const char *key, const char *label)
{
    return is_alias(key, wanted) ||
           (label && (has_key(label, wanted) || has_key(_(label), wanted)));
}

static const StkField *find_field(const StkField *fields, int count, const char *wanted)
{
    for (int i = 0; i < count && *wanted; i++)
        if (has_key(fields[i].key, wanted))
            return &fields[i];
    for (int i = 0; i < count && *wanted; i++)
        if (is_other_name(wanted, fields[i].key, fields[i].label))
            return &fields[i];
    return NULL;
}

/* The key of "Pmax MW" or "demand_mw" without the measure; NULL if there is none. */
static char *key_before_measure(const char *heading)
{
    g_autofree char *measure = stk_heading_measure(heading);
    if (!measure || !g_str_has_suffix(heading, measure))
        return NULL;
    g_autofree char *head = g_strndup(heading, strlen(heading) - strlen(measure));
    return stk_heading_key(head);
}

static const StkField *match(const StkField *fields, int count, const char *heading)
{
    for (int i = 0; i < count; i++)
        if (g_str_equal(fields[i].key, heading))
            return &fields[i];
    g_autofree char *key = stk_heading_key(heading);
    const StkField *field = find_field(fields, count, key);
    g_autofree char *shorter = field ? NULL : key_before_measure(heading);
    return shorter ? find_field(fields, count, shorter) : field;
}

const StkField *stk_match_field(const StkRecordType *type, const char *heading)
{
    return match(type->fields, type->n_fields, heading);
}

int stk_match_series(const char *heading)
{
    const StkField *field = match(stk_series_fields, STK_N_SERIES, heading);
    return field ? (int)(field - stk_series_fields) : -1;
}

int stk_match_choice(const StkChoice *choices, const char *text)
{
    for (int i = 0; choices[i].key; i++)
        if (g_ascii_strcasecmp(choices[i].key, text) == 0)
            return i;
    g_autofree char *key = stk_heading_key(text);
    for (int i = 0; choices[i].key && *key; i++)
        if (has_key(choices[i].key, key) || is_other_name(key, choices[i].key, choices[i].label))
            return i;
    return -1;
}

gboolean stk_heading_is(const char *heading, const char *keys)
{
    g_autofree char *key = stk_heading_key(heading);
    g_autofree char *shorter = key_before_measure(heading);
    return stk_word_in(key, keys) || (shorter && stk_word_in(shorter, keys));
}
