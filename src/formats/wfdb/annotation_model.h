// Codes annotation files in the MIT format, by predicting each label's type and time.
#ifndef ECGZ_FORMATS_WFDB_ANNOTATION_MODEL_H
#define ECGZ_FORMATS_WFDB_ANNOTATION_MODEL_H

#include "base/bytes.h"
#include "base/error.h"

enum {
    MAX_MODELLED_ANNOTATIONS = 1 << 22 // Bytes.
};

// Whether the bytes are annotations up to an end mark, which is the last of them.
bool annotations_look_regular(byte_reader content);

// The content must look regular. Appends at least one byte.
ecgz_status annotations_encode(byte_reader content, byte_buffer *out, ecgz_error *error);

ecgz_status annotations_decode(byte_reader coded, byte_buffer *out, ecgz_error *error);

#endif
