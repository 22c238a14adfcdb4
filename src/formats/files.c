#include "formats/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    SPOOL_STEP = 1 << 14
};

ecgz_status system_failure(const char *path, ecgz_error *error)
{
    char cause[128] = "unknown error";
    int number = errno;
    strerror_r(number, cause, sizeof cause);
    error_set(error, ECGZ_ERROR_IO, "%s: %s", path, cause);
    return ECGZ_ERROR_IO;
}

ecgz_status fail_changed(const char *path, ecgz_error *error)
{
    return FAIL(error, ECGZ_ERROR_IO, "%s: changed while it was being read", path);
}

bool write_fully(int descriptor, const void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(descriptor, (const char *)data + done, size - done);
        if (written < 0 && errno != EINTR)
            return false;
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

bool is_file(const char *path)
{
    struct stat facts;
    return stat(path, &facts) == 0 && S_ISREG(facts.st_mode);
}

bool is_folder(const char *path)
{
    struct stat facts;
    return stat(path, &facts) == 0 && S_ISDIR(facts.st_mode);
}

static ecgz_status add_input(input_list *list, int descriptor, const char *path, input_file **added,
                             ecgz_error *error)
{
    struct stat facts;
    if (fstat(descriptor, &facts) != 0)
        return system_failure(path, error);
    if (!S_ISREG(facts.st_mode))
        return FAIL(error, ECGZ_ERROR_IO, "%s: is %s", path,
                    S_ISDIR(facts.st_mode) ? "a folder" : "not a regular file");
    input_file *file = arena_alloc(&list->memory, 1, sizeof *file);
    const char *copy = arena_copy(&list->memory, path, strlen(path));
    if (!file || !copy)
        return FAIL_MEMORY(error);
    *file = (input_file){.path = copy,
                         .size = (uint64_t)facts.st_size,
                         .descriptor = descriptor,
                         .device = facts.st_dev,
                         .inode = facts.st_ino,
                         .older = list->newest};
    if (!name_table_find(&list->paths, path)) {
        name_table_add(&list->paths, &list->memory, copy, file);
        if (list->memory.failed)
            return FAIL_MEMORY(error);
        list->count++;
        list->total_size += file->size;
    }
    // A spool has no name, and permissions that the user did not choose.
    if (facts.st_nlink > 0)
        list->withheld |=
            (facts.st_mode & S_IRGRP ? 0 : S_IRWXG) | (facts.st_mode & S_IROTH ? 0 : S_IRWXO);
    *added = list->newest = file;
    return ECGZ_OK;
}

ecgz_status input_open(input_list *list, const char *path, input_file **file, ecgz_error *error)
{
    // Without O_NONBLOCK, a named pipe that nobody writes to would hang the call.
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    if (descriptor < 0)
        return system_failure(path, error);
    ecgz_status status = add_input(list, descriptor, path, file, error);
    if (status != ECGZ_OK)
        close(descriptor);
    return status;
}

static ecgz_status copy_all(int from, const char *from_path, int to, const char *to_path,
                            ecgz_error *error)
{
    char bytes[SPOOL_STEP];
    for (;;) {
        ssize_t got = read(from, bytes, sizeof bytes);
        if (got == 0)
            return ECGZ_OK;
        if (got < 0)
            return system_failure(from_path, error);
        if (!write_fully(to, bytes, (size_t)got))
            return system_failure(to_path, error);
    }
}

ecgz_status input_spool(input_list *list, int descriptor, const char *path, input_file **file,
                        ecgz_error *error)
{
    const char *folder = getenv("TMPDIR");
    char *spool_path = path_join(&list->memory, folder ? folder : "/tmp", "ecgz-XXXXXX");
    if (!spool_path)
        return FAIL_MEMORY(error);
    int spool = mkstemp(spool_path);
    if (spool < 0)
        return system_failure(spool_path, error);
    unlink(spool_path);
    ecgz_status status = copy_all(descriptor, path, spool, spool_path, error);
    if (status == ECGZ_OK)
        status = add_input(list, spool, path, file, error);
    if (status != ECGZ_OK)
        close(spool);
    return status;
}

ecgz_status input_read(const input_file *file, uint64_t offset, void *data, size_t size,
                       ecgz_error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t got =
            pread(file->descriptor, (char *)data + done, size - done, (off_t)(offset + done));
        if (got == 0)
            return FAIL(error, ECGZ_ERROR_IO, "%s: became shorter while it was being read",
                        file->path);
        if (got < 0 && errno != EINTR)
            return system_failure(file->path, error);
        done += got > 0 ? (size_t)got : 0;
    }
    return ECGZ_OK;
}

ecgz_status input_append(const input_file *file, uint64_t offset, size_t size, byte_buffer *out,
                         ecgz_error *error)
{
    uint8_t *room = buffer_extend(out, size);
    return room ? input_read(file, offset, room, size, error) : FAIL_MEMORY(error);
}

void input_close(input_file *file)
{
    if (file->descriptor >= 0)
        close(file->descriptor);
    file->descriptor = -1;
}

void input_list_free(input_list *list)
{
    for (input_file *file = list->newest; file; file = file->older)
        input_close(file);
    arena_free(&list->memory);
    *list = (input_list){0};
}

static int compare_paths(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

ecgz_status path_list_from(arena *memory, byte_buffer *pointers, path_list *list, ecgz_error *error)
{
    list->paths = arena_copy(memory, pointers->data, pointers->size);
    bool failed = pointers->failed || memory->failed || !list->paths;
    list->count = failed ? 0 : pointers->size / sizeof *list->paths;
    buffer_free(pointers);
    if (failed)
        return FAIL_MEMORY(error);
    qsort(list->paths, list->count, sizeof *list->paths, compare_paths);
    return ECGZ_OK;
}

ecgz_status folder_list(arena *memory, const char *folder, const char *prefix, path_list *list,
                        ecgz_error *error)
{
    const char *place = *folder ? folder : ".";
    DIR *entries = opendir(place);
    if (!entries)
        return system_failure(place, error);
    byte_buffer pointers = {0};
    size_t prefix_size = strlen(prefix);
    for (const struct dirent *entry; (entry = readdir(entries));) {
        if (strncmp(entry->d_name, prefix, prefix_size) == 0 && path_stays_inside(entry->d_name)) {
            const char *path = path_join(memory, folder, entry->d_name);
            buffer_put(&pointers, &path, sizeof path);
        }
    }
    closedir(entries);
    return path_list_from(memory, &pointers, list, error);
}

size_t path_list_seek(const path_list *list, const char *path)
{
    size_t low = 0;
    for (size_t high = list->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(list->paths[middle], path) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
