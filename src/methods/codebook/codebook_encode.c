#include "methods/codebook/codebook.h"

#include "methods/predictive/predictive.h"

ecgz_status codebook_encode(const encode_job *job, byte_buffer *out, ecgz_error *error)
{
    return predictive_encode(job, out, error);
}
