#include "io/reading.h"

#include "io/fail.h"

/* More than anyone reads, and few enough that a broken file cannot fill the memory with them. */
#define MAX_WARNINGS 200

const StkChoice stk_decimal_mark_choices[] = {
    {"auto", N_("Automatic")},
    {"point", N_("Point (1,234.5)")},
    {"comma", N_("Comma (1.234,5)")},
    {NULL},
};

const StkChoice stk_date_order_choices[] = {
    {"auto", N_("Automatic")},
    {"day-first", N_("Day first")},
    {"month-first", N_("Month first")},
    {"year-first", N_("Year first")},
    {NULL},
};

const StkChoice stk_coefficient_order_choices[] = {
    {"auto", N_("Automatic")},
    {"constant-first", N_("a + b·P + c·P²")},
    {"quadratic-first", N_("a·P² + b·P + c")},
    {NULL},
};

const StkChoice stk_conventions_choices[] = {
    {"stoker", N_("Whole system")},
    {"plexos", N_("As the PLEXOS run")},
    {NULL},
};

const StkChoice stk_encoding_choices[] = {
    {"", N_("Automatic")},
    {"UTF-8", N_("Unicode (UTF-8)")},
    {"WINDOWS-1252", N_("Western European")},
    {"WINDOWS-1250", N_("Central European")},
    {"WINDOWS-1251", N_("Cyrillic")},
    {"WINDOWS-1253", N_("Greek")},
    {"WINDOWS-1254", N_("Turkish")},
    {"WINDOWS-1256", N_("Arabic")},
    {"CP932", N_("Japanese")},
    {"CP949", N_("Korean")},
    {"GB18030", N_("Simplified Chinese")},
    {"BIG5", N_("Traditional Chinese")},
    {NULL},
};

gboolean stk_days_from_text(const char *text, double *days, GError **error)
{
    guint64 count = 0;

    if (text && g_ascii_strcasecmp(text, "all") == 0) {
        *days = INFINITY;
        return TRUE;
    }
    if (text && *text && !g_ascii_string_to_unsigned(text, 10, 1, G_MAXINT, &count, NULL))
        return STK_BAD_INPUT(error, _("“%s” is neither a number of days nor “all”."), text);
    *days = (double)count;
    return TRUE;
}

void stk_read_log_clear(StkReadLog *log)
{
    g_clear_pointer(&log->warnings, g_ptr_array_unref);
    g_clear_pointer(&log->columns, g_ptr_array_unref);
    *log = (StkReadLog){0};
}

void stk_read_log_add_column(StkReadLog *log, const StkColumnReport *report)
{
    StkColumnReport own = *report;
    const char **texts[] = {&own.source,  &own.table,  &own.heading, &own.key,
                            &own.measure, &own.sample, &own.value};
    gsize size = sizeof own;
    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++) {
        *texts[i] = *texts[i] ? *texts[i] : "";
        size += strlen(*texts[i]) + 1;
    }
    /* One block holds the report and its texts. */
    StkColumnReport *copy = g_malloc(size);
    char *room = (char *)(copy + 1);
    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++) {
        char *end = g_stpcpy(room, *texts[i]);
        *texts[i] = room;
        room = end + 1;
    }
    *copy = own;
    if (!log->columns)
        log->columns = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(log->columns, copy);
}

gboolean stk_read_log_has_room(const StkReadLog *log)
{
    return log && (!log->warnings || log->warnings->len <= MAX_WARNINGS);
}

void stk_read_log_warn(StkReadLog *log, const char *format, ...)
{
    if (!stk_read_log_has_room(log))
        return;
    if (!log->warnings)
        log->warnings = g_ptr_array_new_with_free_func(g_free);
    if (log->warnings->len == MAX_WARNINGS) {
        g_ptr_array_add(log->warnings, g_strdup(_("Further warnings are not shown.")));
        return;
    }

    va_list arguments;
    va_start(arguments, format);
    g_ptr_array_add(log->warnings, g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

void stk_read_log_note_guess(StkReadLog *log, StkQuestion question)
{
    if (stk_read_log_has_room(log) && log->warnings)
        log->guesses[question] = log->warnings->len;
}

void stk_read_log_ask(StkReadLog *log, StkQuestion question, GError *const *error)
{
    if (log && error && g_error_matches(*error, STK_ERROR, STK_ERROR_AMBIGUOUS))
        log->question = question;
}
