#include "archive/listing.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "archive/file_options.h"
#include "formats/name_table.h"

// Walking.

// Adds a folder's files to `files`, and its folders to `pending`.
static ecgz_status visit_folder(arena *memory, const char *folder, byte_buffer *files,
                                byte_buffer *pending, ecgz_error *error)
{
    path_list entries = {0};
    TRY(folder_list(memory, folder, "", &entries, error));
    for (size_t i = 0; i < entries.count; i++) {
        const char *path = entries.paths[i];
        struct stat facts;
        if (*path_name(path) == '.' || lstat(path, &facts) != 0)
            continue;
        if (S_ISDIR(facts.st_mode))
            buffer_put(pending, &path, sizeof path);
        else if (S_ISREG(facts.st_mode) || (S_ISLNK(facts.st_mode) && !is_folder(path)))
            buffer_put(files, &path, sizeof path);
    }
    return ECGZ_OK;
}

// A folder below the first that cannot be read is listed among the files, with a slash at its end.
static ecgz_status walk(const char *root, tree_listing *listing, ecgz_error *error)
{
    arena *memory = &listing->memory;
    byte_buffer files = {0};
    byte_buffer pending = {0};
    ecgz_status status = visit_folder(memory, root, &files, &pending, error);
    while (status == ECGZ_OK && pending.size > 0 && !pending.failed) {
        const char *folder = NULL;
        pending.size -= sizeof folder;
        memcpy((void *)&folder, pending.data + pending.size, sizeof folder);
        status = visit_folder(memory, folder, &files, &pending, error);
        if (status == ECGZ_ERROR_IO) {
            const char *marked = text_join(memory, folder, "/");
            buffer_put(&files, &marked, sizeof marked);
            status = ECGZ_OK;
        }
    }
    files.failed |= pending.failed;
    buffer_free(&pending);
    if (status == ECGZ_OK)
        status = path_list_from(memory, &files, &listing->files, error);
    buffer_free(&files);
    TRY(status);
    listing->entries = arena_alloc(memory, listing->files.count, sizeof *listing->entries);
    return listing->entries ? ECGZ_OK : FAIL_MEMORY(error);
}

static bool is_unread_folder(const char *path)
{
    return *path_name(path) == '\0';
}

static const char *within(const char *root, const char *path)
{
    path += strlen(root);
    return path + (*path == '/');
}

ecgz_status list_archives(const char *folder, tree_listing *listing, ecgz_error *error)
{
    TRY(walk(folder, listing, error));
    for (size_t i = 0; i < listing->files.count; i++) {
        const char *path = listing->files.paths[i];
        if (path_has_extension(path, ARCHIVE_EXTENSION) || is_unread_folder(path))
            listing->entries[listing->count++] =
                (tree_entry){{.path = path, .is_archive = true},
                             path_folder(&listing->memory, within(folder, path))};
    }
    return listing->memory.failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

// Recordings.

// Gathers the files that belong to WFDB records.
static ecgz_status find_members(tree_listing *listing, const ecgz_file_options *options,
                                name_table *members, ecgz_error *error)
{
    for (size_t i = 0; i < listing->files.count; i++) {
        located record = {listing->files.paths[i], false, ECGZ_FILE_WFDB, &listing->files};
        if (!path_has_extension(record.path, HEADER_EXTENSION))
            continue;
        path_list parts = {0};
        TRY(list_record_files(&record, options, &listing->memory, &parts, error));
        for (size_t k = 0; k < parts.count; k++)
            name_table_add(members, &listing->memory, parts.paths[k], record.path);
    }
    return ECGZ_OK;
}

static bool is_own_output(const char *path)
{
    return path_has_extension(path, ARCHIVE_EXTENSION) || path_has_extension(path, ".part");
}

// Leaves `input->path` NULL for a file that is no recording.
static ecgz_status identify(const char *path, const ecgz_file_options *options, located *input,
                            ecgz_error *error)
{
    if (options->raw_signals > 0) {
        *input = (located){.path = path, .format = ECGZ_FILE_RAW};
        return ECGZ_OK;
    }
    ecgz_status status = identify_file(path, input, error);
    if (status == ECGZ_ERROR_IO) {
        *input = (located){.path = path};
        return ECGZ_OK;
    }
    // Data sets list their records, which are often numbers, in files without an extension.
    if (input->format == ECGZ_FILE_NONE ||
        (input->format == ECGZ_FILE_CSV && !*path_extension(path)))
        input->path = NULL;
    return status;
}

// The record A.edf and the file A.edf would both be A.edf.ecgz, so that record keeps its ".hea".
static const char *output_for(tree_listing *listing, located input, const name_table *members)
{
    const char *stem = path_with_extension(&listing->memory, input.path, "");
    if (!stem)
        return NULL;
    size_t at = path_list_seek(&listing->files, stem);
    if (at < listing->files.count && strcmp(listing->files.paths[at], stem) == 0 &&
        !name_table_find(members, stem))
        input.format = ECGZ_FILE_NONE;
    return archive_path_for(&listing->memory, &input);
}

ecgz_status list_recordings(const char *folder, const ecgz_file_options *options,
                            tree_listing *listing, ecgz_error *error)
{
    name_table members = {0};
    TRY(walk(folder, listing, error));
    if (options->raw_signals == 0)
        TRY(find_members(listing, options, &members, error));
    const char *first_stray = NULL;
    size_t strays = 0;
    for (size_t i = 0; i < listing->files.count; i++) {
        const char *path = listing->files.paths[i];
        if (is_own_output(path) || name_table_find(&members, path))
            continue;
        located input;
        TRY(identify(path, options, &input, error));
        if (!input.path) {
            first_stray = strays++ == 0 ? path : first_stray;
            continue;
        }
        input.neighbours = &listing->files;
        const char *output = output_for(listing, input, &members);
        if (!output)
            return FAIL_MEMORY(error);
        listing->entries[listing->count++] = (tree_entry){input, within(folder, output)};
    }
    if (strays == 1)
        warn(options, "%s: is part of no recording, so it is left out", first_stray);
    else if (strays > 1)
        warn(options, "%s and %zu more: are part of no recording, so they are left out",
             first_stray, strays - 1);
    return listing->memory.failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

// The public listing.

typedef struct {
    ecgz_listing lent; // First, so that a pointer to it is one to the whole.
    tree_listing tree;
} owned_listing;

static ecgz_status fill_listing(owned_listing *self, const char *folder,
                                const ecgz_file_options *options, ecgz_error *error)
{
    tree_listing *tree = &self->tree;
    TRY(list_recordings(folder, options, tree, error));
    const char **inputs = arena_alloc(&tree->memory, tree->count, sizeof *inputs);
    const char **outputs = arena_alloc(&tree->memory, tree->count, sizeof *outputs);
    if (!inputs || !outputs)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < tree->count; i++) {
        inputs[i] = tree->entries[i].input.path;
        outputs[i] = tree->entries[i].output;
    }
    self->lent = (ecgz_listing){tree->count, inputs, outputs};
    return ECGZ_OK;
}

ecgz_status ecgz_list_recordings(const char *folder, const ecgz_file_options *options,
                                 ecgz_listing **listing, ecgz_error *error)
{
    *listing = NULL;
    ecgz_file_options settled;
    TRY(file_options_settle(options, &settled, error));
    owned_listing *self = calloc(1, sizeof *self);
    if (!self)
        return FAIL_MEMORY(error);
    ecgz_status status = fill_listing(self, folder, &settled, error);
    if (status == ECGZ_OK)
        *listing = &self->lent;
    else
        ecgz_listing_free(&self->lent);
    return status;
}

void ecgz_listing_free(ecgz_listing *listing)
{
    owned_listing *self = (owned_listing *)listing;
    if (self)
        arena_free(&self->tree.memory);
    free(self);
}
