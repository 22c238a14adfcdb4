#include "methods/paper/packets_adapt.h"

#include <string.h>

#include "varpro/swarm.h"

enum {
    SAMPLED_FRAMES = 4, // The angles are judged on this many, spread over the track.
    SWARM_SIZE = 16,
    SWARM_ITERATIONS = 20,
};

// In turns.
static const double DB3[2] = {1.3598 / (2 * PI), 1 - 0.7821 / (2 * PI)};

static void round_angles(const double turns[2], int angles[2])
{
    for (int i = 0; i < 2; i++)
        angles[i] = (int)(turns[i] * ANGLE_STEPS + 0.5) % ANGLE_STEPS;
}

// Bases of one frame have equal energy, so this orders them as the normalized entropy does.
static double shannon_entropy(const double *values, size_t count)
{
    double entropy = 0;
    for (size_t i = 0; i < count; i++) {
        double energy = values[i] * values[i];
        entropy -= energy > 0 ? energy * log(energy) : 0;
    }
    return entropy;
}

// Returns the least entropy of the band at `node`. `room` holds twice the band, and a value more
// for each level.
static double prune(const filter_bank *bank, packet_tree *tree, int node, const double *band,
                    size_t length, double *room)
{
    double whole = shannon_entropy(band, length);
    if (node >= PACKET_NODES)
        return whole;
    double parts = INFINITY;
    if (length > 1) {
        size_t low = low_band_length(length);
        filter_bank_split(bank, band, length, room);
        parts = prune(bank, tree, 2 * node, room, low, room + length) +
                prune(bank, tree, 2 * node + 1, room + low, length - low, room + length);
    }
    tree->split[node] = parts < whole;
    return MIN(parts, whole);
}

ecgz_status choose_best_bases(framed_track *signal, arena *memory, ecgz_error *error)
{
    double *room = arena_alloc(memory, 2 * signal->frames[0].length + PACKET_DEPTH, sizeof *room);
    if (!room)
        return FAIL_MEMORY(error);
    int angles[2];
    round_angles(DB3, angles);
    filter_bank bank = filter_bank_at(angles);
    for (size_t i = 0; i < signal->frame_count; i++) {
        packet_frame *frame = &signal->frames[i];
        prune(&bank, &frame->tree, 1, signal->values + i * FRAME_LENGTH, frame->length, room);
    }
    return ECGZ_OK;
}

typedef struct {
    const framed_track *signal;
    double threshold;
    double *bands;
    double *room;
} angle_judge;

// A coefficient costs its energy if it is dropped, and the threshold's if it is kept.
static double thresholding_cost(const angle_judge *judge, const double turns[2])
{
    const framed_track *signal = judge->signal;
    int angles[2];
    round_angles(turns, angles);
    filter_bank bank = filter_bank_at(angles);
    size_t stride = (signal->frame_count + SAMPLED_FRAMES - 1) / SAMPLED_FRAMES;
    double kept = judge->threshold * judge->threshold;
    double cost = 0;
    for (size_t i = stride / 2; i < signal->frame_count; i += stride) {
        const packet_frame *frame = &signal->frames[i];
        memcpy(judge->bands, signal->values + i * FRAME_LENGTH, frame->length * sizeof(double));
        packet_analyse(&bank, &frame->tree, judge->bands, frame->length, judge->room);
        for (size_t n = 0; n < frame->length; n++)
            cost += MIN(judge->bands[n] * judge->bands[n], kept);
    }
    return cost;
}

static bool judge_angles(void *context, swarm_trial *trials, size_t count)
{
    for (size_t i = 0; i < count; i++)
        trials[i].cost = thresholding_cost(context, trials[i].position);
    return true;
}

ecgz_status choose_angles(const framed_track *signal, double threshold, const track_job *job,
                          int angles[2], ecgz_error *error)
{
    arena *memory = job->memory;
    const swarm_range turn = {2, (const double[]){0, 0}, (const double[]){1, 1}};
    swarm_settings settings = {.domain = ECGZ_DOMAIN_BOX,
                               .ranges = &turn,
                               .architecture_count = 1,
                               .size = SWARM_SIZE,
                               .iterations = SWARM_ITERATIONS,
                               .simd = job->machine.simd};
    swarm *particles = swarm_new(memory, &settings);
    size_t longest = signal->frames[0].length;
    angle_judge judge = {signal, threshold, arena_alloc(memory, longest, sizeof(double)),
                         arena_alloc(memory, longest, sizeof(double))};
    if (memory->failed)
        return FAIL_MEMORY(error);
    swarm_goal goal = {.evaluate = judge_angles,
                       .context = &judge,
                       .seeds = &(swarm_trial){.position = DB3},
                       .seed_count = 1,
                       .random_seed = job->options->seed};
    round_angles(swarm_run(particles, &goal).position, angles);
    return ECGZ_OK;
}
