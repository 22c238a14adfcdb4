// A user's program for the decoder-only library: writes an archive's first signal as text.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include <ecgz/codec.h>

int main(int argc, char **argv)
{
    if (argc != 2)
        return EXIT_FAILURE;
    ecgz_decoder *decoder = NULL;
    ecgz_error error;
    const ecgz_piece *piece = NULL;
    ecgz_status status = ecgz_decoder_open_file(argv[1], NULL, &decoder, &error);
    while (!status && !(status = ecgz_decoder_next(decoder, &piece, &error)) && piece)
        for (size_t i = 0; i < piece->counts[0]; i++)
            printf("%" PRId32 "\n", piece->samples[0][i]);
    ecgz_decoder_free(decoder);
    if (status)
        fprintf(stderr, "%s\n", error.message);
    return status ? EXIT_FAILURE : EXIT_SUCCESS;
}
