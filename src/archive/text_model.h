// Codes a short text by its likeness to examples that both sides know.
//
// Every earlier place votes for the byte that followed it, the more the further back it matches
// the present one. Nothing is trained beforehand, so the examples cost next to no time.
#ifndef ECGZ_ARCHIVE_TEXT_MODEL_H
#define ECGZ_ARCHIVE_TEXT_MODEL_H

#include "base/error.h"
#include "entropy/range_coder.h"

enum {
    MAX_MODELLED_TEXT = 1 << 13 // Bytes of a text, and likewise of its examples.
};

// Encodes `text`, or decodes into it. Each of the `examples` ends with '\f'; NULL gives none.
ecgz_status code_short_text(range_coder *coder, const char *examples, byte_buffer *text,
                            ecgz_error *error);

#endif
