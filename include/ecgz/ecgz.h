// ecgz: compression of ECG and other biosignals. Includes every public header.
#ifndef ECGZ_H
#define ECGZ_H

#include <ecgz/codec.h>
#include <ecgz/compare.h>
#include <ecgz/error.h>
#include <ecgz/fit.h>
#include <ecgz/measure.h>
#include <ecgz/options.h>
#include <ecgz/recording.h>

// The release that a program is compiled against.
#define ECGZ_VERSION_MAJOR 1
#define ECGZ_VERSION_MINOR 0
#define ECGZ_VERSION_PATCH 0
#define ECGZ_VERSION "1.0.0"

#ifdef __cplusplus
extern "C" {
#endif

// The release of the library that is running, such as "1.0.0".
ECGZ_API const char *ecgz_version(void);

#ifdef __cplusplus
}
#endif

#endif
