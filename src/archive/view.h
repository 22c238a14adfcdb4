// The part of a source that the options choose, as a plain recording.
#ifndef ECGZ_ARCHIVE_VIEW_H
#define ECGZ_ARCHIVE_VIEW_H

#include "archive/choice.h"
#include "archive/join.h"
#include "archive/source.h"

// Start from {0}. Samples that the source lacks are invalid, and a signal that needs an invalid
// code for that gets one.
typedef struct {
    frame_source frames;     // First, so that a pointer to it is one to the whole.
    choice chosen;           // Its `part` is what the frames are of.
    uint64_t *sample_counts; // For each signal, without those past its end.
    uint64_t next;           // The frames left to give. The caller may set them.
    uint64_t end;
    bool lost; // The last frames given were filled in by salvage.

    source *from;
    joining join;
    size_t part;
    size_t *lanes; // For each joined signal, its index in that part, or SIZE_MAX.
    const int32_t **samples;
    int32_t **room;
    size_t room_frames;
    arena memory;
} view;

// Close it even on failure.
ecgz_status view_open(view *self, source *from, const ecgz_file_options *options,
                      ecgz_error *error);

// Fails if the frames left are nearly all in gaps, and so many that giving them would take long.
ecgz_status view_check_expansion(const view *self, ecgz_error *error);

void view_close(view *self);

#endif
