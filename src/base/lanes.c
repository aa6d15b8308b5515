#include "base/lanes.h"

#ifdef __x86_64__
#include <sys/platform/x86.h>

/* By the C library's view of the processor, so that GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX512F hides a feature. */
int ta_register_width(void) {
    if (!CPU_FEATURE_ACTIVE(AVX2) || !CPU_FEATURE_ACTIVE(FMA)) return 2;
    return CPU_FEATURE_ACTIVE(AVX512F) ? 8 : 4;
}
#else
int ta_register_width(void) { return 2; }
#endif
