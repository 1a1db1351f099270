#include "studies/journal.h"

#include "io/disk.h"
#include "io/fail.h"
#include "io/project/pieces.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

#define ENTRY_TYPE "(idv)"
#define EXTENSION ".journal"
#define KEPT_DAYS 30
/* A kill loses nothing that was written. A power cut loses this much, and the piece in hand. */
#define SYNC_INTERVAL (5 * G_TIME_SPAN_SECOND)

struct StkJournal {
    char *path;
    int fd;
    GMutex lock; /* guards what follows, and writing */
    gint64 synced_at;
    int failure; /* an errno value */
};

static void remove_forgotten(const char *folder, const char *own)
{
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    gint64 oldest = (g_get_real_time() - KEPT_DAYS * G_TIME_SPAN_DAY) / G_USEC_PER_SEC;

    for (const char *name = dir ? g_dir_read_name(dir) : NULL; name; name = g_dir_read_name(dir)) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        GStatBuf status;
        if (g_str_has_suffix(name, EXTENSION) && !g_str_equal(path, own) &&
            g_stat(path, &status) == 0 && status.st_mtime < oldest)
            g_unlink(path);
    }
}

static char *usual_folder(void)
{
    return g_build_filename(g_get_user_state_dir(), "stoker", "studies", NULL);
}

static char *path_of(const char *folder, const StkStudy *study, StkPart part)
{
    g_autofree char *fingerprint = stk_study_fingerprint(study);
    g_autofree char *name =
        g_strdup_printf("%s-%dof%d" EXTENSION, fingerprint, MAX(part.index, 1), MAX(part.count, 1));

    return g_build_filename(folder, name, NULL);
}

StkJournal *stk_journal_open(const StkStudy *study, StkPart part, GError **error)
{
    g_autofree char *folder = usual_folder();
    StkJournal *journal = stk_journal_open_in(folder, study, part, error);

    if (journal && part.index <= 1)
        remove_forgotten(folder, journal->path);
    return journal;
}

StkJournal *stk_journal_open_in(const char *folder, const StkStudy *study, StkPart part,
                                GError **error)
{
    g_autofree char *path = path_of(folder, study, part);
    int fd = g_mkdir_with_parents(folder, 0700) == 0
                 ? g_open(path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0600)
                 : -1;

    if (fd < 0) {
        stk_fail_to_write(path, errno, error);
        return NULL;
    }
    /* Some network file systems have no locks, and then there is none to respect. */
    if (flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        close(fd);
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_BUSY,
                            _("The same study is already running elsewhere."));
        return NULL;
    }

    StkJournal *journal = g_new(StkJournal, 1);
    *journal = (StkJournal){g_steal_pointer(&path), fd, .synced_at = g_get_monotonic_time()};
    g_mutex_init(&journal->lock);
    return journal;
}

void stk_journal_close(StkJournal *journal)
{
    if (!journal)
        return;
    if (lseek(journal->fd, 0, SEEK_END) == 0)
        g_unlink(journal->path);
    close(journal->fd);
    g_mutex_clear(&journal->lock);
    g_free(journal->path);
    g_free(journal);
}

void stk_journal_clear(StkJournal *journal)
{
    if (ftruncate(journal->fd, 0) != 0)
        journal->failure = errno;
}

/* A piece is written after those that it needs. If one of those was lost, so is this one. */
static void replay_line(const char *line, const StkStudyPlan *plan, StkStudy *study)
{
    g_autoptr(GVariant) entry = stk_piece_from_text(line, NULL);
    g_autoptr(GVariant) piece = NULL;
    int index = 0;
    double seconds = 0;

    if (!entry || !g_variant_is_of_type(entry, G_VARIANT_TYPE(ENTRY_TYPE)))
        return;
    g_variant_get(entry, ENTRY_TYPE, &index, &seconds, &piece);
    if (!stk_study_plan_accepts(plan, index, piece) || study->pieces[index] ||
        !stk_study_plan_can_do(plan, study, index))
        return;
    study->pieces[index] = g_steal_pointer(&piece);
    study->seconds += seconds;
}

static void replay_file(const char *path, const StkStudyPlan *plan, StkStudy *study)
{
    FILE *file = g_fopen(path, "re");
    char *line = NULL;
    size_t room = 0;

    while (file && getline(&line, &room, file) > 0)
        replay_line(line, plan, study);
    free(line);
    if (file)
        fclose(file);
}

void stk_journal_replay(StkJournal *journal, const StkStudyPlan *plan, StkStudy *study)
{
    replay_file(journal->path, plan, study);
}

StkStudy *stk_study_recover(const StkStudy *study)
{
    g_autofree char *folder = usual_folder();
    g_autofree char *path =
        stk_study_is_finished(study) ? NULL : path_of(folder, study, (StkPart){0});
    g_autoptr(StkStudyPlan) plan =
        path && g_file_test(path, G_FILE_TEST_EXISTS) ? stk_study_plan_new(study, NULL) : NULL;

    if (!plan)
        return stk_study_ref(study);

    g_autoptr(StkStudy) copy = stk_study_copy(study);
    replay_file(path, plan, copy);
    return stk_study_ref(stk_study_n_done(copy) > stk_study_n_done(study) ? copy : study);
}

void stk_journal_add(StkJournal *journal, int index, GVariant *piece, double seconds)
{
    g_autoptr(GVariant) entry =
        g_variant_ref_sink(g_variant_new(ENTRY_TYPE, index, seconds, piece));
    g_autofree char *text = stk_piece_to_text(entry);
    /* The break comes first, so that an entry never joins a torn one. */
    g_autofree char *line = g_strconcat("\n", text, NULL);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&journal->lock);

    for (gsize done = 0, size = strlen(line); done < size;) {
        gssize written = write(journal->fd, line + done, size - done);
        if (written < 0 && errno != EINTR) {
            journal->failure = errno;
            return;
        }
        done += MAX(written, 0);
    }
    if (g_get_monotonic_time() - journal->synced_at > SYNC_INTERVAL) {
        journal->synced_at = g_get_monotonic_time();
        g_clear_pointer(&locker, g_mutex_locker_free);
        fdatasync(journal->fd);
    }
}

gboolean stk_journal_check(const StkJournal *journal, GError **error)
{
    return journal->failure == 0 || stk_fail_to_write(journal->path, journal->failure, error);
}
