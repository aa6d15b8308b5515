/* Eight doubles at once, in the widest instructions that the processor has. */
#ifndef TA_BASE_LANES_H
#define TA_BASE_LANES_H

enum { TA_LANES = 8 };

typedef double ta_lanes __attribute__((vector_size(TA_LANES * sizeof(double)), may_alias));

/* Marks a function of plain loops, which the compiler vectorises for each instruction set. */
#if defined(__x86_64__) && !defined(__clang__)
#define TA_CLONED __attribute__((target_clones("avx512f", "fma", "default")))
#else
#define TA_CLONED
#endif

/* How many doubles a register holds: 8 with AVX-512, 4 with AVX2 and FMA, and otherwise 2. */
int ta_register_width(void);

/* A vector wider than a register is kept in memory, and is five times slower. So a file of vector loops is compiled
 * once for each TA_WIDTH, works on a ta_lanes in parts, and defines TA_VARIANT(name). Its header declares
 * TA_VARIANTS(name), and callers take TA_BEST(name). */
#define TA_VARIANTS(name) name##_2, name##_4, name##_8
#define TA_BEST(name) (ta_register_width() == 8 ? name##_8 : ta_register_width() == 4 ? name##_4 : name##_2)

#ifdef TA_WIDTH
#define TA_PASTE(name, width) name##_##width
#define TA_OF_WIDTH(name, width) TA_PASTE(name, width)
#define TA_VARIANT(name) TA_OF_WIDTH(name, TA_WIDTH)

enum { TA_PARTS = TA_LANES / TA_WIDTH };
typedef double ta_register __attribute__((vector_size(TA_WIDTH * sizeof(double)), may_alias));
#define TA_PART(lanes, h) (((ta_register *)&(lanes))[h])
#define TA_EACH_PART(h) _Pragma("GCC unroll 4") for (int h = 0; (h) < TA_PARTS; (h)++) // NOLINT: it declares h.
#endif

#endif
