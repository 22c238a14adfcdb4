// The predictive coder: each sample from those before it, for exact and tight budgets.
//
// It meets any budget on samples of any width.
#ifndef ECGZ_METHODS_PREDICTIVE_PREDICTIVE_H
#define ECGZ_METHODS_PREDICTIVE_PREDICTIVE_H

#include "methods/method.h"

method_encode predictive_encode;
method_decode predictive_decode;

#endif
