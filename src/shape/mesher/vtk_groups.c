/* Gmsh writes each cell's group into a VTK file as CellEntityIds, but not every version reads them back. */
#include "shape/mesher/mesher.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *after(const char *at, const char *end, const char *mark) {
    const char *found = at ? memmem(at, end - at, mark, strlen(mark)) : NULL;
    return found ? found + strlen(mark) : NULL;
}

static int take_text(const char **at, const char *end) {
    char word[12] = "";
    while (*at < end && (unsigned char)**at <= ' ') ++*at;
    for (size_t i = 0; *at < end && (unsigned char)**at > ' '; ++*at)
        if (i + 1 < sizeof word) word[i++] = **at;
    return (int)strtol(word, NULL, 10);
}

static int take_big_endian(const char **at, const char *end) {
    unsigned value = 0;
    for (int i = 0; i < 4 && *at < end; i++) value = value << 8 | (unsigned char)*(*at)++;
    return (int)value;
}

void read_vtk_groups(job *j) {
    struct stat status;
    const int file = open(j->path, O_RDONLY | O_CLOEXEC);
    const char *data = file >= 0 && fstat(file, &status) == 0
                           ? mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE, file, 0)
                           : MAP_FAILED;
    if (file >= 0) close(file);
    if (data == MAP_FAILED) return;
    const char *end = data + status.st_size, *header = after(data, end, "\nDATASET");
    const char *at = after(after(after(header, end, "SCALARS CellEntityIds int"), end, "LOOKUP_TABLE"), end, "\n");
    if (!at) return;
    const bool binary = after(data, header, "\nBINARY");
    const size_t count = count_elements(j, -1, -1);
    j->element_entities = (tags){count + 1, TA_NEW(&j->pool, int, count + 1)};
    check_pool(j);
    for (size_t i = 1; i <= count; i++)
        j->element_entities.values[i] = (binary ? take_big_endian : take_text)(&at, end);
}
