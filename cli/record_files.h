// A WFDB record is several files, and a user may name any of them.
#ifndef ECGZ_CLI_RECORD_FILES_H
#define ECGZ_CLI_RECORD_FILES_H

#include "command.h"

// Whether `path` is, by its name, a signal or annotation file of a header that lies beside it.
bool belongs_to_header(const char *path);

// Takes out the files whose header is named too, as after `ecgz compress *`.
void drop_companions(operand_list *operands);

#endif
