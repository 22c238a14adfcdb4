// The default method.
#ifndef ECGZ_METHODS_CODEBOOK_CODEBOOK_H
#define ECGZ_METHODS_CODEBOOK_CODEBOOK_H

#include "methods/method.h"

method_encode codebook_encode;
method_decode codebook_decode;

#endif
