#include "formats/text/dialect.h"

#include "base/numbers.h"
#include "formats/text/lines.h"

enum {
    MAX_SCORED_CELLS = 64, // Of each line.
    // So many lines with two digits after the comma, and none with a zero first, are no decimals.
    CONVINCING_LINE_COUNT = 100,
    BLANK_HANDICAP = 32, // Blanks must read one digit in so many more than another delimiter.
};

// The earlier wins a tie. A single column is read with the first.
static const char DELIMITERS[] = "\t;|, ";
static const dialect COMMAS = {',', '.', false};

void sample_lines(span text, line_sample *sample)
{
    const char *start = text.start;
    size_t stride = span_size(text) / MAX_SAMPLE_LINES;
    for (sample->count = 0; text.start < text.end && sample->count < MAX_SAMPLE_LINES;) {
        span line = take_line(&text).text;
        if ((size_t)(line.end - start) >= sample->count * stride && span_size(span_trim(line)) > 0)
            sample->lines[sample->count++] = line;
    }
}

// In order of weight.
typedef struct {
    size_t digits; // Within numbers.
    size_t numbers;
    size_t even_lines; // With as many cells as the line before.
} score;

// Enough of a line to judge by, cut at the same place for every dialect.
static span scored_part(span line)
{
    size_t boundaries = 0;
    for (const char *next = line.start + 1; next < line.end; next++)
        if (is_digit(next[-1]) && !is_digit(*next) && ++boundaries == MAX_SCORED_CELLS)
            return (span){line.start, next};
    return line;
}

static score score_dialect(const line_sample *sample, const dialect *how)
{
    score total = {0};
    size_t previous_count = 0;
    for (size_t i = 0; i < sample->count; i++) {
        size_t count = 0;
        for (span line = scored_part(sample->lines[i]); line.start; count++) {
            cell read;
            read_cell(take_cell(&line, how), how->mark, &read);
            if (!cell_holds_value(read.kind))
                continue;
            // A date counts with the time that follows it, unless it hides other cells.
            span prefix = span_over(read.text.start, read.style.prefix_size);
            bool has_date = !span_holds(prefix, ',') && !span_holds(prefix, ';') &&
                            !span_holds(prefix, '\t') && !span_holds(prefix, '|');
            total.digits += span_count_digits((span){has_date ? prefix.start : prefix.end,
                                                     read.text.end - read.style.suffix_size});
            total.numbers++;
        }
        total.even_lines += count == previous_count;
        previous_count = count;
    }
    return total;
}

static bool is_better(score a, score b)
{
    if (a.digits != b.digits)
        return a.digits > b.digits;
    return a.numbers != b.numbers ? a.numbers > b.numbers : a.even_lines > b.even_lines;
}

dialect guess_dialect(const line_sample *sample, const ecgz_file_options *options)
{
    const char given_delimiter[] = {options->delimiter, 0};
    const char given_mark[] = {options->decimal_mark, 0};
    const char *delimiters = options->delimiter ? given_delimiter : DELIMITERS;
    const char *marks = options->decimal_mark ? given_mark : ".,";

    dialect best = {delimiters[0], marks[0], false};
    score best_score = {0};
    for (const char *delimiter = delimiters; *delimiter; delimiter++)
        for (const char *mark = marks; *mark; mark++) {
            // Told that commas are decimal, the user does not expect them to cut cells as well.
            if (*delimiter == options->decimal_mark && !options->delimiter &&
                !span_holds(sample->count ? sample->lines[sample->count - 1] : span_of(""), '"'))
                continue;
            dialect tried = {*delimiter, *mark, false};
            score tried_score = score_dialect(sample, &tried);
            // Blanks read whatever tabs do, and a stray one within a cell besides.
            if (*delimiter == ' ')
                tried_score.digits -= MIN(tried_score.digits, best_score.digits / BLANK_HANDICAP);
            if (is_better(tried_score, best_score)) {
                best = tried;
                best_score = tried_score;
            }
        }
    for (const char *delimiter = delimiters; *delimiter; delimiter++) {
        dialect tried = {*delimiter, marks[0], true};
        score tried_score = score_dialect(sample, &tried);
        if (tried_score.digits > 2 * best_score.digits) {
            best = tried;
            best_score = tried_score;
        }
    }
    return best;
}

// What lines such as "12,5" show, read as one number each.
typedef struct {
    span example;
    size_t pairs;
    size_t long_pairs; // With two digits or more after the comma.
    size_t zero_led;   // "1,05" or "-0,5", which are no pairs of integers.
    size_t alone;      // Without a comma.
    size_t others;     // Two cells that are not one number.
    size_t falls;      // Of the number before the comma, from line to line.
    size_t rises;
} comma_evidence;

static comma_evidence weigh_commas(const line_sample *rows)
{
    comma_evidence seen = {0};
    double previous = 0;
    for (size_t i = 0; i < rows->count; i++) {
        span rest = without_last_commas(span_trim(rows->lines[i])), line = rest;
        cell whole, first;
        read_cell(line, ',', &whole);
        read_cell(take_cell(&rest, &COMMAS), '.', &first);
        if (!cell_holds_value(first.kind)) {
            seen.others += rest.start && is_digit(line.end[-1]) && whole.kind != CELL_NUMBER &&
                           i + 1 < rows->count;
        } else if (!rest.start) {
            seen.alone++;
        } else if (whole.kind != CELL_NUMBER || whole.style.group || !is_digit(span_peek(rest))) {
            seen.others++;
        } else {
            double value = decimal_to_double(first.value);
            seen.falls += seen.pairs > 0 && value < previous;
            seen.rises += seen.pairs > 0 && value > previous;
            seen.long_pairs += span_size(rest) > 1;
            seen.zero_led += (span_size(rest) > 1 && *rest.start == '0') ||
                             (first.value.negative && first.value.digits == 0);
            seen.example = seen.pairs++ == 0 ? line : seen.example;
            previous = value;
        }
    }
    return seen;
}

// The number of names in a line of headings; 0 if it is something else.
static size_t count_names(span line)
{
    return span_size(span_trim(line)) == 0 || span_holds(line, ':') || span_holds(line, '=')
               ? 0
               : count_cells(without_last_commas(line), &COMMAS);
}

// Whether a line is such as "1,05,-0,5" under two names: its numbers have been cut at their marks.
static bool has_cut_numbers(span line, size_t name_count)
{
    size_t count = count_cells(without_last_commas(line), &COMMAS);
    if (name_count < 2 || count <= name_count || count > 2 * name_count || span_holds(line, '.') ||
        span_holds(line, '"'))
        return false;
    return span_find(line, ",-0,|,00|,01|,02|,03|,04|,05|,06|,07|,08|,09") != NULL;
}

static ecgz_status check_commas_are_whole(const line_sample *rows, span above, ecgz_error *error)
{
    size_t name_count = count_names(above);
    for (size_t i = 0; i < rows->count; i++)
        if (has_cut_numbers(rows->lines[i], name_count))
            return FAIL(error, ECGZ_ERROR_FORMAT,
                        "a line such as \"%.*s\" has commas both between its %zu columns and "
                        "before decimals; export it with another delimiter, or --delimiter , "
                        "reads each part as a whole number",
                        (int)MIN(span_size(rows->lines[i]), 40), rows->lines[i].start, name_count);
    return ECGZ_OK;
}

static ecgz_status settle_commas(const line_sample *rows, span above, dialect *guess,
                                 ecgz_error *error)
{
    comma_evidence seen = weigh_commas(rows);
    if (seen.pairs == 0 || seen.others > 0)
        return check_commas_are_whole(rows, above, error);
    size_t name_count = count_names(above);
    bool names_columns =
        name_count >= 2 && name_count <= MAX(count_cells(rows->lines[0], &COMMAS), 2);
    bool counts_up = seen.falls == 0 && seen.rises + 1 == seen.pairs && seen.rises >= 2;
    if (seen.zero_led == 0 && (counts_up || names_columns))
        return ECGZ_OK;
    if (seen.zero_led > 0 || seen.alone > 1 || name_count == 1) {
        *guess = (dialect){DELIMITERS[0], ',', false};
        return ECGZ_OK;
    }
    if (seen.long_pairs >= CONVINCING_LINE_COUNT)
        return ECGZ_OK;
    return FAIL(error, ECGZ_ERROR_FORMAT,
                "a line such as \"%.*s\" may hold two numbers or one with a decimal comma; say "
                "which with --delimiter , or --decimal-mark ,",
                (int)MIN(span_size(seen.example), 40), seen.example.start);
}

// Every mark in the rows could stand between thousands as well. It does if some numbers lack it
// while others end in a zero, since no way of writing decimals gives both.
static void settle_thousands(const line_sample *rows, const format_reader *reader, dialect *guess)
{
    char other_mark = guess->mark == '.' ? ',' : '.';
    span example = span_of("");
    uint64_t columns_without = 0, columns_with_zero = 0;
    for (size_t i = 0; i < rows->count; i++) {
        span line = rows->lines[i];
        for (int column = 0; line.start && column < MAX_SCORED_CELLS; column++) {
            cell read, other;
            read_cell(take_cell(&line, guess), guess->mark, &read);
            read_cell(read.text, other_mark, &other);
            if (read.kind != CELL_NUMBER)
                continue;
            if (other.kind != CELL_NUMBER)
                return;
            if (decimal_equal(read.value, other.value)) {
                columns_without |= (uint64_t)(read.value.digits != 0) << column;
            } else {
                example = span_unquote(read.text);
                columns_with_zero |= (uint64_t)(example.end[-1] == '0') << column;
            }
        }
    }
    if (span_size(example) == 0)
        return;
    char seen = span_holds(example, ',') ? ',' : '.';
    bool groups = (columns_without & columns_with_zero) != 0;
    guess->mark = (char)(!groups ? seen : seen == '.' ? ',' : '.');
    if (groups || seen == ',')
        warn(reader->options, "%s: \"%.*s\" is read as %s; --decimal-mark says otherwise",
             reader->path, (int)MIN(span_size(example), 40), example.start,
             groups ? "thousands" : "a number with decimals");
}

ecgz_status settle_dialect(const line_sample *rows, span above, const format_reader *reader,
                           dialect *guess, ecgz_error *error)
{
    if (reader->options->decimal_mark)
        return ECGZ_OK;
    if (guess->delimiter == ',' && !guess->ignores_quotes && !reader->options->delimiter)
        TRY(settle_commas(rows, above, guess, error));
    settle_thousands(rows, reader, guess);
    return ECGZ_OK;
}
