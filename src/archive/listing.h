// The recordings or the archives in a tree of folders.
#ifndef ECGZ_ARCHIVE_LISTING_H
#define ECGZ_ARCHIVE_LISTING_H

#include "archive/locate.h"

typedef struct {
    located input;
    // Relative to the tree: a recording's archive, or the folder that an archive is in.
    const char *output;
} tree_entry;

// Start from {0}, and release with arena_free(&memory).
typedef struct {
    tree_entry *entries; // Sorted by path.
    size_t count;
    path_list files; // All but hidden ones.
    arena memory;
} tree_listing;

// What cannot be opened is listed too, with no format, so that it fails with its own message.
ecgz_status list_recordings(const char *folder, const ecgz_file_options *options,
                            tree_listing *listing, ecgz_error *error);

ecgz_status list_archives(const char *folder, tree_listing *listing, ecgz_error *error);

#endif
