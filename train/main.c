// ecgz-train EPOCHS RECORDING... writes the source of the networks' weights to standard output.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "descent.h"
#include "examples.h"

static void print_numbers(const float *weights, int count)
{
    for (int i = 0; i < count; i++)
        printf("%s%ld,%s", i % 16 ? "" : "    ", lrintf(weights[i] * WEIGHT_ONE),
               i % 16 == 15 || i == count - 1 ? "\n" : " ");
}

static void print_network(const char *name, int width, const network_weights *weights)
{
    printf("static const int16_t %s[ROW_COUNT * %s_NETWORK + 2 * OUTPUT_COUNT] = {\n", name, name);
    for (int row = 0; row < ROW_COUNT; row++)
        print_numbers(weights->rows[row], width);
    print_numbers(weights->rows[ROW_COUNT], 2 * OUTPUT_COUNT);
    printf("};\n\n");
}

static void train(const char *name, int width, int epochs, byte_buffer *examples)
{
    network_weights weights;
    size_t count = examples->size / sizeof(network_example);
    double bits = descend((void *)examples->data, count, width, epochs, &weights);
    fprintf(stderr, "%d units: %.4f bits for each of %zu examples\n", width, bits, count);
    print_network(name, width, &weights);
}

int main(int count, char **arguments)
{
    int epochs = count > 2 ? (int)strtol(arguments[1], NULL, 10) : 0;
    if (epochs < 1) {
        fprintf(stderr, "usage: ecgz-train EPOCHS RECORDING...\n");
        return 2;
    }
    byte_buffer examples = {0};
    for (int i = 2; i < count; i++) {
        ecgz_error error;
        if (collect_examples(arguments[i], &examples, &error) != ECGZ_OK) {
            fprintf(stderr, "ecgz-train: %s\n", error.message);
            buffer_free(&examples);
            return 1;
        }
    }
    printf("// Written by train/run. Files depend on these numbers: new ones make a new network.\n"
           "#include \"methods/codebook/plane/network.h\"\n\n// clang-format off\n");
    train("NARROW", NARROW_NETWORK, epochs, &examples);
    train("WIDE", WIDE_NETWORK, epochs, &examples);
    printf("// clang-format on\n\nconst network NETWORKS[NETWORK_COUNT] = "
           "{{NARROW_NETWORK, NARROW}, {WIDE_NETWORK, WIDE}};\n");
    buffer_free(&examples);
    return 0;
}
