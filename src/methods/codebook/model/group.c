#include "methods/codebook/model/group.h"

#include <stdlib.h>

typedef struct {
    size_t count;
    double rate;
    size_t index;
    size_t first; // The index of its group's first track.
} member;

static int compare_sizes(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

static int compare_kinds(const member *a, const member *b)
{
    return a->rate != b->rate ? (a->rate < b->rate ? -1 : 1) : compare_sizes(a->count, b->count);
}

// By group, once those are known, and otherwise by kind; then by index.
static int compare_members(const void *a, const void *b)
{
    const member *one = a;
    const member *other = b;
    int order = compare_sizes(one->first, other->first);
    order = order ? order : compare_kinds(one, other);
    return order ? order : compare_sizes(one->index, other->index);
}

// Puts the members in the order of coding, and returns the number of groups.
static size_t sort_members(member *members, size_t count)
{
    size_t group_count = 0;
    qsort(members, count, sizeof *members, compare_members);
    for (size_t i = 0; i < count; i++) {
        bool starts = i == 0 || compare_kinds(&members[i - 1], &members[i]) != 0;
        members[i].first = starts ? members[i].index : members[i - 1].first;
        group_count += starts;
    }
    qsort(members, count, sizeof *members, compare_members);
    return group_count;
}

size_t make_groups(const track *tracks, const bool *predicted, size_t track_count, ecgz_simd simd,
                   arena *memory, group **groups)
{
    member *members = arena_alloc(memory, track_count, sizeof *members);
    size_t *order = arena_alloc(memory, track_count, sizeof *order);
    lead *leads = arena_alloc(memory, track_count, sizeof *leads);
    if (memory->failed)
        return 0;
    size_t count = 0;
    for (size_t i = 0; i < track_count; i++)
        if (!predicted[i])
            members[count++] = (member){tracks[i].count, tracks[i].rate, i, 0};
    *groups = arena_alloc(memory, sort_members(members, count), sizeof **groups);
    size_t made = 0;
    for (size_t i = 0; *groups && i < count; i++) {
        if (i == 0 || members[i].first != members[i - 1].first) {
            group *fresh = &(*groups)[made++];
            *fresh = (group){.tracks = order + i, .leads = leads + i};
            frame_init(&fresh->shared, members[i].count, members[i].rate, simd);
        }
        order[i] = members[i].index;
        (*groups)[made - 1].lead_count++;
    }
    return made;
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
