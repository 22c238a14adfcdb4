// Finds out what a segment's files hold, before any of it is coded.
#ifndef ECGZ_FORMATS_WFDB_SURVEY_H
#define ECGZ_FORMATS_WFDB_SURVEY_H

#include "formats/wfdb/segment.h"

// Fills the segment's recording, and each file's frame_count and flags. The recording has at most
// `frame_limit` frames.
ecgz_status survey_files(format_reader *reader, segment *part, uint64_t frame_limit,
                         ecgz_error *error);

// Fails if the segments of a record would have too many samples made up for them.
ecgz_status survey_check_padding(const segment *parts, size_t count, ecgz_error *error);

// Reads all the samples, to fill the tallies and the largest errors, and warns of stale checksums.
ecgz_status survey_samples(format_reader *reader, segment *part, ecgz_error *error);

#endif
