// Accepts every checksum, so that a fuzzer's changes reach the code behind them.
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The linker's --wrap option dictates the name.
// NOLINTBEGIN(bugprone-reserved-identifier)
bool __wrap_checksum_follows(const uint8_t *data, size_t size, int width);

bool __wrap_checksum_follows(const uint8_t *data, size_t size, int width)
{
    (void)data;
    (void)size;
    (void)width;
    return true;
}
// NOLINTEND(bugprone-reserved-identifier)
