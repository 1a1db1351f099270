#include "app/import/questions.h"

#include "app/widgets/choosers.h"

#include <glib/gi18n-lib.h>

typedef struct {
    GtkWindow *window;
    StkQuestion question;
    StkAnswers answers;
    StkAnsweredFunc answered;
    char *path;
} Asking;

void stk_answers_copy(StkAnswers *to, const StkAnswers *from)
{
    to->options = from->options;
    to->options.time_zone = to->time_zone = g_strdup(from->time_zone);
    to->options.from = to->from = g_strdup(from->from);
}

void stk_answers_clear(StkAnswers *answers)
{
    g_free(answers->time_zone);
    g_free(answers->from);
    *answers = (StkAnswers){0};
}

static void asking_free(gpointer data)
{
    Asking *asking = data;
    stk_answers_clear(&asking->answers);
    g_free(asking->path);
    g_free(asking);
}

static const StkChoice *choices_for(StkQuestion question)
{
    switch (question) {
    case STK_QUESTION_DECIMAL_MARK:
        return stk_decimal_mark_choices;
    case STK_QUESTION_DATE_ORDER:
        return stk_date_order_choices;
    case STK_QUESTION_COEFFICIENT_ORDER:
        return stk_coefficient_order_choices;
    case STK_QUESTION_ENCODING:
        return stk_encoding_choices;
    default:
        return NULL;
    }
}

static void on_open(AdwMessageDialog *dialog, const char *response, Asking *asking)
{
    GtkWidget *control = adw_message_dialog_get_extra_child(dialog);
    StkReadOptions *options = &asking->answers.options;
    guint choice =
        GTK_IS_DROP_DOWN(control) ? gtk_drop_down_get_selected(GTK_DROP_DOWN(control)) + 1 : 0;
    if (asking->question == STK_QUESTION_DECIMAL_MARK)
        options->decimal_mark = choice;
    else if (asking->question == STK_QUESTION_DATE_ORDER)
        options->date_order = choice;
    else if (asking->question == STK_QUESTION_COEFFICIENT_ORDER)
        options->coefficient_order = choice;
    else if (asking->question == STK_QUESTION_ENCODING)
        options->encoding = stk_encoding_choices[choice].key;
    else
        stk_set_text(&asking->answers.time_zone,
                     stk_zone_button_get_zone(STK_ZONE_BUTTON(control)));
    options->time_zone = asking->answers.time_zone;
    asking->answered(asking->window, &asking->answers, asking->path);
}

gboolean stk_ask_question(GtkWindow *window, StkQuestion question, const char *message,
                          const StkAnswers *so_far, StkAnsweredFunc answered, const char *path)
{
    const StkChoice *choices = choices_for(question);
    if (!choices && question != STK_QUESTION_TIME_ZONE)
        return FALSE;
    GtkWidget *control = g_object_new(choices ? GTK_TYPE_DROP_DOWN : STK_TYPE_ZONE_BUTTON, NULL);
    /* The first choice is "automatic", which has just failed. */
    if (choices)
        stk_drop_down_show_choices(GTK_DROP_DOWN(control), choices + 1, 0);
    else
        stk_zone_button_set_zone(STK_ZONE_BUTTON(control), "UTC");
    gtk_accessible_update_property(GTK_ACCESSIBLE(control), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("How to read the file"), -1);

    Asking *asking = g_new(Asking, 1);
    *asking = (Asking){window, question, .answered = answered, .path = g_strdup(path)};
    stk_answers_copy(&asking->answers, so_far);
    AdwMessageDialog *dialog =
        ADW_MESSAGE_DIALOG(adw_message_dialog_new(window, _("How Should This Be Read?"), message));
    adw_message_dialog_set_extra_child(dialog, control);
    adw_message_dialog_add_responses(dialog, "close", _("_Cancel"), "open", _("_Open"), NULL);
    adw_message_dialog_set_response_appearance(dialog, "open", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "open");
    g_object_set_data_full(G_OBJECT(dialog), "asking", asking, asking_free);
    g_signal_connect(dialog, "response::open", G_CALLBACK(on_open), asking);
    gtk_window_present(GTK_WINDOW(dialog));
    return TRUE;
}

char *stk_describe_warnings(const StkReadLog *log, guint most)
{
    if (!log->warnings)
        return NULL;
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < MIN(log->warnings->len, most); i++)
        g_string_append_printf(text, "%s%s", i > 0 ? "\n" : "",
                               (const char *)log->warnings->pdata[i]);
    if (log->warnings->len > most) {
        guint rest = log->warnings->len - most;
        g_string_append_c(text, '\n');
        g_string_append_printf(text,
                               g_dngettext(GETTEXT_PACKAGE, "There is %u more warning.",
                                           "There are %u more warnings.", rest),
                               rest);
    }
    return g_string_free(text, FALSE);
}
