#define KERNEL_NAME mt_kernel_avx512
#define VECTOR_BYTES 64
#include "varpro/mt_kernel_body.h"
