#include "io/peers/common/days.h"

#include "io/text/stamps.h"
#include "model/timeline.h"

char *stk_day_text(int day)
{
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_utc((gint64)day * STK_DAY_SECONDS);
    return time ? g_date_time_format(time, "%F") : g_strdup("?");
}

gboolean stk_peer_has_chosen_days(const StkPeer *peer)
{
    return (peer->options.from && *peer->options.from) || peer->options.days != 0;
}

gboolean stk_peer_choose_days(StkPeer *peer, int first, int last, int *day, int *n_days)
{
    const char *from = peer->options.from;
    g_autofree char *first_text = stk_day_text(first), *last_text = stk_day_text(last);
    StkWhen when = {0};

    *day = first;
    if (from && *from &&
        (!stk_parse_when(from, &when) || when.swappable || when.seconds != 0 ||
         !stk_day_number(when.year, when.month, when.day, day)))
        return stk_peer_fail(peer, STK_ERROR_INPUT, NULL, _("“%1$s” is not a date such as %2$s."),
                             from, first_text);

    double left = last - *day + 1, days = peer->options.days;
    days = days == 0 ? fmin(STK_DAYS_PER_WEEK, left) : isinf(days) ? left : days;
    if (*day < first || left < 1 || days > left)
        return stk_peer_fail(
            peer, STK_ERROR_INPUT, NULL,
            _("The series run from %1$s to %2$s, so the days must lie within those."), first_text,
            last_text);
    *n_days = (int)days;
    return TRUE;
}
