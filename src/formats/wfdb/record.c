#include "formats/wfdb/record.h"

#include <sys/stat.h>

static const char *const FOREIGN_EXTENSIONS =
    ".hea|.dat|.mat|.edf|.bdf|.rec|.csv|.tsv|.txt|.raw|.wav|.flac|.npy|.npz|.h5|.xlsx|"
    ".ecgz|.zip|.tar|.gz|.bz2|.xz|.zst|.7z|.html|.json|.pdf|.png|.jpg|.svg|.py|.m";

// Who has a name first.
typedef struct {
    const char *path;
    signal_file *file; // NULL for a header.
} claim;

typedef struct {
    format_reader *reader;
    wfdb_record *record;
    size_t header_bytes;
    size_t signal_count;
    ecgz_error *error;
} loader;

static ecgz_status add_claim(loader *load, const char *name, claim wanted)
{
    arena *memory = &load->reader->memory;
    const claim *first = name ? name_table_find(&load->record->names, name) : NULL;
    if (first && (strcmp(first->path, wanted.path) != 0 || !first->file != !wanted.file))
        return FAIL(load->error, ECGZ_ERROR_FORMAT, "two of its files would be restored as %s",
                    name);
    if (first && wanted.file)
        wanted.file->earlier = first->file;
    if (!first) {
        const claim *copy = arena_copy(memory, &wanted, sizeof wanted);
        name_table_add(&load->record->names, memory, copy ? name : NULL, copy);
        if (name != load->record->name)
            buffer_put(&load->record->others, &wanted.path, sizeof wanted.path);
    }
    return memory->failed || load->record->others.failed ? FAIL_MEMORY(load->error) : ECGZ_OK;
}

// Data sets that are kept as links have their headers as links too, so only a lone one is odd.
static void warn_of_link(const format_reader *reader, const char *path)
{
    struct stat facts;
    if (lstat(path, &facts) == 0 && S_ISLNK(facts.st_mode) && lstat(reader->path, &facts) == 0 &&
        !S_ISLNK(facts.st_mode))
        warn(reader->options, "%s: is a link; the file that it leads to is read", path);
}

static ecgz_status find_signal_file(loader *load, const segment *part, signal_file *file)
{
    format_reader *reader = load->reader;
    const char *stated = path_without_dot(file->stated_name);
    const char *header_path = path_join(&reader->memory, load->record->folder, part->name);
    const char *folder = header_path ? path_folder(&reader->memory, header_path) : NULL;
    if (!folder)
        return FAIL_MEMORY(load->error);
    const char *beside = text_join(&reader->memory, folder, path_name(stated));
    file->path = *stated == '/' ? stated : text_join(&reader->memory, folder, stated);
    if (!beside || !file->path)
        return FAIL_MEMORY(load->error);

    bool inside = path_stays_inside(stated);
    bool allowed = inside || reader->options->outside_files;
    if (path_name(stated) != stated && !(allowed && is_file(file->path)) && is_file(beside)) {
        warn(reader->options, "%s: names %s; %s is read instead", header_path, stated, beside);
        file->path = beside;
        file->flags |= FILE_BESIDE;
    } else if (!allowed) {
        return FAIL(load->error, ECGZ_ERROR_FORMAT,
                    "%s: names the signal file %s, outside its folder; --outside-files reads it",
                    header_path, stated);
    } else if (!inside) {
        warn(reader->options, "%s: %s is outside its folder, and will be restored beside it",
             header_path, stated);
    }
    warn_of_link(reader, file->path);
    const char *name =
        restored_name(&reader->memory, part->name, stated, file->flags & FILE_BESIDE);
    return add_claim(load, name, (claim){file->path, file});
}

static ecgz_status add_part(loader *load, const char *name, const wfdb_header *header)
{
    segment *part = &load->record->parts[load->record->part_count++];
    *part = (segment){.name = name, .header = *header};
    load->header_bytes += span_size(header->text);
    load->signal_count += header->signal_count;
    if (load->header_bytes > MAX_HEAD_SIZE || load->signal_count > MAX_RECORD_SIGNALS)
        return FAIL(load->error, ECGZ_ERROR_UNSUPPORTED,
                    "its segments are past the limit of %d signals or %d bytes of headers in all",
                    MAX_RECORD_SIGNALS, MAX_HEAD_SIZE);
    TRY(segment_lay_out(part, &load->reader->memory, load->error));
    for (size_t i = 0; i < part->file_count; i++)
        TRY(find_signal_file(load, part, &part->files[i]));
    return ECGZ_OK;
}

static ecgz_status load_segment(loader *load, const segment_line *line)
{
    format_reader *reader = load->reader;
    const char *name = segment_header_name(&reader->memory, line->name);
    const char *path = name ? path_join(&reader->memory, load->record->folder, name) : NULL;
    if (!path)
        return FAIL_MEMORY(load->error);
    if (!path_stays_inside(name))
        return FAIL(load->error, ECGZ_ERROR_FORMAT, "lists the segment %s, outside its folder",
                    name);
    if (!is_file(path))
        return FAIL(load->error, ECGZ_ERROR_FORMAT, "lists the segment %.*s, but there is no %s",
                    (int)span_size(line->name), line->name.start, path);
    wfdb_header header;
    TRY(header_load(&reader->inputs, path, reader->options, &reader->memory, &header, load->error));
    if (header.segments)
        return FAIL(load->error, ECGZ_ERROR_FORMAT,
                    "lists the segment %s, which has segments itself", name);
    TRY(add_claim(load, name, (claim){.path = path}));
    return add_part(load, name, &header);
}

ecgz_status record_load(format_reader *reader, wfdb_record *record, ecgz_error *error)
{
    loader load = {.reader = reader, .record = record, .error = error};
    const wfdb_header *header = &record->header;
    TRY(header_load(&reader->inputs, reader->path, reader->options, &reader->memory,
                    &record->header, error));
    record->name = path_name(reader->path);
    record->folder = path_folder(&reader->memory, reader->path);
    record->parts = arena_alloc(&reader->memory, header->segment_count + 1, sizeof *record->parts);
    TRY(add_claim(&load, record->name, (claim){.path = reader->path}));
    if (!header->segments)
        return add_part(&load, record->name, header);
    for (size_t i = 0; i < header->segment_count; i++)
        if (!segment_is_gap(&header->segments[i]))
            TRY(load_segment(&load, &header->segments[i]));
    return ECGZ_OK;
}

static void find_beside(format_reader *reader, wfdb_record *record, const path_list *neighbours,
                        const char *header_name, byte_buffer *found)
{
    arena *memory = &reader->memory;
    const char *header_path = path_join(memory, record->folder, header_name);
    const char *stem = header_path ? path_with_extension(memory, header_path, ".") : NULL;
    if (!stem)
        return;
    size_t stem_size = strlen(stem);
    for (size_t i = path_list_seek(neighbours, stem);
         i < neighbours->count && strncmp(neighbours->paths[i], stem, stem_size) == 0; i++) {
        const char *path = neighbours->paths[i];
        const char *name = path + strlen(record->folder);
        if (strpbrk(path + stem_size, "./") || name_table_find(&record->names, name) ||
            span_is(span_of(path + stem_size - 1), FOREIGN_EXTENSIONS) || !is_file(path))
            continue;
        warn_of_link(reader, path);
        name_table_add(&record->names, memory, name, path);
        buffer_put(found, &path, sizeof path);
    }
}

ecgz_status record_find_annotations(format_reader *reader, wfdb_record *record, path_list *found,
                                    ecgz_error *error)
{
    path_list neighbours = {0};
    if (reader->neighbours) {
        neighbours = *reader->neighbours;
    } else {
        const char *stem = path_with_extension(&reader->memory, record->name, ".");
        if (!stem)
            return FAIL_MEMORY(error);
        TRY(folder_list(&reader->memory, record->folder, record->header.segments ? "" : stem,
                        &neighbours, error));
    }
    byte_buffer pointers = {0};
    find_beside(reader, record, &neighbours, record->name, &pointers);
    for (size_t i = 0; record->header.segments && i < record->part_count; i++)
        find_beside(reader, record, &neighbours, record->parts[i].name, &pointers);
    return path_list_from(&reader->memory, &pointers, found, error);
}
