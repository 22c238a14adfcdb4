#include "formats/wfdb/annotations.h"

#include <limits.h>
#include <string.h>

#include "formats/wfdb/annotation_model.h"

// An entry starts with a number that has these bits; 0 ends the list.
enum {
    ENTRY = 1,
    ENTRY_WHOLE_NAME = 2, // Else the name is an extension, for the record's own name.
    ENTRY_MODELLED = 4,
    ENTRY_BITS = 7,
};

// Leaves `coded` empty unless the file is in the MIT format.
static ecgz_status try_model(const input_file *file, byte_buffer *coded, ecgz_error *error)
{
    if (file->size > MAX_MODELLED_ANNOTATIONS)
        return ECGZ_OK;
    byte_buffer content = {0};
    ecgz_status status = input_append(file, 0, file->size, &content, error);
    if (status == ECGZ_OK && annotations_look_regular(reader_over(content.data, content.size)))
        status = annotations_encode(reader_over(content.data, content.size), coded, error);
    buffer_free(&content);
    return status;
}

static ecgz_status store_file(format_reader *reader, const char *path, side_out *side,
                              ecgz_error *error)
{
    input_file *file = NULL;
    TRY(input_open(&reader->inputs, path, &file, error));
    size_t stem_size = (size_t)(path_extension(reader->path) - reader->path);
    bool is_own =
        path_extension(path) == path + stem_size && strncmp(path, reader->path, stem_size) == 0;
    const char *name = is_own ? path + stem_size : path_name(path);
    byte_buffer coded = {0};
    ecgz_status status = try_model(file, &coded, error);
    side_put_number(side, ENTRY | (is_own ? 0 : ENTRY_WHOLE_NAME) |
                              (coded.size > 0 ? ENTRY_MODELLED : 0));
    side_put_bytes(side, name, strlen(name));
    if (coded.size > 0)
        side_put_bytes(side, coded.data, coded.size);
    else if (status == ECGZ_OK)
        status = side_put_file(side, file, 0, file->size, error);
    buffer_free(&coded);
    input_close(file);
    return status == ECGZ_OK ? side->step->drain(side->step, error) : status;
}

ecgz_status annotations_store(format_reader *reader, const path_list *paths, side_out *side,
                              ecgz_error *error)
{
    for (size_t i = 0; i < paths->count; i++)
        TRY(store_file(reader, paths->paths[i], side, error));
    return ECGZ_OK;
}

static ecgz_status restore_modelled(side_source *side, output_file *file, ecgz_error *error)
{
    byte_reader coded;
    TRY(side_take_bytes(side, MAX_SIDE_PIECE, &coded, error));
    byte_buffer content = {0};
    ecgz_status status = annotations_decode(coded, &content, error);
    if (status == ECGZ_OK)
        status = output_drain(file, &content, error);
    buffer_free(&content);
    return status;
}

static ecgz_status restore_file(const write_job *job, uint64_t entry, ecgz_error *error)
{
    byte_reader stored;
    TRY(side_take_bytes(job->side, NAME_MAX, &stored, error));
    const char *name = arena_copy(job->memory, stored.next, stored.left);
    if (name && !(entry & ENTRY_WHOLE_NAME))
        name = path_with_extension(job->memory, job->name, name);
    if (!name)
        return FAIL_MEMORY(error);
    output_file *file = NULL;
    TRY(output_create(job->outputs, name, &file, error));
    TRY(entry & ENTRY_MODELLED ? restore_modelled(job->side, file, error)
                               : side_take_file(job->side, file, error));
    return output_close(file, error);
}

ecgz_status annotations_restore(const write_job *job, ecgz_error *error)
{
    for (;;) {
        uint64_t entry = 0;
        TRY(side_take_number(job->side, &entry, error));
        if (entry == 0)
            return ECGZ_OK;
        if (entry > ENTRY_BITS || !(entry & ENTRY))
            return FAIL(error, ECGZ_ERROR_DAMAGED, "the list of annotation files is damaged");
        TRY(restore_file(job, entry, error));
    }
}
