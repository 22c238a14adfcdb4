#include "formats/recording.h"

#include "base/numbers.h"

size_t recording_frame_size(const recording *whole)
{
    size_t size = 0;
    for (size_t i = 0; i < whole->signal_count; i++)
        size += whole->signals[i].frame_samples;
    return size;
}

int32_t **recording_buffers(const recording *whole, size_t frame_count, arena *memory)
{
    int32_t **rows = arena_alloc(memory, whole->signal_count, sizeof *rows);
    int32_t *next = arena_alloc(memory, frame_count, recording_frame_size(whole) * sizeof *next);
    if (!rows || !next)
        return NULL;
    for (size_t i = 0; i < whole->signal_count; i++) {
        rows[i] = next;
        next += frame_count * whole->signals[i].frame_samples;
    }
    return rows;
}

double recording_sample_count(const recording *whole)
{
    double count = 0;
    for (size_t i = 0; i < recording_part_count(whole); i++) {
        const recording *part = recording_part(whole, i);
        count += (double)part->frame_count * (double)recording_frame_size(part);
    }
    return count;
}

double recording_frame_rate(const recording *whole)
{
    double rate = 0;
    for (size_t i = 0; i < recording_part_count(whole); i++) {
        const recording *part = recording_part(whole, i);
        rate = part->frame_rate > 0 ? part->frame_rate : rate;
        if (part->frame_rate > 0 && part->frame_count > 0)
            break;
    }
    return rate;
}

double recording_seconds(const recording *whole)
{
    double frames = 0;
    for (size_t i = 0; i < recording_part_count(whole); i++)
        frames += (double)recording_part(whole, i)->frame_count;
    double rate = recording_frame_rate(whole);
    return rate > 0 ? frames / rate : 0;
}

size_t recording_most_signals(const recording *whole)
{
    size_t most = 0;
    for (size_t i = 0; i < recording_part_count(whole); i++)
        most = MAX(most, recording_part(whole, i)->signal_count);
    return most;
}
