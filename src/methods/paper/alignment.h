// The beat alignment of section VI-B2.
#ifndef ECGZ_METHODS_PAPER_ALIGNMENT_H
#define ECGZ_METHODS_PAPER_ALIGNMENT_H

#include "dsp/qrs.h"
#include "methods/method.h"

enum {
    AVERAGED_BEATS = 30
};

// Moves each beat a little, to where its QRS complex is most like the average of the first ones.
// The positions stay rising.
void align_beats(const track *signal, qrs_list *beats);

#endif
