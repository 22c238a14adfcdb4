#include "staged_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "failure.h"
#include "record_files.h"
#include "settings.h"
#include "terminal.h"

static ecgz_status check_free(const char *path, operand_list inputs, ecgz_error *error)
{
    struct stat there, input;
    if (lstat(path, &there) != 0)
        return ECGZ_OK;
    for (size_t i = 0; i < inputs.count; i++)
        if (stat(inputs.words[i], &input) == 0 && input.st_dev == there.st_dev &&
            input.st_ino == there.st_ino)
            return set_error(error, ECGZ_ERROR_ARGUMENT, path,
                             "is an input, so it is not replaced");
    if (belongs_to_header(path))
        return set_error(error, ECGZ_ERROR_ARGUMENT, path,
                         "is part of a record, so it is not replaced");
    if (!S_ISREG(there.st_mode))
        return set_error(error, ECGZ_ERROR_IO, path,
                         "is not a regular file, so it is not replaced");
    if (!settings.files.force)
        return set_error(error, ECGZ_ERROR_EXISTS, path, "exists already; --force replaces it");
    return ECGZ_OK;
}

static bool is_stream(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISCHR(status.st_mode));
}

// What is made from a private recording is private too.
static FILE *create_like(const char *path, const char *input)
{
    struct stat status;
    mode_t mode = stat(input, &status) == 0 ? (status.st_mode & 0666) | 0600 : 0666;
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (!file && descriptor >= 0) {
        close(descriptor);
        unlink(path);
    }
    return file;
}

ecgz_status staged_open(staged_file *file, const char *path, operand_list inputs, ecgz_error *error)
{
    *file = (staged_file){.out = stdout, .path = path};
    if (strcmp(path, "-") == 0)
        return ECGZ_OK;
    if (is_stream(path)) {
        file->out = fopen(path, "w");
        return file->out ? ECGZ_OK : set_error(error, ECGZ_ERROR_IO, path, strerror(errno));
    }
    ecgz_status status = check_free(path, inputs, error);
    if (status != ECGZ_OK)
        return status;
    int length =
        snprintf(file->temporary, sizeof file->temporary, "%s.%ld.tmp", path, (long)getpid());
    errno = ENAMETOOLONG;
    file->out = (size_t)length < sizeof file->temporary
                    ? create_like(file->temporary, inputs.words[0])
                    : NULL;
    return file->out ? ECGZ_OK : set_error(error, ECGZ_ERROR_IO, path, strerror(errno));
}

ecgz_status staged_close(staged_file *file, ecgz_status status, ecgz_error *error)
{
    if (file->out == stdout)
        return status;
    bool written = !ferror(file->out);
    written &= fclose(file->out) == 0;
    if (status == ECGZ_OK && interrupted())
        status = set_error(error, ECGZ_ERROR_CANCELLED, file->path, "interrupted");
    bool is_staged = file->temporary[0] != '\0';
    if (status == ECGZ_OK && (!written || (is_staged && rename(file->temporary, file->path) != 0)))
        status = set_error(error, ECGZ_ERROR_IO, file->path, strerror(errno));
    if (status != ECGZ_OK && is_staged)
        unlink(file->temporary);
    return status;
}
