// Any bytes as a block of the method FUZZ_METHOD.
#include <string.h>

#include "fuzz.h"
#include "method_case.h"
#include "methods/table.h"

static void check_shape(void *context, const shape_view *shape)
{
    const method_case *subject = context;
    require(shape->track < subject->track_count, "a shape belongs to a track");
    require(shape->anchor <= shape->length, "a shape holds its anchor");
}

static ecgz_status decode(method_case *subject, byte_reader in, ecgz_simd simd)
{
    ecgz_method method;
    require(ecgz_method_from_name(FUZZ_METHOD, &method, NULL) == ECGZ_OK, "the method exists");
    block_report report = {.on_shape = check_shape, .context = subject};
    decode_job job = {subject->tracks, subject->track_count, machine_detect(1, simd), &report};
    return method_by_number(method)->decode(&job, in, NULL);
}

static void check_samples(const track *decoded, const track *again)
{
    bool within = true;
    for (size_t i = 0; i < decoded->count; i++)
        within &= (decoded->low <= decoded->samples[i]) & (decoded->samples[i] <= decoded->high);
    require(within, "samples are within their range");
    require(memcmp(decoded->samples, again->samples, decoded->count * sizeof(int32_t)) == 0,
            "the samples depend on neither the instruction set nor what the room held");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    arena memory = {0};
    byte_reader in = reader_over(data, size);
    byte_reader same = in;
    method_case first = method_case_read(&in, &memory);
    method_case second = method_case_read(&same, &memory);
    require(!memory.failed, "there is memory for the tracks");
    for (size_t i = 0; i < second.track_count; i++)
        memset(second.tracks[i].samples, 0x5a, second.tracks[i].count * sizeof(int32_t));

    ecgz_status status = in.failed ? ECGZ_ERROR_DAMAGED : decode(&first, in, ECGZ_SIMD_BEST);
    require(status == ECGZ_OK || status == ECGZ_ERROR_DAMAGED || status == ECGZ_ERROR_UNSUPPORTED,
            "bad bytes are called damaged, or from a later format");
    if (status == ECGZ_OK) {
        require(decode(&second, in, ECGZ_SIMD_PORTABLE) == ECGZ_OK, "all instruction sets agree");
        for (size_t i = 0; i < first.track_count; i++)
            check_samples(&first.tracks[i], &second.tracks[i]);
    }
    arena_free(&memory);
    return 0;
}
