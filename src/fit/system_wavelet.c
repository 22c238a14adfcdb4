// Orthonormal wavelets whose filter has two free angles (Eq. 6). All of them together span every
// signal, so an architecture keeps those with the largest coefficients.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "fit/system.h"
#include "varpro/filter_bank.h"
#include "varpro/linear.h"

#define DEFAULT_ORDERS "8;16;24;32;40;48"

enum {
    ANGLE_COUNT = 2
};

static const double lowest_angles[ANGLE_COUNT] = {-PI, -PI};
static const double highest_angles[ANGLE_COUNT] = {PI, PI};
static const double db3_angles[ANGLE_COUNT] = {1.3598, -0.7821};

typedef struct {
    const fit_system *system;
    packet_tree tree;
    filter_bank bank;
    double *sizes; // The magnitudes of the samples' transform.
    double *room;
    size_t *kept;
} wavelet_context;

// Leaves in `kept` the places of the `count` largest coefficients, the largest first.
static void choose_wavelets(wavelet_context *wavelet, const double *angles, size_t count)
{
    size_t length = wavelet->system->model.sample_count;
    double *sizes = wavelet->sizes;
    size_t *kept = wavelet->kept;
    wavelet->bank =
        filter_bank_from_angles(cos(angles[0]), sin(angles[0]), cos(angles[1]), sin(angles[1]));
    memcpy(sizes, wavelet->system->unit_samples, length * sizeof *sizes);
    packet_analyse(&wavelet->bank, &wavelet->tree, sizes, length, wavelet->room);
    // The coarse ones come first and are mostly the large ones, so few of the rest move anything.
    for (size_t n = 0; n < length; n++) {
        sizes[n] = fabs(sizes[n]);
        size_t place = MIN(n, count);
        for (; place > 0 && sizes[kept[place - 1]] < sizes[n]; place--)
            kept[place] = kept[place - 1];
        kept[place] = n;
    }
}

static int compare_places(const void *a, const void *b)
{
    size_t left = *(const size_t *)a;
    size_t right = *(const size_t *)b;
    return (left > right) - (left < right);
}

static bool fill_basis(void *context, const ecgz_basis *basis)
{
    wavelet_context *wavelet = context;
    choose_wavelets(wavelet, basis->parameters, basis->function_count);
    qsort(wavelet->kept, basis->function_count, sizeof *wavelet->kept, compare_places);
    for (size_t j = 0; j < basis->function_count; j++) {
        double *function = basis->functions + j * basis->sample_count;
        function[wavelet->kept[j]] = 1;
        packet_synthesize(&wavelet->bank, &wavelet->tree, function, basis->sample_count,
                          wavelet->room);
    }
    return true;
}

static void estimate(void *context, swarm_trial *trials, size_t count)
{
    wavelet_context *wavelet = context;
    const fit_system *system = wavelet->system;
    for (size_t k = 0; k < count; k++) {
        size_t kept_count = system->architectures[trials[k].architecture].function_count;
        choose_wavelets(wavelet, trials[k].position, kept_count);
        for (size_t j = 0; j < kept_count; j++)
            wavelet->sizes[wavelet->kept[j]] = 0;
        trials[k].cost = system->peak * linear_norm(wavelet->sizes, system->model.sample_count);
    }
}

ecgz_status build_wavelet_system(arena *owner, const char *orders, fit_system *system,
                                 ecgz_error *error)
{
    TRY(system_read_orders(owner, orders ? orders : DEFAULT_ORDERS, 1, system, error));
    size_t length = system->model.sample_count;
    for (size_t d = 0; d < system->model.architecture_count; d++)
        system->architectures[d].function_count =
            MIN(system->architectures[d].function_count, length);
    wavelet_context *wavelet = arena_alloc(owner, 1, sizeof *wavelet);
    if (!wavelet)
        return FAIL_MEMORY(error);
    *wavelet = (wavelet_context){
        .system = system,
        .tree = wavelet_tree(),
        .sizes = arena_alloc(owner, length, sizeof(double)),
        .room = arena_alloc(owner, length, sizeof(double)),
        .kept = arena_alloc(owner, extent_of(&system->model).functions + 1, sizeof(size_t)),
    };
    system_share_box(system, ANGLE_COUNT, lowest_angles, highest_angles, db3_angles);
    system->model.basis = fill_basis;
    system->model.estimate = estimate;
    system->model.context = wavelet;
    system->indices = wavelet->kept;
    return owner->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}
