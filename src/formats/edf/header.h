// The header of an EDF or BDF file: a block of fields on the recording, and one more for each
// channel. A channel holds either samples or annotations.
#ifndef ECGZ_FORMATS_EDF_HEADER_H
#define ECGZ_FORMATS_EDF_HEADER_H

#include "formats/format.h"
#include "formats/packing.h"
#include "formats/span.h"

enum {
    EDF_BLOCK_SIZE = 256,
    EDF_MAX_CHANNELS = 9999,           // As many as the field holds.
    EDF_MAX_ANNOTATION_SIZE = 1 << 24, // Bytes in one data record.
    EDF_FIRST_YEAR = 1985,             // Of the hundred that two digits name.
};

#define BDF_VERSION "\377BIOSEMI"

// In the order of the file.
typedef enum {
    EDF_VERSION,
    EDF_PATIENT,
    EDF_RECORDING,
    EDF_DATE,
    EDF_TIME,
    EDF_HEADER_SIZE,
    EDF_VARIANT,
    EDF_RECORD_COUNT,
    EDF_DURATION,
    EDF_CHANNEL_COUNT,
    // Each of these comes once for every channel before the next begins.
    EDF_LABEL,
    EDF_TRANSDUCER,
    EDF_UNITS,
    EDF_PHYSICAL_LOW,
    EDF_PHYSICAL_HIGH,
    EDF_DIGITAL_LOW,
    EDF_DIGITAL_HIGH,
    EDF_FILTERS,
    EDF_RECORD_SAMPLES,
    EDF_RESERVED,
    EDF_FIELD_COUNT,
} edf_field;

extern const uint8_t EDF_FIELD_SIZES[EDF_FIELD_COUNT];

// Where a field starts. `channel` is 0 for a field of the recording.
size_t edf_field_offset(edf_field field, size_t channel_count, size_t channel);

typedef struct {
    size_t samples; // In each data record; may be 0.
    bool holds_annotations;
} edf_channel;

static inline bool edf_label_is_of_annotations(span label)
{
    return span_is(label, "edf annotations|bdf annotations");
}

static inline bool edf_is_signal(const edf_channel *channel)
{
    return channel->samples > 0 && !channel->holds_annotations;
}

typedef struct {
    const char *text; // Borrowed.
    const packing *packing;
    edf_channel *channels;
    size_t channel_count;
    size_t signal_count;
    size_t record_size; // In bytes.
} edf_header;

// Whether a file starts like EDF or BDF.
bool edf_probe(byte_reader start);

// The size of the header whose first block this is.
ecgz_status edf_header_size(const char *first_block, size_t *size, ecgz_error *error);

// Reads how the data records are laid out. Bytes after the header are ignored.
ecgz_status edf_header_parse(byte_reader text, arena *memory, edf_header *header,
                             ecgz_error *error);

// A field without its padding.
span edf_text(const edf_header *header, edf_field field, size_t channel);

// A field as a number, or `otherwise` if it holds none.
double edf_number(const edf_header *header, edf_field field, size_t channel, double otherwise);

// Such as "EDF" or "BDF+D".
const char *edf_variant(const edf_header *header);

bool edf_is_discontinuous(const edf_header *header);

// Fills the start and the notes from the first block.
void edf_describe_recording(const char *first_block, arena *memory, recording *described);

#endif
