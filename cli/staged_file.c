#include "staged_file.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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
    if (!S_ISREG(there.st_mode) && !S_ISLNK(there.st_mode))
        return set_error(error, ECGZ_ERROR_IO, path, "is not a regular file");
    if (!settings.files.force)
        return set_error(error, ECGZ_ERROR_EXISTS, path, "exists already; --force replaces it");
    return ECGZ_OK;
}

ecgz_status staged_open(staged_file *file, const char *path, operand_list inputs, ecgz_error *error)
{
    *file = (staged_file){.out = stdout, .path = path};
    if (strcmp(path, "-") == 0)
        return ECGZ_OK;
    ecgz_status status = check_free(path, inputs, error);
    if (status != ECGZ_OK)
        return status;
    int length =
        snprintf(file->temporary, sizeof file->temporary, "%s.%ld.tmp", path, (long)getpid());
    errno = ENAMETOOLONG;
    file->out = (size_t)length < sizeof file->temporary ? fopen(file->temporary, "wx") : NULL;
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
    if (status == ECGZ_OK && (!written || rename(file->temporary, file->path) != 0))
        status = set_error(error, ECGZ_ERROR_IO, file->path, strerror(errno));
    if (status != ECGZ_OK)
        unlink(file->temporary);
    return status;
}
