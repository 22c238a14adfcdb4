// The input is a byte that gives the signals and their width, and then raw samples.
#include "fuzz.h"
#include "scratch.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    byte_reader in = reader_over(data, size);
    int choice = reader_byte(&in);
    scratch_clear();
    scratch_write("r.raw", in);
    ecgz_options coding;
    ecgz_options_init(&coding, sizeof coding);
    coding.level = coding.threads = 1;
    coding.lossless = true;
    ecgz_file_options options = quick_options();
    options.raw_bits = 8 * (1 + choice % 4);
    options.raw_signals = 1 + choice / 4 % 8;
    ecgz_error error = {0};
    const char *archive = scratch_path("r.ecgz");
    ecgz_status status =
        ecgz_compress_file(scratch_path("r.raw"), archive, &coding, &options, NULL, &error);
    if (status == ECGZ_ERROR_CANCELLED)
        return 0;
    require(status == ECGZ_OK, error.message);
    options = quick_options();
    require(ecgz_decompress_file(archive, scratch_path("out/"), &options, NULL, &error) == ECGZ_OK,
            error.message);
    require(scratch_holds("out/r.raw", in), "lossless gives the file back");
    return 0;
}
