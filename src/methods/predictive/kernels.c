#define CODE_STRETCH code_stretch_portable
#include "methods/predictive/kernel_loops.h"

stretch_kernel *stretch_kernel_for(ecgz_simd simd)
{
#ifdef __x86_64__
    if (simd == ECGZ_SIMD_AVX512)
        return code_stretch_avx512;
    if (simd == ECGZ_SIMD_AVX2)
        return code_stretch_avx2;
#endif
    (void)simd;
    return code_stretch_portable;
}
