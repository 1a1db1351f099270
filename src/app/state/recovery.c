#include "app/state/recovery.h"

#include "io/files.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

#define GROUP "Recovery"

struct _StkRecovery {
    GObject parent;

    StkDocument *document;
    char *id;
    guint delay_ms, timer;
    GCancellable *writing; /* NULL unless a write is under way */
    gboolean behind;       /* the document has changed since the last write began */
    gboolean failing;

    GMutex files; /* held while the files or the lock are touched */
    int lock;     /* a descriptor, or -1 */
};

G_DEFINE_FINAL_TYPE(StkRecovery, stk_recovery, G_TYPE_OBJECT)

typedef struct {
    StkProject *project;
    GKeyFile *origin; /* where the project belongs */
} Copy;

static char *recovery_folder(void)
{
    return g_build_filename(g_get_user_state_dir(), "stoker", "recovery", NULL);
}

static char *path_of(const char *id, const char *extension)
{
    g_autofree char *folder = recovery_folder();
    return g_strconcat(folder, G_DIR_SEPARATOR_S, id, extension, NULL);
}

/* -1 if somebody else holds it. The system lets go of it when the process ends, however it ends. */
static int take_lock(const char *id)
{
    g_autofree char *path = path_of(id, ".lock");
    int lock = g_open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        close(lock);
        return -1;
    }
    return lock;
}

static gboolean is_in_use(const char *id)
{
    int lock = take_lock(id);
    if (lock >= 0)
        close(lock);
    return lock < 0;
}

void stk_leftover_remove(const char *id)
{
    const char *const extensions[] = {".stoker", ".ini", ".lock"};
    for (size_t i = 0; i < G_N_ELEMENTS(extensions); i++) {
        g_autofree char *path = path_of(id, extensions[i]);
        g_unlink(path);
    }
}

static Copy *copy_new(StkDocument *document)
{
    Copy *copy = g_new(Copy, 1);
    GFile *file = stk_document_get_file(document);
    const char *etag = stk_document_get_etag(document);
    g_autofree char *uri = file ? g_file_get_uri(file) : NULL;
    copy->project = stk_document_dup_project(document);
    copy->origin = g_key_file_new();
    g_key_file_set_string(copy->origin, GROUP, "name", stk_document_get_name(document));
    if (uri)
        g_key_file_set_string(copy->origin, GROUP, "uri", uri);
    if (etag)
        g_key_file_set_string(copy->origin, GROUP, "etag", etag);
    return copy;
}

static void copy_free(gpointer data)
{
    Copy *copy = data;
    stk_project_free(copy->project);
    g_key_file_unref(copy->origin);
    g_free(copy);
}

static gboolean write_copy(StkRecovery *self, const Copy *copy, GCancellable *cancellable,
                           GError **error)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->files);
    if (g_cancellable_set_error_if_cancelled(cancellable, error))
        return FALSE;
    g_autofree char *folder = recovery_folder();
    g_autofree char *origin_path = path_of(self->id, ".ini");
    g_autofree char *project_path = path_of(self->id, ".stoker");
    g_mkdir_with_parents(folder, 0700);
    if (self->lock < 0)
        self->lock = take_lock(self->id);
    return g_key_file_save_to_file(copy->origin, origin_path, error) &&
           stk_save_project(copy->project, project_path, NULL, error);
}

static void write_on_thread(GTask *task, gpointer self, gpointer copy, GCancellable *cancellable)
{
    GError *error = NULL;
    if (write_copy(self, copy, cancellable, &error))
        g_task_return_boolean(task, TRUE);
    else
        g_task_return_error(task, error);
}

static void remove_copy(StkRecovery *self)
{
    g_clear_handle_id(&self->timer, g_source_remove);
    g_cancellable_cancel(self->writing);
    self->behind = FALSE;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->files);
    if (self->lock < 0)
        return;
    stk_leftover_remove(self->id);
    close(self->lock);
    self->lock = -1;
}

static void schedule_write(StkRecovery *self);

static void on_written(GObject *object, GAsyncResult *result, gpointer data)
{
    StkRecovery *self = STK_RECOVERY(object);
    g_autoptr(GError) error = NULL;
    g_task_propagate_boolean(G_TASK(result), &error);
    gboolean failed = error && !g_cancellable_is_cancelled(self->writing);
    g_clear_object(&self->writing);
    if (failed && !self->failing)
        g_signal_emit_by_name(self, "failed", error->message);
    self->failing = failed;
    schedule_write(self);
}

static void start_write(gpointer data)
{
    StkRecovery *self = data;
    self->timer = 0;
    self->behind = FALSE;
    self->writing = g_cancellable_new();
    g_autoptr(GTask) task = g_task_new(self, self->writing, on_written, NULL);
    g_task_set_source_tag(task, start_write);
    g_task_set_task_data(task, copy_new(self->document), copy_free);
    g_task_run_in_thread(task, write_on_thread);
}

static void schedule_write(StkRecovery *self)
{
    if (self->behind && !self->timer && !self->writing)
        self->timer = g_timeout_add_once(self->delay_ms, start_write, self);
}

static void on_document_changed(StkRecovery *self)
{
    self->behind = stk_document_is_dirty(self->document);
    if (self->behind)
        schedule_write(self);
    else
        remove_copy(self);
}

void stk_recovery_discard(StkRecovery *self)
{
    g_signal_handlers_disconnect_by_data(self->document, self);
    remove_copy(self);
}

static void stk_recovery_finalize(GObject *object)
{
    StkRecovery *self = STK_RECOVERY(object);
    g_clear_handle_id(&self->timer, g_source_remove);
    if (self->lock >= 0)
        close(self->lock);
    g_mutex_clear(&self->files);
    g_object_unref(self->document);
    g_free(self->id);
    G_OBJECT_CLASS(stk_recovery_parent_class)->finalize(object);
}

static void stk_recovery_class_init(StkRecoveryClass *class)
{
    G_OBJECT_CLASS(class)->finalize = stk_recovery_finalize;
    g_signal_new("failed", STK_TYPE_RECOVERY, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                 1, G_TYPE_STRING);
}

static void stk_recovery_init(StkRecovery *self)
{
    self->id = g_uuid_string_random();
    self->lock = -1;
    g_mutex_init(&self->files);
}

StkRecovery *stk_recovery_new(StkDocument *document, guint delay_ms)
{
    StkRecovery *self = g_object_new(STK_TYPE_RECOVERY, NULL);
    self->document = g_object_ref(document);
    self->delay_ms = delay_ms;
    g_signal_connect_object(document, "changed", G_CALLBACK(on_document_changed), self,
                            G_CONNECT_SWAPPED);
    return self;
}

/* Empty if it cannot be read: the project is worth having without it. */
static GKeyFile *read_origin(const char *id)
{
    g_autofree char *path = path_of(id, ".ini");
    GKeyFile *origin = g_key_file_new();
    g_key_file_load_from_file(origin, path, G_KEY_FILE_NONE, NULL);
    return origin;
}

static void leftover_free(gpointer data)
{
    StkLeftover *leftover = data;
    g_free(leftover->id);
    g_free(leftover->name);
    g_free(leftover);
}

static int latest_first(gconstpointer first, gconstpointer second)
{
    const StkLeftover *a = *(StkLeftover *const *)first, *b = *(StkLeftover *const *)second;
    return (a->time < b->time) - (a->time > b->time);
}

GPtrArray *stk_leftovers_list(void)
{
    GPtrArray *leftovers = g_ptr_array_new_with_free_func(leftover_free);
    g_autofree char *folder = recovery_folder();
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    for (const char *entry; dir && (entry = g_dir_read_name(dir));) {
        g_autofree char *id = g_strndup(entry, strcspn(entry, "."));
        g_autofree char *path = path_of(id, ".stoker");
        GStatBuf status;
        if (!g_str_equal(entry + strlen(id), ".stoker") || g_stat(path, &status) != 0 ||
            is_in_use(id))
            continue;
        g_autoptr(GKeyFile) origin = read_origin(id);
        char *name = g_key_file_get_string(origin, GROUP, "name", NULL);
        StkLeftover *leftover = g_new(StkLeftover, 1);
        *leftover = (StkLeftover){g_steal_pointer(&id), name ? name : g_strdup(_("Untitled")),
                                  status.st_mtime};
        g_ptr_array_add(leftovers, leftover);
    }
    g_ptr_array_sort(leftovers, latest_first);
    return leftovers;
}

gboolean stk_recovery_restore(StkRecovery *self, const char *id, GError **error)
{
    g_autofree char *path = path_of(id, ".stoker");
    g_autoptr(StkOpened) opened = stk_open(path, NULL, NULL, error);
    if (!opened)
        return FALSE;
    g_autoptr(GKeyFile) origin = read_origin(id);
    g_autofree char *name = g_key_file_get_string(origin, GROUP, "name", NULL);
    g_autofree char *uri = g_key_file_get_string(origin, GROUP, "uri", NULL);
    g_autofree char *etag = g_key_file_get_string(origin, GROUP, "etag", NULL);
    g_autoptr(GFile) file = uri ? g_file_new_for_uri(uri) : NULL;
    stk_document_replace(self->document, g_steal_pointer(&opened->project), file, name);
    stk_document_set_etag(self->document, etag);
    stk_document_mark_dirty(self->document);

    /* The leftover goes only once there is a copy in its place. */
    Copy *copy = copy_new(self->document);
    if (write_copy(self, copy, NULL, NULL))
        stk_leftover_remove(id);
    copy_free(copy);
    return TRUE;
}
