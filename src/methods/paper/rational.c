#include "methods/paper/rational.h"

#include <string.h>

enum {
    ARCHITECTURE_BITS = 6,
    MULTIPLICITY_ORDER = 3,
    ENDPOINT_ORDER = 10,
    LARGEST_LEAST_NORM = LARGEST_SCALE_CODE - LAST_NORM * NORM_STRIDE,
};

static size_t code_from_one(field_stream *stream, size_t largest, size_t value)
{
    return 1 + code_up_to(stream, largest - 1, value - 1);
}

static void code_architecture(field_stream *stream, mt_architecture *architecture)
{
    architecture->pole_count =
        (uint8_t)code_from_one(stream, MT_MAX_POLES, architecture->pole_count);
    uint64_t total = 0;
    for (size_t i = 0; i < architecture->pole_count; i++) {
        uint64_t multiplicity =
            code_exp_golomb(stream, MULTIPLICITY_ORDER, architecture->multiplicity[i]);
        total += multiplicity;
        fields_require(stream, multiplicity >= 1 && total <= MT_MAX_COEFFICIENTS);
        architecture->multiplicity[i] = (uint8_t)multiplicity;
    }
}

static bool is_table_one(const mt_space *space)
{
    return space->count == mt_table_one.count &&
           !memcmp(space->architectures, mt_table_one.architectures,
                   space->count * sizeof(mt_architecture));
}

static void code_space(field_stream *stream, mt_space *space)
{
    if (code_field(stream, 1, is_table_one(space))) {
        *space = mt_table_one;
        return;
    }
    space->count = code_from_one(stream, MT_MAX_ARCHITECTURES, space->count);
    for (size_t d = 0; d < space->count; d++)
        code_architecture(stream, &space->architectures[d]);
}

void code_rational_header(field_stream *stream, rational_header *header)
{
    code_space(stream, &header->space);
    header->pole_bits = (int)code_from_one(stream, MAX_POLAR_BITS, (size_t)header->pole_bits);
    header->coefficient_bits =
        (int)code_from_one(stream, MAX_POLAR_BITS, (size_t)header->coefficient_bits);
    header->lowest_endpoint =
        unzigzag(code_exp_golomb(stream, ENDPOINT_ORDER, zigzag(header->lowest_endpoint)));
    header->endpoint_range = code_exp_golomb(stream, ENDPOINT_ORDER, header->endpoint_range);
    header->least_norm = (int)code_up_to(stream, LARGEST_LEAST_NORM, (uint64_t)header->least_norm);
}

static void code_polar(field_stream *stream, int bits, polar_code *codes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        codes[i].angle = (uint16_t)code_field(stream, bits, codes[i].angle);
        codes[i].radius = (uint16_t)code_field(stream, bits, codes[i].radius);
    }
}

static void code_shape(field_stream *stream, const rational_header *header, rational_shape *shape)
{
    shape->norm = (int)code_field(stream, NORM_BITS, (uint64_t)shape->norm);
    if (shape->norm == 0)
        return;
    mt_choice *choice = &shape->choice;
    choice->architecture = code_field(stream, ARCHITECTURE_BITS, choice->architecture);
    if (!fields_require(stream, choice->architecture < header->space.count))
        return;
    const mt_architecture *architecture = &header->space.architectures[choice->architecture];
    code_polar(stream, header->pole_bits, choice->poles, architecture->pole_count);
    code_polar(stream, header->coefficient_bits, shape->coefficients,
               mt_coefficient_count(architecture));
}

void code_average_beat(field_stream *stream, rational_header *header)
{
    header->average_length = code_up_to(stream, MAX_SEGMENT_LENGTH, header->average_length);
    if (header->average_length > 0)
        code_shape(stream, header, &header->average);
}

void code_rational_beat(field_stream *stream, const rational_header *header, rational_beat *beat)
{
    beat->first = (int)code_field(stream, ENDPOINT_BITS, (uint64_t)beat->first);
    beat->last = (int)code_field(stream, ENDPOINT_BITS, (uint64_t)beat->last);
    code_shape(stream, header, &beat->shape);
}

mt_system system_of(const rational_header *header, const mt_choice *choice)
{
    mt_system system = {.architecture = header->space.architectures[choice->architecture]};
    for (size_t i = 0; i < system.architecture.pole_count; i++)
        system.poles[i] = polar_value(choice->poles[i], header->pole_bits);
    return system;
}

void synthesize_shape(const rational_header *header, const rational_shape *shape, double *values,
                      size_t count)
{
    if (shape->norm == 0) {
        memset(values, 0, count * sizeof *values);
        return;
    }
    mt_system system = system_of(header, &shape->choice);
    double norm = norm_value(header, shape->norm);
    complex_number coefficients[MT_MAX_COEFFICIENTS];
    for (size_t j = 0; j < mt_coefficient_count(&system.architecture); j++)
        coefficients[j] =
            complex_scale(norm, polar_value(shape->coefficients[j], header->coefficient_bits));
    mt_synthesize(&system, coefficients, values, count);
}

void add_line(double first, double last, double *values, size_t count)
{
    double slope = count > 1 ? (last - first) / (double)(count - 1) : 0;
    for (int i = 0; i < (int)count; i++)
        values[i] += first + slope * i;
}
