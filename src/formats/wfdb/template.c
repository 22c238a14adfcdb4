#include "formats/wfdb/template.h"

#include <limits.h>

#include "base/numbers.h"
#include "formats/reals.h"

// The byte after a '$'.
enum {
    MARK = '$',
    MARK_NAME = 'N',
    MARK_SIGNAL_COUNT = 'S',
    MARK_RATE = 'R',
    MARK_LENGTH = 'T',
    MARK_GAIN = 'G',
    MARK_BASELINE = 'B',
    MARK_UNITS = 'U',
    MARK_FIRST = 'F',
    MARK_SIGNED_SUM = 'C',
    MARK_UNSIGNED_SUM = 'K',
    MARK_LABEL = 'L',
    MARK_NEXT_SIGNAL = '+',
    MARK_OTHER_SIGNALS = '*', // Repeats all since the last MARK_NEXT_SIGNAL for each that is left.
    MARK_END = ';',
};

typedef struct {
    const template_facts *facts;
    size_t signal; // SIZE_MAX before the first.
    char text[NAME_MAX + 1];
} mark_context;

void tally_add(tally *total, const int32_t *samples, size_t count)
{
    if (!total->started && count > 0) {
        total->first = samples[0];
        total->started = true;
    }
    uint32_t sum = total->sum;
    for (size_t i = 0; i < count; i++)
        sum += (uint32_t)samples[i];
    total->sum = sum;
}

// The file's name without its extension, in the characters that WFDB allows.
static const char *record_name(mark_context *context)
{
    const char *name = path_name(context->facts->name);
    size_t size = MIN((size_t)(path_extension(name) - name), (size_t)NAME_MAX);
    for (size_t i = 0; i < size; i++) {
        bool allowed = is_letter(name[i]) || is_digit(name[i]) || name[i] == '-';
        context->text[i] = (char)(allowed ? name[i] : '_');
    }
    context->text[size] = '\0';
    return context->text;
}

static const char *signal_mark_text(mark_context *context, int mark)
{
    const template_facts *facts = context->facts;
    if (context->signal >= facts->recording->signal_count)
        return NULL;
    const ecgz_signal *signal = &facts->recording->signals[context->signal];
    tally total = facts->tallies ? facts->tallies[context->signal] : (tally){0};
    switch (mark) {
    case MARK_GAIN:
        return real_print(context->text, signal->gain);
    case MARK_BASELINE:
        return real_print(context->text, signal->baseline);
    case MARK_UNITS:
        return signal->units;
    case MARK_LABEL:
        return signal->label;
    case MARK_FIRST:
        return real_print(context->text, total.first);
    case MARK_SIGNED_SUM:
        return real_print(context->text, (int16_t)total.sum);
    case MARK_UNSIGNED_SUM:
        return real_print(context->text, (uint16_t)total.sum);
    default:
        return NULL;
    }
}

// What a mark stands for; NULL if it has no meaning here.
static const char *mark_text(mark_context *context, int mark)
{
    const recording *whole = context->facts->recording;
    if (mark == MARK)
        return "$";
    if (mark == MARK_NAME)
        return record_name(context);
    if (whole->signal_count == 0)
        return NULL;
    switch (mark) {
    case MARK_SIGNAL_COUNT:
        return real_print(context->text, (double)whole->signal_count);
    case MARK_RATE:
        return real_print(context->text, whole->signals[0].rate / whole->signals[0].frame_samples);
    case MARK_LENGTH:
        return real_print(context->text, (double)whole->frame_count);
    default:
        return signal_mark_text(context, mark);
    }
}

// Making.

typedef struct {
    mark_context context;
    byte_buffer *out;
    const char *done; // The text up to here is in the template.
    bool unsigned_sums;
} maker;

static void put_mark(byte_buffer *out, int mark)
{
    buffer_put_byte(out, MARK);
    buffer_put_byte(out, (uint8_t)mark);
}

void template_put_text(byte_buffer *out, span text)
{
    for (const char *at = text.start; at < text.end; at++) {
        if (*at == MARK)
            buffer_put_byte(out, MARK);
        buffer_put_byte(out, (uint8_t)*at);
    }
}

void template_put_end(byte_buffer *out)
{
    put_mark(out, MARK_END);
}

static void copy_up_to(maker *make, const char *end)
{
    template_put_text(make->out, (span){make->done, end});
    make->done = end;
}

// Puts the mark in place of a field that is its text, or starts with that and then `suffix`.
static bool substitute(maker *make, span field, int mark, const char *suffix)
{
    const char *text = mark_text(&make->context, mark);
    span rest = field;
    if (!text || !*text || !span_take(&rest, text))
        return false;
    const char *end = rest.start;
    if (span_size(rest) > 0 && !(suffix && span_take(&rest, suffix)))
        return false;
    copy_up_to(make, field.start);
    put_mark(make->out, mark);
    make->done = end;
    return true;
}

static void put_signal(maker *make, const signal_line *line, const tally *total)
{
    put_mark(make->out, MARK_NEXT_SIGNAL);
    substitute(make, line->file, MARK_NAME, "");
    substitute(make, line->gain_text, MARK_GAIN, ".");
    bool baseline_first = line->baseline_text.start < line->units.start;
    if (baseline_first)
        substitute(make, line->baseline_text, MARK_BASELINE, NULL);
    substitute(make, line->units, MARK_UNITS, NULL);
    if (!baseline_first)
        substitute(make, line->baseline_text, MARK_BASELINE, NULL);
    if (total->started && !total->fixed) {
        // Differences are counted from the first value, so that must stay.
        if (line->format->kind != STORED_DIFFERENCES)
            substitute(make, line->first_text, MARK_FIRST, NULL);
        bool is_unsigned = line->checksum >= 0 && make->unsigned_sums;
        substitute(make, line->checksum_text, is_unsigned ? MARK_UNSIGNED_SUM : MARK_SIGNED_SUM,
                   NULL);
    }
    substitute(make, line->label, MARK_LABEL, NULL);
    copy_up_to(make, line->line.end);
}

static void put_signals(maker *make, const wfdb_header *header)
{
    byte_buffer *out = make->out;
    size_t run_start = 0; // Of the last lines that are all alike.
    size_t run_length = 0;
    size_t line_size = 0;
    for (size_t i = 0; i < header->signal_count && !out->failed; i++) {
        copy_up_to(make, header->signals[i].line.start);
        size_t start = out->size;
        make->context.signal = i;
        put_signal(make, &header->signals[i], &make->context.facts->tallies[i]);
        bool alike = !out->failed && start == run_start + run_length * line_size &&
                     out->size - start == line_size &&
                     memcmp(out->data + run_start, out->data + start, line_size) == 0;
        run_start = alike ? run_start : start;
        run_length = alike ? run_length + 1 : 1;
        line_size = out->size - start;
    }
    if (run_length > 1) {
        out->size = run_start + line_size;
        put_mark(out, MARK_OTHER_SIGNALS);
    }
}

void template_make(const wfdb_header *header, const template_facts *facts, byte_buffer *out)
{
    maker make = {.context = {facts, SIZE_MAX, ""}, .out = out, .done = header->text.start};
    for (size_t i = 0; i < header->signal_count; i++)
        make.unsigned_sums |= header->signals[i].checksum > INT16_MAX;
    substitute(&make, header->name, MARK_NAME, ".");
    substitute(&make, header->count_text, MARK_SIGNAL_COUNT, NULL);
    substitute(&make, header->rate_text, MARK_RATE, ".");
    substitute(&make, header->length_text, MARK_LENGTH, NULL);
    put_signals(&make, header);
    copy_up_to(&make, header->text.end);
}

// Expanding.

// Stops at the end of the template. False if it has a mark without meaning, or is too long.
static bool expand(byte_reader *in, mark_context *context, byte_buffer *out)
{
    // Lossy samples can have longer checksums than the header had.
    const size_t longest = 2 * (size_t)MAX_HEADER_SIZE;
    size_t limit = out->size + longest;
    byte_reader line = {0}; // At the last MARK_NEXT_SIGNAL.
    // Marks can stand for nothing, so the size alone would not bound the time.
    for (size_t steps = 0; in->left > 0; steps++) {
        if (out->size > limit || steps > longest)
            return false;
        byte_reader before = *in;
        uint8_t byte = reader_byte(in);
        int mark = byte == MARK ? reader_byte(in) : -1;
        if (mark == MARK_END)
            break;
        if (mark < 0) {
            buffer_put_byte(out, byte);
        } else if (mark == MARK_NEXT_SIGNAL) {
            line = before;
            context->signal++;
        } else if (mark == MARK_OTHER_SIGNALS && line.next) {
            if (context->signal + 1 < context->facts->recording->signal_count)
                *in = line;
        } else {
            const char *text = mark_text(context, mark);
            if (!text)
                return false;
            buffer_put(out, text, strlen(text));
        }
    }
    return true;
}

ecgz_status template_expand(byte_reader *in, const template_facts *facts, byte_buffer *out,
                            ecgz_error *error)
{
    mark_context context = {facts, SIZE_MAX, ""};
    if (!expand(in, &context, out))
        return FAIL(error, ECGZ_ERROR_DAMAGED, "the WFDB header does not fit the signals");
    return out->failed ? FAIL_MEMORY(error) : ECGZ_OK;
}

ecgz_status template_parse(byte_reader *in, const template_facts *facts, arena *memory,
                           wfdb_header *header, ecgz_error *error)
{
    byte_buffer text = {0};
    ecgz_status status = template_expand(in, facts, &text, error);
    span copy = span_over(arena_copy(memory, text.data, text.size), text.size);
    buffer_free(&text);
    TRY(status);
    if (memory->failed)
        return FAIL_MEMORY(error);
    status = header_parse(copy, facts->name, NULL, memory, header, error);
    if (status == ECGZ_OK || status == ECGZ_ERROR_MEMORY)
        return status;
    return FAIL(error, ECGZ_ERROR_DAMAGED, "the stored WFDB header cannot be read");
}
