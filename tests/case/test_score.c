/* Lists of notes, and MIDI files. */
#include "support/support.h"

#include <string.h>

#include "case/score/midi.h"
#include "case/score/score.h"

static void a_list_has_beats_times_and_rests(void **state) {
    (void)state;
    ta_pool pool = {0};
    ta_score score;
    ta_error err;
    char text[] = "# a tune\nF#5 0.5, low 250ms # slow\ntempo 120\nrest 1 | Bb3 3/2";
    assert_ok(ta_score_parse(&pool, "tune", text, &score, &err));
    assert_int_equal(score.count, 3);
    assert_true(score.notes[0].key == 78 && score.notes[1].key == -1 && score.notes[2].key == 58);
    assert_near(score.notes[2].start_s, 1.25, 1e-12);
    assert_near(score.length_s, 2, 1e-12);
    assert_ok(ta_score_parse(&pool, "tune", (char[]){"\"F♯5\",\"1\"\nB♭3,2"}, &score, &err));
    assert_true(score.notes[0].key == 78 && score.notes[1].key == 58 && score.length_s == 3);
    assert_refused(ta_score_parse(&pool, "tune", (char[]){"A4 1\nB4 C5"}, &score, &err),
                   "tune:2: \"B4\" must be followed by its length");
    assert_refused(ta_score_parse(&pool, "tune", (char[]){"rest 1"}, &score, &err), "has no notes");
    ta_pool_clear(&pool);
}

/* The first track halves the beat after one. The second has a chord, running status, a drum, and a note that overlaps.
 */
static void a_midi_file_gives_its_melody(void **state) {
    (void)state;
    static const unsigned char file[] =
        "MThd\0\0\0\6\0\1\0\2\0\x60"
        "MTrk\0\0\0\x0b\x60\xff\x51\3\x03\xd0\x90\0\xff\x2f\0"
        "MTrk\0\0\0\x23\0\xc0\5\0\x90\x3c\x40\0\x43\x40\0\x99\x50\x40\x60\x90\x45\x40\x10\x43\0"
        "\0\x3c\0\x81\x30\x80\x45\0\0\xff\x2f\0\0\0";
    ta_pool pool = {0};
    ta_midi_note *notes;
    ta_error err;
    int count;
    assert_ok(ta_midi_parse(&pool, "tune", file, sizeof file - 1, NULL, &notes, &count, &err));
    assert_int_equal(count, 2);
    assert_true(notes[0].key == 67 && notes[1].key == 69);
    assert_near(notes[0].end_s, 0.5, 1e-12);
    assert_near(notes[1].end_s, 1, 1e-12);
    for (size_t size = 0; size < sizeof file - 1; size++)
        assert_refused(ta_midi_parse(&pool, "tune", file, size, NULL, &notes, &count, &err), "damaged");
    ta_pool_clear(&pool);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_list_has_beats_times_and_rests),
                                       cmocka_unit_test(a_midi_file_gives_its_melody)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
