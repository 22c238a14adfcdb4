// The samples of the page, as text that data.js decodes a chunk at a time, when it is looked at.
//
// A chunk is an element "chunk-LEAD-NUMBER" of base-64 digits. For every 12 samples it holds two
// groups: the original's steps from its last valid sample, and the other's distance from that
// sample in parts of a step. A group is a digit for its width, then 12 codes of that many bits,
// high bits first. Code 0 is an invalid sample; 1, 2, 3, ... are 0, -1, 1, ...
#ifndef ECGZ_CLI_REPORT_CHUNKS_H
#define ECGZ_CLI_REPORT_CHUNKS_H

#include "report/survey.h"

enum {
    CHUNK_SAMPLES = 12288
};

// The parts of a step in which the page knows the other's samples.
int parts_per_step(const ecgz_signal_pair *pair);

// The page holds every chunk whose number this divides: 1 unless it would be too large to open.
// The worst beats and the largest errors are held in any case.
uint64_t chunk_stride(const ecgz_comparison *comparison);

// Reads both recordings again, and writes the elements.
ecgz_status write_chunks(FILE *out, ecgz_comparer *comparer, const lead_survey *surveys,
                         ecgz_error *error);

#endif
