#include "methods/paper/segments.h"

#include "base/numbers.h"
#include "methods/paper/alignment.h"

// A span longer than both of these, such as a pause, is cut into equal parts.
static const double LONGEST_SECONDS = 3;
static const double LONGEST_SAMPLES = 256;

static void add_span(segment_list *segments, size_t longest, size_t start, size_t end, bool is_beat)
{
    for (size_t parts = (end - start + longest - 1) / longest; parts > 0; parts--) {
        size_t length = (end - start) / parts;
        segments->items[segments->count++] = (segment){(uint32_t)start, (uint16_t)length, is_beat};
        segments->longest = MAX(segments->longest, length);
        start += length;
        is_beat = false;
    }
}

ecgz_status cut_segments(const track *signal, cut_rule rule, arena *memory, segment_list *segments,
                         ecgz_error *error)
{
    qrs_list beats;
    TRY(qrs_detect(signal->samples, signal->count, signal->rate, memory, &beats, error));
    if (rule == CUT_ALIGNED)
        align_beats(signal, &beats);
    size_t longest =
        (size_t)CLAMP(LONGEST_SECONDS * signal->rate, LONGEST_SAMPLES, MAX_SEGMENT_LENGTH);
    size_t most = beats.count + signal->count / longest + 1;
    *segments = (segment_list){.items = arena_alloc(memory, most, sizeof(segment))};
    if (!segments->items)
        return FAIL_MEMORY(error);

    size_t start = 0;
    bool is_beat = false;
    for (size_t i = 0; i < beats.count; i++) {
        double cut = beats.positions[i] - BEAT_LEAD_IN_SECONDS * signal->rate + 0.5;
        if (cut < 0)
            continue;
        add_span(segments, longest, start, (size_t)cut, is_beat);
        start = (size_t)cut;
        is_beat = true;
    }
    add_span(segments, longest, start, signal->count, is_beat);
    return ECGZ_OK;
}
