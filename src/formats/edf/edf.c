#include "formats/edf/edf.h"

#include "formats/edf/header.h"

static ecgz_status edf_describe(byte_reader head, const char *name, arena *memory,
                                recording *described, ecgz_error *error)
{
    (void)name;
    if (head.left < EDF_BLOCK_SIZE)
        return FAIL(error, ECGZ_ERROR_DAMAGED, "the stored EDF header is cut short");
    edf_describe_recording((const char *)head.next, memory, described);
    return memory->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

static const char *edf_extras(byte_reader head)
{
    edf_header header = {.text = (const char *)head.next};
    return head.left >= EDF_BLOCK_SIZE && edf_is_discontinuous(&header)
               ? "any annotations and the pauses between data records"
               : "any annotations";
}

// The words that headers share, and the spaces that follow each.
static const char TYPICAL_HEAD[] =
    ".bdf/\377BIOSEMIX F X X                                 "
    "Startdate X X X X               01.01.8500.00.00512     24BIT                   BDF+C   "
    "Status          BDF Annotations Active Electrode        Triggers and Status     Boolean "
    "-262144 262143  -8388608-83886088388607 8388607 HP: DC; LP: 417 Hz      No filtering    \f"
    ".edf/0       X X X X                                                                         "
    "Startdate 01-JAN-2000 X X X                                                     "
    "01.01.0000.00.00768     EDF+C                                       3600    1       2   "
    "EEG Fpz-Cz      EOG horizontal  EMG             Resp            SpO2            "
    "ECG             EDF Annotations Ag-AgCl electrodes              uV      uV      mV            "
    "  "
    "-1000   -1      1000    1       -2048   2047    -32768  -32768  32767   32767   "
    "HP:0.1Hz LP:75Hz N:50Hz         200     250     256     500     512     1000    57      \f";

const file_format EDF_FORMAT = {
    .name = "edf",
    .extension = ".edf",
    .typical_head = TYPICAL_HEAD,
    .restores_gaps = true,
    .probe = edf_probe,
    .open = edf_open,
    .read = edf_read,
    .restore = edf_restore,
    .describe = edf_describe,
    .extras = edf_extras,
    .write = edf_write,
};
