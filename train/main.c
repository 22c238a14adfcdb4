// ecgz-train EPOCHS RECORDING... writes the source of the network's weights to standard output.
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

static void print_network(const network_weights *weights)
{
    printf("// Written by train/run. These numbers are part of the format.\n"
           "#include \"methods/codebook/plane/network.h\"\n\n"
           "// clang-format off\n"
           "const int16_t NETWORK_WEIGHTS[ROW_COUNT * NETWORK_WIDTH + 2 * OUTPUT_COUNT] = {\n");
    for (int row = 0; row < ROW_COUNT; row++)
        print_numbers(weights->rows[row], NETWORK_WIDTH);
    print_numbers(weights->rows[ROW_COUNT], 2 * OUTPUT_COUNT);
    printf("};\n// clang-format on\n");
}

static void train(network_example *examples, size_t count, int epochs)
{
    network_weights weights = {0};
    for (size_t i = 0; i < COUNT_OF(NETWORK_WEIGHTS); i++)
        weights.rows[i / NETWORK_WIDTH][i % NETWORK_WIDTH] = (float)NETWORK_WEIGHTS[i] / WEIGHT_ONE;
    double built_in = mean_bits(examples, count, &weights);
    descend(examples, count, epochs, &weights);
    fprintf(stderr, "%zu examples: %.4f bits each with the library's weights, %.4f with the new\n",
            count, built_in, mean_bits(examples, count, &weights));
    print_network(&weights);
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
    train((void *)examples.data, examples.size / sizeof(network_example), epochs);
    buffer_free(&examples);
    return 0;
}
