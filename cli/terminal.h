// The user's terminal: messages, the progress bar and Ctrl-C. For one thread at a time.
#ifndef ECGZ_CLI_TERMINAL_H
#define ECGZ_CLI_TERMINAL_H

#include <stdbool.h>
#include <stdint.h>

// Unless `quiet`, allows warnings, and the bar if standard error is a terminal.
void terminal_prepare(bool quiet);

// Writes "ecgz: " and one line, escaped, to standard error.
void complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Complains with "warning: " first, unless the user asked for quiet.
void put_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Names the work that the bar stands for, and starts its clock. The text must last.
void progress_start(const char *activity);

// `total` is 0 if unknown.
void progress_show(uint64_t done, uint64_t total);

// Takes the bar away. Call it before printing.
void progress_clear(void);

// From now on Ctrl-C and its like only set `interrupted`, so that the work can remove its
// temporary files. A second one ends the program at once.
void catch_interrupts(void);

// Safe on any thread.
bool interrupted(void);

// Ends the program by the signal that was caught, if any, as shells expect.
void pass_on_interrupt(void);

#endif
