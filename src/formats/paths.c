#include "formats/paths.h"

#include <string.h>
#include <strings.h>

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path)
{
    const char *name = path_name(path);
    const char *dot = strrchr(name, '.');
    return dot && dot > name ? dot : name + strlen(name);
}

const char *path_without_dot(const char *path)
{
    while (path[0] == '.' && path[1] == '/')
        path += 2;
    return path;
}

bool path_has_extension(const char *path, const char *extension)
{
    return strcasecmp(path_extension(path), extension) == 0;
}

static char *concatenate(arena *memory, const char *first, size_t first_size, const char *between,
                         const char *last)
{
    char *text = arena_alloc(memory, first_size + strlen(between) + strlen(last) + 1, 1);
    if (text) {
        memcpy(text, first, first_size);
        stpcpy(stpcpy(text + first_size, between), last);
    }
    return text;
}

char *text_join(arena *memory, const char *first, const char *second)
{
    return concatenate(memory, first, strlen(first), "", second);
}

char *path_folder(arena *memory, const char *path)
{
    return arena_copy(memory, path, (size_t)(path_name(path) - path));
}

char *path_join(arena *memory, const char *folder, const char *name)
{
    size_t size = strlen(folder);
    return concatenate(memory, folder, size, size > 0 && folder[size - 1] != '/' ? "/" : "", name);
}

char *path_with_extension(arena *memory, const char *path, const char *extension)
{
    return concatenate(memory, path, (size_t)(path_extension(path) - path), "", extension);
}

bool path_stays_inside(const char *name)
{
    for (;; name++) {
        size_t size = strcspn(name, "/");
        if (size <= 2 && strspn(name, ".") == size)
            return false;
        name += size;
        if (*name == '\0')
            return true;
    }
}
