#include "app/state/document.h"

#include "app/state/left-off.h"
#include "io/disk.h"
#include "io/files.h"
#include "model/effects.h"
#include "model/lanes.h"

#include <glib/gi18n-lib.h>

#define MOST_UNDO_STEPS 500
#define MOST_UNDO_BYTES (256 << 20)

/* The whole project as an edit left it. Keeping copies makes every edit undoable by construction.
 */
typedef struct {
    StkProject *project;
    char *label;        /* of the edit that led here */
    int profile_before; /* the current profile before and after that edit */
    int profile_after;
    int place;
    gboolean saved; /* the file holds this version */
} Version;

struct _StkDocument {
    GObject parent;

    GPtrArray *versions;
    int current;
    int profile;
    int place;
    StkLeftOff *left_off;
    gboolean initial_state_settled;

    StkProject *draft;
    char *draft_label;

    /* Derived from the current version when first asked for. */
    StkCase *input;
    GPtrArray *findings;

    GFile *file;
    char *etag;
    char *name;
};

G_DEFINE_FINAL_TYPE(StkDocument, stk_document, G_TYPE_OBJECT)

enum {
    CHANGED,
    REPLACED,
    IDLE_EDIT,
    N_SIGNALS
};
static guint signals[N_SIGNALS];

static void version_free(gpointer data)
{
    Version *version = data;
    stk_project_free(version->project);
    g_free(version->label);
    g_free(version);
}

static Version *version_at(StkDocument *self, int index)
{
    return g_ptr_array_index(self->versions, index);
}

static Version *add_version(StkDocument *self, StkProject *project)
{
    Version *version = g_new0(Version, 1);
    version->project = project;
    g_ptr_array_add(self->versions, version);
    self->current = (int)self->versions->len - 1;
    return version;
}

static void forget_derived(StkDocument *self)
{
    g_clear_pointer(&self->input, stk_case_free);
    g_clear_pointer(&self->findings, g_ptr_array_unref);
}

static void announce_change(StkDocument *self)
{
    int n_profiles = (int)stk_document_get_project(self)->profiles->len;
    self->profile = CLAMP(self->profile, 0, n_profiles - 1);
    stk_set_text(&self->left_off->profile, stk_document_get_profile(self)->settings->name);
    forget_derived(self);
    g_signal_emit(self, signals[CHANGED], 0);
}

static void forget_saved(StkDocument *self)
{
    for (guint i = 0; i < self->versions->len; i++)
        version_at(self, (int)i)->saved = FALSE;
}

static void set_file(StkDocument *self, GFile *file, const char *name)
{
    char *shown = g_strdup(name && *name ? name : _("Untitled"));
    if (file) {
        g_autofree char *base = g_file_get_basename(file);
        if (g_str_has_suffix(base, ".stoker"))
            *strrchr(base, '.') = '\0';
        g_free(shown);
        shown = g_filename_display_name(base);
    }
    g_set_object(&self->file, file);
    g_free(self->name);
    self->name = shown;
}

static void stk_document_finalize(GObject *object)
{
    StkDocument *self = STK_DOCUMENT(object);
    stk_document_cancel(self);
    forget_derived(self);
    g_ptr_array_unref(self->versions);
    stk_record_free(self->left_off);
    g_clear_object(&self->file);
    g_free(self->etag);
    g_free(self->name);
    G_OBJECT_CLASS(stk_document_parent_class)->finalize(object);
}

static void stk_document_class_init(StkDocumentClass *class)
{
    G_OBJECT_CLASS(class)->finalize = stk_document_finalize;
    signals[CHANGED] = g_signal_new("changed", STK_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                    NULL, G_TYPE_NONE, 0);
    signals[REPLACED] = g_signal_new("replaced", STK_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL,
                                     NULL, NULL, G_TYPE_NONE, 0);
    signals[IDLE_EDIT] = g_signal_new("idle-edit", STK_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL,
                                      NULL, NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void stk_document_init(StkDocument *self)
{
    self->versions = g_ptr_array_new_with_free_func(version_free);
    self->left_off = stk_record_new(&stk_left_off_type);
    add_version(self, stk_project_new())->saved = TRUE;
    set_file(self, NULL, NULL);
}

StkDocument *stk_document_new(void)
{
    return g_object_new(STK_TYPE_DOCUMENT, NULL);
}

void stk_document_replace(StkDocument *self, StkProject *project, GFile *file, const char *name)
{
    g_return_if_fail(self->draft == NULL);

    stk_document_remember_left_off(self);
    g_ptr_array_set_size(self->versions, 0);
    add_version(self, project)->saved = TRUE;
    self->profile = stk_project_current_profile(project);
    stk_record_free(self->left_off);
    self->left_off = stk_record_copy(project->left_off);
    self->initial_state_settled = FALSE;
    set_file(self, file, name);
    stk_document_set_etag(self, NULL);
    forget_derived(self);
    g_signal_emit(self, signals[REPLACED], 0);
    announce_change(self);
}

const StkProject *stk_document_get_project(StkDocument *self)
{
    return version_at(self, self->current)->project;
}

gboolean stk_document_initial_state_is_settled(StkDocument *self)
{
    return self->initial_state_settled || stk_document_get_project(self)->runs->len > 0 ||
           stk_document_get_project(self)->studies->len > 0;
}

void stk_document_settle_initial_state(StkDocument *self)
{
    self->initial_state_settled = TRUE;
}

int stk_document_get_profile_index(StkDocument *self)
{
    return self->profile;
}

void stk_document_set_profile_index(StkDocument *self, int index)
{
    if (index == self->profile)
        return;
    self->profile = index;
    announce_change(self);
}

const StkProfile *stk_document_get_profile(StkDocument *self)
{
    return g_ptr_array_index(stk_document_get_project(self)->profiles, self->profile);
}

const StkCase *stk_document_get_case(StkDocument *self)
{
    if (!self->input)
        self->input = stk_project_make_case(stk_document_get_project(self), self->profile);
    return self->input;
}

const GPtrArray *stk_document_get_findings(StkDocument *self)
{
    if (!self->findings)
        self->findings = stk_case_validate(stk_document_get_case(self));
    return self->findings;
}

const StkFinding *stk_document_get_first_error(StkDocument *self)
{
    const GPtrArray *findings = stk_document_get_findings(self);
    for (guint i = 0; i < findings->len; i++) {
        const StkFinding *finding = findings->pdata[i];
        if (finding->severity == STK_SEVERITY_ERROR)
            return finding;
    }
    return NULL;
}

StkLeftOff *stk_document_get_left_off(StkDocument *self)
{
    return self->left_off;
}

void stk_document_remember_left_off(StkDocument *self)
{
    if (self->file && self->etag && !stk_document_is_dirty(self))
        stk_left_off_remember(g_file_peek_path(self->file), self->etag, self->left_off);
}

StkProject *stk_document_dup_project(StkDocument *self)
{
    StkProject *copy = stk_project_copy(stk_document_get_project(self));
    stk_record_free(copy->left_off);
    copy->left_off = stk_record_copy(self->left_off);
    return copy;
}

StkProject *stk_document_begin(StkDocument *self, const char *label)
{
    g_return_val_if_fail(self->draft == NULL, self->draft);

    self->draft = stk_project_copy(stk_document_get_project(self));
    self->draft_label = g_strdup(label);
    return self->draft;
}

StkProfile *stk_document_draft_profile(StkDocument *self)
{
    g_return_val_if_fail(self->draft != NULL, NULL);

    return g_ptr_array_index(self->draft->profiles, self->profile);
}

void stk_document_cancel(StkDocument *self)
{
    g_clear_pointer(&self->draft, stk_project_free);
    g_clear_pointer(&self->draft_label, g_free);
}

static gboolean projects_equal(const StkProject *a, const StkProject *b)
{
    if (a->profiles->len != b->profiles->len || a->runs->len != b->runs->len ||
        a->studies->len != b->studies->len || a->failed_runs != b->failed_runs ||
        !stk_record_equal(a->settings, b->settings) || !stk_fleet_equal(a->fleet, b->fleet))
        return FALSE;
    if (!stk_records_equal(a->calendar, b->calendar) ||
        !stk_records_equal(a->mapping, b->mapping) || a->imports->len != b->imports->len)
        return FALSE;
    for (guint i = 0; i < a->imports->len; i++)
        if (!stk_import_equal(a->imports->pdata[i], b->imports->pdata[i]))
            return FALSE;
    for (guint i = 0; i < a->profiles->len; i++)
        if (!stk_profile_equal(a->profiles->pdata[i], b->profiles->pdata[i]))
            return FALSE;
    for (guint i = 0; i < a->runs->len; i++) {
        const StkKeptRun *x = a->runs->pdata[i], *y = b->runs->pdata[i];
        if (x->run != y->run || !g_str_equal(x->name, y->name) || !g_str_equal(x->note, y->note))
            return FALSE;
    }
    for (guint i = 0; i < a->studies->len; i++) {
        const StkKeptStudy *x = a->studies->pdata[i], *y = b->studies->pdata[i];
        if (x->study != y->study || !g_str_equal(x->name, y->name))
            return FALSE;
    }
    return TRUE;
}

static gsize rough_size(const StkProject *project)
{
    gsize size = ((gsize)project->fleet->units->len * 3 + project->calendar->len) * sizeof(StkUnit);
    for (guint i = 0; i < project->profiles->len; i++) {
        const StkProfile *profile = project->profiles->pdata[i];
        gsize n_series = (gsize)stk_profile_n_lanes(profile);
        size += n_series * profile->n_periods * sizeof(double);
        size += (profile->availability->len + profile->initial_states->len) * sizeof(StkUnit) / 2;
    }
    return MAX(size, 1);
}

static void trim_history(StkDocument *self)
{
    gsize affordable = MOST_UNDO_BYTES / rough_size(stk_document_get_project(self));
    int excess = self->current - (int)CLAMP(affordable, 10, MOST_UNDO_STEPS);
    if (excess > 0) {
        g_ptr_array_remove_range(self->versions, 0, excess);
        self->current -= excess;
    }
}

void stk_document_commit_to_profile(StkDocument *self, int index)
{
    g_return_if_fail(self->draft != NULL);

    if (projects_equal(self->draft, stk_document_get_project(self))) {
        stk_document_cancel(self);
        stk_document_set_profile_index(self, index);
        return;
    }
    g_autoptr(StkCase) before =
        index == self->profile ? stk_case_copy(stk_document_get_case(self)) : NULL;
    g_ptr_array_set_size(self->versions, self->current + 1);
    Version *version = add_version(self, g_steal_pointer(&self->draft));
    version->label = g_steal_pointer(&self->draft_label);
    version->place = self->place;
    version->profile_before = self->profile;
    version->profile_after = self->profile = index;
    trim_history(self);
    announce_change(self);
    g_autoptr(GPtrArray) idle =
        before ? stk_case_idle_edits(before, stk_document_get_case(self)) : NULL;
    if (idle && idle->len > 0)
        g_signal_emit(self, signals[IDLE_EDIT], 0, idle->pdata[0]);
}

void stk_document_commit(StkDocument *self)
{
    stk_document_commit_to_profile(self, self->profile);
}

void stk_document_add_run(StkDocument *self, const StkRun *run, const char *name)
{
    for (guint i = 0; i < self->versions->len; i++)
        stk_project_add_run(version_at(self, (int)i)->project, run, name);
    stk_document_mark_dirty(self);
}

void stk_document_add_study(StkDocument *self, const StkStudy *study, const char *name)
{
    for (guint i = 0; i < self->versions->len; i++)
        stk_project_add_study(version_at(self, (int)i)->project, study, name);
    stk_document_mark_dirty(self);
}

void stk_document_update_study(StkDocument *self, const StkStudy *before, const StkStudy *after)
{
    for (guint i = 0; i < self->versions->len; i++) {
        const GPtrArray *studies = version_at(self, (int)i)->project->studies;
        for (guint j = 0; j < studies->len; j++) {
            StkKeptStudy *kept = studies->pdata[j];
            if (kept->study == before) {
                stk_study_unref(kept->study);
                kept->study = stk_study_ref(after);
            }
        }
    }
    stk_document_mark_dirty(self);
}

const char *stk_document_get_undo_label(StkDocument *self)
{
    return self->current > 0 ? version_at(self, self->current)->label : NULL;
}

const char *stk_document_get_redo_label(StkDocument *self)
{
    int next = self->current + 1;
    return next < (int)self->versions->len ? version_at(self, next)->label : NULL;
}

void stk_document_undo(StkDocument *self)
{
    if (!stk_document_get_undo_label(self))
        return;
    const Version *undone = version_at(self, self->current--);
    self->profile = undone->profile_before;
    self->place = undone->place;
    announce_change(self);
}

void stk_document_redo(StkDocument *self)
{
    if (!stk_document_get_redo_label(self))
        return;
    const Version *redone = version_at(self, ++self->current);
    self->profile = redone->profile_after;
    self->place = redone->place;
    announce_change(self);
}

void stk_document_set_place(StkDocument *self, int place)
{
    self->place = place;
}

int stk_document_get_place(StkDocument *self)
{
    return self->place;
}

gboolean stk_document_is_dirty(StkDocument *self)
{
    return !version_at(self, self->current)->saved;
}

void stk_document_mark_dirty(StkDocument *self)
{
    forget_saved(self);
    g_signal_emit(self, signals[CHANGED], 0);
}

GFile *stk_document_get_file(StkDocument *self)
{
    return self->file;
}

const char *stk_document_get_name(StkDocument *self)
{
    return self->name;
}

const char *stk_document_get_etag(StkDocument *self)
{
    return self->etag;
}

void stk_document_set_etag(StkDocument *self, const char *etag)
{
    char *copy = g_strdup(etag);
    g_free(self->etag);
    self->etag = copy;
}

gboolean stk_document_changed_on_disk(StkDocument *self)
{
    if (!self->file || !self->etag)
        return FALSE;
    g_autofree char *etag = stk_file_etag(g_file_peek_path(self->file));
    return etag && !g_str_equal(etag, self->etag);
}

gboolean stk_document_save(StkDocument *self, GFile *file, GError **error)
{
    const char *path = g_file_peek_path(file);
    if (!path) {
        g_set_error_literal(
            error, G_IO_ERROR, G_IO_ERROR_NOT_SUPPORTED,
            _("Stoker can save only to a folder that is mounted on this computer."));
        return FALSE;
    }
    gboolean same_file = self->file && g_file_equal(file, self->file);
    g_autofree char *etag = same_file ? g_strdup(self->etag) : NULL;
    g_autoptr(StkProject) project = stk_document_dup_project(self);
    if (!stk_save_project(project, path, &etag, error))
        return FALSE;

    set_file(self, file, NULL);
    stk_document_set_etag(self, etag);
    forget_saved(self);
    version_at(self, self->current)->saved = TRUE;
    g_signal_emit(self, signals[CHANGED], 0);
    return TRUE;
}
