// Files and programs from later releases.
#include <ecgz/ecgz.h>

#include "base/growable.h"
#include "entropy/models.h"
#include "support/streams.h"

static void a_later_format_is_said_to_be_one(void **state)
{
    (void)state;
    byte_buffer stream = {0};
    buffer_printf(&stream, "ECGZ%cwhatever that format holds", ECGZ_FORMAT + 1);
    ecgz_decode_options options = default_decode_options();
    for (int salvage = 0; salvage < 2; salvage++) {
        options.salvage = salvage;
        assert_unreadable(&stream, &options, ECGZ_ERROR_UNSUPPORTED,
                          "format 2, which needs a later release");
    }
    buffer_free(&stream);
}

static void an_unknown_method_is_said_to_be_one(void **state)
{
    (void)state;
    byte_buffer settings = {0};
    range_coder coder = range_encoder(&settings);
    code_golomb(&coder, 0, 40);
    range_encoder_finish(&coder);
    byte_buffer stream = {0};
    signature_write(&stream);
    chunk_write(&stream, (chunk_name){.kind = CHUNK_RUN}, settings.data, settings.size);

    test_source pipe = {.stream = &stream, .in_order = true};
    ecgz_error error;
    ecgz_decoder *decoder;
    assert_failure(open_test_source(&pipe, NULL, &decoder, &error), &error, ECGZ_ERROR_UNSUPPORTED,
                   "unknown method, number 40");
    ecgz_decode_options options = default_decode_options();
    options.salvage = true;
    assert_unreadable(&stream, &options, ECGZ_ERROR_UNSUPPORTED, "unknown method, number 40");
    buffer_free(&stream);
    buffer_free(&settings);
}

static void grown_options_work_until_a_new_field_is_set(void **state)
{
    (void)state;
    struct {
        ecgz_options known;
        int added;
    } options = {.added = 1};
    struct {
        ecgz_decode_options known;
        int added;
    } reading = {.added = 1};
    ecgz_options_init(&options.known, sizeof options);
    ecgz_decode_options_init(&reading.known, sizeof reading);
    options.known.lossless = true;
    test_signals set = test_ecg(1, 100);
    byte_buffer stream = encode_test_signals(&set, &options.known);
    ecgz_decoded *decoded = decode_test_stream(&stream, &reading.known);
    assert_same_samples(&set, decoded);

    options.added = reading.added = 1;
    assert_refused(&set, &options.known, ECGZ_ERROR_UNSUPPORTED, "later release");
    assert_unreadable(&stream, &reading.known, ECGZ_ERROR_UNSUPPORTED, "later release");
    assert_refused(&set, &(ecgz_options){0}, ECGZ_ERROR_ARGUMENT, "size field");
    ecgz_decoded_free(decoded);
    buffer_free(&stream);
    arena_free(&set.memory);
}

static void an_array_of_grown_signals_is_read_at_its_own_stride(void **state)
{
    (void)state;
    struct {
        ecgz_signal known;
        double added[3];
    } signals[2];
    for (int i = 0; i < 2; i++)
        ecgz_signal_init(&signals[i].known, sizeof signals[i]);
    signals[1].known.label = "second";
    ecgz_error error;
    void *data;
    size_t size;
    assert_ok(ecgz_encode(&signals[0].known, 2, NULL, (uint64_t[2]){0}, NULL, &data, &size, &error),
              error);
    ecgz_decoded *decoded = decode_test_stream(&(byte_buffer){.data = data, .size = size}, NULL);
    assert_string_equal(decoded->run->signals[1]->label, "second");
    ecgz_decoded_free(decoded);
    ecgz_free(data);
}

static void a_signal_or_a_summary_without_its_size_is_refused(void **state)
{
    (void)state;
    ecgz_error error;
    const ecgz_signal signal = {.rate = 360};
    const int32_t samples[] = {1};
    ecgz_measures measures = {.size = sizeof measures};
    assert_failure(ecgz_measure(&signal, samples, samples, 1, &measures, &error), &error,
                   ECGZ_ERROR_ARGUMENT, "size field");
    uint64_t *beats;
    size_t count;
    assert_failure(ecgz_find_beats(&signal, samples, 1, &beats, &count, &error), &error,
                   ECGZ_ERROR_ARGUMENT, "size field");
    assert_failure(ecgz_decompress_folder("absent", NULL, NULL, NULL, &(ecgz_summary){0}, &error),
                   &error, ECGZ_ERROR_ARGUMENT, "size field");
}

// The other way about: this library is the later one, and has added a field to the struct.
static void a_struct_from_an_earlier_release_gets_defaults_for_the_rest(void **state)
{
    (void)state;
    typedef struct {
        size_t size;
        size_t first;
        size_t added;
    } grown;
    static const grown DEFAULTS = {sizeof(grown), 1, 2};
    const growable_type type = {"example", &DEFAULTS, sizeof DEFAULTS, SIZE_THROUGH(grown, first)};
    grown theirs = {.added = 99};
    growable_init(&type, &theirs, SIZE_THROUGH(grown, first));
    assert_true(theirs.first == 1 && theirs.added == 99);
    theirs.first = 5;
    grown ours;
    ecgz_error error;
    assert_ok(growable_adopt(&type, &theirs, &ours, &error), error);
    assert_true(ours.first == 5 && ours.added == 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_later_format_is_said_to_be_one),
        cmocka_unit_test(an_unknown_method_is_said_to_be_one),
        cmocka_unit_test(grown_options_work_until_a_new_field_is_set),
        cmocka_unit_test(an_array_of_grown_signals_is_read_at_its_own_stride),
        cmocka_unit_test(a_signal_or_a_summary_without_its_size_is_refused),
        cmocka_unit_test(a_struct_from_an_earlier_release_gets_defaults_for_the_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
