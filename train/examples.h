// Collects what the network is asked while a recording is compressed to several errors.
#ifndef ECGZ_TRAIN_EXAMPLES_H
#define ECGZ_TRAIN_EXAMPLES_H

#include "base/bytes.h"
#include "base/error.h"

// Appends network_examples to `examples`: a fair sample of each run's.
ecgz_status collect_examples(const char *path, byte_buffer *examples, ecgz_error *error);

#endif
