// Sets the allocator up for large buffers. That is for a program to decide, not for a library.
#ifndef ECGZ_CLI_HEAP_H
#define ECGZ_CLI_HEAP_H

// Call it before any thread starts. It only affects speed, and only with glibc on Linux.
void prepare_heap(void);

#endif
