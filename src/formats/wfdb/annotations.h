// The files that travel with a record, at the end of its side stream.
#ifndef ECGZ_FORMATS_WFDB_ANNOTATIONS_H
#define ECGZ_FORMATS_WFDB_ANNOTATIONS_H

#include "formats/wfdb/side.h"

// The paths are those of files in the folder of the reader's header.
ecgz_status annotations_store(format_reader *reader, const path_list *paths, side_out *side,
                              ecgz_error *error);

ecgz_status annotations_restore(const write_job *job, ecgz_error *error);

#endif
