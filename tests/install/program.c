// A user's program: compresses a wave within a bound, restores it, and prints the release.
#include <stdio.h>
#include <stdlib.h>

#include <ecgz/ecgz.h>

enum {
    COUNT = 5000,
    MAX_ERROR = 3,
};

static bool is_within_bound(const int32_t *samples, const ecgz_decoded *decoded)
{
    bool within = decoded->run->sample_counts[0] == COUNT;
    for (int i = 0; within && i < COUNT; i++)
        within = abs(decoded->samples[0][i] - samples[i]) <= MAX_ERROR;
    return within;
}

int main(void)
{
    static int32_t samples[COUNT];
    for (int i = 0; i < COUNT; i++)
        samples[i] = abs(i % 300 - 150) * 7;

    ecgz_signal signal;
    ecgz_signal_init(&signal, sizeof signal);
    ecgz_options options;
    ecgz_options_init(&options, sizeof options);
    options.max_error.value = MAX_ERROR;

    const int32_t *tracks[] = {samples};
    uint64_t counts[] = {COUNT};
    void *data = NULL;
    size_t size = 0;
    ecgz_decoded *decoded = NULL;
    ecgz_error error;
    if (ecgz_encode(&signal, 1, tracks, counts, &options, &data, &size, &error) ||
        ecgz_decode(data, size, NULL, &decoded, &error)) {
        fprintf(stderr, "%s\n", error.message);
        ecgz_free(data);
        return EXIT_FAILURE;
    }
    bool within = is_within_bound(samples, decoded);
    ecgz_decoded_free(decoded);
    ecgz_free(data);
    puts(ecgz_version());
    return within ? EXIT_SUCCESS : EXIT_FAILURE;
}
