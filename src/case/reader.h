/* What the readers of a case file's sections share. */
#ifndef TA_CASE_READER_H
#define TA_CASE_READER_H

#include "case/case.h"
#include "case/parse/yaml_tree.h"

#define TA_COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

typedef struct ta_reader {
    ta_pool *pool; /* The case's. The tree lies elsewhere, so whatever the case keeps is copied. */
    ta_log *log;
    ta_error *err;
    ta_case *spec; /* As far as it is read. */
} ta_reader;

/* Refuses the case, naming its file and the node's line. */
#define TA_REFUSE(reader, node, format, ...)                                                                           \
    TA_FAIL((reader)->err, TA_BAD_INPUT, "%s:%d: " format, (reader)->spec->path, (node)->line, __VA_ARGS__)

/* The values that a quantity may take, ends included. */
typedef struct ta_range {
    double least, greatest;
    const char *unit; /* With a space before it, or "". A number in another unit of this kind is converted. */
    bool whole;
} ta_range;

/* Single values, in value.c. The readers of a number, a choice and a path leave *out alone where node is NULL. */

ta_status ta_read_number(const ta_reader *reader, const ta_node *node, ta_range range, double *out);
/* Reads all node->count numbers of a list. */
ta_status ta_read_numbers(const ta_reader *reader, const ta_node *node, ta_range range, double *out);
/* Likewise, where the list needs this many numbers, so that no comma in it can be a decimal one. */
ta_status ta_read_tuple(const ta_reader *reader, const ta_node *node, ta_range range, double *out);
/* A coordinate, in the mesh's unit. */
ta_range ta_position_range(const ta_reader *reader);
/* Reads [x, y, z], or [x, y] where the mesh may be plane, and multiplies it by scale. */
ta_status ta_read_vector(const ta_reader *reader, const ta_node *node, double scale, double out[3]);
ta_status ta_read_choice(const ta_reader *reader, const ta_node *node, const char *const *words, int count, int *out);
/* Reads the name of a file that exists, relative to the case, and adds it to the case's inputs. */
ta_status ta_read_path(const ta_reader *reader, const ta_node *node, const char **out);
/* Copies a name: the node's key or its text. */
ta_status ta_read_name(const ta_reader *reader, const ta_node *node, const char *name, const char **out);
/* Sorts a map's entries: found[i] is the one whose key is keys[i], or NULL. Refuses other keys. */
ta_status ta_read_fields(const ta_reader *reader, const ta_node *node, const char *const *keys, int count,
                         const ta_node **found);
/* Checks a map whose keys the user chooses. An empty node passes, and so does NULL. */
ta_status ta_read_map(const ta_reader *reader, const ta_node *node, int max_count, const char *example);

/* Sections, in the order in which they are read. A node is NULL where the case is silent. */

/* Needs the unit and the geometry. */
ta_status ta_read_mesh_files(const ta_reader *reader, const ta_node *mesh, const ta_node *fill);

typedef struct ta_setting_nodes {
    const ta_node *band, *sample_rate, *duration, *frequencies, *tolerance, *losses, *sector;
} ta_setting_nodes;

ta_status ta_read_settings(const ta_reader *reader, const ta_setting_nodes *nodes);
ta_status ta_read_air(const ta_reader *reader, const ta_node *node);
/* A temperature that holds in a part of the device. */
ta_status ta_read_local_temperature(const ta_reader *reader, const ta_node *node, double *celsius);
/* Completes a selector from whichever of `faces`, `plane` and `box` the owner has. */
ta_status ta_read_selector(const ta_reader *reader, const ta_node *faces, const ta_node *plane, const ta_node *box,
                           ta_selector *selector);
/* Then from `opening`: a number, or a point. */
ta_status ta_read_opening(const ta_reader *reader, const ta_node *opening, ta_selector *selector);
/* Then completes it from `groups`: a list or, for a body that moves, a map of their shares of the motion. */
ta_status ta_read_groups(const ta_reader *reader, const ta_node *groups, bool moves, ta_selector *selector);

typedef struct ta_impedance_nodes {
    const ta_node *resistance, *mass, *compliance, *table, *scale;
} ta_impedance_nodes;

ta_status ta_read_impedance(const ta_reader *reader, const ta_node *node, const ta_impedance_nodes *nodes,
                            const ta_filter **admittance);

/* The keys of a diaphragm, and those that a driver has besides. The caller refuses any others. */
#define TA_BODY_KEYS "Mmd", "Cms", "Rms", "back_volume", "Sd", "Mms", "Fs", "Qms", "Vas", "air_load"
#define TA_COIL_KEYS "Re", "Le", "Bl", "Qes", "Qts"
ta_status ta_read_motor(const ta_reader *reader, const ta_node *node, bool has_coil, ta_motor *motor);

/* sheet_keys.c. The second leaves a driver without `coil` and `sheets` rigid. */
#define TA_MATERIAL_KEYS "material", "thickness", "density", "young", "poisson", "tension", "loss_factor", "edge"
ta_status ta_read_sheet(const ta_reader *reader, const ta_node *node, ta_boundary *boundary);
ta_status ta_read_driver_sheets(const ta_reader *reader, const ta_node *node, ta_boundary *boundary);

/* circuit_keys.c. The check comes last, once all that is joined to the circuit is known. */
ta_status ta_read_circuit(const ta_reader *reader, const ta_node *node);
ta_status ta_check_circuit(const ta_reader *reader, const ta_node *node);
/* Reads [A, B]. Two coils in series meet at a node that the netlist need not have. */
ta_status ta_read_nodes(const ta_reader *reader, const ta_node *node, bool may_be_new, int nodes[2]);

ta_status ta_read_boundaries(const ta_reader *reader, const ta_node *node);
ta_status ta_read_regions(const ta_reader *reader, const ta_node *node);
ta_status ta_read_measured(const ta_reader *reader, const ta_node *node, ta_receiver *receiver);
ta_status ta_read_receivers(const ta_reader *reader, const ta_node *node);
ta_status ta_read_goals(const ta_reader *reader, const ta_node *node);

/* table_keys.c. */
ta_status ta_read_table(const ta_reader *reader, const ta_node *node, bool is_of_holes, const char **path);

/* Reads a list as a unit vector, and leaves *direction alone where node is NULL. */
ta_status ta_read_direction(const ta_reader *reader, const ta_node *node, double direction[3]);

/* A map's entry, in any letter case; or NULL. */
const ta_node *ta_find_key(const ta_node *node, const char *key);

/* The boundary of that name, or NULL. */
const ta_boundary *ta_find_boundary(const ta_case *spec, const char *name);

enum { TA_MAX_INPUTS = 20 + TA_MAX_MESH_FILES };

#endif
