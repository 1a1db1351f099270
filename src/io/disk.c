#include "io/disk.h"

#include "io/fail.h"
#include "model/sizes.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

gboolean stk_fail_to_read(const char *path, int code, GError **error)
{
    g_autofree char *name = g_filename_display_name(path);
    if (code == EFBIG)
        return STK_FAIL(error, STK_ERROR_LIMIT,
                        _("%s: The file is larger than the limit of %d MiB."), name,
                        STK_MAX_FILE_BYTES >> 20);
    g_set_error(error, G_IO_ERROR, g_io_error_from_errno(code), _("Could not read %s: %s."), name,
                g_strerror(code));
    return FALSE;
}

gboolean stk_fail_to_write(const char *path, int code, GError **error)
{
    g_autofree char *name = g_filename_display_name(path);
    g_set_error(error, G_IO_ERROR, g_io_error_from_errno(code), _("Could not write %s: %s."), name,
                g_strerror(code));
    return FALSE;
}

/* This and the other static functions return 0 or an errno value. */
static int read_all(int fd, GBytes **bytes)
{
    struct stat status;
    if (fstat(fd, &status) != 0)
        return errno;
    if (status.st_size > STK_MAX_FILE_BYTES)
        return EFBIG;

    gsize room = MAX((gsize)status.st_size + 1, 4096), size = 0;
    g_autofree char *data = g_malloc(room + 1);
    for (ssize_t count; (count = read(fd, data + size, room - size)) != 0;) {
        if (count < 0 && errno != EINTR)
            return errno;
        size += MAX(count, 0);
        if (size > STK_MAX_FILE_BYTES)
            return EFBIG;
        if (size == room) {
            room *= 2;
            data = g_realloc(data, room + 1);
        }
    }
    data[size] = '\0';
    *bytes = g_bytes_new_take(g_steal_pointer(&data), size);
    return 0;
}

GBytes *stk_read_file(const char *path, GError **error)
{
    GBytes *bytes = NULL;
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    int code = fd < 0 ? errno : read_all(fd, &bytes);
    if (fd >= 0)
        close(fd);
    if (code != 0)
        stk_fail_to_read(path, code, error);
    return bytes;
}

static int write_and_close(int fd, GBytes *content, gboolean sync)
{
    gsize left = 0;
    const char *data = g_bytes_get_data(content, &left);
    int code = 0;
    while (left > 0 && code == 0) {
        ssize_t count = write(fd, data, left);
        if (count >= 0) {
            data += count;
            left -= count;
        } else if (errno != EINTR) {
            code = errno;
        }
    }
    if (code == 0 && sync && fsync(fd) != 0 && errno != EINVAL)
        code = errno;
    if (close(fd) != 0 && code == 0)
        code = errno;
    return code;
}

/* New content, written in full beside the file that it is to replace. */
typedef struct {
    char *target, *folder, *temporary;
} Staged;

static int stage(Staged *staged, const char *path, GBytes *content)
{
    char *resolved = realpath(path, NULL);
    staged->target = g_strdup(resolved ? resolved : path);
    staged->folder = g_path_get_dirname(staged->target);
    free(resolved);

    struct stat old;
    gboolean exists = stat(staged->target, &old) == 0;
    if (exists && S_ISDIR(old.st_mode))
        return EISDIR;
    /* Renaming would replace a write-protected file without complaint. */
    if (exists && faccessat(AT_FDCWD, staged->target, W_OK, AT_EACCESS) != 0)
        return errno;

    g_autofree char *temporary = g_build_filename(staged->folder, ".stoker-saving-XXXXXX", NULL);
    int fd = g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, exists ? 0600 : 0666);
    if (fd < 0)
        return errno;
    staged->temporary = g_steal_pointer(&temporary);
    if (exists) {
        /* Not every user or file system may keep these, which is no reason to refuse the save. */
        if (fchown(fd, old.st_uid, old.st_gid) != 0 && fchown(fd, (uid_t)-1, old.st_gid) != 0)
            errno = 0;
        fchmod(fd, old.st_mode & 0777);
    }
    return write_and_close(fd, content, TRUE);
}

static int commit(Staged *staged)
{
    if (g_rename(staged->temporary, staged->target) != 0)
        return errno;
    g_clear_pointer(&staged->temporary, g_free);
    int fd = open(staged->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
    return 0;
}

static void staged_clear(Staged *staged)
{
    if (staged->temporary)
        g_unlink(staged->temporary);
    g_free(staged->temporary);
    g_free(staged->folder);
    g_free(staged->target);
}

gboolean stk_write_files(const char *const *paths, GBytes *const *contents, int count,
                         GError **error)
{
    g_autofree Staged *staged = g_new0(Staged, count);
    int code = 0, last = 0;
    for (int i = 0; i < count && code == 0; i++) {
        code = stage(&staged[i], paths[i], contents[i]);
        last = i;
    }
    for (int i = 0; i < count && code == 0; i++) {
        code = commit(&staged[i]);
        last = i;
    }
    for (int i = 0; i < count; i++)
        staged_clear(&staged[i]);
    return code == 0 || stk_fail_to_write(paths[last], code, error);
}

static gboolean is_stream(const char *path)
{
    struct stat status;
    return g_str_has_prefix(path, "/dev/std") || g_str_has_prefix(path, "/dev/fd/") ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

gboolean stk_write_file(const char *path, const void *data, gsize size, GError **error)
{
    g_autoptr(GBytes) content = g_bytes_new_static(data, size);
    if (!is_stream(path))
        return stk_write_files(&path, &content, 1, error);
    int fd = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    int code = fd < 0 ? errno : write_and_close(fd, content, FALSE);
    return code == 0 || stk_fail_to_write(path, code, error);
}

char *stk_bytes_etag(GBytes *bytes)
{
    return g_compute_checksum_for_bytes(G_CHECKSUM_MD5, bytes);
}

char *stk_file_etag(const char *path)
{
    g_autoptr(GBytes) bytes = stk_read_file(path, NULL);
    return bytes ? stk_bytes_etag(bytes) : NULL;
}
