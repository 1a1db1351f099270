#include "model/profile.h"
#include "model/time-zone.h"

#define JULY_2027 1814443200
#define UNKNOWN 9999

static void test_names(void)
{
    static const struct {
        const char *name;
        int minutes; /* ahead of UTC, in July */
    } cases[] = {
        {"UTC+7", 420},
        {"GMT+7", 420},
        {"utc +07:00", 420},
        {"(UTC+07:00)", 420},
        {"+7", 420},
        {"+0700", 420},
        {"UTC-3", -180},
        {"UTC−03:30", -210},
        {"UTC+5.5", 330},
        {"GMT+5:45", 345},
        {"UTC+530", 330},
        {"UTC+0", 0},
        {"", 0},
        {"utc", 0},
        {"EST", -300},
        {"CET", 120},
        {"EST5EDT", -240},
        {"america/new york", -240},
        {"Etc/GMT+7", -420},
        {"JST-9", 540},
        {"EST5", -300},
        {"ICT+7", UNKNOWN},
        {"CET+1", UNKNOWN},
        {"UTC7", UNKNOWN},
        {"UTC+15", UNKNOWN},
        {"UTC+5.3", UNKNOWN},
        {"(UTC+01:00) Amsterdam", UNKNOWN},
        {"leapseconds", UNKNOWN},
        {"Mars/Olympus", UNKNOWN},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GTimeZone) zone = stk_time_zone_find(cases[i].name);
        g_test_message("%s", cases[i].name);
        gint64 ahead = zone ? (JULY_2027 - stk_zone_first_instant(zone, JULY_2027)) / 60 : UNKNOWN;
        g_assert_cmpint(ahead, ==, cases[i].minutes);
    }
}

static void test_start_at_a_clock_change(void)
{
    static const char *const cases[][3] = {
        {"Europe/Berlin", "2026-10-25T02:00:00", "02:00 +0200"},
        {"Europe/Berlin", "2026-10-25T02:00:00+01:00", "02:00 +0100"},
        {"Europe/Dublin", "2026-10-25T01:30:00", "01:30 +0100"},
        {"America/Chicago", "2026-11-01T01:00:00", "01:00 -0500"},
        {"America/Santiago", "2026-09-06T00:00:00", "01:00 -0300"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(StkProfile) profile = stk_profile_new("", 1);
        stk_set_text(&profile->settings->time_zone, cases[i][0]);
        stk_set_text(&profile->settings->start, cases[i][1]);
        g_autoptr(GDateTime) start = stk_profile_period_start(profile, 0);
        g_autofree char *shown = g_date_time_format(start, "%H:%M %z");
        g_assert_cmpstr(shown, ==, cases[i][2]);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/time-zone/names", test_names);
    g_test_add_func("/time-zone/start-at-a-clock-change", test_start_at_a_clock_change);
    return g_test_run();
}
