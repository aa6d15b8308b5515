/* The samples of ir and run. */
#include "support/harness.h"

#define TUBE "meshes/tube.geo"
#define PLANE "geometry: axisymmetric\n"
#define OPEN_PIPE PLANE "parameters: {radius: 2, length: 60, step: 3}\nboundaries: {inlet: piston, outlet: flanged}\n"
#define CLEAR_DUCT                                                                                                     \
    PLANE "losses: none\nparameters: {length: 343.2}\nband: [20, 10000]\nboundaries: {inlet: piston, outlet: "         \
          "anechoic}\n"

static double complex transform(const ta_result *result, int receiver, double frequency_hz) {
    const double complex turn = cexp(-2 * M_PI * I * frequency_hz / result->settings.sample_rate_hz);
    double complex sum = 0;
    for (size_t n = result->sample_count; n-- > 0;) sum = sum * turn + (float)result->channels[receiver].samples[n];
    return sum * cpow(turn, -result->delay_samples);
}

static double largest(const double *samples, size_t first, size_t end) {
    double peak = 0;
    for (size_t n = first; n < end; n++) peak = fmax(peak, fabs(samples[n]));
    return peak;
}

static void the_samples_have_the_spectrum_at_every_rate(void **state) {
    (void)state;
    const int rates_hz[] = {44100, 48000, 96000};
    for (int k = 0; k < 6; k++) {
        const bool sealed = k % 2;
        const ta_result *result = impulse_of(
            open_case(TA_ENGINE_AUTO, TUBE,
                      PLANE "sample_rate: %d\nfrequencies: {points: 150}\n"
                            "parameters: {radius: 2, length: 60, step: 3}\nboundaries: {inlet: piston, outlet: %s}\n"
                            "receivers: {a: {surface: inlet}, b: {point: [1, 41, 0]}, z: {impedance: inlet}}",
                      rates_hz[k / 2], sealed ? "wall" : "flanged"),
            (ta_ir_options){0});
        assert_near(result->highpass_hz, sealed ? 5 : 0, 0);
        assert_near(result->channels[0].scale, result->channels[1].scale, 0);
        for (int r = 0; r < 3; r++) {
            const ta_channel *channel = &result->channels[r];
            each_row(i, result) {
                const double hz = result->settings.frequencies_hz[i];
                assert_close(transform(result, r, hz),
                             channel->scale * H(result, r, i) * ta_highpass(hz, result->highpass_hz), 0.005);
            }
            double gain = 0;
            for (int i = 0; i < result->dense_count; i++)
                gain = fmax(gain, channel->scale *
                                      cabs(channel->dense[i] * ta_highpass(result->dense_hz[i], result->highpass_hz)));
            if (r != 1) assert_near(gain, 0.995, 0.0051);
            assert_true(largest(channel->samples, result->sample_count * 7 / 8, result->sample_count) <=
                        1e-4 * largest(channel->samples, 0, result->sample_count));
        }
    }
}

static void a_pulse_arrives_after_the_ducts_length_and_the_delay(void **state) {
    (void)state;
    for (ta_engine engine = TA_ENGINE_REDUCED; engine <= TA_ENGINE_FULL; engine++) {
        const ta_result *result = impulse_of(open_case(engine, TUBE, CLEAR_DUCT "receivers: {p: {surface: outlet}}"),
                                             (ta_ir_options){.physical = true});
        const double *h = result->channels[0].samples, *peak = h + result->delay_samples + 48;
        assert_near(*peak, largest(h, 0, result->sample_count), 0);
        assert_close(peak[-1], peak[1], 0.005);
        assert_close(transform(result, 0, 1000), RHO * C, 1e-3);
    }
}

static void a_far_receiver_hears_nothing_before_the_sound_arrives(void **state) {
    (void)state;
    const ta_result *result =
        impulse_of(open_case(TA_ENGINE_AUTO, TUBE, OPEN_PIPE "band: [200, 8000]\nreceivers: {p: {far: [0, 68700, 0]}}"),
                   (ta_ir_options){0});
    const double *h = result->channels[0].samples;
    assert_true(largest(h, 0, 9600) < 1e-4 * largest(h, 9600, 9700 + result->delay_samples));
}

static void a_cut_tail_and_an_endless_one_get_warnings(void **state) {
    (void)state;
    const ta_result *cut =
        impulse_of(open_case(TA_ENGINE_AUTO, TUBE, OPEN_PIPE "duration: 0.005\nreceivers: {p: {surface: inlet}}"),
                   (ta_ir_options){0});
    assert_int_equal(cut->sample_count, 240);
    assert_true(has_warning(cut, "cuts the response's tail"));
    const ta_result *endless =
        impulse_of(open_case(TA_ENGINE_AUTO, TUBE,
                             PLANE "losses: none\nband: [100, 2500]\nfrequencies: [300, 1000]\n"
                                   "boundaries: {inlet: piston}\nreceivers: {p: {surface: outlet}}"),
                   (ta_ir_options){0});
    assert_true(has_warning(endless, "never decays near 171"));
    assert_true(endless->error_estimate > 0.01);
    each_row(i, endless) assert_close(H(endless, 0, i), RHO * C / csinh(s_at(endless, i) * 0.1 / C), 1e-3);
}

static void a_run_is_the_convolution_with_the_physical_response(void **state) {
    (void)state;
    const char *const signals[] = {"burst:1350:12", "chirp:300:4000:0.03", "step"};
    for (int k = 0; k < 3; k++) {
        ta_simulation *simulation =
            open_case(k == 0 ? TA_ENGINE_FULL : TA_ENGINE_REDUCED, TUBE,
                      PLANE "band: [100, 5000]\n"
                            "parameters: {radius: 2, length: 60, step: 6}\nboundaries: {inlet: port, outlet: flanged}\n"
                            "receivers: {p: {point: [0, 20, 0]}, r: {reflection: inlet}, far: {far: [0, 500, 0]}}");
        const ta_result *response = impulse_of(simulation, (ta_ir_options){.physical = true});
        const ta_result *played = run_of(simulation, (ta_run_options){.signal = signals[k], .amplitude = 2});
        ta_signal signal;
        ta_error err;
        assert_ok(ta_signal_create(test_pool(), signals[k], 48000, NULL, &signal, &err));
        for (int r = 0; r < 3; r++) {
            const double *y = played->channels[r].samples, peak = largest(y, 0, played->sample_count);
            for (size_t n = 0; n < played->sample_count; n++) {
                double sum = 0;
                for (size_t m = 0; m < response->sample_count && m <= n + response->delay_samples; m++) {
                    const size_t at = n + response->delay_samples - m;
                    sum += 2 * response->channels[r].samples[m] *
                           (at < signal.count ? signal.samples[at]
                            : signal.held     ? signal.samples[signal.count - 1]
                                              : 0);
                }
                assert_near(y[n], sum, 0.005 * peak);
            }
        }
    }
}

static void a_steady_flow_fills_a_sealed_tube_evenly(void **state) {
    (void)state;
    const ta_result *result =
        run_of(open_case(TA_ENGINE_AUTO, TUBE,
                         PLANE "losses: none\nband: [20, 1000]\nduration: 0.1\nparameters: {length: 20}\n"
                               "boundaries: {inlet: piston}\nreceivers: {p: {surface: outlet}}"),
               (ta_run_options){.signal = "step", .amplitude = 1e-3});
    assert_int_equal(result->sample_count, 4800);
    for (size_t n = 1200; n < 4800; n += 100)
        assert_close(result->channels[0].samples[n], RHO * C * C * 1e-3 / 0.02 * ((double)n + 0.5) / 48000, 1e-4);
}

static void fields_show_the_travelling_wave(void **state) {
    (void)state;
    for (ta_engine engine = TA_ENGINE_REDUCED; engine <= TA_ENGINE_FULL; engine++) {
        const ta_fields fields = {1, (const double[]){3000}, 1, (const double[]){0.0075}};
        ta_simulation *simulation =
            open_case(engine, TUBE, CLEAR_DUCT "duration: 0.01\nreceivers: {p: {surface: inlet}}");
        const ta_result *result = run_of(simulation, (ta_run_options){.signal = "burst:2000:20", .fields = fields});
        assert_int_equal(result->snapshot_count, 2);
        const ta_snapshot *instant = &result->snapshots[0], *tone = &result->snapshots[1];
        int compared = 0;
        for (int node = 0; node < result->node_count; node++) {
            const double delay_s = result->xyz_m[node][1] / C, sample = (0.0075 - delay_s) * 48000;
            assert_close(tone->re[node] + I * tone->im[node], RHO * C * cexp(-2 * M_PI * I * 3000 * delay_s), 1e-3);
            if (fabs(sample - round(sample)) > 1e-6) continue;
            assert_near(instant->re[node], result->channels[0].samples[lround(sample)], 1e-3 * RHO * C);
            compared += fabs(instant->re[node]) > 0.1 * RHO * C;
        }
        assert_true(compared > 10);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(the_samples_have_the_spectrum_at_every_rate),
        solver_test(a_pulse_arrives_after_the_ducts_length_and_the_delay),
        solver_test(a_far_receiver_hears_nothing_before_the_sound_arrives),
        solver_test(a_cut_tail_and_an_endless_one_get_warnings),
        solver_test(a_run_is_the_convolution_with_the_physical_response),
        solver_test(a_steady_flow_fills_a_sealed_tube_evenly),
        solver_test(fields_show_the_travelling_wave),
    };
    return run_solver_tests(tests);
}
