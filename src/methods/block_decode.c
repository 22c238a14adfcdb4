#include "methods/block_decode.h"

#include "base/numbers.h"

static bool is_in_layer(sample_source source, block_layer layer)
{
    return source == SOURCE_SUM || source == SOURCE_REDONE ||
           source == (layer == FIRST_LAYER ? SOURCE_FIRST : SOURCE_SECOND);
}

static bool is_residual(const signal_plan *plan, block_layer layer)
{
    return layer == SECOND_LAYER && plan->source == SOURCE_SUM;
}

layer_tracks tracks_of_layer(const block_layout *layout, const block_plan *plan, block_layer layer,
                             arena *memory)
{
    layer_tracks found = {
        .method = method_by_number(layer == FIRST_LAYER ? layout->method : ECGZ_METHOD_CODEBOOK),
        .tracks = arena_alloc(memory, layout->signal_count, sizeof(track)),
        .signals = arena_alloc(memory, layout->signal_count, sizeof(size_t)),
    };
    for (size_t i = 0; found.tracks && found.signals && i < layout->signal_count; i++) {
        const signal_plan *own = &plan->signals[i];
        if (!is_in_layer(own->source, layer))
            continue;
        int64_t width = (int64_t)own->high - own->low;
        bool residual = is_residual(own, layer);
        found.signals[found.count] = i;
        found.tracks[found.count++] = (track){
            .count = layout->counts[i],
            .rate = layout->signals[i].rate,
            .low = residual ? (int32_t)MAX(-width, INT32_MIN) : own->low,
            .high = residual ? (int32_t)MIN(width, INT32_MAX) : own->high,
        };
    }
    return found;
}

// Passes a method's shapes on with their tracks turned into signals.
typedef struct {
    block_report callers;
    const size_t *signals;
} shape_relay;

static void relay_shape(void *context, const shape_view *shape)
{
    const shape_relay *relay = context;
    shape_view renumbered = *shape;
    renumbered.track = relay->signals[shape->track];
    relay->callers.on_shape(relay->callers.context, &renumbered);
}

static ecgz_status run_method(const layer_tracks *layer, machine available, byte_reader in,
                              block_report *report, ecgz_error *error)
{
    decode_job job = {layer->tracks, layer->count, available, report};
    if (!report || !report->on_shape)
        return layer->method->decode(&job, in, error);
    shape_relay relay = {*report, layer->signals};
    report->on_shape = relay_shape;
    report->context = &relay;
    ecgz_status status = layer->method->decode(&job, in, error);
    report->on_shape = relay.callers.on_shape;
    report->context = relay.callers.context;
    return status;
}

static void add_residual(const signal_plan *plan, const track *residual, int32_t *samples)
{
    for (size_t i = 0; i < residual->count; i++) {
        int64_t sum = (int64_t)samples[i] + residual->samples[i];
        samples[i] = (int32_t)CLAMP(sum, plan->low, plan->high);
    }
}

ecgz_status decode_layer(const block_layout *layout, const block_plan *plan, block_layer layer,
                         int32_t *const *samples, block_report *report, ecgz_error *error)
{
    arena memory = {0};
    layer_tracks coded = tracks_of_layer(layout, plan, layer, &memory);
    for (size_t i = 0; i < coded.count; i++) {
        size_t signal = coded.signals[i];
        coded.tracks[i].samples =
            is_residual(&plan->signals[signal], layer)
                ? arena_alloc(&memory, layout->counts[signal], sizeof(int32_t))
                : samples[signal];
    }
    ecgz_status status = memory.failed ? FAIL_MEMORY(error) : ECGZ_OK;
    if (status == ECGZ_OK && coded.count > 0)
        status = run_method(&coded, layout->machine, plan->layers[layer], report, error);
    for (size_t i = 0; i < coded.count && status == ECGZ_OK; i++) {
        size_t signal = coded.signals[i];
        if (is_residual(&plan->signals[signal], layer))
            add_residual(&plan->signals[signal], &coded.tracks[i], samples[signal]);
    }
    arena_free(&memory);
    return status;
}

void finish_signal(const ecgz_signal *signal, const signal_plan *plan, int32_t *samples,
                   size_t count)
{
    if (plan->source == SOURCE_CONSTANT)
        fill_samples(samples, count, plan->low);
    for (size_t i = 0; i < plan->nudge_count; i++) {
        int64_t moved = samples[plan->nudges[i].at] + plan->nudges[i].by;
        samples[plan->nudges[i].at] = (int32_t)CLAMP(moved, plan->low, plan->high);
    }
    for (size_t i = 0; i < plan->gap_count; i++)
        fill_samples(samples + plan->gaps[i].start, plan->gaps[i].count, signal->invalid);
}

ecgz_status block_decode(const block_layout *layout, byte_reader in, int32_t *const *samples,
                         block_report *report, ecgz_error *error)
{
    arena memory = {0};
    block_plan plan;
    ecgz_status status = plan_read(layout, in, &memory, &plan, report, error);
    for (block_layer layer = 0; layer < LAYER_COUNT && status == ECGZ_OK; layer++)
        status = decode_layer(layout, &plan, layer, samples, report, error);
    for (size_t i = 0; i < layout->signal_count && status == ECGZ_OK; i++)
        finish_signal(&layout->signals[i], &plan.signals[i], samples[i], layout->counts[i]);
    arena_free(&memory);
    return status;
}
