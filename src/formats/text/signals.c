#include "formats/text/signals.h"

#include <math.h>
#include <stdio.h>

#include "base/numbers.h"
#include "formats/labels.h"
#include "formats/text/grid_choice.h"
#include "formats/text/metadata.h"
#include "methods/budget.h"

enum {
    // What is dropped below a sample's last step must be so many times less than an RMS target.
    RMS_IN_SLACKS = 64,
    SLOWEST_WAVEFORM_HZ = 10,
    FEWEST_WAVEFORM_ROWS = 64,
};

static void describe_signal(const surveyed_table *found, size_t index, format_reader *reader,
                            ecgz_signal *signal)
{
    const table_column *column = &found->table->columns[index];
    const column_survey *seen = &found->survey->columns[index];
    const grid *on = &found->layout->columns[index].grid;
    char unnamed[32];
    snprintf(unnamed, sizeof unnamed, "column %zu", index + 1);
    const char *voltage = voltage_unit(column->units);

    ecgz_signal_init(signal, sizeof *signal);
    signal->label =
        label_in_utf8(reader, span_size(column->name) > 0 ? column->name : span_of(unnamed));
    signal->units = voltage ? voltage : label_in_utf8(reader, column->units);
    signal->rate = reader->recording.frame_rate;
    signal->frame_samples = 1;
    signal->gain = grid_gain(on);
    signal->baseline = grid_baseline(on);
    signal->low = (int32_t)CLAMP(grid_index(on, seen->least), -MAX_GRID_SAMPLE, MAX_GRID_SAMPLE);
    signal->high = (int32_t)CLAMP(grid_index(on, seen->greatest), signal->low, MAX_GRID_SAMPLE);
    signal->has_invalid = seen->number_count < found->survey->row_count;
    if (signal->has_invalid)
        signal->invalid = signal->low > INT16_MIN ? INT16_MIN : INT32_MIN;
    signal->exact = !voltage && (label_is_of_codes(column->name) ||
                                 (seen->finest_exponent >= 0 && span_size(column->units) == 0 &&
                                  seen->distinct_count <= MAX_CODE_LEVELS && !seen->has_more));
}

// Data sets keep tables of patients and findings beside their recordings. Lossy coding would
// change ages and diagnoses.
static bool lists_facts(const surveyed_table *found, const format_reader *reader)
{
    if (reader->options->rate > 0 || reader->recording.frame_rate >= SLOWEST_WAVEFORM_HZ)
        return false;
    size_t varied = 0, unordered = 0;
    for (size_t i = 0; i < found->table->column_count; i++) {
        const column_survey *seen = &found->survey->columns[i];
        if (found->layout->columns[i].role != ROLE_SIGNAL)
            continue;
        if (voltage_unit(found->table->columns[i].units))
            return false;
        if (seen->low < seen->high) {
            varied++;
            unordered += survey_is_unordered(seen);
        }
    }
    return found->survey->row_count < FEWEST_WAVEFORM_ROWS || 2 * unordered > varied;
}

// The most that lossy coding may move a sample, so that the targets hold for the printed numbers
// too; 0 for a signal that is to come back digit for digit.
static double largest_error(const ecgz_options *coding, const ecgz_signal *signal, double slack)
{
    // Only the targets that are amounts limit the error of so wide a signal.
    const sample_tally wide = {.count = 1 << 20, .spread = 1e30};
    if (!coding || coding->lossless || isinf(slack))
        return 0;
    error_budget budget = budget_for(coding, signal, &wide);
    if (budget.squared_sum == 0 || sqrt(budget.squared_sum / wide.count) < RMS_IN_SLACKS * slack)
        return 0;
    if (isinf(budget.largest) || coding->max_error.unit == ECGZ_UNIT_STEPS)
        return budget.largest;
    double steps_per_unit = coding->max_error.unit == ECGZ_UNIT_VOLTS
                                ? ecgz_signal_steps_per_volt(signal)
                                : signal->gain;
    const double conversion_error = 1e-9;
    return fmax(floor(coding->max_error.value * steps_per_unit - slack + conversion_error), 0);
}

// The median of the first steps.
static int64_t usual_step(const column_survey *seen, const grid *on)
{
    int64_t steps[OPENING_COUNT] = {0};
    size_t count = MIN(seen->number_count, OPENING_COUNT) - 1;
    for (size_t i = 0; i < count; i++) {
        int64_t step = (int64_t)((uint64_t)grid_index(on, seen->opening[i + 1]) -
                                 (uint64_t)grid_index(on, seen->opening[i]));
        size_t place = i;
        for (; place > 0 && steps[place - 1] > step; place--)
            steps[place] = steps[place - 1];
        steps[place] = step;
    }
    return steps[count / 2];
}

// Returns the number of signals.
static size_t name_signals(const surveyed_table *found, table_column **signals)
{
    size_t count = 0;
    for (size_t i = 0; i < found->table->column_count; i++)
        if (found->layout->columns[i].role == ROLE_SIGNAL)
            signals[count++] = &found->table->columns[i];
    metadata_name_signals(found->table->metadata, signals, count);
    return count;
}

static ecgz_status describe_with(const surveyed_table *found, format_reader *reader,
                                 column_splitter *splitters, arena *scratch, ecgz_error *error)
{
    size_t count = found->table->column_count;
    table_column **named = arena_alloc(scratch, count, sizeof(table_column *));
    lattice_point *points =
        arena_alloc(scratch, found->survey->columns[0].slot_count, sizeof *points);
    if (scratch->failed)
        return FAIL_MEMORY(error);
    recording *whole = &reader->recording;
    size_t signal_count = name_signals(found, named);
    whole->signals = arena_alloc(&reader->memory, signal_count, sizeof *whole->signals);
    double *largest_errors = arena_alloc(&reader->memory, signal_count, sizeof *largest_errors);
    whole->largest_errors = largest_errors;
    bool is_exact = lists_facts(found, reader);
    if (is_exact && reader->coding && !reader->coding->lossless)
        warn(reader->options,
             "%s: looks like a list of facts and not like samples, so it is kept "
             "exactly; --rate makes it a recording",
             reader->path);

    for (size_t i = 0; i <= count && !reader->memory.failed; i++) {
        column_layout *layout = &found->layout->columns[i];
        splitters[i].layout = layout;
        if (layout->role == ROLE_COUNTER) {
            layout->grid = choose_counter_grid(&found->survey->columns[i], points);
            layout->usual_step = usual_step(&found->survey->columns[i], &layout->grid);
        } else if (layout->role == ROLE_SIGNAL) {
            signal_grid chosen = choose_signal_grid(&found->survey->columns[i], points);
            ecgz_signal *signal = &whole->signals[whole->signal_count];
            layout->grid = chosen.grid;
            describe_signal(found, i, reader, signal);
            if (reader->memory.failed)
                break;
            signal->exact |= is_exact;
            largest_errors[whole->signal_count] =
                largest_error(reader->coding, signal, chosen.slack);
            splitters[i].is_lossy = largest_errors[whole->signal_count++] > 0;
            splitters[i].signal = signal;
            splitters[i].past = correction_memory_new(found->layout, i, &reader->memory);
        }
    }
    return reader->memory.failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

ecgz_status describe_columns(const surveyed_table *found, format_reader *reader,
                             column_splitter *splitters, ecgz_error *error)
{
    arena scratch = {0};
    ecgz_status status = describe_with(found, reader, splitters, &scratch, error);
    arena_free(&scratch);
    return status;
}
