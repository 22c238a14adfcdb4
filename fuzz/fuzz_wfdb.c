// The input is the files of a record, with "====" between them. Whatever is accepted must come
// back byte for byte, and its samples must make a new record that can be read.
#include <string.h>

#include "base/numbers.h"
#include "formats/files.h"
#include "fuzz.h"
#include "scratch.h"

static const struct {
    const char *name;
    const char *restored;
} FILES[] = {{"r.hea", "out/r.hea"}, {"r.dat", "out/r.dat"}, {"r.atr", "out/r.atr"},
             {"s.hea", "out/s.hea"}, {"s.dat", "out/s.dat"}, {"t.hea", "out/t.hea"}};

static bool compress(bool lossless)
{
    ecgz_options coding;
    ecgz_options_init(&coding, sizeof coding);
    coding.level = coding.threads = 1;
    coding.lossless = lossless;
    coding.max_error.value = lossless ? ECGZ_UNSET : 3;
    ecgz_file_options options = quick_options();
    ecgz_error error = {0};
    return succeeded(
        ecgz_compress_file(scratch_path("r.hea"), NULL, &coding, &options, NULL, &error), &error);
}

static void convert(void)
{
    ecgz_file_options options = quick_options();
    ecgz_error error = {0};
    const char *path = scratch_path("new.hea");
    if (!succeeded(ecgz_decompress_file(scratch_path("r.ecgz"), path, &options, NULL, &error),
                   &error))
        return;
    ecgz_reader *reader = NULL;
    require(ecgz_reader_open(path, &options, &reader, &error) == ECGZ_OK, error.message);
    ecgz_reader_free(reader);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    scratch_clear();
    byte_reader in = reader_over(data, size);
    byte_reader files[COUNT_OF(FILES)];
    size_t count = 0;
    for (; count < COUNT_OF(FILES) && in.left > 0; count++)
        scratch_write(FILES[count].name, files[count] = take_file(&in));
    bool lossless = size % 4 != 0;
    if (count == 0 || !compress(lossless))
        return 0;

    ecgz_file_options options = quick_options();
    ecgz_error error = {0};
    require(ecgz_decompress_file(scratch_path("r.ecgz"), scratch_path("out/"), &options, NULL,
                                 &error) == ECGZ_OK,
            error.message);
    for (size_t i = 0; lossless && i < count; i++) {
        bool is_flac =
            files[i].left >= 3 && (memcmp(files[i].next, "fLa", 3) == 0 ||
                                   memcmp(files[i].next, "ID3", 3) == 0 || *files[i].next == 0xff);
        if (i == 0 || (is_file(scratch_path(FILES[i].restored)) && !is_flac))
            require(scratch_holds(FILES[i].restored, files[i]), "lossless gives the files back");
    }
    convert();
    return 0;
}
