#include "methods/codebook/fit/sketch.h"

enum {
    WINDOWS = 16
};

static size_t window_length(size_t count)
{
    return count <= SKETCH_SIZE ? count : SKETCH_SIZE / WINDOWS;
}

static size_t window_start(size_t count, size_t first)
{
    return (size_t)((uint64_t)(count - window_length(count)) * first / SKETCH_SIZE);
}

// The windows are in the second half of the room, each less its first value.
static float_span transform_windows(const vector_kernels *kernels, size_t count, float *room)
{
    size_t size = sketch_size(count);
    size_t length = window_length(count);
    wavelet_bands bands = wavelet_bands_of(length, deepest_levels(length));
    for (size_t first = 0; first < size; first += length)
        wavelet_forward(kernels, &bands, room + size + first, room + size + first, room + first);
    return (float_span){room, size};
}

float_span sketch_samples(const vector_kernels *kernels, const int32_t *samples, size_t count,
                          float *room)
{
    size_t size = sketch_size(count);
    size_t length = window_length(count);
    for (size_t first = 0; first < size; first += length) {
        const int32_t *window = samples + window_start(count, first);
        for (size_t i = 0; i < length; i++)
            room[size + first + i] = (float)(window[i] - window[0]);
    }
    return transform_windows(kernels, count, room);
}

float_span sketch_signal(const vector_kernels *kernels, const float *signal, size_t count,
                         float *room)
{
    size_t size = sketch_size(count);
    size_t length = window_length(count);
    for (size_t first = 0; first < size; first += length) {
        const float *window = signal + window_start(count, first);
        for (size_t i = 0; i < length; i++)
            room[size + first + i] = window[i] - window[0];
    }
    return transform_windows(kernels, count, room);
}
