// Hands an archive's recording to a format: to make the original files again, or new ones.
#ifndef ECGZ_ARCHIVE_RESTORE_H
#define ECGZ_ARCHIVE_RESTORE_H

#include "archive/archive_source.h"
#include "archive/view.h"

// In both, the job comes with its outputs, its name and its options, and nothing else.

// The archive has a manifest, of a whole recording.
ecgz_status restore_original(archive_source *archive, write_job job, ecgz_error *error);

ecgz_status write_anew(view *part, const file_format *format, write_job job, ecgz_error *error);

#endif
