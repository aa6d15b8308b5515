/* How much memory there is. */
#ifndef TA_BASE_MEMORY_H
#define TA_BASE_MEMORY_H

/* What this process may still take: the least of the machine's free memory, its container's limit and its own. */
double ta_memory_available_bytes(void);

#endif
