#include "base/growable.h"

#include <string.h>

#include "base/error.h"
#include "base/numbers.h"

enum {
    MAX_STRUCT_SIZE = 4096
};

void growable_init(const growable_type *type, void *theirs, size_t size)
{
    memset(theirs, 0, size);
    memcpy(theirs, type->defaults, MIN(size, type->size));
    memcpy(theirs, &size, MIN(size, sizeof size));
}

ecgz_status fail_unset_size(const char *name, ecgz_error *error)
{
    return FAIL(error, ECGZ_ERROR_ARGUMENT, "the size field of an %s is not set", name);
}

ecgz_status growable_adopt(const growable_type *type, const void *theirs, void *ours,
                           ecgz_error *error)
{
    memcpy(ours, type->defaults, type->size);
    if (!theirs)
        return ECGZ_OK;
    size_t size;
    memcpy(&size, theirs, sizeof size);
    if (size < type->first_size || size > MAX_STRUCT_SIZE)
        return fail_unset_size(type->name, error);
    for (size_t i = type->size; i < size; i++) {
        if (((const char *)theirs)[i] != 0)
            return FAIL(error, ECGZ_ERROR_UNSUPPORTED,
                        "an %s sets a field from a later release of ecgz", type->name);
    }
    memcpy(ours, theirs, MIN(size, type->size));
    memcpy(ours, &type->size, sizeof size);
    return ECGZ_OK;
}
