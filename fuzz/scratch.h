// A folder for the targets that need real files, and the calls that they share.
#ifndef ECGZ_FUZZ_SCRATCH_H
#define ECGZ_FUZZ_SCRATCH_H

#include <ecgz/recording.h>

#include "base/bytes.h"

// Empties the folder, which is made on the first call and removed when the process ends.
void scratch_clear(void);

// The path of a name in the folder, valid until that is cleared.
const char *scratch_path(const char *name);

void scratch_write(const char *name, byte_reader content);
bool scratch_holds(const char *name, byte_reader content);

// One thread, and a callback that cancels work on more samples than are quick.
ecgz_file_options quick_options(void);

// Whether a call succeeded. A failure must have a message, and not be the encoder's own fault.
bool succeeded(ecgz_status status, const ecgz_error *error);

// Takes the bytes up to the next "====", or all, and steps over that.
byte_reader take_file(byte_reader *in);

#endif
