#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for renameat2.
#include "formats/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/numbers.h"

enum {
    TEMPORARY_STEM = 200, // Bytes of the name that a temporary name keeps.
    TEMPORARY_TRIES = 1000,
    COMPARE_STEP = 1 << 13,
};

struct output_file {
    output_set *set;
    const char *path;
    char *temporary; // NULL once there is no such file.
    int descriptor;
    bool replaces; // A file of this name exists.
    struct output_file *older;
};

static ecgz_status already_exists(const char *path, ecgz_error *error)
{
    return FAIL(error, ECGZ_ERROR_EXISTS, "%s: exists already; --force replaces it", path);
}

// Makes the folders on the way to a file. Those past `trusted` bytes of the path come from an
// archive, and must not be links.
static ecgz_status make_folders(char *path, size_t trusted, ecgz_error *error)
{
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        struct stat facts;
        *slash = '\0';
        bool may_link = (size_t)(slash - path) <= trusted;
        if (lstat(path, &facts) != 0) {
            if (mkdir(path, 0777) != 0 && errno != EEXIST)
                return system_failure(path, error);
        } else if (!may_link && !S_ISDIR(facts.st_mode)) {
            return FAIL(error, ECGZ_ERROR_IO, "%s: is a link or a file, so nothing is put in it",
                        path);
        }
        *slash = '/';
    }
    return ECGZ_OK;
}

static ecgz_status check_replaceable(const output_file *file, ecgz_error *error)
{
    const input_list *inputs = file->set->inputs;
    struct stat facts;
    if (!file->replaces || stat(file->path, &facts) != 0)
        return ECGZ_OK;
    if (!S_ISREG(facts.st_mode))
        return FAIL(error, ECGZ_ERROR_IO, "%s: is not a regular file, so it is not replaced",
                    file->path);
    for (const input_file *in = inputs ? inputs->newest : NULL; in; in = in->older)
        if (in->device == facts.st_dev && in->inode == facts.st_ino)
            return FAIL(error, ECGZ_ERROR_ARGUMENT, "%s: is the input, which is never replaced",
                        file->path);
    return ECGZ_OK;
}

static ecgz_status check_existing(output_file *file, ecgz_error *error)
{
    struct stat facts;
    file->replaces = lstat(file->path, &facts) == 0;
    TRY(check_replaceable(file, error));
    // Records can share a signal file, so any but the main file may prove to be the same.
    bool is_main = !file->older;
    return file->replaces && is_main && !file->set->force ? already_exists(file->path, error)
                                                          : ECGZ_OK;
}

static ecgz_status open_temporary(output_file *file, ecgz_error *error)
{
    const char *name = path_name(file->path);
    int kept = (int)(name - file->path) + (int)strnlen(name, TEMPORARY_STEM);
    size_t size = (size_t)kept + sizeof ".2147483647-1000.part";
    char *temporary = arena_alloc(&file->set->memory, size, 1);
    if (!temporary)
        return FAIL_MEMORY(error);
    mode_t mode = 0666 & ~(file->set->inputs ? file->set->inputs->withheld : 0);
    for (int i = 0; i < TEMPORARY_TRIES; i++) {
        snprintf(temporary, size, "%.*s.%d-%d.part", kept, file->path, (int)getpid(), i);
        file->descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (file->descriptor >= 0) {
            file->temporary = temporary;
            return ECGZ_OK;
        }
        if (errno != EEXIST)
            break;
    }
    return system_failure(file->path, error);
}

ecgz_status output_create(output_set *set, const char *name, output_file **created,
                          ecgz_error *error)
{
    if (set->to_stream && set->count > 0)
        return FAIL(error, ECGZ_ERROR_ARGUMENT,
                    "the recording has several files, so it cannot go to standard output; "
                    "--format csv can");
    if (!set->to_stream && (!path_stays_inside(name) || strlen(name) >= PATH_MAX))
        return FAIL(error, ECGZ_ERROR_DAMAGED,
                    "the name \"%.200s\" would lead outside the output folder", name);
    output_file *file = arena_alloc(&set->memory, 1, sizeof *file);
    char *path = set->to_stream ? NULL : path_join(&set->memory, set->folder, name);
    if (!file || set->memory.failed)
        return FAIL_MEMORY(error);
    *file = (output_file){.set = set, .path = path, .descriptor = -1, .older = set->newest};
    if (path) {
        TRY(make_folders(path, strlen(set->folder), error));
        TRY(check_existing(file, error));
        TRY(open_temporary(file, error));
    } else if (set->device) {
        file->path = set->device;
        file->descriptor = open(set->device, O_WRONLY | O_CLOEXEC | O_NOCTTY);
        if (file->descriptor < 0)
            return system_failure(set->device, error);
    } else {
        file->path = "standard output";
        file->descriptor = set->stream;
    }
    set->main_path = set->count == 0 ? path : set->main_path;
    *created = set->newest = file;
    set->count++;
    return ECGZ_OK;
}

ecgz_status output_write(output_file *file, const void *data, size_t size, ecgz_error *error)
{
    file->set->total_size += size;
    return write_fully(file->descriptor, data, size) ? ECGZ_OK : system_failure(file->path, error);
}

ecgz_status output_drain(output_file *file, byte_buffer *buffer, ecgz_error *error)
{
    if (buffer->failed)
        return FAIL_MEMORY(error);
    size_t size = buffer->size;
    buffer->size = 0;
    return output_write(file, buffer->data, size, error);
}

ecgz_status output_close(output_file *file, ecgz_error *error)
{
    if (file->descriptor < 0 || !file->temporary)
        return ECGZ_OK;
    // A full disk shows in write or close, and a kill loses nothing that was written. Only a power
    // cut needs the slow sync, and it only destroys something when an older file is replaced.
    if (file->replaces && file->set->force && fsync(file->descriptor) != 0 && errno != EINVAL)
        return system_failure(file->path, error);
    int descriptor = file->descriptor;
    file->descriptor = -1;
    return close(descriptor) == 0 ? ECGZ_OK : system_failure(file->path, error);
}

static bool same_content(const char *path, const char *other_path)
{
    input_list files = {0};
    input_file *a = NULL;
    input_file *b = NULL;
    bool same = input_open(&files, path, &a, NULL) == ECGZ_OK &&
                input_open(&files, other_path, &b, NULL) == ECGZ_OK && a->size == b->size;
    for (uint64_t at = 0; same && at < a->size; at += COMPARE_STEP) {
        char bytes[2][COMPARE_STEP];
        size_t size = MIN(a->size - at, COMPARE_STEP);
        same = input_read(a, at, bytes[0], size, NULL) == ECGZ_OK &&
               input_read(b, at, bytes[1], size, NULL) == ECGZ_OK &&
               memcmp(bytes[0], bytes[1], size) == 0;
    }
    input_list_free(&files);
    return same;
}

static bool rename_unless_taken(const char *from, const char *to)
{
#ifdef RENAME_NOREPLACE
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
        return true;
    if (errno != EINVAL && errno != ENOSYS)
        return false;
#endif
    struct stat facts;
    if (lstat(to, &facts) == 0) {
        errno = EEXIST;
        return false;
    }
    return rename(from, to) == 0;
}

static ecgz_status give_name(output_file *file, ecgz_error *error)
{
    bool force = file->set->force;
    if (!file->temporary || (file->replaces && !force))
        return ECGZ_OK;
    if (force ? rename(file->temporary, file->path) == 0
              : rename_unless_taken(file->temporary, file->path)) {
        file->temporary = NULL;
        return ECGZ_OK;
    }
    if (errno != EEXIST)
        return system_failure(file->path, error);
    // Another record that shares the file may have been restored meanwhile.
    return file->older && same_content(file->temporary, file->path)
               ? ECGZ_OK
               : already_exists(file->path, error);
}

ecgz_status output_commit(output_set *set, ecgz_error *error)
{
    for (output_file *file = set->newest; file; file = file->older) {
        TRY(output_close(file, error));
        // Some inputs are opened only after the output has been started.
        TRY(check_replaceable(file, error));
        if (file->replaces && !set->force && !same_content(file->temporary, file->path))
            return already_exists(file->path, error);
    }
    for (output_file *file = set->newest; file; file = file->older)
        TRY(give_name(file, error));
    return ECGZ_OK;
}

void output_set_free(output_set *set)
{
    for (output_file *file = set->newest; file; file = file->older) {
        if ((file->temporary || set->device) && file->descriptor >= 0)
            close(file->descriptor);
        if (file->temporary)
            unlink(file->temporary);
    }
    arena_free(&set->memory);
    set->newest = NULL;
    set->main_path = NULL;
    set->count = 0;
    set->total_size = 0;
}
