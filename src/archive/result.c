#include "archive/result.h"

#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/error.h"

typedef struct {
    ecgz_result lent; // First, so that a pointer to it is one to the whole.
    ecgz_info info;
    ecgz_quality targets;
    ecgz_quality reached;
    arena memory;
} owned_result;

static const char *copy_text(arena *memory, const char *text)
{
    return text ? arena_copy(memory, text, strlen(text)) : NULL;
}

ecgz_status result_copy(const ecgz_result *borrowed, ecgz_result **copy, ecgz_error *error)
{
    if (!copy)
        return ECGZ_OK;
    owned_result *self = calloc(1, sizeof *self);
    if (!self)
        return FAIL_MEMORY(error);
    arena *memory = &self->memory;
    self->targets = *borrowed->info->targets;
    self->reached = *borrowed->info->reached;
    self->info = *borrowed->info;
    self->info.targets = &self->targets;
    self->info.reached = &self->reached;
    self->info.note = copy_text(memory, borrowed->info->note);
    self->lent = *borrowed;
    self->lent.info = &self->info;
    self->lent.input = copy_text(memory, borrowed->input);
    self->lent.output = copy_text(memory, borrowed->output);
    self->lent.found = copy_text(memory, borrowed->found);
    self->lent.gaps = arena_copy(memory, borrowed->gaps, 2 * borrowed->gap_count * sizeof(double));
    *copy = &self->lent;
    return result_settle(copy, memory->failed ? FAIL_MEMORY(error) : ECGZ_OK);
}

ecgz_status result_settle(ecgz_result **result, ecgz_status status)
{
    if (result && status != ECGZ_OK) {
        ecgz_result_free(*result);
        *result = NULL;
    }
    return status;
}

void ecgz_result_free(ecgz_result *result)
{
    owned_result *self = (owned_result *)result;
    if (self)
        arena_free(&self->memory);
    free(self);
}
