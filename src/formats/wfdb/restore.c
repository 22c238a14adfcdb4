#include "formats/name_table.h"
#include "formats/wfdb/annotations.h"
#include "formats/wfdb/frames_out.h"
#include "formats/wfdb/wfdb.h"

typedef struct {
    const write_job *job;
    byte_reader head;   // At the next template.
    name_table written; // Segments may share headers and signal files.
    // What the segments that are left may take, so that a small archive cannot take long.
    double text_allowance;
    double skew_allowance;
    ecgz_error *error;
} restorer;

static ecgz_status misfit(ecgz_error *error)
{
    return FAIL(error, ECGZ_ERROR_DAMAGED, "the WFDB header does not fit the signals");
}

// Sets `*file` to NULL if one of that name has been made already.
static ecgz_status create_once(restorer *state, const char *name, output_file **file)
{
    arena *memory = state->job->memory;
    *file = NULL;
    if (!name)
        return FAIL_MEMORY(state->error);
    if (name_table_find(&state->written, name))
        return ECGZ_OK;
    TRY(output_create(state->job->outputs, name, file, state->error));
    name_table_add(&state->written, memory, arena_copy(memory, name, strlen(name)), *file);
    return memory->failed ? FAIL_MEMORY(state->error) : ECGZ_OK;
}

static ecgz_status write_header(byte_reader template, const template_facts *facts,
                                output_file *file, ecgz_error *error)
{
    byte_buffer text = {0};
    ecgz_status status = template_expand(&template, facts, &text, error);
    if (status == ECGZ_OK)
        status = output_drain(file, &text, error);
    buffer_free(&text);
    return status == ECGZ_OK ? output_close(file, error) : status;
}

// One segment.

static ecgz_status write_prefix(restorer *state, const signal_file *file, output_file *output)
{
    if (file->flags & FILE_OWN_PREFIX)
        return side_take_file(state->job->side, output, state->error);
    if (file->format->kind == STORED_FLAC)
        return ECGZ_OK;
    if (file->offset > MAX_USUAL_PREFIX)
        return misfit(state->error);
    uint8_t prefix[MAX_USUAL_PREFIX];
    usual_prefix(file, prefix);
    return output_write(output, prefix, file->offset, state->error);
}

static ecgz_status begin_file(restorer *state, frames_out *out, size_t index)
{
    const segment *part = out->part;
    signal_file *file = &part->files[index];
    uint64_t flags = 0;
    uint64_t missing = 0;
    TRY(side_take_number(state->job->side, &flags, state->error));
    TRY(side_take_number(state->job->side, &missing, state->error));
    if (flags > FILE_FLAGS || missing > part->recording->frame_count)
        return misfit(state->error);
    file->flags = (unsigned)flags;
    file->frame_count = part->recording->frame_count - missing;

    output_file *output = NULL;
    const char *name =
        restored_name(&out->memory, part->name, file->stated_name, flags & FILE_BESIDE);
    TRY(create_once(state, name, &output));
    if (!output)
        return ECGZ_OK;
    if (!path_stays_inside(path_without_dot(file->stated_name)))
        warn(state->job->options, "%s names %s, outside its folder; that is restored as %s",
             part->name, file->stated_name, name);
    if (flags & FILE_VERBATIM) {
        TRY(side_take_file(state->job->side, output, state->error));
        return output_close(output, state->error);
    }
    TRY(write_prefix(state, file, output));
    return frames_out_attach(out, index, output, state->error);
}

static ecgz_status end_file(restorer *state, frames_out *out, size_t index)
{
    const file_writer *writer = &out->files[index];
    uint64_t leftover = 0;
    if (!writer->output)
        return ECGZ_OK;
    if (!writer->flac)
        TRY(side_take_number(state->job->side, &leftover, state->error));
    TRY(frames_out_finish(out, index, (uint32_t)leftover, state->error));
    if (!writer->flac)
        TRY(side_take_file(state->job->side, writer->output, state->error));
    return output_close(writer->output, state->error);
}

static ecgz_status fill_delays(restorer *state, frames_out *out)
{
    for (size_t i = 0; i < out->part->header.signal_count; i++) {
        uint32_t invalid = (uint32_t)sample_format_invalid(out->part->header.signals[i].format);
        for (size_t k = 0; k < out->delays[i].length; k++) {
            uint64_t number = 0;
            TRY(side_take_number(state->job->side, &number, state->error));
            out->delays[i].held[k] = (int32_t)((uint32_t)number + invalid);
        }
    }
    return ECGZ_OK;
}

static ecgz_status write_signal_files(restorer *state, frames_out *out)
{
    const segment *part = out->part;
    frame_source *frames = state->job->frames;
    for (size_t i = 0; i < part->file_count; i++)
        TRY(begin_file(state, out, i));
    TRY(fill_delays(state, out));
    while (out->next_frame < part->recording->frame_count) {
        frame_run run = {0};
        size_t limit = MIN(part->recording->frame_count - out->next_frame, part->step_frames);
        TRY(frames->next(frames, limit, &run, state->error));
        if (run.count == 0)
            return misfit(state->error);
        TRY(frames_out_write(out, &run, state->error));
    }
    for (size_t i = 0; i < part->file_count; i++)
        TRY(end_file(state, out, i));
    return ECGZ_OK;
}

static bool header_fits(const wfdb_header *header, const recording *whole)
{
    bool fits = !header->segments && header->signal_count == whole->signal_count &&
                (whole->signal_count > 0 || whole->frame_count == 0);
    for (size_t i = 0; fits && i < header->signal_count; i++)
        fits = header->signals[i].frame_samples == whole->signals[i].frame_samples;
    return fits;
}

// The header comes last, since it has the checksums.
static ecgz_status write_segment(restorer *state, segment *part, arena *memory)
{
    byte_reader template = state->head;
    template_facts facts = {.name = part->name, .recording = part->recording};
    TRY(template_parse(&state->head, &facts, memory, &part->header, state->error));
    if (!header_fits(&part->header, part->recording))
        return misfit(state->error);
    if (segment_lay_out(part, memory, state->error) != ECGZ_OK)
        return memory->failed ? FAIL_MEMORY(state->error) : misfit(state->error);
    state->text_allowance -= (double)span_size(part->header.text);
    state->skew_allowance -= segment_skew_samples(part);
    if (state->text_allowance < 0 || state->skew_allowance < 0)
        return misfit(state->error);
    output_file *header_file = NULL;
    TRY(create_once(state, part->name, &header_file));

    frames_out out;
    ecgz_status status = frames_out_open(&out, part, state->error);
    if (status == ECGZ_OK)
        status = write_signal_files(state, &out);
    frames_out_close(&out);
    TRY(status);
    facts.tallies = part->tallies;
    return header_file ? write_header(template, &facts, header_file, state->error) : ECGZ_OK;
}

static ecgz_status restore_segment(restorer *state, const char *name, recording samples)
{
    arena memory = {0};
    segment part = {.name = name, .recording = &samples};
    ecgz_status status = name ? write_segment(state, &part, &memory) : FAIL_MEMORY(state->error);
    arena_free(&memory);
    return status;
}

// The whole record.

static ecgz_status restore_segments(restorer *state)
{
    const write_job *job = state->job;
    template_facts facts = {.name = job->name, .recording = job->recording};
    wfdb_header header;
    output_file *file = NULL;
    TRY(template_parse(&state->head, &facts, job->memory, &header, state->error));
    TRY(create_once(state, job->name, &file));
    TRY(write_header(job->head, &facts, file, state->error));

    const recording *next = job->recording->segments;
    const recording *end = next + job->recording->segment_count;
    for (size_t i = 0; i < header.segment_count; i++) {
        const segment_line *line = &header.segments[i];
        uint64_t held = 0;
        if (!segment_is_gap(line)) {
            if (next == end)
                return misfit(state->error);
            held = next->frame_count;
            TRY(restore_segment(state, segment_header_name(job->memory, line->name), *next++));
        }
        if (held < line->frame_count && (next == end || next++->signal_count > 0))
            return misfit(state->error);
    }
    return header.segments && next == end ? ECGZ_OK : misfit(state->error);
}

ecgz_status wfdb_restore(const write_job *job, ecgz_error *error)
{
    restorer state = {.job = job,
                      .head = job->head,
                      .text_allowance = MAX_HEAD_SIZE,
                      .skew_allowance = most_padded_samples(recording_sample_count(job->recording)),
                      .error = error};
    TRY(job->recording->segments ? restore_segments(&state)
                                 : restore_segment(&state, job->name, *job->recording));
    return annotations_restore(job, error);
}

ecgz_status wfdb_describe(byte_reader head, const char *name, arena *memory, recording *whole,
                          ecgz_error *error)
{
    template_facts facts = {.name = name, .recording = whole};
    wfdb_header header;
    TRY(template_parse(&head, &facts, memory, &header, error));
    whole->start = header.start;
    whole->notes = header.notes;
    return ECGZ_OK;
}
