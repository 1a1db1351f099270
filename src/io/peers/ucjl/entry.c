#include "io/peers/ucjl/entry.h"

#include "io/text/words.h"

#define INVESTMENT "Investment cost ($)"

static gboolean is_null(const char *value)
{
    return strncmp(value, "null", 4) == 0;
}

/* Most of these files are one long line, so the entry's name is the place that helps. */
static gboolean take_error(const StkUcjlEntry *entry, GError *error)
{
    g_autofree char *excerpt = entry->name ? stk_excerpt(entry->name) : NULL;
    g_autofree char *sentence = excerpt ? g_strdup_printf(_("It belongs to “%s”."), excerpt) : NULL;

    if (sentence)
        stk_error_append(&error, sentence);
    return stk_peer_take_error(entry->peer, NULL, error);
}

gboolean stk_ucjl_fail(const StkUcjlEntry *entry, const char *key, const char *format, ...)
{
    if (entry->peer->error)
        return FALSE;

    va_list arguments;
    va_start(arguments, format);
    GError *error = g_error_new_valist(STK_ERROR, STK_ERROR_INPUT, format, arguments);
    va_end(arguments);
    const char *value = key ? stk_ucjl_member(entry, key) : NULL;
    stk_json_blame(entry->instance->json, value ? value : entry->object, key, &error);
    return take_error(entry, error);
}

const char *stk_ucjl_member(const StkUcjlEntry *entry, const char *key)
{
    const char *value = stk_json_member(entry->object, key);
    return value && !is_null(value) ? value : NULL;
}

StkUcjlEntry stk_ucjl_section(StkUcjl *instance, const char *section, const char *known)
{
    StkUcjlEntry entry = {instance, instance->peer, known, NULL, instance->json->root};
    const char *value = stk_ucjl_member(&entry, section);

    if (value && *value != '{' && (*value != '[' || stk_json_first(value)))
        stk_ucjl_fail(&entry, section, _("An object in braces is expected here."));
    else if (value)
        entry.next = stk_json_first(value);
    return entry;
}

void stk_ucjl_omit_unknown_keys(const StkUcjlEntry *entry)
{
    for (const char *key = stk_json_first(entry->object); key; key = stk_json_next(key)) {
        g_autofree char *text = stk_json_string(key);
        if (is_null(stk_json_value_of(key)) || stk_word_in(text, entry->known))
            continue;
        if (entry->instance->version < 5)
            stk_peer_omit(entry->peer, STK_HARMLESS,
                          _("Keys that UnitCommitment.jl itself does not use are ignored."), text);
        else if (strstr(text, "MVA") || strstr(text, "p.u.") || stk_has_word(text, "type|voltage"))
            stk_peer_omit(entry->peer, STK_HARMLESS,
                          _("What only an AC power flow needs is ignored."), text);
        else
            stk_peer_omit(entry->peer, STK_COULD_MATTER,
                          _("Keys that Stoker cannot model are ignored."), text);
    }
}

gboolean stk_ucjl_next(StkUcjlEntry *entry)
{
    g_clear_pointer(&entry->name, g_free);
    if (!entry->next || entry->peer->error)
        return FALSE;
    entry->name = stk_json_string(entry->next);
    entry->object = stk_json_value_of(entry->next);
    entry->next = stk_json_next(entry->next);
    if (*entry->object != '{')
        return stk_ucjl_fail(entry, NULL, _("An object in braces is expected here."));
    if (entry->known)
        stk_ucjl_omit_unknown_keys(entry);
    if (entry->instance->version < 5)
        return TRUE;

    g_autofree double *investment = stk_ucjl_values(entry, INVESTMENT, 0);
    return stk_peer_most(entry->peer, investment) <= 0 ||
           stk_ucjl_fail(entry, INVESTMENT,
                         _("This is a study of capacity expansion. Stoker schedules the plant "
                           "that exists, and would misrepresent it."));
}

void stk_ucjl_entry_clear(StkUcjlEntry *entry)
{
    g_free(entry->name);
}

static double number_at(const StkUcjlEntry *entry, const char *key, const char *value)
{
    double number = 0;
    GError *error = NULL;

    if (entry->peer->error ||
        stk_json_need_number(entry->instance->json, entry->object, value, key, &number, &error))
        return number;
    take_error(entry, error);
    return 0;
}

double stk_ucjl_number(const StkUcjlEntry *entry, const char *key, double fallback)
{
    const char *value = stk_ucjl_member(entry, key);
    return value || isnan(fallback) ? number_at(entry, key, value) : fallback;
}

double *stk_ucjl_values_at(const StkUcjlEntry *entry, const char *key, const char *value,
                           gboolean has_gaps)
{
    if (!value || *value != '[')
        return stk_peer_new_values(entry->peer, number_at(entry, key, value));

    double *values = stk_peer_new_values(entry->peer, 0);
    const char *item = stk_json_first(value);
    int t = 0;
    for (; item && t < entry->peer->n_periods; item = stk_json_next(item), t++)
        values[t] = has_gaps && is_null(item) ? NAN : number_at(entry, key, item);
    if (item || t < entry->peer->n_periods)
        stk_ucjl_fail(entry, key, _("The number of values is %d, but the number of periods is %d."),
                      stk_json_count(value, G_MAXINT), entry->peer->n_periods);
    return values;
}

double *stk_ucjl_values(const StkUcjlEntry *entry, const char *key, double fallback)
{
    const char *value = stk_ucjl_member(entry, key);
    return value || isnan(fallback) ? stk_ucjl_values_at(entry, key, value, FALSE)
                                    : stk_peer_new_values(entry->peer, fallback);
}

double stk_ucjl_steady(const StkUcjlEntry *entry, const char *key, double fallback)
{
    g_autofree double *values = stk_ucjl_values(entry, key, fallback);
    return stk_peer_steady(entry->peer, values, key, entry->name);
}

const char *stk_ucjl_first(const StkUcjlEntry *entry, const char *key)
{
    const char *list = stk_ucjl_member(entry, key);

    if (list && *list != '[')
        stk_ucjl_fail(entry, key, _("A list in square brackets is expected here."));
    return list && !entry->peer->error ? stk_json_first(list) : NULL;
}

const char *stk_ucjl_bus(const StkUcjlEntry *entry, const char *key)
{
    g_autofree char *name = stk_json_string(stk_ucjl_member(entry, key));
    const StkBus *bus = name ? g_hash_table_lookup(entry->peer->buses, name) : NULL;

    if (!name)
        stk_ucjl_fail(entry, key, _("The name of a bus is needed here."));
    else if (!g_hash_table_contains(entry->instance->buses, name))
        stk_ucjl_fail(entry, key, _("There is no bus named “%s”."), name);
    return bus ? bus->name : "";
}
