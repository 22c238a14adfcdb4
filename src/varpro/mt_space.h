// Architecture spaces: the pole configurations that a search chooses among (section V-B).
#ifndef ECGZ_VARPRO_MT_SPACE_H
#define ECGZ_VARPRO_MT_SPACE_H

#include "base/error.h"
#include "varpro/mt.h"

enum {
    MT_MAX_ARCHITECTURES = 64 // Table II has six bits for a beat's architecture.
};

// The swarm moves between neighbours in the list, so it should be in order of complexity.
typedef struct {
    size_t count; // At least 1.
    mt_architecture architectures[MT_MAX_ARCHITECTURES];
} mt_space;

// The paper's Table I. Its virtual dimension d is the index plus one.
extern const mt_space mt_table_one;

// Reads multiplicities such as "2,4;8;4,4,6", in the order given. NULL gives Table I.
ecgz_status mt_space_parse(const char *text, mt_space *space, ecgz_error *error);

#endif
