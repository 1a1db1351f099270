#include "app/application.h"

#include "app/help/help-window.h"
#include "app/widgets/dialogs.h"
#include "app/widgets/tooltips.h"
#include "app/window-private.h"
#include "io/examples.h"
#include "stoker-resources.h"

#include <glib/gi18n-lib.h>

#define EXIT_USAGE 2

struct _StkApplication {
    AdwApplication parent;
    char *example;
    gboolean solve;
};

G_DEFINE_FINAL_TYPE(StkApplication, stk_application, ADW_TYPE_APPLICATION)

/* Undo, redo and paste are bound on the window, so that a text entry gets its turn first. */
static const struct {
    const char *action;
    const char *keys[4];
} accelerators[] = {
    {"app.help", {"F1"}},
    {"app.new-window", {"<Control><Shift>n"}},
    {"app.quit", {"<Control>q"}},
    {"win.new", {"<Control>n"}},
    {"win.open", {"<Control>o"}},
    {"win.save", {"<Control>s"}},
    {"win.save-as", {"<Control><Shift>s"}},
    {"win.import", {"<Control>i"}},
    {"win.close-project", {"<Control>w"}},
    {"win.search", {"<Control>f"}},
    {"runs.run", {"F5", "<Control>Return"}},
    {"runs.run-options", {"<Control>r"}},
    {"runs.compare", {"<Control><Shift>r"}},
    {"runs.stop", {"<Control>period"}},
    {"runs.export-pdf", {"<Control>e"}},
    {"runs.print", {"<Control>p"}},
    {"runs.zoom-in", {"<Control>plus", "<Control>equal", "<Control>KP_Add"}},
    {"runs.zoom-out", {"<Control>minus", "<Control>KP_Subtract"}},
    {"runs.zoom-reset", {"<Control>0"}},
};

static StkWindow *present_new_window(GApplication *application)
{
    StkWindow *window = stk_window_new(GTK_APPLICATION(application));
    gtk_window_present(GTK_WINDOW(window));
    return window;
}

static void on_new_window(GSimpleAction *action, GVariant *parameter, gpointer application)
{
    present_new_window(application);
}

static void on_quit(GSimpleAction *action, GVariant *parameter, gpointer application)
{
    g_autolist(GtkWindow) windows = g_list_copy_deep(gtk_application_get_windows(application),
                                                     (GCopyFunc)(GCallback)g_object_ref, NULL);
    for (GList *item = windows; item; item = item->next)
        gtk_window_close(item->data);
}

static void on_help(GSimpleAction *action, GVariant *parameter, gpointer application)
{
    stk_help_window_present(application);
}

static void on_about(GSimpleAction *action, GVariant *parameter, gpointer application)
{
    adw_show_about_window(
        gtk_application_get_active_window(application), "application-name", "Stoker",
        "application-icon", STK_APP_ID, "version", STK_VERSION, "comments",
        _("Decides which power plants run next week, for least cost or most profit, "
          "with a checked schedule and a proved gap."),
        "license-type", GTK_LICENSE_MIT_X11, NULL);
}

static void stk_application_startup(GApplication *application)
{
    static const GActionEntry actions[] = {
        {"new-window", on_new_window}, {"quit", on_quit}, {"help", on_help}, {"about", on_about}};
    G_APPLICATION_CLASS(stk_application_parent_class)->startup(application);
    g_action_map_add_action_entries(G_ACTION_MAP(application), actions, G_N_ELEMENTS(actions),
                                    application);
    for (size_t i = 0; i < G_N_ELEMENTS(accelerators); i++)
        gtk_application_set_accels_for_action(GTK_APPLICATION(application), accelerators[i].action,
                                              accelerators[i].keys);
    for (int page = 0; page <= STK_PAGE_STUDIES; page++) {
        g_autofree char *action = g_strdup_printf("win.page(%d)", page);
        g_autofree char *key = g_strdup_printf("<Alt>%d", page + 1);
        gtk_application_set_accels_for_action(GTK_APPLICATION(application), action,
                                              (const char *[]){key, NULL});
    }
    stk_dialogs_install_manners();
    stk_tooltips_let_pointer_through();
    gtk_window_set_default_icon_name(STK_APP_ID);
}

static void stk_application_activate(GApplication *application)
{
    StkApplication *self = STK_APPLICATION(application);
    StkWindow *window = present_new_window(application);
    if (!self->example)
        return;
    stk_window_open_example(window, self->example, self->solve);
    stk_window_offer_recovery(window);
}

static void stk_application_open(GApplication *application, GFile **files, int n_files,
                                 const char *hint)
{
    for (int i = 0; i < n_files; i++) {
        StkWindow *window = present_new_window(application);
        stk_window_open_file(window, files[i], STK_APPLICATION(application)->solve);
        if (i == 0)
            stk_window_offer_recovery(window);
    }
}

static gboolean check_example(const char *name)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (const StkExample *example = stk_examples(); example->name; example++) {
        if (g_str_equal(example->name, name))
            return TRUE;
        g_string_append_printf(names, "  %s\n", example->name);
    }
    g_printerr(_("There is no example called “%s”. The examples are:\n%s"), name, names->str);
    return FALSE;
}

static int stk_application_handle_local_options(GApplication *application, GVariantDict *options)
{
    StkApplication *self = STK_APPLICATION(application);
    if (g_variant_dict_contains(options, "version")) {
        g_print("Stoker %s\n", STK_VERSION);
        return EXIT_SUCCESS;
    }
    self->solve = g_variant_dict_contains(options, "solve");
    if (g_variant_dict_lookup(options, "example", "s", &self->example) &&
        !check_example(self->example))
        return EXIT_USAGE;
    return -1;
}

static void stk_application_finalize(GObject *object)
{
    g_free(STK_APPLICATION(object)->example);
    G_OBJECT_CLASS(stk_application_parent_class)->finalize(object);
}

static void stk_application_class_init(StkApplicationClass *class)
{
    GApplicationClass *application_class = G_APPLICATION_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = stk_application_finalize;
    application_class->startup = stk_application_startup;
    application_class->activate = stk_application_activate;
    application_class->open = stk_application_open;
    application_class->handle_local_options = stk_application_handle_local_options;
    /* Naming the resources keeps the linker from leaving them in the static library. */
    g_resources_register(stk_app_get_resource());
}

static void stk_application_init(StkApplication *self)
{
    GApplication *application = G_APPLICATION(self);
    g_application_set_option_context_parameter_string(application, _("[FILE…]"));
    g_application_set_option_context_summary(
        application,
        _("Opens a project, a case folder, a workbook or a pglib-uc file in a window."));
    g_application_add_main_option(application, "example", 0, 0, G_OPTION_ARG_STRING,
                                  _("Open a built-in example"), _("NAME"));
    g_application_add_main_option(application, "solve", 0, 0, G_OPTION_ARG_NONE,
                                  _("Start a run at once and show its result"), NULL);
    g_application_add_main_option(application, "version", 0, 0, G_OPTION_ARG_NONE,
                                  _("Print the version"), NULL);
}

StkApplication *stk_application_new(void)
{
    g_set_application_name("Stoker");
    /* Each start is a process of its own, so that one project's trouble cannot take another's. */
    return g_object_new(STK_TYPE_APPLICATION, "application-id", STK_APP_ID, "flags",
                        G_APPLICATION_HANDLES_OPEN | G_APPLICATION_NON_UNIQUE, NULL);
}
