/* Makes the test signals:  make-signals FOLDER.  All are mono, 16 bits at 48 kHz, and peak at half of full scale. */
#include <math.h>
#include <sndfile.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { RATE_HZ = 48000 };

static double noise(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return ldexp((double)(*seed >> 11), -52) - 1;
}

/* 0 up to u = 0, 1 from u = 1, and half a cosine in between. */
static double ramp(double u) { return (1 - cos(M_PI * fmax(0, fmin(1, u)))) / 2; }

/* 20 Hz to 20 kHz, with the same time in each octave. */
static void make_sweep(int count, double *x) {
    const double T = (double)count / RATE_HZ, k = log(1000) / T;
    for (int n = 0; n < count; n++) {
        const double t = (double)n / RATE_HZ;
        x[n] = ramp(t / 0.02) * ramp((T - t) / 0.002) * sin(2 * M_PI * 20 * expm1(k * t) / k);
    }
}

/* Eight cycles under a Hann window, at each octave from 125 Hz to 16 kHz. */
static void make_bursts(int count, double *x) {
    const int spacing = count / 8;
    for (int n = 0; n < count; n++) {
        const double cycles = (double)(125 << n / spacing) * (n % spacing) / RATE_HZ;
        x[n] = ramp(cycles / 4) * ramp(2 - cycles / 4) * sin(2 * M_PI * cycles);
    }
}

/* Every frequency from 20 Hz to 20 kHz that fits the length, with a power of 1 / f and a random phase. It loops. */
static void make_pink_noise(int count, double *x) {
    uint64_t seed = 1;
    for (int k = count / (RATE_HZ / 20); k <= count * 5 / 12; k++) {
        const double turn = 2 * M_PI * k / count, phase = M_PI * noise(&seed), twice_cosine = 2 * cos(turn);
        double now = sin(phase) / sqrt(k), before = sin(phase - turn) / sqrt(k);
        for (int n = 0; n < count; n++) {
            const double next = twice_cosine * now - before;
            x[n] += now;
            before = now, now = next;
        }
    }
}

static void make_clicks(int count, double *x) {
    for (int n = RATE_HZ / 20; n < count; n += RATE_HZ / 4) x[n] = 1;
}

/* A plucked string: harmonics that start at 1 / k, of which the higher fade sooner. */
static void add_pluck(int count, double *x, int midi_note) {
    const double hz = 440 * exp2((midi_note - 69) / 12.0);
    for (int k = 1; k <= 40 && k * hz < 16000; k++)
        for (int n = 0; n < count; n++) {
            const double t = (double)n / RATE_HZ;
            x[n] += ramp(t / 0.002) * exp(-(3 + 0.003 * k * hz) * t) * sin(2 * M_PI * k * hz * t) * sin(0.6 * k) / k;
        }
}

/* Broken chords over a bass drum and a hi-hat. */
static void make_music(int count, double *x) {
    static const int notes[] = {45, 57, 64, 72, 41, 60, 65, 69, 43, 62, 67, 71, 48, 64, 67, 72};
    const int note_count = sizeof notes / sizeof *notes, beat = count / (note_count + 2);
    uint64_t seed = 2;
    for (int k = 0; k < note_count; k++) {
        const int start = k * beat;
        add_pluck(count - start, x + start, notes[k]);
        for (int n = 0; n < beat; n++) {
            const double t = (double)n / RATE_HZ, drum = sin(2 * M_PI * (50 * t - 2 * expm1(-40 * t)));
            x[start + n] += 0.4 * noise(&seed) * exp(-80 * t) + (k % 4 ? 0 : drum * ramp(1 - (double)n / beat));
        }
    }
    for (int n = 0; n < count; n++) x[n] *= ramp((double)(count - n) / beat);
}

static int save(const char *folder, const char *name, int count, double *x) {
    double peak = 0;
    for (int n = 0; n < count; n++) peak = fmax(peak, fabs(x[n]));
    for (int n = 0; n < count; n++) x[n] /= 2 * peak;
    char path[4096];
    snprintf(path, sizeof path, "%s/%s.wav", folder, name);
    SF_INFO info = {.samplerate = RATE_HZ, .channels = 1, .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    const int failed = !file || sf_write_double(file, x, count) != count;
    if (failed) fprintf(stderr, "%s: %s\n", path, sf_strerror(file));
    return (file && sf_close(file) != 0) || failed;
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        int seconds;
        void (*make)(int count, double *x);
    } signals[] = {{"sweep", 1, make_sweep},
                   {"bursts", 1, make_bursts},
                   {"pink-noise", 1, make_pink_noise},
                   {"clicks", 1, make_clicks},
                   {"music", 3, make_music}};
    int failed = argc != 2;
    if (failed) fprintf(stderr, "usage: make-signals FOLDER\n");
    for (size_t i = 0; i < sizeof signals / sizeof *signals && !failed; i++) {
        const int count = signals[i].seconds * RATE_HZ;
        double *x = calloc((size_t)count, sizeof *x);
        if (x) signals[i].make(count, x);
        failed = !x || save(argv[1], signals[i].name, count, x);
        free(x);
    }
    return failed;
}
