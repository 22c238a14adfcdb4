// A text file as a stream of lines.
#ifndef ECGZ_FORMATS_TEXT_LINES_H
#define ECGZ_FORMATS_TEXT_LINES_H

#include "formats/encoding.h"
#include "formats/files.h"

enum {
    MAX_LINE_SIZE = 1 << 20
};

// The numbers are stored in files.
typedef enum {
    ENDING_NONE = 0,
    ENDING_LF = 1,
    ENDING_CRLF = 2,
    ENDING_CRCRLF = 3, // Python's csv module writes this on Windows when it is used carelessly.
    ENDING_CR = 4,
    ENDING_DELIMITER = 5, // Where samples run along the lines, each is taken as a line.
    ENDING_COUNT,
} line_ending;

// The bytes of each ending but the last.
extern const char *const LINE_ENDINGS[ENDING_DELIMITER];

typedef struct {
    span text;
    line_ending ending;
} text_line;

// Takes a line from text that is not empty. A line break within a quoted cell does not end it.
text_line take_line(span *text);

// Start from {0} with the file and its encoding; release with line_reader_free.
typedef struct {
    const input_file *file;
    text_encoding encoding;
    char cell_end; // If not 0, this delimiter ends a line too.

    uint64_t line_number; // Of the line last given, from 1.
    uint64_t offset;      // Of the next byte to read from the file.
    span ahead;           // Text that has been read and not yet given.
    bool within_line;
    byte_buffer text;
    byte_buffer units; // UTF-16 on its way.
} line_reader;

// Reads until `ahead` holds more than the longest line, or all that is left.
ecgz_status line_reader_fill(line_reader *reader, ecgz_error *error);

// Of the file, past `ahead`. Half a UTF-16 unit at its end is never read.
uint64_t line_reader_bytes_left(const line_reader *reader);

static inline bool line_reader_is_done(const line_reader *reader)
{
    return reader->ahead.start == reader->ahead.end && line_reader_bytes_left(reader) == 0;
}

// Goes back to the line that follows `preamble`, the text at the start of the file.
ecgz_status line_reader_rewind(line_reader *reader, span preamble, ecgz_error *error);

// Lends the next line until the next call. The reader is not done.
ecgz_status line_reader_next(line_reader *reader, text_line *line, ecgz_error *error);

void line_reader_free(line_reader *reader);

#endif
