#include "formats/text/report.h"

#include "formats/labels.h"

enum {
    MAX_WORD_WARNINGS = 3,
    WORDS_PER_STRAY_NUMBER = 32, // A column of text with more numbers may be a misread signal.
};

// False if there is nothing to say.
static bool warn_of_words(const format_reader *reader, const surveyed_table *found, size_t index)
{
    const column_survey *seen = &found->survey->columns[index];
    const oddity *words = &seen->words;
    column_role role = found->layout->columns[index].role;
    if (seen->has_list) {
        warn(reader->options,
             "%s: column %zu has many numbers in one cell, which are kept as text; "
             "to be coded as samples they need a cell each",
             reader->path, index + 1);
        return true;
    }
    double number;
    bool has_other_mark = parse_number(span_of(words->first_text), &number);
    bool is_mixed = role == ROLE_TEXT &&
                    (has_other_mark || seen->number_count > words->count / WORDS_PER_STRAY_NUMBER);
    if (words->count == 0 || !(role == ROLE_SIGNAL || is_mixed))
        return false;
    warn(reader->options,
         "%s: column %zu has text in %llu cell%s, such as \"%s\" in line %llu; %s%s", reader->path,
         index + 1, (unsigned long long)words->count, plural(words->count), words->first_text,
         (unsigned long long)words->first_line,
         is_mixed ? "the whole column is kept as text" : "it is kept, and read as invalid samples",
         strpbrk(words->first_text, ".,") ? " (see --decimal-mark)" : "");
    return true;
}

void warn_of_oddities(const format_reader *reader, const surveyed_table *found)
{
    const oddity *odd = &found->survey->remarks;
    if (odd->count > 0)
        warn(reader->options,
             "%s: no samples are read from %llu line%s among the rows, such as line %llu: \"%s\"",
             reader->path, (unsigned long long)odd->count, plural(odd->count),
             (unsigned long long)odd->first_line, odd->first_text);
    for (size_t i = 0, given = 0; i < found->table->column_count && given < MAX_WORD_WARNINGS; i++)
        given += warn_of_words(reader, found, i);
    if (found->table->runs_along && found->survey->line_count > 1)
        warn(reader->options,
             "%s: the samples run along %llu lines, which are joined as one signal", reader->path,
             (unsigned long long)found->survey->line_count);
    if (!reader->options->encoding && !is_utf8(found->table->preamble))
        warn(reader->options,
             "%s: the text is not UTF-8, so names are read as Latin-1; --encoding says otherwise",
             reader->path);
}

static const char *name_of_dialect(const table *source)
{
    if (source->column_count == 1 && !source->runs_along)
        return "text";
    switch (source->dialect.delimiter) {
    case ',':
        return "CSV";
    case ';':
        return "CSV with semicolons";
    case '\t':
        return "TSV";
    case ' ':
        return "space-aligned text";
    default:
        return "delimited text";
    }
}

void report_table(format_reader *reader, const surveyed_table *found, const table_timing *timing)
{
    const recording *whole = &reader->recording;
    size_t exact = 0, counters = 0, texts = 0;
    for (size_t i = 0; i < whole->signal_count; i++)
        exact += whole->signals[i].exact;
    for (size_t i = 0; i < found->layout->column_count; i++) {
        counters += found->layout->columns[i].role == ROLE_COUNTER;
        texts += found->layout->columns[i].role == ROLE_TEXT &&
                 found->survey->columns[i].words.count > 0;
    }

    byte_buffer *line = &reader->found;
    buffer_printf(line, "%s%s%s, %zu signal%s", name_of_dialect(found->table),
                  found->table->dialect.mark == ',' ? ", decimal commas" : "",
                  found->layout->encoding == ENCODING_BYTES ? "" : ", UTF-16", whole->signal_count,
                  plural(whole->signal_count));
    if (exact > 0)
        buffer_printf(line, " (%zu of codes, kept exact)", exact);
    if (counters > 0)
        buffer_printf(line, ", %zu time or index column%s", counters, plural(counters));
    if (texts > 0)
        buffer_printf(line, ", %zu text column%s", texts, plural(texts));
    if (timing->rate > 0)
        buffer_printf(line, ", %g Hz from %s", timing->rate, timing->source);
    else
        buffer_printf(line, ", no rate");
}
