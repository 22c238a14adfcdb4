#define KERNEL_NAME mt_kernel_portable
#define VECTOR_BYTES 16
#include "varpro/mt_kernel_body.h"
