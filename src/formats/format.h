// What a file format is: files to a recording and back.
//
// Reading splits the files three ways. The samples go to the codec. The `head` is the little that
// is known on opening and needed to restore: the headers. The side stream is all else, of any
// size, in the order in which restoring needs it. The archive layer stores the last two exactly,
// compresses them, and names the file in errors that do not come from files.h or output.h.
#ifndef ECGZ_FORMATS_FORMAT_H
#define ECGZ_FORMATS_FORMAT_H

#include <ecgz/recording.h>

#include "base/arena.h"
#include "base/bytes.h"
#include "base/error.h"
#include "formats/files.h"
#include "formats/output.h"
#include "formats/recording.h"

enum {
    PROBE_SIZE = 4096,
    MAX_HEAD_SIZE = 1 << 24,
    MAX_SIDE_PIECE = 1 << 25, // The most that one read may add to the side stream, or one need ask.
};

// Reading.

typedef struct {
    const char *path;
    const ecgz_file_options *options; // For warn(), and to settle what the file leaves open.
    bool samples_only;                // The head and the side stream will be thrown away.
    const ecgz_options *coding;       // Settled, for the samples; NULL stands for lossless.
    const path_list *neighbours;      // If not NULL, it has every file of the folder.

    // Filled by `open`; the caller frees them, on failure too.
    arena memory; // For all that the recording points to, and whatever else lasts until `close`.
    recording recording;
    byte_buffer head;
    byte_buffer found; // One line for the user, such as "CSV, 2 columns, 360 Hz from column 1".
    bool has_extras;   // There are some of the format's `extras`.
    input_list inputs; // Every file of the recording: open them with input_open on this list.
    void *state;       // The format's own.
} format_reader;

// One call's worth of a recording.
typedef struct read_step {
    // Room for `capacity` frames of each signal, with its samples in a row. The capacity is at most
    // the frames that are left, and 0 only after the last.
    int32_t *const *samples;
    size_t capacity;
    byte_buffer *side; // To append to. The caller checks it for failure.
    // Takes what `side` holds if that is much. For a `read` that adds more than MAX_SIDE_PIECE.
    ecgz_status (*drain)(struct read_step *step, ecgz_error *error);

    // Set by `read`; they start at zero.
    size_t frame_count; // May be 0 while there is only side data.
    bool ends_recording;
} read_step;

// Restoring and converting.

// Frames lent until the next are asked for.
typedef struct {
    const int32_t *const *samples; // For each signal, its samples in a row.
    size_t count;                  // 0 only at the end.
} frame_run;

typedef struct frame_source {
    // Lends the next frames: at least 1 and at most `limit`, or none after the last.
    ecgz_status (*next)(struct frame_source *source, size_t limit, frame_run *run,
                        ecgz_error *error);
} frame_source;

typedef struct side_source {
    // The bytes at hand. Read from it directly; its `failed` flag stays set.
    byte_reader bytes;
    // Makes `bytes` hold at least `size` bytes, or all that the stream has left. Pointers into
    // earlier bytes become invalid.
    ecgz_status (*need)(struct side_source *source, size_t size, ecgz_error *error);
} side_source;

typedef struct {
    int32_t low;
    int32_t high;
} sample_range;

typedef struct {
    const recording *recording;
    frame_source *frames;             // Gives exactly the recording's frame_count.
    output_set *outputs;              // Create files here; the caller commits or discards them.
    arena *memory;                    // Freed after the call.
    const char *name;                 // Of the main file, with its extension and no folder.
    const ecgz_file_options *options; // For warn().

    // For `write` to a format with fixed widths: the least and the greatest valid sample of each
    // signal, or zeros if it has none. They lie within the signal's own range.
    const sample_range *extents;

    // For `restore` alone.
    byte_reader head;
    side_source *side;
} write_job;

typedef struct {
    const char *name;      // As in --format.
    const char *extension; // For files that `write` makes, with the dot.
    // Examples of "NAME/HEAD\f", the commonest last, which make short heads smaller. Under 8 kB;
    // may be NULL. Part of the archive format.
    const char *typical_head;
    bool any_width; // `write` takes any sample, and is spared the pass that finds the extents.
    // What `restore` copes with under salvage; otherwise the recording goes to `write`.
    bool restores_gaps; // Lost samples, given as the invalid code or else as `low`.
    bool restores_part; // A lost end: fewer frames than there were, and no end to the side stream.

    // Whether a file that starts with these bytes, PROBE_SIZE unless it is shorter, is this
    // format's main file. Formats are asked in the table's order.
    bool (*probe)(byte_reader start);

    // Lists the other files of the recording, as far as they can be told; with the reader's
    // `neighbours`, also those that only travel with it. NULL for a format of one file.
    ecgz_status (*list_parts)(format_reader *reader, path_list *parts, ecgz_error *error);

    // Reads the headers and fills the reader, frame_count included. `close` follows either way.
    ecgz_status (*open)(format_reader *reader, ecgz_error *error);
    // Reads on, by as much as it likes. Called until it sets ends_recording.
    ecgz_status (*read)(format_reader *reader, read_step *step, ecgz_error *error);
    // Releases `state`, which may be NULL. The files in `inputs` are closed by the caller.
    void (*close)(format_reader *reader);

    // Writes the original files again, from the whole recording. Only sample values, and what
    // describes them, may differ. Nothing in the job is to be trusted: what does not fit together
    // is ECGZ_ERROR_DAMAGED.
    ecgz_status (*restore)(const write_job *job, ecgz_error *error);

    // Fills the start and the notes from an untrusted head, as `open` did. May be NULL.
    ecgz_status (*describe)(byte_reader head, const char *name, arena *memory, recording *recording,
                            ecgz_error *error);

    // Names what the side stream is mostly for, and a new recording therefore lacks, from an
    // untrusted head. May be NULL.
    const char *(*extras)(byte_reader head);

    // Writes any recording anew: one from another format, a range, some signals or a salvage.
    // It has no segments.
    ecgz_status (*write)(const write_job *job, ecgz_error *error);
} file_format;

// The row for a format's number; NULL if this release has none.
const file_format *format_by_number(ecgz_file_format number);

// The first format whose probe accepts the start of a file; ECGZ_FILE_NONE if none does.
ecgz_file_format format_probe(byte_reader start);

// Tells the user of something odd that is no reason to stop.
void warn(const ecgz_file_options *options, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
