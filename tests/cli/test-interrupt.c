#include "harness.h"

#include <pty.h>
#include <signal.h>
#include <unistd.h>

static void wait_for_text(int terminal, const char *text)
{
    g_autoptr(GString) seen = g_string_new(NULL);

    while (!strstr(seen->str, text)) {
        char buffer[256];
        ssize_t length = read(terminal, buffer, sizeof buffer);
        if (length <= 0)
            g_error("The program ended without “%s”:\n%s", text, seen->str);
        g_string_append_len(seen, buffer, length);
    }
}

static void test_interrupt_keeps_best_schedule(void)
{
    g_auto(GStrv) words =
        cli_words("solve example:kazarlis-100-week --gap 0 --time-limit 600 --json best.json");
    GSubprocessLauncher *launcher = g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE);
    g_autofree char *summary = NULL;
    int terminal = -1, child_end = -1;

    g_assert_cmpint(openpty(&terminal, &child_end, NULL, NULL, NULL), ==, 0);
    g_subprocess_launcher_take_stderr_fd(launcher, child_end);
    g_autoptr(GSubprocess) solver =
        g_subprocess_launcher_spawnv(launcher, (const char *const *)words, NULL);
    g_object_unref(launcher);

    wait_for_text(terminal, " gap ");
    g_subprocess_send_signal(solver, SIGINT);
    g_assert_true(g_subprocess_communicate_utf8(solver, NULL, NULL, &summary, NULL, NULL));
    close(terminal);

    g_assert_true(g_subprocess_get_successful(solver));
    stk_assert_contains(summary, "Stopped on request");
    cli(0, "check example:kazarlis-100-week best.json");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    harness_add("/interrupt/keeps-best-schedule", test_interrupt_keeps_best_schedule);
    return g_test_run();
}
