// Character encodings. Tables are parsed as bytes that agree with ASCII, so UTF-16 is turned into
// UTF-8 and back; a code page matters only for labels and notes.
#ifndef ECGZ_FORMATS_ENCODING_H
#define ECGZ_FORMATS_ENCODING_H

#include "base/arena.h"
#include "base/bytes.h"
#include "formats/span.h"

// The numbers are stored in files.
typedef enum {
    ENCODING_BYTES = 0, // UTF-8, or any code page.
    ENCODING_UTF16_LITTLE = 1,
    ENCODING_UTF16_BIG = 2,
    ENCODING_COUNT,
} text_encoding;

// From a byte-order mark, or else from where the zero bytes are.
text_encoding encoding_of(span start);

// Appends the UTF-8 of whole 16-bit units. A surrogate without its partner is written like any
// other character, so that nothing is lost.
void utf16_decode(text_encoding encoding, span units, byte_buffer *out);

// The inverse. Bytes that utf16_decode cannot have written give some other units.
void utf16_encode(text_encoding encoding, span text, byte_buffer *out);

bool is_utf8(span text);

// Text has a few control bytes at most; the bytes of samples have one in eight.
bool has_many_controls(span text);

// Whether to_utf8 can read a code page of this name.
bool code_page_is_known(const char *name);

// A string in UTF-8, with spaces for control bytes other than '\n'. Text that is not UTF-8 is read
// in the code page, or as Latin-1 if that is NULL or does not fit. NULL if the arena fails.
char *to_utf8(arena *memory, span text, const char *code_page);

#endif
