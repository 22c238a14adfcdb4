// The default method: a code book of beat shapes, and a wavelet coder for what they leave.
//
// model/ is what a file stores and how it becomes samples; fit/ is how the encoder chooses it;
// plane/ quantizes and codes the numbers. docs/format/codebook.md specifies the bytes.
#ifndef ECGZ_METHODS_CODEBOOK_CODEBOOK_H
#define ECGZ_METHODS_CODEBOOK_CODEBOOK_H

#include "methods/method.h"

method_encode codebook_encode;
method_decode codebook_decode;

#endif
