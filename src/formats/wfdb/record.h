// A record on disk: its headers, and where its files are.
#ifndef ECGZ_FORMATS_WFDB_RECORD_H
#define ECGZ_FORMATS_WFDB_RECORD_H

#include "formats/name_table.h"
#include "formats/wfdb/segment.h"

typedef struct {
    const char *folder; // Of the main header.
    const char *name;   // Of the main header's file.
    wfdb_header header;
    segment *parts; // Without the gaps.
    size_t part_count;
    name_table names;   // The names under which its files are restored.
    byte_buffer others; // Pointers to the paths of all but the main header.
} wfdb_record;

// Reads the headers, and finds the signal files without opening them. The record is in the reader's
// memory, but for `others`, which the caller frees even on failure.
ecgz_status record_load(format_reader *reader, wfdb_record *record, ecgz_error *error);

// Lists the files that travel with a record: NAME.EXT beside the header of it or of a segment,
// unless the extension is that of another recording, a document or an archive.
ecgz_status record_find_annotations(format_reader *reader, wfdb_record *record, path_list *found,
                                    ecgz_error *error);

#endif
