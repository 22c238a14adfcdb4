// Taking paths apart and putting them together. Nothing here touches the disk.
#ifndef ECGZ_FORMATS_PATHS_H
#define ECGZ_FORMATS_PATHS_H

#include "base/arena.h"

// What follows the last slash.
const char *path_name(const char *path);

// The last dot of the name and what follows it, or the end of the path if there is none.
const char *path_extension(const char *path);

// What follows any "./" at the start.
const char *path_without_dot(const char *path);

// Whether the extension is this one, in either case.
bool path_has_extension(const char *path, const char *extension);

// These give NULL, and leave the arena failed, if there is no memory.

// The two texts, one after the other.
char *text_join(arena *memory, const char *first, const char *second);
// All up to and including the last slash; may be empty.
char *path_folder(arena *memory, const char *path);
// `name` within `folder`, which may be empty.
char *path_join(arena *memory, const char *folder, const char *name);
// The path with another extension.
char *path_with_extension(arena *memory, const char *path, const char *extension);

// Whether a name is relative and has no empty part, "." or "..".
bool path_stays_inside(const char *name);

#endif
