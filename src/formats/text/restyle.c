#include "formats/text/restyle.h"

#include "base/numbers.h"

typedef struct {
    const cell *read;
    cell_place place;
    byte_buffer *scratch;
} style_trial;

static bool prints_alike(const style_trial *trial, const cell_style *style)
{
    trial->scratch->size = 0;
    print_cell(trial->scratch, style, trial->read->value, trial->place.position);
    return span_equal(span_over(trial->scratch->data, trial->scratch->size), trial->read->text);
}

static bool is_quoted(const cell_style *style)
{
    return span_holds(span_over(style->affixes, style->prefix_size), '"');
}

// One cell does not show all of a style: 1.25 may be from a column that writes 1.50. So whatever
// the cell does not contradict is taken over from the style before.
static void inherit(const style_trial *trial, const cell_style *before, cell_style *style)
{
    static const struct {
        size_t offset;
        uint8_t bits;
    } TRAITS[] = {
        {offsetof(cell_style, decimals), UINT8_MAX},
        {offsetof(cell_style, whole_digits), UINT8_MAX},
        {offsetof(cell_style, exponent_digits), UINT8_MAX},
        {offsetof(cell_style, group), UINT8_MAX},
        {offsetof(cell_style, flags), STYLE_PLUS},
        {offsetof(cell_style, flags), STYLE_TRUE_MINUS},
        {offsetof(cell_style, flags), STYLE_BARE_MARK},
        {offsetof(cell_style, flags), STYLE_EXPONENT_PLUS},
    };
    // Outside quotes, a mark between thousands might be the delimiter.
    if (is_quoted(before) != is_quoted(style))
        return;
    for (size_t i = 0; i < COUNT_OF(TRAITS); i++) {
        cell_style tried = *style;
        uint8_t *trait = (uint8_t *)&tried + TRAITS[i].offset;
        *trait ^= (*trait ^ ((const uint8_t *)before)[TRAITS[i].offset]) & TRAITS[i].bits;
        if (prints_alike(trial, &tried))
            *style = tried;
    }
}

// Tells from two cells in a row whether their padding keeps the start or the end in place.
static alignment find_alignment(const style_follower *follower, cell_place now)
{
    cell_place last = follower->last;
    bool same_size = now.size == last.size;
    bool same_start = now.position + now.spaces == last.position + last.spaces;
    if (!follower->may_align)
        return ALIGN_NONE;
    if (now.spaces != last.spaces)
        return same_size ? ALIGN_RIGHT : same_start ? ALIGN_LEFT : ALIGN_NONE;
    return follower->styles.recent[0].alignment;
}

static bool make_style(const style_follower *follower, const style_trial *trial, cell_style *style)
{
    *style = trial->read->style;
    if (follower->mark_is_delimiter && !is_quoted(style))
        style->flags |= STYLE_QUOTED_FRACTION;
    if (!prints_alike(trial, style))
        return false;
    inherit(trial, &follower->styles.recent[0], style);
    style_align(style, find_alignment(follower, trial->place), follower->starts_with_delimiter,
                trial->place.position, trial->place.size);
    return true;
}

int follow_style(style_follower *follower, const cell *read, size_t position, byte_buffer *scratch)
{
    style_trial trial = {read, {position, span_size(read->text), 0}, scratch};
    while (read->text.start[trial.place.spaces] == ' ')
        trial.place.spaces++;

    style_list *styles = &follower->styles;
    int place = 0;
    while (place < RECENT_STYLES && !prints_alike(&trial, &styles->recent[place]))
        place++;
    cell_style made;
    if (place > 0 && place < RECENT_STYLES)
        style_list_promote(styles, place, styles->recent[place]);
    else if (place == STYLE_IS_NEW && make_style(follower, &trial, &made))
        style_list_promote(styles, RECENT_STYLES - 1, made);
    else if (place == STYLE_IS_NEW)
        place = STYLE_NOT_FOUND;
    follower->last = trial.place;
    return place;
}

bool style_is_close(const style_follower *follower, const cell *read)
{
    const cell_style *style = &follower->styles.recent[0];
    return style->alignment == ALIGN_NONE && style->prefix_size == read->style.prefix_size &&
           style->suffix_size == read->style.suffix_size &&
           memcmp(style->affixes, read->style.affixes, style->prefix_size + style->suffix_size) ==
               0;
}
