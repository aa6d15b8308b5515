#include "shape/mesher/mesher.h"

#include <string.h>

#include "base/text.h"

static void say_groups(const job *j) {
    tags pairs = {0};
    int ierr = 0;
    gmshModelGetPhysicalGroups(&pairs.values, &pairs.count, -1, &ierr);
    check(j, ierr);
    for (size_t i = 0; i < pairs.count; i += 2) {
        const int dimension = pairs.values[i], tag = pairs.values[i + 1];
        char *name = NULL;
        tags members = {0};
        gmshModelGetPhysicalName(dimension, tag, &name, &ierr);
        check(j, ierr);
        gmshModelGetEntitiesForPhysicalGroup(dimension, tag, &members.values, &members.count, &ierr);
        check(j, ierr);
        say((ta_message){TA_SAY_GROUP, dimension, tag, .bytes = strlen(name)}, name);
        say((ta_message){TA_SAY_MEMBERS, dimension, tag, .bytes = members.count * sizeof(int)}, members.values);
    }
}

static void measure_entity(const job *j, ta_entity *e) {
    char *kind = NULL;
    int ierr = 0;
    gmshModelOccGetMass(e->dimension, e->tag, &e->measure, &ierr);
    check(j, ierr);
    gmshModelOccGetCenterOfMass(e->dimension, e->tag, &e->centre[0], &e->centre[1], &e->centre[2], &ierr);
    check(j, ierr);
    gmshModelGetType(e->dimension, e->tag, &kind, &ierr);
    check(j, ierr);
    ta_format(e->kind, sizeof e->kind, "%s", kind);
    e->measure = fabs(e->measure);
    tags above = {0}, below = {0};
    gmshModelGetAdjacencies(e->dimension, e->tag, &above.values, &above.count, &below.values, &below.count, &ierr);
    check(j, ierr);
    e->inner = above.count > 1;
}

/* A spline's own box is loose. That of a triangulation is slow to find and a little off, so it replaces only the bounds
 * that it changes by much. */
static void tighten_box(ta_entity *entity, double model_size) {
    const ta_box tight = box_of(entity->dimension, entity->tag);
    for (int d = 0; d < 3 && isfinite(tight.low[0]); d++) {
        if (tight.low[d] > entity->box.low[d] + 0.005 * model_size) entity->box.low[d] = tight.low[d];
        if (tight.high[d] < entity->box.high[d] - 0.005 * model_size) entity->box.high[d] = tight.high[d];
    }
}

void say_outline(job *j) {
    const bool describe = j->request.outline_only;
    const tags lists[2] = {entities_of(j, j->dimension - 1), air_entities(j)};
    const size_t count = !ta_source_kind_is_geometry(j->request.kind) ? 0 : lists[0].count + lists[1].count;
    ta_entity *entities = TA_NEW(&j->pool, ta_entity, count);
    check_pool(j);
    for (size_t i = 0; i < count; i++) {
        const bool face = i < lists[0].count;
        const int dimension = j->dimension - face,
                  tag = face ? lists[0].values[i] : lists[1].values[i - lists[0].count];
        entities[i] = (ta_entity){dimension, tag, .box = box_of(dimension, tag)};
        if (describe && dimension > 0) measure_entity(j, &entities[i]);
    }
    const ta_box model = describe ? box_of(-1, -1) : ta_box_empty();
    if (describe) set_option(j, "Geometry.OCCBoundsUseStl", 1);
    for (size_t i = 0; i < count; i++) {
        if (describe) tighten_box(&entities[i], ta_box_size(&model));
        for (int d = 0; d < 3; d++) entities[i].box.low[d] *= j->scale, entities[i].box.high[d] *= j->scale;
        say((ta_message){.kind = TA_SAY_ENTITY, .bytes = sizeof *entities}, &entities[i]);
    }
    say_groups(j);
    say((ta_message){.kind = TA_SAY_OUTLINED}, NULL);
}
