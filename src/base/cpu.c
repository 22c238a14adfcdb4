#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for sched_getaffinity
#include "base/cpu.h"

#include <sched.h>
#include <unistd.h>

static int count_cores(void)
{
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (int)online : 1;
}

static ecgz_simd widest_supported(void)
{
#ifdef __x86_64__
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
        !__builtin_cpu_supports("bmi2"))
        return ECGZ_SIMD_PORTABLE;
    if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512dq") ||
        !__builtin_cpu_supports("avx512bw") || !__builtin_cpu_supports("avx512vl"))
        return ECGZ_SIMD_AVX2;
    return ECGZ_SIMD_AVX512;
#else
    return ECGZ_SIMD_PORTABLE;
#endif
}

machine machine_detect(int threads, ecgz_simd widest)
{
    ecgz_simd supported = widest_supported();
    return (machine){
        .threads = threads > 0 ? threads : count_cores(),
        .simd = widest == ECGZ_SIMD_BEST || widest > supported ? supported : widest,
    };
}
