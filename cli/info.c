// ecgz info.
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "describe.h"
#include "failure.h"
#include "settings.h"
#include "table.h"
#include "terminal.h"

enum {
    SECONDS_PER_HOUR = 3600,
    SHARE_BAR_WIDTH = 30,
};

typedef struct {
    const char *path;
    const ecgz_recording *recording;
    // NULL unless the file is an archive.
    const ecgz_info *info;
    const ecgz_breakdown *breakdown;
} findings;

static double seconds_of(const ecgz_run *run)
{
    return run->frame_rate > 0 ? (double)run->frame_count / run->frame_rate : NAN;
}

// As much as is known of "2024-03-01 08:15:00".
static short_text format_start(const ecgz_start *start)
{
    short_text date = {""}, time = {""};
    if (start->has_date)
        date = format_text("%04d-%02d-%02d", start->year, start->month, start->day);
    if (start->has_time) {
        double rest = fmod(start->seconds, SECONDS_PER_HOUR);
        time = format_text("%02.0f:%02.0f:%0*.*f", floor(start->seconds / SECONDS_PER_HOUR),
                           floor(rest / 60), rest == floor(rest) ? 2 : 6,
                           rest == floor(rest) ? 0 : 3, fmod(rest, 60));
    }
    return format_text("%s%s%s", date.text, *date.text && *time.text ? " " : "", time.text);
}

static void json_findings(const findings *found)
{
    const ecgz_recording *recording = found->recording;
    const ecgz_run *run = recording->run;
    short_text start = format_start(recording->start);
    json_writer json = {.out = stdout};
    json_open(&json, NULL, '{');
    json_string(&json, "input", found->path);
    json_count(&json, "bytes", recording->byte_count);
    json_bool(&json, "is_archive", found->info != NULL);
    json_string(&json, "format", ecgz_file_format_name(recording->format));
    json_string(&json, "name", recording->name);
    json_string(&json, "found", recording->found);
    json_string(&json, "start", *start.text ? start.text : NULL);
    json_number(&json, "seconds", seconds_of(run));
    json_string(&json, "notes", recording->notes);
    if (found->info) {
        json_info(&json, found->info);
        json_breakdown(&json, found->breakdown);
    }
    json_open(&json, "signals", '[');
    for (size_t i = 0; i < run->signal_count; i++) {
        json_open(&json, NULL, '{');
        json_signal(&json, run->signals[i]);
        json_count(&json, "sample_count", run->sample_counts[i]);
        json_bool(&json, "exact", run->signals[i]->exact);
        json_close(&json, '}');
    }
    json_close(&json, ']');
    json_close(&json, '}');
}

static void put_field(const char *name, const char *value)
{
    if (!value || !*value)
        return;
    printf("%-10s", name);
    put_escaped(stdout, value);
    putchar('\n');
}

static void put_notes(const char *notes)
{
    while (notes && *notes) {
        char line[ECGZ_MAX_TEXT];
        size_t length = strcspn(notes, "\n");
        snprintf(line, sizeof line, "%.*s", (int)length, notes);
        put_field("Note", line);
        notes += length + (notes[length] == '\n');
    }
}

static void put_coding(const ecgz_info *info, const ecgz_breakdown *breakdown)
{
    printf("Method    %s, level %d, format %d, in %" PRIu64 " block%s\nTargets   ",
           ecgz_method_name(info->method), info->level, info->format, info->block_count,
           plural(info->block_count));
    if (info->lossless)
        fputs("lossless", stdout);
    else
        put_quality(stdout, info->targets);
    fputs("\nReached   ", stdout);
    put_error_reached(stdout, info);
    putchar('\n');
    if (breakdown->beat_count > 0)
        printf("Beats     %" PRIu64 "\n", breakdown->beat_count);
    if (breakdown->shape_count > 0)
        printf("Shapes    %" PRIu64 ", of which %" PRIu64 " rational\n", breakdown->shape_count,
               breakdown->rational_shape_count);
    if (info->damaged || !info->complete)
        put_field("Damaged", "yes; the figures are of what is intact");
}

static void signal_row(const void *context, size_t row, const char **cells, short_text *scratch)
{
    const ecgz_run *run = context;
    const ecgz_signal *signal = run->signals[row];
    scratch[0] = format_text("%zu", row);
    scratch[2] = signal->rate > 0 ? format_text("%.6g Hz", signal->rate) : format_text("unknown");
    scratch[3] = format_text("%" PRIu64, run->sample_counts[row]);
    scratch[5] = signal->gain != 0 ? format_text("%.6g", signal->gain) : format_text("-");
    cells[0] = scratch[0].text;
    cells[1] = *signal->label ? signal->label : "-";
    cells[2] = scratch[2].text;
    cells[3] = scratch[3].text;
    cells[4] = *signal->units ? signal->units : "-";
    cells[5] = scratch[5].text;
    cells[6] = signal->exact ? "always" : "-";
}

static void put_breakdown(const ecgz_breakdown *breakdown, uint64_t total)
{
    printf("\n%-14s%12s  Share\n", "Part", "Bytes");
    for (size_t i = 0; i < breakdown->part_count; i++) {
        double bytes = breakdown->part_bytes[i], share = bytes / (double)total;
        if (round(bytes) > 0)
            printf("%-14s%12.0f %5.1f%%  %.*s\n", breakdown->part_names[i], bytes, 100 * share,
                   (int)ceil(share * SHARE_BAR_WIDTH), "##############################");
    }
}

static void put_findings(const findings *found)
{
    static const char *const headings[] = {"Signal", "Label",      "Rate",  "Samples",
                                           "Unit",   "Steps/unit", "Exact", NULL};
    const ecgz_recording *recording = found->recording;
    const ecgz_run *run = recording->run;
    put_field("File", found->path);
    put_field("Found", recording->found);
    put_field("Original", found->info ? recording->name : NULL);
    printf("Size      %s", format_size(recording->byte_count).text);
    if (found->info && found->info->sample_count > 0)
        printf(", %s bits a sample", format_figure(bits_per_sample(found->info)).text);
    else if (recording->file_count > 1)
        printf(" in %zu files", recording->file_count);
    putchar('\n');
    put_field("Start", format_start(recording->start).text);
    put_field("Length", run->frame_rate > 0 ? format_time(seconds_of(run)).text : NULL);
    if (settings.verbose)
        put_notes(recording->notes);
    if (found->info)
        put_coding(found->info, found->breakdown);
    if (run->signal_count > 0) {
        putchar('\n');
        put_table(stdout, headings, run->signal_count, signal_row, run);
    }
    if (found->info)
        put_breakdown(found->breakdown, recording->byte_count);
}

static ecgz_status show_info(const char *path, ecgz_error *error)
{
    ecgz_reader *reader = NULL;
    progress_start("Reading");
    ecgz_status status = ecgz_reader_open(path, &settings.files, &reader, error);
    if (status != ECGZ_OK)
        return status;
    findings found = {.path = path, .recording = ecgz_reader_recording(reader)};
    ecgz_decoder *decoder = found.recording->decoder;
    if (decoder) {
        found.info = ecgz_decoder_info(decoder);
        status = ecgz_decoder_inspect(decoder, &found.breakdown, NULL, NULL, error);
    }
    progress_clear();
    if (status == ECGZ_OK)
        (settings.json ? json_findings : put_findings)(&found);
    ecgz_reader_free(reader);
    return status;
}

static exit_code run_info(operand_list operands)
{
    exit_code code = EXIT_OK;
    for (size_t i = 0; i < operands.count && !interrupted(); i++) {
        if (i > 0 && !settings.json)
            putchar('\n');
        ecgz_error error;
        if (show_info(operands.words[i], &error) != ECGZ_OK)
            code = fail_command(&error);
    }
    return code;
}

static const flag_group archive_flags = {"Archives", (const flag[]){SALVAGE_FLAG, {0}}};

const command info_command = {
    .name = "info",
    .gzip_flag = "-l",
    .operands = "FILE...",
    .fewest_operands = 1,
    .summary = "Show what an archive or a recording holds",
    .description =
        "Lists the signals of an archive or a recording. Of an archive it also shows the "
        "method, the targets, the error reached, the code book and where the bytes went.",
    .groups = {&archive_flags, &reading_flags, &general_flags},
    .examples = {"100.ecgz", "export.csv --json"},
    .run = run_info,
};
