#include "app/runs/dialogs/initial-state-dialog.h"

#include "app/pages/initial-estimate.h"

#include <glib/gi18n-lib.h>

static void on_response(AdwMessageDialog *dialog, const char *response, StkShell *shell)
{
    char column[] = "initial_hours";

    if (g_str_equal(response, "enter"))
        stk_shell_go_to_finding(shell, &(StkFinding){.table = "units", .column = column});
    if (g_str_equal(response, "estimate"))
        stk_estimate_initial_state(shell);
    else if (!g_str_equal(response, "cold"))
        return;
    stk_document_settle_initial_state(stk_shell_get_document(shell));

    g_autofree char *action = NULL;
    g_autoptr(GVariant) target = NULL;
    g_action_parse_detailed_name(g_object_get_data(G_OBJECT(dialog), "action"), &action, &target,
                                 NULL);
    gtk_widget_activate_action_variant(GTK_WIDGET(stk_shell_get_host(shell)), action, target);
}

gboolean stk_ask_for_initial_state(StkShell *shell, const char *action)
{
    StkDocument *document = stk_shell_get_document(shell);

    if (stk_document_initial_state_is_settled(document) || stk_document_get_first_error(document) ||
        !stk_initial_state_is_missing(document))
        return FALSE;

    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(
        adw_message_dialog_new(stk_shell_get_host(shell), _("Which Units Are Already Running?"),
                               _("No unit has an initial state, so even the base load would have "
                                 "to start from cold in the "
                                 "first period. Stoker can assume that the cheapest units are "
                                 "running, as many as that period needs.")));
    adw_message_dialog_add_responses(dialog, "close", _("_Cancel"), "cold", _("All Are _Off"),
                                     "enter", _("_Enter the State…"), "estimate",
                                     _("_Assume the Cheapest"), NULL);
    adw_message_dialog_set_response_appearance(dialog, "estimate", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "estimate");
    g_object_set_data_full(G_OBJECT(dialog), "action", g_strdup(action), g_free);
    g_signal_connect_object(dialog, "response", G_CALLBACK(on_response), shell, 0);
    gtk_window_present(GTK_WINDOW(dialog));
    return TRUE;
}
