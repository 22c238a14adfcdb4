#include "formats/text/text.h"

#include "formats/text/layout.h"
#include "formats/text/table.h"

static bool text_probe(byte_reader start)
{
    span text = span_over(start.next, start.left);
    text_encoding encoding = encoding_of(text);
    byte_buffer decoded = {0};
    if (encoding != ENCODING_BYTES) {
        utf16_decode(encoding, text, &decoded);
        text = span_over(decoded.data, decoded.size);
    }
    // Without memory the answer is yes, so that opening the file reports it.
    bool found = decoded.failed ||
                 (!has_many_controls(text) && looks_like_table(text, start.left == PROBE_SIZE));
    buffer_free(&decoded);
    return found;
}

static ecgz_status text_describe(byte_reader head, const char *name, arena *memory,
                                 recording *described, ecgz_error *error)
{
    (void)name;
    text_layout layout;
    TRY(layout_take(head, memory, &layout, error));
    layout_describe(&layout, NULL, memory, described);
    return memory->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

// The words that metadata and headings share.
static const char TYPICAL_HEAD[] =
    ".txt/# OpenSignals Text File Format\n# {\"00:00:00:00:00:00\": {\"sensor\": [\"ECG\"], "
    "\"device name\": \"\", \"column\": [\"nSeq\", \"I1\", \"I2\", \"O1\", \"O2\", \"A1\"], "
    "\"sync interval\": 2, \"time\": \"\", \"comments\": \"\", \"device connection\": \"\", "
    "\"channels\": [1], \"date\": \"\", \"mode\": 0, \"digital IO\": [0, 0, 1, 1], "
    "\"firmware version\": \"\", \"device\": \"bitalino\", \"position\": 0, "
    "\"sampling rate\": 1000, \"label\": [\"A1\"], \"resolution\": [4, 1, 1, 1, 1, 10], "
    "\"special\": [{}]}}\n# EndOfHeader\n\f"
    "# Simple Text Format\n# Sampling Rate (Hz):= 1000.00\n# Resolution:= 12\n# Labels:= ECG\n\f"
    "Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg [uV]\n\f"
    ".csv/Name,\nDate of Birth,\"Jan 1, 19\"\nRecorded Date,20 +0000\nClassification,Sinus Rhythm\n"
    "Symptoms,\nSoftware Version,\nDevice,\"Watch\"\nSample Rate,512 hertz\n\n\nLead,Lead I\n"
    "Unit,\u00b5V\n\n\f"
    "'Elapsed time','MLII','V5'\n'hh:mm:ss.mmm','mV','mV'\n'sample #','sample interval',' sec'\n\f"
    "index,sample_number,time (s),seconds,channel_1,value,I,II,III,aVR,aVL,aVF,V1,V2,V3,V4,V5,V6\n";

const file_format TEXT_FORMAT = {
    .name = "csv",
    .extension = ".csv",
    .typical_head = TYPICAL_HEAD,
    .any_width = true,
    .probe = text_probe,
    .open = text_open,
    .read = text_read,
    .close = text_close,
    .restore = text_restore,
    .describe = text_describe,
    .write = text_write,
};
