#include "cli/terminal.h"

#include <signal.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define CLEAR_LINE "\r\033[K"
#define PROGRESS_INTERVAL (100 * G_TIME_SPAN_MILLISECOND)

static GCancellable *interrupt;
static sigset_t interrupt_signals;
static gint64 progress_shown_at;

static gpointer wait_for_signals(gpointer unused)
{
    int number = 0;

    sigwait(&interrupt_signals, &number);
    gint64 first = g_get_monotonic_time();
    g_cancellable_cancel(interrupt);
    /* timeout(1) and some shells deliver one request twice. */
    do
        sigwait(&interrupt_signals, &number);
    while (g_get_monotonic_time() - first < G_TIME_SPAN_SECOND);
    _exit(128 + number);
}

/* A thread and not a handler: cancelling takes a lock, and Clp replaces handlers with its own. */
GCancellable *cli_catch_interrupt(void)
{
    sigemptyset(&interrupt_signals);
    sigaddset(&interrupt_signals, SIGINT);
    sigaddset(&interrupt_signals, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &interrupt_signals, NULL);
    interrupt = g_cancellable_new();
    g_thread_unref(g_thread_new("signals", wait_for_signals, NULL));
    return interrupt;
}

void cli_show_progress(const char *format, ...)
{
    gint64 now = g_get_monotonic_time();
    struct winsize window = {0};
    va_list arguments;

    if (now - progress_shown_at < PROGRESS_INTERVAL ||
        ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0)
        return;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    /* A line that wraps could not be taken back. */
    if (window.ws_col > 0 && g_utf8_strlen(line, -1) >= window.ws_col)
        *g_utf8_offset_to_pointer(line, window.ws_col - 1) = '\0';
    g_printerr(CLEAR_LINE "%s", line);
    progress_shown_at = now;
}

void cli_clear_progress(void)
{
    if (progress_shown_at != 0)
        g_printerr(CLEAR_LINE);
    progress_shown_at = 0;
}
