/* A score is either refused, or has notes in order. */
#include "case/score/score.h"
#include "input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ta_pool pool = {0};
    ta_score score;
    if (ta_score_read(&pool, input_file(data, size), NULL, &score, NULL) == TA_OK)
        for (int k = 0; k < score.count; k++)
            require(score.notes[k].length_s > 0 && (k == 0 || score.notes[k].start_s >= score.notes[k - 1].start_s));
    ta_pool_clear(&pool);
    return 0;
}
