#include "formats/text/roles.h"

#include "formats/labels.h"

enum {
    FEWEST_STAMP_DIGITS = 12, // No converter gives whole numbers so long.
    FEWEST_COUNTED_ROWS = 64, // Fewer may rise all the way by chance.
};

static bool is_plainly_time(span name)
{
    return span_has_word(name, "time|times|timestamp|timestamps|datetime|elapsed|zeit|zeitstempel|"
                               "temps|tiempo|tempo|tijd|\u65f6\u95f4|\u6642\u9593|"
                               "\u0412\u0440\u0435\u043c\u044f");
}

bool names_a_time(const table_column *column)
{
    return is_plainly_time(column->name) || seconds_in_unit(column->units) > 0 ||
           span_is(column->name, "t|ts|x_value") || span_find(column->name, "time|stamp|epoch");
}

bool names_an_index(const table_column *column)
{
    return span_is(column->name, "#|n|i|no|nr|id") ||
           span_has_word(column->name, "index|idx|sample|samples|samplenum|seq|sequence|counter|"
                                       "count|cnt|number|row|frame|packet|unnamed");
}

static bool is_counter(const surveyed_table *found, size_t index, bool follows_signal)
{
    const table_column *column = &found->table->columns[index];
    const column_survey *seen = &found->survey->columns[index];
    if (column->kind == CELL_CLOCK || column == found->named_time)
        return true;
    if (found->has_no_times || voltage_unit(column->units))
        return false;
    // "ECG time" counts up, and "Real-time ECG" does not.
    if ((is_plainly_time(column->name) &&
         (!label_is_of_ecg(column->name) || survey_counts_up(seen))) ||
        (seen->finest_exponent >= 0 && decimal_magnitude(seen->greatest) >= FEWEST_STAMP_DIGITS))
        return true;
    if (!survey_counts_up(seen))
        return false;
    if (names_a_time(column) || names_an_index(column))
        return true;
    // Without a name to go by, a slow signal or a sawtooth must not pass for one.
    bool is_steady = seen->falls == 0 && 2 * seen->rises > seen->number_count;
    return span_size(column->units) == 0 &&
           (follows_signal ? is_steady && seen->number_count >= FEWEST_COUNTED_ROWS
                           : is_steady || span_size(column->name) == 0);
}

static column_role role_of(const surveyed_table *found, size_t index, bool follows_signal)
{
    const column_survey *seen = &found->survey->columns[index];
    cell_kind kind = found->table->columns[index].kind;
    if (kind == CELL_TEXT || (kind == CELL_EMPTY && seen->words.count > seen->number_count))
        return ROLE_TEXT;
    if (seen->number_count == 0)
        return seen->missing_count > 0 ? ROLE_SIGNAL : ROLE_TEXT;
    return is_counter(found, index, follows_signal) ? ROLE_COUNTER : ROLE_SIGNAL;
}

static ecgz_status find_named_time(surveyed_table *found, const char *given, ecgz_error *error)
{
    const table *source = found->table;
    double number = 0;
    parse_number(span_of(given), &number);
    for (size_t i = 0; i < source->column_count && !found->named_time; i++)
        if (span_equal(source->columns[i].name, span_of(given)) ||
            span_equal(source->columns[i].heading, span_of(given)) || number == (double)(i + 1))
            found->named_time = &source->columns[i];
    if (!found->named_time)
        return FAIL(error, ECGZ_ERROR_ARGUMENT,
                    "--time-column: no column is named \"%s\"; give a name, a number from 1 to "
                    "%zu, or none",
                    given, source->column_count);
    if (role_of(found, (size_t)(found->named_time - source->columns), false) != ROLE_COUNTER)
        return FAIL(error, ECGZ_ERROR_ARGUMENT, "--time-column: column \"%s\" holds no times",
                    given);
    return ECGZ_OK;
}

static ecgz_status fail_without_samples(const surveyed_table *found, ecgz_error *error)
{
    for (size_t i = found->table->column_count; i > 0; i--) {
        const oddity *words = &found->survey->columns[i - 1].words;
        if (words->count > 0)
            return FAIL(error, ECGZ_ERROR_FORMAT,
                        "the table has times but no samples, since \"%s\" in line %llu is no "
                        "number; --delimiter or --decimal-mark may make it one",
                        words->first_text, (unsigned long long)words->first_line);
    }
    return FAIL(error, ECGZ_ERROR_FORMAT,
                "the table has times but no samples; --time-column none reads numbers as samples "
                "whatever their name");
}

ecgz_status assign_roles(surveyed_table *found, const ecgz_file_options *options, ecgz_error *error)
{
    found->has_no_times = options->time_column && span_is(span_of(options->time_column), "none");
    if (options->time_column && !found->has_no_times)
        TRY(find_named_time(found, options->time_column, error));

    bool has_signal = false;
    column_layout *last_counter = NULL;
    for (size_t i = 0; i < found->table->column_count; i++) {
        const table_column *column = &found->table->columns[i];
        column_layout *layout = &found->layout->columns[i];
        layout->role = role_of(found, i, has_signal);
        has_signal |= layout->role == ROLE_SIGNAL;
        if (layout->role == ROLE_COUNTER && column->kind != CELL_CLOCK &&
            column != found->named_time && !names_a_time(column))
            last_counter = layout;
    }
    if (!has_signal && !last_counter)
        return fail_without_samples(found, error);
    if (!has_signal)
        last_counter->role = ROLE_SIGNAL;
    return ECGZ_OK;
}
