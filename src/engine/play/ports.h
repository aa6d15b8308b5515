/* The linear model as the parts that are not linear see it: a matrix at each frequency.
 *
 * Its rows are the ports' answers and then the receivers. Its columns are what the ports are given and then, unless the
 * device is blown, the case's signal. A contact is given an effort and answers with a flow. A reed or the lips give a
 * flow [m^3/s] and get the pressure; a flue gives a pressure and gets the flow through its window. */
#ifndef TA_PLAY_PORTS_H
#define TA_PLAY_PORTS_H

#include "physics/readouts/readout.h"

typedef struct ta_ports {
    const ta_readouts *readouts;
    bool is_blown;
    int count, row_count, column_count;
    int first_receiver; /* That of row `count`. */
} ta_ports;

/* The one port of the blower; or those of the contacts. Both with a run of the receivers. */
ta_ports ta_blown_ports(const ta_readouts *readouts, int first_receiver, int receiver_count);
ta_ports ta_contact_ports(const ta_readouts *readouts, int first_receiver, int receiver_count);

/* Whether the receiver has a sound. A blown impedance stands for the pressure on its faces; any other ratio has none.
 */
bool ta_ports_reach(const ta_ports *ports, int receiver);

/* Fills the matrix, by rows, from the model's responses at that frequency. */
void ta_ports_read(const ta_ports *ports, double frequency_hz, const double complex *probes, double complex *matrix);

/* The flow that a pressure drives into a reed or the lips by moving them. */
double complex ta_valve_admittance(const ta_blower *valve, double complex s);

#endif
