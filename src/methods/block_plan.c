#include "methods/block_plan.h"

#include "base/numbers.h"
#include "entropy/models.h"

enum {
    SOURCE_BITS = 3,
    LAYER_SIZE_ORDER = 8,
};

typedef struct {
    range_coder coder;
    arena *memory; // Decoding only.
    bool flawed;
    double gap_bits;
    double nudge_bits;
    bit_model source[1 << SOURCE_BITS];
    number_model constant, widening;
    number_model gap_count, gap_distance, gap_length;
    number_model nudge_count, nudge_distance, nudge_size;
} plan_coder;

signal_plan plain_plan(const ecgz_signal *signal, size_t count)
{
    signal_plan plan = {
        .source = count > 0 ? SOURCE_FIRST : SOURCE_CONSTANT,
        .low = signal->low,
        .high = signal->high,
    };
    if (signal->has_invalid && signal->low < signal->high) {
        plan.low += signal->invalid == signal->low;
        plan.high -= signal->invalid == signal->high;
    }
    return plan;
}

// Codes a number from 0 to `most`, and gives 0 for any other.
static uint32_t code_at_most(plan_coder *self, number_model *model, uint64_t value, int64_t most)
{
    value = code_unsigned(&self->coder, model, value);
    self->flawed |= most < 0 || value > (uint64_t)most;
    return self->flawed ? 0 : (uint32_t)value;
}

// Codes a difference between two samples.
static int64_t code_difference(plan_coder *self, number_model *model, int64_t value)
{
    value = code_signed(&self->coder, model, value);
    self->flawed |= value < -(int64_t)UINT32_MAX || value > UINT32_MAX;
    return self->flawed ? 0 : value;
}

static void code_range(plan_coder *self, const signal_plan *plain, signal_plan *plan)
{
    int64_t low = plain->low;
    int64_t high = plain->high;
    if (plan->source == SOURCE_CONSTANT) {
        low = high = code_difference(self, &self->constant, plan->low);
        self->flawed |= low < INT32_MIN || low > INT32_MAX;
    } else {
        low -= code_at_most(self, &self->widening, low - plan->low, low - INT32_MIN);
        high += code_at_most(self, &self->widening, plan->high - high, INT32_MAX - high);
    }
    plan->low = (int32_t)low;
    plan->high = (int32_t)high;
}

static void code_gaps(plan_coder *self, int64_t count, signal_plan *plan)
{
    plan->gap_count = code_at_most(self, &self->gap_count, plan->gap_count, (count + 1) / 2);
    if (self->memory && plan->gap_count > 0)
        plan->gaps = arena_alloc(self->memory, plan->gap_count, sizeof *plan->gaps);
    int64_t earliest = 0;
    for (size_t i = 0; plan->gaps && i < plan->gap_count && !self->flawed; i++) {
        sample_span *gap = &plan->gaps[i];
        gap->start = earliest + code_at_most(self, &self->gap_distance, gap->start - earliest,
                                             count - 1 - earliest);
        gap->count =
            1 + code_at_most(self, &self->gap_length, gap->count - 1, count - 1 - gap->start);
        earliest = gap->start + gap->count + 1;
    }
}

static void code_nudges(plan_coder *self, int64_t count, signal_plan *plan)
{
    plan->nudge_count = code_at_most(self, &self->nudge_count, plan->nudge_count, count);
    if (self->memory && plan->nudge_count > 0)
        plan->nudges = arena_alloc(self->memory, plan->nudge_count, sizeof *plan->nudges);
    int64_t earliest = 0;
    for (size_t i = 0; plan->nudges && i < plan->nudge_count && !self->flawed; i++) {
        sample_nudge *nudge = &plan->nudges[i];
        nudge->at = earliest + code_at_most(self, &self->nudge_distance, nudge->at - earliest,
                                            count - 1 - earliest);
        nudge->by = code_difference(self, &self->nudge_size, nudge->by);
        earliest = nudge->at + 1;
    }
}

static void code_signal(plan_coder *self, const ecgz_signal *signal, size_t count,
                        signal_plan *plan)
{
    signal_plan plain = plain_plan(signal, count);
    plan->source = code_symbol(&self->coder, self->source, SOURCE_BITS, plan->source);
    self->flawed |= plan->source >= SOURCE_COUNT;
    code_range(self, &plain, plan);
    double before_gaps = range_coder_bits(&self->coder);
    if (signal->has_invalid)
        code_gaps(self, (int64_t)count, plan);
    double before_nudges = range_coder_bits(&self->coder);
    code_nudges(self, (int64_t)count, plan);
    if (plan->gap_count > 0)
        self->gap_bits += before_nudges - before_gaps;
    if (plan->nudge_count > 0)
        self->nudge_bits += range_coder_bits(&self->coder) - before_nudges;
}

// Returns the size of the second layer.
static uint64_t code_plan(plan_coder *self, const block_layout *layout, const block_plan *plan)
{
    for (size_t i = 0; i < layout->signal_count && !self->flawed; i++) {
        if (layout->counts[i] > 0)
            code_signal(self, &layout->signals[i], layout->counts[i], &plan->signals[i]);
    }
    return code_golomb(&self->coder, LAYER_SIZE_ORDER, plan->layers[SECOND_LAYER].left);
}

static bool is_plain(const block_layout *layout, const block_plan *plan)
{
    for (size_t i = 0; i < layout->signal_count; i++) {
        signal_plan plain = plain_plan(&layout->signals[i], layout->counts[i]);
        const signal_plan *own = &plan->signals[i];
        if (own->source != plain.source || own->low != plain.low || own->high != plain.high ||
            own->gap_count > 0 || own->nudge_count > 0)
            return false;
    }
    return true;
}

void plan_write(const block_layout *layout, const block_plan *plan, byte_buffer *out)
{
    if (is_plain(layout, plan)) {
        buffer_put_varint(out, 0);
    } else {
        byte_buffer coded = {0};
        plan_coder self = {.coder = range_encoder(&coded)};
        code_plan(&self, layout, plan);
        range_encoder_finish(&self.coder);
        buffer_put_varint(out, coded.size + 1);
        buffer_put(out, coded.data, coded.size);
        out->failed |= coded.failed;
        buffer_free(&coded);
    }
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        buffer_put(out, plan->layers[layer].next, plan->layers[layer].left);
}

ecgz_status plan_read(const block_layout *layout, byte_reader in, arena *memory, block_plan *plan,
                      block_report *report, ecgz_error *error)
{
    *plan = (block_plan){.signals = arena_alloc(memory, layout->signal_count, sizeof(signal_plan))};
    if (!plan->signals)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < layout->signal_count; i++)
        plan->signals[i] = plain_plan(&layout->signals[i], layout->counts[i]);

    plan_coder self = {.memory = memory};
    uint64_t second_size = 0;
    uint64_t size_code = reader_varint(&in);
    if (size_code > 0) {
        self.coder = range_decoder(reader_split(&in, MIN(size_code - 1, SIZE_MAX)));
        second_size = code_plan(&self, layout, plan);
    }
    if (memory->failed)
        return FAIL_MEMORY(error);
    if (self.flawed || in.failed || second_size > in.left)
        return FAIL(error, ECGZ_ERROR_DAMAGED, "the block's plan does not fit its signals");
    plan->layers[FIRST_LAYER] = reader_split(&in, in.left - second_size);
    plan->layers[SECOND_LAYER] = in;
    if (report) {
        report->bits[PART_GAPS] += self.gap_bits;
        report->bits[PART_CORRECTIONS] += self.nudge_bits;
    }
    return ECGZ_OK;
}
