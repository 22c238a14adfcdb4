// Opening a damaged stream, by searching all of it for intact chunks.
#ifndef ECGZ_CONTAINER_SALVAGE_H
#define ECGZ_CONTAINER_SALVAGE_H

#include "container/stream.h"

// Fills the stream's empty catalog and its gaps. Fails if nothing says what the stream holds.
ecgz_status salvage_open(open_stream *self, ecgz_error *error);

#endif
