#include "settings.h"

#include <string.h>

#include "failure.h"
#include "terminal.h"

command_settings settings;

static bool on_progress(void *context, uint64_t done, uint64_t total)
{
    (void)context;
    progress_show(done, total);
    return !interrupted();
}

static void on_warning(void *context, const char *message)
{
    (void)context;
    put_warning("%s", message);
}

void settings_init(void)
{
    ecgz_options_init(&settings.codec, sizeof settings.codec);
    ecgz_file_options_init(&settings.files, sizeof settings.files);
    settings.files.progress = on_progress;
    settings.files.warning = on_warning;
}

bool settings_settle(void)
{
    ecgz_error error;
    if (ecgz_file_options_check(&settings.files, &error) != ECGZ_OK) {
        fail(&error);
        return false;
    }
    if (settings.to_stdout && settings.output) {
        complain("--stdout and --output contradict each other");
        return false;
    }
    settings.files.threads = settings.codec.threads;
    settings.files.simd = settings.codec.simd;
    terminal_prepare(settings.quiet);
    return true;
}

bool takes_part(void)
{
    const ecgz_file_options *files = &settings.files;
    return files->signals || files->from > 0 || files->to != ECGZ_UNSET;
}

const char *chosen_output(operand_list operands)
{
    bool from_pipe = strcmp(operands.words[0], "-") == 0;
    return settings.to_stdout || (from_pipe && !settings.output) ? "-" : settings.output;
}

static const char *simd_choice(int value)
{
    static const char *const names[] = {"best", "portable", "avx2", "avx512", NULL};
    return names[value];
}

const flag_group part_flags = {
    "A part of the recording",
    (const flag[]){
        {"signals", 0, "LIST", &as_text, &settings.files.signals,
         .help = "Only these signals: labels, or numbers from 0, between commas."},
        {"from", 0, "TIME", &as_time, &settings.files.from,
         .help = "Start here: 90, 1:30, 0:01:30 and 1m30s all mean 90 seconds in."},
        {"to", 0, "TIME", &as_time, &settings.files.to, .help = "End here."},
        {0},
    },
};

const flag_group reading_flags = {
    "What the input leaves open",
    (const flag[]){
        {"rate", 0, "HZ", &as_number, &settings.files.rate,
         .help = "The sampling rate of text or raw samples."},
        {"delimiter", 0, "CHAR", &as_character, &settings.files.delimiter,
         .help = "What parts the columns of text: a character, 'tab' or 'space'."},
        {"decimal-mark", 0, "CHAR", &as_character, &settings.files.decimal_mark,
         .help = "A point or a comma."},
        {"encoding", 0, "NAME", &as_text, &settings.files.encoding,
         .help = "The encoding of text, such as utf-8 or utf-16le."},
        {"time-column", 0, "COLUMN", &as_text, &settings.files.time_column,
         .help = "The column of text that holds the time: a name, a number from 1, or 'none'."},
        {"raw", 0, "N", &as_count, &settings.files.raw_signals,
         .help = "The input is raw: N signals of interleaved, signed, little-endian integers."},
        {"raw-bits", 0, "N", &as_count, &settings.files.raw_bits,
         .help = "The width of a raw sample: 8, 16 (default), 24 or 32."},
        {"raw-gain", 0, "STEPS", &as_number, &settings.files.raw_gain,
         .help = "Raw steps per millivolt, so that targets can be in volts."},
        {"outside-files", 0, NULL, &as_on, &settings.files.outside_files,
         .help = "Follow a WFDB header to signal files outside its folder."},
        {0},
    },
};

const flag_group general_flags = {
    "General",
    (const flag[]){
        {"json", 0, NULL, &as_on, &settings.json, .help = "Report in JSON."},
        {"quiet", 'q', NULL, &as_on, &settings.quiet,
         .help = "No progress bar, warnings or closing lines."},
        {"verbose", 'v', NULL, &as_on, &settings.verbose,
         .help = "Say more: what each input was taken to be, which are skipped, and in info "
                 "the recording's comments."},
        {"threads", 'T', "N", &as_count, &settings.codec.threads,
         .help = "Use N threads (default: one for each core). The output does not depend on it."},
        {"simd", 0, "SET", &as_choice, &settings.codec.simd,
         .help = "The widest instruction set to use, where the CPU has it.", .choice = simd_choice},
        {"help", 'h', NULL, &as_on, &settings.help, .help = "Show the command's help."},
        {0},
    },
};
