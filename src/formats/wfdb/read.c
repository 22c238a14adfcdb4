#include "formats/labels.h"
#include "formats/reals.h"
#include "formats/wfdb/annotations.h"
#include "formats/wfdb/frames_in.h"
#include "formats/wfdb/record.h"
#include "formats/wfdb/survey.h"
#include "formats/wfdb/wfdb.h"

typedef struct {
    wfdb_record record;
    path_list annotations;
    side_out side;
    size_t next_part;

    // Of the segment being read.
    frames_in frames;
    delay_line *delays;
    uint64_t frames_left;
} wfdb_reader;

// Opening.

// A segment that holds less than is listed is followed by a gap, so later ones keep their times.
static ecgz_status survey_segments(format_reader *reader, wfdb_record *record, ecgz_error *error)
{
    const wfdb_header *header = &record->header;
    recording *whole = &reader->recording;
    whole->segments = arena_alloc(&reader->memory, 2 * header->segment_count, sizeof *whole);
    if (!whole->segments)
        return FAIL_MEMORY(error);
    segment *part = record->parts;
    for (size_t i = 0; i < header->segment_count; i++) {
        uint64_t missing = header->segments[i].frame_count;
        if (!segment_is_gap(&header->segments[i])) {
            part->recording = &whole->segments[whole->segment_count++];
            TRY(survey_files(reader, part, missing, error));
            missing -= part++->recording->frame_count;
        }
        if (missing > 0)
            whole->segments[whole->segment_count++].frame_count = missing;
    }
    return ECGZ_OK;
}

static void make_head(format_reader *reader, const wfdb_record *record)
{
    if (record->header.segments) {
        template_facts facts = {.name = record->name, .recording = &reader->recording};
        template_make(&record->header, &facts, &reader->head);
    }
    for (size_t i = 0; i < record->part_count; i++) {
        const segment *part = &record->parts[i];
        for (size_t k = 0; k < part->header.signal_count; k++) {
            const signal_file *file = part->file_for[k];
            file = file && file->earlier ? file->earlier : file;
            part->tallies[k].fixed = file && file->flags & FILE_VERBATIM;
        }
        if (record->header.segments)
            template_put_end(&reader->head);
        template_facts facts = {part->name, part->recording, part->tallies};
        template_make(&part->header, &facts, &reader->head);
    }
}

static void say_what_was_found(format_reader *reader, const wfdb_reader *state)
{
    const wfdb_header *header = &state->record.header;
    byte_buffer *found = &reader->found;
    size_t count = header->segments ? header->segment_count : header->signal_count;
    buffer_printf(found, "WFDB, %zu %s%s", count, header->segments ? "segment" : "signal",
                  plural(count));
    bool one_format = header->signal_count > 0;
    for (size_t i = 1; i < header->signal_count; i++)
        one_format &= header->signals[i].format == header->signals[0].format;
    if (one_format)
        buffer_printf(found, " in format %d", header->signals[0].format->number);
    char rate[REAL_TEXT_SIZE];
    buffer_printf(found, ", %s Hz", real_print(rate, header->frame_rate));
    count = state->annotations.count;
    if (count > 0)
        buffer_printf(found, ", %zu annotation file%s", count, plural(count));
}

ecgz_status wfdb_open(format_reader *reader, ecgz_error *error)
{
    wfdb_reader *state = reader->state = arena_alloc(&reader->memory, 1, sizeof *state);
    if (!state)
        return FAIL_MEMORY(error);
    wfdb_record *record = &state->record;
    TRY(record_load(reader, record, error));
    if (record->header.segments) {
        TRY(survey_segments(reader, record, error));
    } else {
        record->parts->recording = &reader->recording;
        TRY(survey_files(reader, record->parts, ECGZ_UNKNOWN, error));
    }
    TRY(survey_check_padding(record->parts, record->part_count, error));
    reader->recording.start = record->header.start;
    reader->recording.notes = record->header.notes;
    if (!reader->samples_only) {
        for (size_t i = 0; i < record->part_count; i++)
            TRY(survey_samples(reader, &record->parts[i], error));
        TRY(record_find_annotations(reader, record, &state->annotations, error));
        reader->has_extras = state->annotations.count > 0;
        make_head(reader, record);
    }
    say_what_was_found(reader, state);
    return ECGZ_OK;
}

ecgz_status wfdb_list_parts(format_reader *reader, path_list *parts, ecgz_error *error)
{
    wfdb_record record = {0};
    path_list annotations = {0};
    ecgz_status status = record_load(reader, &record, error);
    if (status == ECGZ_OK && reader->neighbours)
        status = record_find_annotations(reader, &record, &annotations, error);
    buffer_put(&record.others, annotations.paths, annotations.count * sizeof *annotations.paths);
    TRY(path_list_from(&reader->memory, &record.others, parts, error));
    return status == ECGZ_ERROR_MEMORY ? status : ECGZ_OK;
}

// Reading.

static ecgz_status store_file_start(wfdb_reader *state, size_t index, ecgz_error *error)
{
    const segment *part = state->frames.part;
    const signal_file *file = &part->files[index];
    const input_file *input = state->frames.files[index].input;
    side_put_number(&state->side, file->flags);
    side_put_number(&state->side, part->recording->frame_count - file->frame_count);
    if (file->earlier || !(file->flags & (FILE_VERBATIM | FILE_OWN_PREFIX)))
        return ECGZ_OK;
    uint64_t end = file->flags & FILE_VERBATIM ? input->size : file->offset;
    return side_put_file(&state->side, input, 0, end, error);
}

static ecgz_status store_file_end(wfdb_reader *state, size_t index, ecgz_error *error)
{
    const signal_file *file = &state->frames.part->files[index];
    const input_file *input = state->frames.files[index].input;
    if (file->earlier || file->flags & FILE_VERBATIM || file->format->kind == STORED_FLAC)
        return ECGZ_OK;
    uint32_t leftover = 0;
    TRY(frames_in_leftover(&state->frames, index, &leftover, error));
    side_put_number(&state->side, leftover);
    uint64_t size = packing_size(file->format->layout, file->frame_count * file->frame_size);
    return side_put_file(&state->side, input, file->offset + size, input->size, error);
}

// Reads ahead by the longest skew. Of those frames, a signal's first lie before the record's start
// and go to the side stream; the others wait in its delay line.
static ecgz_status undo_skews(wfdb_reader *state, ecgz_error *error)
{
    const segment *part = state->frames.part;
    arena *memory = &state->frames.memory;
    int32_t **ahead = recording_buffers(part->recording, part->longest_skew, memory);
    state->delays = arena_alloc(memory, part->header.signal_count, sizeof *state->delays);
    if (memory->failed)
        return FAIL_MEMORY(error);
    TRY(frames_in_read(&state->frames, ahead, part->longest_skew, error));
    for (size_t i = 0; i < part->header.signal_count; i++) {
        const signal_line *line = &part->header.signals[i];
        size_t early = (size_t)line->skew * line->frame_samples;
        uint32_t invalid = (uint32_t)sample_format_invalid(line->format);
        for (size_t k = 0; k < early; k++)
            side_put_number(&state->side, (uint32_t)ahead[i][k] - invalid);
        size_t length = (size_t)part->longest_skew * line->frame_samples - early;
        state->delays[i] = (delay_line){.held = ahead[i] + early, .length = length};
    }
    return ECGZ_OK;
}

static ecgz_status begin_segment(format_reader *reader, wfdb_reader *state, ecgz_error *error)
{
    const segment *part = &state->record.parts[state->next_part++];
    TRY(frames_in_open(&state->frames, part, &reader->inputs, error));
    state->frames_left = part->recording->frame_count;
    for (size_t i = 0; i < part->file_count && !reader->samples_only; i++)
        TRY(store_file_start(state, i, error));
    return undo_skews(state, error);
}

static ecgz_status end_segment(const format_reader *reader, wfdb_reader *state, ecgz_error *error)
{
    for (size_t i = 0; i < state->frames.part->file_count && !reader->samples_only; i++)
        TRY(store_file_end(state, i, error));
    frames_in_close(&state->frames);
    return ECGZ_OK;
}

static ecgz_status read_frames(wfdb_reader *state, read_step *step, ecgz_error *error)
{
    const wfdb_header *header = &state->frames.part->header;
    step->frame_count = MIN(step->capacity, state->frames_left);
    state->frames_left -= step->frame_count;
    TRY(frames_in_read(&state->frames, step->samples, step->frame_count, error));
    for (size_t i = 0; i < header->signal_count; i++)
        if (state->delays[i].length > 0)
            delay_pass(&state->delays[i], step->samples[i], step->samples[i],
                       step->frame_count * header->signals[i].frame_samples);
    return ECGZ_OK;
}

ecgz_status wfdb_read(format_reader *reader, read_step *step, ecgz_error *error)
{
    wfdb_reader *state = reader->state;
    state->side.step = step;
    if (state->frames_left > 0)
        return read_frames(state, step, error);
    if (state->frames.part)
        return end_segment(reader, state, error);
    if (state->next_part < state->record.part_count)
        return begin_segment(reader, state, error);
    step->ends_recording = true;
    return annotations_store(reader, &state->annotations, &state->side, error);
}

void wfdb_close(format_reader *reader)
{
    wfdb_reader *state = reader->state;
    if (!state)
        return;
    frames_in_close(&state->frames);
    buffer_free(&state->record.others);
}
