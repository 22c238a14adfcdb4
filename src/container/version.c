#include <ecgz/ecgz.h>

const char *ecgz_version(void)
{
    return ECGZ_VERSION;
}
