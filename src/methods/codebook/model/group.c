#include "methods/codebook/model/group.h"

static bool belongs(const track *signal, const track *first)
{
    return signal->count == first->count && signal->rate == first->rate;
}

size_t make_groups(const track *tracks, const bool *predicted, size_t track_count, ecgz_simd simd,
                   arena *memory, group **groups)
{
    size_t *order = arena_alloc(memory, track_count, sizeof *order);
    size_t *ends = arena_alloc(memory, track_count, sizeof *ends);
    bool *taken = arena_copy(memory, predicted, track_count * sizeof *predicted);
    if (memory->failed)
        return 0;
    size_t count = 0;
    size_t placed = 0;
    for (size_t first = 0; first < track_count; first++) {
        if (taken[first])
            continue;
        for (size_t i = first; i < track_count; i++)
            if (!taken[i] && belongs(&tracks[i], &tracks[first])) {
                taken[i] = true;
                order[placed++] = i;
            }
        ends[count++] = placed;
    }
    *groups = arena_alloc(memory, count, sizeof **groups);
    lead *leads = arena_alloc(memory, placed, sizeof *leads);
    if (memory->failed)
        return 0;
    for (size_t i = 0, start = 0; i < count; start = ends[i++]) {
        group *each = &(*groups)[i];
        frame_init(&each->shared, tracks[order[start]].count, tracks[order[start]].rate, simd);
        each->lead_count = ends[i] - start;
        each->tracks = order + start;
        each->leads = leads + start;
    }
    return count;
}

// Each lead is named by its place among the tracks that are left.
static void code_order(model_coder *coder, group *self)
{
    if (self->lead_count > MAX_REORDERED_LEADS) {
        for (size_t i = 0; i < self->lead_count; i++)
            self->leads[i].track = self->tracks[i];
        return;
    }
    size_t left[MAX_REORDERED_LEADS];
    memcpy(left, self->tracks, self->lead_count * sizeof *left);
    for (size_t i = 0; i < self->lead_count; i++) {
        size_t choices = self->lead_count - i;
        size_t place = 0;
        while (place + 1 < choices && !code_chance(&coder->range, 1 / (float)(choices - place),
                                                   left[place] == self->leads[i].track))
            place++;
        self->leads[i].track = left[place];
        memmove(left + place, left + place + 1, (choices - place - 1) * sizeof *left);
    }
}

void code_group(model_coder *coder, group *self)
{
    code_order(coder, self);
    code_rhythm(coder, self->shared.count, &self->shared.beats);
    bill(coder, PART_BEATS);
    lead_context context = FIRST_CONTEXT;
    for (size_t i = 0; i < self->lead_count && !has_failed(coder); i++) {
        lead *each = &self->leads[i];
        code_lead(coder, &self->shared, &context, each);
        pass_context(each, &context);
    }
}
