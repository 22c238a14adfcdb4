// One header with signals, and the files that hold them. A plain record is one segment.
#ifndef ECGZ_FORMATS_WFDB_SEGMENT_H
#define ECGZ_FORMATS_WFDB_SEGMENT_H

#include "formats/wfdb/template.h"

enum {
    MAX_SKEW_SAMPLES = 1 << 22,   // The longest skew, times the samples in a frame.
    MAX_RECORD_SIGNALS = 1 << 18, // Over all segments.
    MAX_USUAL_PREFIX = 4096,
    // Invalid samples that may be made up for skews, and for files that are shorter than the rest.
    PADDING_ALLOWANCE = 1 << 24,
    PADDING_PER_SAMPLE = 1024,
};

// How a signal file differs from the usual. The numbers are stored in archives.
enum {
    FILE_BESIDE = 1,     // It lies beside the header, which puts it in another folder.
    FILE_VERBATIM = 2,   // Its samples would not give it back, so the side stream has it whole.
    FILE_OWN_PREFIX = 4, // The bytes before its samples are not the usual ones.
    FILE_FLAGS = 7,
};

typedef struct signal_file {
    const char *stated_name; // As in the header.
    const sample_format *format;
    uint64_t offset;
    size_t *signals; // Their indexes in the header.
    size_t signal_count;
    size_t frame_size;

    unsigned flags;
    uint64_t frame_count; // That it holds, up to the segment's.

    // For reading.
    const char *path;
    struct signal_file *earlier; // The same file, if an earlier segment has it too.
} signal_file;

typedef struct {
    const char *name; // Of the header's file, relative to the record's folder.
    wfdb_header header;
    recording *recording;
    tally *tallies;
    signal_file *files;
    size_t file_count;
    signal_file **file_for; // For each signal; NULL for one that is stored nowhere.
    uint32_t longest_skew;
    size_t step_frames; // To handle at a time.
} segment;

// Fills a segment from its `header`: all but the recording, and what the files themselves tell.
ecgz_status segment_lay_out(segment *part, arena *memory, ecgz_error *error);

// The samples that are read ahead for the sake of skews.
static inline double segment_skew_samples(const segment *part)
{
    return part->longest_skew * (double)recording_frame_size(part->recording);
}

static inline double most_padded_samples(double held)
{
    return held * PADDING_PER_SAMPLE + PADDING_ALLOWANCE;
}

// The name of a listed segment's header; NULL if there is no memory.
const char *segment_header_name(arena *memory, span listed);

static inline bool segment_is_gap(const segment_line *line)
{
    return span_equal(line->name, span_of("~"));
}

// Where a file that a header names is restored, relative to the record's folder. One that would be
// outside goes beside the header.
const char *restored_name(arena *memory, const char *header_name, const char *stated, bool beside);

// Writes the bytes that usually come before a file's samples: at an offset of 24 the head of a
// version 4 MAT file, else zeros. The offset is at most MAX_USUAL_PREFIX.
void usual_prefix(const signal_file *file, uint8_t *bytes);

// Where a signal with `width` samples in a frame lies among the file's. FLAC has no frames.
static inline interleaving signal_file_interleaving(const signal_file *file, size_t width)
{
    return file->format->kind == STORED_FLAC ? (interleaving){1, file->signal_count}
                                             : (interleaving){width, file->frame_size};
}

// The rows of a FLAC file in each frame.
static inline size_t signal_file_frame_rows(const signal_file *file)
{
    return file->frame_size / MAX(file->signal_count, 1);
}

// Whether the file is one signal's samples in a row, with no groups for a step to start within.
static inline bool signal_file_is_one_row(const signal_file *file)
{
    return file->signal_count == 1 &&
           (!file->format->layout || file->format->layout->group_samples == 1);
}

// Holds samples back, to undo a skew or to bring it about.
typedef struct {
    int32_t *held;
    size_t length;
    size_t next;
} delay_line;

// `in` may be `out`.
void delay_pass(delay_line *line, const int32_t *in, int32_t *out, size_t count);

#endif
