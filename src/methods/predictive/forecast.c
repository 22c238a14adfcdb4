#include "methods/predictive/forecast.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "dsp/circle.h"
#include "methods/predictive/kernels.h"
#include "methods/predictive/learning.h"
#include "methods/predictive/references.h"
#include "methods/predictive/templates.h"

#define FIRST_SCALE 2.0F
#define CUE_FLOOR_VALUE 0.3F
#define TONE_DAMPING (1 - 0x1p-16F) // Rounding must not make a tone swell.

enum {
    FIRST_CELL_ORDER = 8,
    SHAPE_AHEAD = 2,
    THINNING_AGE = 8192, // Samples after which a regression may learn from half as many.
    SLOW_MEAN_MEMORY = 1024,
};

static const int REFERENCE_STARTS[MAX_REFERENCE_QUADS] = {-1, -1 - QUAD, -1 + QUAD};
static const learning SCALE_LEARNING = {0.03F, 20, 200};
static const learning USUAL_LEARNING = {0.002F, 4, 32};
static const learning TONE_LEARNING = {0, 2, 128};
static const float MEAN_RATES[QUAD] = {0.35F, 0.12F, 0.035F, 0.008F};
static const float FIRST_SCALE_WEIGHTS[SCALE_WEIGHTS] = {0.17F, 0.17F, 0.17F,  0.17F, 0.02F,
                                                         0.02F, 0.1F,  0.002F, 0.05F, 0.05F,
                                                         0.05F, 0.05F, 0.05F,  0.05F, 0.05F};

struct forecaster {
    sample_model model;
    references references;
    model_size size;
    stretch_kernel *kernel;
    milestone *told;
    void *context;
    arena *memory;
    float slow_mean; // Of the misses' sizes.
};

forecaster *forecaster_new(const model_size *size, ecgz_simd simd, milestone *told, void *context,
                           arena *memory)
{
    forecaster *f = arena_alloc(memory, 1, sizeof *f);
    if (!f)
        return NULL;
    f->size = *size;
    f->kernel = stretch_kernel_for(simd);
    f->told = told;
    f->context = context;
    f->memory = memory;
    f->references.depth = MAX(size->neighbour_quads * QUAD - 1, size->reference_quads > 0);
    f->model.settings.patience = 16 << size->patience;
    f->model.busy_offset = size->busy_banks ? NOISE_LEVELS : 0;
    distribution_init(&f->model.distribution, size->thrift);
    return f;
}

static void add_inputs(sample_model *model, const float *start, ptrdiff_t step)
{
    model->inputs[model->settings.inputs / QUAD] = (input_quad){start, step};
    model->settings.inputs += QUAD;
}

static void choose_inputs(forecaster *f, bool has_beats)
{
    sample_model *model = &f->model;
    references *others = &f->references;
    model->settings.inputs = 0;
    add_inputs(model, NULL, 0);
    for (int i = 1; i <= f->size.history_quads; i++)
        add_inputs(model, series_start(&model->departures) - i * QUAD - (has_beats ? 1 : 2), 1);
    if (has_beats)
        add_inputs(model, series_start(&model->shape) - 1, 1);
    model->fits_beats = has_beats && f->size.fits_beats;
    if (model->fits_beats)
        add_inputs(model, (const float *)&model->fit, 0);
    for (int i = 0; others->count > 0 && i < MIN(f->size.reference_quads, MAX_REFERENCE_QUADS); i++)
        add_inputs(model, series_start(&others->departures) + REFERENCE_STARTS[i], 1);
    for (int i = 0; i < f->size.neighbour_quads && others->count > 0 && i * QUAD <= others->count;
         i++)
        add_inputs(model, others->neighbours[0] + i * QUAD, NEIGHBOUR_INPUTS);
    model->settings.stride = (model->settings.inputs + TILE - 1) / TILE * TILE;
}

// Leads of one recording are alike, so a follower starts with its own past weighed as before.
static void start_banks(forecaster *f, bool follower)
{
    int inherited = follower ? QUAD * (1 + f->size.history_quads) : 0;
    size_t used = (size_t)f->model.settings.inputs * (size_t)f->model.settings.stride;
    for (int i = 0; i < NOISE_LEVELS + f->model.busy_offset; i++) {
        regression *bank = &f->model.banks[i];
        memset(bank->weights + inherited, 0, (size_t)(MAX_INPUTS - inherited) * sizeof(float));
        memset(bank->gradient, 0, sizeof bank->gradient);
        memset(bank->products, 0, used * sizeof(float));
        bank->rows = bank->unsolved = bank->solved = 0;
        bank->due = 1;
        bank->flag = 1U << i;
    }
    f->model.untaught = 0;
}

static void start_hum(sample_model *model, const tone_list *list)
{
    model->tone_count = list->count;
    for (int i = 0; i < list->count; i++) {
        oscillator *tone = &model->hum[i];
        tone->real = tone->imaginary = 0;
        for (int n = 0; n <= RUN; n++) {
            complex_number turn =
                circle_point(n * list->tones[i].pitch / (double)(2 << PITCH_BITS));
            tone->cosines[n] = SETTLE((float)turn.re * TONE_DAMPING);
            tone->sines[n] = SETTLE((float)turn.im * TONE_DAMPING);
        }
    }
}

static void start_scale(forecaster *f, bool follower)
{
    scale_model *scale = &f->model.scale;
    if (!follower)
        memcpy(scale->weights, FIRST_SCALE_WEIGHTS, sizeof scale->weights);
    scale->means = (quad){0} + FIRST_SCALE;
    scale->inner = scale->usual = f->slow_mean = FIRST_SCALE;
    memset(f->model.outer_cues, 0, sizeof f->model.outer_cues);
    for (int n = 0; n < STRETCH; n++)
        f->model.outer_cues[CUE_FLOOR][n] = CUE_FLOOR_VALUE;
}

static void start_track(forecaster *f, const forecast_job *job)
{
    sample_model *model = &f->model;
    bool follower = f->references.count > 0;
    model->shape = model->rises = model->departures = model->misses = (series){0};
    memset(model->motion, 0, sizeof model->motion);
    model->recent = model->fit_sums = (quad){0};
    model->held = false;
    model->cell_width = job->wide_count > 0 ? job->wide_ratio : 1;
    choose_inputs(f, job->schedule != NULL);
    start_banks(f, follower);
    start_hum(model, job->hum);
    start_scale(f, follower);
    distribution_start_track(&model->distribution, follower);
}

// Everything learns fast at first, and then ever more steadily.
static void set_rates(forecaster *f, const tone_list *hum, size_t position, int count)
{
    sample_model *model = &f->model;
    float age = (float)position;
    for (int i = 0; i < QUAD; i++)
        model->scale.mean_rates[i] = MAX(MEAN_RATES[i], 1 / (age + 2));
    model->thinning = 1 << MIN(f->size.thinning, (int)(position / THINNING_AGE));
    model->scale.rate = rate_at(SCALE_LEARNING, position);
    model->scale.usual_rate = rate_at(USUAL_LEARNING, position);
    for (int i = 0; i < hum->count; i++)
        model->hum[i].gain = MAX(LEAST_TONE_GAIN * (float)(1 << hum->tones[i].agility),
                                 rate_at(TONE_LEARNING, position));
    for (int n = 0; n < count; n++)
        model->outer_cues[CUE_SLOW_MEAN][n] = f->slow_mean;
    distribution_prepare(&model->distribution, position, count);
}

static void follow_slow_mean(forecaster *f, size_t position, int count)
{
    float share = (float)count / (float)MIN(position + (size_t)count, (size_t)SLOW_MEAN_MEMORY);
    f->slow_mean += share * (f->model.scale.means[QUAD - 1] - f->slow_mean);
}

static void load_beat(forecaster *f, const beat_templates *templates, size_t position, int count)
{
    sample_model *model = &f->model;
    float *shape = series_start(&model->shape);
    float *spread = model->outer_cues[CUE_SPREAD];
    templates_read(templates, TEMPLATE_SHAPE, position, count + SHAPE_AHEAD, shape);
    templates_read(templates, TEMPLATE_SPREAD, position, count, spread);
    for (int n = 0; n < count; n++) {
        spread[n] = fabsf(spread[n]);
        model->outer_cues[CUE_SHAPE][n] = fabsf(shape[n]);
        model->outer_cues[CUE_SHAPE_BEND][n] = fabsf(shape[n + 1] - shape[n - 1]);
        model->motion[n] = fabsf(shape[n]) + (fabsf(shape[n - 1]) + fabsf(shape[n + 1]));
    }
}

static size_t stretch_end(const forecast_job *job, beat_templates *templates, size_t position)
{
    size_t end = MIN((position / STRETCH + 1) * STRETCH, job->signal->count);
    end = MIN(end, position + position / 2 + 2);
    if (position < job->wide_count)
        end = MIN(end, job->wide_count);
    if (!job->schedule)
        return end;
    size_t beat_end = templates_seek(templates, position);
    return MIN(end, beat_end);
}

static void narrow_cells(sample_model *model)
{
    double cell = (double)model->last_cell * model->cell_width;
    model->last_cell = (int64_t)CLAMP(cell, INT32_MIN, INT32_MAX);
    model->cell_width = 1;
}

static void code_stretch(forecaster *f, range_coder *coder, const forecast_job *job,
                         const beat_templates *templates, size_t position, int count)
{
    sample_model *model = &f->model;
    if (position == job->wide_count)
        narrow_cells(model);
    set_rates(f, job->hum, position, count);
    if (job->schedule)
        load_beat(f, templates, position, count);
    references_load(&f->references, model, position, count);
    f->kernel(model, coder, job->cells + position, count);
    if (job->schedule)
        templates_learn(templates, position, count, series_start(&model->rises),
                        series_start(&model->misses));
    follow_slow_mean(f, position, count);
    references_store(&f->references, model, position, count);
    series *moving[] = {&model->shape, &model->rises, &model->departures, &model->misses};
    for (size_t i = 0; i < COUNT_OF(moving); i++)
        series_advance(moving[i], count);
}

static bool code_stretches(forecaster *f, range_coder *coder, const forecast_job *job,
                           beat_templates *templates)
{
    uint64_t first =
        code_golomb(coder, FIRST_CELL_ORDER, coder->decoding ? 0 : zigzag(job->cells[0]));
    f->model.last_cell = unzigzag(first & UINT32_MAX);
    for (size_t position = 0; position < job->signal->count;) {
        size_t end = stretch_end(job, templates, position);
        code_stretch(f, coder, job, templates, position, (int)(end - position));
        position = end;
        bool reached = end % MILESTONE_SAMPLES == 0 || end == job->signal->count;
        if (reached && f->told && !f->told(f->context, coder))
            return false;
    }
    return true;
}

ecgz_status forecast_track(forecaster *f, range_coder *coder, const forecast_job *job,
                           ecgz_error *error)
{
    arena scratch = {0};
    beat_templates templates;
    ecgz_status status = ECGZ_OK;
    if (!references_begin(&f->references, job->signal->count, job->has_follower, f->memory) ||
        (job->schedule && !templates_start(&templates, job->schedule, job->signal, &scratch))) {
        status = FAIL_MEMORY(error);
    } else {
        start_track(f, job);
        if (!code_stretches(f, coder, job, &templates))
            status = FAIL(error, ECGZ_ERROR_CANCELLED, "cancelled");
        references_end(&f->references);
    }
    arena_free(&scratch);
    return status;
}
