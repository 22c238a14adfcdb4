// What adapts to the signal in the awt and awpt methods: the filter and the basis.
#ifndef ECGZ_METHODS_PAPER_PACKETS_ADAPT_H
#define ECGZ_METHODS_PAPER_PACKETS_ADAPT_H

#include "methods/paper/packets.h"

// A track in frames.
typedef struct {
    packet_frame *frames;
    size_t frame_count;
    double *values; // Less each frame's mean; frame i starts at i * FRAME_LENGTH.
} framed_track;

// Gives each frame the basis of least Shannon entropy under db3 (Coifman and Wickerhauser).
ecgz_status choose_best_bases(framed_track *signal, arena *memory, ecgz_error *error);

// The angles of Eq. 6 under which the frames' bases lose least to `threshold`, found by PSO.
ecgz_status choose_angles(const framed_track *signal, double threshold, const track_job *job,
                          int angles[2], ecgz_error *error);

#endif
