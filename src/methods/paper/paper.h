// The six methods of the paper's Table IV. Each codes its tracks one by one, in plain bit fields
// and without the entropy coder. docs/format/paper.md gives their bytes.
#ifndef ECGZ_METHODS_PAPER_PAPER_H
#define ECGZ_METHODS_PAPER_PAPER_H

#include "methods/method.h"

// These two follow the options' alpha, and take no notice of the budgets.
method_encode basic_encode;
method_encode aligned_encode;
method_decode rational_decode;
ecgz_status rational_check(const ecgz_options *options, ecgz_error *error);

// The rivals meet a budget's squared sum, but not its largest error.
method_encode bspline_encode;
method_decode bspline_decode;

method_encode hermite_encode;
method_decode hermite_decode;

method_encode awt_encode;
method_encode awpt_encode;
method_decode packets_decode;

#endif
