#include "archive/destination.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_dash(const char *path)
{
    return strcmp(path, "-") == 0;
}

// Such outputs are written to as they are, and never replaced.
static void find_stream(const char *output, destination *place)
{
    struct stat facts;
    place->to_stream = output && (is_dash(output) || strcmp(output, "/dev/stdout") == 0);
    if (output && !place->to_stream && stat(output, &facts) == 0 &&
        (S_ISCHR(facts.st_mode) || S_ISFIFO(facts.st_mode))) {
        place->to_stream = true;
        place->device = output;
    }
}

static bool names_folder(const char *path)
{
    return *path_name(path) == '\0' || is_folder(path);
}

static ecgz_status settle(destination *place, arena *memory, ecgz_error *error)
{
    if (place->to_stream)
        place->path = place->device ? place->device : "-";
    else if (!memory->failed)
        place->path = path_join(memory, place->folder, place->name);
    return memory->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

ecgz_status destination_of_archive(const located *input, const char *output, arena *memory,
                                   destination *place, ecgz_error *error)
{
    *place = (destination){0};
    find_stream(output, place);
    bool is_named = output && (place->to_stream || !names_folder(output));
    if (!is_named && is_dash(input->path))
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "has no name, so -o must name the archive");
    const char *path = is_named ? output : archive_path_for(memory, input);
    if (!path)
        return FAIL_MEMORY(error);
    place->folder = output && !is_named ? output : path_folder(memory, path);
    place->name = path_name(path);
    return settle(place, memory, error);
}

static ecgz_file_format format_of_name(const char *name)
{
    if (path_has_extension(name, ".bdf"))
        return ECGZ_FILE_EDF;
    for (ecgz_file_format number = ECGZ_FILE_WFDB; number <= ECGZ_FILE_RAW; number++)
        if (path_has_extension(name, format_by_number(number)->extension))
            return number;
    return ECGZ_FILE_NONE;
}

static ecgz_status settle_format(const source *stored, const char *file, destination *place,
                                 ecgz_error *error)
{
    ecgz_file_format implied = file ? format_of_name(file) : ECGZ_FILE_NONE;
    if (implied && place->format && implied != place->format)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "%s is no name for --format %s", file,
                    ecgz_file_format_name(place->format));
    ecgz_file_format fallback = place->to_stream ? ECGZ_FILE_CSV : ECGZ_FILE_WFDB;
    if (!place->format)
        place->format = implied ? implied : stored->format ? stored->format : fallback;
    if (place->format == ECGZ_FILE_WFDB && place->to_stream)
        return FAIL(error, ECGZ_ERROR_ARGUMENT,
                    "a WFDB record is several files, so it cannot go to standard output; "
                    "--format csv can");
    if (place->format == ECGZ_FILE_WFDB && file && !implied)
        return FAIL(error, ECGZ_ERROR_ARGUMENT,
                    "%s names no format; end it with .hea, .edf, .csv or .raw, or with a slash "
                    "for a folder",
                    file);
    return ECGZ_OK;
}

ecgz_status destination_of_files(const source *stored, const char *archive, const char *output,
                                 arena *memory, destination *place, ecgz_error *error)
{
    find_stream(output, place);
    bool is_named = output && *path_extension(output) && !names_folder(output);
    TRY(settle_format(stored, is_named ? output : NULL, place, error));
    place->folder = output && !is_named ? output : path_folder(memory, output ? output : archive);
    const char *extension = format_by_number(place->format)->extension;
    if (is_named)
        place->name = path_name(output);
    else if (place->format == stored->format)
        place->name = stored->name;
    else
        place->name = path_with_extension(memory, stored->name, extension);
    return settle(place, memory, error);
}

output_set destination_outputs(const destination *place, const input_list *inputs, bool force)
{
    return (output_set){.folder = place->folder,
                        .force = force,
                        .inputs = inputs,
                        .to_stream = place->to_stream,
                        .stream = STDOUT_FILENO,
                        .device = place->device};
}
