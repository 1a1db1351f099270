#include "io/peers/peers.h"

#include "io/peers/common/csv.h"
#include "io/peers/common/days.h"
#include "io/peers/matpower/matpower.h"
#include "io/peers/pglib/pglib.h"
#include "io/peers/pypsa/pypsa.h"
#include "io/peers/rts/rts.h"
#include "io/peers/ucjl/ucjl.h"
#include "io/text/stamps.h"
#include "io/text/words.h"

char *stk_peers_find_folder(const char *path, StkFormat *format)
{
    g_autofree char *name = g_path_get_basename(path);
    gboolean is_folder = g_file_test(path, G_FILE_TEST_IS_DIR);
    g_autofree char *folder = is_folder ? g_strdup(path) : g_path_get_dirname(path);

    if (!g_file_test(path, G_FILE_TEST_EXISTS) || stk_folder_has(folder, "units.csv"))
        return NULL;
    if (is_folder || stk_word_in(name, "gen.csv|bus.csv|branch.csv|timeseries_pointers.csv")) {
        char *tables = stk_rts_find_tables(folder);
        if (tables) {
            *format = STK_FORMAT_RTS;
            return tables;
        }
    }
    if (!(is_folder || stk_word_in(name, "network.csv|snapshots.csv|buses.csv|generators.csv")) ||
        !stk_pypsa_is_folder(folder))
        return NULL;
    *format = STK_FORMAT_PYPSA;
    return g_steal_pointer(&folder);
}

StkCase *stk_peers_read_folder(const char *folder, StkFormat format, const StkReadOptions *options,
                               StkReadLog *log, GError **error)
{
    g_autoptr(StkPeer) peer = stk_peer_new(folder, options, log);

    if (format == STK_FORMAT_RTS)
        stk_rts_read(peer);
    else
        stk_pypsa_read(peer);
    return stk_peer_finish(peer, error);
}

static gboolean find_days(const char *folder, StkFormat format, const StkReadOptions *options,
                          int *first, int *last)
{
    g_autoptr(StkPeer) peer = stk_peer_new(folder, options, NULL);

    return (format == STK_FORMAT_RTS ? stk_rts_read_days : stk_pypsa_read_days)(peer, first, last);
}

StkCase *stk_peers_read_days_of(const char *folder, StkFormat format, const StkProfile *profile,
                                const StkReadOptions *options, StkReadLog *log, GError **error)
{
    StkReadOptions own = options ? *options : (StkReadOptions){0};
    StkTimeline timeline = stk_profile_timeline(profile);
    gint64 end = stk_timeline_instant(timeline, profile->n_periods);
    int first = 0, last = 0;
    gboolean has_days = find_days(folder, format, options, &first, &last);
    int day = (int)CLAMP(timeline.start / STK_DAY_SECONDS, first, last);
    g_autofree char *from = has_days ? stk_day_text(day) : NULL;

    own.from = from;
    own.days = has_days ? (double)CLAMP((end - 1) / STK_DAY_SECONDS, day, last) - day + 1 : 0;
    return stk_peers_read_folder(folder, format, &own, log, error);
}

StkCase *stk_peers_read_file(GBytes *bytes, const char *path, StkFormat *format,
                             const StkReadOptions *options, StkPlaces *places, StkReadLog *log,
                             GError **error)
{
    g_autoptr(StkPeer) peer = stk_peer_new(path, options, log);

    if (*format == STK_FORMAT_MATPOWER) {
        stk_matpower_read(peer, bytes);
        return stk_peer_finish(peer, error);
    }
    g_autoptr(StkJson) json = stk_json_new(bytes, path, options, log, error);
    if (!json)
        return NULL;
    if (!stk_ucjl_is_instance(json))
        return stk_pglib_read(json, places, error);
    *format = STK_FORMAT_UCJL;
    stk_ucjl_read(peer, json);
    return stk_peer_finish(peer, error);
}

gboolean stk_peers_is_rts(const char *path)
{
    StkFormat format = STK_FORMAT_FOLDER;
    g_autofree char *folder = stk_peers_find_folder(path, &format);

    return folder && format == STK_FORMAT_RTS;
}

gboolean stk_peers_find_days(const char *path, int *first, int *last)
{
    StkFormat format = STK_FORMAT_FOLDER;
    g_autofree char *folder = stk_peers_find_folder(path, &format);

    return folder && find_days(folder, format, NULL, first, last);
}
