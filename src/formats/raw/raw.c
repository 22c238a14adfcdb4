#include "formats/raw/raw.h"

const file_format RAW_FORMAT = {
    .name = "raw",
    .extension = ".raw",
    .typical_head = ".raw/\x18\f.bin/\x10\f/\x10\f",
    .open = raw_open,
    .read = raw_read,
    .close = raw_close,
    .restore = raw_restore,
    .write = raw_write,
};
