// Descriptions of signals, as callers give them.
#ifndef ECGZ_METHODS_SIGNAL_H
#define ECGZ_METHODS_SIGNAL_H

#include <ecgz/codec.h>

#include "base/arena.h"

// Checks a caller's array and copies it into `memory`, with strings for NULL and frame_samples
// filled in.
ecgz_status signals_settle(const ecgz_signal *given, size_t count, arena *memory,
                           ecgz_signal **settled, ecgz_error *error);

// Why a description is not valid, such as "its gain is not finite"; NULL if it is.
const char *signal_flaw(const ecgz_signal *signal);

// The samples in a frame, over all signals.
uint64_t signals_frame_size(const ecgz_signal *signals, size_t count);

// Frames a second; 0 if no signal has a rate.
double signals_frame_rate(const ecgz_signal *signals, size_t count);

#endif
