// Recordings on disk to .ecgz archives and back: WFDB, EDF, BDF and text.
//
// Output is written under a temporary name and renamed when it is whole. Input is never changed.
// Paths and labels in messages are as the files have them: escape them before showing them.
// Options may be NULL for the defaults, and so may a `result` that is not wanted.
#ifndef ECGZ_RECORDING_H
#define ECGZ_RECORDING_H

#include <ecgz/codec.h>

#ifdef __cplusplus
extern "C" {
#endif

// The numbers are stored in archives.
typedef enum ecgz_file_format {
    ECGZ_FILE_NONE = 0, // Samples that came from memory or a pipe; as an option, the original.
    ECGZ_FILE_WFDB = 1,
    ECGZ_FILE_EDF = 2, // With EDF+ and BDF.
    ECGZ_FILE_CSV = 3, // Any text is read; CSV is written.
    ECGZ_FILE_RAW = 4, // Interleaved signed little-endian integers.
} ecgz_file_format;

// "wfdb", "edf", "csv" or "raw"; NULL for any other number.
ECGZ_API const char *ecgz_file_format_name(ecgz_file_format format);

// When the first sample was taken, in local time.
typedef struct ecgz_start {
    bool has_date;
    bool has_time;
    int year;
    int month;      // From 1.
    int day;        // From 1.
    double seconds; // Since midnight.
} ecgz_start;

typedef void ecgz_warning(void *context, const char *message);

// Fill with ecgz_file_options_init. A call ignores the fields that do not concern it.
typedef struct ecgz_file_options {
    size_t size;
    bool force; // Replace output that exists.

    // The part to take. Anything less than the whole is written as a new recording.
    const char *signals; // Labels, or numbers from 0, between commas; NULL for all.
    double from;         // In seconds; ECGZ_UNSET for the start.
    double to;           // Likewise for the end.

    // Reading archives. Compressing takes its threads and instruction set from ecgz_options.
    ecgz_file_format format; // To convert to.
    bool salvage;            // Read past damage, and give what is lost as invalid samples.
    int threads;             // 0 for every core.
    ecgz_simd simd;

    // What text may leave open; 0 or NULL to find it from the content.
    double rate; // In Hz. For raw samples too.
    char delimiter;
    char decimal_mark;
    const char *encoding;
    const char *time_column; // A name, a number from 1, or "none".

    // Raw samples: interleaved signed little-endian integers.
    int raw_signals; // More than 0 says that the input is raw.
    int raw_bits;    // 8, 16, 24 or 32; 0 for 16, or in output for the fewest that will do.
    double raw_gain; // Steps per mV; 0 if unknown.

    bool outside_files; // Follow a WFDB header to signal files outside its folder.

    // Each may be NULL. They are called one at a time, but not always on the caller's thread.
    ecgz_warning *warning;
    ecgz_progress *progress; // Counts samples, or for a folder recordings.
    void *context;
} ecgz_file_options;

ECGZ_API void ecgz_file_options_init(ecgz_file_options *options, size_t size);

// Fails, naming the option, if one is out of range. The calls below check this themselves.
ECGZ_API ecgz_status ecgz_file_options_check(const ecgz_file_options *options, ecgz_error *error);

// ---- One recording

// What a call did. Release it with ecgz_result_free.
typedef struct ecgz_result {
    const char *input;
    const char *output;      // The archive, or the main file restored; "-" for standard output.
    ecgz_file_format format; // Of the recording that was read or written.
    const char *found;       // Compressing: one line on what the input was taken to be.
    size_t file_count;       // Of the recording.
    uint64_t input_bytes;    // Over all files.
    uint64_t output_bytes;
    size_t signal_count;
    double seconds;        // 0 if the rate is unknown.
    const ecgz_info *info; // Of the archive: its method, samples and the error reached.
    size_t gap_count;      // Stretches that salvage could not recover.
    const double *gaps;    // The start and the end of each, in seconds; in frames without a rate.
} ecgz_result;

ECGZ_API void ecgz_result_free(ecgz_result *result);

// `input` is a file, or for WFDB also a signal file or the record's bare name; "-" is raw samples
// on standard input. `output` is a file, a folder that exists or ends in a slash, "-" for standard
// output, or NULL for beside the input. The default name is NAME.ecgz for the WFDB record NAME,
// and the file's name with .ecgz added for the rest.
ECGZ_API ecgz_status ecgz_compress_file(const char *input, const char *output,
                                        const ecgz_options *options,
                                        const ecgz_file_options *file_options, ecgz_result **result,
                                        ecgz_error *error);

// `output` is a folder, where the files get their own names; NULL for the archive's folder; "-"
// for standard output, which takes any format but WFDB; or a file. It is a file if it is not a
// folder already and has an extension; .hea, .edf, .bdf, .csv and .raw also choose the format.
ECGZ_API ecgz_status ecgz_decompress_file(const char *archive, const char *output,
                                          const ecgz_file_options *options, ecgz_result **result,
                                          ecgz_error *error);

// Checks every byte of an archive and decodes every sample, and writes nothing.
ECGZ_API ecgz_status ecgz_test_file(const char *archive, const ecgz_file_options *options,
                                    ecgz_result **result, ecgz_error *error);

// ---- Folders

// The recordings in a tree, sorted by path. Release it with ecgz_listing_free.
typedef struct ecgz_listing {
    size_t count;
    const char *const *inputs;  // Paths for ecgz_compress_file.
    const char *const *outputs; // Each one's archive, relative to the folder.
} ecgz_listing;

// Segments, signal files and annotations are not listed: they belong to their record. Nor are
// archives, hidden files, links to folders, or text that holds no samples.
ECGZ_API ecgz_status ecgz_list_recordings(const char *folder, const ecgz_file_options *options,
                                          ecgz_listing **listing, ecgz_error *error);
ECGZ_API void ecgz_listing_free(ecgz_listing *listing);

// How one recording of a folder fared; lent for the length of a call.
typedef struct ecgz_outcome {
    const char *input;
    const char *output;
    const ecgz_result *result; // NULL if it failed or was skipped.
    const ecgz_error *error;   // NULL unless it failed.
} ecgz_outcome;

// Gets the options' context, and is called as their callbacks are.
typedef void ecgz_outcome_visitor(void *context, const ecgz_outcome *outcome);

// Set `size` to sizeof before the call.
typedef struct ecgz_summary {
    size_t size;
    size_t done;
    size_t skipped;
    size_t failed;
    uint64_t input_bytes; // Of those done.
    uint64_t output_bytes;
} ecgz_summary;

// Compresses every recording in a tree, in parallel, into the same tree under `output`, or with
// NULL beside each. One whose archive exists is skipped, unless forced. One that fails is counted
// and does not stop the rest, so the call fails only if it cannot list the folder or is cancelled.
// `visit` and `summary` may be NULL.
ECGZ_API ecgz_status ecgz_compress_folder(const char *folder, const char *output,
                                          const ecgz_options *options,
                                          const ecgz_file_options *file_options,
                                          ecgz_outcome_visitor *visit, ecgz_summary *summary,
                                          ecgz_error *error);

// Restores every .ecgz file in a tree likewise. One whose main file exists is skipped.
ECGZ_API ecgz_status ecgz_decompress_folder(const char *folder, const char *output,
                                            const ecgz_file_options *options,
                                            ecgz_outcome_visitor *visit, ecgz_summary *summary,
                                            ecgz_error *error);

// ---- Reading the samples of any recording or archive

typedef struct ecgz_reader ecgz_reader;

// Lent until the reader is freed.
typedef struct ecgz_recording {
    ecgz_file_format format; // For an archive, that of the original.
    const char *name;        // Of the main file, without its folder.
    const char *found;       // One line on what the file was taken to be.
    size_t file_count;       // Of the recording, or 1 for an archive.
    uint64_t byte_count;     // Over those files.
    const ecgz_start *start;
    const char *notes; // Comments, such as a header's, a line each.

    // The signals and the time that the options chose, with frames counted from 0. The segments of
    // a multi-segment record are joined, each signal at the finest gain that any gives it.
    const ecgz_run *run;
    double offset; // The seconds before frame 0, in the whole recording.

    // For an archive, to ask for its info, breakdown and gaps; else NULL. After using it to decode,
    // select again.
    ecgz_decoder *decoder;
} ecgz_recording;

// `path` is an archive, which "-" reads from standard input, or a file as for ecgz_compress_file.
ECGZ_API ecgz_status ecgz_reader_open(const char *path, const ecgz_file_options *options,
                                      ecgz_reader **reader, ecgz_error *error);
ECGZ_API const ecgz_recording *ecgz_reader_recording(const ecgz_reader *reader);

// Chooses the frames that ecgz_reader_next gives, cut to the length; a new reader has all. Of an
// archive only the blocks that hold them are read; other files are read up to them.
ECGZ_API ecgz_status ecgz_reader_select(ecgz_reader *reader, uint64_t first_frame,
                                        uint64_t end_frame, ecgz_error *error);

// Lends the next piece of the selection until the next call, or gives NULL after the last.
ECGZ_API ecgz_status ecgz_reader_next(ecgz_reader *reader, const ecgz_piece **piece,
                                      ecgz_error *error);

// Accepts NULL, as the other free functions do.
ECGZ_API void ecgz_reader_free(ecgz_reader *reader);

#ifdef __cplusplus
}
#endif

#endif
