// An archive with sound samples, whose manifest and side stream are the input's. It is restored,
// converted, cut and salvaged.
//
// The input is four bytes of choices, the text "NAME/HEAD", "====" and the side stream.
#include <string.h>

#include "archive/manifest.h"
#include "archive/side_stream.h"
#include "base/numbers.h"
#include "fuzz.h"
#include "scratch.h"

enum {
    CHOICE_BYTES = 4,
    MAX_SIGNALS = 4,
    FRAMES = 6,
    MAX_WIDTH = 2,

    // The bits of the second byte.
    IS_PART = 1,
    HAS_SEGMENTS = 2,
    IS_CODED = 4, // The text is taken as the manifest's piece, and the side stream as packed.
    IS_CUT = 8,
    IS_WIDE = 16,
};

typedef struct {
    ecgz_file_format format;
    unsigned flags;
    size_t signal_count;
    byte_reader text;
    byte_reader side;
} archive_case;

static ecgz_status append(void *context, const void *data, size_t size, ecgz_error *error)
{
    (void)error;
    buffer_put(context, data, size);
    return ECGZ_OK;
}

static void put_run(container_writer *writer, const archive_case *wanted, double gain)
{
    static const int32_t ROW[FRAMES * MAX_WIDTH] = {0, 1, -300, 70000, INT16_MIN, 5, 9, 9, 2};
    ecgz_signal signals[MAX_SIGNALS];
    const int32_t *samples[MAX_SIGNALS];
    size_t counts[MAX_SIGNALS];
    for (size_t i = 0; i < wanted->signal_count; i++) {
        ecgz_signal_init(&signals[i], sizeof *signals);
        signals[i].label = i % 2 ? "II" : "V1";
        signals[i].units = "mV";
        signals[i].gain = gain;
        signals[i].frame_samples = wanted->flags & IS_WIDE && i == 0 ? MAX_WIDTH : 1;
        signals[i].rate = 250.0 * signals[i].frame_samples;
        samples[i] = ROW;
        counts[i] = (size_t)FRAMES * signals[i].frame_samples;
    }
    sample_batch batch = {.samples = samples, .counts = counts};
    require(writer_begin_run(writer, signals, wanted->signal_count, NULL) == ECGZ_OK &&
                writer_put_samples(writer, &batch, NULL) == ECGZ_OK,
            "sound samples are accepted");
}

static void put_side_data(container_writer *writer, const archive_case *wanted)
{
    byte_reader text = wanted->text;
    if (wanted->flags & IS_CODED) {
        writer_put_side(writer, STREAM_MANIFEST, text.next, text.left, true, NULL);
        writer_put_side(writer, STREAM_SIDE, wanted->side.next, wanted->side.left, false, NULL);
        return;
    }
    byte_buffer bytes = {0};
    while (text.left > 0 && *text.next != '/')
        buffer_put_byte(&bytes, reader_byte(&text));
    buffer_put_byte(&bytes, 0);
    reader_byte(&text);
    listed_segment segments[] = {{true, FRAMES}, {false, 3}, {true, FRAMES}};
    manifest contents = {wanted->format,
                         (const char *)bytes.data,
                         wanted->flags & IS_PART,
                         text,
                         wanted->flags & HAS_SEGMENTS ? segments : NULL,
                         COUNT_OF(segments)};
    manifest_write(writer, &contents, NULL);
    bytes.size = 0;
    buffer_put(&bytes, wanted->side.next, wanted->side.left);
    side_stream_write(writer, &bytes, true, NULL);
    buffer_free(&bytes);
}

static void write_archive(const archive_case *wanted)
{
    ecgz_options coding;
    ecgz_options_init(&coding, sizeof coding);
    coding.level = coding.threads = 1;
    coding.lossless = true;
    byte_buffer stream = {0};
    container_writer *writer = NULL;
    require(writer_open(&coding, append, &stream, &writer, NULL) == ECGZ_OK, "a writer opens");
    put_side_data(writer, wanted);
    if (wanted->signal_count > 0)
        put_run(writer, wanted, 200);
    if (wanted->signal_count > 0 && wanted->flags & HAS_SEGMENTS)
        put_run(writer, wanted, 300);
    writer_finish(writer, NULL);
    writer_free(writer);
    size_t cut = wanted->flags & IS_CUT ? MIN(wanted->side.left, stream.size) : 0;
    scratch_write("a.ecgz", reader_over(stream.data, stream.size - cut));
    buffer_free(&stream);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < CHOICE_BYTES)
        return 0;
    archive_case wanted = {.format = (ecgz_file_format)(ECGZ_FILE_WFDB + data[0] % 4),
                           .flags = data[1],
                           .signal_count = data[2] % (MAX_SIGNALS + 1),
                           .side = reader_over(data + CHOICE_BYTES, size - CHOICE_BYTES)};
    wanted.text = take_file(&wanted.side);
    scratch_clear();
    write_archive(&wanted);

    ecgz_file_options options = quick_options();
    options.salvage = wanted.flags & IS_CUT;
    options.format = (ecgz_file_format)(data[3] % 5);
    options.from = data[3] / 5 % 2 ? 0.008 : ECGZ_UNSET;
    options.signals = data[3] / 10 % 2 ? "II" : NULL;
    ecgz_error error = {0};
    const char *path = scratch_path("a.ecgz");
    succeeded(ecgz_decompress_file(path, scratch_path("out/"), &options, NULL, &error), &error);
    succeeded(ecgz_test_file(path, &options, NULL, &error), &error);
    return 0;
}
