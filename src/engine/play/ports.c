#include "engine/play/ports.h"

#include <math.h>

ta_ports ta_blown_ports(const ta_readouts *readouts, int first_receiver, int receiver_count) {
    return (ta_ports){readouts, true, 1, 1 + receiver_count, 1, first_receiver};
}

ta_ports ta_contact_ports(const ta_readouts *readouts, int first_receiver, int receiver_count) {
    const int count = readouts->contacts.count;
    return (ta_ports){readouts, false, count, count + receiver_count, count + 1, first_receiver};
}

bool ta_ports_reach(const ta_ports *ports, int receiver) {
    if (ports->is_blown && ports->readouts->items[receiver].kind == TA_RECEIVE_IMPEDANCE) return true;
    return !ta_readout_is_ratio(ports->readouts, receiver);
}

double complex ta_valve_admittance(const ta_blower *valve, double complex s) {
    const double omega = 2 * M_PI * valve->frequency_hz;
    return valve->area_m2 * valve->area_m2 * s / (valve->mass_kg * (s * s + s * omega / valve->q + omega * omega));
}

/* What the case's own signal makes of the mean pressure on an impedance's or a transmission's faces. */
static double scale_of(const ta_readouts *all, const ta_readout *readout) {
    if (readout->kind == TA_RECEIVE_IMPEDANCE)
        return 1 / (all->sector * readout->area_m2 * all->inputs[readout->input].gain);
    double incoming_m2 = 0;
    for (const ta_input *from = all->inputs; from < all->inputs + all->source_count; from++)
        if (from->kind == TA_INPUT_WAVE) incoming_m2 += from->area_m2 * from->gain * from->gain;
    return sqrt(readout->area_m2 / incoming_m2);
}

/* For a unit input of one source, or of the case's signal if that is -1. */
static double complex hear(const ta_ports *ports, int row, int source, double frequency_hz,
                           const double complex *probes) {
    const int receiver = ports->first_receiver + row - ports->count;
    if (!ta_ports_reach(ports, receiver)) return 0;
    ta_readout alone = ports->readouts->items[receiver];
    double scale = 1;
    if (source >= 0 && (alone.kind == TA_RECEIVE_IMPEDANCE || alone.kind == TA_RECEIVE_TRANSMISSION)) {
        if (!ports->is_blown) scale = scale_of(ports->readouts, &alone);
        alone.kind = TA_RECEIVE_SURFACE, alone.output = -1;
    }
    alone.source = source;
    return scale * ta_readout_value(ports->readouts, &alone, frequency_hz, probes, 1);
}

/* The model has the reed's own load, which the loop has too, so it is taken out. */
static void read_blown(const ta_ports *ports, double frequency_hz, const double complex *probes,
                       double complex *column) {
    const ta_readouts *all = ports->readouts;
    const ta_contacts *contacts = &all->contacts;
    const int source = contacts->blown_source;
    const ta_input *face = &all->inputs[source];
    double complex given = 1; /* To the port, by a unit input of the source. */
    if (contacts->blower.kind == TA_FLUE) {
        column[0] = contacts->face_m2 * probes[contacts->blown_output * all->source_count + source];
    } else {
        const double complex pressure =
            probes[(all->output_count + face->probe) * all->source_count + source] / face->area_m2;
        given = contacts->face_m2;
        if (contacts->blower.kind == TA_REED)
            given -= ta_valve_admittance(&contacts->blower, 2 * M_PI * I * frequency_hz) * pressure;
        column[0] = pressure / given;
    }
    for (int row = 1; row < ports->row_count; row++)
        column[row] = hear(ports, row, source, frequency_hz, probes) / given;
}

void ta_ports_read(const ta_ports *ports, double frequency_hz, const double complex *probes, double complex *matrix) {
    if (ports->is_blown) {
        read_blown(ports, frequency_hz, probes, matrix);
        return;
    }
    const ta_readouts *all = ports->readouts;
    const int first = all->source_count - ports->count;
    for (int row = 0; row < ports->row_count; row++, matrix += ports->column_count) {
        if (row >= ports->count) {
            for (int j = 0; j <= ports->count; j++)
                matrix[j] = hear(ports, row, j < ports->count ? first + j : -1, frequency_hz, probes);
            continue;
        }
        const double complex *flows = probes + (size_t)all->contacts.items[row].output * all->source_count;
        for (int j = 0; j < ports->count; j++) matrix[j] = flows[first + j];
        matrix[ports->count] = 0;
        for (int j = 0; j < first; j++) matrix[ports->count] += ta_source_share(all, -1, j, frequency_hz) * flows[j];
    }
}
