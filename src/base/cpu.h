// What a piece of work may use of the machine.
#ifndef ECGZ_BASE_CPU_H
#define ECGZ_BASE_CPU_H

#include <ecgz/options.h>

typedef struct {
    int threads;    // At least 1.
    ecgz_simd simd; // One that this CPU has; never ECGZ_SIMD_BEST.
} machine;

// Settles a caller's wishes, where 0 threads means every core that the process may run on.
machine machine_detect(int threads, ecgz_simd widest);

#endif
