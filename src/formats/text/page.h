// The side stream of a text file is a row of pages. Each tells how some lines differ from what the
// layout and the samples predict, column by column, so that like bytes stand together.
#ifndef ECGZ_FORMATS_TEXT_PAGE_H
#define ECGZ_FORMATS_TEXT_PAGE_H

#include "formats/text/layout.h"

enum {
    MAX_PAGE_LINES = 1 << 20,
    RECENT_STYLES = 8,
    MAX_REMEMBERED_TEXT = 63,
    // The corrections that each signal remembers, in a table of up to so many columns and beyond.
    MAX_NARROW_COLUMNS = 64,
    NARROW_SLOTS = 4096,
    WIDE_SLOTS = 64,
};

// The numbers in these enums are stored in files.

typedef enum {
    LINE_TEXT = 0,   // The line is no row, but this text.
    LINE_ENDING = 1, // Lines end so from now on.
    LINE_CELLS = 2,  // Rows have so many cells from now on.
} line_edit;

typedef enum {
    EDIT_TEXT = 0, // The cell is this text.
    EDIT_MINUS_ZERO = 1,
    EDIT_NEW_STYLE = 2,
    EDIT_RECENT_STYLE = 3, // Plus the style's place in the list.
} cell_edit;

// The styles of a column; the first is in force.
typedef struct {
    cell_style recent[RECENT_STYLES];
} style_list;

static inline void style_list_fill(style_list *list, const cell_style *style)
{
    for (int i = 0; i < RECENT_STYLES; i++)
        list->recent[i] = *style;
}

// Puts `style` first, and closes up the list over the one at `place`.
static inline void style_list_promote(style_list *list, int place, cell_style style)
{
    memmove(list->recent + 1, list->recent, (size_t)place * sizeof style);
    list->recent[0] = style;
}

// What a cell without a number holds, unless an edit says otherwise.
typedef struct {
    uint8_t size;
    char bytes[MAX_REMEMBERED_TEXT];
} remembered_text;

static inline void remember_text(remembered_text *memory, span text)
{
    if (span_size(text) > MAX_REMEMBERED_TEXT)
        return;
    memory->size = (uint8_t)span_size(text);
    memcpy(memory->bytes, text.start, memory->size);
}

// A program that scaled its samples in a way that the grid does not follow still printed each
// sample alike every time. So a signal's corrections are stored less the last of the same sample.
typedef struct {
    struct past_correction {
        int64_t index;
        uint64_t correction;
    } * slots;
    size_t slot_count;
} correction_memory;

static inline correction_memory correction_memory_new(const text_layout *layout, size_t column,
                                                      arena *memory)
{
    const column_layout *own = &layout->columns[column];
    size_t count = layout->column_count <= MAX_NARROW_COLUMNS ? NARROW_SLOTS : WIDE_SLOTS;
    if (own->role != ROLE_SIGNAL || own->grid.kind == GRID_DECIMAL)
        return (correction_memory){0};
    return (correction_memory){arena_alloc(memory, count, sizeof(struct past_correction)), count};
}

static inline uint64_t recall_correction(const correction_memory *past, int64_t index)
{
    const struct past_correction *slot =
        past->slots ? &past->slots[(uint64_t)index & (past->slot_count - 1)] : NULL;
    return slot && slot->index == index ? slot->correction : 0;
}

static inline void remember_correction(correction_memory *past, int64_t index, uint64_t correction)
{
    if (past->slots)
        past->slots[(uint64_t)index & (past->slot_count - 1)] =
            (struct past_correction){index, correction};
}

#endif
