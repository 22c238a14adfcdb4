// ecgz test.
#include <errno.h>
#include <fts.h>
#include <inttypes.h>
#include <string.h>

#include "batch.h"
#include "describe.h"
#include "failure.h"
#include "settings.h"
#include "terminal.h"
#include "text.h"

static ecgz_status test_file(const char *path, const job_options *options, ecgz_result **result,
                             ecgz_error *error)
{
    return ecgz_test_file(path, &options->files, result, error);
}

static void put_result(FILE *out, const ecgz_result *result)
{
    const ecgz_info *info = result->info;
    put_escaped(out, input_name(result->input));
    fprintf(out, ": intact, %" PRIu64 " sample%s in %" PRIu64 " block%s\n", info->sample_count,
            plural(info->sample_count), info->block_count, plural(info->block_count));
}

static bool is_archive(const FTSENT *entry)
{
    const char *extension = strrchr(entry->fts_name, '.');
    bool is_file = entry->fts_info == FTS_F || entry->fts_info == FTS_SL;
    return is_file && entry->fts_name[0] != '.' && extension && strcmp(extension, ".ecgz") == 0;
}

static int by_name(const FTSENT **a, const FTSENT **b)
{
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

static ecgz_status cannot_list(const char *path, int cause, ecgz_error *error)
{
    return set_error(error, ECGZ_ERROR_IO, path, strerror(cause));
}

static ecgz_status test_folder(const char *path, const job_options *options,
                               ecgz_outcome_visitor *visit, ecgz_summary *summary,
                               ecgz_error *error)
{
    char *const roots[] = {(char *)path, NULL};
    FTS *tree = fts_open(roots, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, by_name);
    if (!tree)
        return cannot_list(path, errno, error);
    for (const FTSENT *entry; !interrupted() && (entry = fts_read(tree));) {
        bool unreadable = entry->fts_info == FTS_DNR || entry->fts_info == FTS_ERR;
        if (!unreadable && !is_archive(entry))
            continue;
        ecgz_result *result = NULL;
        ecgz_status status = unreadable ? cannot_list(entry->fts_path, entry->fts_errno, error)
                                        : test_file(entry->fts_path, options, &result, error);
        ++*(status == ECGZ_OK ? &summary->done : &summary->failed);
        visit(options->files.context,
              &(ecgz_outcome){entry->fts_path, NULL, result, status == ECGZ_OK ? NULL : error});
        ecgz_result_free(result);
    }
    fts_close(tree);
    return ECGZ_OK;
}

static exit_code run_test(operand_list operands)
{
    static const batch_job job = {"Testing", "intact", true, test_file, test_folder, put_result};
    return run_batch(&job, operands, NULL);
}

const command test_command = {
    .name = "test",
    .gzip_flag = "-t",
    .operands = "ARCHIVE...",
    .fewest_operands = 1,
    .summary = "Check that archives are intact",
    .description = "Checks every byte of each archive and decodes every sample, and writes "
                   "nothing. Of a folder, every .ecgz file below it is checked.",
    .groups = {&general_flags},
    .examples = {"100.ecgz", "archives/ --quiet"},
    .run = run_test,
};
