#include "methods/table.h"

#include <string.h>

#include "base/numbers.h"
#include "methods/codebook/codebook.h"
#include "methods/paper/paper.h"

#ifdef ECGZ_DECODER_ONLY
#define ENCODER(function) NULL
#else
#define ENCODER(function) function
#endif

static const method_row METHODS[] = {
    [ECGZ_METHOD_CODEBOOK] = {"codebook", ENCODER(codebook_encode), codebook_decode, false, NULL},
    [ECGZ_METHOD_BASIC] = {"basic", ENCODER(basic_encode), rational_decode, true,
                           ENCODER(rational_check)},
    [ECGZ_METHOD_ALIGNED] = {"aligned", ENCODER(aligned_encode), rational_decode, true,
                             ENCODER(rational_check)},
    [ECGZ_METHOD_BSPLINE] = {"bspline", ENCODER(bspline_encode), bspline_decode, false, NULL},
    [ECGZ_METHOD_HERMITE] = {"hermite", ENCODER(hermite_encode), hermite_decode, false, NULL},
    [ECGZ_METHOD_AWT] = {"awt", ENCODER(awt_encode), packets_decode, false, NULL},
    [ECGZ_METHOD_AWPT] = {"awpt", ENCODER(awpt_encode), packets_decode, false, NULL},
};

const method_row *method_by_number(ecgz_method number)
{
    return (size_t)number < COUNT_OF(METHODS) && METHODS[number].name ? &METHODS[number] : NULL;
}

const char *ecgz_method_name(ecgz_method method)
{
    const method_row *row = method_by_number(method);
    return row ? row->name : NULL;
}

ecgz_status ecgz_method_from_name(const char *name, ecgz_method *method, ecgz_error *error)
{
    byte_buffer names = {0};
    for (size_t i = 0; i < COUNT_OF(METHODS); i++) {
        if (METHODS[i].name && strcmp(name, METHODS[i].name) == 0) {
            buffer_free(&names);
            *method = (ecgz_method)i;
            return ECGZ_OK;
        }
        if (METHODS[i].name)
            buffer_printf(&names, "%s%s", i > 0 ? ", " : "", METHODS[i].name);
    }
    error_set(error, ECGZ_ERROR_ARGUMENT, "there is no method '%.100s'; the methods are %s", name,
              names.failed ? "in the manual" : (const char *)names.data);
    buffer_free(&names);
    return ECGZ_ERROR_ARGUMENT;
}
