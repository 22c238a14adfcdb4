// A header's text with marks, such as $G, in place of what the samples and the signal table tell.
// That makes it small, and keeps checksums and first values true to the restored samples.
#ifndef ECGZ_FORMATS_WFDB_TEMPLATE_H
#define ECGZ_FORMATS_WFDB_TEMPLATE_H

#include "formats/wfdb/header.h"

// What a header says of a signal's samples, in the order of the file.
typedef struct {
    int32_t first;
    uint32_t sum;
    bool started; // There has been a sample.
    bool fixed;   // Restoring does not change the file, so the header keeps what it says.
} tally;

void tally_add(tally *total, const int32_t *samples, size_t count);

typedef struct {
    const char *name;           // Of the header's file.
    const recording *recording; // May have no signals.
    const tally *tallies;       // For each signal; NULL for zeros.
} template_facts;

// Appends a template that expands to the header's text.
void template_make(const wfdb_header *header, const template_facts *facts, byte_buffer *out);

// Appends a template that expands to `text`.
void template_put_text(byte_buffer *out, span text);

// Appends what comes between two templates.
void template_put_end(byte_buffer *out);

// Steps over one template, and appends its text. The template is not trusted.
ecgz_status template_expand(byte_reader *in, const template_facts *facts, byte_buffer *out,
                            ecgz_error *error);

// Expands a template into `memory`, and parses that.
ecgz_status template_parse(byte_reader *in, const template_facts *facts, arena *memory,
                           wfdb_header *header, ecgz_error *error);

#endif
