// ecgz compare.
#include <string.h>

#include "comparison.h"
#include "describe.h"
#include "failure.h"
#include "report/report.h"
#include "settings.h"
#include "staged_file.h"
#include "terminal.h"

static const char *page_path;
static double original_bits;

static ecgz_status measure(ecgz_comparer *comparer, operand_list paths, ecgz_error *error)
{
    ecgz_compare_options options = {.size = sizeof options, .original_bits = original_bits};
    if (!page_path)
        return ecgz_comparer_measure(comparer, &options, error);
    staged_file page;
    ecgz_status status = staged_open(&page, page_path, paths, error);
    if (status != ECGZ_OK)
        return status;
    return staged_close(&page, write_report(page.out, comparer, options, paths.words, error),
                        error);
}

static void put_answer(const ecgz_comparison *comparison, const char *const *paths)
{
    FILE *out = page_path && strcmp(page_path, "-") == 0 ? stderr : stdout;
    progress_clear();
    if (comparison->original->decoder && !comparison->other->decoder && any_error(comparison))
        put_warning("the archive was named first, so it was taken as the original");
    if (settings.json) {
        json_writer json = {.out = out};
        json_open(&json, NULL, '{');
        json_comparison(&json, comparison, paths);
        json_close(&json, '}');
    } else if (!settings.quiet || !page_path) {
        put_comparison(out, comparison);
        if (page_path && out == stdout) {
            fputs("The page is in ", out);
            put_escaped(out, page_path);
            fputc('\n', out);
        }
    }
}

static exit_code run_compare(operand_list operands)
{
    ecgz_comparer *comparer;
    ecgz_error error;
    progress_start("Comparing");
    ecgz_status status = ecgz_comparer_open(operands.words[0], operands.words[1], &settings.files,
                                            &comparer, &error);
    if (status == ECGZ_OK)
        status = measure(comparer, operands, &error);
    if (status == ECGZ_OK)
        put_answer(ecgz_comparer_comparison(comparer), operands.words);
    ecgz_comparer_free(comparer);
    return status == ECGZ_OK ? EXIT_OK : fail_command(&error);
}

static const flag_group compare_flags = {
    "Comparing",
    (const flag[]){
        {"html", 0, "FILE", &as_path, &page_path,
         .help = "Also write a page that shows both signals on ECG paper, and works offline."},
        {"bits", 0, "N", &as_number, &original_bits,
         .help = "Take the ratio against N bits a sample, not against the original's files. The "
                 "literature takes 11 for MIT-BIH."},
        SALVAGE_FLAG,
        FORCE_FLAG,
        {0},
    },
};

const command compare_command = {
    .name = "compare",
    .operands = "ORIGINAL OTHER",
    .fewest_operands = 2,
    .most_operands = 2,
    .summary = "Measure the error, and show it on a page",
    .description =
        "Measures each signal of OTHER, an archive or a recording in any format, against "
        "ORIGINAL: PRD, PRDN over the whole and over beats, WWPRD, the RMS and the "
        "largest error, with their grades. For an archive it adds the ratio (CR) and the "
        "quality scores (QS, QSN). Invalid samples are left out.",
    .groups = {&compare_flags, &part_flags, &reading_flags, &general_flags},
    .examples = {"100.hea 100.ecgz --html report.html", "100.hea restored/100.hea --json"},
    .run = run_compare,
};
