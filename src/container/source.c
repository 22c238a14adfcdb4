#include "container/source.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/numbers.h"

enum {
    // Memory grows with what has come, and not with what a header says will come.
    READ_STEP = 1 << 20
};

ecgz_status source_append(const byte_source *source, uint64_t offset, size_t size, byte_buffer *out,
                          ecgz_error *error)
{
    size = offset < source->length ? MIN(size, source->length - offset) : 0;
    while (size > 0) {
        size_t wanted = MIN(size, READ_STEP);
        uint8_t *room = buffer_extend(out, wanted);
        if (!room) {
            buffer_free(out);
            return FAIL_MEMORY(error);
        }
        size_t got = 0;
        ecgz_error cause = {.message = "the stream could not be read"};
        cause.status = source->read(source->context, offset, room, wanted, &got, &cause);
        got = cause.status == ECGZ_OK ? MIN(got, wanted) : 0;
        out->size -= wanted - got;
        if (cause.status != ECGZ_OK)
            return FAIL(error, cause.status, "%s", cause.message);
        size = got > 0 ? size - got : 0;
        offset += got;
    }
    return ECGZ_OK;
}

static ecgz_status read_memory(void *context, uint64_t offset, void *data, size_t size, size_t *got,
                               ecgz_error *error)
{
    (void)error;
    const byte_reader *bytes = context;
    memcpy(data, bytes->next + offset, size);
    *got = size;
    return ECGZ_OK;
}

byte_source source_over_memory(byte_reader *bytes)
{
    return (byte_source){read_memory, bytes, bytes->left};
}

static ecgz_status fail_from_errno(const char *action, ecgz_error *error)
{
    char cause[128] = "unknown error";
    strerror_r(errno, cause, sizeof cause);
    return FAIL(error, ECGZ_ERROR_IO, "cannot %s: %s", action, cause);
}

static ecgz_status read_file(void *context, uint64_t offset, void *data, size_t size, size_t *got,
                             ecgz_error *error)
{
    const source_file *file = context;
    ssize_t count;
    do {
        count = file->can_seek ? pread(file->descriptor, data, size, (off_t)offset)
                               : read(file->descriptor, data, size);
    } while (count < 0 && errno == EINTR);
    *got = (size_t)MAX(count, 0);
    return count < 0 ? fail_from_errno("read", error) : ECGZ_OK;
}

ecgz_status source_open_file(const char *path, source_file *file, byte_source *source,
                             ecgz_error *error)
{
    struct stat facts;
    file->descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (file->descriptor < 0 || fstat(file->descriptor, &facts) != 0)
        return fail_from_errno("open", error);
    file->can_seek = S_ISREG(facts.st_mode);
    *source =
        (byte_source){read_file, file, file->can_seek ? (uint64_t)facts.st_size : ECGZ_UNKNOWN};
    return ECGZ_OK;
}

void source_close_file(source_file *file)
{
    if (file->descriptor >= 0)
        close(file->descriptor);
    file->descriptor = -1;
}
