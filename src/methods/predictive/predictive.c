#include "methods/predictive/predictive.h"

#include <math.h>

#include "base/numbers.h"
#include "entropy/models.h"

// Codes each sample against the one before, to within `tolerance` steps.
static void code_track(range_coder *coder, const track *signal, int64_t tolerance)
{
    number_model model = {0};
    int64_t step = 2 * tolerance + 1;
    int64_t last = signal->low;
    for (size_t i = 0; i < signal->count; i++) {
        int64_t miss = coder->decoding ? 0 : signal->samples[i] - last;
        int64_t index = (miss + (miss < 0 ? -tolerance : tolerance)) / step;
        index = code_signed(coder, &model, index);
        int64_t reach = ((int64_t)1 << 34) / step;
        last += CLAMP(index, -reach, reach) * step;
        last = CLAMP(last, signal->low, signal->high);
        if (coder->decoding)
            signal->samples[i] = (int32_t)last;
    }
}

ecgz_status predictive_encode(const encode_job *job, byte_buffer *out, ecgz_error *error)
{
    range_coder coder = range_encoder(out);
    for (size_t i = 0; i < job->track_count; i++) {
        const error_budget *budget = &job->budgets[i];
        double even_share = sqrt(budget->squared_sum / (double)job->tracks[i].count);
        uint64_t tolerance = (uint64_t)fmin(fmin(budget->largest, even_share), UINT32_MAX);
        code_golomb(&coder, 0, tolerance);
        code_track(&coder, &job->tracks[i], (int64_t)tolerance);
    }
    range_encoder_finish(&coder);
    return out->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

ecgz_status predictive_decode(const decode_job *job, byte_reader in, ecgz_error *error)
{
    range_coder coder = range_decoder(in);
    for (size_t i = 0; i < job->track_count; i++) {
        uint64_t tolerance = code_golomb(&coder, 0, 0);
        if (tolerance > UINT32_MAX)
            return FAIL(error, ECGZ_ERROR_DAMAGED, "a signal's step is out of range");
        code_track(&coder, &job->tracks[i], (int64_t)tolerance);
    }
    if (job->report)
        job->report->bits[PART_SAMPLES] += 8.0 * (double)in.left;
    return ECGZ_OK;
}
