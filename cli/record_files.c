#include "record_files.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

// Annotation files may have any extension, so it is the others that are listed.
static bool find_header(const char *path, char header[PATH_MAX])
{
    static const char *const standing_alone[] = {".hea", ".ecgz", ".edf",  ".bdf", ".csv", ".tsv",
                                                 ".txt", ".json", ".html", ".htm", ".svg", NULL};
    const char *extension = strrchr(path, '.');
    if (!extension || strchr(extension, '/'))
        return false;
    for (const char *const *other = standing_alone; *other; other++)
        if (strcasecmp(extension, *other) == 0)
            return false;
    return snprintf(header, PATH_MAX, "%.*s.hea", (int)(extension - path), path) < PATH_MAX &&
           is_file(header) && is_file(path);
}

bool belongs_to_header(const char *path)
{
    char header[PATH_MAX];
    return find_header(path, header);
}

static int by_text(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

void drop_companions(operand_list *operands)
{
    size_t count = operands->count;
    const char **sorted = (const char **)calloc(count, sizeof *sorted);
    if (!sorted)
        return; // Each companion then fails by itself, since its archive exists.
    memcpy((void *)sorted, (const void *)operands->words, count * sizeof *sorted);
    qsort((void *)sorted, count, sizeof *sorted, by_text);
    operands->count = 0;
    for (size_t i = 0; i < count; i++) {
        char header[PATH_MAX];
        const char *key = header;
        if (!find_header(operands->words[i], header) ||
            !bsearch((const void *)&key, (const void *)sorted, count, sizeof *sorted, by_text))
            operands->words[operands->count++] = operands->words[i];
    }
    free((void *)sorted);
}
