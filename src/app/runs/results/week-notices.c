#include "app/runs/results/week-notices.h"

#include "app/runs/control/wording.h"
#include "app/widgets/notice.h"
#include "model/copied.h"
#include "model/weeks/replan.h"

#include <glib/gi18n-lib.h>

struct _StkWeekNotices {
    GtkBox parent_instance;
    StkNotice *elsewhere, *replanned, *copied;
    StkController *controller;
};

G_DEFINE_FINAL_TYPE(StkWeekNotices, stk_week_notices, GTK_TYPE_BOX)

static char *describe_elsewhere(StkController *controller, const StkRun *run)
{
    const StkProfile *current = stk_document_get_profile(stk_controller_get_document(controller));

    if (g_str_equal(current->settings->name, stk_run_profile_name(run)) ||
        stk_run_queue_count(stk_controller_get_queue(controller)) > 0)
        return NULL;
    return g_strdup_printf(_("This run is of “%1$s”. The current profile is “%2$s”."),
                           stk_profile_title(run->problem->input->profile),
                           stk_profile_title(current));
}

static char *describe_replan(const StkProject *project, const StkRun *run)
{
    int index = stk_project_find_replan(project, run);

    if (index < 0)
        return NULL;
    return g_strdup_printf(_("The rest of this week was planned again, in “%s”."),
                           stk_profile_title(g_ptr_array_index(project->profiles, index)));
}

static void refresh(StkWeekNotices *self)
{
    const StkKeptRun *shown = stk_controller_get_shown(self->controller);

    if (shown == NULL)
        return;

    g_autofree char *elsewhere = describe_elsewhere(self->controller, shown->run);
    g_autofree char *replanned =
        describe_replan(stk_controller_get_project(self->controller), shown->run);
    /* Once they are replaced, the run is out of date, and says that instead. */
    const StkProfile *present = stk_controller_get_profile_of(self->controller, shown->run);
    g_autofree char *copied = present == NULL || stk_profile_first_copied_lane(present) >= 0
                                  ? stk_profile_describe_copied(shown->run->problem->input->profile)
                                  : NULL;
    stk_notice_set_text(self->elsewhere, elsewhere);
    stk_notice_set_text(self->replanned, elsewhere == NULL ? replanned : NULL);
    stk_notice_set_text(self->copied, copied);
}

static void show_replan_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkController *controller = STK_WEEK_NOTICES(widget)->controller;
    int index = stk_project_find_replan(stk_controller_get_project(controller),
                                        stk_controller_get_shown(controller)->run);

    if (index >= 0)
        stk_document_set_profile_index(stk_controller_get_document(controller), index);
}

static void show_copied_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkController *controller = STK_WEEK_NOTICES(widget)->controller;

    stk_controller_set_shown(controller, stk_controller_get_shown(controller)->run);
    stk_shell_go_to_period(stk_controller_get_shell(controller), 0);
}

static void finalize(GObject *object)
{
    g_clear_object(&STK_WEEK_NOTICES(object)->controller);
    G_OBJECT_CLASS(stk_week_notices_parent_class)->finalize(object);
}

static void stk_week_notices_class_init(StkWeekNoticesClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    gtk_widget_class_install_action(widget_class, "week.show-replan", NULL, show_replan_action);
    gtk_widget_class_install_action(widget_class, "week.show-copied", NULL, show_copied_action);
}

static StkNotice *add_notice(StkWeekNotices *self, gboolean is_warning, const char *button,
                             const char *action)
{
    StkNotice *notice = stk_notice_new(is_warning);

    stk_notice_add_button(notice, button, action);
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(notice));
    return notice;
}

static void stk_week_notices_init(StkWeekNotices *self)
{
    gtk_orientable_set_orientation(GTK_ORIENTABLE(self), GTK_ORIENTATION_VERTICAL);
    self->elsewhere = add_notice(self, FALSE, _("Run the Current Profile"), "runs.run");
    self->replanned = add_notice(self, FALSE, _("Show the Re-plan"), "week.show-replan");
    self->copied = add_notice(self, TRUE, _("Show the Series"), "week.show-copied");
}

void stk_week_notices_attach(StkWeekNotices *self, StkController *controller)
{
    self->controller = g_object_ref(controller);
    stk_controller_watch(controller, self, G_CALLBACK(refresh));
}
