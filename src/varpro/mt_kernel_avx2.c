#define KERNEL_NAME mt_kernel_avx2
#define VECTOR_BYTES 32
#include "varpro/mt_kernel_body.h"
