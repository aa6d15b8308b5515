/* Where parts that are not linear touch the linear model. docs/playing.md has their equations. */
#ifndef TA_READOUTS_CONTACTS_H
#define TA_READOUTS_CONTACTS_H

#include "case/playing.h"

enum { TA_MAX_CONTACTS = 16 };

/* An effort goes in and a flow comes out: a force and a velocity, a voltage and a current, or a pressure and a speed.
 */
typedef enum ta_contact_kind { TA_AT_CONE, TA_AT_COIL, TA_AT_JET, TA_CONTACT_KINDS } ta_contact_kind;

/* A coil follows its cone. */
typedef struct ta_model_contact {
    const char *name;
    ta_contact_kind kind;
    int output;             /* The network's output that is its flow. */
    double weight;          /* The whole device takes the power weight x effort x flow. */
    ta_motor_curves curves; /* A cone's, with its coil's. */
    double Re_ohm, Le_h;    /* A coil's. */
    double jet;             /* K of the drop K rho v |v| / 2, with the rho of the case's own air. */
} ta_model_contact;

typedef struct ta_contacts {
    int count; /* Their efforts are the model's last sources, which the case's signal does not reach. */
    ta_model_contact *items;
    bool is_blown;
    ta_blower blower;
    int blown_source;
    int blown_output;         /* The velocity of a flue's face, or -1. */
    double density_kg_per_m3; /* Of the air there. */
    double face_m2;           /* Of the whole face that is blown. */
} ta_contacts;

#endif
