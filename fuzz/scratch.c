#include "scratch.h"

#include <string.h>
#include <unistd.h>

#include "formats/files.h"
#include "fuzz.h"

enum {
    QUICK_SAMPLES = 1 << 14
};

static char root[] = "/tmp/ecgz-fuzz-XXXXXX";
static bool has_root;
static arena paths;

// NOLINTNEXTLINE(misc-no-recursion)
static void empty_folder(const char *folder)
{
    arena memory = {0};
    path_list entries = {0};
    folder_list(&memory, folder, "", &entries, NULL);
    for (size_t i = 0; i < entries.count; i++) {
        if (unlink(entries.paths[i]) != 0) {
            empty_folder(entries.paths[i]);
            rmdir(entries.paths[i]);
        }
    }
    arena_free(&memory);
}

static void remove_root(void)
{
    empty_folder(root);
    rmdir(root);
}

void scratch_clear(void)
{
    if (!has_root) {
        has_root = mkdtemp(root) != NULL;
        require(has_root, "there is a folder to work in");
        atexit(remove_root);
    }
    empty_folder(root);
    arena_free(&paths);
}

const char *scratch_path(const char *name)
{
    return path_join(&paths, root, name);
}

void scratch_write(const char *name, byte_reader content)
{
    FILE *file = fopen(scratch_path(name), "wb");
    require(file && write_fully(fileno(file), content.next, content.left), "files can be written");
    fclose(file);
}

bool scratch_holds(const char *name, byte_reader content)
{
    input_list opened = {0};
    input_file *file = NULL;
    byte_buffer found = {0};
    bool same = input_open(&opened, scratch_path(name), &file, NULL) == ECGZ_OK &&
                file->size == content.left &&
                input_append(file, 0, content.left, &found, NULL) == ECGZ_OK &&
                memcmp(found.data, content.next, content.left) == 0;
    buffer_free(&found);
    input_list_free(&opened);
    return same;
}

static bool is_quick(void *context, uint64_t done, uint64_t total)
{
    (void)context;
    return done <= QUICK_SAMPLES && total <= QUICK_SAMPLES;
}

ecgz_file_options quick_options(void)
{
    ecgz_file_options options;
    ecgz_file_options_init(&options, sizeof options);
    options.threads = 1;
    options.progress = is_quick;
    return options;
}

bool succeeded(ecgz_status status, const ecgz_error *error)
{
    require(status == ECGZ_OK || (error->status == status && error->message[0]),
            "a failure has a message");
    require(status != ECGZ_ERROR_INTERNAL, error->message);
    return status == ECGZ_OK;
}

byte_reader take_file(byte_reader *in)
{
    static const char BETWEEN[] = "====";
    size_t mark = strlen(BETWEEN);
    for (size_t size = 0; size + mark <= in->left; size++) {
        if (memcmp(in->next + size, BETWEEN, mark) == 0) {
            byte_reader file = reader_split(in, size);
            reader_take(in, mark);
            return file;
        }
    }
    return reader_split(in, in->left);
}
