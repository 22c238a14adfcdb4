// Reading files and folders. Errors name the file.
#ifndef ECGZ_FORMATS_FILES_H
#define ECGZ_FORMATS_FILES_H

#include <sys/types.h>

#include "base/bytes.h"
#include "base/error.h"
#include "formats/name_table.h"
#include "formats/paths.h"

typedef struct input_file {
    const char *path;
    uint64_t size;
    int descriptor; // Negative once closed.
    dev_t device;
    ino_t inode;
    struct input_file *older;
} input_file;

// The files that one job has read, so that none is ever replaced. Start from {0}.
typedef struct {
    arena memory;
    input_file *newest;
    size_t count;        // Of distinct paths.
    uint64_t total_size; // Likewise.
    name_table paths;
    mode_t withheld; // The permissions of a group or of others that cannot read some file.
} input_list;

// Opens a regular file. The list owns it.
ecgz_status input_open(input_list *list, const char *path, input_file **file, ecgz_error *error);

// Reads exactly `size` bytes from `offset`.
ecgz_status input_read(const input_file *file, uint64_t offset, void *data, size_t size,
                       ecgz_error *error);

// Reads likewise onto the end of `out`.
ecgz_status input_append(const input_file *file, uint64_t offset, size_t size, byte_buffer *out,
                         ecgz_error *error);

// Copies what a descriptor gives, such as a pipe's, into a temporary file without a name, and opens
// that. `path` is for messages.
ecgz_status input_spool(input_list *list, int descriptor, const char *path, input_file **file,
                        ecgz_error *error);

// Gives back the descriptor early. The file stays in its list.
void input_close(input_file *file);

void input_list_free(input_list *list);

// Fills `error` with the path and what errno says.
ecgz_status system_failure(const char *path, ecgz_error *error);

// The failure for a file that holds other than it did on opening.
ecgz_status fail_changed(const char *path, ecgz_error *error);

// Writes all `size` bytes. False, with errno set, if it cannot.
bool write_fully(int descriptor, const void *data, size_t size);

bool is_file(const char *path);
bool is_folder(const char *path);

// Paths in the order of strcmp.
typedef struct {
    const char **paths;
    size_t count;
} path_list;

// Lists the entries of a folder whose names start with `prefix`, joined to the folder's path.
ecgz_status folder_list(arena *memory, const char *folder, const char *prefix, path_list *list,
                        ecgz_error *error);

// Sorts the pointers that a buffer has gathered into a list, and frees the buffer.
ecgz_status path_list_from(arena *memory, byte_buffer *pointers, path_list *list,
                           ecgz_error *error);

// The index of the first path that is not before `path`.
size_t path_list_seek(const path_list *list, const char *path);

#endif
