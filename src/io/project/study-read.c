/* The studies of a project file. Their inputs are read like those of a run. What the pieces mean,
 * and whether their schedules pass the checker, is found when a study is opened. */
#include "io/project/project-reader.h"

#include "io/fail.h"
#include "io/project/pieces.h"
#include "io/text/words.h"

#define PIECE_OVERHEAD 100
#define MOST_PARAMETERS 100

static gboolean start_study(StkProjectReader *reader, GError **error)
{
    StkRunReader *run = &reader->run;

    stk_reader_begin_run(reader);
    run->study = stk_study_new("", run->input, run->options);
    run->stored_study = stk_record_new(&stk_stored_study_type);
    if (!stk_reader_fill_record(reader, run->stored_study, error))
        return FALSE;
    if (isnan(run->stored_study->pieces))
        return STK_BAD_INPUT(error, _("Its parts are incomplete or out of order."));
    stk_study_reset(run->study, (int)run->stored_study->pieces);
    return stk_reader_spend(reader, run->study->n_pieces * sizeof(GVariant *), error);
}

static gboolean start_options(StkProjectReader *reader, GError **error)
{
    return stk_reader_fill_record(reader, reader->run.study->options, error);
}

static gboolean start_parameter(StkProjectReader *reader, GError **error)
{
    StkStudy *study = reader->run.study;
    g_autofree char *key = stk_reader_attribute(reader, "key");
    g_autofree char *value = stk_reader_attribute(reader, "value");
    guint count = g_strv_length(study->parameters);

    if (count == MOST_PARAMETERS)
        return STK_FAIL(error, STK_ERROR_LIMIT,
                        _("There are too many entries of “%s”: the limit is %d."), "parameter",
                        MOST_PARAMETERS);
    study->parameters = g_renew(char *, study->parameters, count + 2);
    study->parameters[count] = g_strconcat(key, "=", value, NULL);
    study->parameters[count + 1] = NULL;
    return TRUE;
}

static gboolean start_piece(StkProjectReader *reader, GError **error)
{
    StkRunReader *run = &reader->run;
    const char *text = stk_xml_attribute(reader->xml, "number");
    guint64 number = 0;

    if (!text || run->study->n_pieces == 0 ||
        !g_ascii_string_to_unsigned(text, 10, 1, run->study->n_pieces, &number, NULL))
        return STK_BAD_INPUT(error, _("Its parts are incomplete or out of order."));
    run->piece = &run->study->pieces[number - 1];
    return TRUE;
}

static gboolean start_given(StkProjectReader *reader, GError **error)
{
    reader->run.piece = &reader->run.study->given;
    return TRUE;
}

static gboolean end_piece(StkProjectReader *reader, const char *text, GError **error)
{
    GVariant **piece = reader->run.piece;

    if (*piece)
        return STK_BAD_INPUT(error, _("Its parts are incomplete or out of order."));
    *piece = stk_piece_from_text(text, error);
    return *piece && stk_reader_spend(reader, g_variant_get_size(*piece) + PIECE_OVERHEAD, error);
}

const StkElement stk_study_elements[] = {
    {"stoker", "study", start_study},
    {"study", "options", start_options},
    {"study", "parameter", start_parameter},
    {"study", "case"},
    {"study", "given", start_given, end_piece},
    {"study", "piece", start_piece, end_piece},
    {NULL},
};

gboolean stk_reader_keep_study(StkProjectReader *reader)
{
    StkRunReader *run = &reader->run;
    const StkStoredStudy *stored = run->stored_study;
    StkStudy *study = run->study;

    if (run->failure) {
        g_autofree char *name = stk_excerpt(stored->name);
        stk_read_log_warn(reader->log, _("%s: The study “%s” cannot be read and is left out. %s"),
                          reader->source, name, run->failure);
        return FALSE;
    }

    g_autoptr(GDateTime) created = g_date_time_new_from_iso8601(stored->created, NULL);
    stk_case_free(study->input);
    study->input = g_steal_pointer(&run->input);
    stk_set_text(&study->kind, stored->kind);
    stk_set_text(&study->version, stored->version);
    study->created = created ? g_date_time_to_unix(created) : 0;
    study->seconds = stored->seconds;
    stk_set_text(&stk_project_add_study(reader->project, study, stored->name)->note, stored->note);
    return TRUE;
}
