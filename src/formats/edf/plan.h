// How a recording is to be written as EDF+C or BDF+C: its data records and its header.
#ifndef ECGZ_FORMATS_EDF_PLAN_H
#define ECGZ_FORMATS_EDF_PLAN_H

#include "formats/edf/scale.h"
#include "formats/packing.h"

enum {
    TIME_STAMP_SAMPLES = 12, // Of the annotation channel: room for any record's time stamp.
};

typedef struct {
    const packing *packing;
    edf_scale *scales; // For each signal.
    size_t record_frames;
    uint64_t record_count; // The last may need padding.
    decimal duration;
} edf_plan;

// Warns of whatever EDF cannot hold.
ecgz_status edf_plan_make(const write_job *job, edf_plan *plan, ecgz_error *error);

// Appends the header.
void edf_plan_header(const recording *source, const edf_plan *plan, byte_buffer *out);

#endif
