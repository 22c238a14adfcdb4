// Samples in memory to an .ecgz stream and back: in one call, or piece by piece.
//
// Later releases add fields at the end of structs. One that the caller fills starts with its
// size; one that the library lends is reached by pointer. An encoder or a decoder is for one
// thread at a time, and calls its callbacks one at a time. Options may be NULL for the defaults.
#ifndef ECGZ_CODEC_H
#define ECGZ_CODEC_H

#include <ecgz/options.h>

#ifdef __cplusplus
extern "C" {
#endif

#define ECGZ_FORMAT 1                    // The latest format that this release reads.
#define ECGZ_MAX_SIGNALS 16384           // In one run.
#define ECGZ_MAX_TEXT 4095               // Bytes in a label or in units.
#define ECGZ_MAX_BLOCK_SAMPLES (1 << 24) // Over all signals.
#define ECGZ_UNKNOWN UINT64_MAX          // A count or a length that is not known.

// ---- Signals

// Fill with ecgz_signal_init. In an array, the first one's `size` is the stride.
typedef struct ecgz_signal {
    size_t size;
    const char *label; // NULL is stored as "".
    const char *units; // Likewise. "V", "mV", "uV" and "nV" let targets be given in volts.
    double rate;       // In Hz; 0 if unknown, which turns the beat model off.
    double gain;       // physical = (sample - baseline) / gain; 0 if unknown.
    double baseline;

    // A frame is the shortest time that holds whole samples of every signal. This many are this
    // signal's. Leave 0 in all signals to have it worked out from the rates.
    uint32_t frame_samples;

    // A sample within this range is restored within it. Samples outside it are kept too.
    int32_t low;
    int32_t high;

    // Samples equal to `invalid` are gaps. They come back in the same places and in no others,
    // and do not count in the error.
    int32_t invalid;
    bool has_invalid;

    bool exact; // Lossless whatever the targets: annotations, status and trigger channels.
} ecgz_signal;

// Any 32-bit samples, with nothing known of them: ecgz_signal_init(&signal, sizeof signal).
ECGZ_API void ecgz_signal_init(ecgz_signal *signal, size_t size);

// Converter steps per volt, or 0 if the signal's units are not volts or its gain is unknown.
ECGZ_API double ecgz_signal_steps_per_volt(const ecgz_signal *signal);

// ---- What a stream holds

// Targets, or the error reached. A figure that does not apply is ECGZ_UNSET.
typedef struct ecgz_quality {
    double prdn;
    double prd;
    ecgz_amount rms_error;
    ecgz_amount max_error;
} ecgz_quality;

// Lent by the library.
typedef struct ecgz_info {
    int format;
    ecgz_method method;
    int level;
    bool lossless;               // As asked for.
    const ecgz_quality *targets; // With the defaults filled in.
    // Each figure is that of the signal where it is worst, rounded up to three digits. Amounts are
    // in volts if every lossy signal is, else in steps. Unset until `complete`.
    const ecgz_quality *reached;

    // The end of the stream has been written or read. Until then, counts are of what has passed.
    bool complete;
    bool damaged; // Salvage met changed or missing bytes, whether or not samples were lost.
    size_t run_count;
    uint64_t block_count;
    uint64_t sample_count; // Over all signals and runs.
    uint64_t byte_count;
    const char *note; // From the options; "" if there was none.
} ecgz_info;

// A stretch of time with one set of signals; lent by the library. The encoder below writes one
// run. The archive of a multi-segment record has one for each segment.
typedef struct ecgz_run {
    size_t signal_count;
    const ecgz_signal *const *signals;
    // From a source that cannot seek, the next two are of what has been read so far.
    const uint64_t *sample_counts;
    uint64_t frame_count;  // Of the longest signal, a part frame included.
    double frame_rate;     // In Hz; 0 if unknown.
    uint64_t block_frames; // In each block but the last.
} ecgz_run;

// ---- In one call

// Compresses `counts[i]` samples of each signal. Release `*data` with ecgz_free.
ECGZ_API ecgz_status ecgz_encode(const ecgz_signal *signals, size_t signal_count,
                                 const int32_t *const *samples, const uint64_t *counts,
                                 const ecgz_options *options, void **data, size_t *size,
                                 ecgz_error *error);
ECGZ_API void ecgz_free(void *data);

// Fill with ecgz_decode_options_init.
typedef struct ecgz_decode_options {
    size_t size;
    int threads; // 0 for every core.
    ecgz_simd simd;
    // Read past damage. Lost samples come back as the invalid code, or as `low` for a signal that
    // has none, and ecgz_decoder_gap lists them. Needs a source that can seek.
    bool salvage;
    uint64_t max_samples;    // Refuse a stream that holds more; 0 for no limit.
    ecgz_progress *progress; // May be NULL.
    void *progress_context;
} ecgz_decode_options;

ECGZ_API void ecgz_decode_options_init(ecgz_decode_options *options, size_t size);

typedef struct ecgz_decoded {
    const ecgz_info *info;
    const ecgz_run *run;
    int32_t *const *samples; // run->sample_counts[i] of each signal.
} ecgz_decoded;

// Restores a whole stream of one run. Release `*decoded` with ecgz_decoded_free.
ECGZ_API ecgz_status ecgz_decode(const void *data, size_t size, const ecgz_decode_options *options,
                                 ecgz_decoded **decoded, ecgz_error *error);
ECGZ_API void ecgz_decoded_free(ecgz_decoded *decoded);

// ---- The push encoder

// Takes all `size` bytes, or returns a failure, with a message in `error` if it has one.
typedef ecgz_status ecgz_write(void *context, const void *data, size_t size, ecgz_error *error);

typedef struct ecgz_encoder ecgz_encoder;

// Copies what it is given. With options.block_seconds set, each block goes to `write` as soon as
// its last sample has been pushed. After a failure, an encoder can only be freed.
ECGZ_API ecgz_status ecgz_encoder_open(const ecgz_signal *signals, size_t signal_count,
                                       const ecgz_options *options, ecgz_write *write,
                                       void *context, ecgz_encoder **encoder, ecgz_error *error);

// Adds samples of one signal. They are held until the other signals have caught up.
ECGZ_API ecgz_status ecgz_encoder_push(ecgz_encoder *encoder, size_t signal, const int32_t *samples,
                                       size_t count, ecgz_error *error);

// Adds interleaved frames: in each, the frame_samples of every signal in turn.
ECGZ_API ecgz_status ecgz_encoder_push_frames(ecgz_encoder *encoder, const int32_t *frames,
                                              size_t frame_count, ecgz_error *error);

// Writes what is left and the index. Without this, only salvage opens the stream as a file.
ECGZ_API ecgz_status ecgz_encoder_finish(ecgz_encoder *encoder, ecgz_error *error);

// Valid until the encoder is freed.
ECGZ_API const ecgz_info *ecgz_encoder_info(const ecgz_encoder *encoder);

// The free functions all accept NULL.
ECGZ_API void ecgz_encoder_free(ecgz_encoder *encoder);

// ---- The pull decoder

// Reads up to `size` bytes at `offset` and sets `*got`, to 0 only at the end of the stream.
typedef ecgz_status ecgz_read(void *context, uint64_t offset, void *data, size_t size, size_t *got,
                              ecgz_error *error);

typedef struct ecgz_decoder ecgz_decoder;

// `length` is the stream's size in bytes, or ECGZ_UNKNOWN for a source that cannot seek. Such a
// source is read in order, and never further than the block that is asked for.
ECGZ_API ecgz_status ecgz_decoder_open(ecgz_read *read, void *context, uint64_t length,
                                       const ecgz_decode_options *options, ecgz_decoder **decoder,
                                       ecgz_error *error);

// Borrows `data` until the decoder is freed.
ECGZ_API ecgz_status ecgz_decoder_open_memory(const void *data, size_t size,
                                              const ecgz_decode_options *options,
                                              ecgz_decoder **decoder, ecgz_error *error);

// A file or a named pipe. Messages start with the path.
ECGZ_API ecgz_status ecgz_decoder_open_file(const char *path, const ecgz_decode_options *options,
                                            ecgz_decoder **decoder, ecgz_error *error);

ECGZ_API void ecgz_decoder_free(ecgz_decoder *decoder);

// Both are valid until the decoder is freed. A run past the last gives NULL; one whose description
// salvage could not find has no signals.
ECGZ_API const ecgz_info *ecgz_decoder_info(const ecgz_decoder *decoder);
ECGZ_API const ecgz_run *ecgz_decoder_run(const ecgz_decoder *decoder, size_t run);

// Chooses what ecgz_decoder_next gives: a run's frames from `first_frame` up to `end_frame`, cut
// to the run's length. Only the blocks that hold them are read. A new decoder has all of run 0
// selected. A source that cannot seek only moves forward.
ECGZ_API ecgz_status ecgz_decoder_select(ecgz_decoder *decoder, size_t run, uint64_t first_frame,
                                         uint64_t end_frame, ecgz_error *error);

// Frames from one block, lent until the next call on the decoder.
typedef struct ecgz_piece {
    uint64_t first_frame;
    size_t frame_count;
    const int32_t *const *samples;
    const size_t *counts; // frame_count * frame_samples, or fewer where a signal ends.
    bool lost;            // Salvage filled these frames in.
} ecgz_piece;

// Gives the next piece of the selection, or NULL after the last.
ECGZ_API ecgz_status ecgz_decoder_next(ecgz_decoder *decoder, const ecgz_piece **piece,
                                       ecgz_error *error);

// Selects frames and copies them out. `samples[i]` is NULL to leave a signal out, or has room for
// all of that signal's samples in the range. `counts`, unless NULL, gets the numbers copied.
ECGZ_API ecgz_status ecgz_decoder_read(ecgz_decoder *decoder, size_t run, uint64_t first_frame,
                                       uint64_t end_frame, int32_t *const *samples,
                                       uint64_t *counts, ecgz_error *error);

// Frames that salvage could not recover. If the info is not `complete`, whatever followed the last
// intact block is lost too.
typedef struct ecgz_gap {
    size_t run;
    uint64_t first_frame;
    uint64_t frame_count;
} ecgz_gap;

// The gaps in order of time, known from opening on; NULL past the last.
ECGZ_API const ecgz_gap *ecgz_decoder_gap(const ecgz_decoder *decoder, size_t index);

// ---- Checking a stream and looking inside

// A shape of a code book, lent for the length of a call.
typedef struct ecgz_shape {
    size_t run;
    uint64_t first_frame; // Of the block that it belongs to.
    size_t signal;
    size_t beat_count;   // Beats that use it.
    const float *values; // In steps, at the signal's rate.
    size_t length;
    size_t anchor;           // The index of the QRS complex.
    size_t pole_count;       // 0 unless the shape is rational.
    const double *poles;     // Inverse poles: real and imaginary parts in turn.
    const int *multiplicity; // For each pole.
} ecgz_shape;

typedef void ecgz_shape_visitor(void *context, const ecgz_shape *shape);

// Where the bytes went; lent until the decoder is freed. The parts add up to the stream's size.
typedef struct ecgz_breakdown {
    size_t part_count;
    const char *const *part_names; // Such as "container", "beats" and "residual".
    const double *part_bytes;
    uint64_t beat_count;
    uint64_t shape_count;
    uint64_t rational_shape_count;
} ecgz_breakdown;

// Checks every byte and decodes every block. `breakdown` and `visit` may be NULL. With a source
// that cannot seek, this must be the first thing asked of the decoder, and uses it up.
ECGZ_API ecgz_status ecgz_decoder_inspect(ecgz_decoder *decoder, const ecgz_breakdown **breakdown,
                                          ecgz_shape_visitor *visit, void *context,
                                          ecgz_error *error);

#ifdef __cplusplus
}
#endif

#endif
