#include "methods/codebook/codebook.h"

#include "methods/predictive/predictive.h"

ecgz_status codebook_decode(const decode_job *job, byte_reader in, ecgz_error *error)
{
    return predictive_decode(job, in, error);
}
