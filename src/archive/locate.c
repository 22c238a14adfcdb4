#include "archive/locate.h"

#include <string.h>

#include "base/numbers.h"
#include "formats/encoding.h"

static bool is_header(const char *path)
{
    return path_has_extension(path, HEADER_EXTENSION);
}

// Samples in format 212 may have hardly a control byte, but then many of their bytes are not ASCII.
static bool looks_binary(span start)
{
    size_t beyond_ascii = 0;
    for (const char *next = start.start; next < start.end; next++)
        beyond_ascii += (uint8_t)*next > INT8_MAX;
    return span_holds(start, '\0') || has_many_controls(start) ||
           (beyond_ascii > span_size(start) / 4 && !is_utf8(start));
}

static ecgz_status probe_file(const char *path, located *found, bool *is_binary, ecgz_error *error)
{
    uint8_t start[PROBE_SIZE];
    input_list opened = {0};
    input_file *file = NULL;
    ecgz_status status = input_open(&opened, path, &file, error);
    size_t size = file ? MIN(file->size, sizeof start) : 0;
    if (status == ECGZ_OK)
        status = input_read(file, 0, start, size, error);
    input_list_free(&opened);
    TRY(status);
    // A format's number follows the letters; in a table that starts with them, text would.
    found->is_archive = size > 4 && memcmp(start, "ECGZ", 4) == 0 && start[4] < '\t';
    found->format = found->is_archive ? ECGZ_FILE_NONE : format_probe(reader_over(start, size));
    found->is_archive |=
        found->format == ECGZ_FILE_NONE && path_has_extension(path, ARCHIVE_EXTENSION);
    *is_binary = looks_binary(span_over(start, size));
    return ECGZ_OK;
}

ecgz_status identify_file(const char *path, located *found, ecgz_error *error)
{
    bool is_binary = false;
    *found = (located){.path = path, .format = ECGZ_FILE_WFDB};
    return is_header(path) ? ECGZ_OK : probe_file(path, found, &is_binary, error);
}

ecgz_status list_record_files(const located *record, const ecgz_file_options *options,
                              arena *memory, path_list *files, ecgz_error *error)
{
    ecgz_file_options quiet = *options;
    quiet.warning = NULL;
    format_reader reader = {
        .path = record->path, .options = &quiet, .neighbours = record->neighbours};
    path_list parts = {0};
    ecgz_status status = format_by_number(record->format)->list_parts(&reader, &parts, error);
    files->count = status == ECGZ_OK ? parts.count : 0;
    files->paths = arena_alloc(memory, files->count, sizeof *files->paths);
    for (size_t i = 0; files->paths && i < files->count; i++)
        files->paths[i] = arena_copy(memory, parts.paths[i], strlen(parts.paths[i]));
    input_list_free(&reader.inputs);
    arena_free(&reader.memory);
    return memory->failed ? FAIL_MEMORY(error) : status;
}

// Turns `found` into the header's record if that has the file.
static ecgz_status try_header(const char *header, const ecgz_file_options *options, located *found,
                              ecgz_error *error)
{
    located record = {.path = header, .format = ECGZ_FILE_WFDB};
    arena memory = {0};
    path_list files = {0};
    ecgz_status status = list_record_files(&record, options, &memory, &files, error);
    size_t at = status == ECGZ_OK ? path_list_seek(&files, found->path) : files.count;
    if (at < files.count && strcmp(files.paths[at], found->path) == 0)
        *found = record;
    arena_free(&memory);
    return status;
}

static ecgz_status try_all_headers(const ecgz_file_options *options, arena *memory, located *found,
                                   ecgz_error *error)
{
    const char *folder = path_folder(memory, found->path);
    path_list entries = {0};
    if (!folder)
        return FAIL_MEMORY(error);
    TRY(folder_list(memory, folder, "", &entries, error));
    for (size_t i = 0; i < entries.count && found->format == ECGZ_FILE_NONE; i++)
        if (is_header(entries.paths[i]))
            TRY(try_header(entries.paths[i], options, found, error));
    return ECGZ_OK;
}

static ecgz_status locate_by_content(const ecgz_file_options *options, arena *memory,
                                     located *found, ecgz_error *error)
{
    bool is_binary = false;
    TRY(probe_file(found->path, found, &is_binary, error));
    if (found->is_archive || found->format == ECGZ_FILE_EDF)
        return ECGZ_OK;
    const char *header = path_with_extension(memory, found->path, HEADER_EXTENSION);
    if (!header)
        return FAIL_MEMORY(error);
    bool has_header = is_file(header);
    if (has_header)
        TRY(try_header(header, options, found, error));
    if (found->format == ECGZ_FILE_NONE)
        TRY(try_all_headers(options, memory, found, error));
    if (found->format != ECGZ_FILE_NONE)
        return ECGZ_OK;
    if (has_header && is_binary)
        return FAIL(error, ECGZ_ERROR_FORMAT,
                    "is not a signal file that %s lists; name that header instead", header);
    if (is_binary && !options->encoding)
        return FAIL(error, ECGZ_ERROR_FORMAT,
                    "is not EDF, BDF or text, and no WFDB header beside it names it; "
                    "--raw reads raw samples");
    // The reader of text can tell best what is wrong with it.
    found->format = ECGZ_FILE_CSV;
    return ECGZ_OK;
}

ecgz_status locate_recording(const char *given, const ecgz_file_options *options, arena *memory,
                             located *found, ecgz_error *error)
{
    *found = (located){.path = given, .format = ECGZ_FILE_WFDB};
    if (options->raw_signals > 0) {
        found->format = ECGZ_FILE_RAW;
        return ECGZ_OK;
    }
    if (strcmp(given, "-") == 0)
        return FAIL(error, ECGZ_ERROR_ARGUMENT,
                    "is read as raw samples, so --raw must give the number of signals");
    if (is_header(given))
        return ECGZ_OK;
    if (!is_file(given)) {
        const char *header = text_join(memory, given, HEADER_EXTENSION);
        if (!header)
            return FAIL_MEMORY(error);
        if (is_file(header)) {
            found->path = header;
            return ECGZ_OK;
        }
    }
    return locate_by_content(options, memory, found, error);
}

const char *archive_path_for(arena *memory, const located *input)
{
    return input->format == ECGZ_FILE_WFDB
               ? path_with_extension(memory, input->path, ARCHIVE_EXTENSION)
               : text_join(memory, input->path, ARCHIVE_EXTENSION);
}
