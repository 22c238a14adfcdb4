// golden_check FOLDER decodes the golden files with each instruction set that the CPU has, and
// holds the result against FOLDER/expected.txt. With --print it prints that text instead.
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/cpu.h"
#include "describe.h"

static const char *const SIMD_NAMES[] = {
    [ECGZ_SIMD_PORTABLE] = "portable", [ECGZ_SIMD_AVX2] = "AVX2", [ECGZ_SIMD_AVX512] = "AVX-512"};

static byte_buffer describe_all(const glob_t *files, ecgz_simd simd, int threads)
{
    byte_buffer text = {0};
    for (size_t i = 0; i < files->gl_pathc; i++) {
        const char *path = files->gl_pathv[i];
        ecgz_decode_options options;
        ecgz_decode_options_init(&options, sizeof options);
        options.simd = simd;
        options.threads = threads;
        buffer_printf(&text, "%s\n", path);
        describe_file(path, &options, &text);
        options.salvage = strstr(path, "invalid/") == path;
        if (options.salvage) {
            buffer_printf(&text, "%s, with salvage\n", path);
            describe_file(path, &options, &text);
        }
    }
    return text;
}

static bool is_expected(const char *found)
{
    FILE *file = fopen("expected.txt", "r");
    if (!file) {
        perror("expected.txt");
        return false;
    }
    char line[1024] = "";
    const char *heading = found;
    while (fgets(line, sizeof line, file) && strncmp(line, found, strlen(line)) == 0) {
        heading = *line == ' ' ? heading : found;
        found += strlen(line);
    }
    bool same = feof(file) && !*found;
    if (!same)
        printf("%.*s: expected\n%sand found\n%.*s\n", (int)strcspn(heading, "\n"), heading,
               feof(file) ? "the end\n" : line, (int)strcspn(found, "\n"), found);
    fclose(file);
    return same;
}

static bool check(const glob_t *files, ecgz_simd simd)
{
    if (machine_detect(1, simd).simd != simd) {
        printf("%s: skipped, since this CPU lacks it\n", SIMD_NAMES[simd]);
        return true;
    }
    // Each instruction set also gets a different number of threads.
    byte_buffer text = describe_all(files, simd, (int)simd);
    bool same = text.data && !text.failed && is_expected((const char *)text.data);
    printf("%s: %zu files, %s\n", SIMD_NAMES[simd], files->gl_pathc,
           same ? "as expected" : "FAILED");
    buffer_free(&text);
    return same;
}

int main(int argc, char **argv)
{
    bool prints = argc == 3 && strcmp(argv[2], "--print") == 0;
    glob_t files;
    if (argc != 2 + prints || chdir(argv[1]) != 0 || glob("*/*.ecgz", 0, NULL, &files) != 0) {
        fputs("usage: golden_check FOLDER [--print], where FOLDER is tests/golden\n", stderr);
        return EXIT_FAILURE;
    }
    bool passed = true;
    if (prints) {
        byte_buffer text = describe_all(&files, ECGZ_SIMD_PORTABLE, 1);
        passed = !text.failed && fwrite(text.data, 1, text.size, stdout) == text.size;
        buffer_free(&text);
    }
    for (ecgz_simd simd = ECGZ_SIMD_PORTABLE; !prints && simd <= ECGZ_SIMD_AVX512; simd++)
        passed &= check(&files, simd);
    globfree(&files);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
