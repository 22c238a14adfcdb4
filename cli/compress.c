// ecgz compress.
#include <string.h>
#include <unistd.h>

#include "batch.h"
#include "describe.h"
#include "failure.h"
#include "record_files.h"
#include "settings.h"
#include "terminal.h"
#include "text.h"

static ecgz_status compress_file(const char *path, const job_options *options, ecgz_result **result,
                                 ecgz_error *error)
{
    return ecgz_compress_file(path, options->output, &options->codec, &options->files, result,
                              error);
}

static ecgz_status compress_folder(const char *path, const job_options *options,
                                   ecgz_outcome_visitor *visit, ecgz_summary *summary,
                                   ecgz_error *error)
{
    return ecgz_compress_folder(path, options->output, &options->codec, &options->files, visit,
                                summary, error);
}

static void put_result(FILE *out, const ecgz_result *result)
{
    put_paths_and_sizes(out, result);
    if (takes_part())
        fprintf(out, ", %s bits a sample, ", format_figure(bits_per_sample(result->info)).text);
    else
        fprintf(out, ", ratio %s, ",
                format_figure((double)result->input_bytes / (double)result->output_bytes).text);
    put_error_reached(out, result->info);
    fputc('\n', out);
}

// Options that are in order, but seldom what was meant.
static void warn_of_slips(const ecgz_options *given)
{
    ecgz_options usual;
    ecgz_options_init(&usual, sizeof usual);
    bool tunes_paper = given->alpha != usual.alpha || given->swarm_size != usual.swarm_size ||
                       given->iterations != usual.iterations ||
                       given->pole_bits != usual.pole_bits ||
                       given->coefficient_bits != usual.coefficient_bits ||
                       given->polish != usual.polish || given->architectures;
    if (tunes_paper && given->method != ECGZ_METHOD_BASIC && given->method != ECGZ_METHOD_ALIGNED)
        put_warning("--alpha and the swarm's options steer only --method basic and aligned");
    ecgz_amount bound = given->max_error;
    if (bound.unit == ECGZ_UNIT_STEPS && bound.value > 0 && bound.value < 1)
        put_warning("--max-error %g is less than a step, so no sample may change; for millivolts, "
                    "write %gmV",
                    bound.value, bound.value);
}

static exit_code run_compress(operand_list operands)
{
    static const batch_job job = {"Compressing", "compressed",    false,
                                  compress_file, compress_folder, put_result};
    ecgz_error error;
    if (ecgz_options_check(&settings.codec, &error) != ECGZ_OK) {
        fail(&error);
        return EXIT_USAGE;
    }
    const char *output = chosen_output(operands);
    if (output && strcmp(output, "-") == 0 && isatty(STDOUT_FILENO) && !settings.files.force) {
        complain("an archive is not written to a terminal; name a file with -o");
        return EXIT_USAGE;
    }
    warn_of_slips(&settings.codec);
    drop_companions(&operands);
    return run_batch(&job, operands, output);
}

static const char *method_choice(int value)
{
    return ecgz_method_name((ecgz_method)value);
}

static const flag_group output_flags = {
    "Output",
    (const flag[]){
        {"output", 'o', "PATH", &as_path, &settings.output,
         .help = "The archive, a folder for it, or - for standard output (default: beside the "
                 "input)."},
        STDOUT_FLAG,
        FORCE_FLAG,
        KEEP_FLAG,
        RECURSIVE_FLAG,
        {0},
    },
};

static const flag_group target_flags = {
    "Targets, which all hold for every signal",
    (const flag[]){
        {"prdn", 0, "PERCENT", &as_percent, &settings.codec.prdn,
         .help = "The error as a share of the signal's norm about its mean."},
        {"prd", 0, "PERCENT", &as_percent, &settings.codec.prd,
         .help = "The error as a share of the norm of the raw samples."},
        {"rms-error", 0, "E", &as_amount, &settings.codec.rms_error,
         .help = "The root mean square of the error: in steps (5), in volts (25uV) or in each "
                 "signal's own unit (0.5units)."},
        {"max-error", 0, "E", &as_amount, &settings.codec.max_error,
         .help = "The largest error of any sample, likewise."},
        {"lossless", 0, NULL, &as_on, &settings.codec.lossless,
         .help = "No error: the files come back byte for byte."},
        {0},
    },
};

static const flag_group coding_flags = {
    "Coding",
    (const flag[]){
        {"level", 0, "N", &as_count, &settings.codec.level,
         .help = "From 1 (fastest) to 9 (smallest), also written -1 to -9. It never changes the "
                 "error allowed."},
        {"method", 'm', "NAME", &as_choice, &settings.codec.method,
         .help = "The default is codebook; the others are the paper's.", .choice = method_choice},
        {"block", 0, "SECONDS", &as_time, &settings.codec.block_seconds,
         .help = "The length of the blocks, which decode on their own. Short ones cost size, but "
                 "leave a pipe sooner and lose less to damage."},
        {"seed", 0, "N", &as_seed, &settings.codec.seed, .help = "Seed the particle swarms."},
        {"no-beat-model", 0, NULL, &as_off, &settings.codec.beat_model,
         .help = "Code without a code book of beats."},
        {"no-rational-shapes", 0, NULL, &as_off, &settings.codec.rational_shapes,
         .help = "Store every shape of the code book as wavelets."},
        {"no-beat-modes", 0, NULL, &as_off, &settings.codec.beat_modes,
         .help = "Give all the beats of a class the same shape."},
        {"no-tones", 0, NULL, &as_off, &settings.codec.tones,
         .help = "Code without a model of mains hum."},
        {"no-lead-prediction", 0, NULL, &as_off, &settings.codec.lead_prediction,
         .help = "Predict no signal from another."},
        {0},
    },
};

static const flag_group paper_flags = {
    "The basic and aligned methods",
    (const flag[]){
        {"alpha", 0, "WEIGHT", &as_number, &settings.codec.alpha,
         .help = "The weight of the error against the size, above 0 and at most 1."},
        {"swarm-size", 0, "N", &as_count, &settings.codec.swarm_size,
         .help = "The particles in the swarm."},
        {"iterations", 0, "N", &as_count, &settings.codec.iterations,
         .help = "The swarm's steps for each beat."},
        {"pole-bits", 0, "N", &as_count, &settings.codec.pole_bits,
         .help = "The bits for each of a pole's angle and radius."},
        {"coefficient-bits", 0, "N", &as_count, &settings.codec.coefficient_bits,
         .help = "Likewise for a coefficient."},
        {"architectures", 0, "LIST", &as_text, &settings.codec.architectures,
         .help = "The poles' multiplicities to choose among, such as '2,4;8;4,4,6'."},
        {"no-polish", 0, NULL, &as_off, &settings.codec.polish,
         .help = "Take the swarm's result without a local search."},
        {0},
    },
};

const command compress_command = {
    .name = "compress",
    .gzip_flag = "-z",
    .operands = "INPUT...",
    .fewest_operands = 1,
    .summary = "Compress recordings, or folders of them",
    .description =
        "Writes one .ecgz archive for each recording: a WFDB record, an EDF or BDF file, a table "
        "in text, or - for raw samples on standard input. A folder is compressed with all below "
        "it, and a second run skips what is done. Input is never changed or deleted. With no "
        "target, the error is held to --prdn 4 and, for signals in volts, --rms-error 25uV; the "
        "basic and aligned methods then run as in the paper.",
    .groups = {&output_flags, &target_flags, &coding_flags, &part_flags, &reading_flags,
               &paper_flags, &general_flags},
    .examples = {"100.hea", "night.edf --lossless -9", "holter.csv --rate 250 --max-error 25uV",
                 "database/ -o archives/", "- --raw 3 --rate 500 --block 10 -o live.ecgz"},
    .run = run_compress,
};
