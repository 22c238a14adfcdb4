#include "methods/paper/budget_search.h"

#include <math.h>

#include "base/numbers.h"

enum {
    MAX_ATTEMPTS = 24
};

static const double LOWEST_PRICE = 0x1p-16;
static const double HIGHEST_PRICE = 0x1p80;
static const double PRICE_PER_MEAN_ERROR = 1.5;

// The largest error of an ECG is several times its RMS error.
static const double LARGEST_PER_RMS = 4;

// The search works on the logarithms of the price and of the error over that allowed.
static const double CLOSE_ENOUGH = 0.006; // 0.3% in PRDN.
static const double USUAL_SLOPE = 0.5;
static const double LEAST_SLOPE = 0.1;
static const double NARROWEST_BRACKET = 0.001;

double allowed_error(const track_job *job)
{
    double count = (double)job->track->count;
    double range = (double)job->track->high - job->track->low;
    double rms = MIN(job->budget->largest / LARGEST_PER_RMS, range);
    // Squared errors are whole numbers, so a half stands for none.
    return MAX(MIN(job->budget->squared_sum, count * rms * rms), 0.5);
}

double likely_bit_price(const track_job *job)
{
    double price = PRICE_PER_MEAN_ERROR * allowed_error(job) / (double)job->track->count;
    return CLAMP(price, LOWEST_PRICE, HIGHEST_PRICE);
}

// Halving a step costs a bit, and the error step^2 / 12 falls at 2 ln 2 times itself per bit.
double step_at_price(double bit_price)
{
    return sqrt(6 / log(2) * bit_price);
}

typedef struct {
    double price;
    double excess;
} attempt;

typedef struct {
    const track_job *job;
    const rival *method;
    track restored;
    byte_buffer trial;
    byte_buffer *best;
    double best_excess;
    attempt previous;
    attempt met; // These two bracket the price sought.
    attempt missed;
} search;

static double restored_error(const search *self)
{
    const uint8_t *ignored = self->job->budget->ignored;
    double sum = 0;
    for (size_t i = 0; i < self->restored.count; i++) {
        double difference = (double)self->restored.samples[i] - self->job->track->samples[i];
        sum += ignored && ignored[i] ? 0 : difference * difference;
    }
    return sum;
}

// Sets the attempt's excess, from what the decoder makes of its bytes.
static ecgz_status make_attempt(search *self, attempt *made, ecgz_error *error)
{
    self->trial.size = 0;
    field_stream stream = field_writer(&self->trial);
    self->method->write(self->method->context, exp(made->price), &stream);
    code_padding(&stream);
    if (self->trial.failed)
        return FAIL_MEMORY(error);
    block_report unwanted = {0};
    track_reading reading = {.track = &self->restored,
                             .stream =
                                 field_reader(reader_over(self->trial.data, self->trial.size)),
                             .threads = self->job->machine.threads,
                             .report = &unwanted};
    TRY(decode_track(self->method->decode, &reading, error));
    made->excess = log(MAX(restored_error(self), 0.25) / allowed_error(self->job));
    return ECGZ_OK;
}

static void keep_if_best(search *self, double excess)
{
    bool better = self->best_excess > 0 ? excess < self->best_excess
                                        : excess <= 0 && self->trial.size < self->best->size;
    if (better) {
        byte_buffer former = *self->best;
        *self->best = self->trial;
        self->trial = former;
        self->best_excess = excess;
    }
}

// The secant rule, kept well inside the bracket once there is one.
static double next_price(const search *self, attempt last)
{
    double slope = USUAL_SLOPE;
    if (isfinite(self->previous.price))
        slope = (last.excess - self->previous.excess) / (last.price - self->previous.price);
    double price = last.price - (last.excess + CLOSE_ENOUGH / 2) / MAX(slope, LEAST_SLOPE);
    if (!(price > self->met.price && price < self->missed.price))
        price = (self->met.price + self->missed.price) / 2;
    return CLAMP(price, log(LOWEST_PRICE), log(HIGHEST_PRICE));
}

static ecgz_status run_search(search *self, ecgz_error *error)
{
    attempt last = {.price = log(likely_bit_price(self->job))};
    for (int left = MAX_ATTEMPTS; left > 0 && last.price != self->previous.price; left--) {
        TRY(make_attempt(self, &last, error));
        keep_if_best(self, last.excess);
        *(last.excess <= 0 ? &self->met : &self->missed) = last;
        if (self->met.excess > -CLOSE_ENOUGH ||
            self->missed.price - self->met.price < NARROWEST_BRACKET)
            break;
        double price = next_price(self, last);
        self->previous = last;
        last.price = price;
    }
    return ECGZ_OK;
}

ecgz_status meet_budget(const track_job *job, const rival *method, byte_buffer *out,
                        ecgz_error *error)
{
    search self = {.job = job,
                   .method = method,
                   .restored = *job->track,
                   .best = out,
                   .best_excess = INFINITY,
                   .previous = {INFINITY, INFINITY},
                   .met = {-INFINITY, -INFINITY},
                   .missed = {INFINITY, INFINITY}};
    self.restored.samples = arena_alloc(job->memory, job->track->count, sizeof(int32_t));
    if (!self.restored.samples)
        return FAIL_MEMORY(error);
    ecgz_status status = run_search(&self, error);
    buffer_free(&self.trial);
    return status;
}
