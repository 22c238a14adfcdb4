#include "formats/wfdb/segment.h"

#include "base/numbers.h"
#include "formats/name_table.h"

enum {
    STEP_SAMPLES = 1 << 14, // Small enough for a step's buffers to stay in the cache.
    MAT4_PREFIX = 24,
    MAT4_TYPE_INT16 = 30,
};

static bool has_file(const signal_line *line)
{
    return line->format->kind != STORED_NOWHERE && !span_equal(line->file, span_of("~"));
}

// Sets `*file` to the one that a line names, which is added if it is new.
static ecgz_status file_of(segment *part, name_table *names, const signal_line *line, arena *memory,
                           signal_file **file, ecgz_error *error)
{
    const char *name = arena_copy(memory, line->file.start, span_size(line->file));
    if (!name)
        return FAIL_MEMORY(error);
    *file = (signal_file *)name_table_find(names, name);
    if (!*file) {
        *file = &part->files[part->file_count++];
        **file = (signal_file){.stated_name = name, .format = line->format, .offset = line->offset};
        name_table_add(names, memory, name, *file);
    }
    if ((*file)->format != line->format)
        return FAIL(error, ECGZ_ERROR_FORMAT, "gives %s both format %d and format %d", name,
                    (*file)->format->number, line->format->number);
    return ECGZ_OK;
}

static ecgz_status group_by_file(segment *part, arena *memory, ecgz_error *error)
{
    size_t count = part->header.signal_count;
    signal_file **file_for = part->file_for = arena_alloc(memory, count, sizeof(signal_file *));
    size_t *indexes = arena_alloc(memory, count, sizeof *indexes);
    part->files = arena_alloc(memory, count, sizeof *part->files);
    if (memory->failed)
        return FAIL_MEMORY(error);
    name_table names = {0};
    for (size_t i = 0; i < count; i++) {
        const signal_line *line = &part->header.signals[i];
        if (has_file(line)) {
            TRY(file_of(part, &names, line, memory, &file_for[i], error));
            file_for[i]->frame_size += line->frame_samples;
            file_for[i]->signal_count++;
        }
    }
    for (size_t i = 0; i < part->file_count; i++) {
        part->files[i].signals = indexes;
        indexes += part->files[i].signal_count;
        part->files[i].signal_count = 0;
    }
    for (size_t i = 0; i < count; i++)
        if (file_for[i])
            file_for[i]->signals[file_for[i]->signal_count++] = i;
    return ECGZ_OK;
}

static ecgz_status check_flac(const segment *part, const signal_file *file, ecgz_error *error)
{
    for (size_t i = 0; i < file->signal_count; i++)
        if (part->header.signals[file->signals[i]].frame_samples * file->signal_count !=
            file->frame_size)
            return FAIL(error, ECGZ_ERROR_FORMAT,
                        "gives the signals in %s different rates, which FLAC cannot hold",
                        file->stated_name);
    return ECGZ_OK;
}

ecgz_status segment_lay_out(segment *part, arena *memory, ecgz_error *error)
{
    uint64_t frame_size = 0;
    for (size_t i = 0; i < part->header.signal_count; i++) {
        frame_size += part->header.signals[i].frame_samples;
        part->longest_skew = MAX(part->longest_skew, part->header.signals[i].skew);
    }
    if (frame_size > ECGZ_MAX_BLOCK_SAMPLES)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED, "has frames past the limit of %d samples",
                    ECGZ_MAX_BLOCK_SAMPLES);
    if (frame_size * part->longest_skew > MAX_SKEW_SAMPLES)
        return FAIL(error, ECGZ_ERROR_UNSUPPORTED, "has a skew past the limit of %d samples",
                    MAX_SKEW_SAMPLES);
    part->step_frames = STEP_SAMPLES / MAX(frame_size, 1) + 1;
    part->tallies = arena_alloc(memory, part->header.signal_count, sizeof *part->tallies);
    TRY(group_by_file(part, memory, error));
    for (size_t i = 0; i < part->file_count; i++)
        if (part->files[i].format->kind == STORED_FLAC)
            TRY(check_flac(part, &part->files[i], error));
    return memory->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

const char *segment_header_name(arena *memory, span listed)
{
    const char *name = arena_copy(memory, listed.start, span_size(listed));
    name = name ? path_without_dot(name) : NULL;
    return !name || path_has_extension(name, ".hea") ? name : text_join(memory, name, ".hea");
}

const char *restored_name(arena *memory, const char *header_name, const char *stated, bool beside)
{
    stated = path_without_dot(stated);
    const char *folder = path_folder(memory, header_name);
    if (!folder)
        return NULL;
    return text_join(memory, folder,
                     beside || !path_stays_inside(stated) ? path_name(stated) : stated);
}

void usual_prefix(const signal_file *file, uint8_t *bytes)
{
    memset(bytes, 0, file->offset);
    if (file->offset != MAT4_PREFIX)
        return;
    // Type, rows, columns, no imaginary part, and the size of the name.
    const int32_t fields[] = {MAT4_TYPE_INT16, (int32_t)file->frame_size,
                              (int32_t)file->frame_count, 0, sizeof "val"};
    PACKING_32.pack(fields, COUNT_OF(fields), bytes);
    memcpy(bytes + sizeof fields, "val", sizeof "val");
}

void delay_pass(delay_line *line, const int32_t *in, int32_t *out, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        int32_t sample = in[i];
        out[i] = line->held[line->next];
        line->held[line->next] = sample;
        line->next = line->next + 1 < line->length ? line->next + 1 : 0;
    }
}
