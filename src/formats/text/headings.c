#include "formats/text/headings.h"

#include "base/numbers.h"
#include "formats/labels.h"
#include "formats/text/lines.h"
#include "formats/text/metadata.h"

enum {
    MAX_HEADING_LINES = 4, // Names, and rows of units or rules below them.
    LONGEST_LONE_NAME = 40,
};

double seconds_in(span units)
{
    span unit = units;
    while (unit.start < unit.end && (is_digit(*unit.start) || strchr(".,", *unit.start)))
        unit.start++;
    double count = 1;
    if (unit.start > units.start && !parse_number((span){units.start, unit.start}, &count))
        return 0;
    return count * seconds_in_unit(span_trim(unit));
}

// The text within the brackets that end `text`, which is cut to what comes before them. False if
// it does not end so.
static bool take_bracketed(span *text, span *inside)
{
    const char *pair = "()[]<>";
    while (*pair && !(span_size(*text) >= 2 && text->end[-1] == pair[1]))
        pair += 2;
    if (!*pair)
        return false;
    for (const char *next = text->end - 1; next > text->start;)
        if (*--next == pair[0]) {
            *inside = span_trim((span){next + 1, text->end - 1});
            *text = span_trim((span){text->start, next});
            return true;
        }
    return false;
}

// Cuts a line of headings into cells. Between blanks a name may have spaces of its own, so there
// are three ways to try.
typedef enum {
    CUT_AS_ROWS,
    CUT_AT_WIDE_GAPS,
    CUT_BEFORE_NAMES, // At any blank but one before a bracket.
    CUT_COUNT,
} heading_cut;

typedef struct {
    span line;
    const dialect *dialect;
    heading_cut cut;
} heading_cursor;

static bool joins_on(const heading_cursor *cursor)
{
    span rest = cursor->line;
    if (!rest.start || cursor->cut == CUT_AS_ROWS)
        return false;
    char first = span_peek(span_trim(rest));
    if (first == '(' || first == '[')
        return true;
    return cursor->cut == CUT_AT_WIDE_GAPS && span_take(&rest, " ") && !is_blank(span_peek(rest));
}

static span take_heading(heading_cursor *cursor)
{
    span heading = take_cell(&cursor->line, cursor->dialect);
    while (joins_on(cursor))
        heading.end = take_cell(&cursor->line, cursor->dialect).end;
    heading = span_unquote(span_unquote(heading)); // A spreadsheet adds its own quotes.
    if (cursor->dialect->ignores_quotes) {
        span_take(&heading, "\"");
        heading.end -= heading.start < heading.end && heading.end[-1] == '"';
    }
    return heading;
}

// Without the empty cells at the end.
static size_t count_headings(heading_cursor cursor)
{
    size_t count = 0;
    for (size_t taken = 1; cursor.line.start; taken++)
        if (span_size(take_heading(&cursor)) > 0)
            count = taken;
    return count;
}

static bool is_lone_name(span line)
{
    for (const char *mark = ",;:=\t"; *mark; mark++)
        if (span_holds(span_trim(line), *mark))
            return false;
    return span_size(line) <= LONGEST_LONE_NAME;
}

// Starts on a line that has a heading for each column, but perhaps the first: R and pandas do not
// name their row names. False if it has not.
static bool open_headings(const table *found, span line, heading_cursor *cursor, size_t *first)
{
    if (span_take(&line, "#") || span_take(&line, "%") || span_take(&line, "//"))
        span_take(&line, " ");
    if (found->column_count == 1)
        line = without_last_commas(line);
    if (found->runs_along || (found->column_count == 1 && !is_lone_name(line)) ||
        metadata_is_entry(line))
        return false;
    if (found->needed_count == 1 && metadata_is_of_units(line))
        return false;
    size_t needed = found->needed_count;
    needed -= needed > 1 && found->columns[needed - 1].kind == CELL_CLOCK;
    for (*first = 0; *first < 2; ++*first)
        for (heading_cut cut = 0; cut < (found->dialect.delimiter == ' ' ? CUT_COUNT : 1); cut++) {
            *cursor = (heading_cursor){line, &found->dialect, cut};
            size_t count = count_headings(*cursor);
            bool lacks_first = span_peek(line) == '"' ||
                               (found->dialect.delimiter == ' ' && is_blank(span_peek(line)));
            size_t most = found->dialect.delimiter == ' ' ? found->column_count : SIZE_MAX;
            if (count > 0 && (*first == 0 || lacks_first) && *first + count >= needed &&
                *first + count <= most)
                return true;
        }
    return false;
}

static span bare_units(span heading)
{
    span outside = heading, inside;
    return take_bracketed(&outside, &inside) && span_size(outside) == 0 ? inside : heading;
}

// Whether at least half of the headings are units, or rules such as "-----".
static bool holds_units(heading_cursor cursor)
{
    size_t units = 0, others = 0;
    while (cursor.line.start) {
        span heading = take_heading(&cursor), bare = bare_units(heading);
        if (bare.start != heading.start || is_known_unit(bare) || seconds_in(bare) > 0 ||
            span_take(&bare, "--") || span_take(&bare, "=="))
            units++;
        else
            others += span_size(heading) > 0;
    }
    return units >= others;
}

static void set_units(table_column *column, span heading)
{
    span units = bare_units(heading);
    if (span_size(units) > 0 && span_peek(units) != '-' && span_peek(units) != '=')
        column->units = units;
}

// Takes the units out of a name such as "ECG (mV)", and finds them in one such as "ecg_mv".
static void set_name(table_column *column, span name)
{
    span outside = name, units = span_of("");
    column->heading = name;
    if (take_bracketed(&outside, &units) && is_known_unit(units) && span_size(outside) > 0) {
        name = outside;
    } else {
        const char *last = name.end;
        while (last > name.start && !strchr("_ /-", last[-1]))
            last--;
        units = (span){last, name.end};
        // "V" alone names a chest lead, and so does "Lead V".
        bool is_lead = span_is(units, "v") && (last == name.start || last[-1] == ' ');
        if (is_lead || !(voltage_unit(units) || seconds_in_unit(units) > 0))
            units = span_of("");
    }
    column->name = name;
    if (span_size(column->units) == 0)
        column->units = units;
}

static void apply_headings(table *found, heading_cursor cursor, size_t first,
                           void (*set)(table_column *, span))
{
    for (size_t i = first; cursor.line.start && i < found->column_count; i++)
        set(&found->columns[i], take_heading(&cursor));
}

void read_headings(table *found)
{
    span text = {found->preamble.start, found->preamble.end - found->below_headings};
    span_take(&text, "\ufeff");
    found->metadata = text;
    if (found->stated_rate > 0)
        return;

    // The last lines that are not blank, the latest first.
    span lines[MAX_HEADING_LINES + 1];
    size_t count = 0;
    while (text.start < text.end) {
        span line = take_line(&text).text;
        if (line_is_bare(line))
            continue;
        memmove(lines + 1, lines, MAX_HEADING_LINES * sizeof *lines);
        lines[0] = line;
        count = MIN(count + 1, COUNT_OF(lines));
    }

    heading_cursor cursor, unused;
    size_t first, unused_first;
    for (size_t i = 0; i < MIN(count, MAX_HEADING_LINES); i++) {
        if (!open_headings(found, lines[i], &cursor, &first))
            return;
        found->metadata.end = lines[i].start;
        bool has_names_above =
            i + 1 < count && open_headings(found, lines[i + 1], &unused, &unused_first);
        if (!has_names_above || !holds_units(cursor)) {
            apply_headings(found, cursor, first, set_name);
            return;
        }
        apply_headings(found, cursor, first, set_units);
    }
}
