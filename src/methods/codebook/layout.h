// The outline of one part of a block. Each track goes one of two ways: to a group (model/group.h),
// or, if its budget is too tight for a transform, to the predictive coder.
#ifndef ECGZ_METHODS_CODEBOOK_LAYOUT_H
#define ECGZ_METHODS_CODEBOOK_LAYOUT_H

#include "methods/codebook/model/model_coder.h"

static const size_t QUICK_FROM[4] = {1 << 6, 1 << 8, 1 << 13, SIZE_MAX};

typedef struct {
    int trellis_index;
    int quick_index; // Bands of QUICK_FROM[quick_index] values or more do without the network.
    bool *predicted; // For each track.
    size_t predicted_count;
    byte_reader predicted_bytes;
    byte_reader group_bytes;
} codebook_layout;

static inline ecgz_status fail_later_format(ecgz_error *error)
{
    return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                "a block uses a feature of the codebook method from a later format; upgrade ecgz");
}

// Appends all but the groups' bytes, which come last.
void layout_write(const codebook_layout *self, size_t track_count, byte_buffer *out);

// `predicted` already has room for every track.
ecgz_status layout_read(byte_reader in, size_t track_count, codebook_layout *self,
                        ecgz_error *error);

// A coder for the groups, without its range coder. NULL if memory runs out.
model_coder *model_coder_new(const codebook_layout *layout, ecgz_simd simd, arena *memory);

// Those of `count` items of `size` bytes that belong to predicted tracks. NULL if memory runs out.
void *predicted_items(const codebook_layout *self, const void *items, size_t count, size_t size,
                      arena *memory);

#endif
