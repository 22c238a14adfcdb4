#include "fit/fit_settings.h"

#include <string.h>

#include "terminal.h"

fit_settings fit_command_settings = {
    .window_seconds = ECGZ_UNSET,
    .window_samples = -1,
    .refinement = ECGZ_REFINE_LEVENBERG_MARQUARDT,
};

bool fit_settings_agree(void)
{
    const fit_settings *asked = &fit_command_settings;
    if (asked->beats + (asked->window_seconds != ECGZ_UNSET) + (asked->window_samples >= 0) > 1)
        complain("give only one of --beats, --window and --window-samples");
    else if (asked->window_seconds == 0 || asked->window_samples == 0)
        complain("a window must be longer than 0");
    else if (asked->svg && strcmp(asked->svg, settings.output ? settings.output : "-") == 0)
        complain("the table and the drawing cannot both go to '%s'; see -o", asked->svg);
    else
        return true;
    return false;
}

ecgz_system chosen_system(void)
{
    return (ecgz_system){.size = sizeof(ecgz_system),
                         .kind = (ecgz_system_kind)(ECGZ_SYSTEM_MT + fit_command_settings.system),
                         .orders = settings.codec.architectures};
}

ecgz_fit_options chosen_fit_options(void)
{
    ecgz_fit_options options;
    ecgz_fit_options_init(&options, sizeof options);
    if (!fit_command_settings.thorough)
        ecgz_fit_options_quick(&options);
    options.search = fit_command_settings.search;
    options.refinement = fit_command_settings.refinement;
    options.alpha = settings.codec.alpha;
    options.swarm_size = settings.codec.swarm_size;
    options.iterations = settings.codec.iterations;
    options.seed = settings.codec.seed;
    options.simd = settings.codec.simd;
    return options;
}

static const char *system_choice(int value)
{
    return ecgz_system_name((ecgz_system_kind)(ECGZ_SYSTEM_MT + value));
}

static const char *search_choice(int value)
{
    static const char *const names[] = {"auto", "none", "pso", "mdpso", "hpso", "mdhpso", NULL};
    return names[value];
}

static const char *refinement_choice(int value)
{
    static const char *const names[] = {"none", "gauss-newton", "levenberg-marquardt", NULL};
    return names[value];
}

static const flag_group output_flags = {
    "Output",
    (const flag[]){
        {"output", 'o', "FILE", &as_path, &settings.output,
         .help = "Write the table here, as JSON if the name ends in .json and else as CSV "
                 "(default: standard output)."},
        {"svg", 0, "FILE", &as_path, &fit_command_settings.svg,
         .help = "Draw the first eight fits, with their poles on the disc. --from picks others."},
        FORCE_FLAG,
        {0},
    },
};

static const flag_group model_flags = {
    "What to fit",
    (const flag[]){
        {"system", 0, "NAME", &as_choice, &fit_command_settings.system,
         .help = "The functions to fit with (default: mt, the rational ones).",
         .choice = system_choice},
        {"architectures", 0, "LIST", &as_text, &settings.codec.architectures,
         .help = "What to choose among: for mt multiplicities, as in '2,4;8;4,4,6', and for the "
                 "others numbers of functions, as in '8;12;16'. One alone gives every row the "
                 "same columns."},
        {"alpha", 0, "A", &as_number, &settings.codec.alpha,
         .help = "The weight of the error against the size of the model, above 0 and up to 1 "
                 "(default: 0.5)."},
        {"beats", 0, NULL, &as_on, &fit_command_settings.beats,
         .help = "Cut every signal into beats (default: an ECG into beats, and the rest into "
                 "windows of a second)."},
        {"window", 0, "TIME", &as_time, &fit_command_settings.window_seconds,
         .help = "Cut every signal into windows of this length."},
        {"window-samples", 0, "N", &as_count, &fit_command_settings.window_samples,
         .help = "Likewise, in samples."},
        {0},
    },
};

static const flag_group search_flags = {
    "How to search",
    (const flag[]){
        {"thorough", 0, NULL, &as_on, &fit_command_settings.thorough,
         .help = "Refine every architecture, to full precision. Far slower."},
        {"search", 0, "NAME", &as_choice, &fit_command_settings.search,
         .help = "The swarm (default: mdhpso for mt, and mdpso for the others).",
         .choice = search_choice},
        {"refine", 0, "NAME", &as_choice, &fit_command_settings.refinement,
         .help = "The local method that follows it (default: levenberg-marquardt).",
         .choice = refinement_choice},
        {"swarm-size", 0, "N", &as_count, &settings.codec.swarm_size,
         .help = "Particles in the swarm (default: 30)."},
        {"iterations", 0, "N", &as_count, &settings.codec.iterations,
         .help = "Steps of the swarm (default: 20)."},
        {"seed", 0, "N", &as_seed, &settings.codec.seed, .help = "Of the swarm's random numbers."},
        {0},
    },
};

const command fit_command = {
    .name = "fit",
    .operands = "INPUT",
    .fewest_operands = 1,
    .most_operands = 1,
    .summary = "Fit each beat with a few functions, for features",
    .description = "Cuts each signal of a recording or an archive into beats or windows, and fits "
                   "each by variable projection. Writes a row for each: its architecture, its "
                   "poles or other parameters, its coefficients and its error.",
    .groups = {&output_flags, &model_flags, &search_flags, &part_flags, &reading_flags,
               &general_flags},
    .examples = {"100.hea -o beats.csv", "100.hea --to 5 --signals MLII --svg beats.svg",
                 "100.hea --architectures 4,8,4 -o features.csv",
                 "night.edf --signals Resp --window 10 --system bspline -o breaths.json"},
    .run = run_fit,
};
