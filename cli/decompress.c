// ecgz decompress.
#include <string.h>

#include "batch.h"
#include "describe.h"
#include "settings.h"

static ecgz_status decompress_file(const char *path, const job_options *options,
                                   ecgz_result **result, ecgz_error *error)
{
    ecgz_status status =
        ecgz_decompress_file(path, options->output, &options->files, result, error);
    // What is in the way is likely the original, so --force must not be the only advice.
    if (status == ECGZ_ERROR_EXISTS && !options->output) {
        size_t used = strlen(error->message);
        snprintf(error->message + used, sizeof error->message - used,
                 ", but if it is the original, restore elsewhere with -o FOLDER");
    }
    return status;
}

static ecgz_status decompress_folder(const char *path, const job_options *options,
                                     ecgz_outcome_visitor *visit, ecgz_summary *summary,
                                     ecgz_error *error)
{
    return ecgz_decompress_folder(path, options->output, &options->files, visit, summary, error);
}

static void put_result(FILE *out, const ecgz_result *result)
{
    put_paths_and_sizes(out, result);
    if (result->file_count > 1)
        fprintf(out, " (%zu files)", result->file_count);
    fputs(", ", out);
    put_error_reached(out, result->info);
    fputc('\n', out);
}

static exit_code run_decompress(operand_list operands)
{
    static const batch_job job = {"Restoring",     "restored",        true,
                                  decompress_file, decompress_folder, put_result};
    return run_batch(&job, operands, chosen_output(operands));
}

static const char *format_choice(int value)
{
    return value == ECGZ_FILE_NONE ? "original" : ecgz_file_format_name((ecgz_file_format)value);
}

static const flag_group output_flags = {
    "Output",
    (const flag[]){
        {"output", 'o', "PATH", &as_path, &settings.output,
         .help = "A folder, a file whose extension names the format, or - for standard output "
                 "(default: beside the archive)."},
        {"format", 0, "FORMAT", &as_choice, &settings.files.format,
         .help = "Convert to this format.", .choice = format_choice},
        {"raw-bits", 0, "N", &as_count, &settings.files.raw_bits,
         .help = "The width of raw samples: 8, 16, 24 or 32 (default: the least that will do)."},
        {"rate", 0, "HZ", &as_number, &settings.files.rate,
         .help = "The sampling rate, where the archive has none and the format needs one."},
        SALVAGE_FLAG,
        STDOUT_FLAG,
        FORCE_FLAG,
        KEEP_FLAG,
        RECURSIVE_FLAG,
        {0},
    },
};

const command decompress_command = {
    .name = "decompress",
    .gzip_flag = "-d",
    .operands = "ARCHIVE...",
    .fewest_operands = 1,
    .summary = "Restore the files, or convert them",
    .description = "Restores a recording's files under their own names and in their own format, "
                   "or converts it. For a part of the recording only the blocks that hold it are "
                   "read. A folder is restored with all below it, and a second run skips what is "
                   "done.",
    .groups = {&output_flags, &part_flags, &general_flags},
    .examples = {"100.ecgz -o restored/", "100.ecgz -o 100.edf",
                 "day.ecgz --from 8:00:00 --to 8:00:10 --format csv -o -",
                 "cut.ecgz --salvage -o saved/"},
    .run = run_decompress,
};
