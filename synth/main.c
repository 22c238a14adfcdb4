// ecgz-synth: writes a synthesized ECG as a WFDB record, or as raw samples to standard output.
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "synth.h"

enum {
    FRAMES_PER_WRITE = 2048,
    PATH_SIZE = 4096,
    EXIT_USAGE = 2,
};

typedef struct {
    const char *name;
    double value, low, high;
    const char *help;
} number_option;

typedef struct {
    synth_settings settings;
    uint64_t frame_count;
    const char *record;
} request;

// What a WFDB header says of each signal's samples.
typedef struct {
    int32_t first[SYNTH_MAX_LEADS];
    uint16_t checksum[SYNTH_MAX_LEADS];
} signal_totals;

static void print_usage(const number_option *options, size_t count)
{
    fputs("Usage: ecgz-synth [OPTION VALUE]... RECORD\n"
          "Writes a synthesized ECG as the WFDB record RECORD.hea and RECORD.dat. If RECORD is -,\n"
          "writes its frames of 16-bit little-endian samples to standard output.\n\n",
          stderr);
    for (size_t i = 0; i < count; i++)
        fprintf(stderr, "  %-13s %s, %g to %g\n", options[i].name, options[i].help, options[i].low,
                options[i].high);
}

static bool parse_number(number_option *option, const char *text)
{
    char *end;
    option->value = strtod(text, &end);
    return end != text && !*end && option->value >= option->low && option->value <= option->high;
}

static bool parse_request(char **words, request *wanted)
{
    synth_settings usual = synth_defaults();
    number_option options[] = {
        {"--seconds", 1800, 0, 1e9, "length (default 1800)"},
        {"--rate", usual.rate, 1, 1e5, "samples a second"},
        {"--leads", usual.lead_count, 1, SYNTH_MAX_LEADS, "number of leads"},
        {"--seed", (double)usual.seed, 0, 1e15, "person, rhythm and noise"},
        {"--gain", usual.steps_per_mv, 1, 5000, "steps a millivolt"},
        {"--heart-rate", usual.heart_rate, 30, 180, "beats a minute"},
        {"--ectopic", usual.ectopic_share, 0, 0.5, "share of premature beats"},
        {"--wander", usual.wander_mv, 0, 10, "baseline drift in mV"},
        {"--noise", usual.noise_mv, 0, 10, "noise in mV"},
        {"--hum", usual.hum_mv, 0, 10, "50 Hz hum in mV"},
    };
    for (; words[0] && words[1]; words += 2) {
        size_t i = 0;
        while (i < COUNT_OF(options) && strcmp(options[i].name, words[0]) != 0)
            i++;
        if (i == COUNT_OF(options) || !parse_number(&options[i], words[1]))
            break;
    }
    if (!words[0] || words[1] || (words[0][0] == '-' && words[0][1])) {
        print_usage(options, COUNT_OF(options));
        return false;
    }
    wanted->record = words[0];
    wanted->frame_count = (uint64_t)(options[0].value * options[1].value + 0.5);
    wanted->settings = (synth_settings){.rate = options[1].value,
                                        .lead_count = (int)options[2].value,
                                        .seed = (uint64_t)options[3].value,
                                        .steps_per_mv = options[4].value,
                                        .heart_rate = options[5].value,
                                        .ectopic_share = options[6].value,
                                        .wander_mv = options[7].value,
                                        .noise_mv = options[8].value,
                                        .hum_mv = options[9].value};
    return true;
}

static void write_samples(FILE *file, const request *wanted, signal_totals *totals)
{
    size_t leads = wanted->settings.lead_count;
    synth_stream stream;
    synth_start(&stream, &wanted->settings);
    for (uint64_t done = 0; done < wanted->frame_count && !ferror(file); done += FRAMES_PER_WRITE) {
        int32_t frames[FRAMES_PER_WRITE * SYNTH_MAX_LEADS];
        uint8_t bytes[FRAMES_PER_WRITE * SYNTH_MAX_LEADS][2];
        size_t count = MIN(wanted->frame_count - done, FRAMES_PER_WRITE);
        synth_frames(&stream, frames, count);
        for (size_t i = 0; i < count * leads; i++) {
            // INT16_MIN marks an invalid sample in WFDB.
            int32_t sample = CLAMP(frames[i], -INT16_MAX, INT16_MAX);
            if (done == 0 && i < leads)
                totals->first[i] = sample;
            totals->checksum[i % leads] += (uint16_t)sample;
            bytes[i][0] = (uint8_t)sample;
            bytes[i][1] = (uint8_t)((uint16_t)sample >> 8);
        }
        fwrite(bytes, sizeof bytes[0], count * leads, file);
    }
}

static void write_header(FILE *file, const request *wanted, signal_totals *totals)
{
    const synth_settings *settings = &wanted->settings;
    const char *slash = strrchr(wanted->record, '/');
    const char *name = slash ? slash + 1 : wanted->record;
    fprintf(file, "%s %d %.12g %" PRIu64 "\n", name, settings->lead_count, settings->rate,
            wanted->frame_count);
    for (int lead = 0; lead < settings->lead_count; lead++)
        fprintf(file, "%s.dat 16 %.12g/mV 16 0 %d %d 0 %s\n", name, settings->steps_per_mv,
                totals->first[lead], (int16_t)totals->checksum[lead],
                synth_lead_name(settings, lead));
}

static bool write_file(const request *wanted, const char *extension, signal_totals *totals,
                       void (*write)(FILE *, const request *, signal_totals *))
{
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s%s", wanted->record, extension);
    FILE *file = fopen(path, "wb");
    if (file) {
        write(file, wanted, totals);
        bool complete = !ferror(file);
        if (fclose(file) == 0 && complete)
            return true;
    }
    fprintf(stderr, "ecgz-synth: cannot write %s: %s\n", path, strerror(errno));
    return false;
}

int main(int argc, char **argv)
{
    request wanted;
    signal_totals totals = {0};
    if (argc < 1 || !parse_request(argv + 1, &wanted))
        return EXIT_USAGE;
    if (strcmp(wanted.record, "-") == 0) {
        write_samples(stdout, &wanted, &totals);
        return fflush(stdout) == 0 && !ferror(stdout) ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    bool written = write_file(&wanted, ".dat", &totals, write_samples) &&
                   write_file(&wanted, ".hea", &totals, write_header);
    return written ? EXIT_SUCCESS : EXIT_FAILURE;
}
