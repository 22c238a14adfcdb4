// The first step of fitting a lead: its code book.
#ifndef ECGZ_METHODS_CODEBOOK_FIT_LEAD_MEANS_H
#define ECGZ_METHODS_CODEBOOK_FIT_LEAD_MEANS_H

#include "methods/codebook/fit/lead_fitter.h"

// Gives the lead its means, if there are beats and they pay. Leaves them as the room's painted
// signal, and the rest of the lead as its signal.
void start_with_means(lead_fitter *fit);

#endif
