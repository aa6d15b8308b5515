/* Whatever a WAV file's header says, the samples that we unpack ourselves lie inside the file and within full scale. */
#include <fcntl.h>
#include <math.h>

#include "input.h"
#include "output/audio/riff.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const int file = open(input_file(data, size), O_RDONLY | O_CLOEXEC);
    const ta_riff riff = ta_riff_inspect(file, (int64_t)size);
    require(riff.data_size >= 0 && riff.data_offset + riff.data_size <= (int64_t)size);
    if (riff.packing == TA_PACKED_LOW || riff.packing == TA_PACKED_HIGH) {
        const int64_t count = riff.data_size / 4;
        double *samples = calloc((size_t)count + 1, sizeof *samples);
        require(samples && ta_riff_read(file, &riff, 0, count, samples));
        for (int64_t i = 0; i < count; i++) require(fabs(samples[i]) <= 1);
        free(samples);
    }
    close(file);
    return 0;
}
