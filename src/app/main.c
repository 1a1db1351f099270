#include "app/application.h"
#include "model/text.h"
#include "solver/heap.h"

#include <glib/gi18n.h>
#include <locale.h>

int main(int argc, char **argv)
{
    stk_keep_freed_memory();
    (void)setlocale(LC_ALL, "");
    stk_find_translations();
    textdomain(GETTEXT_PACKAGE);

    g_autoptr(StkApplication) application = stk_application_new();
    return g_application_run(G_APPLICATION(application), argc, argv);
}
