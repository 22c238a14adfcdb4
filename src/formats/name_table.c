#include "formats/name_table.h"

#include <string.h>

#include <xxhash.h>

enum {
    FIRST_CAPACITY = 16
};

struct name_slot {
    const char *name;
    const void *value;
};

// The name's slot, or the empty one where it belongs.
static struct name_slot *slot_of(const name_table *table, const char *name)
{
    size_t mask = table->capacity - 1;
    size_t at = XXH32(name, strlen(name), 0) & mask;
    while (table->slots[at].name && strcmp(table->slots[at].name, name) != 0)
        at = (at + 1) & mask;
    return &table->slots[at];
}

static bool grow(name_table *table, arena *memory)
{
    name_table larger = *table;
    larger.capacity = table->capacity ? 2 * table->capacity : FIRST_CAPACITY;
    larger.slots = arena_alloc(memory, larger.capacity, sizeof *larger.slots);
    if (!larger.slots)
        return false;
    for (size_t i = 0; i < table->capacity; i++)
        if (table->slots[i].name)
            *slot_of(&larger, table->slots[i].name) = table->slots[i];
    *table = larger;
    return true;
}

const void *name_table_find(const name_table *table, const char *name)
{
    return table->capacity ? slot_of(table, name)->value : NULL;
}

void name_table_add(name_table *table, arena *memory, const char *name, const void *value)
{
    if (!name || (2 * table->count >= table->capacity && !grow(table, memory)))
        return;
    struct name_slot *slot = slot_of(table, name);
    if (!slot->name) {
        *slot = (struct name_slot){name, value};
        table->count++;
    }
}
